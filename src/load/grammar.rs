//! Grammar rules: from `Head --> Body` to a clause with two more arguments, the list before and after.

use smallvec::SmallVec;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Cell, Compound, Functor, ListEnd};

/// A part of a body, which takes the list `before` to the list `after`.
#[derive(Clone, Copy)]
struct Part {
    body: Cell,
    /// The innermost module prefix around it.
    module: Option<Cell>,
    before: Cell,
    after: Cell,
}

enum Task {
    /// Adds the goals of the part to the conjunction under construction.
    Translate(Part),
    /// Makes one goal of the part.
    Enclose(Part),
    /// Joins the goals from this position on.
    Conjoin(usize),
    /// Applies a control construct to the last goals.
    Build(Functor),
    Emit(Cell),
}

#[derive(Default)]
struct Translation {
    tasks: Vec<Task>,
    goals: Vec<Cell>,
}

/// Whether a term of this shape means something of its own in a body, and so is no non-terminal.
fn is_construct(functor: Functor) -> bool {
    matches!(
        functor.parts(),
        (atom!(",") | atom!(";") | atom!("|") | atom!("->") | atom!("*->") | atom!(".") | atom!(":"), 2)
            | (atom!("\\+") | atom!("{}"), 1)
            | (atom!("!") | atom!("[]") | atom!("{}"), 0)
    )
}

impl Machine {
    /// The clause for `Head --> Body` or `Head, Pushback --> Body`.
    pub fn translate_rule(&mut self, rule: Cell) -> Outcome<Cell> {
        let [left, body] = self
            .heap
            .match_args(rule, atom!("-->"))
            .ok_or_else(|| Exception::expected(atom!("dcg_rule"), rule))?;
        let (before, after) = (self.heap.new_var(), self.heap.new_var());
        let whole = Part { body, module: None, before, after };
        let (head, parts) = match self.heap.match_args(left, atom!(",")) {
            None => (left, vec![whole]),
            Some([head, pushback]) => {
                if self.flags.iso {
                    self.list_arg(pushback)?;
                }
                let rest = self.heap.new_var();
                (
                    head,
                    vec![
                        Part { after: rest, ..whole },
                        Part { body: pushback, before: after, after: rest, ..whole },
                    ],
                )
            }
        };
        let head = self.translate_head(head, before, after)?;
        let body = self.translate_parts(&parts)?;
        Ok(self.heap.compound(atom!(":-"), &[head, body]))
    }

    fn translate_head(&mut self, head: Cell, before: Cell, after: Cell) -> Outcome<Cell> {
        let (module, plain) = self.heap.strip_module(atom!("user"), head);
        let non_terminal = self.callable_arg(plain)?;
        if is_construct(non_terminal.functor) {
            return Err(Exception::permission(atom!("define"), atom!("dcg_nonterminal"), plain));
        }
        let extended = self.with_lists(non_terminal, before, after);
        Ok(self.prefixed((plain != head).then_some(module.into()), extended))
    }

    /// The goal that holds when `body` takes the list `before` to the list `after`.
    pub fn translate_body(&mut self, body: Cell, before: Cell, after: Cell) -> Outcome<Cell> {
        match self.heap.as_callable(body) {
            Some(plain) if !is_construct(plain.functor) => Ok(self.with_lists(plain, before, after)),
            _ => self.translate_parts(&[Part { body, module: None, before, after }]),
        }
    }

    fn translate_parts(&mut self, parts: &[Part]) -> Outcome<Cell> {
        let mut work = Translation::default();
        work.tasks.push(Task::Conjoin(0));
        work.tasks.extend(parts.iter().rev().copied().map(Task::Translate));
        // More steps than the heap has cells means shared or cyclic constructs.
        let (suspicious, mut steps) = (self.heap.top(), 0);
        while let Some(task) = work.tasks.pop() {
            steps += 1;
            if steps == suspicious {
                parts.iter().try_for_each(|part| self.ensure_room_as_tree(part.body))?;
            }
            self.count_builtin()?;
            self.ensure_room(work.tasks.len())?;
            match task {
                Task::Translate(part) => self.translate_part(part, &mut work)?,
                Task::Enclose(part) => {
                    work.tasks.extend([Task::Conjoin(work.goals.len()), Task::Translate(part)])
                }
                Task::Emit(goal) => work.goals.push(goal),
                Task::Conjoin(start) => {
                    let goals = work.goals.drain(start..).rev();
                    let joined = goals.reduce(|rest, goal| self.heap.compound(atom!(","), &[goal, rest]));
                    work.goals.extend(joined);
                }
                Task::Build(functor) => {
                    let args = work.goals.split_off(work.goals.len() - functor.arity());
                    work.goals.push(self.heap.compound(functor.name(), &args));
                }
            }
        }
        Ok(work.goals[0])
    }

    fn translate_part(&mut self, part: Part, work: &mut Translation) -> Outcome<()> {
        let Part { module, before, after, .. } = part;
        let body = self.heap.deref(part.body);
        if body.is_var() {
            let body = self.prefixed(module, body);
            work.goals.push(self.heap.compound(atom!("phrase"), &[body, before, after]));
        } else if let Some(text) = self.heap.text(body) {
            let codes: Vec<Cell> = text.chars().map(|c| Cell::size(c as usize)).collect();
            let list = self.heap.list_with_tail(codes, after);
            work.goals.push(self.equation(before, list));
        } else if body == Cell::NIL || self.heap.as_cons(body).is_some() {
            work.goals.push(self.terminals(body, before, after)?);
        } else {
            let callable = self.callable_arg(body)?;
            if is_construct(callable.functor) {
                self.translate_construct(callable, part, work);
            } else {
                let goal = self.with_lists(callable, before, after);
                work.goals.push(self.prefixed(module, goal));
            }
        }
        Ok(())
    }

    fn translate_construct(&mut self, construct: Compound, part: Part, work: &mut Translation) {
        let args: SmallVec<[Part; 2]> = self.heap.args(construct).map(|body| Part { body, ..part }).collect();
        match (construct.name(), &args[..]) {
            (atom!(":"), &[prefix, inner]) => {
                work.tasks.push(Task::Translate(Part { module: Some(prefix.body), ..inner }))
            }
            (atom!(";") | atom!("|"), &[left, right]) => {
                work.tasks.extend([
                    Task::Build(Functor::new(atom!(";"), 2)),
                    Task::Enclose(right),
                    Task::Enclose(left),
                ]);
            }
            (name, &[mut left, mut right]) => {
                left.after = self.heap.new_var();
                right.before = left.after;
                if name == atom!(",") {
                    work.tasks.extend([Task::Translate(right), Task::Translate(left)]);
                } else {
                    work.tasks.extend([
                        Task::Build(construct.functor),
                        Task::Enclose(right),
                        Task::Enclose(left),
                    ]);
                }
            }
            (name, inside) => {
                // These consume nothing. The lists are unified afterwards, so that the rule is steadfast.
                work.tasks.push(Task::Emit(self.equation(part.after, part.before)));
                match (name, inside) {
                    (atom!("\\+"), &[inner]) => {
                        let inner = Part { after: self.heap.new_var(), ..inner };
                        work.tasks.extend([Task::Build(construct.functor), Task::Enclose(inner)]);
                    }
                    (atom!("{}"), &[inner]) => self.plain_goals(inner, &mut work.goals),
                    (atom!("!"), _) => work.goals.push(name.into()),
                    _ => {}
                }
            }
        }
    }

    /// Adds the conjuncts of `{Goal}`.
    fn plain_goals(&mut self, Part { mut body, module, .. }: Part, goals: &mut Vec<Cell>) {
        // Only a cyclic conjunction is longer than the heap.
        for _ in 0..self.heap.top() {
            let (Some([first, rest]), None) = (self.heap.match_args(body, atom!(",")), module) else { break };
            goals.push(first);
            body = rest;
        }
        goals.push(self.prefixed(module, body));
    }

    fn terminals(&mut self, list: Cell, before: Cell, after: Cell) -> Outcome<Cell> {
        match self.heap.list_items(list) {
            Ok(items) => {
                let whole = self.heap.list_with_tail(items, after);
                Ok(self.equation(before, whole))
            }
            Err(ListEnd::Var(_)) if self.flags.iso => Err(Exception::instantiation()),
            Err(ListEnd::Var(_)) => Ok(self.heap.compound(atom!("$append"), &[list, after, before])),
            Err(_) if self.flags.iso => Err(Exception::type_error(atom!("list"), list)),
            Err(_) => Err(Exception::type_error(atom!("list_or_partial_list"), list)),
        }
    }

    fn with_lists(&mut self, non_terminal: Compound, before: Cell, after: Cell) -> Cell {
        let args: SmallVec<[Cell; 8]> = self.heap.args(non_terminal).chain([before, after]).collect();
        self.heap.compound(non_terminal.name(), &args)
    }

    fn equation(&mut self, left: Cell, right: Cell) -> Cell {
        self.heap.compound(atom!("="), &[left, right])
    }

    fn prefixed(&mut self, module: Option<Cell>, goal: Cell) -> Cell {
        module.map_or(goal, |module| self.heap.compound(atom!(":"), &[module, goal]))
    }
}
