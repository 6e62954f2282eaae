% Conditions that give their truth as a last argument, so that a choice on them loses no answer and leaves
% no choice point when it is decided.
%
% Loads only on use_module, since it expands the calls of if_/3.

:- module(reif, [
    if_/3, cond_t/3, (=)/3, dif/3, (',')/3, (;)/3, memberd_t/3, tmember/2, tmember_t/3, tfilter/3, tpartition/4
]).

:- meta_predicate
    if_(1, 0, 0), cond_t(1, 0, ?), ','(1, 1, ?), ;(1, 1, ?), tmember(2, ?), tmember_t(2, ?, ?),
    tfilter(2, ?, ?), tpartition(2, ?, ?, ?).

%! if_(:Condition, :Then, :Else): Calls Then where call(Condition, Truth) gives true, and Else where it gives false.
if_(Condition, Then, Else) :-
    truth(Condition, Truth),
    ( Truth == true -> call(Then) ; call(Else) ).

truth(Condition, Truth) :-
    call(Condition, Truth),
    must_be_truth(Truth).

must_be_truth(Truth) :- ( Truth == true -> true ; Truth == false -> true ; must_be(boolean, Truth) ).

%! cond_t(:Condition, :Then, ?Truth): Truth is that of Condition, and Then holds too where it is true.
cond_t(Condition, Then, Truth) :- if_(Condition, ( Truth = true, Then ), Truth = false).

%! =(?A, ?B, ?Truth): Truth is true where A and B are equal, and false where they differ.
=(A, B, Truth) :-
    (   A == B
    ->  Truth = true
    ;   A \= B
    ->  Truth = false
    ;   Truth == true
    ->  A = B
    ;   (   Truth = true, A = B
        ;   Truth = false, dif(A, B)
        )
    ).

%! dif(?A, ?B, ?Truth): Truth is true where A and B differ, and false where they are equal.
dif(A, B, Truth) :-
    =(A, B, Equal),
    ( Equal == true -> Truth = false ; Truth = true ).

%! ','(:A, :B, ?Truth): Truth tells whether both conditions are true.
','(A, B, Truth) :-
    truth(A, First),
    ( First == true -> call(B, Truth) ; Truth = false ).

%! ;(:A, :B, ?Truth): Truth tells whether one of the conditions is true.
;(A, B, Truth) :-
    truth(A, First),
    ( First == true -> Truth = true ; call(B, Truth) ).

%! memberd_t(?Element, ?List, ?Truth): Truth tells whether Element is in List.
memberd_t(Element, List, Truth) :- has_element(List, Element, Truth).

has_element([], _, false).
has_element([First|Rest], Element, Truth) :-
    =(First, Element, Equal),
    ( Equal == true -> Truth = true ; has_element(Rest, Element, Truth) ).

%! tmember(:Condition, ?List): Condition is true of an element of List; those after the first such are not tried.
tmember(Condition, [First|Rest]) :-
    truth(Condition, First, Truth),
    ( Truth == true -> true ; tmember(Condition, Rest) ).

truth(Condition, Element, Truth) :-
    call(Condition, Element, Truth),
    must_be_truth(Truth).

%! tmember_t(:Condition, ?List, ?Truth): Truth tells whether Condition is true of an element of List.
tmember_t(Condition, List, Truth) :- has_such(List, Condition, Truth).

has_such([], _, false).
has_such([First|Rest], Condition, Truth) :-
    truth(Condition, First, Found),
    ( Found == true -> Truth = true ; has_such(Rest, Condition, Truth) ).

%! tfilter(:Condition, ?List, ?Kept): Kept has the elements of List of which Condition is true.
tfilter(Condition, List, Kept) :- partitioned(List, Condition, Kept, _).

%! tpartition(:Condition, ?List, ?True, ?False): Condition is true of the elements in True, and false of the others.
tpartition(Condition, List, True, False) :- partitioned(List, Condition, True, False).

partitioned([], _, [], []).
partitioned([First|Rest], Condition, True0, False0) :-
    truth(Condition, First, Truth),
    ( Truth == true -> True0 = [First|True], False0 = False ; True0 = True, False0 = [First|False] ),
    partitioned(Rest, Condition, True, False).

% Expansion: the condition runs in line, and each branch is compiled once, in place.

% is_ours(+Head): the module that is being loaded takes this predicate from here.
is_ours(Head) :-
    prolog_load_context(module, Module),
    predicate_property(Module:Head, imported_from(reif)).

% decision(?Condition, -Truth, -Goal): Goal binds Truth to true or false.
decision(Condition, Truth, ( call(Condition, Truth), reif:must_be_truth(Truth) )) :-
    ( \+ callable(Condition) ; Condition = _:_ ),
    !.
decision(A = B, Truth, ( A == B -> Truth = true ; =(A, B, Truth) )) :- is_ours(=(_, _, _)), !.
decision(dif(A, B), Truth, ( A == B -> Truth = false ; dif(A, B, Truth) )) :- is_ours(dif(_, _, _)), !.
decision((A, B), Truth, ( GoalA, ( First == true -> GoalB ; Truth = false ) )) :-
    !,
    decision(A, First, GoalA),
    decision(B, Truth, GoalB).
decision((A ; B), Truth, ( GoalA, ( First == true -> Truth = true ; GoalB ) )) :-
    !,
    decision(A, First, GoalA),
    decision(B, Truth, GoalB).
decision(Condition, Truth, ( Goal, reif:must_be_truth(Truth) )) :-
    Condition =.. Parts,
    append(Parts, [Truth], Extended),
    Goal =.. Extended.

% branch(?Goal, -Branch): a cut stays local to the branch, as it is when if_/3 is called.
branch(Goal, Branch) :- ( is_plain(Goal) -> Branch = Goal ; Branch = call(Goal) ).

is_plain(Goal) :-
    callable(Goal),
    Goal \== !,
    ( control(Goal, Parts) -> maplist(is_plain, Parts) ; true ).

control((A, B), [A, B]).
control((A ; B), [A, B]).
control((_ -> Then), [Then]).
control((_ *-> Then), [Then]).
control(_:Goal, [Goal]).

:- multifile system:goal_expansion/2.

system:goal_expansion(if_(Condition, Then0, Else0), ( Decide, ( Truth == true -> Then ; Else ) )) :-
    is_ours(if_(_, _, _)),
    decision(Condition, Truth, Decide),
    branch(Then0, Then),
    branch(Else0, Else).
