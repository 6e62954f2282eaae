% Priority queues, as pairing heaps. The least priority in the standard order of terms comes out first.
%
% A heap is heap(Tree, Size), and a tree is `nil` or t(Key, Priority, Subtrees).

:- module(heaps, [
    empty_heap/1, singleton_heap/3, is_heap/1, heap_size/2, add_to_heap/4, get_from_heap/4,
    delete_from_heap/4, min_of_heap/3, min_of_heap/5, merge_heaps/3, list_to_heap/2, heap_to_list/2
]).

%! empty_heap(?Heap): Heap has no entries.
empty_heap(heap(nil, 0)).

%! singleton_heap(?Heap, ?Priority, ?Key): Heap has just this entry.
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

%! is_heap(@Term): Term is a heap.
is_heap(Term) :-
    subsumes_term(heap(_, _), Term),
    Term = heap(Tree, Size),
    ( Tree == nil -> Size == 0 ; integer(Size), is_tree(_, Tree) ).

% is_tree(+Bound, @Tree): no priority in Tree is below Bound, which is unbound at the root.
is_tree(Bound, Tree) :-
    subsumes_term(t(_, _, _), Tree),
    Tree = t(_, Priority, Subtrees),
    ( var(Bound) -> true ; Bound @=< Priority ),
    is_list(Subtrees),
    maplist(is_tree(Priority), Subtrees).

%! heap_size(+Heap, -Size): Heap has Size entries.
heap_size(heap(_, Size), Size).

%! add_to_heap(+Heap0, +Priority, ?Key, -Heap): Heap is Heap0 with this entry too.
add_to_heap(heap(Tree0, Size0), Priority, Key, heap(Tree, Size)) :-
    meld(Tree0, t(Key, Priority, []), Tree),
    Size is Size0 + 1.

%! merge_heaps(+Heap1, +Heap2, -Heap): Heap has the entries of both.
merge_heaps(heap(Tree1, Size1), heap(Tree2, Size2), heap(Tree, Size)) :-
    meld(Tree1, Tree2, Tree),
    Size is Size1 + Size2.

meld(Tree1, Tree2, Tree) :-
    (   Tree1 = t(Key1, Priority1, Subtrees1)
    ->  (   Tree2 = t(Key2, Priority2, Subtrees2)
        ->  (   Priority1 @< Priority2
            ->  Tree = t(Key1, Priority1, [Tree2|Subtrees1])
            ;   Tree = t(Key2, Priority2, [Tree1|Subtrees2])
            )
        ;   Tree = Tree1
        )
    ;   Tree = Tree2
    ).

%! get_from_heap(+Heap0, ?Priority, ?Key, -Heap): Takes the entry with the least priority out of Heap0.
get_from_heap(heap(t(Key, Priority, Subtrees), Size0), Priority, Key, heap(Tree, Size)) :-
    meld_all(Subtrees, Tree),
    Size is Size0 - 1.

% Melding in pairs, and then from the right, is what gives the amortised logarithmic bound.
meld_all([], nil).
meld_all([First|Trees], Tree) :-
    (   Trees = [Second|Rest]
    ->  meld(First, Second, Pair),
        meld_all(Rest, Others),
        meld(Pair, Others, Tree)
    ;   Tree = First
    ).

%! delete_from_heap(+Heap0, ?Priority, ?Key, -Heap): Takes out the first entry that unifies, in linear time.
delete_from_heap(Heap0, Priority, Key, Heap) :-
    get_from_heap(Heap0, Least, First, Rest),
    (   Least-First = Priority-Key
    ->  Heap = Rest
    ;   delete_from_heap(Rest, Priority, Key, Others),
        add_to_heap(Others, Least, First, Heap)
    ).

%! min_of_heap(+Heap, ?Priority, ?Key): This is the entry with the least priority.
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

%! min_of_heap(+Heap, ?Priority1, ?Key1, ?Priority2, ?Key2): These are the two entries with the least priorities.
min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Rest),
    min_of_heap(Rest, Priority2, Key2).

%! list_to_heap(+Pairs, -Heap): Heap has an entry for each Priority-Key.
list_to_heap(Pairs, Heap) :-
    must_be(list, Pairs),
    foldl(add_pair, Pairs, heap(nil, 0), Heap).

add_pair(Priority-Key, Heap0, Heap) :- add_to_heap(Heap0, Priority, Key, Heap).

%! heap_to_list(+Heap, -Pairs): Pairs has each Priority-Key, in ascending order of priority.
heap_to_list(Heap, Pairs) :-
    (   empty_heap(Heap)
    ->  Pairs = []
    ;   get_from_heap(Heap, Priority, Key, Rest),
        Pairs = [Priority-Key|More],
        heap_to_list(Rest, More)
    ).
