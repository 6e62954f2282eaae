% Lambda expressions: `[X, Y]>>Goal`, and `{Shared}/[X, Y]>>Goal`.
%
% A lambda is copied before each call, so its unbound variables are fresh, apart from those in `{Shared}`.

:- module(yall, [
    (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9,
    (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7, (/)/8, (/)/9,
    is_lambda/1, lambda_calls/2, lambda_calls/3
]).

:- meta_predicate
    >>(?, 0), >>(?, :, ?), >>(?, :, ?, ?), >>(?, :, ?, ?, ?), >>(?, :, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?), >>(?, :, ?, ?, ?, ?, ?, ?), >>(?, :, ?, ?, ?, ?, ?, ?, ?), /(?, 0),
    /(?, 1, ?), /(?, 2, ?, ?), /(?, 3, ?, ?, ?), /(?, 4, ?, ?, ?, ?), /(?, 5, ?, ?, ?, ?, ?),
    /(?, 6, ?, ?, ?, ?, ?, ?), /(?, 7, ?, ?, ?, ?, ?, ?, ?).

%! >>(+Params, :Goal): Calls a copy of Goal; Params is `[]` or `{Shared}/[]`.
>>(Params, Goal) :- call_lambda(Params, Goal, []).

%! >>(+Params, :Goal, ?A): Calls a copy of Goal, with A as its parameter or as an extra argument.
>>(Params, Goal, A) :- call_lambda(Params, Goal, [A]).

%! >>(+Params, :Goal, ?A, ?B): Calls the lambda with two arguments.
>>(Params, Goal, A, B) :- call_lambda(Params, Goal, [A, B]).

%! >>(+Params, :Goal, ?A, ?B, ?C): Calls the lambda with three arguments.
>>(Params, Goal, A, B, C) :- call_lambda(Params, Goal, [A, B, C]).

%! >>(+Params, :Goal, ?A, ?B, ?C, ?D): Calls the lambda with four arguments.
>>(Params, Goal, A, B, C, D) :- call_lambda(Params, Goal, [A, B, C, D]).

%! >>(+Params, :Goal, ?A, ?B, ?C, ?D, ?E): Calls the lambda with five arguments.
>>(Params, Goal, A, B, C, D, E) :- call_lambda(Params, Goal, [A, B, C, D, E]).

%! >>(+Params, :Goal, ?A, ?B, ?C, ?D, ?E, ?F): Calls the lambda with six arguments.
>>(Params, Goal, A, B, C, D, E, F) :- call_lambda(Params, Goal, [A, B, C, D, E, F]).

%! >>(+Params, :Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G): Calls the lambda with seven arguments.
>>(Params, Goal, A, B, C, D, E, F, G) :- call_lambda(Params, Goal, [A, B, C, D, E, F, G]).

%! /(+Shared, :Goal): Calls a copy of Goal that shares the variables of Shared, a term `{...}`.
/(Shared, Goal) :- copy_sharing(Shared, Goal, Copy), call(Copy).

%! /(+Shared, :Goal, ?A): Calls such a copy with one extra argument.
/(Shared, Goal, A) :- copy_sharing(Shared, Goal, Copy), call(Copy, A).

%! /(+Shared, :Goal, ?A, ?B): Calls such a copy with two extra arguments.
/(Shared, Goal, A, B) :- copy_sharing(Shared, Goal, Copy), call(Copy, A, B).

%! /(+Shared, :Goal, ?A, ?B, ?C): Calls such a copy with three extra arguments.
/(Shared, Goal, A, B, C) :- copy_sharing(Shared, Goal, Copy), call(Copy, A, B, C).

%! /(+Shared, :Goal, ?A, ?B, ?C, ?D): Calls such a copy with four extra arguments.
/(Shared, Goal, A, B, C, D) :- copy_sharing(Shared, Goal, Copy), call(Copy, A, B, C, D).

%! /(+Shared, :Goal, ?A, ?B, ?C, ?D, ?E): Calls such a copy with five extra arguments.
/(Shared, Goal, A, B, C, D, E) :- copy_sharing(Shared, Goal, Copy), call(Copy, A, B, C, D, E).

%! /(+Shared, :Goal, ?A, ?B, ?C, ?D, ?E, ?F): Calls such a copy with six extra arguments.
/(Shared, Goal, A, B, C, D, E, F) :- copy_sharing(Shared, Goal, Copy), call(Copy, A, B, C, D, E, F).

%! /(+Shared, :Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G): Calls such a copy with seven extra arguments.
/(Shared, Goal, A, B, C, D, E, F, G) :- copy_sharing(Shared, Goal, Copy), call(Copy, A, B, C, D, E, F, G).

call_lambda(Params, Goal, Args) :-
    (   '$lambda_body'(Params, Goal, Args, Patterns, Values, Body)
    ->  Patterns = Values,
        call(Body)
    ;   call_copy(Params, Goal, Args)
    ).

call_copy(Params, Goal, Args) :-
    (   is_list(Params)
    ->  copy_term_nat(Params-Goal, Fresh-Body)
    ;   nonvar(Params), Params = Shared/List
    ->  must_be(list, List),
        copy_sharing(Shared, List-Goal, Fresh-Body)
    ;   must_be(list, Params)
    ),
    bind(Fresh, Args, Extra, Params, Goal),
    ( Extra == [] -> call(Body) ; apply(Body, Extra) ).

% bind(+Fresh, +Args, -Extra, +Params, +Goal): Extra has the arguments that no parameter takes.
bind([], Extra, Extra, _, _).
bind([Param|Fresh], Args, Extra, Params, Goal) :-
    (   Args = [Arg|Rest]
    ->  Param = Arg,
        bind(Fresh, Rest, Extra, Params, Goal)
    ;   domain_error(lambda_parameters, Params>>Goal)
    ).

copy_sharing(Shared, Term, Copy) :-
    (   is_shared(Shared)
    ->  term_variables(Shared, Vars),
        copy_term_nat(Vars-Term, Vars-Copy)
    ;   must_be(nonvar, Shared),
        type_error(lambda_free, Shared)
    ).

is_shared(Shared) :-
    nonvar(Shared),
    ( Shared = {_} -> true ; Shared == {} ).

%! is_lambda(@Term): Term is a well-formed lambda expression.
is_lambda(Term) :-
    nonvar(Term),
    lambda_parts(Term, _, Goal),
    callable(Goal).

lambda_parts(Params>>Goal, List, Goal) :-
    ( nonvar(Params), Params = Shared/List -> is_shared(Shared) ; List = Params ),
    is_list(List).
lambda_parts(Shared/Goal, [], Goal) :- is_shared(Shared).

%! lambda_calls(+Call, -Goal): Call, a lambda followed by its arguments, would run Goal.
lambda_calls(Call, Goal) :-
    Call =.. [Name, Params, Body|Args],
    Lambda =.. [Name, Params, Body],
    lambda_calls(Lambda, Args, Goal).

%! lambda_calls(+Lambda, +Args, -Goal): Lambda would run Goal, given Args: a list, or a number of arguments.
lambda_calls(Lambda, Given, Goal) :-
    ( integer(Given) -> length(Args, Given) ; Args = Given ),
    must_be(list, Args),
    is_lambda(Lambda),
    copy_term_nat(Lambda, Copy),
    lambda_parts(Copy, Params, Body),
    bind(Params, Args, Extra, Params, Body),
    extended(Body, Extra, Goal).

extended(Body, Extra, Goal) :-
    (   Body = Module:Plain
    ->  Goal = Module:Extended,
        extended(Plain, Extra, Extended)
    ;   Body =.. Parts,
        append(Parts, Extra, All),
        Goal =.. All
    ).
