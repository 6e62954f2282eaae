//! The Prolog flags that Rust code reads. `occurs_check` lives in the heap.

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Quotes {
    Codes,
    Chars,
    Atom,
    String,
}

/// What calling an undefined predicate does.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Unknown {
    Error,
    Warning,
    Fail,
}

/// What happens when a search provably cannot end.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Loops {
    Table,
    Error,
    Ignore,
}

pub struct Flags {
    pub iso: bool,
    pub char_conversion: bool,
    pub debug: bool,
    pub prefer_rationals: bool,
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    pub unknown: Unknown,
    pub loops: Loops,
    /// In bytes, for the heap, the trail and the stacks together.
    pub stack_limit: usize,
    /// In bytes.
    pub table_space: usize,
    pub argv: Vec<String>,
}

impl Flags {
    /// ISO promises an error one past this limit, so there a term of that size must fit in the stacks.
    pub fn max_arity(&self) -> usize {
        if self.iso { u16::MAX.into() } else { crate::term::MAX_ARITY }
    }
}

impl Default for Flags {
    fn default() -> Flags {
        Flags {
            iso: false,
            char_conversion: false,
            debug: false,
            prefer_rationals: false,
            double_quotes: Quotes::String,
            back_quotes: Quotes::Codes,
            unknown: Unknown::Error,
            loops: Loops::Table,
            stack_limit: 1 << 30,
            table_space: 1 << 30,
            argv: Vec::new(),
        }
    }
}

impl Flags {
    /// Entering or leaving ISO mode also gives `double_quotes` the default of that mode.
    pub fn set_iso(&mut self, iso: bool) {
        if iso != self.iso {
            self.iso = iso;
            self.double_quotes = if iso { Quotes::Codes } else { Quotes::String };
        }
    }
}
