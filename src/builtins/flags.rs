//! Reading, changing and creating Prolog flags.

use super::flag_table::{
    NATIVE_FLAGS, NativeFlag, STORED_DEFAULTS, WRITE_OPTION_FLAGS, default_write_options,
};
use super::settings::Names;
use super::{Builtin, Solutions, det, nondet};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::term::{Atom, Attributes, Cell, Record, View};

pub const BUILTINS: &[Builtin] = &[
    det("set_prolog_flag(+Flag, +Value)", "Gives Flag a new Value.", set_prolog_flag),
    nondet("current_prolog_flag(?Flag, ?Value)", "Flag has this Value.", current_prolog_flag),
    det(
        "create_prolog_flag(+Flag, +Value, +Options)",
        "Creates Flag. The options are access(read_only), type(Type) and keep(true).",
        create_prolog_flag,
    ),
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Boolean,
    Atom,
    Integer,
    Float,
    Term,
}

const KINDS: Names<Kind> = Names(&[
    (atom!("boolean"), Kind::Boolean),
    (atom!("atom"), Kind::Atom),
    (atom!("integer"), Kind::Integer),
    (atom!("float"), Kind::Float),
    (atom!("term"), Kind::Term),
]);
const READ_ONLY: Names<bool> = Names(&[(atom!("read_write"), false), (atom!("read_only"), true)]);

#[derive(Clone)]
struct StoredFlag {
    name: Atom,
    kind: Kind,
    read_only: bool,
    value: Record,
}

/// Filled on first use, so that start-up does not pay for it.
#[derive(Default)]
struct StoredFlags(Vec<StoredFlag>);

fn native(name: Atom) -> Option<&'static NativeFlag> {
    NATIVE_FLAGS.iter().find(|flag| flag.name == name)
}

fn read_only_error(name: Atom) -> Exception {
    Exception::permission(atom!("modify"), atom!("flag"), name)
}

impl Machine {
    pub fn flag_value(&mut self, name: Atom) -> Option<Cell> {
        match native(name) {
            Some(flag) => Some((flag.get)(self)),
            None => self.stored_flag(name).map(|flag| self.heap.load(&flag.value)),
        }
    }

    /// `set_prolog_flag/2`.
    pub fn set_flag(&mut self, name: Atom, value: Cell) -> Outcome<()> {
        let value = self.bound_arg(value)?;
        self.check_ceiling(name, value)?;
        let changed = match (native(name), self.stored_flag(name)) {
            (Some(flag), _) => flag.set.ok_or_else(|| read_only_error(name))?(self, value),
            (_, Some(flag)) if flag.read_only => return Err(read_only_error(name)),
            (_, Some(flag)) => self.store_flag(name, flag.kind, false, value),
            _ if self.flags.iso => return Err(Exception::domain(atom!("prolog_flag"), name)),
            _ => {
                self.warn_if_misspelt(name);
                self.store_flag(name, self.kind_of(value), false, value)
            }
        };
        if changed.is_err() && self.flags.iso {
            let setting = self.heap.compound(atom!("+"), &[name.into(), value]);
            return Err(Exception::domain(atom!("flag_value"), setting));
        }
        changed
    }

    /// Setting an unknown flag creates it, which would hide a slip in the name of one that matters.
    fn warn_if_misspelt(&mut self, name: Atom) {
        let is_near = |flag: &&NativeFlag| {
            let allowed = flag.name.text().len() / 6;
            flag.set.is_some() && strsim::damerau_levenshtein(name.text(), flag.name.text()) <= allowed
        };
        if let Some(meant) = NATIVE_FLAGS.iter().find(is_near) {
            let message = format!("`{name}` is not a flag of ponens, so setting it has no effect");
            let warning = Diagnostic::new(Severity::Warning, "unknown_flag", message);
            self.report(warning.help(format!("did you mean `{}`?", meant.name)));
        }
    }

    fn stored_flags(&mut self) -> &mut Vec<StoredFlag> {
        if self.state::<StoredFlags>().0.is_empty() {
            let options = default_write_options(self);
            let defaults = STORED_DEFAULTS.iter().map(|&(name, value)| (name, value.into()));
            for (name, value) in defaults.chain(WRITE_OPTION_FLAGS.map(|name| (name, options))) {
                let flag = self.new_flag(name, self.kind_of(value), false, value);
                self.state::<StoredFlags>().0.push(flag);
            }
        }
        &mut self.state::<StoredFlags>().0
    }

    fn stored_flag(&mut self, name: Atom) -> Option<StoredFlag> {
        self.stored_flags().iter().find(|flag| flag.name == name).cloned()
    }

    fn new_flag(&mut self, name: Atom, kind: Kind, read_only: bool, value: Cell) -> StoredFlag {
        StoredFlag { name, kind, read_only, value: Record::new(&mut self.heap, value, Attributes::Keep) }
    }

    fn kind_of(&self, value: Cell) -> Kind {
        match self.heap.view(value) {
            View::Atom(_) if self.boolean_arg(value).is_ok() => Kind::Boolean,
            View::Atom(name) if name != atom!("[]") => Kind::Atom,
            View::Int(_) | View::BigInt => Kind::Integer,
            View::Float => Kind::Float,
            _ => Kind::Term,
        }
    }

    fn store_flag(&mut self, name: Atom, kind: Kind, read_only: bool, value: Cell) -> Outcome<()> {
        let value = match kind {
            Kind::Boolean => Cell::boolean(self.boolean_arg(value)?),
            Kind::Atom => self.atom_arg(value)?.into(),
            Kind::Integer => self.integer_arg(value).map(|_| value)?,
            Kind::Float => self.heap.float(self.real_arg(value)?),
            Kind::Term if self.heap.first_variable(value).is_some() => return Err(Exception::instantiation()),
            Kind::Term => value,
        };
        let flag = self.new_flag(name, kind, read_only, value);
        let flags = self.stored_flags();
        match flags.iter_mut().find(|old| old.name == name) {
            Some(old) => *old = flag,
            None => flags.push(flag),
        }
        Ok(())
    }
}

fn set_prolog_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.bound_arg(args[1])?;
    let name = m.atom_arg(m.qualified_arg(args[0]).1)?;
    m.set_flag(name, args[1]).map(|()| true)
}

fn current_prolog_flag(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    if let Some(name) = m.optional_arg(m.qualified_arg(args[0]).1, Machine::atom_arg)? {
        return match m.flag_value(name) {
            Some(value) => m.unify(args[1], value).map(Solutions::Decided),
            None if m.flags.iso => Err(Exception::domain(atom!("prolog_flag"), name)),
            None => Ok(Solutions::Decided(false)),
        };
    }
    let mut names: Vec<Atom> = NATIVE_FLAGS.iter().map(|flag| flag.name).collect();
    names.extend(m.stored_flags().iter().map(|flag| flag.name));
    Solutions::each(names, |m, args, name| {
        let Some(value) = m.flag_value(name) else { return Ok(false) };
        Ok(m.unify(m.qualified_arg(args[0]).1, name)? && m.unify(args[1], value)?)
    })
}

fn create_prolog_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (name, value) = (m.atom_arg(args[0])?, m.bound_arg(args[1])?);
    let (mut kind, mut read_only, mut keep) = (m.kind_of(value), false, false);
    for option in m.settings_arg(args[2], atom!("prolog_flag_option"))? {
        match option.name {
            atom!("type") => kind = KINDS.read(m, option.value, atom!("prolog_flag_type"))?,
            atom!("access") => read_only = READ_ONLY.read(m, option.value, atom!("prolog_flag_access"))?,
            atom!("keep") => keep = m.boolean_arg(option.value)?,
            _ => {}
        }
    }
    if keep && m.flag_value(name).is_some() {
        return Ok(true);
    }
    if native(name).is_some() || m.stored_flag(name).is_some_and(|flag| flag.read_only) {
        m.set_flag(name, value)?;
    } else {
        m.store_flag(name, kind, read_only, value)?;
    }
    Ok(true)
}
