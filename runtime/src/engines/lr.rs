//! The LR automaton as compressed ACTION and GOTO tables, which the `dpda` and GLR engines share.
//!
//! The tables use row displacement (Tarjan and Yao 1979): sparse rows are overlaid in one array, and a
//! parallel array of checks tells which lookup each slot belongs to. A state's most frequent reduction is
//! its default action, so a parser may reduce before it finds an error, but never shifts a wrong token.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use crate::id::{Context, Entry, Nonterminal, Production, State, Terminal};

/// What a state does with a lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Reject.
    Error,
    /// Shift the token and enter the state.
    Shift(State),
    /// Reduce by the production.
    Reduce(Production),
    /// Accept: the entry rule covers the whole input.
    Accept,
    /// Take all the actions that [`LrTables::choices`] lists. They are the sides of a shift/reduce or
    /// reduce/reduce conflict, or one reduction that may be part of a cycle. Only GLR tables have splits.
    Split(Split),
}

/// A conflict that is left to the GLR engine, as an index into [`LrTables::splits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Split(pub u32);

/// The tables. The generator packs them; read them through the methods.
#[derive(Clone, Debug)]
pub struct LrTables {
    /// For each entry, its start state.
    pub starts: Cow<'static, [u32]>,
    /// For each state, where its row starts in `actions`.
    pub action_rows: Cow<'static, [u32]>,
    /// For each state, the start of a second row, shared with similar states, for the terminals that its
    /// own row lacks. Empty unless the tables are large.
    pub shared_rows: Cow<'static, [u32]>,
    /// Encoded actions.
    pub actions: Cow<'static, [u32]>,
    /// For each slot of `actions`, the terminal that the slot is for.
    pub action_checks: Cow<'static, [u16]>,
    /// For each state, the encoded action for every terminal outside its rows.
    pub default_actions: Cow<'static, [u32]>,
    /// Runs of encoded actions, each ended by an error.
    pub splits: Cow<'static, [u32]>,
    /// For each nonterminal, where its column starts in `gotos`.
    pub goto_columns: Cow<'static, [u32]>,
    /// Target states.
    pub gotos: Cow<'static, [u32]>,
    /// For each slot of `gotos`, the source state that the slot is for.
    pub goto_checks: Cow<'static, [u32]>,
    /// For each nonterminal, the target from every state outside its column.
    pub default_gotos: Cow<'static, [u32]>,
    /// For each production, its left-hand side.
    pub left_sides: Cow<'static, [u32]>,
    /// For each production, the length of its right-hand side.
    pub lengths: Cow<'static, [u32]>,
    /// For each state, its context. Empty if there is only one.
    pub contexts: Cow<'static, [u16]>,
    /// For each state and one more, where its [exits](LrTables::exits) start in this array; then the exits, as
    /// pairs. Empty unless contexts are gathered from the stack, which only GLR can do.
    pub exits: Cow<'static, [u32]>,
    /// For each state, the length and the left-hand side of its reduction in [`LrTables::error_states`]. A
    /// length of 0 stands for no reduction. The table is empty unless the grammar has `messages`.
    pub error_reductions: Cow<'static, [u32]>,
    /// Whether GLR looks for stacks with equal states and keeps only one, as `ambiguity(first)` needs.
    pub prunes_stacks: bool,
    /// The number of terminals.
    pub terminal_count: u16,
}

impl LrTables {
    /// The state in which a parse of `entry` begins.
    #[inline]
    pub fn start(&self, entry: Entry) -> State {
        State(self.starts[entry.index()])
    }

    /// What `state` does with `terminal`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn action(&self, state: State, terminal: Terminal) -> Action {
        let cell = |row: u32| {
            let slot = row as usize + terminal.index();
            (self.action_checks.get(slot) == Some(&terminal.0)).then(|| self.actions[slot])
        };
        Action::decode(match cell(self.action_rows[state.index()]) {
            Some(code) => code,
            None => match self.shared_rows.get(state.index()).and_then(|&row| cell(row)) {
                Some(code) => code,
                None => self.default_actions[state.index()],
            },
        })
    }

    /// The shift, reductions or acceptance that a conflict chooses among.
    pub fn choices(&self, split: Split) -> impl Iterator<Item = Action> + '_ {
        let run = self.splits[split.0 as usize..].iter().map(|&code| Action::decode(code));
        run.take_while(|&action| action != Action::Error)
    }

    /// The state after reducing to `nonterminal` on top of `state`.
    #[inline]
    pub fn goto(&self, state: State, nonterminal: Nonterminal) -> State {
        let slot = self.goto_columns[nonterminal.index()] as usize + state.index();
        State(match self.goto_checks.get(slot) {
            Some(&check) if check == state.0 => self.gotos[slot],
            _ => self.default_gotos[nonterminal.index()],
        })
    }

    /// A production's left-hand side, and the length of its right-hand side.
    #[inline]
    pub fn production(&self, production: Production) -> (Nonterminal, usize) {
        (Nonterminal(self.left_sides[production.index()]), self.lengths[production.index()] as usize)
    }

    /// The context in which the lexer reads the token after entering `state`.
    #[inline]
    pub fn context(&self, state: State) -> Context {
        Context(self.contexts.get(state.index()).copied().unwrap_or(0))
    }

    /// Whether a state's context is only its share, to which the states after its exits add theirs.
    #[inline]
    pub fn gathers_contexts(&self) -> bool {
        !self.exits.is_empty()
    }

    /// The items of `state` that can end without reading a token, each as its left-hand side and the number
    /// of symbols that it has read. That number is at least 1.
    pub fn exits(&self, state: State) -> impl Iterator<Item = (Nonterminal, u32)> + '_ {
        let range = self.exits[state.index()] as usize..self.exits[state.index() + 1] as usize;
        self.exits[range].chunks_exact(2).map(|exit| (Nonterminal(exit[0]), exit[1]))
    }

    /// The *error states* of a stack, whose states `stack` gives from the top down. They are its top, and
    /// then each new state that the parser passes if it reduces every construct that could end here,
    /// whatever the next token is. The last of them is inside the innermost unfinished construct.
    ///
    /// The stack must be as the last shift left it. The result then depends neither on default reductions
    /// nor on which states were merged. It is `None` if the grammar has no `messages`.
    pub fn error_states(&self, mut stack: impl Iterator<Item = State>) -> Option<Vec<State>> {
        let mut state = stack.next().filter(|_| !self.error_reductions.is_empty())?;
        let (mut states, mut below, mut unit_reductions) = (Vec::new(), stack.next(), 0);
        // More unit reductions in a row than there are states to pass must have gone round a cycle.
        while unit_reductions <= states.len() {
            if !states.contains(&state) {
                states.push(state);
            }
            let reduction = &self.error_reductions[2 * state.index()..];
            match reduction[0] as usize {
                0 => break,
                1 => unit_reductions += 1,
                length => (below, unit_reductions) = (stack.nth(length - 2), 0),
            }
            let Some(below) = below else { break };
            state = self.goto(below, Nonterminal(reduction[1]));
        }
        Some(states)
    }
}

impl Action {
    /// The action as one number: its operand, then two bits for its kind.
    pub const fn encode(self) -> u32 {
        match self {
            Action::Error => 0,
            Action::Accept => 1 << 2,
            Action::Shift(state) => state.0 << 2 | 1,
            Action::Reduce(production) => production.0 << 2 | 2,
            Action::Split(split) => split.0 << 2 | 3,
        }
    }

    /// The action that [`Action::encode`] turns into `code`.
    #[inline(always)]
    pub const fn decode(code: u32) -> Self {
        match (code & 3, code >> 2) {
            (1, state) => Action::Shift(State(state)),
            (2, production) => Action::Reduce(Production(production)),
            (3, split) => Action::Split(Split(split)),
            (_, 0) => Action::Error,
            _ => Action::Accept,
        }
    }
}
