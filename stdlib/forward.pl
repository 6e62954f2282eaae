% Forward chaining over the clauses of the program.

:- module(forward, [forward/1, forward_model/1, forward_proof/2, forward_violations/1]).

%! forward(+Goal): Goal holds in the model that forward chaining derives from the clauses it depends on.
forward(Goal) :-
    must_be(callable, Goal),
    '$forward_answers'(Goal, Answers),
    member(Goal, Answers).

%! forward_model(-Facts): Facts lists all that forward chaining derives from the program, given facts included.
forward_model(Facts) :-
    '$forward_model'(Facts).

%! forward_proof(+Goal, -Proof): As forward/1, with a Proof of the form proof(Goal, Source, Subproofs).
forward_proof(Goal, Proof) :-
    must_be(callable, Goal),
    '$forward_proofs'(Goal, Pairs),
    member(Goal-Proof, Pairs).

%! forward_violations(-Proofs): Proofs has a proof of false for each violation of a constraint `false :- Body`.
forward_violations(Proofs) :-
    '$forward_violations'(Proofs).
