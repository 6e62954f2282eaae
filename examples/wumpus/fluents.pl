% Successor-state axioms: each thing that changes, defined by the percepts now and the state a step ago.
%
% A formula is built from not/1, and/1 and or/1 of lists, and was(Symbol), which is Symbol one step earlier.
% Both agents use these definitions. The inference agent tells its knowledge base a copy for every time step.
% The circuit agent wires them up once, with a register for each was/1.

:- module(fluents, [fluent/3]).

:- use_module(grid).

%! fluent(+Size, ?Fluent, -Definition): at every step, Fluent holds if and only if Definition does.
fluent(_, alive, and([not(scream), was(alive)])).
fluent(_, have_arrow, and([was(have_arrow), not(was(shoot))])).
fluent(_, have_gold, or([was(have_gold), and([was(glitter), was(grab)])])).
fluent(_, facing(Heading), or([Kept, and([was(facing(Right)), was(turn_left)]),
                                     and([was(facing(Left)), was(turn_right)])])) :-
    left_of(Heading, Left),
    left_of(Right, Heading),
    Kept = and([was(facing(Heading)), not(was(turn_left)), not(was(turn_right))]).
% The next two name the parts that the axioms of all squares share.
fluent(_, stayed, or([not(was(forward)), bump])).
fluent(_, went(Heading), and([was(facing(Heading)), was(forward)])) :-
    heading(Heading).
fluent(Size, at(Square), or([and([was(at(Square)), stayed])|Arrivals])) :-
    square(Size, Square),
    findall(and([was(at(From)), went(Heading)]),
            ( ahead(Size, Square, Back, From), opposite(Back, Heading) ),
            Arrivals).
