//! Second pass: from the tree of goals to straight code over variables, with forward jumps only.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::normalise::{Arm, Goal, Normalised, Term, Test};
use super::{Context, Instr, Label, Link, MAX_INLINE_ARITY, Mode, Operand, Slot};
use crate::term::Atom;

pub(super) enum Op {
    Do(Instr),
    Label(Label),
    /// Where a `Choice` resumes, with the variables that are needed there.
    Alternative {
        label: Label,
        live: Vec<Slot>,
    },
    /// `live` are the variables that are needed afterwards.
    Call {
        link: Rc<Link>,
        args: Vec<Operand>,
        last: bool,
        context: Context,
        live: Vec<Slot>,
    },
    Proceed,
    /// Woken goals may run here.
    GoalEnd,
    /// The source names of the next operation's arguments.
    Names(SmallVec<[(u16, Atom); 3]>),
}

pub(super) struct Lowered {
    pub ops: Vec<Op>,
    pub arity: usize,
    pub slot_count: usize,
    pub label_count: usize,
    /// The slots that hold levels rather than terms.
    pub levels: Vec<Slot>,
}

pub(super) struct Lowering {
    out: Lowered,
    /// The variables that have a value on the path being lowered.
    pub defined: FixedBitSet,
    names: Vec<Option<Atom>>,
    occurrences: Vec<Slot>,
    last_occurrence: Vec<usize>,
    /// False as long as a cut would have nothing to remove.
    may_have_choices: bool,
}

pub(super) fn lower(clause: Normalised, mode: Mode, wakes: bool) -> Lowered {
    let Normalised { arity, mut goals, level, names, occurrences } = clause;
    let mut last_occurrence = vec![0; names.len()];
    occurrences.iter().enumerate().for_each(|(at, slot)| last_occurrence[slot.number()] = at);
    let out =
        Lowered { ops: Vec::new(), arity, slot_count: names.len(), label_count: 1, levels: vec![level] };
    let mut defined = FixedBitSet::with_capacity(names.len());
    defined.insert_range(..arity);
    let may_have_choices = mode == Mode::Stored || wakes;
    let mut pass = Lowering { out, defined, names, occurrences, last_occurrence, may_have_choices };
    pass.emit(if mode == Mode::Stored {
        Instr::EntryLevel { to: level }
    } else {
        Instr::Level { to: level }
    });
    if mode == Mode::Tentative {
        pass.guard(&mut goals);
    }
    pass.goals(goals, true);
    pass.out
}

fn are_tests(goals: &[Goal]) -> bool {
    goals.iter().all(|goal| matches!(goal, Goal::Test(_)))
}

/// It makes no call, no choice point and no try.
fn is_inline(goal: &Goal) -> bool {
    match goal {
        Goal::Call(..) | Goal::Mark(_) | Goal::Cut(_) => false,
        Goal::Branch(arms, _) => {
            arms[..arms.len() - 1].iter().all(|arm| arm.condition.as_deref().is_some_and(are_tests))
                && arms.iter().flat_map(|arm| &arm.body).all(is_inline)
        }
        _ => true,
    }
}

impl Lowering {
    pub fn emit(&mut self, instr: Instr) {
        self.out.ops.push(Op::Do(instr));
    }

    pub fn temporary(&mut self) -> Slot {
        self.out.slot_count += 1;
        Slot(self.out.slot_count as i32 - 1)
    }

    pub fn new_label(&mut self) -> Label {
        self.out.label_count += 1;
        Label(self.out.label_count as u32 - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.out.ops.push(Op::Label(label));
    }

    /// Notes which arguments of the next operation are variables of the source, for error messages.
    pub fn name_args(&mut self, args: impl IntoIterator<Item = Operand>) {
        let name =
            |arg: Operand| *self.names.get(arg.slot().number()).filter(|_| arg.constant().is_none())?;
        let names: SmallVec<_> =
            (0..).zip(args).filter_map(|(position, arg)| Some((position, name(arg)?))).collect();
        if !names.is_empty() {
            self.out.ops.push(Op::Names(names));
        }
    }

    /// Lowers the goals that run before a choice point is made for the remaining clauses.
    fn guard(&mut self, goals: &mut Vec<Goal>) {
        // A branch that ends the clause is left for `goals`, so that its arms can leave by themselves.
        let candidates = goals.len() - usize::from(matches!(goals.last(), Some(Goal::Branch(..))));
        let inline = goals[..candidates].iter().take_while(|goal| is_inline(goal)).count();
        if matches!(goals.get(inline), Some(Goal::Cut(_))) {
            goals.drain(..inline).for_each(|goal| self.goal(goal));
            return self.emit(Instr::Commit);
        }
        let can_fail = goals[..inline].iter().rposition(|goal| !matches!(goal, Goal::Is(..)));
        goals.drain(..can_fail.map_or(0, |last| last + 1)).for_each(|goal| self.goal(goal));
        self.emit(Instr::Neck { arity: self.out.arity as u16 });
        self.may_have_choices = true;
    }

    /// With `last`, every path through the goals leaves the clause.
    fn goals(&mut self, mut goals: Vec<Goal>, last: bool) {
        let final_goal = goals.pop_if(|goal| last && matches!(goal, Goal::Call(..) | Goal::Branch(..)));
        goals.into_iter().for_each(|goal| self.goal(goal));
        match final_goal {
            Some(Goal::Call(link, args, context)) => self.call(link, &args, context, true),
            Some(Goal::Branch(arms, _)) => self.branch(arms, &[], true),
            _ if last => self.out.ops.push(Op::Proceed),
            _ => {}
        }
    }

    fn goal(&mut self, goal: Goal) {
        let may_bind = matches!(goal, Goal::Head(..) | Goal::Unify(..) | Goal::Is(..) | Goal::Builtin(..));
        match goal {
            Goal::Head(register, pattern) => {
                self.out.ops.pop_if(|op| matches!(op, Op::GoalEnd));
                self.unify(&Term::Var(register), &pattern);
            }
            Goal::Unify(left, right) => self.unify(&left, &right),
            Goal::Is(result, expression) => self.assign(&result, &expression),
            Goal::Test(test) => self.test(&test, Label::FAIL),
            Goal::Builtin(builtin, module, terms) => {
                let mut args = [Slot(0); MAX_INLINE_ARITY];
                args.iter_mut().zip(&terms).for_each(|(arg, term)| *arg = self.slot(term));
                self.name_args(args[..terms.len()].iter().map(|&slot| slot.into()));
                self.emit(Instr::Builtin { arity: terms.len() as u8, module, args, builtin });
            }
            Goal::Call(link, args, context) => self.call(link, &args, context, false),
            Goal::Mark(level) => self.mark(level),
            Goal::Cut(level) if self.may_have_choices => self.emit(Instr::Cut { level }),
            Goal::Cut(_) => {}
            Goal::Fail => self.emit(Instr::Fail),
            Goal::Branch(arms, inside) => {
                let mut outputs = self.occurrences[inside.clone()].to_vec();
                outputs.retain(|slot| self.last_occurrence[slot.number()] >= inside.end);
                self.branch(arms, &outputs, false);
            }
        }
        self.out.ops.extend(may_bind.then_some(Op::GoalEnd));
    }

    fn mark(&mut self, level: Slot) {
        self.out.levels.push(level);
        self.emit(Instr::Level { to: level });
    }

    fn call(&mut self, link: Rc<Link>, args: &[Term], context: Context, last: bool) {
        let args: Vec<Operand> = args.iter().map(|arg| self.operand(arg)).collect();
        self.name_args(args.iter().copied());
        self.out.ops.push(Op::Call { link, args, last, context, live: Vec::new() });
        self.may_have_choices = true;
    }

    fn test(&mut self, test: &Test, otherwise: Label) {
        let instr = match test {
            Test::Compare(accept, x, y) => {
                let (x, y) = self.numeric_operands(x, y);
                Instr::Compare { accept: *accept, otherwise, x, y }
            }
            Test::Order(accept, x, y) => {
                Instr::Order { accept: *accept, otherwise, x: self.slot(x), y: self.operand(y) }
            }
            Test::Identical(expected, x, y) => {
                Instr::Identical { expected: *expected, otherwise, x: self.slot(x), y: self.operand(y) }
            }
            &Test::Arg(ref position, ref term, to) => {
                let (position, term) = (self.operand(position), self.slot(term));
                self.defined.insert(to.number());
                Instr::Arg { otherwise, to, term, position }
            }
            Test::Type(test, term) => Instr::Test { test: *test, otherwise, term: self.slot(term) },
        };
        self.emit(instr);
    }

    /// Each arm gives a value to the `outputs`, the variables that are used after the branch.
    fn branch(&mut self, arms: Vec<Arm>, outputs: &[Slot], last: bool) {
        let (before, end, count) = (self.defined.clone(), self.new_label(), arms.len());
        for (number, arm) in (1..).zip(arms) {
            self.defined.clone_from(&before);
            let next = (number < count).then(|| self.select(arm.condition, arm.soft));
            self.goals(arm.body, last);
            outputs.iter().for_each(|&output| _ = self.slot(&Term::Var(output)));
            if next.is_some() && !last {
                self.emit(Instr::Jump(end));
            }
            self.out.ops.extend(next);
        }
        self.place(end);
    }

    /// Lowers the way into an arm as cheaply as its condition allows. Returns the start of the next arm.
    fn select(&mut self, condition: Option<Vec<Goal>>, soft: bool) -> Op {
        let label = self.new_label();
        match condition {
            Some(goals) if are_tests(&goals) => {
                for goal in &goals {
                    if let Goal::Test(test) = goal {
                        self.test(test, label);
                    }
                }
                return Op::Label(label);
            }
            // A binding may wake goals with several answers, which `*->` must keep.
            Some(goals) if !soft && goals.iter().all(is_inline) => {
                self.emit(Instr::Try(label));
                self.goals(goals, false);
                self.emit(Instr::Commit);
                return Op::Label(label);
            }
            Some(goals) => self.search(goals, soft, label),
            None => self.choice(label),
        }
        Op::Alternative { label, live: Vec::new() }
    }

    fn search(&mut self, condition: Vec<Goal>, soft: bool, otherwise: Label) {
        let level = self.temporary();
        if soft {
            self.choice(otherwise);
            self.mark(level);
        } else {
            self.mark(level);
            self.choice(otherwise);
        }
        self.goals(condition, false);
        self.emit(if soft { Instr::SoftCut { level } } else { Instr::Cut { level } });
    }

    fn choice(&mut self, alternative: Label) {
        self.emit(Instr::Choice(alternative));
        self.may_have_choices = true;
    }
}
