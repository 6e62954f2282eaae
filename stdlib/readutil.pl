% Reading whole files. read_line_to_string/2, read_line_to_codes/2,3 and read_stream_to_codes/2,3 are built in.

:- module(readutil, [read_file_to_string/3, read_file_to_codes/3, read_file_to_terms/3]).

%! read_file_to_string(+Spec, -String, +Options): String is the text of a file. Options are those of open/4 and absolute_file_name/3.
read_file_to_string(Spec, String, Options) :-
    with_file(Spec, Options, In, read_string(In, _, String)).

%! read_file_to_codes(+Spec, -Codes, +Options): As read_file_to_string/3, giving codes, which the option tail(Tail) leaves open.
read_file_to_codes(Spec, Codes, Options) :-
    option(tail(Tail), Options, []),
    with_file(Spec, Options, In, read_stream_to_codes(In, Codes, Tail)).

%! read_file_to_terms(+Spec, -Terms, +Options): Terms are those in a file. Options are as for read_file_to_codes/3 and read_term/3.
read_file_to_terms(Spec, Terms, Options) :-
    option(tail(Tail), Options, []),
    include(named([module, double_quotes, syntax_errors]), Options, ReadOptions),
    with_file(Spec, Options, In, read_terms(In, [module(user)|ReadOptions], Found, Tail)),
    Terms = Found.

% read_terms(+In, +Options, -Terms, ?Tail): Terms are the rest of In, in front of Tail.
read_terms(In, Options, Terms, Tail) :-
    read_term(In, Term, Options),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|More],
        read_terms(In, Options, More, Tail)
    ).

% with_file(+Spec, +Options, -In, +Goal): Runs Goal while In reads the file.
with_file(Spec, Options, In, Goal) :-
    absolute_file_name(Spec, File, [access(read)|Options]),
    include(named([type, encoding, bom, newline]), Options, OpenOptions),
    setup_call_cleanup(open(File, read, In, OpenOptions), Goal, close(In)).

% named(+Names, +Option): Option has one of Names.
named(Names, Option) :-
    functor(Option, Name, 1),
    memberchk(Name, Names).
