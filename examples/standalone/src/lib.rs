//! Checks version numbers with a parser that is checked in. The grammar is regular, so the parser
//! is one finite automaton. After editing the grammar, run this in `src/`:
//!
//! ```text
//! keller generate version.keller -o version.rs --standalone --safe
//! ```
//!
//! With `--check` the same command only says whether the file is stale.
#![no_std]
#![forbid(unsafe_code)]

#[rustfmt::skip]
mod version;

pub use version::{Error, recognize};

#[cfg(test)]
mod tests {
    use super::recognize;

    #[test]
    fn versions_are_accepted() {
        for version in ["0.0.0", "1.10.0-rc.1", "1.0.0-0a.--+build.007"] {
            assert_eq!(recognize(version), Ok(()));
        }
    }

    #[test]
    fn a_fault_is_found_at_its_character() {
        for (version, column) in [("1.02.0", 4), ("1.0", 4), ("1.0.0-01+a", 9), ("1.0.0+a..b", 9)] {
            assert_eq!(recognize(version).unwrap_err().column(), column, "{version}");
        }
    }
}
