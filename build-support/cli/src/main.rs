//! The `keller` command.

fn main() {}
