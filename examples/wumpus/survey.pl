% Plays many seeded caves, and checks every belief of every step against the world.

:- module(survey, [survey/3]).

:- use_module(cave).
:- use_module(game).
:- use_module(world).

%! survey(+Agent, +Count, -Totals): Totals are Name-Number pairs for Agent in the caves of seeds 1 to Count.
survey(Agent, Count, Totals) :-
    must_be(positive_integer, Count),
    findall(Figures, ( between(1, Count, Seed), figures(Agent, Seed, Figures) ), [First|Others]),
    foldl(maplist(add), Others, First, Totals).

add(Name-A, Name-B, Name-Sum) :-
    Sum is A + B.

figures(Agent, Seed, Figures) :-
    cave(Seed, Cave),
    game(Agent, Cave, Steps, End),
    score(End, Score),
    findall(Name-Count,
            ( event(Name, Steps, End, Goal), aggregate_all(count, Goal, Count) ),
            Figures,
            [score-Score]).

% event(?Name, +Steps, +End, -Goal): Goal has an answer for each time that Name happened in a game.
event(wins, _, End, true_in(End, ended(won))).
event(retreats, _, End, true_in(End, ended(left))).
event(deaths, _, End, died(End, _)).
event(deaths_on_safe_squares, Steps, End, died_believing_safe(Steps, End)).
event(false_beliefs, Steps, _, false_belief(Steps)).
event(risks, Steps, _, risk_taken(Steps)).
event(shots, Steps, _, member(step(_, _, _, _, shoot-_), Steps)).
event(kills, _, End, true_in(End, not(alive))).
event(actions, Steps, _, member(_, Steps)).

died(End, Square) :-
    member(Death, [fell, eaten]),
    true_in(End, ended(Death)),
    true_in(End, at(Square)).

died_believing_safe(Steps, End) :-
    died(End, Square),
    last(Steps, step(_, _, _, Beliefs, _)),
    memberchk(safe(Square), Beliefs).

risk_taken(Steps) :-
    distinct(Square, member(step(_, _, _, _, _-risk(Square)), Steps)).

false_belief(Steps) :-
    member(step(_, World, _, Beliefs, _), Steps),
    (   member(Belief, Beliefs),
        claim(Belief, Fact)
    ;   member(Fluent, [have_arrow, have_gold, alive]),
        \+ memberchk(Fluent, Beliefs),
        Fact = not(Fluent)
    ),
    \+ true_in(World, Fact).

% claim(+Belief, -Fact): Belief is right if Fact is true. The circuit's other wires claim nothing.
claim(known(Fact), Fact).
claim(safe(Square), safe(Square)).
claim(at(Square), at(Square)).
claim(facing(Heading), facing(Heading)).
claim(have_arrow, have_arrow).
claim(have_gold, have_gold).
claim(alive, alive).
