% The search for values, a part of library(clpfd).
%
% Loads only on use_module.

:- module(clpfd_labeling, [label/1, labeling/2, indomain/1]).

%! indomain(?X): X is each value of its finite domain, in ascending order.
indomain(X) :- label([X]).

%! label(+Xs): As labeling/2 with no options.
label(Xs) :-
    '$fd_finite'(Xs),
    search(Xs, leftmost, step, up, none).

%! labeling(+Options, +Xs): Gives each of Xs a value; Options pick the variable, the order, the branching and objectives.
labeling(Options, Xs) :-
    must_be(list, Options),
    '$fd_finite'(Xs),
    maplist(classified, Options, Classified),
    choice(selection, Classified, Options, leftmost, Selection),
    choice(branching, Classified, Options, step, Branching),
    choice(order, Classified, Options, up, Order),
    convlist(cost, Options, Costs),
    optimise(Costs, Xs, Selection, Branching, Order).

% classified(+Option, -Pair): Pair is Class-Option.
classified(Option, Class-Option) :-
    (   var(Option)
    ->  instantiation_error(Option)
    ;   class(Option, Found)
    ->  Class = Found
    ;   domain_error(labeling_option, Option)
    ).

% class(?Option, ?Class): what the option decides.
class(leftmost, selection).
class(ff, selection).
class(ffc, selection).
class(min, selection).
class(max, selection).
class(up, order).
class(down, order).
class(step, branching).
class(enum, branching).
class(bisect, branching).
class(upto_ground, consistency).
class(min(_), objective).
class(max(_), objective).

% choice(+Class, +Classified, +Options, +Default, -Option): the one option of the class.
choice(Class, Classified, Options, Default, Option) :-
    (   selectchk(Class-Option, Classified, Others)
    ->  (   memberchk(Class-Other, Others)
        ->  (   Other == Option
            ->  domain_error(nonrepeating_labeling_options, Options)
            ;   domain_error(consistent_labeling_options, Options)
            )
        ;   true
        )
    ;   Option = Default
    ).

% cost(+Option, -Expression): what an objective minimises.
cost(min(Expression), Expression).
cost(max(Expression), -Expression).

% optimise(+Expressions, +Xs, +Selection, +Branching, +Order): all solutions, by ascending costs.
optimise([], Xs, Selection, Branching, Order) :-
    search(Xs, Selection, Branching, Order, none).
optimise([Expression|Later], Xs, Selection, Branching, Order) :-
    '$fd_compare'(#=, Cost, Expression),
    Best = best(Cost, sup),
    (   search(Xs, Selection, Branching, Order, Best),
        must_be(integer, Cost),
        nb_setarg(2, Best, Cost),
        fail
    ;   arg(2, Best, Least),
        integer(Least)
    ),
    (   Cost = Least,
        optimise(Later, Xs, Selection, Branching, Order)
    ;   '$fd_compare'(#>, Cost, Least),
        optimise([Cost|Later], Xs, Selection, Branching, Order)
    ).

% search(+Xs, +Selection, +Branching, +Order, +Best): labels Xs; Best is none, or best(Cost, ToBeat).
search(Xs, Selection, Branching, Order, Best) :-
    (   '$fd_select'(Selection, Xs, X, Open)
    ->  branch(Branching, Order, X),
        improves(Best),
        search(Open, Selection, Branching, Order, Best)
    ;   true
    ).

% improves(+Best): branch and bound; the cost must stay below that of the last solution.
improves(none).
improves(best(Cost, Least)) :-
    (   Least == sup
    ->  true
    ;   '$fd_compare'(#<, Cost, Least)
    ).

% branch(+Branching, +Order, +X): narrows X in each of several ways.
branch(step, Order, X) :-
    first_value(Order, X, Value),
    (   X = Value
    ;   '$fd_exclude'(X, Value)
    ).
branch(enum, Order, X) :-
    branch(step, Order, X),
    (   var(X)
    ->  branch(enum, Order, X)
    ;   true
    ).
branch(bisect, Order, X) :-
    '$fd_inf'(X, Low),
    '$fd_sup'(X, High),
    Middle is min((Low + High) // 2, High - 1),
    half(Order, Comparison),
    '$fd_compare'(Comparison, X, Middle).

% first_value(+Order, +X, -Value): the value of X to try first.
first_value(up, X, Value) :- '$fd_inf'(X, Value).
first_value(down, X, Value) :- '$fd_sup'(X, Value).

% half(+Order, -Comparison): the halves of a domain, in turn.
half(up, #=<).
half(up, #>).
half(down, #>).
half(down, #=<).
