% An agent that proves where it is and which squares are safe, and plans its way over those.
%
% Its state is agent(Size, Estimator, LastAction, Plan), and a plan is plan(Aim, Actions).

:- module(inference_agent, [start/2, step/5, stop/1]).

:- use_module(estimator).
:- use_module(grid).
:- use_module(route).

%! start(+Size, -Agent): Agent is about to enter a cave.
start(Size, agent(Size, Estimator, none, plan(none, []))) :-
    new_estimator(Size, Estimator).

%! step(+Percepts, -Beliefs, -Choice, +Agent0, -Agent): Choice is Action-Aim, the next action and what it is for.
step(Percepts, Beliefs, Action-Aim, agent(Size, Estimator0, Last, Plan0),
     agent(Size, Estimator, Action, plan(Aim, Rest))) :-
    estimate(Last, Percepts, Beliefs, Estimator0, Estimator),
    (   memberchk(glitter, Percepts)
    ->  Plan = plan(take_gold, [grab])
    ;   Plan0 = plan(_, [_|_])
    ->  Plan = Plan0
    ;   once(plan(Size, Beliefs, Plan))
    ),
    Plan = plan(Aim, [Action|Rest]).

%! stop(+Agent): the game is over.
stop(agent(_, Estimator, _, _)) :-
    free_estimator(Estimator).

% plan(+Size, +Beliefs, -Plan): the plans that are open to the agent, best first.
plan(Size, Beliefs, Plan) :-
    memberchk(have_gold, Beliefs),
    way_out(Size, Beliefs, Plan).
plan(Size, Beliefs, plan(explore(Square), Actions)) :-
    approach(Size, Beliefs, proved_safe, Square, forward, Actions).
plan(Size, Beliefs, plan(hunt(Square), Actions)) :-
    memberchk(have_arrow, Beliefs),
    approach(Size, Beliefs, worth_an_arrow, Square, shoot, Actions).
plan(Size, Beliefs, plan(risk(Square), Actions)) :-
    approach(Size, Beliefs, worth_a_risk, Square, forward, Actions).
plan(Size, Beliefs, Plan) :-
    way_out(Size, Beliefs, Plan).

way_out(Size, Beliefs, plan(leave, Actions)) :-
    entrance(Entrance),
    safe_route(Size, Beliefs, [Entrance-_], _, Route),
    append(Route, [climb], Actions).

% approach(+Size, +Beliefs, +Test, -Target, +Last, -Actions): Actions go to face Target, and then do Last.
% Target is the nearest unvisited square that passes Test.
approach(Size, Beliefs, Test, Target, Last, Actions) :-
    findall(Square-Heading,
            ( member(visited(Square), Beliefs),
              ahead(Size, Square, Heading, Next),
              \+ memberchk(visited(Next), Beliefs),
              call(Test, Size, Beliefs, Next)
            ),
            Goals),
    safe_route(Size, Beliefs, Goals, End-Facing, Route),
    ahead(Size, End, Facing, Target),
    append(Route, [Last], Actions).

safe_route(Size, Beliefs, Goals, End, Route) :-
    memberchk(at(Here), Beliefs),
    memberchk(facing(Heading), Beliefs),
    findall(Square, member(safe(Square), Beliefs), Safe),
    route(Size, Safe, Here-Heading, Goals, End, Route).

proved_safe(_, Beliefs, Square) :-
    memberchk(safe(Square), Beliefs).

% Hit or miss, a shot at a square leaves no live wumpus in it.
worth_an_arrow(Size, Beliefs, Square) :-
    wumpus_may_lurk(Beliefs, Square),
    pit_unlikely(Size, Beliefs, Square).

worth_a_risk(Size, Beliefs, Square) :-
    \+ wumpus_may_lurk(Beliefs, Square),
    pit_unlikely(Size, Beliefs, Square).

wumpus_may_lurk(Beliefs, Square) :-
    memberchk(alive, Beliefs),
    \+ memberchk(known(not(wumpus(Square))), Beliefs).

% If known pits account for every breeze beside a square, the odds of a pit in it are still one in five.
pit_unlikely(Size, Beliefs, Square) :-
    (   memberchk(known(not(pit(Square))), Beliefs)
    ->  true
    ;   \+ memberchk(known(pit(Square)), Beliefs),
        forall(( adjacent(Size, Square, Breezy), memberchk(visited(Breezy), Beliefs) ),
               ( adjacent(Size, Breezy, Pit), memberchk(known(pit(Pit)), Beliefs) ))
    ).
