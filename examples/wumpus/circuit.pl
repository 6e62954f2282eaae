% Sequential Boolean circuits, given as data.
%
% A circuit is a list of Wire = Gate. A gate is not(Gate), and(Gates), or(Gates), the name of an input or of an
% earlier wire, or was(Wire): a register, which delays any wire or input by one tick.

:- module(circuit, [tick/4]).

%! tick(+Circuit, +Inputs, +Before, -On): On lists the inputs and wires that are on, as Before did a tick ago.
tick(Circuit, Inputs, Before, On) :-
    foldl(drive(Before), Circuit, Inputs, On).

drive(Before, Wire = Gate, On0, On) :-
    (   high(Gate, Before, On0)
    ->  On = [Wire|On0]
    ;   On = On0
    ).

high(not(Gate), Before, On) :- !,
    \+ high(Gate, Before, On).
high(and(Gates), Before, On) :- !,
    all_high(Gates, Before, On).
high(or(Gates), Before, On) :- !,
    member(Gate, Gates),
    high(Gate, Before, On),
    !.
high(was(Wire), Before, _) :- !,
    memberchk(Wire, Before).
high(Wire, _, On) :-
    memberchk(Wire, On).

all_high([], _, _).
all_high([Gate|Gates], Before, On) :-
    high(Gate, Before, On),
    all_high(Gates, Before, On).
