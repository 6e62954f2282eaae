% Finding files, and making temporary ones.

:- module(system_files, [
    absolute_file_name/2, absolute_file_name/3, directory_file_path/3, tmp_file_stream/3,
    copy_file/2, chdir/1
]).

%! absolute_file_name(+Spec, -Path): Path is the absolute name of Spec, which is a path or Alias(Path).
absolute_file_name(Spec, Path) :-
    (   alias_spec(Spec, _, _)
    ->  absolute_file_name(Spec, Path, [file_errors(fail)])
    ;   '$path_text'(Spec, Name),
        '$absolute_path'(Name, Path)
    ).

%! absolute_file_name(+Spec, -Path, +Options): Options are extensions, file_type, access, relative_to, expand, solutions and file_errors.
absolute_file_name(Spec, Options, Path) :-
    is_list(Options),
    \+ is_list(Path),
    !,
    absolute_file_name(Spec, Path, Options).
absolute_file_name(Spec, Path, Options) :-
    must_be(list, Options),
    findall(File, candidate(Spec, Options, File), Candidates),
    % Under --safe, a place that is out of reach is an error only if they all are.
    include('$within_reach', Candidates, Reachable),
    ( Reachable == [] -> Tried = Candidates ; Tried = Reachable ),
    findall(File, ( member(File, Tried), suits(File, Options) ), Files),
    (   Files == []
    ->  \+ option(file_errors(fail), Options),
        existence_error(source_sink, Spec)
    ;   option(solutions(all), Options)
    ->  list_to_set(Files, Distinct),
        member(Path, Distinct)
    ;   Files = [Path|_]
    ).

% alias_spec(@Spec, -Alias, -Rest): Spec is Alias(Rest).
alias_spec(Spec, Alias, Rest) :-
    compound(Spec),
    compound_name_arguments(Spec, Alias, [Rest]).

% candidate(+Spec, +Options, -File): File is an absolute name that Spec may stand for.
candidate(Spec, Options, File) :-
    spec_path(Spec, [], Pattern),
    (   option(expand(true), Options)
    ->  expand_file_name(Pattern, Paths),
        member(Path, Paths)
    ;   Path = Pattern
    ),
    base_directory(Path, Options, Directory),
    directory_file_path(Directory, Path, Stem),
    extension(Options, Extension),
    file_name_extension(Stem, Extension, Name),
    '$absolute_path'(Name, File).

% spec_path(+Spec, +Aliases, -Path): Path is Spec with its aliases, none of which is among Aliases, put in.
spec_path(Spec, Aliases, Path) :-
    (   alias_spec(Spec, Alias, Rest)
    ->  \+ memberchk(Alias, Aliases),
        alias_directory(Alias, Inner),
        spec_path(Inner, [Alias|Aliases], Directory),
        '$path_text'(Rest, Name),
        directory_file_path(Directory, Name, Path)
    ;   '$path_text'(Spec, Path)
    ).

% alias_directory(+Alias, -Spec): Spec is a directory that the program has given for Alias.
alias_directory(Alias, Spec) :-
    current_predicate(user:file_search_path/2),
    user:file_search_path(Alias, Spec).

% base_directory(+Path, +Options, -Directory): Path may be relative to Directory.
base_directory(Path, _, '.') :-
    sub_atom(Path, 0, _, _, '~/'),
    !.
base_directory(_, Options, Directory) :-
    option(relative_to(Base), Options),
    !,
    ( exists_file(Base) -> file_directory_name(Base, Directory) ; Directory = Base ).
base_directory(_, _, Directory) :-
    prolog_load_context(directory, Directory).
base_directory(_, _, '.').

% extension(+Options, -Extension): The extensions to try, in order.
extension(Options, Extension) :-
    (   option(extensions(Extensions), Options)
    ->  must_be(list, Extensions),
        ( member(Extension, Extensions) ; \+ memberchk('', Extensions), Extension = '' )
    ;   option(file_type(Type), Options),
        memberchk(Type, [prolog, source])
    ->  member(Extension, [pl, pro, prolog, ''])
    ;   Extension = ''
    ).

% suits(+File, +Options): File has the type and allows the access that Options ask for.
suits(File, Options) :-
    findall(Mode, ( member(access(Mode), Options), Mode \== none ), Modes),
    (   option(file_type(directory), Options)
    ->  exists_directory(File)
    ;   ( Modes == [] -> true ; \+ exists_directory(File) )
    ),
    maplist(access_file(File), Modes).

%! directory_file_path(?Directory, ?File, ?Path): Path is File within Directory.
directory_file_path(Directory, File, Path) :-
    (   nonvar(Directory), nonvar(File)
    ->  (   ( is_absolute_file_name(File) ; Directory == '.' )
        ->  Path = File
        ;   directory_prefix(Directory, Prefix),
            atom_concat(Prefix, File, Path)
        )
    ;   nonvar(Directory)
    ->  directory_prefix(Directory, Prefix),
        atom_concat(Prefix, File, Path)
    ;   nonvar(File)
    ->  atom_concat(/, File, Suffix),
        atom_concat(Directory, Suffix, Path)
    ;   file_directory_name(Path, Directory),
        file_base_name(Path, File)
    ).

% directory_prefix(+Directory, -Prefix): Prefix is Directory with a slash at its end.
directory_prefix(Directory, Prefix) :-
    ( sub_atom(Directory, _, _, 0, /) -> Prefix = Directory ; atom_concat(Directory, /, Prefix) ).

%! tmp_file_stream(+Encoding, -File, -Stream): Opens a new temporary File. Also (-File, -Stream, +Options), with encoding and extension.
tmp_file_stream(File, Stream, Options) :-
    is_list(Options),
    !,
    option(encoding(Encoding), Options, utf8),
    option(extension(Extension), Options, ''),
    temporary_file(Encoding, Extension, File, Stream).
tmp_file_stream(Encoding, File, Stream) :-
    temporary_file(Encoding, '', File, Stream).

% temporary_file(+Encoding, +Extension, -File, -Stream): The encoding binary asks for a binary stream.
temporary_file(Encoding, Extension, File, Stream) :-
    ( Encoding == binary -> Option = type(binary) ; Option = encoding(Encoding) ),
    '$tmp_file_stream'(Extension, [Option], File, Stream).

%! copy_file(+From, +To): Copies the file From to the file To, or into the directory To.
copy_file(From, To) :-
    (   exists_directory(To)
    ->  file_base_name(From, Name),
        directory_file_path(To, Name, Target)
    ;   Target = To
    ),
    (   same_file(From, Target)
    ->  permission_error(copy, file, From)
    ;   setup_call_cleanup(open(From, read, In, [type(binary)]), copy_into(Target, In), close(In))
    ).

% copy_into(+File, +In): Writes the rest of In to File.
copy_into(File, In) :-
    setup_call_cleanup(open(File, write, Out, [type(binary)]),
                       ( copy_stream_data(In, Out), flush_output(Out) ),
                       close(Out)).

%! chdir(+Directory): Makes Directory the working directory.
chdir(Directory) :-
    working_directory(_, Directory).
