//! Clauses and large terms laid out over several lines, as `listing/1` and `print_term/2` show them.

use super::{WriteOptions, Writer, full_stop};
use crate::syntax::operators::{ARGUMENT_PRIORITY, MAX_PRIORITY};
use crate::term::{Atom, Cell, Compound, Functor, Heap};

const BODY_INDENT: usize = 4;
/// What starts further right stays on one line, so that the text of a deep term does not grow as the square.
const DEEPEST_INDENT: usize = 240;
/// The priority of the operand of `\+`.
const NEGATED_PRIORITY: u16 = 900;

#[derive(Clone, Copy)]
enum Task {
    /// Goals separated by commas, one on each line, without brackets.
    Goals(Cell),
    /// One goal, which is bracketed if it is above this priority.
    Goal(Cell, u16),
    /// The branches of a disjunction whose bracket stands in this column.
    Branches(Cell, usize),
    /// A term that is broken up only if it does not fit.
    Term(Cell),
    /// What follows an element of a list whose bracket stands in this column.
    Tail(Cell, usize),
    Text(&'static str),
    /// A new line, indented so far.
    Line(usize),
    /// The writer has given up.
    GiveUp,
}

pub struct Layout<'a> {
    heap: &'a Heap,
    options: WriteOptions<'a>,
    /// The most characters on a line.
    margin: usize,
    /// Whether an argument of a predicate, counted from zero, is a goal.
    is_goal: &'a dyn Fn(Functor, usize) -> bool,
    writer: Writer,
    tasks: Vec<Task>,
    out: String,
    column: usize,
}

impl<'a> Layout<'a> {
    pub fn new(heap: &'a Heap, options: WriteOptions<'a>, margin: usize) -> Layout<'a> {
        let writer = Writer::new(options.variable_names);
        let is_goal = &|_, _| false;
        Layout { heap, options, margin, is_goal, writer, tasks: Vec::new(), out: String::new(), column: 0 }
    }

    pub fn with_goal_arguments(self, is_goal: &'a dyn Fn(Functor, usize) -> bool) -> Layout<'a> {
        Layout { is_goal, ..self }
    }

    /// `None` if it gave up, as the writer does.
    pub fn term_text(mut self, term: Cell) -> Option<String> {
        if self.may_be_broken_up(term) {
            self.tasks.push(Task::Term(term));
        } else {
            self.flat(term, MAX_PRIORITY);
        }
        self.finish()
    }

    /// With its full stop and line end.
    pub fn clause_text(mut self, clause: Cell) -> Option<String> {
        match self.heap.as_compound(clause).filter(|_| self.may_be_broken_up(clause)) {
            Some(compound) => self.clause(clause, compound),
            None => self.flat(clause, MAX_PRIORITY),
        }
        let mut text = self.finish()?;
        text.extend([full_stop(&text), "\n"]);
        Some(text)
    }

    /// What is cyclic or far too large is left to the writer.
    fn may_be_broken_up(&self, term: Cell) -> bool {
        !self.heap.outgrows_heap(term)
            || self.heap.size_as_tree(term).is_some_and(|size| size <= self.options.room)
    }

    fn clause(&mut self, clause: Cell, compound: Compound) {
        let arg = |position| self.heap.arg(compound, position);
        match compound.functor.parts() {
            (atom!(":-"), 2) if arg(1) == Cell::TRUE => self.flat(arg(0), MAX_PRIORITY - 1),
            (neck @ (atom!(":-") | atom!("-->") | atom!("=>")), 2) => {
                self.flat(arg(0), MAX_PRIORITY - 1);
                self.plan([
                    Task::Text(" "),
                    Task::Text(neck.text()),
                    Task::Line(BODY_INDENT),
                    Task::Goals(arg(1)),
                ]);
            }
            (neck @ (atom!(":-") | atom!("?-")), 1) => {
                self.plan([Task::Text(neck.text()), Task::Text(" "), Task::Goals(arg(0))]);
            }
            _ if self.is_control(clause) => self.plan([Task::Goals(clause)]),
            _ => self.flat(clause, MAX_PRIORITY),
        }
    }

    fn finish(mut self) -> Option<String> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::GiveUp => return None,
                Task::Line(_) if self.out.len() > self.options.room || self.options.patience.is_over() => {
                    return None;
                }
                Task::Goals(goals) => self.goals(goals),
                Task::Goal(goal, priority) => self.goal(goal, priority),
                Task::Branches(branches, column) => self.branches(branches, column),
                Task::Term(term) => self.term(term, ARGUMENT_PRIORITY),
                Task::Tail(tail, column) => self.tail(tail, column),
                Task::Text(text) => self.put(text),
                Task::Line(indent) => {
                    self.out.push('\n');
                    self.column = 0;
                    self.put(&" ".repeat(indent));
                }
            }
        }
        Some(self.out)
    }

    /// Makes these the next tasks, in this order.
    fn plan(&mut self, tasks: impl IntoIterator<Item = Task, IntoIter: DoubleEndedIterator>) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn put(&mut self, text: &str) {
        self.out.push_str(text);
        self.column += text.chars().count();
    }

    fn one_line(&mut self, term: Cell, priority: u16) -> Option<String> {
        let mut text = String::new();
        self.writer.write(self.heap, term, &WriteOptions { priority, ..self.options }, &mut text)?;
        Some(text)
    }

    fn flat(&mut self, term: Cell, priority: u16) {
        match self.one_line(term, priority) {
            Some(text) => self.put(&text),
            None => self.tasks.push(Task::GiveUp),
        }
    }

    fn is_control(&self, term: Cell) -> bool {
        self.heap.as_compound(term).is_some_and(|goal| {
            goal.arity() == 2 && (goal.name() == atom!(",") || branch_mark(goal.name()).is_some())
        })
    }

    fn goals(&mut self, goals: Cell) {
        match self.heap.match_args(goals, atom!(",")) {
            Some([first, rest]) => {
                self.plan([Task::Goals(first), Task::Text(","), Task::Line(self.column), Task::Goals(rest)]);
            }
            None => self.goal(goals, ARGUMENT_PRIORITY),
        }
    }

    fn goal(&mut self, goal: Cell, priority: u16) {
        let column = self.column;
        let Some(compound) = self.heap.as_compound(goal).filter(|_| column < DEEPEST_INDENT) else {
            return self.flat(goal, priority);
        };
        let enclosed =
            |open, inside, close| [Task::Text(open), inside, Task::Line(column), Task::Text(close)];
        let first = || self.heap.arg(compound, 0);
        let has_block = |position| {
            self.is_control(self.heap.arg(compound, position)) && (self.is_goal)(compound.functor, position)
        };
        match compound.functor.parts() {
            (atom!(","), 2) => self.plan(enclosed("( ", Task::Goals(goal), ")")),
            _ if self.is_control(goal) => self.plan(enclosed("(   ", Task::Branches(goal, column), ")")),
            (atom!("\\+"), 1) => self.plan([Task::Text("\\+ "), Task::Goal(first(), NEGATED_PRIORITY)]),
            (atom!("{}"), 1) => self.plan(enclosed("{ ", Task::Goals(first()), "}")),
            _ if self.has_plain_notation(compound) && (0..compound.arity()).any(has_block) => {
                self.arguments(compound, true);
            }
            _ => self.term(goal, priority),
        }
    }

    fn branches(&mut self, term: Cell, column: usize) {
        let parts = self.heap.as_compound(term).filter(|compound| compound.arity() == 2);
        let Some((compound, mark)) =
            parts.and_then(|compound| Some((compound, branch_mark(compound.name())?)))
        else {
            return self.goals(term);
        };
        let (left, right) = (self.heap.arg(compound, 0), self.heap.arg(compound, 1));
        let is_disjunction = |name| matches!(name, atom!(";") | atom!("|"));
        let (left, right) = match self.heap.as_compound(left) {
            _ if !is_disjunction(compound.name()) => (Task::Goals(left), Task::Goals(right)),
            Some(nested) if is_disjunction(nested.name()) => {
                (Task::Goals(left), Task::Branches(right, column))
            }
            _ => (Task::Branches(left, column), Task::Branches(right, column)),
        };
        self.plan([left, Task::Line(column), Task::Text(mark), right]);
    }

    /// Whether the term is written as its name and its arguments in brackets.
    fn has_plain_notation(&self, compound: Compound) -> bool {
        let roles = self.options.operators.roles(self.options.module, compound.name());
        match compound.functor.parts() {
            (_, 0) | (atom!("{}") | atom!("$VAR"), 1) => false,
            (_, 1) => roles.prefix.or(roles.postfix).is_none(),
            (_, 2) => roles.infix.is_none() && compound.functor != Functor::LIST,
            _ => true,
        }
    }

    fn term(&mut self, term: Cell, priority: u16) {
        let breakable = self.heap.as_compound(term).filter(|&compound| {
            self.column < DEEPEST_INDENT
                && (compound.functor == Functor::LIST || self.has_plain_notation(compound))
        });
        match breakable {
            Some(compound) if !self.fits(term) => match self.heap.as_cons(term) {
                Some((head, tail)) => {
                    self.plan([Task::Text("[ "), Task::Term(head), Task::Tail(tail, self.column)])
                }
                None => self.arguments(compound, false),
            },
            _ => self.flat(term, priority),
        }
    }

    fn fits(&mut self, term: Cell) -> bool {
        self.heap.is_tree_within(term, self.margin)
            && self
                .one_line(term, ARGUMENT_PRIORITY)
                .is_some_and(|text| self.column + text.chars().count() <= self.margin)
    }

    /// One argument on each line.
    fn arguments(&mut self, compound: Compound, is_call: bool) {
        self.flat(compound.name().into(), MAX_PRIORITY);
        self.put("(");
        self.tasks.push(Task::Text(")"));
        for (position, arg) in self.heap.args(compound).enumerate().rev() {
            let is_goal = is_call && (self.is_goal)(compound.functor, position);
            self.tasks.push(if is_goal { Task::Goal(arg, ARGUMENT_PRIORITY) } else { Task::Term(arg) });
            if position > 0 {
                self.plan([Task::Text(","), Task::Line(self.column)]);
            }
        }
    }

    fn tail(&mut self, tail: Cell, column: usize) {
        match self.heap.as_cons(tail) {
            Some((head, tail)) => {
                self.plan([
                    Task::Text(","),
                    Task::Line(column + 2),
                    Task::Term(head),
                    Task::Tail(tail, column),
                ]);
            }
            None if tail == Cell::NIL => self.plan([Task::Line(column), Task::Text("]")]),
            None => self.plan([
                Task::Line(column),
                Task::Text("| "),
                Task::Term(tail),
                Task::Tail(Cell::NIL, column),
            ]),
        }
    }
}

/// What stands under the opening bracket before the second half of a control construct.
fn branch_mark(name: Atom) -> Option<&'static str> {
    match name {
        atom!(";") => Some(";   "),
        atom!("|") => Some("|   "),
        atom!("->") => Some("->  "),
        atom!("*->") => Some("*-> "),
        _ => None,
    }
}
