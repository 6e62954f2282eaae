% Comma-separated values. A row is a term such as row(a, 1).
%
% Options: separator(Code), functor(Name), arity(N), convert(Boolean) to read numbers as numbers,
% strip(Boolean), ignore_quotes(Boolean), match_arity(Boolean), case(preserve, down or up), skip_header(Prefix).

:- module(csv, [
    csv//1, csv//2, csv_read_file/2, csv_read_file/3, csv_read_stream/3, csv_read_file_row/3,
    csv_write_file/2, csv_write_file/3, csv_write_stream/3
]).

%! csv_read_file(+File, -Rows): Rows has a term row(Field, ...) for each record of File.
csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).

%! csv_read_file(+File, -Rows, +Options): As csv_read_file/2, with options such as separator(0';), functor(Name) and convert(false).
csv_read_file(File, Rows, Options) :-
    file_options(File, Options, All),
    read_file_to_codes(File, Codes, Options),
    phrase(read_rows(Rows, All), Codes).

%! csv_read_stream(+Stream, -Rows, +Options): As csv_read_file/3, for the rest of Stream.
csv_read_stream(Stream, Rows, Options) :-
    read_stream_to_codes(Stream, Codes),
    phrase(read_rows(Rows, Options), Codes).

%! csv_read_file_row(+File, -Row, +Options): Row is each row of File in turn; the option line(N) gives its number.
csv_read_file_row(File, Row, Options) :-
    csv_read_file(File, Rows, Options),
    option(line(Line), Options, _),
    nth1(Line, Rows, Row).

%! csv_write_file(+File, +Rows): Writes a record for the arguments of each term in Rows.
csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).

%! csv_write_file(+File, +Rows, +Options): As csv_write_file/2, with the option separator(Code).
csv_write_file(File, Rows, Options) :-
    file_options(File, Options, All),
    setup_call_cleanup(open(File, write, Stream), csv_write_stream(Stream, Rows, All), close(Stream)).

%! csv_write_stream(+Stream, +Rows, +Options): As csv_write_file/3, to Stream.
csv_write_stream(Stream, Rows, Options) :-
    must_be(list, Rows),
    phrase(write_rows(Rows, Options), Codes),
    format(Stream, '~s', [Codes]).

%! csv(?Rows)//: The text of Rows; it is generated if Rows is ground, and parsed otherwise.
csv(Rows) --> csv(Rows, []).

%! csv(?Rows, +Options)//: As csv//1, with the options of csv_read_file/3.
csv(Rows, Options) --> ( { ground(Rows) } -> write_rows(Rows, Options) ; read_rows(Rows, Options) ).

file_options(File, Options, All) :-
    (   atomic(File), file_name_extension(_, tsv, File)
    ->  append(Options, [separator(0'\t)], All)
    ;   All = Options
    ).

read_rows(Rows, Options) -->
    { option(separator(Separator), Options, 0',), option(arity(Arity), Options, _) },
    ( { option(skip_header(Prefix), Options) } -> { atom_codes(Prefix, Codes) }, header(Codes) ; [] ),
    rows(Found, Separator, Arity, Options),
    { Rows = Found }.

header(Prefix) --> Prefix, !, bare(_, none), line_end, header(Prefix).
header(_) --> [].

rows([], _, _, _, [], []) :- !.
rows([Row|Rows], Separator, Arity, Options) -->
    fields(Fields, Separator, Options),
    { option(functor(Name), Options, row), Row =.. [Name|Fields], check_arity(Fields, Arity, Options) },
    rows(Rows, Separator, Arity, Options).

check_arity(Fields, Arity, Options) :-
    length(Fields, Count),
    (   Arity = Count -> true
    ;   option(match_arity(false), Options) -> true
    ;   domain_error(row_arity(Arity), Count)
    ).

fields([Value|Values], Separator, Options) -->
    field(Codes, Separator, Options),
    { value(Codes, Options, Value) },
    ( [Separator] -> fields(Values, Separator, Options) ; line_end, { Values = [] } ).

field(Codes, Separator, Options) -->
    padding(Separator, Options),
    (   "\"", { \+ option(ignore_quotes(true), Options) }
    ->  quoted(Codes), padding(Separator, Options)
    ;   bare(Padded, Separator),
        { reverse(Padded, Backward), padding(Separator, Options, Backward, Rest), reverse(Rest, Codes) }
    ).

padding(Separator, Options) -->
    (   [Code], { ( Code == 0'\s ; Code == 0'\t ), Code \== Separator, option(strip(true), Options) }
    ->  padding(Separator, Options)
    ;   []
    ).

quoted(Codes) -->
    (   "\"\"" -> { Codes = [0'"|Rest] }, quoted(Rest)
    ;   "\"" -> { Codes = [] }
    ;   [Code], { Codes = [Code|Rest] }, quoted(Rest)
    ).

bare([Code|Codes], Separator) -->
    [Code], { Code \== Separator, Code \== 0'\n, Code \== 0'\r }, !,
    bare(Codes, Separator).
bare([], _) --> [].

line_end([], []) :- !.
line_end --> ( "\r\n" -> [] ; "\n" -> [] ; "\r" ).

value(Codes, Options, Value) :-
    ( option(convert(false), Options) -> atom_codes(Plain, Codes) ; name(Plain, Codes) ),
    (   atom(Plain), option(case(down), Options) -> downcase_atom(Plain, Value)
    ;   atom(Plain), option(case(up), Options) -> upcase_atom(Plain, Value)
    ;   Value = Plain
    ).

write_rows([], _) --> [].
write_rows([Row|Rows], Options) -->
    { option(separator(Separator), Options, 0',), Row =.. [_|Fields] },
    write_fields(Fields, Separator),
    "\r\n",
    write_rows(Rows, Options).

write_fields([], _) --> [].
write_fields([Field|Fields], Separator) -->
    { format(codes(Codes), '~w', [Field]) },
    (   { member(Code, Codes), memberchk(Code, [Separator, 0'", 0'\n, 0'\r]) }
    ->  "\"", escaped(Codes), "\""
    ;   Codes
    ),
    ( { Fields == [] } -> [] ; [Separator], write_fields(Fields, Separator) ).

escaped([]) --> [].
escaped([Code|Codes]) --> ( { Code == 0'" } -> "\"\"" ; [Code] ), escaped(Codes).
