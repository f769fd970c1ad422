//! The lexer's modes. Their names are a namespace of their own.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::closest;
use crate::base::id::IdVec;
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::front::grammar::{Mode, ModeId, Name, Token};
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

    /// Makes each token compete in every mode that extends one of its own, directly or not.
    pub fn extend(&self, lowering: &mut Lowering<'_>, items: &[Item], tokens: Vec<&mut Token>) {
        let mut heirs = IdVec::filled(Vec::new(), self.modes.len());
        for item in items {
            let ItemKind::Mode(name) = &item.kind else { continue };
            for attribute in &item.preamble.attributes {
                let ItemAttribute::Extends(bases) = &attribute.meaning else { continue };
                bases
                    .iter()
                    .for_each(|base| heirs[self.resolve(lowering, base)].push(self.by_name[&name.text[..]]));
            }
        }
        for token in
            tokens.into_iter().filter(|token| token.modes.iter().any(|&mode| !heirs[mode].is_empty()))
        {
            let mut seen: FxHashSet<ModeId> = token.modes.iter().copied().collect();
            let mut pending = token.modes.clone();
            while let Some(mode) = pending.pop() {
                for &heir in heirs[mode].iter().filter(|&&heir| seen.insert(heir)) {
                    pending.push(heir);
                    token.modes.push(heir);
                }
            }
            token.modes.sort_stable();
            if lowering.charge_expansion(token.modes.len(), token.span).is_none() {
                return;
            }
        }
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
