//! `[user]`: clauses typed on standard input.

use crate::exception::Outcome;
use crate::machine::Machine;
use crate::stream::StreamId;
use crate::syntax::read::clause_end;
use crate::term::Atom;

impl Machine {
    /// Loads each clause as soon as it is complete, up to `end_of_file.` or the end of the input.
    pub(super) fn consult_user(&mut self, module: Atom) -> Outcome<Option<Atom>> {
        self.loader.typed_files += 1;
        let file = Atom::new(&format!("user://{}", self.loader.typed_files));
        self.load_as(module, file, |m| {
            while let Some(text) = m.typed_clauses()? {
                let source = m.sources.add("user".to_owned(), file, text.into());
                if m.read_until_end_marker(source)? {
                    break;
                }
            }
            Ok(())
        })
    }

    /// Whole lines, up to one after which no clause is left open.
    fn typed_clauses(&mut self) -> Outcome<Option<String>> {
        let mut text = String::new();
        let mut complete = 0;
        while let Some(line) = self.read_line(StreamId::STANDARD_INPUT)? {
            text += &line;
            if text.len() > self.text_limit() {
                return Err(self.too_much_text("the clause", self.text_limit()));
            }
            if complete == 0 && !line.contains('.') {
                continue;
            }
            while let Some(length) = clause_end(&text[complete..]) {
                complete += length;
            }
            let rest = text[complete..].trim();
            if complete > 0 && (rest.is_empty() || rest.starts_with('%') && !rest.contains('\n')) {
                break;
            }
        }
        Ok(Some(text).filter(|text| !text.is_empty()))
    }
}
