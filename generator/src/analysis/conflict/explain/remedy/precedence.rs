//! Precedence lines for the two cases that they are made for: operators, and a dangling `else`.
//! Elsewhere precedence would settle the conflict too, but by removing sentences.

use std::collections::{BTreeMap, BTreeSet};

use super::{Trials, Verdict};
use crate::analysis::conflict::explain::Finding;
use crate::analysis::conflict::explain::atlas::Atlas;
use crate::analysis::conflict::explain::cause::Cause;
use crate::analysis::conflict::explain::derivation::Example;
use crate::analysis::conflict::explain::report::{indent, list, name};
use crate::analysis::conflict::problem::token_name;
use crate::base::id::{Id, IdVec};
use crate::base::source::Span;
use crate::front::grammar::{AlternativeId, Grammar, PrecedenceLevel};
use crate::theory::cfg::{RuleId, Symbol, TerminalId};
use crate::theory::lr::{Associativity, Item, LevelId};

/// The order that most languages give their operators, loosest first. It only orders the advice.
#[rustfmt::skip]
const CUSTOMARY: &[(Associativity, &[&str])] = {
    use Associativity::{Left, Right};
    &[
        (Left, &[",", ";"]), (Right, &["=", ":=", "+=", "-=", "*=", "/=", "->", "=>"]), (Right, &["?", ":"]),
        (Left, &["||", "or"]), (Left, &["&&", "and"]), (Right, &["not"]),
        (Left, &["==", "!=", "<>", "~=", "<", "<=", ">", ">="]), (Left, &["|"]), (Left, &["&"]),
        (Left, &["<<", ">>"]), (Left, &["+", "-"]), (Left, &["*", "/", "//", "%"]), (Right, &["!", "~"]),
        (Right, &["^", "**"]), (Left, &["(", "[", "."]),
    ]
};

pub(super) fn suggest(
    atlas: &Atlas,
    finding: &Finding,
    example: Option<&Example>,
    trials: &mut Trials,
) -> Option<String> {
    let proposal = match finding.cause.clashes.iter().any(|clash| clash.operand.is_some()) {
        true => operators(atlas, &finding.cause),
        false => dangling(atlas, &finding.cause, example?)?,
    };
    let is_sound =
        !proposal.is_empty() && trials.run(finding, |grammar| proposal.apply(grammar)) != Verdict::Fails;
    is_sound.then(|| proposal.describe(atlas))
}

/// A change to a grammar's precedence.
#[derive(Default)]
struct Proposal {
    /// What it achieves: "say how these operators group".
    purpose: String,
    /// New levels, loosest first.
    lines: Vec<Line>,
    place: Place,
    /// Alternatives with no token, which need a `#[prec]` and a level for it.
    marked: BTreeSet<AlternativeId>,
    /// Rules that hide an operator from the alternative that it should rank.
    inlined: BTreeSet<RuleId>,
    /// `level` lines that need a direction.
    directed: BTreeSet<LevelId>,
}

/// Where in the precedence block the new lines go.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Place {
    #[default]
    Anywhere,
    First,
    Last,
}

struct Line {
    associativity: Associativity,
    members: Vec<Member>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Member {
    Token(TerminalId),
    Marker,
}

fn operators(atlas: &Atlas, cause: &Cause) -> Proposal {
    let grammar = atlas.grammar;
    let mut proposal =
        Proposal { purpose: "say how these operators group".to_owned(), ..Proposal::default() };
    let (mut tokens, mut prefixes) = (BTreeSet::new(), BTreeSet::new());
    let levels = atlas.resolution.bnf.precedence(grammar).productions;
    for clash in cause.clashes.iter().filter(|clash| clash.operand.is_some()) {
        let (finished, right) = (clash.items[0], atlas.halves(clash.items[0]).0);
        tokens.extend(&clash.terminals);
        if let Some(level) = levels[finished.production] {
            let is_tied =
                clash.terminals.iter().any(|&terminal| grammar.tokens[terminal].level == Some(level.id));
            proposal.directed.extend(is_tied.then_some(level.id));
        } else if let Some(token) = last_token(right) {
            if right[0] == right[right.len() - 1] {
                tokens.insert(token)
            } else {
                prefixes.insert(token)
            };
        } else if let Some(operator) = operator_rule(atlas, right) {
            proposal.inlined.extend(atlas.is_named(operator).then_some(operator));
            tokens.extend(&atlas.corners.of(operator).terminals);
        } else {
            proposal.marked.extend(atlas.origin(finished.production).map(|origin| origin.alternative));
        }
    }

    // What custom does not know goes last: a line for each if they are few, in the grammar's order.
    let are_few = tokens.len() + prefixes.len() <= 12;
    let mut lines = BTreeMap::new();
    for &token in tokens.union(&prefixes).filter(|&&token| grammar.tokens[token].level.is_none()) {
        let display = grammar.tokens[token].display.as_ref().map(|text| text.trim_matches('\'').as_bytes());
        let text = grammar.tokens[token].literal.as_deref().or(display);
        let rank =
            CUSTOMARY.iter().position(|(_, signs)| signs.iter().any(|sign| Some(sign.as_bytes()) == text));
        let guess = if tokens.contains(&token) { Associativity::Left } else { Associativity::Right };
        let associativity = rank.map_or(guess, |rank| CUSTOMARY[rank].0);
        let other = if are_few { token.index() } else { usize::from(guess == Associativity::Right) };
        let line = lines.entry(rank.unwrap_or(CUSTOMARY.len() + other));
        line.or_insert(Line { associativity, members: Vec::new() }).members.push(Member::Token(token));
    }
    // Two operands side by side bind tightest, and whatever begins the second ranks with them.
    if !proposal.marked.is_empty() {
        let others = lines.split_off(&(CUSTOMARY.len() - 1)).into_values().flat_map(|line| line.members);
        let members = others.chain([Member::Marker]).collect();
        lines.insert(CUSTOMARY.len(), Line { associativity: Associativity::Left, members });
    }
    proposal.lines.extend(lines.into_values());
    proposal
}

/// A rule of single tokens before the last operand, such as `Op` in `E Op E`.
fn operator_rule(atlas: &Atlas, right: &[Symbol]) -> Option<RuleId> {
    right[..right.len() - 1].iter().rev().find_map(|&symbol| match symbol {
        Symbol::Rule(rule) if atlas.is_single[rule] => Some(rule),
        _ => None,
    })
}

/// For a short form that ends in a rule, and a long form that goes on from there.
fn dangling(atlas: &Atlas, cause: &Cause, example: &Example) -> Option<Proposal> {
    let begun = |spine: &[Item]| spine.iter().copied().find(|item| item.dot > 0);
    let [short, long] = example.derivations.each_ref().map(|derivation| begun(&derivation.spine));
    let (short, long, lookahead) = (short?, long?, example.lookahead());
    let read = atlas.halves(short).0;
    let reads_on = !atlas.halves(example.derivations[1].spine[0]).1.is_empty();
    let ends_in_rule = matches!(read, &[_, .., Symbol::Rule(rule)] if atlas.is_named(rule));
    if !reads_on || !ends_in_rule || read != atlas.halves(long).0 || !atlas.is_named(atlas.left(short)) {
        return None;
    }

    let has_level = |token: TerminalId| atlas.grammar.tokens[token].level.is_some();
    let mut proposal = Proposal::default();
    let (next, holder) = (token_name(atlas.grammar, lookahead), name(atlas, atlas.left(long)));
    proposal.purpose = format!("give {next} to the nearest {holder}");
    let alternative = atlas.origin(short.production)?.alternative;
    let looser = match last_token(read) {
        _ if atlas.grammar.alternatives[alternative].level.is_some() => None,
        Some(token) => (!has_level(token)).then_some(Member::Token(token)),
        None => proposal.marked.insert(alternative).then_some(Member::Marker),
    };
    let tighter: Vec<_> =
        cause.terminals().into_iter().filter(|&t| !has_level(t)).map(Member::Token).collect();
    proposal.place = if tighter.is_empty() { Place::First } else { Place::Last };
    if looser.is_some_and(|looser| tighter.contains(&looser)) {
        proposal.lines.push(Line { associativity: Associativity::Right, members: tighter });
    } else {
        let lines = [Vec::from_iter(looser), tighter].into_iter().filter(|members| !members.is_empty());
        proposal.lines.extend(lines.map(|members| Line { associativity: Associativity::Neither, members }));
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
        self.lines.is_empty() && self.inlined.is_empty() && self.directed.is_empty()
    }

    fn apply(&self, grammar: &mut Grammar) {
        self.inlined.iter().for_each(|&rule| grammar.rules[rule].inline = true);
        self.directed.iter().for_each(|&level| grammar.levels[level].associativity = Associativity::Left);
        let mut later = IdVec::default();
        if self.place == Place::First {
            later = std::mem::take(&mut grammar.levels);
            let tokens = grammar.tokens.iter_mut().map(|token| &mut token.level);
            let levels =
                tokens.chain(grammar.alternatives.iter_mut().map(|alternative| &mut alternative.level));
            levels.flatten().for_each(|level| *level = LevelId::new(level.index() + self.lines.len()));
        }
        for &Line { associativity, ref members } in &self.lines {
            let level = grammar.levels.push(PrecedenceLevel {
                associativity,
                markers: Vec::new(),
                span: Span::START,
            });
            for &member in members {
                match member {
                    Member::Token(token) => grammar.tokens[token].level = Some(level),
                    Member::Marker => {
                        self.marked.iter().for_each(|&id| grammar.alternatives[id].level = Some(level))
                    }
                }
            }
        }
        for level in later {
            grammar.levels.push(level);
        }
    }

    fn describe(&self, atlas: &Atlas) -> String {
        let grammar = atlas.grammar;
        let mut steps = Vec::new();
        if !self.inlined.is_empty() {
            let names: Vec<_> = self.inlined.iter().map(|&rule| name(atlas, rule)).collect();
            steps.push(format!("put `#[inline]` on {}", list(&names)));
        }
        for &level in &self.directed {
            let token = grammar.tokens.entries().find(|(_, token)| token.level == Some(level));
            let token = token.map_or_else(String::new, |(id, _)| token_name(grammar, id));
            steps.push(format!("change `level` to `left`, `right` or `nonassoc` on the line of {token}"));
        }
        let marker = self.marker(grammar);
        if !self.marked.is_empty() {
            let texts: Vec<_> = self.marked.iter().map(|&id| format!("`{}`", spell(grammar, id))).collect();
            steps.push(format!("put `#[prec({marker})]` before {}", list(&texts)));
        }
        let lines = self.lines.iter().map(|line| line.spell(grammar, &marker)).collect::<Vec<_>>();
        let (step, text) = match self.place {
            _ if lines.is_empty() => return format!("to {}, {}", self.purpose, list(&steps)),
            _ if grammar.levels.is_empty() && lines.len() <= 2 => {
                ("add this line", format!("precedence {{ {} }}", lines.join(" ")))
            }
            _ if grammar.levels.is_empty() => (
                "add this block and check its order, loosest first",
                format!("precedence {{\n    {}\n}}", lines.join("\n    ")),
            ),
            Place::Anywhere => {
                ("add this to the `precedence` block, where the loosest come first", lines.join("\n"))
            }
            Place::First => ("add this at the start of the `precedence` block", lines.join("\n")),
            Place::Last => ("add this at the end of the `precedence` block", lines.join("\n")),
        };
        steps.push(step.to_owned());
        format!("to {}, {}:\n{}", self.purpose, list(&steps), indent(&text))
    }

    /// A name for `#[prec]` that the grammar does not have yet.
    fn marker(&self, grammar: &Grammar) -> String {
        let mut name = if self.place == Place::Anywhere { "ADJACENT" } else { "SHORT_FORM" }.to_owned();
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

impl Line {
    fn spell(&self, grammar: &Grammar, marker: &str) -> String {
        let keyword = self.associativity.keyword();
        let members = self.members.iter().map(|&member| match member {
            Member::Token(token) => &grammar.tokens[token].spelling,
            Member::Marker => marker,
        });
        format!("{keyword} {};", members.collect::<Vec<_>>().join(" "))
    }
}

fn spell(grammar: &Grammar, alternative: AlternativeId) -> String {
    let parts = grammar.alternatives[alternative].parts.iter().map(|part| match part.symbol {
        Symbol::Terminal(terminal) => grammar.tokens[terminal].spelling.as_str(),
        Symbol::Rule(rule) => grammar.rules[rule].spelling.as_str(),
    });
    parts.collect::<Vec<_>>().join(" ")
}
