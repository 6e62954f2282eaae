% Atoms and strings: lines are joined, split, converted and searched.
line(N, Line) :-
    Age is N mod 90,
    atomic_list_concat([N, ' Ada  Lovelace ', Age, 'London', 'Analytical Engine'], ',', Line).

score(Line, Score) :-
    split_string(Line, ",", " ", [Id, Name, AgeText, City, Work]),
    number_string(N, Id),
    atom_string(AgeAtom, AgeText), atom_number(AgeAtom, Age),
    normalize_space(atom(Tidy), Name),
    atomic_list_concat([First, Last], ' ', Tidy),
    upcase_atom(Last, Upper),
    sub_atom(First, 0, 1, _, Initial),
    atomic_list_concat([Initial, '. ', Upper], Signature),
    string_lower(City, Lower),
    string_concat(Lower, Work, Joined),
    string_codes(Joined, Codes), reverse(Codes, Reversed), string_codes(Backwards, Reversed),
    once(sub_string(Backwards, Before, _, _, "nod")),
    findall(Vowel, ( sub_atom(Tidy, _, 1, _, Vowel), memberchk(Vowel, [a, e, i, o, u]) ), Vowels),
    length(Vowels, Count),
    atom_length(Signature, Length),
    Score is N + Age + Before + Count + Length.

run(N, Sum) :- aggregate_all(sum(Score), ( between(1, N, I), line(I, Line), score(Line, Score) ), Sum).
top :- run(4000, 8311040).
