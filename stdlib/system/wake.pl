% What the machine calls when attributed variables have been bound.

:- module(wake, ['$wake'/1]).

% '$wake'(+Woken): runs the hooks for each Attributes-Value, and the goal of each call-Goal.
'$wake'([]).
'$wake'([Attributes-Value|Woken]) :-
    hooks(Attributes, Value),
    '$wake'(Woken).

% hooks(+Attributes, ?Value): tells each module what its variable was bound to.
hooks([], _).
hooks(call, Goal) :- call(Goal).
hooks(att(Module, Attribute, Others), Value) :-
    Module:attr_unify_hook(Attribute, Value),
    hooks(Others, Value).
