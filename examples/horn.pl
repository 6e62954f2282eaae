% The classic propositional Horn clauses, after Russell and Norvig. Does q follow?
%
%   ?- q.
%
% The proof of l may use p, whose proof uses l. A depth-first search avoids that circle only
% because `l :- a, b.` comes first.

q :- p.
p :- l, m.
m :- b, l.
l :- a, b.
l :- a, p.
a.
b.
