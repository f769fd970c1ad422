//! Lowers the `extern tokens` block, which maps the caller's token type to the grammar's tokens.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::collect::{Collector, DraftId, bare_token, literal, named_token};
use crate::base::source::Span;
use crate::front::grammar::{
    ExternalLexer, ExternalToken, ExternalValue, Token, TokenDefinition, VariantField,
};
use crate::front::lower::Lowering;
use crate::front::lower::problem::Problem;
use crate::front::lower::values::check_nameable;
use crate::front::rust_tokens::{follows_path_separator, is_punct, trees, tuple_length};
use crate::front::syntax::ast::{self, Item, ItemAttribute, ItemKind, Preamble, Reference};

/// The head of the grammar's `extern tokens` block, if it has such a block.
pub fn lexer(lowering: &mut Lowering<'_>, items: &[Item]) -> Option<ExternalLexer> {
    let (ty, block) = lowering.unique_item(items, "`extern tokens` block", |kind| match kind {
        ItemKind::Extern(ty) => Some(ty.clone()),
        _ => None,
    })?;
    // Messages point at the block's head, not at all its lines.
    let head = lowering.source_text(block).split('{').next().unwrap_or_default().trim_end();
    let span = Span { end: block.start + head.len() as u32, ..block };
    ty.iter().for_each(|ty| check_nameable(lowering, ty, span));
    Some(ExternalLexer { ty, span })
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

    /// The Rust pattern of `line`, and the variables that hold the token's value.
    fn pattern_and_value(&mut self, line: &ast::External) -> ExternalToken {
        let has_type = self.external.as_ref().is_some_and(|lexer| lexer.ty.is_some());
        let lowering = &mut *self.bodies.lowering;
        for ty in line.ty.iter().chain(line.fields.iter().map(|field| &field.ty)) {
            check_nameable(lowering, ty, line.token.span());
        }
        let Some((pattern, span)) = &line.pattern else {
            if has_type && matches!(line.token, Reference::Text(_)) {
                lowering.report(
                    Problem::ExternalNeedsPattern(lowering.source_text(line.token.span()).to_owned()),
                    line.token.span(),
                );
            }
            let only_field = line.ty.clone().map(|ty| VariantField { name: None, ty });
            let fields = line.fields.iter().cloned().chain(only_field).collect();
            return ExternalToken { pattern: None, value: value_of_fields(fields) };
        };
        let mut found = Vec::new();
        variables(pattern.clone(), &mut found);
        if !has_type {
            lowering.report(Problem::ExternalNeedsType, *span);
        } else if let Some(ty) = line.ty.as_ref().filter(|ty| !ty.is_empty() && found.len() != 1) {
            let fields = tuple_length(ty);
            if fields != Some(found.len()) {
                lowering.report(Problem::ExternalVariables { found: found.len(), fields }, *span);
            }
        }
        let value = line.ty.clone().map(|ty| ExternalValue { variables: found, ty, fields: Vec::new() });
        ExternalToken { pattern: Some(pattern.clone()), value }
    }
}

/// The value of a token that is matched by its variant's `fields`: the only field, or a tuple of them all.
fn value_of_fields(fields: Vec<VariantField>) -> Option<ExternalValue> {
    let types = fields.iter().map(|field| &field.ty);
    let ty = match &fields[..] {
        [] => return None,
        [only] => only.ty.clone(),
        _ => quote!((#(#types),*)),
    };
    let variables = (0..fields.len()).map(|index| format_ident!("__field{index}")).collect();
    Some(ExternalValue { variables, ty, fields })
}

/// Collects the distinct variables that a Rust pattern binds, up to any guard. Without name
/// resolution this goes by convention: a variable is a name that does not start with a capital, and
/// is not a path segment, a field name or a keyword.
fn variables(pattern: TokenStream, found: &mut Vec<Ident>) {
    let trees = trees(&pattern);
    for (index, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Group(group) => variables(group.stream(), found),
            TokenTree::Ident(word) if word == "if" => return,
            TokenTree::Ident(word) => {
                let text = word.to_string();
                let in_path = follows_path_separator(&trees, index)
                    || is_punct(&trees, index + 1, ':')
                    || is_punct(&trees, index + 1, '!')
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
