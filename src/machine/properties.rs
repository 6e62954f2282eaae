//! Random programs give the same answers, side effects and exceptions when they are compiled as when
//! the interpreter in `reference.pl` runs them.

use std::fmt::Write;

use fastrand::Rng;

use super::Machine;

/// In these patterns `G` stands for a body, `T` for a term and `V` for a variable.
const TERMS: &[&str] = &["a", "1", "[]", "2.5", "f(T)", "g(T, T)", "[T|T]"];
const GOALS: &[&str] = &[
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
];

struct Generator {
    random: Rng,
    /// Of the predicates `p0`, `p1` and so on. Each calls only earlier ones, so every run ends.
    arities: Vec<usize>,
}

impl Generator {
    fn expand(&mut self, patterns: &[&str], depth: usize) -> String {
        let pattern = patterns[self.random.usize(..patterns.len())];
        let part = |letter| match letter {
            'G' => self.body(depth),
            'T' => self.term(depth),
            'V' => self.term(0),
            _ => letter.to_string(),
        };
        pattern.chars().map(part).collect()
    }

    fn term(&mut self, depth: usize) -> String {
        if depth == 0 || self.random.bool() {
            return format!("_v{}", self.random.usize(..6));
        }
        self.expand(TERMS, depth - 1)
    }

    fn head(&mut self, number: usize, arity: usize) -> String {
        let args: Vec<_> = (0..arity).map(|_| self.term(2)).collect();
        format!("p{number}({})", args.join(", "))
    }

    fn goal(&mut self, depth: usize) -> String {
        match self.random.usize(..3) {
            0 if depth > 0 => self.expand(CONSTRUCTS, depth - 1),
            1 if !self.arities.is_empty() => {
                let number = self.random.usize(..self.arities.len());
                self.head(number, self.arities[number])
            }
            _ => self.expand(GOALS, 2),
        }
    }

    fn body(&mut self, depth: usize) -> String {
        let goals: Vec<_> = (0..self.random.usize(1..=3)).map(|_| self.goal(depth)).collect();
        format!("({})", goals.join(", "))
    }

    /// The clauses as code and as `rule/2`, and some goals: two calls of each predicate, and a body.
    fn program(&mut self) -> Result<(String, Vec<String>), std::fmt::Error> {
        let (mut code, mut rules, mut goals) = (String::new(), String::new(), Vec::new());
        for number in 0..4 {
            let arity = self.random.usize(1..=5);
            if self.random.usize(..4) == 0 {
                writeln!(code, ":- dynamic p{number}/{arity}.")?;
            }
            for _ in 0..self.random.usize(1..=4) {
                let (head, body) = (self.head(number, arity), self.body(2));
                writeln!(code, "{head} :- {body}.")?;
                writeln!(rules, "rule({head}, {body}).")?;
            }
            self.arities.push(arity);
            goals.extend([format!("p{number}({})", vec!["_"; arity].join(", ")), self.head(number, arity)]);
        }
        goals.push(self.body(2));
        Ok((format!(":- style_check(-singleton).\n{code}{rules}"), goals))
    }
}

/// A program that also calls `choice/1` and `note/1`, and goals to ask of it.
pub fn control_program(seed: u64) -> (String, Vec<String>) {
    Generator { random: Rng::with_seed(seed), arities: Vec::new() }.program().unwrap()
}

fn check_programs(seeds: std::ops::Range<u64>, prepare: impl Fn(&mut Machine)) {
    for seed in seeds {
        let (clauses, goals) = control_program(seed);
        let program = format!("{clauses}main :- check({}).\n", goals.join("), check("));
        let mut m = Machine::default();
        assert!(m.consult_text("reference", include_str!("reference.pl")).is_ok());
        assert!(m.consult_text("program", &program).is_ok());
        prepare(&mut m);
        match m.solve_once(atom!("user"), atom!("main").into()) {
            Ok(success) => assert!(success, "seed {seed}:\n{program}"),
            Err(exception) => {
                let ball = exception.to_term(&mut m.heap);
                panic!("seed {seed}: {}\n{program}", m.show_with_letters(ball));
            }
        }
    }
}

#[test]
fn compiled_programs_run_as_interpreted() {
    check_programs(0..60, |_| {});
}

#[test]
fn collecting_at_every_safe_point_changes_nothing() {
    check_programs(100..120, |m| m.collect_always(true));
}

#[test]
fn native_code_changes_nothing_however_little_it_has_seen() {
    for (first, arrivals) in [(200, 1), (215, 2), (230, 7)] {
        check_programs(first..first + 15, |m| m.set_native_threshold(arrivals));
    }
}
