//! Lowering: from a grammar's text to a [`Grammar`]. It includes files, resolves names,
//! instantiates templates, turns EBNF into helper rules, and works out the types of values. The
//! private function `lower` lists the passes.
//!
//! The passes run even after errors, on whatever could be parsed, so that one run reports every
//! error. A function that returns `None` has reported why, or relies on an earlier pass to have
//! done so. Each pass is linear in the size of the grammar, and recurses only within the nesting limit.

mod annotations;
mod attributes;
mod conditions;
mod dialects;
mod entries;
pub(crate) mod include;
mod lints;
mod machine;
mod messages;
mod order;
mod precedence;
mod problem;
mod rules;
mod scope;
mod settings;
mod state;
mod tokens;
mod values;

use proc_macro2::TokenStream;
use rustc_hash::FxHashSet;

use crate::base::diagnostic::{self, Colour, Diagnostic};
use crate::base::options::Options;
pub use crate::base::source::{Includes, NoIncludes};
use crate::base::source::{Source, Sources};
use crate::front::grammar::{GapForms, Grammar};
use crate::front::syntax::MacroInput;
use crate::front::syntax::ast::{Item, ItemKind};
pub use conditions::ConditionSummary;
use include::MergedFiles;
use scope::Scope;
use state::Lowering;

/// The result of parsing and lowering a grammar.
#[derive(Debug)]
pub struct LoweringOutput {
    /// The grammar's own source first, then the files that it includes.
    pub sources: Sources,
    /// Errors, and the warnings that are not allowed, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The grammar, unless there is an error.
    pub grammar: Option<Grammar>,
    /// What `#[cfg(..)]` tests in the grammar, and the files that it leaves out.
    pub conditions: ConditionSummary,
}

/// Parses and lowers a grammar from its text.
pub fn read(source: Source, options: &Options, includes: &mut dyn Includes) -> LoweringOutput {
    read_from(source, None, options, includes)
}

/// Parses and lowers a grammar from a macro's tokens. Embedded Rust keeps its spans.
pub fn read_macro(input: &MacroInput, options: &Options, includes: &mut dyn Includes) -> LoweringOutput {
    read_from(input.source().clone(), Some(input), options, includes)
}

/// Parses and lowers a grammar that includes nothing. The error is the rendered diagnostics.
pub fn from_text(text: &str) -> Result<Grammar, String> {
    let reading = read(Source::new("grammar.keller", text), &Options::new(), &mut NoIncludes);
    reading.grammar.ok_or_else(|| diagnostic::render(&reading.diagnostics, &reading.sources, Colour::Plain))
}

fn read_from(
    source: Source,
    macro_input: Option<&MacroInput>,
    options: &Options,
    includes: &mut dyn Includes,
) -> LoweringOutput {
    let mut diagnostics = Vec::new();
    let (sources, files) = include::load(source, macro_input, options, includes, &mut diagnostics);
    let mut lowering = Lowering::new(&sources, macro_input, &files, diagnostics);
    let grammar = lower(&mut lowering, &files, options);
    let (is_valid, mut diagnostics) = (lowering.is_error_free(), lowering.diagnostics);
    diagnostic::filter_and_sort(&mut diagnostics, &grammar.settings.allowed_lints);
    LoweringOutput {
        sources,
        diagnostics,
        grammar: is_valid.then_some(grammar),
        conditions: files.conditions.summary,
    }
}

/// Runs the passes in order. The result is meaningful only if none of them reports an error.
fn lower<'a>(lowering: &mut Lowering<'a>, files: &'a MergedFiles, options: &Options) -> Grammar {
    let items = &files.items[..];

    // Apply the `#![..]` attributes, and then the caller's options.
    settings::apply(lowering, &files.settings, options);
    // Check that each `#[..]` is on the right kind of item, and record the lints that it allows.
    attributes::check(lowering, items);
    order::check(lowering, items);
    // Declare the name of every rule, token and fragment.
    let mut scope = Scope::new(lowering, items);
    // Number the tokens, and turn their bodies into regular expressions.
    let mut token_table = tokens::lower(lowering, &mut scope, items);
    // Number the precedence levels, and give each token its level.
    let levels = precedence::lower(lowering, &mut scope, &mut token_table, items);
    // Resolve the names in each rule as it is written, and report what a rule may not contain.
    rules::check(lowering, &mut scope, &mut token_table, &levels);
    // Instantiate templates, and replace groups, options and repetitions by helper rules.
    let mut expansion = rules::expand(lowering, &scope, &token_table, &levels);
    // Give a type to each rule whose value is needed, and a recipe to each of its alternatives.
    values::assign(lowering, &token_table, &mut expansion);
    // Collect the editor attributes, and check the labels that they name.
    let annotations = annotations::lower(lowering, &token_table, &expansion, items);
    let rules::Expansion { mut rules, mut alternatives, .. } = expansion;
    // Number the states of an `automaton` or `pushdown` block, if the grammar is such a block.
    let machine = machine::lower(lowering, &mut scope, &mut token_table, items);
    // Choose the entry rules. An automaton's rules have to be derived first.
    let entries = match &machine {
        Some(machine) => {
            machine::derive_rules(lowering, machine, &token_table, options, &mut rules, &mut alternatives)
        }
        None => entries::choose(lowering, &scope, options),
    };
    // Collect the examples of the `messages` blocks, which run once there is a parser.
    let examples = messages::lower(lowering, &mut scope, &entries, items);
    // Check that the entry rules and the lexer support the functions to be generated.
    settings::check_functions(lowering, &rules, &entries, token_table.external.as_ref());
    // Warn of unused declarations. An error can hide a use, so this needs a valid grammar.
    if lowering.is_error_free() {
        lints::warn_of_unused(lowering, &scope, &token_table, &entries, items);
    }

    let mut grammar = Grammar {
        docs: files.docs.clone(),
        settings: lowering.settings.clone(),
        imports: distinct_imports(items),
        tokens: token_table.tokens,
        gap_forms: GapForms::default(),
        modes: token_table.modes,
        indentation: token_table.indentation,
        external_lexer: token_table.external,
        levels: levels.levels,
        rules,
        alternatives,
        layers: Default::default(),
        entries,
        machine,
        examples,
        annotations,
    };
    // Check that the lexer suits `#![spans(..)]`.
    settings::check_spans(lowering, &grammar);
    // Split the tokens by the gaps before them, as far as a test asks about those.
    rules::split_tokens(lowering, &mut grammar);
    grammar
}

/// The `use` items without repeats. Two files may well import the same name, which Rust would reject.
fn distinct_imports(items: &[Item]) -> Vec<TokenStream> {
    let imports = items.iter().filter_map(|item| match &item.kind {
        ItemKind::Use(import) => Some(import),
        _ => None,
    });
    let mut seen = FxHashSet::default();
    imports.filter(|import| seen.insert(import.to_string())).cloned().collect()
}
