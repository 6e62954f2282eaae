% Formatted output in the style of Edinburgh Prolog. New programs use format/2.

:- module(writef, [writef/1, writef/2, swritef/2, swritef/3]).

%! writef(+Format): As writef/2, with no arguments.
writef(Format) :-
    writef(Format, []).

%! writef(+Format, +Arguments): Writes Format with an argument for each %w, %d, %p, %s, %n, %NL, %NR or %NC.
writef(Format, Arguments) :-
    string_chars(Format, Chars),
    phrase(directives(Arguments), Chars).

%! swritef(-String, +Format): String is what writef/1 writes.
swritef(String, Format) :-
    swritef(String, Format, []).

%! swritef(-String, +Format, +Arguments): String is what writef/2 writes.
swritef(String, Format, Arguments) :-
    with_output_to(string(String), writef(Format, Arguments)).

% directives(+Arguments)//: writes the text; what is no directive, or lacks its argument, stands for itself.
directives(Arguments) -->
    (   ['%'], directive(Arguments, Rest)
    ->  directives(Rest)
    ;   ( [\], escape(Char) ; [Char] )
    ->  { put_char(Char) },
        directives(Arguments)
    ;   []
    ).

% directive(+Arguments, -Rest)//: obeys what follows a percent sign.
directive([Term|Rest], Rest) --> ( [w] ; [d] ), { write(Term) }.
directive([Term|Rest], Rest) --> [p], { print(Term) }.
directive([Text|Rest], Rest) --> [s], { format("~s", [Text]) }.
directive([Code|Rest], Rest) --> [n], { format("~c", [Code]) }.
directive([Term, Count|Rest], Rest) --> [r], { forall(between(1, Count, _), write(Term)) }.
directive(Rest, Rest) --> [f], { flush_output }.
directive([Term|Rest], Rest) -->
    decimal(Width),
    [Letter],
    {   downcase_atom(Letter, Side),
        alignment(Side, Format),
        format(string(Field), Format, [Term, Width]),
        write(Field)
    }.

alignment(l, "~w~t~*|").
alignment(r, "~t~w~*|").
alignment(c, "~t~w~t~*|").

% escape(-Char)//: what follows a backslash.
escape('\n') --> [n] ; [l].
escape('\r') --> [r].
escape('\t') --> [t].
escape(\) --> [\].
escape('%') --> ['%'].
escape(Char) --> decimal(Code), { char_code(Char, Code) }.

% decimal(-Number)//: as many digits as there are, and at least one.
decimal(Number) --> digits([First|Digits]), { number_chars(Number, [First|Digits]) }.

digits([Digit|Digits]) --> [Digit], { char_type(Digit, digit) }, !, digits(Digits).
digits([]) --> [].
