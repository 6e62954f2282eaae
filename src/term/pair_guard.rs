//! Keeps a walk over two terms linear, however they share subterms or run in cycles.

use hashbrown::HashMap;

use super::{Cell, Heap};

/// Arguments between two looks at where the walk is.
const STRIDE: usize = 128;

/// Notices when the walk is back at a pair, after Brent, or has met more arguments than the heap has cells. From
/// there on it sorts the compound terms into classes, after Hopcroft and Karp: two that are already linked by
/// visited pairs need no visit.
pub(super) struct PairGuard {
    steps_left: usize,
    walked: usize,
    /// A pair that was visited, and how far the walk may get before a later one replaces it.
    landmark: Option<((usize, usize), usize)>,
    /// Leads from each term towards the head of its class. The last bit of a key says on which side it stands.
    links: Option<HashMap<usize, usize>>,
}

impl Default for PairGuard {
    #[inline(always)]
    fn default() -> PairGuard {
        PairGuard { steps_left: STRIDE, walked: 0, landmark: None, links: None }
    }
}

impl PairGuard {
    #[inline(always)]
    pub fn first_visit(&mut self, heap: &Heap, a: Cell, b: Cell) -> bool {
        match self.steps_left.checked_sub(heap.compound_at(a).arity()) {
            Some(left) => {
                self.steps_left = left;
                true
            }
            None => self.take_care(heap, a, b),
        }
    }

    #[cold]
    fn take_care(&mut self, heap: &Heap, a: Cell, b: Cell) -> bool {
        let pair = (a.index(), b.index());
        self.walked += STRIDE - self.steps_left + heap.compound_at(a).arity();
        let is_back = self.landmark.is_some_and(|(landmark, _)| landmark == pair);
        if self.links.is_none() && !is_back && self.walked <= heap.top() {
            if self.landmark.is_none_or(|(_, until)| self.walked > until) {
                self.landmark = Some((pair, 2 * self.walked));
            }
            heap.note_work(self.walked);
            self.steps_left = STRIDE;
            return true;
        }
        self.steps_left = 0;
        let links = self.links.get_or_insert_default();
        let (left, right) = (head_of(links, 2 * a.index()), head_of(links, 2 * b.index() + 1));
        heap.note_work(links.len());
        left != right && links.insert(left, right).is_none()
    }
}

/// It halves the way for the next search.
fn head_of(links: &mut HashMap<usize, usize>, mut key: usize) -> usize {
    while let Some(&next) = links.get(&key) {
        let Some(&further) = links.get(&next) else { return next };
        links.insert(key, further);
        key = further;
    }
    key
}
