//! Each global constraint has the solutions that trying every value against its definition gives.

use fastrand::Rng;

use crate::Machine;

const ORACLE: &str = r"
:- use_module(library(clpfd)).
holds(all_different(Xs)) :- sort(Xs, Set), same_length(Xs, Set).
holds(all_distinct(Xs)) :- holds(all_different(Xs)).
holds(element(I, Xs, X)) :- I > 0, I < 9, nth1(I, Xs, X).
holds(tuples_in(Tuples, Rows)) :- subtract(Tuples, Rows, []).
holds(#\ C) :- \+ holds(C).
holds(P #\ Q) :- ( holds(P) -> \+ holds(Q) ; holds(Q) ).
holds(global_cardinality(Xs, Pairs, _)) :-
    forall(member(X, Xs), memberchk(X-_, Pairs)),
    forall(member(Key-Count, Pairs), aggregate_all(count, member(Key, Xs), Count)).
holds(circuit(Xs)) :- length(Xs, N), numlist(1, N, Nodes), msort(Xs, Nodes), tour(N, 1, Xs, Tour), msort(Tour, Nodes).
holds(lex_chain(Lists)) :- msort(Lists, Lists).
holds(serialized(Ss, Ds)) :- pairs_keys_values(Tasks, Ss, Ds), forall(two(Tasks, S-D, T-E), apart(S, D, T, E)).
holds(disjoint2(Rs)) :- forall(two(Rs, r(X,W,Y,H), r(A,B,C,D)), ( apart(X, W, A, B) ; apart(Y, H, C, D) )).
holds(cumulative(Tasks, [limit(Limit)])) :-
    forall(member(task(_,D,_,C,_), Tasks), (D > 0, C >= 0)),
    forall(member(task(T,_,_,_,_), Tasks),
           ( aggregate_all(sum(C), (member(task(S,D,_,C,_), Tasks), S =< T, T < S + D), Sum), Sum =< Limit )).
tour(0, _, _, []) :- !.
tour(N, Node, Xs, [Node|Tour]) :- nth1(Node, Xs, Next), M is N - 1, tour(M, Next, Xs, Tour).
two(List, X, Y) :- append(_, [X|Rest], List), member(Y, Rest).
apart(S, D, T, E) :- ( S + D =< T ; T + E =< S ).
within(X, [Value|Values]) :- foldl([V,D,D\/V]>>true, Values, Value, Domain), X in Domain.
kept(Xs, I-Value) :- nth1(I, Xs, X), fd_dom(X, Domain), Value in Domain, indomain(Value).
";

struct Maker {
    random: Rng,
    /// Added to values, to reach each representation of domains.
    offset: i128,
}

impl Maker {
    fn value(&mut self) -> String {
        format!("({})", self.offset + self.random.i128(0..6))
    }

    fn member(&mut self) -> String {
        if self.random.usize(..6) == 0 { self.value() } else { self.random.char('A'..='E').to_string() }
    }

    fn size(&mut self) -> String {
        let is_variable = self.offset.abs() < 3 && self.random.usize(..4) == 0;
        if is_variable { self.member() } else { self.random.usize(1..4).to_string() }
    }

    fn list(&mut self, length: usize, mut item: impl FnMut(&mut Maker) -> String) -> String {
        format!("[{}]", (0..length).map(|_| item(self)).collect::<Vec<_>>().join(","))
    }

    fn domain(&mut self) -> String {
        let length = self.random.usize(2..6);
        self.list(length, Maker::value)
    }

    /// Mostly different variables.
    fn members(&mut self, length: usize) -> String {
        let mut names = 'A'..='E';
        self.list(length, |maker| match names.next() {
            Some(name) if maker.random.usize(..8) > 0 => name.to_string(),
            _ => maker.member(),
        })
    }

    fn table(&mut self) -> String {
        let tuples = self.list(2, |maker| maker.list(2, Maker::member));
        format!("tuples_in({tuples}, {})", self.list(20, |maker| maker.list(2, Maker::value)))
    }

    fn cardinality(&mut self, length: usize) -> String {
        let mut key = self.offset - 1;
        let pairs = self.list(5, |maker| {
            key += 1;
            format!("({key})-{}", ["_", "_", "_", "_", "1", "1", "2", "0", "E"][maker.random.usize(..9)])
        });
        let options = ["", "", "consistency(value)"][self.random.usize(..3)];
        format!("global_cardinality({}, {pairs}, [{options}])", self.members(length))
    }

    fn constraint(&mut self, kind: usize) -> String {
        let length = self.random.usize(2..6);
        let task =
            |maker: &mut Maker| format!("task({},{},_,{},_)", maker.member(), maker.size(), maker.size());
        let side = |maker: &mut Maker| format!("{},{}", maker.member(), maker.size());
        let duration = |maker: &mut Maker| [0, 1, 1, 1, 2, 3][maker.random.usize(..6)].to_string();
        match kind {
            0 => format!("all_different({})", self.members(length)),
            1 => format!("all_distinct({})", self.members(length)),
            2 => format!("element({}, {}, {})", self.size(), self.members(length), self.member()),
            3 => format!("element(E, {}, {})", self.members(length), self.member()),
            4 => self.table(),
            5 => format!("#\\ {}", self.table()),
            6 => format!("{} #\\ {}", self.table(), self.table()),
            7 => self.cardinality(length),
            8 => format!("circuit({})", self.members(length)),
            9 => format!("lex_chain({})", self.list(3, |maker| maker.list(length - 1, Maker::member))),
            10 => format!("serialized({}, {})", self.members(length), self.list(length, duration)),
            11 => {
                format!("disjoint2({})", self.list(3, |maker| format!("r({},{})", side(maker), side(maker))))
            }
            _ => format!("cumulative({}, [limit({})])", self.list(3, task), self.random.usize(2..6)),
        }
    }
}

/// Calls `check` with the machine and a maker, for each offset in turn.
fn repeat(times: usize, mut check: impl FnMut(&mut Machine, &mut Maker)) {
    let (mut machine, mut maker) = (Machine::new(), Maker { random: Rng::with_seed(8), offset: 0 });
    machine.consult_text("oracle", ORACLE).unwrap();
    for offset in [0, -2, 1, 57, 0, 1 << 70].into_iter().cycle().take(times) {
        maker.offset = offset;
        check(&mut machine, &mut maker);
    }
}

/// The answer's `Found` is its `Tried`. Gives whether there was any solution.
fn agree(machine: &mut Machine, query: &str) -> bool {
    let answer = machine.query(query).unwrap().next().unwrap_or_else(|| panic!("{query}"));
    let answer = answer.unwrap_or_else(|error| panic!("{query}: {error}"));
    let [found, tried] = ["Found", "Tried"].map(|name| answer.get(name).unwrap().to_string());
    assert_eq!(found, tried, "{query}");
    found != "[]"
}

#[test]
fn solutions_are_those_of_brute_force() {
    let mut solved = [0; 13];
    repeat(72, |machine, maker| {
        for (kind, solved) in solved.iter_mut().enumerate() {
            let (constraint, domains) = (maker.constraint(kind), maker.list(5, Maker::domain));
            let alias = ["true", "true", "true", "A = C"][maker.random.usize(..4)];
            let query = format!(
                "Xs = [A,B,C,D,E], G = ({constraint}), maplist(sort, {domains}, Ds), \
                 findall(Xs, (maplist(within, Xs, Ds), G, {alias}, label(Xs)), Found), \
                 findall(Xs, ({alias}, maplist(member, Xs, Ds), \\+ \\+ holds(G)), Tried)"
            );
            *solved += usize::from(agree(machine, &query));
        }
    });
    assert!(solved.iter().all(|&count| count > 5), "{solved:?}");
}

#[test]
fn all_distinct_keeps_only_values_that_are_in_a_solution() {
    repeat(80, |machine, maker| {
        let query = format!(
            "length(Xs, 5), maplist(sort, {}, Ds), \
             findall(Xs, (maplist(member, Xs, Ds), holds(all_distinct(Xs))), All), \
             findall(I-X, (member(Solution, All), nth1(I, Solution, X)), Values), sort(Values, Tried), \
             findall(Kept, (maplist(within, Xs, Ds), all_distinct(Xs), kept(Xs, Kept)), Found)",
            maker.list(5, Maker::domain)
        );
        agree(machine, &query);
    });
}
