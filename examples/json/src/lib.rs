//! JSON through `build.rs`: a validator and a borrowed value tree.
//!
//! ```
//! use keller_example_json::{Value, json};
//!
//! assert!(json::recognize("[1, 2]").is_ok());
//! let value = json::parse(r#"{"name": "caf\u00e9"}"#).unwrap();
//! let Some(Value::String(name)) = value.get("name") else { panic!() };
//! assert_eq!(name.decode(), "café");
//! ```
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod value;

pub use value::{Text, Value};

keller_runtime::include_grammar!(pub mod json);
keller_runtime::include_grammar!(pub mod jsonc);
