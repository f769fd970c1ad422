//! The general engines, forests and ABNF import.
