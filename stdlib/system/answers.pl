% The part of showing an answer that is written in Prolog.

:- module(answers, ['$leftover_goals'/2]).

% '$leftover_goals'(+Term, -Goals): the constraints on the variables of Term, as a user would type them.
'$leftover_goals'(Term, Goals) :-
    '$residual_goals'(Term, Qualified),
    maplist(readable, Qualified, Goals).

readable(Qualified, Goal) :-
    strip_module(Qualified, _, Plain),
    (   nonvar(Plain),
        delayed(Plain, Module:Delayed, Goal, Delayed),
        Module == user
    ->  true
    ;   Goal = Plain
    ).

% delayed(+Goal, -Delayed, -Other, ?Replacement): Other is Goal with Replacement for the goal that it delays.
delayed(freeze(Var, Goal), Goal, freeze(Var, Other), Other).
delayed(when(Condition, Goal), Goal, when(Condition, Other), Other).
