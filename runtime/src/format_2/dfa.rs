//! The `dfa` engine and its tables.

pub use crate::engines::dfa::{Dfa, DfaTables};

constructors! {
    DfaTables;
    lists {
        with_starts(starts: u32);
        with_columns(columns: u16);
        with_transitions(transitions: u32);
        with_contexts(contexts: u16);
    }
    values {
        with_width(width: u32 = 0);
    }
}
