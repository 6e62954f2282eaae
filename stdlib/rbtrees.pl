% Maps with the interface of red-black trees.
%
% A tree is opaque, so it is rb(Assoc): the AVL trees of library(assoc) have the same logarithmic bounds.

:- module(rbtrees, [
    rb_new/1, rb_empty/1, is_rbtree/1, rb_lookup/3, rb_in/3, rb_min/3, rb_max/3, rb_next/4, rb_previous/4,
    rb_insert/4, rb_insert_new/4, rb_update/4, rb_update/5, rb_apply/4, rb_delete/3, rb_delete/4,
    rb_del_min/4, rb_del_max/4, rb_visit/2, rb_keys/2, rb_size/2, rb_map/2, rb_map/3, rb_partial_map/4,
    rb_fold/4, rb_clone/3, list_to_rbtree/2, ord_list_to_rbtree/2
]).

:- meta_predicate
    rb_apply(+, +, 2, -), rb_map(+, 1), rb_map(+, 2, -), rb_partial_map(+, +, 2, -), rb_fold(3, +, +, -).

%! rb_new(-Tree): Tree is a new tree with no keys.
rb_new(rb(t)).

%! rb_empty(?Tree): Tree has no keys.
rb_empty(rb(t)).

%! is_rbtree(@Term): Term is a tree of this library.
is_rbtree(Term) :- nonvar(Term), Term = rb(Assoc), is_assoc(Assoc).

%! rb_lookup(+Key, -Value, +Tree): Tree maps Key to Value.
rb_lookup(Key, Value, rb(Assoc)) :- get_assoc(Key, Assoc, Value).

%! rb_in(?Key, ?Value, +Tree): Gives each key and its value, in ascending order.
rb_in(Key, Value, rb(Assoc)) :- gen_assoc(Key, Assoc, Value).

%! rb_min(+Tree, -Key, -Value): Key is the least key of Tree.
rb_min(rb(Assoc), Key, Value) :- min_assoc(Assoc, Key, Value).

%! rb_max(+Tree, -Key, -Value): Key is the greatest key of Tree.
rb_max(rb(Assoc), Key, Value) :- max_assoc(Assoc, Key, Value).

%! rb_next(+Tree, +Key, -Next, -Value): Next is the key after Key, which must be in Tree.
rb_next(rb(Assoc), Key, Next, Value) :-
    get_assoc(Key, Assoc, _),
    nearest(Assoc, >, Key, none, Next-Value).

%! rb_previous(+Tree, +Key, -Previous, -Value): Previous is the key before Key, which must be in Tree.
rb_previous(rb(Assoc), Key, Previous, Value) :-
    get_assoc(Key, Assoc, _),
    nearest(Assoc, <, Key, none, Previous-Value).

% nearest(+Assoc, +Side, +Key, +Best0, -Best): the entry closest to Key on that side of it.
nearest(t, _, _, Best, Best).
nearest(t(K, V, _, Left, Right), Side, Key, Best0, Best) :-
    ( Side == (>) -> Back = Left, Onward = Right ; Back = Right, Onward = Left ),
    (   compare(Side, K, Key)
    ->  nearest(Back, Side, Key, K-V, Best)
    ;   nearest(Onward, Side, Key, Best0, Best)
    ).

%! rb_insert(+Tree0, +Key, ?Value, -Tree): Tree is Tree0 with Key mapped to Value.
rb_insert(rb(Assoc0), Key, Value, rb(Assoc)) :- put_assoc(Key, Assoc0, Value, Assoc).

%! rb_insert_new(+Tree0, +Key, ?Value, -Tree): As rb_insert/4, but fails if Tree0 has Key.
rb_insert_new(Tree0, Key, Value, Tree) :-
    \+ rb_lookup(Key, _, Tree0),
    rb_insert(Tree0, Key, Value, Tree).

%! rb_update(+Tree0, +Key, ?Value, -Tree): As rb_insert/4, but fails unless Tree0 has Key.
rb_update(Tree0, Key, Value, Tree) :- rb_update(Tree0, Key, _, Value, Tree).

%! rb_update(+Tree0, +Key, -Old, ?New, -Tree): Tree0 maps Key to Old, and Tree is the same with New instead.
rb_update(rb(Assoc0), Key, Old, New, rb(Assoc)) :- get_assoc(Key, Assoc0, Old, Assoc, New).

%! rb_apply(+Tree0, +Key, :Goal, -Tree): Replaces the value of Key by call(Goal, Old, New).
rb_apply(Tree0, Key, Goal, Tree) :-
    rb_update(Tree0, Key, Old, New, Tree),
    call(Goal, Old, New).

%! rb_delete(+Tree0, +Key, -Tree): Tree is Tree0 without Key; fails if it is not there.
rb_delete(Tree0, Key, Tree) :- rb_delete(Tree0, Key, _, Tree).

%! rb_delete(+Tree0, +Key, -Value, -Tree): As rb_delete/3, and Value is what Key was mapped to.
rb_delete(rb(Assoc0), Key, Value, rb(Assoc)) :- del_assoc(Key, Assoc0, Value, Assoc).

%! rb_del_min(+Tree0, -Key, -Value, -Tree): Tree is Tree0 without its least key.
rb_del_min(rb(Assoc0), Key, Value, rb(Assoc)) :- del_min_assoc(Assoc0, Key, Value, Assoc).

%! rb_del_max(+Tree0, -Key, -Value, -Tree): Tree is Tree0 without its greatest key.
rb_del_max(rb(Assoc0), Key, Value, rb(Assoc)) :- del_max_assoc(Assoc0, Key, Value, Assoc).

%! rb_visit(+Tree, -Pairs): Pairs has each Key-Value, in ascending order of keys.
rb_visit(rb(Assoc), Pairs) :- assoc_to_list(Assoc, Pairs).

%! rb_keys(+Tree, -Keys): Keys has the keys, in ascending order.
rb_keys(rb(Assoc), Keys) :- assoc_to_keys(Assoc, Keys).

%! rb_size(+Tree, -Size): Tree has Size keys.
rb_size(Tree, Size) :-
    rb_visit(Tree, Pairs),
    length(Pairs, Size).

%! rb_map(+Tree, :Goal): Goal holds of every value.
rb_map(rb(Assoc), Goal) :- map_assoc(Goal, Assoc).

%! rb_map(+Tree0, :Goal, -Tree): Tree has the same keys, and values by call(Goal, Old, New).
rb_map(rb(Assoc0), Goal, rb(Assoc)) :- map_assoc(Goal, Assoc0, Assoc).

%! rb_partial_map(+Tree0, +Keys, :Goal, -Tree): As rb_apply/4, for each of Keys.
rb_partial_map(Tree0, Keys, Goal, Tree) :- foldl(apply_at(Goal), Keys, Tree0, Tree).

apply_at(Goal, Key, Tree0, Tree) :- rb_apply(Tree0, Key, Goal, Tree).

%! rb_fold(:Goal, +Tree, +V0, -V): As foldl/4 over each Key-Value, in ascending order of keys.
rb_fold(Goal, Tree, V0, V) :-
    rb_visit(Tree, Pairs),
    foldl(Goal, Pairs, V0, V).

%! rb_clone(+Tree, -Clone, -Pairs): Clone has the keys of Tree with unbound values, and Pairs lists it.
rb_clone(Tree, Clone, Pairs) :-
    rb_map(Tree, unrelated, Clone),
    rb_visit(Clone, Pairs).

unrelated(_, _).

%! list_to_rbtree(+Pairs, -Tree): Tree has the Key-Value pairs; of those with one key, the first.
list_to_rbtree(Pairs, Tree) :-
    sort(1, @<, Pairs, Sorted),
    ord_list_to_rbtree(Sorted, Tree).

%! ord_list_to_rbtree(+Pairs, -Tree): As list_to_rbtree/2, for keys in strictly ascending order.
ord_list_to_rbtree(Pairs, rb(Assoc)) :- ord_list_to_assoc(Pairs, Assoc).
