% Text of several lines.

:- module(strings, [dedent_lines/3, indent_lines/3, indent_lines/4]).

:- meta_predicate indent_lines(1, +, +, -).

%! dedent_lines(+Text, -Dedented, +Options): Removes the indentation that all lines share: blanks, or chars(Codes).
dedent_lines(Text, Dedented, Options) :-
    option(chars(Given), Options, " \t"),
    text_to_string(Given, Layout),
    split_string(Text, "\n", "", Lines),
    convlist(indentation(Layout), Lines, Indents),
    ( Indents = [First|Others] -> foldl(common_prefix, Others, First, Shared) ; Shared = [] ),
    string_chars(Margin, Shared),
    maplist(without_margin(Margin), Lines, Stripped),
    atomics_to_string(Stripped, "\n", Dedented).

% indentation(+Layout, +Line, -Chars): fails for a line that has nothing else.
indentation(Layout, Line, Indent) :-
    string_chars(Line, Chars),
    append(Indent, [Char|_], Chars),
    \+ sub_string(Layout, _, _, _, Char),
    !.

common_prefix(Xs, Ys, Common) :-
    (   Xs = [X|MoreXs], Ys = [X|MoreYs]
    ->  Common = [X|More],
        common_prefix(MoreXs, MoreYs, More)
    ;   Common = []
    ).

without_margin(Margin, Line, Stripped) :- ( string_concat(Margin, Stripped, Line) -> true ; Stripped = "" ).

%! indent_lines(+Prefix, +Text, -Indented): Puts Prefix before each line that is not blank.
indent_lines(Prefix, Text, Indented) :- indent_lines(has_text, Prefix, Text, Indented).

has_text(Line) :- \+ split_string(Line, "", " \t\r", [""]).

%! indent_lines(:Test, +Prefix, +Text, -Indented): Puts Prefix before each line for which Test holds.
indent_lines(Test, Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Lines),
    maplist(indent_line(Test, Prefix), Lines, Prefixed),
    atomics_to_string(Prefixed, "\n", Indented).

indent_line(Test, Prefix, Line, Prefixed) :-
    ( call(Test, Line) -> string_concat(Prefix, Line, Prefixed) ; Prefixed = Line ).
