% Finding and counting subterms. The _term predicates match by unification, the _var ones by ==.

:- module(occurs, [
    sub_term/2, sub_var/2, contains_term/2, contains_var/2, free_of_term/2, free_of_var/2,
    occurrences_of_term/3, occurrences_of_var/3, sub_term_shared_variables/3
]).

%! sub_term(?Sub, +Term): Sub unifies with Term or a part of it, outermost and leftmost first.
sub_term(Term, Term).
sub_term(Sub, Term) :-
    compound(Term),
    arg(_, Term, Argument),
    sub_term(Sub, Argument).

%! sub_var(@Sub, +Term): Succeeds once for each part of Term that is identical to Sub.
sub_var(Sub, Term) :-
    (   Sub == Term
    ->  true
    ;   compound(Term),
        arg(_, Term, Argument),
        sub_var(Sub, Argument)
    ).

%! contains_term(?Sub, +Term): Unifies Sub with the first part of Term that allows it.
contains_term(Sub, Term) :-
    sub_term(Sub, Term),
    !.

%! contains_var(@Sub, +Term): Some part of Term is identical to Sub.
contains_var(Sub, Term) :-
    sub_var(Sub, Term),
    !.

%! free_of_term(@Sub, +Term): No part of Term unifies with Sub.
free_of_term(Sub, Term) :-
    \+ sub_term(Sub, Term).

%! free_of_var(@Sub, +Term): No part of Term is identical to Sub.
free_of_var(Sub, Term) :-
    \+ sub_var(Sub, Term).

%! occurrences_of_term(@Sub, +Term, -Count): Count parts of Term unify with Sub.
occurrences_of_term(Sub, Term, Count) :-
    findall(x, sub_term(Sub, Term), Found),
    length(Found, Count).

%! occurrences_of_var(@Sub, +Term, -Count): Count parts of Term are identical to Sub.
occurrences_of_var(Sub, Term, Count) :-
    findall(x, sub_var(Sub, Term), Found),
    length(Found, Count).

%! sub_term_shared_variables(+Sub, +Term, -Vars): Vars are the variables of Sub, a part of Term, that also occur outside it.
sub_term_shared_variables(Sub, Term, Vars) :-
    term_variables(Sub, Candidates),
    include(occurs_more_often(Term, Sub), Candidates, Shared),
    sort(Shared, Vars).

% occurs_more_often(+Term, +Sub, @Var): Var occurs more often in Term than in Sub.
occurs_more_often(Term, Sub, Var) :-
    occurrences_of_var(Var, Term, InTerm),
    occurrences_of_var(Var, Sub, InSub),
    InTerm > InSub.
