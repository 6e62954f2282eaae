//! From runs of items to a term, by operator precedence.
//!
//! One loop shifts and reduces over explicit stacks: a frame for each open bracket, the operators that
//! wait for their right operand, and the finished operands and arguments.

use super::fault::{Fault, Problem};
use super::layout::{Layout, Shape};
use super::leaves::{self, Variables};
use super::tree::{Bracket, Item, Kind, Run, Tree};
use super::{ReadOptions, ReadTerm};
use crate::source::Span;
use crate::syntax::classes::needs_quotes;
use crate::syntax::operators::{ARGUMENT_PRIORITY, Fixity, MAX_PRIORITY, Operator, Roles, Specifier};
use crate::term::{Atom, Cell, Heap};

const COMMA: Operator = Operator { priority: 1000, specifier: Specifier::Xfy };
/// In ISO, an operator that stands as an atom is too loose to be an operand.
const BARE_OPERATOR: u16 = MAX_PRIORITY + 1;

/// A bracket whose run is being resolved.
#[derive(Clone, Copy)]
struct Frame {
    bracket: Bracket,
    rest: Run,
    span: Span,
    /// How many terms and operators on the stacks belong to the frames around it.
    outer_terms: usize,
    outer_operators: usize,
    /// The list has passed its bar.
    in_tail: bool,
}

/// An operator in use.
#[derive(Clone, Copy)]
struct Application {
    name: Atom,
    operator: Operator,
    at: Span,
    /// Where its term starts.
    start: u32,
}

/// What is known of the term on top of the stack.
#[derive(Clone, Copy, Default)]
struct Operand {
    priority: u16,
    span: Span,
    /// The operator that gives it its priority.
    principal: Span,
}

#[derive(Default)]
pub struct Stacks {
    frames: Vec<Frame>,
    operators: Vec<Application>,
    terms: Vec<Cell>,
    variables: Variables,
}

pub struct Resolver<'a> {
    pub heap: &'a mut Heap,
    pub text: &'a str,
    pub options: &'a ReadOptions<'a>,
    pub tree: &'a mut Tree,
    pub stacks: &'a mut Stacks,
    /// Filled with the place of every subterm, if it is given.
    pub layout: Option<&'a mut Layout>,
}

/// What the run has had so far.
#[derive(Clone, Copy)]
enum State {
    WantsOperand,
    Has(Operand),
}

type Step = Result<State, Fault>;

impl Resolver<'_> {
    pub fn resolve(mut self, clause: Item) -> Result<ReadTerm, Fault> {
        self.stacks.frames.clear();
        self.stacks.operators.clear();
        self.stacks.terms.clear();
        let outcome = self.run(clause);
        let variables = self.stacks.variables.take();
        outcome.map(|()| ReadTerm { term: self.stacks.terms[0], variables, span: clause.span })
    }

    fn run(&mut self, clause: Item) -> Result<(), Fault> {
        // A clause that is one bracket, as a fact is, needs no frame of its own.
        let outermost = match clause.kind {
            Kind::Group(_, run)
                if let [only @ Item { kind: Kind::Group(..), .. }] = *self.tree.items(run) =>
            {
                only
            }
            _ => clause,
        };
        let mut state = self.operand(outermost)?;
        while !self.stacks.frames.is_empty() {
            state = match (self.take(), state) {
                (Some(item), State::WantsOperand) => self.operand(item)?,
                (Some(item), State::Has(left)) => self.after_operand(left, item)?,
                (None, State::Has(last)) => self.end_element(last).map(|last| self.close(last))?,
                (None, State::WantsOperand) => return Err(Problem::TermExpected.at(self.closer())),
            };
        }
        Ok(())
    }

    /// The bracket or full stop that closes the innermost run; empty if the end of the text does.
    fn closer(&mut self) -> Span {
        let Frame { bracket, span: Span { end, .. }, .. } = *self.frame();
        let written = bracket != Bracket::Clause || self.text[..end as usize].ends_with('.');
        Span { start: end - u32::from(written), end }
    }

    fn frame(&mut self) -> &mut Frame {
        let innermost = self.stacks.frames.len() - 1;
        &mut self.stacks.frames[innermost]
    }

    /// The items of the innermost run that are still to come.
    fn ahead(&self) -> &[Item] {
        self.stacks.frames.last().map_or(&[], |frame| self.tree.items(frame.rest))
    }

    fn take(&mut self) -> Option<Item> {
        let item = *self.ahead().first()?;
        self.frame().rest.skip_one();
        Some(item)
    }

    fn roles(&self, name: Atom) -> Roles {
        self.options.operators.roles(self.options.module, name)
    }

    fn push(&mut self, term: Cell, shape: Shape, span: Span) -> Operand {
        self.stacks.terms.push(term);
        if let Some(layout) = &mut self.layout {
            layout.add(shape, span);
        }
        Operand { priority: 0, span, principal: span }
    }

    /// Replaces the top `arity` terms by a compound term of them.
    fn build(&mut self, name: Atom, arity: usize, at: Span, span: Span) -> Operand {
        let first = self.stacks.terms.len() - arity;
        let term = self.heap.compound(name, &self.stacks.terms[first..]);
        self.stacks.terms.truncate(first);
        self.push(term, Shape::Compound { name: at, arity }, span)
    }

    fn operand(&mut self, Item { kind, span }: Item) -> Step {
        let (term, shape) = match kind {
            Kind::Name(name) => return self.name(name, span),
            Kind::Number => return self.number(span, None),
            Kind::Group(bracket, run) => return self.open(bracket, run, span),
            Kind::Comma | Kind::Bar => return Err(Problem::TermExpected.at(span)),
            Kind::Variable => {
                (self.stacks.variables.occurrence(self.heap, span.of(self.text), span), Shape::Leaf)
            }
            Kind::Text => {
                let (token, options) = (span.of(self.text), self.options);
                let form = if token.starts_with('"') { options.double_quotes } else { options.back_quotes };
                (leaves::text(self.heap, self.tree.unquote(token, options.iso), form), Shape::Text)
            }
        };
        Ok(State::Has(self.push(term, shape, span)))
    }

    fn number(&mut self, digits: Span, minus: Option<Span>) -> Step {
        let number = leaves::number(self.heap, digits.of(self.text), minus.is_some(), self.options.iso);
        let number = number.map_err(|problem| problem.at(digits))?;
        Ok(State::Has(self.push(number, Shape::Leaf, minus.unwrap_or(digits).to(digits))))
    }

    /// A name where an operand is due: a sign, a prefix operator or an atom.
    fn name(&mut self, name: Atom, span: Span) -> Step {
        if let Some(digits) = self.signed_digits(name, span, 0) {
            self.take();
            return self.number(digits, Some(span));
        }
        let roles = self.roles(name);
        if let Some(operator) = roles.prefix
            && self.has_operand_ahead(self.is_quoted_on_purpose(name, span))
        {
            self.stacks.operators.push(Application { name, operator, at: span, start: span.start });
            return Ok(State::WantsOperand);
        }
        let priority = if self.options.iso && roles.is_operator() { BARE_OPERATOR } else { 0 };
        Ok(State::Has(Operand { priority, ..self.push(name.into(), Shape::Leaf, span) }))
    }

    fn is_quoted_on_purpose(&self, name: Atom, span: Span) -> bool {
        !self.options.iso && span.of(self.text).starts_with('\'') && !needs_quotes(name.text())
    }

    /// The number that stands `at` items ahead, if the name before it is its sign.
    fn signed_digits(&self, name: Atom, sign: Span, at: usize) -> Option<Span> {
        let next = self.ahead().get(at).filter(|_| name == atom!("-"))?;
        let is_attached = self.options.iso || next.span.start == sign.start + 1;
        (matches!(next.kind, Kind::Number) && is_attached).then_some(next.span)
    }

    /// Whether what follows an operator is its right operand, as in `- a`, and not the next operator, as
    /// in `- = a`. After a name that was quoted to keep it an atom, doubt goes to the next operator.
    fn has_operand_ahead(&self, quoted: bool) -> bool {
        let ahead = self.ahead();
        let ends = |at: usize| ahead.get(at).is_none_or(|item| matches!(item.kind, Kind::Comma | Kind::Bar));
        let joins = |at: usize| match ahead.get(at).map(|item| item.kind) {
            Some(Kind::Name(name)) => {
                let roles = self.roles(name);
                let starts_term =
                    roles.prefix.is_some() || self.signed_digits(name, ahead[at].span, at + 1).is_some();
                roles.infix.is_some() && (quoted || !starts_term) && !ends(at + 1)
            }
            _ => false,
        };
        // Of two infix operators in a row the first is an atom: `dynamic mod/2`.
        !ends(0) && (!joins(0) || !quoted && joins(1))
    }

    fn after_operand(&mut self, left: Operand, Item { kind, span }: Item) -> Step {
        let unexpected = Problem::OperatorExpected.at(span);
        match (kind, self.frame().bracket) {
            (Kind::Comma | Kind::Bar, Bracket::Square) if self.frame().in_tail => {
                Err(Problem::AfterTail.at(span))
            }
            (Kind::Comma, Bracket::Arguments(..) | Bracket::Square) | (Kind::Bar, Bracket::Square) => {
                self.frame().in_tail = matches!(kind, Kind::Bar);
                self.end_element(left).map(|_| State::WantsOperand)
            }
            (Kind::Comma, _) => self.shift(left, atom!(","), COMMA, span),
            (Kind::Bar, _) => {
                self.shift(left, atom!("|"), self.roles(atom!("|")).infix.ok_or(unexpected)?, span)
            }
            (Kind::Name(atom!(",") | atom!("|")), _) if self.options.iso => Err(unexpected),
            (Kind::Name(name), _) => {
                let Roles { infix, postfix, .. } = self.roles(name);
                let infix = infix.filter(|_| postfix.is_none() || self.has_operand_ahead(false));
                self.shift(left, name, infix.or(postfix).ok_or(unexpected)?, span)
            }
            (Kind::Group(Bracket::Arguments(name, open), run), _) => {
                self.shift(
                    left,
                    name,
                    self.roles(name).infix.ok_or(unexpected)?,
                    Span { end: open, ..span },
                )?;
                self.open(Bracket::Round, run, Span { start: open, ..span })
            }
            _ => Err(unexpected),
        }
    }

    /// Takes in an infix or postfix operator.
    fn shift(&mut self, left: Operand, name: Atom, operator: Operator, at: Span) -> Step {
        let left = self.reduce(left, operator.priority)?;
        fits(left, operator.left_priority(), at)?;
        if operator.specifier.fixity() == Fixity::Postfix {
            let term = self.build(name, 1, at, left.span.to(at));
            return Ok(State::Has(Operand { priority: operator.priority, principal: at, ..term }));
        }
        self.stacks.operators.push(Application { name, operator, at, start: left.span.start });
        Ok(State::WantsOperand)
    }

    /// Applies the waiting operators whose right operand cannot hold a term of this priority.
    fn reduce(&mut self, mut right: Operand, priority: u16) -> Result<Operand, Fault> {
        while self.stacks.operators.len() > self.frame().outer_operators
            && let Some(Application { name, operator, at, start }) =
                self.stacks.operators.pop_if(|waiting| waiting.operator.right_priority() < priority)
        {
            fits(right, operator.right_priority(), at)?;
            let arity = if operator.specifier.fixity() == Fixity::Infix { 2 } else { 1 };
            let term = self.build(name, arity, at, Span { start, end: right.span.end });
            right = Operand { priority: operator.priority, principal: at, ..term };
        }
        Ok(right)
    }

    /// Finishes an argument, a list element or all that a bracket holds.
    fn end_element(&mut self, last: Operand) -> Result<Operand, Fault> {
        let element = self.reduce(last, u16::MAX)?;
        if self.options.iso
            && matches!(self.frame().bracket, Bracket::Arguments(..) | Bracket::Square)
            && (ARGUMENT_PRIORITY + 1..BARE_OPERATOR).contains(&element.priority)
        {
            return Err(Problem::LooseArgument.at(element.principal));
        }
        Ok(element)
    }

    fn open(&mut self, bracket: Bracket, rest: Run, span: Span) -> Step {
        if let (Bracket::Arguments(name, open), true) = (bracket, rest.is_empty()) {
            if self.options.iso {
                return Err(Problem::NoArguments.at(Span { start: open, ..span }));
            }
            return Ok(State::Has(self.build(name, 0, Span { end: open, ..span }, span)));
        }
        if let Bracket::Arguments(name, open) = bracket
            && let Some(arity) = self.push_constants(rest)
        {
            return Ok(State::Has(self.build(name, arity, Span { end: open, ..span }, span)));
        }
        let (outer_terms, outer_operators) = (self.stacks.terms.len(), self.stacks.operators.len());
        self.stacks.frames.push(Frame { bracket, rest, span, outer_terms, outer_operators, in_tail: false });
        Ok(State::WantsOperand)
    }

    /// Pushes and counts arguments that are all lone atoms and numbers, which no operator can affect.
    fn push_constants(&mut self, run: Run) -> Option<usize> {
        let items = self.tree.items(run);
        let is_plain = |(at, item): (usize, &Item)| match item.kind {
            Kind::Name(_) | Kind::Number => at % 2 == 0,
            Kind::Comma => at % 2 == 1 && at + 1 < items.len(),
            _ => false,
        };
        if self.layout.is_some() || !items.iter().enumerate().all(is_plain) {
            return None;
        }
        let first = self.stacks.terms.len();
        for Item { kind, span } in items.iter().step_by(2) {
            let constant = match *kind {
                Kind::Name(name) => Ok(name.into()),
                _ => leaves::number(self.heap, span.of(self.text), false, self.options.iso),
            };
            let Ok(constant) = constant else {
                self.stacks.terms.truncate(first);
                return None;
            };
            self.stacks.terms.push(constant);
        }
        Some(self.stacks.terms.len() - first)
    }

    fn close(&mut self, last: Operand) -> State {
        let Frame { bracket, span, outer_terms, in_tail, .. } = *self.frame();
        self.stacks.frames.pop();
        let inside = &self.stacks.terms[outer_terms..];
        let (term, shape) = match bracket {
            Bracket::Clause => return State::Has(last),
            Bracket::Arguments(name, open) => {
                return State::Has(self.build(name, inside.len(), Span { end: open, ..span }, span));
            }
            Bracket::Round => (inside[0], Shape::Parentheses),
            Bracket::Curly => (self.heap.compound(atom!("{}"), inside), Shape::Braces),
            Bracket::Square => {
                let (elements, tail) = inside.split_at(inside.len() - usize::from(in_tail));
                let list =
                    self.heap.list_with_tail(elements.iter().copied(), *tail.first().unwrap_or(&Cell::NIL));
                (list, Shape::List { elements: elements.len(), has_tail: in_tail })
            }
        };
        self.stacks.terms.truncate(outer_terms);
        State::Has(self.push(term, shape, span))
    }
}

/// Checks an operand of the operator at `operator`.
fn fits(operand: Operand, limit: u16, operator: Span) -> Result<(), Fault> {
    match operand.priority {
        priority if priority <= limit => Ok(()),
        BARE_OPERATOR => Err(Problem::BareOperator.at(operand.span)),
        _ => Err(Problem::Clash(operand.principal).at(operator)),
    }
}
