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

const DEFAULT_SPACE: usize = 1 << 30;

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
    /// In bytes, for asserted clauses and recorded terms.
    pub program_space: usize,
    /// In bytes, for the atoms that a program makes as it runs.
    pub atom_space: usize,
    /// In bytes, for all that the process allocates; `None` lets it follow the other limits.
    pub given_memory_limit: Option<usize>,
    /// In bytes: what the system would give the process.
    pub available_memory: usize,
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
            stack_limit: DEFAULT_SPACE,
            table_space: DEFAULT_SPACE,
            program_space: DEFAULT_SPACE,
            atom_space: DEFAULT_SPACE,
            given_memory_limit: None,
            available_memory: usize::MAX,
            argv: Vec::new(),
        }
    }
}

impl Flags {
    pub fn memory_limit(&self) -> usize {
        // The stacks may be full in turn, and a growing one is copied.
        let spaces =
            [self.stack_limit.saturating_mul(3), self.table_space, self.program_space, self.atom_space];
        let sum = || spaces.into_iter().fold(0, usize::saturating_add).max(DEFAULT_SPACE);
        // Any one table may double before the next look at the limit.
        self.given_memory_limit.unwrap_or_else(sum).min(self.available_memory / 2)
    }

    /// Where the process gives up on a program that catches the error of `memory_limit` and goes on.
    pub fn memory_ceiling(&self) -> usize {
        self.memory_limit().saturating_mul(2).saturating_add(1 << 28).min(self.available_memory)
    }

    /// Lowers the limits that are at their defaults, if they would not fit.
    pub fn fit_into_memory(&mut self, limit: Option<usize>, available: usize) {
        (self.given_memory_limit, self.available_memory) = (limit, available);
        let share = (limit.unwrap_or(usize::MAX) / 3).min(available / 5);
        for space in
            [&mut self.stack_limit, &mut self.table_space, &mut self.program_space, &mut self.atom_space]
        {
            if *space == DEFAULT_SPACE {
                *space = DEFAULT_SPACE.min(share >> 20 << 20).max(1 << 20);
            }
        }
    }

    /// Entering or leaving ISO mode also gives `double_quotes` the default of that mode.
    pub fn set_iso(&mut self, iso: bool) {
        if iso != self.iso {
            self.iso = iso;
            self.double_quotes = if iso { Quotes::Codes } else { Quotes::String };
        }
    }
}
