% Finds a safe square that inference proves and the circuit misses, and says why.
%
% The circuit agent plays while an estimator watches, so both have exactly the same evidence.

:- module(comparison, [show_missed_square/1]).

:- use_module(library(logic)).
:- use_module(axioms).
:- use_module(board).
:- use_module(estimator).
:- use_module(game).
:- use_module(grid).

%! show_missed_square(+Cave): prints the first step at which inference knows of more safe squares than the circuit.
show_missed_square(Cave) :-
    Cave = cave(Size, _, _, _),
    game(circuit, Cave, Steps, _),
    (   setup_call_cleanup(new_estimator(Size, Estimator),
                           once(first_miss(Steps, none, Estimator, Miss)),
                           free_estimator(Estimator))
    ->  explain(Size, Steps, Miss)
    ;   format("On the circuit's path, inference proves no square safe that the circuit misses.~n")
    ).

first_miss([Step|Steps], Last, Estimator0, Miss) :-
    Step = step(_, _, Percepts, Wires, Action-_),
    estimate(Last, Percepts, Beliefs, Estimator0, Estimator),
    (   member(safe(Square), Beliefs),
        \+ memberchk(safe(Square), Wires)
    ->  Miss = miss(Square, Step, Beliefs)
    ;   first_miss(Steps, Action, Estimator, Miss)
    ).

explain(Size, Steps, miss(Square, step(Time, World, _, Wires, _), Beliefs)) :-
    format("At step ~d of the circuit's game, inference proves ~w safe and the circuit does not.~n", [Time, Square]),
    draw_boards(Size, [cave(World), beliefs(inference, Beliefs), beliefs(circuit, Wires)]),
    findall(Clue, clue(Steps, Time, Clue), Repeated),
    list_to_set(Repeated, Clues),
    setup_call_cleanup(kb_new(KB), show_proof(KB, Size, Square, Clues), kb_free(KB)),
    format("The circuit's gate for \"no wumpus in ~w\" reads only the squares beside it:~n", [Square]),
    forall(adjacent(Size, Square, Next), show_neighbour(Wires, Next)).

show_neighbour(Wires, Square) :-
    (   memberchk(known(smelly(Square)), Wires)
    ->  format("  ~w has a stench~n", [Square])
    ;   format("  ~w is unvisited~n", [Square])
    ).

% clue(+Steps, +Now, -Clue): Clue is Formula-Text, for something that was found out by step Now.
% Shots are left out: the circuit's arrow always kills, and after that it misses no safe square.
clue(Steps, Now, Formula-Text) :-
    member(step(Time, _, Percepts, Wires, _), Steps),
    Time =< Now,
    memberchk(at(Square), Wires),
    sensed(Percepts, Square, Formula, Words),
    format(string(Text), "~w ~w", [Words, Square]).

sensed(Percepts, Square, not(breezy(Square)), "there is no breeze in") :- \+ memberchk(breeze, Percepts).
sensed(Percepts, Square, not(smelly(Square)), "there is no stench in") :- \+ memberchk(stench, Percepts).
sensed(Percepts, Square, smelly(Square), "there is a stench in") :- memberchk(stench, Percepts).
sensed(_, Square, not(wumpus(Square)), "the agent was not eaten in").

% The axioms that allow only one wumpus are treated as one more clue, to see whether the proof needs them.
show_proof(KB, Size, Square, Clues) :-
    forall(cave_axiom(Size, Axiom), kb_tell(KB, Axiom)),
    forall(one_wumpus_axiom(Size, Axiom), kb_tell(KB, implies(one_wumpus, Axiom))),
    append(Clues, [one_wumpus-"there is only one wumpus"], All),
    forall(member(Danger-Name, [pit(Square)-pit, wumpus(Square)-wumpus]),
           ( foldl(drop_if_needless(KB, not(Danger)), All, All, Needed),
             format("There is no ~w in ~w, because~n", [Name, Square]),
             forall(member(_-Text, Needed), format("  ~w~n", [Text]))
           )).

drop_if_needless(KB, Conclusion, Clue, Clues0, Clues) :-
    selectchk(Clue, Clues0, Others),
    pairs_keys(Others, Premises),
    (   kb_ask(KB, implies(and(Premises), Conclusion))
    ->  Clues = Others
    ;   Clues = Clues0
    ).
