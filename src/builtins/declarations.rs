//! Declarations of predicates and modules.

use std::rc::Rc;

use super::{Builtin, Solutions, det, nondet, reentrant};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::program::Properties;
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    det(
        "dynamic(:Indicators)",
        "The predicates may be changed by assert and retract, and may have no clauses.",
        dynamic,
    ),
    det(
        "dynamic(:Indicators, +Options)",
        "As dynamic/1, with the options multifile(Bool) and discontiguous(Bool).",
        dynamic_with,
    ),
    det(
        "compile_predicates(:Indicators)",
        "Makes the dynamic predicates static, and so faster.",
        |m, args| declare_each(m, args[0], |declared| declared.dynamic = false),
    ),
    det("$static_changes(-Count)", "Count grows when a static predicate changes.", |m, args| {
        m.unify(args[0], Cell::int(m.program.static_changes as i64))
    }),
    det("thread_local(:Indicators)", "The same as dynamic/1, since there is one thread.", dynamic),
    det(
        "discontiguous(:Indicators)",
        "The clauses of the predicates may stand apart in a file.",
        discontiguous,
    ),
    det("multifile(:Indicators)", "Several files may give clauses to the predicates.", multifile),
    det(
        "meta_predicate(:Heads)",
        "Marks the arguments that are goals (0..9, ^, //) or need the caller's module (:).",
        meta_predicate,
    ),
    det("module_transparent(:Indicators)", "Accepted and ignored; use meta_predicate/1.", ignored),
    det(
        "public(:Indicators)",
        "Accepted and ignored: clause/2 can read any predicate of a program.",
        ignored,
    ),
    det("volatile(:Indicators)", "Accepted and ignored.", ignored),
    det("det(:Indicators)", "Accepted and ignored.", ignored),
    det("non_terminal(:Indicators)", "Accepted and ignored.", ignored),
    det("noprofile(:Indicators)", "Accepted and ignored.", ignored),
    det("require(:Indicators)", "Accepted and ignored: libraries load on first call.", ignored),
    det("predicate_options(:Indicator, +Position, +Options)", "Accepted and ignored.", |_, _| Ok(true)),
    det("expects_dialect(+Dialect)", "Accepted and ignored.", |_, _| Ok(true)),
    reentrant("export(:Indicators)", "Adds predicates to what the module exports.", export),
    det("import(:Indicator)", "Makes the predicate Module:Name/Arity visible in the calling module.", import),
    det("module(+Module)", "Reads what follows, at the prompt or in a file, in Module.", enter_module),
    det(
        "set_module(:Property)",
        "With base(Module): looks there for what the module does not define.",
        set_module,
    ),
    nondet(
        "module_property(?Module, ?Property)",
        "Module has the property class(Class), file(File), exports(Indicators) or exported_operators(Ops).",
        module_property,
    ),
    det("$set_source_module(+Module)", "Loads what follows into Module.", enter_module),
    det("$set_source_module(-Old, +Module)", "Loads what follows into Module instead of Old.", |m, args| {
        Ok(m.unify(args[0], m.source_module())? && enter_module(m, &args[1..])?)
    }),
    det("$current_source_module(-Module)", "Clauses are being loaded into Module.", |m, args| {
        m.unify(args[0], m.source_module())
    }),
];

impl Machine {
    /// The items of a conjunction or a list, each with its module, and without any `as Options`.
    pub fn declared_items(&self, module: Atom, spec: Cell) -> Outcome<Vec<(Atom, Cell)>> {
        self.ensure_room_as_tree(spec)?;
        let mut items = Vec::new();
        let mut pending = vec![(module, spec)];
        while let Some((module, spec)) = pending.pop() {
            let (module, spec) = self.heap.strip_module(module, spec);
            if let Some([first, rest]) =
                self.heap.match_args(spec, atom!(",")).or(self.heap.match_args(spec, atom!(".")))
            {
                pending.extend([(module, rest), (module, first)]);
            } else if let Some([inner, _]) = self.heap.match_args(spec, atom!("as")) {
                pending.push((module, inner));
            } else if spec != Cell::NIL {
                items.push((module, spec));
            }
        }
        Ok(items)
    }
}

fn declare_each(m: &mut Machine, spec: Cell, change: impl Fn(&mut Properties)) -> Outcome {
    for (module, item) in m.declared_items(m.context_module(), spec)? {
        let (module, functor) = m.indicator_arg(module, item)?;
        m.declare(module, functor, &change)?;
    }
    Ok(true)
}

fn dynamic(m: &mut Machine, args: &[Cell]) -> Outcome {
    declare_each(m, args[0], |declared| declared.dynamic = true)
}

fn dynamic_with(m: &mut Machine, args: &[Cell]) -> Outcome {
    let advice = "to declare several predicates, write `:- dynamic a/1, b/2.` with no brackets";
    for option in m.list_arg(args[1]).map_err(|error| error.because(advice))? {
        if m.heap.match_args(option, atom!("multifile")) == Some([Cell::TRUE]) {
            multifile(m, args)?;
        } else if m.heap.match_args(option, atom!("discontiguous")) == Some([Cell::TRUE]) {
            discontiguous(m, args)?;
        }
    }
    dynamic(m, args)
}

fn discontiguous(m: &mut Machine, args: &[Cell]) -> Outcome {
    declare_each(m, args[0], |declared| declared.discontiguous = true)
}

fn multifile(m: &mut Machine, args: &[Cell]) -> Outcome {
    declare_each(m, args[0], |declared| declared.multifile = true)
}

fn ignored(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.declared_items(m.context_module(), args[0])?
        .into_iter()
        .try_for_each(|(module, item)| m.indicator_arg(module, item).map(drop))?;
    Ok(true)
}

fn meta_predicate(m: &mut Machine, args: &[Cell]) -> Outcome {
    for (module, head) in m.declared_items(m.context_module(), args[0])? {
        let head = m.callable_arg(head)?;
        let meta = m.heap.args(head).map(|arg| meta_specifier(m, arg)).collect::<Outcome<Rc<[Cell]>>>()?;
        m.declare(module, head.functor, |declared| declared.meta = Some(meta))?;
    }
    Ok(true)
}

fn meta_specifier(m: &Machine, term: Cell) -> Outcome<Cell> {
    let is_mode =
        |name: Atom| [":", "^", "//", "?", "+", "-", "*", "@", "++", "--", "!"].contains(&name.text());
    if matches!(m.bound_arg(term)?.as_int(), Some(0..=9)) || term.as_atom().is_some_and(is_mode) {
        return Ok(term);
    }
    Err(Exception::domain(atom!("meta_argument_specifier"), term))
}

fn export(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.declared_items(m.context_module(), args[0])?
        .into_iter()
        .try_for_each(|(module, item)| m.export(module, item))?;
    Ok(true)
}

fn import(m: &mut Machine, args: &[Cell]) -> Outcome {
    let into = m.context_module();
    let name = m.indicator_arg(into, args[0])?;
    m.import_predicate(into, name);
    Ok(true)
}

fn enter_module(m: &mut Machine, args: &[Cell]) -> Outcome {
    let module = m.atom_arg(args[0])?;
    m.program.module_mut(module);
    m.loader.current.module = module;
    m.refresh_hooks();
    Ok(true)
}

fn set_module(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, property) = m.qualified_arg(args[0]);
    let compound = m.compound_arg(property)?;
    match compound.functor.parts() {
        (atom!("base"), 1) => m.set_base_module(module, m.atom_arg(m.heap.arg(compound, 0))?),
        (atom!("class") | atom!("program_space"), 1) => {}
        _ => return Err(Exception::domain(atom!("module_property"), property)),
    }
    Ok(true)
}

fn module_property(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let modules = match m.optional_arg(args[0], Machine::atom_arg)? {
        Some(module) => vec![module],
        None => m.program.module_names(),
    };
    let wanted = m.optional_arg(args[1], Machine::compound_arg)?.map(|property| property.name());
    let keys = [atom!("class"), atom!("file"), atom!("exports"), atom!("exported_operators")];
    let pairs = modules.into_iter().flat_map(move |module| keys.map(|key| (module, key)));
    let pairs = pairs.filter(move |&(_, key)| wanted.is_none_or(|wanted| wanted == key));
    Solutions::each(pairs, |m, args, (module, key)| {
        let Some(value) = property_value(m, module, key) else { return Ok(false) };
        let property = m.heap.compound(key, &[value]);
        Ok(m.unify(args[0], module)? && m.unify(args[1], property)?)
    })
}

fn property_value(m: &mut Machine, name: Atom, key: Atom) -> Option<Cell> {
    let module = m.program.module(name)?;
    let items = match key {
        atom!("class") if name == atom!("system") => return Some(name.into()),
        atom!("class") => {
            return Some(if module.is_library { atom!("library") } else { atom!("user") }.into());
        }
        atom!("file") => return module.file.map(Cell::from),
        atom!("exports") => module.exports.iter().map(|&functor| m.heap.indicator(functor)).collect(),
        _ => m.exported_operators(name),
    };
    Some(m.heap.list(items))
}
