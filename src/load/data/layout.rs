//! What a table does not say of itself: its separator, its width, and whether it has a header.

use super::rows::Rows;
use super::values::is_number;

/// The first that fits is taken. Commas are common inside cells, as in `1,5;2,5`, and so are bars.
const SEPARATORS: [u8; 4] = *b"\t;,|";
/// How many rows a guess rests on.
const SAMPLE: usize = 200;
/// Names that give away the header of a table with no numbers.
const COLUMN_NAMES: &[&str] = &[
    "child",
    "destination",
    "dst",
    "from",
    "id",
    "key",
    "label",
    "name",
    "object",
    "parent",
    "source",
    "src",
    "subject",
    "target",
    "title",
    "to",
    "type",
    "value",
];

pub struct Layout<'a> {
    text: &'a str,
    /// Where the rows begin.
    start: usize,
    pub separator: u8,
    /// Another separator that fits as well.
    pub rival: Option<u8>,
}

impl<'a> Layout<'a> {
    /// `usual` is the separator that the name of the file suggests.
    pub fn detect(text: &'a str, usual: u8) -> Layout<'a> {
        if let Some((separator, start)) = declared_separator(text) {
            return Layout { text, start, separator, rival: None };
        }
        let mut fits: Vec<_> =
            SEPARATORS.iter().filter_map(|&separator| Some((fit(text, separator)?, separator))).collect();
        let best = fits.iter().map(|&(fit, _)| fit).max();
        fits.retain(|&(fit, _)| Some(fit) == best);
        let separator = fits.first().map_or(usual, |&(_, separator)| separator);
        let rival = match separator {
            b'\t' => None,
            _ if usual == b'\t' => Some(usual),
            _ => fits.get(1).map(|&(_, rival)| rival),
        };
        Layout { text, start: 0, separator, rival }
    }

    pub fn rows(&self) -> Rows<'a> {
        Rows::new(self.text, self.start, self.separator)
    }

    /// That of the first row, less the columns at the end that are empty in every row.
    pub fn width(&self) -> usize {
        let mut rows = self.rows();
        let (mut first, mut filled) = (None, 0);
        while first != Some(filled) && rows.advance().unwrap_or(false) {
            filled = rows.filled().max(filled).min(*first.get_or_insert(rows.width()));
        }
        filled
    }

    /// Whether the first row has text above a column of numbers, or the usual names of columns.
    pub fn seems_to_have_header(&self) -> bool {
        let mut rows = self.rows();
        if !rows.advance().unwrap_or(false) {
            return false;
        }
        let names: Vec<_> = (0..rows.filled()).map(|column| rows.cell(column).to_lowercase()).collect();
        if names.iter().any(|name| is_number(name)) {
            return false;
        }
        let mut numeric = vec![None; names.len()];
        for _ in 0..SAMPLE {
            if !rows.advance().unwrap_or(false) {
                break;
            }
            for (column, all) in numeric.iter_mut().enumerate().take(rows.width()) {
                let cell = rows.cell(column);
                if !cell.is_empty() && !names[column].is_empty() {
                    *all = Some(all.unwrap_or(true) && is_number(&cell));
                }
            }
        }
        numeric.contains(&Some(true)) || names.iter().any(|name| COLUMN_NAMES.contains(&name.as_str()))
    }
}

/// The separator of a first line such as `sep=;`, and where the next line starts.
fn declared_separator(text: &str) -> Option<(u8, usize)> {
    let line = text.split_inclusive('\n').next()?;
    match line.trim_matches(['"', '\n']).as_bytes().split_at_checked(4)? {
        (word, &[separator, ..]) if word.eq_ignore_ascii_case(b"sep=") => (separator.is_ascii_punctuation()
            || separator.is_ascii_whitespace())
        .then_some((separator, line.len())),
        _ => None,
    }
}

/// How many of the first rows the separator cuts into the same number of cells. `None` if it leaves the
/// first row and most others whole.
fn fit(text: &str, separator: u8) -> Option<usize> {
    let mut rows = Rows::new(text, 0, separator);
    let mut widths = Vec::new();
    while widths.len() < SAMPLE && rows.advance().unwrap_or(false) {
        // A row of empty cells under another separator says nothing about this one.
        if !rows.span.of(text).bytes().all(|byte| SEPARATORS.contains(&byte)) {
            widths.push(rows.width());
        }
    }
    let cut = widths.iter().filter(|&&width| width > 1);
    let agreeing = cut.map(|width| widths.iter().filter(|&other| other == width).count()).max()?;
    (widths[0] > 1 || 2 * agreeing > widths.len()).then_some(agreeing)
}

pub fn separator_name(separator: u8) -> String {
    match separator {
        b'\t' => "tabs".to_owned(),
        _ => format!("`{}`", char::from(separator)),
    }
}
