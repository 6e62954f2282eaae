//! How the characters of a stream map to bytes.

use std::char::REPLACEMENT_CHARACTER;

use crate::syntax::decode;

/// No encoding here needs more bytes for a character.
const LONGEST_CHARACTER: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Ascii,
    Latin1,
    Octet,
    /// A code page that agrees with ASCII.
    Legacy(&'static encoding_rs::Encoding),
}

/// What a run of bytes starts with.
#[derive(PartialEq, Eq, Debug)]
pub enum Decoded {
    /// A character, and its length in bytes.
    Char(char, usize),
    /// This many bytes that stand for no character.
    Malformed(usize),
    Incomplete,
}

impl Encoding {
    /// Takes the Prolog names and the usual labels of code pages, such as `windows-1251`.
    pub fn from_name(name: &str) -> Option<Encoding> {
        Some(match name.to_ascii_lowercase().as_str() {
            "utf8" | "utf-8" | "text" | "default" | "wchar_t" => Encoding::Utf8,
            "utf16le" | "utf-16le" | "unicode_le" => Encoding::Utf16Le,
            "utf16be" | "utf-16be" | "unicode_be" => Encoding::Utf16Be,
            "ascii" => Encoding::Ascii,
            "iso_latin_1" | "iso-8859-1" | "latin1" => Encoding::Latin1,
            "octet" => Encoding::Octet,
            label => encoding_rs::Encoding::for_label(label.as_bytes())
                .filter(|found| found.is_ascii_compatible())
                .map(Encoding::Legacy)?,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "utf8",
            Encoding::Utf16Le => "utf16le",
            Encoding::Utf16Be => "utf16be",
            Encoding::Ascii => "ascii",
            Encoding::Latin1 => "iso_latin_1",
            Encoding::Octet => "octet",
            Encoding::Legacy(page) => page.name(),
        }
    }

    /// Whether each byte is one character.
    pub fn is_bytewise(self) -> bool {
        matches!(self, Encoding::Ascii | Encoding::Latin1 | Encoding::Octet)
    }

    /// The byte order mark; empty if the encoding has none.
    pub fn mark(self) -> &'static [u8] {
        match self {
            Encoding::Utf8 => b"\xEF\xBB\xBF",
            Encoding::Utf16Le => b"\xFF\xFE",
            Encoding::Utf16Be => b"\xFE\xFF",
            _ => b"",
        }
    }

    pub fn from_mark(start: &[u8]) -> Option<Encoding> {
        [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be]
            .into_iter()
            .find(|encoding| start.starts_with(encoding.mark()))
    }

    pub fn unmarked_utf16(start: &[u8]) -> Option<Encoding> {
        Encoding::from_name(decode::unmarked_utf16(start)?.name())
    }

    /// The likeliest code page of text that is not UTF-8.
    pub fn guess(sample: &[u8]) -> Encoding {
        Encoding::Legacy(decode::likeliest_code_page(sample))
    }

    #[inline]
    pub fn decode(self, bytes: &[u8]) -> Decoded {
        let Some(&first) = bytes.first() else { return Decoded::Incomplete };
        let longest = &bytes[..bytes.len().min(LONGEST_CHARACTER)];
        match self {
            Encoding::Utf16Le => decode_utf16(longest, u16::from_le_bytes),
            Encoding::Utf16Be => decode_utf16(longest, u16::from_be_bytes),
            Encoding::Utf8 if !first.is_ascii() => decode_utf8(longest),
            Encoding::Legacy(page) if !first.is_ascii() => decode_legacy(longest, page),
            _ => Decoded::Char(first.into(), 1),
        }
    }

    /// Appends the bytes of `text`, up to the first character that has none, which is the error.
    #[inline]
    pub fn encode(self, text: &str, out: &mut Vec<u8>) -> Result<(), char> {
        match self {
            Encoding::Utf8 => out.extend_from_slice(text.as_bytes()),
            Encoding::Utf16Le => out.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Encoding::Utf16Be => out.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            Encoding::Ascii | Encoding::Latin1 | Encoding::Octet => {
                for c in text.chars() {
                    let byte = u8::try_from(c).ok().filter(|byte| byte.is_ascii() || self != Encoding::Ascii);
                    out.push(byte.ok_or(c)?);
                }
            }
            Encoding::Legacy(page) => {
                for c in text.chars() {
                    match page.encode(c.encode_utf8(&mut [0; 4])) {
                        (bytes, _, false) => out.extend_from_slice(&bytes),
                        _ => return Err(c),
                    }
                }
            }
        }
        Ok(())
    }
}

fn decode_utf8(bytes: &[u8]) -> Decoded {
    let first = bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
    match first {
        Some(c) => Decoded::Char(c, c.len_utf8()),
        None => str::from_utf8(bytes)
            .err()
            .and_then(|error| error.error_len())
            .map_or(Decoded::Incomplete, Decoded::Malformed),
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let units = bytes.as_chunks::<2>().0;
    match char::decode_utf16(units.iter().copied().map(unit)).next() {
        Some(Ok(c)) => Decoded::Char(c, 2 * c.len_utf16()),
        Some(Err(_)) if units.len() > 1 => Decoded::Malformed(2),
        _ => Decoded::Incomplete,
    }
}

fn decode_legacy(bytes: &[u8], page: &'static encoding_rs::Encoding) -> Decoded {
    let attempt = |length| {
        let text = page.decode_without_bom_handling_and_without_replacement(&bytes[..length])?;
        Some(Decoded::Char(text.chars().next().unwrap_or(REPLACEMENT_CHARACTER), length))
    };
    let may_continue = !page.is_single_byte() && bytes.len() < LONGEST_CHARACTER;
    (1..=bytes.len()).find_map(attempt).unwrap_or(if may_continue {
        Decoded::Incomplete
    } else {
        Decoded::Malformed(1)
    })
}
