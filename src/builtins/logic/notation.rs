//! Formulas and knowledge bases to and from the notation of `.kb` files.

use super::reader::Reader;
use super::writer::Writer;
use crate::builtins::text_args::TextKind;
use crate::exception::{Exception, Outcome};
use crate::explain::Source;
use crate::logic::formula::{Formula, Quantifier};
use crate::logic::{Sentence, read};
use crate::machine::Machine;
use crate::source::Span;
use crate::syntax::read::SyntaxError;
use crate::term::{Cell, View};

/// What a proof calls a knowledge base that is no file.
const NAMELESS: &str = "kb";

pub fn sentence(text: &str) -> Outcome<Formula> {
    read::sentence(text).map_err(|error| syntax_error("text", text, &error))
}

fn syntax_error(name: &str, text: &str, error: &SyntaxError) -> Exception {
    let before = &text[..error.span.start as usize];
    let (line, column) =
        (before.matches('\n').count(), before.chars().rev().take_while(|&c| c != '\n').count());
    Exception::error(atom!("syntax_error"), &[atom!("formula").into()]).because(format!(
        "{name}:{}:{}: {}",
        line + 1,
        column + 1,
        error.message
    ))
}

/// A list of formulas, one formula, or the text of a `.kb` file.
pub fn knowledge_base(m: &Machine, term: Cell) -> Outcome<Vec<Sentence>> {
    named_knowledge_base(m, NAMELESS, term)
}

fn named_knowledge_base(m: &Machine, name: &str, term: Cell) -> Outcome<Vec<Sentence>> {
    if let View::String = m.heap.view(term) {
        let text = m.borrowed_text_arg(term)?;
        return read::knowledge_base(name, &text).map_err(|errors| syntax_error(name, &text, &errors[0]));
    }
    let mut reader = Reader::new(m);
    let formulas = reader.one_or_many(term)?;
    let sentence = |(term, line)| {
        let source = Source::Clause { file: name.to_owned(), line };
        Ok(Sentence { formula: reader.closed(term, Quantifier::Forall)?, source, span: Span::default() })
    };
    formulas.into_iter().zip(1..).map(sentence).collect()
}

pub fn respell(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut reader = Reader::new(m);
    let formula = reader.open(args[0])?;
    let variables = reader.variables();
    let term = Writer { m, variables }.formula(&formula);
    m.unify(args[1], term)
}

pub fn text(m: &mut Machine, args: &[Cell]) -> Outcome {
    let formula = Reader::new(m).open(args[0])?;
    let text = if m.boolean_arg(args[1])? { format!("{formula:#}") } else { formula.to_string() };
    m.unify_text(args[2], TextKind::String, &text)
}

pub fn list(m: &mut Machine, args: &[Cell]) -> Outcome {
    let sentences = named_knowledge_base(m, &m.text_arg(args[0])?, args[1])?;
    let list = Writer::new(m).list(&sentences, |writer, sentence| Ok(writer.formula(&sentence.formula)))?;
    m.unify(args[2], list)
}
