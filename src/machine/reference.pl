% The interpreter that properties.rs compares the machine with. It reads the program from rule/2.

:- dynamic event/1.

% solve(+Goal): Runs Goal, whose cuts are its own. Backtracking into a cut throws away what came before it.
solve(Goal) :-
    gensym(cut, Cut),
    catch(solve(Goal, Cut), Cut, fail).

solve(!, Cut) :- !, ( true ; throw(Cut) ).
solve((A, B), Cut) :- !, solve(A, Cut), solve(B, Cut).
solve((If -> Then ; Else), Cut) :- !, ( solve(If) -> solve(Then, Cut) ; solve(Else, Cut) ).
solve((If *-> Then ; Else), Cut) :- !, ( solve(If) *-> solve(Then, Cut) ; solve(Else, Cut) ).
solve((A ; B), Cut) :- !, ( solve(A, Cut) ; solve(B, Cut) ).
solve((If -> Then), Cut) :- !, solve((If -> Then ; fail), Cut).
solve(\+ Goal, _) :- !, solve((Goal -> fail ; true)).
solve(once(Goal), _) :- !, solve((Goal -> true)).
solve(call(Goal), _) :- !, solve(Goal).
solve(forall(If, Then), _) :- !, solve(\+ (call(If), \+ Then)).
solve(findall(Template, Goal, List), _) :- !, findall(Template, solve(Goal), List).
solve(catch(Goal, Ball, Recovery), _) :- !, catch(solve(Goal), Ball, solve(Recovery)).
solve(Goal, _) :-
    \+ \+ ( functor(Goal, Name, Arity), functor(Head, Name, Arity), rule(Head, _) ),
    !,
    gensym(cut, Cut),
    catch(( rule(Head, Body), Head = Goal, solve(Body, Cut) ), Cut, fail).
solve(Goal, _) :- call(Goal).

% note(+Term): A side effect, whose order shows. Too many of them end the run.
note(Term) :-
    assertz(event(Term)),
    predicate_property(event(_), number_of_clauses(Count)),
    ( Count < 30 -> true ; throw(enough) ).

% events(+Run, +Goal, -Events): The notes, the answers and the exception of a run, and the database that it leaves.
events(Run, Goal, [Clauses|Events]) :-
    reset,
    catch(( call(Run), note(answer(Goal)), fail ; true ), Ball, note_ball(Ball)),
    database(Clauses),
    findall(Event, retract(event(Event)), Events).

% check(+Goal): Throws both lists of events unless they are the same.
check(Goal) :-
    events(solve(Goal), Goal, Expected),
    events(Goal, Goal, Actual),
    ( Expected =@= Actual -> true ; throw(differ(Goal, Expected, Actual)) ).

% note_ball(+Ball): Notes an exception, but for the context of an error.
note_ball(error(Formal, _)) :- !, assertz(event(error(Formal))).
note_ball(Ball) :- assertz(event(thrown(Ball))).
