//! How far a search is drawn, and the remarks that say where it was not.

pub const DEFAULT_NODES: usize = 500;

pub(super) fn full(nodes: usize) -> String {
    format!("cut off at {nodes} nodes; --nodes sets this bound")
}
