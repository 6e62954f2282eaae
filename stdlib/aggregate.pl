% Counts, sums and extremes over the answers of a goal.
%
% A specification is `count`, `sum(Expr)`, `max(Expr)`, `min(Expr)`, `max(Expr, Witness)`,
% `min(Expr, Witness)`, `bag(Term)`, `set(Term)`, or any other compound term of those.

:- module(aggregate, [
    aggregate_all/3, aggregate_all/4, aggregate/3, aggregate/4, foreach/2, free_variables/4
]).

:- meta_predicate
    aggregate_all(?, 0, -), aggregate_all(?, ?, 0, -), aggregate(?, ^, -), aggregate(?, ?, ^, -),
    foreach(0, 0).

%! aggregate_all(+Spec, :Goal, -Result): Result is the count, sum(E), max(E), min(E), bag(T) or set(T) of all answers.
aggregate_all(Spec, Goal, Result) :-
    (   nonvar(Spec), folded(Spec, Function, Expression, Start)
    ->  '$fold'(Function, Expression, Goal, Totals),
        ( Totals = [Total] -> Result = Total ; Start = [Result] )
    ;   nonvar(Spec), ( Spec = max(_, _) ; Spec = min(_, _) )
    ->  State = state(none),
        ( call(Goal), accumulate(Spec, State), fail ; arg(1, State, Best) ),
        Best \== none,
        Result = Best
    ;   template(Spec, Template),
        '$free_variables'(Template, Goal, Plain, _),
        findall(Template, Plain, Rows),
        summary(Spec, Rows, Result)
    ).

% folded(+Spec, -Function, -Expression, -Start): Spec keeps one number; Start lists its result for no answers.
folded(count, +, 1, [0]).
folded(sum(X), +, X, [0]).
folded(max(X), max, X, []).
folded(min(X), min, X, []).

accumulate(Spec, State) :-
    State = state(Old),
    improved(Spec, Old, New),
    New \== Old,
    nb_setarg(1, State, New).

% improved(+Answer, +Old, -New): fails if this instance of the specification leaves Old as it is.
improved(max(X, Witness), Old, max(New, Witness)) :- New is X, ( Old = max(Max, _) -> New > Max ; true ).
improved(min(X, Witness), Old, min(New, Witness)) :- New is X, ( Old = min(Min, _) -> New < Min ; true ).

%! aggregate_all(+Spec, ?Key, :Goal, -Result): As aggregate_all/3, where answers that agree on Key and Spec count once.
aggregate_all(Spec, Key, Goal, Result) :-
    template(Spec, Template),
    findall(Key-Template, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Rows),
    summary(Spec, Rows, Result).

%! aggregate(+Spec, :Goal, -Result): As aggregate_all/3, for each binding of the free variables, as bagof/3 has it.
aggregate(Spec, Goal, Result) :-
    template(Spec, Template),
    bagof(Template, Goal, Rows),
    summary(Spec, Rows, Result).

%! aggregate(+Spec, ?Key, :Goal, -Result): As aggregate/3, where answers that agree on Key and Spec count once.
aggregate(Spec, Key, Goal, Result) :-
    template(Spec, Template),
    setof(Key-Template, Goal, Pairs),
    pairs_values(Pairs, Rows),
    summary(Spec, Rows, Result).

% template(+Spec, -Template): what to collect from each answer.
template(Spec, Template) :-
    (   simple_template(Spec, Template)
    ->  true
    ;   compound(Spec)
    ->  Spec =.. [_|Parts],
        maplist(part_template, Parts, Template)
    ;   domain_error(aggregate_template, Spec)
    ).

part_template(Spec, Template) :-
    ( simple_template(Spec, Template) -> true ; domain_error(aggregate_template, Spec) ).

simple_template(Spec, _) :- var(Spec), instantiation_error(Spec).
simple_template(bag(X), X).
simple_template(set(X), X).
simple_template(Spec, Spec) :- folded(Spec, _, _, _).
simple_template(max(X, Witness), max(X, Witness)).
simple_template(min(X, Witness), min(X, Witness)).

summary(bag(_), Rows, Result) :- !, Result = Rows.
summary(set(_), Rows, Result) :- !, sort(Rows, Result).
summary(Spec, Rows, Result) :-
    simple_template(Spec, _),
    !,
    functor(Spec, Name, Arity),
    functor(Row, Name, Arity),
    aggregate_all(Row, member(Row, Rows), Result).
summary(Spec, Rows, Result) :-
    Spec =.. [Name|Parts],
    column_summaries(Parts, Rows, Results),
    Result =.. [Name|Results].

column_summaries([], _, []).
column_summaries([Spec|Specs], Rows, [Result|Results]) :-
    maplist(head_and_tail, Rows, Column, Rest),
    summary(Spec, Column, Result),
    column_summaries(Specs, Rest, Results).

head_and_tail([Head|Tail], Head, Tail).

%! foreach(:Generator, :Goal): Calls Goal for every answer of Generator, as one conjunction, so bindings stay.
foreach(Generator, Goal) :-
    term_variables(Generator, Generated),
    variables_apart_from(Goal, Generated, Shared),
    findall(Shared-Goal, Generator, Instances),
    call_instances(Instances, Shared).

call_instances([], _).
call_instances([Shared-Goal|Instances], Shared) :-
    call(Goal),
    call_instances(Instances, Shared).

% variables_apart_from(+Term, +Known, -Others): Known is a list of distinct variables.
variables_apart_from(Term, Known, Others) :-
    term_variables(Known-Term, All),
    append(Known, Others, All).

%! free_variables(+Goal, +Template, +Vars0, -Vars): Adds to Vars0 the variables of Goal that Template and `^` leave free.
free_variables(Goal, Template, Vars0, Vars) :-
    phrase(free(Goal, Template-Vars0), Found),
    term_variables(Found, New),
    append(Vars0, New, Vars).

free(Goal, Bound) -->
    (   { var(Goal) }
    ->  unbound(Goal, Bound)
    ;   { Goal = (\+ _) ; Goal = not(_) }
    ->  []
    ;   { binder(Goal, Local, Inner) }
    ->  free(Inner, Local-Bound)
    ;   { compound(Goal) }
    ->  { compound_name_arguments(Goal, _, Args) },
        free_in_all(Args, Bound)
    ;   []
    ).

free_in_all([], _) --> [].
free_in_all([Arg|Args], Bound) --> free(Arg, Bound), free_in_all(Args, Bound).

unbound(Var, Bound) -->
    { term_variables(Bound, Known), variables_apart_from(Var, Known, Others) },
    [Others].

binder(Local^Goal, Local, Goal).
binder(bagof(Local, Goal, Bag), Local, Goal-Bag).
binder(setof(Local, Goal, Set), Local, Goal-Set).
