//! Backward chaining on ground goals, as the textbooks give it: a goal that is on the goal stack fails, and
//! one that is already proved, or has already failed, is not tried again.

use hashbrown::HashMap;

use super::proofs::Reason;
use super::{Event, Flow, Jump, Rest, Run};
use crate::explain::proof::NodeId;
use crate::program::PredicateId;
use crate::term::{Attributes, Record};

#[derive(Default)]
pub struct Lemmas {
    /// With no proof if it has failed.
    known: HashMap<Record, Option<NodeId>>,
    /// The id of the last call that was a loop.
    last_loop: usize,
}

impl Run<'_> {
    fn lemma_key(&mut self, call: usize) -> Record {
        Record::new(&mut self.m.heap, self.state.calls[call].call.goal, Attributes::Drop)
    }

    pub(super) fn with_lemmas(&mut self, call: usize, id: PredicateId, rest: Rest) -> Flow {
        let key = self.lemma_key(call);
        if let Some(&proof) = self.state.lemmas.known.get(&key) {
            self.emit(Event::Remembered { call: &self.call(call), answers: proof.is_some().into() })?;
            self.conclude(call, Reason::Proved(proof.ok_or(Jump::Fail)?));
            return Ok(rest);
        }
        let Some(ancestor) = self.variant_ancestor(call) else { return self.clauses(call, id, rest) };
        self.state.lemmas.last_loop = self.state.calls[call].call.id;
        self.emit(Event::Loop { call: &self.call(call), ancestor: self.state.calls[ancestor].call.id })?;
        Err(Jump::Fail)
    }

    /// A ground goal has no other answer, so its choices go. A fact is as quickly found as recalled.
    pub(super) fn note_proved(&mut self, call: usize) -> Flow<()> {
        let Some(marker) = self.state.calls[call].marker else { return Ok(()) };
        self.discard(marker + 1)?;
        let first = self.state.choices[marker].log_length();
        if self.state.log.len() > first + 1 {
            let (key, proof) = (self.lemma_key(call), self.state.keep_proof(self.m, first)?);
            self.state.lemmas.known.insert(key, Some(proof));
            self.state.log.truncate(first);
            self.conclude(call, Reason::Proved(proof));
        }
        Ok(())
    }

    /// A goal that met a loop may yet be proved, once the goal above it is.
    pub(super) fn note_failed(&mut self, call: usize) {
        if self.state.lemmas.last_loop < self.state.calls[call].call.id {
            let key = self.lemma_key(call);
            self.state.lemmas.known.insert(key, None);
        }
    }
}
