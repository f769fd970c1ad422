//! tree-sitter, and a way to count the memory that its C code takes.

use std::collections::HashMap;
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::{LazyLock, Mutex};

use tree_sitter::{Allocator, Language, Parser};

/// One parser, used again for every file, which is the quickest way.
pub struct Sitter(Parser);

impl Sitter {
    pub fn new(language: &Language) -> Self {
        let mut parser = Parser::new();
        parser.set_language(language).unwrap();
        Self(parser)
    }

    pub fn accepts(&mut self, text: &str) -> bool {
        !self.0.parse(text, None).unwrap().root_node().has_error()
    }

    /// The most bytes that a new parser holds on `text`. `self` must be the only parser.
    pub fn peak_memory(self, language: &Language, text: &str) -> usize {
        drop(self);
        *HEAP.lock().unwrap() = Heap::default();
        // SAFETY: no object of tree-sitter's is alive at either change, and there is one thread.
        unsafe { tree_sitter::set_allocator(Some(COUNTING)) };
        Self::new(language).accepts(text);
        unsafe { tree_sitter::set_allocator(None) };
        HEAP.lock().unwrap().peak
    }
}

static HEAP: LazyLock<Mutex<Heap>> = LazyLock::new(Mutex::default);

/// The bytes that were asked for, as the harness counts them for Rust.
#[derive(Default)]
struct Heap {
    sizes: HashMap<usize, usize>,
    held: usize,
    peak: usize,
}

/// Notes that the block `old` is now `new`, of `size` bytes. Either may be null.
fn moved(old: *mut c_void, new: *mut c_void, size: usize) -> *mut c_void {
    let heap = &mut *HEAP.lock().unwrap();
    heap.held = heap.held - heap.sizes.remove(&old.addr()).unwrap_or(0) + size;
    heap.peak = heap.peak.max(heap.held);
    heap.sizes.insert(new.addr(), size);
    new
}

const COUNTING: Allocator = {
    unsafe extern "C" {
        fn calloc(count: usize, size: usize) -> *mut c_void;
        fn realloc(block: *mut c_void, size: usize) -> *mut c_void;
        fn free(block: *mut c_void);
    }
    // SAFETY: each function passes on to C's own what tree-sitter gave it.
    unsafe extern "C" fn allocate(size: usize) -> *mut c_void {
        unsafe { resize(null_mut(), size) }
    }
    unsafe extern "C" fn zeroed(count: usize, size: usize) -> *mut c_void {
        moved(null_mut(), unsafe { calloc(count, size) }, count * size)
    }
    unsafe extern "C" fn resize(block: *mut c_void, size: usize) -> *mut c_void {
        moved(block, unsafe { realloc(block, size) }, size)
    }
    unsafe extern "C" fn release(block: *mut c_void) {
        moved(block, null_mut(), 0);
        unsafe { free(block) }
    }
    Allocator { malloc: allocate, calloc: zeroed, realloc: resize, free: release }
};
