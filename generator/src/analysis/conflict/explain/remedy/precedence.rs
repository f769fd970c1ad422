//! Proposes precedence declarations, for the two cases that precedence is meant for: operators, and a
//! dangling `else`. Elsewhere precedence would resolve the conflict too, but by removing sentences from
//! the language.

use std::collections::{BTreeMap, BTreeSet};

use super::{Advice, TrialResult, Trials};
use crate::analysis::conflict::action_order::rule_uses_context;
use crate::analysis::conflict::explain::cause::Cause;
use crate::analysis::conflict::explain::counterexample::Counterexample;
use crate::analysis::conflict::explain::report::{indent, list, name, spell_alternative};
use crate::analysis::conflict::explain::space::SearchSpace;
use crate::analysis::conflict::explain::{Evidence, Finding};
use crate::analysis::conflict::problem::token_name;
use crate::base::diagnostic::{Change, Remedy};
use crate::base::id::{Id, IdVec};
use crate::base::source::Span;
use crate::front::grammar::{AlternativeId, Grammar, PrecedenceLevel};
use crate::theory::cfg::{RuleId, Symbol, TerminalId};
use crate::theory::lr::{Associativity, Item, LevelId};

/// The precedence that most languages give their operators, loosest first. It decides only the order
/// and the associativity of the proposed lines.
#[rustfmt::skip]
const CUSTOMARY_LEVELS: &[(Associativity, &[&str])] = {
    use Associativity::{Left, Right};
    &[
        (Left, &[",", ";"]), (Right, &["=", ":=", "+=", "-=", "*=", "/=", "->", "=>"]), (Right, &["?", ":"]),
        (Left, &["||", "or"]), (Left, &["&&", "and"]), (Right, &["not"]),
        (Left, &["==", "!=", "<>", "~=", "<", "<=", ">", ">="]), (Left, &["|"]), (Left, &["&"]),
        (Left, &["<<", ">>"]), (Left, &["+", "-"]), (Left, &["*", "/", "//", "%"]), (Right, &["!", "~"]),
        (Right, &["^", "**"]), (Left, &["(", "[", "."]),
    ]
};

/// A proposal for this finding, unless there is no proposal or its trial fails.
pub(super) fn suggest(
    space: &SearchSpace,
    finding: &Finding,
    example: Option<&Counterexample>,
    trials: &mut Trials,
) -> Option<Advice> {
    let proposal =
        match finding.cause.item_conflicts.iter().any(|item_conflict| item_conflict.operand.is_some()) {
            true => propose_for_operators(space, &finding.cause),
            false => propose_for_dangling_else(space, &finding.cause, example?)?,
        };
    // Inlining delays a rule's actions, which the user context would show.
    let keeps_order = !proposal.needs_inlining.iter().any(|&rule| rule_uses_context(space.grammar, rule));
    let is_usable = keeps_order
        && !proposal.is_empty()
        && trials.run(finding, |grammar| proposal.apply(grammar)) != TrialResult::Fails;
    is_usable.then(|| (proposal.describe(space), Some(Box::new(proposal.remedy(space.grammar)))))
}

/// Proposes `#[precedence(order)]` for a rule whose own operators are ambiguous, and are not all single tokens.
pub(super) fn suggest_order(space: &SearchSpace, finding: &Finding) -> Option<String> {
    let (grammar, conflicts) = (space.grammar, &finding.cause.item_conflicts);
    let rule =
        conflicts.iter().find_map(|it| it.operand.filter(|&operand| operand == space.left(it.items[0])))?;
    let mut alternatives = grammar.rules[rule].alternatives.iter().map(|&id| &grammar.alternatives[id]);
    let has_levels =
        grammar.rules[rule].has_precedence_by_order() || alternatives.clone().any(|it| it.level.is_some());
    let has_long_operator = alternatives.any(|alternative| {
        let symbols: Vec<Symbol> = alternative.parts.iter().map(|part| part.symbol).collect();
        let is_named = |symbol: &Symbol| matches!(*symbol, Symbol::Rule(inner) if space.is_named(inner));
        symbols.first() == Some(&Symbol::Rule(rule))
            && (symbols.get(1).is_some_and(is_named)
                || matches!(symbols[1..], [Symbol::Terminal(_), Symbol::Terminal(_), Symbol::Rule(_)]))
    });
    (matches!(finding.evidence, Evidence::Unifying(..)) && has_long_operator && !has_levels).then(|| {
        format!(
            "put `#[precedence(order)]` on {}, and list its alternatives from the tightest to the loosest",
            name(space, rule)
        )
    })
}

/// A change to a grammar's precedence.
#[derive(Default)]
struct Proposal {
    /// What the change achieves, such as "say how these operators group".
    purpose: String,
    /// The new levels, loosest first.
    lines: Vec<LevelLine>,
    insertion: Insertion,
    /// Alternatives without a token to take a level from. They need a `#[prec]` marker.
    needs_marker: BTreeSet<AlternativeId>,
    /// Rules such as `Op` in `E Op E`, which hide an operator from the alternative that needs its
    /// level.
    needs_inlining: BTreeSet<RuleId>,
    /// Levels declared with `level`, which leaves a conflict between two of their own operators
    /// unresolved.
    needs_associativity: BTreeSet<LevelId>,
}

/// Where in the precedence block the new lines go.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Insertion {
    #[default]
    Anywhere,
    First,
    Last,
}

/// A proposed line of the precedence block.
struct LevelLine {
    associativity: Associativity,
    members: Vec<Member>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Member {
    Token(TerminalId),
    /// The name that the alternatives in [`Proposal::needs_marker`] give to `#[prec]`.
    Marker,
}

/// Proposes levels for operators that compete for an operand.
fn propose_for_operators(space: &SearchSpace, cause: &Cause) -> Proposal {
    let grammar = space.grammar;
    let mut proposal =
        Proposal { purpose: "say how these operators group".to_owned(), ..Proposal::default() };
    let (mut infix, mut prefix) = (BTreeSet::new(), BTreeSet::new());
    let levels = space.resolution.bnf.precedence(grammar).productions;
    for conflict in cause.item_conflicts.iter().filter(|conflict| conflict.operand.is_some()) {
        // Precedence compares the lookahead with the reduced production, so both need a level.
        infix.extend(&conflict.terminals);
        let complete = conflict.items[0];
        let right = space.split_at_dot(complete).0;
        if let Some(level) = levels[complete.production] {
            let is_tied =
                conflict.terminals.iter().any(|&terminal| grammar.tokens[terminal].level == Some(level.id));
            proposal.needs_associativity.extend(is_tied.then_some(level.id));
        } else if let Some(token) = last_token(right) {
            let operators = if right.first() == right.last() { &mut infix } else { &mut prefix };
            operators.insert(token);
        } else if let Some(operator) = operator_rule(space, right) {
            proposal.needs_inlining.extend(space.is_named(operator).then_some(operator));
            infix.extend(&space.corners.of(operator).terminals);
        } else {
            proposal.needs_marker.extend(space.origin(complete.production).map(|origin| origin.alternative));
        }
    }

    let mut lines = lines_by_rank(grammar, &infix, &prefix);
    // An alternative without a token is a juxtaposition, such as `E E`. It binds tightest, and the tokens
    // that can begin its second operand go on its line.
    if !proposal.needs_marker.is_empty() {
        let tightest = lines.split_off(&(CUSTOMARY_LEVELS.len() - 1)).into_values();
        let members = tightest.flat_map(|line| line.members).chain([Member::Marker]).collect();
        lines.insert(CUSTOMARY_LEVELS.len(), LevelLine { associativity: Associativity::Left, members });
    }
    proposal.lines.extend(lines.into_values());
    proposal
}

/// Arranges the operators that have no level into lines, keyed by rank with the loosest first. A postfix
/// operator counts as infix.
///
/// Operators that [`CUSTOMARY_LEVELS`] does not list go last. If there are few operators, each of these
/// gets a line of its own, in the grammar's order. Otherwise there is one line for each kind.
fn lines_by_rank(
    grammar: &Grammar,
    infix: &BTreeSet<TerminalId>,
    prefix: &BTreeSet<TerminalId>,
) -> BTreeMap<usize, LevelLine> {
    let are_few = infix.len() + prefix.len() <= 12;
    let mut lines = BTreeMap::new();
    for &token in infix.union(prefix).filter(|&&token| grammar.tokens[token].level.is_none()) {
        let (rank, associativity) = match customary_rank(grammar, token) {
            Some(rank) => (rank, CUSTOMARY_LEVELS[rank].0),
            None => {
                let is_infix = infix.contains(&token);
                let offset = if are_few { token.index() } else { usize::from(!is_infix) };
                let associativity = if is_infix { Associativity::Left } else { Associativity::Right };
                (CUSTOMARY_LEVELS.len() + offset, associativity)
            }
        };
        let line = lines.entry(rank).or_insert(LevelLine { associativity, members: Vec::new() });
        line.members.push(Member::Token(token));
    }
    lines
}

/// The index in [`CUSTOMARY_LEVELS`] of the level that lists `token`.
fn customary_rank(grammar: &Grammar, token: TerminalId) -> Option<usize> {
    let display = grammar.tokens[token].display.as_ref().map(|text| text.trim_matches('\'').as_bytes());
    let text = grammar.tokens[token].literal.as_deref().or(display)?;
    CUSTOMARY_LEVELS.iter().position(|level| level.1.iter().any(|operator| operator.as_bytes() == text))
}

/// Finds a rule before the last operand whose words are all single tokens, such as `Op` in `E Op E`.
fn operator_rule(space: &SearchSpace, right: &[Symbol]) -> Option<RuleId> {
    right[..right.len() - 1].iter().rev().find_map(|&symbol| match symbol {
        Symbol::Rule(rule) if space.is_single_token[rule] => Some(rule),
        _ => None,
    })
}

/// Proposes levels that prefer the shift, if the conflict is between a short form that ends with a rule
/// and a long form that continues from there, like `if` without and with `else`.
fn propose_for_dangling_else(
    space: &SearchSpace,
    cause: &Cause,
    example: &Counterexample,
) -> Option<Proposal> {
    let innermost_begun = |spine: &[Item]| spine.iter().copied().find(|item| item.dot > 0);
    let [short, long] = example.derivations.each_ref().map(|derivation| innermost_begun(&derivation.spine));
    let (short, long, lookahead) = (short?, long?, example.lookahead());
    let read = space.split_at_dot(short).0;
    let is_shift = !space.split_at_dot(example.derivations[1].spine[0]).1.is_empty();
    let ends_in_rule = matches!(read, &[_, .., Symbol::Rule(rule)] if space.is_named(rule));
    if !is_shift || !ends_in_rule || read != space.split_at_dot(long).0 || !space.is_named(space.left(short))
    {
        return None;
    }

    let has_level = |token: TerminalId| space.grammar.tokens[token].level.is_some();
    let mut proposal = Proposal::default();
    let (next, owner) = (token_name(space.grammar, lookahead), name(space, space.left(long)));
    proposal.purpose = format!("give {next} to the nearest {owner}");
    let alternative = space.origin(short.production)?.alternative;
    // The parser shifts if the lookahead binds tighter than the short form.
    let looser = match last_token(read) {
        _ if space.grammar.alternatives[alternative].level.is_some() => None,
        Some(token) => (!has_level(token)).then_some(Member::Token(token)),
        None => proposal.needs_marker.insert(alternative).then_some(Member::Marker),
    };
    let tighter: Vec<_> =
        cause.terminals().into_iter().filter(|&t| !has_level(t)).map(Member::Token).collect();
    proposal.insertion = if tighter.is_empty() { Insertion::First } else { Insertion::Last };
    // One token cannot bind tighter than itself, but right associativity also prefers the shift.
    if looser.is_some_and(|looser| tighter.contains(&looser)) {
        proposal.lines.push(LevelLine { associativity: Associativity::Right, members: tighter });
    } else {
        let lines = [Vec::from_iter(looser), tighter].into_iter().filter(|members| !members.is_empty());
        proposal
            .lines
            .extend(lines.map(|members| LevelLine { associativity: Associativity::NonAssociative, members }));
    }
    Some(proposal)
}

fn last_token(symbols: &[Symbol]) -> Option<TerminalId> {
    symbols.iter().rev().find_map(|&symbol| match symbol {
        Symbol::Terminal(terminal) => Some(terminal),
        Symbol::Rule(_) => None,
    })
}

impl Proposal {
    fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.needs_inlining.is_empty() && self.needs_associativity.is_empty()
    }

    /// Makes the proposed change, for a trial.
    fn apply(&self, grammar: &mut Grammar) {
        self.needs_inlining.iter().for_each(|&rule| grammar.rules[rule].inline = true);
        self.needs_associativity
            .iter()
            .for_each(|&level| grammar.levels[level].associativity = Associativity::Left);
        let mut existing_levels = IdVec::default();
        // A level's id is its rank, so inserting at the start renumbers the existing levels.
        if self.insertion == Insertion::First {
            existing_levels = std::mem::take(&mut grammar.levels);
            let tokens = grammar.tokens.iter_mut().map(|token| &mut token.level);
            let levels =
                tokens.chain(grammar.alternatives.iter_mut().map(|alternative| &mut alternative.level));
            levels.flatten().for_each(|level| *level = LevelId::new(level.index() + self.lines.len()));
        }
        for &LevelLine { associativity, ref members } in &self.lines {
            let level = grammar.levels.push(PrecedenceLevel {
                associativity,
                markers: Vec::new(),
                span: Span::START,
            });
            for &member in members {
                match member {
                    Member::Token(token) => grammar.tokens[token].level = Some(level),
                    Member::Marker => {
                        self.needs_marker.iter().for_each(|&id| grammar.alternatives[id].level = Some(level))
                    }
                }
            }
        }
        for level in existing_levels {
            grammar.levels.push(level);
        }
    }

    /// The proposal as advice to the author.
    fn describe(&self, space: &SearchSpace) -> String {
        let grammar = space.grammar;
        let mut steps = Vec::new();
        if !self.needs_inlining.is_empty() {
            let names: Vec<_> = self.needs_inlining.iter().map(|&rule| name(space, rule)).collect();
            steps.push(format!("put `#[inline]` on {}", list(&names)));
        }
        for &level in &self.needs_associativity {
            let token = grammar.tokens.entries().find(|(_, token)| token.level == Some(level));
            let token = token.map_or_else(String::new, |(id, _)| token_name(grammar, id));
            steps.push(format!("change `level` to `left`, `right` or `nonassoc` on the line of {token}"));
        }
        let marker = self.marker(grammar);
        if !self.needs_marker.is_empty() {
            let texts: Vec<_> =
                self.needs_marker.iter().map(|&id| format!("`{}`", spell_alternative(grammar, id))).collect();
            steps.push(format!("put `#[prec({marker})]` before {}", list(&texts)));
        }
        let lines = self.lines.iter().map(|line| line.spell(grammar, &marker)).collect::<Vec<_>>();
        let (step, text) = match self.insertion {
            _ if lines.is_empty() => return format!("to {}, {}", self.purpose, list(&steps)),
            _ if grammar.levels.is_empty() && lines.len() <= 2 => {
                ("add this line", format!("precedence {{ {} }}", lines.join(" ")))
            }
            _ if grammar.levels.is_empty() => (
                "add this block and check its order, loosest first",
                format!("precedence {{\n    {}\n}}", lines.join("\n    ")),
            ),
            Insertion::Anywhere => {
                ("add this to the `precedence` block, where the loosest come first", lines.join("\n"))
            }
            Insertion::First => ("add this at the start of the `precedence` block", lines.join("\n")),
            Insertion::Last => ("add this at the end of the `precedence` block", lines.join("\n")),
        };
        steps.push(step.to_owned());
        format!("to {}, {}:\n{}", self.purpose, list(&steps), indent(&text))
    }

    /// The proposal as changes to the grammar's text.
    fn remedy(&self, grammar: &Grammar) -> Remedy {
        let marker = self.marker(grammar);
        let inlined = self.needs_inlining.iter().map(|&rule| Change::Inline(grammar.rules[rule].span));
        let associative =
            self.needs_associativity.iter().map(|&level| Change::LeftAssociative(grammar.levels[level].span));
        let marked = self
            .needs_marker
            .iter()
            .map(|&id| Change::Prec { alternative: grammar.alternatives[id].span, marker: marker.clone() });
        let added = self.lines.iter().map(|line| {
            let before = match self.insertion {
                Insertion::Anywhere => line.first_tighter_level(grammar),
                Insertion::First => grammar.levels.ids().next(),
                Insertion::Last => None,
            };
            Change::AddLevel {
                line: line.spell(grammar, &marker),
                before: before.map(|id| grammar.levels[id].span),
            }
        });
        let changes = inlined.chain(associative).chain(marked).chain(added).collect();
        Remedy { purpose: format!("use precedence to {}", self.purpose), changes }
    }

    /// A name for `#[prec]` that the grammar does not have yet.
    fn marker(&self, grammar: &Grammar) -> String {
        let mut name =
            if self.insertion == Insertion::Anywhere { "ADJACENT" } else { "SHORT_FORM" }.to_owned();
        let markers = grammar.levels.iter().flat_map(|level| &level.markers).map(|marker| &marker.text);
        let rules = grammar.rules.iter().map(|rule| &rule.spelling);
        let taken: Vec<_> =
            markers.chain(rules).chain(grammar.tokens.iter().map(|token| &token.spelling)).collect();
        while taken.contains(&&name) {
            name.push('_');
        }
        name
    }
}

impl LevelLine {
    /// The first of the grammar's levels with an operator that by custom binds tighter than this line's.
    fn first_tighter_level(&self, grammar: &Grammar) -> Option<LevelId> {
        let &Member::Token(token) = self.members.first()? else { return None };
        let rank = customary_rank(grammar, token)?;
        let tighter = grammar.tokens.ids().filter(|&other| customary_rank(grammar, other) > Some(rank));
        tighter.filter_map(|other| grammar.tokens[other].level).min()
    }

    fn spell(&self, grammar: &Grammar, marker: &str) -> String {
        let keyword = self.associativity.keyword();
        let members = self.members.iter().map(|&member| match member {
            Member::Token(token) => &grammar.tokens[token].spelling,
            Member::Marker => marker,
        });
        format!("{keyword} {};", members.collect::<Vec<_>>().join(" "))
    }
}
