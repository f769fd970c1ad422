//! Completion: the words that fit at a place in a grammar file.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::file::{DeclarationKind, Namespace, Role};
use super::lexemes::{Lexemes, Region};
use super::names::GrammarFiles;
use super::walk;
use crate::base::diagnostic::Lint;
use crate::base::limits::Limit;
use crate::base::options::{Engine, Function, Shape};
use crate::front::grammar::{HighlightClass, OutlineKind, Visibility};
use crate::front::syntax::attribute::{ITEM_ATTRIBUTES, SETTINGS, name_of};
use crate::front::syntax::item::KEYWORDS;
use crate::front::syntax::lexeme::LexemeKind;
use crate::theory::lr::Associativity;

/// The words that fit at a place. They are not filtered by what has been typed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Completions {
    /// The beginning of a word before the cursor, which a completion replaces.
    pub replaced: Range<usize>,
    /// The words, each once.
    pub words: Vec<Completion>,
}

/// A word that fits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// The word.
    pub word: String,
    /// What the grammar declares by that name, or `None` for a word of the notation.
    pub kind: Option<DeclarationKind>,
}

impl GrammarFiles<'_> {
    /// The words that fit at `offset` in `file`. There are none in a comment, in a literal or in Rust.
    pub fn completions(&self, file: usize, offset: usize) -> Completions {
        let text = self.0[file].text();
        let lexemes = Lexemes::new(text);
        let is_in_comment = lexemes.comments.iter().any(|comment| {
            comment.start < offset
                && offset < comment.end + usize::from(text[comment.clone()].starts_with("//"))
        });
        // `next` becomes the index of the word at the cursor, or else of the lexeme after the cursor.
        let (mut next, mut replaced) = (lexemes.first_from(offset), offset..offset);
        match next.checked_sub(1).map(|last| (lexemes.all[last].kind, lexemes.span(last))) {
            _ if is_in_comment => return Completions::default(),
            Some((LexemeKind::Word, span)) if offset <= span.end => {
                (next, replaced) = (next - 1, span.start..offset)
            }
            Some((LexemeKind::BrokenString, span)) if offset <= span.end => return Completions::default(),
            Some((_, span)) if offset < span.end => return Completions::default(),
            _ => {}
        }
        let words =
            match next.checked_sub(1).map(|previous| (lexemes.regions[previous], lexemes.text(previous))) {
                Some((Region::Attribute(name), previous)) if previous != "]" => {
                    self.in_attribute(&lexemes, name, next)
                }
                Some((Region::Rust, ";")) if lexemes.regions.get(next) != Some(&Region::Rust) => {
                    keywords(KEYWORDS)
                }
                Some((Region::Rust, _)) => Vec::new(),
                _ => self.in_notation(file, &lexemes, next),
            };
        Completions { replaced, words }
    }

    /// The words for the lexeme `next`, in the attribute whose name is the lexeme `name`.
    fn in_attribute(&self, lexemes: &Lexemes, name: usize, next: usize) -> Vec<Completion> {
        fn names<T: Copy>(all: &[T], name: fn(T) -> &'static str) -> Vec<Completion> {
            keywords(&all.iter().copied().map(name).collect::<Vec<_>>())
        }
        if next <= name {
            return names(if lexemes.text(name - 2) == "!" { SETTINGS } else { ITEM_ATTRIBUTES }, name_of);
        }
        match (lexemes.text(name), lexemes.text(next - 1)) {
            ("allow", _) => names(Lint::ALL, Lint::name),
            ("define", ",") => names(Visibility::ALL, Visibility::name),
            ("engine", _) => names(Engine::ALL, Engine::name),
            ("generate", _) => names(Function::ALL, Function::name),
            ("highlight", _) => names(HighlightClass::ALL, HighlightClass::name),
            ("limit", "(" | ",") => names(Limit::ALL, Limit::name),
            ("outline", "=") => names(OutlineKind::ALL, OutlineKind::name),
            ("shape", _) => names(Shape::ALL, Shape::name),
            (attribute, _) => match walk::namespace_of_arguments(attribute) {
                Some(Namespace::Modes) => {
                    [keywords(&["main"]), self.declared(&[DeclarationKind::Mode])].concat()
                }
                Some(_) if attribute == "prec" => self.declared(&[DeclarationKind::Level]),
                Some(_) => self.declared(&[DeclarationKind::Token, DeclarationKind::Fragment]),
                None => Vec::new(),
            },
        }
    }

    /// The words for the lexeme `next`, which is in no attribute and no Rust.
    fn in_notation(&self, file: usize, lexemes: &Lexemes, next: usize) -> Vec<Completion> {
        use DeclarationKind::{Fragment, Rule, Token};
        // The words and signs so far of the item, or of the line of a block. The braces of a count, as in
        // `X{2}`, end neither.
        let is_count = |brace: usize| {
            let opener = lexemes.all[brace].matching_bracket.map_or(brace, |other| brace.min(other as usize));
            lexemes.all.get(opener + 1).is_some_and(|first| first.kind == LexemeKind::Number)
        };
        let before = (0..next).rev().filter(|&index| match lexemes.regions[index] {
            Region::Notation => true,
            Region::Rust => {
                lexemes.text(index) == ";" && lexemes.regions.get(index + 1) != Some(&Region::Rust)
            }
            Region::Attribute(_) => false,
        });
        let own =
            before.take_while(|&index| !matches!(lexemes.text(index), ";" | "{" | "}") || is_count(index));
        let mut own: Vec<&str> = own.map(|index| lexemes.text(index)).collect();
        own.reverse();

        let at = next.checked_sub(1).map_or(0, |previous| lexemes.span(previous).end);
        let is_block = |kind| matches!(kind, DeclarationKind::Block | DeclarationKind::Mode);
        let mut blocks = self.0[file].declarations().iter().filter(|it| is_block(it.kind));
        let block = blocks.find(|block| block.head.end < at && at < block.span.end);
        match (block.map(|block| lexemes.text(lexemes.first_from(block.head.start))), &own[..]) {
            (None, []) => keywords(KEYWORDS),
            (Some("mode"), []) => keywords(&["token", "skip", "fragment"]),
            (Some("precedence"), []) => {
                keywords(&Associativity::ALL.iter().map(|it| it.keyword()).collect::<Vec<_>>())
            }
            (Some("indentation"), []) => keywords(&["newline", "indent", "dedent", "brackets"]),
            (Some("precedence" | "indentation" | "automaton" | "pushdown"), _) => self.declared(&[Token]),
            (_, [.., "@"]) => keywords(&["adjacent", "new_line", "end"]),
            (_, ["implied", _]) => keywords(&["after"]),
            (_, ["implied", ..]) => self.declared(&[Token]),
            (Some("extern" | "messages"), _) | (_, [.., "-", ">"] | [.., "=", ">"]) => Vec::new(),
            (_, ["messages" | "override"]) => self.declared(&[Rule]),
            _ if !own.contains(&"=") => Vec::new(),
            (_, ["token" | "skip" | "fragment", ..] | ["override", "token" | "skip" | "fragment", ..]) => {
                self.declared(&[Token, Fragment])
            }
            _ => [self.parameters(file, at), self.declared(&[Rule, Token])].concat(),
        }
    }

    /// The distinct names that are declared as one of `kinds`.
    fn declared(&self, kinds: &[DeclarationKind]) -> Vec<Completion> {
        let mut seen = FxHashSet::default();
        let declared = self.all().filter_map(|(_, it)| match it.role {
            Role::Declares(kind) if kinds.contains(&kind) && seen.insert(&it.name) => {
                Some(Completion { word: it.name.clone(), kind: Some(kind) })
            }
            _ => None,
        });
        declared.collect()
    }

    /// The parameters of the template around `offset`.
    fn parameters(&self, file: usize, offset: usize) -> Vec<Completion> {
        let Some(template) = self.0[file].declaration_at(offset) else { return Vec::new() };
        let kind = DeclarationKind::Parameter;
        let own = self.0[file].occurrences.iter().filter(|it| template.span.contains(&it.span.start));
        let parameters = own.filter(|it| it.role == Role::Declares(kind));
        parameters.map(|it| Completion { word: it.name.clone(), kind: Some(kind) }).collect()
    }
}

fn keywords(words: &[&str]) -> Vec<Completion> {
    words.iter().map(|&word| Completion { word: word.to_owned(), kind: None }).collect()
}
