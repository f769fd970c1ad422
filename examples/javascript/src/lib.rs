//! A parser for JavaScript, with no Rust beside its grammar.
//!
//! ```
//! use keller_example_javascript::javascript;
//!
//! // A semicolon is inserted only where the next line cannot continue the statement.
//! let statements = |text| javascript::parse_tree(text).map(|tree| tree.root().children().count());
//! assert_eq!(statements("a = b\n++c"), Ok(2));
//! assert_eq!(statements("a = b\n(c)"), Ok(1));
//!
//! // `parse_tree` takes a script or a module. There is an entry rule for each, too.
//! assert!(javascript::module::recognize("export default await load()").is_ok());
//! assert!(javascript::script::recognize("export default await load()").is_err());
//! ```

keller_runtime::include_grammar!(pub mod javascript);
