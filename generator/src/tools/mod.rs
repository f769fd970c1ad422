//! Layer 7: what a `build.rs` does not need. Each module is behind a Cargo feature of its name.

#[cfg(feature = "draw")]
pub mod draw;
#[cfg(feature = "editor")]
pub mod editor;
#[cfg(feature = "format")]
pub mod format;
#[cfg(feature = "import")]
pub mod import;
#[cfg(feature = "interpret")]
pub mod interpret;
#[cfg(feature = "workbench")]
pub mod workbench;
