% Reports on a table of facts, with findall/3, bagof/3, setof/3, aggregation and distinct/2.
:- dynamic sale/4.
:- forall(between(1, 6000, Id),
          ( Shop is Id * 7 mod 40, Number is Id * Id mod 211, atom_concat(item, Number, Item),
            Price is Id * 13 mod 500, assertz(sale(Id, Shop, Item, Price)) )).

range(Shop, Size) :- setof(Item, Id^Price^sale(Id, Shop, Item, Price), Items), length(Items, Size).
takings(Item, Sum) :- bagof(Price, Id^Shop^sale(Id, Shop, Item, Price), Prices), sum_list(Prices, Sum).
dearest(Shop, Price) :- aggregate(max(P, Id), Item^sale(Id, Shop, Item, P), max(Price, _)).

run([Ranges, Best, Dearest, Pairs, Records]) :-
    aggregate_all(sum(Size), range(_, Size), Ranges),
    aggregate_all(max(Sum), takings(_, Sum), Best),
    aggregate_all(sum(Price), dearest(_, Price), Dearest),
    aggregate_all(count, distinct(Shop-Item, sale(_, Shop, Item, _)), Pairs),
    findall(Id, ( sale(Id, _, Item, P), P > 480, \+ ( sale(_, _, Item, Q), Q > P ) ), Ids),
    length(Ids, Records).
top :- run([3881, 15810, 19580, 3881, 106]).
