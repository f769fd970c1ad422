//! What an editor needs to know about a grammar: its names, facts about its rules, completions and fixes.
//!
//! Nothing here does I/O or knows a protocol, and all positions are byte offsets. `keller lsp` is one user.
//!
//! A [`GrammarFile`] is the index of one text. It needs only the syntax, so it is quick to build and exists
//! even if the text has errors. A [`GrammarFiles`] joins the files of a grammar, and resolves names among them.
//!
//! ```
//! use keller_generator::editor::{GrammarFile, GrammarFiles};
//!
//! let main = GrammarFile::new(r#"include "items.keller"; pub List = Item*; Broken = ("#);
//! let items = GrammarFile::new(r#"Item = "x";"#);
//! let name = main.name_at(main.text().find("Item*").unwrap()).unwrap();
//! let definitions = GrammarFiles::new([&main, &items]).definitions(0, name);
//! assert_eq!((definitions[0].file, definitions[0].span.clone()), (1, 0..4));
//! ```

// `walk` finds the names in the syntax tree, and `lexemes` tells notation from Rust where there is no tree.

mod completion;
mod facts;
mod file;
mod fix;
mod lexemes;
mod names;
#[cfg(test)]
mod tests;
mod walk;

pub use crate::front::lower::include::normalise as normalise_path;
pub use completion::{Completion, Completions};
pub use facts::RuleFacts;
pub use file::{Declaration, DeclarationKind, GrammarFile, Include, Occurrence};
pub use fix::{Edit, Fix};
pub use names::{GrammarFiles, Location, RenameError};
