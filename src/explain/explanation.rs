//! Whatever an explaining verb has to show.

use super::finding::Finding;
use super::picture::Picture;
use super::trace::Trace;
use super::unification::Unification;
use super::why::Proofs;
use super::whynot::WhyNot;

pub enum Explanation {
    Picture(Picture),
    Trace(Trace),
    Proofs(Proofs),
    WhyNot(WhyNot),
    Unification(Unification),
    Finding(Finding),
}
