% Generators of integers, as Scryer Prolog names them.
%
% Loads only on use_module, like the other libraries of that system.

:- module(between, [gen_nat/1, gen_int/1, numlist/2, repeat/1]).

%! gen_nat(?N): N is 0, 1, 2 and so on.
gen_nat(N) :- between(0, inf, N).

%! gen_int(?N): N is 0, 1, -1, 2, -2 and so on.
gen_int(N) :-
    (   var(N)
    ->  gen_nat(Size),
        ( N = Size ; Size > 0, N is -Size )
    ;   must_be(integer, N)
    ).

%! numlist(?High, ?List): List has the integers from 1 to High.
numlist(High, List) :-
    length(List, High),
    numlist(0, High, [_|List]).

%! repeat(+Times): Succeeds this many times.
repeat(Times) :- between(1, Times, _).
