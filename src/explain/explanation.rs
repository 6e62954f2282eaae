//! Whatever an explaining verb has to show.

use super::picture::Picture;
use super::trace::Trace;
use super::why::Proofs;

pub enum Explanation {
    Picture(Picture),
    Trace(Trace),
    Proofs(Proofs),
}
