//! `extern tokens`.

use proc_macro2::{Ident, Spacing, TokenStream, TokenTree};

use super::{Collector, Slot, literal, named, only, plain};
use crate::base::source::Span;
use crate::front::grammar::{Definition, External, ExternalLexer, Token};
use crate::front::lower::Context;
use crate::front::lower::problem::Problem;
use crate::front::syntax::ast::{self, Item, ItemAttribute, ItemKind, Preamble, Reference};

pub fn lexer(cx: &mut Context<'_>, items: &[Item]) -> Option<ExternalLexer> {
    let (ty, block) = only(cx, items, "`extern tokens` block", |kind| match kind {
        ItemKind::Extern(ty) => Some(ty.clone()),
        _ => None,
    })?;
    // Messages point at the block's head, not at all its lines.
    let head = cx.written(block).split('{').next().unwrap_or_default().trim_end();
    Some(ExternalLexer { ty, span: Span { end: block.start + head.len() as u32, ..block } })
}

impl<'a> Collector<'a, '_> {
    pub(super) fn external(&mut self, line: &'a ast::External, preamble: &Preamble) -> Slot {
        let definition = Definition::External(self.matcher(line));
        let token = match &line.token {
            Reference::Name(name) => named(name, definition),
            Reference::Text(text) => Token {
                literal: literal(text),
                ..plain(self.pieces.cx.written(text.span), definition, text.span)
            },
        };
        let display = preamble
            .find(|mark| if let ItemAttribute::Display(text) = mark { Some(text.clone()) } else { None });
        let slot =
            self.add(Token { display: display.map(|(text, _)| text), docs: preamble.docs.clone(), ..token });
        let text = match &line.token {
            Reference::Name(name) => return *self.by_name.entry(&name.text).or_insert(slot),
            Reference::Text(text) => text,
        };
        let (first, cx) = (self.by_text.entry(&text.value).or_insert(vec![slot])[0], &mut *self.pieces.cx);
        if first != slot {
            let (name, first) = (cx.written(text.span).to_owned(), self.slots[first].0.span);
            cx.report(Problem::Redefined { name, first, both_rules: false }, text.span);
        }
        first
    }

    fn matcher(&mut self, line: &ast::External) -> External {
        let has_type = self.external.as_ref().is_some_and(|lexer| lexer.ty.is_some());
        let cx = &mut *self.pieces.cx;
        let Some((pattern, span)) = &line.pattern else {
            if has_type && matches!(line.token, Reference::Text(_)) {
                cx.report(
                    Problem::ExternalNeedsPattern(cx.written(line.token.span()).to_owned()),
                    line.token.span(),
                );
            }
            let value = line.ty.clone().map(|ty| (Ident::new("value", proc_macro2::Span::call_site()), ty));
            return External { pattern: None, value };
        };
        let mut found = Vec::new();
        variables(pattern.clone(), &mut found);
        if !has_type {
            cx.report(Problem::ExternalNeedsType, *span);
        } else if line.ty.is_some() && found.len() != 1 {
            cx.report(Problem::ExternalVariables(found.len()), *span);
        }
        External { pattern: Some(pattern.clone()), value: found.pop().zip(line.ty.clone()) }
    }
}

/// The distinct variables of a pattern: the names in lower case that are no path, field or keyword.
fn variables(pattern: TokenStream, found: &mut Vec<Ident>) {
    let trees: Vec<TokenTree> = pattern.into_iter().collect();
    let sign = |at: Option<usize>| match trees.get(at?)? {
        TokenTree::Punct(sign) => Some((sign.as_char(), sign.spacing())),
        _ => None,
    };
    for (at, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Group(group) => variables(group.stream(), found),
            TokenTree::Ident(word) if word == "if" => return,
            TokenTree::Ident(word) => {
                let text = word.to_string();
                let in_path = sign(at.checked_sub(2)) == Some((':', Spacing::Joint))
                    || matches!(sign(Some(at + 1)), Some((':' | '!', _)))
                    || matches!(trees.get(at + 1), Some(TokenTree::Group(_)));
                let is_keyword = matches!(&text[..], "_" | "ref" | "mut" | "true" | "false");
                if !in_path && !is_keyword && !text.starts_with(char::is_uppercase) && !found.contains(word) {
                    found.push(word.clone());
                }
            }
            _ => {}
        }
    }
}
