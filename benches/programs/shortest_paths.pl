% Dijkstra's algorithm on a grid, with library(heaps) and library(assoc).
edge(Size, X-Y, X1-Y1, Cost) :-
    member(DX-DY, [0-1, 1-0, 0-(-1), -1-0]),
    X1 is X + DX, between(1, Size, X1),
    Y1 is Y + DY, between(1, Size, Y1),
    Cost is (X1 * 31 + Y1 * Y1 * 17) mod 9 + 1.

settle(Size, Heap0, Known0, Known) :-
    (   get_from_heap(Heap0, Distance, Node, Heap1)
    ->  (   get_assoc(Node, Known0, _)
        ->  settle(Size, Heap1, Known0, Known)
        ;   put_assoc(Node, Known0, Distance, Known1),
            findall(Next-Cost, edge(Size, Node, Next, Cost), Edges),
            foldl(offer(Distance), Edges, Heap1, Heap2),
            settle(Size, Heap2, Known1, Known)
        )
    ;   Known = Known0
    ).

offer(Distance, Node-Cost, Heap0, Heap) :- Total is Distance + Cost, add_to_heap(Heap0, Total, Node, Heap).

run(Size, Distance) :-
    singleton_heap(Heap, 0, 1-1),
    empty_assoc(Empty),
    settle(Size, Heap, Empty, Known),
    get_assoc(Size-Size, Known, Distance).
top :- run(45, 301).
