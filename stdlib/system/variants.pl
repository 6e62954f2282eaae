% Copies of terms, and tests that ignore the names of variables.

:- module(system_variants, [copy_term/4, copy_term_nat/4, variant_sha1/2, is_most_general_term/1]).

%! copy_term(+Vars, +Term, -NewVars, -Copy): Copy is Term with fresh variables for those in Vars only; NewVars is the copy of Vars.
copy_term(Vars, Term, NewVars, Copy) :-
    other_variables(Vars, Term, Kept),
    copy_term(Vars, Fresh),
    copy_term_nat(Kept-Vars-Term, Kept-Fresh-Copy),
    NewVars = Fresh.

%! copy_term_nat(+Vars, +Term, -NewVars, -Copy): As copy_term/4, without the attributes of variables.
copy_term_nat(Vars, Term, NewVars, Copy) :-
    other_variables(Vars, Term, Kept),
    copy_term_nat(Kept-Vars-Term, Kept-NewVars-Copy).

% other_variables(+Vars, +Term, -Others): the variables of Term that are not in Vars.
other_variables(Vars, Term, Others) :-
    term_variables(Vars, Own),
    term_variables(Own-Term, All),
    append(Own, Others, All).

%! variant_sha1(@Term, -Hash): Hash is an atom of 40 hexadecimal digits that is the same for all variants of Term.
variant_sha1(Term, Hash) :-
    must_be(acyclic, Term),
    copy_term_nat(Term, Copy),
    format(string(Text), '~k', [Copy]),
    '$sha1'(Text, Hash).

%! is_most_general_term(@Term): Term is an atom, or a compound term or list whose arguments are distinct variables.
is_most_general_term(Term) :-
    callable(Term),
    ( is_list(Term) -> Args = Term ; atom(Term) -> Args = [] ; compound_name_arguments(Term, _, Args) ),
    term_variables(Args, Vars),
    Vars == Args.
