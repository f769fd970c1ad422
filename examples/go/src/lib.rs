//! A parser for Go, with no Rust beside its grammar.
//!
//! ```
//! use keller_example_go::go::{self, nodes::FunctionDecl};
//!
//! let tree = go::parse_tree("package p\nfunc Id[T any](x T) T { return x }\nfunc main() {}")?;
//! let functions = tree.root().children().filter_map(|node| node.cast::<FunctionDecl>());
//! assert!(functions.map(|function| function.name().text()).eq(["Id", "main"]));
//! # Ok::<(), keller_runtime::Error>(())
//! ```

keller_runtime::include_grammar!(pub mod go);
