% N queens on an N by N board, so that none attacks another.
%
%   ?- queens(8, Rows), board(Rows).

% queens(+N, -Rows): the queen of each column stands in the row that Rows gives.
queens(N, Rows) :-
    numlist(1, N, Free),
    place(Free, [], Rows).

place([], Rows, Rows).
place(Free, Placed, Rows) :-
    select(Row, Free, Left),
    safe(Placed, Row, 1),
    place(Left, [Row|Placed], Rows).

% safe(+Placed, +Row, +Distance): no queen in the earlier columns shares a diagonal with Row.
safe([], _, _).
safe([Other|Placed], Row, Distance) :-
    abs(Other - Row) =\= Distance,
    Further is Distance + 1,
    safe(Placed, Row, Further).

board(Rows) :-
    forall(nth1(Row, Rows, _),
           ( forall(member(Queen, Rows), ( Queen =:= Row -> write(' Q') ; write(' .') )), nl )).
