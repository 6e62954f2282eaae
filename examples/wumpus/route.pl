% Shortest routes, by breadth-first search. A pose is Square-Heading.

:- module(route, [route/6]).

:- use_module(grid).

%! route(+Size, +Allowed, +Start, +Goals, -End, -Actions): Actions lead from Start to End, the nearest of Goals.
% They enter only the squares in Allowed. A goal Square-_ is met with any heading.
route(Size, Allowed, Start, Goals, End, Actions) :-
    Goals \== [],
    search([Start-[]], [Start], Size, Allowed, Goals, End-Reversed),
    reverse(Reversed, Actions).

search([Pose-Done|Queue0], Seen0, Size, Allowed, Goals, Found) :-
    (   memberchk(Pose, Goals)
    ->  Found = Pose-Done
    ;   findall(Next-[Action|Done],
                ( move(Action, Size, Allowed, Pose, Next), \+ memberchk(Next, Seen0) ),
                Children),
        pairs_keys(Children, Poses),
        append(Poses, Seen0, Seen),
        append(Queue0, Children, Queue),
        search(Queue, Seen, Size, Allowed, Goals, Found)
    ).

move(forward, Size, Allowed, Square-Heading, Next-Heading) :-
    ahead(Size, Square, Heading, Next),
    memberchk(Next, Allowed).
move(turn_left, _, _, Square-Heading, Square-Left) :-
    left_of(Heading, Left).
move(turn_right, _, _, Square-Heading, Square-Right) :-
    left_of(Right, Heading).
