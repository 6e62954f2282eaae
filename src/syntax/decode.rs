//! From the bytes of a file to its text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub struct Decoded {
    /// With no byte order mark, and `\n` for every kind of line end.
    pub text: String,
    /// The name of the legacy encoding, if one had to be guessed.
    pub guessed: Option<&'static str>,
}

/// How much of a file is looked at to tell what kind it is.
const SAMPLE: usize = 4096;

/// Files that get mistaken for programs, by their first bytes.
const OTHER_FORMATS: &[(&[u8], &str)] = &[
    (b"%PDF-", "a PDF document"),
    (b"PK\x03\x04", "a zip archive, a workbook or a word processor's document"),
    (b"\xd0\xcf\x11\xe0", "a workbook or a word processor's document"),
    (b"{\\rtf", "a rich text (RTF) document"),
    (b"<!DOCTYPE html", "a web page"),
    (b"<!doctype html", "a web page"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"\x7fELF", "a compiled program"),
    (b"\x89PNG", "an image"),
    (b"\xff\xd8\xff", "an image"),
    (b"\xff\xfe\0\0", "in UTF-32"),
    (b"\0\0\xfe\xff", "in UTF-32"),
];

/// Honours a byte order mark, a `:- encoding(...)` directive and `declared`. An error names the cause.
pub fn decode(bytes: Vec<u8>, declared: Option<&str>) -> Result<Decoded, String> {
    const ADVICE: &str = "save it as plain text in UTF-8";
    if u32::try_from(bytes.len()).is_err() {
        return Err("the file is larger than 4 GiB; split it into several".to_owned());
    }
    if let Some((_, format)) =
        OTHER_FORMATS.iter().find(|(start, _)| bytes.trim_ascii_start().starts_with(start))
    {
        return Err(format!("the file is {format}; {ADVICE}"));
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    if marked.is_none() && bytes.iter().take(SAMPLE).any(|&byte| byte == 0) {
        return Err(format!("the file holds binary data, not text; {ADVICE}"));
    }
    let known = match (marked, directive(&bytes).or(declared)) {
        (None, Some(name)) => encoding_named(name)?,
        _ => marked,
    };
    let (text, guessed) = match known {
        Some(encoding) => (decode_as(&bytes, encoding)?, None),
        None => String::from_utf8(bytes).map_or_else(|error| guess(error.as_bytes()), |text| (text, None)),
    };
    Ok(Decoded { text: with_plain_line_ends(text), guessed })
}

/// UTF-16 with no mark gives itself away: many characters are ASCII with a zero byte on the same side.
pub fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>();
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let has_low_byte_at = |side: usize| {
        let ascii = units.iter().filter(|unit| is_text(unit[side]) && unit[1 - side] == 0).count();
        let contrary = units.iter().filter(|unit| unit[side] == 0).count();
        ascii > 1 && 8 * ascii > units.len() && ascii > 8 * contrary
    };
    has_low_byte_at(0).then_some(UTF_16LE).or(has_low_byte_at(1).then_some(UTF_16BE))
}

/// The name in a `:- encoding(Name).` that starts a line near the top.
fn directive(bytes: &[u8]) -> Option<&str> {
    bytes[..bytes.len().min(4 * SAMPLE)].split(|byte| matches!(byte, b'\n' | b'\r')).find_map(|line| {
        let rest =
            line.trim_ascii_start().strip_prefix(b":-")?.trim_ascii_start().strip_prefix(b"encoding(")?;
        let name = str::from_utf8(&rest[..rest.iter().position(|&byte| byte == b')')?]).ok()?;
        Some(name.trim().trim_matches(['\'', '"']))
    })
}

/// Takes Prolog's names and those of the web. `None` leaves the encoding to be detected.
fn encoding_named(name: &str) -> Result<Option<&'static Encoding>, String> {
    Ok(Some(match name {
        // A file that really is in UTF-16 has been recognised by now.
        "text" | "default" | "ascii" | "utf16le" | "utf16be" | "unicode_le" | "unicode_be" => {
            return Ok(None);
        }
        "iso_latin_1" | "octet" => WINDOWS_1252,
        _ => Encoding::for_label_no_replacement(name.as_bytes())
            .or_else(|| Encoding::for_label_no_replacement(name.replace('_', "-").as_bytes()))
            .ok_or_else(|| {
                format!("unknown encoding `{name}`; try utf8, iso_latin_1 or a code page such as cp1251")
            })?,
    }))
}

fn decode_as(bytes: &[u8], encoding: &'static Encoding) -> Result<String, String> {
    let (text, malformed) = encoding.decode_with_bom_removal(bytes);
    if malformed {
        let before = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        let (line, name) = (before.matches('\n').count() + 1, encoding.name());
        return Err(format!(
            "the file is marked as {name}, but line {line} is not valid {name}; save it again in UTF-8"
        ));
    }
    Ok(text.into_owned())
}

/// For text that is not UTF-8, or the first part of one.
pub fn likeliest_code_page(sample: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

fn guess(bytes: &[u8]) -> (String, Option<&'static str>) {
    if is_mostly_utf8(bytes) {
        let mended = bytes.utf8_chunks().flat_map(|chunk| {
            [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
        });
        return (mended.collect(), Some("UTF-8 with stray bytes of windows-1252"));
    }
    let encoding = likeliest_code_page(bytes);
    (encoding.decode_without_bom_handling(bytes).0.into_owned(), Some(encoding.name()))
}

/// A line pasted from an older file must not garble all the others. Text in a code page is valid UTF-8
/// only here and there, by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    valid > 2 * bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum::<usize>()
}

fn with_plain_line_ends(mut text: String) -> String {
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

#[cfg(test)]
mod tests {
    use encoding_rs::WINDOWS_1251;

    use super::*;

    const PROGRAM: &str = "% perché è così\ncittà('Forlì').\n";

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn unicode_in_any_form_needs_no_guess() {
        let marked = format!("\u{feff}{}", PROGRAM.replace('\n', "\r\n"));
        for text in [PROGRAM, &marked, &PROGRAM.replace('\n', "\r"), &format!("{PROGRAM}\x1a")] {
            for bytes in [text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
                let decoded = decode(bytes, None).unwrap();
                assert_eq!((decoded.text.as_str(), decoded.guessed), (PROGRAM, None));
            }
        }
    }

    #[test]
    fn a_code_page_is_guessed_unless_it_is_declared() {
        let guessed = decode(WINDOWS_1252.encode(PROGRAM).0.into(), None).unwrap();
        assert_eq!((guessed.text.as_str(), guessed.guessed), (PROGRAM, Some("windows-1252")));
        let program = ":- encoding(cp1251).\nя.\n";
        let declared = decode(WINDOWS_1251.encode(program).0.into(), Some("utf8")).unwrap();
        assert_eq!((declared.text.as_str(), declared.guessed), (program, None));
    }

    #[test]
    fn a_stray_byte_leaves_the_rest_in_utf8() {
        let decoded = decode([PROGRAM.as_bytes(), b"caf\xe9.\n"].concat(), None).unwrap();
        assert_eq!((decoded.text, decoded.guessed.is_some()), (format!("{PROGRAM}café.\n"), true));
    }

    #[test]
    fn what_cannot_be_read_names_the_cause() {
        let cases: [(&[u8], &str); 4] = [
            (b"%PDF-1.7\n", "PDF"),
            (b"\x01\x02\0\0\x03", "binary"),
            (b":- encoding(klingon).\n", "klingon"),
            (b":- encoding(utf8).\ncaf\xe9.\n", "line 2"),
        ];
        for (bytes, cause) in cases {
            assert!(decode(bytes.into(), None).is_err_and(|message| message.contains(cause)), "{cause}");
        }
    }
}
