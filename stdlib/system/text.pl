% Text predicates that rest on the native ones, and the older names of some.

:- module(text, [
    string_lines/2, get_string_code/3, normalize_space/2, wildcard_match/2, wildcard_match/3,
    concat_atom/2, concat_atom/3, concat/3, atomic_concat/3, atom_prefix/2,
    write_length/3, sformat/2, sformat/3, display/1, display/2
]).

%! string_lines(?String, ?Lines): Lines are the strings between the line ends of String.
string_lines(String, Lines) :-
    var(String),
    !,
    must_be(list, Lines),
    append(Lines, [""], Ended),
    atomics_to_string(Ended, "\n", String).
string_lines(String, Lines) :-
    split_string(String, "\n", "", Parts),
    (   append(Whole, [""], Parts)
    ->  Lines = Whole
    ;   Lines = Parts
    ).

%! get_string_code(+Index, +Text, -Code): As string_code/3, but an Index out of range is an error.
get_string_code(Index, Text, Code) :-
    (   string_code(Index, Text, Found)
    ->  Code = Found
    ;   string_length(Text, Length),
        domain_error(range(1, Length), Index)
    ).

%! normalize_space(+Output, +Text): Writes Text to a stream or a sink of format/3, trimmed and with single spaces.
normalize_space(Output, Text) :-
    White = " \t\n\v\f\r",
    split_string(Text, White, White, Words),
    atomics_to_string(Words, " ", Normal),
    format(Output, "~s", [Normal]).

%! wildcard_match(+Pattern, +Text): Text matches Pattern, in which `?`, `*`, `[a-z]` and `{one,two}` are as in a shell.
wildcard_match(Pattern, Text) :-
    atom_chars(Pattern, PatternChars),
    (   phrase(pattern(top, Items), PatternChars)
    ->  atom_chars(Text, Chars),
        once(matches(Items, Chars))
    ;   throw(error(syntax_error('unmatched bracket in a wildcard pattern'), context(wildcard_match/2, Pattern)))
    ).

%! wildcard_match(+Pattern, +Text, +Options): As wildcard_match/2; with case_sensitive(false), case is ignored.
wildcard_match(Pattern, Text, Options) :-
    (   memberchk(case_sensitive(false), Options)
    ->  string_lower(Pattern, LowerPattern),
        string_lower(Text, LowerText),
        wildcard_match(LowerPattern, LowerText)
    ;   wildcard_match(Pattern, Text)
    ).

% pattern(+Level, -Items)//: a pattern at the top level, or one alternative between braces.
pattern(Level, [Item|Items]) --> item(Level, Item), !, pattern(Level, Items).
pattern(_, []) --> [].

item(_, char(Char)) --> [\, Char].
item(_, any) --> [?].
item(_, star) --> [*].
item(_, one_of(Ranges)) --> ['['], !, ranges(Ranges).
item(_, either(Patterns)) --> ['{'], !, alternatives(Patterns).
item(Level, char(Char)) --> [Char], { Level == top ; \+ memberchk(Char, [',', '}']) }.

ranges([]) --> [']'], !.
ranges([Low-High|Ranges]) --> [Low, -, High], { High \== ']' }, !, ranges(Ranges).
ranges([Char-Char|Ranges]) --> ( [\] -> [] ; [] ), [Char], ranges(Ranges).

alternatives([Items|Patterns]) -->
    pattern(braces, Items),
    (   [',']
    ->  alternatives(Patterns)
    ;   ['}'],
        { Patterns = [] }
    ).

% matches(+Items, +Chars): the items of a pattern match all of Chars.
matches([], []).
matches([char(Char)|Items], [Char|Chars]) :-
    matches(Items, Chars).
matches([any|Items], [_|Chars]) :-
    matches(Items, Chars).
matches([star|Items], Chars) :-
    append(_, Rest, Chars),
    matches(Items, Rest).
matches([one_of(Ranges)|Items], [Char|Chars]) :-
    once(( member(Low-High, Ranges), Low @=< Char, Char @=< High )),
    matches(Items, Chars).
matches([either(Patterns)|Items], Chars) :-
    member(Pattern, Patterns),
    append(Pattern, Items, Joined),
    matches(Joined, Chars).

%! concat_atom(?List, ?Atom): As atomic_list_concat/2; a list of two may have unbound elements, as in atom_concat/3.
concat_atom(List, Atom) :-
    (   nonvar(List),
        List = [Front, Back]
    ->  atom_concat(Front, Back, Atom)
    ;   atomic_list_concat(List, Atom)
    ).

%! concat_atom(?List, +Separator, ?Atom): An older name for atomic_list_concat/3.
concat_atom(List, Separator, Atom) :-
    atomic_list_concat(List, Separator, Atom).

%! concat(?Front, ?Back, ?Whole): An older name for atom_concat/3.
concat(Front, Back, Whole) :-
    atom_concat(Front, Back, Whole).

%! atomic_concat(+Front, +Back, -Atom): Atom is the atomic term Front followed by Back.
atomic_concat(Front, Back, Atom) :-
    atomic_list_concat([Front, Back], Atom).

%! atom_prefix(+Atom, +Prefix): Atom starts with Prefix.
atom_prefix(Atom, Prefix) :-
    sub_atom(Atom, 0, _, _, Prefix).

%! write_length(+Term, -Length, +Options): write_term/2 writes Length characters; fails beyond max_length(Limit).
write_length(Term, Length, Options) :-
    format(string(Text), "~W", [Term, Options]),
    string_length(Text, Length),
    \+ ( memberchk(max_length(Limit), Options), Length > Limit ).

%! sformat(-String, +Format): String is what format/1 writes.
sformat(String, Format) :-
    sformat(String, Format, []).

%! sformat(-String, +Format, +Arguments): String is what format/2 writes.
sformat(String, Format, Arguments) :-
    format(string(String), Format, Arguments).

%! display(+Term): Writes Term with quotes, and with operators and lists in prefix form.
display(Term) :-
    display(current_output, Term).

%! display(+Stream, +Term): As display/1, to Stream.
display(Stream, Term) :-
    write_term(Stream, Term, [quoted(true), ignore_ops(true), dotlists(true), brace_terms(false)]).
