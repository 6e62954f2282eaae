% Clean-up handlers, and a limit on inferences.

:- module(system_control, [
    setup_call_cleanup/3, setup_call_catcher_cleanup/4, call_cleanup/2, call_cleanup/3,
    catch_with_backtrace/3, apply/2, call_with_inference_limit/3
]).

:- meta_predicate
    setup_call_cleanup(0, 0, 0), setup_call_catcher_cleanup(0, 0, ?, 0), call_cleanup(0, 0),
    call_cleanup(0, ?, 0), catch_with_backtrace(0, ?, 0), apply(:, +),
    call_with_inference_limit(0, +, -).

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
