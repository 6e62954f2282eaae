% Double recursion: environments, if-then-else and arithmetic.
fib(N, F) :-
    (   N < 2
    ->  F = N
    ;   A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB
    ).

top :- fib(24, 46368).
