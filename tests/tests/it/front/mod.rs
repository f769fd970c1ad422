//! The notation, diagnostics, `build.rs` and the macro.
