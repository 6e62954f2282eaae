//! From goals on the heap to literals over registers, each saying which it needs and which it gives.

use hashbrown::HashMap;

use super::relation::RelationId;
use super::rule::{Expression, Function, Kind, Literal, Register};
use super::translate::Source;
use super::values::{Value, Values, Variables};
use crate::compile::{Operation, Orders};
use crate::machine::Machine;
use crate::program::builtin::Builtin;
use crate::term::{Cell, Functor, Heap, Var};

/// Of arithmetic that joins do themselves.
const MAX_DEPTH: usize = 32;

pub struct Goal {
    pub written: Cell,
    pub runnable: Cell,
    pub role: Role,
}

#[derive(Clone, Copy)]
pub enum Role {
    Premise(RelationId),
    /// Binds nothing. With the relation and the goal, if it negates just one.
    Negation(Option<(RelationId, Cell)>),
    /// Binds only its last argument.
    Aggregate,
    /// Runs once it is ground, as a test; but `#=` may give a value to this variable, as `is` does.
    Constraint(Option<Cell>),
    Other(Option<&'static Builtin>),
}

pub struct Flat {
    pub head: Cell,
    pub head_args: Vec<Register>,
    pub body: Vec<Literal>,
    pub registers: Vec<Option<Value>>,
    pub variables: Vec<Cell>,
}

struct Flattener<'a> {
    heap: &'a mut Heap,
    values: &'a mut Values,
    variables: HashMap<Var, Register>,
    registers: Vec<Option<Value>>,
    structures: Vec<Literal>,
}

/// The comparison as it is and as it is negated.
fn orders(functor: Functor) -> Option<[Orders; 2]> {
    let pairs = [
        [Orders::LESS, Orders::AT_LEAST],
        [Orders::GREATER, Orders::AT_MOST],
        [Orders::EQUAL, Orders::UNEQUAL],
    ];
    pairs
        .into_iter()
        .flat_map(|[one, other]| [[one, other], [other, one]])
        .find(|[own, _]| functor == Functor::new(own.name(), 2))
}

pub fn is_comparison(functor: Functor) -> bool {
    let is_order = matches!(
        functor.name(),
        atom!("==") | atom!("\\==") | atom!("@<") | atom!("@>") | atom!("@=<") | atom!("@>=")
    );
    orders(functor).is_some() || is_order && functor.arity() == 2
}

pub fn flatten(m: &mut Machine, values: &mut Values, source: &Source, goals: &[Goal]) -> Flat {
    let whole = m.heap.list(goals.iter().map(|goal| goal.written).chain([source.conclusion]));
    let variables = m.heap.variables(whole);
    let (numbered, registers) = (variables.iter().copied().zip(0..).collect(), vec![None; variables.len()]);
    let mut pass =
        Flattener { heap: &mut m.heap, values, variables: numbered, registers, structures: Vec::new() };
    let variables: Vec<Cell> = variables.into_iter().map(Var::cell).collect();
    let outputs: Vec<Vec<Register>> = goals.iter().map(|goal| pass.outputs(goal)).collect();
    let head = match source.relation {
        Some(_) => source.conclusion,
        None => {
            let is_given =
                |register: &usize| outputs.iter().any(|given| given.contains(&(*register as Register)));
            let given: Vec<Cell> =
                (0..variables.len()).filter(is_given).map(|register| variables[register]).collect();
            pass.heap.callable(atom!("row"), &given)
        }
    };
    let in_head = pass.registers_in(head);
    let mut body = Vec::new();
    for (position, goal) in goals.iter().enumerate() {
        let is_given = |register| {
            outputs.iter().enumerate().any(|(other, given)| other != position && given.contains(&register))
        };
        body.push(pass.literal(goal, &outputs[position], &is_given, &in_head));
    }
    let head_args = pass.arguments(head);
    body.append(&mut pass.structures);
    Flat { head, head_args, body, registers: pass.registers, variables }
}

impl Flattener<'_> {
    fn registers_in(&self, term: Cell) -> Vec<Register> {
        self.heap.variables(term).iter().map(|variable| self.variables[variable]).collect()
    }

    fn args(&self, goal: Cell) -> Vec<Cell> {
        self.heap.as_compound(goal).into_iter().flat_map(|goal| self.heap.args(goal)).collect()
    }

    /// The variables of the arguments whose modes, in the built-in's signature, start with one of these.
    fn with_modes(&self, goal: Cell, builtin: &Builtin, modes: &[char]) -> Vec<Register> {
        let args = self
            .args(goal)
            .into_iter()
            .zip(builtin.parameters())
            .filter(|(_, parameter)| parameter.starts_with(modes));
        args.flat_map(|(arg, _)| self.registers_in(arg)).collect()
    }

    /// The variables that the goal can bind.
    fn outputs(&self, goal: &Goal) -> Vec<Register> {
        match goal.role {
            Role::Premise(_) | Role::Other(None) => self.registers_in(goal.written),
            Role::Negation(_) => Vec::new(),
            Role::Constraint(result) => result.map(|result| self.registers_in(result)).unwrap_or_default(),
            Role::Aggregate => {
                self.args(goal.written).last().map(|&result| self.registers_in(result)).unwrap_or_default()
            }
            Role::Other(Some(builtin)) => self.with_modes(goal.written, builtin, &['-', '?', ':']),
        }
    }

    /// `is_given` says whether another goal can bind a variable.
    fn literal(
        &mut self,
        goal: &Goal,
        outputs: &[Register],
        is_given: &dyn Fn(Register) -> bool,
        in_head: &[Register],
    ) -> Literal {
        let is_shared = |register: &Register| is_given(*register) || in_head.contains(register);
        let (mut needs, mut gives) = (self.registers_in(goal.written), outputs.to_vec());
        let quick = match goal.role {
            Role::Premise(relation) => {
                gives = self.arguments(goal.written);
                return Literal { kind: Kind::Holds(relation, gives.clone()), needs: Vec::new(), gives };
            }
            Role::Negation(negated) => {
                let test = self.heap.match_args(goal.written, atom!("\\+"));
                test.and_then(|[test]| self.comparison(test, true)).or_else(|| {
                    needs.retain(is_shared);
                    negated.and_then(|(relation, goal)| self.absence(relation, goal, &is_shared))
                })
            }
            Role::Aggregate => {
                needs.retain(|register| is_given(*register) && !gives.contains(register));
                None
            }
            Role::Constraint(_) => {
                needs.retain(|register| !gives.contains(register));
                let sides = self.heap.match_args(goal.written, atom!("dif"));
                sides.and_then(|[x, y]| Some(Kind::Differ(self.simple(x)?, self.simple(y)?)))
            }
            Role::Other(None) => {
                return Literal { kind: Kind::Goal { is_late: true }, needs: Vec::new(), gives };
            }
            Role::Other(Some(builtin)) => {
                needs = self.with_modes(goal.written, builtin, &['+']);
                needs.extend(self.with_modes(goal.written, builtin, &['@']).into_iter().filter(is_shared));
                self.quick_builtin(goal.written, &is_shared)
            }
        };
        let is_late = matches!(goal.role, Role::Other(_)) && needs.is_empty() && !gives.is_empty();
        Literal { kind: quick.unwrap_or(Kind::Goal { is_late }), needs, gives }
    }

    /// Only if each argument is ground or a variable, and no local variable occurs twice.
    fn absence(
        &mut self,
        relation: RelationId,
        goal: Cell,
        is_shared: &dyn Fn(&Register) -> bool,
    ) -> Option<Kind> {
        let args =
            self.args(goal).into_iter().map(|arg| self.simple(arg)).collect::<Option<Vec<Register>>>()?;
        let is_local =
            |register: &Register| self.registers[*register as usize].is_none() && !is_shared(register);
        let repeats = (0..args.len()).any(|at| is_local(&args[at]) && args[..at].contains(&args[at]));
        (!repeats).then_some(Kind::Absent(relation, args))
    }

    fn quick_builtin(&mut self, goal: Cell, is_shared: &dyn Fn(&Register) -> bool) -> Option<Kind> {
        if let Some([result, expression]) = self.heap.match_args(goal, atom!("is")) {
            return Some(Kind::Is(self.simple(result)?, self.expression(expression, 0)?));
        }
        match self.heap.match_args(goal, atom!("\\==")).or(self.heap.match_args(goal, atom!("\\="))) {
            Some([x, y]) if self.registers_in(goal).iter().all(is_shared) => {
                Some(Kind::Differ(self.simple(x)?, self.simple(y)?))
            }
            _ => self.comparison(goal, false),
        }
    }

    fn comparison(&mut self, goal: Cell, is_negated: bool) -> Option<Kind> {
        let goal = self.heap.as_compound(goal)?;
        let accept = orders(goal.functor)?[usize::from(is_negated)];
        Some(Kind::Compare(
            accept,
            self.expression(self.heap.arg(goal, 0), 0)?,
            self.expression(self.heap.arg(goal, 1), 0)?,
        ))
    }

    fn expression(&mut self, term: Cell, depth: usize) -> Option<Expression> {
        let Some(compound) = self.heap.as_compound(term) else {
            return self.simple(term).map(Expression::Register);
        };
        let function = match compound.functor.parts() {
            (atom!("+"), 2) => Function::Add,
            (atom!("-"), 2) => Function::Subtract,
            (atom!("*"), 2) => Function::Multiply,
            (name, 2) => Function::Other(Operation::named(name)),
            _ => return None,
        };
        let mut arg = |position| {
            (depth < MAX_DEPTH).then(|| self.expression(self.heap.arg(compound, position), depth + 1))?
        };
        Some(Expression::Apply(function, Box::new([arg(0)?, arg(1)?])))
    }

    fn new_register(&mut self, value: Option<Value>) -> Register {
        self.registers.push(value);
        self.registers.len() as Register - 1
    }

    /// The register of a variable or a ground term.
    fn simple(&mut self, term: Cell) -> Option<Register> {
        if term.is_var() {
            return Some(self.variables[&Var(term.index())]);
        }
        let value =
            self.heap.is_ground(term).then(|| self.values.of_term(self.heap, term, &mut Variables::new()))?;
        Some(self.new_register(Some(value)))
    }

    /// The registers of a goal's arguments. Each compound term among them gets a literal of its own.
    fn arguments(&mut self, goal: Cell) -> Vec<Register> {
        let mut pending = Vec::new();
        let registers = self.direct_arguments(goal, &mut pending);
        while let Some((register, term)) = pending.pop() {
            let args = self.direct_arguments(term, &mut pending);
            let gives = args.iter().copied().chain([register]).collect();
            let kind = Kind::Structure(register, self.heap.compound_at(term).functor, args);
            self.structures.push(Literal { kind, needs: Vec::new(), gives });
        }
        registers
    }

    fn direct_arguments(&mut self, term: Cell, pending: &mut Vec<(Register, Cell)>) -> Vec<Register> {
        let args = self.args(term);
        let register = |arg| {
            self.simple(arg).unwrap_or_else(|| {
                pending.push((self.registers.len() as Register, arg));
                self.new_register(None)
            })
        };
        args.into_iter().map(register).collect()
    }
}
