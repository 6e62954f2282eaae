//! From an engine's facts and derivations to the plain data of `explain`.

use std::rc::Rc;

use hashbrown::HashMap;

use super::engine::Engine;
use super::{Derivation, Fact, Premise, Stop};
use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::forward::{Excerpt, Inference, Round, Rule, Work};
use crate::explain::proof::{Node, NodeId, Proof};
use crate::explain::quote::{anonymous_names, named_instance, show, source_of, text_of};
use crate::load::CONSTRAINT;
use crate::machine::Machine;
use crate::program::Clause;
use crate::term::Cell;

/// How many of the given facts a trace starts with.
const GIVEN_SHOWN: usize = 50;

pub fn fact_text(m: &mut Machine, engine: &dyn Engine, fact: Fact) -> Outcome<String> {
    m.check_interrupts()?;
    m.scoped(|m| {
        let term = engine.term(m, fact);
        Ok(show(m, term))
    })
}

fn source_of_derivation(m: &Machine, derivation: &Derivation) -> Source {
    derivation.clause.as_ref().map_or(Source::Query, |clause| source_of(m, clause))
}

/// On one line.
fn clause_text(m: &mut Machine, clause: &Clause) -> String {
    let (term, names) = named_instance(m, clause);
    let Some([head, mut rest]) = m.heap.match_args(term, atom!(":-")) else {
        return text_of(m, term, &names);
    };
    let head = if head == CONSTRAINT.name().into() { Cell::boolean(false) } else { head };
    let mut body = String::new();
    while let Some([goal, others]) = m.heap.match_args(rest, atom!(",")) {
        body += &(text_of(m, goal, &names) + m.notation.and());
        rest = others;
    }
    m.notation.rule(&text_of(m, head, &names), &(body + &text_of(m, rest, &names)))
}

pub(super) fn given(m: &mut Machine, engine: &(dyn Engine + 'static)) -> Outcome<Excerpt> {
    let first: Vec<String> =
        engine.model(m).take(GIVEN_SHOWN).map(|fact| fact_text(m, engine, fact)).collect::<Outcome<_>>()?;
    Ok(Excerpt { omitted: engine.size(m) - first.len(), first })
}

/// With the clause that it uses.
pub fn inference(
    m: &mut Machine,
    engine: &mut dyn Engine,
    fact: Fact,
) -> Outcome<(Inference, Option<Rc<Clause>>)> {
    m.check_interrupts()?;
    m.scoped(|m| {
        let derivation = engine.derivation(m, fact)?;
        let values = m.heap.list(derivation.substitution.iter().map(|(_, value)| *value));
        let names = anonymous_names(m, values);
        let substitution = derivation
            .substitution
            .iter()
            .map(|&(name, value)| (name.to_string(), text_of(m, value, &names)))
            .collect();
        let premises = derivation.premises.iter().map(|premise| match *premise {
            Premise::Fact(fact) => fact_text(m, engine, fact),
            Premise::Holds(goal) => Ok(show(m, goal)),
        });
        let premises = premises.collect::<Outcome<_>>()?;
        let text = derivation.clause.as_ref().map(|clause| clause_text(m, clause)).unwrap_or_default();
        let rule = Rule { text, source: source_of_derivation(m, &derivation) };
        Ok((Inference { rule, substitution, premises, fact: fact_text(m, engine, fact)? }, derivation.clause))
    })
}

/// In the order of the rules.
pub(super) fn inferences(
    m: &mut Machine,
    engine: &mut dyn Engine,
    facts: &[Fact],
) -> Outcome<Vec<Inference>> {
    let mut found: Vec<_> = facts.iter().map(|&fact| inference(m, engine, fact)).collect::<Outcome<_>>()?;
    found.sort_by_key(|(_, clause)| clause.as_ref().map(|clause| clause.order));
    Ok(found.into_iter().map(|(inference, _)| inference).collect())
}

/// Makes one step of an engine whose trace is open. There is no round if there is nothing to show.
pub fn traced_step(m: &mut Machine, engine: &mut dyn Engine) -> Outcome<(Option<Round>, Option<Stop>)> {
    let (number, total) = (engine.round() + 1, engine.total());
    let stop = engine.step(m)?;
    if stop.is_some_and(Stop::is_limit) {
        return Ok((None, stop));
    }
    let has_grown = engine.total() > total;
    let facts = if has_grown { engine.new_facts() } else { Vec::new() };
    let new_facts = facts.iter().map(|&fact| fact_text(m, engine, fact)).collect::<Outcome<_>>()?;
    let work = engine.work_of_round(m, &facts)?;
    let is_shown = has_grown || matches!(&work, Work::Agenda(steps) if !steps.is_empty());
    Ok((is_shown.then_some(Round { number, new_facts, work }), stop))
}

/// A premise of a node that is not finished.
enum Child<Goal> {
    Fact(Fact),
    Holds(Goal),
}

/// A node whose children are being proved.
struct Unfinished<Goal> {
    fact: Fact,
    node: Node<Goal>,
    waiting: std::vec::IntoIter<Child<Goal>>,
}

/// The proof of a fact, an answer or a violation. `keep` takes each goal off the heap.
pub fn proof<Goal>(
    m: &mut Machine,
    engine: &mut dyn Engine,
    root: Fact,
    keep: fn(&mut Machine, Cell) -> Goal,
) -> Outcome<Proof<Goal>> {
    let mut nodes = Vec::new();
    let mut proved: HashMap<Fact, NodeId> = HashMap::new();
    let mut path = vec![expand(m, engine, root, keep)?];
    while let Some(mut current) = path.pop() {
        match current.waiting.next() {
            Some(Child::Holds(goal)) => {
                current.node.children.push(nodes.len());
                nodes.push(Node {
                    goal,
                    source: Source::BuiltIn,
                    children: Vec::new(),
                    narrowing: Default::default(),
                });
                path.push(current);
            }
            Some(Child::Fact(fact)) => {
                let known = proved.get(&fact);
                current.node.children.extend(known);
                path.push(current);
                if known.is_none() {
                    path.push(expand(m, engine, fact, keep)?);
                }
            }
            None => {
                proved.insert(current.fact, nodes.len());
                if let Some(parent) = path.last_mut() {
                    parent.node.children.push(nodes.len());
                }
                nodes.push(current.node);
            }
        }
    }
    // A query of one goal adds nothing to the proof of that goal.
    nodes.pop_if(|root| root.source == Source::Query && root.children.len() == 1);
    Ok(Proof { nodes })
}

fn expand<Goal>(
    m: &mut Machine,
    engine: &mut dyn Engine,
    fact: Fact,
    keep: fn(&mut Machine, Cell) -> Goal,
) -> Outcome<Unfinished<Goal>> {
    m.check_interrupts()?;
    m.scoped(|m| {
        let derivation = engine.derivation(m, fact)?;
        let waiting = derivation.premises.iter().map(|premise| match *premise {
            Premise::Fact(fact) => Child::Fact(fact),
            Premise::Holds(goal) => Child::Holds(keep(m, goal)),
        });
        let waiting = waiting.collect::<Vec<_>>().into_iter();
        let term = engine.term(m, fact);
        let node = Node {
            goal: keep(m, term),
            source: source_of_derivation(m, &derivation),
            children: Vec::new(),
            narrowing: Default::default(),
        };
        Ok(Unfinished { fact, node, waiting })
    })
}
