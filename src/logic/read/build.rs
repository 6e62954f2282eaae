//! What the grammar builds, and the pass that then tells variables from constants.

use hashbrown::HashSet;
use lalrpop_util::ParseError;

use super::lexer::{Lexeme, Token};
use crate::logic::formula::{Atomic, Formula, MAX_DEPTH, Name, Term, is_spelled_as_variable};
use crate::source::Span;

#[derive(Debug)]
pub struct TooDeep;

/// A value with its depth, which is refused before it could overflow a stack.
pub struct Nested<T> {
    pub value: T,
    depth: usize,
}

type Built<T> = Result<Nested<T>, ParseError<u32, Lexeme, TooDeep>>;

fn nested<T>(depth: usize, make: impl FnOnce() -> T) -> Built<T> {
    if depth > MAX_DEPTH { Err(TooDeep.into()) } else { Ok(Nested { value: make(), depth }) }
}

impl<T> Nested<T> {
    pub fn leaf(value: T) -> Nested<T> {
        Nested { value, depth: 0 }
    }

    pub fn wrap(self, levels: usize, make: impl FnOnce(T) -> T) -> Built<T> {
        nested(self.depth + levels, || make(self.value))
    }

    pub fn join(self, right: Nested<T>, make: impl FnOnce(T, T) -> T) -> Built<T> {
        nested(self.depth.max(right.depth) + 1, || make(self.value, right.value))
    }

    pub fn gather<U>(front: Vec<Nested<T>>, last: Nested<T>, make: impl FnOnce(Vec<T>) -> U) -> Built<U> {
        let depth = front.iter().map(|part| part.depth).fold(last.depth, usize::max);
        nested(depth + 1, || make(front.into_iter().chain([last]).map(|part| part.value).collect()))
    }
}

pub struct Builder<'a> {
    text: &'a str,
    names: HashSet<Name>,
    /// Where each predicate and function of the sentence stands, inner ones first.
    symbols: Vec<Span>,
}

impl<'a> Builder<'a> {
    pub fn new(text: &'a str) -> Builder<'a> {
        Builder { text, names: HashSet::new(), symbols: Vec::new() }
    }

    pub fn start_sentence(&mut self) {
        self.symbols.clear();
    }

    pub fn name(&mut self, lexeme: Lexeme) -> Name {
        let written = lexeme.span.of(self.text);
        match lexeme.token {
            Token::QuotedName => written[1..written.len() - 1].replace("''", "'").into(),
            _ => self.names.get_or_insert_with(written, |name| name.into()).clone(),
        }
    }

    fn symbol(&mut self, lexeme: Lexeme, args: Option<Nested<Vec<Term>>>) -> (Name, Nested<Vec<Term>>) {
        self.symbols.push(lexeme.span);
        (self.name(lexeme), args.unwrap_or(Nested::leaf(Vec::new())))
    }

    pub fn atomic(&mut self, lexeme: Lexeme, args: Option<Nested<Vec<Term>>>) -> Nested<Formula> {
        let (predicate, Nested { value: args, depth }) = self.symbol(lexeme, args);
        Nested { value: Formula::Atomic(Atomic { predicate, args }), depth }
    }

    /// A bare name counts as a variable until `resolve` has seen the quantifiers.
    pub fn term(&mut self, lexeme: Lexeme, args: Option<Nested<Vec<Term>>>) -> Nested<Term> {
        if args.is_none() && lexeme.token == Token::Name {
            return Nested::leaf(Term::Variable(self.name(lexeme)));
        }
        let (name, Nested { value: args, depth }) = self.symbol(lexeme, args);
        Nested { value: Term::Function(name, args), depth }
    }

    /// Fails with the place of a bound variable that is used as a predicate or a function.
    pub fn resolve(&self, formula: Formula) -> Result<Formula, Span> {
        let mut scope =
            Scope { text: self.text, symbols: self.symbols.iter(), bound: Vec::new(), misuse: None };
        let formula = scope.formula(formula);
        scope.misuse.map_or(Ok(formula), Err)
    }
}

struct Scope<'a> {
    text: &'a str,
    symbols: std::slice::Iter<'a, Span>,
    bound: Vec<Name>,
    misuse: Option<Span>,
}

impl Scope<'_> {
    fn formula(&mut self, mut formula: Formula) -> Formula {
        let outer = self.bound.len();
        match &mut formula {
            Formula::Atomic(atomic) => self.application(&mut atomic.args),
            Formula::Quantified(_, variable, _) => self.bound.push(variable.clone()),
            _ => {}
        }
        let formula = formula.map_parts(|part| self.formula(part));
        self.bound.truncate(outer);
        formula
    }

    fn application(&mut self, args: &mut [Term]) {
        for arg in args {
            match arg {
                Term::Variable(name) if self.bound.contains(name) || is_spelled_as_variable(name) => {}
                Term::Variable(name) => *arg = Term::Function(name.clone(), Vec::new()),
                Term::Function(_, inner) => self.application(inner),
            }
        }
        let symbol = self.symbols.next().copied();
        let is_bound = |span: &Span| self.bound.iter().any(|name| **name == *span.of(self.text));
        self.misuse = self.misuse.or(symbol.filter(is_bound));
    }
}
