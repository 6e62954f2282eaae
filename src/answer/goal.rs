//! A query as its user typed it: reading it, running it, and explaining what went wrong.

use super::{GOAL_PRIORITY, Names};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::syntax::read::{NamedVariable, ReadOptions, ReadTerm, Reader, SyntaxError};
use crate::syntax::write::WriteOptions;
use crate::tabling::watch::Demand;
use crate::term::{Atom, Cell};

pub struct Goal {
    pub term: Cell,
    pub variables: Vec<NamedVariable>,
}

/// What ended a query: a syntax error in it, or an exception that it did not catch.
pub struct Fault {
    /// Independent of the heap.
    pub exception: Exception,
    pub diagnostic: Diagnostic,
}

impl Goal {
    /// On one line, with the names of its variables.
    pub fn text(&self, m: &Machine) -> String {
        let mut names = Names::of_query(&m.heap, self);
        names.name_the_rest(m.heap.variables(self.term));
        let options = WriteOptions { variable_names: names.pairs(), ..m.write_options().quoted() };
        let (mut text, mut rest) = (String::new(), self.term);
        let part = |goal| WriteOptions { priority: GOAL_PRIORITY, ..options }.text(&m.heap, goal);
        while let Some([goal, others]) = m.heap.match_args(rest, atom!(",")) {
            text += &(part(goal) + m.notation.and());
            rest = others;
        }
        if text.is_empty() { options.text(&m.heap, rest) } else { text + &part(rest) }
    }

    /// The variables that answers show.
    pub fn shown_variables(&self) -> impl Iterator<Item = &NamedVariable> {
        self.variables.iter().filter(|variable| !variable.name.text().starts_with('_'))
    }
}

/// The text of a query with no `?-` before it and no full stop after it.
fn bare(text: &str) -> &str {
    text.trim().trim_start_matches("?-").trim_end_matches('.').trim()
}

impl Machine {
    /// Reads a goal, whose full stop is optional, and gives it to `work`. Nothing stays on the heap.
    pub fn with_goal<T>(
        &mut self,
        text: &str,
        work: impl FnOnce(&mut Machine, &Goal) -> Outcome<T>,
    ) -> Result<T, Box<Fault>> {
        let outcome = self.scoped(|m| {
            Ok(m.read_goal(text)
                .and_then(|goal| work(m, &goal).map_err(|exception| m.fault_in_goal(exception, &goal, text))))
        });
        outcome.unwrap_or_else(|exception| Err(self.fault(exception)))
    }

    /// Calls `visit` at each answer, saying whether there may be more, until it returns false. Gives
    /// the number of answers.
    pub fn each_answer(
        &mut self,
        goal: &Goal,
        demand: Demand,
        mut visit: impl FnMut(&mut Machine, bool) -> Outcome,
    ) -> Outcome<u64> {
        if self.wants_debugger(goal) {
            return self.debug_each_answer(goal, &mut visit);
        }
        let mut query = self.open_query(atom!("user"), goal.term, &goal.variables, demand);
        let mut count = 0;
        let mut search = |m: &mut Machine| {
            while m.next_answer(&mut query)? {
                count += 1;
                let more = m.may_have_more(&query);
                if !(visit(m, more)? && more) {
                    break;
                }
            }
            Ok(())
        };
        let searched = search(self).map_err(|exception| self.saved_outside(exception));
        searched.and(self.close_query(query)).map(|()| count)
    }

    /// Reports the fault, unless it is one that ends the whole query: that is raised again.
    pub fn report_fault(&mut self, fault: Fault) -> Outcome<()> {
        if fault.exception.unwind().is_some() {
            return Err(fault.exception);
        }
        self.report(fault.diagnostic);
        Ok(())
    }

    pub fn fault(&mut self, exception: Exception) -> Box<Fault> {
        let diagnostic = self.explain_exception(&exception);
        Box::new(Fault { exception: exception.saved(&mut self.heap), diagnostic })
    }

    /// `None` unless the text is exactly one term. Its full stop is optional.
    pub fn read_one(&mut self, text: &str) -> Result<Option<ReadTerm>, Box<Fault>> {
        let options = ReadOptions::new(&self.operators, atom!("user"), &self.flags);
        let options = ReadOptions { end_optional: true, ..options };
        let mut reader = Reader::default();
        let mut read_from = |from| reader.read(&mut self.heap, text, from, &options);
        let read = read_from(0).and_then(|first| match first {
            Some(first) => Ok((read_from(first.span.end as usize)?.is_none()).then_some(first)),
            None => Ok(None),
        });
        read.map_err(|error| self.syntax_fault(&error, text))
    }

    /// The goal is checked and expanded, ready to run. Outside a query, the caller must hold no cell.
    pub fn read_goal(&mut self, text: &str) -> Result<Goal, Box<Fault>> {
        self.sweep_atoms_between_queries();
        let Some(read) = self.read_one(text)? else {
            let help = "join goals with commas, and put one full stop at the end";
            return Err(self.refusal("not_one_goal", "this is not exactly one query", help.to_owned()));
        };
        let unmarked = |neck| self.heap.match_args(read.term, neck).map(|[goal]| goal);
        let term = unmarked(atom!("?-")).or_else(|| unmarked(atom!(":-"))).unwrap_or(read.term);
        self.refuse_rule(term, text)?;
        let term = self.expand_goal(atom!("user"), term).map_err(|exception| self.fault(exception))?;
        Ok(Goal { term, variables: read.variables })
    }

    pub fn syntax_fault(&mut self, error: &SyntaxError, text: &str) -> Box<Fault> {
        let source = self.sources.add("query".to_owned(), atom!("query"), text.into());
        let exception = Exception::error(atom!("syntax_error"), &[error.kind.into()]);
        Box::new(Fault { exception, diagnostic: Diagnostic::syntax(error, source) })
    }

    pub fn refusal(&mut self, code: &'static str, message: &str, help: String) -> Box<Fault> {
        let exception = Exception::error(atom!("syntax_error"), &[Atom::new(code).into()]);
        Box::new(Fault { exception, diagnostic: Diagnostic::new(Severity::Error, code, message).help(help) })
    }

    fn refuse_rule(&mut self, term: Cell, text: &str) -> Result<(), Box<Fault>> {
        let in_file = "put it in a file and load that, or type `[user].` to enter clauses";
        let help = match self.heap.as_compound(term).map(|rule| rule.functor.parts()) {
            Some((atom!(":-"), 2)) => format!("{in_file}, or add it with `assertz(({})).`", bare(text)),
            Some((atom!("-->"), 2)) => in_file.to_owned(),
            _ => return Ok(()),
        };
        Err(self.refusal("rule_as_query", "this is a rule, and a query cannot define one", help))
    }

    fn fault_in_goal(&mut self, exception: Exception, goal: &Goal, text: &str) -> Box<Fault> {
        let mut fault = self.fault(exception);
        if fault.diagnostic.code == "unknown_predicate" && self.is_meant_as_fact(goal) {
            let advice = format!("to state a fact, use `assertz({}).`", bare(text));
            fault.diagnostic.help =
                Some(format!("load the file that defines it. A query only asks: {advice}"));
        }
        fault
    }

    /// A lone goal with no variables, whose predicate is unknown and like no other.
    fn is_meant_as_fact(&self, goal: &Goal) -> bool {
        self.heap.as_compound(goal.term).is_some_and(|fact| {
            fact.name().text().starts_with(char::is_alphabetic)
                && self.heap.first_variable(goal.term).is_none()
                && self.program.visible(atom!("user"), fact.functor).is_none()
                && self.guess_at_unknown(atom!("user"), fact.functor).is_none()
        })
    }
}
