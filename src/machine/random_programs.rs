//! Random programs with cuts, control constructs, arithmetic and changes of the database.
//!
//! In the patterns `G` stands for a body, `T` for a term, `V` for a variable, `N` for a variable that holds
//! a number and `E` for an expression. Each predicate takes two numbers first and calls only earlier
//! predicates, so every run ends.

use fastrand::Rng;

const TERMS: &[&str] = &["a", "1", "[]", "2.5", "N", "f(T)", "g(T, T)", "[T|T]"];
/// With the ends of the integers that stand in a cell.
const NUMBERS: &[&str] =
    &["0", "1", "2", "-3", "2.0", "1152921504606846975", "-1152921504606846976", "100000000000000000000"];
const EXPRESSIONS: &[&str] = &[
    "(E + 1)",
    "(E + E)",
    "(E - E)",
    "(E * E)",
    "(E / E)",
    "(E // E)",
    "(E mod E)",
    "(E >> 1)",
    "(E << 59)",
    "(E /\\ E)",
    "min(E, E)",
    "abs(E)",
    "-(E)",
];
const CONTROL: &[&str] = &[
    "!",
    "!",
    "fail",
    "V = T",
    "V = T",
    "T = T",
    "T \\= T",
    "V \\== T",
    "var(V)",
    "nonvar(V)",
    "V is 3 - 2",
    "choice(V)",
    "choice(V)",
    "note(T)",
    "throw(ball(T))",
];
const ARITHMETIC: &[&str] = &[
    "V is E",
    "V is E",
    "E < E",
    "E >= E",
    "E =\\= E",
    "N > 0",
    "N =:= 1",
    "integer(N)",
    "compare(V, N, N)",
    "between(1, 2, V)",
];
const DATABASE: &[&str] = &[
    "assertz(stored(T, T))",
    "asserta(stored(T, T))",
    "assertz((stored(T, T) :- choice(V), !))",
    "stored(V, V)",
    "stored(T, T)",
    "clause(stored(T, V), true)",
    "retract(stored(V, T))",
    "retractall(stored(T, T))",
];
const CONSTRUCTS: &[&str] = &[
    "(G ; G)",
    "(G ; G ; G)",
    "(G -> G ; G)",
    "(G *-> G ; G)",
    "(G -> G)",
    "(\\+ G)",
    "call(G)",
    "once(G)",
    "forall(G, G)",
    "findall(T, G, V)",
    "catch(G, ball(T), G)",
    "catch(G, error(_, _), G)",
];

const SHARED: &str = "
    :- style_check(-singleton).
    :- dynamic stored/2.
    choice(a). choice(f(_)). choice([1]).
    reset :- retractall(stored(_, _)), assertz(stored(a, 1)), assertz(stored(_, f(2))).
    database(Clauses) :- findall(X-Y-Body, clause(stored(X, Y), Body), Clauses).
";

pub struct RandomProgram {
    /// The clauses as code and as `rule/2`. They call `note/1`, which they do not define. `reset/0` gives the
    /// database its first state, and `database/1` reads it.
    pub source: String,
    /// Two calls of each predicate, and a body.
    pub goals: Vec<String>,
}

struct Generator {
    random: Rng,
    goals: Vec<&'static str>,
    /// Of the predicates `p0`, `p1` and so on, without their numbers.
    arities: Vec<usize>,
    results: usize,
}

impl Generator {
    fn pick(&mut self, patterns: &[&'static str]) -> &'static str {
        patterns[self.random.usize(..patterns.len())]
    }

    fn expand(&mut self, pattern: &str, depth: usize) -> String {
        let part = |letter| match letter {
            'G' => self.body(depth),
            'T' => self.term(depth),
            'V' => self.term(0),
            'N' => format!("_n{}", self.random.usize(..2)),
            'E' => self.expression(depth),
            _ => letter.to_string(),
        };
        pattern.chars().map(part).collect()
    }

    fn term(&mut self, depth: usize) -> String {
        if depth == 0 || self.random.bool() {
            return format!("_v{}", self.random.usize(..6));
        }
        let pattern = self.pick(TERMS);
        self.expand(pattern, depth - 1)
    }

    fn expression(&mut self, depth: usize) -> String {
        let pattern = match self.random.usize(..5) {
            0 | 1 if depth > 0 => self.pick(EXPRESSIONS),
            2 => self.pick(NUMBERS),
            _ => "N",
        };
        self.expand(pattern, depth.saturating_sub(1))
    }

    fn terms(&mut self, count: usize) -> String {
        (0..count).map(|_| self.term(2)).collect::<Vec<_>>().join(", ")
    }

    fn call(&mut self, number: usize) -> String {
        self.results += 1;
        let (result, terms) = (format!("_k{}", self.results), self.terms(self.arities[number]));
        self.expand(&format!("({result} is E, p{number}({result}, N, {terms}))"), 1)
    }

    fn goal(&mut self, depth: usize) -> String {
        match self.random.usize(..3) {
            0 if depth > 0 => {
                let pattern = self.pick(CONSTRUCTS);
                self.expand(pattern, depth - 1)
            }
            1 if !self.arities.is_empty() => {
                let number = self.random.usize(..self.arities.len());
                self.call(number)
            }
            _ => {
                let pattern = self.goals[self.random.usize(..self.goals.len())];
                self.expand(pattern, 2)
            }
        }
    }

    fn body(&mut self, depth: usize) -> String {
        let goals: Vec<_> = (0..self.random.usize(1..=3)).map(|_| self.goal(depth)).collect();
        format!("({})", goals.join(", "))
    }

    fn clause(&mut self, number: usize, arity: usize) -> String {
        let (terms, body) = (self.terms(arity), self.body(2));
        let (head, body) = match self.random.usize(..12) {
            key @ 0..3 => (format!("p{number}({key}, _n1, {terms})"), format!("(_n0 = {key}, {body})")),
            _ => (format!("p{number}(_n0, _n1, {terms})"), body),
        };
        format!("{head} :- {body}.\nrule({head}, {body}).\n")
    }

    fn with_numbers(&mut self, goal: &str) -> String {
        format!("(_n0 = {}, _n1 = {}, {goal})", self.random.usize(..3), self.pick(NUMBERS))
    }
}

impl RandomProgram {
    pub fn new(seed: u64) -> RandomProgram {
        let topics: &[&[&str]] = match seed % 3 {
            0 => &[CONTROL],
            1 => &[CONTROL, ARITHMETIC, ARITHMETIC],
            _ => &[CONTROL, ARITHMETIC, DATABASE],
        };
        let mut generator = Generator {
            random: Rng::with_seed(seed),
            goals: topics.concat(),
            arities: Vec::new(),
            results: 0,
        };
        let (mut source, mut goals) = (format!(":- style_check(-discontiguous).{SHARED}"), Vec::new());
        for number in 0..4 {
            let arity = generator.random.usize(1..=4);
            if generator.random.usize(..4) == 0 {
                source += &format!(":- dynamic p{number}/{}.\n", arity + 2);
            }
            (0..generator.random.usize(1..=4)).for_each(|_| source += &generator.clause(number, arity));
            generator.arities.push(arity);
            goals.extend([
                format!("p{number}(_n0, _n1, {})", vec!["_"; arity].join(", ")),
                generator.call(number),
            ]);
        }
        goals.push(generator.body(2));
        RandomProgram { source, goals: goals.iter().map(|goal| generator.with_numbers(goal)).collect() }
    }
}
