% The blackboard of global values, as Scryer Prolog names it.
%
% Loads only on use_module, like the other libraries of that system.

:- module(iso_ext, [bb_put/2, bb_b_put/2, bb_get/2]).

%! bb_put(+Key, +Value): Stores a copy of Value under the atom Key; it survives backtracking.
bb_put(Key, Value) :- nb_setval(Key, Value).

%! bb_b_put(+Key, +Value): Stores Value under the atom Key, until backtracking undoes it.
bb_b_put(Key, Value) :- b_setval(Key, Value).

%! bb_get(+Key, ?Value): Value is stored under Key; fails if nothing is.
bb_get(Key, Value) :-
    must_be(atom, Key),
    nb_current(Key, Value).
