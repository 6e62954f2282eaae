% Directed graphs, as sorted lists of Vertex-Neighbours, where Neighbours is an ordered set.

:- module(ugraphs, [
    vertices_edges_to_ugraph/3, vertices/2, edges/2, add_vertices/3, del_vertices/3, add_edges/3,
    del_edges/3, neighbors/3, neighbours/3, transpose_ugraph/2, ugraph_union/3, complement/2, compose/3,
    transitive_closure/2, reachable/3, top_sort/2, top_sort/3, connect_ugraph/3
]).

%! vertices_edges_to_ugraph(+Vertices, +Edges, -Graph): Graph has these vertices and these From-To edges.
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    group_pairs_by_key(Sorted, Sources),
    pairs_values(Sorted, Targets),
    append(Vertices, Targets, Others),
    add_vertices(Sources, Others, Graph).

%! vertices(+Graph, -Vertices): Vertices is the ordered set of the vertices of Graph.
vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

%! edges(+Graph, -Edges): Edges is the ordered set of the From-To edges of Graph.
edges(Graph, Edges) :- foldl(edges_from, Graph, Edges, []).

edges_from(From-Neighbours, Edges, Tail) :- foldl(edge(From), Neighbours, Edges, Tail).

edge(From, To, [From-To|Tail], Tail).

%! add_vertices(+Graph0, +Vertices, -Graph): Graph is Graph0 with these vertices too.
add_vertices(Graph0, Vertices, Graph) :-
    sort(Vertices, Sorted),
    maplist(isolated, Sorted, Added),
    ugraph_union(Graph0, Added, Graph).

isolated(Vertex, Vertex-[]).

%! del_vertices(+Graph0, +Vertices, -Graph): Graph is Graph0 without these vertices and their edges.
del_vertices(Graph0, Vertices, Graph) :-
    sort(Vertices, Unwanted),
    convlist(without_vertices(Unwanted), Graph0, Graph).

without_vertices(Unwanted, Vertex-Neighbours, Vertex-Kept) :-
    \+ ord_memberchk(Vertex, Unwanted),
    ord_subtract(Neighbours, Unwanted, Kept).

%! add_edges(+Graph0, +Edges, -Graph): Graph is Graph0 with these From-To edges and their vertices.
add_edges(Graph0, Edges, Graph) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph0, Added, Graph).

%! del_edges(+Graph0, +Edges, -Graph): Graph is Graph0 without these From-To edges; no vertex goes.
del_edges(Graph0, Edges, Graph) :-
    vertices_edges_to_ugraph([], Edges, Unwanted),
    list_to_assoc(Unwanted, Index),
    maplist(without_edges(Index), Graph0, Graph).

without_edges(Index, Vertex-Neighbours, Vertex-Kept) :-
    successors(Index, Vertex, Unwanted),
    ord_subtract(Neighbours, Unwanted, Kept).

% successors(+Index, +Vertex, -Neighbours): Index is a graph as an assoc, which need not have Vertex.
successors(Index, Vertex, Neighbours) :-
    ( get_assoc(Vertex, Index, Found) -> Neighbours = Found ; Neighbours = [] ).

%! neighbours(+Vertex, +Graph, -Neighbours): Neighbours is the ordered set of the ends of the edges from Vertex.
neighbours(Vertex, [From-Found|Graph], Neighbours) :-
    ( From == Vertex -> Neighbours = Found ; neighbours(Vertex, Graph, Neighbours) ).

%! neighbors(+Vertex, +Graph, -Neighbours): The same as neighbours/3.
neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

%! transpose_ugraph(+Graph, -Transposed): Transposed has every edge of Graph turned round.
transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices),
    edges(Graph, Edges),
    transpose_pairs(Edges, Turned),
    vertices_edges_to_ugraph(Vertices, Turned, Transposed).

%! ugraph_union(+Graph1, +Graph2, -Graph): Graph has the vertices and edges of both.
ugraph_union([], Graph, Graph).
ugraph_union([Row|Rows], Graph2, Graph) :- merge_rows(Graph2, Row, Rows, Graph).

merge_rows([], Row, Rows, [Row|Rows]).
merge_rows([Y-Ys|Others], X-Xs, Rows, [Row|Graph]) :-
    (   Y @< X -> Row = Y-Ys, merge_rows(Others, X-Xs, Rows, Graph)
    ;   Y @> X -> Row = X-Xs, merge_rows(Rows, Y-Ys, Others, Graph)
    ;   Row = X-Both, ord_union(Xs, Ys, Both), ugraph_union(Rows, Others, Graph)
    ).

%! complement(+Graph, -Complement): Complement has the edges between different vertices that Graph lacks.
complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    maplist(strangers(Vertices), Graph, Complement).

strangers(Vertices, Vertex-Neighbours, Vertex-Strangers) :-
    ord_add_element(Neighbours, Vertex, Known),
    ord_subtract(Vertices, Known, Strangers).

%! compose(+First, +Second, -Graph): Graph has an edge for each edge of First followed by one of Second.
compose(First, Second, Graph) :-
    vertices(Second, Vertices),
    add_vertices(First, Vertices, Whole),
    list_to_assoc(Second, Index),
    maplist(one_step_on(Index), Whole, Graph).

one_step_on(Index, Vertex-Neighbours, Vertex-Reached) :-
    maplist(successors(Index), Neighbours, Sets),
    ord_union(Sets, Reached).

%! transitive_closure(+Graph, -Closure): Closure has an edge for each path of Graph.
transitive_closure(Graph, Closure) :-
    list_to_assoc(Graph, Index),
    maplist(closed_row(Index), Graph, Closure).

closed_row(Index, Vertex-Neighbours, Vertex-Reached) :- explore(Neighbours, Index, t, Reached).

%! reachable(+Vertex, +Graph, -Vertices): Vertices is the ordered set of Vertex and all that paths from it reach.
reachable(Vertex, Graph, Vertices) :-
    list_to_assoc(Graph, Index),
    get_assoc(Vertex, Index, _),
    explore([Vertex], Index, t, Vertices).

explore([], _, Seen, Reached) :- assoc_to_keys(Seen, Reached).
explore([Vertex|Stack], Index, Seen0, Reached) :-
    (   get_assoc(Vertex, Seen0, _)
    ->  explore(Stack, Index, Seen0, Reached)
    ;   put_assoc(Vertex, Seen0, seen, Seen),
        successors(Index, Vertex, Neighbours),
        append(Neighbours, Stack, Next),
        explore(Next, Index, Seen, Reached)
    ).

%! top_sort(+Graph, -Sorted): Sorted has the vertices so that every edge goes forward; fails on a cycle.
top_sort(Graph, Sorted) :- top_sort(Graph, [], Sorted).

%! top_sort(+Graph, ?Tail, -Sorted): As top_sort/2, where Sorted ends in Tail.
top_sort(Graph, Tail, Sorted) :-
    list_to_assoc(Graph, Index),
    pairs_values(Graph, Sets),
    append(Sets, Targets),
    msort(Targets, Ordered),
    clumped(Ordered, Degrees),
    list_to_assoc(Degrees, Waiting),
    vertices(Graph, Vertices),
    sort(Ordered, Entered),
    ord_subtract(Vertices, Entered, Ready),
    release(Ready, Index, Waiting, Tail, Sorted).

% release(+Ready, +Index, +Waiting, ?Tail, -Sorted): Waiting counts the edges left into each vertex.
release([], _, Waiting, Tail, Tail) :- empty_assoc(Waiting).
release([Vertex|Ready0], Index, Waiting0, Tail, [Vertex|Sorted]) :-
    successors(Index, Vertex, Neighbours),
    foldl(one_edge_less, Neighbours, Ready0-Waiting0, Ready-Waiting),
    release(Ready, Index, Waiting, Tail, Sorted).

one_edge_less(Vertex, Ready0-Waiting0, Ready-Waiting) :-
    get_assoc(Vertex, Waiting0, Count),
    (   Count =:= 1
    ->  Ready = [Vertex|Ready0],
        del_assoc(Vertex, Waiting0, _, Waiting)
    ;   Ready = Ready0,
        Fewer is Count - 1,
        put_assoc(Vertex, Waiting0, Fewer, Waiting)
    ).

%! connect_ugraph(+Graph0, -Start, -Graph): Graph has a new least vertex, Start, with an edge to every other.
connect_ugraph([], 0, []).
connect_ugraph([Least-Neighbours|Rows], Start, [Start-Vertices, Least-Neighbours|Rows]) :-
    ( number(Least) -> Start is Least - 1 ; Start = 0 ),
    vertices([Least-Neighbours|Rows], Vertices).
