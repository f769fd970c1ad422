//! Writes the function of one scanner.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::blocks::{Block, Exit, FIRST, Scanner};
use super::bytes::ByteSet;
use super::keywords::KeywordTable;
use super::{ScannerId, Scanners};
use crate::base::id::{Id, IdVec};
use crate::codegen::docs;
use crate::codegen::emit::flow::{BlockId, ControlFlowGraph, structure};
use crate::codegen::emit::inline;

/// A vector kernel spends two or three instructions on each range; beyond this many, a byte loop wins.
const MAX_RANGES: usize = 8;
/// The runs of a class with fewer bytes, such as spaces or digits, are often short.
const SMALL_CLASS: u32 = 32;

impl Scanners<'_> {
    pub(super) fn function(&self, id: ScannerId, is_hot: bool) -> TokenStream {
        let (name, scanner) = (&self.names[id], &self.scanners[id]);
        let start = self.table_start(scanner.start);
        let from_tables = quote!(rt::lexer::scan_from_tables(&LEXER, memo, input, start, #start));
        let writer = ScannerWriter { scanners: self, name, scanner, from_tables: &from_tables };
        let body = structure(&writer, FIRST);
        let memo = scanner.needs_memo().then(|| quote!(, memo: &mut Memo));
        let guard = scanner.can_rescan.then(|| quote!(if memo.covers(start) { return #from_tables; }));
        let last = scanner.blocks.ids().any(|block| writer.saves_match(block));
        let last = last.then(|| quote!(let mut last = (t::INVALID, start);));
        let tables = scanner
            .blocks
            .entries()
            .filter_map(|(id, block)| Some(writer.word_table(id, block.words.as_ref()?)));
        let spellings =
            scanner.terminals.iter().map(|&terminal| docs::code(&self.grammar.tokens[terminal].spelling));
        let (doc, inline) = (docs::line(&spellings.collect::<Vec<_>>().join(", ")), inline(is_hot));
        quote! {
            #(#tables)*
            #doc
            #inline
            fn #name(input: &[u8], start: usize #memo) -> (Terminal, usize) {
                #guard
                let mut at = start;
                #last
                #body
            }
        }
    }
}

struct ScannerWriter<'a> {
    scanners: &'a Scanners<'a>,
    name: &'a Ident,
    scanner: &'a Scanner,
    /// An expression that scans the token again from the tables.
    from_tables: &'a TokenStream,
}

impl ControlFlowGraph for ScannerWriter<'_> {
    fn successors(&self) -> IdVec<BlockId, Vec<BlockId>> {
        let inner = |block: &Block| block.exits.iter().filter_map(|(_, to)| self.jumps_to(to)).collect();
        self.scanner.blocks.iter().map(inner).collect()
    }

    fn name(&self, block: BlockId) -> String {
        format!("state{}", block.index())
    }

    fn write(&self, id: BlockId, jumps: Vec<TokenStream>) -> TokenStream {
        let block = &self.scanner.blocks[id];
        let is_skipped = block.accept.is_some_and(|terminal| self.scanners.grammar.tokens[terminal].skipped);
        let run = (!block.run.is_empty()).then(|| run(block.run, is_skipped));
        let save_match = self.saves_match(id).then(|| self.accepted(id)).map(|token| quote!(last = #token;));
        let stop = match block.accept {
            Some(_) if save_match.is_none() => self.accepted(id),
            None if self.scanner.can_rescan => self.from_tables.clone(),
            None if !self.scanner.blocks.ids().any(|block| self.saves_match(block)) => {
                quote!((t::INVALID, start))
            }
            _ => quote!(last),
        };
        let mut jumps = jumps.into_iter();
        let mut arms = block.exits.iter().map(|(bytes, to)| {
            let (guard, advance) = match to {
                Exit::Bytes(rest, _) if rest.is_empty() => (None, quote!(at += 1;)),
                Exit::Bytes(rest, _) => {
                    let (length, rest) =
                        (Literal::usize_unsuffixed(1 + rest.len()), Literal::byte_string(rest));
                    (Some(quote!(if input[at + 1..].starts_with(#rest))), quote!(at += #length;))
                }
                Exit::Character(_) => (None, quote!(at += input[at].leading_ones() as usize;)),
                Exit::Tables => (None, TokenStream::new()),
            };
            let result = to.target().map_or_else(|| self.from_tables.clone(), |to| self.accepted(to));
            let then =
                self.jumps_to(to).and_then(|_| jumps.next()).unwrap_or_else(|| quote!(return #result;));
            (bytes.pattern(), guard, quote!(#advance #then))
        });
        let branch = match block.exits.len() {
            0 => quote!(return #stop;),
            // The caller has seen the first byte.
            1 if id == FIRST => match arms.next() {
                Some((_, Some(guard), code)) => quote!(#guard { #code } return #stop;),
                only => only.map(|(_, _, code)| code).unwrap_or_default(),
            },
            _ => {
                let arms = arms.map(|(pattern, guard, code)| quote!(Some(#pattern) #guard => { #code }));
                quote!(match input.get(at) { #(#arms)* _ => return #stop, })
            }
        };
        quote!(#run #save_match #branch)
    }
}

impl ScannerWriter<'_> {
    /// The block that an exit jumps to. There is no jump if the target would only return its token.
    fn jumps_to(&self, to: &Exit) -> Option<BlockId> {
        to.target().filter(|&to| !self.scanner.blocks[to].is_leaf())
    }

    /// Whether a scan may backtrack to the block, which must then save its match in `last`.
    fn saves_match(&self, id: BlockId) -> bool {
        let blocks = &self.scanner.blocks;
        let mut targets = blocks[id].exits.iter().filter_map(|(_, to)| to.target());
        !self.scanner.can_rescan
            && blocks[id].accept.is_some()
            && targets.any(|to| blocks[to].accept.is_none())
    }

    /// An expression for the token that the block accepts, which ends at `at`.
    fn accepted(&self, id: BlockId) -> TokenStream {
        let block = &self.scanner.blocks[id];
        if block.words.is_some() {
            let table = self.table_name(id);
            return quote!((#table.terminal(input, start, at), at));
        }
        let terminal = self.scanners.symbols.terminal(block.accept.unwrap_or(crate::front::grammar::INVALID));
        quote!((#terminal, at))
    }

    fn table_name(&self, id: BlockId) -> Ident {
        format_ident!("{}_WORDS_{}", self.name.to_string().to_uppercase(), id.index())
    }

    fn word_table(&self, id: BlockId, table: &KeywordTable) -> TokenStream {
        let (name, symbols) = (self.table_name(id), self.scanners.symbols);
        let otherwise = self.scanner.blocks[id].accept.map(|terminal| symbols.terminal(terminal));
        let count = table.words.len().next_power_of_two();
        // Padded to a power of two, so that a mask stands in for the bounds check.
        let words = table.words.iter().cycle().take(count).map(|(text, terminal)| {
            let (text, terminal) = (Literal::byte_string(text), symbols.terminal(*terminal));
            quote!(rt::direct::Word::new(#text, #terminal))
        });
        let (size, count) = (Literal::usize_unsuffixed(table.slots.len()), Literal::usize_unsuffixed(count));
        let multiplier = Literal::u64_unsuffixed(table.multiplier);
        let slots = table.slots.iter().map(|&word| Literal::u8_unsuffixed(word));
        quote! {
            static #name: rt::direct::Words<#size, #count> = rt::direct::Words::new(#multiplier, [#(#slots),*], [#(#words),*], #otherwise);
        }
    }
}

/// A statement that moves `at` past a run of bytes of `class`. `is_skipped` says what kind of token the
/// run is in.
pub fn run(class: ByteSet, is_skipped: bool) -> TokenStream {
    let (inside, outside) = (class.ranges().len(), class.complement().ranges().len());
    let (ranges, exits) = (class.argument(), class.complement().argument());
    if inside.min(outside) > MAX_RANGES {
        let pattern = class.pattern();
        quote!(while let Some(#pattern) = input.get(at) { at += 1; })
    } else if class.len() < SMALL_CLASS {
        // The first bytes are tested one by one, before a vector is loaded. White space is mostly one
        // byte or a whole indentation, and a number often has a few digits.
        let probes = if is_skipped { quote!(1) } else { quote!(3) };
        quote!(at = rt::direct::briefly_in(input, at, #probes, #ranges);)
    } else if outside <= inside {
        quote!(at = rt::direct::until(input, at, #exits);)
    } else {
        quote!(at = rt::direct::while_in(input, at, #ranges);)
    }
}
