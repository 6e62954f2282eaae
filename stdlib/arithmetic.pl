% Arithmetic functions defined by predicates. Their calls are expanded as a file loads.

:- module(arithmetic, [arithmetic_function/1, arithmetic_expression_value/2]).

:- meta_predicate
    arithmetic_function(:),
    arithmetic_expression_value(:, -).

% function(?Name, ?Arity, ?Module): the predicate Module:Name/(Arity + 1) computes a function.
:- dynamic function/3.

%! arithmetic_function(:Indicator): Makes Name/Arity a function, computed by the predicate with one more argument.
arithmetic_function(Qualified) :-
    strip_module(Qualified, Module, Indicator),
    (   Indicator = Name/Arity
    ->  must_be(atom, Name),
        must_be(nonneg, Arity)
    ;   type_error(predicate_indicator, Indicator)
    ),
    retractall(function(Name, Arity, Module)),
    assertz(function(Name, Arity, Module)).

%! arithmetic_expression_value(:Expression, -Value): As is/2, with the functions of arithmetic_function/1.
arithmetic_expression_value(Qualified, Value) :-
    strip_module(Qualified, Module, Expression),
    lift_calls(Module, Expression, Plain, Goal, Value is Plain),
    call(Module:Goal).

% lift_calls(+Module, +Term, -Plain, -Goal, ?Rest): Goal computes the defined functions in Term, then runs Rest.
lift_calls(Module, Term, Plain, Goal, Rest) :-
    foldsubterms(lift_call(Module), Term, Plain, Goal, Rest).

% lift_call(+Module, +Call, -Result, -Goal, ?Rest): fails unless Call is to a defined function.
lift_call(Module, Call, Result, Goal, Rest) :-
    callable(Call),
    functor(Call, Name, Arity, _),
    once(( member(Owner, [Module, user]), function(Name, Arity, Owner) )),
    Call =.. [Name|Arguments],
    foldl(argument_value(Module), Arguments, Values, Goal, (Owner:Computation, Rest)),
    append(Values, [Result], All),
    Computation =.. [Name|All].

% argument_value(+Module, +Argument, -Value, -Goal, ?Rest): Goal evaluates Argument, then runs Rest.
argument_value(Module, Argument, Value, Goal, Rest) :-
    lift_calls(Module, Argument, Plain, Goal, (Value is Plain, Rest)).

% evaluates(+Goal): Goal evaluates expressions.
evaluates(_ is _).
evaluates(_ =:= _).
evaluates(_ =\= _).
evaluates(_ < _).
evaluates(_ > _).
evaluates(_ =< _).
evaluates(_ >= _).

:- multifile system:goal_expansion/2.
:- dynamic system:goal_expansion/2.

system:goal_expansion(Goal, Expanded) :-
    evaluates(Goal),
    prolog_load_context(module, Module),
    lift_calls(Module, Goal, Plain, Expanded, Plain),
    Expanded \== Goal.
