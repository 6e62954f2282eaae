% The global constraints, a part of library(clpfd). Their propagators are built in.
%
% Loads only on use_module.

:- module(clpfd_global, [
    all_different/1, all_distinct/1, element/3, tuples_in/2, global_cardinality/2, global_cardinality/3,
    circuit/1, lex_chain/1, serialized/2, disjoint2/1, cumulative/1, cumulative/2
]).

%! all_different(+Xs): No two of Xs are equal. It acts when one of them gets a value.
all_different(Xs) :- '$fd_global'(all_different(Xs)).

%! all_distinct(+Xs): As all_different/1, but it removes every value that is in no solution.
all_distinct(Xs) :- '$fd_global'(all_distinct(Xs)).

%! element(?Index, +Xs, ?X): X is the member of Xs at Index, counted from 1.
element(Index, Xs, X) :- '$fd_global'(element(Index, Xs, X)).

%! tuples_in(+Tuples, +Rows): Each of the lists Tuples is one of Rows, which are lists of integers.
tuples_in(Tuples, Rows) :- '$fd_global'(tuples_in(Tuples, Rows)).

%! global_cardinality(+Xs, +Pairs): Each of Xs is a key of the Key-Count Pairs, and Count of them equal Key.
global_cardinality(Xs, Pairs) :- '$fd_global'(global_cardinality(Xs, Pairs)).

%! global_cardinality(+Xs, +Pairs, +Options): With consistency(value) to prune less, or cost(Cost, Matrix) to add up the entry for each of Xs and its key.
global_cardinality(Xs, Pairs, Options) :-
    must_be(list, Options),
    (   memberchk_bound(consistency(value), Options)
    ->  '$fd_global'(global_cardinality(Xs, Pairs, [consistency(value)]))
    ;   global_cardinality(Xs, Pairs)
    ),
    (   memberchk_bound(cost(Cost, Matrix), Options)
    ->  must_be(list(list(integer)), Matrix),
        pairs_keys(Pairs, Keys),
        maplist(key_cost(Keys), Xs, Matrix, Costs),
        clpfd:sum(Costs, #=, Cost)
    ;   true
    ).

% memberchk_bound(?Option, +Options): as memberchk/2, but a variable among Options is no option.
memberchk_bound(Option, Options) :-
    member(Given, Options),
    subsumes_term(Option, Given),
    !,
    Option = Given.

% key_cost(+Keys, ?X, +Row, -Cost): Cost is at the place in Row that X has in Keys.
key_cost(Keys, X, Row, Cost) :-
    element(Place, Keys, X),
    element(Place, Row, Cost).

%! circuit(+Successors): The nodes 1..N, each with its successor in the list, form a single cycle.
circuit(Successors) :- '$fd_global'(circuit(Successors)).

%! lex_chain(+Lists): Each of Lists is lexicographically at most the next.
lex_chain(Lists) :- '$fd_global'(lex_chain(Lists)).

%! serialized(+Starts, +Durations): Tasks with these starts and integer durations do not overlap.
serialized(Starts, Durations) :- '$fd_global'(serialized(Starts, Durations)).

%! disjoint2(+Rectangles): No two of Rectangles overlap. Each is a term F(X, Width, Y, Height).
disjoint2(Rectangles) :- '$fd_global'(disjoint2(Rectangles)).

%! cumulative(+Tasks): As cumulative/2 with limit(1).
cumulative(Tasks) :- cumulative(Tasks, [limit(1)]).

%! cumulative(+Tasks, +Options): At no time do the terms task(Start, Duration, End, Use, Id) together use more than the option limit(Limit), or 1.
cumulative(Tasks, Options) :-
    must_be(list, Tasks),
    must_be(list, Options),
    (   Options == []
    ->  Limit = 1
    ;   Options = [limit(Limit)]
    ->  must_be(integer, Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    maplist(timed, Tasks),
    '$fd_global'(cumulative(Tasks, [limit(Limit)])).

% timed(?Task): Task takes some time, and ends that long after its start.
timed(task(Start, Duration, End, _, _)) :-
    '$fd_in'([Start, End], '..'(inf, sup)),
    '$fd_in'([Duration], '..'(1, sup)),
    '$fd_compare'(#=, Start + Duration, End).
