% Goals that wait for a variable to be bound. The attribute is Module:Goal, or '$and'(Earlier, Later).

:- module(freeze, [freeze/2]).

:- meta_predicate freeze(?, 0).

%! freeze(?Var, :Goal): Runs Goal as soon as Var is bound.
freeze(Var, Goal) :-
    ( var(Var) -> suspend(Var, Goal) ; call(Goal) ).

suspend(Var, Goals) :-
    (   get_attr(Var, freeze, Earlier)
    ->  put_attr(Var, freeze, '$and'(Earlier, Goals))
    ;   put_attr(Var, freeze, Goals)
    ).

attr_unify_hook(Goals, Value) :-
    ( var(Value) -> suspend(Value, Goals) ; run(Goals) ).

run('$and'(Earlier, Later)) :- !, run(Earlier), run(Later).
run(Goal) :- call(Goal).

attribute_goals(Var) --> { get_attr(Var, freeze, Goals) }, goals(Goals, Var).

goals('$and'(Earlier, Later), Var) --> !, goals(Earlier, Var), goals(Later, Var).
goals(Goal, Var) --> [freeze(Var, Goal)].
