//! One id type for each index space of a generated parser.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($repr:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub $repr);

        impl $name {
            /// The id as an index into tables.
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A kind of token, skipped ones included.
    Terminal(u16);
    /// A rule after lowering, which may be a helper rule.
    Nonterminal(u32);
    /// A right-hand side after lowering and inlining.
    Production(u32);
    /// A state of the LR automaton, or of the `dfa` engine's automaton.
    State(u32);
    /// A set of contextual tokens that compete. A grammar with no contextual token has only 0.
    Context(u16);
    /// An entry rule, in the order of the grammar.
    Entry(u16);
}

impl Terminal {
    /// The end of the input.
    pub const END: Self = Self(0);
    /// Text that is no token. No parser shifts it.
    pub const INVALID: Self = Self(1);
}
