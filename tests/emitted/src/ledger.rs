//! A context that records each action that runs, and counts the values that are alive.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

/// The record of one parse.
#[derive(Default)]
pub struct Ledger {
    /// What each action and fallback printed, in the order in which they ran.
    pub runs: Vec<String>,
    alive: Rc<()>,
}

/// The value of an action. It is not `Clone`.
#[derive(Debug)]
pub struct Entry {
    /// What the action printed.
    pub text: String,
    _alive: Rc<()>,
}

impl Ledger {
    /// An action that cannot fail.
    pub fn enter(&mut self, text: String) -> Entry {
        self.runs.push(text.clone());
        Entry { text, _alive: Rc::clone(&self.alive) }
    }

    /// An action that fails for about a quarter of all texts.
    pub fn attempt(&mut self, text: String) -> Result<Entry, String> {
        let entry = self.enter(text);
        if entry.text.bytes().map(usize::from).sum::<usize>() % 4 == 0 { Err(entry.text) } else { Ok(entry) }
    }

    /// A fallback.
    pub fn fallback(&mut self, span: Range<usize>) -> Entry {
        self.enter(format!("!{span:?}"))
    }

    /// The number of values that have been made and not dropped.
    pub fn alive(&self) -> usize {
        Rc::strong_count(&self.alive) - 1
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
