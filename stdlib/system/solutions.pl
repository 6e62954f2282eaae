% Collecting the answers of a goal.

:- module(solutions, [bagof/3, setof/3, (^)/2, findnsols/4, findnsols/5]).

:- meta_predicate
    bagof(?, ^, -), setof(?, ^, -), ^(?, 0), findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?).

%! bagof(?Template, :Goal, -Bag): Bag has Template for each answer, for each binding of the other variables; fails if none.
bagof(Template, Goal, Bag) :-
    check_result(Bag),
    '$free_variables'(Template, Goal, Plain, Witness),
    (   Witness == v
    ->  findall(Template, Plain, Found),
        Found \== [],
        Bag = Found
    ;   findall(Witness-Template, Plain, Pairs),
        '$group_solutions'(Pairs, [First|Groups]),
        group(Groups, First, Witness-Bag)
    ).

group(_, Group, Group).
group([Next|Groups], _, Group) :- group(Groups, Next, Group).

% Outside ISO mode, a result that does not even start as a list only fails to unify, as in SWI-Prolog.
check_result(List) :-
    (   nonvar(List), ( List = [_|_] -> true ; current_prolog_flag(iso, true) )
    ->  must_be(list_or_partial_list, List)
    ;   true
    ).

%! setof(?Template, :Goal, -Set): As bagof/3, but Set is sorted and has no duplicates.
setof(Template, Goal, Set) :-
    check_result(Set),
    bagof(Template, Goal, Bag),
    sort(Bag, Sorted),
    Set = Sorted.

%! ^(?Vars, :Goal): Calls Goal; as the goal of bagof/3 or setof/3, it says that Vars are not free.
_^Goal :- call(Goal).

%! findnsols(+N, ?Template, :Goal, -List): As findall/3 for the first N answers; backtracking gives the next N.
findnsols(N, Template, Goal, List) :- findnsols(N, Template, Goal, List, []).

%! findnsols(+N, ?Template, :Goal, -List, ?Tail): As findnsols/4, where List ends in Tail.
findnsols(N, Template, Goal, List, Tail) :-
    ( nonvar(N), N = count(_) -> Size = N ; Size = count(N) ),
    chunk_size(Size, Limit),
    (   Limit == 0
    ->  Items = []
    ;   copy_term(Template-Goal, Item-Copy),
        next_chunk(Size, Item, Copy, Items)
    ),
    append(Items, Tail, List).

% chunk_size(+Size, -Limit): read for every answer, since the caller may change it with nb_setarg/3.
chunk_size(count(Limit), Limit) :-
    must_be(integer, Limit),
    ( Limit < 0 -> domain_error(not_less_than_zero, Limit) ; true ).

% A chunk(Count, Slots) holds the answers since the last chunk, and survives backtracking.
next_chunk(Size, Item, Goal, Items) :-
    Chunk = chunk(0, slots(empty)),
    (   call_cleanup(Goal, Finished = true),
        add_to_chunk(Chunk, Item, Count),
        ( Finished == true -> ! ; chunk_size(Size, Limit), Count >= Limit )
    ;   true
    ),
    Chunk = chunk(Filled, Slots),
    findall(Answer, ( between(1, Filled, Index), arg(Index, Slots, Answer) ), Items),
    nb_setarg(1, Chunk, 0).

add_to_chunk(Chunk, Item, Count) :-
    '$count'(Chunk, Count),
    arg(2, Chunk, Old),
    ( arg(Count, Old, _) -> true ; doubled(Old, New), nb_setarg(2, Chunk, New) ),
    arg(2, Chunk, Slots),
    nb_setarg(Count, Slots, Item).

doubled(Old, New) :-
    Old =.. [slots|Items],
    findall(empty, member(_, Items), Spare),
    append(Items, Spare, All),
    New =.. [slots|All].
