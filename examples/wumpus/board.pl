% Draws boards side by side. A view is cave(World), for what is there, or beliefs(Title, Beliefs).

:- module(board, [draw_boards/2]).

:- use_module(world).

%! draw_boards(+Size, +Views): prints a board for each of Views.
draw_boards(Size, Views) :-
    maplist(board(Size), Views, Boards),
    Width is max(5 * Size + 7, 22),
    print_rows(Boards, Width).

print_rows([[]|_], _) :- !.
print_rows(Boards, Width) :-
    maplist(first_line, Boards, Lines, Rests),
    print_row(Lines, Width),
    print_rows(Rests, Width).

first_line([Line|Rest], Line, Rest).

print_row([Line], _) :- !,
    format("~w~n", [Line]).
print_row([Line|Lines], Width) :-
    format("~|~w~t~*+", [Line, Width]),
    print_row(Lines, Width).

board(Size, View, [Title|Lines]) :-
    title(View, Title),
    findall(Line, ( between(1, Size, Row), Y is Size + 1 - Row, row(Size, View, Y, Line) ), Rows),
    findall(Label, ( between(1, Size, X), format(atom(Label), "    ~d", [X]) ), Labels),
    atomic_list_concat(Labels, Footer),
    append(Rows, [Footer], Lines).

title(cave(_), '  the cave').
title(beliefs(Name, _), Title) :-
    format(atom(Title), "  ~w knows", [Name]).

row(Size, View, Y, Line) :-
    findall(Cell, ( between(1, Size, X), cell(View, [X,Y], Cell) ), Cells),
    atomic_list_concat(Cells, '|', Inside),
    format(atom(Line), "~d |~w|", [Y, Inside]).

cell(View, Square, Cell) :-
    findall(Mark, mark(View, Square, Mark), Marks),
    atomic_list_concat(Marks, Text),
    format(atom(Cell), "~w~t~4|", [Text]).

mark(View, Square, Arrow) :-
    shows(View, at(Square)),
    shows(View, facing(Heading)),
    arrow(Heading, Arrow).
mark(View, Square, 'P') :-
    shows(View, pit(Square)).
mark(View, Square, Mark) :-
    shows(View, wumpus(Square)),
    (   shows(View, alive)
    ->  Mark = 'W'
    ;   Mark = w
    ).
mark(View, Square, 'G') :-
    shows(View, gold(Square)).
mark(beliefs(_, Beliefs), Square, Mark) :-
    \+ memberchk(at(Square), Beliefs),
    (   memberchk(visited(Square), Beliefs)
    ->  Mark = '.'
    ;   memberchk(safe(Square), Beliefs),
        Mark = ok
    ).

shows(cave(World), Fact) :-
    true_in(World, Fact).
shows(beliefs(_, Beliefs), Fact) :-
    (   memberchk(Fact, Beliefs)
    ->  true
    ;   memberchk(known(Fact), Beliefs)
    ).

arrow(right, >).
arrow(up, ^).
arrow(left, <).
arrow(down, v).
