% Running grammar rules over files and streams. The input is read whole before parsing starts.

:- module(pure_input, [
    phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2, stream_to_lazy_list/2,
    syntax_error//1, lazy_list_location//1, lazy_list_character_count//1
]).

:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +).

%! phrase_from_file(:Grammar, +File): Grammar describes the codes of File.
phrase_from_file(Grammar, File) :-
    phrase_from_file(Grammar, File, []).

%! phrase_from_file(:Grammar, +File, +Options): As phrase_from_file/2, with the Options of open/4.
phrase_from_file(Grammar, File, Options) :-
    setup_call_cleanup(open(File, read, In, Options), stream_to_lazy_list(In, Codes), close(In)),
    phrase(Grammar, Codes).

%! phrase_from_stream(:Grammar, +Stream): Grammar describes the codes that are left in Stream.
phrase_from_stream(Grammar, Stream) :-
    stream_to_lazy_list(Stream, Codes),
    phrase(Grammar, Codes).

%! stream_to_lazy_list(+Stream, -Codes): Codes are those left in Stream, and lazy_list_location//1 knows their places.
stream_to_lazy_list(Stream, Codes) :-
    stream_property(Stream, position(Start)),
    ( stream_property(Stream, file_name(File)) -> Source = file(File) ; Source = stream(Stream) ),
    read_stream_to_codes(Stream, Codes),
    inputs(Earlier),
    b_setval('$pure_input', [input(Codes, Source, Start)|Earlier]).

% inputs(-Inputs): The lists that have been read, newest first.
inputs(Inputs) :-
    ( nb_current('$pure_input', Known) -> Inputs = Known ; Inputs = [] ).

%! syntax_error(+Error)//: Throws a syntax error that names the current place in the input.
syntax_error(Error) -->
    lazy_list_location(Location),
    { throw(error(syntax_error(Error), Location)) }.

%! lazy_list_location(-Location)//: Location is file(Name, Line, Column, Offset), stream(Stream, ...), or end_of_file-Left for any other list.
lazy_list_location(Location, Rest, Rest) :-
    inputs(Inputs),
    (   member(input(Codes, Source, '$stream_position'(Offset, Line, Column, _)), Inputs),
        place_of(Rest, Codes, at(Line, Column, Offset), at(Line1, Column1, Offset1))
    ->  Source =.. [Kind, Name],
        Location =.. [Kind, Name, Line1, Column1, Offset1]
    ;   length(Rest, Left),
        Location = end_of_file-Left
    ).

%! lazy_list_character_count(-Count)//: Count characters come before the current place in the input.
lazy_list_character_count(Count) -->
    lazy_list_location(Location),
    { Location = _-_ -> Count = Location ; arg(4, Location, Count) }.

% place_of(+Rest, +Codes, +Start, -Place): Rest is the part of Codes from Place on, if Codes begin at Start.
place_of(Rest, Codes, Start, Place) :-
    (   same_term(Rest, Codes)
    ->  Place = Start
    ;   Codes = [Code|More],
        step(Code, Start, Next),
        place_of(Rest, More, Next, Place)
    ).

% step(+Code, +Before, -After): After is the place that follows Code.
step(Code, at(Line0, Column0, Offset0), at(Line, Column, Offset)) :-
    Offset is Offset0 + 1,
    (   Code == 0'\n
    ->  Line is Line0 + 1,
        Column = 0
    ;   Line = Line0,
        Column is Column0 + 1
    ).
