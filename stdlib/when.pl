% Goals that wait for a condition.
%
% The attribute lists waiting(Condition, Goal, Done), newest first. The first binding that concerns an entry
% binds Done, and the goal runs or waits anew for what is left of the condition. In there, ground(Term) is
% ground(Term, Parts) with the parts that are yet to be looked at, so that none is scanned twice.

:- module(when, [when/2]).

:- meta_predicate when(+, 0).

%! when(+Condition, :Goal): Runs Goal as soon as Condition holds: nonvar/1, ground/1 or ?=/2, joined by `,` and `;`.
when(Condition, Goal) :-
    prepared(Condition, Prepared),
    run_or_wait(Prepared, Goal).

prepared(Condition, _) :- var(Condition), !, instantiation_error(Condition).
prepared(nonvar(Term), nonvar(Term)) :- !.
prepared(ground(Term), ground(Term, [Term])) :- !.
prepared(?=(A, B), ?=(A, B)) :- !.
prepared((A0, B0), (A, B)) :- !, prepared(A0, A), prepared(B0, B).
prepared((A0 ; B0), (A ; B)) :- !, prepared(A0, A), prepared(B0, B).
prepared(Condition, _) :- domain_error(when_condition, Condition).

run_or_wait(Condition, Goal) :-
    (   unmet(Condition, Rest)
    ->  triggers(Rest, Triggers),
        term_variables(Triggers, Vars),
        watch(Vars, waiting(Rest, Goal, _))
    ;   call(Goal)
    ).

% unmet(+Condition, -Rest): the condition does not hold yet, and Rest is what is left of it. Rest is
% built last, which spares the occurs check a scan of the parts.
unmet(nonvar(Term), nonvar(Term)) :- var(Term).
unmet(ground(Term, Parts0), Rest) :- from_variable(Parts0, Parts), Rest = ground(Term, Parts).
unmet(?=(A, B), ?=(A, B)) :- \+ ?=(A, B).
unmet((A0, B), Rest) :- ( unmet(A0, A) -> Rest = (A, B) ; unmet(B, Rest) ).
unmet((A0 ; B0), Rest) :- unmet(A0, A), unmet(B0, B), Rest = (A ; B).

% from_variable(+Parts0, -Parts): Parts has the same variables, and starts with one.
from_variable([Part|Others], Parts) :-
    (   var(Part)
    ->  Parts = [Part|Others]
    ;   term_variables(Part, Inner, Others),
        from_variable(Inner, Parts)
    ).

% triggers(+Condition, -Term): the condition cannot come true unless a variable of Term is bound.
triggers(nonvar(Var), Var).
triggers(ground(_, [Var|_]), Var).
triggers(?=(A, B), Equations) :- unifiable(A, B, Equations).
triggers((A, _), Term) :- triggers(A, Term).
triggers((A ; B), OfA-OfB) :- triggers(A, OfA), triggers(B, OfB).

watch([], _).
watch([Var|Vars], Entry) :-
    ( get_attr(Var, when, Entries) -> true ; Entries = [] ),
    put_attr(Var, when, [Entry|Entries]),
    watch(Vars, Entry).

attr_unify_hook(Entries, _) :-
    reverse(Entries, InOrder),
    maplist(resume, InOrder).

resume(waiting(Condition, Goal, Done)) :-
    (   nonvar(Done)
    ->  true
    ;   Done = true,
        release_others(Condition),
        run_or_wait(Condition, Goal)
    ).

% release_others(+Condition): the other variables that it waited for need not keep its entry.
release_others(nonvar(Term)) :- release(Term).
release_others(ground(_, [Part|_])) :- release(Part).
release_others(?=(A, B)) :- term_variables(A-B, Vars), maplist(release, Vars).
release_others((A, _)) :- release_others(A).
release_others((A ; B)) :- release_others(A), release_others(B).

% release(?Var): drops the entries that are done at the front of its list, and the attribute with the last.
release(Var) :-
    (   get_attr(Var, when, All),
        All = [waiting(_, _, Done)|Entries],
        nonvar(Done)
    ->  ( Entries == [] -> del_attr(Var, when) ; put_attr(Var, when, Entries), release(Var) )
    ;   true
    ).

attribute_goals(Var) -->
    { get_attr(Var, when, Entries), reverse(Entries, InOrder) },
    foldl(goal, InOrder).

% goal(+Entry)//: its goal, unless another variable has shown it.
goal(waiting(Condition, Goal, Done)) -->
    (   { var(Done) }
    ->  { Done = true, written(Condition, Written) },
        [when(Written, Goal)]
    ;   []
    ).

written(ground(Term, _), ground(Term)) :- !.
written((A0, B0), (A, B)) :- !, written(A0, A), written(B0, B).
written((A0 ; B0), (A ; B)) :- !, written(A0, A), written(B0, B).
written(Condition, Condition).
