//! From a fault to a message that names the mistake and says what to do.
//!
//! The reader stops where the text stops making sense, which is often after the mistake. So the clause is
//! lexed again and shown to a list of rules, each of which knows one kind of mistake. The first that
//! recognises it gives the advice, and may say where the next clause really starts.

mod boundaries;
mod brackets;
mod neighbours;
mod operators;
mod plain;
mod scene;
mod stray_text;

use self::scene::Scene;
use super::fault::Fault;
use super::{ReadOptions, SyntaxError};
use crate::source::Span;

type Rule = fn(&Scene) -> Option<Advice>;

/// Mistakes that garble the tokens come first, then those that garble the brackets, then the rest.
const RULES: &[Rule] = &[
    stray_text::foreign_comment,
    stray_text::prose,
    stray_text::curly_quotes,
    stray_text::apostrophe,
    stray_text::open_quote,
    stray_text::open_comment,
    operators::look_alike,
    boundaries::glued_stop,
    boundaries::remainder_sign,
    brackets::stop_inside,
    brackets::unbalanced,
    boundaries::missing_last_stop,
    boundaries::missing_stop,
    boundaries::comma_for_stop,
    neighbours::dot,
    neighbours::dict,
    operators::from_library,
    operators::foreign,
    operators::glued,
    operators::without_left_operand,
    neighbours::variable_as_name,
    neighbours::space_before_arguments,
    boundaries::missing_comma,
    neighbours::touching,
    neighbours::unquoted_text,
    operators::undeclared,
];

/// Reading on from inside a clause goes over the rest of it again. Beyond this many bytes the rest is
/// skipped instead, or a large file with no full stops would take quadratic time.
const LONGEST_REREAD: usize = 32 * 1024;

struct Advice {
    span: Span,
    message: String,
    help: String,
    labels: Vec<(Span, String)>,
    resume: Option<usize>,
}

impl Advice {
    fn new(span: Span, message: impl Into<String>, help: impl Into<String>) -> Advice {
        Advice { span, message: message.into(), help: help.into(), labels: Vec::new(), resume: None }
    }

    fn label(mut self, span: Span, text: impl Into<String>) -> Advice {
        self.labels.push((span, text.into()));
        self
    }

    fn resume(self, offset: impl Into<Option<usize>>) -> Advice {
        Advice { resume: offset.into(), ..self }
    }
}

pub fn explain(text: &str, from: usize, fault: Fault, options: &ReadOptions) -> SyntaxError {
    let scene = Scene::new(text, from, fault, options);
    let Advice { span, message, help, labels, resume } =
        RULES.iter().find_map(|rule| rule(&scene)).unwrap_or_else(|| plain::describe(&scene));
    let is_cheap = |resume: usize| scene.end.saturating_sub(resume) <= LONGEST_REREAD || scene.is_runaway();
    let resume = resume.filter(|&resume| resume > from && is_cheap(resume)).unwrap_or(scene.end);
    SyntaxError { kind: fault.problem.name(), message, span, labels, help: Some(help), resume }
}
