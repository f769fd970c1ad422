//! A parser for C11 after preprocessing.
//!
//! Whether `T * x;` is a declaration depends on what `T` is, so every function takes the [`Scopes`].
//!
//! ```
//! use keller_example_c::Scopes;
//! use keller_example_c::c::{self, nodes};
//!
//! let text = "typedef int T;
//!     void f(int x) {
//!         { int T; T * x; }
//!         T * y;
//!     }";
//! let mut scopes = Scopes::default();
//! let tree = c::parse_tree(text, &mut scopes)?;
//! let products = tree.root().descendants().filter(|node| node.kind() == nodes::rule::MULTIPLICATIVE_EXPRESSION);
//! assert!(products.map(|node| node.line()).eq([3]));
//! assert!(scopes.is_typedef("T"));
//! # Ok::<(), keller_runtime::Error>(())
//! ```

mod scopes;

pub use scopes::Scopes;

keller_runtime::include_grammar!(pub mod c);
