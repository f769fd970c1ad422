//! The functions behind `parse_prefix` and `recognize_prefix`.

pub use crate::prefix::{parse, recognize};
