//! Classes of characters.

use std::ops::RangeInclusive;

use super::text_args::{TextKind, char_cell, code_cell, code_char};
use super::text_conversion::{lower_case, upper_case};
use super::{Builtin, Solutions, nondet};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::syntax::classes::{is_alphanumeric, is_symbol, starts_name, starts_variable};
use crate::term::{Atom, Cell, Functor};

pub const BUILTINS: &[Builtin] = &[
    nondet(
        "char_type(?Char, ?Type)",
        "Char is of Type: alnum, alpha, csym, csymf, ascii, white, cntrl, digit, space, print, graph, upper, \
         lower, punct, end_of_line, newline, period, quote, paren(Close), digit(Weight), xdigit(Weight), \
         upper(Lower), lower(Upper), to_lower(Other) or to_upper(Other).",
        |m, args| classify(m, args, TextKind::Chars),
    )
    .pure(),
    nondet("code_type(?Code, ?Type)", "As char_type/2, with character codes for characters.", |m, args| {
        classify(m, args, TextKind::Codes)
    })
    .pure(),
];

/// A type of character. One with an argument relates the character to a weight or to another character.
struct Class {
    name: Atom,
    rule: Rule,
    /// No member lies outside this.
    range: RangeInclusive<char>,
}

#[derive(Clone, Copy)]
enum Rule {
    Test(fn(char) -> bool),
    Weight(u32),
    /// The partner of a character, and the character that has a given partner.
    Partner(fn(char) -> Option<char>, fn(char) -> Option<char>),
}

const fn ascii(name: Atom, rule: Rule) -> Class {
    Class { name, rule, range: '\0'..='\x7f' }
}

const fn unicode(name: Atom, rule: Rule) -> Class {
    Class { name, rule, range: '\0'..=char::MAX }
}

static CLASSES: &[Class] = {
    use Rule::{Partner, Test, Weight};
    &[
        unicode(atom!("alnum"), Test(is_alnum)),
        unicode(atom!("alpha"), Test(char::is_alphabetic)),
        unicode(atom!("csym"), Test(|c| c == '_' || is_alnum(c))),
        unicode(atom!("csymf"), Test(|c| c == '_' || c.is_alphabetic())),
        unicode(atom!("prolog_var_start"), Test(starts_variable)),
        unicode(atom!("prolog_atom_start"), Test(starts_name)),
        unicode(atom!("prolog_identifier_continue"), Test(is_alphanumeric)),
        unicode(atom!("prolog_symbol"), Test(is_symbol)),
        ascii(atom!("decimal"), Test(|c| c.is_ascii_digit())),
        ascii(atom!("decimal"), Weight(10)),
        ascii(atom!("ascii"), Test(|c| c.is_ascii())),
        ascii(atom!("white"), Test(|c| c == ' ' || c == '\t')),
        unicode(atom!("cntrl"), Test(char::is_control)),
        ascii(atom!("digit"), Test(|c| c.is_ascii_digit())),
        unicode(atom!("print"), Test(|c| !c.is_control())),
        unicode(atom!("space"), Test(is_space)),
        unicode(atom!("graph"), Test(is_graph)),
        unicode(atom!("upper"), Test(char::is_uppercase)),
        unicode(atom!("lower"), Test(char::is_lowercase)),
        unicode(atom!("punct"), Test(|c| is_graph(c) && !is_alnum(c))),
        ascii(atom!("end_of_line"), Test(|c| ('\n'..='\r').contains(&c))),
        ascii(atom!("newline"), Test(|c| c == '\n')),
        ascii(atom!("period"), Test(|c| ".!?".contains(c))),
        ascii(atom!("quote"), Test(|c| "'\"`".contains(c))),
        unicode(atom!("upper"), Partner(lower_of_upper, upper_of_lower)),
        unicode(atom!("lower"), Partner(upper_of_lower, lower_of_upper)),
        unicode(atom!("to_lower"), Partner(|c| Some(upper_case(c)), |c| Some(lower_case(c)))),
        unicode(atom!("to_upper"), Partner(|c| Some(lower_case(c)), |c| Some(upper_case(c)))),
        ascii(atom!("paren"), Partner(|c| translate(c, "([{", ")]}"), |c| translate(c, ")]}", "([{"))),
        ascii(atom!("digit"), Weight(10)),
        ascii(atom!("xdigit"), Weight(16)),
    ]
};

fn is_alnum(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit()
}

/// The no-break spaces do not count.
fn is_space(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
}

fn is_graph(c: char) -> bool {
    !c.is_control() && !is_space(c)
}

fn lower_of_upper(c: char) -> Option<char> {
    c.is_uppercase().then(|| lower_case(c))
}

fn upper_of_lower(c: char) -> Option<char> {
    c.is_lowercase().then(|| upper_case(c))
}

fn translate(c: char, from: &str, to: &str) -> Option<char> {
    to.chars().nth(from.find(c)?)
}

impl Class {
    fn functor(&self) -> Functor {
        Functor::new(self.name, usize::from(!matches!(self.rule, Rule::Test(_))))
    }

    fn holds(&self, c: char) -> bool {
        match self.rule {
            Rule::Test(test) => test(c),
            Rule::Weight(radix) => c.is_digit(radix),
            Rule::Partner(partner, _) => partner(c).is_some(),
        }
    }

    /// The argument of the type, for a member.
    fn argument(&self, c: char, kind: TextKind) -> Option<Cell> {
        match self.rule {
            Rule::Test(_) => None,
            Rule::Weight(radix) => c.to_digit(radix).map(|weight| Cell::int(weight.into())),
            Rule::Partner(partner, _) => partner(c).map(|partner| cell_of(partner, kind)),
        }
    }

    /// The member that has a given argument.
    fn member_with(&self, m: &Machine, argument: Cell) -> Outcome<Option<char>> {
        Ok(match self.rule {
            Rule::Test(_) => None,
            Rule::Weight(radix) => {
                argument.as_int().and_then(|n| char::from_digit(n.try_into().ok()?, radix))
            }
            Rule::Partner(_, member) => any_char_arg(m, argument)?.and_then(member),
        })
    }

    /// Unifies the type with what it is for a member.
    fn describe(&self, m: &mut Machine, c: char, kind: TextKind, described: Cell) -> Outcome {
        let description = m.heap.callable(self.name, self.argument(c, kind).as_slice());
        m.unify(described, description)
    }
}

fn cell_of(c: char, kind: TextKind) -> Cell {
    if kind == TextKind::Codes { code_cell(c) } else { char_cell(c) }
}

const END_OF_FILE: Cell = Cell::atom(atom!("end_of_file"));

/// A character, a code or a string of one character; `None` for the end of a file.
fn any_char_arg(m: &Machine, term: Cell) -> Outcome<Option<char>> {
    if term == END_OF_FILE || term == Cell::int(-1) {
        return Ok(None);
    }
    let only_char = || m.heap.text(term)?.parse().ok();
    code_char(term).or_else(only_char).map_or_else(|| m.character_arg(term), Ok).map(Some)
}

fn classify(m: &mut Machine, args: &[Cell], kind: TextKind) -> Outcome<Solutions> {
    let (subject, described) = (args[0], args[1]);
    if described.is_var() {
        return match any_char_arg(m, subject)? {
            None => m.unify(described, END_OF_FILE).map(Solutions::Decided),
            Some(c) => {
                Solutions::each(CLASSES.iter().filter(move |class| class.holds(c)), move |m, args, class| {
                    class.describe(m, c, kind, args[1])
                })
            }
        };
    }
    let given = m.optional_arg(subject, any_char_arg)?;
    if described == END_OF_FILE {
        let end = if kind == TextKind::Codes { Cell::int(-1) } else { END_OF_FILE };
        return Ok(Solutions::Decided(given == Some(None) || m.unify(subject, end)?));
    }
    let (class, argument) = class_arg(m, described)?;
    let decided = match (given, argument) {
        (Some(None), _) => false,
        (Some(Some(c)), Some(argument)) => match class.rule {
            Rule::Partner(..) => class.member_with(m, argument)? == Some(c),
            _ => class.argument(c, kind) == Some(argument),
        },
        (Some(Some(c)), None) => class.holds(c) && class.describe(m, c, kind, described)?,
        (None, Some(argument)) => {
            class.member_with(m, argument)?.is_some_and(|c| m.heap.unify(subject, cell_of(c, kind)))
        }
        (None, None) => {
            return Solutions::each(class.range.clone().filter(|&c| class.holds(c)), move |m, args, c| {
                Ok(m.unify(args[0], cell_of(c, kind))? && class.describe(m, c, kind, args[1])?)
            });
        }
    };
    Ok(Solutions::Decided(decided))
}

/// The class that a type names, and its argument if that is bound.
fn class_arg(m: &Machine, term: Cell) -> Outcome<(&'static Class, Option<Cell>)> {
    let found = m.heap.as_callable(term).and_then(|callable| {
        let class = CLASSES.iter().find(|class| class.functor() == callable.functor)?;
        Some((class, m.heap.args(callable).find(|argument| !argument.is_var())))
    });
    found.ok_or_else(|| Exception::type_error(atom!("char_type"), term))
}
