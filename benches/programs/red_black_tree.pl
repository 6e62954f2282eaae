% Okasaki's red-black trees, with keys that are compound terms.
insert(Key, Tree, t(black, L, K, R)) :- add(Tree, Key, t(_, L, K, R)).

add(nil, Key, t(red, nil, Key, nil)).
add(t(Colour, L, K, R), Key, Tree) :-
    (   Key @< K -> add(L, Key, L1), balance(Colour, L1, K, R, Tree)
    ;   Key @> K -> add(R, Key, R1), balance(Colour, L, K, R1, Tree)
    ;   Tree = t(Colour, L, K, R)
    ).

balance(black, L, K, R, t(red, t(black, A, X, B), Y, t(black, C, Z, D))) :-
    two_reds(L, K, R, A, X, B, Y, C, Z, D), !.
balance(Colour, L, K, R, t(Colour, L, K, R)).

two_reds(t(red, t(red, A, X, B), Y, C), Z, D, A, X, B, Y, C, Z, D).
two_reds(t(red, A, X, t(red, B, Y, C)), Z, D, A, X, B, Y, C, Z, D).
two_reds(A, X, t(red, t(red, B, Y, C), Z, D), A, X, B, Y, C, Z, D).
two_reds(A, X, t(red, B, Y, t(red, C, Z, D)), A, X, B, Y, C, Z, D).

keys(nil) --> [].
keys(t(_, L, K, R)) --> keys(L), [K], keys(R).

run(N) :-
    findall(X-Y, ( between(1, N, I), X is I * 7919 mod 101, Y is I * I mod 1009 ), Points),
    foldl(insert, Points, nil, Tree),
    phrase(keys(Tree), Sorted),
    sort(Points, Sorted).
top :- run(5000).
