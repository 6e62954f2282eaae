% Sets as sorted lists without duplicates.

:- module(ordsets, [
    is_ordset/1, list_to_ord_set/2, ord_empty/1, ord_seteq/2, ord_memberchk/2, ord_add_element/3,
    ord_insert/3, ord_del_element/3, ord_selectchk/3, ord_subset/2, ord_disjoint/2, ord_intersect/2,
    ord_intersect/3, ord_intersection/2, ord_intersection/3, ord_intersection/4, ord_subtract/3,
    ord_union/2, ord_union/3, ord_union/4, ord_symdiff/3
]).

%! is_ordset(@Term): Term is a list in strictly ascending standard order.
is_ordset(Term) :-
    is_list(Term),
    ( Term = [First|Rest] -> ascending(Rest, First) ; true ).

ascending([], _).
ascending([X|Rest], Previous) :-
    Previous @< X,
    ascending(Rest, X).

%! list_to_ord_set(+List, -Set): Set has the elements of List.
list_to_ord_set(List, Set) :- sort(List, Set).

%! ord_empty(?Set): Set has no elements.
ord_empty([]).

%! ord_seteq(+Set1, +Set2): The two sets have the same elements.
ord_seteq(Set1, Set2) :- Set1 == Set2.

%! ord_memberchk(+Elem, +Set): An element of Set is identical to Elem.
ord_memberchk(Elem, Set) :-
    ( var(Set) -> instantiation_error(Set) ; Set = [X|Rest] ),
    ( X @< Elem -> ord_memberchk(Elem, Rest) ; X == Elem ).

%! ord_add_element(+Set0, +Elem, -Set): Set is Set0 with Elem.
ord_add_element(Set0, Elem, Set) :- union_onto(Set0, Elem, [], Set).

%! ord_insert(+Set0, +Elem, -Set): The same as ord_add_element/3.
ord_insert(Set0, Elem, Set) :- ord_add_element(Set0, Elem, Set).

%! ord_del_element(+Set0, +Elem, -Set): Set is Set0 without Elem.
ord_del_element(Set0, Elem, Set) :- subtract_from(Set0, Elem, [], Set).

%! ord_selectchk(?Elem, ?Set, ?Rest): Set has Elem, and Rest has its other elements.
ord_selectchk(Elem, Set, Rest) :-
    (   var(Set)
    ->  \+ ord_memberchk(Elem, Rest),
        ord_add_element(Rest, Elem, Set)
    ;   selectchk(Elem, Set, Rest)
    ).

%! ord_subset(+Subset, +Set): Every element of Subset is in Set.
ord_subset([], _).
ord_subset([X|Xs], [Y|Ys]) :- subset_at(X, Xs, Y, Ys).

subset_at(X, Xs, Y, Ys) :-
    ( X @> Y -> Ys = [Next|Rest], subset_at(X, Xs, Next, Rest) ; X == Y, ord_subset(Xs, Ys) ).

%! ord_disjoint(+Set1, +Set2): The two sets have no element in common.
ord_disjoint(Set1, Set2) :- \+ ord_intersect(Set1, Set2).

%! ord_intersect(+Set1, +Set2): The two sets have an element in common.
ord_intersect([X|Xs], Ys) :- meets(Ys, X, Xs).

% Here and below, a set that is known to have a first element comes as that element and the rest. The two
% sets change places where the operation is symmetric.
meets([Y|Ys], X, Xs) :-
    (   Y @< X -> meets(Ys, X, Xs)
    ;   Y @> X -> meets(Xs, Y, Ys)
    ;   true
    ).

%! ord_intersect(+Set1, +Set2, -Common): The same as ord_intersection/3.
ord_intersect(Set1, Set2, Common) :- ord_intersection(Set1, Set2, Common).

%! ord_intersection(+Sets, -Common): Common has the elements that are in all of Sets, of which there is at least one.
ord_intersection([First|Sets], Common) :- foldl(ord_intersection, Sets, First, Common).

%! ord_intersection(+Set1, +Set2, -Common): Common has the elements that are in both sets.
ord_intersection([], _, []).
ord_intersection([X|Xs], Ys, Common) :- common(Ys, X, Xs, Common).

common([], _, _, []).
common([Y|Ys], X, Xs, Common) :-
    (   Y @< X -> common(Ys, X, Xs, Common)
    ;   Y @> X -> common(Xs, Y, Ys, Common)
    ;   Common = [X|Rest], ord_intersection(Xs, Ys, Rest)
    ).

%! ord_intersection(+Set1, +Set2, -Common, -Others): As ord_intersection/3, and Others has the rest of Set2.
ord_intersection(Set1, Set2, Common, Others) :-
    ord_intersection(Set1, Set2, Common),
    ord_subtract(Set2, Set1, Others).

%! ord_subtract(+Set, +Unwanted, -Rest): Rest has the elements of Set that are not in Unwanted.
ord_subtract([], _, []).
ord_subtract([X|Xs], Ys, Rest) :- subtract_these(Ys, X, Xs, Rest).

subtract_these([], X, Xs, [X|Xs]).
subtract_these([Y|Ys], X, Xs, Rest) :- subtract_at(X, Xs, Y, Ys, Rest).

subtract_from([], _, _, []).
subtract_from([X|Xs], Y, Ys, Rest) :- subtract_at(X, Xs, Y, Ys, Rest).

subtract_at(X, Xs, Y, Ys, Rest) :-
    (   X @< Y -> Rest = [X|More], subtract_from(Xs, Y, Ys, More)
    ;   X @> Y -> subtract_these(Ys, X, Xs, Rest)
    ;   ord_subtract(Xs, Ys, Rest)
    ).

%! ord_union(+Sets, -Union): Union has the elements that are in any of Sets.
ord_union(Sets, Union) :-
    append(Sets, All),
    sort(All, Union).

%! ord_union(+Set1, +Set2, -Union): Union has the elements that are in either set.
ord_union([], Union, Union).
ord_union([X|Xs], Ys, Union) :- union_onto(Ys, X, Xs, Union).

union_onto([], X, Xs, [X|Xs]).
union_onto([Y|Ys], X, Xs, Union) :-
    (   Y @< X -> Union = [Y|Rest], union_onto(Ys, X, Xs, Rest)
    ;   Y @> X -> Union = [X|Rest], union_onto(Xs, Y, Ys, Rest)
    ;   Union = [X|Rest], ord_union(Xs, Ys, Rest)
    ).

%! ord_union(+Set1, +Set2, -Union, -New): As ord_union/3, and New has the elements that only Set2 has.
ord_union(Set1, Set2, Union, New) :-
    ord_union(Set1, Set2, Union),
    ord_subtract(Set2, Set1, New).

%! ord_symdiff(+Set1, +Set2, -Difference): Difference has the elements that are in just one of the sets.
ord_symdiff(Set1, Set2, Difference) :-
    ord_subtract(Set1, Set2, Only1),
    ord_subtract(Set2, Set1, Only2),
    ord_union(Only1, Only2, Difference).
