% Applying a goal to the elements of lists.
%
% Each predicate hands over to a private one that takes the list first, for indexing, and that does not
% qualify the goal again at every element.

:- module(apply, [
    maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, maplist/7, foldl/4, foldl/5, foldl/6, foldl/7,
    scanl/4, scanl/5, scanl/6, scanl/7, include/3, exclude/3, partition/4, partition/5, convlist/3
]).

:- meta_predicate
    maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?),
    maplist(5, ?, ?, ?, ?, ?), maplist(6, ?, ?, ?, ?, ?, ?),
    foldl(3, ?, +, -), foldl(4, ?, ?, +, -), foldl(5, ?, ?, ?, +, -), foldl(6, ?, ?, ?, ?, +, -),
    scanl(3, ?, +, -), scanl(4, ?, ?, +, -), scanl(5, ?, ?, ?, +, -), scanl(6, ?, ?, ?, ?, +, -),
    include(1, +, -), exclude(1, +, -), partition(1, +, -, -), partition(2, +, -, -, -),
    convlist(2, +, -).

%! maplist(:Goal, ?As): Goal holds of every element of As.
maplist(Goal, As) :- map(As, Goal).

map([], _).
map([A|As], Goal) :-
    call(Goal, A),
    map(As, Goal).

%! maplist(:Goal, ?As, ?Bs): Goal holds of each two elements at the same position.
maplist(Goal, As, Bs) :- map(As, Bs, Goal).

map([], [], _).
map([A|As], [B|Bs], Goal) :-
    call(Goal, A, B),
    map(As, Bs, Goal).

%! maplist(:Goal, ?As, ?Bs, ?Cs): As maplist/3, over three lists.
maplist(Goal, As, Bs, Cs) :- map(As, Bs, Cs, Goal).

map([], [], [], _).
map([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C),
    map(As, Bs, Cs, Goal).

%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds): As maplist/3, over four lists.
maplist(Goal, As, Bs, Cs, Ds) :- map(As, Bs, Cs, Ds, Goal).

map([], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D),
    map(As, Bs, Cs, Ds, Goal).

%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es): As maplist/3, over five lists.
maplist(Goal, As, Bs, Cs, Ds, Es) :- map(As, Bs, Cs, Ds, Es, Goal).

map([], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E),
    map(As, Bs, Cs, Ds, Es, Goal).

%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es, ?Fs): As maplist/3, over six lists.
maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :- map(As, Bs, Cs, Ds, Es, Fs, Goal).

map([], [], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F),
    map(As, Bs, Cs, Ds, Es, Fs, Goal).

%! foldl(:Goal, ?As, +V0, -V): Takes V0 to V by call(Goal, A, Before, After) on each element, from the left.
foldl(Goal, As, V0, V) :- fold(As, Goal, V0, V).

fold([], _, V, V).
fold([A|As], Goal, V0, V) :-
    call(Goal, A, V0, V1),
    fold(As, Goal, V1, V).

%! foldl(:Goal, ?As, ?Bs, +V0, -V): As foldl/4, over two lists.
foldl(Goal, As, Bs, V0, V) :- fold(As, Bs, Goal, V0, V).

fold([], [], _, V, V).
fold([A|As], [B|Bs], Goal, V0, V) :-
    call(Goal, A, B, V0, V1),
    fold(As, Bs, Goal, V1, V).

%! foldl(:Goal, ?As, ?Bs, ?Cs, +V0, -V): As foldl/4, over three lists.
foldl(Goal, As, Bs, Cs, V0, V) :- fold(As, Bs, Cs, Goal, V0, V).

fold([], [], [], _, V, V).
fold([A|As], [B|Bs], [C|Cs], Goal, V0, V) :-
    call(Goal, A, B, C, V0, V1),
    fold(As, Bs, Cs, Goal, V1, V).

%! foldl(:Goal, ?As, ?Bs, ?Cs, ?Ds, +V0, -V): As foldl/4, over four lists.
foldl(Goal, As, Bs, Cs, Ds, V0, V) :- fold(As, Bs, Cs, Ds, Goal, V0, V).

fold([], [], [], [], _, V, V).
fold([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, V0, V) :-
    call(Goal, A, B, C, D, V0, V1),
    fold(As, Bs, Cs, Ds, Goal, V1, V).

%! scanl(:Goal, ?As, +V0, -Values): As foldl/4, but Values has V0 and every value after it.
scanl(Goal, As, V0, [V0|Values]) :- scan(As, Goal, V0, Values).

scan([], _, _, []).
scan([A|As], Goal, V0, [V|Values]) :-
    call(Goal, A, V0, V),
    scan(As, Goal, V, Values).

%! scanl(:Goal, ?As, ?Bs, +V0, -Values): As scanl/4, over two lists.
scanl(Goal, As, Bs, V0, [V0|Values]) :- scan(As, Bs, Goal, V0, Values).

scan([], [], _, _, []).
scan([A|As], [B|Bs], Goal, V0, [V|Values]) :-
    call(Goal, A, B, V0, V),
    scan(As, Bs, Goal, V, Values).

%! scanl(:Goal, ?As, ?Bs, ?Cs, +V0, -Values): As scanl/4, over three lists.
scanl(Goal, As, Bs, Cs, V0, [V0|Values]) :- scan(As, Bs, Cs, Goal, V0, Values).

scan([], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], Goal, V0, [V|Values]) :-
    call(Goal, A, B, C, V0, V),
    scan(As, Bs, Cs, Goal, V, Values).

%! scanl(:Goal, ?As, ?Bs, ?Cs, ?Ds, +V0, -Values): As scanl/4, over four lists.
scanl(Goal, As, Bs, Cs, Ds, V0, [V0|Values]) :- scan(As, Bs, Cs, Ds, Goal, V0, Values).

scan([], [], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, V0, [V|Values]) :-
    call(Goal, A, B, C, D, V0, V),
    scan(As, Bs, Cs, Ds, Goal, V, Values).

%! include(:Test, +List, -Passed): Passed has the elements of List for which Test holds.
include(Test, List, Passed) :- passing(List, Test, Passed).

passing([], _, []).
passing([X|List], Test, Passed) :-
    ( call(Test, X) -> Passed = [X|Rest] ; Passed = Rest ),
    passing(List, Test, Rest).

%! exclude(:Test, +List, -Failed): Failed has the elements of List for which Test fails.
exclude(Test, List, Failed) :- failing(List, Test, Failed).

failing([], _, []).
failing([X|List], Test, Failed) :-
    ( call(Test, X) -> Failed = Rest ; Failed = [X|Rest] ),
    failing(List, Test, Rest).

%! partition(:Test, +List, -Passed, -Failed): Splits List by whether Test holds of each element.
partition(Test, List, Passed, Failed) :- split(List, Test, Passed, Failed).

split([], _, [], []).
split([X|List], Test, Passed, Failed) :-
    (   call(Test, X)
    ->  Passed = [X|Rest],
        split(List, Test, Rest, Failed)
    ;   Failed = [X|Rest],
        split(List, Test, Passed, Rest)
    ).

%! partition(:Rank, +List, -Less, -Equal, -Greater): Splits List by the `<`, `=` or `>` of call(Rank, X, Order).
partition(Rank, List, Less, Equal, Greater) :- split(List, Rank, Less, Equal, Greater).

split([], _, [], [], []).
split([X|List], Rank, Less, Equal, Greater) :-
    call(Rank, X, Order),
    (   Order == (<)
    ->  Less = [X|Rest],
        split(List, Rank, Rest, Equal, Greater)
    ;   Order == (=)
    ->  Equal = [X|Rest],
        split(List, Rank, Less, Rest, Greater)
    ;   Order == (>)
    ->  Greater = [X|Rest],
        split(List, Rank, Less, Equal, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

%! convlist(:Goal, +As, -Bs): As maplist/3, but leaves out the elements for which Goal fails.
convlist(Goal, As, Bs) :- convert(As, Goal, Bs).

convert([], _, []).
convert([A|As], Goal, Bs) :-
    ( call(Goal, A, B) -> Bs = [B|Rest] ; Bs = Rest ),
    convert(As, Goal, Rest).
