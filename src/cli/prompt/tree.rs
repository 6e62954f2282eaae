//! `:tree`: the SLD tree of a goal.

use super::Prompt;
use crate::cli::explain::Page;
use crate::exception::Outcome;
use crate::explain::picture::{Bounds, Picture, Searched};
use crate::render::explanation::Explanation;

pub(super) fn run(prompt: &mut Prompt, text: &str) -> Outcome<()> {
    let mut shown = None;
    // The tree comes before the message of the exception that ended it.
    prompt.examine(text, |m, goal| {
        let Searched { picture, outcome } = Picture::sld_tree(m, goal, Bounds::DEFAULT);
        Page::SCREEN.write(m, shown.insert(Explanation::Picture(picture)))?;
        outcome
    })?;
    prompt.explanation = shown.or(prompt.explanation.take());
    Ok(())
}
