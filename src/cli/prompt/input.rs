//! Where one entry at the prompt ends and the next begins.

use super::commands;
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::stream::StreamId;
use crate::syntax::read::{Lexer, clause_end};

/// Where the first token stands, after any layout and comments.
pub fn first_token(text: &str) -> Option<usize> {
    Lexer::new(text, 0, false).next().map(|found| match found {
        Ok(lexeme) => lexeme.span.start as usize,
        Err(fault) => fault.span.start as usize,
    })
}

/// The first entry of the text, if it is whole, and how much of the text it takes up. A query ends at
/// its full stop, and a command at the end of its line.
pub fn first_entry(text: &str) -> Option<(&str, usize)> {
    let start = first_token(text)?;
    let rest = &text[start..];
    let line = |text: &str| text.find('\n').map_or(text.len(), |at| at + 1);
    if commands::split(rest).is_some() {
        return Some((rest[..line(rest)].trim_end(), start + line(rest)));
    }
    let (entry, after) = rest.split_at(clause_end(rest)?);
    // A program that reads next should not find the end of the query's own line.
    let blank = Some(line(after)).filter(|&length| after[..length].trim().is_empty());
    Some((entry, start + entry.len() + blank.unwrap_or(0)))
}

/// Reads from the stream that programs read from too, and leaves them what follows the entry.
pub fn read_piped(m: &mut Machine) -> Outcome<Option<String>> {
    let input = StreamId::STANDARD_INPUT;
    loop {
        if let Some((entry, length)) =
            first_entry(m.look_ahead(input)).filter(|_| m.look_ahead(input).ends_with('\n'))
        {
            let entry = entry.to_owned();
            m.consume(input, length);
            return Ok(Some(entry));
        }
        if !m.look_further(input)? {
            let rest = m.look_ahead(input);
            let (entry, length) = first_entry(rest).unwrap_or((rest, rest.len()));
            let entry = first_token(entry).map(|_| entry.to_owned());
            m.consume(input, length);
            return Ok(entry);
        }
    }
}
