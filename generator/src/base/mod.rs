//! Layer 1: what every stage shares, namely typed indices, source texts, diagnostics, limits and
//! options. Nothing here knows what a grammar is.

pub mod diagnostic;
pub mod id;
pub mod limits;
pub(crate) mod named;
pub mod notation;
pub mod options;
pub(crate) mod sort;
pub mod source;
