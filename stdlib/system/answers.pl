% The part of showing an answer that is written in Prolog.

:- module(answers, ['$leftover_goals'/2]).

% '$leftover_goals'(+Term, -Goals): the constraints on the variables of Term, which lose their attributes.
'$leftover_goals'(Term, Goals) :-
    copy_term(Term, Copy, Qualified),
    term_attvars(Term, Variables),
    maplist(del_attrs, Variables),
    Term = Copy,
    maplist(unqualified, Qualified, Goals).

unqualified(Qualified, Goal) :- strip_module(Qualified, _, Goal).
