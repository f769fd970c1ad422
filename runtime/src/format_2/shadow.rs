//! The engines that need an LR parser beside them to pick the messages of a `messages` block.

use crate::engines::dfa::Dfa;
use crate::engines::glr::Glr;
pub use crate::engines::shadow::{Shadowed, ShadowedParser};
use crate::stream::parsers::{DfaParser, StreamParser};

/// The `dfa` engine.
pub type ShadowedDfa<'t> = Shadowed<'t, Dfa<'t>>;

/// The `pda` engine over condensed tables.
pub type ShadowedGlr<'t> = Shadowed<'t, Glr<'t>>;

impl StreamParser for ShadowedParser<'_, DfaParser> {}
