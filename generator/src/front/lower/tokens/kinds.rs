//! Lowers `#[kinds(..)]` and `#[classify(..)]`, and checks what goes with them: `#[scan_with(..)]`, and the
//! tokens that have no pattern.

use proc_macro2::Ident;
use rustc_hash::FxHashSet;

use super::TokenTable;
use crate::base::diagnostic::Diagnostic;
use crate::base::options::{Engine, Function};
use crate::base::source::Span;
use crate::front::grammar::{Delivery, Grammar, INVALID, Kind, Name};
use crate::front::lower::Lowering;
use crate::front::lower::scope::Scope;
use crate::front::syntax::ast::{self, Item, ItemAttribute, ItemKind, Preamble, Reference};
use crate::theory::cfg::TerminalId;

/// A misuse of a token's function.
enum Problem {
    KindsWithoutFunction,
    ClassifyWithoutKinds,
    RepeatedKind(Span),
    /// A token with no pattern is not among any token's kinds.
    NeverProduced,
    /// A token with no pattern has an attribute that concerns a match.
    NeverMatched(String),
    ContextualWithKinds,
    ClassifiedSkip,
    ClassifiedTwice,
    /// A kind of a classified token is one that only the lexer could handle, for this reason.
    UnfitKind(&'static str),
    NoContext,
    /// A classified token is in a grammar with this feature, which is written at the span.
    ClassifiedBeside(String, Span),
    UnofferedFunction(Function, Span),
}

/// Gives the tokens their kinds and classifiers. A classified token makes the engine `dpda`.
pub fn lower<'a>(
    lowering: &mut Lowering<'_>,
    scope: &mut Scope<'a>,
    token_table: &mut TokenTable<'a>,
    items: &'a [Item],
) {
    let declarations = items.iter().filter_map(|item| match &item.kind {
        ItemKind::Token(token) => Some((token_table.named(&token.name.text)?, token, &item.preamble)),
        _ => None,
    });
    let declarations: Vec<_> = declarations.collect();
    let (mut produced, mut classified) = (FxHashSet::default(), Vec::new());
    for &(id, declaration, preamble) in &declarations {
        let kinds = preamble.find(|it| if let ItemAttribute::Kinds(kinds) = it { Some(kinds) } else { None });
        let classifier = preamble
            .find(|it| if let ItemAttribute::Classify(function) = it { Some(function) } else { None });
        let Some((written, span)) = kinds else {
            classifier.into_iter().for_each(|(_, span)| Problem::ClassifyWithoutKinds.report(lowering, span));
            continue;
        };
        let kinds = resolve(lowering, scope, token_table, written);
        produced.extend(kinds.iter().map(|kind| kind.token));
        if let Some(span) = span_of(preamble, |it| matches!(it, ItemAttribute::Contextual)) {
            Problem::ContextualWithKinds.report(lowering, span);
        }
        // The parser may use only the kinds, which say nothing of where the token itself can come.
        token_table.used[id] = true;
        let token = &mut token_table.tokens[id];
        (token.kinds, token.contextual) = (kinds, false);
        match classifier {
            Some((_, span)) if token.skipped => Problem::ClassifiedSkip.report(lowering, span),
            Some((function, span)) => match token.classifier.replace(function.clone()) {
                Some(_) => Problem::ClassifiedTwice.report(lowering, declaration.name.span),
                None => classified.push((written, span)),
            },
            None if span_of(preamble, |it| matches!(it, ItemAttribute::ScanWith(_))).is_none() => {
                Problem::KindsWithoutFunction.report(lowering, span)
            }
            None => {}
        }
    }
    for (name, _) in classified.iter().flat_map(|&(written, _)| written) {
        check_classified_kind(lowering, token_table, name);
    }
    if let Some(&(_, span)) = classified.first() {
        check_settings(lowering, items, span);
    }
    for token in &token_table.tokens {
        produced.extend(token.implies);
        if let Delivery::Kind(kind) = token.delivery {
            produced.insert(kind);
        }
    }
    for &(id, declaration, preamble) in declarations.iter().filter(|(_, token, _)| !token.has_body) {
        token_table.tokens[id].contextual = false;
        check_patternless(lowering, declaration, preamble, produced.contains(&id));
    }
}

fn span_of(preamble: &Preamble, is_wanted: fn(&ItemAttribute) -> bool) -> Option<Span> {
    preamble.find(|attribute| is_wanted(attribute).then_some(())).map(|((), span)| span)
}

/// The tokens that `#[kinds(..)]` names, without those that have an error.
fn resolve<'a>(
    lowering: &mut Lowering<'_>,
    scope: &mut Scope<'a>,
    token_table: &mut TokenTable<'a>,
    written: &[(Name, Ident)],
) -> Vec<Kind> {
    let mut kinds: Vec<(Kind, Span)> = Vec::new();
    for (name, constant) in written {
        // `require` would refuse a skipped token, which a scan function may well choose.
        let token = token_table.named(&name.text);
        let token =
            token.unwrap_or_else(|| token_table.require(lowering, scope, &Reference::Name(name.clone())));
        match kinds.iter().find(|(kind, _)| kind.token == token) {
            Some(&(_, first)) => Problem::RepeatedKind(first).report(lowering, name.span),
            None if token == INVALID => {}
            None => kinds.push((Kind { constant: constant.clone(), token }, name.span)),
        }
    }
    kinds.into_iter().map(|(kind, _)| kind).collect()
}

/// A token is classified after the lexer has passed it, so its kind can mean nothing to the lexer.
fn check_classified_kind(lowering: &mut Lowering<'_>, token_table: &mut TokenTable<'_>, name: &Name) {
    let Some(id) = token_table.named(&name.text) else { return };
    // A rule that names the classified token uses all its kinds.
    token_table.used[id] = true;
    let shapes_lines = |id: TerminalId| {
        token_table.indentation.as_ref().is_some_and(|block| {
            [block.newline, block.indent, block.dedent].contains(&id)
                || block.brackets.iter().any(|&(open, close)| id == open || id == close)
        })
    };
    let reason = match &token_table.tokens[id] {
        token if token.classifier.is_some() => "it has `#[classify]` itself",
        token if token.delivery != Delivery::Itself => "the parser never sees it",
        token if token.skipped => "it is skipped",
        token if !token.mode_changes.is_empty() => "it changes the mode",
        _ if shapes_lines(id) => "the `indentation` block names it",
        _ => return,
    };
    Problem::UnfitKind(reason).report(lowering, name.span);
}

/// Checks that the grammar's settings allow the `#[classify]` at `span`, and chooses the engine.
fn check_settings(lowering: &mut Lowering<'_>, items: &[Item], span: Span) {
    let settings = &mut lowering.settings;
    let (engine, engine_span) = *settings.engine.get_or_insert((Engine::Dpda, span));
    let machine = items.iter().find(|item| matches!(item.kind, ItemKind::Machine(_)));
    let features = [
        (engine != Engine::Dpda).then(|| (format!("the `{}` engine", engine.name()), engine_span)),
        settings.scannerless.map(|span| ("`#![scannerless]`".to_owned(), span)),
        machine.map(|item| ("an automaton in place of rules".to_owned(), item.span)),
    ];
    let mut problems: Vec<_> =
        features.into_iter().flatten().map(|(what, span)| Problem::ClassifiedBeside(what, span)).collect();
    problems.extend(settings.user_context.is_empty().then_some(Problem::NoContext));
    for &(function, span) in settings.functions.iter().flatten() {
        if !Grammar::CLASSIFYING_FUNCTIONS.contains(&function) {
            problems.push(Problem::UnofferedFunction(function, span));
        }
    }
    problems.into_iter().for_each(|problem| problem.report(lowering, span));
}

fn check_patternless(
    lowering: &mut Lowering<'_>,
    token: &ast::Token,
    preamble: &Preamble,
    is_produced: bool,
) {
    if !is_produced && !lowering.unparsed.may_declare(&token.name.text) {
        Problem::NeverProduced.report(lowering, token.name.span);
    }
    for attribute in &preamble.attributes {
        use ItemAttribute::{AtStart, Classify, Contextual, EndsLine, Nested, Priority, Scan, ScanWith};
        if let ItemAttribute::Before(_)
        | ItemAttribute::NotBefore(_)
        | ItemAttribute::Kind(_)
        | ItemAttribute::More
        | AtStart
        | Classify(_)
        | Contextual
        | EndsLine
        | Nested
        | Priority(_)
        | Scan(_)
        | ScanWith(_) = attribute.meaning
        {
            Problem::NeverMatched(attribute.name.text.clone()).report(lowering, attribute.span);
        }
    }
}

impl Problem {
    fn report(self, lowering: &mut Lowering<'_>, span: Span) {
        let error = |message: &str| Diagnostic::error(message).label(span, "");
        lowering.diagnostics.push(match self {
            Self::KindsWithoutFunction => error("no function chooses among these kinds")
                .help("add `#[scan_with(..)]`, or `#[classify(..)]` if the kind depends on the actions"),
            Self::ClassifyWithoutKinds => error("`#[classify]` has no kinds to choose among")
                .help("list them, as in `#[kinds(VARIABLE, TYPE)]`, and declare each, as in `token TYPE;`"),
            Self::RepeatedKind(first) => {
                error("this token is among the kinds twice").label(first, "first here")
            }
            Self::NeverProduced => error("this token has no pattern, and nothing produces it").help(
                "write `=` and a pattern, or name the token in `#[kind(..)]`, `#[kinds(..)]` or `implied`",
            ),
            Self::NeverMatched(attribute) => error(&format!("`#[{attribute}]` needs a token with a pattern"))
                .help("put it on the token that has this one among its kinds"),
            Self::ContextualWithKinds => error("a token with `#[kinds]` cannot be contextual")
                .help("to limit where it competes, put it in a mode"),
            Self::ClassifiedSkip => error("a skipped token cannot be classified")
                .note("it is the parser that asks for a token's kind, and it never sees this token"),
            Self::ClassifiedTwice => error("another token with the same pattern has `#[classify]` too")
                .help("declare one token, with all the kinds"),
            Self::UnfitKind(reason) => error(&format!("`#[classify]` cannot choose this kind: {reason}"))
                .help("declare a kind of its own, as in `token TYPE;`"),
            Self::NoContext => error("`#[classify]` needs a context to look at").help(
                "add `#![context(name: Type)]`, or choose the kind in the lexer with `#[scan_with(..)]`",
            ),
            Self::ClassifiedBeside(what, place) => error(&format!("`#[classify]` does not work with {what}"))
                .label(place, "chosen here")
                .note("only the `dpda` engine runs the actions of rules while it reads the tokens"),
            Self::UnofferedFunction(function, place) => {
                error(&format!("a grammar with `#[classify]` cannot have `{}`", function.name()))
                    .label(place, "asked for here")
                    .note("that function reads the input without the actions, on which the kinds depend")
            }
        });
    }
}
