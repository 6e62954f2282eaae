% Constraints over integers. The domains and the propagators are built in.
%
% Loads only on use_module, since it has operators and short names.

:- module(clpfd, [
    (#=)/2, (#\=)/2, (#<)/2, (#>)/2, (#=<)/2, (#>=)/2, (in)/2, (ins)/2, sum/3, scalar_product/4,
    (#\)/1, (#/\)/2, (#\/)/2, (#\)/2, (#==>)/2, (#<==)/2, (#<==>)/2,
    fd_var/1, fd_inf/2, fd_sup/2, fd_size/2, fd_dom/2, fd_degree/2,
    op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==), op(740, yfx, #\/), op(730, yfx, #\),
    op(720, yfx, #/\), op(710, fy, #\), op(700, xfx, #=), op(700, xfx, #\=), op(700, xfx, #<),
    op(700, xfx, #>), op(700, xfx, #=<), op(700, xfx, #>=), op(700, xfx, in), op(700, xfx, ins),
    op(700, xfx, in_set), op(450, xfx, ..)
]).

:- reexport(library(clpfd/labeling)).
:- reexport(library(clpfd/global)).

% Arithmetic

%! #=(?Left, ?Right): The integer expressions are equal.
Left #= Right :- '$fd_compare'(#=, Left, Right).

%! #\=(?Left, ?Right): The integer expressions differ.
Left #\= Right :- '$fd_compare'(#\=, Left, Right).

%! #<(?Left, ?Right): The integer expression Left is less than Right.
Left #< Right :- '$fd_compare'(#<, Left, Right).

%! #>(?Left, ?Right): The integer expression Left is greater than Right.
Left #> Right :- '$fd_compare'(#>, Left, Right).

%! #=<(?Left, ?Right): The integer expression Left is at most Right.
Left #=< Right :- '$fd_compare'(#=<, Left, Right).

%! #>=(?Left, ?Right): The integer expression Left is at least Right.
Left #>= Right :- '$fd_compare'(#>=, Left, Right).

%! in(?X, +Domain): X lies in Domain, which is an integer, Low..High with inf and sup, or Domain \/ Domain.
X in Domain :- '$fd_in'([X], Domain).

%! ins(+Xs, +Domain): Each of the list Xs lies in Domain.
Xs ins Domain :- '$fd_in'(Xs, Domain).

%! sum(+Xs, +Comparison, ?Expression): The sum of Xs compares with Expression, as by #= or #<.
sum(Xs, Comparison, Expression) :-
    must_be(list, Xs),
    maplist(one, Xs, Ones),
    '$fd_scalar_product'(Ones, Xs, Comparison, Expression).

% one(?X, -Factor): the factor of X in a plain sum.
one(_, 1).

%! scalar_product(+Factors, +Xs, +Comparison, ?Expression): As sum/3, with each of Xs times its integer factor.
scalar_product(Factors, Xs, Comparison, Expression) :- '$fd_scalar_product'(Factors, Xs, Comparison, Expression).

% Reification

%! #\(?P): The constraint or truth value P is false.
#\ P :- '$fd_require'(#\ P).

%! #/\(?P, ?Q): Both are true.
P #/\ Q :- '$fd_require'(P #/\ Q).

%! #\/(?P, ?Q): At least one is true.
P #\/ Q :- '$fd_require'(P #\/ Q).

%! #\(?P, ?Q): Exactly one is true.
P #\ Q :- '$fd_require'(P #\ Q).

%! #==>(?P, ?Q): P implies Q.
P #==> Q :- '$fd_require'(P #==> Q).

%! #<==(?P, ?Q): Q implies P.
P #<== Q :- '$fd_require'(P #<== Q).

%! #<==>(?P, ?Q): Both are true or both are false; a variable stands for 1 or 0.
P #<==> Q :- '$fd_require'(P #<==> Q).

% Reflection

%! fd_var(@Term): Term is a variable with a domain.
fd_var(Term) :- '$fd_var'(Term).

%! fd_inf(+X, -Low): Low is the least value of X, or inf.
fd_inf(X, Low) :- '$fd_inf'(X, Low).

%! fd_sup(+X, -High): High is the greatest value of X, or sup.
fd_sup(X, High) :- '$fd_sup'(X, High).

%! fd_size(+X, -Size): Size is the number of values of X, or sup.
fd_size(X, Size) :- '$fd_size'(X, Size).

%! fd_dom(+X, -Domain): Domain is the domain of X.
fd_dom(X, Domain) :- '$fd_dom'(X, Domain).

%! fd_degree(+X, -Count): Count constraints wait for X.
fd_degree(X, Count) :- '$fd_degree'(X, Count).

% attribute_goals(+X)//: the domain of X, and those of its constraints that have not been listed.
attribute_goals(X, Goals, Tail) :- '$fd_goals'(X, Goals, Tail).

% These come last because they import what is defined above.
:- reexport(library(clpfd/derived)).
:- reexport(library(clpfd/fdset)).
