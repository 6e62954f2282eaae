% Calling grammar rules.

:- module('$grammar', [phrase/2, phrase/3, call_dcg/3, '$append'/3]).

:- meta_predicate phrase(//, ?), phrase(//, ?, ?), call_dcg(//, ?, ?).

%! phrase(:Body, ?List): The grammar body Body describes the whole of List.
phrase(Body, List) :-
    '$phrase_goal'(Body, List, [], Goal),
    call(Goal).

%! phrase(:Body, ?List, ?Rest): The grammar body Body describes the front of List, which Rest follows.
phrase(Body, List, Rest) :-
    '$phrase_goal'(Body, List, Rest, Goal),
    call(Goal).

%! call_dcg(:Body, ?State0, ?State): As phrase/3, but the two states need not be lists.
call_dcg(Body, State0, State) :-
    '$dcg_goal'(Body, State0, State, Goal),
    call(Goal).

%! '$append'(?Terminals, ?Rest, ?List): What a partial list in a grammar body is translated to.
'$append'([], Rest, Rest).
'$append'([Terminal|Terminals], Rest, [Terminal|List]) :-
    '$append'(Terminals, Rest, List).
