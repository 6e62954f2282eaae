% Enquiries about streams, and replacing the user's streams.

:- module(system_streams, [
    current_stream/3, stream_position_data/3, set_prolog_IO/3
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
