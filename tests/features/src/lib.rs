//! The examples of the manual that need the runtime's features, as doctests.

#[cfg(all(doctest, feature = "integrations"))]
#[doc = include_str!("../../../docs/integrations.md")]
mod integrations {}
