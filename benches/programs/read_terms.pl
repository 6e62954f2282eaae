% Writes terms to a file, and reads it back as terms, as lines and as characters.
record(N, order(N, 'Ada Lovelace', [item(bolt, 3, 0.25), item(nut, N, 1.5)], "urgent", X + 2 * X)).

count(Read, In, Count0, Count) :-
    call(Read, In, Item),
    ( Item == end_of_file -> Count = Count0 ; Count1 is Count0 + 1, count(Read, In, Count1, Count) ).

count_in(File, Read, Count) :- setup_call_cleanup(open(File, read, In), count(Read, In, 0, Count), close(In)).

checked_term(In, Term) :- read_term(In, Term, []), ( Term == end_of_file -> true ; record(_, Term) ).

run(N) :-
    tmp_file_stream(text, File, Out),
    forall(( between(1, N, I), record(I, Term), numbervars(Term, 0, _) ), format(Out, "~q.~n", [Term])),
    close(Out),
    maplist(count_in(File), [checked_term, read_line_to_string, get_char], [N, N, Size]),
    size_file(File, Size),
    delete_file(File).
top :- run(2500).
