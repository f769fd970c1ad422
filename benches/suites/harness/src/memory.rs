//! Heap use, measured by a counting allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize};

/// The system's allocator, counting only inside [`usage`]. Make it the `#[global_allocator]`.
pub struct Counting;

/// What a piece of work took from the heap.
#[derive(Debug)]
pub struct Usage {
    /// The most bytes held at once.
    pub peak: usize,
    /// The bytes held at the end, by the work's result.
    pub held: usize,
    /// Calls to allocate or grow.
    pub allocations: usize,
}

static ON: AtomicBool = AtomicBool::new(false);
static HELD: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);
static CALLS: AtomicUsize = AtomicUsize::new(0);

/// Runs `work` and counts.
pub fn usage<T>(work: impl FnOnce() -> T) -> Usage {
    HELD.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    CALLS.store(0, Relaxed);
    ON.store(true, Relaxed);
    let result = std::hint::black_box(work());
    ON.store(false, Relaxed);
    drop(result);
    Usage {
        peak: PEAK.load(Relaxed) as usize,
        held: HELD.load(Relaxed).max(0) as usize,
        allocations: CALLS.load(Relaxed),
    }
}

fn count(old: usize, new: usize) {
    if ON.load(Relaxed) {
        let change = new as isize - old as isize;
        PEAK.fetch_max(HELD.fetch_add(change, Relaxed) + change, Relaxed);
        CALLS.fetch_add(usize::from(new > 0), Relaxed);
    }
}

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        unsafe { System.realloc(pointer, layout, size) }
    }
}
