% Text in colour, on a terminal.

:- module(ansi_term, [ansi_format/3]).

:- meta_predicate ansi_format(+, +, :).

%! ansi_format(+Attributes, +Format, :Arguments): As format/2; on a terminal with bold, underline, fg(Colour), bg(Colour) and so on.
ansi_format(Attributes, Format, Qualified) :-
    strip_module(Qualified, Module, Arguments),
    (   in_colour
    ->  flatten(Attributes, List),
        convlist(parameter, List, Parameters),
        atomic_list_concat(Parameters, ;, Selection),
        Module:format(string(Text), Format, Arguments),
        format("\e[~wm~s\e[0m", [Selection, Text])
    ;   Module:format(Format, Arguments)
    ).

in_colour :-
    current_output(Stream),
    stream_property(Stream, tty(true)),
    \+ getenv('NO_COLOR', _).

% parameter(+Attribute, -Parameter): how the terminal's escape sequence selects Attribute.
parameter(Attribute, Parameter) :-
    nth0(Parameter, [reset, bold, faint, italic, underline, blink(slow), blink(rapid), negative, conceal, crossed_out],
         Attribute).
parameter(Attribute, Parameter) :-
    Attribute =.. [Layer, Colour],
    memberchk(Layer-Base, [fg-30, bg-40, hfg-90, hbg-100]),
    nth0(Offset, [black, red, green, yellow, blue, magenta, cyan, white, _, default], Known),
    Known == Colour,
    Parameter is Base + Offset.
parameter(Attribute, Parameter) :-
    Attribute =.. [Layer, Red, Green, Blue],
    memberchk(Layer-Base, [fg-38, bg-48]),
    atomic_list_concat([Base, 2, Red, Green, Blue], ;, Parameter).
