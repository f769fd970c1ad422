//! The lexer's DFA as control flow.
//!
//! The DFA is split by the first byte of a token, and each part becomes one function, a *scanner*. A
//! state of a fused parser branches on the next byte, and calls only the scanners for tokens that it
//! can take. The runtime's lexer calls the same functions through its `Scanner` trait.
//!
//! A scanner hands over to the tables where it would need much code, as for a Unicode class, and where
//! backtracking could make lexing quadratic.

mod automaton;
mod blocks;
mod bytes;
mod code;
mod keywords;
mod skip;

use std::collections::BTreeMap;

use keller_runtime::id::Context;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use rustc_hash::FxHashMap;

use self::automaton::{ByteAutomaton, Transition};
use self::blocks::Scanner;
pub use self::bytes::ByteSet;
pub use self::code::run;
use self::keywords::KeywordStates;
use super::symbols::Symbols;
use crate::analysis::lexer::Lexer;
use crate::base::id::{Id, IdVec, ids};
use crate::codegen::names::Namespace;
use crate::front::grammar::{Grammar, ModeId, TokenDefinition};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::StateId;

ids! {
    /// A scanner function.
    pub struct ScannerId;
}

/// A lexer with more states, or more blocks of code, stays in its tables.
const MAX_STATES: usize = 20_000;
const MAX_BLOCKS: usize = 1_500;

/// All the scanners of a lexer.
pub struct Scanners<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    symbols: &'a Symbols,
    pub scanners: IdVec<ScannerId, Scanner>,
    names: IdVec<ScannerId, Ident>,
    /// For each start state of the DFA, its scanners.
    by_start: BTreeMap<StateId, Vec<ScannerId>>,
}

/// What the first bytes of one scanner have in common.
#[derive(PartialEq)]
enum ScannerKey {
    /// The bytes start a name, or a keyword that looks like one. The state is the name's loop.
    Word(StateId),
    /// The bytes start the same set of terminals.
    Terminals(fixedbitset::FixedBitSet),
    /// The bytes are left to the tables.
    Tables,
}

impl<'a> Scanners<'a> {
    /// The functions for every mode and for `contexts`, unless they would be too much code.
    pub fn new(
        grammar: &'a Grammar,
        lexer: &'a Lexer,
        symbols: &'a Symbols,
        contexts: &[Context],
    ) -> Option<Self> {
        if lexer.dfa().states().len() > MAX_STATES {
            return None;
        }
        let mut automaton = ByteAutomaton::new(lexer, grammar.settings.alphabet, grammar.tokens.len());
        let mut keyword_states = KeywordStates::default();
        let (mut scanners, mut by_start, mut ids) = (IdVec::default(), BTreeMap::new(), FxHashMap::default());
        let mut blocks = 0;
        let starts =
            grammar.modes.ids().flat_map(|mode| contexts.iter().map(move |&c| lexer.start(mode, c, false)));
        for start in starts {
            if by_start.contains_key(&start) {
                continue;
            }
            let mut own = Vec::new();
            for transitions in split_by_scanner(&mut automaton, &mut keyword_states, start) {
                // Start states share a scanner if their first transitions agree. A scanner that hands over
                // to the tables passes them its start state, so it cannot be shared.
                let key = (
                    transitions
                        .iter()
                        .any(|&(_, transition)| transition == Transition::Tables)
                        .then_some(start),
                    transitions,
                );
                own.push(*ids.entry(key).or_insert_with_key(|(_, transitions)| {
                    let scanner = Scanner::new(&mut automaton, &mut keyword_states, start, transitions);
                    blocks += scanner.blocks.len();
                    scanners.push(scanner)
                }));
            }
            if blocks > MAX_BLOCKS {
                return None;
            }
            by_start.insert(start, own);
        }
        let mut functions = Namespace::default();
        let names = scanners.iter().map(|scanner: &Scanner| {
            let named = scanner.terminals.iter().find(|&&terminal| grammar.tokens[terminal].name.is_some());
            let main =
                named.or(scanner.terminals.first()).map_or("", |&terminal| &symbols.token_words[terminal]);
            functions.snake(&format!("scan_{}", Namespace::default().snake(main)))
        });
        Some(Self { grammar, lexer, symbols, names: names.collect(), scanners, by_start })
    }

    /// Whether a parser can call the functions itself, with no lexer in between.
    pub fn can_fuse(&self) -> bool {
        let is_plain = |token: &crate::front::grammar::Token| match token.definition {
            TokenDefinition::Scanned(..) => false,
            TokenDefinition::Pattern(_) => token.skipped || !token.at_start,
            _ => !token.at_start,
        };
        self.lexer.is_stateless()
            && self.grammar.gap_forms.is_empty()
            && self.grammar.tokens.iter().all(is_plain)
    }

    /// The scanners for `context` in the main mode.
    pub fn in_context(&self, context: Context) -> &[ScannerId] {
        &self.by_start[&self.lexer.start(ModeId::new(0), context, false)]
    }

    /// An expression for the terminal and the end of the whole token at `at`.
    pub fn call(&self, id: ScannerId) -> TokenStream {
        let opener = self.longest_match(id);
        let delimited = self.delimited(id);
        if delimited.is_empty() {
            return opener;
        }
        quote!((match #opener {
            (opener @ (#(#delimited)|*), end) => rt::lexer::find_closer(&LEXER, memo, input, opener, at..end),
            whole => whole,
        }))
    }

    /// An expression for the DFA's longest match at `at`. Of a delimited token, that is only the opener.
    fn longest_match(&self, id: ScannerId) -> TokenStream {
        let (name, scanner) = (&self.names[id], &self.scanners[id]);
        match scanner.single_byte().map(|terminal| self.symbols.terminal(terminal)) {
            Some(terminal) => quote!((#terminal, at + 1)),
            None if scanner.needs_memo() => quote!(#name(input, at, memo)),
            None => quote!(#name(input, at)),
        }
    }

    /// The functions of the scanners. A function is always inlined if `is_hot` says so.
    pub fn functions(&self, is_hot: impl Fn(ScannerId) -> bool) -> TokenStream {
        let scanning = self.scanners.ids().filter(|&id| self.scanners[id].single_byte().is_none());
        scanning.map(|id| self.function(id, is_hot(id))).collect()
    }

    /// The body of the runtime's `Scanner::scan`.
    pub fn scan_method(&self) -> TokenStream {
        let arms = self.by_start.iter().map(|(&start, scanners)| {
            let start = Literal::u32_unsuffixed(self.lexer.table_state(start).0);
            let patterns = scanners.iter().map(|&id| self.scanners[id].first_bytes.pattern());
            let calls = scanners.iter().map(|&id| self.longest_match(id));
            quote!(#start => match input[at] { #(#patterns => #calls,)* _ => (t::INVALID, at) })
        });
        // Only the tables record that a scan backtracked from the end of the input, and `is_incomplete`
        // depends on that. So a token near the end is scanned again from the tables.
        let backtrack = Some(self.max_backtrack()).filter(|&bytes| bytes > 0);
        let near_end =
            backtrack.map(Literal::usize_unsuffixed).map(|bytes| quote!(|| input.len() - found.1 <= #bytes));
        quote! {
            let found = match start.0 { #(#arms,)* _ => (t::INVALID, at) };
            if found.0 == t::INVALID #near_end { rt::lexer::scan_from_tables(&LEXER, memo, input, at, start) } else { found }
        }
    }

    /// An upper bound on how far any scanner reads beyond the byte after its token.
    pub fn max_backtrack(&self) -> usize {
        self.scanners.iter().map(Scanner::max_backtrack).max().unwrap_or(0)
    }

    /// A condition that holds if no further input could change the token that one of `scanners` has
    /// found, which ends at `end`. The variable `limit` is `usize::MAX` if the input is complete.
    pub fn is_final(&self, scanners: &[ScannerId]) -> TokenStream {
        let uses_tables =
            scanners.iter().any(|&id| self.scanners[id].needs_memo() || !self.delimited(id).is_empty());
        let by_tables = uses_tables.then(|| quote!(&&(limit == usize::MAX || !memo.reached_end())));
        quote!(end <= limit #by_tables)
    }

    fn delimited(&self, id: ScannerId) -> Vec<TokenStream> {
        let is_delimited =
            |t: &&TerminalId| matches!(self.grammar.tokens[**t].definition, TokenDefinition::Delimited(_));
        self.scanners[id]
            .terminals
            .iter()
            .filter(is_delimited)
            .map(|&terminal| self.symbols.terminal(terminal))
            .collect()
    }

    fn table_start(&self, start: StateId) -> TokenStream {
        let start = Literal::u32_unsuffixed(self.lexer.table_state(start).0);
        quote!(rt::lexer::LexState(#start))
    }
}

/// The transitions of `start`, in one list for each scanner.
fn split_by_scanner(
    automaton: &mut ByteAutomaton,
    keyword_states: &mut KeywordStates,
    start: StateId,
) -> Vec<Vec<(ByteSet, Transition)>> {
    let transitions = automaton.transitions(start);
    let targets = transitions.iter().filter_map(|(_, transition)| transition.target());
    let name_loops: Vec<_> = targets
        .filter_map(|to| keyword_states.name_loop_of(automaton, to).filter(|&name_loop| name_loop != to))
        .collect();
    let mut scanners: Vec<(ScannerKey, Vec<_>)> = Vec::new();
    for (bytes, transition) in transitions {
        let key = transition.target().map_or(ScannerKey::Tables, |to| {
            let name_loop =
                keyword_states.name_loop_of(automaton, to).filter(|name_loop| name_loops.contains(name_loop));
            name_loop.map_or_else(
                || ScannerKey::Terminals(automaton.reachable_terminals(to).clone()),
                ScannerKey::Word,
            )
        });
        match scanners.iter_mut().find(|(other, _)| *other == key) {
            Some((_, transitions)) => transitions.push((bytes, transition)),
            None => scanners.push((key, vec![(bytes, transition)])),
        }
    }
    scanners.into_iter().map(|(_, transitions)| transitions).collect()
}
