//! Turns `#![..]` attributes, and the caller's options after them, into settings.

use super::Context;
use super::problem::Problem;
use crate::base::id::{Id, IdVec};
use crate::base::options::Function;
use crate::base::options::Options;
use crate::base::source::Span;
use crate::front::grammar::{Alphabet, Rule};
use crate::front::syntax::ast::{Attribute, Setting};
use crate::theory::cfg::RuleId;

/// Fills in `cx.settings`, and says whether every token is contextual.
pub fn apply(cx: &mut Context<'_>, attributes: &[Attribute<Setting>], options: &Options) -> bool {
    let (mut contextual, mut firsts) = (false, Vec::<&Attribute<Setting>>::new());
    for attribute in attributes {
        let span = attribute.span;
        let squeezed = |span| cx.written(span).split_whitespace().collect::<String>();
        match firsts.iter().find(|first| first.name.text == attribute.name.text) {
            _ if matches!(attribute.meaning, Setting::Allow(_)) => {}
            // An included file may repeat what it needs.
            Some(first) if squeezed(first.span) == squeezed(span) => continue,
            Some(first) => cx.report(Problem::RepeatedAttribute(first.name.clone()), attribute.name.span),
            None => firsts.push(attribute),
        }
        let settings = &mut cx.settings;
        match &attribute.meaning {
            Setting::Allow(lints) => {
                let file = Span::new(span.source, 0..cx.sources[span.source].text.len());
                let scope = (span.source.index() > 0).then_some(file);
                settings.allowed.extend(lints.iter().map(|&lint| (lint, scope)));
            }
            Setting::Bytes => settings.alphabet = Alphabet::Bytes,
            Setting::Context(parameter) => settings.context = Some(parameter.clone()),
            Setting::Contextual => contextual = true,
            Setting::Engine(engine) => settings.engine = Some((*engine, span)),
            Setting::Generate(functions) => settings.functions = Some(functions.clone()),
            Setting::KeepBom => settings.keep_bom = true,
            Setting::Scannerless => settings.scannerless = Some(span),
            Setting::Shape(shape) => settings.shape = Some(*shape),
            Setting::YaccConflicts => settings.yacc_defaults = true,
        }
    }
    let settings = &mut cx.settings;
    settings.engine = options.engine.map(|engine| (engine, Span::START)).or(settings.engine);
    settings.shape = options.shape.or(settings.shape);
    if let Some(functions) = &options.functions {
        settings.functions = Some(functions.iter().map(|&function| (function, Span::START)).collect());
    }
    contextual
}

/// `parse` can be asked for only where some entry rule has a type.
pub fn check_functions(cx: &mut Context<'_>, rules: &IdVec<RuleId, Rule>, entries: &[RuleId]) {
    let asked = cx.settings.functions.iter().flatten().find(|&&(function, _)| function == Function::Parse);
    if let (Some(&(_, span)), Some(&first)) = (asked, entries.first())
        && !entries.iter().any(|&entry| rules[entry].typed)
    {
        cx.report(Problem::UntypedEntry(rules[first].spelling.clone(), rules[first].span), span);
    }
}
