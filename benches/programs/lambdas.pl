% Matrix arithmetic with the lambdas of library(yall), which is loaded on demand.
dot(Xs, Ys, Dot) :- foldl([X, Y, S0, S]>>(S is S0 + X * Y), Xs, Ys, 0, Dot).

times_rows(Columns, Row, Products) :- maplist({Row}/[Column, Dot]>>dot(Row, Column, Dot), Columns, Products).

run(N, Sum) :-
    numlist(1, N, Indexes),
    findall(Row, ( member(I, Indexes), maplist({I}/[J, X]>>(X is I * J mod 7), Indexes, Row) ), Symmetric),
    maplist(times_rows(Symmetric), Symmetric, Square),
    append(Square, Entries),
    include([Entry]>>(Entry mod 2 =:= 0), Entries, Evens),
    sum_list(Evens, Sum).
top :- run(25, 64796).
