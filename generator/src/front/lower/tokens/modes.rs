//! The lexer's modes. Their names are a namespace of their own.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::closest;
use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::front::grammar::{Mode, ModeId, Name};
use crate::front::lower::Lowering;
use crate::front::lower::problem::Problem;
use crate::front::syntax::ast::{Item, ItemAttribute, ItemKind};

/// The mode in which lexing starts.
pub const MAIN: ModeId = ModeId(0);

/// The most modes that are searched for a "did you mean" suggestion.
const MAX_SUGGESTED: usize = 100;

pub struct Modes<'a> {
    pub modes: IdVec<ModeId, Mode>,
    by_name: FxHashMap<&'a str, ModeId>,
}

impl<'a> Modes<'a> {
    /// Numbers `main` and each name that has a `mode` block. Several blocks may declare the same mode.
    pub fn new(items: &'a [Item]) -> Self {
        let mut modes = IdVec::from(vec![Mode {
            name: Name { text: "main".to_owned(), span: Span::START },
            may_end: false,
        }]);
        let mut by_name = FxHashMap::from_iter([("main", MAIN)]);
        for item in items {
            if let ItemKind::Mode(name) = &item.kind {
                let new = Mode { name: name.clone(), may_end: false };
                let mode = *by_name.entry(&name.text[..]).or_insert_with(|| modes.push(new));
                modes[mode].may_end |=
                    item.preamble.find(|it| matches!(it, ItemAttribute::MayEnd).then_some(())).is_some();
            }
        }
        Self { modes, by_name }
    }

    /// The mode called `name`. An undefined mode is reported, and [`MAIN`] stands in for it.
    pub fn resolve(&self, lowering: &mut Lowering<'_>, name: &Name) -> ModeId {
        let mode = self.by_name.get(&name.text[..]).copied();
        if mode.is_none() && !lowering.unparsed.may_declare(&name.text) {
            let known = self.modes.iter().take(MAX_SUGGESTED).map(|mode| &mode.name.text[..]);
            let meant = closest(&name.text, known).map(str::to_owned);
            lowering.report(Problem::UndefinedMode { name: name.text.clone(), meant }, name.span);
        }
        mode.unwrap_or(MAIN)
    }
}
