% Lets an agent play in a cave, and records the game.

:- module(game, [agent/2, game/4]).

:- use_module(world).
:- use_module(circuit_agent, []).
:- use_module(inference_agent, []).

%! agent(?Name, ?Module): Module defines start/2, step/5 and stop/1 for the agent Name.
agent(inference, inference_agent).
agent(circuit, circuit_agent).

%! game(+Name, +Cave, -Steps, -End): the agent Name plays in Cave, and leaves the world End.
% Steps has a term step(Time, World, Percepts, Beliefs, Action-Aim) for each action.
game(Name, Cave, Steps, End) :-
    findall(Known, agent(Known, _), Names),
    must_be(oneof(Names), Name),
    agent(Name, Module),
    new_world(Cave, World),
    world_size(World, Size),
    setup_call_cleanup(Module:start(Size, Agent),
                       once(steps(Module, Agent, 1, World, Steps, End)),
                       Module:stop(Agent)).

steps(Module, Agent0, Time, World0, Steps, End) :-
    (   true_in(World0, ended(_))
    ->  Steps = [],
        End = World0
    ;   percepts(World0, Percepts),
        Module:step(Percepts, Beliefs, Action-Aim, Agent0, Agent),
        perform(Action, World0, World),
        Steps = [step(Time, World0, Percepts, Beliefs, Action-Aim)|Later],
        Next is Time + 1,
        steps(Module, Agent, Next, World, Later, End)
    ).
