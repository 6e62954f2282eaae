//! What a saturation found, as text, JSON or CSV.

use serde_json::{Map, Value};

use super::session::Session;
use crate::cli::query::{Format, Printer, csv_row};
use crate::exception::Outcome;
use crate::explain::quote;
use crate::forward::{Fact, Stop, describe};
use crate::machine::Machine;
use crate::program::PredicateId;
use crate::render::pace::Pace;
use crate::render::{json, text};
use crate::syntax::write::{full_stop, letter_names};
use crate::term::Cell;

/// The facts of a model are written in pieces of about this many bytes.
const PIECE: usize = 1 << 16;
/// The characters that an answer gets when it is too large to write.
const SHORTENED_ANSWER: usize = 500;

/// `name/arity`, after its module unless that is `user`.
fn indicator(m: &mut Machine, id: PredicateId) -> Outcome<String> {
    let (module, functor) = (m.program.get(id).module, m.program.get(id).functor);
    m.scoped(|m| {
        let indicator = m.indicator(module, functor);
        Ok(quote::show(m, indicator))
    })
}

fn write_clause(m: &Machine, fact: Cell, out: &mut String) {
    let names = m.heap.first_variable(fact).map(|_| letter_names(&m.heap, fact, &[]));
    quote::write_goal(m, fact, &names.unwrap_or_default(), out);
    *out += full_stop(out);
    out.push('\n');
}

/// The name and the arguments, and then empty fields up to the width of the table.
fn csv_fact(m: &Machine, fact: Cell, width: usize) -> String {
    let names = quote::anonymous_names(m, fact);
    let mut fields = Vec::with_capacity(width);
    if let Some(fact) = m.heap.as_callable(m.heap.strip_module(atom!("user"), fact).1) {
        let parts = std::iter::once(fact.name().into()).chain(m.heap.args(fact));
        fields.extend(parts.map(|part| quote::text_of(m, part, &names)));
    }
    fields.resize(width, String::new());
    csv_row(fields)
}

impl Session<'_> {
    pub(super) fn print_counts(&mut self, m: &mut Machine) -> Outcome<()> {
        let predicates = self.engine.predicates(m);
        let count = |(relation, id)| Ok((indicator(m, id)?, self.engine.count(relation)));
        let counts: Vec<(String, usize)> = predicates.into_iter().map(count).collect::<Outcome<_>>()?;
        let counts = counts.into_iter();
        let lines: String = match self.format {
            Format::Text => counts.map(|(name, count)| format!("{name} {count}\n")).collect(),
            Format::Csv => {
                let rows = counts.map(|(name, count)| csv_row(vec![name, count.to_string()]));
                std::iter::once("predicate,count\n".to_owned()).chain(rows).collect()
            }
            Format::Json => {
                let counts: Map<_, _> = counts.map(|(name, count)| (name, count.into())).collect();
                return self.put_key(m, "counts", &Value::from(counts).to_string());
            }
        };
        m.start_line(self.stream)?;
        m.put_text(self.stream, &lines)
    }

    pub(super) fn print_model(&mut self, m: &mut Machine) -> Outcome<()> {
        let arities = self.engine.predicates(m).into_iter().map(|(_, id)| m.program.get(id).functor.arity());
        let width = 1 + arities.max().unwrap_or(0);
        match self.format {
            Format::Text => m.start_line(self.stream)?,
            Format::Json => self.put_key(m, "facts", "[")?,
            Format::Csv => {
                let arguments = (1..width).map(|position| format!("arg{position}"));
                m.put_text(
                    self.stream,
                    &csv_row(["predicate".to_owned()].into_iter().chain(arguments).collect()),
                )?;
            }
        }
        let mut piece = String::new();
        for (position, fact) in self.engine.model(m).enumerate() {
            m.scoped(|m| {
                let term = self.engine.term(m, fact);
                match self.format {
                    Format::Text => write_clause(m, term, &mut piece),
                    Format::Csv => piece += &csv_fact(m, term, width),
                    Format::Json => {
                        piece += if position == 0 { "\n" } else { ",\n" };
                        piece += &Value::from(quote::show(m, term)).to_string();
                    }
                }
                Ok(())
            })?;
            if piece.len() >= PIECE {
                m.check_interrupts()?;
                m.put_text(self.stream, &piece)?;
                piece.clear();
            }
        }
        m.put_text(self.stream, &(piece + if self.format == Format::Json { "]" } else { "" }))
    }

    /// No answer is `false` only if the saturation was not cut short.
    pub fn print_answers(&mut self, m: &mut Machine, answers: &[Fact], stop: Stop, why: bool) -> Outcome<()> {
        let Some(goal) = self.goal else { return Ok(()) };
        let mut printer = Printer::new(self.format, self.stream);
        if self.format == Format::Json {
            self.put_key(m, "answers", "[")?;
        }
        printer.print_header(m, goal)?;
        let mut proofs = Vec::new();
        for &answer in answers {
            m.check_interrupts()?;
            m.scoped(|m| {
                let term = self.engine.term(m, answer);
                let room = (!quote::fits(m, term)).then_some(SHORTENED_ANSWER);
                if m.heap.unify(goal.term, term) { printer.print(m, goal, room) } else { Ok(()) }
            })?;
            if why {
                let proof = describe::proof(m, &mut *self.engine, answer, quote::show)?;
                if self.format == Format::Json {
                    proofs.push(json::proof(&proof, &mut Pace::new(&mut || m.check_interrupts()))?);
                } else {
                    self.page().put(m, |_, pace| text::proof(&proof, pace))?;
                }
            }
        }
        match self.format {
            Format::Text if answers.is_empty() && !stop.is_limit() => printer.end(m, None),
            Format::Json => {
                m.put_text(self.stream, "]")?;
                if why { self.put_key(m, "proofs", &format!("[{}]", proofs.join(",\n"))) } else { Ok(()) }
            }
            _ => Ok(()),
        }
    }
}
