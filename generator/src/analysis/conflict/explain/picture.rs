//! Draws sentences and pairs of trees as text. A subtree that both trees share takes one line, so that
//! the difference stands out, and a `#[collapse]` rule with a single child is left out, as in a parse tree.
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

use super::tree_pair::{TreeId, TreePair};
use crate::front::grammar::{Grammar, HelperKind, NodePolicy, Rule, RuleKind, TokenDefinition};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::Regex;

/// Two trees that do not fit side by side in this many columns are drawn one below the other.
const PAGE_WIDTH: usize = 90;
/// A tree is cut off after this many lines.
const MAX_LINES: usize = 60;
/// A chain of rules with one child each shares a line, which shows at most this many names.
const MAX_CHAIN_LENGTH: usize = 6;
/// The limit on lines if the two trees differ only in what the other limits cut off.
const MAX_LINES_IN_FULL: usize = 1_000;

/// How much of the trees is drawn. The least detail that tells them apart is used.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    /// Every `#[collapse]` rule with a single child is left out.
    Collapsed,
    /// Such a rule is left out only if both trees have it.
    SharedCollapsed,
    /// In addition, long chains and tall trees are not cut short.
    Full,
}

/// Shows a sentence with spaces between its tokens, each as its literal's text or else its name. The
/// sentence of a scannerless grammar is shown as a string literal.
pub(in crate::analysis) fn sentence(grammar: &Grammar, terminals: &[TerminalId]) -> String {
    if grammar.settings.scannerless.is_some() {
        return format!(
            "{:?}",
            terminals.iter().map(|&class| sample_character(grammar, class)).collect::<String>()
        );
    }
    let words = terminals.iter().map(|&terminal| {
        let token = grammar.token_of(terminal);
        let text = token.literal.as_deref().and_then(|literal| str::from_utf8(literal).ok());
        text.filter(|text| !text.chars().any(|c| c.is_whitespace() || c.is_control()))
            .unwrap_or(&token.spelling)
    });
    words.collect::<Vec<_>>().join(" ")
}

/// A character from one of a scannerless grammar's classes, if possible a character that is easy to
/// read.
fn sample_character(grammar: &Grammar, class: TerminalId) -> char {
    let TokenDefinition::Pattern(Regex::Class(ranges)) = &grammar.tokens[class].definition else {
        return char::REPLACEMENT_CHARACTER;
    };
    let has = |&c: &char| ranges.iter().any(|range| (range.first..=range.last).contains(&c.into()));
    let readable = ('a'..='z').chain('0'..='9').chain(' '..='~').find(has);
    readable.or_else(|| char::from_u32(ranges.first()?.first)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Draws both trees of `pair`. `terminals` is the whole sentence.
pub(super) fn trees(grammar: &Grammar, pair: &TreePair, terminals: &[TerminalId]) -> String {
    let roots = [0, 1].map(|side| Occurrence { id: pair.roots[side], start: pair.range.start });
    let draw = |detail| {
        [0, 1].map(|side| {
            let layout =
                TreeLayout { grammar, pair, terminals, detail, shared: subtrees(pair, roots[1 - side]) };
            layout.lines(roots[side])
        })
    };
    let mut drawings = [Detail::Collapsed, Detail::SharedCollapsed].into_iter().map(draw);
    let [first, second] =
        drawings.find(|[first, second]| first != second).unwrap_or_else(|| draw(Detail::Full));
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

/// A subtree together with the position of its first token. Equal subtrees at different positions share
/// an id, and must not count as common to both trees.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Occurrence {
    id: TreeId,
    start: usize,
}

fn children(pair: &TreePair, parent: Occurrence) -> Vec<Occurrence> {
    let mut end = parent.start;
    let occurrences = pair.children(parent.id).iter().map(|&id| {
        end += pair.token_counts[id];
        Occurrence { id, start: end - pair.token_counts[id] }
    });
    occurrences.collect()
}

/// All the subtrees below `root`.
fn subtrees(pair: &TreePair, root: Occurrence) -> FxHashSet<Occurrence> {
    let (mut found, mut pending) = (FxHashSet::default(), children(pair, root));
    while let Some(tree) = pending.pop() {
        if found.insert(tree) {
            pending.extend(children(pair, tree));
        }
    }
    found
}

/// What it takes to lay out one of the two trees as lines.
struct TreeLayout<'a> {
    grammar: &'a Grammar,
    pair: &'a TreePair,
    terminals: &'a [TerminalId],
    detail: Detail,
    /// The subtrees of the other tree.
    shared: FxHashSet<Occurrence>,
}

impl TreeLayout<'_> {
    fn lines(&self, root: Occurrence) -> Vec<String> {
        let mut lines = Vec::new();
        let mut pending = vec![(root, String::new(), String::new())];
        while let Some((tree, branch, indent)) = pending.pop() {
            if lines.len() == if self.detail == Detail::Full { MAX_LINES_IN_FULL } else { MAX_LINES } {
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
    fn line(&self, mut tree: Occurrence, is_root: bool) -> (String, Vec<Occurrence>) {
        let tokens = &self.terminals[tree.start..tree.start + self.pair.token_counts[tree.id]];
        let text = if tokens.is_empty() { "(nothing)".to_owned() } else { sentence(self.grammar, tokens) };
        if self.pair.alternative(tree.id).is_none() {
            return (text, Vec::new());
        }
        let mut names = Vec::new();
        // Follow the chain of only children. A line with nothing below it shows its tokens instead.
        let below = loop {
            names.push(self.name(tree.id));
            let children: Vec<_> =
                self.visible_children(tree).into_iter().map(|it| self.stand_in(it)).collect();
            let is_rule = |child: &Occurrence| self.pair.alternative(child.id).is_some();
            let is_top_line = is_root && names.len() == 1;
            match *children {
                _ if !is_top_line && self.shared.contains(&tree) || self.is_token_rule(tree.id) => {
                    break Vec::new();
                }
                [] => break children,
                _ if is_top_line => break children,
                [only] if is_rule(&only) => tree = only,
                [_] => break Vec::new(),
                _ => break children,
            }
        };
        if names.len() > MAX_CHAIN_LENGTH && self.detail != Detail::Full {
            names.splice(MAX_CHAIN_LENGTH / 2..names.len() - MAX_CHAIN_LENGTH / 2, ["...".to_owned()]);
        }
        let chain = names.join(" ─ ");
        (if below.is_empty() { format!("{chain}: {text}") } else { chain }, below)
    }

    /// The subtree that is drawn in place of `tree`: the first below it that does not collapse.
    fn stand_in(&self, mut tree: Occurrence) -> Occurrence {
        while self.rule(tree).is_some_and(|rule| rule.node_policy == NodePolicy::UnlessSingle)
            && (self.detail == Detail::Collapsed || self.shared.contains(&tree))
            && let Some(child) = self.only_child(tree)
        {
            tree = child;
        }
        tree
    }

    /// The child of `parent` in a parse tree, where groups leave no node, if there is exactly one.
    fn only_child(&self, parent: Occurrence) -> Option<Occurrence> {
        let (mut pending, mut only) = (children(self.pair, parent), None);
        while let Some(child) = pending.pop() {
            let is_group = self.rule(child).is_some_and(|rule| rule.node_policy == NodePolicy::Never);
            if is_group {
                pending.extend(children(self.pair, child));
            } else if only.replace(child).is_some() {
                return None;
            }
        }
        only
    }

    fn rule(&self, tree: Occurrence) -> Option<&Rule> {
        Some(&self.grammar.rules[self.grammar.alternatives[self.pair.alternative(tree.id)?].rule])
    }

    /// The name of a subtree's rule, with the number of its alternative if nothing else tells the trees
    /// apart.
    fn name(&self, id: TreeId) -> String {
        let Some(alternative) = self.pair.alternative(id) else { return String::new() };
        let rule = &self.grammar.rules[self.grammar.alternatives[alternative].rule];
        match rule.alternatives.iter().position(|&other| other == alternative) {
            Some(index) if self.pair.is_duplicate_alternative(id) => {
                format!("{} (alternative {})", rule.spelling, index + 1)
            }
            _ => rule.spelling.clone(),
        }
    }

    /// The children of a node. A list is left-recursive in the grammar, but its items are shown as
    /// siblings, as the author thinks of them.
    fn visible_children(&self, parent: Occurrence) -> Vec<Occurrence> {
        let rule =
            |tree: Occurrence| self.pair.alternative(tree.id).map(|id| self.grammar.alternatives[id].rule);
        let kind = |tree| rule(tree).map(|rule| &self.grammar.rules[rule].kind);
        let is_list = |tree| kind(tree) == Some(&RuleKind::Helper(HelperKind::List));
        let mut visible = children(self.pair, parent);
        let mut list = parent;
        if let [only] = *visible
            && is_list(only)
            && kind(parent) == Some(&RuleKind::Helper(HelperKind::Optional))
        {
            (list, visible) = (only, children(self.pair, only));
        }
        while is_list(list) && visible.first().is_some_and(|&first| rule(first) == rule(list)) {
            visible.splice(..1, children(self.pair, visible[0]));
        }
        visible
    }

    /// Whether the subtree is a token of a scannerless grammar, or a piece of one.
    fn is_token_rule(&self, id: TreeId) -> bool {
        self.pair.alternative(id).is_some_and(|alternative| {
            let rule = &self.grammar.rules[self.grammar.alternatives[alternative].rule];
            matches!(rule.node_policy, NodePolicy::Token(_))
                || rule.kind == RuleKind::Helper(HelperKind::Characters)
        })
    }
}
