//! The operator table. A module sees its own operators, then those of `user`, then the standard ones.

use crate::term::Atom;

pub const MAX_PRIORITY: u16 = 1200;
/// The most that an argument or a list element may have without brackets.
pub const ARGUMENT_PRIORITY: u16 = 999;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Specifier {
    Xfx,
    Xfy,
    Yfx,
    Fy,
    Fx,
    Xf,
    Yf,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

impl Specifier {
    pub const ALL: [Specifier; 7] = {
        use Specifier::*;
        [Xfx, Xfy, Yfx, Fy, Fx, Xf, Yf]
    };

    pub fn name(self) -> Atom {
        match self {
            Specifier::Xfx => atom!("xfx"),
            Specifier::Xfy => atom!("xfy"),
            Specifier::Yfx => atom!("yfx"),
            Specifier::Fy => atom!("fy"),
            Specifier::Fx => atom!("fx"),
            Specifier::Xf => atom!("xf"),
            Specifier::Yf => atom!("yf"),
        }
    }

    pub fn named(name: Atom) -> Option<Specifier> {
        Specifier::ALL.into_iter().find(|specifier| specifier.name() == name)
    }

    pub fn fixity(self) -> Fixity {
        match self {
            Specifier::Fy | Specifier::Fx => Fixity::Prefix,
            Specifier::Xfx | Specifier::Xfy | Specifier::Yfx => Fixity::Infix,
            Specifier::Xf | Specifier::Yf => Fixity::Postfix,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Operator {
    pub priority: u16,
    pub specifier: Specifier,
}

impl Operator {
    /// The highest priority that the operand on its left may have.
    pub fn left_priority(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Specifier::Yfx | Specifier::Yf))
    }

    /// The highest priority that the operand on its right may have.
    pub fn right_priority(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Specifier::Xfy | Specifier::Fy))
    }
}

/// What one name is as an operator.
#[derive(Clone, Copy, Default, Debug)]
pub struct Roles {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

impl Roles {
    pub fn is_operator(self) -> bool {
        self.prefix.is_some() || self.infix.is_some() || self.postfix.is_some()
    }

    pub fn iter(self) -> impl Iterator<Item = Operator> {
        [self.prefix, self.infix, self.postfix].into_iter().flatten()
    }

    fn set(&mut self, operator: Operator) {
        let role = match operator.specifier.fixity() {
            Fixity::Prefix => &mut self.prefix,
            Fixity::Infix => &mut self.infix,
            Fixity::Postfix => &mut self.postfix,
        };
        *role = (operator.priority > 0).then_some(operator);
    }
}

const STANDARD: &[(u16, Specifier, &str)] = &[
    (1200, Specifier::Xfx, ":- --> =>"),
    (1200, Specifier::Fx, ":- ?-"),
    (1150, Specifier::Fx, "dynamic discontiguous initialization meta_predicate module_transparent multifile"),
    (1150, Specifier::Fx, "public table thread_initialization thread_local volatile"),
    (1105, Specifier::Xfy, "|"),
    (1100, Specifier::Xfy, ";"),
    (1050, Specifier::Xfy, "-> *->"),
    (1000, Specifier::Xfy, ","),
    (900, Specifier::Fy, "\\+"),
    (800, Specifier::Xfx, ":="),
    (700, Specifier::Xfx, "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= =@= \\=@= as >:< :<"),
    (600, Specifier::Xfy, ":"),
    (500, Specifier::Yfx, "+ - /\\ \\/"),
    (400, Specifier::Yfx, "* / // mod rem << >> div rdiv xor"),
    (200, Specifier::Xfx, "**"),
    (200, Specifier::Xfy, "^"),
    (200, Specifier::Fy, "- + \\"),
    (1, Specifier::Fx, "$"),
];

/// All that has been declared of one name.
struct Entry {
    name: Atom,
    standard: Roles,
    /// By module; priority 0 hides what the module would otherwise see.
    declared: Vec<(Atom, Operator)>,
}

pub struct Operators {
    /// By atom number: one more than the position in `entries`, or zero. Most names are no operator,
    /// and this says so without hashing.
    slots: Vec<u32>,
    entries: Vec<Entry>,
    isolated: Vec<Atom>,
}

impl Default for Operators {
    fn default() -> Operators {
        let mut table = Operators { slots: Vec::new(), entries: Vec::new(), isolated: Vec::new() };
        for &(priority, specifier, names) in STANDARD {
            for name in names.split(' ') {
                table.define(atom!("system"), Atom::new(name), Operator { priority, specifier });
            }
        }
        table
    }
}

impl Operators {
    /// Priority 0 removes the operator.
    pub fn define(&mut self, module: Atom, name: Atom, operator: Operator) {
        let entry = self.entry(name);
        if module == atom!("system") {
            return entry.standard.set(operator);
        }
        let fixity = operator.specifier.fixity();
        entry.declared.retain(|(owner, old)| (*owner, old.specifier.fixity()) != (module, fixity));
        entry.declared.push((module, operator));
    }

    /// Hides the operators of `user` from a module, so that a program cannot change how a library reads.
    pub fn isolate(&mut self, module: Atom) {
        if !self.isolated.contains(&module) {
            self.isolated.push(module);
        }
    }

    #[inline]
    pub fn roles(&self, module: Atom, name: Atom) -> Roles {
        match self.slots.get(name.position()) {
            None | Some(0) => Roles::default(),
            Some(&slot) => self.roles_of(module, &self.entries[slot as usize - 1]),
        }
    }

    /// Every operator that the module sees.
    pub fn visible(&self, module: Atom) -> impl Iterator<Item = (Atom, Operator)> {
        self.entries
            .iter()
            .flat_map(move |entry| self.roles_of(module, entry).iter().map(|operator| (entry.name, operator)))
    }

    fn roles_of(&self, module: Atom, entry: &Entry) -> Roles {
        let mut roles = entry.standard;
        if entry.declared.is_empty() {
            return roles;
        }
        let sees_user = module != atom!("system") && !self.isolated.contains(&module);
        for layer in [sees_user.then_some(atom!("user")), Some(module)].into_iter().flatten() {
            let declared = entry.declared.iter().filter(|(owner, _)| *owner == layer);
            declared.for_each(|&(_, operator)| roles.set(operator));
        }
        roles
    }

    fn entry(&mut self, name: Atom) -> &mut Entry {
        let number = name.position();
        if self.slots.len() <= number {
            self.slots.resize(number + 1, 0);
        }
        if self.slots[number] == 0 {
            self.entries.push(Entry { name, standard: Roles::default(), declared: Vec::new() });
            self.slots[number] = self.entries.len() as u32;
        }
        &mut self.entries[self.slots[number] as usize - 1]
    }
}
