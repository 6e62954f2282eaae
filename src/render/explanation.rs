//! Whatever an explaining verb has to show.

use crate::explain::finding::Finding;
use crate::explain::picture::Picture;
use crate::explain::trace::Trace;
use crate::explain::unification::Unification;
use crate::explain::why::Proofs;
use crate::explain::whynot::WhyNot;
use crate::logic::normal_form::NormalForm;

pub enum Explanation {
    Picture(Picture),
    NormalForm(NormalForm),
    Trace(Trace),
    Proofs(Proofs),
    WhyNot(WhyNot),
    Unification(Unification),
    Finding(Finding),
}
