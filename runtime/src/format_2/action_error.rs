//! Boxes the errors of actions, under `#![action_error(..)]`.

pub use crate::action_error::{Boxing, Source, ways, without_error};
