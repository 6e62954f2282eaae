//! Writing an explanation in any format.

use clap::ValueEnum;

use crate::exception::Outcome;
use crate::explain::finding::Finding;
use crate::explain::picture::Picture;
use crate::machine::Machine;
use crate::render::explanation::Explanation;
use crate::render::pace::{BYTES_BETWEEN_POLLS, Pace};
use crate::render::trace::{proofs_json, proofs_text, trace_json, trace_text};
use crate::render::{self, finding, unification, whynot};
use crate::stream::StreamId;

/// The width of text that goes to no terminal.
const PAGE_WIDTH: usize = 100;

#[derive(Clone, Copy, PartialEq, Default, ValueEnum)]
pub enum Format {
    #[default]
    #[value(alias = "txt")]
    Text,
    Json,
    #[value(alias = "gv")]
    Dot,
    Svg,
    #[value(alias = "htm")]
    Html,
    #[value(alias = "tex")]
    Latex,
}

impl Format {
    /// Whether a finding is shown in it by its picture.
    pub fn is_drawing(self) -> bool {
        matches!(self, Format::Dot | Format::Svg | Format::Html)
    }
}

/// Where an explanation goes, and in which format.
#[derive(Clone, Copy)]
pub struct Page {
    pub stream: StreamId,
    pub format: Format,
}

impl Page {
    pub const SCREEN: Page = Page { stream: StreamId::STANDARD_OUTPUT, format: Format::Text };

    pub fn write(self, m: &mut Machine, explanation: &Explanation) -> Outcome<()> {
        match (explanation, self.format) {
            (Explanation::Picture(picture), _) => self.draw(m, picture),
            (Explanation::NormalForm(form), Format::Text) => {
                self.put(m, |width, pace| render::finding::blocks_text(&form.blocks(), width, pace))
            }
            (Explanation::NormalForm(form), Format::Json) => {
                self.put(m, |_, _| Ok(render::normal_form::json(form)))
            }
            (Explanation::NormalForm(form), Format::Latex) => {
                self.put(m, |_, pace| render::finding::blocks_latex(&form.blocks(), pace))
            }
            (Explanation::NormalForm(form), _) => self.draw(m, &form.picture()),
            (Explanation::Trace(trace), Format::Text) => {
                self.put(m, |width, pace| trace_text(trace, width, pace))
            }
            (Explanation::Trace(trace), Format::Json) => self.put(m, |_, pace| trace_json(trace, pace)),
            (Explanation::Trace(trace), _) => super::trace::redraw(m, trace, self),
            (Explanation::Proofs(proofs), Format::Text) => {
                self.put(m, |width, pace| proofs_text(proofs, width, pace))
            }
            (Explanation::Proofs(proofs), Format::Json) => self.put(m, |_, pace| proofs_json(proofs, pace)),
            (Explanation::Proofs(proofs), _) => self.draw(m, &proofs.picture(m)),
            (Explanation::WhyNot(found), Format::Text) => {
                self.put(m, |width, pace| whynot::text(found, width, pace))
            }
            (Explanation::WhyNot(found), Format::Json) => self.put(m, |_, _| Ok(whynot::json(found))),
            (Explanation::WhyNot(found), _) => self.draw(m, &found.picture().with_listings(m)),
            (Explanation::Unification(steps), Format::Text) => {
                self.put(m, |width, _| Ok(unification::text(steps, width)))
            }
            (Explanation::Unification(steps), Format::Json) => {
                self.put(m, |_, _| Ok(unification::json(steps)))
            }
            (Explanation::Unification(steps), Format::Latex) => {
                self.put(m, |_, _| Ok(unification::latex(steps)))
            }
            (Explanation::Unification(steps), _) => self.draw(m, &steps.picture()),
            (Explanation::Finding(found), Format::Text) => {
                self.put(m, |width, pace| finding::text(found, width, pace))
            }
            (Explanation::Finding(found), Format::Json) => self.put(m, |_, pace| finding::json(found, pace)),
            (Explanation::Finding(found), Format::Latex) => {
                self.put(m, |_, pace| finding::latex(found, pace))
            }
            (Explanation::Finding(Finding { picture: Some(picture), .. }), _) => self.draw(m, picture),
            (Explanation::Finding(found), _) => self.draw(m, &Picture::of_verdict(found)),
        }
    }

    /// Writes whole lines, which `text` makes for a width. A file gets no colours.
    pub fn put(self, m: &mut Machine, text: impl FnOnce(usize, &mut Pace) -> Outcome<String>) -> Outcome<()> {
        let is_screen = self.stream == StreamId::STANDARD_OUTPUT;
        let terminal = console::Term::stdout().size_checked().filter(|_| is_screen);
        let was_colored = colored::control::SHOULD_COLORIZE.should_colorize();
        colored::control::set_override(was_colored && is_screen);
        let width = terminal.map_or(PAGE_WIDTH, |(_, columns)| columns.into());
        let text = text(width, &mut Pace::new(&mut || m.check_interrupts()));
        colored::control::set_override(was_colored);
        self.put_lines(m, &text?)
    }

    /// In pieces, since a terminal takes long over much text.
    pub fn put_lines(self, m: &mut Machine, mut text: &str) -> Outcome<()> {
        m.start_line(self.stream)?;
        while text.len() > BYTES_BETWEEN_POLLS {
            let (piece, rest) = text.split_at(text.floor_char_boundary(BYTES_BETWEEN_POLLS));
            m.put_text(self.stream, piece)?;
            m.check_interrupts()?;
            text = rest;
        }
        m.put_text(self.stream, text)
    }

    pub fn draw(self, m: &mut Machine, picture: &Picture) -> Outcome<()> {
        self.put(m, |width, pace| match self.format {
            Format::Text => render::picture::text(picture, width, pace),
            Format::Json => render::picture::json(picture, pace),
            Format::Dot => render::picture::dot(picture, pace),
            Format::Svg => render::picture::svg(picture, pace),
            Format::Html => render::html::page(picture, pace),
            Format::Latex => render::picture::latex(picture, pace),
        })
    }
}
