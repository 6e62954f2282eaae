//! The `.kb` files that a machine has loaded.

use std::rc::Rc;

use indexmap::IndexMap;

use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::picture::Listing;
use crate::logic::{Sentence, read};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::platform::has_extension;
use crate::source::{Place, SourceId};

#[derive(Default)]
struct Loaded(IndexMap<String, (SourceId, Vec<Sentence>)>);

pub fn names_knowledge_base(file: &str) -> bool {
    has_extension(file, &["kb"])
}

/// Replaces what was loaded from the file before. Faults in it are reported, and then it changes nothing.
pub fn load(m: &mut Machine, file: &str) -> Outcome<()> {
    if let Some(source) = m.read_text_file(file)? {
        take_in(m, source);
    }
    Ok(())
}

fn take_in(m: &mut Machine, source: SourceId) {
    let (name, text) = (m.sources.get(source).name.clone(), Rc::clone(&m.sources.get(source).text));
    match read::knowledge_base(&name, &text) {
        Ok(sentences) => {
            if sentences.is_empty() {
                m.report(Diagnostic::new(Severity::Warning, "empty", format!("{name} has no sentences")));
            }
            m.state::<Loaded>().0.insert(name, (source, sentences));
        }
        Err(errors) => errors.iter().for_each(|error| m.report(Diagnostic::syntax(error, source))),
    }
}

/// Loads again each file whose text has changed, and returns their names.
pub fn reload_changed(m: &mut Machine) -> Outcome<Vec<String>> {
    let mut changed = Vec::new();
    for old in Vec::from_iter(m.state::<Loaded>().0.values().map(|&(source, _)| source)) {
        let new = m.read_text_file(m.sources.get(old).file.text())?;
        if let Some(new) = new.filter(|&new| m.sources.get(new).text != m.sources.get(old).text) {
            changed.push(m.sources.get(new).name.clone());
            take_in(m, new);
        }
    }
    Ok(changed)
}

pub fn sentences(m: &mut Machine) -> Vec<Sentence> {
    m.state::<Loaded>().0.values().flat_map(|(_, sentences)| sentences).cloned().collect()
}

/// The files in which the sentences stand.
pub fn listings(m: &Machine, sentences: &[Sentence]) -> Vec<Listing> {
    let places = sentences.iter().filter_map(|sentence| match &sentence.source {
        Source::Clause { file, .. } => Some(Place { source: m.sources.named(file)?, span: sentence.span }),
        _ => None,
    });
    Listing::of_places(m, places)
}
