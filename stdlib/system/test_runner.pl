% Running unit tests.
%
% A case is case(Unit, Name, Place, Options, Module:Goal). Its verdict is `passed`, `choice_point`,
% `skipped`, blocked(Why), fixme(Why, Verdict), wrong(Why, Expected, Actual), or the same with an exception:
% threw(Why, Expected, Actual, Ball).

:- module(test_runner, ['$run_tests'/3]).

% '$run_tests'(+Unit, +Defaults, +Cases): Unit is a case too, so that its setup can be reported on.
'$run_tests'(Unit, Defaults, Cases) :-
    Unit = case(_, _, _, Options, _),
    append(Options, Defaults, Inherited),
    prepared(Unit, Cases, forall(member(Case, Cases), run_case(Case, Inherited))).

run_case(Case, Inherited) :-
    Case = case(Unit, Name, Place, Options, Module:Goal),
    (   memberchk(forall(Generator), Options), \+ memberchk(blocked(_), Options)
    ->  term_variables(Generator, Vars),
        step(Case, "the generator", findall(Vars, Module:Generator, Bindings), Found),
        forall(( Found == true, member(Vars, Bindings), instance_name(Name, Vars, Instance) ),
               run_instance(case(Unit, Instance, Place, Options, Module:Goal), Inherited))
    ;   run_instance(Case, Inherited)
    ).

instance_name(Name, Vars, Instance) :-
    shown(Vars, Text),
    format(atom(Instance), "~w ~w", [Name, Text]).

run_instance(Case, Inherited) :- prepared(Case, [Case], judge(Case, Inherited)).

% prepared(+Case, +Affected, +Work): runs Work between the setup and the cleanup, or says why not.
prepared(Case, Affected, Work) :-
    Case = case(_, _, _, Options, Module:_),
    (   memberchk(blocked(Why), Options)
    ->  report_all(Affected, blocked(Why))
    ;   option(condition(Condition), Options, true),
        step(Case, "the condition", Module:Condition, Holds),
        (   Holds == true -> with_fixture(Case, Work)
        ;   Holds == false -> report_all(Affected, skipped)
        ;   true
        )
    ).

with_fixture(Case, Work) :-
    Case = case(_, _, _, Options, Module:_),
    option(setup(Setup), Options, true),
    option(cleanup(Cleanup), Options, true),
    (   required_step(Case, "the setup", Module:Setup)
    ->  call_cleanup(Work, ignore(required_step(Case, "the cleanup", Module:Cleanup)))
    ;   true
    ).

required_step(Case, Step, Goal) :-
    step(Case, Step, Goal, Result),
    (   Result == false
    ->  string_concat(Step, " failed", Why),
        report(Case, 0, wrong(Why, "success", "failure")),
        fail
    ;   Result == true
    ).

% step(+Case, +Step, +Goal, -Result): Result is `true`, `false`, or `reported` for an exception.
step(Case, Step, Goal, Result) :-
    apart(Case, catch(( call(Goal) -> Result = true ; Result = false ), Ball, true)),
    (   var(Result)
    ->  Result = reported,
        string_concat(Step, " raised an exception", Why),
        exception_text(Ball, Actual),
        report(Case, 0, threw(Why, "success", Actual, Ball))
    ;   true
    ).

apart(case(_, _, place(Id, _, _, _), _, _), Goal) :- '$test_apart'(Id, Goal).

report_all(Cases, Verdict) :- forall(member(Case, Cases), report(Case, 0, Verdict)).

report(case(Unit, Name, place(Id, _, _, _), _, _), Seconds, Verdict) :-
    '$test_result'(Id, Unit, Name, Seconds, Verdict).

% The verdict is reported before the cleanup, while the backtrace is still that of the test's exception.
judge(Case, Inherited) :-
    Case = case(_, _, _, Options, Goal),
    append(Options, Inherited, Limits),
    get_time(Start),
    apart(Case, catch(limited(Limits, verdict(Options, Goal, Found)), Ball, caught(Options, Ball, Found))),
    get_time(End),
    Seconds is End - Start,
    % The program may have caught the exception of the timeout.
    (   atom(Found), memberchk(timeout(Most), Limits), Most > 0, Seconds > Most, \+ memberchk(throws(_), Options)
    ->  expected(Options, Expected),
        Plain = wrong("it ran out of time", Expected, "a late result")
    ;   Plain = Found
    ),
    ( memberchk(fixme(Why), Options) -> Verdict = fixme(Why, Plain) ; Verdict = Plain ),
    report(Case, Seconds, Verdict).

limited(Options, Goal) :-
    (   memberchk(timeout(Seconds), Options), Seconds > 0
    ->  Timed = call_with_time_limit(Seconds, Goal)
    ;   Timed = Goal
    ),
    (   memberchk(occurs_check(Mode), Options)
    ->  current_prolog_flag(occurs_check, Before),
        setup_call_cleanup(set_prolog_flag(occurs_check, Mode), Timed, set_prolog_flag(occurs_check, Before))
    ;   call(Timed)
    ).

verdict(Options, Goal, Verdict) :-
    (   memberchk(all(Test), Options)
    ->  answers_verdict(Test, =, Goal, Verdict)
    ;   memberchk(set(Test), Options)
    ->  answers_verdict(Test, sort, Goal, Verdict)
    ;   expected(Options, Expected),
        (   call_cleanup(Goal, Finished = true),
            ( Finished == true -> Choices = none ; Choices = left )
        ->  success_verdict(Expected, Options, Goal, Choices, Verdict)
        ;   Expected == "failure"
        ->  Verdict = passed
        ;   Verdict = wrong("its goal failed", Expected, "failure")
        )
    ).

expected(Options, Expected) :-
    (   memberchk(fail, Options) -> Expected = "failure"
    ;   memberchk(throws(Ball), Options) -> exception_text(Ball, Expected)
    ;   Expected = "success"
    ).

success_verdict(Expected, Options, Module:_, Choices, Verdict) :-
    (   Expected \== "success"
    ->  Verdict = wrong("its goal succeeded", Expected, "success")
    ;   member(true(Test), Options), \+ Module:Test
    ->  mismatch("wrong answer", Test, Verdict)
    ;   Choices == left, \+ memberchk(nondet, Options)
    ->  Verdict = choice_point
    ;   Verdict = passed
    ).

answers_verdict(Test, Normalise, Goal, Verdict) :-
    Test =.. [Operator, Template, Wanted],
    findall(Template, Goal, Found),
    call(Normalise, Found, Actual),
    call(Normalise, Wanted, Expected),
    (   maplist(Operator, Actual, Expected)
    ->  Verdict = passed
    ;   Failed =.. [Operator, Actual, Expected],
        mismatch("wrong answers", Failed, Verdict)
    ).

mismatch(Problem, Test, wrong(Why, Expected, Actual)) :-
    copy_term_nat(Test, Copy),
    numbervars(Copy, 0, _),
    (   Copy =.. [Operator, Found, Wanted], memberchk(Operator, [=, ==, =:=, =@=])
    ->  format(string(Why), "~w, compared with ~w", [Problem, Operator]),
        shown(Wanted, Expected),
        shown(Found, Actual)
    ;   Why = Problem,
        shown(Copy, Goal),
        string_concat("success of ", Goal, Expected),
        Actual = "failure"
    ).

caught(Options, Ball, Verdict) :-
    (   memberchk(throws(Wanted), Options), subsumes_term(Wanted, Ball)
    ->  Verdict = passed
    ;   subsumes_term(error(assertion_error(fail, _), _), Ball)
    ->  Ball = error(assertion_error(_, Asserted), _),
        strip_module(Asserted, _, Test),
        mismatch("an assertion failed", Test, Verdict)
    ;   expected(Options, Expected),
        (   Ball == time_limit_exceeded
        ->  Verdict = wrong("it ran out of time", Expected, "no result")
        ;   exception_text(Ball, Actual),
            Verdict = threw("it raised an exception", Expected, Actual, Ball)
        )
    ).

% The context of an error is left out, since the explanation that goes with it says more.
exception_text(Ball, Text) :-
    ( subsumes_term(error(_, _), Ball) -> Ball = error(Formal, _), Brief = error(Formal, _) ; Brief = Ball ),
    shown(Brief, Shown),
    string_concat("exception ", Shown, Text).

shown(Term, Text) :-
    copy_term_nat(Term, Copy),
    numbervars(Copy, 0, _, [singletons(true)]),
    format(string(Text), "~q", [Copy]).
