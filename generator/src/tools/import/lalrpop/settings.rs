//! Translates what stands before the rules: the heading, the `grammar` line, and the imports. The types of
//! an `extern` block end up here too, as attributes of the grammar.

use super::ast::{Alternative, Binding, Grammar, Parameter};
use super::code;
use super::problem::{Report, Warning};
use crate::base::options::Options;
use crate::base::source::Source;
use crate::tools::import::form::{Attribute, Expr, Item, ItemKind, Line};

/// The parameter of the context that turns an offset into a location, if locations are not `usize`.
pub const LOCATE: &str = "locate";

pub fn settings(source: &Source, grammar: &Grammar, options: &Options, report: &mut Report<'_>) -> Vec<Item> {
    let provenance = Line::provenance(source, &grammar.dropped_attributes);
    let heading = [&grammar.heading[..], &[Line::Blank], &provenance, &[Line::Blank], &grammar.header.lines];
    let mut items = vec![Item::lines(heading.concat())];

    let mut attributes = Vec::from_iter((options.bytes == Some(true)).then(|| Attribute::new("bytes", [])));
    // To LALRPOP's lexer, a byte-order mark is a character like any other.
    if options.keep_bom.unwrap_or(grammar.external_lexer().is_none()) {
        attributes.push(Attribute::new("keep_bom", []));
    }
    attributes.extend(
        grammar.header.generics.clone().map(|generics| Attribute::new("generics", [Expr::Word(generics)])),
    );
    attributes.extend(grammar.has_locations().then(|| Attribute::with_words("spans", &["lalrpop"])));
    let mut context: Vec<Expr> = grammar.header.parameters.iter().map(context_parameter).collect();
    if grammar.external_lexer().is_none() && uses_input(grammar) {
        context.push(Expr::word("copy input: &'input str", None));
    }
    let location = grammar.custom_location().filter(|_| grammar.has_locations() || fallbacks_locate(grammar));
    context.extend(
        location.map(|ty| Expr::word(format!("copy {LOCATE}: &dyn Fn(usize) -> {}", ty.text), ty.origin)),
    );
    // LALRPOP runs the action of an inlined rule late, which only the context can show.
    if !context.is_empty() && grammar.rules.iter().any(|rule| rule.inline.is_some()) {
        attributes.push(Attribute::with_words("inlining", &["always"]));
    }
    attributes.extend((!context.is_empty()).then(|| Attribute::new("context", context)));
    attributes.extend(
        location.map(|ty| Attribute::new("position", [Expr::Word(ty.clone()), Expr::word(LOCATE, None)])),
    );
    attributes.extend(action_error(grammar, report));
    attributes.extend(options.start.as_ref().map(|_| Attribute::with_words("allow", &["unused_rule"])));
    items.extend(attributes.into_iter().map(Item::setting));

    items.push(Item::lines([Line::Blank]));
    let import = |path: Expr| Item::new(ItemKind::Statement(vec![Expr::word("use", None), path]));
    items.extend(
        grammar
            .imports
            .iter()
            .map(|(lines, path)| Item { lines: lines.clone(), ..import(Expr::Word(path.clone())) }),
    );
    if grammar.external_lexer().is_none() && needs_token_import(grammar) {
        items.push(import(Expr::word("lalrpop_util::lexer::Token", None)));
    }
    items.push(Item::lines([Line::Blank]));
    items
}

/// A `&mut T` becomes a context of type `T`, which Keller borrows itself. LALRPOP copies anything else.
fn context_parameter(Parameter { name, ty }: &Parameter) -> Expr {
    let borrowed = || {
        let rest = ty.strip_prefix('&')?.trim_start();
        let (lifetime, rest) = if rest.starts_with('\'') { rest.split_once(' ')? } else { ("'_", rest) };
        let referent = rest
            .strip_prefix("mut")
            .filter(|it| !it.starts_with(|c: char| c == '_' || c.is_alphanumeric()))?;
        // Behind a reference, a trait object lives as long as the reference. On its own it would be `'static`.
        Some(match referent.trim_start().strip_prefix("dyn ") {
            Some(bounds) if bounds.contains("->") => format!("dyn {lifetime} + {bounds}"),
            Some(bounds) => format!("dyn {bounds} + {lifetime}"),
            None => referent.trim_start().to_owned(),
        })
    };
    let text =
        borrowed().map_or_else(|| format!("copy {}: {ty}", name.text), |ty| format!("{}: {ty}", name.text));
    Expr::word(text, name.span)
}

/// Gives the code after `=>?` the type that it has in LALRPOP, and passes the author's own error on.
fn action_error(grammar: &Grammar, report: &mut Report<'_>) -> Option<Attribute> {
    grammar.alternatives().find(|it| it.action.as_ref().is_some_and(|action| action.is_fallible))?;
    let declared = grammar.extern_block.as_ref().and_then(|block| block.error.as_ref()?.origin);
    let ty = grammar.error_type();
    let borrows = declared.filter(|_| ty.replace("'static", "").contains('\''));
    borrows.inspect(|&span| report.warn(Warning::BorrowingError(ty.to_owned()), span));
    let picked = if borrows.is_some() { "format!(\"{error:?}\")" } else { "error" };
    let arguments = format!(
        "
    lalrpop_util::ParseError<{}>,
    |error| match error {{ lalrpop_util::ParseError::User {{ error }} => Some({picked}), _ => None }}
",
        grammar.error_arguments()
    );
    Some(Attribute::new("action_error", [Expr::word(arguments, declared)]))
}

/// Whether an action uses `input`, which LALRPOP declares as a parameter of every grammar with its own lexer.
fn uses_input(grammar: &Grammar) -> bool {
    let has_label = |alternative: &Alternative| {
        alternative.symbols.iter().any(|symbol| {
            matches!(&symbol.binding, Binding::Named { variables, .. } if variables.iter().any(|it| it.text == "input"))
        })
    };
    let actions =
        grammar.alternatives().filter(|it| !has_label(it)).filter_map(|it| Some(&it.action.as_ref()?.code));
    let fallbacks = grammar.rules.iter().filter_map(|rule| Some(&rule.fallback.as_ref()?.text));
    actions.chain(fallbacks).any(|code| code::uses_variable(code, "input"))
}

fn fallbacks_locate(grammar: &Grammar) -> bool {
    grammar.rules.iter().flat_map(|rule| &rule.fallback).any(|it| it.text.contains(&format!("{LOCATE}(")))
}

/// Whether the author's Rust names `Token`, which LALRPOP imports into every grammar with its own lexer. That
/// import hides any `Token` of a glob, and clashes with any other.
fn needs_token_import(grammar: &Grammar) -> bool {
    let parameters = grammar.header.parameters.iter().map(|parameter| parameter.ty.clone());
    let types = grammar.rules.iter().filter_map(|rule| super::types::spelling(&rule.ty.as_ref()?.parts));
    let actions = grammar.alternatives().filter_map(|it| Some(it.action.as_ref()?.code.clone()));
    let is_imported =
        grammar.imports.iter().any(|(_, path)| code::words(&path.text).any(|word| word == "Token"));
    !is_imported && parameters.chain(types).chain(actions).any(|text| code::names_item(&text, "Token"))
}
