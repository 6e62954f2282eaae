//! The table of steps that a search fills in for its trace.

use crate::explain::finding::Block;

const MOST_ROWS: usize = 1000;
const MOST_ITEMS: usize = 40;

pub struct Sheet {
    /// None if no trace was asked for.
    rows: Option<Vec<Vec<String>>>,
    left_out: u64,
}

impl Sheet {
    pub fn new(is_wanted: bool) -> Sheet {
        Sheet { rows: is_wanted.then(Vec::new), left_out: 0 }
    }

    /// Numbers the row, which is only made if it will be shown.
    pub fn add<const N: usize>(&mut self, row: impl FnOnce() -> [String; N]) {
        match &mut self.rows {
            Some(rows) if rows.len() < MOST_ROWS => {
                rows.push([(rows.len() + 1).to_string()].into_iter().chain(row()).collect());
            }
            _ => self.left_out += 1,
        }
    }

    pub fn finish(self, heading: &str, header: &[&str]) -> Vec<Block> {
        let Some(rows) = self.rows.filter(|rows| !rows.is_empty()) else { return Vec::new() };
        let header = header.iter().map(|&title| title.to_owned()).collect();
        let mut blocks = vec![Block::Heading(heading.to_owned()), Block::Table { header, rows }];
        if self.left_out > 0 {
            blocks
                .push(Block::Remark(format!("Cut after {MOST_ROWS} lines; {} more follow.", self.left_out)));
        }
        blocks
    }
}

/// Joins the items, or the first of very many.
pub fn abridged(mut items: impl Iterator<Item = String>, separator: &str) -> String {
    let mut shown: Vec<String> = items.by_ref().take(MOST_ITEMS).collect();
    shown.extend(items.next().map(|_| "…".to_owned()));
    shown.join(separator)
}
