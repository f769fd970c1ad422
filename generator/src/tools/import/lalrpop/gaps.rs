//! Finds on which side of the white space between two tokens LALRPOP puts a `@L` or a `@R`.
//!
//! **Problem.** `@L` is the start of the next symbol, and `@R` the end of the one before. That leaves open
//! where an empty `X?` or `X*` lies, and ASTs show LALRPOP's answer. In `f(a)  {}`, a `@R` between an empty
//! list of attributes and the `{` lies after the spaces, not before them.
//!
//! **LALRPOP's answer.** It inlines options, repetitions, groups, `#[inline]` rules and the locations
//! themselves, one at a time. An empty symbol that is inlined earlier has vanished when a location looks for
//! its neighbour. One that is inlined later covers the whole gap: it starts where its own left neighbour
//! ends, and ends where its right neighbour starts. So a location changes sides each time that its search
//! meets an empty symbol which is inlined later than all before.
//!
//! **Translation.** Keller's `@<` and `@>` pass over every empty symbol. Where that differs, the action takes
//! both and chooses:
//!
//! ```text
//! "f" <a:Attr*> <r:@R> Body => ..
//! "f" a:Attr* r:@> r_2:@< Body => { let r = if a.is_empty() { r_2 } else { r }; .. }
//! ```
//!
//! At either end of an alternative both sides are the same place, so most locations need nothing.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Rule, Symbol, SymbolKind};
use super::problem::{Report, Reported};
use super::{actions, code};
use crate::base::limits::Limit;
use crate::codegen::names::Namespace;
use crate::tools::import::form::{Count, Expr, Piece};

/// What LALRPOP inlines, and when.
#[derive(Default)]
pub struct Inlining {
    /// The turn of each symbol that is inlined, by its spelling.
    turns: FxHashMap<String, usize>,
    /// The `#[inline]` rules that can leave no symbol behind.
    vanishing: FxHashSet<String>,
}

/// What an alternative needs, so that its locations are LALRPOP's.
#[derive(Default)]
pub struct Correction {
    /// Labelled locations, each with the index of the symbol after which it stands.
    pub locations: Vec<(usize, Expr)>,
    /// The statements with which the action begins.
    pub statements: Vec<String>,
}

impl Inlining {
    pub fn new(rules: &[Rule], report: &mut Report<'_>) -> Result<Self, Reported> {
        let inline_rules = || rules.iter().filter(|rule| rule.inline.is_some());
        let mut inlining = Self { turns: turns(rules, report)?, ..Self::default() };
        loop {
            let count = inlining.vanishing.len();
            for rule in inline_rules() {
                report.charge(rule.alternatives.len(), rule.name.span)?;
                if rule
                    .alternatives
                    .iter()
                    .any(|it| it.symbols.iter().all(|symbol| inlining.can_vanish(symbol)))
                {
                    inlining.vanishing.insert(rule.name.text.clone());
                }
            }
            if inlining.vanishing.len() == count {
                return Ok(inlining);
            }
        }
    }

    fn can_vanish(&self, symbol: &Symbol) -> bool {
        match &symbol.kind {
            SymbolKind::Repeat(_, count) => count.min == 0,
            SymbolKind::Group(symbols) => symbols.iter().all(|symbol| self.can_vanish(symbol)),
            SymbolKind::Rule(name, _) => self.vanishing.contains(name),
            _ => symbol.is_location(),
        }
    }

    /// Corrects the labelled locations among `symbols`, for the action `code`. A symbol whose emptiness
    /// matters gets a label if it has none.
    pub fn correct(
        &self,
        symbols: &[Symbol],
        labels: &mut [Option<String>],
        code: &str,
        parameters: &[String],
        report: &mut Report<'_>,
    ) -> Result<Correction, Reported> {
        let mut correction = Correction::default();
        let taken = labels.iter().flatten().flat_map(|label| code::words(label)).chain(code::words(code));
        let mut names = Namespace::with_reserved(&taken.collect::<Vec<_>>());
        let mut tests = FxHashMap::default();
        for at in (0..symbols.len()).filter(|&at| symbols[at].is_location()) {
            let Some(label) = labels[at].clone().filter(|label| label != "_") else { continue };
            let (own, span) = (variable(&label), symbols[at].span);
            let mut changes = self.changes_of_side(symbols, at, report)?;
            // A symbol with a tuple of labels has no name by which to ask whether it is empty.
            changes
                .retain(|range| !labels[range.clone()].iter().flatten().any(|label| label.starts_with('(')));
            if changes.is_empty() {
                continue;
            }
            report.check(Limit::Nesting, changes.len(), span)?;
            let other = names.snake(own.trim_start_matches("r#")).to_string();
            let opposite = if matches!(symbols[at].kind, SymbolKind::Start) { "@>" } else { "@<" };
            correction.locations.push((at, Expr::word(opposite, span).labelled(Piece::new(&other, span))));
            let mut value = own.clone();
            for (range, side) in changes.into_iter().zip([&other, &own].into_iter().cycle()) {
                let conditions = range.filter(|&index| !symbols[index].is_location()).map(|index| {
                    let test = tests.entry(index).or_insert_with(|| {
                        let label = labels[index].take().filter(|label| label != "_");
                        let label = label.unwrap_or_else(|| {
                            names.snake(&actions::noun(&symbols[index], parameters)).to_string()
                        });
                        emptiness(
                            &symbols[index],
                            labels[index].insert(label),
                            index,
                            &mut names,
                            &mut correction,
                        )
                    });
                    test.clone()
                });
                value = match conditions.collect::<Vec<_>>().join(" && ") {
                    condition if condition.is_empty() => side.clone(),
                    condition if value.starts_with("if ") => {
                        format!("if {condition} {{ {side} }} else {value}")
                    }
                    condition => format!("if {condition} {{ {side} }} else {{ {value} }}"),
                };
            }
            let prefix = if label.starts_with("mut ") { "mut " } else { "" };
            correction.statements.push(format!("let {prefix}{own} = {value};"));
        }
        Ok(correction)
    }

    /// Growing runs of `symbols` around the location at the index `at`. The location changes sides once for
    /// each run that is empty.
    fn changes_of_side(
        &self,
        symbols: &[Symbol],
        at: usize,
        report: &mut Report<'_>,
    ) -> Result<Vec<Range<usize>>, Reported> {
        let turn = |index: usize| self.turns.get(&symbols[index].kind.to_string());
        let are_locations = |symbols: &[Symbol]| symbols.iter().all(Symbol::is_location);
        let (mut run, mut latest, mut changes) = (at..at + 1, turn(at), Vec::new());
        let mut goes_right = matches!(symbols[at].kind, SymbolKind::Start);
        loop {
            let next = if goes_right {
                Some(run.end).filter(|&end| end < symbols.len())
            } else {
                run.start.checked_sub(1)
            };
            let Some(next) = next.filter(|&next| self.can_vanish(&symbols[next])) else { return Ok(changes) };
            run = run.start.min(next)..run.end.max(next + 1);
            report.charge(run.len() + symbols[next].size(), symbols[at].span)?;
            if are_locations(&symbols[..run.start]) || are_locations(&symbols[run.end..]) {
                return Ok(changes);
            } else if turn(next) > latest {
                (latest, goes_right) = (turn(next), !goes_right);
                changes.push(run.clone());
            }
        }
    }
}

/// A Rust expression for whether `symbol`, which has `label` and stands at `index`, is empty.
fn emptiness(
    symbol: &Symbol,
    label: &str,
    index: usize,
    names: &mut Namespace,
    correction: &mut Correction,
) -> String {
    match symbol.kind {
        SymbolKind::Repeat(_, Count::OPTIONAL) => format!("{}.is_none()", variable(label)),
        SymbolKind::Repeat(..) => format!("{}.is_empty()", variable(label)),
        _ => {
            let name = label.trim_start_matches("mut ");
            let span = names.snake(&format!("{name}_span")).to_string();
            let location =
                Expr::word(format!("@.{name}"), symbol.span).labelled(Piece::new(&span, symbol.span));
            correction.locations.push((index, location));
            format!("{span}.is_empty()")
        }
    }
}

/// The variable that a label makes.
fn variable(label: &str) -> String {
    let name = label.trim_start_matches("mut ");
    if syn::parse_str::<syn::Ident>(name).is_ok() { name.to_owned() } else { format!("r#{name}") }
}

/// Numbers the inlined symbols as LALRPOP takes them: by spelling, but each after those that it contains.
fn turns(rules: &[Rule], report: &mut Report<'_>) -> Result<FxHashMap<String, usize>, Reported> {
    let inline_rules: FxHashMap<&str, &Rule> =
        rules.iter().filter(|rule| rule.inline.is_some()).map(|rule| (&rule.name.text[..], rule)).collect();
    let mut symbols = Vec::new();
    rules.iter().for_each(|rule| rule.walk(&mut |symbol| symbols.push(symbol)));
    let mut contents = BTreeMap::<String, Vec<String>>::new();
    for symbol in symbols {
        let inner: Vec<&Symbol> = match &symbol.kind {
            SymbolKind::Rule(name, _) => match inline_rules.get(&name[..]) {
                Some(rule) => rule.alternatives.iter().flat_map(|alternative| &alternative.symbols).collect(),
                None => continue,
            },
            SymbolKind::Group(_) | SymbolKind::Repeat(_, Count::OPTIONAL) => {
                symbol.children().iter().collect()
            }
            // `X*` is an option of `X+`, which stays a rule.
            SymbolKind::Repeat(_, Count::ANY) | SymbolKind::Start | SymbolKind::End => Vec::new(),
            _ => continue,
        };
        report.charge(symbol.size() + inner.len() / 8, symbol.span)?;
        contents
            .entry(symbol.kind.to_string())
            .or_insert_with(|| inner.iter().map(|it| it.kind.to_string()).collect());
    }
    // A depth-first search, which takes a symbol's contents from right to left. `true` marks the second
    // visit, after the contents.
    let (mut turns, mut seen) = (FxHashMap::default(), FxHashSet::default());
    let mut pending: Vec<(&String, bool)> = contents.keys().rev().map(|spelling| (spelling, false)).collect();
    while let Some((spelling, is_done)) = pending.pop() {
        if is_done {
            turns.insert(spelling.clone(), turns.len());
        } else if let Some(inner) = contents.get(spelling).filter(|_| seen.insert(spelling)) {
            pending.push((spelling, true));
            pending.extend(inner.iter().map(|spelling| (spelling, false)));
        }
    }
    Ok(turns)
}
