//! Translates ANTLR 4 grammars, so that Keller's parser builds the trees that ANTLR's would.
//!
//! ```text
//! list : ID (',' ID)* EOF ;              pub list = ID ("," ID)*;
//! ID   : [a-z]+ ;            becomes     token ID = r"[a-z]"+;
//! WS   : ' ' -> skip ;                   skip WS = " ";
//! ```
//!
//! | Step | Modules | Result |
//! |---|---|---|
//! | 1 | `lex`, `parse`, `escapes` | The syntax tree of each file |
//! | 2 | `assemble` | One grammar, from the files that `import` and `tokenVocab` name |
//! | 3 | `commands`, `empty`, `vocabulary` | What each lexer rule does, and the tokens that the parser sees |
//! | 4 | `entries`, `rules`, `tokens`, `body`, `characters`, `omissions` | The items of the translation |
//!
//! The two tools differ most in how they choose. ANTLR takes the first rule among tokens of one length, and
//! the first alternative among trees. `#![ties(first)]` and `#![ambiguity(first)]` say just that, so each
//! rule keeps the form that its author gave it.

mod assemble;
mod ast;
mod body;
mod characters;
mod commands;
mod empty;
mod entries;
mod escapes;
mod lex;
mod omissions;
mod parse;
mod problem;
mod properties;
mod rules;
mod tokens;
mod vocabulary;

use self::assemble::Grammar;
use self::problem::Problems;
use self::vocabulary::Vocabulary;
use super::Imported;
use super::files::Files;
use super::form::{self, Attribute, Item, Line};
use crate::base::diagnostic::Diagnostic;
use crate::base::options::Options;

/// Translates the main file of `files`, and reads the files that it names.
pub(super) fn import(files: &mut Files<'_>, options: &Options) -> Result<Imported, Vec<Diagnostic>> {
    // Each step goes on after an error, so that one run reports them all.
    let mut problems = Problems::default();
    let grammar = Grammar::read(files, &mut problems);
    let omissions = omissions::list(&grammar, &files.sources, options, &mut problems);
    let mut vocabulary = Vocabulary::new(&grammar, files.limits, &mut problems);
    let rules = rules::translate(&grammar, &mut vocabulary, options, files.limits, &mut problems);
    let tokens = tokens::translate(&grammar, &vocabulary, &mut problems);
    let diagnostics = problems.into_warnings()?;

    let provenance = Line::provenance(files.sources.main(), &omissions);
    let head = [&grammar.main.prologue[..], &[Line::Blank], &provenance, &[Line::Blank]].concat();
    let mut items = vec![Item::lines(head)];
    items.extend(settings(&grammar, options).into_iter().map(Item::setting));
    for section in [rules, tokens] {
        items.push(Item::lines([Line::Blank]));
        items.extend(section);
    }
    items.push(Item::lines(grammar.main.epilogue.clone()));
    let mut imported = form::write(&items);
    imported.diagnostics = diagnostics;
    Ok(imported)
}

fn settings(grammar: &Grammar, options: &Options) -> Vec<Attribute> {
    let mut settings = vec![
        Attribute::with_words("ambiguity", &["first"]),
        Attribute::with_words("ties", &["first"]),
        // ANTLR does not warn of these, and most of its grammars have them on purpose.
        Attribute::with_words("allow", &["unused_rule", "unused_token"]),
    ];
    // ANTLR's lexer sees a byte-order mark, but only a grammar that names it can want to.
    let keeps_bom =
        options.keep_bom.unwrap_or_else(|| grammar.lexer().rules.iter().any(characters::names_bom));
    let flags = [(options.bytes == Some(true), "bytes"), (keeps_bom, "keep_bom")];
    settings
        .extend(flags.into_iter().filter(|&(is_set, _)| is_set).map(|(_, name)| Attribute::new(name, [])));
    settings
}
