//! Calls that cannot work: of undefined predicates, to change static ones, and of `format/2,3`.

use hashbrown::HashSet;
use indexmap::IndexMap;

use super::{Body, Survey, finding};
use crate::flags::Unknown;
use crate::load::Name;
use crate::machine::Machine;
use crate::message::Diagnostic;
use crate::program::body::Call;
use crate::program::{ClauseParts, is_protected};
use crate::source::Place;
use crate::term::{Functor, ListEnd};

/// How many other calls of an undefined predicate a message lists.
const LISTED: usize = 5;

impl Machine {
    pub(super) fn check_calls(&self, bodies: &[Body], survey: &Survey) -> Vec<Diagnostic> {
        let calls = || bodies.iter().flat_map(|body| body.calls.iter().map(|call| (body.place, call)));
        let standard = || calls().filter(|(_, call)| call.goal.arity() > 0 && self.is_standard(call));
        let mut findings: Vec<Diagnostic> = standard()
            .filter_map(|(place, call)| {
                self.static_change(place, call).or_else(|| self.format_mismatch(place, call))
            })
            .collect();
        if self.flags.unknown != Unknown::Error || survey.lacks_file || self.has_unrun_expansion() {
            return findings;
        }
        let expected: HashSet<Functor> =
            standard().filter_map(|(_, call)| self.expected_later(call)).collect();
        let mut undefined: IndexMap<Name, Vec<Place>> = IndexMap::new();
        for (place, call) in
            calls().filter(|(_, call)| call.predicate.is_none() && !expected.contains(&call.functor))
        {
            undefined.entry((call.module, call.functor)).or_default().push(place);
        }
        undefined.retain(|(_, functor), _| !survey.lost.contains(&functor.name()));
        findings.extend(undefined.into_iter().map(|(name, places)| self.undefined(name, places)));
        findings
    }

    /// Whether the program has expansion hooks that were not run, and that might have defined anything.
    fn has_unrun_expansion(&self) -> bool {
        self.program.predicates().any(|(_, predicate)| {
            matches!(predicate.functor.parts(), (atom!("term_expansion") | atom!("goal_expansion"), 2))
                && self.has_own_rules(predicate)
        })
    }

    /// The predicate that the call adds clauses to or takes them from.
    fn changed_by(&self, call: &Call) -> Option<Name> {
        let ((atom!("assert") | atom!("asserta") | atom!("assertz"), 1 | 2)
        | (atom!("retract") | atom!("retractall"), 1)) = call.functor.parts()
        else {
            return None;
        };
        let (module, clause) = self.heap.strip_module(call.module, self.heap.arg(call.goal, 0));
        let (module, head) = self.heap.strip_module(module, ClauseParts::of(&self.heap, clause).head);
        Some((module, self.heap.as_callable(head)?.functor))
    }

    /// The predicate that the call creates, or whose existence it tests.
    fn expected_later(&self, call: &Call) -> Option<Functor> {
        match call.functor.parts() {
            (atom!("retract"), 1) => None,
            (atom!("dynamic") | atom!("current_predicate"), 1) => {
                self.indicator_arg(call.module, self.heap.arg(call.goal, 0)).ok().map(|(_, functor)| functor)
            }
            _ => self.changed_by(call).map(|(_, functor)| functor),
        }
    }

    fn undefined(&self, (module, functor): Name, mut places: Vec<Place>) -> Diagnostic {
        let prefix = if module == atom!("user") { String::new() } else { format!("{module}:") };
        let message = format!("{prefix}{} is called, but not defined", self.indicator_text(functor));
        let warning = finding("undefined", message, self.spot_use(places[0], functor.name().text()))
            .help(self.advice_on_unknown(module, functor));
        places.dedup();
        let others: Vec<String> =
            places[1..].iter().take(LISTED).map(|&place| self.sources.describe(place)).collect();
        if others.is_empty() {
            warning
        } else {
            warning.note(format!("it is also called at {}", others.join(", ")))
        }
    }

    fn static_change(&self, clause: Place, call: &Call) -> Option<Diagnostic> {
        let (module, functor) = self.changed_by(call)?;
        let target = self.program.get(self.program.visible(module, functor)?);
        let name = self.indicator_text(functor);
        let (kind, help) = if is_protected(functor) {
            ("built in", "give your predicate another name".to_owned())
        } else if self.is_own(target) && !target.properties.dynamic && target.clauses().next().is_some() {
            ("static", format!("declare `:- dynamic {name}.` before its clauses"))
        } else {
            return None;
        };
        let message = format!("{} cannot change {name}, which is {kind}", self.indicator_text(call.functor));
        Some(finding("static_change", message, self.spot_use(clause, call.goal.name().text())).help(help))
    }

    fn format_mismatch(&self, clause: Place, call: &Call) -> Option<Diagnostic> {
        let (atom!("format"), arity @ 1..=3) = call.functor.parts() else { return None };
        if call.goal.arity() != arity {
            return None;
        }
        let template = self.heap.any_text(self.heap.arg(call.goal, arity.saturating_sub(2)))?;
        let given = match (arity, self.heap.skip_list(self.heap.arg(call.goal, arity - 1))) {
            (1, _) => 0,
            (_, (length, ListEnd::Nil)) => length,
            (_, (_, ListEnd::Var(_))) => return None,
            _ => 1,
        };
        let wanted = arguments_wanted(&template);
        let plural = if wanted == 1 { "" } else { "s" };
        let message = format!("this format takes {wanted} argument{plural}, but is given {given}");
        let help = "the list needs one element for each ~w, ~a, ~d and the like; write ~~ for a tilde";
        (wanted != given)
            .then(|| finding("format_arguments", message, self.spot_use(clause, "format")).help(help))
    }
}

/// How many arguments the directives of a format consume.
fn arguments_wanted(template: &str) -> usize {
    let mut wanted = 0;
    let mut chars = template.chars();
    while chars.any(|c| c == '~') {
        while let Some(c) = chars.next() {
            match c {
                '0'..='9' | ':' => {}
                '`' => _ = chars.next(),
                '*' => wanted += 1,
                directive => {
                    wanted += usize::from(!"~nNt|+".contains(directive)) + usize::from(directive == 'W');
                    break;
                }
            }
        }
    }
    wanted
}
