//! Expands `#[precedence(..)]` and `#[assoc(..)]` into one rule for each level, as LALRPOP does.
//!
//! ```text
//! E = { #[precedence(level="0")] N,                   E0 = N;
//!       #[precedence(level="1")]           becomes    E = E "+" E0 | E0;
//!       #[assoc(side="left")] E "+" E };
//! ```
//!
//! Keller's own `precedence` block resolves conflicts, and would give another language: it lets a loose
//! prefix operator be the right operand of a tight one, which these rules do not.

use std::collections::BTreeMap;

use super::ast::{Alternative, Grammar, Name, Rule, Side, Symbol, SymbolKind};
use super::problem::{Error, Report};
use crate::tools::import::form::{Line, UniqueNames};

pub fn expand(grammar: &mut Grammar, names: &mut UniqueNames, report: &mut Report<'_>) {
    for rule in std::mem::take(&mut grammar.rules) {
        match rule.alternatives.iter().any(|it| it.level.is_some() || it.side.is_some()) {
            true => grammar.rules.extend(tiers(rule, names, report)),
            false => grammar.rules.push(rule),
        }
    }
}

/// The rules for the levels of `rule`, from the loosest, which keeps the name, to the tightest.
fn tiers(mut rule: Rule, names: &mut UniqueNames, report: &mut Report<'_>) -> Vec<Rule> {
    let levels = by_level(std::mem::take(&mut rule.alternatives), report);
    if levels.len() > 1 && !rule.parameters.is_empty() {
        report.error(Error::LevelsInMacro, rule.name.span);
    }
    let (lines, loosest) = (std::mem::take(&mut rule.lines), levels.keys().next_back().copied());
    let mut tiers: Vec<Rule> = Vec::new();
    for (level, mut alternatives) in levels {
        let is_loosest = Some(level) == loosest;
        let own = if is_loosest {
            rule.name.text.clone()
        } else {
            names.claim(&format!("{}{level}", rule.name.text))
        };
        let tighter = tiers.last().map(|tier| tier.name.text.clone());
        for alternative in &mut alternatives {
            let side = alternative.side.filter(|&(side, _)| side != Side::All);
            if let (Some((_, span)), None) = (side, &tighter) {
                report.error(Error::SideOnTightestLevel, span);
            }
            let mut uses = Vec::new();
            alternative
                .symbols
                .iter_mut()
                .for_each(|symbol| collect_uses(symbol, &rule.name.text, &mut uses));
            let last = uses.len().saturating_sub(1);
            for (index, name) in uses.into_iter().enumerate() {
                let stays = match side {
                    None => true,
                    Some((side, _)) => {
                        side == Side::Left && index == 0 || side == Side::Right && index == last
                    }
                };
                *name = tighter.clone().filter(|_| !stays).unwrap_or_else(|| own.clone());
            }
        }
        let span = rule.name.span;
        let pass_through = tighter.map(|name| Symbol::new(SymbolKind::Rule(name, Vec::new()), span));
        alternatives.extend(pass_through.map(|symbol| Alternative::new(vec![symbol], span)));
        tiers.push(Rule {
            lines: if is_loosest { lines.clone() } else { vec![Line::Blank] },
            is_public: rule.is_public && is_loosest,
            name: Name { text: own, span },
            alternatives,
            ..rule.clone()
        });
    }
    tiers.reverse();
    tiers
}

/// Sorts alternatives by level. One with no level has that of the alternative before it, and then its side too.
fn by_level(alternatives: Vec<Alternative>, report: &mut Report<'_>) -> BTreeMap<u32, Vec<Alternative>> {
    let mut levels = BTreeMap::<u32, Vec<Alternative>>::new();
    // LALRPOP removes a disabled alternative first, and its attributes with it.
    let (mut level, mut side, mut cfgs_of_attributes) = (None, None, super::ast::Cfgs::new());
    for (index, mut alternative) in alternatives.into_iter().enumerate() {
        if alternative.level.is_some() {
            (level, side) = (alternative.level, None);
            cfgs_of_attributes.clone_from(&alternative.cfgs);
        } else if index == 0 {
            report.error(Error::NoFirstLevel, alternative.span);
        } else if !cfgs_of_attributes.is_subset(&alternative.cfgs) {
            report.error(Error::InheritedFromCfg, alternative.span);
        }
        if alternative.side.is_some() {
            side = alternative.side;
            cfgs_of_attributes.clone_from(&alternative.cfgs);
        }
        alternative.side = side;
        let own_level = levels.entry(level.map_or(0, |(number, _)| number)).or_default();
        if own_level.is_empty() && alternative.lines.first() == Some(&Line::Blank) {
            alternative.lines.remove(0);
        }
        own_level.push(alternative);
    }
    levels
}

/// Collects each use of the rule `wanted` in `symbol`, from left to right.
fn collect_uses<'s>(symbol: &'s mut Symbol, wanted: &str, uses: &mut Vec<&'s mut String>) {
    if !matches!(&symbol.kind, SymbolKind::Rule(name, arguments) if name == wanted && arguments.is_empty()) {
        symbol.children_mut().iter_mut().for_each(|child| collect_uses(child, wanted, uses));
    } else if let SymbolKind::Rule(name, _) = &mut symbol.kind {
        uses.push(name);
    }
}
