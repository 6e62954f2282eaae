% library(clpfd) as SICStus and Scryer Prolog name it, with the prefix # and a few more predicates.
%
% Loads only on use_module, since it has operators and short names.

:- module(clpz, [clpz_t/2, (#=)/3, (#<)/3, nvalue/2, op(150, fx, #)]).

:- reexport(library(clpfd)).

%! clpz_t(+Constraint, ?Truth): Truth is true if the reifiable Constraint holds and false if not, as if_/3 needs it.
clpz_t(Constraint, Truth) :-
    Constraint #<==> Bit,
    (   nonvar(Truth)
    ->  once(bit_truth(Bit, Truth))
    ;   bit_truth(Bit, Truth)
    ).

% bit_truth(?Bit, ?Truth): the two ways to write a truth value.
bit_truth(0, false).
bit_truth(1, true).

%! #=(?Left, ?Right, ?Truth): Truth is true if the integer expressions are equal, and false if not.
#=(Left, Right, Truth) :- clpz_t(Left #= Right, Truth).

%! #<(?Left, ?Right, ?Truth): Truth is true if Left is less than Right, and false if not.
#<(Left, Right, Truth) :- clpz_t(Left #< Right, Truth).

%! nvalue(?Count, +Xs): Xs take Count distinct values.
nvalue(Count, Xs) :-
    Xs ins inf..sup,
    foldl(is_new, Xs, Bits, [], _),
    sum(Bits, #=, Count).

% is_new(?X, -Bit, +Earlier, -Seen): Bit is 1 if X differs from all that came before it.
is_new(X, Bit, Earlier, [X|Earlier]) :-
    foldl(differing(X), Earlier, 1, Bit).

% differing(?X, ?Other, ?SoFar, -Still): Still is SoFar, unless X equals Other.
differing(X, Other, SoFar, Still) :- Still #<==> SoFar #/\ X #\= Other.
