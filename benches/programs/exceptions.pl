% Balls thrown through several frames, errors of built-ins, and cleanup handlers.
descend(0, N) :- !, fault(N).
descend(Depth, N) :- Less is Depth - 1, catch(descend(Less, N), unrelated, fail).

fault(N) :- Kind is N mod 4, fault(Kind, N).

fault(0, N) :- throw(found(N, [a, b, c])).
fault(1, N) :- _ is N / (N - N).
fault(2, N) :- must_be(atom, N).
fault(3, N) :- must_be(positive_integer, N).

outcome(N, Score) :-
    catch(( setup_call_cleanup(true, descend(3, N), flag(cleaned, C, C + 1)), Score = 0 ), Ball, score(Ball, Score)).

score(found(N, _), N).
score(error(evaluation_error(_), _), 1).
score(error(type_error(_, _), _), 2).

run(N, Sum) :-
    flag(cleaned, _, 0),
    numlist(1, N, Numbers),
    maplist(outcome, Numbers, Scores),
    flag(cleaned, N, N),
    sum_list(Scores, Sum).
top :- run(10000, 12512500).
