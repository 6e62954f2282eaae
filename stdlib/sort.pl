% Sorting by an order that the program defines.

:- module(sort, [predsort/3]).

:- meta_predicate predsort(3, +, -).

%! predsort(:Compare, +List, -Sorted): Sorts by call(Compare, Order, A, B), and keeps the first of those that are `=`.
predsort(Compare, List, Sorted) :-
    must_be(list, List),
    length(List, Length),
    sort_prefix(Length, Compare, List, _, Result),
    Sorted = Result.

% sort_prefix(+Length, +Compare, +List, -Rest, -Sorted): merge sort of the first Length elements.
sort_prefix(Length, Compare, List, Rest, Sorted) :-
    (   Length > 2
    ->  LeftLength is Length >> 1,
        RightLength is Length - LeftLength,
        sort_prefix(LeftLength, Compare, List, Middle, Left),
        sort_prefix(RightLength, Compare, Middle, Rest, [Y|Ys]),
        merge_left(Left, Y, Ys, Compare, Sorted)
    ;   Length =:= 2
    ->  List = [X, Y|Rest],
        call(Compare, Order, X, Y),
        merge_by(Order, X, [], Y, [], Compare, Sorted)
    ;   Length =:= 1
    ->  List = [X|Rest],
        Sorted = [X]
    ;   Sorted = []
    ).

merge_heads(X, Xs, Y, Ys, Compare, Merged) :-
    call(Compare, Order, X, Y),
    !,
    merge_by(Order, X, Xs, Y, Ys, Compare, Merged).

merge_by(<, X, Xs, Y, Ys, Compare, [X|Merged]) :- merge_left(Xs, Y, Ys, Compare, Merged).
merge_by(=, X, Xs, _, Ys, Compare, Merged) :- merge_right(Ys, X, Xs, Compare, Merged).
merge_by(>, X, Xs, Y, Ys, Compare, [Y|Merged]) :- merge_right(Ys, X, Xs, Compare, Merged).

merge_left([], Y, Ys, _, [Y|Ys]).
merge_left([X|Xs], Y, Ys, Compare, Merged) :- merge_heads(X, Xs, Y, Ys, Compare, Merged).

merge_right([], X, Xs, _, [X|Xs]).
merge_right([Y|Ys], X, Xs, Compare, Merged) :- merge_heads(X, Xs, Y, Ys, Compare, Merged).
