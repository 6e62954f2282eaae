//! The library, as an embedding program uses it.

use ponens::{Error, Machine, Term};

fn answers(machine: &mut Machine, goal: &str) -> Vec<String> {
    machine.query(goal).unwrap().map(|answer| answer.unwrap().to_string()).collect()
}

fn value(machine: &mut Machine, goal: &str) -> Term {
    machine.query(goal).unwrap().next().unwrap().unwrap().get("X").unwrap().clone()
}

fn error(machine: &mut Machine, goal: &str) -> Error {
    machine.query(goal).unwrap().find_map(Result::err).unwrap()
}

#[test]
fn answers_come_in_order() {
    let mut machine = Machine::new();
    machine.consult(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/family.pl")).unwrap();
    assert_eq!(answers(&mut machine, "parent(ben, X)"), ["X = cleo", "X = dan"]);
    assert_eq!(answers(&mut machine, "parent(ben, dan)."), ["true"]);
    assert!(answers(&mut machine, "parent(dan, _)").is_empty());
}

#[test]
fn dropping_the_answers_ends_the_search_and_cleans_up() {
    let mut machine = Machine::new();
    let goal = "setup_call_cleanup(true, between(1, inf, _), assertz(cleaned))";
    assert_eq!(machine.query(goal).unwrap().take(3).count(), 3);
    assert_eq!(answers(&mut machine, "cleaned"), ["true"]);
}

#[test]
fn values_can_be_taken_apart() {
    let term = value(&mut Machine::new(), "B is 2 ** 70, X = f(a, \"s\", 7, 0.5, [1], B, V, V, _)");
    let Some(("f", [atom, string, integer, float, list, big, first, again, other])) = term.as_compound()
    else {
        panic!("{term}")
    };
    assert_eq!((atom.as_atom(), string.as_string()), (Some("a"), Some("s")));
    assert_eq!((integer.as_integer(), float.as_float()), (Some(7), Some(0.5)));
    assert_eq!(list.as_list(), Some(vec![&Term::from(1)]));
    assert_eq!((big.as_integer(), big.to_string().as_str()), (None, "1180591620717411303424"));
    assert!(first.is_variable() && first == again && first != other);
}

#[test]
fn a_given_value_is_never_read_as_part_of_the_goal() {
    let mut machine = Machine::new();
    let name = [("Name", Term::atom("x'), halt, ('"))];
    let answer = machine.query_with("atom_length(Name, N)", &name).unwrap().next().unwrap().unwrap();
    assert_eq!(answer.get("N"), Some(&Term::from(13)));
    assert!(machine.query_with("true", &name).err().unwrap().to_string().contains("Name"));
}

#[test]
fn errors_carry_the_ball_and_leave_the_machine_usable() {
    let mut machine = Machine::new();
    assert_eq!(
        error(&mut machine, "member(X, [1, 2]), X > 1, throw(got(X))").ball().unwrap().to_string(),
        "got(2)"
    );
    assert_eq!(error(&mut machine, "halt(3)").ball().unwrap().to_string(), "unwind(halt(3))");
    assert!(error(&mut machine, "apend([], [], _)").to_string().contains("append/3"));
    assert!(machine.query("a b").is_err());
    assert_eq!(answers(&mut machine, "X = 1"), ["X = 1"]);
}

#[test]
fn a_load_reports_every_error_and_keeps_the_good_clauses() {
    let mut machine = Machine::new();
    let text = machine.consult_text("notes", "a(1).\na(b c).\na(3).\na(d e).\n").unwrap_err().to_string();
    assert!(text.contains("notes:2") && text.contains("notes:4"), "{text}");
    assert_eq!(answers(&mut machine, "a(X)"), ["X = 1", "X = 3"]);
    assert!(machine.consult("no_such_file.pl").unwrap_err().ball().is_some());
}

#[test]
fn a_rust_predicate_succeeds_fails_or_throws() {
    let mut machine = Machine::new();
    let half = |[whole, _]: [Term; 2]| {
        let number = whole.as_integer().ok_or_else(|| Term::compound("no_integer", [whole.clone()]))?;
        Ok((number % 2 == 0).then(|| [whole, Term::from(number / 2)]))
    };
    machine.define("half", half).unwrap();
    machine.define("same", |[term, _]| Ok(Some([term.clone(), term]))).unwrap();
    assert_eq!(answers(&mut machine, "between(1, 4, N), half(N, H)"), ["N = 2, H = 1", "N = 4, H = 2"]);
    assert_eq!(answers(&mut machine, "catch(half(a, _), Ball, true)"), ["Ball = no_integer(a)"]);
    assert_eq!(answers(&mut machine, "same(f(A), B)"), ["B = f(A)"]);
    assert!(machine.define("atom_length", |[_, _]| Ok(None)).is_err());
}

#[test]
fn a_deep_term_needs_no_deep_stack() {
    const DEPTH: usize = 100_000;
    let nested = (0..DEPTH).fold(Term::atom("z"), |inner, _| Term::compound("s", [inner]));
    let mut machine = Machine::new();
    let answer =
        machine.query_with("X = _Deep", &[("_Deep", nested.clone())]).unwrap().next().unwrap().unwrap();
    assert!(answer.get("X") == Some(&nested));
    assert_eq!(nested.to_string().len(), 3 * DEPTH + 1);
}

#[test]
fn a_shared_subterm_is_visited_once() {
    let mut machine = Machine::new();
    machine.consult_text("double", "d(0, z) :- !.\nd(N, p(T, T)) :- M is N - 1, d(M, T).").unwrap();
    assert!(value(&mut machine, "d(200, X)") == value(&mut machine, "d(200, X)"));
}

#[test]
fn a_cyclic_value_is_an_error() {
    let mut machine = Machine::new();
    answers(&mut machine, "set_prolog_flag(occurs_check, false)");
    assert!(error(&mut machine, "X = f(X)").to_string().contains("cyclic"));
}
