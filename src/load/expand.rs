//! Term and goal expansion.

use smallvec::SmallVec;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::program::body::Argument;
use crate::term::{Atom, Cell, Functor};

/// How often one goal may be rewritten before the hooks are taken to go on for ever.
const MAX_REWRITES: usize = 200;

/// The modules whose hook is asked, in order.
type Hooks = SmallVec<[Atom; 3]>;

enum Task {
    /// A goal in a module, and the last of the rewritings that led to it.
    Expand(Atom, Cell, Option<usize>),
    Keep(Cell),
    /// Builds a term from the last results.
    Build(Functor),
}

/// The goals that have been rewritten, each with the rewriting that produced it.
#[derive(Default)]
struct Rewritten(Vec<(Cell, Option<usize>)>);

impl Rewritten {
    fn ancestors(&self, last: Option<usize>) -> impl Iterator<Item = Cell> {
        std::iter::successors(last, |&at| self.0[at].1).map(|at| self.0[at].0)
    }
}

impl Machine {
    pub fn refresh_hooks(&mut self) {
        let module = self.source_module();
        let has = |name| !self.hooks(module, name).is_empty();
        self.loader.current.has_hooks = has(atom!("term_expansion")) || has(atom!("goal_expansion"));
    }

    /// A library is expanded by its own hooks only.
    fn hooks(&self, module: Atom, name: Atom) -> Hooks {
        let is_library = self.loader.current.is_library;
        let mut hooks = Hooks::new();
        for asked in [module, atom!("user"), atom!("system")] {
            let Some(id) = self.program.visible(asked, Functor::new(name, 2)) else { continue };
            let hook = self.program.get(id);
            let applies = (!is_library || hook.module == module) && !self.is_withheld(hook);
            if applies && hook.clauses().next().is_some() && !hooks.contains(&hook.module) {
                hooks.push(hook.module);
            }
        }
        hooks
    }

    fn ask_hook(&mut self, module: Atom, name: Atom, term: Cell) -> Outcome<Option<Cell>> {
        let result = self.heap.new_var();
        let goal = self.heap.compound(name, &[term, result]);
        Ok(self.solve_once(module, goal)?.then(|| self.heap.deref(result)))
    }

    /// `expand_term/2`: the hooks in turn, then grammar rules, then goals. The result may be a list.
    pub fn expand_term(&mut self, module: Atom, term: Cell) -> Outcome<Cell> {
        if self.heap.deref(term).is_var() {
            return Ok(term);
        }
        let mut terms = vec![term];
        let mut is_list = false;
        for hook in self.hooks(module, atom!("term_expansion")) {
            for term in std::mem::take(&mut terms) {
                let expanded = self.ask_hook(hook, atom!("term_expansion"), term)?.unwrap_or(term);
                let items = self.heap.list_items(expanded);
                is_list |= items.is_ok();
                terms.extend(items.unwrap_or_else(|_| vec![expanded]));
            }
        }
        for term in &mut terms {
            *term = self.expand_clause(module, *term)?;
        }
        Ok(if is_list { self.heap.list(terms) } else { terms[0] })
    }

    fn expand_clause(&mut self, module: Atom, mut clause: Cell) -> Outcome<Cell> {
        if self.heap.match_args::<2>(clause, atom!("-->")).is_some() {
            clause = self.translate_rule(clause)?;
        }
        let Some(compound) = self.heap.as_compound(clause) else { return Ok(clause) };
        let ((atom!(":-") | atom!("?-"), 1) | (atom!(":-") | atom!("=>"), 2)) = compound.functor.parts()
        else {
            return Ok(clause);
        };
        let mut parts: SmallVec<[Cell; 2]> = self.heap.args(compound).collect();
        let body = compound.arity() - 1;
        parts[body] = self.expand_goal(module, parts[body])?;
        Ok(self.heap.compound(compound.name(), &parts))
    }

    /// `expand_goal/2`: rewrites each goal of a body, inside meta-predicates too, until no hook applies.
    pub fn expand_goal(&mut self, module: Atom, body: Cell) -> Outcome<Cell> {
        if self.hooks(module, atom!("goal_expansion")).is_empty() || !self.heap.is_acyclic(body) {
            return Ok(body);
        }
        let mut rewritten = Rewritten::default();
        let mut results = Vec::new();
        let mut tasks = vec![Task::Expand(module, body, None)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Keep(term) => results.push(term),
                Task::Build(functor) => {
                    let args = results.split_off(results.len() - functor.arity());
                    results.push(self.heap.compound(functor.name(), &args));
                }
                Task::Expand(module, goal, origin) => match self.rewrite(module, goal, &rewritten, origin)? {
                    Some(new) => {
                        rewritten.0.push((goal, origin));
                        tasks.push(Task::Expand(module, new, Some(rewritten.0.len() - 1)));
                    }
                    None => self.expand_inside(module, goal, origin, &mut tasks)?,
                },
            }
        }
        Ok(results[0])
    }

    /// A goal that comes back in its own expansion is left alone.
    fn rewrite(
        &mut self,
        module: Atom,
        goal: Cell,
        rewritten: &Rewritten,
        origin: Option<usize>,
    ) -> Outcome<Option<Cell>> {
        if !self.heap.deref(goal).is_callable()
            || rewritten.ancestors(origin).any(|earlier| self.heap.identical(earlier, goal))
        {
            return Ok(None);
        }
        if rewritten.ancestors(origin).count() > MAX_REWRITES {
            return Err(
                Exception::resource(atom!("goal_expansion")).because("the hook rewrites a goal without end")
            );
        }
        for hook in self.hooks(module, atom!("goal_expansion")) {
            if let Some(new) = self.ask_hook(hook, atom!("goal_expansion"), goal)? {
                return Ok(Some(new).filter(|&new| self.heap.is_acyclic(new)));
            }
        }
        Ok(None)
    }

    fn expand_inside(
        &mut self,
        module: Atom,
        goal: Cell,
        origin: Option<usize>,
        tasks: &mut Vec<Task>,
    ) -> Outcome<()> {
        let Some(compound) = self.heap.as_compound(goal) else {
            tasks.push(Task::Keep(goal));
            return Ok(());
        };
        tasks.push(Task::Build(compound.functor));
        if let Some([prefix, inner]) = self.heap.match_args(goal, atom!(":"))
            && let Some(module) = prefix.as_atom()
        {
            tasks.extend([Task::Expand(module, inner, origin), Task::Keep(prefix)]);
            return Ok(());
        }
        let definition = self.resolve(module, compound.functor)?;
        let kinds = self.program.arguments(compound.functor, definition);
        tasks.extend(self.heap.args(compound).enumerate().rev().map(|(position, arg)| {
            match kinds.get(position) {
                Some(Argument::Closure(0) | Argument::Quantified) => Task::Expand(module, arg, origin),
                _ => Task::Keep(arg),
            }
        }));
        Ok(())
    }
}
