//! The built-in lexer, its tables, and what its direct code calls.

use core::ops::Range;

use crate::id::{Context, Terminal};
pub use crate::lexing::{
    Candidate, Commands, Conditions, Decoder, Delimiter, Indentation, LexState, LexTables, Lexeme, Lexer,
    Memo, Mode, ModeChange, Network, Node, NodeId, Scanned, Scanner, Tag, tokens,
};
pub use crate::lexing::{ScanAnswer, ScanState};

constructors! {
    LexTables;
    lists {
        with_classes(classes: u8);
        with_rows(rows: u32);
        with_starts(starts: u32);
        with_ranks(ranks: u16);
        with_roles(roles: u8);
        with_mode_changes(mode_changes: ModeChange);
        with_delimiters(delimiters: Delimiter);
        with_line_enders(line_enders: u16);
        with_implied(implied: u16);
        with_gap_lookaheads(gap_lookaheads: u16);
        with_gap_contexts(gap_contexts: u16);
    }
    values {
        with_class_count(class_count: u32 = 0);
        with_decoder(decoder: Decoder = Decoder::new());
        with_commands(commands: Commands = Commands::new());
        with_conditions(conditions: Conditions = Conditions::new());
        with_network(network: Network = Network::new());
        with_last_looping(last_looping: LexState = LexState::DEAD);
        with_every_token(every_token: Context = Context(0));
        with_indentation(indentation: Option<Indentation> = None);
        with_utf8(utf8: bool = false);
        with_skips_bom(skips_bom: bool = false);
    }
}

constructors! {
    Decoder;
    lists {
        with_trie(trie: u32);
        with_targets(targets: u32);
    }
    values {
        with_class_count(class_count: u32 = 0);
    }
}

constructors! {
    Commands;
    lists {
        with_change_ends(change_ends: u32);
        with_kinds(kinds: u16);
        with_insertions(insertions: u32);
        with_may_end(may_end: bool);
    }
    values {
        with_empty_tokens(empty_tokens: u32 = 0);
    }
}

constructors! {
    Conditions;
    lists {
        with_candidates(candidates: Candidate);
        with_ends(ends: u32);
    }
    values {}
}

constructors! {
    Network;
    lists {
        with_tokens(tokens: Candidate);
        with_entries(entries: NodeId);
        with_competes(competes: bool);
        with_nodes(nodes: Node);
        with_first_bytes(first_bytes: u64);
    }
    values {
        with_steps_per_byte(steps_per_byte: u32 = 0);
    }
}

impl Candidate {
    /// A token with its conditions, in the order of the fields.
    pub const fn new(terminal: Terminal, at_end: bool, before: LexState, not_before: LexState) -> Self {
        Self { terminal, at_end, before, not_before }
    }
}

impl Delimiter {
    /// A delimited token that ends at `closer`, and nests unless `reopener` is the dead state.
    pub const fn new(terminal: Terminal, closer: LexState, reopener: LexState) -> Self {
        Self { terminal, closer, reopener, tag: None }
    }

    /// The same, with a closer that repeats a part of the opener.
    pub const fn with_tag(self, tag: Tag) -> Self {
        Self { tag: Some(tag), ..self }
    }
}

impl Tag {
    /// The start states of the pieces, in the order of the fields.
    pub const fn new(
        before: LexState,
        rest: LexState,
        tag: LexState,
        after: LexState,
        head: LexState,
    ) -> Self {
        Self { before, rest, tag, after, head }
    }
}

impl Indentation {
    /// The tokens of an `indentation` block.
    pub const fn new(newline: Terminal, indent: Terminal, dedent: Terminal) -> Self {
        Self { newline, indent, dedent }
    }
}

/// Calls the author's `#[scan_with]` function. This signature gives a closure its types.
#[inline(always)]
pub fn scan_with<'input, I: ?Sized, S, T>(
    text: &'input I,
    matched: Range<usize>,
    state: &mut S,
    function: impl FnOnce(&'input I, Range<usize>, &mut S) -> Result<T, &'static str>,
) -> Result<T, &'static str> {
    function(text, matched, state)
}

/// Finds a longest match from the tables, where direct code gives up.
#[cold]
#[inline(never)]
pub fn scan_from_tables(
    tables: &LexTables,
    memo: &mut Memo,
    input: &[u8],
    at: usize,
    start: LexState,
) -> (Terminal, usize) {
    tables.scan(memo, input, at, start)
}

/// The delimited token that `opener` opens and its end, or an invalid token if it is never closed.
#[inline(never)]
pub fn find_closer(
    tables: &LexTables,
    memo: &mut Memo,
    input: &[u8],
    terminal: Terminal,
    opener: Range<usize>,
) -> (Terminal, usize) {
    tables
        .delimited_end(memo, input, terminal, opener.clone())
        .map_or((Terminal::INVALID, opener.start), |end| (terminal, end))
}
