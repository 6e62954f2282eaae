//! Values too large for a cell: a header, then raw words padded with zeros.

use dashu::base::Sign;
use dashu::integer::{DoubleWord, IBig, UBig, Word};
use dashu::rational::RBig;

use super::cell::INDEX_SHIFT;
use super::{Cell, Heap, Number, Tag};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Float,
    Positive,
    Negative,
    /// Eight bytes that give the numerator's length, the signed numerator, the denominator.
    Rational,
    String,
}

const fn header(kind: Kind, bytes: usize) -> Cell {
    Cell((bytes as u64) << INDEX_SHIFT | (kind as u64) << 3 | Tag::Header as u64)
}

/// On the header of a string: each character is one byte.
const ASCII: u64 = 1 << 6;

pub(super) const FLOAT_HEADER: Cell = header(Kind::Float, 8);

/// The header and the data of a boxed value.
#[inline]
pub(super) fn words(cells: &[Cell], boxed: Cell) -> &[Cell] {
    let start = boxed.index();
    &cells[start..=start + cells[start].raw_words()]
}

/// A hash of a boxed value, as a cell that equals no atom, integer or functor.
pub(super) fn digest(cells: &[Cell], boxed: Cell) -> Cell {
    let mix = |hash: u64, word: &Cell| (hash.rotate_left(23) ^ word.0).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    Cell(words(cells, boxed).iter().fold(0, mix) | Tag::Header as u64)
}

/// Two words need no allocation, and are what 64-bit hashes and generators work with.
#[inline(always)]
fn magnitude(words: &[Word]) -> UBig {
    match *words {
        [only] => UBig::from_word(only),
        [low, high] => UBig::from_dword(DoubleWord::from(high) << Word::BITS | DoubleWord::from(low)),
        _ => UBig::from_words(words),
    }
}

impl Heap {
    #[inline]
    pub(super) fn kind(&self, boxed: Cell) -> Kind {
        match self.at(boxed.index()).0 >> 3 & 7 {
            0 => Kind::Float,
            1 => Kind::Positive,
            2 => Kind::Negative,
            3 => Kind::Rational,
            _ => Kind::String,
        }
    }

    #[inline]
    fn store(&mut self, kind: Kind, bytes: &[u8]) -> Cell {
        self.reserve(2 + bytes.len() / 8);
        let boxed = Cell::pointer(Tag::Boxed, self.top());
        self.cells.push(header(kind, bytes.len()));
        let (whole, rest) = bytes.as_chunks::<8>();
        self.cells.extend(whole.iter().map(|word| Cell(u64::from_ne_bytes(*word))));
        if !rest.is_empty() {
            let last = rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
            self.cells.push(Cell(u64::from_le(last)));
        }
        boxed
    }

    /// The data of a boxed value, as bytes or as the words of a big integer.
    fn data<T: Plain>(&self, boxed: Cell) -> &[T] {
        let words = words(&self.cells, boxed);
        // SAFETY: the header's length in bytes lies within `words`, and `T` is a plain integer.
        unsafe { std::slice::from_raw_parts(words[1..].as_ptr().cast(), words[0].index() / size_of::<T>()) }
    }

    /// The bytes of a dereferenced string or boxed number; zero for any other term.
    #[inline(always)]
    pub fn boxed_bytes(&self, cell: Cell) -> usize {
        if cell.tag() == Tag::Boxed { self.at(cell.index()).index() } else { 0 }
    }

    /// Whether it is a number of more than `Number::LONG_BITS`.
    #[inline]
    pub fn is_long_number(&self, term: Cell) -> bool {
        self.boxed_bytes(self.deref(term)) > Number::LONG_BITS / 8 && self.is_number(term)
    }

    pub(super) fn same_boxed(&self, a: Cell, b: Cell) -> bool {
        let left = words(&self.cells, a);
        self.note_work(left.len());
        left == words(&self.cells, b)
    }

    #[inline(always)]
    pub fn float(&mut self, value: f64) -> Cell {
        self.reserve(2);
        let boxed = Cell::pointer(Tag::Boxed, self.top());
        self.cells.extend([FLOAT_HEADER, Cell(value.to_bits())]);
        boxed
    }

    #[inline(always)]
    fn float_value(&self, boxed: Cell) -> f64 {
        f64::from_bits(self.at(boxed.index() + 1).0)
    }

    /// The value of a dereferenced cell that is a float.
    #[inline(always)]
    pub fn as_float(&self, cell: Cell) -> Option<f64> {
        (cell.tag() == Tag::Boxed && self.at(cell.index()) == FLOAT_HEADER).then(|| self.float_value(cell))
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Cell {
        Cell::try_int(value).unwrap_or_else(|| self.wide_integer(value.into()))
    }

    pub fn wide_integer(&mut self, value: i128) -> Cell {
        if let Some(small) = i64::try_from(value).ok().and_then(Cell::try_int) {
            return small;
        }
        let magnitude = value.unsigned_abs();
        let bytes = (u128::BITS - magnitude.leading_zeros()).next_multiple_of(Word::BITS) as usize / 8;
        let header = header(if value < 0 { Kind::Negative } else { Kind::Positive }, bytes);
        self.reserve(3);
        let top = self.top();
        self.cells.extend([header, Cell(magnitude as u64), Cell((magnitude >> 64) as u64)]);
        self.cells.truncate(top + 1 + header.raw_words());
        Cell::pointer(Tag::Boxed, top)
    }

    /// The integer whose words lie between `start`, a free cell, and the top.
    pub(super) fn finish_integer(&mut self, start: usize, sign: Sign) -> Cell {
        let length = self.cells[start + 1..].iter().rposition(|word| word.0 != 0).map_or(1, |last| last + 1);
        let leading = self.cells[start + length].0;
        if length == 1 {
            self.cells.truncate(start);
            return self.wide_integer(if sign == Sign::Negative {
                -i128::from(leading)
            } else {
                leading.into()
            });
        }
        self.cells.truncate(start + 1 + length);
        let bytes = 8 * length - (leading.leading_zeros() / Word::BITS) as usize * size_of::<Word>();
        self.cells[start] =
            header(if sign == Sign::Negative { Kind::Negative } else { Kind::Positive }, bytes);
        Cell::pointer(Tag::Boxed, start)
    }

    /// The sign of a dereferenced cell that is a boxed integer.
    #[inline(always)]
    pub fn boxed_sign(&self, cell: Cell) -> Option<Sign> {
        match (cell.tag() == Tag::Boxed).then(|| self.kind(cell))? {
            Kind::Positive => Some(Sign::Positive),
            Kind::Negative => Some(Sign::Negative),
            _ => None,
        }
    }

    /// The value of a dereferenced cell that is an integer of up to 127 bits.
    #[inline(always)]
    pub fn as_wide_integer(&self, cell: Cell) -> Option<i128> {
        if let Some(value) = cell.as_int() {
            return Some(value.into());
        }
        let sign = self.boxed_sign(cell)?;
        let magnitude = match *words(&self.cells, cell) {
            [_, only] => i128::from(only.0),
            [_, low, high] => i128::from(i64::try_from(high.0).ok()?) << 64 | i128::from(low.0),
            _ => return None,
        };
        Some(if sign == Sign::Negative { -magnitude } else { magnitude })
    }

    /// The value of a dereferenced cell that must be an integer.
    #[inline(always)]
    pub fn integer_value(&self, cell: Cell) -> IBig {
        debug_assert!(self.is_integer(cell));
        match self.boxed_sign(cell) {
            Some(sign) => IBig::from_parts(sign, magnitude(self.data(cell))),
            None => cell.int_value().into(),
        }
    }

    pub fn big_integer(&mut self, value: &IBig) -> Cell {
        if let Some(small) = i64::try_from(value).ok().and_then(Cell::try_int) {
            return small;
        }
        let (sign, words) = value.as_sign_words();
        // SAFETY: any integer can be read as bytes.
        let bytes = unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), size_of_val(words)) };
        self.store(if sign == Sign::Negative { Kind::Negative } else { Kind::Positive }, bytes)
    }

    #[inline]
    pub fn put_number(&mut self, number: &Number) -> Cell {
        match number {
            Number::Int(value) => self.integer(*value),
            Number::Float(value) => self.float(*value),
            Number::Big(value) => self.big_integer(value),
            Number::Rational(value) => {
                let (numerator, denominator) =
                    (value.numerator().to_le_bytes(), value.denominator().to_le_bytes());
                let length = (numerator.len() as u64).to_ne_bytes();
                self.store(Kind::Rational, &[&length, &*numerator, &*denominator].concat())
            }
        }
    }

    /// The value, if the term is a number.
    #[inline]
    pub fn number(&self, cell: Cell) -> Option<Number> {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::Int => Some(Number::Int(cell.int_value())),
            Tag::Boxed => self.boxed_number(cell),
            _ => None,
        }
    }

    fn boxed_number(&self, boxed: Cell) -> Option<Number> {
        Some(match self.kind(boxed) {
            Kind::Float => Number::Float(self.float_value(boxed)),
            Kind::Positive | Kind::Negative => self.integer_value(boxed).into(),
            Kind::Rational => {
                let length = self.at(boxed.index() + 1).0 as usize;
                let (numerator, denominator) = self.data::<u8>(boxed)[8..].split_at(length);
                let value =
                    RBig::from_parts(IBig::from_le_bytes(numerator), UBig::from_le_bytes(denominator));
                Number::Rational(Box::new(value))
            }
            Kind::String => return None,
        })
    }

    pub fn string(&mut self, text: &str) -> Cell {
        let string = self.store(Kind::String, text.as_bytes());
        if text.is_ascii() {
            self.cells[string.index()].0 |= ASCII;
        }
        string
    }

    /// The bytes, if the term is a string of ASCII characters. Takes constant time.
    pub fn ascii_string(&self, cell: Cell) -> Option<&[u8]> {
        let cell = self.deref(cell);
        (cell.tag() == Tag::Boxed && self.at(cell.index()).0 & ASCII != 0).then(|| self.data(cell))
    }

    /// The text, if the term is a string.
    pub fn text(&self, cell: Cell) -> Option<&str> {
        let cell = self.deref(cell);
        // SAFETY: only `string` stores this kind, and it takes valid UTF-8.
        (cell.tag() == Tag::Boxed && self.kind(cell) == Kind::String)
            .then(|| unsafe { std::str::from_utf8_unchecked(self.data(cell)) })
    }

    #[inline]
    pub fn is_number(&self, cell: Cell) -> bool {
        let cell = self.deref(cell);
        cell.is_int() || cell.tag() == Tag::Boxed && self.kind(cell) != Kind::String
    }

    #[inline]
    pub fn is_integer(&self, cell: Cell) -> bool {
        let cell = self.deref(cell);
        cell.is_int() || self.boxed_sign(cell).is_some()
    }
}

/// Types for which any bits are a value, aligned no more strictly than a cell.
trait Plain {}
impl Plain for u8 {}
impl Plain for Word {}
