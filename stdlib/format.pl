% Formatted text as grammar rules over characters, as Scryer Prolog names them.
%
% Loads only on use_module, like the other libraries of that system.

:- module(format, [format_//2, portray_clause_//1]).

%! format_(+Format, +Args)//: The characters that format/2 would write.
format_(Format, Args, Chars, Tail) :- format(chars(Chars, Tail), Format, Args).

%! portray_clause_(+Clause)//: The characters that portray_clause/1 would write.
portray_clause_(Clause, Chars, Tail) :- with_output_to(chars(Chars, Tail), portray_clause(Clause)).
