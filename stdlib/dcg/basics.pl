% Grammar rules for blanks, digits, numbers and strings, over character codes.
%
% Loads only on use_module, since many programs define these names themselves.

:- module(dcg_basics, [
    string//1, string_without//2, remainder//1, eos//0, eol//0, blank//0, blanks//0, blanks_to_nl//0,
    white//0, whites//0, nonblank//1, nonblanks//1, alpha_to_lower//1, digit//1, digits//1, integer//1,
    float//1, number//1, xdigit//1, xdigits//1, xinteger//1, atom//1, csym//1, csymf//1, prolog_var_name//1
]).

%! string(-Codes)//: Any codes: as few as possible at first, and more on backtracking.
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

%! string_without(+Stops, -Codes)//: The codes up to the first that is in Stops, a string or a list, or to the end.
string_without(Stops, Codes) -->
    { string(Stops) -> string_codes(Stops, List) ; List = Stops },
    codes_before(List, Codes).

codes_before(Stops, [Code|Codes]) --> [Code], { \+ memberchk(Code, Stops) }, !, codes_before(Stops, Codes).
codes_before(_, []) --> [].

%! remainder(-Rest)//: All that is left of the input.
remainder(Rest, Rest, []).

%! eos//: The end of the input.
eos([], []).

%! eol//: The end of a line, or of the input.
eol --> ( `\n` -> [] ; `\r\n` -> [] ; eos ).

%! blank//: One space, tab, line end or other layout character.
blank --> bound_code(space).

%! blanks//: All the layout characters that follow, if any.
blanks --> ( blank -> blanks ; [] ).

%! blanks_to_nl//: Layout up to and including the end of the line, or to the end of the input.
blanks_to_nl --> ( `\n` -> [] ; blank -> blanks_to_nl ; eos ).

%! white//: One space or tab.
white --> bound_code(white).

%! whites//: All the spaces and tabs that follow, if any.
whites --> ( white -> whites ; [] ).

% Layout must not be made up when a grammar generates text.
bound_code(Type) --> [Code], { nonvar(Code), code_type(Code, Type) }.

typed_code(Type, Code) --> [Code], { code_type(Code, Type) }.

longest_run(Type, [Code|Codes]) --> typed_code(Type, Code), !, longest_run(Type, Codes).
longest_run(_, []) --> [].

%! nonblank(?Code)//: One visible character.
nonblank(Code) --> typed_code(graph, Code).

%! nonblanks(?Codes)//: All the visible characters that follow, if any.
nonblanks(Codes) --> longest_run(graph, Codes).

%! csym(?Code)//: One letter, digit or underscore.
csym(Code) --> typed_code(csym, Code).

%! csymf(?Code)//: One letter or underscore.
csymf(Code) --> typed_code(csymf, Code).

%! alpha_to_lower(?Lower)//: One letter, whose lower case is Lower.
alpha_to_lower(Lower) -->
    [Code],
    (   { var(Code) }
    ->  { Code = Lower }
    ;   { code_type(Code, csymf), Code \== 0'_ },
        { atom_codes(Letter, [Code]), downcase_atom(Letter, Small), atom_codes(Small, [Lower|_]) }
    ).

%! digit(?Code)//: One decimal digit.
digit(Code) --> typed_code(digit, Code).

%! digits(?Codes)//: All the decimal digits that follow, if any.
digits(Codes) --> longest_run(digit, Codes).

%! integer(?Integer)//: A decimal integer with an optional sign. Given an integer, it is that integer's text.
integer(Integer) -->
    (   { nonvar(Integer) }
    ->  written("~d", Integer)
    ;   signed_digits(Codes, []),
        { number_codes(Integer, Codes) }
    ).

%! float(?Float)//: A number with a fraction or an exponent. Given a float, it is that float's text.
float(Float) --> number(Float), { float(Float) }.

%! number(?Number)//: An integer or a float. Given a number, it is that number's text.
number(Number) -->
    (   { nonvar(Number) }
    ->  { must_be(number, Number) },
        atom(Number)
    ;   signed_digits(Codes, Fraction),
        (   `.`, some_digits(Digits, Exponent)
        ->  { Fraction = [0'.|Digits] },
            ( exponent(Exponent) -> [] ; { Exponent = [] } )
        ;   exponent(Exponent)
        ->  { Fraction = [0'., 0'0|Exponent] }
        ;   { Fraction = [] }
        ),
        { number_codes(Number, Codes) }
    ).

exponent([0'e|Codes]) --> ( `e` -> [] ; `E` ), signed_digits(Codes, []).

signed_digits(Codes, Tail) -->
    ( `-` -> { Codes = [0'-|Digits] } ; `+` -> { Codes = Digits } ; { Codes = Digits } ),
    some_digits(Digits, Tail).

some_digits([Digit|Digits], Tail) -->
    digit(Digit),
    !,
    ( some_digits(Digits, Tail) -> [] ; { Digits = Tail } ).

%! xdigit(-Weight)//: One hexadecimal digit, with its value.
xdigit(Weight) --> typed_code(xdigit(Weight), _).

%! xdigits(-Weights)//: All the hexadecimal digits that follow, if any, as their values.
xdigits([Weight|Weights]) --> xdigit(Weight), !, xdigits(Weights).
xdigits([]) --> [].

%! xinteger(?Integer)//: A hexadecimal integer. Given an integer, it is that integer's text.
xinteger(Integer) -->
    (   { nonvar(Integer) }
    ->  written("~16r", Integer)
    ;   xdigit(First),
        xdigits(Weights),
        { foldl(add_hex_digit, Weights, First, Integer) }
    ).

add_hex_digit(Weight, Before, After) :- After is Before * 16 + Weight.

%! atom(+Term)//: The text of Term, as write/1 gives it.
atom(Term) --> { must_be(nonvar, Term) }, written("~w", Term).

written(Format, Term, Input, Rest) :-
    format(codes(Codes), Format, [Term]),
    append(Codes, Rest, Input).

%! prolog_var_name(-Name)//: The name of a Prolog variable, as an atom.
prolog_var_name(Name) -->
    typed_code(prolog_var_start, First),
    !,
    longest_run(prolog_identifier_continue, Codes),
    { atom_codes(Name, [First|Codes]) }.
