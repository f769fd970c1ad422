//! Limits on every construction whose size can explode.
//!
//! They count steps and sizes, never seconds, so a grammar passes or fails alike on every machine.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Declares [`Limit`] from rows of a variant, its name, its default value and its description.
macro_rules! limits {
    ($($variant:ident $name:literal = $default:expr, $what:literal;)*) => {
        /// One adjustable bound.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Limit {
            $(#[doc = concat!("The ", $what, ".")] $variant,)*
        }

        impl Limit {
            /// Every limit, in the order of the manual.
            pub const ALL: &[Limit] = &[$(Limit::$variant),*];

            /// The limit's name in `#![limit(NAME = N)]` and `--limit NAME=N`.
            pub fn name(self) -> &'static str {
                match self { $(Limit::$variant => $name,)* }
            }

            /// The quantity that the limit bounds, as a noun phrase.
            pub fn description(self) -> &'static str {
                match self { $(Limit::$variant => $what,)* }
            }

            /// The value that applies unless the grammar or the caller sets another.
            pub fn default_value(self) -> usize {
                match self { $(Limit::$variant => $default,)* }
            }
        }
    };
}

limits! {
    GrammarSize "grammar_size" = 16 << 20, "number of bytes in a grammar file";
    Nesting "nesting" = 128, "depth of nesting in a grammar or its actions";
    Expansion "expansion" = 1_000_000, "number of symbols that templates and repetitions expand to";
    NfaStates "nfa_states" = 2_000_000, "number of states in a nondeterministic automaton";
    DfaStates "dfa_states" = 200_000, "number of states in a deterministic finite automaton";
    LrStates "lr_states" = 500_000, "number of states in the LR automaton (40 of its items or actions count as one)";
    InliningSteps "inlining_steps" = 2_000_000, "number of steps in inlining options and groups to remove conflicts";
    NormalFormSize "normal_form_size" = 2_000_000, "number of symbols in a normal form";
    PatternSize "pattern_size" = 100_000, "number of symbols in a pattern made from an automaton";
    SearchSteps "search_steps" = 50_000_000, "number of steps in a search through the words of a grammar";
    WordLength "word_length" = 1_000_000, "number of tokens in a generated word";
    TableSize "table_size" = 4_000_000, "number of cells in a printed table or trace";
    PictureSize "picture_size" = 20_000, "number of boxes and arrows in a picture";
    LayoutSize "layout_size" = 600, "number of boxes and arrows in a graph that is laid out as SVG";
    ChartMemory "chart_memory" = 512 << 20, "number of bytes in the CYK chart of one input";
    ForestMemory "forest_memory" = 1 << 30, "number of bytes in the stack and forest of one input";
    RecoveryErrors "recovery_errors" = 100, "number of errors that `parse_recovering` reports for one input";
    TokenSteps "token_steps" = 64, "number of steps in matching recursive tokens, for each byte of the input";
    ParseDepth "parse_depth" = usize::MAX, "depth of the parser's stack on one input";
}

impl Limit {
    /// The limit with this [name](Limit::name).
    pub fn named(name: &str) -> Option<Limit> {
        Limit::ALL.iter().copied().find(|limit| limit.name() == name)
    }
}

/// A value for each limit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    /// The values that were set explicitly, indexed by `Limit as usize`.
    chosen: [Option<usize>; Limit::ALL.len()],
    cancellation: Option<Cancellation>,
}

/// A flag by which another thread can stop a compilation whose result it no longer wants.
///
/// Whatever takes long checks a limit as it goes. Once the flag is set, each such check fails, so the
/// compilation soon ends, with diagnostics that mean nothing.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Sets the flag.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the flag is set.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl PartialEq for Cancellation {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Cancellation {}

impl Limits {
    /// The value that was set for `limit`, or else its default.
    pub fn get(&self, limit: Limit) -> usize {
        self.chosen[limit as usize].unwrap_or_else(|| limit.default_value())
    }

    /// Sets one limit.
    pub fn set(&mut self, limit: Limit, value: usize) {
        self.chosen[limit as usize] = Some(value);
    }

    /// These limits, with those that were never set taken from `fallback`.
    pub(crate) fn or(&self, fallback: &Limits) -> Limits {
        let chosen = std::array::from_fn(|i| self.chosen[i].or(fallback.chosen[i]));
        Limits { chosen, cancellation: self.cancellation.clone() }
    }

    /// Makes every check fail once `cancellation` is set.
    #[doc(hidden)]
    pub fn cancel_by(&mut self, cancellation: Cancellation) {
        self.cancellation = Some(cancellation);
    }

    /// Fails if `amount` is over the limit.
    #[doc(hidden)]
    pub fn check(&self, limit: Limit, amount: usize) -> Result<(), Exceeded> {
        let value = self.get(limit);
        let is_cancelled = matches!(&self.cancellation, Some(flag) if flag.is_cancelled());
        if amount > value || is_cancelled { Err(Exceeded { limit, value }) } else { Ok(()) }
    }
}

/// The error of a construction that stopped at a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exceeded {
    /// The limit that was exceeded.
    pub limit: Limit,
    /// The value that the limit had.
    pub value: usize,
}

impl fmt::Display for Exceeded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, what) = (self.limit.name(), self.limit.description());
        write!(f, "the {what} would pass the limit of {}; ", self.value)?;
        write!(f, "raise it with `#![limit({name} = N)]` or `--limit {name}=N`")
    }
}

impl std::error::Error for Exceeded {}
