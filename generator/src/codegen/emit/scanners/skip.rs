//! The functions that pass over skipped tokens, for a parser that is fused with its lexer.

use keller_runtime::id::Context;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{ScannerId, Scanners};
use crate::base::id::Id;
use crate::base::sort::Sort;
use crate::codegen::emit::inline;
use crate::front::grammar::ModeId;

impl Scanners<'_> {
    /// The name of the function for `context`, unless nothing is skipped there.
    pub fn skip_name(&self, context: Context) -> Option<Ident> {
        let own = self.skipping(self.in_context(context));
        self.skip_sets().iter().position(|set| *set == own).map(name)
    }

    /// The functions, one for each distinct set of scanners. Each moves `at` past the skipped tokens that
    /// no further input can change.
    pub fn skip_functions(&self, is_hot: bool) -> TokenStream {
        let functions = self.skip_sets().into_iter().enumerate().map(|(index, scanners)| {
            let (name, inline, is_final) = (name(index), inline(is_hot), self.is_final(&scanners));
            let patterns = scanners.iter().map(|&id| self.scanners[id].first_bytes.pattern());
            let calls = scanners.iter().map(|&id| self.call(id));
            let skipped = self.grammar.tokens.entries().filter(|(_, token)| token.skipped);
            let skipped = skipped.map(|(id, _)| self.symbols.terminal(id));
            quote! {
                #inline
                fn #name(input: &[u8], mut at: usize, limit: usize, memo: &mut Memo, sink: &mut impl DirectSink) -> usize {
                    loop {
                        let (terminal, end) = match input.get(at) { #(Some(#patterns) => #calls,)* _ => return at };
                        if !(matches!(terminal, #(#skipped)|*) && #is_final) {
                            return at;
                        }
                        sink.skip(Token::new(terminal, at, end));
                        at = end;
                    }
                }
            }
        });
        functions.collect()
    }

    /// Declares `at`, after any byte-order mark, and what else the functions need for a whole input.
    pub fn origin() -> TokenStream {
        quote! {
            let (memo, limit) = (&mut Memo::new(), usize::MAX);
            let mut at = LEXER.origin(input);
            if at > 0 {
                sink.skip(Token::new(Terminal::END, 0, at));
            }
        }
    }

    /// Moves `at` to the next token that is not skipped, and declares its `terminal` and `end`.
    pub fn next_token(&self, context: Context) -> TokenStream {
        let skip = self.skip_name(context).map(|skip| quote!(at = #skip(input, at, limit, memo, sink);));
        let scanners = self.in_context(context).iter().copied();
        let is_parsed =
            |&id: &ScannerId| self.scanners[id].terminals.iter().any(|&t| !self.grammar.tokens[t].skipped);
        let mut scanners: Vec<_> = scanners.filter(is_parsed).collect();
        scanners.sort_stable_by_key(|&id| self.scanners[id].first_bytes.has_range());
        let patterns = scanners.iter().map(|&id| self.scanners[id].first_bytes.pattern());
        let calls = scanners.iter().map(|&id| self.call(id));
        quote! {
            #skip
            let (terminal, end) = match input.get(at) {
                #(Some(#patterns) => #calls,)*
                Some(_) => (Terminal::INVALID, at),
                None => (Terminal::END, at),
            };
        }
    }

    /// Moves `at` past a token that is skipped only at the start of the input.
    pub fn prologue(&self, context: Context) -> TokenStream {
        let at_start = self.grammar.tokens.entries().filter(|(_, token)| token.at_start);
        let at_start: Vec<_> = at_start.map(|(id, _)| self.symbols.terminal(id)).collect();
        let start = self.table_start(self.lexer.start(ModeId::new(0), context, true));
        if at_start.is_empty() {
            return TokenStream::new();
        }
        quote! {
            let first = rt::lexer::scan_from_tables(&LEXER, memo, input, at, #start);
            if let (terminal @ (#(#at_start)|*), end) = first {
                sink.skip(Token::new(terminal, at, end));
                at = end;
            }
        }
    }

    /// Whether some of the scanner's tokens are skipped.
    fn may_skip(&self, id: ScannerId) -> bool {
        self.scanners[id].terminals.iter().any(|&terminal| self.grammar.tokens[terminal].skipped)
    }

    fn skipping(&self, scanners: &[ScannerId]) -> Vec<ScannerId> {
        scanners.iter().copied().filter(|&id| self.may_skip(id)).collect()
    }

    fn skip_sets(&self) -> Vec<Vec<ScannerId>> {
        let mut sets = Vec::new();
        for set in self.by_start.values().map(|scanners| self.skipping(scanners)) {
            if !set.is_empty() && !sets.contains(&set) {
                sets.push(set);
            }
        }
        sets
    }
}

fn name(index: usize) -> Ident {
    if index == 0 { format_ident!("skip") } else { format_ident!("skip_{}", index + 1) }
}
