% Iterative deepening with call_with_depth_limit/3: the fewest steps that make one number from another.

step(double, X, Y) :- Y is 2 * X.
step(add_three, X, Y) :- Y is X + 3.
step(take_one, X, Y) :- Y is X - 1.

plan(X, X, []).
plan(X, Z, [Step|Steps]) :- step(Step, X, Y), plan(Y, Z, Steps).

shortest(From, To, Steps) :-
    between(1, inf, Limit),
    call_with_depth_limit(plan(From, To, Steps), Limit, Result),
    Result \== depth_limit_exceeded,
    !.

top :- shortest(1, 349, Steps), length(Steps, 10).
