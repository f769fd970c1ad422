//! What direct code needs besides the lexer: its stack, its table of keywords, and the kernels that
//! pass over runs of bytes.

pub use crate::kernels::{briefly_in, until, while_in};
pub use crate::support::{FrameStore, Word, Words};
