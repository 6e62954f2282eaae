% The inverse of numbervars/3.

:- module(varnumbers, [varnumbers/2, varnumbers/3, max_var_number/3, varnumbers_names/3]).

%! varnumbers(+Term, -Copy): Copy is Term with a fresh variable for each '$VAR'(N).
varnumbers(Term, Copy) :-
    varnumbers(Term, 0, Copy).

%! varnumbers(+Term, +Start, -Copy): As varnumbers/2, for the numbers from Start on.
varnumbers(Term, Start, Copy) :-
    must_be(acyclic, Term),
    must_be(integer, Start),
    empty_assoc(Empty),
    foldsubterms(numbered_variable(Start), Term, Copy, Empty, _).

% numbered_variable(+Start, +Term, -Var, +Known0, -Known): Term is '$VAR'(N), with N from Start on.
numbered_variable(Start, '$VAR'(N), Var, Known0, Known) :-
    integer(N),
    N >= Start,
    named_variable('$VAR'(N), Var, Known0, Known).

% named_variable(+Term, -Var, +Known0, -Known): Term is '$VAR'(Name), and Known maps Name to Var.
named_variable('$VAR'(Name), Var, Known0, Known) :-
    (   get_assoc(Name, Known0, Var)
    ->  Known = Known0
    ;   put_assoc(Name, Known0, Var, Known)
    ).

%! max_var_number(+Term, +Start, -Max): Max is the highest of Start and each N of a '$VAR'(N) in Term.
max_var_number(Term, Start, Max) :-
    must_be(acyclic, Term),
    foldsubterms(higher_number, Term, Start, Max).

% higher_number(+Term, +Max0, -Max): Term is '$VAR'(N).
higher_number('$VAR'(N), Max0, Max) :-
    integer(N),
    Max is max(Max0, N).

%! varnumbers_names(+Term, -Copy, -Names): Copy has a variable for each '$VAR'(Name); Names lists Name = Var.
varnumbers_names(Term, Copy, Names) :-
    must_be(acyclic, Term),
    empty_assoc(Empty),
    foldsubterms(named_variable, Term, Copy, Empty, Known),
    assoc_to_list(Known, Pairs),
    maplist(pair_binding, Pairs, Names).

% pair_binding(?Pair, ?Binding): two ways to write a name with its variable.
pair_binding(Name-Var, Name = Var).
