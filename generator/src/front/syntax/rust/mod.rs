//! Reads the Rust inside a grammar. Each piece is measured against the nesting limit, then made
//! into tokens, then checked with `syn`, so that whatever is emitted later is sure to parse.

mod fallible;
mod grouping;
mod nesting;

use proc_macro2::{Ident, TokenStream};
use syn::parse::{ParseStream, Parser};

use super::ast::{Action, ItemKind};
use super::habit::Habit;
use super::lexeme::Kind;
use super::problem::Problem;
use super::reader::{Read, Reader, Stop};
use crate::base::source::Span;

type Check = fn(ParseStream<'_>) -> syn::Result<()>;

impl Reader<'_> {
    /// The block after `=>`.
    pub fn action(&mut self) -> Read<Action> {
        if !self.sees("{") {
            return Err(self.report(Problem::Habit(Habit::BareAction), self.span()));
        }
        let (first, end) = (self.span(), self.closer()? + 1);
        let body =
            self.rust(end, "action", |input| input.parse::<syn::Block>().map(drop)).unwrap_or_default();
        let body = if self.input.tokens.is_some() { grouping::made_visible(body) } else { body };
        Ok(Action { fallible: fallible::can_fail(body.clone()), body, span: first.to(self.previous()) })
    }

    /// A `use` item, after its keyword.
    pub fn import(&mut self) -> Read<ItemKind> {
        let keyword = self.at - 1;
        let path = self.terminated(|reader| {
            let is_end = |kind| matches!(kind, Kind::Sign(b';' | b'='));
            reader.at = reader.find(is_end);
            Ok(reader.at)
        });
        let (next, mut item) = (self.at, TokenStream::new());
        if path.is_some_and(|end| self.signs_at(end, ";")) {
            self.at = keyword;
            item = self
                .rust(next, "import", |input| input.parse::<syn::ItemUse>().map(drop))
                .unwrap_or_default();
        }
        Ok(ItemKind::Use(item))
    }

    /// A type, which ends at a `;`, or at `terminator` outside its own brackets.
    pub fn rust_type(&mut self, terminator: u8) -> Read<TokenStream> {
        let (mut end, mut angles) = (self.at, 0_usize);
        while end < self.fence {
            match self.lexemes[end].kind {
                Kind::Sign(b';') => break,
                Kind::Sign(sign) if sign == terminator && angles == 0 => break,
                Kind::Sign(b'<') => angles += 1,
                Kind::Sign(b'>') if !self.signs_at(end - 1, "->") => angles = angles.saturating_sub(1),
                _ => {}
            }
            end = self.past(end);
        }
        if angles > 0 {
            let opener = (self.at..end).find(|&at| self.signs_at(at, "<")).unwrap_or(self.at);
            return Err(self.report(Problem::Unclosed("<".to_owned()), self.lexemes[opener].span));
        } else if end == self.at {
            return Err(self.expected("a type"));
        }
        Ok(self.rust(end, "type", |input| input.parse::<syn::Type>().map(drop)).unwrap_or_default())
    }

    /// A pattern, with any guard, which ends at a `;`.
    pub fn rust_pattern(&mut self) -> Read<(TokenStream, Span)> {
        let (first, end) = (self.span(), self.find(|kind| kind == Kind::Sign(b';')));
        if end == self.at {
            return Err(self.expected("a Rust pattern"));
        }
        let pattern = self.rust(end, "pattern", |input| {
            syn::Pat::parse_multi_with_leading_vert(input)?;
            if input.parse::<Option<syn::Token![if]>>()?.is_some() {
                input.parse::<syn::Expr>()?;
            }
            Ok(())
        })?;
        Ok((pattern, first.to(self.previous())))
    }

    /// A function's path, which ends at a `)`.
    pub fn rust_path(&mut self) -> Read<TokenStream> {
        let end = self.find(|kind| kind == Kind::Sign(b')'));
        if end == self.at {
            return Err(self.expected("a function's path"));
        }
        self.rust(end, "path", |input| input.parse::<syn::ExprPath>().map(drop))
    }

    pub fn rust_identifier(&mut self, what: &'static str) -> Read<Ident> {
        if self.peek(0) != Kind::Word {
            return Err(self.expected(what));
        }
        let tokens = self.rust(self.at + 1, "name", |input| input.parse::<Ident>().map(drop))?;
        syn::parse2(tokens).map_err(|_| Stop)
    }

    /// Where Rust sees the lexeme at `span`.
    pub fn site(&self, span: Span) -> proc_macro2::Span {
        self.input.tokens.map_or_else(proc_macro2::Span::call_site, |tokens| tokens.site(span))
    }

    /// The first lexeme from here, outside brackets, that `is_end`.
    fn find(&self, is_end: impl Fn(Kind) -> bool) -> usize {
        let mut at = self.at;
        while at < self.fence && !is_end(self.lexemes[at].kind) {
            at = self.past(at);
        }
        at
    }

    /// The lexemes from here to `end`, which are passed over even if `check` refuses them.
    fn rust(&mut self, end: usize, what: &'static str, check: Check) -> Read<TokenStream> {
        let start = std::mem::replace(&mut self.at, end);
        let span = self.lexemes[start].span.to(self.previous());
        if self.is_garbled(span) {
            return Err(Stop);
        }
        self.check_brackets(start, end)?;
        let (depth, deepest) = nesting::depth(&self.lexemes[start..end], self.input.text);
        self.check_nesting(depth, deepest)?;
        let tokens = match self.input.tokens {
            Some(tokens) => Some(tokens.within(span)),
            None => self.input.text[span.range()].replace("\r\n", "\n").parse().ok(),
        };
        let (message, culprit) = match tokens {
            Some(tokens) => match check.parse2(tokens.clone()) {
                Ok(()) => return Ok(tokens),
                Err(error) => (error.to_string(), self.culprit(start, end, check, &error.to_string())),
            },
            None => {
                let is_faulty = |&at: &usize| match self.lexemes[at].kind {
                    Kind::Sign(sign) => sign == b'\'',
                    _ => self.text_at(at).parse::<TokenStream>().is_err(),
                };
                ("this is no Rust token".to_owned(), (start..end).find(is_faulty))
            }
        };
        let place = culprit.map_or(span, |culprit| self.lexemes[culprit].span);
        Err(self.report(Problem::Rust { what, message }, place))
    }

    fn check_brackets(&mut self, start: usize, end: usize) -> Read<()> {
        for at in start..end {
            let lexeme = self.lexemes[at];
            let problem = match lexeme.kind {
                Kind::Sign(b'(' | b'[' | b'{') => Problem::Unclosed,
                Kind::Sign(b')' | b']' | b'}') => Problem::Unopened,
                _ => continue,
            };
            if !lexeme.partner.is_some_and(|partner| (start..end).contains(&(partner as usize))) {
                return Err(self.report(problem(self.text_at(at).to_owned()), lexeme.span));
            }
        }
        Ok(())
    }

    /// The lexeme at which `syn` gives `message`. Tokens made from text carry no places, so this
    /// searches for the shortest start of the piece that, with its brackets closed, fails likewise.
    fn culprit(&self, start: usize, end: usize, check: Check, message: &str) -> Option<usize> {
        // A start that merely lacks the token that `message` asks for is not at fault.
        let wanted = message.split('`').nth(1).unwrap_or_default();
        let fails_likewise = |last: usize| {
            let text = &self.input.text[self.lexemes[start].span.to(self.lexemes[last].span).range()];
            let partners =
                (start..=last).rev().filter_map(|at| self.lexemes[at].partner).map(|at| at as usize);
            let closers: String = partners.filter(|&at| at > last).map(|at| self.text_at(at)).collect();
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
