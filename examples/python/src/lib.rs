//! A parser for Python 3.11.
//!
//! ```
//! use keller_example_python::python::{self, nodes};
//!
//! // The first `match` is a call, and the second a keyword.
//! let tree = python::parse_tree("match (x)\nmatch (x):\n    case [a, *_]:\n        pass\n")?;
//! let matches = tree.root().descendants().filter(|node| node.kind() == nodes::rule::MATCH);
//! assert!(matches.map(|node| node.line()).eq([2]));
//!
//! assert!(python::recognize("def f():\n").unwrap_err().is_incomplete());
//! # Ok::<(), keller_runtime::Error>(())
//! ```

keller_runtime::include_grammar!(pub mod python);
