% Disequality that waits until it is decided.
%
% Two terms become identical just when both sides of each equation of their unifier do. So each equation
% waits by itself, as equation(Left, Right, Done, Link) in the attribute of its variables, and a binding
% looks at no other part of the terms.
%
% Link is `alone`, or link(From, To, Whole) if there are several equations. The links form a chain whose
% ends do not unify. An equation that comes true unifies From with To, and so the last one fails.
% Whole is whole(Left, Right, Settled), where Settled is bound once the terms can no longer unify.

:- module(dif, [dif/2]).

%! dif(?A, ?B): A and B are different terms; a later unification that makes them identical fails.
dif(A, B) :-
    A \== B,
    (   var(A), \+ compound(B)
    ->  suspend(A, B, alone)
    ;   var(B), atomic(A)
    ->  suspend(B, A, alone)
    ;   '$finite_unifier'(A, B, Equations)
    ->  split(alone, Equations, A, B)
    ;   true
    ).

% split(+Link, +Equations, ?Left, ?Right): the equations take the place of Left = Right.
split(alone, Equations, Left, Right) :-
    (   Equations = [Var = Value]
    ->  suspend(Var, Value, alone)
    ;   chain(Equations, first, last, whole(Left, Right, _))
    ).
split(link(From, To, Whole), Equations, _, _) :- chain(Equations, From, To, Whole).

chain([], End, End, _).
chain([Var = Value|Equations], From, End, Whole) :-
    suspend(Var, Value, link(From, To, Whole)),
    chain(Equations, To, End, Whole).

suspend(Var, Value, Link) :-
    Equation = equation(Var, Value, _, Link),
    watch(Var, Equation),
    ( var(Value) -> watch(Value, Equation) ; true ).

watch(Var, Equation) :-
    (   get_attr(Var, dif, Equations)
    ->  put_attr(Var, dif, [Equation|Equations])
    ;   put_attr(Var, dif, [Equation])
    ).

attr_unify_hook([], _).
attr_unify_hook([Equation|Equations], Value) :-
    Equation = equation(Left, Right, Done, Link),
    (   nonvar(Done)
    ->  true
    ;   Left == Right
    ->  Link = link(Joined, Joined, _),
        Done = true,
        release(Value)
    ;   var(Value)
    ->  ( is_open(Equation) -> watch(Value, Equation) ; true )
    ;   var(Left)
    ->  true
    ;   var(Right)
    ->  true
    ;   Link == alone, atomic(Value)
    ->  true
    ;   is_open(Equation)
    ->  Done = true,
        ( '$rational_unifier'(Left, Right, Parts) -> split(Link, Parts, Left, Right) ; settle(Link) )
    ;   true
    ),
    attr_unify_hook(Equations, Value).

is_open(equation(_, _, Done, Link)) :-
    var(Done),
    ( Link = link(_, _, whole(_, _, Settled)) -> var(Settled) ; true ).

% settle(+Link): the terms differ for good, so the other equations need not wait.
settle(alone).
settle(link(_, _, whole(Left, Right, true))) :-
    term_variables(Left-Right, Vars),
    maplist(release, Vars).

% release(?Var): drops the closed equations at the front of its list, and the attribute with the last.
release(Var) :-
    (   get_attr(Var, dif, All),
        All = [Equation|Equations],
        \+ is_open(Equation)
    ->  ( Equations == [] -> del_attr(Var, dif) ; put_attr(Var, dif, Equations), release(Var) )
    ;   true
    ).

attribute_goals(Var, Goals, Tail) :-
    get_attr(Var, dif, Equations),
    foldl(add_goal, Equations, [], Found),
    foldl(keyed, Found, Keyed, 0, _),
    sort(1, @<, Keyed, Distinct),
    sort(2, @<, Distinct, InOrder),
    maplist(arg(3), InOrder, Own),
    append(Own, Tail, Goals).

% add_goal(+Equation, +Goals0, -Goals): adds what is left of its constraint, and closes that, to show it once.
add_goal(Equation, Goals0, Goals) :-
    (   is_open(Equation),
        whole(Equation, Left, Right, true),
        '$finite_unifier'(Left, Right, Equations)
    ->  goal(Equations, Left, Right, Goal),
        Goals = [Goal|Goals0]
    ;   Goals = Goals0
    ).

whole(equation(Left, Right, Closed, alone), Left, Right, Closed).
whole(equation(_, _, _, link(_, _, whole(Left, Right, Closed))), Left, Right, Closed).

goal(_, Left, Right, dif(Left, Right)) :- ( var(Left) ; var(Right) ), !.
goal([Var = Value], _, _, dif(Var, Value)) :- !.
goal(Equations, _, _, dif(Left, Right)) :-
    maplist(sides, Equations, Vars, Values),
    Left =.. [f|Vars],
    Right =.. [f|Values].

sides(Var = Value, Var, Value).

% keyed(+Goal, -Entry, +Position, -Next): dif(A, B) and dif(B, A) get the same key.
keyed(dif(A, B), entry(Key, Position, dif(A, B)), Position, Next) :-
    msort([A, B], Key),
    Next is Position + 1.
