% Breadth-first search of the eight puzzle, with a difference list as its queue and an assoc of the states seen.
slide([0,B,C|T], [B,0,C|T]).
slide([A,0,C|T], [A,C,0|T]).
slide([0,B,C,D|T], [D,B,C,0|T]).
slide([A,0,C,D,E|T], [A,E,C,D,0|T]).
slide([A,B,0,D,E,F|T], [A,B,F,D,E,0|T]).
slide([A,B,C|T], [A,B,C|U]) :- slide(T, U).

move(State, Next) :- slide(State, Next) ; slide(Next, State).

search([Goal-Depth|_], _, _, Goal, Depth) :- !.
search([State-Depth|Front], Back, Seen, Goal, Found) :-
    findall(Next, ( same_length(State, Next), move(State, Next) ), Nexts),
    Deeper is Depth + 1,
    enqueue(Nexts, Deeper, Back, Back1, Seen, Seen1),
    search(Front, Back1, Seen1, Goal, Found).

enqueue([], _, Back, Back, Seen, Seen).
enqueue([State|States], Depth, Back0, Back, Seen0, Seen) :-
    (   get_assoc(State, Seen0, _)
    ->  Back1 = Back0, Seen1 = Seen0
    ;   Back0 = [State-Depth|Back1], put_assoc(State, Seen0, Depth, Seen1)
    ),
    enqueue(States, Depth, Back1, Back, Seen1, Seen).

run(Start, Depth) :-
    list_to_assoc([Start-0], Seen),
    search([Start-0|Back], Back, Seen, [1,2,3,4,5,6,7,8,0], Depth).
top :- run([5,8,2,7,0,3,1,4,6], 14).
