% Pure programs: dif/2, a conditional on reified equality, freeze/2 and when/2.
apart([]).
apart([X|Xs]) :- maplist(dif(X), Xs), apart(Xs).

arrangement(N, Xs) :- length(Xs, N), apart(Xs), maplist(between(1, N), Xs).

equal(X, Y, Truth) :- X == Y, !, Truth = true.
equal(X, Y, Truth) :- X \= Y, !, Truth = false.
equal(X, X, true).
equal(X, Y, false) :- dif(X, Y).

if_(Condition, Then, Else) :- call(Condition, Truth), ( Truth == true -> call(Then) ; call(Else) ).

without([], _, []).
without([X|Xs], Y, Kept) :- if_(equal(X, Y), Kept = Rest, Kept = [X|Rest]), without(Xs, Y, Rest).

total(Stream, Sum0, Sum) :- freeze(Stream, add_next(Stream, Sum0, Sum)).

add_next([], Sum, Sum).
add_next([X|Xs], Sum0, Sum) :- when(ground(X-Sum0), Sum1 is Sum0 + X), total(Xs, Sum1, Sum).

produce(0, []) :- !.
produce(N, [X|Xs]) :- M is N - 1, X = N, produce(M, Xs).

run(N, [Arrangements, Cases, Sum]) :-
    aggregate_all(count, arrangement(6, _), Arrangements),
    length(Unknowns, 11),
    aggregate_all(count, without(Unknowns, a, _), Cases),
    total(Stream, 0, Sum),
    produce(N, Stream).
top :- run(4000, [720, 2048, 8002000]).
