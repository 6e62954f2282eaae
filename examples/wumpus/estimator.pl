% State estimation: tell a knowledge base each action and percept, and ask it what holds now.
%
% An estimator is estimator(Size, KB, Schema, Time, Map). Schema is the axioms of one step with the times left
% open. Map is the beliefs about squares that are proved so far, which no later percept can overturn.

:- module(estimator, [new_estimator/2, free_estimator/1, estimate/5]).

:- use_module(library(logic)).
:- use_module(axioms).
:- use_module(fluents).
:- use_module(grid).
:- use_module(world, [action/1, initially/1, percept/1]).

%! new_estimator(+Size, -Estimator): Estimator knows the rules, and the state at step 0.
new_estimator(Size, estimator(Size, KB, schema(Before, Now, Axioms), 0, [])) :-
    kb_new(KB),
    forall(( cave_axiom(Size, Axiom) ; one_wumpus_axiom(Size, Axiom) ), kb_tell(KB, Axiom)),
    initially(Facts),
    forall(( fluent(Size, Symbol, _) ; percept(Symbol) ), tell_value(KB, 0, Facts, Symbol)),
    findall(Axiom, step_axiom(Size, Axiom), Untimed),
    timed(Before, Now, and(Untimed), Axioms).

%! free_estimator(+Estimator): releases the knowledge base.
free_estimator(estimator(_, KB, _, _, _)) :-
    kb_free(KB).

%! estimate(+Action, +Percepts, -Beliefs, +Estimator0, -Estimator): Beliefs follow once Action has led to Percepts.
estimate(Action, Percepts, Beliefs, estimator(Size, KB, Schema, Before, Map0),
         estimator(Size, KB, Schema, Now, Map)) :-
    Now is Before + 1,
    forall(action(Symbol), tell_value(KB, Before, [Action], Symbol)),
    forall(percept(Symbol), tell_value(KB, Now, Percepts, Symbol)),
    copy_term(Schema, schema(Before, Now, Axioms)),
    kb_tell(KB, Axioms),
    forall(( Action == shoot, shot_axiom(Size, Axiom) ), tell_at(KB, Now, Axiom)),
    current_state(Size, KB, Now, State),
    memberchk(at(Here), State),
    (   Action \== shoot,
        memberchk(visited(Here), Map0)
    ->  Map = Map0                      % Only a new square or a shot brings news of the cave.
    ;   findall(Belief, new_belief(Size, KB, Now, Map0, Belief), News),
        union([visited(Here)|News], Map0, Map)
    ),
    append(State, Map, Beliefs).

current_state(Size, KB, Now, [at(Square), facing(Heading)|Others]) :-
    once(( square(Size, Square), proved(KB, Now, at(Square)) )),
    once(( heading(Heading), proved(KB, Now, facing(Heading)) )),
    include(proved(KB, Now), [have_arrow, have_gold, alive], Others).

% new_belief(+Size, +KB, +Now, +Map, -Belief): Belief can be proved, and settles a question that Map leaves open.
new_belief(Size, KB, Now, Map, safe(Square)) :-
    square(Size, Square),
    \+ memberchk(safe(Square), Map),
    safety(Square, Safe),
    proved(KB, Now, Safe).
new_belief(Size, KB, Now, Map, known(Answer)) :-
    square(Size, Square),
    member(Danger, [pit(Square), wumpus(Square)]),
    \+ memberchk(known(Danger), Map),
    \+ memberchk(known(not(Danger)), Map),
    once(( member(Answer, [not(Danger), Danger]), proved(KB, Now, Answer) )).

% tell_value(+KB, +Time, +True, +Symbol): tells KB that Symbol holds if it is in True, and otherwise that it does not.
tell_value(KB, Time, True, Symbol) :-
    (   memberchk(Symbol, True)
    ->  tell_at(KB, Time, Symbol)
    ;   tell_at(KB, Time, not(Symbol))
    ).

tell_at(KB, Now, Formula) :-
    Before is Now - 1,
    timed(Before, Now, Formula, Timed),
    kb_tell(KB, Timed).

proved(KB, Now, Formula) :-
    timed(_, Now, Formula, Timed),
    kb_ask(KB, Timed).
