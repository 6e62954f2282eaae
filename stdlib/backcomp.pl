% Names that older programs and textbooks use.

:- module(backcomp, [
    sumlist/2, checklist/2, sublist/3, merge/3, merge_set/3, proper_list/1, free_variables/2, hash_term/2,
    substring/4, write_ln/1, displayq/1, displayq/2, feature/2, set_feature/2, unknown/2, 'C'/3, index/1,
    succ_or_zero/2
]).

:- meta_predicate checklist(1, +), sublist(1, +, -).

%! sumlist(+Numbers, -Sum): The same as sum_list/2.
sumlist(Numbers, Sum) :- sum_list(Numbers, Sum).

%! checklist(:Goal, +List): The same as maplist/2.
checklist(Goal, List) :- maplist(Goal, List).

%! sublist(:Test, +List, -Passed): The same as include/3.
sublist(Test, List, Passed) :- include(Test, List, Passed).

%! merge(+Sorted1, +Sorted2, -Sorted): Merges two sorted lists, and keeps duplicates.
merge([], Sorted, Sorted).
merge([X|Xs], Ys, Sorted) :- merge_into(Ys, X, Xs, Sorted).

merge_into([], X, Xs, [X|Xs]).
merge_into([Y|Ys], X, Xs, [Least|Sorted]) :-
    ( X @=< Y -> Least = X, merge(Xs, [Y|Ys], Sorted) ; Least = Y, merge_into(Ys, X, Xs, Sorted) ).

%! merge_set(+Set1, +Set2, -Union): The same as ord_union/3.
merge_set(Set1, Set2, Union) :- ord_union(Set1, Set2, Union).

%! proper_list(@Term): The same as is_list/1.
proper_list(Term) :- is_list(Term).

%! free_variables(@Term, -Vars): The same as term_variables/2.
free_variables(Term, Vars) :- term_variables(Term, Vars).

%! hash_term(@Term, -Hash): The same as term_hash/2.
hash_term(Term, Hash) :- term_hash(Term, Hash).

%! substring(+Text, +Start, +Length, -Part): Part is the string of Length characters from position Start, counting from 1.
substring(Text, Start, Length, Part) :-
    Before is Start - 1,
    sub_string(Text, Before, Length, _, Part).

%! write_ln(@Term): The same as writeln/1.
write_ln(Term) :- writeln(Term).

%! displayq(@Term): Writes Term quoted, with no operators.
displayq(Term) :-
    current_output(Stream),
    displayq(Stream, Term).

%! displayq(+Stream, @Term): As displayq/1, to Stream.
displayq(Stream, Term) :- write_term(Stream, Term, [quoted(true), ignore_ops(true)]).

%! succ_or_zero(+Natural, -Before): Before is Natural - 1, or 0 if Natural is 0.
succ_or_zero(Natural, Before) :-
    must_be(nonneg, Natural),
    Before is max(Natural - 1, 0).

%! feature(?Flag, ?Value): The same as current_prolog_flag/2.
feature(Flag, Value) :- current_prolog_flag(Flag, Value).

%! set_feature(+Flag, +Value): The same as set_prolog_flag/2.
set_feature(Flag, Value) :- set_prolog_flag(Flag, Value).

%! unknown(-Old, +New): Reads and sets the flag `unknown`, whose value `error` is called `trace` here.
unknown(Old, New) :-
    current_prolog_flag(unknown, Before),
    ( Before == error -> Old = trace ; Old = Before ),
    ( New == trace -> After = error ; After = New ),
    set_prolog_flag(unknown, After).

%! 'C'(?List, ?Head, ?Tail): List is [Head|Tail]; older translations of grammar rules call it.
'C'([Head|Tail], Head, Tail).

%! index(+Head): Has no effect, since arguments are indexed when calls need it.
index(_).
