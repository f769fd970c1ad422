//! Turns the `#![..]` attributes and the caller's options into settings. The options take precedence.

use rustc_hash::FxHashMap;

use super::Lowering;
use super::problem::Problem;
use crate::base::id::{Id, IdVec};
use crate::base::options::{Function, Options, Shape};
use crate::base::source::Span;
use crate::front::grammar::{Alphabet, Delivery, ExternalLexer, Grammar, Rule, Token, TokenDefinition};
use crate::front::syntax::ast::{Attribute, Setting};
use crate::theory::cfg::RuleId;

/// Fills in `lowering.settings` and `lowering.all_contextual`.
pub fn apply(lowering: &mut Lowering<'_>, attributes: &[Attribute<Setting>], options: &Options) {
    let mut firsts: Vec<&Attribute<Setting>> = Vec::new();
    for attribute in attributes {
        let span = attribute.span;
        let without_spaces = |span| lowering.source_text(span).split_whitespace().collect::<String>();
        match firsts.iter().find(|first| first.name.text == attribute.name.text) {
            _ if matches!(attribute.meaning, Setting::Allow(_) | Setting::ReadingLimit) => {}
            // An included file may repeat a setting that it needs, if it spells it the same.
            Some(first) if without_spaces(first.span) == without_spaces(span) => continue,
            Some(first) => {
                lowering.report(Problem::RepeatedAttribute(first.name.clone()), attribute.name.span)
            }
            None => firsts.push(attribute),
        }
        let settings = &mut lowering.settings;
        match &attribute.meaning {
            Setting::ActionError(conversion) => settings.action_error = Some(conversion.clone()),
            Setting::Allow(lints) => {
                // In an included file, `#![allow(..)]` covers only that file.
                let file = Span::new(span.source, 0..lowering.sources[span.source].text.len());
                let scope = (span.source.index() > 0).then_some(file);
                settings.allowed_lints.extend(lints.iter().map(|&lint| (lint, scope)));
            }
            Setting::AlwaysInline => settings.always_inlines = true,
            Setting::Bytes => settings.alphabet = Alphabet::Bytes,
            Setting::Context(parameters) => settings.user_context = parameters.clone(),
            Setting::Contextual => lowering.all_contextual = true,
            Setting::Engine(engine) => settings.engine = Some((*engine, span)),
            Setting::FirstTokenWins => settings.first_token_wins = true,
            Setting::FirstTree => settings.takes_first_tree = true,
            Setting::Generate(functions) => settings.functions = Some(functions.clone()),
            Setting::Generics(generics) => settings.generics = generics.clone(),
            Setting::KeepBom => settings.keep_bom = true,
            Setting::LalrpopSpans => settings.lalrpop_spans = Some(span),
            Setting::Position(conversion) => settings.position = Some(conversion.clone()),
            Setting::ReadingLimit => settings.reading_limits.push(span),
            Setting::ScanState(ty) => settings.scan_state = Some((ty.clone(), span)),
            Setting::Scannerless => settings.scannerless = Some(span),
            Setting::Shape(shape) => {
                settings.code_shape = Some(*shape);
                // The caller's options may choose another shape, or an engine that the author did not foresee.
                let is_in_force = options.shape.is_none() && options.engine.is_none();
                settings.direct_shape = (*shape == Shape::Direct && is_in_force).then_some(span);
            }
            Setting::YaccConflicts => settings.yacc_defaults = true,
        }
    }
    check_context_names(lowering);
    let settings = &mut lowering.settings;
    settings.engine = options.engine.map(|engine| (engine, Span::START)).or(settings.engine);
    settings.code_shape = options.shape.or(settings.code_shape);
    settings.keep_bom = options.keep_bom.unwrap_or(settings.keep_bom);
    if let Some(bytes) = options.bytes {
        settings.alphabet = if bytes { Alphabet::Bytes } else { Alphabet::Chars };
    }
    if let Some(functions) = &options.functions {
        settings.functions = Some(functions.iter().map(|&function| (function, Span::START)).collect());
    }
}

/// Reports what keeps `#![spans(lalrpop)]` from finding the next token, which it does with no parser and no state.
pub fn check_spans(lowering: &mut Lowering<'_>, grammar: &Grammar) {
    let Some(attribute) = grammar.settings.lalrpop_spans else { return };
    let is_plain = |token: &Token| {
        matches!(
            token.definition,
            TokenDefinition::Synthetic | TokenDefinition::Pattern(_) | TokenDefinition::External(_)
        ) && !(token.contextual || token.at_start || token.implies.is_some() || token.classifier.is_some())
            && token.mode_changes.is_empty()
            && token.trailing.is_empty()
            && token.delivery == Delivery::Itself
    };
    let indentation = grammar.indentation.as_ref().map(|block| grammar.tokens[block.indent].span);
    let token = grammar.tokens.iter().find(|token| !is_plain(token)).map(|token| token.span);
    if let Some(cause) = grammar.settings.scannerless.or(indentation).or(token) {
        lowering.report(Problem::SpansNeedPlainTokens { cause }, attribute);
    }
}

/// Reports each context parameter that has the name of an earlier one.
fn check_context_names(lowering: &mut Lowering<'_>) {
    let mut seen = FxHashMap::default();
    for context in lowering.settings.user_context.clone() {
        let name = context.name.to_string().trim_start_matches("r#").to_owned();
        if let Some(first) = seen.insert(name.clone(), context.span) {
            lowering.report(Problem::Repeated { what: "name", name, first }, context.span);
        }
    }
}

/// Reports a requested function that needs an entry rule with a type, or Keller's lexer, if there is none.
pub fn check_functions(
    lowering: &mut Lowering<'_>,
    rules: &IdVec<RuleId, Rule>,
    entries: &[RuleId],
    external: Option<&ExternalLexer>,
) {
    let cuts_text = |function| matches!(function, Function::ParsePrefix | Function::RecognizePrefix);
    let asked = lowering.settings.functions.iter().flatten().find(|&&(function, _)| cuts_text(function));
    if let (Some(&(function, span)), Some(external)) = (asked, external) {
        lowering.report(Problem::FunctionBesideExtern(function, external.span), span);
    }
    let asked = lowering.settings.functions.iter().flatten().find(|&&(function, _)| function.runs_actions());
    if let (Some(&(function, span)), Some(&first)) = (asked, entries.first())
        && !entries.iter().any(|&entry| rules[entry].has_declared_type)
    {
        lowering
            .report(Problem::UntypedEntry(function, rules[first].spelling.clone(), rules[first].span), span);
    }
}
