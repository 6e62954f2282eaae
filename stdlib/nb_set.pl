% Sets whose additions survive backtracking. Terms that are variants of each other count as one.
%
% A set is nb_set(Buckets, Size): a hash table that doubles when it has more elements than buckets.

:- module(nb_set, [
    empty_nb_set/1, add_nb_set/2, add_nb_set/3, gen_nb_set/2, size_nb_set/2, nb_set_to_list/2
]).

%! empty_nb_set(?Set): Set has no elements.
empty_nb_set(Set) :-
    ( var(Set) -> empty_buckets(8, Buckets), Set = nb_set(Buckets, 0) ; size_nb_set(Set, 0) ).

empty_buckets(Count, Buckets) :-
    findall([], between(1, Count, _), Chains),
    Buckets =.. [buckets|Chains].

%! add_nb_set(+Term, +Set): Adds a copy of Term to Set.
add_nb_set(Term, Set) :- add_nb_set(Term, Set, _).

%! add_nb_set(+Term, +Set, ?New): As add_nb_set/2; New is `true` if Set lacked Term, else `false`.
add_nb_set(Term, Set, New) :-
    Set = nb_set(Buckets, Size),
    bucket(Term, Buckets, Index),
    arg(Index, Buckets, Chain),
    (   member(Known, Chain), Known =@= Term
    ->  New = false
    ;   New = true,
        nb_setarg(Index, Buckets, [Term|Chain]),
        Larger is Size + 1,
        nb_setarg(2, Set, Larger),
        ( arg(Larger, Buckets, _) -> true ; grow(Set) )
    ).

bucket(Term, Buckets, Index) :-
    ( ground(Term) -> Key = Term ; copy_term_nat(Term, Key), numbervars(Key, 0, _) ),
    term_hash(Key, Hash),
    functor(Buckets, _, Count),
    Index is Hash mod Count + 1.

grow(Set) :-
    Set = nb_set(_, Size),
    Count is 2 * Size,
    empty_buckets(Count, Buckets),
    elements(Set, Terms),
    maplist(rehash(Buckets), Terms),
    nb_setarg(1, Set, Buckets).

rehash(Buckets, Term) :-
    bucket(Term, Buckets, Index),
    arg(Index, Buckets, Chain),
    setarg(Index, Buckets, [Term|Chain]).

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
