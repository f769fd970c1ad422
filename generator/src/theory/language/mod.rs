//! Operations and decision procedures on regular and context-free languages. The workbench offers them
//! to users, on grammars as their authors wrote them.
//!
//! | Purpose | Modules |
//! |---|---|
//! | Constructions on finite automata | `automata`, `pattern` with `simplify`, `nerode` |
//! | Constructions on grammars | `closure`, `quotient`, `resolved` |
//! | Decidable questions, answered with a witness word | `witness` with `surroundings` |
//! | Undecidable questions, searched up to a length | `search`, on top of `slices` and `diagram` |

pub mod automata;
pub mod closure;
mod diagram;
pub mod nerode;
pub mod pattern;
pub(crate) mod quotient;
pub(crate) mod resolved;
pub mod search;
mod simplify;
pub(crate) mod slices;
pub(crate) mod surroundings;
pub mod witness;
