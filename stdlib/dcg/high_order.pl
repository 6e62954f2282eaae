% Grammar rules that repeat or combine other rules.
%
% Loads only on use_module, since many programs define these names themselves.

:- module(dcg_high_order, [sequence//2, sequence//3, sequence//5, optional//2, foreach//2, foreach//3]).

:- meta_predicate
    sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?),
    optional(//, //, ?, ?), foreach(0, //, ?, ?), foreach(0, //, //, ?, ?).

%! sequence(:Element, ?List)//: Element for each item of List: as many as possible at first.
sequence(Element, List) --> items(List, Element).

items([Item|Items], Element) --> call(Element, Item), items(Items, Element).
items([], _) --> [].

%! sequence(:Element, :Separator, ?List)//: Element for each item of List, with Separator between; one must follow each Separator.
sequence(Element, Separator, List) -->
    (   { nonvar(List) }
    ->  joined(List, Element, Separator)
    ;   separated(Element, Separator, List)
    *-> []
    ;   { List = [] },
        \+ ( call(Element, _), phrase(Separator) )
    ).

separated(Element, Separator, [Item|Items]) -->
    call(Element, Item),
    ( phrase(Separator) -> !, separated(Element, Separator, Items) ; { Items = [] } ).

joined([], _, _) --> [].
joined([Item|Items], Element, Separator) -->
    call(Element, Item),
    ( { Items == [] } -> [] ; phrase(Separator), joined(Items, Element, Separator) ).

%! sequence(:Start, :Element, :Separator, :End, ?List)//: As sequence//3, between Start and End.
sequence(Start, Element, Separator, End, List) -->
    phrase(Start),
    sequence(Element, Separator, List),
    phrase(End),
    !.

%! optional(:Match, :Default)//: Match if it matches, and Default otherwise.
optional(Match, Default) --> ( phrase(Match) -> [] ; phrase(Default) -> [] ).

%! foreach(:Generator, :Element)//: Element for every answer of Generator.
foreach(Generator, Element) --> foreach(Generator, Element, []).

%! foreach(:Generator, :Element, :Separator)//: As foreach//2, with Separator between.
foreach(Generator, Element, Separator) -->
    { term_variables(Generator, Generated),
      term_variables(Generated-Element, All),
      append(Generated, Shared, All),
      findall(Shared-Element, Generator, Instances)
    },
    joined(Instances, instance(Shared), Separator).

instance(Shared, Shared-Element) --> phrase(Element).
