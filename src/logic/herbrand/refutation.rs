//! The proof and the witnesses that a contradictory set of instances gives.

use indexmap::{IndexMap, IndexSet};

use super::Grounding;
use super::universe::{Id, add_symbols};
use crate::explain::Source;
use crate::explain::finding::ProofLine;
use crate::logic::clause::Clause;
use crate::logic::formula::{Formula, Name, Term};

fn origin(clause: &Clause) -> String {
    if clause.source == Source::Query { "negated query".to_owned() } else { clause.source.to_string() }
}

/// The clauses, then their instances, then the contradiction.
pub fn proof(grounding: &Grounding, needed: &[usize]) -> Vec<ProofLine> {
    let line = |clause: &Clause, rule: &str, premises, unifier| ProofLine {
        statement: clause.to_string(),
        rule: rule.to_owned(),
        premises,
        unifier,
    };
    let instances = needed.iter().map(|&number| &grounding.instances[number]);
    let mut used = IndexSet::<usize>::from_iter(instances.clone().map(|instance| instance.clause));
    used.sort_unstable();
    let given = used.iter().map(|&number| &grounding.clauses[number]);
    let mut lines = Vec::from_iter(given.map(|clause| line(clause, &origin(clause), Vec::new(), Vec::new())));
    let mut ground = Vec::new();
    for instance in instances {
        let general = used.partition_point(|&number| number <= instance.clause);
        if instance.values.is_empty() {
            ground.push(general);
        } else {
            let substitution = grounding.substitution(instance);
            lines.push(line(&grounding.clause(instance), "instantiation", vec![general], substitution));
            ground.push(lines.len());
        }
    }
    ground.sort_unstable();
    let empty = Clause { literals: Vec::new(), source: Source::Query };
    lines.push(line(&empty, "propositional logic", ground, Vec::new()));
    lines
}

/// Values for some of the variables that the query asks for.
type Witness = IndexMap<usize, Id>;

/// The needed instances of the negated query deny the query of these values, so it holds of one of them.
pub fn witnesses(
    grounding: &Grounding,
    needed: &[usize],
    query: &Formula,
    skolems: &[(Name, Term)],
) -> Vec<Vec<(String, String)>> {
    let asked = IndexSet::<Name>::from_iter(query.outer_existentials());
    let mut found: Vec<Witness> = Vec::new();
    for instance in needed.iter().map(|&number| &grounding.instances[number]) {
        if grounding.clauses[instance.clause].source != Source::Query {
            continue;
        }
        let bindings = grounding.variables[instance.clause].iter().zip(&instance.values);
        let part =
            Witness::from_iter(bindings.filter_map(|(name, &id)| Some((asked.get_index_of(name)?, id))));
        // A clause may lack some of the variables, and then serves every witness that agrees on the rest.
        let agrees =
            |whole: &&mut Witness| part.iter().all(|(key, id)| whole.get(key).is_none_or(|own| own == id));
        match found.iter_mut().find(agrees) {
            Some(whole) => whole.extend(part),
            None if !part.is_empty() => found.push(part),
            None => {}
        }
    }
    let values = found.iter().flat_map(Witness::values).map(|&id| grounding.universe.term(id));
    if mentions_query_skolem(values, grounding.clauses, skolems) {
        return Vec::new();
    }
    let binding = |(key, id): (usize, Id)| (asked[key].to_string(), grounding.universe.term(id).to_string());
    found.into_iter().map(|witness| witness.sorted_by(|a, _, b, _| a.cmp(b)).map(binding).collect()).collect()
}

/// Such a symbol stands for a counter-example that the proof has shown not to exist, so it names nothing.
fn mentions_query_skolem(
    values: impl Iterator<Item = Term>,
    clauses: &[Clause],
    skolems: &[(Name, Term)],
) -> bool {
    let (mut mentioned, mut of_query) = (IndexSet::new(), IndexSet::new());
    values.for_each(|value| add_symbols(&value, &mut mentioned));
    let literals =
        clauses.iter().filter(|clause| clause.source == Source::Query).flat_map(|clause| &clause.literals);
    literals.flat_map(|literal| &literal.atomic.args).for_each(|term| add_symbols(term, &mut of_query));
    let is_skolem =
        |name: &Name| skolems.iter().any(|(_, term)| matches!(term, Term::Function(own, _) if own == name));
    mentioned.intersection(&of_query).any(|(name, _)| is_skolem(name))
}
