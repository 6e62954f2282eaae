% Lengths of Collatz sequences and counts of lattice paths, remembered with assertz/1.
:- dynamic known_length/2, known_paths/3.

collatz(1, 1) :- !.
collatz(N, Length) :- known_length(N, Length), !.
collatz(N, Length) :-
    ( N mod 2 =:= 0 -> Next is N // 2 ; Next is 3 * N + 1 ),
    collatz(Next, Rest),
    Length is Rest + 1,
    assertz(known_length(N, Length)).

paths(X, Y, 1) :- ( X =:= 0 ; Y =:= 0 ), !.
paths(X, Y, Count) :- known_paths(X, Y, Count), !.
paths(X, Y, Count) :-
    Left is X - 1, Down is Y - 1,
    paths(Left, Y, A), paths(X, Down, B),
    Count is (A + B) mod 1000003,
    asserta(known_paths(X, Y, Count)).

run(N, Longest-Count) :-
    retractall(known_length(_, _)),
    retractall(known_paths(_, _, _)),
    aggregate_all(max(Length), ( between(1, N, I), collatz(I, Length) ), Longest),
    paths(80, 80, Count).
top :- run(8000, 262-199206).
