% All ways to place N queens: backtracking and integer comparison.
take(X, [X|Xs], Xs).
take(X, [Y|Ys], [Y|Zs]) :- take(X, Ys, Zs).

place([], _).
place(Free, Placed) :- take(Row, Free, Left), safe(Placed, Row, 1), place(Left, [Row|Placed]).

safe([], _, _).
safe([Other|Placed], Row, D) :- Other =\= Row + D, Other =\= Row - D, E is D + 1, safe(Placed, Row, E).

run(N, Count) :- numlist(1, N, Rows), findall(x, place(Rows, []), Found), length(Found, Count).
top :- run(8, 92).
