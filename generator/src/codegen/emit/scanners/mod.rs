//! The lexer as code. The first bytes of a start state fall into groups, and each group gets a
//! function that scans its tokens, so a parser state enters only the automata that can follow.

mod bytes;
mod code;
mod group;
mod rows;
mod skip;
mod words;

use std::collections::BTreeMap;

use keller_runtime::id::Context;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use rustc_hash::FxHashMap;

pub use self::bytes::ByteSet;
pub use self::code::run;
use self::group::Group;
use self::rows::{Rows, Step};
use self::words::Shadows;
use super::symbols::Symbols;
use crate::analysis::lexer::Lexer;
use crate::base::id::{Id, IdVec, ids};
use crate::codegen::names::Namespace;
use crate::front::grammar::{Definition, Grammar, ModeId};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::StateId;

ids! {
    /// One of the scanning functions.
    pub struct GroupId;
}

/// A lexer with more states, or more blocks of code, stays in its tables.
const MOST_STATES: usize = 20_000;
const MOST_BLOCKS: usize = 1_500;

pub struct Scanners<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    symbols: &'a Symbols,
    pub groups: IdVec<GroupId, Group>,
    names: IdVec<GroupId, Ident>,
    by_start: BTreeMap<StateId, Vec<GroupId>>,
}

/// What the first bytes of one group have in common.
#[derive(PartialEq)]
enum Kinship {
    /// They start a name or one of its keywords.
    Word(StateId),
    /// They can end in the same terminals.
    Terminals(fixedbitset::FixedBitSet),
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
        if lexer.dfa().states().len() > MOST_STATES {
            return None;
        }
        let mut rows = Rows::new(lexer, grammar.settings.alphabet, grammar.tokens.len());
        let mut shadows = Shadows::default();
        let (mut groups, mut by_start, mut ids) = (IdVec::default(), BTreeMap::new(), FxHashMap::default());
        let mut blocks = 0;
        let starts =
            grammar.modes.ids().flat_map(|mode| contexts.iter().map(move |&c| lexer.start(mode, c, false)));
        for start in starts {
            if by_start.contains_key(&start) {
                continue;
            }
            let mut own = Vec::new();
            for steps in kindred(&mut rows, &mut shadows, start) {
                // The tables need the whole start state; any other step tells all that follows it.
                let key = (steps.iter().any(|&(_, step)| step == Step::Tables).then_some(start), steps);
                own.push(*ids.entry(key).or_insert_with_key(|(_, steps)| {
                    let group = Group::new(&mut rows, &mut shadows, start, steps);
                    blocks += group.blocks.len();
                    groups.push(group)
                }));
            }
            if blocks > MOST_BLOCKS {
                return None;
            }
            by_start.insert(start, own);
        }
        let mut functions = Namespace::default();
        let names = groups.iter().map(|group: &Group| {
            let named = group.terminals.iter().find(|&&terminal| grammar.tokens[terminal].name.is_some());
            let main =
                named.or(group.terminals.first()).map_or("", |&terminal| &symbols.token_words[terminal]);
            functions.snake(&format!("scan_{}", Namespace::default().snake(main)))
        });
        Some(Self { grammar, lexer, symbols, names: names.collect(), groups, by_start })
    }

    /// Whether a parser can call the functions itself, with no lexer in between.
    pub fn can_fuse(&self) -> bool {
        let is_plain = |token: &crate::front::grammar::Token| match token.definition {
            Definition::Scanned(..) => false,
            Definition::Pattern(_) => token.skipped || !token.at_start,
            _ => !token.at_start,
        };
        self.lexer.is_stateless() && self.grammar.tokens.iter().all(is_plain)
    }

    /// The groups of the main mode.
    pub fn in_context(&self, context: Context) -> &[GroupId] {
        &self.by_start[&self.lexer.start(ModeId::new(0), context, false)]
    }

    /// An expression for the terminal and the end of the whole token at `at`.
    pub fn call(&self, id: GroupId) -> TokenStream {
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

    /// The same, but only up to the end of a delimited token's opener.
    fn longest_match(&self, id: GroupId) -> TokenStream {
        let (name, group) = (&self.names[id], &self.groups[id]);
        match group.single_byte().map(|terminal| self.symbols.terminal(terminal)) {
            Some(terminal) => quote!((#terminal, at + 1)),
            None if group.needs_memo() => quote!(#name(input, at, memo)),
            None => quote!(#name(input, at)),
        }
    }

    /// The functions. Those that `is_hot` picks are always inlined.
    pub fn functions(&self, is_hot: impl Fn(GroupId) -> bool) -> TokenStream {
        let scanning = self.groups.ids().filter(|&id| self.groups[id].single_byte().is_none());
        scanning.map(|id| self.function(id, is_hot(id))).collect()
    }

    /// The body of the runtime's `Scanner::scan`.
    pub fn scanner(&self) -> TokenStream {
        let arms = self.by_start.iter().map(|(&start, groups)| {
            let start = Literal::u32_unsuffixed(self.lexer.table_state(start).0);
            let patterns = groups.iter().map(|&id| self.groups[id].first_bytes.pattern());
            let calls = groups.iter().map(|&id| self.longest_match(id));
            quote!(#start => match input[at] { #(#patterns => #calls,)* _ => (t::INVALID, at) })
        });
        // Only the tables note a fall-back from the end of the input, which makes an error incomplete.
        let reach = Some(self.longest_fall_back()).filter(|&reach| reach > 0);
        let near_end =
            reach.map(Literal::usize_unsuffixed).map(|reach| quote!(|| input.len() - found.1 <= #reach));
        quote! {
            let found = match start.0 { #(#arms,)* _ => (t::INVALID, at) };
            if found.0 == t::INVALID #near_end { rt::lexer::scan_from_tables(&LEXER, memo, input, at, start) } else { found }
        }
    }

    /// No fewer bytes than any function reads beyond the byte that ends its token.
    pub fn longest_fall_back(&self) -> usize {
        self.groups.iter().map(Group::longest_fall_back).max().unwrap_or(0)
    }

    /// A test that no more input could change the token up to `end` that one of `groups` has found.
    /// A `limit` of `usize::MAX` says that the input is whole.
    pub fn is_sure(&self, groups: &[GroupId]) -> TokenStream {
        let uses_tables =
            groups.iter().any(|&id| self.groups[id].needs_memo() || !self.delimited(id).is_empty());
        let by_tables = uses_tables.then(|| quote!(&&(limit == usize::MAX || !memo.reached_end())));
        quote!(end <= limit #by_tables)
    }

    fn delimited(&self, id: GroupId) -> Vec<TokenStream> {
        let is_delimited =
            |t: &&TerminalId| matches!(self.grammar.tokens[**t].definition, Definition::Delimited(_));
        self.groups[id]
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

/// The first steps of `start`, group by group.
fn kindred(rows: &mut Rows, shadows: &mut Shadows, start: StateId) -> Vec<Vec<(ByteSet, Step)>> {
    let steps = rows.steps(start);
    let targets = steps.iter().filter_map(|(_, step)| step.target());
    let shadowed: Vec<_> =
        targets.filter_map(|to| shadows.loop_of(rows, to).filter(|&main| main != to)).collect();
    let mut groups: Vec<(Kinship, Vec<_>)> = Vec::new();
    for (bytes, step) in steps {
        let kinship = step.target().map_or(Kinship::Tables, |to| {
            let main = shadows.loop_of(rows, to).filter(|main| shadowed.contains(main));
            main.map_or_else(|| Kinship::Terminals(rows.reach(to).clone()), Kinship::Word)
        });
        match groups.iter_mut().find(|(other, _)| *other == kinship) {
            Some((_, steps)) => steps.push((bytes, step)),
            None => groups.push((kinship, vec![(bytes, step)])),
        }
    }
    groups.into_iter().map(|(_, steps)| steps).collect()
}
