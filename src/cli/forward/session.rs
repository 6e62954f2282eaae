//! One saturation as the verb and the prompt show it: its trace, and how it ended.

use serde_json::{Value, json};

use crate::answer::Goal;
use crate::cli::explain::Page;
use crate::cli::query::Format;
use crate::exception::Outcome;
use crate::explain::forward::Ending;
use crate::forward::ForwardGraph;
use crate::forward::engine::{self, Engine, Reach};
use crate::forward::{Fact, Stop, describe};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity, size_phrase};
use crate::phrase::{counted, substitution};
use crate::render::json;
use crate::render::text::ForwardTrace;
use crate::stream::StreamId;

/// How many violations get a message each.
const VIOLATIONS_SHOWN: usize = 10;

pub struct Session<'a> {
    pub engine: Box<dyn Engine>,
    pub(super) goal: Option<&'a Goal>,
    pub(super) format: Format,
    pub(super) stream: StreamId,
    /// The JSON object has been opened.
    has_keys: bool,
}

/// `None`, after saying why, if the program cannot be saturated.
pub fn start(
    m: &mut Machine,
    goal: Option<&Goal>,
    max_rounds: Option<usize>,
) -> Outcome<Option<Box<dyn Engine>>> {
    let started = engine::start(m, goal.map(|goal| goal.term), Reach::Needed)?;
    let mut engine =
        started.map_err(|refusals| refusals.into_iter().for_each(|refusal| m.report(refusal))).ok();
    if let Some((engine, limit)) = engine.as_mut().zip(max_rounds) {
        engine.limit_rounds(limit);
    }
    Ok(engine)
}

impl<'a> Session<'a> {
    pub fn new(engine: Box<dyn Engine>, goal: Option<&'a Goal>, format: Format, stream: StreamId) -> Self {
        Session { engine, goal, format, stream, has_keys: false }
    }

    pub(super) fn page(&self) -> Page {
        Page { stream: self.stream, ..Page::SCREEN }
    }

    pub fn has_goal(&self) -> bool {
        self.goal.is_some()
    }

    /// None if there is no goal.
    pub fn answers(&mut self, m: &mut Machine) -> Outcome<Vec<Fact>> {
        if self.has_goal() { self.engine.answers(m) } else { Ok(Vec::new()) }
    }

    /// Writes each round as it is made, also into the graph, for as long as `wants_more` says.
    /// `None` if that ended it.
    pub fn trace_as_text(
        &mut self,
        m: &mut Machine,
        mut graph: Option<&mut ForwardGraph>,
        mut wants_more: impl FnMut(&mut Machine) -> Outcome,
    ) -> Outcome<Option<Stop>> {
        let start = self.engine.open_trace(m)?;
        let (trace, opening) = ForwardTrace::open(&start);
        if let Some(graph) = &mut graph {
            graph.open(m, &*self.engine, start)?;
        }
        self.page().put_lines(m, &opening)?;
        loop {
            let (round, stop) = describe::traced_step(m, &mut *self.engine)?;
            if let Some(round) = round {
                if !wants_more(m)? {
                    return Ok(None);
                }
                self.page().put_lines(m, &trace.round(&round))?;
                if let Some(graph) = &mut graph {
                    graph.add_round(round);
                }
            }
            if let Some(stop) = stop {
                let ending = Ending { stop, round: self.engine.round(), facts: self.engine.size(m) };
                return m.put_text(self.stream, &format!("\n{ending}\n")).map(|()| Some(stop));
            }
        }
    }

    /// Writes nothing until the last round, so that an error leaves no half of an object.
    pub(super) fn trace_as_json(&mut self, m: &mut Machine) -> Outcome<Stop> {
        let opening = json::opening(&self.engine.open_trace(m)?);
        let (mut facts, mut steps) = (Vec::new(), Vec::new());
        let stop = loop {
            let (round, stop) = describe::traced_step(m, &mut *self.engine)?;
            steps.extend(round.as_ref().map(|round| json::round(round).to_string()));
            facts.extend(round.map(|round| round.new_facts).filter(|facts| !facts.is_empty()));
            if let Some(stop) = stop {
                break stop;
            }
        };
        self.put_key(m, "rounds", &json!(facts).to_string())?;
        self.put_key(m, "start", &opening.to_string())?;
        self.put_key(m, "trace", &format!("[{}]", steps.join(",\n"))).map(|()| stop)
    }

    /// Writes a key of the JSON object, and its value or the start of that.
    pub(super) fn put_key(&mut self, m: &mut Machine, key: &str, value: &str) -> Outcome<()> {
        let before = if std::mem::replace(&mut self.has_keys, true) { ",\n" } else { "{" };
        m.put_text(self.stream, &format!("{before}\"{key}\":{value}"))
    }

    /// Ends the results, and reports violations and a limit. False if a constraint is violated.
    pub fn conclude(&mut self, m: &mut Machine, stop: Stop) -> Outcome {
        let violations = self.engine.violations();
        if self.format == Format::Json {
            let inference = |&fact| Ok(json::inference(&describe::inference(m, &mut *self.engine, fact)?.0));
            let inferences: Value = violations.iter().map(inference).collect::<Outcome<_>>()?;
            self.put_key(m, "violations", &inferences.to_string())?;
            self.put_key(m, "stop", &json::stop(stop).to_string())?;
            self.put_key(m, "partial", &format!("{}}}\n", stop.is_limit()))?;
        }
        m.flush_stream(self.stream)?;
        for &violation in violations.iter().take(VIOLATIONS_SHOWN) {
            let diagnostic = self.explain_violation(m, violation)?;
            m.report(diagnostic);
        }
        if violations.len() > VIOLATIONS_SHOWN {
            let message = format!("{} in all", counted(violations.len(), "violation"));
            let help = "`ponens forward --format json` lists them";
            m.report(Diagnostic::new(Severity::Note, "violation", message).help(help));
        }
        if stop.is_limit() {
            m.report(self.explain_limit(m, stop));
        }
        Ok(violations.is_empty())
    }

    fn explain_violation(&mut self, m: &mut Machine, violation: Fact) -> Outcome<Diagnostic> {
        let (inference, clause) = describe::inference(m, &mut *self.engine, violation)?;
        let mut diagnostic =
            Diagnostic::new(Severity::Error, "violation", "an integrity constraint is violated")
                .at(clause.and_then(|clause| clause.place));
        if !inference.substitution.is_empty() {
            diagnostic = diagnostic.note(format!("with {}", substitution(&inference.substitution)));
        }
        if !inference.premises.is_empty() {
            diagnostic = diagnostic.note(format!("these hold: {}", inference.premises.join(", ")));
        }
        Ok(diagnostic)
    }

    fn explain_limit(&self, m: &Machine, stop: Stop) -> Diagnostic {
        let (limit, option) = match stop {
            Stop::MemoryLimit => (format!("{} of memory", size_phrase(m.flags.stack_limit)), "--stack-limit"),
            _ => (counted(self.engine.round(), "round"), "--max-rounds"),
        };
        let message = format!("the result is partial: saturation stopped at the limit of {limit}");
        Diagnostic::new(Severity::Error, "partial", message)
            .note(format!("it has {}, and more may follow", counted(self.engine.size(m), "fact")))
            .help(format!(
                "`ponens forward {option}` sets the limit; a goal with no variables stops once it is derived"
            ))
    }
}
