//! `ponens check`: loads a program without running its goals, and reports what can be known of it.

mod arithmetic;
mod calls;
mod recursion;

use std::rc::Rc;

use hashbrown::HashSet;

use super::Name;
use super::directives::Deferred;
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::program::body::{Argument, Call};
use crate::program::{Clause, ClauseKind, ClauseParts, Predicate};
use crate::source::Place;
use crate::syntax::read::Lexer;
use crate::term::{Atom, Cell, Functor, Var};

/// The directives that shape the program, and so are run even by a check.
const DECLARATIONS: &str = ". autoload begin_tests char_conversion consult discontiguous dynamic encoding \
    end_tests ensure_loaded export import include load_files meta_predicate mode module multifile op \
    reconsult reexport set_module set_prolog_flag style_check table thread_local use_module";

/// What the test of `:- if` may call during a check, besides the pure built-ins.
const ENQUIRIES: &str = ", ; -> \\+ catch current_module current_op current_predicate current_prolog_flag \
    exists_file exists_source fail false predicate_property prolog_load_context true";

/// What a check gathers while the files load.
#[derive(Default)]
pub(super) struct Survey {
    /// The directives that were not run.
    goals: Vec<Deferred>,
    tabled: HashSet<Name>,
    /// The first word of each clause that was lost to a syntax error.
    lost: HashSet<Atom>,
    /// Whether a file was not found, which might have defined anything.
    pub lacks_file: bool,
}

/// A body of the program, on the heap.
struct Body {
    /// The clause or directive that holds it.
    place: Place,
    names: Vec<(Var, Atom)>,
    calls: Vec<Call>,
}

fn is_among(names: &str, functor: Functor) -> bool {
    names.split(' ').any(|name| name == functor.name().text())
}

fn finding(code: &'static str, message: String, place: Place) -> Diagnostic {
    Diagnostic::new(Severity::Warning, code, message).at(place)
}

fn is_rule(clause: &Clause) -> bool {
    clause.kind != ClauseKind::Fact
}

impl Machine {
    /// The messages of loading the files, and those on the program as a whole, file by file in the order
    /// of the text. Of the directives, only declarations are run.
    pub fn check_files(&mut self, paths: &[String]) -> Outcome<Vec<Diagnostic>> {
        self.loader.survey = Some(Survey::default());
        let (loaded, mut findings) = self.collect_messages(|m| {
            paths.iter().try_for_each(|path| {
                let outcome = m.consult_file(path);
                m.survive(outcome)
            })
        });
        let survey = self.loader.survey.take().unwrap_or_default();
        loaded?;
        findings.extend(self.scoped(|m| m.analyse(&survey))?);
        let files = self.source_files();
        findings.sort_by_key(|finding| {
            let file = |place: Place| self.sources.get(place.source).file;
            let rank = |place| files.iter().position(|&other| other == file(place)).unwrap_or(files.len());
            finding.place.map(|place| (rank(place), file(place).text(), place.span.start))
        });
        Ok(findings)
    }

    fn analyse(&mut self, survey: &Survey) -> Outcome<Vec<Diagnostic>> {
        let own = self.program.predicates().filter(|(_, predicate)| self.is_own(predicate));
        let rules: Vec<Rc<Clause>> = own
            .flat_map(|(_, predicate)| predicate.clauses().filter(|clause| is_rule(clause)))
            .cloned()
            .collect();
        let mut bodies = Vec::new();
        for rule in &rules {
            bodies.extend(self.rule_body(rule)?);
        }
        for Deferred { module, goal, place } in &survey.goals {
            let (goal, Some(place)) = (self.heap.load(goal), *place) else { continue };
            bodies.push(Body { place, names: Vec::new(), calls: self.calls_in(*module, goal)? });
        }
        bodies.sort_by_key(|body| body.place.span.start);
        let mut findings = self.check_calls(&bodies, survey);
        findings.extend(bodies.iter().flat_map(|body| self.check_arithmetic(body)));
        findings.extend(self.check_left_recursion(&rules, &survey.tabled));
        Ok(findings)
    }

    fn rule_body(&mut self, clause: &Clause) -> Outcome<Option<Body>> {
        let Some(place) = clause.place else { return Ok(None) };
        let term = self.heap.load(&clause.term);
        let names =
            self.heap.variables(term).into_iter().zip(clause.variable_names().iter().copied()).collect();
        let rule = ClauseParts::of(&self.heap, term);
        let mut calls = Vec::new();
        for part in [rule.guard, rule.body] {
            calls.extend(self.calls_in(clause.module, part)?);
        }
        Ok(Some(Body { place, names, calls }))
    }

    /// Whether the program defines it, and not ponens.
    pub fn is_own(&self, predicate: &Predicate) -> bool {
        predicate.builtin.is_none()
            && predicate.import.is_none()
            && !self.program.is_library(predicate.module)
    }

    /// Whether the call runs a predicate of ponens, and not the program's own of the same name.
    fn is_standard(&self, call: &Call) -> bool {
        call.predicate.is_some_and(|id| !self.is_own(self.program.get(id)))
    }

    pub(super) fn is_checking(&self) -> bool {
        self.loader.survey.is_some() && !self.loader.current.is_library
    }

    /// Keeps a check from calling undefined the predicate of a clause that could not be read.
    pub(super) fn note_lost_clause(&mut self, text: &str, from: usize) {
        if let Some(survey) = &mut self.loader.survey {
            survey.lost.extend(
                Lexer::new(text, from, false).flatten().next().map(|first| Atom::new(first.span.of(text))),
            );
        }
    }

    /// Whether a check must not call this hook, because it has rules that the program gave it.
    pub(super) fn is_withheld(&self, hook: &Predicate) -> bool {
        self.is_checking() && self.has_own_rules(hook)
    }

    fn has_own_rules(&self, predicate: &Predicate) -> bool {
        predicate.clauses().any(|clause| is_rule(clause) && !self.program.is_library(clause.module))
    }

    /// Whether a check must not run the test of an `:- if`, because it might have an effect.
    pub(super) fn is_withheld_test(&mut self, test: Cell) -> Outcome {
        if !self.is_checking() {
            return Ok(false);
        }
        let calls = self.calls_in(self.source_module(), test)?;
        let is_enquiry = |call: &Call| {
            let builtin = call.predicate.and_then(|id| self.program.get(id).builtin);
            let kinds = self.program.arguments(call.functor, call.predicate);
            let hides_goal = self
                .heap
                .args(call.goal)
                .zip(kinds)
                .any(|(arg, kind)| kind != Argument::Data && arg.is_var());
            builtin.is_some_and(|builtin| builtin.pure || is_among(ENQUIRIES, call.functor)) && !hides_goal
        };
        Ok(!calls.iter().all(is_enquiry))
    }

    /// Runs the declarations in a directive, and keeps its other goals for the analysis.
    pub(super) fn survey_directive(&mut self, module: Atom, directive: Cell) -> Outcome<()> {
        let mut pending = vec![(module, directive)];
        while let Some((module, goal)) = pending.pop() {
            let (module, goal) = self.heap.strip_module(module, goal);
            if let Some([first, rest]) = self.heap.match_args(goal, atom!(",")) {
                pending.extend([(module, rest), (module, first)]);
            } else if self.is_declaration(module, goal)? {
                self.note_tabled(module, goal)?;
                self.run_directive(module, goal, &[])?;
            } else {
                let deferred = self.defer(module, goal);
                self.loader.survey.get_or_insert_default().goals.push(deferred);
            }
        }
        Ok(())
    }

    /// An argument that an earlier goal would have computed makes it an ordinary goal.
    fn is_declaration(&self, module: Atom, goal: Cell) -> Outcome {
        let callable = self.callable_arg(goal)?;
        let definition = self.program.visible(module, callable.functor).map(|id| self.program.get(id));
        Ok(is_among(DECLARATIONS, callable.functor)
            && !definition.is_some_and(|definition| self.is_own(definition))
            && !self.heap.args(callable).any(Cell::is_var))
    }

    fn note_tabled(&mut self, module: Atom, declaration: Cell) -> Outcome<()> {
        let Some([spec]) = self.heap.match_args(declaration, atom!("table")) else { return Ok(()) };
        for (module, item) in self.declared_items(module, spec)? {
            let with_modes = self.heap.as_callable(item).map(|head| (module, head.functor));
            let name = self.indicator_arg(module, item).ok().or(with_modes);
            self.loader.survey.get_or_insert_default().tabled.extend(name);
        }
        Ok(())
    }
}
