//! Resolves names among the files of a grammar: definitions, references and renaming.

use std::fmt;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::file::{Declaration, DeclarationKind, GrammarFile, Namespace, Occurrence, Role};
use super::lexemes::Lexemes;
use crate::base::diagnostic::abridged;
use crate::front::syntax::lexeme::LexemeKind;

/// Words that the syntax tree takes for uses of symbols, and that have a meaning of their own unless they are
/// declared: the `mut` of `mut label:X`, and two arguments of templates.
const PSEUDO_SYMBOLS: [&str; 3] = ["mut", "true", "false"];

/// The files that share one set of names: a grammar and all that it includes. Methods name a file by its
/// position in the list that [`GrammarFiles::new`] was given.
#[derive(Clone, Debug)]
pub struct GrammarFiles<'a>(pub(super) Vec<&'a GrammarFile>);

/// A range of bytes in one of the [`GrammarFiles`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file's position in the list.
    pub file: usize,
    /// The bytes.
    pub span: Range<usize>,
}

/// Why a name cannot be changed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RenameError {
    /// The old name is declared nowhere.
    Undeclared(String),
    /// The new name is not an identifier.
    NotAName(String),
    /// The new name already means something where the old name is used.
    Taken(String),
}

impl<'a> GrammarFiles<'a> {
    /// Joins `files`.
    pub fn new(files: impl IntoIterator<Item = &'a GrammarFile>) -> Self {
        Self(files.into_iter().collect())
    }

    /// The declarations of `name`, which is in `file`. There are several if a dialect revises the first,
    /// or if `#[cfg(..)]` chooses between them.
    pub fn definitions(&self, file: usize, name: &Occurrence) -> Vec<Location> {
        let declaring = |levels: bool| -> Vec<Location> {
            let is_wanted =
                |role| matches!(role, Role::Declares(kind) if levels == (kind == DeclarationKind::Level));
            self.occurrences(file, name).filter(|(_, it)| is_wanted(it.role)).map(location).collect()
        };
        // A name in the `precedence` block is a declaration only if it is not a token's.
        Some(declaring(false)).filter(|found| !found.is_empty()).unwrap_or_else(|| declaring(true))
    }

    /// Every occurrence of `name`, which is in `file`, with its declarations.
    pub fn references(&self, file: usize, name: &Occurrence) -> Vec<Location> {
        self.occurrences(file, name).map(location).collect()
    }

    /// The item that declares `name`, with its file. For a level or a parameter there is none.
    pub fn declaration(&self, file: usize, name: &Occurrence) -> Option<(&'a GrammarFile, &'a Declaration)> {
        self.definitions(file, name).into_iter().find_map(|Location { file, span }| {
            let declaration = self.0[file].declaration_at(span.start).filter(|it| it.name_span == span)?;
            Some((self.0[file], declaration))
        })
    }

    /// The places at which to write `new_name`, so that it replaces `name`, which is in `file`.
    pub fn rename(
        &self,
        file: usize,
        name: &Occurrence,
        new_name: &str,
    ) -> Result<Vec<Location>, RenameError> {
        let lexemes = Lexemes::new(new_name);
        let is_word = lexemes.all.first().is_some_and(|lexeme| lexeme.kind == LexemeKind::Word);
        if !is_word || lexemes.text(0) != new_name || new_name == "_" {
            return Err(RenameError::NotAName(new_name.to_owned()));
        }
        // A block may give attributes to the mode `main`, but the lexer starts in the mode of that name.
        let is_main = name.namespace == Namespace::Modes && name.name == "main";
        if is_main || self.definitions(file, name).is_empty() {
            return Err(RenameError::Undeclared(name.name.clone()));
        }
        let bare = new_name.trim_start_matches("r#");
        if bare != name.name && self.is_taken(file, name, bare) {
            return Err(RenameError::Taken(bare.to_owned()));
        }
        Ok(self.references(file, name))
    }

    /// Whether every rule and token that these files use is declared in them.
    pub fn is_self_contained(&self) -> bool {
        let symbols = || self.all().map(|(_, it)| it).filter(|it| it.namespace == Namespace::Symbols);
        let declared: FxHashSet<&str> =
            symbols().filter(|it| matches!(it.role, Role::Declares(_))).map(|it| &it.name[..]).collect();
        let is_known = |name: &str| PSEUDO_SYMBOLS.contains(&name) || declared.contains(name);
        symbols().all(|it| it.role != Role::Uses || is_known(&it.name))
    }

    /// Whether calling `name` by `new_name` would merge two things or hide one behind a parameter.
    fn is_taken(&self, file: usize, name: &Occurrence, new_name: &str) -> bool {
        let template =
            |file: usize, at: &Occurrence| self.0[file].declaration_at(at.span.start).map(|it| &it.span);
        let mut namesakes = self.all().filter(|(_, it)| it.name == new_name && it.role != Role::MayUse);
        match name.namespace {
            Namespace::Modes => {
                new_name == "main" || namesakes.any(|(_, it)| it.namespace == Namespace::Modes)
            }
            Namespace::Parameters(_) => {
                namesakes.any(|(other, it)| other == file && template(file, it) == template(file, name))
            }
            Namespace::Symbols if PSEUDO_SYMBOLS.contains(&new_name) => namesakes.next().is_some(),
            // An undeclared namesake is no obstacle: giving a rule the name that its uses expect mends them.
            Namespace::Symbols => namesakes.any(|(other, it)| match it.namespace {
                Namespace::Symbols => matches!(it.role, Role::Declares(_)),
                Namespace::Modes => false,
                Namespace::Parameters(_) => self
                    .occurrences(file, name)
                    .any(|(file, used)| file == other && template(file, used) == template(file, it)),
            }),
        }
    }

    fn occurrences(&self, file: usize, name: &Occurrence) -> impl Iterator<Item = (usize, &'a Occurrence)> {
        let is_local = matches!(name.namespace, Namespace::Parameters(_));
        self.all().filter(move |&(other, it)| {
            it.name == name.name && it.namespace == name.namespace && (other == file || !is_local)
        })
    }

    pub(super) fn all(&self) -> impl Iterator<Item = (usize, &'a Occurrence)> {
        self.0.iter().enumerate().flat_map(|(index, file)| file.occurrences.iter().map(move |it| (index, it)))
    }
}

fn location((file, occurrence): (usize, &Occurrence)) -> Location {
    Location { file, span: occurrence.span.clone() }
}

impl fmt::Display for RenameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Undeclared(name) => write!(f, "`{}` is not declared in this grammar", abridged(name)),
            Self::NotAName(name) => write!(f, "`{}` is not a name", abridged(name)),
            Self::Taken(name) => write!(f, "the name `{}` is taken", abridged(name)),
        }
    }
}

impl std::error::Error for RenameError {}
