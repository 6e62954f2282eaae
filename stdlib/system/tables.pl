% Table declarations, and answers that are undefined in the well-founded semantics.

:- module(system_tables, [
    (table)/1, untable/1, undefined/0, not_exists/1, call_delays/2, call_residual_program/2
]).

:- meta_predicate table(:), untable(:), not_exists(0), call_delays(0, -), call_residual_program(0, -).

%! table(:Predicates): Remembers the answers of each Name/Arity, Name//Arity or head with modes, such as cost(_, _, min).
table(Module:Predicates) :-
    declare(Predicates, Module, table).

%! untable(:Predicates): Stops tabling the predicates, and drops their tables.
untable(Module:Predicates) :-
    declare(Predicates, Module, untable).

% declare(+Predicates, +Module, +Action): Takes lists, commas and options apart.
declare(Predicates, _, _) :- var(Predicates), !, instantiation_error(Predicates).
declare([], _, _) :- !.
declare([First|Rest], Module, Action) :- !, declare(First, Module, Action), declare(Rest, Module, Action).
declare((First, Rest), Module, Action) :- !, declare(First, Module, Action), declare(Rest, Module, Action).
declare(Module:Predicates, _, Action) :- !, declare(Predicates, Module, Action).
declare(Predicates as Options, Module, Action) :- !,
    declare(Predicates, Module, Action),
    (   sub_term(Option, Options), Option == (dynamic) -> declare(Predicates, Module, dynamic) ; true ).
declare(Predicate, Module, Action) :-
    indicator_and_modes(Predicate, Indicator, Modes),
    act(Action, Module:Indicator, Modes).

% indicator_and_modes(+Predicate, -Indicator, -Modes): No modes means that every argument is an index.
indicator_and_modes(Name/Arity, Name/Arity, []) :- !.
indicator_and_modes(Name//Arity, Name//Arity, []) :- !.
indicator_and_modes(Head, Name/Arity, Modes) :-
    must_be(callable, Head),
    Head =.. [Name|Modes],
    length(Modes, Arity).

% act(+Action, +Indicator, +Modes): Declares one predicate.
act(table, Indicator, Modes) :- '$table'(Indicator, Modes).
act(untable, Indicator, _) :- '$table'(Indicator, none).
act(dynamic, Indicator, _) :- dynamic(Indicator).

%! undefined: Neither true nor false.
undefined :- tnot(undefined).

%! not_exists(:Goal): As tnot/1, for a goal that need not be tabled.
not_exists(Goal) :- tnot(exists(Goal)).

% exists(:Goal): Goal, through a table.
exists(Goal) :- call(Goal).

:- '$table'(undefined/0, []), '$table'(exists/1, []).

%! call_delays(:Goal, -Condition): Condition is true for a true answer of Goal, else the undefined goals that it rests on.
call_delays(Module:Goal, Condition) :-
    delays_of(Module:Goal, Delays),
    '$delayed_goals'(Module:Delays, Condition).

%! call_residual_program(:Goal, -Clauses): Clauses show why an answer of Goal is undefined; there are none for a true answer.
call_residual_program(Module:Goal, Clauses) :-
    delays_of(Module:Goal, Delays),
    '$residual_program'(Module:Delays, Clauses).

% delays_of(:Goal, -Delays): The literals that Goal delays, which the caller does not inherit.
delays_of(Goal, Delays) :-
    '$delays'(Outer, []),
    call(Goal),
    '$delays'(Delays, Outer).
