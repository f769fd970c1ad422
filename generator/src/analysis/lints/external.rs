//! Warns of an external token whose Rust pattern an earlier line of `extern tokens` covers.
//!
//! The lines become the arms of one `match`, so `Token::Id(s)` takes everything from a later
//! `Token::Id("use")`. Keller resolves no Rust names, so the test is by syntax, and says yes only if it is
//! sure: a guard, a macro or a named constant covers nothing but its own spelling.

use proc_macro2::TokenStream;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Expr, Lit, Member, Pat, Path, RangeLimits, Token};

use crate::base::diagnostic::{Diagnostic, Lint};
use crate::front::grammar::{self, Grammar, TokenDefinition};
use crate::theory::cfg::Symbol;

/// A Rust pattern, reduced to what decides which values it matches.
#[derive(PartialEq)]
enum Shape {
    /// A wildcard or a variable.
    Any,
    /// A variant, struct, constant or tuple. The path of a tuple is empty. A field that is not listed
    /// matches anything.
    Constructor {
        path: Vec<String>,
        fields: Vec<(Field, Shape)>,
    },
    Text(Vec<u8>),
    /// The integers, characters or Booleans from the first to the second.
    Range(i128, i128),
    Either(Vec<Shape>),
    Unknown,
}

#[derive(PartialEq)]
enum Field {
    Named(String),
    FromStart(usize),
    /// A field after the `..` of a tuple, counted from the end.
    FromEnd(usize),
}

pub(super) fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    // Without a type of the caller's, Keller makes a variant for each token, and none can overlap.
    if grammar.external_lexer.as_ref().is_none_or(|lexer| lexer.ty.is_none()) {
        return;
    }
    let mut earlier: Vec<(&grammar::Token, Shape)> = Vec::new();
    for (id, token) in grammar.tokens.entries() {
        let Some((shape, has_guard)) = shape_of_line(token) else { continue };
        let covering = |case: &Shape| earlier.iter().find(|(_, other)| covers(other, case)).map(|it| it.0);
        let winners: Option<Vec<_>> = cases(&shape).iter().map(covering).collect();
        if let Some(&[winner, ..]) = winners.as_deref() {
            let (name, by) = (&token.spelling, &winner.spelling);
            let warning =
                Diagnostic::warning(Lint::ShadowedToken, format!("the token `{name}` can never win"))
                    .label(token.span, "whatever this pattern matches goes to another token")
                    .label(winner.span, "this pattern is tried first")
                    .help(format!("move the line of `{name}` before that of `{by}`"));
            // The result is wrong only if a rule waits for the token.
            let mut parts = grammar.alternatives.iter().flat_map(|alternative| &alternative.parts);
            let is_used = parts.any(|part| part.symbol == Symbol::Terminal(id));
            diagnostics.push(if is_used { warning } else { warning.advisory() });
        }
        earlier.extend((!has_guard).then_some((token, shape)));
    }
}

/// The shape of a line's pattern, and whether the pattern has a guard.
fn shape_of_line(token: &grammar::Token) -> Option<(Shape, bool)> {
    let TokenDefinition::External(external) = &token.definition else { return None };
    let Some(pattern) = &external.pattern else {
        let path = vec![token.name.as_ref()?.text.clone()];
        return Some((Shape::Constructor { path, fields: Vec::new() }, false));
    };
    let parser = |input: ParseStream<'_>| {
        let pattern = Pat::parse_multi_with_leading_vert(input)?;
        Ok((shape(&pattern), !input.parse::<TokenStream>()?.is_empty()))
    };
    parser.parse2(pattern.clone()).ok()
}

fn shape(pattern: &Pat) -> Shape {
    let segments = |path: &Path| path.segments.iter().map(|segment| segment.ident.to_string()).collect();
    match pattern {
        Pat::Wild(_) => Shape::Any,
        Pat::Paren(inner) => shape(&inner.pat),
        Pat::Reference(inner) => shape(&inner.pat),
        Pat::Or(or) => Shape::Either(or.cases.iter().map(shape).collect()),
        Pat::Ident(binding) => match (&binding.subpat, binding.ident.to_string()) {
            (Some((_, inner)), _) => shape(inner),
            // By convention, a name with a capital is a constant or a variant, and not a variable.
            (None, name) if name.starts_with(char::is_uppercase) => {
                Shape::Constructor { path: vec![name], fields: Vec::new() }
            }
            (None, _) => Shape::Any,
        },
        Pat::Path(path) if path.qself.is_none() => {
            Shape::Constructor { path: segments(&path.path), fields: Vec::new() }
        }
        Pat::Tuple(tuple) => Shape::Constructor { path: Vec::new(), fields: positional(&tuple.elems) },
        Pat::TupleStruct(it) => {
            Shape::Constructor { path: segments(&it.path), fields: positional(&it.elems) }
        }
        Pat::Struct(it) => {
            let fields = it.fields.iter().map(|field| match &field.member {
                Member::Named(name) => (Field::Named(name.to_string()), shape(&field.pat)),
                Member::Unnamed(index) => (Field::FromStart(index.index as usize), shape(&field.pat)),
            });
            Shape::Constructor { path: segments(&it.path), fields: fields.collect() }
        }
        Pat::Lit(literal) => match &literal.lit {
            Lit::Str(text) => Shape::Text(text.value().into_bytes()),
            Lit::ByteStr(bytes) => Shape::Text(bytes.value()),
            other => number(other).map_or(Shape::Unknown, |value| Shape::Range(value, value)),
        },
        Pat::Range(range) => {
            let bound = |bound: &Option<Box<Expr>>, default| match bound.as_deref() {
                None => Some(default),
                Some(Expr::Lit(literal)) => number(&literal.lit),
                Some(_) => None,
            };
            let excluded =
                i128::from(matches!(range.limits, RangeLimits::HalfOpen(_)) && range.end.is_some());
            let bounds = bound(&range.start, i128::MIN).zip(bound(&range.end, i128::MAX));
            bounds.map_or(Shape::Unknown, |(first, end)| Shape::Range(first, end.saturating_sub(excluded)))
        }
        _ => Shape::Unknown,
    }
}

fn positional(patterns: &Punctuated<Pat, Token![,]>) -> Vec<(Field, Shape)> {
    let rest = patterns.iter().position(|pattern| matches!(pattern, Pat::Rest(_))).unwrap_or(patterns.len());
    let fields = patterns.iter().enumerate().filter(|&(index, _)| index != rest).map(|(index, pattern)| {
        let field =
            if index < rest { Field::FromStart(index) } else { Field::FromEnd(patterns.len() - index) };
        (field, shape(pattern))
    });
    fields.collect()
}

fn number(literal: &Lit) -> Option<i128> {
    match literal {
        Lit::Int(integer) => integer.base10_parse().ok(),
        Lit::Char(character) => Some(u32::from(character.value()).into()),
        Lit::Byte(byte) => Some(byte.value().into()),
        Lit::Bool(boolean) => Some(boolean.value.into()),
        _ => None,
    }
}

fn cases(shape: &Shape) -> &[Shape] {
    if let Shape::Either(cases) = shape { cases } else { std::slice::from_ref(shape) }
}

/// Whether `outer` surely matches every value that `inner` matches.
fn covers(outer: &Shape, inner: &Shape) -> bool {
    match (outer, inner) {
        (Shape::Any, _) => true,
        (_, Shape::Either(cases)) => cases.iter().all(|case| covers(outer, case)),
        (Shape::Either(cases), _) => cases.iter().any(|case| covers(case, inner)),
        (Shape::Text(a), Shape::Text(b)) => a == b,
        (Shape::Range(first, last), Shape::Range(low, high)) => first <= low && high <= last,
        (
            Shape::Constructor { path, fields },
            Shape::Constructor { path: inner_path, fields: inner_fields },
        ) => {
            // Both patterns have one type, so `Id` and `Token::Id` are the same variant.
            let is_same = path.iter().rev().zip(inner_path.iter().rev()).all(|(a, b)| a == b);
            let covers_field = |(field, shape): &(Field, Shape)| {
                let inner = inner_fields.iter().find(|(other, _)| other == field);
                covers(shape, inner.map_or(&Shape::Any, |(_, shape)| shape))
            };
            is_same && path.is_empty() == inner_path.is_empty() && fields.iter().all(covers_field)
        }
        _ => false,
    }
}
