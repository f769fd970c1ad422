//! Data structures that only emitted code uses.

mod external;
mod frames;
mod values;
pub mod words;

pub use self::external::{Cursor, External, Shifted, TokenItem};
pub use self::frames::{FrameStore, Frames};
pub use self::values::{
    ActionResult, Extent, Extents, Lists, Returns, Slots, TokenEnds, convert, fall_back, or_stop,
};
pub use self::words::{Word, Words};
