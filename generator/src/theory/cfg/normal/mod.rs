//! Normal forms of grammars, such as Chomsky's and Greibach's. Each is a sequence of passes over a
//! [`Form`], so that the workbench can show the steps.
//!
//! No pass renumbers a rule: a dropped rule is left with no production, and new rules are appended.
//! Every pass keeps the language of each start rule, except that [`Pass::RemoveEmpty`] removes the
//! empty word until [`Pass::RestoreEmpty`] adds it again.

mod empty;
mod factor;
#[cfg(feature = "workbench")]
mod greibach;
mod unit;

use super::{Cfg, Production, ProductionId, RuleId, Symbol, TerminalId, analysis};
use crate::base::id::IdVec;
use crate::base::limits::{Exceeded, Limit, Limits};

/// A grammar on its way to a normal form, with the origin of every rule and production.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Form {
    /// The grammar so far.
    pub cfg: Cfg,
    /// Where each rule comes from.
    pub rules: IdVec<RuleId, RuleOrigin>,
    /// For each production, the original production from which it descends, or `None` if a pass created
    /// it.
    pub productions: IdVec<ProductionId, Option<ProductionId>>,
    /// For each start rule, whether its language holds the empty word.
    pub accepts_empty: Vec<bool>,
}

/// Where a rule of a [`Form`] comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RuleOrigin {
    /// The rule of the original grammar with the same id.
    Original,
    /// A new start rule, which derives the words of this old start rule and the empty word.
    Start(RuleId),
    /// A rule that derives just this terminal.
    Terminal(TerminalId),
    /// A rule for a suffix of one of this rule's right-hand sides.
    Tail(RuleId),
    /// A rule of the left-corner transform: what remains of `rule` after its left corner `corner`.
    Remainder {
        /// The rule that is being derived.
        rule: RuleId,
        /// The rule that has been derived at its start.
        corner: RuleId,
    },
}

/// One rewriting of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    /// Afterwards every rule on a right-hand side derives a word.
    DropNonGenerating,
    /// Afterwards a start rule reaches every rule that has a production.
    DropUnreachable,
    /// Afterwards no right-hand side is longer than two symbols. The size at most doubles.
    Binarise,
    /// Afterwards no right-hand side is empty, and each rule has lost the empty word and no other.
    /// The size grows by a constant factor.
    RemoveEmpty,
    /// Afterwards no right-hand side is a single rule. The size is at most squared. A rule that
    /// occurred only in such unit productions is dropped, unless it is a start rule.
    RemoveUnits,
    /// Afterwards a terminal occurs only as a whole right-hand side.
    LiftTerminals,
    /// Afterwards every right-hand side starts with a terminal. The grammar must have no empty
    /// production and no unit production. The size is at most cubed.
    #[cfg(feature = "workbench")]
    LeftCorner,
    /// Afterwards a terminal occurs only at the start of a right-hand side.
    #[cfg(feature = "workbench")]
    LiftLaterTerminals,
    /// Gives the empty word back to each start rule that lost it. If the start rule occurs on a
    /// right-hand side, a new start rule takes copies of its productions and the empty production.
    RestoreEmpty,
}

/// A normal form. A grammar in any of these forms has no useless rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NormalForm {
    /// The grammar has no useless rule, and is otherwise unchanged.
    Reduced,
    /// Only a start rule that occurs on no right-hand side may have an empty production.
    EpsilonFree,
    /// No right-hand side is a single rule.
    UnitFree,
    /// Epsilon-free, and every other right-hand side is one terminal or two rules.
    Chomsky,
    /// Epsilon-free, and every other right-hand side is a terminal and then only rules.
    #[cfg(feature = "workbench")]
    Greibach,
}

impl NormalForm {
    /// The passes that produce this form, in order.
    pub fn passes(self) -> Vec<Pass> {
        use Pass::*;
        const REDUCE: &[Pass] = &[DropNonGenerating, DropUnreachable];
        let steps: &[&[Pass]] = match self {
            Self::Reduced => &[REDUCE],
            Self::EpsilonFree => &[REDUCE, &[RemoveEmpty], REDUCE, &[RestoreEmpty]],
            Self::UnitFree => &[REDUCE, &[RemoveUnits]],
            Self::Chomsky => {
                &[REDUCE, &[Binarise, RemoveEmpty, RemoveUnits], REDUCE, &[LiftTerminals, RestoreEmpty]]
            }
            #[cfg(feature = "workbench")]
            Self::Greibach => &[
                REDUCE,
                &[RemoveEmpty, RemoveUnits],
                REDUCE,
                &[LeftCorner, LiftLaterTerminals, RestoreEmpty],
            ],
        };
        steps.concat()
    }
}

/// Puts a grammar in a normal form. Stops at [`Limit::NormalFormSize`].
pub fn normalize(cfg: &Cfg, target: NormalForm, limits: &Limits) -> Result<Form, Exceeded> {
    let mut form = Form::new(cfg.clone());
    for pass in target.passes() {
        form.apply(pass, limits)?;
    }
    Ok(form)
}

/// The Chomsky form that CYK needs. Every right-hand side is one terminal or two rules. Every useful
/// rule of `cfg` still derives its own non-empty words, even if no start rule reaches it afterwards.
/// Stops at [`Limit::NormalFormSize`].
pub fn chomsky_for_every_rule(cfg: &Cfg, limits: &Limits) -> Result<Form, Exceeded> {
    let mut form = Form::new(cfg.clone());
    let useful = analysis::useful(cfg);
    // No pass drops a start rule, so every useful rule is one for the duration.
    form.cfg.starts = cfg.rules().filter(|&rule| useful[rule]).collect();
    for pass in NormalForm::Chomsky.passes().into_iter().filter(|&pass| pass != Pass::RestoreEmpty) {
        form.apply(pass, limits)?;
    }
    form.cfg.starts.clone_from(&cfg.starts);
    Ok(form)
}

impl Form {
    /// A grammar that no pass has touched.
    pub fn new(cfg: Cfg) -> Self {
        let nullable = analysis::nullable(&cfg);
        Self {
            rules: IdVec::filled(RuleOrigin::Original, cfg.rule_count),
            productions: cfg.productions.ids().map(Some).collect(),
            accepts_empty: cfg.starts.iter().map(|&start| nullable[start]).collect(),
            cfg,
        }
    }

    /// Runs one pass. After an error, the form is incomplete and must be discarded.
    pub fn apply(&mut self, pass: Pass, limits: &Limits) -> Result<(), Exceeded> {
        let mut out = Output { limits, size: 0, productions: IdVec::default(), origins: IdVec::default() };
        match pass {
            Pass::DropNonGenerating => {
                let generating = analysis::generating(&self.cfg);
                self.keep(&mut out, |production| production.rules().all(|rule| generating[rule]))
            }
            Pass::DropUnreachable => {
                let reachable = analysis::reachable(&self.cfg);
                self.keep(&mut out, |production| reachable[production.left])
            }
            Pass::Binarise => factor::binarise(self, &mut out),
            Pass::RemoveEmpty => empty::remove(self, &mut out),
            Pass::RemoveUnits => unit::remove(self, &mut out),
            Pass::LiftTerminals => factor::lift_terminals(self, &mut out, 0),
            #[cfg(feature = "workbench")]
            Pass::LeftCorner => greibach::left_corner(self, &mut out),
            #[cfg(feature = "workbench")]
            Pass::LiftLaterTerminals => factor::lift_terminals(self, &mut out, 1),
            Pass::RestoreEmpty => empty::restore(self, &mut out),
        }?;
        (self.cfg.productions, self.productions) = (out.productions, out.origins);
        Ok(())
    }

    fn keep(&mut self, out: &mut Output, wanted: impl Fn(&Production) -> bool) -> Result<(), Exceeded> {
        self.take()
            .filter(|(production, _)| wanted(production))
            .try_for_each(|(p, origin)| out.push(p.left, p.right, origin))
    }

    /// Removes and returns every production, with its origin.
    fn take(&mut self) -> impl Iterator<Item = (Production, Option<ProductionId>)> + use<> {
        std::mem::take(&mut self.cfg.productions).into_iter().zip(std::mem::take(&mut self.productions))
    }

    fn add_rule(&mut self, origin: RuleOrigin) -> RuleId {
        self.cfg.rule_count += 1;
        self.rules.push(origin)
    }
}

/// The productions that a pass writes, checked against the size limit.
struct Output<'a> {
    limits: &'a Limits,
    size: usize,
    productions: IdVec<ProductionId, Production>,
    origins: IdVec<ProductionId, Option<ProductionId>>,
}

impl Output<'_> {
    fn push(
        &mut self,
        left: RuleId,
        right: Vec<Symbol>,
        origin: Option<ProductionId>,
    ) -> Result<(), Exceeded> {
        self.size += 1 + right.len();
        self.productions.push(Production { left, right });
        self.origins.push(origin);
        self.limits.check(Limit::NormalFormSize, self.size)
    }
}
