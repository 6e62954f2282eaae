//! Whether a goal that has met a variant of itself provably makes the search endless, and what to do then.

use super::Demand;
use super::record::Watched;
use crate::compile::{Context, Pc};
use crate::exception::Outcome;
use crate::flags::Loops;
use crate::machine::Machine;
use crate::program::{Predicate, PredicateId};
use crate::tabling::evaluate::NEW_ANSWER;

/// What a look at the program costs a window, in steps.
const ANALYSIS_STEPS: usize = 1 << 13;

/// The watched calls from the ancestor down to its variant.
pub(super) struct Cycle<'a> {
    pub ancestors: Vec<usize>,
    pub call: &'a Watched,
    /// Those that tabling would apply to.
    pub predicates: Vec<PredicateId>,
}

impl Machine {
    /// Returns where to go on, if the search is to start again with tables.
    pub(super) fn judge(&mut self, ancestor: usize, call: &Watched) -> Outcome<Option<Pc>> {
        let top = self.watch.records.all[ancestor].frame;
        // With no answer so far, the variant will do just what its ancestor did.
        if self.has_answered(top) && !self.repeats_answers_for_ever(call.predicate, top)? {
            return Ok(None);
        }
        let between =
            || self.frames_from(self.frame, self.continuation).take_while(|&(frame, _)| frame >= top);
        let mut ancestors: Vec<usize> =
            between().filter_map(|(frame, pc)| self.watched_at(frame, pc)).collect();
        ancestors.reverse();
        let mut obstacle = between().find_map(|(_, resumption)| match resumption.site() {
            site if site.context == Context::Negation => Some("the cycle goes through a negation".to_owned()),
            site if site.context == Context::Collection => {
                Some("the cycle goes through findall/3".to_owned())
            }
            site if !site.levels.is_empty() => {
                Some("a cut or a condition waits for the recursive call".to_owned())
            }
            _ => None,
        });
        let on_cycle: Vec<_> =
            ancestors.iter().map(|&number| self.watch.records.all[number].predicate).collect();
        let survey = self.survey(&on_cycle)?;
        // A recursion through a tabled call is hidden from the watch, so all that recur together are tabled.
        let is_own = |predicate: &Predicate| {
            !self.program.is_library(predicate.module) && predicate.properties.tabled.is_none()
        };
        let predicates: Vec<_> =
            survey.component(&on_cycle).into_iter().filter(|&id| is_own(self.program.get(id))).collect();
        if predicates.is_empty() {
            obstacle =
                Some("the loop is inside a library predicate, whose arguments do not bound it".to_owned());
        }
        let effect = survey.effect.map(|functor| self.indicator_text(functor));
        let obstacle = obstacle.or(effect.map(|name| format!("it reaches {name}, which has a side effect")));
        let cycle = Cycle { ancestors, call, predicates };
        if obstacle.is_some() || self.flags.loops == Loops::Error {
            return Err(self.loop_error(&cycle, obstacle));
        }
        self.note_loop(&cycle);
        self.restart_with_tables(&cycle.predicates, call.predicate).map(Some)
    }

    /// For an ancestor that has given answers: there are finitely many, and nothing will stop the search.
    fn repeats_answers_for_ever(&mut self, predicate: PredicateId, top: usize) -> Outcome {
        let args = self.arguments(self.program.get(predicate).functor.arity());
        if !self.is_parsing(predicate, &args) && self.builds_terms(predicate)? {
            return Ok(false);
        }
        let mut demand = self.watch.demand();
        let mut waiting: Vec<Pc> = Vec::new();
        for (frame, resumption) in self.frames_from(self.frame, self.continuation) {
            let site = resumption.site();
            waiting.push(resumption);
            demand = match site.context {
                Context::Negation if frame < top => Demand::Existence,
                _ if !site.levels.is_empty() => Demand::Some,
                Context::Collection if frame < top => Demand::All,
                _ if resumption == NEW_ANSWER.pc() => Demand::All,
                _ => continue,
            };
            break;
        }
        self.spend_steps(waiting.len() + if demand == Demand::Existence { ANALYSIS_STEPS } else { 0 });
        match demand {
            Demand::All => Ok(true),
            // A side effect could show which answer was the first to get through.
            Demand::Existence => self.is_pure_continuation(waiting),
            Demand::Some => Ok(false),
        }
    }
}
