//! The stacks on which `parse` keeps values and spans.

pub use crate::support::{
    ActionResult, Extent, Extents, Lists, Returns, Slots, TokenEnds, convert, fall_back, or_stop,
};
