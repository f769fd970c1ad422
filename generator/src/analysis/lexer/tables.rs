//! Lays out the DFA over bytes and the tokens' roles as the runtime's `LexTables`.

use keller_runtime::id::Terminal;
use keller_runtime::lexing::{self as runtime, Decoder, Delimiter, LexState, LexTables, Role, Tag};

use super::commands;
use super::conditions::ChoiceLists;
use super::contexts::Specialized;
use super::decoder::Decoding;
use super::delimiters::Pieces;
use super::matches::Matches;
use super::preference::Preference;
use crate::base::id::{Id, IdVec};
use crate::front::grammar::{Alphabet, Delivery, Grammar, INVALID, TokenDefinition};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{ClassId, Dfa, StateId};

/// A state that loops on this many bytes is the inside of a string or a comment, where runs are long.
const WIDE_LOOP: usize = 128;

/// The tables of a DFA, and how their states correspond.
pub(super) struct Layout {
    pub tables: LexTables,
    /// The number in the tables of each state. A stand-in has the dead state's.
    pub table_states: IdVec<StateId, LexState>,
    /// The state for each row after the dead state's.
    pub row_states: Vec<StateId>,
}

pub(super) fn lay_out(
    grammar: &Grammar,
    dfa: &Dfa,
    decoding: Option<&Decoding>,
    matches: &Matches,
    specialized: &Specialized,
    preference: &Preference<'_>,
) -> Layout {
    let every_token = specialized.every_token;
    // Classes are numbered by their lowest letters, so those that hold a byte come first.
    let classes: Vec<u8> = (0..=255).map(|byte| dfa.classes().of(byte).index() as u8).collect();
    let class_count = classes.iter().max().map_or(0, |&last| usize::from(last) + 1);
    let mut class_sizes = vec![0; dfa.classes().count()];
    classes.iter().for_each(|&class| class_sizes[usize::from(class)] += 1);

    // The looping states directly follow the dead state, so the runtime detects both with one comparison.
    let with_rows = dfa.states().filter(|&state| decoding.is_none_or(|it| it.targets_of(state).is_none()));
    let (looping, others): (Vec<StateId>, Vec<StateId>) = with_rows.partition(|&state| {
        let mut bytes = 0;
        dfa.for_each_transition(state, |class, to| {
            bytes += if to.0 == state.0 { class_sizes[class.index()] } else { 0 }
        });
        bytes >= WIDE_LOOP
    });
    // A row has a transition for each class, and then the accepted terminal. Row 0 is the dead state.
    let width = class_count + 1;
    let mut table_states = IdVec::filled(LexState::DEAD, dfa.state_count());
    let row_states = [&looping[..], &others].concat();
    for (row, &state) in row_states.iter().enumerate() {
        table_states[state] = LexState(((row + 1) * width) as u32);
    }
    let rows_length = (row_states.len() + 1) * width;
    let mut rows = vec![LexState::DEAD.0; rows_length];
    for &state in &row_states {
        let row = &mut rows[table_states[state].0 as usize..][..width];
        dfa.for_each_transition(state, |class: ClassId, to| {
            let decoding_state = match decoding {
                Some(decoding) => {
                    decoding.entered_state(to, dfa.classes().ranges(class)[0].first, rows_length)
                }
                None => None,
            };
            row[class.index()] = decoding_state.unwrap_or(table_states[to]).0;
        });
        row[class_count] = dfa.accept(state).map_or(0, |label| ChoiceLists::row_entry(grammar, label));
    }

    let (starts, pieces) = dfa.starts().split_at(grammar.modes.len() * (every_token.index() + 1) * 2);
    let (pieces, patterns) = pieces.split_at(pieces.len() - matches.auxiliary.patterns.len());
    let patterns = patterns.iter().map(|&start| table_states[start]).collect();
    let (mode_changes, commands) = commands::lay_out(grammar, matches.empty_tokens.len());
    let has_one_search = every_token.0 == 0 && matches.program.entries.is_empty();
    let utf8 = grammar.settings.alphabet == Alphabet::Chars;
    let tables = LexTables {
        classes: classes.into(),
        class_count: class_count as u32,
        rows: rows.into(),
        decoder: decoding.map_or(Decoder::new(), |decoding| decoding.decoder(&table_states)),
        last_looping: LexState((looping.len() * width) as u32),
        starts: starts.iter().map(|&start| table_states[start].0).collect(),
        every_token,
        ranks: if has_one_search { Vec::new() } else { preference.ranks() }.into(),
        roles: roles(grammar).into(),
        mode_changes: mode_changes.into(),
        commands,
        conditions: specialized.lists.table(grammar, &matches.auxiliary, &patterns),
        network: matches.program.table(
            grammar,
            &matches.auxiliary,
            &patterns,
            specialized.recursive_competes.clone(),
        ),
        implied: commands::implied(grammar).into(),
        delimiters: delimiters(grammar, pieces.iter().map(|&start| table_states[start])).into(),
        line_enders: line_enders(grammar).into(),
        gap_lookaheads: Default::default(),
        gap_contexts: Default::default(),
        indentation: grammar.indentation.as_ref().map(|block| runtime::Indentation {
            newline: terminal(block.newline),
            indent: terminal(block.indent),
            dedent: terminal(block.dedent),
        }),
        utf8,
        skips_bom: utf8 && !grammar.settings.keep_bom,
    };
    Layout { tables, table_states, row_states }
}

pub(super) fn terminal(token: TerminalId) -> Terminal {
    Terminal(token.0 as u16)
}

fn roles(grammar: &Grammar) -> Vec<u8> {
    let mut roles = vec![0; grammar.tokens.len()];
    let mut add_role = |token: TerminalId, role: Role| roles[token.index()] |= role.0;
    add_role(INVALID, Role::PROVISIONAL);
    for (id, token) in grammar.tokens.entries() {
        let is_delimited = matches!(token.definition, TokenDefinition::Delimited(_));
        let is_scanned = matches!(token.definition, TokenDefinition::Scanned(..));
        let flags = [
            (Role::SKIPPED, token.skipped),
            (Role::CHANGES_MODE, !token.mode_changes.is_empty()),
            (Role::DELIMITED, is_delimited),
            (Role::SCANNED, is_scanned),
            (
                Role::PROVISIONAL,
                is_delimited || is_scanned || token.delivery != Delivery::Itself || token.may_be_empty(),
            ),
        ];
        flags.into_iter().filter(|&(_, holds)| holds).for_each(|(role, _)| add_role(id, role));
    }
    grammar.indentation.iter().for_each(|block| add_role(block.newline, Role::NEWLINE));
    for &(open, close) in grammar.indentation.iter().flat_map(|block| &block.brackets) {
        add_role(open, Role::OPENS_BRACKET);
        add_role(close, Role::CLOSES_BRACKET);
    }
    roles
}

fn line_enders(grammar: &Grammar) -> Vec<u16> {
    let ends_line = |&id: &TerminalId| matches!(&grammar.tokens[id].definition, TokenDefinition::Delimited(it) if it.ends_line);
    grammar.tokens.ids().filter(ends_line).map(|id| terminal(id).0).collect()
}

/// Describes each delimited token. `starts` yields the start states of their pieces, in order.
fn delimiters(grammar: &Grammar, mut starts: impl Iterator<Item = LexState>) -> Vec<Delimiter> {
    let mut delimiters = Vec::new();
    for (id, token) in grammar.tokens.entries() {
        if let TokenDefinition::Delimited(delimited) = &token.definition {
            let pieces = Pieces::of(delimited).map(|()| starts.next().expect("each piece has a start state"));
            delimiters.push(Delimiter {
                terminal: terminal(id),
                closer: pieces.closer,
                reopener: pieces.reopener.unwrap_or(LexState::DEAD),
                tag: pieces.tag.map(|[before, rest, tag, after, head]| Tag {
                    before,
                    rest,
                    tag,
                    after,
                    head,
                }),
            });
        }
    }
    delimiters
}
