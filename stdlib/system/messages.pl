% Messages that a program prints, and the hooks by which it words or intercepts them.
%
% A message is translated to a list of lines: Format-Args, Format, ansi(Style, Format, Args), nl and flush.

:- module(messages, [print_message/2, print_message_lines/3, message_to_codes/3, message_to_string/2,
                     '$hooked_message'/2]).

%! print_message(+Kind, +Message): Prints format(Format, Args), an error term, or what prolog:message//1 makes of Message; Kind is error, warning, informational, help or silent. message_hook/3 may take it instead.
print_message(Kind, Message) :-
    must_be(callable, Kind),
    \+ \+ deliver(Kind, Message).

deliver(Kind, Message) :-
    current_predicate(user:message_hook/3),
    message_lines(Message, Lines),
    user:message_hook(Message, Kind, Lines),
    !.
deliver(silent, _) :- !.
deliver(Kind, Message) :-
    (   \+ hooked_lines(Message, _), is_exception(Message)
    ->  '$report_ball'(Kind, Message)
    ;   message_to_string(Message, Text),
        '$report_text'(Kind, Text)
    ).

is_exception(Message) :- subsumes_term(error(_, _), Message).
is_exception(Message) :- Message == time_limit_exceeded.

%! message_to_string(+Message, -String): String is the text that print_message/2 gives for Message.
message_to_string(Message, String) :-
    message_lines(Message, Lines),
    lines_text(Lines, String).

%! message_to_codes(?Kind, +Message, -Codes): Codes is the text that print_message/2 gives for Message.
message_to_codes(_, Message, Codes) :-
    message_to_string(Message, String),
    string_codes(String, Codes).

% '$hooked_message'(+Ball, -Text): the program's own words for an exception.
'$hooked_message'(Ball, Text) :-
    hooked_lines(Ball, Lines),
    lines_text(Lines, Text).

message_lines(Message, Lines) :-
    (   hooked_lines(Message, Found) -> Lines = Found
    ;   subsumes_term(format(_, _), Message) -> Message = format(Format, Args), Lines = [Format-Args]
    ;   is_exception(Message) -> '$ball_text'(Message, Text), Lines = ['~w'-[Text]]
    ;   grammar_lines(user, message, Message, Found) -> Lines = Found
    ;   Lines = ['unknown message: ~q'-[Message]]
    ).

hooked_lines(Message, Lines) :- grammar_lines(prolog, message, Message, Lines).
hooked_lines(Message, Lines) :-
    subsumes_term(error(_, _), Message),
    arg(1, Message, Formal),
    grammar_lines(prolog, error_message, Formal, Lines).

grammar_lines(Module, Name, Message, Lines) :-
    nonvar(Message),
    current_predicate(Module:Name/3),
    call(Module:Name, Message, Lines, []).

lines_text(Lines, Text) :- with_output_to(string(Text), write_lines(Lines, current_output, '')).

%! print_message_lines(+Stream, +Prefix, +Lines): Writes the lines of a message, each after Prefix, which is a format or kind(Kind).
print_message_lines(Stream, Prefix, Lines) :-
    must_be(list, Lines),
    prefix_format(Prefix, Format),
    ( Lines = [at_same_line|_] -> true ; write_part(Format, Stream) ),
    write_lines(Lines, Stream, Format),
    ( last(Lines, Last), Last == flush -> true ; write_part('~n', Stream) ).

prefix_format(kind(error), 'error: ') :- !.
prefix_format(kind(warning), 'warning: ') :- !.
prefix_format(kind(_), '% ') :- !.
prefix_format(Format, Format).

write_lines([], _, _).
write_lines([Part|Parts], Stream, Prefix) :-
    (   Part == nl
    ->  write_part('~n', Stream), write_part(Prefix, Stream)
    ;   write_part(Part, Stream)
    ),
    write_lines(Parts, Stream, Prefix).

write_part(Part, Stream) :-
    must_be(nonvar, Part),
    part_format(Part, Format, Args),
    ( Stream == current_output -> format(Format, Args) ; format(Stream, Format, Args) ).

part_format(Format-Args, Format, Args) :- !.
part_format(ansi(_, Format, Args), Format, Args) :- !.
part_format(url(_, Label), '~w', [Label]) :- !.
part_format(url(Place), '~w', [Place]) :- !.
part_format(Part, '', []) :- memberchk(Part, [flush, at_same_line, eol, begin(_, _), end(_)]), !.
part_format(Format, Format, []).
