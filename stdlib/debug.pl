% Assertions, and messages that are switched on by topic.

:- module(debug, [
    assertion/1, debug/1, nodebug/1, debug/3, debugging/1, debugging/2, list_debug_topics/0,
    list_debug_topics/1, debug_message_context/1
]).

:- meta_predicate assertion(0), debug(+, +, :).

% topic(?Topic, ?Outputs): Outputs is empty for a topic that has been switched off.
:- dynamic topic/2, shows_time/0.

%! assertion(:Goal): Raises assertion_error(Why, Goal) if Goal fails or throws; binds nothing.
assertion(Goal) :-
    ( \+ \+ catch(Goal, Ball, assertion_threw(Ball, Goal)) -> true ; violated(fail, Goal) ).

assertion_threw(Ball, Goal) :- ( stops_query(Ball) -> throw(Ball) ; violated(Ball, Goal) ).

stops_query(time_limit_exceeded).
stops_query(inference_limit_exceeded).
stops_query(unwind(_)).
stops_query('$aborted').

violated(Why, Goal) :- throw(error(assertion_error(Why, Goal), _)).

%! debug(+Topic): Switches on the messages of Topic; `Topic > Output` sends them to a stream or a file.
debug(Spec) :-
    topic_output(Spec, Topic, Given),
    ( var(Given) -> Output = user_error ; Output = Given ),
    ( \+ topic(Topic, _) -> assertz(topic(Topic, [])) ; true ),
    change_outputs(Topic, union([Output])).

%! nodebug(+Topic): Switches off the messages of Topic, or with `Topic > Output` those that go there.
nodebug(Spec) :-
    topic_output(Spec, Topic, Output),
    change_outputs(Topic, without(Output)).

topic_output(Spec, Topic, Output) :- ( nonvar(Spec), Spec = (Topic > Output) -> true ; Topic = Spec ).

without(Output, Outputs0, Outputs) :- delete(Outputs0, Output, Outputs).

change_outputs(Pattern, Change) :-
    forall(( clause(topic(Topic, Old), true, Ref), \+ Topic \= Pattern ),
           ( erase(Ref), call(Change, Old, New), assertz(topic(Topic, New)) )).

%! debug(+Topic, +Format, :Args): Prints a line by format/2 if Topic is switched on.
debug(Topic, Format, Args) :-
    (   topic(Topic, Outputs), Outputs \== []
    ->  Args = Module:Plain,
        Module:format(string(Text), Format, Plain),
        forall(member(Output, Outputs), emit(Output, Text))
    ;   true
    ).

emit(Output, Text) :-
    (   is_stream(Output)
    ->  print_line(Output, Text)
    ;   setup_call_cleanup(open(Output, append, Stream), print_line(Stream, Text), close(Stream))
    ).

print_line(Stream, Text) :-
    (   shows_time
    ->  get_time(Now),
        format_time(atom(Time), '[%T.%3f] ', Now)
    ;   Time = ''
    ),
    format(Stream, "% ~w~w~n", [Time, Text]).

%! debugging(?Topic): Topic is switched on.
debugging(Topic) :- topic(Topic, [_|_]).

%! debugging(?Topic, ?On): On is `true` or `false`, for each topic that debug/1 has named.
debugging(Topic, On) :-
    topic(Topic, Outputs),
    ( Outputs == [] -> On = false ; On = true ).

%! list_debug_topics: Prints each topic that debug/1 has named, and where its messages go.
list_debug_topics :- list_debug_topics([]).

%! list_debug_topics(+Options): As list_debug_topics/0, for the topics that match active(Boolean) and search(Text).
list_debug_topics(Options) :-
    option(active(On), Options, _),
    option(search(Part), Options, ''),
    forall(( debugging(Topic, On), format(atom(Name), "~q", [Topic]), once(sub_atom(Name, _, _, _, Part)) ),
           list_topic(Topic, Name)).

list_topic(Topic, Name) :-
    once(topic(Topic, Outputs)),
    ( Outputs == [] -> State = off ; State = Outputs ),
    format(user_error, "% ~w~t~32| ~w~n", [Name, State]).

%! debug_message_context(+Change): `+time` puts the time before each message of debug/3, and `-time` stops that.
debug_message_context(Change) :-
    must_be(oneof([+time, -time, +thread, -thread]), Change),
    ( arg(1, Change, time) -> retractall(shows_time) ; true ),
    ( Change == +time -> assertz(shows_time) ; true ).
