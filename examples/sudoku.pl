% Sudoku, as constraints.
%
%   ?- puzzle(Rows), sudoku(Rows), grid(Rows).

:- use_module(library(clpfd)).

% sudoku(?Rows): each row, column and box of the nine Rows holds the digits 1 to 9.
sudoku(Rows) :-
    length(Rows, 9),
    maplist(same_length(Rows), Rows),
    append(Rows, Cells),
    Cells ins 1..9,
    transpose(Rows, Columns),
    boxes(Rows, Boxes),
    append([Rows, Columns, Boxes], Groups),
    maplist(all_distinct, Groups),
    labeling([ff], Cells).

% boxes(+Rows, -Boxes): the cells of each three by three box.
boxes([], []).
boxes([[], [], []|Rows], Boxes) :-
    boxes(Rows, Boxes).
boxes([[A,B,C|Top], [D,E,F|Middle], [G,H,I|Bottom]|Rows], [[A,B,C,D,E,F,G,H,I]|Boxes]) :-
    boxes([Top, Middle, Bottom|Rows], Boxes).

grid(Rows) :-
    forall(member(Row, Rows), format("~w ~w ~w  ~w ~w ~w  ~w ~w ~w~n", Row)).

puzzle([[3,6,5, _,_,7, _,4,_],
        [_,_,4, _,_,2, _,9,_],
        [_,_,_, _,_,_, 8,_,_],
        [_,7,_, _,_,_, _,8,2],
        [_,4,6, _,_,_, 7,_,_],
        [2,_,_, 6,_,_, _,1,5],
        [_,_,_, 2,_,_, _,_,_],
        [_,3,_, _,1,_, _,_,_],
        [_,_,8, 3,_,4, _,_,_]]).
