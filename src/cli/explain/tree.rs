//! `ponens tree`: the SLD tree of a goal, or its AND-OR graph.

use std::num::NonZeroUsize;

use clap::Args;

use super::Question;
use crate::cli::Status;
use crate::cli::forward::graph;
use crate::exception::Outcome;
use crate::explain::picture::{Bounds, Picture, Searched};
use crate::machine::Machine;
use crate::render::explanation::Explanation;

/// Draw the search for a goal, as an SLD tree or an AND-OR graph
#[derive(Args)]
#[command(override_usage = "ponens tree [OPTIONS] [FILE]... <GOAL>")]
pub struct Tree {
    /// Follow no branch further than this [default: 30]
    #[arg(long, value_name = "N")]
    depth: Option<NonZeroUsize>,
    /// Stop at this many nodes [default: 500]
    #[arg(long, value_name = "N")]
    nodes: Option<NonZeroUsize>,
    /// Draw the AND-OR graph of backward chaining
    #[arg(long)]
    and_or: bool,
    /// Draw the AND-OR graph of forward chaining; --depth then bounds the rounds
    #[arg(long)]
    forward: bool,
    #[command(flatten)]
    question: Question,
}

impl Tree {
    pub(in crate::cli) fn run(self, m: &mut Machine) -> Outcome<Status> {
        let bounds = Bounds {
            are_options: true,
            depth: self.depth.map_or(Bounds::DEFAULT.depth, usize::from),
            nodes: self.nodes.map_or(Bounds::DEFAULT.nodes, usize::from),
        };
        self.question.ask(m, |m, goal, page| {
            if self.forward {
                return graph::draw(m, Some(goal), self.depth.map(usize::from), bounds, page);
            }
            let draw = if self.and_or { Picture::and_or_graph } else { Picture::sld_tree };
            let Searched { picture, outcome } = draw(m, goal, bounds);
            page.write(m, &Explanation::Picture(picture))?;
            outcome.map(Status::of)
        })
    }
}
