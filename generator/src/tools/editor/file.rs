//! The index of one grammar file: its declarations, its includes, and every occurrence of a name.

use std::ops::Range;

use super::lexemes::{Lexemes, Region};
use super::walk::{self, Found};
use crate::base::source::SourceId;
use crate::front::syntax::ast::{Item, ItemKind, SourceFile, TokenRole};
use crate::front::syntax::lexeme::LexemeKind;
use crate::front::syntax::{self, ActiveLimits, Input};

/// A grammar file's text with its index. What `#[cfg(..)]` would leave out is indexed too.
#[derive(Clone, Debug)]
pub struct GrammarFile {
    text: String,
    declarations: Vec<Declaration>,
    includes: Vec<Include>,
    /// Sorted by their spans, which do not overlap.
    pub(super) occurrences: Vec<Occurrence>,
    has_entry_rule: bool,
}

/// An item that an outline shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// The declared name, or the keyword of a block that has none.
    pub name: String,
    /// What is declared.
    pub kind: DeclarationKind,
    /// Where the name is written.
    pub name_span: Range<usize>,
    /// The whole item, with its attributes. That of a block holds the spans of the items inside.
    pub span: Range<usize>,
    /// The text that sums the item up: the head of a rule or a block, and the whole of a token.
    pub head: Range<usize>,
    /// The doc comment.
    pub docs: String,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeclarationKind {
    /// A rule or a template.
    Rule,
    /// A token, which may be skipped or external.
    Token,
    /// A fragment.
    Fragment,
    /// A lexer mode.
    Mode,
    /// A block with no name of its own, such as `precedence`.
    Block,
    /// A parameter of a template.
    Parameter,
    /// A name in the `precedence` block that is no token.
    Level,
}

/// An `include "path";`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Include {
    /// The path as it is written, which is relative to the folder of the including file.
    pub path: String,
    /// The whole item.
    pub span: Range<usize>,
}

/// A name at one place in a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Occurrence {
    /// The name, without any `r#`.
    pub name: String,
    /// Where it is written.
    pub span: Range<usize>,
    pub(super) namespace: Namespace,
    pub(super) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Namespace {
    /// Rules, tokens, fragments and precedence levels.
    Symbols,
    Modes,
    /// The parameters of the template that starts at this offset.
    Parameters(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A declaration, or a revision by `|=` or `override`.
    Declares(DeclarationKind),
    Uses,
    /// A word in text with a syntax error. It counts as a use if its name is declared.
    MayUse,
}

impl GrammarFile {
    /// Indexes `text`. Like every reading of a grammar, this recurses as deep as the grammar nests.
    pub fn new(text: impl Into<String>) -> Self {
        let (text, mut errors) = (text.into(), Vec::new());
        let input = Input { source: SourceId(0), text: &text, tokens: None };
        let tree = syntax::read(input, &mut ActiveLimits::default(), &mut errors);
        let lexemes = Lexemes::new(&text);
        let mut error_offsets: Vec<usize> =
            errors.iter().filter_map(|error| Some(error.span()?.range().start)).collect();
        error_offsets.sort_unstable();

        let occurrences = occurrences(&tree, &lexemes, &error_offsets);
        let declarations = tree.items.iter().filter_map(|item| declaration(item, &lexemes)).collect();
        let includes = tree.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Include(path) => Some(Include { path: path.clone(), span: item.span.range() }),
            _ => None,
        });
        let has_entry_rule =
            tree.items.iter().any(|item| matches!(&item.kind, ItemKind::Rule(rule) if rule.public));
        Self { declarations, includes: includes.collect(), occurrences, has_entry_rule, text }
    }

    /// The file's text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The items for an outline, in the order of their starts.
    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// The files that this file includes directly.
    pub fn includes(&self) -> &[Include] {
        &self.includes
    }

    /// Whether some rule is `pub`, which suggests that the file is a grammar and not a part of one.
    pub fn has_entry_rule(&self) -> bool {
        self.has_entry_rule
    }

    /// The name that holds `offset` or ends there.
    pub fn name_at(&self, offset: usize) -> Option<&Occurrence> {
        let after = self.occurrences.partition_point(|occurrence| occurrence.span.start <= offset);
        self.occurrences[..after].last().filter(|occurrence| offset <= occurrence.span.end)
    }

    /// The innermost declaration whose text holds `offset` or ends there.
    pub(super) fn declaration_at(&self, offset: usize) -> Option<&Declaration> {
        self.declarations.iter().rfind(|it| it.span.start <= offset && offset <= it.span.end)
    }
}

/// The names of the syntax tree, and those of the text that the tree does not show.
fn occurrences(tree: &SourceFile, lexemes: &Lexemes, error_offsets: &[usize]) -> Vec<Occurrence> {
    let lexemes_in = |span: Range<usize>| lexemes.first_from(span.start)..lexemes.first_from(span.end);
    // For each lexeme: its occurrence, whether it is in an item with no error, and the template around it.
    let mut found: Vec<Option<(Namespace, Role)>> = vec![None; lexemes.all.len()];
    let mut is_parsed = vec![false; lexemes.all.len()];
    let mut templates = vec![None; lexemes.all.len()];
    for item in &tree.items {
        let span = item.span.range();
        let next_error = error_offsets.get(error_offsets.partition_point(|&error| error < span.start));
        is_parsed[lexemes_in(span.clone())].fill(next_error.is_none_or(|&error| error >= span.end));
        if let ItemKind::Rule(rule) = &item.kind {
            templates[lexemes_in(span.clone())].fill(Some((span.start, &rule.parameters)));
        }
        for index in lexemes_in(span.clone()).filter(|_| !walk::constants(item).is_empty()) {
            let is_constant = walk::constants(item).iter().any(|(name, _)| name.text == lexemes.text(index));
            if is_constant && !lexemes.follows(index, "::") {
                found[index] = Some((Namespace::Symbols, Role::Uses));
            }
        }
        walk::item(item, &mut |Found { name, namespace, role }| {
            if let Some(slot) = found.get_mut(lexemes.first_from(name.span.range().start)) {
                *slot = Some((namespace, role));
            }
        });
    }

    let words = (0..lexemes.all.len()).filter(|&index| lexemes.all[index].kind == LexemeKind::Word);
    let occurrences = words.filter_map(|index| {
        let name = lexemes.text(index).trim_start_matches("r#");
        let template = templates[index].filter(|(_, parameters)| parameters.iter().any(|it| it.text == name));
        let is_member =
            lexemes.follows(index, "::") || lexemes.follows(index, ".") && !lexemes.follows(index, "..");
        let (namespace, role) = match (found[index], lexemes.regions[index]) {
            (Some(found), _) => found,
            // In a type or an action, a template's parameter stands for the type of its argument.
            (None, Region::Rust) if template.is_some() && !is_member => (Namespace::Symbols, Role::Uses),
            (None, _) if !is_parsed[index] && !is_member => (guess_namespace(lexemes, index)?, Role::MayUse),
            _ => return None,
        };
        let namespace = match (template, role) {
            (_, Role::Declares(DeclarationKind::Rule)) => namespace,
            (Some((start, _)), _) if namespace == Namespace::Symbols => Namespace::Parameters(start),
            _ => namespace,
        };
        Some(Occurrence { name: name.to_owned(), span: lexemes.span(index), namespace, role })
    });
    occurrences.collect()
}

/// The namespace of a word in text with a syntax error, unless the word is a label, the name of an
/// alternative or a piece of Rust.
fn guess_namespace(lexemes: &Lexemes, word: usize) -> Option<Namespace> {
    match lexemes.regions[word] {
        Region::Attribute(name) if word > name => walk::namespace_of_arguments(lexemes.text(name)),
        Region::Attribute(_) | Region::Rust => None,
        Region::Notation => {
            let is_label = lexemes.text(word + 1) == ":" && lexemes.regions[word + 1] == Region::Notation;
            let is_other = is_label || lexemes.follows(word, "->") || lexemes.follows(word, "@");
            (!is_other).then_some(Namespace::Symbols)
        }
    }
}

fn declaration(item: &Item, lexemes: &Lexemes) -> Option<Declaration> {
    let span = item.span.range();
    let mut unattributed = (lexemes.first_from(span.start)..lexemes.first_from(span.end))
        .filter(|&index| !matches!(lexemes.regions[index], Region::Attribute(_)));
    let first = unattributed.next()?;
    let (kind, name_span, after_head) = match &item.kind {
        ItemKind::Use(_) | ItemKind::Include(_) | ItemKind::Implied(_) | ItemKind::Error => return None,
        ItemKind::Rule(rule) => (DeclarationKind::Rule, rule.name.span.range(), "="),
        ItemKind::Token(token) if token.role == TokenRole::Fragment => {
            (DeclarationKind::Fragment, token.name.span.range(), "")
        }
        ItemKind::Token(token) => (DeclarationKind::Token, token.name.span.range(), ""),
        ItemKind::External(external) => (DeclarationKind::Token, external.token.span().range(), ""),
        ItemKind::Mode(name) => (DeclarationKind::Mode, name.span.range(), "{"),
        _ => (DeclarationKind::Block, lexemes.span(first), "{"),
    };
    let ends_head = |&index: &usize| lexemes.text(index) == after_head || lexemes.starts(index, "|=");
    let head_end = unattributed.find(ends_head).map_or(span.end, |index| lexemes.span(index - 1).end);
    let docs: Vec<&str> =
        item.preamble.docs.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    Some(Declaration {
        name: lexemes.text(lexemes.first_from(name_span.start)).trim_start_matches("r#").to_owned(),
        kind,
        name_span,
        head: lexemes.span(first).start..head_end,
        span,
        docs: docs.join("\n"),
    })
}
