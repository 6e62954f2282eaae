//! Whatever an explaining verb has to show.

use super::finding::Finding;
use super::normal_form::NormalForm;
use super::picture::Picture;
use super::trace::Trace;
use super::unification::Unification;
use super::why::Proofs;
use super::whynot::WhyNot;

pub enum Explanation {
    Picture(Picture),
    NormalForm(NormalForm),
    Trace(Trace),
    Proofs(Proofs),
    WhyNot(WhyNot),
    Unification(Unification),
    Finding(Finding),
}
