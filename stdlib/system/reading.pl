% Terms as text, with options.

:- module(reading, [term_string/3]).

%! term_string(?Term, ?String, +Options): As term_string/2, with the Options of read_term/2 or write_term/2.
term_string(Term, String, Options) :-
    (   var(String)
    ->  format(string(String), '~W', [Term, [quoted(true)|Options]])
    ;   read_term_from_atom(String, Term, Options)
    ).
