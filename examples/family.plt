% `ponens test family.pl` loads this file too.

:- begin_tests(family).

test(grandchildren, all(Who == [cleo, dan, eve])) :- grandparent(ada, Who).
test(ancestors_reach_far, nondet) :- ancestor(ada, finn).
test(nobody_is_their_own_ancestor, fail) :- ancestor(Who, Who).

:- end_tests(family).
