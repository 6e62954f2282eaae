//! A picture as one page that needs no network, on which the reasoning can be followed step by step.

mod listing;

use serde_json::{Value, json};

use super::json::object_text;
use super::pace::Pace;
use super::picture::{bare_svg, escaped};
use super::wrap::{is_printable, spelled};
use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::picture::{Listing, Picture, Shape, Step};

const STYLE: &str = include_str!("page.css");
/// The files share one scope, and the last one starts the page.
const SCRIPT: &str = concat!(
    include_str!("script/drawing.js"),
    include_str!("script/growth.js"),
    include_str!("script/folds.js"),
    include_str!("script/view.js"),
    include_str!("script/panels.js"),
    include_str!("script/main.js"),
);

pub fn page(picture: &Picture, pace: &mut Pace) -> Outcome<String> {
    Ok(format!(
        include_str!("page.html"),
        title = escaped(&picture.title),
        style = STYLE,
        listings = picture.listings.iter().map(listing::html).collect::<String>(),
        drawing = bare_svg(picture, pace)?,
        remarks =
            picture.remarks.iter().map(|text| format!("<li>{}</li>", escaped(text))).collect::<String>(),
        // No `<` is left to end the element or to open a comment.
        story = story(picture, pace)?.replace('<', "\\u003c"),
        script = SCRIPT,
    ))
}

/// What the script needs beside the drawing: `Story` in script/drawing.js.
fn story(picture: &Picture, pace: &mut Pace) -> Outcome<String> {
    let conjunctions =
        picture.conjunctions.iter().map(|it| json!({ "edges": it.edges, "counts": it.counts }));
    Ok(object_text([
        ("isTree", (picture.shape == Shape::Tree).to_string()),
        ("conjunctions", pace.array(conjunctions)?),
        ("steps", pace.array(picture.steps.iter().map(|it| step(it, &picture.listings)))?),
    ]))
}

fn step(step: &Step, listings: &[Listing]) -> Value {
    let shown = |text| spelled(text, is_printable);
    json!({
        "caption": shown(&step.caption),
        "focus": step.focus,
        "clause": step.source.as_ref().and_then(|source| clause(source, listings)),
        "bindings": step.bindings.iter().map(|(name, value)| json!([shown(name), shown(value)])).collect::<Value>(),
    })
}

/// The index of the listing, and the first and last line.
fn clause(source: &Source, listings: &[Listing]) -> Option<[usize; 3]> {
    let Source::Clause { file, line } = source else { return None };
    let index = listings.iter().position(|listing| listing.file == *file)?;
    let clauses = &listings[index].clauses;
    let begun = &clauses[..clauses.partition_point(|(first, _)| first <= line)];
    let (first, last) = begun.last().copied().filter(|(_, last)| last >= line).unwrap_or((*line, *line));
    Some([index, first, last])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explain::picture::{Node, NodeKind};
    use crate::render::pace::unhurried;

    fn listing(text: &str, clauses: Vec<(usize, usize)>) -> Listing {
        Listing { file: text.to_owned(), text: text.to_owned(), clauses }
    }

    fn saying(text: &str) -> Picture {
        let own = || text.to_owned();
        Picture {
            title: own(),
            shape: Shape::Tree,
            nodes: vec![Node { kind: NodeKind::Goal, label: own(), note: Some(own()), step: 0, settled: 0 }],
            edges: Vec::new(),
            conjunctions: Vec::new(),
            steps: vec![Step {
                caption: own(),
                focus: Some(0),
                source: None,
                bindings: vec![(own(), own())],
            }],
            listings: vec![listing(text, Vec::new())],
            remarks: vec![own()],
        }
    }

    #[test]
    fn text_stays_text() {
        let page = |text| unhurried(|pace| page(&saying(text), pace));
        let (plain, marked) = (page("a"), page("'</script><!--<img src=x>{title}\"'"));
        assert!(!marked.contains("<img") && !marked.contains("<!--"));
        assert_eq!(marked.matches("</script").count(), plain.matches("</script").count());
    }

    #[test]
    fn the_whole_clause_is_lit() {
        let listings = [listing("a.pl", Vec::new()), listing("b.pl", vec![(1, 1), (3, 5), (8, 8)])];
        let at = |file: &str, line| clause(&Source::Clause { file: file.to_owned(), line }, &listings);
        assert_eq!(at("b.pl", 3), Some([1, 3, 5]));
        assert_eq!(at("b.pl", 7), Some([1, 7, 7]));
        assert_eq!(at("c.pl", 3), None);
    }
}
