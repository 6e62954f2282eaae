% The global constraints, a part of library(clpfd). Their propagators are built in.
%
% Loads only on use_module.

:- module(clpfd_global, [all_different/1, all_distinct/1]).

%! all_different(+Xs): No two of Xs are equal. It acts when one of them gets a value.
all_different(Xs) :- '$fd_global'(all_different(Xs)).

%! all_distinct(+Xs): As all_different/1, but it removes every value that is in no solution.
all_distinct(Xs) :- '$fd_global'(all_distinct(Xs)).
