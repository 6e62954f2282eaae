% A family, and the relations that follow from who is whose parent.
%
%   ?- grandparent(ada, Who).
%   ?- ancestor(Who, finn).

% parent(?Parent, ?Child)
parent(ada, ben).
parent(ada, bea).
parent(alan, ben).
parent(alan, bea).
parent(ben, cleo).
parent(ben, dan).
parent(bea, eve).
parent(cleo, finn).

female(ada).
female(bea).
female(cleo).
female(eve).

male(alan).
male(ben).
male(dan).
male(finn).

mother(Mother, Child) :- parent(Mother, Child), female(Mother).
father(Father, Child) :- parent(Father, Child), male(Father).

grandparent(Elder, Child) :- parent(Elder, Parent), parent(Parent, Child).

% Two who share both parents are siblings twice over; setof/3 gives each pair once.
sibling(A, B) :- setof(A-B, Parent^(parent(Parent, A), parent(Parent, B), A \== B), Pairs), member(A-B, Pairs).

cousin(A, B) :- parent(P, A), sibling(P, Q), parent(Q, B).

ancestor(Elder, Child) :- parent(Elder, Child).
ancestor(Elder, Child) :- parent(Elder, Between), ancestor(Between, Child).
