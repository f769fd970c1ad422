//! What the cross-crate tests share.

pub mod cases;
pub mod corpus;
pub mod damage;
pub mod editing;
#[cfg(doctest)]
mod manual;
pub mod next_token;
pub mod oracle;
pub mod random;
