% The geometry of a cave. A square is [X,Y], counted from [1,1] at the bottom left.

:- module(grid, [entrance/1, square/2, heading/1, left_of/2, opposite/2, ahead/4, adjacent/3, in_line/4]).

%! entrance(?Square): the agent starts in Square, and can climb out only from there.
entrance([1,1]).

%! square(+Size, ?Square): Square is in a cave of Size by Size squares.
square(Size, [X,Y]) :-
    between(1, Size, X),
    between(1, Size, Y).

%! heading(?Heading): an agent can face Heading.
heading(Heading) :-
    offset(Heading, _, _).

offset(right, 1, 0).
offset(up, 0, 1).
offset(left, -1, 0).
offset(down, 0, -1).

%! left_of(?Heading, ?Left): a left turn changes Heading to Left.
left_of(right, up).
left_of(up, left).
left_of(left, down).
left_of(down, right).

%! opposite(?Heading, ?Back): two turns change Heading to Back.
opposite(Heading, Back) :-
    left_of(Heading, Left),
    left_of(Left, Back).

%! ahead(+Size, +Square, ?Heading, ?Next): a step from Square towards Heading leads to Next, not into a wall.
ahead(Size, [X0,Y0], Heading, [X,Y]) :-
    offset(Heading, DX, DY),
    X is X0 + DX,
    Y is Y0 + DY,
    square(Size, [X,Y]).

%! adjacent(+Size, +Square, ?Next): Square and Next share a side.
adjacent(Size, Square, Next) :-
    ahead(Size, Square, _, Next).

%! in_line(+Size, +Square, +Heading, ?Target): an arrow shot from Square towards Heading reaches Target.
in_line(Size, Square, Heading, Target) :-
    ahead(Size, Square, Heading, Next),
    (   Target = Next
    ;   in_line(Size, Next, Heading, Target)
    ).
