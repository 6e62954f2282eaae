% Propositional and first-order logic: formulas, normal forms, proofs, models and substitutions.
%
% A formula is a term, or a string in the notation of .kb files. A knowledge base is a list of
% formulas, one formula, or a string with a sentence on each line.
%
% Loads only on use_module, since it has operators and short names.

:- module(logic, [
    formula_parse/2, formula_text/2, formula_text/3, print_formula/1, read_kb/2,
    cnf/2, cnf/3, clause_kind/2, horn_implication/2,
    entails/2, entails/3, valid/1, equivalent/2, prove/3, prove/4,
    satisfiable/1, satisfiable/2, sat/3, truth_table/1, truth_table/3,
    universal_instance/3, existential_instance/3, herbrand_universe/3, ground_instances/3,
    kb_new/1, kb_tell/2, kb_ask/2, kb_free/1,
    subst_apply/3, subst_compose/3, mgu/3, more_general/2,
    op(300, fy, ~), op(450, xfy, &), op(750, xfy, ==>), op(760, xfy, <=>)
]).

% Formulas and their text

%! formula_parse(+Text, -Formula): Formula is the term for Text, a sentence in the notation of .kb files.
formula_parse(Text, Formula) :-
    text_to_string(Text, String),
    '$logic_formula'(String, Formula).

%! formula_text(+Formula, -String): String is Formula in the notation of .kb files.
formula_text(Formula, String) :- formula_text(Formula, String, []).

%! formula_text(+Formula, -String, +Options): As formula_text/2; the option ascii(true) avoids other symbols.
formula_text(Formula, String, Options) :-
    known_options(Options, [ascii], formula_text_option),
    option(ascii(Ascii), Options, false),
    '$logic_text'(Formula, Ascii, String).

%! print_formula(+Formula): Writes Formula on a line, in the notation of .kb files.
print_formula(Formula) :-
    formula_text(Formula, String),
    writeln(String).

%! read_kb(+File, -Formulas): Formulas are the sentences of a .kb file.
read_kb(File, Formulas) :-
    read_file_to_string(File, Text, []),
    format(string(Name), "~w", [File]),
    '$logic_sentences'(Name, Text, Formulas).

% Normal forms

%! cnf(+Formula, -Clauses): Clauses is the conjunctive normal form of Formula, each clause a list of literals.
cnf(Formula, Clauses) :- cnf(Formula, Clauses, []).

%! cnf(+Formula, -Clauses, +Options): As cnf/2, with the options trace(true) and steps(-NameFormulaPairs).
cnf(Formula, Clauses, Options) :-
    known_options(Options, [trace, steps], cnf_option),
    option(trace(Trace), Options, false),
    '$logic_cnf'(Formula, Trace, Steps, Found),
    report([steps(Steps)], Options),
    Clauses = Found.

%! clause_kind(+Clause, -Kind): The list of literals Clause is a fact, definite, a goal or non_horn.
clause_kind(Clause, Kind) :- '$logic_clause_kind'(Clause, Kind).

%! horn_implication(+Clause, -Implication): Clause is a Horn clause, and says the same as Implication.
horn_implication(Clause, Implication) :- '$logic_implication'(Clause, Implication).

% Entailment

%! entails(+KB, +Query): KB entails Query. It is an error if the method gives up.
entails(KB, Query) :- entails(KB, Query, []).

%! entails(+KB, +Query, +Options): As entails/2, with the options of prove/4.
entails(KB, Query, Options) :-
    attempt_proof(KB, Query, Options, Result, Findings),
    decided(Result, Findings),
    Result == entailed,
    report(Findings, Options).

%! valid(+Formula): Formula is true in every model.
valid(Formula) :- entails([], Formula).

%! equivalent(+Formula1, +Formula2): The two are true in the same models, whatever their free variables stand for.
equivalent(Formula1, Formula2) :-
    term_variables(Formula1-Formula2, Variables),
    valid(forall(Variables, Formula1 <=> Formula2)).

%! prove(+KB, +Query, -Result): Result is entailed, not_entailed or unknown.
prove(KB, Query, Result) :- prove(KB, Query, Result, []).

%! prove(+KB, +Query, -Result, +Options): As prove/3. Options are method(+M), depth(+N), limit(+N) and trace(true), and for what was found method_used(-M), reason(-String), model(-Pairs), proof(-Steps), witnesses(-Substitutions) and depth_reached(-N).
prove(KB, Query, Result, Options) :-
    attempt_proof(KB, Query, Options, Found, Findings),
    report(Findings, Options),
    Result = Found.

attempt_proof(KB, Query, Options, Result, Findings) :-
    known_options(Options, [method, depth, limit, trace, method_used, reason, model, proof, witnesses,
                            depth_reached], prove_option),
    '$logic_prove'(KB, Query, Options, Result, Findings).

% decided(+Result, +Findings): to fail when the method gave up would be to claim too much.
decided(unknown, Findings) :-
    !,
    memberchk(reason(Reason), Findings),
    throw(error(resource_error(proof_search), context(_, Reason))).
decided(_, _).

% Models

%! satisfiable(+KB): The propositional KB has a model.
satisfiable(KB) :- satisfiable(KB, _).

%! satisfiable(+KB, -Model): Model is one model of the propositional KB, as a list of Symbol = Boolean.
satisfiable(KB, Model) :-
    '$logic_sat'(KB, [], Result, Findings),
    decided(Result, Findings),
    Result == satisfiable,
    memberchk(model(Model), Findings).

%! sat(+KB, -Result, +Options): Result is satisfiable, unsatisfiable or unknown. Options are method(+M), seed(+N), noise(+P), flips(+N), trace(true), model(-Pairs) and reason(-String).
sat(KB, Result, Options) :-
    known_options(Options, [method, seed, noise, flips, trace, model, reason], sat_option),
    '$logic_sat'(KB, Options, Found, Findings),
    report(Findings, Options),
    Result = Found.

%! truth_table(+Formula): Writes the truth table of a propositional formula.
truth_table(Formula) :- '$logic_print_truth_table'(Formula).

%! truth_table(+Formula, -Symbols, -Rows): Rows has a pair Values-Value for each way to give Values to Symbols.
truth_table(Formula, Symbols, Rows) :- '$logic_truth_table'(Formula, Symbols, Rows).

% Instantiation

%! universal_instance(+Formula, +Term, -Instance): Instance is the body of the universal Formula, with the ground Term for its variable.
universal_instance(Formula, Term, Instance) :-
    must_be(ground, Term),
    (   '$logic_formula'(Formula, forall(Variable, Body))
    ->  Variable = Term,
        Instance = Body
    ;   domain_error(universal_formula, Formula)
    ).

%! existential_instance(+Formula, +KB, -Instance): Instance is the body of the existential Formula, with a Skolem term that is new to both for its variable.
existential_instance(Formula, KB, Instance) :-
    (   '$logic_formula'(Formula, exists(Variable, Body))
    ->  '$logic_sentences'(kb, KB, Sentences),
        new_symbol([Body|Sentences], Name),
        % The bound variables of Body are new, so those that it shares with Formula are free.
        term_variables(Formula, Variables),
        include(occurs_in(Body), Variables, Free),
        Variable =.. [Name|Free],
        Instance = Body
    ;   domain_error(existential_formula, Formula)
    ).

% new_symbol(+Formulas, -Name): Name is the first of sk1, sk2 and so on that Formulas do not use.
new_symbol(Formulas, Name) :-
    between(1, inf, Number),
    atom_concat(sk, Number, Name),
    \+ ( sub_term(Part, Formulas), callable(Part), functor(Part, Name, _) ),
    !.

occurs_in(Term, Variable) :- contains_var(Variable, Term).

%! herbrand_universe(+KB, +Depth, -Terms): Terms are the ground terms of the clauses of KB, up to Depth.
herbrand_universe(KB, Depth, Terms) :- '$logic_universe'(KB, Depth, Terms).

%! ground_instances(+KB, +Depth, -Clauses): Clauses are the instances of the clauses of KB by the ground terms up to Depth.
ground_instances(KB, Depth, Clauses) :- '$logic_instances'(KB, Depth, Clauses).

% Knowledge bases that grow

%! kb_new(-KB): KB is a new and empty propositional knowledge base.
kb_new(KB) :- '$kb_new'(KB).

%! kb_tell(+KB, +Formula): Adds the ground Formula to KB. Backtracking does not undo this.
kb_tell(KB, Formula) :- '$kb_tell'(KB, Formula).

%! kb_ask(+KB, +Formula): What KB has been told entails the ground Formula.
kb_ask(KB, Formula) :- '$kb_ask'(KB, Formula).

%! kb_free(+KB): Gives back the memory of KB, which cannot be used again.
kb_free(KB) :- '$kb_free'(KB).

% Substitutions

%! subst_apply(+Substitution, +Term, -Instance): Instance is Term with each Variable = Value of Substitution put in, all at once.
subst_apply(Substitution, Term, Instance) :-
    bindings(Substitution, Variables, Values),
    replace(Variables, Values, Term, Instance).

%! subst_compose(+First, +Second, -Composed): To apply Composed is to apply First and then Second.
subst_compose(First, Second, Composed) :-
    bindings(First, Variables1, Values1),
    bindings(Second, Variables2, Values2),
    term_variables(Variables1-Variables2, Variables),
    replace(Variables1, Values1, Variables, Halfway),
    replace(Variables2, Values2, Halfway, Values),
    substitution(Variables, Values, Composed).

%! mgu(@Term1, @Term2, -Unifier): Unifier is a most general unifier of the terms, which are left as they are.
mgu(Term1, Term2, Unifier) :-
    term_variables(Term1-Term2, Variables),
    copy_term(Variables-Term1-Term2, Values-Copy1-Copy2),
    unify_with_occurs_check(Copy1, Copy2),
    copy_term(Values, Marks),
    restore(Variables, Values, Marks),
    substitution(Variables, Values, Unifier).

% restore(+Variables, ?Values, ?Marks): each unbound value becomes the last variable that has it.
restore([], [], []).
restore([Variable|Variables], [Value|Values], [Mark|Marks]) :-
    restore(Variables, Values, Marks),
    (   var(Mark)
    ->  Mark = restored,
        Value = Variable
    ;   true
    ).

%! more_general(+General, +Specific): The substitution Specific is General composed with some other.
more_general(General, Specific) :-
    term_variables(General-Specific, Variables),
    subst_apply(General, Variables, Wide),
    subst_apply(Specific, Variables, Narrow),
    copy_term(Wide, Pattern),
    subsumes_term(Pattern, Narrow).

% bindings(+Substitution, -Variables, -Values): checks a substitution, and takes it apart.
bindings(Substitution, Variables, Values) :-
    must_be(list, Substitution),
    maplist(binding, Substitution, Variables, Values),
    (   term_variables(Variables, Distinct),
        Distinct == Variables
    ->  true
    ;   domain_error(substitution, Substitution)
    ).

binding(Binding, Variable, Value) :-
    must_be(nonvar, Binding),
    (   ( Binding = (Variable = Value) ; Binding = Variable/Value ),
        var(Variable)
    ->  true
    ;   type_error(binding, Binding)
    ).

% replace(+Variables, +Values, +Term, -Instance): the other variables of Term stay themselves.
replace(Variables, Values, Term, Instance) :-
    term_variables(Variables-Term, All),
    append(Variables, Others, All),
    append(Values, Others, Images),
    copy_term(All-Term, Copies-Copy),
    Copies = Images,
    Instance = Copy.

% substitution(+Variables, +Values, -Substitution): without the bindings that change nothing.
substitution([], [], []).
substitution([Variable|Variables], [Value|Values], Substitution) :-
    (   Variable == Value
    ->  Substitution = Rest
    ;   Substitution = [Variable = Value|Rest]
    ),
    substitution(Variables, Values, Rest).

% Options

% known_options(+Options, +Names, +Domain): each option is Name(Value), with one of Names.
known_options(Options, Names, Domain) :-
    must_be(list(nonvar), Options),
    (   member(Option, Options),
        \+ ( functor(Option, Name, 1), memberchk(Name, Names) )
    ->  domain_error(Domain, Option)
    ;   true
    ).

% report(+Findings, ?Options): each option that asks for a finding gets it.
report([], _).
report([Finding|Findings], Options) :-
    functor(Finding, Name, 1),
    functor(Option, Name, 1),
    (   memberchk(Option, Options)
    ->  Option = Finding
    ;   true
    ),
    report(Findings, Options).
