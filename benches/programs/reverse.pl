% Naive reverse: calls, first-argument indexing and list building, and nothing else.
join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).

backwards([], []).
backwards([X|Xs], Ys) :- backwards(Xs, Zs), join(Zs, [X], Ys).

run(N) :- numlist(1, N, Xs), backwards(Xs, [N|_]).
top :- run(500).
