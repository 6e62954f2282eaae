% Calls predicates with hostile arguments. Any outcome will do, so long as the process lives and the call ends.
%
% Before each call it writes a line that starts with `@@` to standard error, so the last such line names
% the call that went wrong.
% Run it with `--safe --occurs-check false`, in an empty folder.

:- module(sweep, [sweep/3]).

:- use_module(arguments).

:- dynamic user:scratch/1.

%! sweep(+Targets, +Seeds, +Size): Calls each target(Library, Signature) once for each seed in From-To.
sweep(Targets, From-To, Size) :-
    forall(member(Target, Targets),
           (   prepared(Target, Module, Name, Parameters),
               forall(between(From, To, Seed), trial(Module, Name, Parameters, Seed, Size))
           )),
    note('done', []).

note(Format, Arguments) :- format(user_error, '~N@@ ~@~n', [format(Format, Arguments)]).

% Each library gets a module to be called from, as some export the same names.
prepared(target(Library, Signature), Module, Name, Parameters) :-
    (   memberchk(Library, [system, function])
    ->  Module = Library
    ;   format(atom(Module), 'with ~w', [Library]),
        term_to_atom(Path, Library),
        Module:use_module(library(Path))
    ),
    ( atom_concat(Head, //, Signature), Head \== '' -> Hidden = ['?codes', '?rest'] ; Head = Signature, Hidden = [] ),
    (   sub_atom(Head, Before, 1, _, '('), Before > 0, sub_atom(Head, 0, Before, _, Quoted)
    ->  sub_atom(Head, Before, _, 1, Inside),
        downcase_atom(Inside, Lower),
        split_string(Lower, ",", "( ", Given)
    ;   Quoted = Head, Given = []
    ),
    split_string(Quoted, "", "'", [Text]),
    atom_string(Name, Text),
    append(Given, Hidden, Parameters).

trial(Module, Name, Parameters, Seed, Size) :-
    term_hash(Name-Parameters-Seed, Hash),
    set_random(seed(Hash)),
    arguments(Module, Parameters, Size, Arguments, Shown),
    Head =.. [Name|Arguments],
    length(Parameters, Arity),
    note('~w ~w/~w ~W', [Seed, Name, Arity, Shown, [quoted(true), max_depth(12)]]),
    statistics(cputime, Start),
    goal(Module, Head, Goal),
    \+ \+ briefly(few_answers(Goal), Ball, briefly(message_to_string(Ball, _), _, true)),
    statistics(cputime, End),
    ( End - Start > 0.7 -> note('slow ~1f', [End - Start]) ; true ),
    restore.

goal(function, Head, _ is Head) :- !.
goal(system, Head, plain:Head) :- !.
goal(Module, Head, Module:Head).

briefly(Goal, Ball, Recovery) :-
    catch(ignore(call_with_time_limit(0.02, call_with_inference_limit(Goal, 3000, _))), Ball, Recovery).

few_answers(Goal) :- ignore(( call_nth(Goal, Number), Number == 3 )).

% One argument is hostile, and now and then more are. Shown describes them in a few words.
arguments(Module, Parameters, Size, Arguments, Shown) :-
    length(Parameters, Arity),
    findall(Position, between(1, Arity, Position), Positions),
    ignore(random_member(Chosen, Positions)),
    maplist(argument(Module, Chosen, Size, _), Positions, Parameters, Pairs),
    pairs_keys_values(Pairs, Arguments, Shown).

argument(Module, Chosen, Size, Last, Position, Parameter, Argument-Shown) :-
    ( Module == function -> plausible('+number', Plain) ; plausible(Parameter, Plain) ),
    (   ( Position == Chosen ; maybe(0.25) )
    ->  ( maybe(0.3) -> Last = Name-Hostile ; true ),
        ( var(Name) -> hostile(Size, Name, Hostile) ; true ),
        spoiled(Plain, Slot, Argument),
        copy_term_nat(Argument-Slot, Shown-hostile(Name)),
        Slot = Hostile
    ;   Argument = Plain,
        copy_term_nat(Plain, Shown)
    ).

% Undoes what would get in the way of later calls.
restore :-
    notrace,
    nodebug,
    set_output(user_output),
    set_input(user_input),
    catch(retractall(user:scratch(_)), _, true).
