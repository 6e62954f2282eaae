% Lists of options, each Name(Value) or Name = Value.

:- module(option, [option/2, option/3, select_option/3, select_option/4, merge_options/3, meta_options/3]).

:- meta_predicate meta_options(1, :, -).

%! option(?Option, +Options): Option unifies with the first of Options that has its name.
option(Option, Options) :- select_option(Option, Options, _).

%! option(?Option, +Options, +Default): As option/2, but the value is Default if Options has none.
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

%! select_option(?Option, +Options, -Rest): As option/2, and Rest has the other options.
select_option(Option, Options, Rest) :-
    find(Option, Options, Found, Others),
    Option = Found,
    Rest = Others.

%! select_option(?Option, +Options, -Rest, +Default): As option/3, and Rest has the other options.
select_option(Option, Options, Rest, Default) :-
    (   find(Option, Options, Found, Others)
    ->  Option = Found,
        Rest = Others
    ;   arg(1, Option, Default),
        Rest = Options
    ).

find(Option, Options, Found, Rest) :-
    must_be(callable, Option),
    must_be(list, Options),
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    (   selectchk(Found, Options, Rest)
    ->  true
    ;   Arity =:= 1,
        arg(1, Found, Value),
        selectchk(Name = Value, Options, Rest)
    ).

%! merge_options(+New, +Old, -Merged): Merged has the options of New, and those of Old with other names.
merge_options(New, Old, Merged) :-
    append([New, Old], All),
    maplist(canonical, All, Options),
    (   ( New == [] ; Old == [] )
    ->  Merged = Options
    ;   map_list_to_pairs(option_key, Options, Keyed),
        sort(1, @<, Keyed, Distinct),
        pairs_values(Distinct, Merged)
    ).

canonical(Given, Option) :- ( Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given ).

option_key(Option, Name/Arity) :- functor(Option, Name, Arity).

%! meta_options(:IsMeta, :Options0, -Options): Adds the module to each value whose name passes IsMeta.
meta_options(IsMeta, Module:Options0, Options) :- maplist(qualify(IsMeta, Module), Options0, Options).

qualify(IsMeta, Module, Given, Option) :-
    (   Given = (Name = Value), call(IsMeta, Name)
    ->  Option = (Name = Module:Value)
    ;   Given =.. [Name, Value], call(IsMeta, Name)
    ->  Option =.. [Name, Module:Value]
    ;   Option = Given
    ).
