% Maps from keys to values, as AVL trees.
%
% A tree is `t` or t(Key, Value, Balance, Left, Right). Balance is `<` if Left is the deeper side, `>` if
% Right is, and `-` if they are level.

:- module(assoc, [
    empty_assoc/1, is_assoc/1, get_assoc/3, get_assoc/5, gen_assoc/3, put_assoc/4, list_to_assoc/2,
    ord_list_to_assoc/2, assoc_to_list/2, assoc_to_keys/2, assoc_to_values/2, min_assoc/3, max_assoc/3,
    del_assoc/4, del_min_assoc/4, del_max_assoc/4, map_assoc/2, map_assoc/3
]).

:- meta_predicate map_assoc(1, ?), map_assoc(2, ?, ?).

%! empty_assoc(?Assoc): Assoc has no keys.
empty_assoc(t).

%! is_assoc(@Term): Term is a balanced tree with ground keys in order.
is_assoc(Term) :-
    height(Term, _),
    assoc_to_keys(Term, Keys),
    ground(Keys),
    is_ordset(Keys).

height(Tree, Height) :-
    (   Tree == t
    ->  Height = 0
    ;   nonvar(Tree),
        Tree = t(_, _, Balance, Left, Right),
        height(Left, LeftHeight),
        height(Right, RightHeight),
        joined(LeftHeight, RightHeight, Expected, Height),
        Balance == Expected
    ).

joined(LeftHeight, RightHeight, Balance, Height) :-
    Lean is RightHeight - LeftHeight,
    lean(Lean, Balance),
    Height is max(LeftHeight, RightHeight) + 1.

lean(-1, <).
lean(0, -).
lean(1, >).

% tree(@Assoc): raises unless the root is that of a tree.
tree(Assoc) :-
    (   var(Assoc) -> instantiation_error(Assoc)
    ;   Assoc = t(_, _, _, _, _) -> true
    ;   Assoc == t -> true
    ;   type_error(assoc, Assoc)
    ).

%! get_assoc(+Key, +Assoc, -Value): Assoc maps Key to Value.
get_assoc(Key, Assoc, Value) :- '$assoc_value'(Key, Assoc, Value).

%! get_assoc(+Key, +Assoc0, ?Old, -Assoc, ?New): Assoc0 maps Key to Old, and Assoc is the same with New instead.
get_assoc(Key, Assoc0, Old, Assoc, New) :-
    get_assoc(Key, Assoc0, Old),
    insert(Assoc0, Key, New, Assoc, _).

%! gen_assoc(?Key, +Assoc, ?Value): Gives each key and its value, in ascending order.
gen_assoc(Key, Assoc, Value) :-
    ( ground(Key) -> get_assoc(Key, Assoc, Value) ; tree(Assoc), entry(Assoc, Key, Value) ).

entry(t(K, V, _, Left, Right), Key, Value) :-
    (   entry(Left, Key, Value)
    ;   Key = K, Value = V
    ;   entry(Right, Key, Value)
    ).

%! put_assoc(+Key, +Assoc0, +Value, -Assoc): Assoc is Assoc0 with Key mapped to Value.
put_assoc(Key, Assoc0, Value, Assoc) :-
    tree(Assoc0),
    insert(Assoc0, Key, Value, Assoc, _).

% insert(+Tree0, +Key, +Value, -Tree, -Height): Height is `changed` or `same`.
insert(t, Key, Value, t(Key, Value, -, t, t), changed).
insert(t(K, V, Balance, Left, Right), Key, Value, Tree, Height) :-
    (   Key @< K
    ->  insert(Left, Key, Value, New, Below),
        (   Below == same
        ->  Tree = t(K, V, Balance, New, Right), Height = same
        ;   tip_left(Balance, K, V, New, Right, Tree), changed_if_level(Balance, Height)
        )
    ;   Key @> K
    ->  insert(Right, Key, Value, New, Below),
        (   Below == same
        ->  Tree = t(K, V, Balance, Left, New), Height = same
        ;   tip_right(Balance, K, V, Left, New, Tree), changed_if_level(Balance, Height)
        )
    ;   Tree = t(K, Value, Balance, Left, Right), Height = same
    ).

% An insertion makes a node deeper if it was level. A deletion makes it shallower if it has become level.
changed_if_level(Balance, Height) :- ( Balance == (-) -> Height = changed ; Height = same ).

% tip_left(+Balance, +K, +V, +Left, +Right, -Tree): Left has gained a level on Right since Balance held.
tip_left(>, K, V, Left, Right, t(K, V, -, Left, Right)).
tip_left(-, K, V, Left, Right, t(K, V, <, Left, Right)).
tip_left(<, K, V, t(K1, V1, Balance, A, B), C, Tree) :- rotate_right(Balance, A, K1, V1, B, K, V, C, Tree).

tip_right(<, K, V, Left, Right, t(K, V, -, Left, Right)).
tip_right(-, K, V, Left, Right, t(K, V, >, Left, Right)).
tip_right(>, K, V, A, t(K2, V2, Balance, B, C), Tree) :- rotate_left(Balance, A, K, V, B, K2, V2, C, Tree).

% The rotations take the deep child's balance, then three subtrees and two entries in key order.
rotate_right(<, A, K1, V1, B, K2, V2, C, t(K1, V1, -, A, t(K2, V2, -, B, C))).
rotate_right(-, A, K1, V1, B, K2, V2, C, t(K1, V1, >, A, t(K2, V2, <, B, C))).
rotate_right(>, A, K1, V1, B, K2, V2, C, Tree) :- lift_middle(B, A, K1, V1, K2, V2, C, Tree).

rotate_left(>, A, K1, V1, B, K2, V2, C, t(K2, V2, -, t(K1, V1, -, A, B), C)).
rotate_left(-, A, K1, V1, B, K2, V2, C, t(K2, V2, <, t(K1, V1, >, A, B), C)).
rotate_left(<, A, K1, V1, B, K2, V2, C, Tree) :- lift_middle(B, A, K1, V1, K2, V2, C, Tree).

lift_middle(t(K, V, Balance, B1, B2), A, K1, V1, K2, V2, C, Tree) :-
    lifted_balances(Balance, Left, Right),
    Tree = t(K, V, -, t(K1, V1, Left, A, B1), t(K2, V2, Right, B2, C)).

lifted_balances(<, -, >).
lifted_balances(-, -, -).
lifted_balances(>, <, -).

%! del_assoc(+Key, +Assoc0, ?Value, -Assoc): Assoc0 maps Key to Value, and Assoc is Assoc0 without Key.
del_assoc(Key, Assoc0, Value, Assoc) :-
    tree(Assoc0),
    remove(Assoc0, Key, Value, Assoc, _).

remove(t(K, V, Balance, Left, Right), Key, Value, Tree, Height) :-
    (   Key @< K
    ->  remove(Left, Key, Value, New, Below),
        removed_left(Below, Balance, K, V, New, Right, Tree, Height)
    ;   Key @> K
    ->  remove(Right, Key, Value, New, Below),
        removed_right(Below, Balance, K, V, Left, New, Tree, Height)
    ;   Value = V,
        remove_root(Balance, Left, Right, Tree, Height)
    ).

remove_root(Balance, Left, Right, Tree, Height) :-
    (   Left == t
    ->  Tree = Right, Height = changed
    ;   Balance == (>)
    ->  remove_min(Right, K, V, New, Below),
        removed_right(Below, Balance, K, V, Left, New, Tree, Height)
    ;   remove_max(Left, K, V, New, Below),
        removed_left(Below, Balance, K, V, New, Right, Tree, Height)
    ).

removed_left(same, Balance, K, V, Left, Right, t(K, V, Balance, Left, Right), same).
removed_left(changed, Balance, K, V, Left, Right, Tree, Height) :-
    tip_right(Balance, K, V, Left, Right, Tree),
    Tree = t(_, _, Now, _, _),
    changed_if_level(Now, Height).

removed_right(same, Balance, K, V, Left, Right, t(K, V, Balance, Left, Right), same).
removed_right(changed, Balance, K, V, Left, Right, Tree, Height) :-
    tip_left(Balance, K, V, Left, Right, Tree),
    Tree = t(_, _, Now, _, _),
    changed_if_level(Now, Height).

%! del_min_assoc(+Assoc0, ?Key, ?Value, -Assoc): Assoc is Assoc0 without its least key.
del_min_assoc(Assoc0, Key, Value, Assoc) :-
    tree(Assoc0),
    remove_min(Assoc0, Key, Value, Assoc, _).

remove_min(t(K, V, Balance, Left, Right), Key, Value, Tree, Height) :-
    (   Left == t
    ->  Key = K, Value = V, Tree = Right, Height = changed
    ;   remove_min(Left, Key, Value, New, Below),
        removed_left(Below, Balance, K, V, New, Right, Tree, Height)
    ).

%! del_max_assoc(+Assoc0, ?Key, ?Value, -Assoc): Assoc is Assoc0 without its greatest key.
del_max_assoc(Assoc0, Key, Value, Assoc) :-
    tree(Assoc0),
    remove_max(Assoc0, Key, Value, Assoc, _).

remove_max(t(K, V, Balance, Left, Right), Key, Value, Tree, Height) :-
    (   Right == t
    ->  Key = K, Value = V, Tree = Left, Height = changed
    ;   remove_max(Right, Key, Value, New, Below),
        removed_right(Below, Balance, K, V, Left, New, Tree, Height)
    ).

%! min_assoc(+Assoc, -Key, -Value): Key is the least key of Assoc.
min_assoc(Assoc, Key, Value) :-
    tree(Assoc),
    Assoc = t(K, V, _, Left, _),
    ( Left == t -> Key = K, Value = V ; min_assoc(Left, Key, Value) ).

%! max_assoc(+Assoc, -Key, -Value): Key is the greatest key of Assoc.
max_assoc(Assoc, Key, Value) :-
    tree(Assoc),
    Assoc = t(K, V, _, _, Right),
    ( Right == t -> Key = K, Value = V ; max_assoc(Right, Key, Value) ).

%! list_to_assoc(+Pairs, -Assoc): Assoc has the Key-Value pairs, whose keys must differ.
list_to_assoc(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    ( '$ordered_assoc'(Sorted, Tree) -> Assoc = Tree ; domain_error(unique_key_pairs, Pairs) ).

%! ord_list_to_assoc(+Pairs, -Assoc): As list_to_assoc/2, for keys in strictly ascending order.
ord_list_to_assoc(Pairs, Assoc) :-
    must_be(list(pair), Pairs),
    ( '$ordered_assoc'(Pairs, Tree) -> Assoc = Tree ; domain_error(key_ordered_pairs, Pairs) ).

%! assoc_to_list(+Assoc, -Pairs): Pairs has each Key-Value, in ascending order of keys.
assoc_to_list(Assoc, Pairs) :-
    tree(Assoc),
    entries(Assoc, Pairs, []).

entries(t, Pairs, Pairs).
entries(t(K, V, _, Left, Right), Pairs, Tail) :-
    entries(Left, Pairs, [K-V|Middle]),
    entries(Right, Middle, Tail).

%! assoc_to_keys(+Assoc, -Keys): Keys has the keys, in ascending order.
assoc_to_keys(Assoc, Keys) :-
    assoc_to_list(Assoc, Pairs),
    pairs_keys(Pairs, Keys).

%! assoc_to_values(+Assoc, -Values): Values has the values, in ascending order of their keys.
assoc_to_values(Assoc, Values) :-
    assoc_to_list(Assoc, Pairs),
    pairs_values(Pairs, Values).

%! map_assoc(:Goal, +Assoc): Goal holds of every value.
map_assoc(Goal, Assoc) :-
    assoc_to_values(Assoc, Values),
    maplist(Goal, Values).

%! map_assoc(:Goal, +Assoc0, ?Assoc): Assoc has the same keys, and values by call(Goal, Old, New).
map_assoc(Goal, Assoc0, Assoc) :-
    tree(Assoc0),
    map_values(Assoc0, Goal, Assoc).

map_values(t, _, t).
map_values(t(K, Old, Balance, Left0, Right0), Goal, t(K, New, Balance, Left, Right)) :-
    map_values(Left0, Goal, Left),
    call(Goal, Old, New),
    map_values(Right0, Goal, Right).
