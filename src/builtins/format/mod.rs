//! `format/1,2,3`.

mod numbers;
mod page;

use std::str::Chars;

use super::write_style::Style;
use super::{Builtin, reentrant, text_args};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::stream::StreamId;
use crate::term::{Atom, Cell, Number};

use dashu::base::BitTest;
use dashu::integer::IBig;
use page::Page;

pub const BUILTINS: &[Builtin] = &[
    reentrant("format(+Format)", "Writes the text Format, obeying its `~` directives.", format),
    reentrant(
        "format(+Format, :Arguments)",
        "Writes Format with Arguments in place of its directives: ~w ~p ~q ~k ~W terms, ~a ~s ~c text, \
         ~d ~D ~I ~r ~R integers, ~f ~e ~g floats, ~n ~N line ends, ~t ~| ~+ columns, ~@ a goal, ~i, ~~.",
        format,
    ),
    reentrant(
        "format(+Output, +Format, :Arguments)",
        "As format/2, to a stream or into atom(A), string(S), codes(Cs) or chars(Cs).",
        format_to,
    ),
];

/// The distance between column stops, if `~+` gives none.
const COLUMN_WIDTH: usize = 8;
/// The digits after the decimal point, if a directive for floats gives none.
const PRECISION: usize = 6;
/// Less text than this is made without a look at the limits.
const LONG_TEXT: usize = 1 << 16;
/// A decimal digit takes fewer bits.
const DIGIT_BITS: usize = 4;

fn format(m: &mut Machine, args: &[Cell]) -> Outcome {
    let stream = m.current_output()?;
    m.format(stream, args[0], args.get(1).copied().unwrap_or(Cell::NIL))
}

fn format_to(m: &mut Machine, args: &[Cell]) -> Outcome {
    if m.is_sink(args[0]) {
        let (text, outcome) = formatted(m, 0, args[1], args[2])?;
        return Ok(outcome? && m.unify_sink(args[0], &text)?);
    }
    let stream = m.output_arg(args[0])?;
    m.format(stream, args[1], args[2])
}

impl Machine {
    /// `format/3`. It may run goals, and what comes before an error is written all the same.
    pub fn format(&mut self, stream: StreamId, format: Cell, arguments: Cell) -> Outcome {
        let (text, outcome) = formatted(self, self.output_column(stream), format, arguments)?;
        self.put_text(stream, &text).and(outcome)
    }
}

/// The text, which starts in `column`, as far as it got; and how it ended.
fn formatted(m: &mut Machine, column: usize, format: Cell, arguments: Cell) -> Outcome<(String, Outcome)> {
    let format = m.text_arg(format)?;
    let (module, list) = m.qualified_arg(arguments);
    let arguments = m.heap.list_items(list).unwrap_or_else(|_| vec![arguments]).into_iter();
    let mut formatter = Formatter { m, module, arguments, page: Page::new(column) };
    let outcome = formatter.run(&format);
    Ok((formatter.page.text, outcome))
}

fn format_error(message: &str) -> Exception {
    Exception::error(atom!("format"), &[Atom::new(message).into()])
}

fn wrong_argument(directive: char, argument: Cell) -> Exception {
    Exception::error(atom!("format_argument_type"), &[Atom::from_char(directive).into(), argument.into()])
}

struct Formatter<'a> {
    m: &'a mut Machine,
    /// Where the goal of `~@` runs.
    module: Atom,
    arguments: std::vec::IntoIter<Cell>,
    page: Page,
}

impl Formatter<'_> {
    fn run(&mut self, mut format: &str) -> Outcome {
        while let Some(tilde) = format.bytes().position(|byte| byte == b'~') {
            self.page.text += &format[..tilde];
            let mut chars = format[tilde + 1..].chars();
            let count = self.count(&mut chars)?;
            // The colon asks for the locale's way with numbers, which is the plain one.
            let directive =
                chars.find(|&c| c != ':').ok_or_else(|| format_error("truncated format specification"))?;
            if directive != '@' {
                self.obey(directive, count)?;
            } else if !self.call()? {
                return Ok(false);
            }
            self.reserve(0, 1)?;
            format = chars.as_str();
        }
        self.page.text += format;
        if self.arguments.len() > 0 { Err(format_error("too many arguments")) } else { Ok(true) }
    }

    /// Raises an error unless there is room for `count` more characters of `bytes` each.
    #[inline]
    fn reserve(&mut self, count: usize, bytes: usize) -> Outcome<()> {
        let total = count.saturating_mul(bytes).saturating_add(self.page.text.len());
        if total < LONG_TEXT {
            return Ok(());
        }
        self.m.ensure_text(total)?;
        self.m.check_interrupts()
    }

    fn repeat(&mut self, c: char, count: usize) -> Outcome<()> {
        self.reserve(count, c.len_utf8()).map(|()| self.page.repeat(c, count))
    }

    fn stop_at(&mut self, column: usize) -> Outcome<()> {
        self.reserve(column, self.page.fill_bytes()).map(|()| self.page.stop_at(column))
    }

    fn argument(&mut self) -> Outcome<Cell> {
        let argument = self.arguments.next().ok_or_else(|| format_error("not enough arguments"))?;
        Ok(self.m.heap.deref(argument))
    }

    /// The number between the tilde and the directive: digits, `*` for an argument, or `` `c `` for a code.
    fn count(&mut self, chars: &mut Chars) -> Outcome<Option<usize>> {
        let text = chars.as_str();
        let count = if text.starts_with('`') {
            chars.nth(1).map(|c| c as usize)
        } else if text.starts_with('*') {
            chars.next();
            let count = self.argument()?.as_int().and_then(|count| count.try_into().ok());
            Some(count.ok_or_else(|| format_error("no or negative integer for `*' argument"))?)
        } else {
            let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
            let digits = &text[..text.len() - rest.len()];
            *chars = rest.chars();
            (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
        };
        // Most counts are a number of characters to write.
        self.reserve(count.unwrap_or(0), 1).map(|()| count)
    }

    fn obey(&mut self, directive: char, count: Option<usize>) -> Outcome<()> {
        match directive {
            'w' | 'p' | 'q' | 'k' | 'W' => self.term(directive)?,
            'a' | 's' | 'c' => self.text(directive, count)?,
            'd' | 'D' | 'I' | 'r' | 'R' => self.integer(directive, count)?,
            'e' | 'f' | 'g' => self.float(directive, count.unwrap_or(PRECISION))?,
            'i' => _ = self.argument()?,
            '~' => self.page.repeat('~', 1),
            'n' => self.page.repeat('\n', count.unwrap_or(1)),
            'N' => self.page.repeat('\n', usize::from(self.page.column() > 0)),
            't' => self
                .page
                .fill_with(count.and_then(|code| char::from_u32(code.try_into().ok()?)).unwrap_or(' ')),
            '|' => self.stop_at(count.unwrap_or_else(|| self.page.column()))?,
            '+' => self.stop_at(self.page.column_after(count.unwrap_or(COLUMN_WIDTH)))?,
            _ => return Err(Exception::existence(atom!("format_character"), Atom::from_char(directive))),
        }
        Ok(())
    }

    fn call(&mut self) -> Outcome {
        let (goal, module) = (self.argument()?, self.module);
        let (succeeded, text) = self.m.scoped(|m| m.capture_output(|m, _| m.solve_once(module, goal)))?;
        self.page.text += &text;
        Ok(succeeded)
    }

    fn term(&mut self, directive: char) -> Outcome<()> {
        let term = self.argument()?;
        let style = match directive {
            'p' => Style::print(),
            'q' => Style::quoted(),
            'k' => Style::canonical(self.m, term),
            'W' => self.argument().and_then(|options| self.m.style_arg(options))?,
            _ => Style::default(),
        };
        self.m.render(term, &style, &mut self.page.text)
    }

    fn text(&mut self, directive: char, count: Option<usize>) -> Outcome<()> {
        let argument = self.argument()?;
        let wrong = || wrong_argument(directive, argument);
        match directive {
            'a' => self.m.heap.append_text(argument, &mut self.page.text).ok_or_else(wrong)?,
            'c' => self.repeat(text_args::code_char(argument).ok_or_else(wrong)?, count.unwrap_or(1))?,
            _ => {
                let text = self.m.heap.any_text(argument).filter(|_| !self.m.heap.is_number(argument));
                self.page.text.extend(text.ok_or_else(wrong)?.chars().take(count.unwrap_or(usize::MAX)));
            }
        }
        Ok(())
    }

    fn number(&mut self) -> Outcome<Number> {
        let argument = self.argument()?;
        self.m.heap.number(argument).map_or_else(|| self.m.evaluate(argument), Ok)
    }

    fn integer(&mut self, directive: char, count: Option<usize>) -> Outcome<()> {
        let value = match self.number()? {
            Number::Int(value) if directive == 'd' && count.is_none() => {
                self.page.text += itoa::Buffer::new().format(value);
                return Ok(());
            }
            Number::Int(value) => IBig::from(value),
            Number::Big(value) => value,
            other => return Err(wrong_argument(directive, self.m.heap.put_number(&other))),
        };
        if let ('r' | 'R', Some(radix @ (..2 | 37..))) = (directive, count) {
            return Err(Exception::domain(atom!("radix"), Cell::size(radix)));
        }
        self.page.text += &self.m.patiently(value.bit_len(), move || match (directive, count) {
            ('d', _) => numbers::shifted(&value, count.unwrap_or(0), None),
            ('D', _) => numbers::shifted(&value, count.unwrap_or(0), Some((',', 3))),
            ('I', _) => numbers::shifted(&value, 0, Some(('_', count.filter(|&size| size > 0).unwrap_or(3)))),
            ('R', Some(radix)) => format!("{:#}", value.in_radix(radix as _)),
            (_, radix) => value.in_radix(radix.unwrap_or(8) as _).to_string(),
        })?;
        Ok(())
    }

    fn float(&mut self, directive: char, precision: usize) -> Outcome<()> {
        let number = self.number()?;
        // The digits are worked out as one integer.
        let bits = precision.saturating_mul(DIGIT_BITS);
        self.m.ensure_bits(bits)?;
        self.page.text += &self.m.patiently(bits + number.bits(), move || match (directive, &number) {
            (_, Number::Float(value)) if !value.is_finite() => value.to_string().to_lowercase(),
            ('f', _) => numbers::fixed(&number, precision),
            ('e', _) => numbers::exponential(&number, precision),
            _ => numbers::general(&number, precision),
        })?;
        Ok(())
    }
}
