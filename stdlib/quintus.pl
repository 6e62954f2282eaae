% Predicates of Quintus Prolog.

:- module(quintus, [
    otherwise/0, simple/1, genarg/3, prolog_flag/2, raise_exception/1, on_exception/3, mode/1,
    no_style_check/1, skip_line/0, skip_line/1, abs/2, sign/2, round/2, floor/2, ceiling/2, sqrt/2, pow/3,
    log/2, log10/2, sin/2, cos/2, tan/2, asin/2, acos/2, atan/2, atan2/3
]).

:- meta_predicate on_exception(?, 0, 0).

%! otherwise: Succeeds; it stands as the last condition of a chain of if-then-else.
otherwise.

%! simple(@Term): Term is not compound.
simple(Term) :- \+ compound(Term).

%! genarg(?N, +Term, ?Arg): The same as arg/3.
genarg(N, Term, Arg) :- arg(N, Term, Arg).

%! prolog_flag(?Flag, ?Value): The same as current_prolog_flag/2.
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).

%! raise_exception(+Ball): The same as throw/1.
raise_exception(Ball) :- throw(Ball).

%! on_exception(?Ball, :Goal, :Recovery): As catch/3, with the first two arguments the other way round.
on_exception(Ball, Goal, Recovery) :- catch(Goal, Ball, Recovery).

%! mode(+Modes): Has no effect: it documents the modes of a predicate's arguments.
mode(_).

%! no_style_check(+Check): Switches off the warnings of `single_var`, `discontiguous` or `all`.
no_style_check(Check) :-
    must_be(atom, Check),
    forall(style(Check, Style), style_check(-Style)).

style(single_var, singleton).
style(discontiguous, discontiguous).
style(all, singleton).
style(all, discontiguous).

%! skip_line: Reads past the end of the line.
skip_line :- skip(0'\n).

%! skip_line(+Stream): As skip_line/0, from Stream.
skip_line(Stream) :- skip(Stream, 0'\n).

%! abs(+X, -Y): Y is abs(X).
abs(X, Y) :- Y is abs(X).

%! sign(+X, -Y): Y is sign(X).
sign(X, Y) :- Y is sign(X).

%! round(+X, -Y): Y is round(X).
round(X, Y) :- Y is round(X).

%! floor(+X, -Y): Y is floor(X).
floor(X, Y) :- Y is floor(X).

%! ceiling(+X, -Y): Y is ceiling(X).
ceiling(X, Y) :- Y is ceiling(X).

%! sqrt(+X, -Y): Y is sqrt(X).
sqrt(X, Y) :- Y is sqrt(X).

%! pow(+X, +Y, -Z): Z is X ** Y.
pow(X, Y, Z) :- Z is X ** Y.

%! log(+X, -Y): Y is log(X).
log(X, Y) :- Y is log(X).

%! log10(+X, -Y): Y is log10(X).
log10(X, Y) :- Y is log10(X).

%! sin(+X, -Y): Y is sin(X).
sin(X, Y) :- Y is sin(X).

%! cos(+X, -Y): Y is cos(X).
cos(X, Y) :- Y is cos(X).

%! tan(+X, -Y): Y is tan(X).
tan(X, Y) :- Y is tan(X).

%! asin(+X, -Y): Y is asin(X).
asin(X, Y) :- Y is asin(X).

%! acos(+X, -Y): Y is acos(X).
acos(X, Y) :- Y is acos(X).

%! atan(+X, -Y): Y is atan(X).
atan(X, Y) :- Y is atan(X).

%! atan2(+Y, +X, -Z): Z is atan2(Y, X).
atan2(Y, X, Z) :- Z is atan2(Y, X).
