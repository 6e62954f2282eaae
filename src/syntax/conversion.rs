//! The table of `char_conversion/2`, which is applied to a text before it is read.

use std::collections::BTreeMap;

/// Holds only the characters that change.
#[derive(Default, Clone, PartialEq)]
pub struct Conversions(BTreeMap<char, char>);

/// What the characters so far have left open.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Code,
    LineComment,
    BlockComment,
    /// What a converted quote opens is converted too, or nothing could close it.
    Quotes {
        quote: char,
        converted: bool,
        escaped: bool,
    },
    /// After `0'`.
    Character,
}

impl Conversions {
    pub fn set(&mut self, from: char, to: char) {
        if from == to {
            self.0.remove(&from)
        } else {
            self.0.insert(from, to)
        };
    }

    pub fn get(&self, c: char) -> char {
        self.0.get(&c).copied().unwrap_or(c)
    }

    pub fn pairs(&self) -> impl Iterator<Item = (char, char)> {
        self.0.iter().map(|(&from, &to)| (from, to))
    }

    /// Converts what is not quoted, one character for one.
    pub fn apply(&self, text: &str) -> String {
        let (mut within, mut previous) = (Within::Code, ' ');
        let convert = |original| {
            let is_literal = matches!(within, Within::Quotes { converted: false, .. } | Within::Character);
            let c = if is_literal { original } else { self.get(original) };
            (within, previous) = (within.after(previous, c, c != original), c);
            c
        };
        text.chars().map(convert).collect()
    }
}

impl Within {
    fn after(self, previous: char, c: char, converted: bool) -> Within {
        match (self, previous, c) {
            (Within::Code, '0', '\'') | (Within::Character, '\'', '\\' | '\'') => Within::Character,
            (Within::Code, _, '\'' | '"' | '`') => Within::Quotes { quote: c, converted, escaped: false },
            (Within::Code, _, '%') => Within::LineComment,
            (Within::Code, '/', '*') => Within::BlockComment,
            (Within::LineComment, _, '\n') | (Within::BlockComment, '*', '/') | (Within::Character, ..) => {
                Within::Code
            }
            (Within::Quotes { quote, escaped: false, .. }, ..) if c == quote => Within::Code,
            (Within::Quotes { quote, converted, escaped }, ..) => {
                Within::Quotes { quote, converted, escaped: c == '\\' && !escaped }
            }
            _ => self,
        }
    }
}
