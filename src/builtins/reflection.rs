//! Asking which predicates and modules there are.

use std::rc::Rc;

use super::{Builtin, Solutions, nondet};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::program::body::Argument;
use crate::program::{ClauseKind, Predicate, PredicateId, is_protected};
use crate::source::Place;
use crate::term::{Atom, Attributes, Cell, Compound, Functor, Record};

pub const BUILTINS: &[Builtin] = &[
    nondet("current_predicate(:Indicator)", "`Name/Arity` is a predicate of the program.", current_predicate),
    nondet(
        "current_predicate(?Name, :Head)",
        "Head is the most general goal of a predicate called Name.",
        current_head,
    ),
    nondet(
        "predicate_property(:Head, ?Property)",
        "Head's predicate is `defined`, `dynamic`, `static`, `built_in`, `tabled`, has `number_of_clauses(N)`, \
         `file(F)`, `imported_from(M)`, and so on.",
        predicate_property,
    ),
    nondet("current_module(?Module)", "Module is the name of a module.", current_module),
];

impl Machine {
    /// Unifies an argument with each of the terms that it matches.
    pub fn one_of(&mut self, position: usize, mut terms: Vec<Cell>) -> Outcome<Solutions> {
        terms.retain(|&term| self.heap.can_unify(self.register(position), term));
        let records: Vec<_> =
            terms.into_iter().map(|term| Record::new(&mut self.heap, term, Attributes::Drop)).collect();
        Solutions::each(records, move |m, args, record| {
            let term = m.heap.load(&record);
            m.unify(args[position], term)
        })
    }

    /// The predicate's name, with a new variable for each argument.
    pub fn general_head(&mut self, predicate: PredicateId) -> Cell {
        let functor = self.program.get(predicate).functor;
        if functor.arity() == 0 { functor.name().into() } else { self.heap.skeleton(functor) }
    }

    pub(super) fn place_properties(&mut self, place: Option<Place>) -> Vec<Cell> {
        let Some(place) = place else { return Vec::new() };
        let (file, line) = (self.sources.get(place.source).file, self.sources.line(place));
        vec![
            self.heap.compound(atom!("file"), &[file.into()]),
            self.heap.compound(atom!("line_count"), &[Cell::size(line)]),
        ]
    }
}

/// What is known of the predicates that are asked for.
#[derive(Clone, Copy)]
struct Pattern {
    module: Option<Atom>,
    name: Option<Atom>,
    arity: Option<usize>,
}

impl Pattern {
    /// Each module with a definition that it has or has imported. With the whole name, also one it inherits.
    fn matches(self, m: &Machine) -> Vec<(Atom, PredicateId)> {
        let is_programs = |id: PredicateId| !m.program.is_library(m.program.get(id).module);
        if let Pattern { module: Some(module), name: Some(name), arity: Some(arity) } = self {
            let functor = (arity <= crate::term::MAX_ARITY).then(|| Functor::new(name, arity));
            let found = functor.and_then(|functor| m.program.visible(module, functor));
            return found
                .filter(|&id| is_programs(id) || m.program.is_library(module))
                .map(|id| (module, id))
                .into_iter()
                .collect();
        }
        let entries = m.program.predicates().filter(|(_, entry)| {
            self.module.map_or(!m.program.is_library(entry.module), |module| module == entry.module)
                && self.name.map_or(!entry.functor.name().text().starts_with('$'), |name| {
                    name == entry.functor.name()
                })
                && self.arity.is_none_or(|arity| arity == entry.functor.arity())
        });
        let defined = entries.filter_map(|(id, entry)| Some((entry.module, m.program.definition(id)?)));
        defined.filter(|&(module, id)| is_programs(id) || m.program.is_library(module)).collect()
    }
}

/// The module as a term, which may be unbound, and the rest.
fn split_module(m: &Machine, term: Cell) -> (Cell, Cell) {
    let (module, plain) = m.qualified_arg(term);
    match m.heap.match_args(plain, atom!(":")) {
        Some([module, plain]) if module.is_var() => (module, plain),
        _ => (module.into(), plain),
    }
}

/// The module, the name and the arity; `M:N/A` reads as `(M:N)/A`.
fn indicator_parts(m: &mut Machine, indicator: Cell) -> Outcome<[Cell; 3]> {
    let (module, plain) = split_module(m, indicator);
    if plain.is_var() {
        let skeleton = m.heap.skeleton(Functor::new(atom!("/"), 2));
        m.heap.unify(plain, skeleton);
    }
    let malformed = || Exception::type_error(atom!("predicate_indicator"), indicator);
    let [name, arity] = m.heap.match_args(plain, atom!("/")).ok_or_else(malformed)?;
    let [module, name] = m.heap.match_args(name, atom!(":")).unwrap_or([module, name]);
    let fits = (name.is_var() || name.as_atom().is_some())
        && (arity.is_var() || arity.as_int().is_some_and(|count| count >= 0));
    if fits { Ok([module, name, arity]) } else { Err(malformed()) }
}

fn current_predicate(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let [module, name, arity] = indicator_parts(m, args[0])?;
    let pattern = Pattern {
        module: module.as_atom(),
        name: name.as_atom(),
        arity: arity.as_int().map(|count| count as usize),
    };
    let found = pattern.matches(m);
    if ![module, name, arity].iter().any(|part| part.is_var()) {
        return Ok(Solutions::Decided(!found.is_empty()));
    }
    Solutions::each(found, |m, args, (found_in, id)| {
        let ([module, name, arity], functor) = (indicator_parts(m, args[0])?, m.program.get(id).functor);
        Ok(m.unify(module, found_in)?
            && m.unify(name, functor.name())?
            && m.unify(arity, Cell::size(functor.arity()))?)
    })
}

fn head_pattern(m: &Machine, head: Cell) -> Outcome<Pattern> {
    let (module, head) = split_module(m, head);
    let functor = m.optional_arg(head, Machine::callable_arg)?.map(|head| head.functor);
    Ok(Pattern {
        module: module.as_atom(),
        name: functor.map(Functor::name),
        arity: functor.map(Functor::arity),
    })
}

fn unify_head(m: &mut Machine, head: Cell, found_in: Atom, id: PredicateId) -> Outcome {
    let ((module, head), general) = (split_module(m, head), m.general_head(id));
    Ok(m.unify(module, found_in)? && m.unify(head, general)?)
}

fn current_head(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let pattern = head_pattern(m, args[1])?;
    let pattern = Pattern { name: pattern.name.or(args[0].as_atom()), ..pattern };
    Solutions::each(pattern.matches(m), |m, args, (module, id)| {
        Ok(unify_head(m, args[1], module, id)? && m.unify(args[0], m.program.get(id).functor.name())?)
    })
}

fn predicate_property(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let asked = m.heap.as_callable(args[1]).map(Compound::name);
    let predicates = match head_pattern(m, args[0]) {
        Ok(Pattern { module: Some(module), name: Some(name), arity: Some(arity) }) => {
            let Some(id) = m.resolve(module, Functor::new(name, arity))? else {
                return Ok(Solutions::Decided(false));
            };
            if let Some(name) = asked {
                let found = property(m, module, id, name);
                return Ok(Solutions::Decided(found.is_some_and(|found| m.heap.unify(args[1], found))));
            }
            vec![(module, id)]
        }
        Ok(pattern) => pattern.matches(m),
        Err(_) => Vec::new(),
    };
    let mut found = Vec::new();
    for (module, id) in predicates {
        for &name in PROPERTIES.iter().filter(|&&name| asked.is_none_or(|asked| asked == name)) {
            if let Some(term) = property(m, module, id, name).filter(|&term| m.heap.can_unify(args[1], term))
            {
                found.push((module, id, Record::new(&mut m.heap, term, Attributes::Drop)));
            }
        }
    }
    Solutions::each(found, |m, args, (module, id, property)| {
        let property = m.heap.load(&property);
        Ok(unify_head(m, args[0], module, id)? && m.unify(args[1], property)?)
    })
}

/// In the order in which they are enumerated.
const PROPERTIES: &[Atom] = &[
    atom!("visible"),
    atom!("defined"),
    atom!("interpreted"),
    atom!("foreign"),
    atom!("built_in"),
    atom!("system"),
    atom!("iso"),
    atom!("static"),
    atom!("dynamic"),
    atom!("multifile"),
    atom!("tabled"),
    atom!("discontiguous"),
    atom!("exported"),
    atom!("ssu"),
    atom!("number_of_clauses"),
    atom!("number_of_rules"),
    atom!("implementation_module"),
    atom!("imported_from"),
    atom!("meta_predicate"),
    atom!("file"),
    atom!("line_count"),
];

/// The property of this name, if the predicate has it.
fn property(m: &mut Machine, seen_from: Atom, id: PredicateId, name: Atom) -> Option<Cell> {
    if has_flag(m, m.program.get(id), name) {
        return Some(name.into());
    }
    let value = property_value(m, seen_from, id, name)?;
    Some(m.heap.compound(name, &[value]))
}

fn has_flag(m: &Machine, predicate: &Predicate, name: Atom) -> bool {
    let (declared, functor) = (&predicate.properties, predicate.functor);
    let home = || m.program.module(predicate.module);
    match name {
        atom!("visible") | atom!("defined") => true,
        atom!("interpreted") => !predicate.is_native(),
        atom!("foreign") => predicate.is_native(),
        atom!("built_in") | atom!("system") => {
            predicate.builtin.is_some()
                || is_protected(functor)
                || home()
                    .and_then(|home| home.file)
                    .is_some_and(|file| file.text().starts_with("library(system/"))
        }
        atom!("iso") => is_protected(functor),
        atom!("static") => !declared.dynamic,
        atom!("dynamic") => declared.dynamic,
        atom!("multifile") => declared.multifile,
        atom!("tabled") => declared.tabled.is_some(),
        atom!("discontiguous") => declared.discontiguous,
        atom!("exported") => home().is_some_and(|home| home.exports.contains(&functor)),
        atom!("ssu") => predicate.clauses().next().is_some_and(|clause| clause.kind.is_single_sided()),
        _ => false,
    }
}

fn property_value(m: &mut Machine, seen_from: Atom, id: PredicateId, name: Atom) -> Option<Cell> {
    let predicate = m.program.get(id);
    let owner = || if has_flag(m, predicate, atom!("system")) { atom!("system") } else { predicate.module };
    let place = || predicate.clauses().next()?.place;
    Some(match name {
        atom!("number_of_clauses") if !predicate.is_native() => Cell::size(predicate.store.count()),
        atom!("number_of_rules") if !predicate.is_native() => {
            Cell::size(predicate.clauses().filter(|clause| clause.kind != ClauseKind::Fact).count())
        }
        atom!("implementation_module") => owner().into(),
        atom!("imported_from") if predicate.module != seen_from => owner().into(),
        atom!("meta_predicate") => {
            let kinds = predicate.properties.meta.clone().or_else(|| meta_specifiers(predicate.builtin?))?;
            m.heap.callable(predicate.functor.name(), &kinds)
        }
        atom!("file") => m.sources.get(place()?.source).file.into(),
        atom!("line_count") => Cell::size(m.sources.line(place()?)),
        _ => return None,
    })
}

/// What `meta_predicate/1` would declare for a built-in that calls some of its arguments.
fn meta_specifiers(builtin: &Builtin) -> Option<Rc<[Cell]>> {
    let specifier = |parameter: &str| match Argument::named(parameter) {
        _ if parameter == ":Closure" => Cell::size(builtin.functor().arity() - 1),
        Argument::Closure(extra) => Cell::size(extra),
        _ => Atom::new(parameter.get(..1).unwrap_or("?")).into(),
    };
    let specifiers: Rc<[Cell]> = builtin.parameters().map(specifier).collect();
    specifiers.iter().any(|specifier| specifier.is_int()).then_some(specifiers)
}

fn current_module(m: &mut Machine, _: &[Cell]) -> Outcome<Solutions> {
    m.one_of(0, m.program.module_names().into_iter().map(Cell::atom).collect())
}
