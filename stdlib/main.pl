% The entry point of a script, and its command-line options.
%
% A program may declare its options with opt_type(Flag, Name, Type), and describe them with
% opt_help(Name, Text), opt_help(help(header or usage or footer), Text) and opt_meta(Name, Placeholder).

:- module(main, [main/0, argv_options/3, argv_options/4, argv_usage/1, cli_parse_debug_options/2]).

:- meta_predicate argv_options(:, -, -), argv_options(:, -, -, +), argv_usage(:).

%! main: Calls the program's main/1 with the list of command-line arguments.
main :-
    current_prolog_flag(argv, Argv),
    (   \+ current_predicate(user:main/1), current_predicate(Module:main/1)
    ->  true
    ;   Module = user
    ),
    Module:main(Argv).

%! argv_options(:Argv, -Positional, -Options): Splits arguments into options, such as name(x) for `--name=x`, and the rest.
argv_options(Argv, Positional, Options) :- argv_options(Argv, Positional, Options, [on_error(halt(1))]).

%! argv_options(:Argv, -Positional, -Options, +How): As argv_options/3, with on_error(halt(Status) or error) and options_after_arguments(Boolean).
argv_options(Module:Argv, Positional, Options, How) :-
    must_be(list, Argv),
    (   declared(Module, opt_type(_, _, _))
    ->  option(options_after_arguments(Mixed), How, true),
        catch(typed(Argv, Module, Mixed, Found, Given), error(opt_error(Fault), _), refuse(Fault, How)),
        ( Given == [help(true)] -> argv_usage(Module:debug), halt(0) ; true )
    ;   untyped(Argv, Found, Given)
    ),
    Positional = Found,
    Options = Given.

declared(Module, Goal) :-
    functor(Goal, Name, Arity),
    current_predicate(Module:Name/Arity),
    call(Module:Goal).

untyped([], [], []).
untyped([Arg|Args], Positional, Options) :-
    (   Arg == '--'
    ->  Positional = Args, Options = []
    ;   long_flag(Arg, Flag, Given)
    ->  untyped_option(Given, Flag, Option),
        Options = [Option|More],
        untyped(Args, Positional, More)
    ;   Positional = [Arg|More],
        untyped(Args, More, Options)
    ).

untyped_option(text(Text), Flag, Option) :-
    ( atom_number(Text, Value) -> true ; Value = Text ),
    Option =.. [Flag, Value].
untyped_option(none, Flag, Option) :-
    ( atom_concat(no_, Name, Flag) -> Option =.. [Name, false] ; Option =.. [Flag, true] ).

% long_flag(+Arg, -Flag, -Given): `--dry-run=x` has the flag dry_run and gives text(x).
long_flag(Arg, Flag, Given) :-
    atom_concat('--', Rest, Arg),
    (   sub_atom(Rest, Before, 1, After, =)
    ->  sub_atom(Rest, 0, Before, _, Spelled),
        sub_atom(Rest, _, After, 0, Text),
        Given = text(Text)
    ;   Spelled = Rest,
        Given = none
    ),
    respelled(Spelled, -, '_', Flag).

respelled(Atom, From, To, Respelled) :-
    atomic_list_concat(Words, From, Atom),
    atomic_list_concat(Words, To, Respelled).

typed([], _, _, [], []).
typed([Arg|Args], Module, Mixed, Positional, Options) :-
    (   Arg == '--'
    ->  Positional = Args, Options = []
    ;   long_flag(Arg, Flag, Given)
    ->  long_option(Module, Flag, Given, Option, Args, Rest),
        Options = [Option|More],
        typed(Rest, Module, Mixed, Positional, More)
    ;   atom_chars(Arg, [-, Letter|Letters])
    ->  short_options([Letter|Letters], Module, Options, More, Args, Rest),
        typed(Rest, Module, Mixed, Positional, More)
    ;   Mixed == false
    ->  Positional = [Arg|Args], Options = []
    ;   Positional = [Arg|More],
        typed(Args, Module, Mixed, More, Options)
    ).

flag_type(Module, Flag, Name, Type) :- declared(Module, opt_type(Flag, Name, Type)).
flag_type(Module, Flag, help, boolean) :-
    member(Flag, [h, ?, help]),
    \+ declared(Module, opt_type(Flag, _, _)).

switch(boolean, true).
switch(boolean(Value), Value).

long_option(Module, Flag, Given, Option, Args, Rest) :-
    (   flag_type(Module, Flag, Name, Type)
    ->  option_value(Given, Flag, Type, Value, Args, Rest)
    ;   Given == none,
        ( atom_concat(no_, Plain, Flag) ; atom_concat(no, Plain, Flag) ),
        flag_type(Module, Plain, Name, Type),
        switch(Type, On)
    ->  ( On == true -> Value = false ; Value = true ),
        Rest = Args
    ;   fault(unknown_option(Flag))
    ),
    Option =.. [Name, Value].

% Switches may share one dash; the first flag that needs a value takes the rest of the argument.
short_options([], _, Options, Options, Args, Args).
short_options([Flag|Letters], Module, [Option|Options], Tail, Args0, Args) :-
    ( flag_type(Module, Flag, Name, Type) -> true ; fault(unknown_option(Flag)) ),
    (   ( switch(Type, _) ; Letters == [] )
    ->  Given = none, Others = Letters
    ;   atom_chars(Text, Letters), Given = text(Text), Others = []
    ),
    option_value(Given, Flag, Type, Value, Args0, Args1),
    Option =.. [Name, Value],
    short_options(Others, Module, Options, Tail, Args1, Args).

option_value(text(Text), Flag, Type, Value, Args, Args) :-
    ( converted(Type, Text, Value) -> true ; fault(value_type(Flag, Type, Text)) ).
option_value(none, Flag, Type, Value, Args, Rest) :-
    (   switch(Type, Value) -> Rest = Args
    ;   Args = [Text|Others] -> option_value(text(Text), Flag, Type, Value, Others, Rest)
    ;   fault(missing_value(Flag, Type))
    ).

converted('|'(Either, Or), Text, Value) :- ( converted(Either, Text, Value) ; converted(Or, Text, Value) ).
converted(boolean(_), Text, Value) :- converted(boolean, Text, Value).
converted(boolean, Text, Value) :-
    downcase_atom(Text, Word),
    member(Value-Words, [true-[true, on, yes, '1'], false-[false, off, no, '0']]),
    memberchk(Word, Words).
converted(number, Text, Value) :- atom_number(Text, Value).
converted(float, Text, Value) :- atom_number(Text, Number), Value is float(Number).
converted(integer, Text, Value) :- atom_number(Text, Value), integer(Value).
converted(nonneg, Text, Value) :- converted(integer, Text, Value), Value >= 0.
converted(natural, Text, Value) :- converted(integer, Text, Value), Value >= 1.
converted(between(Low, High), Text, Value) :- atom_number(Text, Value), is_of_type(between(Low, High), Value).
converted(atom, Text, Text).
converted(oneof(Words), Text, Text) :- memberchk(Text, Words).
converted(string, Text, Value) :- atom_string(Text, Value).
converted(file, Text, Text).
converted(file(Access), Text, Text) :- ( Text == (-) ; access_file(Text, Access) ).
converted(directory, Text, Text) :- exists_directory(Text).
converted(term, Text, Value) :- catch(term_to_atom(Value, Text), error(syntax_error(_), _), fail).

fault(Fault) :- throw(error(opt_error(Fault), _)).

refuse(Fault, How) :-
    (   option(on_error(halt(Status)), How)
    ->  fault_text(Fault, Flag, Format, Args),
        spelling(Flag, Spelled),
        format(string(Text), Format, [Spelled|Args]),
        print_message(error, format("~w (-h lists the options)", [Text])),
        halt(Status)
    ;   fault(Fault)
    ).

fault_text(unknown_option(Flag), Flag, "unknown option ~w", []).
fault_text(missing_value(Flag, Type), Flag, "option ~w needs a value of type ~q", [Type]).
fault_text(value_type(Flag, Type, Text), Flag, "option ~w needs a value of type ~q, not ~w", [Type, Text]).

spelling(Flag, Spelled) :-
    (   atom_length(Flag, 1)
    ->  atom_concat(-, Flag, Spelled)
    ;   respelled(Flag, '_', -, Dashed),
        atom_concat('--', Dashed, Spelled)
    ).

%! cli_parse_debug_options(+Options, -Rest): Calls debug/1 on the text of each debug(Topic), and Rest has the others.
cli_parse_debug_options(Options, Rest) :-
    partition(subsumes_term(debug(_)), Options, Topics, Rest),
    forall(( member(debug(Text), Topics), term_to_atom(Topic, Text) ), debug(Topic)).

%! argv_usage(:Level): Prints the options that opt_type/3 declares to standard error, unless Level is `silent`.
argv_usage(_:Level) :- Level == silent, !.
argv_usage(Module:_) :-
    print_help(Module, header),
    ( declared(Module, opt_help(help(usage), Usage)) -> true ; Usage = " [options]" ),
    format(user_error, "Usage:~w~n~nOptions:~n", [Usage]),
    forall(distinct(Name, flag_type(Module, _, Name, Type)), print_option(Module, Name, Type)),
    print_help(Module, footer).

print_help(Module, Part) :-
    forall(declared(Module, opt_help(help(Part), Text)), format(user_error, "~w~n", [Text])).

print_option(Module, Name, Type) :-
    findall(Spelled, ( flag_type(Module, Flag, Name, _), spelling(Flag, Spelled) ), Spellings),
    atomic_list_concat(Spellings, ', ', Flags),
    (   switch(Type, _) -> Placeholder = ''
    ;   declared(Module, opt_meta(Name, Placeholder)) -> true
    ;   functor(Type, Kind, _), upcase_atom(Kind, Placeholder)
    ),
    (   declared(Module, opt_help(Name, Text)) -> true
    ;   Name == help -> Text = "Show this help and exit"
    ;   Text = ""
    ),
    format(string(Padded), "~w ~w~t~26| ~w", [Flags, Placeholder, Text]),
    split_string(Padded, "", " ", [Line]),
    format(user_error, "  ~w~n", [Line]).
