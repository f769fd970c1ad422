//! The actions of a repaired input, for `parse_repaired`.

pub use crate::repaired::{
    Parts, RepairedValues, at_least, derive, finish, finish_with, recognize, with_root,
};
