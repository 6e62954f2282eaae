% Constraints that are stated through others, a part of library(clpfd).
%
% Loads only on use_module.

:- module(clpfd_derived, [automaton/3, automaton/8, chain/2, zcompare/3, transpose/2]).

:- use_module(library(clpfd)).

%! chain(+Xs, +Comparison): Each of Xs compares with the next by Comparison, which is #=, #<, #>, #=< or #>=.
chain(Xs, Comparison) :-
    must_be(list, Xs),
    maplist(must_be_integral, Xs),
    must_be(ground, Comparison),
    (   memberchk(Comparison, [#=, #<, #>, #=<, #>=])
    ->  true
    ;   domain_error(chain_relation, Comparison)
    ),
    (   Xs = [First|Later]
    ->  foldl(link(Comparison), Later, First, _)
    ;   true
    ).

% link(+Comparison, ?X, ?Previous, -X): one step of a chain.
link(Comparison, X, Previous, X) :- '$fd_compare'(Comparison, Previous, X).

% must_be_integral(@X): raises an error unless X is an integer or may become one.
must_be_integral(X) :-
    (   var(X)
    ->  true
    ;   must_be(integer, X)
    ).

%! zcompare(?Order, ?X, ?Y): As compare/3 for integers that need not be known yet.
zcompare(Order, X, Y) :-
    (   integer(X),
        integer(Y)
    ->  compare(Found, X, Y),
        Order = Found
    ;   nonvar(Order)
    ->  ordered(Order, X, Y)
    ;   '$fd_order'(Order, X, Y),
        freeze(Order, ordered(Order, X, Y))
    ).

% ordered(+Order, ?X, ?Y): X and Y are in that order.
ordered(<, X, Y) :- X #< Y.
ordered(=, X, Y) :- X #= Y.
ordered(>, X, Y) :- X #> Y.

%! transpose(+Rows, ?Columns): Columns are the columns of Rows, which are lists of one length.
transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|Others]
    ->  maplist(same_length(First), Others),
        foldl(take_column, First, Columns, Rows, _)
    ;   Columns = []
    ).

% take_column(?Cell, -Column, +Rows, -Rests): Column holds the first cell of each row.
take_column(_, Column, Rows, Rests) :- maplist(take_cell, Rows, Column, Rests).

% take_cell(+Row, -Cell, -Rest): the first cell of a row, and the others.
take_cell([Cell|Rest], Cell, Rest).

%! automaton(+Xs, +Nodes, +Arcs): Xs leads from a source(Node) to a sink(Node) of Nodes, along each arc(From, X, To).
automaton(Xs, Nodes, Arcs) :- automaton(Xs, _, Xs, Nodes, Arcs, [], [], _).

%! automaton(?Items, ?Template, +Xs, +Nodes, +Arcs, +Counters, +Initials, ?Finals): As automaton/3; an arc(From, X, To, Expressions) updates Counters, with Template as the current item.
automaton(Items, Template, Xs, Nodes, Arcs, Counters, Initials, Finals) :-
    maplist(must_be(list), [Xs, Nodes, Arcs, Counters, Initials]),
    (   var(Items)
    ->  Items = Xs
    ;   must_be(list, Items)
    ),
    maplist(arc_parts(Counters), Arcs, Moves, Updates),
    node_numbers(Nodes, Moves, Numbers),
    marked(source, Nodes, Numbers, Start),
    marked(sink, Nodes, Numbers, End),
    foldl(table_row(Numbers), Moves, Table, 1, _),
    foldl(step, Xs, Steps, Start, End),
    tuples_in(Steps, Table),
    transpose(Updates, ByCounter),
    foldl(count(Template-Counters-ByCounter), Items, Steps, Initials, Finals).

% arc_parts(+Counters, +Arc, -Move, -Expressions): an arc with no expressions keeps the counters.
arc_parts(Counters, arc(From, X, To), move(From, X, To), Counters).
arc_parts(_, arc(From, X, To, Expressions), move(From, X, To), Expressions).

% node_numbers(+Nodes, +Moves, -Numbers): an assoc with an integer for each node.
node_numbers(Nodes, Moves, Numbers) :-
    findall(Node, node(Nodes, Moves, Node), Found),
    sort(Found, Distinct),
    findall(Node-Number, nth0(Number, Distinct, Node), Pairs),
    list_to_assoc(Pairs, Numbers).

% node(+Nodes, +Moves, -Node): each node that is mentioned.
node(Nodes, _, Node) :- member(Mark, Nodes), ( Mark = source(Node) ; Mark = sink(Node) ).
node(_, Moves, Node) :- member(move(From, _, To), Moves), ( Node = From ; Node = To ).

% marked(+Role, +Nodes, +Numbers, -State): State is the number of some source, or of some sink.
marked(Role, Nodes, Numbers, State) :-
    Mark =.. [Role, Node],
    findall(Number, ( member(Mark, Nodes), get_assoc(Node, Numbers, Number) ), [First|Others]),
    foldl(either, Others, First, Domain),
    State in Domain.

% either(+Value, +Domain, -Wider): a domain with one more value.
either(Value, Domain, Domain \/ Value).

% table_row(+Numbers, +Move, -Row, +Arc, -NextArc): a move as integers, with the place of its arc.
table_row(Numbers, move(From, X, To), [Before, X, After, Arc], Arc, NextArc) :-
    get_assoc(From, Numbers, Before),
    get_assoc(To, Numbers, After),
    NextArc is Arc + 1.

% step(?X, -Row, ?Before, -After): the row of the table that reads X.
step(X, [Before, X, After, _], Before, After).

% count(+Rules, ?Item, +Step, +Before, -After): the counters after the arc that Step takes.
count(Rules, Item, [_, _, _, Arc], Before, After) :-
    copy_term_nat(Rules, Item-Before-ByCounter),
    maplist(updated(Arc), ByCounter, After).

% updated(?Arc, +Expressions, -Value): the value of the expression in the place Arc.
updated(Arc, Expressions, Value) :-
    maplist(#=, Values, Expressions),
    element(Arc, Values, Value).
