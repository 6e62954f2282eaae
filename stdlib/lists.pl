% Lists.

:- module(lists, [
    member/2, append/2, append/3, prefix/2, select/3, select/4, selectchk/3, selectchk/4, nextto/3,
    delete/3, nth0/3, nth1/3, nth0/4, nth1/4, last/2, proper_length/2, same_length/2, reverse/2,
    permutation/2, subseq/3, flatten/2, clumped/2, max_member/2, min_member/2, max_member/3, min_member/3,
    sum_list/2, max_list/2, min_list/2, numlist/3, is_set/1, list_to_set/2, intersection/3, union/3,
    subset/2, subtract/3
]).

:- meta_predicate max_member(2, -, +), min_member(2, -, +).

%! member(?Elem, ?List): Elem is an element of List.
member(Elem, [First|Rest]) :- member(Rest, First, Elem).

% member(?Rest, ?First, ?Elem): indexing on Rest leaves no choice point at the last element.
member(_, Elem, Elem).
member([Next|Rest], _, Elem) :- member(Rest, Next, Elem).

%! append(?Front, ?Back, ?List): List is Front followed by Back.
append([], List, List).
append([X|Front], Back, [X|List]) :- append(Front, Back, List).

%! append(+Lists, ?List): List is all of Lists, one after another.
append(Lists, List) :-
    proper(Lists),
    append_all(Lists, List).

append_all([], []).
append_all([Front|Lists], List) :-
    append(Front, Back, List),
    append_all(Lists, Back).

% proper(@List): raises unless List is a proper list.
proper(List) :- ( is_list(List) -> true ; must_be(list, List) ).

%! prefix(?Front, ?List): List starts with Front.
prefix(Front, List) :- append(Front, _, List).

%! select(?Elem, ?List, ?Rest): Rest is List without one occurrence of Elem.
select(Elem, [First|Others], Rest) :- select_from(Others, First, Elem, Rest).

select_from(Rest, Elem, Elem, Rest).
select_from([Next|Others], First, Elem, [First|Rest]) :- select_from(Others, Next, Elem, Rest).

%! select(?Old, ?OldList, ?New, ?NewList): NewList is OldList with New in place of one occurrence of Old.
select(Old, OldList, New, NewList) :- replace(OldList, Old, New, NewList).

replace([Old|Rest], Old, New, [New|Rest]).
replace([X|OldList], Old, New, [X|NewList]) :- replace(OldList, Old, New, NewList).

%! selectchk(?Elem, ?List, ?Rest): Rest is List without the first element that unifies with Elem.
selectchk(Elem, List, Rest) :-
    select(Elem, List, Others),
    !,
    Rest = Others.

%! selectchk(?Old, ?OldList, ?New, ?NewList): The first answer of select/4.
selectchk(Old, OldList, New, NewList) :-
    replace(OldList, Old, New, NewList),
    !.

%! nextto(?X, ?Y, ?List): Y comes right after X in List.
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|List]) :- nextto(X, Y, List).

%! delete(+List, @Elem, -Rest): Rest is List without the elements that would unify with Elem.
delete([], _, []).
delete([X|List], Elem, Rest) :-
    (   X \= Elem
    ->  Rest = [X|Others],
        delete(List, Elem, Others)
    ;   delete(List, Elem, Rest)
    ).

%! nth0(?Index, ?List, ?Elem): Elem is at position Index of List, counting from 0.
nth0(Index, List, Elem) :-
    (   integer(Index)
    ->  Index >= 0,
        element_at(Index, List, Elem)
    ;   search_positions(List, Elem, 0, Index)
    ).

%! nth1(?Index, ?List, ?Elem): Elem is at position Index of List, counting from 1.
nth1(Index, List, Elem) :-
    (   integer(Index)
    ->  Index >= 1,
        Skip is Index - 1,
        element_at(Skip, List, Elem)
    ;   search_positions(List, Elem, 1, Index)
    ).

element_at(Skip, List, Elem) :-
    (   '$nth'(Skip, List, Found)
    ->  Elem = Found
    ;   '$skip_list'(_, List, Tail),
        var(Tail),
        remove_at(Skip, List, Elem, _)
    ).

search_positions(List, Elem, Base, Index) :-
    (   var(Index)
    ->  List = [First|Rest],
        position(Rest, First, Elem, Base, Index)
    ;   must_be(integer, Index)
    ).

position(_, Elem, Elem, Index, Index).
position([Next|Rest], _, Elem, Here, Index) :-
    There is Here + 1,
    position(Rest, Next, Elem, There, Index).

%! nth0(?Index, ?List, ?Elem, ?Rest): As nth0/3, and Rest is List without that element.
nth0(Index, List, Elem, Rest) :- remove_nth(Index, 0, nonneg, List, Elem, Rest).

%! nth1(?Index, ?List, ?Elem, ?Rest): As nth1/3, and Rest is List without that element.
nth1(Index, List, Elem, Rest) :- remove_nth(Index, 1, positive_integer, List, Elem, Rest).

remove_nth(Index, Base, Type, List, Elem, Rest) :-
    (   var(Index)
    ->  remove_any(List, Elem, Rest, Base, Index)
    ;   integer(Index), Index >= Base
    ->  Skip is Index - Base,
        remove_at(Skip, List, Elem, Rest)
    ;   must_be(Type, Index)
    ).

remove_at(Skip, [X|List], Elem, Rest) :-
    (   Skip =:= 0
    ->  Elem = X,
        Rest = List
    ;   Rest = [X|Others],
        Fewer is Skip - 1,
        remove_at(Fewer, List, Elem, Others)
    ).

remove_any([Elem|Rest], Elem, Rest, Index, Index).
remove_any([X|List], Elem, [X|Rest], Here, Index) :-
    There is Here + 1,
    remove_any(List, Elem, Rest, There, Index).

%! last(?List, ?Last): Last is the last element of List.
last([First|Rest], Last) :- last(Rest, First, Last).

last([], Last, Last).
last([Next|Rest], _, Last) :- last(Rest, Next, Last).

%! proper_length(@List, -Length): List is a proper list of Length elements.
proper_length(List, Length) :-
    '$skip_list'(Count, List, Tail),
    Tail == [],
    Length = Count.

%! same_length(?List1, ?List2): The two lists have as many elements.
same_length(List1, List2) :-
    ( var(List1) -> same_spine(List2, List1) ; same_spine(List1, List2) ).

same_spine([], []).
same_spine([_|List1], [_|List2]) :- same_length(List1, List2).

%! reverse(?List, ?Reversed): Reversed has the elements of List in the opposite order.
reverse(List, Reversed) :-
    ( is_list(List) -> true ; same_length(List, Reversed) ),
    '$reverse'(List, Reversed).

%! permutation(?List, ?Permuted): Permuted has the elements of List in some order.
permutation(List, Permuted) :-
    must_be(list_or_partial_list, List),
    must_be(list_or_partial_list, Permuted),
    same_length(List, Permuted),
    permute(List, Permuted).

permute([], []).
permute(List, [X|Permuted]) :-
    List = [First|Others],
    select_from(Others, First, X, Rest),
    permute(Rest, Permuted).

%! subseq(?List, ?Chosen, ?Rest): Chosen has some elements of List, in order, and Rest has the others.
subseq([], [], []).
subseq([X|List], Chosen, Rest) :-
    (   Rest = [X|Others],
        subseq(List, Chosen, Others)
    ;   Chosen = [X|Others],
        subseq(List, Others, Rest)
    ).

%! flatten(+Nested, -Flat): Flat has the leaves of the nested lists, from left to right.
flatten(Nested, Flat) :-
    leaves(Nested, Leaves, []),
    Flat = Leaves.

leaves(Nested, Leaves, Tail) :-
    (   var(Nested)
    ->  Leaves = [Nested|Tail]
    ;   Nested = [First|Rest]
    ->  leaves(First, Leaves, Middle),
        leaves(Rest, Middle, Tail)
    ;   Nested == []
    ->  Leaves = Tail
    ;   Leaves = [Nested|Tail]
    ).

%! clumped(+Items, -Pairs): Pairs has Item-Count for each run of identical items.
clumped([], []).
clumped([Item|Items], [Item-Count|Pairs]) :-
    run_length(Items, Item, 1, Count, Rest),
    clumped(Rest, Pairs).

run_length(Items, Item, Seen, Count, Rest) :-
    (   Items = [Next|Others], Next == Item
    ->  More is Seen + 1,
        run_length(Others, Item, More, Count, Rest)
    ;   Count = Seen,
        Rest = Items
    ).

%! max_member(-Max, +List): Max is the greatest element of List in the standard order of terms.
max_member(Max, List) :-
    nonempty(List, First, Rest),
    extreme(Rest, >, First, Max).

%! min_member(-Min, +List): Min is the least element of List in the standard order of terms.
min_member(Min, List) :-
    nonempty(List, First, Rest),
    extreme(Rest, <, First, Min).

nonempty(List, First, Rest) :-
    proper(List),
    List = [First|Rest].

extreme([], _, Best, Best).
extreme([X|List], Better, Best0, Best) :-
    compare(Order, X, Best0),
    ( Order == Better -> extreme(List, Better, X, Best) ; extreme(List, Better, Best0, Best) ).

%! max_member(:AtMost, -Max, +List): Max is the greatest element of List, where AtMost acts as `@=<`.
max_member(AtMost, Max, List) :-
    nonempty(List, First, Rest),
    foldl(greater(AtMost), Rest, First, Max).

greater(AtMost, X, Max0, Max) :- ( call(AtMost, X, Max0) -> Max = Max0 ; Max = X ).

%! min_member(:AtMost, -Min, +List): Min is the least element of List, where AtMost acts as `@=<`.
min_member(AtMost, Min, List) :-
    nonempty(List, First, Rest),
    foldl(lesser(AtMost), Rest, First, Min).

lesser(AtMost, X, Min0, Min) :- ( call(AtMost, Min0, X) -> Min = Min0 ; Min = X ).

%! sum_list(+Numbers, -Sum): Sum is the sum of Numbers.
sum_list(Numbers, Sum) :-
    proper(Numbers),
    '$sum_list'(Numbers, Sum).

%! max_list(+Numbers, -Max): Max is the greatest of Numbers.
max_list(Numbers, Max) :-
    nonempty(Numbers, First, Rest),
    max_list(Rest, First, Max).

max_list([], Max, Max).
max_list([X|Numbers], Max0, Max) :-
    Max1 is max(Max0, X),
    max_list(Numbers, Max1, Max).

%! min_list(+Numbers, -Min): Min is the least of Numbers.
min_list(Numbers, Min) :-
    nonempty(Numbers, First, Rest),
    min_list(Rest, First, Min).

min_list([], Min, Min).
min_list([X|Numbers], Min0, Min) :-
    Min1 is min(Min0, X),
    min_list(Numbers, Min1, Min).

%! numlist(+Low, +High, -List): List has the integers from Low to High; fails if High is below Low.
numlist(Low, High, List) :-
    (   integer(Low), integer(High)
    ->  Low =< High,
        '$numlist'(Low, High, List)
    ;   must_be(integer, Low),
        must_be(integer, High)
    ).

%! is_set(@List): List is a proper list with no two identical elements.
is_set(List) :-
    proper_length(List, Length),
    sort(List, Distinct),
    length(Distinct, Length).

%! list_to_set(+List, -Set): Set is List without the elements that are identical to an earlier one.
list_to_set(List, Set) :-
    proper(List),
    '$list_to_set'(List, Set).

%! intersection(+Set1, +Set2, -Common): Common has the elements of Set1 that unify with one of Set2.
intersection(Set1, Set2, Common) :-
    proper(Set1),
    present(Set1, Set2, Common).

present([], _, []).
present([X|Xs], Set, Common) :-
    (   memberchk(X, Set)
    ->  Common = [X|Others],
        present(Xs, Set, Others)
    ;   present(Xs, Set, Common)
    ).

%! union(+Set1, +Set2, -Union): Union has the elements of Set1 that are not in Set2, and then Set2.
union(Set1, Set2, Union) :-
    proper(Set1),
    absent(Set1, Set2, Set2, Union).

%! subtract(+Set, +Unwanted, -Rest): Rest has the elements of Set that unify with none of Unwanted.
subtract(Set, Unwanted, Rest) :-
    proper(Set),
    absent(Set, Unwanted, [], Rest).

% absent(+Xs, +Set, +Tail, -List): List has those of Xs that are not in Set, and then Tail.
absent([], _, Tail, Tail).
absent([X|Xs], Set, Tail, List) :-
    (   memberchk(X, Set)
    ->  absent(Xs, Set, Tail, List)
    ;   List = [X|Others],
        absent(Xs, Set, Tail, Others)
    ).

%! subset(+Subset, +Set): Every element of Subset unifies with one of Set.
subset(Subset, Set) :-
    proper(Subset),
    all_present(Subset, Set).

all_present([], _).
all_present([X|Xs], Set) :-
    memberchk(X, Set),
    all_present(Xs, Set).
