//! Sentences and trees as text. What both trees have in common takes one line.
//!
//! ```text
//! S                   S
//! ├─ i                ├─ i
//! ├─ S                └─ S
//! │  ├─ i                ├─ i
//! │  └─ S: x             ├─ S: x
//! ├─ e                   ├─ e
//! └─ S: x                └─ S: x
//! ```

use rustc_hash::FxHashSet;

use super::tree::{Readings, TreeId};
use crate::front::grammar::{Definition, Grammar, Helper, NodePolicy, RuleKind};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::Regex;

/// Wider trees stand one below the other.
const PAGE_WIDTH: usize = 90;
const MOST_LINES: usize = 60;
/// How many names a line of rules with one child each may have.
const LONGEST_CHAIN: usize = 6;

/// The tokens with spaces between them: a literal's text, or else the token's name. A scannerless
/// grammar's sentence is a string.
pub(super) fn sentence(grammar: &Grammar, terminals: &[TerminalId]) -> String {
    if grammar.settings.scannerless.is_some() {
        return format!("{:?}", terminals.iter().map(|&class| sample(grammar, class)).collect::<String>());
    }
    let words = terminals.iter().map(|&terminal| {
        let token = &grammar.tokens[terminal];
        let text = token.literal.as_deref().and_then(|literal| str::from_utf8(literal).ok());
        text.filter(|text| !text.chars().any(|c| c.is_whitespace() || c.is_control()))
            .unwrap_or(&token.spelling)
    });
    words.collect::<Vec<_>>().join(" ")
}

/// A character of a scannerless grammar's class: one that is easy to read, if there is one.
fn sample(grammar: &Grammar, class: TerminalId) -> char {
    let Definition::Pattern(Regex::Class(ranges)) = &grammar.tokens[class].definition else {
        return char::REPLACEMENT_CHARACTER;
    };
    let has = |&c: &char| ranges.iter().any(|range| (range.first..=range.last).contains(&c.into()));
    let readable = ('a'..='z').chain('0'..='9').chain(' '..='~').find(has);
    readable.or_else(|| char::from_u32(ranges.first()?.first)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Both readings of `terminals`, the whole sentence.
pub(super) fn trees(grammar: &Grammar, readings: &Readings, terminals: &[TerminalId]) -> String {
    let roots = [0, 1].map(|side| Placed { id: readings.roots[side], start: readings.range.start });
    let [first, second] = [0, 1].map(|side| {
        let painter = Painter { grammar, readings, terminals, shared: subtrees(readings, roots[1 - side]) };
        painter.lines(roots[side])
    });
    let width = |lines: &[String]| lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    let column = width(&first) + 6;
    if column + width(&second) > PAGE_WIDTH {
        return format!("{}\n\n{}", first.join("\n"), second.join("\n"));
    }
    let rows = (0..first.len().max(second.len())).map(|row| {
        let [left, right] = [&first, &second].map(|lines| lines.get(row).map_or("", String::as_str));
        format!("{left:column$}{right}").trim_end().to_owned()
    });
    rows.collect::<Vec<_>>().join("\n")
}

/// A subtree and the place of its first token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Placed {
    id: TreeId,
    start: usize,
}

fn children(readings: &Readings, parent: Placed) -> Vec<Placed> {
    let mut end = parent.start;
    let placed = readings.children(parent.id).iter().map(|&id| {
        end += readings.widths[id];
        Placed { id, start: end - readings.widths[id] }
    });
    placed.collect()
}

fn subtrees(readings: &Readings, root: Placed) -> FxHashSet<Placed> {
    let (mut found, mut pending) = (FxHashSet::default(), children(readings, root));
    while let Some(tree) = pending.pop() {
        if found.insert(tree) {
            pending.extend(children(readings, tree));
        }
    }
    found
}

struct Painter<'a> {
    grammar: &'a Grammar,
    readings: &'a Readings,
    terminals: &'a [TerminalId],
    /// The subtrees of the other reading.
    shared: FxHashSet<Placed>,
}

impl Painter<'_> {
    fn lines(&self, root: Placed) -> Vec<String> {
        let mut lines = Vec::new();
        let mut pending = vec![(root, String::new(), String::new())];
        while let Some((tree, branch, indent)) = pending.pop() {
            if lines.len() == MOST_LINES {
                lines.push("...".to_owned());
                break;
            }
            let (text, children) = self.line(tree, tree == root && lines.is_empty());
            lines.push(branch + &text);
            for (from_end, &child) in children.iter().rev().enumerate() {
                let (branch, below) = if from_end == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
                pending.push((child, indent.clone() + branch, indent.clone() + below));
            }
        }
        lines
    }

    /// The text of a subtree's line, and the children that go below it.
    fn line(&self, mut tree: Placed, is_root: bool) -> (String, Vec<Placed>) {
        let tokens = &self.terminals[tree.start..tree.start + self.readings.widths[tree.id]];
        let text = if tokens.is_empty() { "(nothing)".to_owned() } else { sentence(self.grammar, tokens) };
        if self.readings.alternative(tree.id).is_none() {
            return (text, Vec::new());
        }
        let mut names = Vec::new();
        let below = loop {
            names.push(self.name(tree.id));
            let children = self.visible_children(tree);
            let is_rule = |child: &Placed| self.readings.alternative(child.id).is_some();
            let is_first = is_root && names.len() == 1;
            match *children {
                _ if !is_first && self.shared.contains(&tree) || self.is_token_rule(tree.id) => {
                    break Vec::new();
                }
                [] => break children,
                _ if is_first => break children,
                [only] if is_rule(&only) => tree = only,
                [_] => break Vec::new(),
                _ => break children,
            }
        };
        if names.len() > LONGEST_CHAIN {
            names.splice(LONGEST_CHAIN / 2..names.len() - LONGEST_CHAIN / 2, ["...".to_owned()]);
        }
        let chain = names.join(" ─ ");
        (if below.is_empty() { format!("{chain}: {text}") } else { chain }, below)
    }

    fn name(&self, id: TreeId) -> String {
        let Some(alternative) = self.readings.alternative(id) else { return String::new() };
        let rule = &self.grammar.rules[self.grammar.alternatives[alternative].rule];
        match rule.alternatives.iter().position(|&other| other == alternative) {
            Some(index) if self.readings.is_twin(id) => {
                format!("{} (alternative {})", rule.spelling, index + 1)
            }
            _ => rule.spelling.clone(),
        }
    }

    /// The children, with the items of a repetition side by side as the author sees them.
    fn visible_children(&self, parent: Placed) -> Vec<Placed> {
        let rule =
            |tree: Placed| self.readings.alternative(tree.id).map(|id| self.grammar.alternatives[id].rule);
        let kind = |tree| rule(tree).map(|rule| &self.grammar.rules[rule].kind);
        let is_list = |tree| kind(tree) == Some(&RuleKind::Helper(Helper::List));
        let mut visible = children(self.readings, parent);
        let mut list = parent;
        if let [only] = *visible
            && is_list(only)
            && kind(parent) == Some(&RuleKind::Helper(Helper::Optional))
        {
            (list, visible) = (only, children(self.readings, only));
        }
        while is_list(list) && visible.first().is_some_and(|&first| rule(first) == rule(list)) {
            visible.splice(..1, children(self.readings, visible[0]));
        }
        visible
    }

    /// Whether the subtree is a token of a scannerless grammar, or a piece of one.
    fn is_token_rule(&self, id: TreeId) -> bool {
        self.readings.alternative(id).is_some_and(|alternative| {
            let rule = &self.grammar.rules[self.grammar.alternatives[alternative].rule];
            matches!(rule.node, NodePolicy::Token(_)) || rule.kind == RuleKind::Helper(Helper::Characters)
        })
    }
}
