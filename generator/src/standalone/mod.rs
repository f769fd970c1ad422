//! Output that needs no runtime crate.
