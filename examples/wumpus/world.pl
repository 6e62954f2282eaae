% The rules of the game: what an agent perceives, what its actions do, and what they cost.
%
% A world is world(Cave, Facts, Score). Facts lists what holds just now, out of at(Square), facing(Heading),
% have_arrow, have_gold, alive (said of the wumpus), bump, scream and ended(Outcome).

:- module(world, [percept/1, action/1, initially/1, new_world/2, world_size/2, score/2, true_in/2, percepts/2,
                  perform/3]).

:- use_module(grid).

%! percept(?Percept): an agent can sense Percept.
percept(stench).
percept(breeze).
percept(glitter).
percept(bump).
percept(scream).

%! action(?Action): an agent can do Action.
action(forward).
action(turn_left).
action(turn_right).
action(grab).
action(shoot).
action(climb).

%! initially(-Facts): every game starts with Facts.
initially([at(Entrance), facing(right), have_arrow, alive]) :-
    entrance(Entrance).

%! new_world(+Cave, -World): World is the start of a game in Cave.
new_world(Cave, world(Cave, Facts, 0)) :-
    initially(Facts).

%! world_size(+World, -Size): the cave has Size by Size squares.
world_size(world(cave(Size, _, _, _), _, _), Size).

%! score(+World, -Score): the agent has earned Score so far.
score(world(_, _, Score), Score).

%! true_in(+World, +Fact): Fact is so, whether or not the agent knows it.
true_in(World, Fact) :-
    once(fact(Fact, World)).

fact(Fact, world(_, Facts, _)) :- member(Fact, Facts).
fact(not(Fact), World) :- \+ fact(Fact, World).
fact(pit(Square), world(cave(_, Pits, _, _), _, _)) :- member(Square, Pits).
fact(wumpus(Square), world(cave(_, _, Square, _), _, _)).
fact(gold(Square), world(cave(_, _, _, Square), Facts, _)) :- \+ member(have_gold, Facts).
fact(breezy(Square), World) :- beside(World, Square, Next), fact(pit(Next), World).
fact(smelly(Square), World) :- ( Next = Square ; beside(World, Square, Next) ), fact(wumpus(Next), World).
fact(safe(Square), World) :- \+ fate(World, Square, _).
fact(stench, World) :- fact(at(Square), World), fact(smelly(Square), World).
fact(breeze, World) :- fact(at(Square), World), fact(breezy(Square), World).
fact(glitter, World) :- fact(at(Square), World), fact(gold(Square), World).

beside(World, Square, Next) :-
    world_size(World, Size),
    adjacent(Size, Square, Next).

% fate(+World, +Square, -Death): to enter Square is to die.
fate(World, Square, fell) :-
    true_in(World, pit(Square)).
fate(World, Square, eaten) :-
    true_in(World, wumpus(Square)),
    true_in(World, alive).

%! percepts(+World, -Percepts): Percepts are what the agent senses now.
percepts(World, Percepts) :-
    findall(Percept, ( percept(Percept), true_in(World, Percept) ), Percepts).

%! perform(+Action, +World0, -World): Action changes World0 to World. It costs a point, even if it does nothing.
perform(Action, World0, world(Cave, Facts, Score)) :-
    World0 = world(Cave, Facts0, Score0),
    (   effect(Action, World0, Removed, Added)
    ->  true
    ;   Removed = [], Added = []
    ),
    subtract(Facts0, [bump, scream|Removed], Kept),
    append(Added, Kept, Facts),
    aggregate_all(sum(Points), reward(Removed, Added, Points), Reward),
    Score is Score0 + Reward.

% effect(+Action, +World, -Removed, -Added): the first answer says which facts Action ends, and which it starts.
effect(forward, World, [at(Square)], [at(Next)|Ending]) :-
    pose(World, Size, Square, Heading),
    ahead(Size, Square, Heading, Next),
    (   fate(World, Next, Death)
    ->  Ending = [ended(Death)]
    ;   Ending = []
    ).
effect(forward, _, [], [bump]).
effect(turn_left, World, [facing(Heading)], [facing(Left)]) :-
    true_in(World, facing(Heading)),
    left_of(Heading, Left).
effect(turn_right, World, [facing(Heading)], [facing(Right)]) :-
    true_in(World, facing(Heading)),
    left_of(Right, Heading).
effect(grab, World, [], [have_gold]) :-
    true_in(World, glitter).
effect(shoot, World, [have_arrow, alive], [scream]) :-
    true_in(World, have_arrow),
    true_in(World, wumpus(Target)),
    pose(World, Size, Square, Heading),
    in_line(Size, Square, Heading, Target).
effect(shoot, World, [have_arrow], []) :-
    true_in(World, have_arrow).
effect(climb, World, [], [ended(Outcome)]) :-
    entrance(Entrance),
    true_in(World, at(Entrance)),
    (   true_in(World, have_gold)
    ->  Outcome = won
    ;   Outcome = left
    ).

pose(World, Size, Square, Heading) :-
    world_size(World, Size),
    true_in(World, at(Square)),
    true_in(World, facing(Heading)).

reward(_, _, -1).
reward(Removed, _, -10) :- memberchk(have_arrow, Removed).
reward(_, Added, 1000) :- memberchk(ended(won), Added).
reward(_, Added, -1000) :- memberchk(ended(fell), Added).
reward(_, Added, -1000) :- memberchk(ended(eaten), Added).
