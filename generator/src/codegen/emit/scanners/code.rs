//! The function that scans the tokens of one group.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::bytes::ByteSet;
use super::group::{Block, FIRST, Group, Move};
use super::words::WordTable;
use super::{GroupId, Scanners};
use crate::base::id::{Id, IdVec};
use crate::codegen::docs;
use crate::codegen::emit::flow::{BlockId, Flow, structure};
use crate::codegen::emit::inline;

/// A vector kernel spends two or three instructions on each range; beyond this many, a byte loop wins.
const MOST_RANGES: usize = 8;
/// The runs of a class with fewer bytes, such as spaces or digits, are often short.
const SMALL_CLASS: u32 = 32;

impl Scanners<'_> {
    pub(super) fn function(&self, id: GroupId, is_hot: bool) -> TokenStream {
        let (name, group) = (&self.names[id], &self.groups[id]);
        let start = self.table_start(group.start);
        let slowly = quote!(rt::lexer::scan_from_tables(&LEXER, memo, input, start, #start));
        let writer = Writer { scanners: self, name, group, slowly: &slowly };
        let body = structure(&writer, FIRST);
        let memo = group.needs_memo().then(|| quote!(, memo: &mut Memo));
        let guard = group.can_rescan.then(|| quote!(if memo.covers(start) { return #slowly; }));
        let last = group.blocks.ids().any(|block| writer.remembers(block));
        let last = last.then(|| quote!(let mut last = (t::INVALID, start);));
        let tables = group
            .blocks
            .entries()
            .filter_map(|(id, block)| Some(writer.word_table(id, block.words.as_ref()?)));
        let spellings =
            group.terminals.iter().map(|&terminal| docs::code(&self.grammar.tokens[terminal].spelling));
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

struct Writer<'a> {
    scanners: &'a Scanners<'a>,
    name: &'a Ident,
    group: &'a Group,
    /// The token as the tables scan it.
    slowly: &'a TokenStream,
}

impl Flow for Writer<'_> {
    fn successors(&self) -> IdVec<BlockId, Vec<BlockId>> {
        let inner = |block: &Block| block.moves.iter().filter_map(|(_, to)| self.jumps_to(to)).collect();
        self.group.blocks.iter().map(inner).collect()
    }

    fn name(&self, block: BlockId) -> String {
        format!("state{}", block.index())
    }

    fn write(&self, id: BlockId, jumps: Vec<TokenStream>) -> TokenStream {
        let block = &self.group.blocks[id];
        let is_skipped = block.accept.is_some_and(|terminal| self.scanners.grammar.tokens[terminal].skipped);
        let run = (!block.run.is_empty()).then(|| run(block.run, is_skipped));
        let remember = self.remembers(id).then(|| self.accepted(id)).map(|token| quote!(last = #token;));
        let stop = match block.accept {
            Some(_) if remember.is_none() => self.accepted(id),
            None if self.group.can_rescan => self.slowly.clone(),
            None if !self.group.blocks.ids().any(|block| self.remembers(block)) => {
                quote!((t::INVALID, start))
            }
            _ => quote!(last),
        };
        let mut jumps = jumps.into_iter();
        let mut arms = block.moves.iter().map(|(bytes, to)| {
            let (guard, advance) = match to {
                Move::Bytes(rest, _) if rest.is_empty() => (None, quote!(at += 1;)),
                Move::Bytes(rest, _) => {
                    let (length, rest) =
                        (Literal::usize_unsuffixed(1 + rest.len()), Literal::byte_string(rest));
                    (Some(quote!(if input[at + 1..].starts_with(#rest))), quote!(at += #length;))
                }
                Move::Character(_) => (None, quote!(at += input[at].leading_ones() as usize;)),
                Move::Tables => (None, TokenStream::new()),
            };
            let result = to.target().map_or_else(|| self.slowly.clone(), |to| self.accepted(to));
            let then =
                self.jumps_to(to).and_then(|_| jumps.next()).unwrap_or_else(|| quote!(return #result;));
            (bytes.pattern(), guard, quote!(#advance #then))
        });
        let branch = match block.moves.len() {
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
        quote!(#run #remember #branch)
    }
}

impl Writer<'_> {
    /// The target of a move, unless all that is left to do there is to return.
    fn jumps_to(&self, to: &Move) -> Option<BlockId> {
        to.target().filter(|&to| !self.group.blocks[to].is_last())
    }

    /// Whether a scan may have to fall back to the block.
    fn remembers(&self, id: BlockId) -> bool {
        let blocks = &self.group.blocks;
        let mut targets = blocks[id].moves.iter().filter_map(|(_, to)| to.target());
        !self.group.can_rescan && blocks[id].accept.is_some() && targets.any(|to| blocks[to].accept.is_none())
    }

    /// The token that ends at `at`, in the block.
    fn accepted(&self, id: BlockId) -> TokenStream {
        let block = &self.group.blocks[id];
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

    fn word_table(&self, id: BlockId, table: &WordTable) -> TokenStream {
        let (name, symbols) = (self.table_name(id), self.scanners.symbols);
        let otherwise = self.group.blocks[id].accept.map(|terminal| symbols.terminal(terminal));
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

/// Moves `at` past the bytes of `class`, in a token that is skipped or not.
pub fn run(class: ByteSet, is_skipped: bool) -> TokenStream {
    let (inside, outside) = (class.ranges().len(), class.complement().ranges().len());
    let (ranges, exits) = (class.argument(), class.complement().argument());
    if inside.min(outside) > MOST_RANGES {
        let pattern = class.pattern();
        quote!(while let Some(#pattern) = input.get(at) { at += 1; })
    } else if class.len() < SMALL_CLASS {
        // A gap is mostly one space or a whole indentation; a number often has a few digits.
        let probes = if is_skipped { quote!(1) } else { quote!(3) };
        quote!(at = rt::direct::briefly_in(input, at, #probes, #ranges);)
    } else if outside <= inside {
        quote!(at = rt::direct::until(input, at, #exits);)
    } else {
        quote!(at = rt::direct::while_in(input, at, #ranges);)
    }
}
