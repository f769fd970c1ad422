//! Parses the parts of a grammar that become Rust declarations: generic parameters, context parameters,
//! and the fields of an external token.

use proc_macro2::{TokenStream, TokenTree};
use syn::parse::ParseStream;

use crate::front::grammar::{
    ContextPassing, Conversion, GenericParameter, Generics, Predicate, UserContext, VariantField,
};
use crate::front::rust_tokens::{find_outside_angles, is_lone_colon, is_punct, split_at_commas, trees};
use crate::front::syntax::lexeme::LexemeKind;
use crate::front::syntax::parser::{Parsed, Parser, Reported};
use crate::front::syntax::problem::Problem;

impl Parser<'_> {
    /// Parses the `<..> where ..` of `#![generics(..)]`, up to the `)`.
    pub fn generics(&mut self) -> Parsed<Generics> {
        if !self.sees("<") && self.text() != "where" {
            return Err(self.expected("`<`, as in `#![generics(<'ast, T: Clone>)]`"));
        }
        let end = self.find(|kind| kind == LexemeKind::Punct(b')'));
        let tokens =
            self.snippet(end, "list of generic parameters", |input| checked_generics(input).map(drop))?;
        let parsed = syn::parse::Parser::parse2(checked_generics, tokens.clone()).map_err(|_| Reported)?;

        // `syn` cannot print in this build, so bounds are cut from the tokens that it has accepted.
        let tokens = trees(&tokens);
        let (parameters, where_clause) = match parsed.lt_token {
            Some(_) => {
                let closer = find_outside_angles(&tokens, 1, |_| false);
                (&tokens[1..closer], &tokens[closer + 1..])
            }
            None => tokens.split_at(0),
        };
        let mut generics = Generics::default();
        for (parameter, written) in parsed.params.into_iter().zip(split_at_commas(parameters)) {
            let mut bound = predicate(written);
            match parameter {
                syn::GenericParam::Lifetime(parameter) => generics.lifetimes.push(parameter.lifetime.ident),
                syn::GenericParam::Type(parameter) => {
                    generics.parameters.push(GenericParameter { name: parameter.ident, const_type: None });
                }
                syn::GenericParam::Const(parameter) => {
                    let const_type = bound.take().map(|after_colon| after_colon.bounds);
                    generics.parameters.push(GenericParameter { name: parameter.ident, const_type });
                }
            }
            generics.predicates.extend(bound);
        }
        let predicates = split_at_commas(where_clause.get(1..).unwrap_or_default());
        generics.predicates.extend(predicates.into_iter().filter_map(predicate));
        Ok(generics)
    }

    /// Parses one `name: Type` or `copy name: Type` of `#![context(..)]`.
    pub fn user_context(&mut self) -> Parsed<UserContext> {
        // `copy: Type` declares a context that is called `copy`.
        let is_copied = self.peek(1) == LexemeKind::Word && self.eat_word("copy");
        let passing = if is_copied { ContextPassing::Copied } else { ContextPassing::Borrowed };
        let (span, name) = (self.span(), self.rust_identifier("a name for the context")?);
        self.expect(":", "`:` and the context's type")?;
        Ok(UserContext { name, span, passing, ty: self.type_until(b",)")? })
    }

    /// Parses a type, a comma and a function, up to the `)`. The type may stand alone unless it `needs_function`.
    pub fn conversion(&mut self, needs_function: bool) -> Parsed<Conversion> {
        let ty = self.type_until(b",)")?;
        if !needs_function && !self.sees(",") {
            return Ok(Conversion { ty, function: None });
        }
        self.expect(",", "`,` and a function")?;
        Ok(Conversion { ty, function: Some(self.rust_function()?) })
    }

    /// Parses the `(A, B)` or `{ a: A, b: B }` after an external token's name. There are no fields if
    /// neither bracket comes next.
    pub fn variant_fields(&mut self) -> Parsed<Vec<VariantField>> {
        let has_names = self.sees("{");
        if !has_names && !self.sees("(") {
            return Ok(Vec::new());
        }
        let closer = self.closing_bracket()?;
        let outer_end = std::mem::replace(&mut self.end, closer + 1);
        self.position += 1;
        let fields = self.fields(has_names, closer);
        (self.position, self.end) = (closer + 1, outer_end);
        fields
    }

    /// Parses one or more fields, up to the lexeme `closer`.
    fn fields(&mut self, has_names: bool, closer: usize) -> Parsed<Vec<VariantField>> {
        let mut fields: Vec<VariantField> = Vec::new();
        while fields.is_empty() || self.position < closer {
            let mut name = None;
            if has_names {
                let (span, word) = (self.span(), self.rust_identifier("a field's name")?);
                if fields.iter().any(|field| field.name.as_ref() == Some(&word)) {
                    let message = format!("there is already a field called `{word}`");
                    return Err(self.report(Problem::Rust { what: "variant", message }, span));
                }
                self.expect(":", "`:` and the field's type")?;
                name = Some(word);
            }
            fields.push(VariantField { name, ty: self.type_until(b",)}")? });
            if self.position < closer {
                self.expect(",", "`,`")?;
            }
        }
        Ok(fields)
    }
}

/// Parses generic parameters and a `where` clause, and rejects what a function's parameters cannot have.
fn checked_generics(input: ParseStream<'_>) -> syn::Result<syn::Generics> {
    let generics: syn::Generics = input.parse()?;
    input.parse::<Option<syn::WhereClause>>()?;
    let mut names = rustc_hash::FxHashSet::default();
    for parameter in &generics.params {
        let (name, attributes, has_default) = match parameter {
            syn::GenericParam::Lifetime(own) => (own.lifetime.to_string(), &own.attrs, false),
            syn::GenericParam::Type(own) => (own.ident.to_string(), &own.attrs, own.default.is_some()),
            syn::GenericParam::Const(own) => (own.ident.to_string(), &own.attrs, own.default.is_some()),
        };
        let fault = match &name[..] {
            "'static" | "'_" => "cannot be a parameter",
            _ if has_default => "cannot have a default, since it is a parameter of functions",
            _ if !attributes.is_empty() => "cannot have an attribute",
            _ if !names.insert(name.clone()) => "is declared twice",
            _ => continue,
        };
        return Err(syn::Error::new(proc_macro2::Span::call_site(), format!("`{name}` {fault}")));
    }
    Ok(generics)
}

/// Splits `tokens` at their `:`. Returns `None` if there is no `:`, or nothing after it.
fn predicate(tokens: &[TokenTree]) -> Option<Predicate> {
    let colon = find_outside_angles(tokens, 0, |at| is_lone_colon(tokens, at));
    let stream = |tokens: &[TokenTree]| tokens.iter().cloned().collect::<TokenStream>();
    (is_punct(tokens, colon, ':') && colon + 1 < tokens.len())
        .then(|| Predicate { bounded: stream(&tokens[..colon]), bounds: stream(&tokens[colon + 1..]) })
}
