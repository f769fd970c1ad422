//! The other notations for grammars, and their file extensions.
//!
//! This is not part of `tools/import`, because a build without the importers must still recognise such a
//! file, to tell the user which feature to turn on.

use std::path::Path;

/// A notation that Keller can translate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// POSIX yacc, GNU Bison, and the dialect of grmtools.
    Yacc,
    /// ABNF, of RFC 5234 and RFC 7405, with the lists of RFC 9110.
    Abnf,
    /// LALRPOP, with its Rust types and actions.
    Lalrpop,
    /// ANTLR 4.
    Antlr,
}

impl Notation {
    /// The notation of files with this extension. The extension is given without its dot, in any case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "y" | "yy" | "ypp" | "yxx" | "y++" | "yacc" | "bison" => Some(Self::Yacc),
            "abnf" => Some(Self::Abnf),
            "lalrpop" => Some(Self::Lalrpop),
            "g4" => Some(Self::Antlr),
            _ => None,
        }
    }
}

/// The message for a file whose extension belongs to a notation that Keller cannot translate. Reading such
/// a file as Keller's notation would give an error on every line.
pub fn unsupported(path: &Path) -> Option<String> {
    let (tool, reason) = match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "pest" => ("pest", "its ordered choice and lookahead have no exact translation"),
        "lark" => ("Lark", "its language depends on the parser and lexer that the Python code chooses"),
        _ => return None,
    };
    Some(format!(
        "`{}` is a {tool} grammar, which Keller cannot import, since {reason}; \
         the section \"{tool}\" of the manual's page `migrating.md` shows how to rewrite it",
        path.display()
    ))
}
