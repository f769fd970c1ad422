//! A grammar's lexemes, each marked as notation, attribute or Rust.
//!
//! The syntax tree has nothing for text with a syntax error, and the text at an editor's cursor usually has
//! one. So these marks are guessed from the lexemes alone.

use std::ops::Range;

use crate::base::source::SourceId;
use crate::front::syntax::lexeme::{self, Lexeme, LexemeKind};

/// The most lexemes that are searched for the `=` after a type, which keeps the marking linear.
const MAX_TYPE_LENGTH: usize = 200;

/// What a lexeme is part of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Region {
    Notation,
    /// `#[..]` or `#![..]`, with the index of the lexeme after its `[`, which is the attribute's name.
    Attribute(usize),
    /// An action, a rule's type or an import.
    Rust,
}

pub struct Lexemes<'a> {
    text: &'a str,
    /// The lexemes, without the one for the end of the text.
    pub all: Vec<Lexeme>,
    pub regions: Vec<Region>,
    pub comments: Vec<Range<usize>>,
}

impl<'a> Lexemes<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut lexed = lexeme::lex(SourceId(0), text);
        lexed.lexemes.pop();
        let comments = lexed.comments.iter().map(|comment| comment.range()).collect();
        let mut lexemes = Self { text, all: lexed.lexemes, regions: Vec::new(), comments };
        while lexemes.regions.len() < lexemes.all.len() {
            let (region, last) = lexemes.region_from(lexemes.regions.len());
            lexemes.regions.resize(last + 1, region);
        }
        lexemes
    }

    /// The text of the lexeme at `index`, which is empty past the last lexeme.
    pub fn text(&self, index: usize) -> &'a str {
        self.all.get(index).map_or("", |lexeme| &self.text[lexeme.span.range()])
    }

    pub fn span(&self, index: usize) -> Range<usize> {
        self.all[index].span.range()
    }

    /// The index of the first lexeme that starts at `offset` or later.
    pub fn first_from(&self, offset: usize) -> usize {
        self.all.partition_point(|lexeme| lexeme.span.range().start < offset)
    }

    /// Whether the lexemes before the one at `index` end with `signs`.
    pub fn follows(&self, index: usize, signs: &str) -> bool {
        index > 0 && self.text[..self.span(index - 1).end].ends_with(signs)
    }

    /// Whether the text from the lexeme at `index` starts with `signs`.
    pub fn starts(&self, index: usize, signs: &str) -> bool {
        index < self.all.len() && self.text[self.span(index).start..].starts_with(signs)
    }

    /// The region that starts at `index`, and the index of its last lexeme.
    fn region_from(&self, index: usize) -> (Region, usize) {
        let starts_item = index == 0 || self.all[index].starts_line || self.follows(index, ";");
        match self.text(index) {
            "#" if self.text(index + 1) == "[" => (Region::Attribute(index + 2), self.closer(index + 1)),
            "#" if self.starts(index + 1, "![") => (Region::Attribute(index + 3), self.closer(index + 2)),
            "{" if self.follows(index, "=>") => (Region::Rust, self.closer(index)),
            "use" if starts_item && self.starts(index + 2, "::") => {
                let semicolon = (index..self.all.len()).find(|&at| self.text(at) == ";");
                (Region::Rust, semicolon.unwrap_or(self.all.len() - 1))
            }
            ":" => self.type_end(index).map_or((Region::Notation, index), |last| (Region::Rust, last)),
            _ => (Region::Notation, index),
        }
    }

    /// The bracket that closes the one at `opener`, or else the last lexeme of the opener's line.
    fn closer(&self, opener: usize) -> usize {
        self.all[opener].matching_bracket.map_or_else(
            || opener + self.all[opener + 1..].iter().take_while(|lexeme| !lexeme.starts_line).count(),
            |closer| closer as usize,
        )
    }

    /// The last lexeme of the type after `colon`, unless that colon belongs to a label.
    fn type_end(&self, colon: usize) -> Option<usize> {
        for index in (colon + 1..self.all.len()).take(MAX_TYPE_LENGTH) {
            match self.all[index].kind {
                LexemeKind::Punct(b'=') => return (!self.starts(index, "=>")).then_some(index - 1),
                LexemeKind::Punct(b'|' | b'#') | LexemeKind::String => return None,
                // The `;` of an array type is followed by the length and the closing bracket.
                LexemeKind::Punct(b';') if self.text(index + 2) != "]" => return None,
                _ if self.all[index].starts_line => return None,
                _ => {}
            }
        }
        None
    }
}
