//! What stopped the reader, and where. `advice` works out why.

use crate::source::Span;
use crate::term::Atom;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Problem {
    #[default]
    IllegalCharacter,
    OpenComment,
    OpenQuote,
    UnknownEscape,
    IllegalCode,
    /// ISO only: a tab or another control character between quotes.
    ControlInQuotes,
    MissingCharacter,
    ZeroDenominator,
    LongRational,
    FloatOverflow,
    /// A closing bracket or a full stop that does not fit the brackets that are open.
    Unbalanced,
    MissingEnd,
    OperatorExpected,
    TermExpected,
    /// The operator at this other place binds too loosely to stand inside an operand.
    Clash(Span),
    /// More follows the tail of a list.
    AfterTail,
    /// ISO only: an operator as an operand.
    BareOperator,
    /// ISO only: an argument of a priority above 999.
    LooseArgument,
    /// ISO only: `f()`.
    NoArguments,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Fault {
    pub problem: Problem,
    pub span: Span,
}

impl Problem {
    pub fn at(self, span: Span) -> Fault {
        Fault { problem: self, span }
    }

    /// The argument of `syntax_error/1`.
    pub fn name(self) -> Atom {
        match self {
            Problem::IllegalCharacter | Problem::ControlInQuotes => atom!("illegal_character"),
            Problem::OpenComment => atom!("end_of_file_in_block_comment"),
            Problem::OpenQuote => atom!("end_of_file_in_quoted"),
            Problem::UnknownEscape => atom!("undefined_char_escape"),
            Problem::IllegalCode => atom!("illegal_character_code"),
            Problem::MissingCharacter | Problem::ZeroDenominator | Problem::LongRational => {
                atom!("illegal_number")
            }
            Problem::FloatOverflow => atom!("float_overflow"),
            Problem::Unbalanced | Problem::NoArguments => atom!("cannot_start_term"),
            Problem::MissingEnd => atom!("end_of_file"),
            Problem::OperatorExpected => atom!("operator_expected"),
            Problem::TermExpected => atom!("operator_balance"),
            Problem::Clash(_) | Problem::BareOperator | Problem::LooseArgument => atom!("operator_clash"),
            Problem::AfterTail => atom!("list_rest"),
        }
    }
}
