% Floating point: points of the Mandelbrot set, and an integral by the midpoint rule.
bounded(0, _, _, _, _) :- !.
bounded(N, X, Y, CX, CY) :-
    X * X + Y * Y =< 4.0,
    X1 is X * X - Y * Y + CX,
    Y1 is 2.0 * X * Y + CY,
    M is N - 1,
    bounded(M, X1, Y1, CX, CY).

inside(Size) :-
    between(1, Size, I), CX is 3.0 * I / Size - 2.0,
    between(1, Size, J), CY is 2.0 * J / Size - 1.0,
    bounded(50, 0.0, 0.0, CX, CY).

integral(0, _, Sum, Sum) :- !.
integral(N, Step, Sum0, Sum) :-
    X is (N - 0.5) * Step,
    Sum1 is Sum0 + Step * sqrt(X) * sin(X) * exp(-X),
    M is N - 1,
    integral(M, Step, Sum1, Sum).

run(Size, Count-Millionths) :-
    aggregate_all(count, inside(Size), Count),
    integral(30000, 0.001, 0.0, Area),
    Millionths is round(Area * 1.0e6).
top :- run(60, 948-486842).
