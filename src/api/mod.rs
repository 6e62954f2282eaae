//! The public interface: a thin layer over the machine, with owned terms.

mod term;

use std::fmt;
use std::path::Path;
use std::rc::Rc;

pub use term::Term;
use term::Variables;

use crate::answer::{Fault, Goal, Setting};
use crate::exception::{Exception, Outcome};
use crate::machine::{self, Query, Scope};
use crate::message::{Diagnostic, Severity};
use crate::stream::StreamId;
use crate::tabling::watch::Demand;
use crate::term::{Atom, Cell, Functor};

/// The text of an answer is shortened beyond this, so that a huge value is not written out unasked.
const ANSWER_ROOM: usize = 10_000;

/// A Prolog program, and the machine that runs it. It stays on the thread that made it.
///
/// The program reads and writes the standard streams of the process.
#[derive(Default)]
pub struct Machine(Box<machine::Machine>);

/// The answers of a query, each found when it is asked for. After an error there are no more.
pub struct Answers<'m> {
    m: &'m mut machine::Machine,
    goal: Goal,
    /// `None` once the search has ended.
    query: Option<Query>,
    scope: Scope,
}

/// Values for the variables of a query. It displays as `X = a, Y = [1,2]`, or as `true`.
#[derive(Clone, Debug)]
pub struct Answer {
    values: Vec<(String, Term)>,
    constraints: Vec<Term>,
    text: String,
}

/// Faults in a program's text, or an exception that a query did not catch. It displays as the `ponens`
/// command prints it.
#[derive(Clone)]
pub struct Error {
    text: String,
    ball: Option<Term>,
}

impl Machine {
    /// A machine with the built-in predicates and the libraries, and no program.
    pub fn new() -> Machine {
        Machine::default()
    }

    /// Loads a file, or loads it again. Warnings go to standard error.
    ///
    /// # Errors
    /// The file is missing or has errors. The clauses without one are loaded all the same.
    pub fn consult(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.load(|m| m.consult_file(&path.as_ref().to_string_lossy()))
    }

    /// Loads program text as if it were a file of this name.
    ///
    /// # Errors
    /// As for [`consult`](Machine::consult).
    pub fn consult_text(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.load(|m| m.consult_text(name, text))
    }

    /// Starts a query. The full stop is optional.
    ///
    /// # Errors
    /// The text is not one goal.
    pub fn query(&mut self, goal: &str) -> Result<Answers<'_>, Error> {
        self.query_with(goal, &[])
    }

    /// Starts a query in which the named variables have these values. This, and never `format!`, is the
    /// way to pass data: a value needs no quoting, and cannot be read as part of the goal.
    ///
    /// # Errors
    /// The text is not one goal, or lacks one of the variables.
    pub fn query_with(&mut self, goal: &str, values: &[(&str, Term)]) -> Result<Answers<'_>, Error> {
        let m = &mut *self.0;
        let scope = m.enter_scope();
        match m.read_goal(goal).and_then(|goal| bind(m, goal, values)) {
            Ok(goal) => {
                let query = Some(m.open_query(atom!("user"), goal.term, &goal.variables, Demand::Some));
                Ok(Answers { m, goal, query, scope })
            }
            Err(fault) => {
                let error = Error::of(m, *fault);
                m.leave_scope(&scope);
                Err(error)
            }
        }
    }

    /// Defines `name/N` in Rust. The function gets the arguments of a call, and gives `Ok(Some(terms))`
    /// to unify the arguments with those terms, `Ok(None)` to fail, or `Err(ball)` to throw.
    ///
    /// ```
    /// # use ponens::{Machine, Term};
    /// let mut machine = Machine::new();
    /// machine.define("shout", |[word, _]| {
    ///     let loud = word.as_atom().map(|word| Term::atom(&word.to_uppercase()));
    ///     Ok(loud.map(|loud| [word, loud]))
    /// })?;
    /// assert_eq!(machine.query("shout(hey, X)")?.next().unwrap()?.to_string(), "X = 'HEY'");
    /// # Ok::<(), ponens::Error>(())
    /// ```
    ///
    /// # Errors
    /// The ISO standard defines that predicate.
    pub fn define<const N: usize>(
        &mut self,
        name: &str,
        function: impl Fn([Term; N]) -> Result<Option<[Term; N]>, Term> + 'static,
    ) -> Result<(), Error> {
        let call = move |m: &mut machine::Machine, args: &[Cell]| {
            let mut variables = Variables::default();
            let given: Vec<Term> =
                args.iter().map(|&arg| variables.take(&m.heap, arg)).collect::<Outcome<_>>()?;
            match function(std::array::from_fn(|position| given[position].clone())) {
                Ok(Some(results)) => Ok(args.iter().zip(&results).all(|(&arg, result)| {
                    let result = variables.put(&mut m.heap, result);
                    m.heap.unify(arg, result)
                })),
                Ok(None) => Ok(false),
                Err(ball) => Err(Exception::ball(variables.put(&mut m.heap, &ball))),
            }
        };
        let defined = self.0.define_foreign(atom!("user"), Functor::new(Atom::new(name), N), Rc::new(call));
        defined.map_err(|exception| Error::thrown(&mut self.0, exception))
    }

    fn load(&mut self, work: impl FnOnce(&mut machine::Machine) -> Outcome<()>) -> Result<(), Error> {
        let m = &mut *self.0;
        let (outcome, messages) = m.collect_messages(work);
        let (errors, others): (Vec<Diagnostic>, _) =
            messages.into_iter().partition(|message| message.severity == Severity::Error);
        others.into_iter().for_each(|message| m.report(message));
        let text: String = errors.iter().map(|error| error.to_text(&m.sources, false)).collect();
        match outcome.and(flush(m)).map_err(|exception| Error::thrown(m, exception)) {
            Err(last) => Err(Error { text: text + &last.text, ..last }),
            Ok(()) if errors.is_empty() => Ok(()),
            Ok(()) => Err(Error { text, ball: None }),
        }
    }
}

fn bind(m: &mut machine::Machine, goal: Goal, values: &[(&str, Term)]) -> Result<Goal, Box<Fault>> {
    let mut variables = Variables::default();
    for (name, value) in values {
        let name = Atom::new(name);
        let value = variables.put(&mut m.heap, value);
        let variable = goal.variables.iter().find(|variable| variable.name == name);
        if !variable.is_some_and(|variable| m.heap.unify(variable.cell, value)) {
            return Err(m.fault(Exception::existence(atom!("query_variable"), name)));
        }
    }
    Ok(goal)
}

/// What the program has written must come out before what its host writes next.
fn flush(m: &mut machine::Machine) -> Outcome<()> {
    m.flush_stream(StreamId::STANDARD_OUTPUT)
}

impl Answers<'_> {
    fn search(&mut self) -> Outcome<Option<Answer>> {
        let Answers { m, goal, query: Some(query), .. } = self else { return Ok(None) };
        if !m.next_answer(query)? {
            return Ok(None);
        }
        let text = m.answer(goal, Setting::Screen(ANSWER_ROOM))?.to_string();
        m.scoped(|m| {
            let goals = m.leftover_goals(goal)?;
            let mut variables = Variables::default();
            let values = (goal.shown_variables())
                .map(|variable| Ok((variable.name.to_string(), variables.take(&m.heap, variable.cell)?)))
                .collect::<Outcome<_>>()?;
            let constraints =
                goals.into_iter().map(|goal| variables.take(&m.heap, goal)).collect::<Outcome<_>>()?;
            Ok(Some(Answer { values, constraints, text }))
        })
    }

    fn close(&mut self) -> Outcome<()> {
        self.query.take().map_or(Ok(()), |query| self.m.close_query(query))
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.search().map_err(|exception| Error::thrown(self.m, exception));
        let closed = if matches!(found, Ok(Some(_))) { Ok(()) } else { self.close() };
        let settled = closed.and(flush(self.m)).map_err(|exception| Error::thrown(self.m, exception));
        found.and_then(|answer| settled.map(|()| answer)).transpose()
    }
}

impl Drop for Answers<'_> {
    fn drop(&mut self) {
        if let Err(exception) = self.close().and(flush(self.m)) {
            self.m.report_exception(&exception);
        }
        self.m.leave_scope(&self.scope);
    }
}

impl Answer {
    /// The value of the query's variable of this name, unless the name starts with `_`.
    pub fn get(&self, name: &str) -> Option<&Term> {
        self.values.iter().find(|(known, _)| known == name).map(|(_, value)| value)
    }

    /// The goals that must still hold of the variables in the values.
    ///
    /// ```
    /// let mut machine = ponens::Machine::new();
    /// let answer = machine.query("dif(X, a)")?.next().unwrap()?;
    /// assert_eq!(answer.constraints().len(), 1);
    /// assert_eq!(answer.to_string(), "dif(X,a)");
    /// # Ok::<(), ponens::Error>(())
    /// ```
    pub fn constraints(&self) -> &[Term] {
        &self.constraints
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl Error {
    /// What was thrown; `None` for faults in a program's text. `halt/1` gives `unwind(halt(Status))`.
    pub fn ball(&self) -> Option<&Term> {
        self.ball.as_ref()
    }

    fn thrown(m: &mut machine::Machine, exception: Exception) -> Error {
        let fault = m.fault(exception);
        Error::of(m, *fault)
    }

    fn of(m: &mut machine::Machine, fault: Fault) -> Error {
        let ball = fault.exception.to_term(&mut m.heap);
        let ball = Variables::default().take(&m.heap, ball).ok();
        Error { text: fault.diagnostic.to_text(&m.sources, false), ball }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.text.trim_end())
    }
}

/// The same as `Display`, so that `unwrap` and `?` in `main` show the source line.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
