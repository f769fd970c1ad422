//! Parses labels, and the locations that only a label can use.
//!
//! ```text
//! tuple    = "(" field **? "," ")"
//! field    = "mut"? NAME | ".." | tuple
//! location = "@" | "@<" | "@>" | "@." NAME
//! ```
//!
//! The `mut` of `mut name:X` is not parsed here. A rule may be called `mut`, so only lowering can tell.

use super::ast::{Assertion, Label, Location, Pattern, PatternKind};
use super::lexeme::{Lexeme, LexemeKind};
use super::parser::{Parsed, Parser};

impl Parser<'_> {
    pub fn label(&mut self) -> Parsed<Label> {
        let name = self.name("a label")?;
        Ok(Label { site: self.site(name.span), name })
    }

    /// Whether the next lexeme is a `(` whose partner has a `:` after it, so that it opens no group.
    pub fn sees_tuple_label(&self) -> bool {
        let closer = self.lexemes[self.position].matching_bracket;
        self.sees("(") && closer.is_some_and(|closer| self.punct_at(closer as usize + 1, ":"))
    }

    /// Parses a pattern in parentheses. As in Rust, `(x)` is `x`, and `(x,)` is a tuple.
    pub fn tuple_label(&mut self) -> Parsed<Pattern> {
        let first = self.bump();
        let (mut fields, mut has_comma, mut has_rest) = (Vec::new(), false, false);
        while !self.eat(")") {
            let field = self.field(has_rest)?;
            has_rest |= matches!(field.kind, PatternKind::Rest);
            fields.push(field);
            if !self.sees(")") {
                self.expect(",", "`,` or `)` in the label")?;
                has_comma = true;
            }
        }
        if fields.len() == 1 && !has_comma && !has_rest {
            return Ok(fields.remove(0));
        }
        Ok(Pattern { kind: PatternKind::Tuple(fields), span: first.to(self.previous()) })
    }

    /// Parses a field of a tuple. A tuple can have only one `..`.
    fn field(&mut self, has_rest: bool) -> Parsed<Pattern> {
        let first = self.span();
        let kind = if self.sees("(") {
            return self.nested(Self::tuple_label);
        } else if !has_rest && self.eat("..") {
            PatternKind::Rest
        } else {
            let is_mutable = self.eat_word("mut");
            PatternKind::Variable { label: self.label()?, is_mutable }
        };
        Ok(Pattern { kind, span: first.to(self.previous()) })
    }

    /// Parses what starts with `@`.
    pub fn location(&mut self) -> Parsed<Location> {
        let is_end = is_end_location(&self.lexemes[self.position..self.end], self.open_arguments);
        Ok(if self.eat("@<") {
            Location::Start
        } else if is_end && self.eat("@>") {
            Location::End
        } else if self.eat("@.") {
            Location::Symbol(self.name("the label of a symbol")?)
        } else {
            self.position += 1;
            Location::Alternative
        })
    }
}

/// Whether `lexemes`, which start with `@`, start with the location `@>`. In `List<X at:@>` they do
/// not: each of the `open_arguments` argument lists around the `@` has first claim to a `>`.
pub fn is_end_location(lexemes: &[Lexeme], open_arguments: usize) -> bool {
    let closers = lexemes.get(1..open_arguments + 2);
    closers.is_some_and(|closers| closers.iter().all(|lexeme| lexeme.kind == LexemeKind::Punct(b'>')))
}

/// The assertion that starts at the `@` with the index `at`, if one does. After a label, `@` is a span even
/// if a word such as `end` follows.
pub fn assertion(text: &str, lexemes: &[Lexeme], at: usize) -> Option<Assertion> {
    let is_labelled = at > 0 && lexemes[at - 1].kind == LexemeKind::Punct(b':');
    let word = lexemes.get(at + 1).filter(|next| next.kind == LexemeKind::Word && !is_labelled)?;
    Assertion::named(&text[word.span.range()])
}
