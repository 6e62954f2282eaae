% Writes a file, and parses it with a grammar through phrase_from_file/2.
:- use_module(library(dcg/basics)).

moves([]) --> eos, !.
moves([Move|Moves]) --> move(Move), blanks, moves(Moves).

move(move(Count, Name, Weights)) -->
    "move ", integer(Count), " from ", string_without(`:`, Codes), ":", whites, weights(Weights),
    { atom_codes(Name, Codes) }.

weights([Weight|Weights]) --> number(Weight), ( "," -> whites, weights(Weights) ; { Weights = [] } ).

write_move(Out, N) :- Depot is N mod 50, format(Out, "move ~d from depot ~d: 12, 7.5, -3~n", [N, Depot]).

run(N, Sum) :-
    tmp_file_stream(text, File, Out),
    forall(between(1, N, I), write_move(Out, I)),
    close(Out),
    phrase_from_file(moves(Moves), File),
    delete_file(File),
    aggregate_all(sum(Count), member(move(Count, _, [12, 7.5, -3]), Moves), Sum).
top :- run(3000, 4501500).
