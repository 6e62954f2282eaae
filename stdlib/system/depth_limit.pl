% A limit on the depth of a search.
%
% The machine counts no depth, so the goal runs on copies of the static predicates that have the depth and
% bound(Deepest, Limit) as two more arguments. A dynamic clause is rewritten each time that it is used.

:- module(system_depth_limit, [call_with_depth_limit/3]).

:- meta_predicate call_with_depth_limit(0, +, -).

:- dynamic plan/5, planned_at/1.

%! call_with_depth_limit(:Goal, +Limit, -Result): Calls nested deeper than Limit fail; Result is the deepest level reached, or depth_limit_exceeded if there is no answer within it.
call_with_depth_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    forget_stale_plans,
    Bound = bound(1, Limit),
    (   prolog_current_choice(Before),
        scoped(Goal, user, 1, Bound),
        prolog_current_choice(After),
        arg(1, Bound, Deepest),
        ( After == Before -> ! ; true ; nb_setarg(1, Bound, 1), fail ),
        Result = Deepest
    ;   arg(1, Bound, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).

% forget_stale_plans: The old copies stay, since an outer call may be running them.
forget_stale_plans :-
    '$static_changes'(Now),
    (   planned_at(Now) -> true
    ;   retractall(planned_at(_)), retractall(plan(_, _, _, _, _)), assertz(planned_at(Now))
    ).

% scoped(+Goal, +Module, +Depth, +Bound): Runs Goal, whose cuts are its own.
scoped(Goal, Module, Depth, Bound) :-
    strip_module(Module:Goal, Home, Plain),
    (   callable(Plain) -> true ; must_be(callable, Plain) ),
    rewritten(Plain, Home, Depth, Bound, !, Code),
    call(Code).

% rewritten(+Body, +Module, ?Depth, ?Bound, +Cut, -Code): Code runs Body, whose goals are at Depth.
rewritten(Goal, M, D, B, _, scoped(Goal, M, D, B)) :- \+ callable(Goal), !.
rewritten(Module:Goal, _, D, B, Cut, Code) :- !,
    ( atom(Module) -> rewritten(Goal, Module, D, B, Cut, Code) ; Code = qualified_later(Module, Goal, D, B) ).
rewritten(!, _, _, _, Cut, Cut) :- !.
rewritten((P, Q), M, D, B, Cut, (P1, Q1)) :- !, rewritten(P, M, D, B, Cut, P1), rewritten(Q, M, D, B, Cut, Q1).
rewritten((P ; Q), M, D, B, Cut, (P1 ; Q1)) :- !, rewritten(P, M, D, B, Cut, P1), rewritten(Q, M, D, B, Cut, Q1).
rewritten((P -> Q), M, D, B, Cut, (P1 -> Q1)) :- !, rewritten(P, M, D, B, !, P1), rewritten(Q, M, D, B, Cut, Q1).
rewritten((P *-> Q), M, D, B, Cut, (P1 *-> Q1)) :- !, rewritten(P, M, D, B, !, P1), rewritten(Q, M, D, B, Cut, Q1).
rewritten(\+ P, M, D, B, _, \+ P1) :- !, rewritten(P, M, D, B, !, P1).
rewritten(Goal, M, D, B, _, (within(D, B), Code)) :- planned(Goal, M, D, B, Code).

% qualified_later(+Module, +Goal, +Depth, +Bound): For a module that was not known in advance.
qualified_later(Module, Goal, Depth, Bound) :- must_be(atom, Module), scoped(Goal, Module, Depth, Bound).

% within(+Depth, +Bound): Notes that Depth was reached, and fails if it is past the limit.
within(Depth, Bound) :-
    Bound = bound(Deepest, Limit),
    ( Depth =< Deepest -> true ; nb_setarg(1, Bound, Depth) ),
    Depth =< Limit.

% planned(+Goal, +Module, ?Depth, ?Bound, -Code): Code resolves Goal, which is at Depth.
planned(Goal, M, D, B, Code) :-
    (   plan(Goal, M, D, B, Found)
    ->  Code = Found
    ;   Goal =.. [Name|Arguments],
        same_length(Arguments, Variables),
        Head =.. [Name|Variables],
        catch(make_plan(Head, M), Ball, ( retractall(plan(_, _, _, _, _)), throw(Ball) )),
        once(plan(Goal, M, D, B, Code))
    ).

% make_plan(+Head, +Module): The plan is stored before the clauses are copied, since they may call Head.
make_plan(Head, M) :-
    (   Head =.. [call, Closure|Extra]
    ->  assertz(plan(Head, M, D, B, ( Deeper is D + 1, applied(Closure, Extra, M, Deeper, B) )))
    ;   \+ has_plain_clauses(M:Head, _)
    ->  bounded_arguments(M:Head, Deeper, B, Bounded),
        (   Bounded == Head -> assertz(plan(Head, M, _, _, M:Head))
        ;   assertz(plan(Head, M, D, B, ( Deeper is D + 1, M:Bounded )))
        )
    ;   has_plain_clauses(M:Head, Home),
        qualification(M:Head, Qualified, Qualify),
        (   predicate_property(M:Head, dynamic)
        ->  assertz(plan(Head, M, D, B, ( Qualify, interpreted(Qualified, Home, D, B) )))
        ;   predicate_property(M:Head, number_of_rules(0))
        ->  assertz(plan(Head, M, _, _, M:Head))
        ;   flag('$depth_copies', Count, Count + 1),
            atom_concat('$copy ', Count, Name),
            copy_head(Qualified, Name, D, B, Copy),
            assertz(plan(Head, M, D, B, ( Qualify, Copy ))),
            copy_clauses(Home:Head, Name)
        )
    ).

% copy_head(+Head, +Name, ?Depth, ?Bound, -Copy): Copy is Head under Name, with the two more arguments.
copy_head(Head, Name, Depth, Bound, Copy) :-
    Head =.. [_|Arguments],
    append(Arguments, [Depth, Bound], All),
    Copy =.. [Name|All].

% copy_clauses(+Head, +Name): Defines the copy of a static predicate.
copy_clauses(Home:Head, Name) :-
    copy_head(Head, Name, Depth, Bound, Copy),
    forall(clause(Home:Head, Body),
           (   Body == true
           ->  assertz(Copy)
           ;   rewritten(Body, Home, Deeper, Bound, !, Code),
               assertz((Copy :- Deeper is Depth + 1, Code))
           )),
    functor(Copy, _, Arity),
    compile_predicates([Name/Arity]).

% interpreted(+Goal, +Module, +Depth, +Bound): Resolves a goal of a dynamic predicate.
interpreted(Goal, Module, Depth, Bound) :-
    prolog_current_choice(Choice),
    clause(Module:Goal, Body),
    (   Body == true
    ->  true
    ;   Deeper is Depth + 1,
        rewritten(Body, Module, Deeper, Bound, prolog_cut_to(Choice), Code),
        call(Code)
    ).

% applied(+Closure, +Extra, +Module, +Depth, +Bound): As call/N.
applied(Closure, Extra, Module, Depth, Bound) :-
    strip_module(Module:Closure, Home, Plain),
    (   callable(Plain) -> true ; must_be(callable, Plain) ),
    Plain =.. Front,
    append(Front, Extra, Parts),
    Goal =.. Parts,
    scoped(Goal, Home, Depth, Bound).

% existential(+Goal, +Module, +Depth, +Bound, -Bounded): Keeps the Variable^ of bagof/3 outside.
existential(Goal, Module, Depth, Bound, Bounded) :-
    (   nonvar(Goal), Goal = Variable^Inner
    ->  Bounded = Variable^Rest,
        existential(Inner, Module, Depth, Bound, Rest)
    ;   Bounded = system_depth_limit:scoped(Goal, Module, Depth, Bound)
    ).

% with_existentials(+Goal, +Module): Calls Goal, once the goals of its bagof/3 or the like are known.
with_existentials(Goal, Module) :-
    Goal =.. [Name|Arguments],
    maplist(existential_argument, Arguments, Others),
    Bounded =.. [Name|Others],
    call(Module:Bounded).

% existential_argument(+Argument, -Changed): Bounds the argument if bounded_argument/6 has marked it.
existential_argument(Argument, Changed) :-
    (   nonvar(Argument), Argument = '$existential'(Goal, Module, Depth, Bound)
    ->  existential(Goal, Module, Depth, Bound, Changed)
    ;   Changed = Argument
    ).

% bounded_arguments(+Head, ?Depth, ?Bound, -Bounded): Bounded is the plain Head, with the goals that it is given at Depth.
bounded_arguments(Module:Head, Depth, Bound, Bounded) :-
    declared_kinds(Module:Head, Kinds),
    Head =.. [Name|Arguments],
    maplist(bounded_argument(Module, Depth, Bound), Kinds, Arguments, Others),
    Goal =.. [Name|Others],
    ( memberchk(^, Kinds) -> Bounded = system_depth_limit:with_existentials(Goal, Module) ; Bounded = Goal ).

% bounded_argument(+Module, ?Depth, ?Bound, +Kind, +Argument, -Bounded): The same for an argument declared as Kind.
bounded_argument(M, D, B, 0, Goal, system_depth_limit:scoped(Goal, M, D, B)) :- !.
bounded_argument(M, D, B, ^, Goal, '$existential'(Goal, M, D, B)) :- !.
bounded_argument(_, _, _, _, Argument, Argument).

% qualification(+Head, -Qualified, -Code): After Code, Qualified is Head with the module on its meta-arguments.
qualification(Module:Head, Qualified, Code) :-
    declared_kinds(Module:Head, Kinds),
    Head =.. [Name|Arguments],
    foldl(qualified_argument(Module), Kinds, Arguments, Others, true, Code),
    Qualified =.. [Name|Others].

% qualified_argument(+Module, +Kind, +Argument, -Qualified, +Code0, -Code): The same for an argument declared as Kind.
qualified_argument(Module, Kind, Argument, Home:Plain, Code, ( Code, strip_module(Module:Argument, Home, Plain) )) :-
    ( integer(Kind) ; memberchk(Kind, [:, ^, //]) ),
    !.
qualified_argument(_, _, Argument, Argument, Code, Code).

% declared_kinds(+Head, -Kinds): As meta_predicate/1 has them, or ? for each argument.
declared_kinds(Module:Head, Kinds) :-
    (   predicate_property(Module:Head, meta_predicate(Declaration))
    ->  Declaration =.. [_|Kinds]
    ;   Head =.. [_|Arguments], same_length(Arguments, Kinds), maplist(=(?), Kinds)
    ).

% has_plain_clauses(+Goal, -Home): Running Goal is the same as resolving it with its clauses in Home.
has_plain_clauses(Goal, Home) :-
    predicate_property(Goal, interpreted),
    \+ ( member(Property, [built_in, tabled, ssu]), predicate_property(Goal, Property) ),
    predicate_property(Goal, implementation_module(Home)).
