//! Counts the bytes that the whole process has allocated: the limit behind all the particular ones.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering};

/// A thread adds its count to the total when that has changed by so many bytes, which spares it a lock.
const BATCH: usize = 1 << 16;
/// About what the system's allocator adds to each block.
const OVERHEAD: isize = 16;

static TOTAL: AtomicIsize = AtomicIsize::new(0);
static CEILING: AtomicUsize = AtomicUsize::new(usize::MAX);
thread_local!(static UNCOUNTED: Cell<isize> = const { Cell::new(0) });

/// The allocator of the `ponens` command: the system's, counted.
pub struct Allocator;

/// Zero in a program that embeds ponens.
pub fn allocated() -> usize {
    TOTAL.load(Ordering::Relaxed).max(0) as usize
}

/// The process ends with an error when it would allocate more.
pub fn set_ceiling(bytes: usize) {
    CEILING.store(bytes, Ordering::Relaxed);
}

#[inline(always)]
fn count(change: isize) {
    let uncounted = UNCOUNTED.get().saturating_add(change);
    if uncounted.unsigned_abs() < BATCH { UNCOUNTED.set(uncounted) } else { add_to_total(uncounted) }
}

#[cold]
fn add_to_total(change: isize) {
    UNCOUNTED.set(0);
    let total = TOTAL.fetch_add(change, Ordering::Relaxed).saturating_add(change);
    if change > 0 && total.max(0) as usize > CEILING.load(Ordering::Relaxed) {
        give_up();
    }
}

/// An allocator may not unwind, and Rust's own answer to a refusal is a crash.
#[cold]
fn give_up() -> ! {
    set_ceiling(usize::MAX);
    _ = std::io::stderr().write_all(b"error: out of memory, so ponens must stop; see --memory-limit\n");
    std::process::exit(2)
}

#[inline(always)]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { give_up() } else { block }
}

// SAFETY: each method passes its arguments and its result on as they are.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count((layout.size() as isize).saturating_add(OVERHEAD));
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count((layout.size() as isize).saturating_add(OVERHEAD));
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize) - OVERHEAD);
        unsafe { System.dealloc(block, layout) }
    }
}
