% Unit tests.
%
% A unit is a module of its own that sees the enclosing one. Each of its test/1,2 clauses becomes a clause
% of '$test'/2 there, and a test_case/5 here. Running a test gives a verdict, which is reported in Rust.

:- module(plunit, [
    begin_tests/1, begin_tests/2, end_tests/1, run_tests/0, run_tests/1, load_test_files/1,
    set_test_options/1, current_test_unit/2, current_test/5
]).

% unit(?Unit, ?Module, ?Place, ?Options)
% test_case(?Unit, ?Name, ?Place, ?Options, ?Goal)
% open_unit(?Unit, ?Enclosing): the units whose end_tests/1 is still to come, innermost first.
:- dynamic unit/4, test_case/5, open_unit/2, has_hook/1, default_option/1.

%! begin_tests(+Unit): Starts a unit of test/1,2 clauses, which end_tests/1 ends.
begin_tests(Unit) :- begin_tests(Unit, []).

%! begin_tests(+Unit, +Options): As begin_tests/1, with setup(Goal), cleanup(Goal), condition(Goal) or blocked(Why).
begin_tests(Unit, Options) :-
    must_be(atom, Unit),
    must_be(list, Options),
    maplist(check_unit_option, Options),
    (   '$test_place'(Place)
    ->  true
    ;   throw(error(permission_error(begin, unit_test, Unit), context(_, 'it is a directive of a file')))
    ),
    atom_concat(plunit_, Unit, Module),
    register_unit(Unit, Module, Place, Options),
    prolog_load_context(module, Enclosing),
    asserta(open_unit(Unit, Enclosing)),
    set_module(Module:base(Enclosing)),
    inherit_operators(Enclosing, Module),
    discontiguous(Module:'$test'/2),
    '$set_source_module'(_, Module).

inherit_operators(Enclosing, Module) :-
    forall(( current_op(Priority, Type, Enclosing:Name), \+ current_op(Priority, Type, Module:Name) ),
           op(Priority, Type, Module:Name)).

check_unit_option(Option) :-
    must_be(nonvar, Option),
    ( common_option(Option) -> true ; domain_error(test_unit_option, Option) ).

common_option(setup(_)).
common_option(cleanup(_)).
common_option(condition(_)).
common_option(blocked(_)).
common_option(timeout(_)).
common_option(occurs_check(_)).
common_option(sto(_)).

% A unit that comes again in the same reading of a file goes on; after a reload it starts afresh.
register_unit(Unit, Module, Place, Options) :-
    Place = place(_, Source, File, _),
    (   unit(Unit, _, place(_, Source, _, _), _)
    ->  true
    ;   unit(Unit, _, place(_, _, Other, _), _), Other \== File
    ->  format(atom(Cause), "~w has a unit of this name", [Other]),
        throw(error(permission_error(create, unit_test, Unit), context(_, Cause)))
    ;   forall(( unit(Old, _, place(_, Earlier, File, _), _), Earlier \== Source ), forget_unit(Old)),
        assertz(unit(Unit, Module, Place, Options)),
        add_hook(Module)
    ).

add_hook(Module) :-
    (   has_hook(Module)
    ->  true
    ;   assertz(has_hook(Module)),
        assertz((Module:term_expansion(Term, Expanded) :- expand(Term, Module, Expanded)))
    ).

forget_unit(Unit) :-
    retractall(unit(Unit, _, _, _)),
    retractall(test_case(Unit, _, _, _, _)).

%! end_tests(+Unit): Ends the unit that begin_tests/1 started.
end_tests(Unit) :-
    (   retract(open_unit(Open, Enclosing))
    ->  '$set_source_module'(_, Enclosing),
        (   Open = Unit
        ->  true
        ;   format(atom(Cause), "the unit that is open is ~q", [Open]),
            throw(error(permission_error(end, unit_test, Unit), context(_, Cause)))
        )
    ;   throw(error(permission_error(end, unit_test, Unit), context(_, 'no unit is open')))
    ).

expand(end_of_file, Module, _) :-
    unit(Unit, Module, _, _),
    retract(open_unit(Unit, _)),
    print_message(warning, format("the file ends before `:- end_tests(~q).`", [Unit])),
    fail.
expand(Clause, Module, ('$test'(Id, Vars) :- Body)) :-
    ( Clause = (Head :- Body) -> nonvar(Head) ; Head = Clause, Body = true ),
    ( Head = test(Name) -> Given = [] ; Head = test(Name, Given) ),
    unit(Unit, Module, _, _),
    !,
    must_be(ground, Name),
    ( is_list(Given) -> Listed = Given ; Listed = [Given] ),
    maplist(test_option, Listed, Options),
    check_expectations(Options),
    term_variables(Options, Vars),
    '$test_place'(Place),
    arg(1, Place, Id),
    assertz(test_case(Unit, Name, Place, Options, Module:'$test'(Id, Vars))).

% test_option(+Given, -Option): the one spelling that the runner knows.
test_option(Given, Option) :-
    must_be(nonvar, Given),
    (   synonym(Given, Option) -> true
    ;   ( expectation(Given) ; common_option(Given) ; own_option(Given) ) -> Option = Given
    ;   comparison(Given, _, _, _) -> Option = true(Given)
    ;   domain_error(test_option, Given)
    ).

synonym(true, true(true)).
synonym(false, fail).
synonym(exception(Ball), throws(Ball)).
synonym(error(Formal), throws(error(Formal, _))).
synonym(error(Formal, Context), throws(error(Formal, Context))).

own_option(nondet).
own_option(fixme(_)).
own_option(forall(_)).

expectation(true(_)).
expectation(fail).
expectation(throws(_)).
expectation(all(_)).
expectation(set(_)).

comparison(Test, Operator, Actual, Expected) :-
    compound(Test),
    Test =.. [Operator, Actual, Expected],
    memberchk(Operator, [=, ==, =:=, =@=]).

check_expectations(Options) :-
    include(expectation, Options, Expectations),
    (   Expectations = [_, _|_], \+ maplist(subsumes_term(true(_)), Expectations)
    ->  domain_error(compatible_test_options, Expectations)
    ;   ( Expectations = [all(Test)] ; Expectations = [set(Test)] ), \+ comparison(Test, _, _, _)
    ->  domain_error(comparison, Test)
    ;   true
    ).

%! current_test_unit(?Unit, ?Options): Unit is a loaded unit, with these options.
current_test_unit(Unit, Options) :- unit(Unit, _, _, Options).

%! current_test(?Unit, ?Name, ?Line, ?Goal, ?Options): A loaded test, with the line it starts on and the goal that runs it.
current_test(Unit, Name, Line, Goal, Options) :- test_case(Unit, Name, place(_, _, _, Line), Options, Goal).

%! set_test_options(+Options): Gives timeout(Seconds) or occurs_check(Mode) to the tests that have no such option.
set_test_options(Options) :-
    must_be(list, Options),
    reverse(Options, Reversed),
    forall(member(Option, Reversed), asserta(default_option(Option))).

%! load_test_files(+Options): Loads NAME.plt for each loaded file NAME.pl that has one beside it.
load_test_files(_) :-
    forall(( source_file(File), file_name_extension(Base, _, File), file_name_extension(Base, plt, Tests),
             '$within_reach'(Tests), exists_file(Tests) ),
           ( ( module_property(Module, file(File)) -> true ; Module = user ), ensure_loaded(Module:Tests) )).

%! run_tests: Runs every loaded test, and fails if one does.
run_tests :-
    whole_plan(Plan),
    run_plan(Plan).

%! run_tests(+Which): As run_tests/0, for a Unit, for Unit:Name or Unit:Names, or for a list of those.
run_tests(Which) :-
    ( is_list(Which) -> Parts = Which ; Parts = [Which] ),
    maplist(selection, Parts, Plan),
    run_plan(Plan).

% A plan is a list of goals '$run_tests'(Unit, Defaults, Cases), which need nothing more from the tables above.
whole_plan(Plan) :-
    findall(Unit, unit(Unit, _, _, _), Units),
    maplist(selection, Units, Plan).

run_plan(Plan) :-
    '$tests_begin',
    forall(member(Goal, Plan), Goal),
    '$tests_end'.

selection(Part, '$run_tests'(case(Unit, '(unit)', UnitPlace, UnitOptions, Module:true), Defaults, Cases)) :-
    must_be(nonvar, Part),
    ( Part = Unit:Wanted -> true ; Unit = Part ),
    must_be(atom, Unit),
    ( unit(Unit, Module, UnitPlace, UnitOptions) -> true ; existence_error(unit_test, Unit) ),
    ( is_list(Wanted) -> Names = Wanted ; Names = [Wanted] ),
    forall(( member(Name, Names), nonvar(Name), \+ test_case(Unit, Name, _, _, _) ),
           existence_error(unit_test, Unit:Name)),
    findall(case(Unit, Name, Place, Options, Goal),
            ( member(Name, Names), test_case(Unit, Name, Place, Options, Goal) ),
            Cases),
    findall(Option, default_option(Option), Defaults).
