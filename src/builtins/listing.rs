//! Showing clauses and large terms.

use std::rc::Rc;

use smallvec::smallvec;

use super::write_style::{Setting, Style};
use super::{Builtin, det, reentrant};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::program::{Clause, Predicate, PredicateId};
use crate::syntax::write::{Layout, letter_names};
use crate::term::{Atom, Cell, Functor, Var};

pub const BUILTINS: &[Builtin] = &[
    det("listing", "Lists every predicate of the program.", list_all),
    reentrant(
        "listing(:Predicates)",
        "Lists the clauses of Name, Name/Arity, Name//Arity or a list of them.",
        listing,
    ),
    reentrant(
        "listing(:Predicates, +Options)",
        "As listing/1; variable_names(generated) shows letters in place of the names in the source.",
        listing,
    ),
    det(
        "portray_clause(+Clause)",
        "Writes Clause laid out as in a listing, with its full stop.",
        portray_clause,
    ),
    det("portray_clause(+Stream, +Clause)", "As portray_clause/1, to Stream.", portray_clause),
    det(
        "portray_clause(+Stream, +Clause, +Options)",
        "As portray_clause/2, with options of write_term/2.",
        portray_clause,
    ),
    det(
        "print_term(+Term, +Options)",
        "Writes Term over as many lines as it needs. Options: right_margin(Column), output(Stream), \
         write_options(List).",
        print_term,
    ),
];

const CLAUSE_MARGIN: usize = 79;
const TERM_MARGIN: usize = 72;

fn clause_style() -> Style {
    Style { settings: smallvec![Setting::Quoted(true), Setting::Spacing(true)], ..Style::default() }
}

impl Machine {
    /// Variables that the style has no names for get letters.
    fn styled_clause(&self, clause: Cell, mut style: Style) -> Outcome<String> {
        style.variable_names = letter_names(&self.heap, clause, &style.variable_names);
        let is_goal = |functor, position| {
            let found = self.program.visible(atom!("user"), functor);
            found.is_some_and(|id| takes_goal(self.program.get(id), position))
        };
        Layout::new(&self.heap, style.options(self), CLAUSE_MARGIN)
            .with_goal_arguments(&is_goal)
            .clause_text(clause)
            .ok_or_else(|| self.unfinished_text())
    }
}

fn takes_goal(predicate: &Predicate, position: usize) -> bool {
    match (&predicate.properties.meta, predicate.builtin) {
        (Some(meta), _) => {
            meta.get(position).is_some_and(|&mode| mode == Cell::int(0) || mode == atom!("^").into())
        }
        (None, Some(builtin)) => builtin.parameters().nth(position).is_some_and(|name| {
            [":Goal", ":Cond", ":Action", ":Recover", ":Setup", ":Cleanup"]
                .iter()
                .any(|goal| name.starts_with(goal))
        }),
        (None, None) => false,
    }
}

fn portray_clause(m: &mut Machine, args: &[Cell]) -> Outcome {
    let style = m.restyle(clause_style(), args.get(2).copied().unwrap_or(Cell::NIL))?;
    let (stream, args) = m.split_output(&args[..args.len().min(2)], 1)?;
    m.put_text(stream, &m.styled_clause(args[0], style)?).map(|()| true)
}

fn print_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (mut stream, mut margin, mut style) = (m.current_output()?, TERM_MARGIN, Style::quoted());
    for option in m.list_arg(args[1])? {
        match m.option_parts(option) {
            Some((atom!("output"), value)) => stream = m.output_arg(value)?,
            Some((atom!("right_margin"), value)) => margin = m.size_arg(value)?,
            Some((atom!("write_options"), value)) => style = m.restyle(Style::default(), value)?,
            _ => {}
        }
    }
    style.variable_names = letter_names(&m.heap, args[0], &style.variable_names);
    let text = Layout::new(&m.heap, style.options(m), margin)
        .term_text(args[0])
        .ok_or_else(|| m.unfinished_text())?;
    m.put_text(stream, &text).map(|()| true)
}

/// What a listing is asked for.
#[derive(Clone, Copy)]
struct Request {
    /// Predicates of any other module are shown with its name.
    module: Atom,
    source_names: bool,
}

fn list_all(m: &mut Machine, _: &[Cell]) -> Outcome {
    let request = Request { module: m.context_module(), source_names: true };
    for id in defined(m, |predicate| predicate.module == request.module && predicate.builtin.is_none()) {
        list_predicate(m, id, request)?;
    }
    Ok(true)
}

fn listing(m: &mut Machine, args: &[Cell]) -> Outcome {
    let options = m.list_arg(args.get(1).copied().unwrap_or(Cell::NIL))?;
    let generated = Some((atom!("variable_names"), atom!("generated").into()));
    let source_names = options.iter().all(|&option| m.option_parts(option) != generated);
    let (module, specs) = m.qualified_arg(args[0]);
    for spec in m.heap.list_items(specs).unwrap_or_else(|_| vec![specs]) {
        let (module, spec) = m.heap.strip_module(module, spec);
        for id in matching(m, module, spec)? {
            list_predicate(m, id, Request { module, source_names })?;
        }
    }
    Ok(true)
}

fn defined(m: &Machine, wanted: impl Fn(&Predicate) -> bool) -> Vec<PredicateId> {
    let is_listed =
        |predicate: &Predicate| predicate.import.is_none() && predicate.is_defined() && wanted(predicate);
    m.program.predicates().filter(|(_, predicate)| is_listed(predicate)).map(|(id, _)| id).collect()
}

/// The predicates of the module that a name or an indicator stands for, or else those of any module.
fn matching(m: &mut Machine, module: Atom, spec: Cell) -> Outcome<Vec<PredicateId>> {
    let (name, arity) = match m.heap.match_args(spec, atom!("/")) {
        Some([name, arity]) if arity.is_var() => (m.atom_arg(name)?, None),
        _ => match spec.as_atom() {
            Some(name) => (name, None),
            None => {
                let (_, functor) = m.indicator_arg(module, spec)?;
                if let Some(id) = m.resolve(module, functor)? {
                    return Ok(vec![id]);
                }
                (functor.name(), Some(functor.arity()))
            }
        },
    };
    let fits =
        |functor: Functor| functor.name() == name && arity.is_none_or(|arity| arity == functor.arity());
    let own = defined(m, |predicate| predicate.module == module && fits(predicate.functor));
    let mut found = if own.is_empty() { defined(m, |predicate| fits(predicate.functor)) } else { own };
    found.sort_by_key(|&id| m.program.get(id).functor.arity());
    if found.is_empty() { Err(Exception::existence(atom!("procedure"), spec)) } else { Ok(found) }
}

fn list_predicate(m: &mut Machine, id: PredicateId, request: Request) -> Outcome<()> {
    let stream = m.current_output()?;
    let header = m.scoped(|m| Ok(declarations(m, id, request)))?;
    m.put_text(stream, &header)?;
    let clauses: Vec<Rc<Clause>> = m.program.get(id).clauses().cloned().collect();
    for clause in clauses {
        m.check_interrupts()?;
        let text = m.scoped(|m| listed_clause(m, &clause, request))?;
        m.put_text(stream, &text)?;
    }
    m.put_text(stream, "\n")
}

/// `Module:Term`, unless the reader would take that module for granted.
fn qualified(m: &mut Machine, module: Atom, term: Cell, assumed: Atom) -> Cell {
    if module == assumed { term } else { m.heap.compound(atom!(":"), &[module.into(), term]) }
}

fn declarations(m: &mut Machine, id: PredicateId, request: Request) -> String {
    let predicate = m.program.get(id);
    let (module, functor, properties) = (predicate.module, predicate.functor, predicate.properties.clone());
    let is_builtin = predicate.builtin.is_some();
    let indicator = m.heap.indicator(functor);
    let indicator = qualified(m, module, indicator, request.module);
    if is_builtin {
        return format!("%   Built in: {}\n", m.show(indicator));
    }
    let modes = properties.meta.map(|modes| m.heap.compound(functor.name(), &modes));
    let declared = [
        ("dynamic", properties.dynamic.then_some(indicator)),
        ("table", properties.tabled.filter(|modes| modes.is_empty()).map(|_| indicator)),
        ("multifile", properties.multifile.then_some(indicator)),
        ("meta_predicate", modes.map(|modes| qualified(m, module, modes, request.module))),
    ];
    let lines =
        declared.into_iter().filter_map(|(word, term)| Some(format!(":- {word} {}.\n", m.show(term?))));
    let text: String = lines.collect();
    if text.is_empty() { text } else { text + "\n" }
}

fn listed_clause(m: &mut Machine, clause: &Clause, request: Request) -> Outcome<String> {
    let term = m.heap.load(&clause.term);
    let given = if request.source_names { clause.variable_names() } else { &[] };
    let names = m.heap.variables(term).into_iter().zip(given.iter().copied());
    let names: Vec<(Var, Atom)> = names.filter(|&(_, name)| name != atom!("_")).collect();
    let module = m.program.get(clause.predicate).module;
    let term = match m.heap.match_args(term, atom!(":-")) {
        Some([head, body]) => {
            let parts =
                [qualified(m, module, head, request.module), qualified(m, clause.module, body, module)];
            m.heap.compound(atom!(":-"), &parts)
        }
        None => qualified(m, module, term, request.module),
    };
    m.styled_clause(term, Style { variable_names: names, ..clause_style() })
}
