% Grammar rules for sequences, as Scryer Prolog names them.
%
% Loads only on use_module, since many programs define these names themselves.

:- module(dcgs, [seq//1, seqq//1, '...'//0]).

%! seq(?List)//: The elements of List.
seq([]) --> [].
seq([X|Xs]) --> [X], seq(Xs).

%! seqq(?Lists)//: The elements of each of Lists.
seqq([]) --> [].
seqq([List|Lists]) --> seq(List), seqq(Lists).

%! ...//: Any elements: as few as possible at first, and more on backtracking.
... --> [] | [_], ... .
