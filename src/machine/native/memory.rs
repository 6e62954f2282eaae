//! Memory for native code, which is never writable and executable at once.

use std::cell::RefCell;
use std::rc::Rc;

use memmap2::{Mmap, MmapMut};

use crate::compile::Entry;

const CHUNK_BYTES: usize = 1 << 18;
const ALIGNMENT: usize = 32;

/// Freed with the last code that has a region in it.
pub struct Chunk(RefCell<Option<Mmap>>);

#[derive(Default)]
pub struct CodeMemory {
    newest: Option<Rc<Chunk>>,
    used: usize,
    size: usize,
}

impl CodeMemory {
    /// Copies in a function that refers to nothing by relative address. `None` if the system refuses.
    pub fn place(&mut self, function: &[u8]) -> Option<(Entry, Rc<Chunk>)> {
        if self.used + function.len() > self.size {
            let size = function.len().next_multiple_of(CHUNK_BYTES);
            let pages = MmapMut::map_anon(size).ok()?.make_exec().ok()?;
            *self = CodeMemory { newest: Some(Rc::new(Chunk(Some(pages).into()))), used: 0, size };
        }
        let chunk = self.newest.clone()?;
        // Other regions live in these pages, and the system has allowed this change on them before.
        let mut pages = chunk.0.take()?.make_mut().expect("the pages were writable at first");
        pages[self.used..][..function.len()].copy_from_slice(function);
        let pages = pages.make_exec().expect("the pages were executable just now");
        // SAFETY: the bytes are a function with this signature.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(pages[self.used..].as_ptr()) };
        chunk.0.replace(Some(pages));
        self.used += function.len().next_multiple_of(ALIGNMENT);
        Some((entry, chunk))
    }
}
