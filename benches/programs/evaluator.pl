% An evaluator of a small functional language, with closures and environments as lists of pairs.
eval(num(N), _, N).
eval(var(Name), Env, Value) :- memberchk(Name-Value, Env).
eval(op(Op, A, B), Env, Value) :- eval(A, Env, X), eval(B, Env, Y), Sum =.. [Op, X, Y], Value is Sum.
eval(if_less(A, B, Then, Else), Env, Value) :-
    eval(A, Env, X), eval(B, Env, Y),
    ( X < Y -> eval(Then, Env, Value) ; eval(Else, Env, Value) ).
eval(fun(Self, Parameter, Body), Env, closure(Self, Parameter, Body, Env)).
eval(apply(Function, Argument), Env, Value) :-
    eval(Function, Env, Closure),
    eval(Argument, Env, X),
    Closure = closure(Self, Parameter, Body, Saved),
    eval(Body, [Parameter-X, Self-Closure|Saved], Value).

fibonacci(fun(f, n, if_less(var(n), num(2), var(n), op(+, First, Second)))) :-
    First = apply(var(f), op(-, var(n), num(1))),
    Second = apply(var(f), op(-, var(n), num(2))).

run(N, Value) :- fibonacci(F), eval(apply(F, num(N)), [], Value).
top :- run(19, 4181).
