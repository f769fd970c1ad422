//! Parses the Rust embedded in a grammar: actions, types, patterns, paths and `use` items.
//!
//! Each snippet is measured against the nesting limit, since `syn` recurses without a bound. It is
//! then turned into tokens and checked with `syn`, so that the code emitted later is sure to parse.
//! An invalid action, type or `use` item is reported and replaced by an empty stream, and parsing continues.

mod fallible;
mod grouping;
mod nesting;
mod signature;

pub use fallible::can_fail;
use proc_macro2::{Ident, TokenStream};
use syn::parse::{ParseStream, Parser as _};

use super::ast::{Action, ItemKind};
use super::foreign::ForeignSyntax;
use super::lexeme::{self, LexemeKind};
use super::parser::{Parsed, Parser, Reported};
use super::problem::Problem;
use crate::base::source::{SourceId, Span};

/// Parses a snippet with `syn`, only to see whether it is valid.
type Check = fn(ParseStream<'_>) -> syn::Result<()>;

/// The depth of the Rust in `text`, as the nesting limit counts it.
pub fn rust_depth(text: &str) -> usize {
    nesting::depth(&lexeme::lex(SourceId(0), text).lexemes, text).0
}

impl Parser<'_> {
    /// Parses the block after `=>`, and the `?` of `=>?`.
    pub fn action(&mut self) -> Parsed<Action> {
        let gives_result = self.punct_at(self.position - 1, ">?") && self.eat("?");
        if !self.sees("{") {
            return Err(self.report(Problem::Foreign(ForeignSyntax::BareAction), self.span()));
        }
        let (first, end) = (self.span(), self.closing_bracket()? + 1);
        let body =
            self.snippet(end, "action", |input| input.parse::<syn::Block>().map(drop)).unwrap_or_default();
        let body =
            if self.input.tokens.is_some() { grouping::parenthesise_invisible_groups(body) } else { body };
        let fallible = gives_result || can_fail(body.clone());
        Ok(Action { fallible, gives_result, body, span: first.to(self.previous()) })
    }

    /// Parses a `use` item, after its keyword.
    pub fn import(&mut self) -> Parsed<ItemKind> {
        let keyword = self.position - 1;
        let path = self.terminated(|parser| {
            // Stopping at a `=` lets recovery find the next item if the `;` is missing.
            let is_end = |kind| matches!(kind, LexemeKind::Punct(b';' | b'='));
            parser.position = parser.find(is_end);
            Ok(parser.position)
        });
        let (next, mut item) = (self.position, TokenStream::new());
        if path.is_some_and(|end| self.punct_at(end, ";")) {
            self.position = keyword;
            item = self
                .snippet(next, "import", |input| input.parse::<syn::ItemUse>().map(drop))
                .unwrap_or_default();
        }
        Ok(ItemKind::Use(item))
    }

    /// Parses a type, which ends at a `;`, or at `terminator` outside the type's own brackets.
    pub fn rust_type(&mut self, terminator: u8) -> Parsed<TokenStream> {
        self.type_until(&[terminator])
    }

    /// [`Self::rust_type`] with several terminators.
    fn type_until(&mut self, terminators: &[u8]) -> Parsed<TokenStream> {
        let (mut end, mut angles) = (self.position, 0_usize);
        while end < self.end {
            match self.lexemes[end].kind {
                LexemeKind::Punct(b';') => break,
                LexemeKind::Punct(sign) if terminators.contains(&sign) && angles == 0 => break,
                LexemeKind::Punct(b'<') => angles += 1,
                LexemeKind::Punct(b'>') if !self.punct_at(end - 1, "->") => angles = angles.saturating_sub(1),
                _ => {}
            }
            end = self.index_after(end);
        }
        if angles > 0 {
            let opener =
                (self.position..end).find(|&index| self.punct_at(index, "<")).unwrap_or(self.position);
            return Err(self.report(Problem::Unclosed("<".to_owned()), self.lexemes[opener].span));
        } else if end == self.position {
            return Err(self.expected("a type"));
        }
        Ok(self.snippet(end, "type", |input| input.parse::<syn::Type>().map(drop)).unwrap_or_default())
    }

    /// Parses a pattern and any guard, up to a `;`.
    pub fn rust_pattern(&mut self) -> Parsed<(TokenStream, Span)> {
        let (first, end) = (self.span(), self.find(|kind| kind == LexemeKind::Punct(b';')));
        if end == self.position {
            return Err(self.expected("a Rust pattern"));
        }
        let pattern = self.snippet(end, "pattern", |input| {
            syn::Pat::parse_multi_with_leading_vert(input)?;
            if input.parse::<Option<syn::Token![if]>>()?.is_some() {
                input.parse::<syn::Expr>()?;
            }
            Ok(())
        })?;
        Ok((pattern, first.to(self.previous())))
    }

    /// Parses a function's path, up to a `)`.
    pub fn rust_path(&mut self) -> Parsed<TokenStream> {
        let end = self.find(|kind| kind == LexemeKind::Punct(b')'));
        if end == self.position {
            return Err(self.expected("a function's path"));
        }
        self.snippet(end, "path", |input| input.parse::<syn::ExprPath>().map(drop))
    }

    /// Parses a closure or any other expression that gives a function, up to a `)`.
    pub fn rust_function(&mut self) -> Parsed<TokenStream> {
        let end = self.find(|kind| kind == LexemeKind::Punct(b')'));
        if end == self.position {
            return Err(self.expected("a closure or a function's path"));
        }
        let function = self.snippet(end, "function", |input| input.parse::<syn::Expr>().map(drop))?;
        Ok(if self.input.tokens.is_some() {
            grouping::parenthesise_invisible_groups(function)
        } else {
            function
        })
    }

    pub fn rust_identifier(&mut self, what: &'static str) -> Parsed<Ident> {
        if self.peek(0) != LexemeKind::Word {
            return Err(self.expected(what));
        }
        let tokens = self.snippet(self.position + 1, "name", |input| input.parse::<Ident>().map(drop))?;
        syn::parse2(tokens).map_err(|_| Reported)
    }

    /// The span that rustc has for the lexeme at `span`.
    pub fn site(&self, span: Span) -> proc_macro2::Span {
        self.input.tokens.map_or_else(proc_macro2::Span::call_site, |tokens| tokens.site(span))
    }

    /// The index of the first lexeme from here on, outside brackets, for which `is_end` holds.
    fn find(&self, is_end: impl Fn(LexemeKind) -> bool) -> usize {
        let mut index = self.position;
        while index < self.end && !is_end(self.lexemes[index].kind) {
            index = self.index_after(index);
        }
        index
    }

    /// Consumes the lexemes up to `end`, and returns them as tokens if `check` accepts them. `what`
    /// is the noun for the snippet in the error message.
    fn snippet(&mut self, end: usize, what: &'static str, check: Check) -> Parsed<TokenStream> {
        let start = std::mem::replace(&mut self.position, end);
        let span = self.lexemes[start].span.to(self.previous());
        if self.has_lexical_error(span) {
            return Err(Reported);
        }
        self.check_brackets(start, end)?;
        let (depth, deepest) = nesting::depth(&self.lexemes[start..end], self.input.text);
        self.check_nesting(depth, deepest)?;
        let tokens = match self.input.tokens {
            Some(tokens) => Some(tokens.within(span)),
            None => self.input.text[span.range()].replace("\r\n", "\n").parse().ok(),
        };
        let (message, failing_lexeme) = match tokens {
            Some(tokens) => match check.parse2(tokens.clone()) {
                Ok(()) => return Ok(tokens),
                Err(error) => (error.to_string(), self.failing_lexeme(start, end, check, &error.to_string())),
            },
            None => {
                let is_invalid = |&index: &usize| match self.lexemes[index].kind {
                    LexemeKind::Punct(sign) => sign == b'\'',
                    _ => self.text_at(index).parse::<TokenStream>().is_err(),
                };
                ("this is no Rust token".to_owned(), (start..end).find(is_invalid))
            }
        };
        let error_span = failing_lexeme.map_or(span, |index| self.lexemes[index].span);
        Err(self.report(Problem::Rust { what, message }, error_span))
    }

    /// Fails unless each bracket in `start..end` has its match in that range.
    fn check_brackets(&mut self, start: usize, end: usize) -> Parsed<()> {
        for index in start..end {
            let lexeme = self.lexemes[index];
            let problem = match lexeme.kind {
                LexemeKind::Punct(b'(' | b'[' | b'{') => Problem::Unclosed,
                LexemeKind::Punct(b')' | b']' | b'}') => Problem::Unopened,
                _ => continue,
            };
            if !lexeme.matching_bracket.is_some_and(|partner| (start..end).contains(&(partner as usize))) {
                return Err(self.report(problem(self.text_at(index).to_owned()), lexeme.span));
            }
        }
        Ok(())
    }

    /// The index of the lexeme at which `syn` fails with `message`.
    ///
    /// Tokens made from text carry no positions. So this does a binary search for the shortest
    /// prefix of the snippet that, with its brackets closed, fails with the same message.
    fn failing_lexeme(&self, start: usize, end: usize, check: Check, message: &str) -> Option<usize> {
        // A prefix can fail just because it stops before the token that `message` asks for. So it
        // counts only if it still fails with that token appended.
        let wanted = message.split('`').nth(1).unwrap_or_default();
        let fails_likewise = |last: usize| {
            let text = &self.input.text[self.lexemes[start].span.to(self.lexemes[last].span).range()];
            let partners = (start..=last)
                .rev()
                .filter_map(|index| self.lexemes[index].matching_bracket)
                .map(|index| index as usize);
            let closers: String =
                partners.filter(|&index| index > last).map(|index| self.text_at(index)).collect();
            ["", wanted].iter().all(|more| {
                let error = check.parse_str(&format!("{text} {more}{closers}")).err();
                error.is_some_and(|error| error.to_string() == message)
            })
        };
        if message.starts_with("unexpected end of input") || !fails_likewise(end - 1) {
            return None;
        }
        let lasts: Vec<usize> = (start..end).collect();
        lasts.get(lasts.partition_point(|&last| !fails_likewise(last))).copied()
    }
}
