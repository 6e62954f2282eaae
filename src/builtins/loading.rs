//! Loading files, and asking what has been loaded.

use super::{Builtin, Solutions, det, nondet, reentrant};
use crate::exception::{Exception, Outcome};
use crate::load::{Imports, Moment, When};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::program::{Predicate, PredicateId};
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    det(
        "cli_enable_development_system",
        "Opens the prompt after the goal of `initialization(Goal, main)`, rather than halting.",
        stay_after_main,
    ),
    reentrant(
        "consult(:Files)",
        "Loads a file or a list of files, in place of what they defined before.",
        consult,
    ),
    reentrant(".(:File, +Files)", "A list as a goal, such as [family], consults its files.", consult_list),
    det("[]", "The empty list as a goal consults nothing.", |_, _| Ok(true)),
    reentrant("reconsult(:Files)", "The same as consult/1.", consult),
    reentrant("ensure_loaded(:Files)", "Loads each file unless it is loaded already.", ensure_loaded),
    reentrant("load_files(:Files)", "The same as consult/1.", consult),
    reentrant(
        "load_files(:Files, +Options)",
        "Loads files, with the options if(true|changed|not_loaded|exists), imports(List), reexport(Bool) and stream(S).",
        load_files,
    ),
    reentrant(
        "use_module(:Files)",
        "Loads each module once, and imports all that it exports.",
        ensure_loaded,
    ),
    reentrant(
        "use_module(:File, +Imports)",
        "Loads a module once and imports a list of Name/Arity, Name/Arity as New and op/3, or except(List).",
        |m, args| use_module(m, args, false),
    ),
    reentrant("autoload(:Files)", "The same as use_module/1.", ensure_loaded),
    reentrant("autoload(:File, +Imports)", "The same as use_module/2.", |m, args| use_module(m, args, false)),
    reentrant("reexport(:Files)", "As use_module/1, and exports what it imports.", |m, args| {
        use_module(m, &[args[0], atom!("all").into()], true)
    }),
    reentrant("reexport(:File, +Imports)", "As use_module/2, and exports what it imports.", |m, args| {
        use_module(m, args, true)
    }),
    reentrant("unload_file(+File)", "Removes the clauses that File defined.", unload_file),
    reentrant("make", "Loads again each file that has changed since it was loaded.", make),
    reentrant(
        "compile_aux_clauses(+Clauses)",
        "Adds clauses as if they stood in the file being loaded.",
        add_clauses,
    ),
    reentrant("initialization(:Goal)", "Runs Goal once the current file has been loaded.", |m, args| {
        initialization(m, &[args[0], atom!("after_load").into()])
    }),
    reentrant(
        "initialization(:Goal, +When)",
        "Runs Goal now, after_load, or as the main goal of a script, which then halts.",
        initialization,
    ),
    det(
        "style_check(+Spec)",
        "Turns a warning off (-Name) or on (+Name): singleton or discontiguous.",
        style_check,
    ),
    reentrant("exists_source(+File)", "File names a source file or a library.", |m, args| {
        m.source_exists(args[0])
    }),
    nondet("source_file(?File)", "File is the absolute name of a loaded file.", |m, _| {
        Solutions::each(m.source_files(), |m, args, file| m.unify(args[0], file))
    }),
    nondet("source_file(:Head, ?File)", "The predicate of Head is defined in File.", source_file),
    det(
        "source_location(-File, -Line)",
        "The term being loaded starts on this line of File.",
        source_location,
    ),
    nondet(
        "prolog_load_context(?Key, ?Value)",
        "Describes the current load: module, source, file, directory, dialect, term or variable_names.",
        load_context,
    ),
];

fn load(m: &mut Machine, files: Cell, when: When, imports: &Imports) -> Outcome {
    m.load(m.context_module(), files, when, imports).map(|()| true)
}

fn consult(m: &mut Machine, args: &[Cell]) -> Outcome {
    load(m, args[0], When::Always, &Imports::all())
}

fn consult_list(m: &mut Machine, args: &[Cell]) -> Outcome {
    let files = m.heap.list_with_tail([args[0]], args[1]);
    consult(m, &[files])
}

fn ensure_loaded(m: &mut Machine, args: &[Cell]) -> Outcome {
    load(m, args[0], When::NotLoaded, &Imports::all())
}

fn use_module(m: &mut Machine, args: &[Cell], reexport: bool) -> Outcome {
    let imports = Imports { reexport, ..imports_arg(m, args[1])? };
    load(m, args[0], When::NotLoaded, &imports)
}

fn imports_arg(m: &Machine, term: Cell) -> Outcome<Imports> {
    if term == atom!("all").into() {
        return Ok(Imports::all());
    }
    let excepted = m.heap.match_args(term, atom!("except"));
    let listed = m.list_arg(excepted.map_or(term, |[list]| list))?;
    Ok(Imports { listed, except: excepted.is_some(), reexport: false })
}

fn load_files(m: &mut Machine, args: &[Cell]) -> Outcome {
    let options = m.list_arg(args[1])?;
    let option =
        |name| options.iter().find_map(|&option| m.heap.match_args(option, name)).map(|[value]| value);
    let imports = Imports {
        reexport: option(atom!("reexport")).map_or(Ok(false), |value| m.boolean_arg(value))?,
        ..imports_arg(m, option(atom!("imports")).unwrap_or(atom!("all").into()))?
    };
    if let Some(stream) = option(atom!("stream")) {
        return load_stream(m, args[0], stream, &imports);
    }
    let when = match option(atom!("if")).map_or(Ok(atom!("true")), |value| m.atom_arg(value))? {
        atom!("true") => When::Always,
        atom!("changed") => When::Changed,
        atom!("not_loaded") => When::NotLoaded,
        atom!("exists") if m.source_exists(m.qualified_arg(args[0]).1)? => When::Changed,
        atom!("exists") => return Ok(true),
        other => return Err(Exception::domain(atom!("load_condition"), other)),
    };
    load(m, args[0], when, &imports)
}

fn load_stream(m: &mut Machine, name: Cell, stream: Cell, imports: &Imports) -> Outcome {
    let (module, name) = m.qualified_arg(name);
    let (stream, mut text) = (m.input_arg(stream)?, String::new());
    m.read_until(stream, &mut text, |_| false)?;
    m.load_text(module, &m.path_text(name)?, &text, imports).map(|()| true)
}

fn unload_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    if let Some(file) = m.source_path(args[0])?.or(args[0].as_atom()) {
        m.unload_file(file);
    }
    Ok(true)
}

fn make(m: &mut Machine, _: &[Cell]) -> Outcome {
    for name in m.reload_changed()? {
        m.report(Diagnostic::new(Severity::Note, "reloaded", format!("reloaded {name}")));
    }
    Ok(true)
}

fn add_clauses(m: &mut Machine, args: &[Cell]) -> Outcome {
    let clauses = m.heap.list_items(args[0]).unwrap_or_else(|_| vec![args[0]]);
    m.store_aside(&clauses).map(|()| true)
}

fn initialization(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, goal) = m.qualified_arg(args[0]);
    m.callable_arg(goal)?;
    let moment = match m.atom_arg(args[1])? {
        atom!("now") => Moment::Now,
        atom!("after_load") | atom!("program") => Moment::AfterLoad,
        atom!("main") => Moment::Main,
        // These belong to saved states, which ponens does not make.
        atom!("restore") | atom!("restore_state") | atom!("prepare_state") => return Ok(true),
        other => return Err(Exception::domain(atom!("initialization_type"), other)),
    };
    m.schedule(module, goal, moment).map(|()| true)
}

fn style_check(m: &mut Machine, args: &[Cell]) -> Outcome {
    for spec in m.heap.list_items(args[0]).unwrap_or_else(|_| vec![args[0]]) {
        let signed = m.heap.as_compound(spec).filter(|signed| signed.arity() == 1);
        let signed = signed.filter(|signed| matches!(signed.name(), atom!("+") | atom!("-") | atom!("?")));
        let signed = signed.ok_or_else(|| Exception::expected(atom!("style_check"), spec))?;
        let name = m.atom_arg(m.heap.arg(signed, 0))?;
        let style = &mut m.loader.current.style;
        let setting = match name {
            atom!("singleton") => &mut style.singleton,
            atom!("discontiguous") => &mut style.discontiguous,
            atom!("no_effect")
            | atom!("var_branches")
            | atom!("charset")
            | atom!("atom")
            | atom!("string") => &mut false,
            other => return Err(Exception::domain(atom!("style_name"), other)),
        };
        match signed.name() {
            atom!("?") if !*setting => return Ok(false),
            sign => *setting = sign != atom!("-"),
        }
    }
    Ok(true)
}

fn source_file(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let (module, head) = m.qualified_arg(args[0]);
    if let Some(callable) = m.heap.as_callable(head).filter(|head| head.name() != atom!(":")) {
        let file =
            m.program.visible(module, callable.functor).and_then(|id| m.program.get(id).properties.file);
        return Ok(Solutions::Decided(file.is_some_and(|file| m.heap.unify(args[1], file.into()))));
    }
    let files = m.source_files();
    let defined = |(id, predicate): (PredicateId, &Predicate)| {
        predicate.properties.file.filter(|file| files.contains(file)).map(|file| (id, file))
    };
    let found: Vec<(PredicateId, Atom)> = m.program.predicates().filter_map(defined).collect();
    Solutions::each(found, move |m, args, (id, file)| {
        let &Predicate { module: owner, functor, .. } = m.program.get(id);
        let (module, wanted) = m.heap.strip_module(module, args[0]);
        let mut head = if functor.arity() == 0 { functor.name().into() } else { m.heap.skeleton(functor) };
        if owner != module || !wanted.is_var() {
            head = m.heap.compound(atom!(":"), &[owner.into(), head]);
        }
        Ok(m.unify(wanted, head)? && m.unify(args[1], file)?)
    })
}

fn source_location(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some(place) = m.loader.current.place else { return Ok(false) };
    let (file, line) = (m.sources.get(place.source).file, m.sources.line(place));
    Ok(m.unify(args[0], file)? && m.unify(args[1], Cell::size(line))?)
}

fn load_context(_: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    const KEYS: [Atom; 7] = [
        atom!("module"),
        atom!("source"),
        atom!("file"),
        atom!("directory"),
        atom!("dialect"),
        atom!("term"),
        atom!("variable_names"),
    ];
    let wanted = args[0].as_atom();
    let keys = KEYS.into_iter().filter(move |&key| wanted.is_none_or(|wanted| wanted == key));
    Solutions::each(keys, |m, args, key| match context_value(m, key) {
        Some(value) => Ok(m.unify(args[0], key)? && m.unify(args[1], value)?),
        None => Ok(false),
    })
}

fn context_value(m: &mut Machine, key: Atom) -> Option<Cell> {
    let load = &m.loader.current;
    Some(match key {
        atom!("module") => load.module.into(),
        atom!("source") => load.file?.into(),
        atom!("file") => m.sources.get(load.place?.source).file.into(),
        atom!("directory") => Atom::new(&m.load_directory()?.to_string_lossy()).into(),
        atom!("dialect") => atom!("swi").into(),
        atom!("term") => load.term.as_ref()?.0,
        _ => {
            let names = load.term.as_ref()?.1.iter();
            let pairs: Vec<Cell> =
                names.map(|named| m.heap.compound(atom!("="), &[named.name.into(), named.cell])).collect();
            m.heap.list(pairs)
        }
    })
}

fn stay_after_main(m: &mut Machine, _: &[Cell]) -> Outcome {
    m.loader.stays_after_main = true;
    Ok(true)
}
