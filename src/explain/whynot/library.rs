//! Why a built-in or library goal fails.

use super::heads::{compare, is_expression, load_named, nearest_element, show};
use super::search::Frame;
use super::{Hint, trial};
use crate::arith::is_impure;
use crate::exception::Outcome;
use crate::explain::mismatch::{Obstacle, spelling};
use crate::explain::snapshot::{Names, Snapshot};
use crate::machine::Machine;
use crate::term::{Atom, Cell, ListEnd, Var};

/// What follows "fails: ", and the likely mistake.
pub type Diagnosis = (String, Option<Hint>);

const TYPE_TESTS: [&str; 10] =
    ["nonvar", "atom", "number", "integer", "float", "atomic", "compound", "callable", "is_list", "string"];

pub struct Failed<'a> {
    pub m: &'a mut Machine,
    pub frame: &'a Frame,
    pub query: &'a Snapshot,
    pub module: Atom,
    pub goal: Cell,
    pub names: Names,
    /// Whether other goals may be run.
    pub may_try: bool,
}

/// The advice for `\+` or `\=` on variables that get their values later.
pub fn unbound_negation(unbound: &[Atom], answer: &str) -> Option<Hint> {
    let names: Vec<&str> = unbound.iter().map(|name| name.text()).collect();
    let (names, verb) = (names.join(" and "), if names.len() == 1 { "is" } else { "are" });
    let text = format!(
        "{names} {verb} still unbound at the negation, so a single answer, {answer}, refutes it for every value; put it after the goals that bind {names}"
    );
    (!unbound.is_empty()).then(|| Hint::new("unbound_negation", text))
}

impl Failed<'_> {
    /// `None` if there is nothing to add to the goal itself.
    pub fn diagnose(&mut self) -> Outcome<Option<Diagnosis>> {
        let Some(goal) = self.m.heap.as_callable(self.goal) else { return Ok(None) };
        let args: Vec<Cell> = self.m.heap.args(goal).collect();
        Ok(match (goal.name().text(), &args[..]) {
            ("=" | "unify_with_occurs_check", &[left, right]) => self.unification(left, right),
            ("==", &[left, right]) => self.unification(left, right).or_else(|| self.identity()),
            ("\\=", _) => Some(("the two sides unify".to_owned(), self.unbound_difference(&args))),
            ("\\==" | "dif", _) => Some(("the two sides are identical".to_owned(), None)),
            ("is", &[left, right]) => self.evaluation(left, right),
            (
                "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" | "#<" | "#>" | "#=<" | "#>=" | "#=" | "#\\=",
                &[left, right],
            ) => self.comparison(goal.name(), left, right),
            ("member" | "memberchk", &[element, list]) => self.membership(element, list),
            (name, &[arg]) if TYPE_TESTS.contains(&name) => self.type_test(arg),
            ("append", &[front, back, _]) if self.non_list(&[front, back]).is_some() => {
                let hint =
                    Hint::new("not_a_list", "append/3 joins two lists; to add one element X, write [X]");
                self.non_list(&[front, back])
                    .map(|term| (format!("{} is not a list", self.show(term)), Some(hint)))
            }
            ("maplist", [closure, lists @ ..]) => self.failing_element(*closure, lists)?,
            ("forall", &[condition, action]) => self.counterexample(condition, action)?,
            ("bagof" | "setof", &[_, inner, result]) => match self.other_result(&args)? {
                None if result.is_var() || result == Cell::NIL => Some((
                    format!("{} has no answer", self.show(inner)),
                    Some(Hint::new(
                        "no_solutions",
                        "bagof/3 and setof/3 fail when there is nothing to collect; findall/3 gives []",
                    )),
                )),
                other => other,
            },
            _ => self.other_result(&args)?,
        })
    }

    fn show(&mut self, term: Cell) -> String {
        show(self.m, term, &self.names)
    }

    fn unification(&mut self, left: Cell, right: Cell) -> Option<Diagnosis> {
        let (mismatch, hint) = compare(self.m, left, right, &self.names)?;
        let is_arithmetic =
            hint.as_ref().is_some_and(|hint| matches!(hint.cause, "unevaluated" | "occurs_check"))
                && is_expression(&self.m.heap, right);
        let reassigned = if is_arithmetic { self.reassignment(atom!("=")) } else { None };
        Some((mismatch.reason(), reassigned.or(hint)))
    }

    fn identity(&mut self) -> Option<Diagnosis> {
        let hint = Hint::new("identity", "`==` only compares, and gives no variable a value; `=` unifies");
        self.frame
            .goal
            .as_ref()?
            .is_whole()
            .then(|| ("the sides unify, but are not identical".to_owned(), Some(hint)))
    }

    fn unbound_difference(&mut self, sides: &[Cell]) -> Option<Hint> {
        let sides: Vec<String> = sides.iter().map(|&side| self.show(side)).collect();
        let hint = unbound_negation(&self.frame.unbound, &sides.join(" = "))?;
        let text = format!("{}, or write dif({}), which waits for the values", hint.text, sides.join(", "));
        Some(Hint { text, ..hint })
    }

    fn value(&mut self, expression: Cell) -> Option<Cell> {
        let is_repeatable = !is_impure(&self.m.heap, expression);
        let number = is_repeatable.then(|| self.m.evaluate(expression).ok())??;
        Some(self.m.heap.put_number(&number))
    }

    fn evaluation(&mut self, left: Cell, right: Cell) -> Option<Diagnosis> {
        let value = self.value(right)?;
        let (mismatch, _) = compare(self.m, left, value, &self.names)?;
        let hint = match self.value(left) {
            _ if is_expression(&self.m.heap, left) => Some(Hint::new(
                "unevaluated",
                "`is` evaluates only its right side; `=:=` compares two expressions",
            )),
            Some(_) if mismatch.obstacle != Obstacle::Clash => {
                Some(Hint::new("type", format!("{}; `=:=` compares numbers by value", mismatch.reason())))
            }
            _ => self.reassignment(atom!("is")),
        };
        Some((format!("the right side is {}, not {}", self.show(value), self.show(left)), hint))
    }

    /// Looks in the caller's text for `N is N + 1`, of which the goal is an instance.
    fn reassignment(&mut self, operator: Atom) -> Option<Hint> {
        let (term, names) = match &self.frame.call.as_ref()?.caller {
            Some(clause) => load_named(&mut self.m.heap, clause),
            None => self.query.load(&mut self.m.heap),
        };
        let heap = &mut self.m.heap;
        let mut pending = vec![term];
        while let Some(part) = pending.pop() {
            if let Some([left, right]) = heap.match_args(part, operator)
                && left.is_var()
                && heap.variables(right).contains(&Var(left.index()))
                && heap.can_unify(part, self.goal)
            {
                let [name, value] = [left, right].map(|side| show(self.m, side, &names));
                let text = format!(
                    "`{name} {operator} {value}` can never hold, since a variable keeps its value; name the new value, as in `{name}1 is {value}`"
                );
                return Some(Hint::new("reassignment", text));
            }
            pending.extend(heap.as_compound(part).into_iter().flat_map(|part| heap.args(part)));
        }
        None
    }

    fn comparison(&mut self, operator: Atom, left: Cell, right: Cell) -> Option<Diagnosis> {
        if self.m.heap.is_number(left) && self.m.heap.is_number(right) {
            return None;
        }
        let (left, right) = (self.value(left)?, self.value(right)?);
        Some((format!("it comes to {} {operator} {}", self.show(left), self.show(right)), None))
    }

    fn non_list(&self, terms: &[Cell]) -> Option<Cell> {
        terms.iter().copied().find(|&term| matches!(self.m.heap.skip_list(term).1, ListEnd::Other(_)))
    }

    fn membership(&mut self, element: Cell, list: Cell) -> Option<Diagnosis> {
        if list == Cell::NIL {
            return Some(("the list is empty".to_owned(), None));
        }
        if self.non_list(&[list]).is_some() {
            return Some((format!("{} is not a list", self.show(list)), None));
        }
        let nearest = nearest_element(&mut self.m.heap, element, list);
        let hint = nearest.and_then(|nearest| compare(self.m, element, nearest, &self.names)?.1);
        Some(("no element matches".to_owned(), hint))
    }

    fn type_test(&mut self, arg: Cell) -> Option<Diagnosis> {
        let kind = if arg.is_var() {
            "unbound"
        } else {
            spelling(&self.m.heap, arg).map_or("a compound term", |(kind, _)| kind)
        };
        (!self.m.heap.is_number(arg) || spelling(&self.m.heap, arg).is_some())
            .then(|| (format!("{} is {kind}", self.show(arg)), None))
    }

    /// Binds the variables to an answer of the condition for which the action fails.
    fn finds_exception(&mut self, condition: Cell, action: Cell) -> Outcome {
        let negation = self.m.heap.compound(atom!("\\+"), &[action]);
        let both = self.m.heap.compound(atom!(","), &[condition, negation]);
        Ok(self.may_try && trial::succeeds(self.m, self.module, both)?)
    }

    fn counterexample(&mut self, condition: Cell, action: Cell) -> Outcome<Option<Diagnosis>> {
        Ok(self
            .finds_exception(condition, action)?
            .then(|| (format!("{} holds, but {} does not", self.show(condition), self.show(action)), None)))
    }

    /// The first call of `maplist/N` that fails even on its own.
    fn failing_element(&mut self, closure: Cell, lists: &[Cell]) -> Outcome<Option<Diagnosis>> {
        let heap = &mut self.m.heap;
        let Some(closure) = heap.as_callable(closure).filter(|_| self.may_try) else { return Ok(None) };
        let lists: Vec<Option<Vec<Cell>>> = lists.iter().map(|&list| heap.list_items(list).ok()).collect();
        let lengths = || lists.iter().flatten().map(Vec::len);
        if lengths().min() != lengths().max() {
            return Ok(Some(("the lists differ in length".to_owned(), None)));
        }
        let call = |position: usize| {
            let mut args: Vec<Cell> = heap.args(closure).collect();
            args.extend(
                lists
                    .iter()
                    .map(|list| list.as_ref().map_or_else(|| heap.new_var(), |items| items[position])),
            );
            heap.callable(closure.name(), &args)
        };
        let calls: Vec<Cell> = (0..lengths().min().unwrap_or(0)).map(call).collect();
        let (culprit, calls) = (heap.new_var(), heap.list(calls));
        let member = heap.compound(atom!("member"), &[culprit, calls]);
        // The program may have a `member/2` of its own.
        let choice = heap.compound(atom!(":"), &[atom!("system").into(), member]);
        Ok(self.finds_exception(choice, culprit)?.then(|| (format!("{} fails", self.show(culprit)), None)))
    }

    /// What the goal gives when its last argument, by custom the result, is left open.
    fn other_result(&mut self, args: &[Cell]) -> Outcome<Option<Diagnosis>> {
        let Some((&expected, inputs)) =
            args.split_last().filter(|(last, inputs)| !last.is_var() && !inputs.is_empty())
        else {
            return Ok(None);
        };
        let Some(functor) = self.frame.functor.filter(|_| self.may_try) else { return Ok(None) };
        let result = self.m.heap.new_var();
        let open = self.m.heap.compound(functor.name(), &[inputs, &[result]].concat());
        if !trial::succeeds(self.m, self.module, open)? || self.m.heap.deref(result).is_var() {
            return Ok(None);
        }
        let hint = compare(self.m, expected, result, &self.names).and_then(|(_, hint)| hint);
        Ok(Some((format!("with its last argument unbound it gives {}", self.show(result)), hint)))
    }
}
