//! The DIMACS format for clauses, with the liberties that the benchmark libraries take.

use std::num::IntErrorKind;

use super::instance::{Instance, Lit};

use crate::message::{Diagnostic, Severity};
use crate::phrase::counted;
use crate::source::{Place, SourceId, Span};

/// A header is believed if it declares at most this many variables beyond one for each literal.
const MOST_UNUSED_VARIABLES: u64 = 100_000;
const HEADER_HELP: &str = "write `p cnf VARIABLES CLAUSES`, as in `p cnf 3 2`";
/// Ends a file from DOS.
const END_OF_FILE: char = '\x1a';

type Fallible<T> = Result<T, Box<Diagnostic>>;

/// A count of the header, and where it stands.
#[derive(Clone, Copy)]
struct Declared {
    count: u64,
    span: Span,
}

struct Reader<'a> {
    source: SourceId,
    text: &'a str,
    variables: Option<Declared>,
    clauses: Option<Declared>,
    /// The literals, with a zero after each clause.
    numbers: Vec<i32>,
    last: Span,
    first_undeclared: Option<Span>,
    warnings: Vec<Diagnostic>,
}

pub fn has_header(text: &str) -> bool {
    text.lines().any(|line| line.split_whitespace().take(2).eq(["p", "cnf"]))
}

/// The clauses, whose symbols are named by their numbers, and the warnings.
pub fn read(source: SourceId, text: &str) -> Fallible<(Instance, Vec<Diagnostic>)> {
    let (variables, clauses, numbers, last, first_undeclared, warnings) = Default::default();
    let mut reader = Reader { source, text, variables, clauses, numbers, last, first_undeclared, warnings };
    without_tail(text).lines().try_for_each(|line| reader.read_line(line))?;
    reader.check_ending()?;
    reader.check_counts();
    Ok((reader.instance(), reader.warnings))
}

/// The files of SATLIB end with a line `%` and a line `0`, which is no empty clause.
fn without_tail(text: &str) -> &str {
    let text = text.trim_end_matches(|c: char| c.is_whitespace() || c == END_OF_FILE);
    let rest = text.strip_suffix('0').and_then(|rest| rest.trim_end().strip_suffix('%'));
    rest.filter(|rest| rest.trim_end_matches([' ', '\t']).ends_with('\n')).unwrap_or(text)
}

impl Reader<'_> {
    fn span(&self, word: &str) -> Span {
        let start = word.as_ptr().addr() - self.text.as_ptr().addr();
        Span::between(start, start + word.len())
    }

    fn say(&self, severity: Severity, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(severity, "dimacs", message).at(Place { source: self.source, span })
    }

    fn error(&self, word: &str, message: &str, help: &str) -> Box<Diagnostic> {
        Box::new(self.say(Severity::Error, self.span(word), message).help(help))
    }

    fn warn(&mut self, span: Span, message: impl Into<String>) {
        self.warnings.push(self.say(Severity::Warning, span, message));
    }

    fn read_line(&mut self, line: &str) -> Fallible<()> {
        let line = line.trim();
        let is_comment = |word: &str| word == "c" || word.starts_with(['%', '#']);
        let mut words = line.split_whitespace().take_while(|word| !is_comment(word));
        match line.as_bytes().first() {
            Some(b'c' | b'C') => Ok(()),
            Some(b'p' | b'P') => self.read_header(line, &words.collect::<Vec<_>>()),
            _ => words.try_for_each(|word| self.read_literal(word)),
        }
    }

    fn read_header(&mut self, line: &str, words: &[&str]) -> Fallible<()> {
        if self.clauses.is_some() || !self.numbers.is_empty() {
            return Err(self.error(line, "a header cannot stand here", "a file has one, before its clauses"));
        }
        match *words {
            ["p" | "P", format, ..] if !format.eq_ignore_ascii_case("cnf") => {
                Err(self.error(format, "the format of the file is not `cnf`", HEADER_HELP))
            }
            ["p" | "P", _, variables, clauses] => {
                self.variables = Some(self.read_count(variables)?);
                self.clauses = Some(self.read_count(clauses)?);
                Ok(())
            }
            _ => Err(self.error(line, "this is not a DIMACS header", HEADER_HELP)),
        }
    }

    fn read_count(&self, word: &str) -> Fallible<Declared> {
        let count = match word.parse() {
            Ok(count) => count,
            Err(_) if word.bytes().all(|byte| byte.is_ascii_digit()) => u64::MAX,
            Err(_) => return Err(self.error(word, "expected a count", HEADER_HELP)),
        };
        Ok(Declared { count, span: self.span(word) })
    }

    fn read_literal(&mut self, word: &str) -> Fallible<()> {
        let number = word.parse::<i32>().map_err(|error| match error.kind() {
            IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => {
                self.error(word, "this variable is too large", &format!("the largest is {}", i32::MAX))
            }
            _ => self.error(
                word,
                "expected a literal",
                "a clause is whole numbers between spaces and then 0, as in `1 -2 0`",
            ),
        })?;
        self.last = self.span(word);
        if self.variables.is_some_and(|declared| u64::from(number.unsigned_abs()) > declared.count) {
            self.first_undeclared.get_or_insert(self.last);
        }
        self.numbers.push(number);
        Ok(())
    }

    fn clause_count(&self) -> u64 {
        self.numbers.iter().filter(|&&number| number == 0).count() as u64
    }

    fn check_ending(&mut self) -> Fallible<()> {
        match (&self.numbers[..], self.clauses) {
            ([], None) => {
                return Err(self.error(
                    &self.text[..0],
                    "the file has no header and no clauses",
                    HEADER_HELP,
                ));
            }
            ([.., 0, 0], Some(declared)) if declared.count == self.clause_count() - 1 => {
                self.numbers.pop();
                self.warn(
                    self.last,
                    "this 0 follows the last clause that the header declares, and is ignored",
                );
            }
            ([.., last], _) if *last != 0 => {
                self.numbers.push(0);
                self.warn(self.last, "the last clause does not end with 0");
            }
            _ => {}
        }
        Ok(())
    }

    fn check_counts(&mut self) {
        let Some((variables, clauses)) = self.variables.zip(self.clauses) else {
            return self.warn(Span::default(), "the file has no header `p cnf VARIABLES CLAUSES`");
        };
        if clauses.count != self.clause_count() {
            let found = counted(self.clause_count(), "clause");
            self.warn(clauses.span, format!("the file has {found}, not {}", clauses.span.of(self.text)));
        }
        if let Some(span) = self.first_undeclared {
            self.warn(span, format!("the header declares only {}", counted(variables.count, "variable")));
        }
        if variables.count > self.believed_variables() as u64 {
            self.warn(variables.span, "most of these variables are in no clause; a model leaves those out");
        }
    }

    fn believed_variables(&self) -> usize {
        let most = self.numbers.len() as u64 + MOST_UNUSED_VARIABLES;
        self.variables.filter(|declared| declared.count <= most).map_or(0, |declared| declared.count as usize)
    }

    /// Its symbols are the declared variables and then any others that occur, so a large number costs nothing.
    fn instance(&self) -> Instance {
        let declared = self.believed_variables();
        let variable = |number: &i32| number.unsigned_abs() as usize;
        let mut others: Vec<usize> =
            self.numbers.iter().map(variable).filter(|&used| used > declared).collect();
        others.sort_unstable();
        others.dedup();
        let symbol =
            |variable| others.binary_search(&variable).map_or(variable - 1, |place| declared + place);
        let names = (1..=declared).chain(others.iter().copied()).map(|variable| variable.to_string());
        let mut instance = Instance::new(names.collect());
        for clause in self.numbers.split_inclusive(|&number| number == 0) {
            let literals = clause.iter().filter(|&&number| number != 0);
            instance.add(literals.map(|number| Lit::new(symbol(variable(number)), *number > 0)));
        }
        instance
    }
}
