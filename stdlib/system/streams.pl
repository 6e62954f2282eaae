% Enquiries about streams, and the older names of some flags.

:- module(system_streams, [
    current_stream/3, stream_position_data/3, set_prolog_IO/3, unknown/2, prolog_flag/2, prolog_flag/3
]).

%! current_stream(?Object, ?Mode, ?Stream): Stream is open to read or write the file or descriptor Object.
current_stream(Object, Mode, Stream) :-
    stream_property(Stream, mode(Opened)),
    ( Opened == read -> Mode = read ; Mode = write ),
    (   stream_property(Stream, file_name(File)) -> Object = File
    ;   stream_property(Stream, file_no(Number)) -> Object = Number
    ;   Object = []
    ).

%! stream_position_data(?Field, +Position, -Value): Field is char_count, line_count, line_position or byte_count.
stream_position_data(Field, Position, Value) :-
    position_field(Field, Place),
    arg(Place, Position, Value).

% position_field(?Field, ?Place): Field is this argument of a position.
position_field(char_count, 1).
position_field(line_count, 2).
position_field(line_position, 3).
position_field(byte_count, 4).

%! set_prolog_IO(+In, +Out, +Error): Makes these the user's streams, and the first two the current ones.
set_prolog_IO(In, Out, Error) :-
    set_input(In),
    set_output(Out),
    set_stream(In, alias(user_input)),
    set_stream(Out, alias(user_output)),
    set_stream(Error, alias(user_error)).

%! unknown(-Old, +New): Changes the flag unknown, whose value error is called trace here.
unknown(Old, New) :-
    current_prolog_flag(unknown, Action),
    ( Action == error -> Old = trace ; Old = Action ),
    ( New == trace -> set_prolog_flag(unknown, error) ; set_prolog_flag(unknown, New) ).

%! prolog_flag(?Flag, ?Value): The same as current_prolog_flag/2.
prolog_flag(Flag, Value) :-
    current_prolog_flag(Flag, Value).

%! prolog_flag(+Flag, -Old, +New): Flag had the value Old, and now has the value New.
prolog_flag(Flag, Old, New) :-
    current_prolog_flag(Flag, Old),
    ( Old == New -> true ; set_prolog_flag(Flag, New) ).
