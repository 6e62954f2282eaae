% Arguments for the sweep: plausible ones by the name of a parameter, and hostile ones.
%
% No atom here names a file outside the working folder, or a predicate that the sweep leaves out.

:- module(arguments, [plausible/2, hostile/3, spoiled/3]).

:- use_module(library(clpfd)).
:- use_module(library(logic), [kb_new/1]).

%! plausible(+Parameter, -Term): Term may get past the checks for a parameter such as `+list`.
plausible(Parameter, Term) :-
    sub_atom(Parameter, 0, 1, _, Mode),
    (   ( Mode == (-) -> maybe(0.85) ; Mode == (?), maybe(0.35) )
    ->  true
    ;   findall(Kind, ( hint(Kind, Words), member(Word, Words), sub_atom(Parameter, _, _, _, Word) ), Kinds),
        ( maybe(0.85), random_member(Kind, Kinds) -> true ; true ),
        findall(Value, example(Kind, Value), Values),
        random_member(Example, Values),
        ( subsumes_term(made(_, _), Example) -> Example = made(Term, Goal), call(Goal) ; Term = Example )
    ).

hint(list, [list, set, front, back, sorted, items, elements, vars, xs, ys, rest, keys, values, args, param]).
hint(pairs, [pairs, graph, edges, rows, tuples, relation, tasks, rect, subst, lists, groups]).
hint(integer, [count, length, index, low, high, '+n', '?n', arity, int, depth, before, after, position, max,
               min, start, size, code, byte, limit, key, priority, offset, '?x', '?y', '+x', '+y', value, from]).
hint(number, [number, float, seconds, stamp, expr, '+x', '+y', left, right, sum, time]).
hint(text, [atom, text, string, name, char, code, sep, pad, sub, format, file, path, pattern, whole, front,
            back, module, flag, key, spec, prefix]).
hint(goal, [goal, cond, action, closure, pred, body, head, clause, recover, setup, clean, lambda, rule, ':']).
hint(indicator, [indicator, predicates, spec]).
hint(stream, [stream, '+in', '+out', sink]).
hint(options, [option, setting, propert, how]).
hint(formula, [formula, kb, query, clause]).
hint(constraint, [domain, expr, left, right, vars, '?p', '?q', '?x', formula, set]).
hint(structure, [assoc, tree, heap, set, term, compound, date, counter, ref, record]).
hint(word, [order, type, mode, flag, kind, name, option, function, key, from, spec, topic, ports]).

% example(?Kind, -Value): a value, or made(Value, Goal) for one that has to be made.
example(list, X) :- member(X, [[], [a], [1, 2, 3], [b, a, b], [_, _, _], [0'a, 0'b], [1, 2|_]]).
example(pairs, X) :-
    member(X, [[a-1, b-2], [1-_, 2-_], [[1, 2], [_, 3]], [a-[b], b-[]], [row(1, a)], [_ = a],
               [task(_, 1, _, 1, _), task(0, 2, _, 1, _)], [r(_, 1, _, 1), r(0, 2, 0, 2)]]).
example(integer, X) :- member(X, [0, 1, 1, 2, 3, 10, 97]).
example(number, X) :- member(X, [0, 2, 0.001, 1r300, -3, 2 - 2]).
example(text, X) :- member(X, [a, ab, user, "a b", '1', `ab`, [a, b], '', 'f(X). ', 'é∀', '~w', '%Y']).
example(goal, X) :-
    member(X, [true, fail, =, arg(_, f(a, b), _), scratch(_), (scratch(Y) :- Y = 1), [_, _]>>true, _^true,
               (scratch --> [a]), (true, true), user:scratch(1), compare, succ, atom]).
example(indicator, X) :- member(X, [scratch/1, scratch//0, user:scratch/1, [scratch/2], _/_]).
example(stream, X) :-
    member(X, [made(S, open_string("a(1). 12 b\nc,d\n", S)), made(S, open_null_stream(S)), string(_), codes(_, _)]).
example(options, X) :-
    member(Name, [quoted, max_depth, priority, variable_names, spacing, portray, module, method, depth, seed,
                  separator, functor, arity, limit, type, alias, encoding, variables, singletons, cycles,
                  right_margin, indent_arguments, extensions, min, timeout, position, syntax_errors, trace]),
    member(Value, [true, 1, ['X' = _]]),
    Option =.. [Name, Value],
    member(X, [[Option], Option, []]).
example(formula, X) :-
    member(X, [p, "p => q", and(p, not(q)), or(p, q), [p, not(q)], "forall x. P(x)", made(KB, kb_new(KB))]).
example(constraint, X) :-
    member(X, [1..3, 1 \/ 4..sup, _ + 1, _ * _, _ ^ _, abs(_), _ #= 1, (_ #< _) #\/ _, from_to(n(1), n(3)),
               made(V, V in 0..9), made([A, B], [A, B] ins 1..2)]).
example(structure, X) :-
    member(X, [f(_, a), g(1), date(2000, 1, 2, 3, 4, 5.0, 0, -, -), made(T, list_to_assoc([a-1, b-2], T)),
               made(T, list_to_rbtree([a-1, b-2], T)), made(T, list_to_heap([1-a, 2-b], T)),
               made(T, empty_nb_set(T)), made(T, recorda(key, a, T)), made(T, assertz(user:scratch(0), T))]).
example(word, X) :-
    member(X, [<, @>=, #=, #\=, +, max, ff, xfx, alpha, digit(_), to_lower(_), integer, list(integer), bof, count,
               bag(_), sum(_), read, error, silent, between(1, 2), double_quotes, cputime, 'UTC']).

%! hostile(+Size, -Name, -Term): Term is a hostile value. The large ones have about Size parts.
hostile(Size, Name, Term) :-
    random_member(Kind, [unbound, number, number, number, odd, odd, big, frozen, different, constrained, long, wide,
                         text, left, right, shared, shared_open, cyclic_left, cyclic_right, cyclic_list,
                         long, text, wide_shared, wide_cyclic, long_cycle]),
    (   variants(Kind, Variants)
    ->  random_member(Variant, Variants), Name =.. [Kind, Variant]
    ;   Name = Kind
    ),
    value(Name, Size, Term).

variants(number, [-1, 0, 2^16, 2^31, 2^32, 2^40, 2^60 - 1, 2^60, -(2^60), 2^63 - 1, 2^63, -(2^63), 2^64, 10^40,
                  -(10^40), 0xD800, 0x110000, inf, -inf, nan, 1.0e308, -0.0, 5.0e-324, 1r3, 10^40 rdiv 3]).
variants(odd, [[], '', "", {}, '\0\', f(), [a|b], [a|_], [[]], '$VAR'(-1), '$stream'(99), '$record'(99),
               '$clause'(99, 99), '$kb'(99), _:_, a:b:_, 1:a, _-_, "ab", [0x110000], [-1], '~']).
variants(long, [integers, variables, codes, pairs, same_text, lists]).
variants(text, [atom, string, digits, wide, brackets]).
variants(Shape, [f, (','), (;), (+), (*), (-), (:), '[|]', and, (^), (#\/), (\/), (/), (->), (\+), (>>), forall]) :-
    memberchk(Shape, [left, right, shared, shared_open, cyclic_left, cyclic_right]).

value(unbound, _, _).
value(number(Expression), _, Number) :- Number is Expression.
value(odd(Term), _, Term).
value(big, Size, Number) :- Number is 7 ^ Size.
value(frozen, _, X) :- freeze(X, fail).
value(different, _, X) :- dif(X, _).
value(constrained, _, X) :- X #> Y, Y #\= 3.
value(long(Kind), Size, List) :- long(Kind, Size, List).
value(wide, Size, Term) :- functor(Term, f, Size).
value(text(Kind), Size, Text) :- text(Kind, Size, Text).
value(left(Name), Size, Term) :- nested(Size, Name, left, 1, Term).
value(right(Name), Size, Term) :- nested(Size, Name, right, true, Term).
value(shared(Name), _, Term) :- ( maybe -> Leaf = 1 ; Leaf = true ), nested(64, Name, both, Leaf, Term).
value(shared_open(Name), _, Term) :- nested(64, Name, both, _, Term).
value(cyclic_left(Name), _, Term) :- pair(Name, Term, 1, Term).
value(cyclic_right(Name), _, Term) :- pair(Name, true, Term, Term).
value(cyclic_list, _, List) :- random_member(X, [1, a, _, a-1, [1]]), List = [X|List].
value(wide_shared, Size, Term) :- functor(Row, f, Size), repeated(Size, Row, Rows), Term =.. [f|Rows].
value(wide_cyclic, Size, Term) :- repeated(Size, Term, Arguments), Term =.. [f|Arguments].
value(long_cycle, Size, List) :- Length is Size + random(9), repeated(Length, 1, Round), append(Round, List, List).

long(integers, Size, List) :- numlist(1, Size, List).
long(variables, Size, List) :- length(List, Size).
long(codes, Size, List) :- repeated(Size, 0'1, List).
long(pairs, Size, List) :- numlist(1, Size, Keys), pairs_keys_values(List, Keys, Keys).
long(same_text, Size, List) :- text(string, Size, Text), repeated(Size, Text, List).
long(lists, Size, List) :- numlist(1, Size, Row), repeated(Size, Row, List).

text(atom, Size, Atom) :- format(atom(Atom), '~*c', [Size, 0'a]).
text(string, Size, String) :- format(string(String), '~*c', [Size, 0'a]).
text(digits, Size, Atom) :- format(atom(Atom), '~*c', [Size, 0'7]).
text(wide, Size, String) :- format(string(String), '~*c', [Size, 0'∀]).
text(brackets, Size, Atom) :- format(atom(Atom), '~*ca~*c', [Size, 0'(, Size, 0')]).

repeated(Size, Item, List) :- length(List, Size), maplist(=(Item), List).

nested(0, _, _, Term, Term) :- !.
nested(Depth, Name, Side, Inner, Term) :-
    (   Side == left -> pair(Name, Inner, 1, Outer)
    ;   Side == right -> pair(Name, true, Inner, Outer)
    ;   pair(Name, Inner, Inner, Outer)
    ),
    Less is Depth - 1,
    nested(Less, Name, Side, Outer, Term).

pair('[|]', Left, Right, Term) :- !, Term = [Left|Right].
pair(Name, Left, Right, Term) :- functor(Term, Name, 2), arg(1, Term, Left), arg(2, Term, Right).

%! spoiled(+Term, +Hostile, -Spoiled): Spoiled is Term with Hostile in place of it, or of some part.
spoiled(Term, Hostile, Spoiled) :-
    (   compound(Term), Term =.. [Name|Arguments], maybe(0.65)
    ->  length(Arguments, Arity),
        random_between(1, Arity, Position),
        nth1(Position, Arguments, Old, Others),
        spoiled(Old, Hostile, New),
        nth1(Position, Changed, New, Others),
        Spoiled =.. [Name|Changed]
    ;   Spoiled = Hostile
    ).
