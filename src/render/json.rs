//! Explanations as JSON. Terms are strings in Prolog syntax.

use serde_json::{Map, Value, json};

use super::pace::Pace;
use crate::exception::Outcome;
use crate::explain::forward::{
    AgendaStep, Decrement, Excerpt, Inference, Opening, Round, Stop, Waiting, Work,
};
use crate::explain::narrowing::{Change, Narrowing};
use crate::explain::proof::{Proof, Repeats};

/// Writing out every repeated subproof can take exponential room; this is how far it may go.
const LARGEST_TREE: usize = 100_000;
/// What a node takes beside its goal.
const NODE_BYTES: usize = 50;

/// Nested `{goal, source, children}`. It is text, because a `Value` recurses on its depth. In a tree too
/// large to write in full, a repeated subproof has the source `above` and no children.
pub fn proof(proof: &Proof, pace: &mut Pace) -> Outcome<String> {
    let is_large = proof.walk(Repeats::Expand).nth(LARGEST_TREE).is_some();
    let mut text = String::new();
    let mut open = 0;
    for visit in proof.walk(if is_large { Repeats::Skip } else { Repeats::Expand }) {
        if open > visit.depth {
            text += &"]}".repeat(open - visit.depth);
            text += ",";
        }
        open = visit.depth + 1;
        pace.spend(NODE_BYTES + visit.node.goal.len())?;
        let source = if visit.is_repeat { "above".to_owned() } else { visit.node.source.to_string() };
        text += &format!("{{\"goal\":{},\"source\":{},", json!(visit.node.goal), json!(source));
        text.extend(narrowing(&visit.node.narrowing).map(|domains| format!("\"domains\":{domains},")));
        text += "\"children\":[";
    }
    Ok(text + &"]}".repeat(open))
}

/// An object whose values are JSON text already.
pub(super) fn object_text<'a>(fields: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let fields = Vec::from_iter(fields.into_iter().map(|(key, value)| format!("\"{key}\":{value}")));
    format!("{{{}}}", fields.join(","))
}

/// `None` if nothing has changed.
pub(super) fn narrowing(Narrowing { changes, omitted }: &Narrowing) -> Option<Value> {
    let change =
        |Change { variable, from, to }: &Change| json!({"variable": variable, "from": from, "to": to});
    (!changes.is_empty())
        .then(|| json!({"first": Value::from_iter(changes.iter().map(change)), "omitted": omitted}))
}

pub fn opening(opening: &Opening) -> Value {
    match opening {
        Opening::Given(facts) => json!({ "given": excerpt(facts) }),
        Opening::Agenda { counts, agenda } => {
            let counts = counts.iter().map(
                |Waiting { rule, premises, .. }| json!({"rule": rule.text, "source": rule.source.to_string(), "count": premises.len()}),
            );
            json!({"counts": counts.collect::<Value>(), "agenda": excerpt(agenda)})
        }
    }
}

pub fn round(round: &Round) -> Value {
    let steps: Value = match &round.work {
        Work::Agenda(steps) => steps.iter().map(agenda_step).collect(),
        Work::Inferences(inferences) => inferences.iter().map(inference).collect(),
    };
    json!({"round": round.number, "steps": steps})
}

pub fn inference(Inference { rule, substitution, premises, fact }: &Inference) -> Value {
    let substitution: Map<_, _> =
        substitution.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
    json!({
        "rule": rule.text,
        "source": rule.source.to_string(),
        "substitution": substitution,
        "premises": premises,
        "fact": fact,
    })
}

pub fn stop(stop: Stop) -> Value {
    Value::from(match stop {
        Stop::FixedPoint => "fixed_point",
        Stop::GoalReached => "goal_reached",
        Stop::RoundLimit => "round_limit",
        Stop::MemoryLimit => "memory_limit",
    })
}

fn agenda_step(step: &AgendaStep) -> Value {
    let decrement = |Decrement { rule, count, inferred }: &Decrement| json!({"rule": rule.text, "source": rule.source.to_string(), "count": count, "inferred": inferred});
    let counts: Value = step.decrements.iter().map(decrement).collect();
    json!({"taken": step.taken, "counts": counts, "agenda": excerpt(&step.agenda)})
}

pub(super) fn excerpt(excerpt: &Excerpt) -> Value {
    json!({"first": excerpt.first, "omitted": excerpt.omitted})
}
