% The quickest way for two cooks to make a dinner.
%
%   ?- once(schedule(2, Plan, End)), timetable(Plan).

:- use_module(library(clpfd)).

% job(?Name, ?Minutes, ?Cooks): the job takes so long, and keeps so many cooks busy.
job(knead, 15, 1).
job(chop, 20, 1).
job(sauce, 25, 1).
job(salad, 10, 1).
job(top, 10, 2).
job(bake, 15, 1).

% before(?Earlier, ?Later): Later cannot start until Earlier is done.
before(chop, sauce).
before(chop, salad).
before(knead, top).
before(sauce, top).
before(top, bake).

% schedule(+Cooks, -Plan, -End): Plan gives each job its task, and all are done at End. Earlier ends come first.
schedule(Cooks, Plan, End) :-
    findall(Name-task(_, Minutes, _, Busy, Name), job(Name, Minutes, Busy), Plan),
    pairs_values(Plan, Tasks),
    aggregate_all(sum(Minutes), job(_, Minutes, _), Longest),
    End in 0..Longest,
    maplist(within(End), Tasks, Starts),
    findall(Earlier-Later, before(Earlier, Later), Orders),
    maplist(in_order(Plan), Orders),
    cumulative(Tasks, [limit(Cooks)]),
    labeling([min(End)], [End|Starts]).

within(End, task(Start, Minutes, Done, _, _), Start) :-
    Start #>= 0,
    Done #= Start + Minutes,
    Done #=< End.

in_order(Plan, Earlier-Later) :-
    memberchk(Earlier-task(_, _, Done, _, _), Plan),
    memberchk(Later-task(Start, _, _, _, _), Plan),
    Done #=< Start.

timetable(Plan) :-
    pairs_values(Plan, Tasks),
    msort(Tasks, Sorted),
    forall(member(task(Start, _, Done, _, Name), Sorted), format("~t~d~2|-~d ~w~n", [Start, Done, Name])).
