% An agent that is one Boolean circuit: five percepts go in, and one of six action wires comes on.
%
% Prolog only lays out the gates, before the game. All that the agent remembers is in its registers.

:- module(circuit_agent, [start/2, step/5, stop/1, wire/3]).

:- use_module(circuit).
:- use_module(fluents).
:- use_module(grid).
:- use_module(world, [action/1, initially/1]).

%! start(+Size, -Agent): Agent is about to enter a cave.
start(Size, agent(Circuit, Registers)) :-
    findall(Wire = Gate, wire(Size, Wire, Gate), Circuit),
    initially(Registers).

%! step(+Percepts, -Beliefs, -Choice, +Agent0, -Agent): Beliefs are the wires that are on; Choice is Action-reflex.
step(Percepts, On, Action-reflex, agent(Circuit, Before), agent(Circuit, On)) :-
    tick(Circuit, Percepts, Before, On),
    findall(Output, ( action(Output), memberchk(Output, On) ), [Action]).

%! stop(+Agent): the game is over.
stop(_).

%! wire(+Size, ?Wire, -Gate): Gate drives Wire. A wire comes after those that it reads without a register.
wire(Size, Wire, Gate) :- fluent(Size, Wire, Gate).
wire(Size, Wire, Gate) :- square(Size, Square), memory(Square, Wire, Gate).
wire(Size, Wire, Gate) :- square(Size, Square), all_clear(Size, Square, Wire, Gate).
wire(Size, Wire, Gate) :- square(Size, Square), alarm(Size, Square, Wire, Gate).
wire(Size, Wire, Gate) :- heading(Heading), outlook(Size, Heading, Wire, Gate).
wire(_, Wire, Gate) :- control(Wire, Gate).

% A wire is on or off, but a fact can also be unknown. So a fact F has two knowledge propositions, known(F) and
% known(not(F)), and both are off until there is evidence.
memory(Square, visited(Square), or([was(visited(Square)), at(Square)])).
memory(Square, known(Fact), or([was(known(Fact)), and([at(Square), Evidence])])) :-
    sign(_, Square, Sign, Percept),
    member(Fact-Evidence, [Sign-Percept, not(Sign)-not(Percept)]).
memory(Square, way_back(Square, Back), or([was(way_back(Square, Back)), FirstArrival])) :-
    opposite(Heading, Back),
    FirstArrival = and([at(Square), not(was(visited(Square))), went(Heading)]).

% sign(?Danger, ?Square, ?Sign, ?Percept): a Danger beside Square makes Sign true, which is sensed as Percept.
sign(pit(_), Square, breezy(Square), breeze).
sign(wumpus(_), Square, smelly(Square), stench).

danger(Square, pit(Square)).
danger(Square, wumpus(Square)).

% A danger is absent if a neighbour shows no sign of it, or if the agent has survived it.
all_clear(Size, Square, known(not(Danger)), or([was(known(not(Danger))), Survived|Calm])) :-
    member(Danger-Survived, [pit(Square)-at(Square), wumpus(Square)-and([at(Square), alive])]),
    findall(known(not(Sign)), ( adjacent(Size, Square, Next), sign(Danger, Next, Sign, _) ), Calm).
all_clear(_, Square, safe(Square), and([known(not(pit(Square))), or([known(not(wumpus(Square))), not(alive)])])).

% A danger is present if a neighbour shows a sign that nothing else can account for.
alarm(Size, Square, known(Danger), or(Proofs)) :-
    danger(Square, Danger),
    findall(and([known(Sign)|Excluded]),
            ( adjacent(Size, Square, Next),
              sign(Danger, Next, Sign, _),
              findall(known(not(Other)), other_cause(Size, Danger, Next, Other), Excluded)
            ),
            Proofs).

other_cause(Size, Danger, Square, Other) :-
    ( Source = Square ; adjacent(Size, Square, Source) ),
    danger(Source, Other),
    functor(Danger, Kind, 1),
    functor(Other, Kind, 1),
    Other \== Danger.

% What lies towards Heading from wherever the agent is: a safe new square, the wumpus in a square with no pit,
% or the square from which it first came here.
outlook(Size, Heading, Wire, or(Cases)) :-
    member(Wire-Test, [ open(Heading)-and([safe(Next), not(visited(Next))]),
                        target(Heading)-and([known(wumpus(Next)), known(not(pit(Next)))]),
                        back(Heading)-way_back(Square, Heading)
                      ]),
    findall(and([at(Square), Test]), ( square(Size, Square), ahead(Size, Square, Heading, Next) ), Cases).

% A depth-first search in gates: enter a safe new square, or else shoot a way open, or else go back.
control(grab, glitter).
control(searching, and([not(glitter), not(have_gold)])).
control(exploring, and([searching, or(Openings)])) :-
    findall(open(Heading), heading(Heading), Openings).
control(hunting, and([searching, not(exploring), have_arrow, or(Targets)])) :-
    findall(target(Heading), heading(Heading), Targets).
control(returning, not(or([grab, exploring, hunting]))).
control(wanted(Heading), or([ and([exploring, open(Heading)]),
                              and([hunting, target(Heading)]),
                              and([returning, back(Heading)])
                            ])) :-
    heading(Heading).
control(aligned, or(Cases)) :-
    findall(and([facing(Heading), wanted(Heading)]), heading(Heading), Cases).
control(shoot, and([aligned, hunting])).
control(forward, and([aligned, not(hunting)])).
control(climb, and([returning, at(Entrance)])) :-
    entrance(Entrance).
control(turn_right, and([not(aligned), or(Cases)])) :-
    findall(and([facing(Heading), wanted(Right)]), left_of(Right, Heading), Cases).
control(turn_left, not(or([grab, climb, aligned, turn_right]))).
