% What the inference agent is told about the game, as formulas of library(logic).
%
% pit(Square), wumpus(Square), breezy(Square) and smelly(Square) never change. Every other symbol gets the time
% as its last argument: at([1,1], 3) says that the agent is in [1,1] at step 3.

:- module(axioms, [cave_axiom/2, one_wumpus_axiom/2, step_axiom/2, shot_axiom/2, safety/2, timed/4]).

:- use_module(fluents).
:- use_module(grid).

%! cave_axiom(+Size, -Axiom): Axiom says how pits and the wumpus show themselves, or that there is a wumpus.
cave_axiom(Size, iff(breezy(Square), or(Pits))) :-
    square(Size, Square),
    findall(pit(Next), adjacent(Size, Square, Next), Pits).
cave_axiom(Size, iff(smelly(Square), or([wumpus(Square)|Lairs]))) :-
    square(Size, Square),
    findall(wumpus(Next), adjacent(Size, Square, Next), Lairs).
cave_axiom(Size, or(Lairs)) :-
    findall(wumpus(Square), square(Size, Square), Lairs).

%! one_wumpus_axiom(+Size, -Axiom): Axiom says of two squares that they do not both hold a wumpus.
one_wumpus_axiom(Size, not(and([wumpus(One), wumpus(Other)]))) :-
    square(Size, One),
    square(Size, Other),
    One @< Other.

%! step_axiom(+Size, -Axiom): Axiom holds at every step that the agent lives to see.
step_axiom(Size, iff(Fluent, Definition)) :-
    fluent(Size, Fluent, Definition).
step_axiom(Size, implies(at(Square), and([iff(breeze, breezy(Square)), iff(stench, smelly(Square)), Safe]))) :-
    square(Size, Square),
    safety(Square, Safe).

%! shot_axiom(+Size, -Axiom): Axiom says what a scream, or silence, means in the step after a shot.
shot_axiom(Size, implies(Shot, iff(scream, or(Lairs)))) :-
    square(Size, Square),
    heading(Heading),
    Shot = and([was(shoot), was(have_arrow), was(at(Square)), was(facing(Heading))]),
    findall(wumpus(Target), in_line(Size, Square, Heading, Target), Lairs).

%! safety(+Square, -Formula): Formula says that Square can be entered.
safety(Square, and([not(pit(Square)), not(and([wumpus(Square), alive]))])).

%! timed(?Before, ?Now, +Formula, -Timed): Timed is Formula said at step Now, which follows step Before.
timed(Before, Now, Formula, Timed) :-
    (   Formula = was(Symbol)
    ->  timed(_, Before, Symbol, Timed)
    ;   connective(Formula, Parts, Timed, TimedParts)
    ->  maplist(timed(Before, Now), Parts, TimedParts)
    ;   timeless(Formula)
    ->  Timed = Formula
    ;   Formula =.. Words,
        append(Words, [Now], TimedWords),
        Timed =.. TimedWords
    ).

connective(not(A), [A], not(B), [B]).
connective(and(As), As, and(Bs), Bs).
connective(or(As), As, or(Bs), Bs).
connective(implies(A1, A2), [A1, A2], implies(B1, B2), [B1, B2]).
connective(iff(A1, A2), [A1, A2], iff(B1, B2), [B1, B2]).

timeless(pit(_)).
timeless(wumpus(_)).
timeless(breezy(_)).
timeless(smelly(_)).
