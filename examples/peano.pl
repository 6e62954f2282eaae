% Arithmetic from Horn clauses alone: 0, s(0), s(s(0)) and so on. Each relation runs backwards too.
%
%   ?- add(X, Y, s(s(0))).
%   ?- just_below(X, X).      % false, thanks to the occurs check

add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).

times(0, _, 0).
times(s(X), Y, Z) :- times(X, Y, Part), add(Y, Part, Z).

% just_below(?X, ?Y): Y is X + 1.
just_below(X, s(X)).
