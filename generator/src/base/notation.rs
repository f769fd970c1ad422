//! The other notations for grammars, and their file extensions.
//!
//! This is not part of `tools/import`, because a build without the importers must still recognise such a
//! file, to tell the user which feature to turn on.

/// A notation that Keller can translate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// POSIX yacc, GNU Bison, and the dialect of grmtools.
    Yacc,
    /// ABNF, of RFC 5234 and RFC 7405, with the lists of RFC 9110.
    Abnf,
}

impl Notation {
    /// The notation of files with this extension. The extension is given without its dot, in any case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "y" | "yy" | "ypp" | "yxx" | "y++" | "yacc" | "bison" => Some(Self::Yacc),
            "abnf" => Some(Self::Abnf),
            _ => None,
        }
    }
}
