% Atoms that have not been handed out before.

:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).

%! gensym(+Base, -Atom): Atom is Base followed by the next number for that base, from 1.
gensym(Base, Atom) :-
    counter(Base, Key),
    flag(Key, Last, Last + 1),
    Number is Last + 1,
    atom_concat(Base, Number, Atom).

%! reset_gensym: Starts the numbers of every base again from 1.
reset_gensym :-
    forall(( current_flag(Key), atom(Key), counter(_, Key) ), set_flag(Key, 0)).

%! reset_gensym(+Base): Starts the numbers of Base again from 1.
reset_gensym(Base) :-
    counter(Base, Key),
    set_flag(Key, 0).

% counter(?Base, ?Key): Key is the flag/3 counter of Base.
counter(Base, Key) :-
    atom_concat('$gensym_', Base, Key).
