% Lambda expressions in the form `\X^Y^Goal`, and `Shared+\X^Goal`.
%
% `\` copies the expression, and each `^` then takes one argument.

:- module(lambda, [
    (\)/1, (\)/2, (\)/3, (\)/4, (\)/5, (\)/6, (^)/3, (^)/4, (^)/5, (^)/6, (^)/7,
    (+\)/2, (+\)/3, (+\)/4, (+\)/5, (+\)/6, (+\)/7,
    op(201, xfx, +\)
]).

:- meta_predicate
    \(0), \(1, ?), \(2, ?, ?), \(3, ?, ?, ?), \(4, ?, ?, ?, ?), \(5, ?, ?, ?, ?, ?), ^(?, 0, ?),
    ^(?, 1, ?, ?), ^(?, 2, ?, ?, ?), ^(?, 3, ?, ?, ?, ?), ^(?, 4, ?, ?, ?, ?, ?), +\(?, 0), +\(?, 1, ?),
    +\(?, 2, ?, ?), +\(?, 3, ?, ?, ?), +\(?, 4, ?, ?, ?, ?), +\(?, 5, ?, ?, ?, ?, ?).

%! \(:Lambda): Calls a copy of Lambda with no arguments.
\(Lambda) :- copy_term_nat(Lambda, Copy), call(Copy).

%! \(:Lambda, ?A): Calls a copy of Lambda with one argument.
\(Lambda, A) :- copy_term_nat(Lambda, Copy), call(Copy, A).

%! \(:Lambda, ?A, ?B): Calls a copy of Lambda with two arguments.
\(Lambda, A, B) :- copy_term_nat(Lambda, Copy), call(Copy, A, B).

%! \(:Lambda, ?A, ?B, ?C): Calls a copy of Lambda with three arguments.
\(Lambda, A, B, C) :- copy_term_nat(Lambda, Copy), call(Copy, A, B, C).

%! \(:Lambda, ?A, ?B, ?C, ?D): Calls a copy of Lambda with four arguments.
\(Lambda, A, B, C, D) :- copy_term_nat(Lambda, Copy), call(Copy, A, B, C, D).

%! \(:Lambda, ?A, ?B, ?C, ?D, ?E): Calls a copy of Lambda with five arguments.
\(Lambda, A, B, C, D, E) :- copy_term_nat(Lambda, Copy), call(Copy, A, B, C, D, E).

%! ^(?Param, :Goal, ?A): Unifies Param with A, and calls Goal.
^(A, Goal, A) :- call(Goal).

%! ^(?Param, :Goal, ?A, ?B): Unifies Param with A, and calls Goal with B.
^(A, Goal, A, B) :- call(Goal, B).

%! ^(?Param, :Goal, ?A, ?B, ?C): Unifies Param with A, and calls Goal with the other arguments.
^(A, Goal, A, B, C) :- call(Goal, B, C).

%! ^(?Param, :Goal, ?A, ?B, ?C, ?D): Unifies Param with A, and calls Goal with the other arguments.
^(A, Goal, A, B, C, D) :- call(Goal, B, C, D).

%! ^(?Param, :Goal, ?A, ?B, ?C, ?D, ?E): Unifies Param with A, and calls Goal with the other arguments.
^(A, Goal, A, B, C, D, E) :- call(Goal, B, C, D, E).

%! +\(?Shared, :Lambda): As \/1, but the variables of Shared are not copied.
+\(Shared, Lambda) :- call({Shared}/Lambda).

%! +\(?Shared, :Lambda, ?A): As \/2, but the variables of Shared are not copied.
+\(Shared, Lambda, A) :- call({Shared}/Lambda, A).

%! +\(?Shared, :Lambda, ?A, ?B): As \/3, but the variables of Shared are not copied.
+\(Shared, Lambda, A, B) :- call({Shared}/Lambda, A, B).

%! +\(?Shared, :Lambda, ?A, ?B, ?C): As \/4, but the variables of Shared are not copied.
+\(Shared, Lambda, A, B, C) :- call({Shared}/Lambda, A, B, C).

%! +\(?Shared, :Lambda, ?A, ?B, ?C, ?D): As \/5, but the variables of Shared are not copied.
+\(Shared, Lambda, A, B, C, D) :- call({Shared}/Lambda, A, B, C, D).

%! +\(?Shared, :Lambda, ?A, ?B, ?C, ?D, ?E): As \/6, but the variables of Shared are not copied.
+\(Shared, Lambda, A, B, C, D, E) :- call({Shared}/Lambda, A, B, C, D, E).
