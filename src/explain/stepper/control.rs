//! Selecting a goal: control constructs, negation, and the ports of a call.

use super::backtrack::Alternative;
use super::{Active, Call, CallKind, Context, Event, Flow, Jump, Rest, Run, Task};
use crate::compile::is_body;
use crate::term::{Cell, Compound, MAX_ARITY};

impl Run<'_> {
    /// Puts the goals of a conjunction before `rest`, each as a task of its own.
    pub(super) fn conjunction(&mut self, body: Cell, context: &Context, mut rest: Rest) -> Rest {
        let mut pending = vec![body];
        while let Some(goal) = pending.pop() {
            match self.m.heap.match_args::<2>(goal, atom!(",")) {
                Some(parts) => pending.extend(parts),
                None if self.m.heap.deref(goal) == Cell::TRUE => {}
                None => rest = self.state.link(Task::Goal(goal, context.clone()), rest),
            }
        }
        rest
    }

    pub(super) fn goal(&mut self, written: Cell, context: Context, rest: Rest) -> Flow {
        let (module, term) = self.m.heap.strip_module(context.module, written);
        let context = Context { module, ..context };
        let callable = self.m.heap.as_callable(term).filter(|_| is_body(&self.m.heap, term));
        let definition = callable.map(|goal| self.m.resolve(module, goal.functor)).transpose()?.flatten();
        let Some((goal, id)) = callable.zip(definition) else { return self.library(term, context, rest) };
        let predicate = self.m.program.get(id);
        if !predicate.is_native() && !self.m.program.is_library(predicate.module) {
            let position = self.select(term, CallKind::Clauses(id), context, rest)?;
            let rest = self.state.link(Task::Exit(position), rest);
            return self.predicate(position, id, rest);
        }
        let args: Vec<Cell> = self.m.heap.args(goal).collect();
        let are_bodies = |run: &Run| args.first().is_some_and(|&inner| is_body(&run.m.heap, inner));
        match (goal.name(), &args[..]) {
            (atom!(","), [_, _]) | (atom!("true"), []) => Ok(self.conjunction(term, &context, rest)),
            (atom!("!"), []) => self.cut(&context, rest),
            (atom!(";") | atom!("|"), &[first, other]) => self.branch(first, Some(other), context, rest),
            (atom!("->") | atom!("*->"), [_, _]) => self.branch(term, None, context, rest),
            (atom!("\\+") | atom!("not"), &[inner]) if are_bodies(self) => {
                self.negation(term, inner, context, rest)
            }
            (name @ (atom!("once") | atom!("ignore")), &[inner]) if are_bodies(self) => {
                let committed = self.m.heap.compound(atom!("->"), &[inner, Cell::TRUE]);
                self.branch(committed, (name == atom!("ignore")).then_some(Cell::TRUE), context, rest)
            }
            (atom!("catch"), &[inner, catcher, recovery]) => {
                let height = self.state.choices.len();
                self.push_choice(Alternative::Catch { catcher, recovery, context: context.clone() }, rest);
                let rest = self.state.link(Task::LeaveCatch { height }, rest);
                Ok(self.opaque(inner, context, rest))
            }
            _ => match self.called(goal, &args) {
                Some(inner) => Ok(self.opaque(inner, context, rest)),
                None => self.library(term, context, rest),
            },
        }
    }

    /// The goal that `call/N` or `phrase/2,3` stands for, if its arguments are in order.
    fn called(&mut self, goal: Compound, args: &[Cell]) -> Option<Cell> {
        let (&first, extra) = args.split_first()?;
        let (module, plain) = self.m.heap.strip_module(atom!("[]"), first);
        let closure =
            self.m.heap.as_callable(plain).filter(|closure| {
                closure.name() != atom!(":") && closure.arity() < MAX_ARITY - extra.len()
            })?;
        let is_list =
            |&list: &Cell| list.is_var() || list == Cell::NIL || self.m.heap.as_cons(list).is_some();
        let inner = match goal.name() {
            atom!("call") => {
                let all: Vec<Cell> = self.m.heap.args(closure).chain(extra.iter().copied()).collect();
                self.m.heap.callable(closure.name(), &all)
            }
            atom!("phrase") if extra.iter().all(is_list) => self
                .m
                .translate_body(plain, *extra.first()?, extra.get(1).copied().unwrap_or(Cell::NIL))
                .ok()?,
            _ => return None,
        };
        is_body(&self.m.heap, inner)
            .then(|| if module == atom!("[]") { inner } else { self.m.qualified(module, inner) })
    }

    /// A goal whose cuts are its own.
    pub(super) fn opaque(&mut self, goal: Cell, context: Context, rest: Rest) -> Rest {
        let context = Context { barrier: self.state.choices.len(), ..context };
        if is_body(&self.m.heap, goal) {
            self.conjunction(goal, &context, rest)
        } else {
            self.state.link(Task::Goal(goal, context), rest)
        }
    }

    pub(super) fn branch(&mut self, first: Cell, other: Option<Cell>, context: Context, rest: Rest) -> Flow {
        let height = self.state.choices.len();
        self.push_choice(
            other.map_or(Alternative::Spent, |goal| Alternative::Branch { goal, context: context.clone() }),
            rest,
        );
        let conditional =
            |name| self.m.heap.match_args(first, name).map(|parts| (parts, name == atom!("*->")));
        let Some(([condition, then], is_soft)) = conditional(atom!("->")).or(conditional(atom!("*->")))
        else {
            let rest = self.conjunction(first, &context, rest);
            return self.descend(rest, Event::Branch { goal: first, is_negation: false });
        };
        let rest = self.conjunction(then, &context, rest);
        let rest = self.state.link(Task::Commit { height, is_soft }, rest);
        let rest = self.opaque(condition, context, rest);
        self.descend(rest, Event::Branch { goal: condition, is_negation: false })
    }

    pub(super) fn commit(&mut self, height: usize, is_soft: bool, rest: Rest) -> Flow {
        let removed = if is_soft { self.disable(height) } else { self.discard(height)? };
        self.descend(rest, Event::Commit { call: None, is_cut: false, removed: &removed })
    }

    fn cut(&mut self, context: &Context, rest: Rest) -> Flow {
        if self.observer.ignores_cut(context.clause.as_ref()) {
            return Ok(rest);
        }
        let (removed, call) =
            (self.discard(context.barrier)?, context.call.map(|position| self.call(position)));
        self.descend(rest, Event::Commit { call: call.as_ref(), is_cut: true, removed: &removed })
    }

    fn negation(&mut self, term: Cell, inner: Cell, context: Context, rest: Rest) -> Flow {
        let call = self.select(term, CallKind::Negation, context.clone(), rest)?;
        let height = self.state.choices.len();
        self.push_choice(Alternative::Unrefuted(call), rest);
        let refute = self.state.link(Task::Refute { call, height }, rest);
        let search = self.opaque(inner, Context { call: Some(call), ..context }, refute);
        self.descend(search, Event::Branch { goal: inner, is_negation: true })
    }

    pub(super) fn refute(&mut self, call: usize, height: usize) -> Flow {
        self.emit(Event::Refuted(&self.call(call)))?;
        self.discard(height)?;
        Err(Jump::Fail)
    }

    /// The call port. Returns the call's position.
    pub(super) fn select(&mut self, goal: Cell, kind: CallKind, context: Context, rest: Rest) -> Flow<usize> {
        let state = &mut self.state;
        let parent = context.call.map(|position| &state.calls[position].call);
        let (depth, parent) = (parent.map_or(1, |parent| parent.depth + 1), parent.map(|parent| parent.id));
        state.calls_made += 1;
        let call = Call {
            id: state.calls_made,
            parent,
            depth,
            module: context.module,
            goal,
            kind,
            caller: context.clause.clone(),
        };
        let (position, origin, marker) = (state.calls.len(), state.rest, Some(state.choices.len()));
        state.calls.push(Active {
            call: call.clone(),
            context,
            origin,
            marker,
            has_answered: false,
            sighting: None,
        });
        self.push_choice(Alternative::Failure(position), rest);
        self.emit(Event::Call(&call)).map(|()| position)
    }

    pub(super) fn exit(&mut self, position: usize, rest: Rest) -> Flow {
        self.state.rest = rest;
        self.emit(Event::Exit(&self.call(position)))?;
        self.state.calls[position].has_answered = true;
        if self.observer.keeps_lemmas() {
            self.note_proved(position)?;
        }
        self.state
            .choices
            .pop_if(|choice| matches!(choice.alternative, Alternative::Failure(own) if own == position));
        Ok(rest)
    }
}
