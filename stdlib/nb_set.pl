% Sets whose additions survive backtracking. Terms that are variants of each other count as one.
%
% A set is nb_set(Buckets, Size): a hash table that grows when it has more elements than buckets.

:- module(nb_set, [
    empty_nb_set/1, add_nb_set/2, add_nb_set/3, gen_nb_set/2, size_nb_set/2, nb_set_to_list/2
]).

%! empty_nb_set(?Set): Set has no elements.
empty_nb_set(Set) :-
    (   var(Set)
    ->  duplicate_term(nb_set(buckets([], [], [], [], [], [], [], []), 0), Set)
    ;   size_nb_set(Set, 0)
    ).

%! add_nb_set(+Term, +Set): Adds a copy of Term to Set.
add_nb_set(Term, Set) :- add_nb_set(Term, Set, _).

%! add_nb_set(+Term, +Set, ?New): As add_nb_set/2; New is `true` if Set lacked Term, else `false`.
add_nb_set(Term, Set, New) :- '$add_variant'(Term, Set, New).

elements(nb_set(Buckets, _), Terms) :-
    Buckets =.. [_|Chains],
    append(Chains, Terms).

%! gen_nb_set(+Set, ?Term): Gives each element of Set, in the standard order of terms.
gen_nb_set(Set, Term) :-
    nb_set_to_list(Set, Terms),
    member(Term, Terms).

%! size_nb_set(+Set, -Size): Set has Size elements.
size_nb_set(nb_set(_, Size), Size).

%! nb_set_to_list(+Set, -List): List has the elements of Set, in the standard order of terms.
nb_set_to_list(Set, List) :-
    elements(Set, Terms),
    sort(Terms, List).
