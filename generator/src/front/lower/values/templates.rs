//! A template's parameter as a Rust type. In the template's own type and in its actions, a parameter
//! stands for the type of its argument's value.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote;

use super::type_text::spell;
use super::types::Types;
use crate::base::limits::Limit;
use crate::front::grammar::{Name, ValueType};
use crate::front::lower::problem::Problem;
use crate::front::lower::rules::RuleSource;
use crate::front::rust_tokens::{
    any_token, is_path_separator, replace_names, starts_path, starts_path_in_type, trees,
};
use crate::front::syntax;
use crate::theory::cfg::{RuleId, Symbol};

/// The types and crates that every action can name with no import. In an action these names keep that
/// meaning, even if a parameter is called the same.
#[rustfmt::skip]
const PRELUDE: &[&str] = &[
    "Box", "Clone", "Default", "From", "Into", "Iterator", "Option", "Result", "String", "Vec", "alloc",
    "bool", "char", "core", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "std", "str", "u8",
    "u16", "u32", "u64", "u128", "usize",
];

impl Types<'_, '_> {
    /// The type of the template's instance `rule`, whose written type is `ty`.
    pub fn of_instance(
        &mut self,
        rule: RuleId,
        ty: &TokenStream,
        parameters: &[Name],
        arguments: &[Symbol],
    ) -> Option<ValueType> {
        let span = self.expansion.rules[rule].span;
        if let Some(name) = misplaced_parameter(ty, parameters) {
            self.lowering.report(Problem::ParameterIsNoType(name.text.clone()), name.span);
            return None;
        }
        let ty = self.substituted(ty, parameters, arguments)?;
        // Each template is within the nesting limit, but an instance is as deep as all of them together.
        let depth = syntax::rust_depth(&spell(&ty, self.alphabet()));
        self.lowering.check_limit(Limit::Nesting, depth, span).map(|()| ty)
    }

    /// Each parameter that the action `body` of `rule` may use as a type, with the type of its argument.
    pub fn type_arguments(&mut self, rule: RuleId, body: &TokenStream) -> Vec<(Ident, ValueType)> {
        let RuleSource::Written(written, arguments) = &self.expansion.rule_sources[rule] else {
            return Vec::new();
        };
        let mut used = Vec::new();
        for (parameter, &argument) in written.parameters.iter().zip(arguments) {
            let is_use = |tokens: &[TokenTree], at: usize| {
                matches!(&tokens[at], TokenTree::Ident(word) if *word == parameter.text)
                    && starts_path(tokens, at)
            };
            if !PRELUDE.contains(&&parameter.text[..])
                && any_token(body, &is_use)
                // A parameter may be called like a Rust keyword, and then the action means the keyword.
                && let Ok(name) = syn::parse_str::<Ident>(&parameter.text)
                && name != "gen"
            {
                used.extend(self.of(argument).map(|ty| (name, ty)));
            }
        }
        used
    }

    /// `ty` with each parameter replaced by the type of its argument.
    fn substituted(
        &mut self,
        ty: &TokenStream,
        parameters: &[Name],
        arguments: &[Symbol],
    ) -> Option<ValueType> {
        let (tokens, mut pieces, mut run) = (trees(ty), Vec::new(), Vec::<TokenTree>::new());
        for (at, token) in tokens.iter().enumerate() {
            let piece = match (token, parameter_at(&tokens, at, parameters)) {
                // `T::Item` becomes `<Argument>::Item`, since the argument need not be a path.
                (_, Some(index)) if is_path_separator(&tokens, at + 1) => {
                    let (open, close) = (ValueType::Rust(quote!(<)), ValueType::Rust(quote!(>)));
                    Some(ValueType::Spliced(vec![open, self.of(arguments[index])?, close]))
                }
                (_, Some(index)) => Some(self.of(arguments[index])?),
                (TokenTree::Group(group), _) => {
                    match self.substituted(&group.stream(), parameters, arguments)? {
                        ValueType::Rust(_) => None,
                        inner if group.delimiter() == Delimiter::None => Some(inner),
                        inner => Some(ValueType::Bracketed(group.delimiter(), Box::new(inner))),
                    }
                }
                _ => None,
            };
            match piece {
                Some(piece) => pieces.extend([ValueType::Rust(run.drain(..).collect()), piece]),
                None => run.push(token.clone()),
            }
        }
        let rest = ValueType::Rust(run.into_iter().collect());
        Some(if pieces.is_empty() {
            rest
        } else {
            ValueType::Spliced(pieces.into_iter().chain([rest]).collect())
        })
    }
}

/// The index of the parameter that `tokens[at]` names, in a type.
fn parameter_at(tokens: &[TokenTree], at: usize, parameters: &[Name]) -> Option<usize> {
    let TokenTree::Ident(word) = &tokens[at] else { return None };
    parameters.iter().position(|name| *word == name.text).filter(|_| starts_path_in_type(tokens, at))
}

/// A parameter that stands where Rust's syntax allows no type, as in `dyn T`, `T<u8>` or `[u8; T]`.
///
/// A reference type fits only where every type fits, so `syn` can decide this with one in the
/// parameter's place. A type that passes still parses after any substitution.
fn misplaced_parameter<'n>(ty: &TokenStream, parameters: &'n [Name]) -> Option<&'n Name> {
    let fails_with = |replaced: &[Name]| {
        let trial = replace_names(ty, &mut |_, tokens, at| {
            parameter_at(tokens, at, replaced)?;
            Some(if is_path_separator(tokens, at + 1) { quote!(<&'a u8>) } else { quote!(&'a u8) })
        });
        syn::parse2::<syn::Type>(trial).is_err()
    };
    // An empty type has had its error reported.
    if ty.is_empty() || !fails_with(parameters) {
        return None;
    }
    let counts: Vec<usize> = (1..parameters.len()).collect();
    parameters.get(counts.partition_point(|&count| !fails_with(&parameters[..count])))
}
