% Domains as values, a part of library(clpfd).
%
% A set is `empty`, from_to(Low, High), or split(Hole, Lower, Higher). A bound is inf, sup or n(Integer).
%
% Loads only on use_module.

:- module(clpfd_fdset, [
    (in_set)/2, fd_set/2, is_fdset/1, empty_fdset/1, empty_interval/2, fdset_parts/4, fdset_interval/3,
    fdset_singleton/2, fdset_min/2, fdset_max/2, fdset_size/2, fdset_member/2,
    list_to_fdset/2, fdset_to_list/2, range_to_fdset/2, fdset_to_range/2,
    fdset_add_element/3, fdset_del_element/3, fdset_union/2, fdset_union/3, fdset_intersection/3,
    fdset_subtract/3, fdset_complement/2, fdset_eq/2, fdset_subset/2, fdset_disjoint/2, fdset_intersect/2
]).

:- use_module(library(clpfd)).

%! in_set(?X, +Set): X is a member of Set.
X in_set Set :- '$fd_require'(X in_set Set).

%! fd_set(?X, -Set): Set is the domain of X.
fd_set(X, Set) :-
    fd_dom(X, Range),
    phrase(range_intervals(Range), Intervals),
    joined(Intervals, Set).

% range_intervals(+Range)//: the intervals of what fd_dom/2 gives.
range_intervals(Lower \/ Higher) --> !, range_intervals(Lower), range_intervals(Higher).
range_intervals(Min..Max) --> !, { fdset_interval(Interval, Min, Max) }, [Interval].
range_intervals(Value) --> [from_to(n(Value), n(Value))].

% intervals(+Set)//: its intervals in ascending order.
intervals(Set) --> { var(Set), instantiation_error(Set) }.
intervals(empty) --> [].
intervals(from_to(Low, High)) --> [from_to(Low, High)].
intervals(split(_, Lower, Higher)) --> intervals(Lower), intervals(Higher).

% joined(+Intervals, -Set): the balanced tree of ascending intervals.
joined([], empty) :- !.
joined([Interval], Set) :- !, Set = Interval.
joined(Intervals, split(Hole, Lower, Higher)) :-
    length(Intervals, Count),
    Half is Count // 2,
    length(Front, Half),
    append(Front, Back, Intervals),
    last(Front, from_to(_, n(Max))),
    Hole is Max + 1,
    joined(Front, Lower),
    joined(Back, Higher).

% bound(?Bound, ?Value): a bound of a set, and the same as in/2 takes it.
bound(Bound, Value) :-
    (   ( Bound == inf ; Bound == sup ; Value == inf ; Value == sup )
    ->  Bound = Value
    ;   Bound = n(Value),
        must_be(integer, Value)
    ).

% values_of(?X, +Goal, -Set): the values that the constraints of Goal leave to X.
values_of(X, Goal, Set) :-
    (   findall(Found, ( Goal, fd_set(X, Found) ), [Values])
    ->  Set = Values
    ;   Set = empty
    ).

%! is_fdset(@Term): Term is a set of integers, as fd_set/2 gives it.
is_fdset(Term) :-
    ground(Term),
    phrase(intervals(Term), Intervals),
    catch(values_of(X, X in_set Term, Set), error(domain_error(_, _), _), fail),
    phrase(intervals(Set), Intervals).

%! empty_fdset(?Set): Set has no members.
empty_fdset(empty).

%! empty_interval(+Min, +Max): No integer lies in Min..Max.
empty_interval(Min, Max) :-
    (   ( Min == sup ; Max == inf )
    ->  true
    ;   \+ _ in Min..Max
    ).

%! fdset_interval(?Set, ?Min, ?Max): Set is Min..Max, and is not empty.
fdset_interval(from_to(Low, High), Min, Max) :-
    bound(Low, Min),
    bound(High, Max),
    \+ empty_interval(Min, Max).

%! fdset_singleton(?Set, ?Value): Value is the only member of Set.
fdset_singleton(Set, Value) :- fdset_interval(Set, Value, Value).

%! fdset_parts(?Set, ?Min, ?Max, ?Rest): Min..Max is the lowest interval of Set, and Rest holds the others.
fdset_parts(Set, Min, Max, Rest) :-
    (   var(Set)
    ->  fdset_interval(Lowest, Min, Max),
        fdset_union(Lowest, Rest, Set),
        phrase(intervals(Rest), Others),
        phrase(intervals(Set), [Lowest|Others])
    ;   phrase(intervals(Set), [Lowest|Others]),
        fdset_interval(Lowest, Min, Max),
        joined(Others, Rest)
    ).

%! fdset_min(+Set, -Min): Min is the least member of Set, or inf.
fdset_min(Set, Min) :-
    phrase(intervals(Set), [Lowest|_]),
    fdset_interval(Lowest, Min, _).

%! fdset_max(+Set, -Max): Max is the greatest member of Set, or sup.
fdset_max(Set, Max) :-
    phrase(intervals(Set), Intervals),
    last(Intervals, Highest),
    fdset_interval(Highest, _, Max).

%! fdset_size(+Set, -Size): Size is the number of members of Set, or sup.
fdset_size(Set, Size) :-
    (   findall(Found, ( X in_set Set, fd_size(X, Found) ), [Count])
    ->  Size = Count
    ;   Size = 0
    ).

%! fdset_member(?Value, +Set): Value is a member of Set; those of a finite set come in ascending order.
fdset_member(Value, Set) :-
    (   var(Value)
    ->  fdset_to_list(Set, Values),
        member(Value, Values)
    ;   integer(Value),
        Value in_set Set
    ).

%! list_to_fdset(+Values, -Set): Set holds the integers of the list.
list_to_fdset(Values, Set) :-
    must_be(list(integer), Values),
    maplist(fdset_singleton, Sets, Values),
    fdset_union(Sets, Set).

%! fdset_to_list(+Set, -Values): Values are the members of the finite Set, in ascending order.
fdset_to_list(Set, Values) :-
    phrase(intervals(Set), Intervals),
    maplist(interval_values, Intervals, Runs),
    append(Runs, Values).

% interval_values(+Interval, -Values): the members of a finite interval.
interval_values(from_to(n(Min), n(Max)), Values) :- numlist(Min, Max, Values).

%! range_to_fdset(+Domain, -Set): Set holds the integers of Domain, which is written as for in/2.
range_to_fdset(Domain, Set) :- values_of(X, X in Domain, Set).

%! fdset_to_range(+Set, -Domain): Domain is Set, written as for in/2.
fdset_to_range(Set, Domain) :-
    (   findall(Found, ( X in_set Set, ( integer(X) -> Found = X ; fd_dom(X, Found) ) ), [Range])
    ->  Domain = Range
    ;   Domain = 1..0
    ).

%! fdset_add_element(+Set, +Value, -Larger): Larger is Set with Value.
fdset_add_element(Set, Value, Larger) :-
    fdset_singleton(Single, Value),
    fdset_union(Set, Single, Larger).

%! fdset_del_element(+Set, +Value, -Smaller): Smaller is Set without Value.
fdset_del_element(Set, Value, Smaller) :-
    fdset_singleton(Single, Value),
    fdset_subtract(Set, Single, Smaller).

%! fdset_union(+Sets, -Union): Union holds the members of each of Sets.
fdset_union(Sets, Union) :-
    must_be(list, Sets),
    foldl(widened, Sets, 1..0, Domain),
    range_to_fdset(Domain, Union).

% widened(+Set, +Domain, -Wider): a domain that also has the members of Set.
widened(Set, Domain, Domain \/ Range) :- fdset_to_range(Set, Range).

%! fdset_union(+Set, +Other, -Union): Union holds the members of either set.
fdset_union(Set, Other, Union) :- fdset_union([Set, Other], Union).

%! fdset_intersection(+Set, +Other, -Common): Common holds the members of both sets.
fdset_intersection(Set, Other, Common) :- values_of(X, ( X in_set Set, X in_set Other ), Common).

%! fdset_subtract(+Set, +Other, -Rest): Rest holds the members of Set that are not in Other.
fdset_subtract(Set, Other, Rest) :- values_of(X, ( X in_set Set, #\ X in_set Other ), Rest).

%! fdset_complement(+Set, -Others): Others holds the integers that are not in Set.
fdset_complement(Set, Others) :- values_of(X, #\ X in_set Set, Others).

%! fdset_eq(+Set, +Other): The sets have the same members.
fdset_eq(Set, Other) :-
    phrase(intervals(Set), Intervals),
    phrase(intervals(Other), Intervals).

%! fdset_subset(+Set, +Other): Each member of Set is in Other.
fdset_subset(Set, Other) :- fdset_subtract(Set, Other, empty).

%! fdset_disjoint(+Set, +Other): The sets have no member in common.
fdset_disjoint(Set, Other) :- fdset_intersection(Set, Other, empty).

%! fdset_intersect(+Set, +Other): The sets have a member in common.
fdset_intersect(Set, Other) :- \+ fdset_disjoint(Set, Other).
