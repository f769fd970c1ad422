//! Seeded random grammars.
