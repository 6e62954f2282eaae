% Checking types and raising the standard errors.
%
% A program adds a type with a clause for the multifile error:has_type/2.

:- module(error, [
    must_be/2, is_of_type/2, current_type/3, type_error/2, domain_error/2, existence_error/2,
    existence_error/3, permission_error/3, instantiation_error/1, uninstantiation_error/1,
    resource_error/1, representation_error/1, syntax_error/1
]).

:- multifile has_type/2.

%! type_error(+Type, +Culprit): Raises the error that Culprit is not of this type.
type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).

%! domain_error(+Domain, +Culprit): Raises the error that Culprit has the right type but a wrong value.
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).

%! existence_error(+Kind, +Culprit): Raises the error that no such thing exists.
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).

%! existence_error(+Kind, +Culprit, +Set): Raises the error that no such thing exists in Set.
existence_error(Kind, Culprit, Set) :- throw(error(existence_error(Kind, Culprit, Set), _)).

%! permission_error(+Action, +Kind, +Culprit): Raises the error that Action is not allowed on Culprit.
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).

%! instantiation_error(+Culprit): Raises the error that a term is not bound enough.
instantiation_error(_) :- throw(error(instantiation_error, _)).

%! uninstantiation_error(+Culprit): Raises the error that Culprit should be unbound.
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).

%! resource_error(+Resource): Raises the error that Resource has run out.
resource_error(Resource) :- throw(error(resource_error(Resource), _)).

%! representation_error(+Limit): Raises the error that a value passes a limit of the system.
representation_error(Limit) :- throw(error(representation_error(Limit), _)).

%! syntax_error(+Cause): Raises a syntax error.
syntax_error(Cause) :- throw(error(syntax_error(Cause), _)).

%! must_be(+Type, @Term): Raises an error unless Term has Type, such as `integer`, `nonneg` or `list(atom)`.
must_be(Type, Term) :-
    ( is_of_type(Type, Term) -> true ; reject(Type, Term) ).

%! is_of_type(+Type, @Term): Term has Type, one of the types of must_be/2.
is_of_type(Type, Term) :-
    ( var(Type) -> instantiation_error(Type) ; has_type(Type, Term) ).

%! current_type(?Type, ?Term, -Test): Test is the goal that checks whether Term has Type.
current_type(Type, Term, error:Test) :- clause(has_type(Type, Term), Test).

% reject(+Type, @Term): raises the error that says best why Term does not have Type.
reject(Type, _) :- \+ current_type(Type, _, _), existence_error(type, Type).
reject(var, Term) :- uninstantiation_error(Term).
reject(_, Term) :- var(Term), instantiation_error(Term).
reject(ground, Term) :- instantiation_error(Term).
reject(oneof(_), Term) :- \+ ground(Term), instantiation_error(Term).
reject(cyclic, Term) :- domain_error(cyclic_term, Term).
reject(acyclic, Term) :- domain_error(acyclic_term, Term).
reject(list_or_partial_list, Term) :- type_error(list, Term).
reject(Type, Term) :-
    element_type(Type, Each),
    has_type(list_or_partial_list, Term),
    ( is_list(Term) -> member(Elem, Term), must_be(Each, Elem), fail ; instantiation_error(Term) ).
reject(Type, Term) :- type_error(Type, Term).

element_type(list, any).
element_type(proper_list, any).
element_type(list(Type), Type).
element_type(chars, char).
element_type(codes, code).

has_type(any, _).
has_type(var, X) :- var(X).
has_type(nonvar, X) :- nonvar(X).
has_type(ground, X) :- ground(X).
has_type(atom, X) :- atom(X).
has_type(symbol, X) :- atom(X).
has_type(atomic, X) :- atomic(X).
has_type(constant, X) :- atomic(X).
has_type(compound, X) :- compound(X).
has_type(callable, X) :- callable(X).
has_type(cyclic, X) :- cyclic_term(X).
has_type(acyclic, X) :- acyclic_term(X).
has_type(number, X) :- number(X).
has_type(float, X) :- float(X).
has_type(rational, X) :- rational(X).
has_type(integer, X) :- integer(X).
has_type(nonneg, X) :- integer(X), X >= 0.
has_type(positive_integer, X) :- integer(X), X > 0.
has_type(negative_integer, X) :- integer(X), X < 0.
has_type(between(Low, High), X) :- in_range(Low, High, X).
has_type(boolean, X) :- ( X == true -> true ; X == false ).
has_type(bool, X) :- has_type(boolean, X).
has_type(oneof(List), X) :- ground(X), \+ \+ memberchk(X, List).
has_type(pair, X) :- nonvar(X), X = _-_.
has_type(string, X) :- string(X).
has_type(char, X) :- atom(X), atom_length(X, 1).
has_type(code, X) :- integer(X), X >= 0, X =< 0x10ffff.
has_type(chars, X) :- has_type(list(char), X).
has_type(codes, X) :- has_type(list(code), X).
has_type(text, X) :- once(( atom(X) ; string(X) ; has_type(chars, X) ; has_type(codes, X) )).
has_type(list, X) :- is_list(X).
has_type(proper_list, X) :- is_list(X).
has_type(list(Type), X) :- is_list(X), all_of_type(X, Type).
has_type(list_or_partial_list, X) :- '$skip_list'(_, X, Tail), ( var(Tail) -> true ; Tail == [] ).
has_type(stream, X) :- is_stream(X).
has_type(encoding, X) :-
    has_type(oneof([utf8, ascii, iso_latin_1, octet, text, utf16be, utf16le, unicode_be, unicode_le]), X).
has_type(type, X) :- ground(X), \+ \+ current_type(X, _, _).

in_range(Low, High, X) :-
    (   integer(Low), ( integer(High) ; High == inf ; High == infinite )
    ->  integer(X),
        between(Low, High, X)
    ;   number(X),
        X >= Low,
        X =< High
    ).

all_of_type([], _).
all_of_type([X|List], Type) :-
    is_of_type(Type, X),
    !,
    all_of_type(List, Type).
