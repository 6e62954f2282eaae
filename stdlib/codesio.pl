% Reading from and writing to lists of codes. The older names say "chars" and mean codes too.

:- module(codesio, [
    with_output_to_codes/2, with_output_to_codes/3, write_to_codes/2, write_to_codes/3,
    write_term_to_codes/3, format_to_codes/3, format_to_codes/4, read_from_codes/2, read_term_from_codes/3,
    open_codes_stream/2, atom_to_chars/2, number_to_chars/2, with_output_to_chars/2, read_from_chars/2,
    read_term_from_chars/3, open_chars_stream/2, write_to_chars/2, format_to_chars/3
]).

:- meta_predicate with_output_to_codes(0, -), with_output_to_codes(0, -, ?), with_output_to_chars(0, -).

%! with_output_to_codes(:Goal, -Codes): Codes is what Goal writes.
with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).

%! with_output_to_codes(:Goal, -Codes, ?Tail): As with_output_to_codes/2, where Codes ends in Tail.
with_output_to_codes(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).

%! write_to_codes(@Term, -Codes): Codes is what write/1 prints for Term.
write_to_codes(Term, Codes) :- with_output_to(codes(Codes), write(Term)).

%! write_to_codes(@Term, -Codes, ?Tail): As write_to_codes/2, where Codes ends in Tail.
write_to_codes(Term, Codes, Tail) :- with_output_to(codes(Codes, Tail), write(Term)).

%! write_term_to_codes(@Term, -Codes, +Options): Codes is what write_term/2 prints for Term.
write_term_to_codes(Term, Codes, Options) :- with_output_to(codes(Codes), write_term(Term, Options)).

%! format_to_codes(+Format, +Arguments, -Codes): Codes is what format/2 prints.
format_to_codes(Format, Arguments, Codes) :- format(codes(Codes), Format, Arguments).

%! format_to_codes(+Format, +Arguments, -Codes, ?Tail): As format_to_codes/3, where Codes ends in Tail.
format_to_codes(Format, Arguments, Codes, Tail) :- format(codes(Codes, Tail), Format, Arguments).

%! read_from_codes(+Codes, -Term): Term is read from Codes; the full stop is optional.
read_from_codes(Codes, Term) :- read_term_from_codes(Codes, Term, []).

%! read_term_from_codes(+Codes, -Term, +Options): As read_from_codes/2, with the options of read_term/2.
read_term_from_codes(Codes, Term, Options) :-
    text_to_string(Codes, Text),
    term_string(Read, Text, Options),
    Term = Read.

%! open_codes_stream(+Codes, -Stream): Stream is a new input stream that holds Codes.
open_codes_stream(Codes, Stream) :- open_string(Codes, Stream).

%! atom_to_chars(+Atom, -Codes): The same as atom_codes/2.
atom_to_chars(Atom, Codes) :- atom_codes(Atom, Codes).

%! number_to_chars(+Number, -Codes): The same as number_codes/2.
number_to_chars(Number, Codes) :- number_codes(Number, Codes).

%! with_output_to_chars(:Goal, -Codes): The same as with_output_to_codes/2.
with_output_to_chars(Goal, Codes) :- with_output_to_codes(Goal, Codes).

%! read_from_chars(+Codes, -Term): The same as read_from_codes/2.
read_from_chars(Codes, Term) :- read_from_codes(Codes, Term).

%! read_term_from_chars(+Codes, -Term, +Options): The same as read_term_from_codes/3.
read_term_from_chars(Codes, Term, Options) :- read_term_from_codes(Codes, Term, Options).

%! open_chars_stream(+Codes, -Stream): The same as open_codes_stream/2.
open_chars_stream(Codes, Stream) :- open_codes_stream(Codes, Stream).

%! write_to_chars(@Term, -Codes): The same as write_to_codes/2.
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).

%! format_to_chars(+Format, +Arguments, -Codes): The same as format_to_codes/3.
format_to_chars(Format, Arguments, Codes) :- format_to_codes(Format, Arguments, Codes).
