//! What the cross-crate tests share.

pub mod cases;
pub mod corpus;
#[cfg(doctest)]
mod manual;
pub mod oracle;
pub mod random;
