% The wumpus world, played by an agent that infers and by an agent that is a circuit.
%
%   ?- play(inference, textbook).
%   ?- play(circuit, 39).
%   ?- compare_agents(39).
%   ?- survey(100).

:- module(wumpus, [play/2, compare_agents/1, survey/1, survey/3, wire/3]).

:- use_module(board).
:- use_module(cave).
:- use_module(circuit_agent, [wire/3]).
:- use_module(comparison).
:- use_module(game).
:- use_module(survey).
:- use_module(world).

%! play(+Agent, +CaveName): Agent, `inference` or `circuit`, plays a game, and every step is drawn.
play(Agent, CaveName) :-
    cave(CaveName, Cave),
    game(Agent, Cave, Steps, End),
    maplist(show_step(Agent), Steps),
    show_result(Agent, Steps, End).

show_step(Agent, step(Time, World, Percepts, Beliefs, Action-Aim)) :-
    format("Step ~d: senses ~w~n", [Time, Percepts]),
    world_size(World, Size),
    draw_boards(Size, [cave(World), beliefs(Agent, Beliefs)]),
    aim(Aim, Words, Arguments),
    format("Action: ~w~@~n~n", [Action, format(Words, Arguments)]).

aim(reflex, "", []).
aim(take_gold, ", to take the gold", []).
aim(leave, ", to leave the cave", []).
aim(explore(Square), ", to explore ~w, which is proved safe", [Square]).
aim(hunt(Square), ", to shoot at ~w, where the wumpus may be", [Square]).
aim(risk(Square), ", to risk ~w, which is not proved safe", [Square]).

show_result(Agent, Steps, End) :-
    true_in(End, ended(Outcome)),
    outcome(Outcome, Words),
    length(Steps, Time),
    score(End, Score),
    format("The ~w agent ~w at step ~d, and scores ~d.~n", [Agent, Words, Time, Score]).

outcome(won, "climbs out with the gold").
outcome(left, "climbs out without the gold").
outcome(fell, "falls into a pit").
outcome(eaten, "is eaten").

%! compare_agents(+CaveName): shows a safe square that only inference finds, and how each agent fares.
compare_agents(CaveName) :-
    cave(CaveName, Cave),
    show_missed_square(Cave),
    forall(agent(Agent, _), ( game(Agent, Cave, Steps, End), show_result(Agent, Steps, End) )).

%! survey(+Count): prints how the agents do in the caves of seeds 1 to Count. Fails if either believed a falsehood.
survey(Count) :-
    survey(inference, Count, Inference),
    survey(circuit, Count, Circuit),
    format("~d caves~tinference~34|~tcircuit~44|~n", [Count]),
    maplist(show_totals, Inference, Circuit),
    memberchk(false_beliefs-0, Inference),
    memberchk(false_beliefs-0, Circuit).

show_totals(Name-Inference, Name-Circuit) :-
    format("~w~t~d~34|~t~d~44|~n", [Name, Inference, Circuit]).
