% The classic example of chaining over first-order Horn clauses, after Russell and Norvig.
% An American who sells weapons to a hostile nation is a criminal. Is Colonel West one?
%
%   ?- criminal(Who).

criminal(X) :- american(X), weapon(Y), sells(X, Y, Z), hostile(Z).

sells(west, X, nono) :- missile(X), owns(nono, X).
weapon(X) :- missile(X).
hostile(X) :- enemy(X, america).

american(west).
enemy(nono, america).
owns(nono, m1).
missile(m1).
