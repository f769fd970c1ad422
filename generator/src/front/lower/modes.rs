//! The lexer's modes, which have a namespace of their own.

use rustc_hash::FxHashMap;

use super::Context;
use super::problem::Problem;
use crate::base::diagnostic::closest;
use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::front::grammar::{Mode, ModeId, Name};
use crate::front::syntax::ast::{Item, ItemKind};

/// The mode in which lexing starts.
pub const MAIN: ModeId = ModeId(0);

/// The most modes among which a misspelt one is looked for.
const MAX_SUGGESTED: usize = 100;

pub struct Modes<'a> {
    pub modes: IdVec<ModeId, Mode>,
    by_name: FxHashMap<&'a str, ModeId>,
}

impl<'a> Modes<'a> {
    /// `main`, and one mode for each name that has a block. Several blocks may fill one mode.
    pub fn new(items: &'a [Item]) -> Self {
        let mut modes = IdVec::from(vec![Mode { name: Name { text: "main".to_owned(), span: Span::START } }]);
        let mut by_name = FxHashMap::from_iter([("main", MAIN)]);
        for item in items {
            if let ItemKind::Mode(name) = &item.kind {
                by_name.entry(&name.text[..]).or_insert_with(|| modes.push(Mode { name: name.clone() }));
            }
        }
        Self { modes, by_name }
    }

    pub fn resolve(&self, cx: &mut Context<'_>, name: &Name) -> ModeId {
        let mode = self.by_name.get(&name.text[..]).copied();
        if mode.is_none() && !cx.unparsed.may_declare(&name.text) {
            let known = self.modes.iter().take(MAX_SUGGESTED).map(|mode| &mode.name.text[..]);
            let meant = closest(&name.text, known).map(str::to_owned);
            cx.report(Problem::UndefinedMode { name: name.text.clone(), meant }, name.span);
        }
        mode.unwrap_or(MAIN)
    }
}
