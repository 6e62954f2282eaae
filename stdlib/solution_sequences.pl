% Limiting, ordering and grouping the answers of a goal.

:- module(solution_sequences, [
    limit/2, offset/2, call_nth/2, distinct/1, distinct/2, reduced/1, reduced/3, order_by/2, group_by/4
]).

:- meta_predicate
    limit(+, 0), offset(+, 0), call_nth(0, ?), distinct(0), distinct(?, 0), reduced(0), reduced(?, 0, +),
    order_by(+, 0), group_by(?, ?, 0, -).

%! limit(+Count, :Goal): Gives the first Count answers of Goal; Count may be `infinite`.
limit(Count, Goal) :-
    (   Count == infinite
    ->  call(Goal)
    ;   Count > 0,
        numbered(Goal, Nth),
        ( Nth >= Count -> ! ; true )
    ).

%! offset(+Count, :Goal): Gives the answers of Goal after the first Count.
offset(Count, Goal) :-
    ( Count < 0 -> domain_error(not_less_than_zero, Count) ; true ),
    numbered(Goal, Nth),
    Nth > Count.

%! call_nth(:Goal, ?Nth): This is answer number Nth of Goal, counting from 1.
call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  numbered(Goal, Nth)
    ;   must_be(integer, Nth),
        ( Nth < 1 -> domain_error(not_less_than_one, Nth) ; true ),
        numbered(Goal, Nth),
        !
    ).

numbered(Goal, Nth) :-
    Counter = counter(0),
    call(Goal),
    '$count'(Counter, Nth).

%! distinct(:Goal): Gives the answers of Goal that are not variants of an earlier one.
distinct(Goal) :-
    term_variables(Goal, Vars),
    distinct(Vars, Goal).

%! distinct(?Witness, :Goal): Gives the answers of Goal in which Witness is not a variant of an earlier one.
distinct(Witness, Goal) :-
    empty_nb_set(Seen),
    call(Goal),
    add_nb_set(Witness, Seen, true).

%! reduced(:Goal): As distinct/1, but in bounded memory, so a duplicate may get through.
reduced(Goal) :-
    term_variables(Goal, Vars),
    reduced(Vars, Goal, []).

%! reduced(?Witness, :Goal, +Options): As distinct/2, but forgets all after size_limit(N) answers, by default 10000.
reduced(Witness, Goal, Options) :-
    option(size_limit(Limit), Options, 10000),
    empty_nb_set(Empty),
    State = seen(Empty),
    call(Goal),
    arg(1, State, Seen),
    add_nb_set(Witness, Seen, true),
    size_nb_set(Seen, Size),
    ( Size > Limit -> empty_nb_set(Fresh), nb_setarg(1, State, Fresh) ; true ).

%! order_by(+Keys, :Goal): Gives the answers of Goal sorted by Keys, a list of asc(Term) and desc(Term).
order_by(Keys, Goal) :-
    must_be(list, Keys),
    ( Keys == [] -> domain_error(non_empty_list, Keys) ; true ),
    maplist(sort_key, Keys, Orders, Terms),
    term_variables(Goal, Vars),
    Row =.. [row, Vars|Terms],
    findall(Row, Goal, Rows),
    sort_columns(Orders, 2, Rows, Sorted),
    member(Row, Sorted).

sort_key(Key, Order, Term) :-
    (   var(Key) -> instantiation_error(Key)
    ;   Key = asc(Term) -> Order = (@=<)
    ;   Key = desc(Term) -> Order = (@>=)
    ;   domain_error(order_specifier, Key)
    ).

% The sort is stable, so the least significant column goes first.
sort_columns([], _, Rows, Rows).
sort_columns([Order|Orders], Column, Rows, Sorted) :-
    Next is Column + 1,
    sort_columns(Orders, Next, Rows, Partly),
    sort(Column, Order, Partly, Sorted).

%! group_by(?Key, ?Template, :Goal, -Bag): As bagof/3, where only the variables of Key are free.
group_by(Key, Template, Goal, Bag) :-
    term_variables(Key, Free),
    term_variables(Free-Goal, All),
    append(Free, Local, All),
    bagof(Template, Local^Goal, Bag).
