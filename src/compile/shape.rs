//! Compiling the control constructs that `call/1` is given.
//!
//! Goals of the same shape share their code: the arguments of their plain goals are its parameters.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Code, Compiler, Mode};
use crate::exception::{Exception, Outcome};
use crate::program::{ClauseKind, ClauseParts};
use crate::term::{Atom, Attributes, Cell, Compound, Heap, Record, Var};

/// Of the goals and of the parameters of a shape. Anything larger is compiled for the one call.
const MAX_SHAPE: usize = 200;
const MAX_SHAPES: usize = 4096;

pub type Parameters = SmallVec<[Cell; 16]>;

/// The constructs whose arguments are part of the same body.
pub fn is_transparent(goal: Compound) -> bool {
    matches!(goal.functor.parts(), (atom!(",") | atom!(";") | atom!("|") | atom!("->") | atom!("*->"), 2))
}

/// Whether every goal in the body is callable or a variable, and the body is finite.
pub fn is_body(heap: &Heap, body: Cell) -> bool {
    let mut pending: SmallVec<[Cell; 16]> = SmallVec::from_slice(&[body]);
    for _ in 0..=2 * heap.top() {
        let Some(goal) = pending.pop() else { return true };
        let (_, goal) = heap.strip_module(atom!("user"), goal);
        match heap.as_callable(goal) {
            Some(goal) if is_transparent(goal) => pending.extend(heap.args(goal).rev()),
            None if !goal.is_var() => return false,
            _ => {}
        }
    }
    pending.is_empty()
}

/// Whether a finite body has a cut that reaches outside it, or a variable that could become one.
pub(super) fn may_cut(heap: &Heap, body: Cell) -> bool {
    let mut pending: SmallVec<[Cell; 16]> = SmallVec::from_slice(&[body]);
    while let Some(goal) = pending.pop() {
        let (_, goal) = heap.strip_module(atom!("user"), goal);
        match heap.as_compound(goal) {
            Some(construct) if is_transparent(construct) => pending.extend(heap.args(construct)),
            _ if goal.is_var() || goal.as_atom() == Some(atom!("!")) => return true,
            _ => {}
        }
    }
    false
}

enum Node {
    Construct(Compound),
    Qualified(Cell, Cell),
    Plain(Compound),
    /// Left to `call/1` when it is reached.
    Unknown,
}

fn classify(heap: &Heap, goal: Cell) -> Node {
    match (heap.as_callable(goal), heap.match_args(goal, atom!(":"))) {
        (_, Some([module, inner])) if module.as_atom().is_some() => Node::Qualified(module, inner),
        (Some(goal), None) if is_transparent(goal) => Node::Construct(goal),
        (Some(goal), None) => Node::Plain(goal),
        _ => Node::Unknown,
    }
}

impl Compiler<'_> {
    /// Code that runs the goal, and the arguments to call it with.
    pub fn goal(&mut self, module: Atom, goal: Cell) -> Outcome<(Rc<Code>, Parameters)> {
        let mut shape: SmallVec<[u64; 16]> = SmallVec::from_slice(&[Cell::atom(module).bits()]);
        let mut parameters = Parameters::new();
        let mut pending: SmallVec<[Cell; 16]> = SmallVec::from_slice(&[goal]);
        while let Some(part) = pending.pop() {
            let word = match classify(self.heap, part) {
                Node::Construct(construct) => {
                    pending.extend(self.heap.args(construct).rev());
                    construct.functor.cell()
                }
                Node::Qualified(module, inner) => {
                    pending.push(inner);
                    module
                }
                Node::Plain(plain) => {
                    parameters.extend(self.heap.args(plain));
                    plain.functor.cell()
                }
                Node::Unknown if part.is_atomic() => {
                    return Err(Exception::type_error(atom!("callable"), goal));
                }
                Node::Unknown => {
                    parameters.push(part);
                    Cell::int(0)
                }
            };
            shape.push(word.bits());
            if shape.len().max(parameters.len()) > MAX_SHAPE {
                return self.single_goal(module, goal, &[]);
            }
        }
        if let Some(code) = self.code.shapes.get(shape.as_slice()) {
            return Ok((code.clone(), parameters));
        }
        let code = self.scratch(|compiler| {
            let mut variables = Vec::new();
            let body = generalise(compiler.heap, goal, &mut variables);
            let head = compiler.heap.callable(atom!("call"), &variables);
            compiler
                .parts(module, rule(head, body), &[], Mode::Last, None)
                .map(|code| compiler.code.add(code))
        })?;
        if self.code.shapes.len() == MAX_SHAPES {
            self.code.shapes.clear();
        }
        self.code.shapes.insert(shape.as_slice().into(), code.clone());
        Ok((code, parameters))
    }

    /// Compiles the goal as it stands, arithmetic included, with the names of its variables.
    pub fn single_goal(
        &mut self,
        module: Atom,
        goal: Cell,
        names: &[(Var, Atom)],
    ) -> Outcome<(Rc<Code>, Parameters)> {
        if !is_body(self.heap, goal) {
            return Err(Exception::type_error(atom!("callable"), goal));
        }
        let mut parameters: Parameters = self.heap.variables(goal).into_iter().map(Var::cell).collect();
        if parameters.len() > MAX_SHAPE {
            parameters = Parameters::from_slice(&[self.heap.compound(atom!("t"), &parameters)]);
        }
        let head = self.heap.callable(atom!("call"), &parameters);
        let code =
            self.scratch(|compiler| compiler.parts(module, rule(head, goal), names, Mode::Last, None))?;
        let _atoms = Some(Record::new(self.heap, goal, Attributes::Drop)).filter(Record::may_hold_atoms);
        Ok((self.code.add(Code { _atoms, ..code }), parameters))
    }
}

fn rule(head: Cell, body: Cell) -> ClauseParts {
    ClauseParts { kind: ClauseKind::Rule, head, guard: Cell::TRUE, body }
}

/// The goal with a new variable for each parameter.
fn generalise(heap: &mut Heap, goal: Cell, variables: &mut Vec<Cell>) -> Cell {
    match classify(heap, goal) {
        Node::Construct(construct) => {
            let args = [0, 1].map(|position| generalise(heap, heap.arg(construct, position), variables));
            heap.compound(construct.name(), &args)
        }
        Node::Qualified(module, inner) => {
            let inner = generalise(heap, inner, variables);
            heap.compound(atom!(":"), &[module, inner])
        }
        Node::Plain(plain) => {
            let first = variables.len();
            variables.extend((0..plain.arity()).map(|_| heap.new_var()));
            heap.callable(plain.name(), &variables[first..])
        }
        Node::Unknown => {
            variables.push(heap.new_var());
            variables[variables.len() - 1]
        }
    }
}
