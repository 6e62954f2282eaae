//! The options of `write_term/2`.

use smallvec::{SmallVec, smallvec};

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::syntax::operators::MAX_PRIORITY;
use crate::syntax::write::{WriteOptions, letter_names};
use crate::term::{Atom, Cell, ListEnd, Var};

/// A change to the options of `write/1`.
#[derive(Clone, Copy)]
pub enum Setting {
    Quoted(bool),
    IgnoreOps(bool),
    NumberVars(bool),
    Spacing(bool),
    DottedLists(bool),
    PrefixBraces(bool),
    CharacterEscapes(bool),
    Priority(u16),
    MaxDepth(usize),
    Module(Atom),
}

/// How to write a term. Unlike `WriteOptions` it borrows nothing, so Prolog can run while it is held.
#[derive(Default)]
pub struct Style {
    pub settings: SmallVec<[Setting; 4]>,
    pub variable_names: Vec<(Var, Atom)>,
    pub portray: bool,
    pub full_stop: bool,
    pub new_line: bool,
}

impl Style {
    pub fn quoted() -> Style {
        Style { settings: smallvec![Setting::Quoted(true)], ..Style::default() }
    }

    pub fn print() -> Style {
        Style { portray: true, ..Style::quoted() }
    }

    pub fn canonical(m: &Machine, term: Cell) -> Style {
        use Setting::{IgnoreOps, NumberVars, PrefixBraces, Quoted};
        let settings = smallvec![Quoted(true), IgnoreOps(true), PrefixBraces(true), NumberVars(false)];
        let variable_names = if m.flags.iso { Vec::new() } else { letter_names(&m.heap, term, &[]) };
        Style { settings, variable_names, ..Style::default() }
    }

    /// Whether an atomic term is written as its bare text.
    pub fn is_plain(&self) -> bool {
        self.settings.is_empty() && !(self.portray || self.full_stop)
    }

    pub fn options<'a>(&'a self, m: &'a Machine) -> WriteOptions<'a> {
        let mut options = WriteOptions { variable_names: &self.variable_names, ..m.write_options() };
        for &setting in &self.settings {
            match setting {
                Setting::Quoted(on) => options.quoted = on,
                Setting::IgnoreOps(on) if options.iso => {
                    (options.ignore_ops, options.dotted_lists, options.prefix_braces) = (on, on, on);
                }
                Setting::IgnoreOps(on) => options.ignore_ops = on,
                Setting::NumberVars(on) => options.numbervars = on,
                Setting::Spacing(on) => options.spacing = on,
                Setting::DottedLists(on) => options.dotted_lists = on,
                Setting::PrefixBraces(on) => options.prefix_braces = on,
                Setting::CharacterEscapes(on) => options.character_escapes = on,
                Setting::Priority(priority) => options.priority = priority,
                Setting::MaxDepth(depth) => options.max_depth = depth,
                Setting::Module(module) => options.module = module,
            }
        }
        options
    }
}

impl Machine {
    /// Reads the options of `write_term/2`.
    pub(super) fn style_arg(&self, options: Cell) -> Outcome<Style> {
        let style = Style { settings: smallvec![Setting::NumberVars(false)], ..Style::default() };
        self.restyle(style, options)
    }

    /// Adds a list of options to a style. An unknown one is passed over, unless the `iso` flag is set.
    pub(super) fn restyle(&self, mut style: Style, options: Cell) -> Outcome<Style> {
        if let (_, ListEnd::Other(end)) = self.heap.skip_list(options) {
            return Err(Exception::type_error(atom!("list"), end));
        }
        for option in self.list_arg(options)? {
            let invalid = || Exception::domain(atom!("write_option"), option);
            let (name, value) = self.option_parts(self.bound_arg(option)?).ok_or_else(invalid)?;
            match self.set_option(&mut style, name, value) {
                Ok(false) | Err(_) if self.flags.iso && !self.is_too_vague(name, value) => {
                    return Err(invalid());
                }
                known => known?,
            };
        }
        Ok(style)
    }

    /// The name and the value of `name(Value)` or `name = Value`.
    pub(super) fn option_parts(&self, option: Cell) -> Option<(Atom, Cell)> {
        if let Some([name, value]) = self.heap.match_args(option, atom!("=")).filter(|_| !self.flags.iso) {
            return Some((name.as_atom()?, value));
        }
        let option = self.heap.as_compound(option).filter(|option| option.arity() == 1)?;
        Some((option.name(), self.heap.arg(option, 0)))
    }

    /// Whether the standard calls a bad option an instantiation error.
    fn is_too_vague(&self, name: Atom, value: Cell) -> bool {
        let is_vague = |pair: Cell| {
            pair.is_var() || self.heap.match_args(pair, atom!("=")).is_some_and(|[name, _]| name.is_var())
        };
        match self.heap.list_items(value) {
            Ok(pairs) => name == atom!("variable_names") && pairs.into_iter().any(is_vague),
            Err(end) => matches!(end, ListEnd::Var(_)),
        }
    }

    /// Tells whether the option is known.
    fn set_option(&self, style: &mut Style, name: Atom, value: Cell) -> Outcome {
        let on = || self.boolean_arg(value);
        match name {
            atom!("portray") | atom!("portrayed") => style.portray = on()?,
            atom!("fullstop") => style.full_stop = on()?,
            atom!("nl") => style.new_line = on()?,
            atom!("variable_names") => style.variable_names = self.variable_names_arg(value)?,
            _ => return Ok(self.setting(name, value)?.map(|setting| style.settings.push(setting)).is_some()),
        }
        Ok(true)
    }

    fn setting(&self, name: Atom, value: Cell) -> Outcome<Option<Setting>> {
        let on = || self.boolean_arg(value);
        Ok(Some(match name {
            atom!("quoted") => Setting::Quoted(on()?),
            atom!("ignore_ops") => Setting::IgnoreOps(on()?),
            atom!("numbervars") => Setting::NumberVars(on()?),
            atom!("dotlists") | atom!("no_lists") => Setting::DottedLists(on()?),
            atom!("brace_terms") => Setting::PrefixBraces(!on()?),
            atom!("character_escapes") => Setting::CharacterEscapes(on()?),
            atom!("module") => Setting::Module(self.atom_arg(value)?),
            atom!("max_depth") => Setting::MaxDepth(self.integer_arg(value)?.try_into().unwrap_or(0)),
            atom!("priority") => match u16::try_from(self.integer_arg(value)?) {
                Ok(priority @ ..=MAX_PRIORITY) => Setting::Priority(priority),
                _ => return Err(Exception::domain(atom!("operator_priority"), value)),
            },
            atom!("spacing") => match self.atom_arg(value)? {
                atom!("standard") => Setting::Spacing(false),
                atom!("next_argument") => Setting::Spacing(true),
                _ => return Err(Exception::domain(atom!("spacing"), value)),
            },
            _ => return Ok(None),
        }))
    }

    /// A list of `Name = Var`, without the variables that are bound by now.
    fn variable_names_arg(&self, list: Cell) -> Outcome<Vec<(Var, Atom)>> {
        let mut names = Vec::new();
        for pair in self.list_arg(list)? {
            let parts = self.heap.match_args(pair, atom!("="));
            let [name, var] = parts.ok_or_else(|| Exception::expected(atom!("variable_assignment"), pair))?;
            let name = self.atom_arg(name)?;
            names.extend(var.is_var().then(|| (Var(var.index()), name)));
        }
        Ok(names)
    }
}
