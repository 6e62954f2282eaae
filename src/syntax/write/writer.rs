//! Walks a term with a stack of what is left to write. The walk can pause, so that a caller may
//! run a hook.

use std::cmp::Ordering;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::token::{is_variable_name, needs_space, write_quoted};
use super::{Notation, WriteOptions, number_text_within, numbered_variable};
use crate::syntax::classes::needs_quotes;
use crate::syntax::operators::{ARGUMENT_PRIORITY, Fixity, MAX_PRIORITY, Operator};
use crate::term::{Atom, Cell, Compound, Functor, Heap, Number, Var, View};

/// How many steps are taken between two looks at the patience.
const STRIDE: usize = 1 << 14;

/// Why the writer has stopped before the end.
pub enum Pause {
    /// For good: the text does not fit the room, or the patience is over.
    GivenUp,
    /// This subterm is next, unless the caller writes it and says so with `Writer::skip`.
    Before(Cell),
}

/// Where a subterm stands.
#[derive(Clone, Copy)]
struct Slot {
    priority: u16,
    role: Role,
    depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Argument,
    /// An operator follows.
    LeftOperand,
    RightOperand,
}

impl Slot {
    fn argument(depth: usize) -> Slot {
        Slot { priority: ARGUMENT_PRIORITY, role: Role::Argument, depth }
    }

    /// Whether a term built with `operator` needs brackets here.
    fn brackets(self, operator: Operator) -> bool {
        // In `(fy a) yfx b` with equal priorities, the `fy` would take in what follows.
        operator.priority > self.priority
            || self.role == Role::LeftOperand
                && operator.specifier.fixity() != Fixity::Postfix
                && operator.right_priority() == self.priority
    }
}

#[derive(Clone, Copy)]
enum Task {
    Term(Cell, Slot),
    /// A term that the caller has had its chance to write.
    Offered(Cell, Slot),
    /// The arguments from a position on, and the closing bracket.
    Arguments(Compound, usize, usize),
    /// What follows an element of a list.
    Tail(Cell, usize),
    Infix(Atom),
    Postfix(Atom),
    /// `S_n=Term` for a term at which a cycle closes.
    Substitution(Cell),
    Punctuation(&'static str),
    GiveUp,
}

pub struct Writer {
    tasks: SmallVec<[Task; 8]>,
    names: HashMap<Var, Atom>,
    /// The number of each compound term at which a cycle closes, by its place in the heap.
    cycles: HashMap<usize, usize>,
    offers_subterms: bool,
    last: char,
    /// The last token was a prefix operator.
    after_prefix: Option<Atom>,
}

impl Writer {
    pub fn new(variable_names: &[(Var, Atom)]) -> Writer {
        Writer {
            tasks: SmallVec::new(),
            // The first name of a variable wins.
            names: variable_names.iter().rev().copied().collect(),
            cycles: HashMap::new(),
            offers_subterms: false,
            last: ' ',
            after_prefix: None,
        }
    }

    /// Pauses before each subterm that is not a variable.
    pub fn offering_subterms(self, offers_subterms: bool) -> Writer {
        Writer { offers_subterms, ..self }
    }

    /// `None` if it gave up.
    pub fn write(&mut self, heap: &Heap, term: Cell, options: &WriteOptions, out: &mut String) -> Option<()> {
        self.start(heap, term, options);
        self.resume(heap, options, out).is_none().then_some(())
    }

    /// Takes on a term for `resume` to write.
    pub fn start(&mut self, heap: &Heap, term: Cell, options: &WriteOptions) {
        let term = heap.deref(term);
        self.last = ' ';
        self.cycles.clear();
        self.tasks.clear();
        if term.is_compound() && options.max_depth == 0 && heap.outgrows_heap(term) {
            match heap.size_as_tree(term) {
                None => return self.plan_cyclic(term, heap.cycle_entries(term)),
                // A hook may write a part in fewer characters than it has cells.
                Some(size) if size > options.room && !self.offers_subterms => {
                    return self.tasks.push(Task::GiveUp);
                }
                Some(_) => {}
            }
        }
        let role = if options.priority < ARGUMENT_PRIORITY { Role::RightOperand } else { Role::Argument };
        self.tasks.push(Task::Term(term, Slot { priority: options.priority, role, depth: 1 }));
    }

    /// Leaves out the subterm that was just offered.
    pub fn skip(&mut self) {
        self.tasks.pop();
        (self.last, self.after_prefix) = (' ', None);
    }

    /// Writes on until the end, which is `None`, or the next pause.
    pub fn resume(&mut self, heap: &Heap, options: &WriteOptions, out: &mut String) -> Option<Pause> {
        let mut pen = Pen { writer: self, heap, options, out };
        for step in 1usize.. {
            if pen.out.len() > options.room || step.is_multiple_of(STRIDE) && options.patience.is_over() {
                break;
            }
            match pen.writer.tasks.pop()? {
                Task::Term(term, slot) if pen.writer.offers_subterms && !heap.deref(term).is_var() => {
                    pen.later(Task::Offered(term, slot));
                    return Some(Pause::Before(term));
                }
                Task::Term(term, slot) | Task::Offered(term, slot) => pen.term(term, slot),
                Task::Arguments(compound, position, depth) => pen.arguments(compound, position, depth),
                Task::Tail(tail, depth) => pen.tail(tail, depth),
                Task::Infix(name) => pen.infix(name),
                Task::Postfix(name) => pen.atom(name),
                Task::Substitution(term) => pen.substitution(term),
                Task::Punctuation(text) => pen.punctuation(text),
                Task::GiveUp => break,
            }
        }
        Some(Pause::GivenUp)
    }

    fn plan_cyclic(&mut self, term: Cell, entries: Vec<Cell>) {
        self.cycles.extend(entries.iter().map(|entry| entry.index()).zip(1..));
        self.tasks.push(Task::Punctuation("])"));
        for (position, &entry) in entries.iter().enumerate().rev() {
            let separator = if position == 0 { ",[" } else { "," };
            self.tasks.extend([Task::Substitution(entry), Task::Punctuation(separator)]);
        }
        self.tasks.extend([Task::Term(term, Slot::argument(1)), Task::Punctuation("@(")]);
    }
}

/// A writer with all that it needs between two pauses.
struct Pen<'a> {
    writer: &'a mut Writer,
    heap: &'a Heap,
    options: &'a WriteOptions<'a>,
    out: &'a mut String,
}

impl Pen<'_> {
    fn later(&mut self, task: Task) {
        self.writer.tasks.push(task);
    }

    /// Writes the space that a token starting with `first` needs.
    fn separate(&mut self, first: char) {
        let prefix = self.writer.after_prefix.take();
        let spaced = needs_space(self.writer.last, first)
            || prefix.is_some() && (first == '(' || first == '{' && !self.options.iso)
            || prefix == Some(atom!("-")) && first.is_ascii_digit();
        if spaced {
            self.punctuation(" ");
        }
    }

    /// Text that cannot run into what precedes it.
    fn punctuation(&mut self, text: &str) {
        self.out.push_str(text);
        self.writer.last = text.chars().next_back().unwrap_or(self.writer.last);
    }

    fn token(&mut self, text: &str) {
        if let Some(first) = text.chars().next() {
            self.separate(first);
        }
        self.punctuation(text);
    }

    fn quoted(&mut self, text: &str, quote: char) {
        self.separate(quote);
        write_quoted(text, quote, self.options, self.out);
        self.writer.last = quote;
    }

    fn atom(&mut self, name: Atom) {
        let text = name.text();
        match self.options.notation {
            Notation::Formulas => self.token(Notation::spelling(text)),
            _ if self.options.quoted && needs_quotes(text) => self.quoted(text, '\''),
            _ => self.token(text),
        }
    }

    fn comma(&mut self) {
        self.punctuation(if self.options.spacing { ", " } else { "," });
    }

    fn open_bracket(&mut self) {
        self.token("(");
        self.later(Task::Punctuation(")"));
    }

    fn is_too_deep(&self, depth: usize) -> bool {
        self.options.max_depth > 0 && depth > self.options.max_depth
    }

    fn cycle_number(&self, term: Cell) -> Option<usize> {
        if self.writer.cycles.is_empty() { None } else { self.writer.cycles.get(&term.index()).copied() }
    }

    fn term(&mut self, term: Cell, slot: Slot) {
        let term = self.heap.deref(term);
        match self.heap.view(term) {
            _ if self.is_too_deep(slot.depth) => self.token("..."),
            View::Var(var) => match self.writer.names.get(&var) {
                Some(name) => self.token(name.text()),
                None => self.token(&format!("_{}", var.0)),
            },
            View::Atom(name) => {
                let roles = self.options.operators.roles(self.options.module, name);
                if slot.role != Role::Argument && roles.is_operator() {
                    self.open_bracket();
                }
                self.atom(name);
            }
            View::Int(value) => self.token(itoa::Buffer::new().format(value)),
            View::String => {
                let text = self.heap.text(term).unwrap_or_default();
                if self.options.quoted { self.quoted(text, '"') } else { self.token(text) }
            }
            View::Compound(compound) => match self.cycle_number(term) {
                Some(number) => self.token(&format!("S_{number}")),
                None => self.compound(compound, slot),
            },
            _ => match self.heap.number(term).and_then(|number| self.digits(number)) {
                Some(text) => self.token(&text),
                None => self.later(Task::GiveUp),
            },
        }
    }

    fn digits(&self, number: Number) -> Option<String> {
        // No digit stands for more than four bits.
        let may_fit = number.bits() <= Number::LONG_BITS || number.bits() / 4 <= self.options.room;
        may_fit.then(|| number_text_within(number, self.options.patience))?
    }

    fn substitution(&mut self, term: Cell) {
        self.term(term, Slot::argument(1));
        self.token("=");
        self.compound(
            self.heap.compound_at(term),
            Slot { priority: 699, role: Role::RightOperand, depth: 1 },
        );
    }

    fn compound(&mut self, compound: Compound, slot: Slot) {
        let depth = slot.depth + 1;
        if compound.functor == Functor::LIST && !self.options.dotted_lists {
            self.token("[");
            self.element(compound, depth);
        } else if compound.functor.parts() == (atom!("{}"), 1) && !self.options.prefix_braces {
            self.token("{");
            self.later(Task::Punctuation("}"));
            let inside = Slot { priority: MAX_PRIORITY, ..Slot::argument(depth) };
            self.later(Task::Term(self.heap.arg(compound, 0), inside));
        } else if let Some(name) = self.variable_name(compound) {
            self.token(&name);
        } else if let Some(operator) = self.operator(compound) {
            self.operation(compound, operator, slot);
        } else {
            self.atom(compound.name());
            self.punctuation("(");
            self.arguments(compound, 0, depth);
        }
    }

    /// What `'$VAR'(N)` stands for.
    fn variable_name(&self, compound: Compound) -> Option<String> {
        if !self.options.numbervars || compound.functor.parts() != (atom!("$VAR"), 1) {
            return None;
        }
        match self.heap.view(self.heap.arg(compound, 0)) {
            View::Int(number @ 0..) => Some(numbered_variable(number.unsigned_abs())),
            _ if self.options.iso => None,
            View::Int(number) => Some(format!("S_{}", number.unsigned_abs())),
            View::Atom(name) if is_variable_name(name.text()) => Some(name.text().to_owned()),
            _ => None,
        }
    }

    /// The operator with which the term is written, if any.
    fn operator(&self, compound: Compound) -> Option<Operator> {
        if self.options.ignore_ops || compound.functor == Functor::LIST {
            return None;
        }
        let roles = self.options.operators.roles(self.options.module, compound.name());
        match compound.arity() {
            1 if self.options.iso => roles.postfix.or(roles.prefix),
            // Written after its operand, a name that is also infix could take in what follows.
            1 => roles.prefix.or(roles.postfix.filter(|_| roles.infix.is_none())),
            2 => roles.infix,
            _ => None,
        }
    }

    fn operation(&mut self, compound: Compound, operator: Operator, slot: Slot) {
        if slot.brackets(operator) {
            self.open_bracket();
        }
        let (name, first, depth) = (compound.name(), self.heap.arg(compound, 0), slot.depth + 1);
        let left = Slot { priority: operator.left_priority(), role: Role::LeftOperand, depth };
        let right = Slot { priority: operator.right_priority(), role: Role::RightOperand, depth };
        match operator.specifier.fixity() {
            Fixity::Infix => {
                let second = Task::Term(self.heap.arg(compound, 1), right);
                self.writer.tasks.extend([second, Task::Infix(name), Task::Term(first, left)]);
            }
            Fixity::Postfix => self.writer.tasks.extend([Task::Postfix(name), Task::Term(first, left)]),
            Fixity::Prefix => {
                self.atom(name);
                self.writer.after_prefix = Some(name);
                if self.options.iso && name == atom!("-") && self.may_start_with_digit(first, right) {
                    self.open_bracket();
                }
                self.later(Task::Term(first, right));
            }
        }
    }

    /// The standard reads `- 1` as a number, so it brackets whatever might start with a digit.
    fn may_start_with_digit(&self, term: Cell, slot: Slot) -> bool {
        match self.heap.as_compound(term).and_then(|compound| self.operator(compound)) {
            Some(operator) => operator.specifier.fixity() != Fixity::Prefix && !slot.brackets(operator),
            None => self.heap.number(term).is_some_and(|number| match number {
                Number::Float(value) => value.is_sign_positive() || value.is_nan(),
                exact => exact.compare(&Number::Int(0)).is_some_and(Ordering::is_ge),
            }),
        }
    }

    /// An operator that needs a space before it gets one after it too.
    fn infix(&mut self, name: Atom) {
        match name {
            atom!(",") if self.options.notation == Notation::Formulas => {
                self.punctuation(Notation::Formulas.and())
            }
            atom!(",") => self.comma(),
            atom!("|") => self.punctuation(if self.options.spacing { "| " } else { "|" }),
            _ => {
                let start = self.out.len();
                self.atom(name);
                if self.out[start..].starts_with(' ') {
                    self.punctuation(" ");
                }
            }
        }
    }

    fn arguments(&mut self, compound: Compound, position: usize, depth: usize) {
        if position == compound.arity() {
            return self.punctuation(")");
        }
        if position > 0 {
            self.comma();
        }
        self.later(Task::Arguments(compound, position + 1, depth));
        self.later(Task::Term(self.heap.arg(compound, position), Slot::argument(depth)));
    }

    /// Each element of a list counts as one level deeper than the one before.
    fn element(&mut self, list: Compound, depth: usize) {
        self.later(Task::Tail(self.heap.arg(list, 1), depth + 1));
        self.later(Task::Term(self.heap.arg(list, 0), Slot::argument(depth)));
    }

    fn tail(&mut self, tail: Cell, depth: usize) {
        match self.heap.as_compound(tail) {
            None if tail == Cell::NIL => self.punctuation("]"),
            _ if self.is_too_deep(depth) => self.punctuation("|...]"),
            Some(list) if list.functor == Functor::LIST && self.cycle_number(tail).is_none() => {
                self.comma();
                self.element(list, depth);
            }
            _ => {
                self.punctuation("|");
                self.writer.tasks.extend([Task::Punctuation("]"), Task::Term(tail, Slot::argument(depth))]);
            }
        }
    }
}
