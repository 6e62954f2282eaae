% Where the pits, the wumpus and the gold are: a term cave(Size, Pits, Wumpus, Gold).

:- module(cave, [cave/2]).

:- use_module(grid).

%! cave(+Name, -Cave): Name is a seed, seed(Seed, Size), `textbook`, or a cave/4 term of your own.
cave(Name, Cave) :-
    must_be(ground, Name),
    (   named(Name, Named)
    ->  Cave = Named
    ;   domain_error(cave, Name)
    ).

named(Seed, Cave) :-
    integer(Seed),
    seeded(Seed, 4, Cave).
named(seed(Seed, Size), Cave) :-
    must_be(integer, Seed),
    must_be_size(Size),
    seeded(Seed, Size, Cave).
named(textbook, cave(4, [[3,1], [3,3], [4,4]], [1,3], [2,3])).
named(cave(Size, Pits, Wumpus, Gold), cave(Size, Pits, Wumpus, Gold)) :-
    must_be_size(Size),
    must_be(list, Pits),
    findall(Square, inner_square(Size, Square), Squares),
    maplist(must_be(oneof(Squares)), [Wumpus, Gold|Pits]).

must_be_size(Size) :-
    must_be(between(2, 9), Size).

inner_square(Size, Square) :-
    square(Size, Square),
    \+ entrance(Square).

% seeded(+Seed, +Size, -Cave): one square in five has a pit; the wumpus and the gold are anywhere but the entrance.
seeded(Seed, Size, cave(Size, Pits, Wumpus, Gold)) :-
    findall(Square, inner_square(Size, Square), Squares),
    length(Squares, Count),
    findall(Pit, ( nth1(Draw, Squares, Pit), draw(Seed, Draw, 5, 0) ), Pits),
    draw(Seed, Count + 1, Count, WumpusIndex),
    draw(Seed, Count + 2, Count, GoldIndex),
    nth0(WumpusIndex, Squares, Wumpus),
    nth0(GoldIndex, Squares, Gold).

% draw(+Seed, +N, +Bound, ?Value): Value is the Nth number of the SplitMix64 generator, modulo Bound.
% Unlike random/1, integer arithmetic gives the same caves in every Prolog and on every platform.
draw(Seed, N, Bound, Value) :-
    A is (Seed + N * 0x9e3779b97f4a7c15) mod 2^64,
    B is xor(A, A >> 30) * 0xbf58476d1ce4e5b9 mod 2^64,
    C is xor(B, B >> 27) * 0x94d049bb133111eb mod 2^64,
    Value is xor(C, C >> 31) mod Bound.
