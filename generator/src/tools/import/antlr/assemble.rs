//! Reads the files of a grammar, and joins them as ANTLR does.
//!
//! `import` works like inheritance: a rule of an imported file counts only if no earlier file defines that
//! name, and the imported file's options do not count at all. `tokenVocab` names the file with the lexer.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{self, File, FileKind, Name, Rule};
use super::parse::parse;
use super::problem::{Problem, Problems};
use crate::base::source::{SourceId, Span};
use crate::tools::import::files::Files;
use crate::tools::import::form::Line;

/// A whole grammar. Each of its files holds the rules of those that it imports.
pub struct Grammar {
    pub main: File,
    /// The file that `tokenVocab` names, if `main` has no lexer of its own.
    pub separate_lexer: Option<File>,
}

impl Grammar {
    pub fn read(files: &mut Files<'_>, problems: &mut Problems) -> Self {
        let mut main = with_imports(Span::START.source, files, problems);
        // In a grammar with lexer rules, `tokenVocab` only fixes the numbers of the tokens.
        let vocabulary = ast::option(&main.options, "tokenVocab")
            .filter(|_| main.kind != FileKind::Lexer && !main.rules.iter().any(|rule| rule.name.is_token()));
        let separate_lexer = match vocabulary {
            Some(name) => read_lexer(name, files, problems),
            None if main.kind == FileKind::Parser && !main.is_incomplete => {
                problems.report(Problem::NoLexer, main.span);
                None
            }
            None => None,
        };
        main.is_incomplete |=
            separate_lexer.is_none() && (vocabulary.is_some() || main.kind == FileKind::Parser);
        if main.rules.is_empty() && !main.is_incomplete {
            problems.report(Problem::NoRule, main.span);
        }
        Self { main, separate_lexer }
    }

    /// The file with the lexer rules.
    pub fn lexer(&self) -> &File {
        self.separate_lexer.as_ref().unwrap_or(&self.main)
    }

    pub fn lexer_rules(&self) -> impl Iterator<Item = &Rule> + Clone {
        self.lexer().rules.iter().filter(|rule| rule.name.is_token())
    }

    pub fn parser_rules(&self) -> impl Iterator<Item = &Rule> + Clone {
        self.main.rules.iter().filter(|rule| !rule.name.is_token())
    }

    pub fn files(&self) -> impl Iterator<Item = &File> + Clone {
        [&self.main].into_iter().chain(&self.separate_lexer)
    }

    /// Whether an error may have hidden a definition, so that no name can be called undefined.
    pub fn is_incomplete(&self) -> bool {
        self.files().any(|file| file.is_incomplete)
    }
}

/// Reads the grammar that `tokenVocab` names. The lexer of a combined grammar `X` is called `XLexer`.
fn read_lexer(name: &Name, files: &mut Files<'_>, problems: &mut Problems) -> Option<File> {
    let opened = files.open(&format!("{}.g4", name.text), name.span).or_else(|error| {
        let combined = name
            .text
            .strip_suffix("Lexer")
            .and_then(|stem| files.open(&format!("{stem}.g4"), name.span).ok());
        combined.filter(|&source| source != name.span.source).ok_or(error)
    });
    let source = opened.map_err(|error| problems.push(*error)).ok()?;
    let lexer = (source != name.span.source).then(|| with_imports(source, files, problems));
    let lexer = lexer.filter(|lexer| lexer.kind != FileKind::Parser);
    if lexer.is_none() {
        problems.report(Problem::NotALexer(name.text.clone()), name.span);
    }
    lexer
}

/// Parses the file `root`, and adds what it imports, depth first. A file counts only once, so a cycle is
/// harmless.
fn with_imports(root: SourceId, files: &mut Files<'_>, problems: &mut Problems) -> File {
    let mut whole = read_file(root, files, problems);
    let mut defined: FxHashSet<String> = whole.rules.iter().map(|rule| rule.name.text.clone()).collect();
    let mut seen = FxHashSet::from_iter([root]);
    let mut pending: Vec<Name> = whole.imports.iter().rev().cloned().collect();
    while let Some(name) = pending.pop() {
        let source =
            files.open(&format!("{}.g4", name.text), name.span).map_err(|error| problems.push(*error));
        whole.is_incomplete |= source.is_err();
        let Some(source) = source.ok().filter(|&source| seen.insert(source)) else { continue };
        let mut imported = read_file(source, files, problems);
        if whole.kind != FileKind::Combined && imported.kind != whole.kind {
            problems.report(Problem::WrongImport(whole.kind), name.span);
            whole.is_incomplete = true;
            continue;
        }
        pending.extend(imported.imports.into_iter().rev());
        imported.rules.retain(|rule| defined.insert(rule.name.text.clone()));
        if let Some(first) = imported.rules.first_mut() {
            let heading = [Line::Blank, Line::Comment(format!("From {}.g4.", name.text)), Line::Blank];
            first.lines = [&heading[..], &imported.prologue, &[Line::Blank], &first.lines].concat();
        }
        whole.rules.extend(imported.rules);
        whole.tokens.extend(imported.tokens);
        whole.channels.extend(imported.channels);
        whole.modes.extend(imported.modes);
        whole.code.extend(imported.code);
        whole.is_incomplete |= imported.is_incomplete;
    }
    whole
}

/// Parses one file, and removes the rules that it may not define.
fn read_file(source: SourceId, files: &Files<'_>, problems: &mut Problems) -> File {
    let mut file = parse(&files.sources[source].text, source, files.limits, problems);
    let mut firsts: FxHashMap<String, Span> = FxHashMap::default();
    file.rules.retain(|Rule { name, .. }| {
        let first = *firsts.entry(name.text.clone()).or_insert(name.span);
        let problem = match (file.kind, name.is_token()) {
            (FileKind::Lexer, false) | (FileKind::Parser, true) => Problem::WrongRule(file.kind),
            _ if name.text == "EOF" => Problem::DefinesEof,
            _ if first != name.span => Problem::Redefined { name: name.text.clone(), first },
            _ => return true,
        };
        file.is_incomplete |= matches!(problem, Problem::WrongRule(_));
        problems.report(problem, name.span);
        false
    });
    file
}
