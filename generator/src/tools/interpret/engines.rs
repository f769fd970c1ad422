//! The runtime's engines behind one type. Generated code names its engine statically, whereas the
//! interpreter chooses an engine at run time.

use keller_runtime::engines::cyk::{Cyk, CykTables};
use keller_runtime::engines::dfa::{Dfa, DfaTables};
use keller_runtime::engines::dpda::Dpda;
use keller_runtime::engines::glr::Glr;
use keller_runtime::engines::lr::LrTables;
use keller_runtime::engines::shadow::Shadowed;
use keller_runtime::engines::{Recognizer, Rejection, Stop};
use keller_runtime::id::Entry;
use keller_runtime::tokens::TokenSource;

use crate::base::limits::{Limit, Limits};
use crate::base::options::Engine;
use crate::tables::Plan;

/// The tables of a plan's engines.
pub struct Engines {
    /// The engine that gives verdicts.
    pub engine: Engine,
    /// The engine that gives trees, if there is one.
    pub tree_engine: Option<Engine>,
    dfa: Option<DfaTables>,
    lr: Option<LrTables>,
    /// Other LR tables for the same language, which the GLR engine prefers when it only gives a
    /// verdict.
    condensed: Option<LrTables>,
    /// The LR tables that pick messages for `dfa` or `condensed`.
    shadow: Option<LrTables>,
    cyk: Option<CykTables>,
    pub limits: Limits,
}

impl Engines {
    /// The engines of `plan`.
    pub fn new(plan: &Plan) -> Self {
        Self {
            engine: plan.engine,
            tree_engine: plan.tree_engine,
            dfa: plan.dfa.clone(),
            lr: plan.lr.as_ref().map(|lr| lr.tables.clone()),
            condensed: plan.condensed.clone(),
            shadow: plan.shadow.clone(),
            cyk: plan.cyk.clone(),
            limits: plan.grammar.settings.limits.clone(),
        }
    }

    /// The deterministic LR engine, which needs tables without conflicts.
    pub fn dpda(&self) -> Dpda<'_> {
        Dpda::new(self.lr(), self.limits.get(Limit::ParseDepth))
    }

    /// The GLR engine, which runs any LR tables.
    pub fn glr(&self) -> Glr<'_> {
        self.glr_over(self.lr())
    }

    /// The CYK engine, if the plan chose it.
    pub fn cyk(&self) -> Option<Cyk<'_>> {
        Some(Cyk::new(self.cyk.as_ref()?, self.glr(), self.limits.get(Limit::ChartMemory)))
    }

    fn glr_over<'t>(&self, tables: &'t LrTables) -> Glr<'t> {
        Glr::new(tables, self.limits.get(Limit::ForestMemory), self.limits.get(Limit::ParseDepth))
    }

    fn lr(&self) -> &LrTables {
        self.lr.as_ref().expect("only the finite engine has no LR tables, and it gives no trees")
    }
}

/// Evaluates `$body` with `$engine` bound to the engine that gives verdicts. This is a macro because
/// the engines have different types, and the generic methods of `Recognizer` rule out `dyn`.
macro_rules! with_recognizer {
    ($engines:expr, |$engine:ident| $body:expr) => {
        if let Some($engine) = $engines.dfa.as_ref().map(Dfa::new) {
            $body
        } else if let Some($engine) = $engines.cyk() {
            $body
        } else if $engines.engine == Engine::Dpda {
            let $engine = $engines.dpda();
            $body
        } else {
            let $engine = $engines.glr_over($engines.condensed.as_ref().unwrap_or($engines.lr()));
            $body
        }
    };
}

impl Recognizer for Engines {
    fn recognize(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
        with_recognizer!(self, |engine| engine.recognize(entry, tokens))
    }

    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop> {
        with_recognizer!(self, |engine| match &self.shadow {
            Some(shadow) => Shadowed::new(engine, self.glr_over(shadow)).diagnose(entry, tokens),
            None => engine.diagnose(entry, tokens),
        })
    }
}
