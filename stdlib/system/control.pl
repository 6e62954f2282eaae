% Clean-up handlers, and limits on a search.

:- module(system_control, [
    setup_call_cleanup/3, setup_call_catcher_cleanup/4, call_cleanup/2, call_cleanup/3,
    catch_with_backtrace/3, apply/2, call_with_inference_limit/3, call_with_depth_limit/3
]).

:- meta_predicate
    setup_call_cleanup(0, 0, 0), setup_call_catcher_cleanup(0, 0, ?, 0), call_cleanup(0, 0),
    call_cleanup(0, ?, 0), catch_with_backtrace(0, ?, 0), apply(:, +),
    call_with_inference_limit(0, +, -), call_with_depth_limit(0, +, -).

%! setup_call_cleanup(:Setup, :Goal, :Cleanup): Runs Setup once, then Goal, and Cleanup when Goal has ended, failed, thrown or been cut.
setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    call_cleanup(Goal, _, Cleanup).

%! setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup): The same; Cleanup runs if Catcher unifies with exit, fail, ! or exception(Ball).
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    once(Setup),
    call_cleanup(Goal, Catcher, Cleanup).

%! call_cleanup(:Goal, :Cleanup): As setup_call_cleanup/3 with nothing to set up.
call_cleanup(Goal, Cleanup) :-
    call_cleanup(Goal, _, Cleanup).

%! call_cleanup(:Goal, ?Catcher, :Cleanup): As setup_call_catcher_cleanup/4 with nothing to set up.
call_cleanup(Goal, Catcher, Cleanup) :-
    strip_module(Cleanup, _, Plain),
    (   callable(Plain) -> true ; must_be(callable, Plain) ),
    '$call_cleanup'(Goal, Catcher, Cleanup).

%! catch_with_backtrace(:Goal, ?Catcher, :Recovery): The same as catch/3.
catch_with_backtrace(Goal, Catcher, Recovery) :-
    catch(Goal, Catcher, Recovery).

%! apply(:Closure, +Arguments): Calls Closure with the elements of the list as further arguments.
apply(Closure, Arguments) :-
    must_be(list, Arguments),
    Goal =.. [call, Closure|Arguments],
    call(Goal).

%! call_with_inference_limit(:Goal, +Limit, -Result): Result is inference_limit_exceeded if an answer takes more than Limit calls, else ! for the last answer and true for others.
call_with_inference_limit(Goal, Limit, Result) :-
    must_be(nonneg, Limit),
    '$inference_limit'(Outer, Outer),
    catch(within_inferences(Goal, Limit, Outer, Found), Ball, past_inferences(Ball, Outer, Found)),
    Result = Found.

% within_inferences(:Goal, +Limit, +Outer, -Result): Each answer gets Limit calls; between answers the Outer limit holds.
within_inferences(Goal, Limit, Outer, Result) :-
    (   true
    ;   '$inference_limit'(_, Outer), fail
    ),
    prolog_current_choice(Before),
    allow_inferences(Limit, Outer),
    call(Goal),
    '$inference_limit'(_, Outer),
    prolog_current_choice(After),
    (   After == Before -> !, Result = !
    ;   Result = true
    ;   allow_inferences(Limit, Outer), fail
    ).

% allow_inferences(+Limit, +Outer): Sets the limit, unless the outer one comes sooner.
allow_inferences(Limit, Outer) :-
    statistics(inferences, Now),
    End is min(Outer, Now + Limit + 1),
    '$inference_limit'(_, End).

% past_inferences(+Ball, +Outer, -Result): Passes on any ball but that of this limit.
past_inferences(Ball, Outer, Ball) :-
    statistics(inferences, Now),
    (   Ball == inference_limit_exceeded, Now < Outer -> '$inference_limit'(_, Outer)
    ;   ( Now < Outer -> '$inference_limit'(_, Outer) ; true ),
        throw(Ball)
    ).

%! call_with_depth_limit(:Goal, +Limit, -Result): Calls nested deeper than Limit fail; Result is the deepest level reached, or depth_limit_exceeded if there is no answer within it.
call_with_depth_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    Reached = reached(1),
    (   prolog_current_choice(Before),
        scoped(Goal, user, 1, Limit-Reached),
        prolog_current_choice(After),
        arg(1, Reached, Deepest),
        ( After == Before -> ! ; true ; nb_setarg(1, Reached, 1), fail ),
        Result = Deepest
    ;   arg(1, Reached, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).

% scoped(+Goal, +Module, +Depth, +Bound): Interprets Goal, whose cuts are its own.
scoped(Goal, Module, Depth, Bound) :-
    prolog_current_choice(Choice),
    bounded(Goal, Module, Depth, Bound, Choice).

% bounded(+Goal, +Module, +Depth, +Bound, +Choice): Interprets Goal; a cut goes back to Choice.
bounded(Goal, _, _, _, _) :- var(Goal), !, instantiation_error(Goal).
bounded(Module:Goal, _, D, B, C) :- !, bounded(Goal, Module, D, B, C).
bounded(!, _, _, _, C) :- !, prolog_cut_to(C).
bounded((P, Q), M, D, B, C) :- !, bounded(P, M, D, B, C), bounded(Q, M, D, B, C).
bounded((If -> Then ; Else), M, D, B, C) :- !,
    ( scoped(If, M, D, B) -> bounded(Then, M, D, B, C) ; bounded(Else, M, D, B, C) ).
bounded((If *-> Then ; Else), M, D, B, C) :- !,
    ( scoped(If, M, D, B) *-> bounded(Then, M, D, B, C) ; bounded(Else, M, D, B, C) ).
bounded((P ; Q), M, D, B, C) :- !, ( bounded(P, M, D, B, C) ; bounded(Q, M, D, B, C) ).
bounded((If -> Then), M, D, B, C) :- !, ( scoped(If, M, D, B) -> bounded(Then, M, D, B, C) ).
bounded((If *-> Then), M, D, B, C) :- !, scoped(If, M, D, B), bounded(Then, M, D, B, C).
bounded(\+ Goal, M, D, B, _) :- !, \+ scoped(Goal, M, D, B).
bounded(Goal, Module, Depth, Limit-Reached, _) :-
    ( arg(1, Reached, Deepest), Deepest >= Depth -> true ; nb_setarg(1, Reached, Depth) ),
    Depth =< Limit,
    Deeper is Depth + 1,
    bounded_call(Goal, Module, Deeper, Limit-Reached).

% bounded_call(+Goal, +Module, +Depth, +Bound): Resolves Goal; the goals that it calls are at Depth.
bounded_call(Call, M, D, B) :-
    compound(Call),
    Call =.. [call, Closure|Extra],
    strip_module(M:Closure, Home, Plain),
    callable(Plain),
    !,
    Plain =.. Front,
    append(Front, Extra, Parts),
    Goal =.. Parts,
    scoped(Goal, Home, D, B).
bounded_call(Goal, M, D, B) :-
    (   has_plain_clauses(M:Goal, Home)
    ->  meta_arguments(qualified(M), M:Goal, Head),
        prolog_current_choice(Choice),
        clause(Home:Head, Body),
        ( Body == true -> true ; bounded(Body, Home, D, B, Choice) )
    ;   meta_arguments(interpreted(M, D, B), M:Goal, Bounded),
        call(M:Bounded)
    ).

% meta_arguments(+How, +Goal, -Changed): Changed is the plain Goal, with its meta-arguments changed as How says.
meta_arguments(How, Module:Goal, Changed) :-
    (   predicate_property(Module:Goal, meta_predicate(Declaration))
    ->  Declaration =.. [_|Kinds],
        Goal =.. [Name|Arguments],
        maplist(meta_argument(How), Kinds, Arguments, Others),
        Changed =.. [Name|Others]
    ;   Changed = Goal
    ).

% meta_argument(+How, +Kind, +Argument, -Changed): The same for one argument, which is declared as Kind.
meta_argument(qualified(M), Kind, Argument, Home:Plain) :-
    ( integer(Kind) ; memberchk(Kind, [:, ^, //]) ),
    !,
    strip_module(M:Argument, Home, Plain).
meta_argument(interpreted(M, D, B), 0, Goal, system_control:scoped(Goal, M, D, B)) :- !.
meta_argument(interpreted(M, D, B), ^, Goal, Changed) :-
    !,
    (   nonvar(Goal), Goal = Variable^Inner
    ->  Changed = Variable^Rest,
        meta_argument(interpreted(M, D, B), ^, Inner, Rest)
    ;   Changed = system_control:scoped(Goal, M, D, B)
    ).
meta_argument(_, _, Argument, Argument).

% has_plain_clauses(+Goal, -Home): Running Goal is the same as interpreting its clauses in Home.
has_plain_clauses(Goal, Home) :-
    predicate_property(Goal, interpreted),
    \+ ( member(Property, [built_in, tabled, ssu]), predicate_property(Goal, Property) ),
    predicate_property(Goal, implementation_module(Home)).
