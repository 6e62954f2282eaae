% Random numbers, choices and orders. set_random(seed(N)) makes them repeatable.

:- module(random, [
    random/1, random_between/3, random/3, getrand/1, setrand/1, maybe/0, maybe/1, maybe/2,
    random_perm2/4, random_member/2, random_select/3, random_subseq/3, randseq/3, randset/3,
    random_permutation/2, random_numlist/4
]).

%! random(-Float): Float is a random number between 0.0 and 1.0.
random(Float) :-
    Float is random_float.

%! random_between(+Low, +High, -N): N is a random integer from Low to High; fails if High is below Low.
random_between(Low, High, N) :-
    (   integer(Low), integer(High)
    ->  High >= Low,
        N is Low + random(High - Low + 1)
    ;   must_be(integer, Low),
        must_be(integer, High)
    ).

%! random(+Low, +High, -N): N is random, at least Low and below High; an integer if both bounds are.
random(Low, High, N) :-
    (   integer(Low), integer(High)
    ->  N is Low + random(High - Low)
    ;   must_be(number, Low),
        must_be(number, High),
        N is Low + (High - Low) * random_float
    ).

%! getrand(-State): State is the state of the random generator.
getrand(State) :-
    random_property(state(State)).

%! setrand(+State): Puts the random generator back in a state that getrand/1 gave.
setrand(State) :-
    set_random(state(State)).

%! maybe: Succeeds half of the time.
maybe :-
    random(2) =:= 0.

%! maybe(+Probability): Succeeds with this probability.
maybe(Probability) :-
    must_be(between(0.0, 1.0), Probability),
    random_float < Probability.

%! maybe(+K, +N): Succeeds K times out of N.
maybe(K, N) :-
    must_be(integer, K),
    must_be(integer, N),
    (   K >= 0, K =< N
    ->  random(N) < K
    ;   domain_error(not_less_than_zero, N-K)
    ).

%! random_perm2(?A, ?B, ?X, ?Y): X and Y are A and B in a random order.
random_perm2(A, B, X, Y) :-
    (   maybe
    ->  X = A, Y = B
    ;   X = B, Y = A
    ).

%! random_member(-Element, +List): Element is a random element of List.
random_member(Element, List) :-
    proper_length_of(List, Length),
    Length > 0,
    Index is random(Length),
    '$nth'(Index, List, Element).

% proper_length_of(+List, -Length): raises an error unless List is a proper list.
proper_length_of(List, Length) :-
    '$skip_list'(Length, List, Tail),
    (   Tail == []
    ->  true
    ;   must_be(list, List)
    ).

%! random_select(?Element, ?List, ?Rest): Removes a random Element from List, or puts it at a random place in Rest.
random_select(Element, List, Rest) :-
    (   is_list(List)
    ->  length(List, Places)
    ;   proper_length_of(Rest, Length),
        Places is Length + 1
    ),
    Places > 0,
    Index is random(Places),
    nth0(Index, List, Element, Rest).

%! random_subseq(?List, ?Subsequence, ?Rest): Deals List at random into two lists, or merges the two at random.
random_subseq(List, Subsequence, Rest) :-
    (   is_list(List)
    ->  deal(List, Subsequence, Rest)
    ;   proper_length_of(Subsequence, Taken),
        proper_length_of(Rest, Left),
        interleave(Subsequence, Taken, Rest, Left, List)
    ).

% deal(+List, -Taken, -Left): each element goes either way with equal chance.
deal([], [], []).
deal([Element|List], Taken, Left) :-
    (   maybe
    ->  Taken = [Element|MoreTaken],
        deal(List, MoreTaken, Left)
    ;   Left = [Element|MoreLeft],
        deal(List, Taken, MoreLeft)
    ).

% interleave(+Xs, +XCount, +Ys, +YCount, -List): every merge is equally likely.
interleave([], _, Ys, _, Ys).
interleave([X|Xs], XCount, Ys, YCount, List) :-
    (   random(XCount + YCount) < XCount
    ->  List = [X|More],
        Fewer is XCount - 1,
        interleave(Xs, Fewer, Ys, YCount, More)
    ;   Ys = [Y|MoreYs],
        List = [Y|More],
        Fewer is YCount - 1,
        interleave([X|Xs], XCount, MoreYs, Fewer, More)
    ).

%! randset(+K, +N, -Set): Set is an ordered list of K different random integers from 1 to N.
randset(K, N, Set) :-
    must_be(nonneg, K),
    must_be(integer, N),
    K =< N,
    (   2 * K > N
    ->  numlist(1, N, All),
        '$shuffle'(All, Shuffled),
        length(Chosen, K),
        append(Chosen, _, Shuffled),
        sort(Chosen, Set)
    ;   fill_set([], K, N, Set)
    ).

% fill_set(+Set0, +K, +N, -Set): draws as many as are missing until there are K. Most draws are new.
fill_set(Set0, K, N, Set) :-
    length(Set0, Size),
    (   Size =:= K
    ->  Set = Set0
    ;   Missing is K - Size,
        findall(X, ( between(1, Missing, _), X is 1 + random(N) ), Drawn, Set0),
        sort(Drawn, Set1),
        fill_set(Set1, K, N, Set)
    ).

%! randseq(+K, +N, -List): List holds K different random integers from 1 to N, in a random order.
randseq(K, N, List) :-
    randset(K, N, Set),
    '$shuffle'(Set, List).

%! random_permutation(?List, ?Permutation): The two lists have the same elements, one in a random order.
random_permutation(List, Permutation) :-
    (   \+ is_list(List), is_list(Permutation)
    ->  '$shuffle'(Permutation, List)
    ;   '$shuffle'(List, Permutation)
    ).

%! random_numlist(+Probability, +Low, +High, -List): List holds each integer from Low to High with this probability.
random_numlist(Probability, Low, High, List) :-
    must_be(between(0.0, 1.0), Probability),
    findall(N, ( between(Low, High, N), random_float < Probability ), List).
