//! Lowers the `extern tokens` block, which maps the caller's token type to the grammar's tokens.

use proc_macro2::{Ident, Spacing, TokenStream, TokenTree};

use super::collect::{Collector, DraftId, bare_token, literal, named_token};
use crate::base::source::Span;
use crate::front::grammar::{ExternalLexer, ExternalToken, Token, TokenDefinition};
use crate::front::lower::Lowering;
use crate::front::lower::problem::Problem;
use crate::front::syntax::ast::{self, Item, ItemAttribute, ItemKind, Preamble, Reference};

/// The head of the grammar's `extern tokens` block, if it has such a block.
pub fn lexer(lowering: &mut Lowering<'_>, items: &[Item]) -> Option<ExternalLexer> {
    let (ty, block) = lowering.unique_item(items, "`extern tokens` block", |kind| match kind {
        ItemKind::Extern(ty) => Some(ty.clone()),
        _ => None,
    })?;
    // Messages point at the block's head, not at all its lines.
    let head = lowering.source_text(block).split('{').next().unwrap_or_default().trim_end();
    Some(ExternalLexer { ty, span: Span { end: block.start + head.len() as u32, ..block } })
}

impl<'a> Collector<'a, '_> {
    /// Lowers one line of the block, and returns its token.
    pub(super) fn external(&mut self, line: &'a ast::External, preamble: &Preamble) -> DraftId {
        let definition = TokenDefinition::External(self.pattern_and_value(line));
        let token = match &line.token {
            Reference::Name(name) => named_token(name, definition),
            Reference::Text(text) => Token {
                literal: literal(text),
                ..bare_token(self.bodies.lowering.source_text(text.span), definition, text.span)
            },
        };
        let display = preamble.find(|attribute| {
            if let ItemAttribute::Display(text) = attribute { Some(text.clone()) } else { None }
        });
        let draft =
            self.add(Token { display: display.map(|(text, _)| text), docs: preamble.docs.clone(), ..token });
        let text = match &line.token {
            Reference::Name(name) => return *self.by_name.entry(&name.text).or_insert(draft),
            Reference::Text(text) => text,
        };
        let (first, lowering) =
            (self.by_text.entry(&text.value).or_insert(vec![draft])[0], &mut *self.bodies.lowering);
        if first != draft {
            let (name, first) = (lowering.source_text(text.span).to_owned(), self.drafts[first].token.span);
            lowering.report(Problem::Redefined { name, first, both_rules: false }, text.span);
        }
        first
    }

    /// The Rust pattern of `line`, and the variable that holds the token's value.
    fn pattern_and_value(&mut self, line: &ast::External) -> ExternalToken {
        let has_type = self.external.as_ref().is_some_and(|lexer| lexer.ty.is_some());
        let lowering = &mut *self.bodies.lowering;
        let Some((pattern, span)) = &line.pattern else {
            if has_type && matches!(line.token, Reference::Text(_)) {
                lowering.report(
                    Problem::ExternalNeedsPattern(lowering.source_text(line.token.span()).to_owned()),
                    line.token.span(),
                );
            }
            let value = line.ty.clone().map(|ty| (Ident::new("value", proc_macro2::Span::call_site()), ty));
            return ExternalToken { pattern: None, value };
        };
        let mut found = Vec::new();
        variables(pattern.clone(), &mut found);
        if !has_type {
            lowering.report(Problem::ExternalNeedsType, *span);
        } else if line.ty.is_some() && found.len() != 1 {
            lowering.report(Problem::ExternalVariables(found.len()), *span);
        }
        ExternalToken { pattern: Some(pattern.clone()), value: found.pop().zip(line.ty.clone()) }
    }
}

/// Collects the distinct variables that a Rust pattern binds, up to any guard. Without name
/// resolution this goes by convention: a variable is a name that does not start with a capital, and
/// is not a path segment, a field name or a keyword.
fn variables(pattern: TokenStream, found: &mut Vec<Ident>) {
    let trees: Vec<TokenTree> = pattern.into_iter().collect();
    let punct = |index: Option<usize>| match trees.get(index?)? {
        TokenTree::Punct(punct) => Some((punct.as_char(), punct.spacing())),
        _ => None,
    };
    for (index, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Group(group) => variables(group.stream(), found),
            TokenTree::Ident(word) if word == "if" => return,
            TokenTree::Ident(word) => {
                let text = word.to_string();
                let in_path = punct(index.checked_sub(2)) == Some((':', Spacing::Joint))
                    || matches!(punct(Some(index + 1)), Some((':' | '!', _)))
                    || matches!(trees.get(index + 1), Some(TokenTree::Group(_)));
                let is_keyword = matches!(&text[..], "_" | "ref" | "mut" | "true" | "false");
                if !in_path && !is_keyword && !text.starts_with(char::is_uppercase) && !found.contains(word) {
                    found.push(word.clone());
                }
            }
            _ => {}
        }
    }
}
