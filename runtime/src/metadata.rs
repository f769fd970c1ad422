//! The tables that describe a grammar to errors and trees: names, node shapes, labels and tree-building
//! steps.

use alloc::borrow::Cow;
use core::ops::Range;

use crate::error::Examples;
use crate::id::{Entry, Production, Terminal};

/// A kind of token or of rule. A parser's `nodes::token` and `nodes::rule` modules name them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kind(pub(crate) u32);

impl Kind {
    /// The end of the input. In a tree: a byte-order mark, or text that an external lexer left out.
    pub const END: Self = Self::token(Terminal::END.0);
    /// Text that is no token. In a tree: text that recovery passed over.
    pub const ERROR: Self = Self::token(Terminal::INVALID.0);

    const FIRST_RULE: u32 = 1 << u16::BITS;

    #[doc(hidden)]
    pub const fn token(terminal: u16) -> Self {
        Self(terminal as u32)
    }

    #[doc(hidden)]
    pub const fn rule(index: u32) -> Self {
        if index == 0 { Self::ERROR } else { Self(Self::FIRST_RULE + index) }
    }
}

/// Everything that a grammar's trees and errors need. Generated code keeps the two halves apart, so that
/// a recognizer holds only the names.
#[derive(Clone, Debug)]
pub struct Vocabulary {
    /// For errors.
    pub names: Names,
    /// For trees.
    pub shapes: Shapes,
}

/// The tables from which error messages are worded.
#[derive(Clone, Debug)]
pub struct Names {
    /// For each terminal: its literal's text, or else its name or pattern.
    pub tokens: Strings,
    /// For each terminal, how a message shows it.
    pub displays: Strings,
    /// The *phrases*, which are the display names of rules, by descending size of their FIRST sets.
    pub phrases: Strings,
    /// For each phrase, its FIRST set.
    pub phrase_first_sets: TerminalSets,
    /// For each phrase, the terminals that can come just before it. `END` stands for the start of the
    /// input.
    pub phrase_predecessors: TerminalSets,
    /// For each terminal: its partner if it opens a bracket, itself if it closes one, or else 0.
    /// Empty if there are no brackets.
    pub closers: Cow<'static, [u16]>,
    /// The examples of the `messages` block.
    pub examples: Examples,
}

impl Names {
    /// The terminal that closes `terminal`; a closing bracket gives itself.
    #[inline]
    pub fn closer(&self, terminal: Terminal) -> Option<Terminal> {
        self.closers.get(terminal.index()).filter(|&&closer| closer != 0).map(|&closer| Terminal(closer))
    }
}

/// The names in a tree, and the steps by which each production builds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shapes {
    /// For each terminal: its name, or else its literal or pattern as written.
    pub tokens: Strings,
    /// For each kind of rule, its name.
    pub rules: Strings,
    /// For each label, its name. A label that the author did not write has an empty name.
    pub labels: Strings,
    /// For each shape, its kind of rule.
    pub shape_rules: Cow<'static, [u32]>,
    /// For each shape, its `-> Name`, or an empty string.
    pub shape_names: Strings,
    /// For each entry: twice the shape of the root to add if the parse leaves none, plus 1 if the entry
    /// rule never leaves a root.
    pub roots: Cow<'static, [u32]>,
    /// Encoded steps.
    pub steps: Cow<'static, [u64]>,
    /// For each production, the index of its first step, and then the number of steps.
    pub step_starts: Cow<'static, [u32]>,
    /// For each production, its length, if some production has a [`Step::At`]. Otherwise empty.
    pub deferred_lengths: Cow<'static, [u32]>,
}

impl Shapes {
    /// What reducing `production` does to a tree.
    #[inline]
    pub fn steps(&self, production: Production) -> impl Iterator<Item = Step> + '_ {
        self.steps[self.step_range(production)].iter().map(|&code| Step::decode(code))
    }

    /// The indexes of the steps of `production`.
    #[inline]
    pub fn step_range(&self, production: Production) -> Range<usize> {
        self.step_starts[production.index()] as usize..self.step_starts[production.index() + 1] as usize
    }

    /// Whether some node ends in the middle of a production. A builder must then be used through
    /// `Sink` alone.
    #[inline]
    pub fn defers(&self) -> bool {
        !self.deferred_lengths.is_empty()
    }

    /// The shape of the root that a tree of `entry` still needs, if any. `only` is the shape and the label of the
    /// node that the parse has left, if it has left one node and nothing else.
    pub(crate) fn missing_root(&self, entry: Entry, only: Option<u32>) -> Option<Shape> {
        let root = self.roots[entry.index()];
        let (shape, is_transparent) = (root / 2, root % 2 == 1);
        let rule = |shape_and_label: u32| {
            self.shape_rules[(shape_and_label & ((1 << self.shape_bits()) - 1)) as usize]
        };
        (is_transparent || only.is_none_or(|only| rule(only) != rule(shape))).then_some(Shape(shape))
    }

    /// Whether some production merges its tokens into one, with a [`Step::Fuse`].
    pub(crate) fn fuses(&self) -> bool {
        self.steps.iter().any(|&step| matches!(Step::decode(step), Step::Fuse(_)))
    }

    /// How many of the 32 bits that a node's shape and label share go to the shape.
    pub fn shape_bits(&self) -> u32 {
        Shape::bits(self.shape_rules.len())
    }
}

/// A kind of rule together with the name of an alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape(pub u32);

impl Shape {
    /// The root of the tree of an input that recovery could not repair. Its rule is number 0.
    pub const FAILURE: Self = Self(0);

    /// [`Shapes::shape_bits`] for `count` shapes.
    pub fn bits(count: usize) -> u32 {
        count.next_power_of_two().trailing_zeros().max(u16::BITS)
    }
}

/// The label of a child.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(pub u16);

impl Label {
    /// No label.
    pub const NONE: Self = Self(0);
    /// No label, and immune to the label of an enclosing group or list. A list's separator is an example.
    pub const PUNCTUATION: Self = Self(1);
    /// A token that the parser did not shift.
    pub const SKIPPED: Self = Self(2);
    /// The first ordinary label. Even labels are the author's. Odd labels have no name: they tell the
    /// typed views which `#[collapse]` or `#[transparent]` rule a child stands for.
    pub const FIRST: Self = Self(4);

    /// Whether the author wrote this label.
    #[inline(always)]
    pub const fn is_written(self) -> bool {
        self.0 >= Self::FIRST.0 && self.0.is_multiple_of(2)
    }

    /// Whether the author's label on a group or list around a child may replace this one.
    #[inline(always)]
    pub const fn is_replaceable(self) -> bool {
        self.0 == Self::NONE.0 || self.0 >= Self::FIRST.0
    }
}

/// One instruction of the tree builder, which keeps a stack of symbols and has a method for each step.
///
/// `back` counts symbols from the top of the stack, which is 1. `A = B "x"` is `Join(2)` and then `Node`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Step {
    /// Push a symbol that covers nothing.
    Empty,
    /// Merge this many symbols, at least two, into one.
    Join(u32),
    /// Move the start of the top symbol past skipped tokens. It can lie before them if the symbol begins
    /// with an empty symbol.
    Trim,
    /// Wrap the top symbol in a node.
    Node(Shape),
    /// Wrap the top symbol in a node, unless the symbol is a single child.
    Collapse(Shape),
    /// Merge the top symbol into one token, unless it is empty.
    Fuse(Terminal),
    /// Label a symbol that is one token.
    LabelToken { back: u32, label: Label },
    /// Label a symbol that is one node.
    LabelNode { back: u32, label: Label },
    /// Label every child of `count` symbols, except punctuation.
    LabelAll { back: u32, count: u32, label: Label },
    /// Label those children of `count` symbols that have no written label.
    LabelRest { back: u32, count: u32, label: Label },
    /// The steps up to the next `At` belong after this many of the production's symbols.
    At(u32),
}

impl Step {
    /// The step as one number: 4 bits for the variant, then 16, 22 and 22 bits for the operands.
    pub fn encode(self) -> u64 {
        let labelling = |back: u32, count: u32, label: Label| {
            u64::from(label.0) | u64::from(back) << 16 | u64::from(count) << 38
        };
        let (operation, operands) = match self {
            Step::Empty => (0, 0),
            Step::Join(count) => (1, count.into()),
            Step::Trim => (2, 0),
            Step::Node(shape) => (3, shape.0.into()),
            Step::Collapse(shape) => (4, shape.0.into()),
            Step::Fuse(terminal) => (5, terminal.0.into()),
            Step::LabelToken { back, label } => (6, labelling(back, 0, label)),
            Step::LabelNode { back, label } => (7, labelling(back, 0, label)),
            Step::LabelAll { back, count, label } => (8, labelling(back, count, label)),
            Step::LabelRest { back, count, label } => (9, labelling(back, count, label)),
            Step::At(position) => (10, position.into()),
        };
        operands << 4 | operation
    }

    /// The inverse of [`Step::encode`].
    #[inline(always)]
    pub fn decode(code: u64) -> Self {
        let number = (code >> 4) as u32;
        let (label, back, count) =
            (Label(number as u16), (code >> 20) as u32 & 0x3f_ffff, (code >> 42) as u32);
        match code & 15 {
            0 => Step::Empty,
            1 => Step::Join(number),
            2 => Step::Trim,
            3 => Step::Node(Shape(number)),
            4 => Step::Collapse(Shape(number)),
            5 => Step::Fuse(Terminal(number as u16)),
            6 => Step::LabelToken { back, label },
            7 => Step::LabelNode { back, label },
            8 => Step::LabelAll { back, count, label },
            9 => Step::LabelRest { back, count, label },
            _ => Step::At(number),
        }
    }
}

/// Strings stored end to end, so that a table of them needs no relocations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Strings {
    /// The concatenated strings.
    pub text: Cow<'static, str>,
    /// The offset in `text` at which each string ends.
    pub ends: Cow<'static, [u32]>,
}

impl Strings {
    /// The string at `index`.
    pub fn get(&self, index: usize) -> &str {
        &self.text[item_range(&self.ends, index)]
    }

    /// Appends a string.
    pub fn push(&mut self, string: &str) {
        self.text.to_mut().push_str(string);
        self.ends.to_mut().push(self.text.len() as u32);
    }
}

/// Sorted sets of terminals, stored end to end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TerminalSets {
    /// The concatenated sets.
    pub terminals: Cow<'static, [u16]>,
    /// The index in `terminals` at which each set ends.
    pub ends: Cow<'static, [u32]>,
}

impl TerminalSets {
    /// The set at `index`.
    pub fn get(&self, index: usize) -> &[u16] {
        &self.terminals[item_range(&self.ends, index)]
    }

    /// Appends a set.
    pub fn push(&mut self, set: impl Iterator<Item = u16>) {
        self.terminals.to_mut().extend(set);
        self.ends.to_mut().push(self.terminals.len() as u32);
    }
}

/// The range of item `index` among items that are stored end to end, and end at `ends`.
pub(crate) fn item_range(ends: &[u32], index: usize) -> Range<usize> {
    index.checked_sub(1).map_or(0, |before| ends[before] as usize)..ends[index] as usize
}
