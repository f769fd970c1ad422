//! Questions about a language, and conversions of it.
