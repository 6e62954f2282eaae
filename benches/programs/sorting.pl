% The built-in sorts and a merge sort, on records whose keys are atoms.
merge_sort([], []) :- !.
merge_sort([X], [X]) :- !.
merge_sort(List, Sorted) :-
    halve(List, Left, Right),
    merge_sort(Left, Xs), merge_sort(Right, Ys),
    interleave(Xs, Ys, Sorted).

halve([], [], []).
halve([X|Xs], [X|Left], Right) :- halve(Xs, Right, Left).

interleave([], Ys, Ys) :- !.
interleave(Xs, [], Xs) :- !.
interleave([X|Xs], [Y|Ys], [Z|Zs]) :-
    ( X @=< Y -> Z = X, interleave(Xs, [Y|Ys], Zs) ; Z = Y, interleave([X|Xs], Ys, Zs) ).

run(N) :-
    findall(Name-I, ( between(1, N, I), Key is I * 7919 mod 1009, atom_concat(name, Key, Name) ), Pairs),
    msort(Pairs, Sorted),
    keysort(Pairs, Sorted),
    sort(1, @=<, Pairs, Sorted),
    predsort(compare, Pairs, Sorted),
    merge_sort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, Assoc),
    assoc_to_keys(Assoc, Names),
    length(Names, 1009).
top :- run(6000).
