% An interpreter over clause/2 that builds a proof tree, run on a dynamic program.
:- dynamic hanoi/5, join/3.
hanoi(0, _, _, _, []).
hanoi(N, From, To, Via, Moves) :-
    N > 0, M is N - 1,
    hanoi(M, From, Via, To, Before), hanoi(M, Via, To, From, After),
    join(Before, [From-To|After], Moves).
join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).

prove(true, true) :- !.
prove((A, B), (P, Q)) :- !, prove(A, P), prove(B, Q).
prove(Goal, given(Goal)) :- predicate_property(Goal, built_in), !, call(Goal).
prove(Goal, because(Goal, Proof)) :- clause(Goal, Body), prove(Body, Proof).

steps(true, 0).
steps(given(_), 1).
steps((P, Q), N) :- steps(P, A), steps(Q, B), N is A + B.
steps(because(_, Proof), N) :- steps(Proof, M), N is M + 1.

run(Discs, Count-Steps) :-
    once(prove(hanoi(Discs, a, b, c, Moves), Proof)),
    length(Moves, Count),
    steps(Proof, Steps).
top :- run(11, 2047-19453).
