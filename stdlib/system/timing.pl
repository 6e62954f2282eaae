% Measuring the time that goals take.

:- module(system_timing, [time/1, call_time/2, call_time/3, statistics/0]).

:- meta_predicate time(0), call_time(0, -), call_time(0, -, -).

%! time(:Goal): Runs Goal, and reports the inferences and time that each answer took on standard error.
time(Goal) :-
    call_time(Goal, Used, Result),
    report(Used),
    call(Result).

%! call_time(:Goal, -Used): Runs Goal. Used is [cpu(Seconds), inferences(Count), wall(Seconds)] for each answer.
call_time(Goal, Used) :-
    call_time(Goal, Used, Result),
    call(Result).

%! call_time(:Goal, -Used, -Result): As call_time/2, but Result says how Goal ended: true, false or throw(Ball).
call_time(Goal, [cpu(Cpu), inferences(Inferences), wall(Wall)], Result) :-
    % Two runs with nothing to do: one to link the code, one to count the inferences of the measuring itself.
    measure(true, _, _),
    measure(true, used(_, Overhead, _), _),
    measure(Goal, used(Cpu, Counted, Wall), Ended),
    Inferences is max(0, Counted - Overhead + 1),
    Result = Ended.

% measure(:Goal, -Used, -Result): Used is used(Cpu, Inferences, Wall) for each answer of Goal, and for its failure.
measure(Goal, Used, Result) :-
    reading(First),
    Start = start(First),
    (   catch(call_cleanup(Goal, Done = true), Ball, Done = true),
        used_since(Start, Used),
        ( var(Ball) -> Result = true ; Result = throw(Ball) ),
        ( Done == true -> ! ; restart_on_redo(Start) )
    ;   used_since(Start, Used),
        Result = false
    ).

% reading(-Reading): What the clocks and the count of inferences show now.
reading(reading(Cpu, Wall, Inferences)) :-
    get_time(Wall),
    statistics(cputime, Cpu),
    statistics(inferences, Inferences).

% used_since(+Start, -Used): Used is what has been used since the reading in Start.
used_since(start(reading(Cpu0, Wall0, Inferences0)), used(Cpu, Inferences, Wall)) :-
    reading(reading(Cpu1, Wall1, Inferences1)),
    Cpu is Cpu1 - Cpu0,
    Wall is Wall1 - Wall0,
    Inferences is Inferences1 - Inferences0.

% restart_on_redo(+Start): Keeps the time between two answers from counting towards the second.
restart_on_redo(_).
restart_on_redo(Start) :-
    reading(Now),
    nb_setarg(1, Start, Now),
    fail.

% report(+Used): Prints the line of time/1.
report([cpu(Cpu), inferences(Inferences), wall(Wall)]) :-
    ( Wall > 0 -> Share is min(100, round(100 * Cpu / Wall)) ; Share = 100 ),
    ( Cpu > 0 -> Lips is round(Inferences / Cpu) ; Lips = 'Infinite' ),
    format(user_error, '~N% ~D inferences, ~3f CPU in ~3f seconds (~d% CPU, ~w Lips)~n',
           [Inferences, Cpu, Wall, Share, Lips]).

%! statistics: Prints the time and memory used so far on standard error.
statistics :-
    forall(summary_line(Format, Keys),
           ( maplist(statistics, Keys, Values), format(user_error, Format, Values) )).

% summary_line(-Format, -Keys): A line of statistics/0 shows the measures of Keys.
summary_line('% ~3f seconds CPU time for ~D inferences~n', [cputime, inferences]).
summary_line('% ~D atoms, ~D predicates, ~D modules~n', [atoms, predicates, modules]).
summary_line('% Bytes in use: ~D global, ~D local, ~D trail, of at most ~D~n',
             [globalused, localused, trailused, stack_limit]).
summary_line('% ~D garbage collections freed ~D bytes~n', [collections, collected]).
