//! Random systems of constraints have the solutions that trying every value gives.

use fastrand::Rng;

use crate::Machine;

/// Evaluates with `is/2`, where a function without a value makes its comparison false.
const ORACLE: &str = r"
:- use_module(library(clpfd)).
holds(P #/\ Q) :- !, holds(P), holds(Q).
holds(P #\/ Q) :- !, ( holds(P) -> true ; holds(Q) ).
holds(P #==> Q) :- !, ( holds(P) -> holds(Q) ; true ).
holds(P #<== Q) :- !, holds(Q #==> P).
holds(P #<==> Q) :- !, holds(P #==> Q), holds(Q #==> P).
holds(P #\ Q) :- !, \+ holds(P #<==> Q).
holds(#\ P) :- !, \+ holds(P).
holds(X in L..H) :- !, between(L, H, X).
holds(C) :- C =.. [Name, L, R], value(L, A), value(R, B),
    memberchk(Name-Test, [(#=)-(=:=), (#\=)-(=\=), (#<)-(<), (#>)-(>), (#=<)-(=<), (#>=)-(>=)]), call(Test, A, B).
value(N, N) :- integer(N), !.
value(E, V) :- E =.. [F|Args], maplist(value, Args, Vs), G =.. [F|Vs], catch(V is G, _, fail), integer(V).
tried(Xs, Low, Cs) :- High is Low + 4, maplist(between(Low, High), Xs), maplist(holds, Cs).
";

fn expression(random: &mut Rng, depth: usize) -> String {
    match if depth == 0 { random.usize(..5) } else { random.usize(..14) } {
        0..3 => ["X", "Y", "Z"][random.usize(..3)].to_owned(),
        3..5 => format!("({})", random.i32(-4..6)),
        5 => format!("{}({})", ["abs", "-"][random.usize(..2)], expression(random, depth - 1)),
        6 => format!(
            "({}) ^ ({})",
            expression(random, depth - 1),
            ["2", "3", "Z mod 5 - 1"][random.usize(..3)]
        ),
        _ => {
            let name =
                ["+", "-", "+", "*", "*", "//", "div", "mod", "rem", "min", "max", "xor"][random.usize(..12)];
            format!("{name}({}, {})", expression(random, depth - 1), expression(random, depth - 1))
        }
    }
}

fn constraint(random: &mut Rng, depth: usize) -> String {
    match if depth == 0 { random.usize(..8) } else { random.usize(..12) } {
        0 => format!("Y in {} .. {}", random.i32(-3..2), random.i32(0..5)),
        1..8 => {
            let name = ["#=", "#=", "#\\=", "#<", "#>", "#=<", "#>="][random.usize(..7)];
            format!("{} {name} {}", expression(random, 2), expression(random, 1))
        }
        8 => format!("#\\ ({})", constraint(random, depth - 1)),
        _ => {
            let name = ["#/\\", "#\\/", "#\\", "#==>", "#<==", "#<==>"][random.usize(..6)];
            format!("({}) {name} ({})", constraint(random, depth - 1), constraint(random, depth - 1))
        }
    }
}

#[test]
fn solutions_are_those_of_brute_force() {
    let (mut random, mut machine, mut solved) = (Rng::with_seed(8), Machine::new(), 0);
    machine.consult_text("oracle", ORACLE).unwrap();
    for _ in 0..300 {
        let constraints: Vec<String> = (0..random.usize(1..3)).map(|_| constraint(&mut random, 2)).collect();
        let (system, low) =
            (constraints.join(", "), ["-2", "0", "-5", "57", "1152921504606846973"][random.usize(..5)]);
        let options = ["", "ff, down", "bisect, max", "enum, ffc", "min(X - Y)"][random.usize(..5)];
        let domains = format!("H is {low} + 4, [X,Y,Z] ins {low}..H");
        let posted = match random.usize(..3) {
            0 => format!("{system}, {domains}, labeling([{options}], [X,Y,Z])"),
            1 => format!("{domains}, {system}, labeling([{options}], [X,Y,Z])"),
            _ => format!("{domains}, label([X,Y,Z]), {system}"),
        };
        let query = format!(
            "findall([X,Y,Z], ({posted}), All), msort(All, Found), findall([X,Y,Z], tried([X,Y,Z], {low}, [{system}]), Tried)"
        );
        let answer = machine
            .query(&query)
            .unwrap()
            .next()
            .unwrap()
            .unwrap_or_else(|error| panic!("{posted}: {error}"));
        let [found, tried] = ["Found", "Tried"].map(|name| answer.get(name).unwrap().to_string());
        assert_eq!(found, tried, "{posted}");
        solved += usize::from(found != "[]");
    }
    assert!(solved > 100);
}
