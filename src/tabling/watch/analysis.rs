//! What the watch needs to know of the program's text.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;

use crate::compile::{Context, Instr, Pc, is_transparent};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::program::body::Call;
use crate::program::builtin::{Action, Builtin};
use crate::program::call_graph::CallGraph;
use crate::program::{Clause, ClauseKind, Predicate, PredicateId, Program};
use crate::term::{Cell, Compound, Functor, Heap, ListEnd, Var};

/// What some predicates, and all that they call, may do.
#[derive(Default)]
pub struct Survey {
    /// A built-in with a side effect.
    pub effect: Option<Functor>,
    /// Calls goals that are not in the text.
    pub is_open: bool,
    /// Makes terms or numbers that are not in the text.
    pub builds: bool,
    pub has_tabled_negation: bool,
    callers: HashMap<PredicateId, Vec<PredicateId>>,
}

impl Survey {
    /// The roots of the survey, and the predicates that they call and that call them.
    pub fn component(&self, roots: &[PredicateId]) -> IndexSet<PredicateId> {
        let mut members: IndexSet<PredicateId> = roots.iter().copied().collect();
        let mut next = 0;
        while let Some(member) = members.get_index(next).copied() {
            members.extend(self.callers.get(&member).into_iter().flatten());
            next += 1;
        }
        members
    }
}

fn is_test(functor: Functor) -> bool {
    let names = [
        "\\=", "==", "\\==", "@<", "@>", "@=<", "@>=", "<", ">", "=<", ">=", "=:=", "=\\=", "var", "nonvar",
        "atom",
    ];
    let more = [
        "number", "integer", "float", "atomic", "compound", "callable", "is_list", "ground", "throw", "tnot",
    ];
    names.iter().chain(&more).any(|&name| name == functor.name().text())
}

/// It only succeeds or throws, though it reads a table of types and one of those asks about streams.
fn is_type_check(predicate: &Predicate) -> bool {
    predicate.module == atom!("error") && predicate.functor == Functor::new(atom!("must_be"), 2)
}

fn has_open_structure(heap: &Heap, goal: Compound) -> bool {
    heap.args(goal).any(|arg| arg.is_compound() && heap.first_variable(arg).is_some())
}

impl Machine {
    pub fn survey(&mut self, roots: &[PredicateId]) -> Outcome<Survey> {
        let (mut survey, mut pending) = (Survey::default(), roots.to_vec());
        let mut seen: HashSet<PredicateId> = roots.iter().copied().collect();
        while let Some(id) = pending.pop() {
            let is_plain_data = |clause: &Clause| clause.kind == ClauseKind::Fact && clause.term.is_ground();
            let clauses: Vec<Rc<Clause>> =
                self.program.get(id).clauses().filter(|clause| !is_plain_data(clause)).cloned().collect();
            for clause in clauses {
                let called = self.scoped(|m| m.survey_clause(&clause, &mut survey))?;
                called.iter().for_each(|&called| survey.callers.entry(called).or_default().push(id));
                pending.extend(called.into_iter().filter(|&called| seen.insert(called)));
            }
        }
        Ok(survey)
    }

    /// Returns the predicates with clauses that it calls.
    fn survey_clause(&mut self, clause: &Clause, survey: &mut Survey) -> Outcome<Vec<PredicateId>> {
        let parts = clause.load(&mut self.heap);
        survey.builds |=
            self.heap.as_compound(parts.head).is_some_and(|head| has_open_structure(&self.heap, head));
        let body = self.heap.compound(atom!(","), &[parts.guard, parts.body]);
        let calls = self.calls_in(clause.module, body)?;
        calls.iter().for_each(|call| self.survey_call(call, self.program.is_library(clause.module), survey));
        Ok(calls
            .into_iter()
            .filter_map(|call| call.predicate)
            .filter(|&id| !self.program.get(id).is_native() && !is_type_check(self.program.get(id)))
            .collect())
    }

    fn survey_call(&self, call: &Call, is_in_library: bool, survey: &mut Survey) {
        let Some(predicate) = call.predicate.map(|id| self.program.get(id)) else { return };
        let name = call.functor.name();
        let is_control = predicate.builtin.is_some_and(|builtin| matches!(builtin.action, Action::Construct));
        let calls_argument =
            is_control || predicate.is_native() && matches!(name, atom!("call") | atom!("catch"));
        let is_open = calls_argument
            && self.heap.args(call.goal).any(|arg| self.heap.strip_module(call.module, arg).1.is_var());
        survey.is_open |= is_open;
        survey.has_tabled_negation |= name == atom!("tnot");
        survey.builds |= match predicate.builtin {
            _ if calls_argument => is_open || !is_control || name == atom!("findall"),
            Some(_) if name != atom!("=") => !is_test(call.functor),
            _ => has_open_structure(&self.heap, call.goal),
        };
        // The library assigns only to terms of its own making, and reads the flag iso only to pick an error.
        let is_private = is_in_library
            && match name {
                atom!("nb_setarg") | atom!("setarg") | atom!("nb_linkarg") | atom!("$count") => true,
                atom!("current_prolog_flag") => self.heap.args(call.goal).next() == Some(atom!("iso").into()),
                _ => false,
            };
        if predicate.is_native() && predicate.builtin.is_none_or(|builtin| !builtin.pure) && !is_private {
            survey.effect.get_or_insert(call.functor);
        }
    }

    /// Whether this calls a grammar rule on a given text. Its trees are then bounded by that text, unless the
    /// grammar is ambiguous without end.
    pub fn is_parsing(&self, predicate: PredicateId, args: &[Cell]) -> bool {
        let first = self.program.get(predicate).clauses().next().and_then(|clause| clause.place);
        let is_grammar =
            first.is_some_and(|place| place.span.of(&self.sources.get(place.source).text).contains("-->"));
        is_grammar && matches!(args, &[.., text, _] if self.heap.skip_list(text).1 == ListEnd::Nil)
    }

    /// Whether the predicate may have infinitely many answers.
    pub(super) fn builds_terms(&mut self, predicate: PredicateId) -> Outcome {
        // A change in the program can make this out of date, which only makes the watch more careful.
        if self.watch.search().builders.contains(&predicate) {
            return Ok(true);
        }
        let builds = self.survey(&[predicate])?.builds;
        self.watch.search().builders.extend(builds.then_some(predicate));
        self.watch.budget -= 64;
        Ok(builds)
    }

    /// Whether the code that these continuations have yet to run is free of side effects.
    pub(super) fn is_pure_continuation(&mut self, mut resumptions: Vec<Pc>) -> Outcome {
        resumptions.sort_unstable_by_key(|pc| pc.bits());
        resumptions.dedup();
        let mut entries = Vec::new();
        for (code, position) in resumptions.into_iter().filter_map(|pc| self.code.containing(pc)) {
            // What follows a negation does not see which answer it found.
            let site = code.start().ahead(position).site();
            let end =
                site.levels.first().filter(|_| site.context == Context::Negation && site.levels.len() == 1);
            let rest = code.instrs[position..]
                .iter()
                .map(|word| &**word)
                .take_while(|instr| !matches!(instr, Instr::Cut { level } if end == Some(level)));
            for instr in rest {
                if matches!(instr, Instr::Builtin { builtin, .. } if !builtin.pure) {
                    return Ok(false);
                }
                entries.extend(instr.link().map(|link| link.predicate));
            }
        }
        let mut roots = Vec::new();
        for entry in entries {
            roots.extend(self.resolve(self.program.get(entry).module, self.program.get(entry).functor)?);
        }
        let is_opaque = |id: &PredicateId| {
            let predicate = self.program.get(*id);
            let is_plain = |builtin: &Builtin| builtin.pure && !matches!(builtin.action, Action::Control(_));
            predicate.is_native() && !predicate.builtin.is_some_and(is_plain)
        };
        if roots.iter().any(is_opaque) {
            return Ok(false);
        }
        self.survey(&roots).map(|survey| survey.effect.is_none() && !survey.is_open)
    }

    /// Whether the predicate lies on a cycle of calls none of which evidently makes progress.
    pub fn needs_gate(&mut self, root: PredicateId) -> bool {
        let (mut graph, mut pending) = (CallGraph::default(), vec![root]);
        while let Some(id) = pending.pop() {
            if self.watch.gated.try_insert(id, false).is_err() {
                continue;
            }
            for called in stagnant_calls(&self.program, &mut self.heap, id) {
                graph.add_call(id, called, ());
                pending.push(called);
            }
        }
        self.watch.gated.extend(graph.recursive_calls().into_iter().map(|(caller, _)| (caller, true)));
        self.watch.gated[&root]
    }
}

/// None for a predicate that has a cut, since that is rarely one that tabling could mend.
fn stagnant_calls(program: &Program, heap: &mut Heap, id: PredicateId) -> Vec<PredicateId> {
    let predicate = program.get(id);
    if program.is_library(predicate.module)
        || predicate.properties.tabled.is_some()
        || !predicate.store.has_rules()
    {
        return Vec::new();
    }
    let rules = predicate.clauses().filter(|clause| clause.kind == ClauseKind::Rule);
    let calls = rules.map(|clause| heap.tentatively(|heap| stagnant_calls_in(program, heap, clause)));
    calls.collect::<Option<Vec<_>>>().unwrap_or_default().concat()
}

/// A call makes progress if an argument is a part of the head, a new term or a new number.
fn stagnant_calls_in(program: &Program, heap: &mut Heap, clause: &Clause) -> Option<Vec<PredicateId>> {
    let parts = clause.load(heap);
    let head: Vec<Cell> = heap.args(heap.as_callable(parts.head)?).collect();
    let inner_variables = |terms: &[Cell]| {
        terms
            .iter()
            .filter(|term| term.is_compound())
            .flat_map(|&term| heap.variables(term))
            .collect::<Vec<_>>()
    };
    let mut changed: HashSet<Var> = inner_variables(&head).into_iter().collect();
    let (mut calls, mut pending, mut is_leftmost) = (Vec::new(), vec![parts.body], true);
    while let Some(term) = pending.pop() {
        let (module, term) = heap.strip_module(clause.module, term);
        let Some(goal) = heap.as_callable(term) else { continue };
        let args: Vec<Cell> = heap.args(goal).collect();
        match goal.functor.parts() {
            _ if is_transparent(goal) => {
                pending.extend(args.iter().rev());
                continue;
            }
            (atom!("!"), 0) => return None,
            (atom!("="), 2) => changed.extend(inner_variables(&args)),
            (atom!("#="), 2) => changed.extend(heap.variables(term)),
            (atom!("is"), 2) => changed.extend(heap.variables(args[0])),
            _ => {
                let is_new = |arg: &Cell| {
                    if arg.is_var() {
                        changed.contains(&Var(arg.index()))
                    } else {
                        heap.first_variable(*arg).is_some()
                    }
                };
                // A left-recursive grammar rule may build a tree, but reads nothing.
                let reads_nothing = matches!((&head[..], &args[..]), ([.., before, after], [.., same, other]) if before == same && after.is_var() && other.is_var() && after != other);
                if is_leftmost && reads_nothing || !args.iter().any(is_new) {
                    calls.extend(program.visible(module, goal.functor));
                }
            }
        }
        is_leftmost = false;
    }
    Some(calls)
}
