//! A parser for TOML 1.0.0.
//!
//! ```
//! use keller_example_toml::toml::{self, nodes::Pair, nodes::Value};
//!
//! // The same text is a dotted key on the left and a number on the right.
//! let tree = toml::parse_tree("[constants]\n3.14 = 3.14\n")?;
//! let pair: Pair = tree.root().descendants().find_map(|node| node.cast()).unwrap();
//! assert!(pair.key().parts().map(|part| part.text()).eq(["3", "14"]));
//! assert!(matches!(pair.value(), Value::Float(_)));
//! # Ok::<(), keller_runtime::Error>(())
//! ```

keller_runtime::include_grammar!(pub mod toml);
