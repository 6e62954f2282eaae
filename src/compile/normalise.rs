//! First pass: from a clause on the heap to a tree of goals with numbered variables.
//!
//! Head arguments become unifications, and every control construct becomes a `Branch`.

use std::ops::Range;
use std::rc::Rc;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::lambda::Host;
use super::shape::may_cut;
use super::{Compiler, Context, Link, MAX_INLINE_ARITY, Orders, Slot, TypeTest, constraint};
use crate::exception::{Exception, Outcome};
use crate::program::builtin::{Action, Builtin};
use crate::program::{ClauseParts, MAX_PREDICATE_ARITY, is_protected};
use crate::term::{Atom, Attributes, Cell, Compound, Functor, Heap, Record, Var};

/// Terms with more compound subterms or wider ones are copied from a record instead of being built.
const MAX_BUILT_NODES: usize = 100;
pub(super) const MAX_BUILT_ARITY: usize = 64;
const MAX_BUILT_GROUND_NODES: usize = 6;
/// Control constructs below this depth are left to `call/1`. Chains of alternatives do not nest.
const MAX_NESTING: usize = 256;
/// A longer conjunction is called in groups, or each call would list the variables of all the others.
const MAX_CONJUNCTS: usize = 1024;
const GROUP: usize = 48;
/// A body that shares its parts may have this many more goals than the heap could hold otherwise.
const MAX_REPEATED_GOALS: usize = 1 << 16;

#[derive(Clone)]
pub(super) enum Term {
    Var(Slot),
    Constant(Cell),
    Compound(Functor, Vec<Term>),
    Ground(Record),
    /// A record of `t(Term, Variables...)`.
    Large(Record, Vec<Slot>),
}

pub(super) enum Test {
    Compare(Orders, Term, Term),
    Order(Orders, Term, Term),
    Identical(bool, Term, Term),
    Type(TypeTest, Term),
    /// The term has an argument at the position, which the slot takes.
    Arg(Term, Term, Slot),
}

pub(super) enum Goal {
    /// An argument of the head.
    Head(Slot, Term),
    Unify(Term, Term),
    Is(Term, Term),
    Test(Test),
    Builtin(&'static Builtin, Atom, Vec<Term>),
    Call(Rc<Link>, Vec<Term>, Context),
    /// Notes the level for the cuts that are local to what follows.
    Mark(Slot),
    Cut(Slot),
    Fail,
    /// With the range of `Normalised::occurrences` that lies inside.
    Branch(Vec<Arm>, Range<usize>),
}

#[derive(Default)]
pub(super) struct Arm {
    pub condition: Option<Vec<Goal>>,
    /// `*->`: the condition keeps its choice points.
    pub soft: bool,
    pub body: Vec<Goal>,
}

pub(super) struct Normalised {
    pub arity: usize,
    pub goals: Vec<Goal>,
    /// What a cut of the whole clause goes back to.
    pub level: Slot,
    /// The source name of each slot, if it has one.
    pub names: Vec<Option<Atom>>,
    /// The variables, as often and in the order that they occur.
    pub occurrences: Vec<Slot>,
}

#[derive(Clone, Copy)]
struct Scope {
    module: Atom,
    level: Slot,
    context: Context,
    nesting: usize,
}

struct Normaliser<'a, 'c> {
    compiler: &'a mut Compiler<'c>,
    slots: HashMap<Var, Slot>,
    host: Option<Host>,
    slot_count: usize,
    occurrences: Vec<Slot>,
    goals_left: usize,
}

pub(super) fn normalise(
    compiler: &mut Compiler,
    module: Atom,
    clause: ClauseParts,
    names: &[(Var, Atom)],
    host: Option<Host>,
) -> Outcome<Normalised> {
    let head = compiler.heap.as_compound(clause.head);
    let args: Vec<Cell> = head.into_iter().flat_map(|head| compiler.heap.args(head)).collect();
    let goals_left = 2 * compiler.heap.top() + MAX_REPEATED_GOALS;
    let mut pass = Normaliser {
        compiler,
        host,
        goals_left,
        slots: HashMap::new(),
        slot_count: args.len(),
        occurrences: Vec::new(),
    };
    let scope = Scope { module, level: pass.new_slot(), context: Context::Plain, nesting: 0 };
    let mut goals = Vec::new();
    for (register, pattern) in pass.name_registers(&args) {
        if clause.kind.is_single_sided() {
            pass.matching(register, pattern, &mut goals);
        } else {
            goals.push(Goal::Head(register, pass.term(pattern)));
        }
    }
    if clause.kind.is_single_sided() {
        let guard = pass.guard_patterns(clause.guard, args.len(), &mut goals);
        pass.body(guard, scope, &mut goals)?;
        goals.push(Goal::Cut(scope.level));
    }
    pass.body(clause.body, scope, &mut goals)?;
    let mut slot_names = vec![None; pass.slot_count];
    for (var, name) in names.iter().filter(|(_, name)| *name != atom!("_")) {
        pass.slots.get(var).into_iter().for_each(|slot| slot_names[slot.number()] = Some(*name));
    }
    Ok(Normalised {
        arity: args.len(),
        goals,
        level: scope.level,
        names: slot_names,
        occurrences: pass.occurrences,
    })
}

impl Normaliser<'_, '_> {
    fn new_slot(&mut self) -> Slot {
        self.slot_count += 1;
        Slot(self.slot_count as i32 - 1)
    }

    /// Gives a variable the slot that holds its value, unless it has a slot.
    fn adopt(&mut self, term: Cell, slot: Slot) -> bool {
        let Entry::Vacant(entry) = self.slots.entry(Var(term.index())) else { return false };
        entry.insert(slot);
        true
    }

    /// A variable that is an argument of the head lives in that register. Returns the other arguments.
    fn name_registers(&mut self, args: &[Cell]) -> Vec<(Slot, Cell)> {
        let registers = (0..).map(Slot).zip(args.iter().copied());
        registers.filter(|&(register, arg)| !(arg.is_var() && self.adopt(arg, register))).collect()
    }

    fn variable(&mut self, var: Var) -> Slot {
        let slot = self.slots.get(&var).copied().unwrap_or_else(|| self.new_slot());
        self.slots.insert(var, slot);
        self.occurrences.push(slot);
        slot
    }

    fn term(&mut self, term: Cell) -> Term {
        let heap = &mut *self.compiler.heap;
        if term.is_var() {
            return Term::Var(self.variable(Var(term.index())));
        }
        if !term.is_pointer() {
            return Term::Constant(term);
        }
        match heap.as_compound(term).filter(|compound| compound.arity() <= MAX_BUILT_ARITY) {
            Some(compound)
                if heap.is_tree_within(term, MAX_BUILT_GROUND_NODES)
                    || heap.is_tree_within(term, MAX_BUILT_NODES) && !heap.is_ground(term) =>
            {
                Term::Compound(compound.functor, self.terms(compound))
            }
            _ => self.recorded(term),
        }
    }

    fn recorded(&mut self, term: Cell) -> Term {
        let heap = &mut *self.compiler.heap;
        let variables = heap.variables(term);
        if variables.is_empty() {
            return Term::Ground(Record::new(heap, term, Attributes::Drop));
        }
        let parts: Vec<Cell> = [term].into_iter().chain(variables.iter().map(|var| var.cell())).collect();
        let wrapper = heap.compound(atom!("t"), &parts);
        let record = Record::new(heap, wrapper, Attributes::Drop);
        Term::Large(record, variables.into_iter().map(|var| self.variable(var)).collect())
    }

    fn terms(&mut self, compound: Compound) -> Vec<Term> {
        (0..compound.arity()).map(|position| self.term(self.compiler.heap.arg(compound, position))).collect()
    }

    /// The head of a `=>` rule: tests that bind nothing in the call.
    fn matching(&mut self, slot: Slot, pattern: Cell, out: &mut Vec<Goal>) {
        let mut pending = vec![(slot, pattern)];
        while let Some((slot, pattern)) = pending.pop() {
            let compound = self.compiler.heap.as_compound(pattern);
            match compound.filter(|_| !self.compiler.heap.is_ground(pattern)) {
                Some(compound) => {
                    let parts: Vec<Slot> = (0..compound.arity()).map(|_| self.new_slot()).collect();
                    let skeleton =
                        Term::Compound(compound.functor, parts.iter().copied().map(Term::Var).collect());
                    out.push(Goal::Test(Test::Type(TypeTest::Nonvar, Term::Var(slot))));
                    out.push(Goal::Unify(Term::Var(slot), skeleton));
                    pending.extend(parts.into_iter().zip(self.compiler.heap.args(compound)).rev());
                }
                None if pattern.is_var() && self.adopt(pattern, slot) => {}
                None => out.push(Goal::Test(Test::Identical(true, Term::Var(slot), self.term(pattern)))),
            }
        }
    }

    /// A guard that starts with `Argument = Pattern` matches as the head would. Returns the rest of it.
    fn guard_patterns(&mut self, mut guard: Cell, arity: usize, out: &mut Vec<Goal>) -> Cell {
        loop {
            let heap = &self.compiler.heap;
            let [first, rest] = heap.match_args(guard, atom!(",")).unwrap_or([guard, Cell::TRUE]);
            let Some([left, right]) = heap.match_args(first, atom!("=")) else { return guard };
            let (variable, pattern) = if left.is_var() { (left, right) } else { (right, left) };
            let slot =
                (variable.is_var() && !pattern.is_var()).then(|| self.slots.get(&Var(variable.index())));
            let Some(&slot) = slot.flatten().filter(|slot| slot.number() < arity) else { return guard };
            self.matching(slot, pattern, out);
            guard = rest;
        }
    }

    fn body(&mut self, body: Cell, mut scope: Scope, out: &mut Vec<Goal>) -> Outcome<()> {
        scope.nesting += 1;
        if scope.nesting > MAX_NESTING {
            if !self.compiler.heap.is_acyclic(body) || may_cut(self.compiler.heap, body) {
                let error = Exception::representation(atom!("max_nesting"));
                return Err(error.because("control constructs nest too deeply"));
            }
            out.push(self.meta_call(body, scope));
            return Ok(());
        }
        let mut conjuncts = Vec::new();
        let mut pending = vec![(scope.module, body)];
        while let Some((module, goal)) = pending.pop() {
            let (module, goal) = self.compiler.heap.strip_module(module, goal);
            match self.compiler.heap.match_args(goal, atom!(",")) {
                Some([first, rest]) => pending.extend([(module, rest), (module, first)]),
                None => conjuncts.push((module, goal)),
            }
        }
        self.goals_left = self.goals_left.checked_sub(conjuncts.len()).ok_or_else(|| {
            Exception::representation(atom!("max_nesting"))
                .because("shared control constructs hold too many goals")
        })?;
        while conjuncts.len() > MAX_CONJUNCTS {
            let groups = grouped(self.compiler.heap, &conjuncts);
            if groups.len() == conjuncts.len() {
                break;
            }
            conjuncts = groups;
        }
        conjuncts.into_iter().try_for_each(|(module, goal)| self.goal(goal, Scope { module, ..scope }, out))
    }

    fn goals(&mut self, body: Cell, scope: Scope) -> Outcome<Vec<Goal>> {
        let mut goals = Vec::new();
        self.body(body, scope, &mut goals)?;
        Ok(goals)
    }

    /// A goal whose cuts are its own. If it is ill-formed, the error is raised when it is reached.
    fn opaque(&mut self, body: Cell, scope: Scope, context: Context) -> Outcome<Vec<Goal>> {
        if !super::is_body(self.compiler.heap, body) {
            return Ok(vec![self.meta_call(body, Scope { context, ..scope })]);
        }
        self.with_local_cuts(body, scope, context)
    }

    fn with_local_cuts(&mut self, body: Cell, scope: Scope, context: Context) -> Outcome<Vec<Goal>> {
        let scope = Scope { level: self.new_slot(), context, ..scope };
        let mut goals = self.goals(body, scope)?;
        if cuts_to(&goals, scope.level) {
            goals.insert(0, Goal::Mark(scope.level));
        }
        Ok(goals)
    }

    fn meta_call(&mut self, goal: Cell, scope: Scope) -> Goal {
        let link = self.compiler.link(scope.module, Functor::new(atom!("call"), 1));
        Goal::Call(link, vec![self.term(goal)], scope.context)
    }

    fn goal(&mut self, goal: Cell, scope: Scope, out: &mut Vec<Goal>) -> Outcome<()> {
        let callable =
            self.compiler.heap.as_callable(goal).filter(|found| {
                found.functor.parts() != (atom!(":"), 2) && found.arity() <= MAX_PREDICATE_ARITY
            });
        let Some(goal) = callable else {
            out.push(self.meta_call(goal, scope));
            return Ok(());
        };
        let definition = self.compiler.program.visible(scope.module, goal.functor);
        let builtin = definition.and_then(|id| self.compiler.program.get(id).builtin);
        let is_constraint = definition.is_some_and(|id| {
            self.compiler.program.get(id).module == atom!("clpfd")
                && self.compiler.program.is_library(atom!("clpfd"))
        });
        let is_new = |variable: Cell| !self.slots.contains_key(&Var(variable.index()));
        let expanded = is_constraint.then(|| constraint::expand(self.compiler.heap, goal, is_new)).flatten();
        match builtin {
            _ if let Some(expanded) = expanded => {
                self.goal(expanded, Scope { module: atom!("system"), ..scope }, out)?
            }
            Some(Builtin { action: Action::Construct, .. }) => self.construct(goal, scope, out)?,
            Some(builtin @ Builtin { action: Action::Det(_), .. }) if goal.arity() <= MAX_INLINE_ARITY => {
                self.inline(builtin, goal, scope, out);
            }
            Some(_) if goal.functor.parts() == (atom!("arg"), 3) => self.argument(goal, scope, out),
            _ => {
                let link = self.compiler.link(scope.module, goal.functor);
                let mut args: Vec<Cell> = self.compiler.heap.args(goal).collect();
                if let Some(closure) =
                    self.host.and_then(|host| self.compiler.lift_lambda(scope.module, goal, host))
                {
                    args[0] = closure;
                }
                out.push(Goal::Call(
                    link,
                    args.into_iter().map(|arg| self.term(arg)).collect(),
                    scope.context,
                ));
                return Ok(());
            }
        }
        if !is_protected(goal.functor) {
            self.compiler.code.inlined.insert(goal.functor);
        }
        Ok(())
    }

    fn inline(&mut self, builtin: &'static Builtin, goal: Compound, scope: Scope, out: &mut Vec<Goal>) {
        let start = self.occurrences.len();
        let name = goal.name();
        out.push(match <[Term; 2]>::try_from(self.terms(goal)) {
            Ok([x, y]) if name == atom!("=") => Goal::Unify(x, y),
            Ok([x, y]) if name == atom!("\\=") => {
                negation(vec![Goal::Unify(x, y)], start..self.occurrences.len())
            }
            Ok([x, y]) if name == atom!("is") => Goal::Is(x, y),
            Ok([x, y]) => match comparison(name) {
                Some(test) => Goal::Test(test(x, y)),
                None => Goal::Builtin(builtin, scope.module, vec![x, y]),
            },
            Err(mut args) => match type_test(name).filter(|_| args.len() == 1) {
                Some(test) => Goal::Test(Test::Type(test, args.remove(0))),
                None => Goal::Builtin(builtin, scope.module, args),
            },
        });
    }

    /// `arg/3` can enumerate, yet nearly always is given its position, and then needs no call.
    fn argument(&mut self, goal: Compound, scope: Scope, out: &mut Vec<Goal>) {
        let (start, found) = (self.occurrences.len(), self.new_slot());
        let args = self.terms(goal);
        let condition = Some(vec![Goal::Test(Test::Arg(args[0].clone(), args[1].clone(), found))]);
        let direct =
            Arm { condition, soft: false, body: vec![Goal::Unify(Term::Var(found), args[2].clone())] };
        let call = Goal::Call(self.compiler.link(scope.module, goal.functor), args, scope.context);
        out.push(Goal::Branch(
            vec![direct, Arm { body: vec![call], ..Arm::default() }],
            start..self.occurrences.len(),
        ));
    }

    fn construct(&mut self, goal: Compound, scope: Scope, out: &mut Vec<Goal>) -> Outcome<()> {
        let start = self.occurrences.len();
        let args: Vec<Cell> = self.compiler.heap.args(goal).collect();
        let committed = |condition| Arm { condition: Some(condition), ..Arm::default() };
        let arms = match goal.name() {
            atom!("true") => return Ok(()),
            atom!("!") => {
                out.push(Goal::Cut(scope.level));
                return Ok(());
            }
            atom!("fail") | atom!("false") => {
                out.push(Goal::Fail);
                return Ok(());
            }
            atom!(";") | atom!("|") => self.alternatives(args[0], args[1], scope)?,
            atom!("->") | atom!("*->") => vec![self.conditional(goal, scope)?, failing()],
            atom!("once") => vec![committed(self.opaque(args[0], scope, Context::Condition)?), failing()],
            atom!("ignore") => {
                vec![committed(self.opaque(args[0], scope, Context::Condition)?), Arm::default()]
            }
            atom!("findall") => {
                // A variable that is new here needs no check that it could be a list.
                let is_new = args[2].is_var() && !self.slots.contains_key(&Var(args[2].index()));
                out.push(self.system_goal(
                    atom!("$findall_open"),
                    &[if is_new || args.len() > 3 { Cell::NIL } else { args[2] }],
                ));
                return self.gathering(&args, scope, out);
            }
            atom!("$fold") => {
                out.push(self.system_goal(atom!("$fold_open"), &args[..1]));
                return self.gathering(&args[1..], scope, out);
            }
            atom!("forall") => {
                let mut counterexample = self.opaque(args[0], scope, Context::Negation)?;
                let inner = self.occurrences.len();
                let action = self.opaque(args[1], scope, Context::Negation)?;
                counterexample.push(negation(action, inner..self.occurrences.len()));
                out.push(negation(counterexample, start..self.occurrences.len()));
                return Ok(());
            }
            _ => {
                let goals = self.opaque(args[0], scope, Context::Negation)?;
                out.push(negation(goals, start..self.occurrences.len()));
                return Ok(());
            }
        };
        out.push(Goal::Branch(arms, start..self.occurrences.len()));
        Ok(())
    }

    fn conditional(&mut self, goal: Compound, scope: Scope) -> Outcome<Arm> {
        let soft = goal.name() == atom!("*->");
        let (condition, body) = (self.compiler.heap.arg(goal, 0), self.compiler.heap.arg(goal, 1));
        let condition =
            self.with_local_cuts(condition, scope, if soft { scope.context } else { Context::Condition })?;
        Ok(Arm { condition: Some(condition), soft, body: self.goals(body, scope)? })
    }

    fn alternatives(&mut self, mut first: Cell, mut rest: Cell, scope: Scope) -> Outcome<Vec<Arm>> {
        let mut arms = Vec::new();
        loop {
            let is_conditional =
                |goal: &Compound| matches!(goal.functor.parts(), (atom!("->") | atom!("*->"), 2));
            arms.push(match self.compiler.heap.as_compound(first).filter(is_conditional) {
                Some(goal) => self.conditional(goal, scope)?,
                None => Arm { body: self.goals(first, scope)?, ..Arm::default() },
            });
            let Some(next) = self.compiler.heap.match_args(rest, atom!(";")) else { break };
            [first, rest] = next;
        }
        arms.push(Arm { body: self.goals(rest, scope)?, ..Arm::default() });
        Ok(arms)
    }

    /// `( Goal, add(Template), fail ; close(List, Tail) )`.
    fn gathering(&mut self, args: &[Cell], scope: Scope, out: &mut Vec<Goal>) -> Outcome<()> {
        let start = self.occurrences.len();
        let mut gather = self.opaque(args[1], scope, Context::Collection)?;
        gather.extend([self.system_goal(atom!("$findall_add"), &args[..1]), Goal::Fail]);
        let close =
            self.system_goal(atom!("$findall_close"), &[args[2], args.get(3).copied().unwrap_or(Cell::NIL)]);
        let arms = vec![Arm { body: gather, ..Arm::default() }, Arm { body: vec![close], ..Arm::default() }];
        out.push(Goal::Branch(arms, start..self.occurrences.len()));
        Ok(())
    }

    fn system_goal(&mut self, name: Atom, args: &[Cell]) -> Goal {
        let id = self.compiler.program.entry(atom!("system"), Functor::new(name, args.len()));
        let builtin = self.compiler.program.get(id).builtin.expect("the compiler's helpers are built in");
        Goal::Builtin(builtin, atom!("system"), args.iter().map(|&arg| self.term(arg)).collect())
    }
}

/// Puts runs of goals that cannot cut inside `call/1`.
fn grouped(heap: &mut Heap, conjuncts: &[(Atom, Cell)]) -> Vec<(Atom, Cell)> {
    let runs = conjuncts.chunk_by(|a, b| a.0 == b.0 && !may_cut(heap, a.1) && !may_cut(heap, b.1));
    let groups: Vec<_> = runs.flat_map(|run| run.chunks(GROUP)).collect();
    let join = |group: &[(Atom, Cell)]| {
        let goals = group.iter().rev().map(|&(_, goal)| goal);
        match goals.reduce(|rest, goal| heap.compound(atom!(","), &[goal, rest])) {
            Some(body) if group.len() > 1 => (group[0].0, heap.compound(atom!("call"), &[body])),
            _ => group[0],
        }
    };
    groups.into_iter().map(join).collect()
}

fn failing() -> Arm {
    Arm { body: vec![Goal::Fail], ..Arm::default() }
}

fn negation(condition: Vec<Goal>, occurrences: Range<usize>) -> Goal {
    Goal::Branch(vec![Arm { condition: Some(condition), ..failing() }, Arm::default()], occurrences)
}

fn cuts_to(goals: &[Goal], level: Slot) -> bool {
    goals.iter().any(|goal| match goal {
        Goal::Cut(target) => *target == level,
        Goal::Branch(arms, _) => arms.iter().any(|arm| cuts_to(&arm.body, level)),
        _ => false,
    })
}

fn comparison(name: Atom) -> Option<fn(Term, Term) -> Test> {
    Some(match name {
        atom!("<") => |x, y| Test::Compare(Orders::LESS, x, y),
        atom!(">") => |x, y| Test::Compare(Orders::GREATER, x, y),
        atom!("=<") => |x, y| Test::Compare(Orders::AT_MOST, x, y),
        atom!(">=") => |x, y| Test::Compare(Orders::AT_LEAST, x, y),
        atom!("=:=") => |x, y| Test::Compare(Orders::EQUAL, x, y),
        atom!("=\\=") => |x, y| Test::Compare(Orders::UNEQUAL, x, y),
        atom!("@<") => |x, y| Test::Order(Orders::LESS, x, y),
        atom!("@>") => |x, y| Test::Order(Orders::GREATER, x, y),
        atom!("@=<") => |x, y| Test::Order(Orders::AT_MOST, x, y),
        atom!("@>=") => |x, y| Test::Order(Orders::AT_LEAST, x, y),
        atom!("==") => |x, y| Test::Identical(true, x, y),
        atom!("\\==") => |x, y| Test::Identical(false, x, y),
        _ => return None,
    })
}

fn type_test(name: Atom) -> Option<TypeTest> {
    Some(match name {
        atom!("var") => TypeTest::Var,
        atom!("nonvar") => TypeTest::Nonvar,
        atom!("atom") => TypeTest::Atom,
        atom!("number") => TypeTest::Number,
        atom!("integer") => TypeTest::Integer,
        atom!("float") => TypeTest::Float,
        atom!("atomic") => TypeTest::Atomic,
        atom!("compound") => TypeTest::Compound,
        atom!("callable") => TypeTest::Callable,
        _ => return None,
    })
}
