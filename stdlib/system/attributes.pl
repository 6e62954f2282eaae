% The constraints on attributed variables, as goals.

:- module(system_attributes, [copy_term/3, frozen/2, call_residue_vars/2, '$residual_goals'/2]).

:- meta_predicate call_residue_vars(0, -).

%! copy_term(+Term, -Copy, -Goals): Copy is Term with fresh, plain variables, and Goals would put the constraints back on them.
copy_term(Term, Copy, Goals) :-
    (   term_attvars(Term, [])
    ->  copy_term(Term, Copy),
        Goals = []
    ;   plain_copy(Term, Term, Copy, Goals)
    ).

% plain_copy(+Term, +Template, -Copy, -Goals): copies Template together with the constraints of Term.
plain_copy(Term, Template, Copy, Goals) :-
    findall(Plain, ( '$residual_goals'(Term, Found), copy_term_nat(Template-Found, Plain) ), [Copy-Goals]).

% '$residual_goals'(+Term, -Goals): the constraints that Term leads to. Solvers mark what they have shown, so
% the caller must backtrack over this.
'$residual_goals'(Term, Goals) :-
    term_attvars(Term, Vars),
    foldl(variable_goals, Vars, Goals, []).

variable_goals(Var) --> ( { get_attrs(Var, Attributes) } -> attributes_goals(Attributes, Var) ; [] ).

attributes_goals([], _) --> [].
attributes_goals(att(Module, Value, Others), Var) -->
    module_goals(Module, Value, Var),
    attributes_goals(Others, Var).

module_goals(Module, Value, Var, Goals, Tail) :-
    (   \+ get_attr(Var, Module, _)
    ->  Goals = Tail
    ;   current_predicate(Module:attribute_goals/3),
        Module:attribute_goals(Var, Goals, Tail)
    ->  true
    ;   Goals = [put_attr(Var, Module, Value)|Tail]
    ).

%! frozen(@Term, -Goal): Goal is the conjunction of the goals that wait for the variables of Term, or true.
frozen(Term, Goal) :-
    term_attvars(Term, Attributed),
    maplist(get_attrs, Attributed, Attributes),
    term_variables(Attributed-Attributes, Vars),
    plain_copy(Term, Vars, Copies, Goals),
    maplist(restore, Copies, Vars),
    conjunction(Goals, Goal).

% restore(?Copy, ?Var): a copy that is bound was one of a solver's marks.
restore(Copy, Var) :- ( var(Copy) -> Copy = Var ; true ).

conjunction([], true).
conjunction([Goal|Goals], Conjunction) :-
    ( Goals == [] -> Conjunction = Goal ; Conjunction = (Goal, Rest), conjunction(Goals, Rest) ).

%! call_residue_vars(:Goal, -Vars): Calls Goal; Vars are the variables that it has constrained and left unbound.
call_residue_vars(Goal, Vars) :-
    ( nb_current('$residue', Outer) -> true ; Outer = off ),
    b_setval('$residue', [Start]),
    call(Goal),
    b_getval('$residue', Touched),
    % Copies, as by findall/3, are not noted as touched. The standard order of variables is their age.
    term_attvars(Goal, Reached),
    include(@<(Start), Reached, Young),
    reverse(Young, NewestFirst),
    append(NewestFirst, Touched, Candidates),
    include(attvar, Candidates, Left),
    ( Outer == off -> All = off ; append(Left, Outer, All) ),
    b_setval('$residue', All),
    reverse(Left, InOrder),
    term_variables(InOrder, Vars).
