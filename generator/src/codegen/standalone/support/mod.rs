//! The source of a generated crate's binary, which uses only `std`. The `keller` command calls the
//! same code, so the two decode, name and order their inputs alike.

pub mod decode;
// Only generated binaries run it. It is built here so that it is checked with the rest.
#[cfg(test)]
#[allow(dead_code)]
mod driver;
pub mod input;
pub mod spread;
