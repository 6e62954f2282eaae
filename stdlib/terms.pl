% Comparing, mapping and folding whole terms.

:- module(terms, [
    variant/2, subsumes/2, subsumes_chk/2, term_factorized/3, mapargs/3, mapsubterms/3,
    mapsubterms_var/3, foldsubterms/4, foldsubterms/5, same_functor/2, same_functor/3, same_functor/4
]).

:- meta_predicate
    mapargs(2, ?, ?),
    mapsubterms(2, ?, ?),
    mapsubterms_var(2, ?, ?),
    foldsubterms(3, +, +, -),
    foldsubterms(4, +, ?, +, -).

%! variant(@A, @B): A and B are equal but for the names of their variables.
variant(A, B) :-
    A =@= B.

%! subsumes_chk(@General, @Specific): Specific is an instance of General.
subsumes_chk(General, Specific) :-
    subsumes_term(General, Specific).

%! subsumes(?General, @Specific): Specific is an instance of General, which is bound to match it.
subsumes(General, Specific) :-
    subsumes_term(General, Specific),
    General = Specific.

%! term_factorized(+Term, -Skeleton, -Substitution): Skeleton is Term with a variable for each repeated compound part; Substitution lists Var = Part.
term_factorized(Term, Skeleton, Substitution) :-
    empty_assoc(Empty),
    note_parts(Term, Empty, Parts),
    factorized(Parts, Term, Skeleton),
    assoc_to_list(Parts, Pairs),
    convlist(equation(Parts), Pairs, Substitution).

% note_parts(+Term, +Parts0, -Parts): maps each compound part to single or to repeated(Var).
note_parts(Term, Parts0, Parts) :-
    (   \+ compound(Term)
    ->  Parts = Parts0
    ;   get_assoc(Term, Parts0, _)
    ->  put_assoc(Term, Parts0, repeated(_), Parts)
    ;   put_assoc(Term, Parts0, single, Parts1),
        compound_name_arguments(Term, _, Arguments),
        foldl(note_parts, Arguments, Parts1, Parts)
    ).

% factorized(+Parts, +Term, -Skeleton): a repeated part becomes its variable.
factorized(Parts, Term, Skeleton) :-
    (   get_assoc(Term, Parts, repeated(Var))
    ->  Skeleton = Var
    ;   var(Term)
    ->  Skeleton = Term
    ;   mapargs(factorized(Parts), Term, Skeleton)
    ).

% equation(+Parts, +Pair, -Equation): fails for a part that occurs once.
equation(Parts, Term-repeated(Var), Var = Skeleton) :-
    mapargs(factorized(Parts), Term, Skeleton).

%! mapargs(:Goal, ?Term1, ?Term2): The terms have one functor, and Goal holds for each pair of arguments.
mapargs(Goal, Term1, Term2) :-
    same_functor(Term1, Term2, Arity),
    map_from(1, Arity, Goal, Term1, Term2).

% map_from(+N, +Arity, :Goal, ?Term1, ?Term2): maps the arguments from N on.
map_from(N, Arity, Goal, Term1, Term2) :-
    (   N > Arity
    ->  true
    ;   arg(N, Term1, Argument1),
        arg(N, Term2, Argument2),
        call(Goal, Argument1, Argument2),
        Next is N + 1,
        map_from(Next, Arity, Goal, Term1, Term2)
    ).

%! mapsubterms(:Goal, +Term1, -Term2): Replaces each outermost bound part of Term1 that Goal maps to something.
mapsubterms(Goal, Term1, Term2) :-
    foldsubterms(without_state(Goal), Term1, Term2, [], _).

% without_state(:Goal, +Term1, -Term2, ?State, ?State): a mapping as a step of a fold.
without_state(Goal, Term1, Term2, State, State) :-
    call(Goal, Term1, Term2).

%! mapsubterms_var(:Goal, +Term1, -Term2): As mapsubterms/3, and calls Goal on variables too.
mapsubterms_var(Goal, Term1, Term2) :-
    (   call(Goal, Term1, Term2)
    ->  true
    ;   compound(Term1)
    ->  mapargs(mapsubterms_var(Goal), Term1, Term2)
    ;   Term2 = Term1
    ).

%! foldsubterms(:Goal, +Term, +State0, -State): Folds Goal over the outermost bound parts of Term for which it succeeds.
foldsubterms(Goal, Term, State0, State) :-
    foldsubterms(without_result(Goal), Term, _, State0, State).

% without_result(:Goal, +Term, -Term, +State0, -State): a step of a fold that leaves the term as it is.
without_result(Goal, Term, Term, State0, State) :-
    call(Goal, Term, State0, State).

%! foldsubterms(:Goal, +Term1, ?Term2, +State0, -State): As mapsubterms/3, passing a state from left to right.
foldsubterms(Goal, Term1, Term2, State0, State) :-
    (   nonvar(Term1),
        call(Goal, Term1, Term2, State0, State)
    ->  true
    ;   compound(Term1)
    ->  compound_name_arguments(Term1, Name, Arguments1),
        same_functor(Term1, Term2),
        compound_name_arguments(Term2, Name, Arguments2),
        foldl(foldsubterms(Goal), Arguments1, Arguments2, State0, State)
    ;   Term2 = Term1,
        State = State0
    ).

%! same_functor(?Term1, ?Term2): The terms have the same name and arity.
same_functor(Term1, Term2) :-
    same_functor(Term1, Term2, _, _).

%! same_functor(?Term1, ?Term2, ?Arity): The terms have the same name, and this arity.
same_functor(Term1, Term2, Arity) :-
    same_functor(Term1, Term2, _, Arity).

%! same_functor(?Term1, ?Term2, ?Name, ?Arity): Both terms have this name and arity.
same_functor(Term1, Term2, Name, Arity) :-
    (   nonvar(Term1)
    ->  functor(Term1, Name, Arity, Type),
        functor(Term2, Name, Arity, Type)
    ;   nonvar(Term2)
    ->  same_functor(Term2, Term1, Name, Arity)
    ;   functor(Term1, Name, Arity),
        functor(Term2, Name, Arity)
    ).
