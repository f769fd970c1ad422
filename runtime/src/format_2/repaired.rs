//! The actions of a repaired input, for `parse_repaired`.

pub use crate::repaired::{Parts, RepairedValues, at_least, finish, recognize, with_root};
