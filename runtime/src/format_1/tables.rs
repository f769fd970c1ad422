//! The tables as format 1 spells them, in struct literals. No field may be added, renamed or removed.
//!
//! `current` gives today's table over the same arrays. It copies only pointers and lengths.

use crate::format_2 as rt;
use crate::format_2::lexer::{Delimiter, Indentation, LexState, ModeChange};
use crate::id::{Context, Terminal};
use crate::lexing::TokenNames;
use crate::metadata::item_range;

/// Format 1 writes `Cow::Borrowed(..)` around each array, and never anything else.
pub enum Cow<T: ?Sized + 'static> {
    Borrowed(&'static T),
}

impl<T: ?Sized> Cow<T> {
    #[inline(always)]
    fn get(&self) -> &'static T {
        let Self::Borrowed(array) = self;
        array
    }
}

pub struct Strings {
    pub text: Cow<str>,
    pub ends: Cow<[u32]>,
}

impl Strings {
    #[inline]
    fn current(&self) -> rt::parser::Strings {
        rt::parser::Strings::new(self.text.get(), self.ends.get())
    }
}

impl TokenNames for Strings {
    fn name(&self, terminal: Terminal) -> &str {
        &self.text.get()[item_range(self.ends.get(), terminal.index())]
    }
}

pub struct TerminalSets {
    pub terminals: Cow<[u16]>,
    pub ends: Cow<[u32]>,
}

impl TerminalSets {
    #[inline]
    fn current(&self) -> rt::parser::TerminalSets {
        rt::parser::TerminalSets::new(self.terminals.get(), self.ends.get())
    }
}

pub struct Names {
    pub closers: Cow<[u16]>,
    pub tokens: Strings,
    pub displays: Strings,
    pub phrases: Strings,
    pub phrase_starts: TerminalSets,
    pub phrase_follows: TerminalSets,
}

impl Names {
    #[inline]
    pub(super) fn current(&self) -> rt::parser::Names {
        rt::parser::Names::new()
            .with_closers(self.closers.get())
            .with_tokens(self.tokens.current())
            .with_displays(self.displays.current())
            .with_phrases(self.phrases.current())
            .with_phrase_first_sets(self.phrase_starts.current())
            .with_phrase_predecessors(self.phrase_follows.current())
    }
}

pub struct Shapes {
    pub shape_rules: Cow<[u32]>,
    pub roots: Cow<[u32]>,
    pub steps: Cow<[u64]>,
    pub step_starts: Cow<[u32]>,
    pub deferred_lengths: Cow<[u32]>,
    pub tokens: Strings,
    pub rules: Strings,
    pub labels: Strings,
    pub shape_names: Strings,
}

impl Shapes {
    #[inline]
    pub(super) fn current(&self) -> rt::parser::Shapes {
        rt::parser::Shapes::new()
            .with_shape_rules(self.shape_rules.get())
            .with_roots(self.roots.get())
            .with_steps(self.steps.get())
            .with_step_starts(self.step_starts.get())
            .with_deferred_lengths(self.deferred_lengths.get())
            .with_tokens(self.tokens.current())
            .with_rules(self.rules.current())
            .with_labels(self.labels.current())
            .with_shape_names(self.shape_names.current())
    }
}

pub struct LexTables {
    pub classes: Cow<[u8]>,
    pub rows: Cow<[u32]>,
    pub starts: Cow<[u32]>,
    pub ranks: Cow<[u16]>,
    pub roles: Cow<[u8]>,
    pub mode_changes: Cow<[ModeChange]>,
    pub delimiters: Cow<[Delimiter]>,
    pub class_count: u32,
    pub last_looping: LexState,
    pub every_token: Context,
    pub indentation: Option<Indentation>,
    pub utf8: bool,
    pub skips_bom: bool,
}

impl LexTables {
    #[inline]
    pub(super) fn current(&self) -> rt::lexer::LexTables {
        rt::lexer::LexTables::new()
            .with_classes(self.classes.get())
            .with_rows(self.rows.get())
            .with_starts(self.starts.get())
            .with_ranks(self.ranks.get())
            .with_roles(self.roles.get())
            .with_mode_changes(self.mode_changes.get())
            .with_delimiters(self.delimiters.get())
            .with_class_count(self.class_count)
            .with_last_looping(self.last_looping)
            .with_every_token(self.every_token)
            .with_indentation(self.indentation)
            .with_utf8(self.utf8)
            .with_skips_bom(self.skips_bom)
    }
}

pub struct DfaTables {
    pub starts: Cow<[u32]>,
    pub columns: Cow<[u16]>,
    pub moves: Cow<[u32]>,
    pub contexts: Cow<[u16]>,
    pub width: u32,
}

impl DfaTables {
    #[inline]
    pub(super) fn current(&self) -> rt::dfa::DfaTables {
        rt::dfa::DfaTables::new()
            .with_starts(self.starts.get())
            .with_columns(self.columns.get())
            .with_transitions(self.moves.get())
            .with_contexts(self.contexts.get())
            .with_width(self.width)
    }
}

pub struct LrTables {
    pub starts: Cow<[u32]>,
    pub action_rows: Cow<[u32]>,
    pub shared_rows: Cow<[u32]>,
    pub actions: Cow<[u32]>,
    pub action_checks: Cow<[u16]>,
    pub default_actions: Cow<[u32]>,
    pub splits: Cow<[u32]>,
    pub goto_columns: Cow<[u32]>,
    pub gotos: Cow<[u32]>,
    pub goto_checks: Cow<[u32]>,
    pub default_gotos: Cow<[u32]>,
    pub lefts: Cow<[u32]>,
    pub lengths: Cow<[u32]>,
    pub contexts: Cow<[u16]>,
    pub terminal_count: u16,
}

impl LrTables {
    #[inline]
    pub(super) fn current(&self) -> rt::lr::LrTables {
        rt::lr::LrTables::new()
            .with_starts(self.starts.get())
            .with_action_rows(self.action_rows.get())
            .with_shared_rows(self.shared_rows.get())
            .with_actions(self.actions.get())
            .with_action_checks(self.action_checks.get())
            .with_default_actions(self.default_actions.get())
            .with_splits(self.splits.get())
            .with_goto_columns(self.goto_columns.get())
            .with_gotos(self.gotos.get())
            .with_goto_checks(self.goto_checks.get())
            .with_default_gotos(self.default_gotos.get())
            .with_left_sides(self.lefts.get())
            .with_lengths(self.lengths.get())
            .with_contexts(self.contexts.get())
            .with_terminal_count(self.terminal_count)
    }
}

pub struct CykTables {
    pub entries: Cow<[u32]>,
    pub nullable: Cow<[bool]>,
    pub letter_starts: Cow<[u32]>,
    pub letters: Cow<[u32]>,
    pub pair_starts: Cow<[u32]>,
    pub pairs: Cow<[u32]>,
    pub production_starts: Cow<[u32]>,
    pub productions: Cow<[u32]>,
    pub symbol_starts: Cow<[u32]>,
    pub symbols: Cow<[u32]>,
}

impl CykTables {
    #[inline]
    pub(super) fn current(&self) -> rt::cyk::CykTables {
        rt::cyk::CykTables::new()
            .with_entries(self.entries.get())
            .with_nullable(self.nullable.get())
            .with_terminal_rule_starts(self.letter_starts.get())
            .with_terminal_rules(self.letters.get())
            .with_pair_starts(self.pair_starts.get())
            .with_pairs(self.pairs.get())
            .with_production_starts(self.production_starts.get())
            .with_productions(self.productions.get())
            .with_symbol_starts(self.symbol_starts.get())
            .with_symbols(self.symbols.get())
    }
}

pub struct ForestTables {
    pub rule_roles: Cow<[u8]>,
    pub alternative_rules: Cow<[u32]>,
    pub production_starts: Cow<[u32]>,
    pub productions: Cow<[u32]>,
    pub roots: Cow<[u32]>,
    pub piece_alternatives: Cow<[u32]>,
    pub piece_widths: Cow<[u32]>,
    pub piece_ends: Cow<[u32]>,
    pub piece_parts: Cow<[u32]>,
    pub settled: bool,
    pub token_names: Strings,
    pub rule_names: Strings,
    pub alternative_names: Strings,
}

impl ForestTables {
    #[inline]
    pub(super) fn current(&self) -> rt::forest::ForestTables {
        rt::forest::ForestTables::new()
            .with_rule_roles(self.rule_roles.get())
            .with_alternative_rules(self.alternative_rules.get())
            .with_production_starts(self.production_starts.get())
            .with_productions(self.productions.get())
            .with_roots(self.roots.get())
            .with_piece_alternatives(self.piece_alternatives.get())
            .with_piece_widths(self.piece_widths.get())
            .with_piece_ends(self.piece_ends.get())
            .with_piece_parts(self.piece_parts.get())
            .with_precedence_resolved(self.settled)
            .with_token_names(self.token_names.current())
            .with_rule_names(self.rule_names.current())
            .with_alternative_names(self.alternative_names.current())
    }
}

pub struct Endings {
    pub exit_starts: Cow<[u32]>,
    pub exits: Cow<[u32]>,
    pub symbols: Cow<[u32]>,
}

impl Endings {
    #[inline]
    pub(super) fn current(&self) -> rt::recovery::Endings {
        rt::recovery::Endings::new()
            .with_exit_starts(self.exit_starts.get())
            .with_exits(self.exits.get())
            .with_symbols(self.symbols.get())
    }
}
