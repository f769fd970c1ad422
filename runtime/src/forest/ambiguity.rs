//! Describes an ambiguity by two trees in the `sexp` form, with groups and repetitions in brackets.
//!
//! The two texts always differ. They leave out as much as they can, and fall back on more detail until
//! the difference shows.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::ops::Range;

use super::derivation::{Decision, Derivation, Item};
use super::node::PackedChains;
use super::sppf::{NodeId, PackedId, Sppf};
use super::tables::{ForestTables, Role};
use super::tokens::Tokens;
use crate::engines::Ambiguity;
use crate::error::{Text, escape};

/// A subtree that both trees have is elided if it has more tokens than this.
const SHOWN_TOKENS: usize = 8;
/// A printed tree is cut short after this many bytes.
const SHOWN_BYTES: usize = 1000;
/// If the trees begin alike for longer than that, they are shown from this many bytes before they part.
const SHOWN_BYTES_BEFORE: usize = 100;

/// How much of a tree is printed, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    /// A `#[collapse]` rule with a single child is left out, as in a parse tree.
    Collapsed,
    /// Such a rule is left out only if both trees have it.
    SharedCollapsed,
    /// In addition, nodes show the number of their alternative. Some trees differ in nothing else.
    Numbered,
}

/// The first ambiguous node in preorder, which is the leftmost of the outermost.
pub(super) fn first(
    sppf: &Sppf,
    tables: &ForestTables,
    tokens: &Tokens,
    text: Text<'_>,
) -> Option<Box<Ambiguity>> {
    let node = sppf.rule_nodes().find(|&node| sppf.is_ambiguous(node))?;
    let mut chains = PackedChains::new(sppf, node);
    let trees = [chains.next()?, chains.next()?].map(|chain| first_tree_with(sppf, node, chain));
    let mut uses = vec![0_u8; sppf.len()];
    for (bit, tree) in [1, 2].into_iter().zip(&trees) {
        tree.rules().skip(1).for_each(|node| uses[node.index()] |= bit);
    }
    let mut printer = Printer { sppf, tables, tokens, text, uses, omitted: None, detail: Detail::Collapsed };
    // A list is left-recursive, so its node covers all earlier items. Those that both trees share are not
    // part of the ambiguity, and are left out.
    if printer.role(node) == Role::List {
        let mut beginnings = trees[0].rules().take_while(|&inner| printer.is_same_list(node, inner));
        printer.omitted = beginnings.find(|&inner| printer.is_shared(inner));
    }
    let readings = printer.readings(&trees);
    let start = printer.omitted.map_or(sppf.span(node).start, |omitted| sppf.span(omitted).end);
    Some(Box::new(Ambiguity { span: tokens.span(start..sppf.span(node).end), readings }))
}

/// The first tree below `top` that derives `top` itself by the packed nodes of `chain`.
fn first_tree_with(sppf: &Sppf, top: NodeId, chain: Vec<PackedId>) -> Derivation {
    let mut chain = chain.into_iter();
    sppf.walk(top, |decision, depth| match (decision, depth) {
        (Decision::Rule(_), 0) | (Decision::Rest(_), 1) => {
            chain.next().expect("a chain covers its alternative")
        }
        _ => sppf.first_acyclic(decision.node()),
    })
}

impl Derivation {
    fn rules(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.items
            .iter()
            .filter_map(|&item| if let Item::Rule { node, .. } = item { Some(node) } else { None })
    }
}

struct Printer<'p> {
    sppf: &'p Sppf,
    tables: &'p ForestTables,
    tokens: &'p Tokens,
    text: Text<'p>,
    /// For each node, one bit for each of the two trees that contains the node.
    uses: Vec<u8>,
    /// The shared beginning of a list, which is not printed.
    omitted: Option<NodeId>,
    detail: Detail,
}

impl Printer<'_> {
    /// Prints both trees with the least detail that tells them apart.
    fn readings(&mut self, trees: &[Derivation; 2]) -> [String; 2] {
        let mut readings = [String::new(), String::new()];
        for detail in [Detail::Collapsed, Detail::SharedCollapsed, Detail::Numbered] {
            self.detail = detail;
            readings = trees.each_ref().map(|tree| self.print(tree, SHOWN_BYTES));
            if readings[0] != readings[1] {
                break;
            }
            let whole = trees.each_ref().map(|tree| self.print(tree, usize::MAX));
            if whole[0] != whole[1] {
                let common = whole[0].bytes().zip(whole[1].bytes()).take_while(|(a, b)| a == b).count();
                return whole.map(|text| excerpt(&text, common.saturating_sub(SHOWN_BYTES_BEFORE)));
            }
        }
        readings
    }

    fn print(&self, tree: &Derivation, max_bytes: usize) -> String {
        let mut out = String::new();
        self.write(tree, max_bytes, &mut out).expect("a string takes any text");
        out
    }

    fn write(&self, tree: &Derivation, max_bytes: usize, out: &mut String) -> fmt::Result {
        let (mut open, mut index) = (Vec::<(usize, &str)>::new(), 0);
        let (numbered, is_hidden) = (self.detail == Detail::Numbered, self.hidden_items(tree));
        while index < tree.items.len() && out.len() < max_bytes {
            let (at, item) = (index, tree.items[index]);
            index += 1;
            match item {
                Item::Token(position) => self.quote(position..position + 1, out)?,
                Item::Rule { node, end, .. } if at > 0 && self.omitted == Some(node) => index = end,
                Item::Rule { node, end, .. } if at > 0 && self.role(node) == Role::Token => {
                    self.quote(self.sppf.span(node), out)?;
                    index = end;
                }
                Item::Rule { .. } if is_hidden[at] => {}
                Item::Rule { node, alternative, end } => {
                    let before = at.checked_sub(1).map(|before| tree.items[before]);
                    if self.role(node) == Role::Named {
                        write!(with_space(out), "({}", self.tables.name(self.tables.rule(alternative)))?;
                        open.push((end, ")"));
                    } else if numbered || !before.is_some_and(|before| self.continues(before, node, end)) {
                        with_space(out).push('[');
                        open.push((end, "]"));
                    }
                    if numbered && !self.is_shared(node) {
                        write!(out, "#{}", self.tables.rank(alternative) + 1)?;
                    }
                    if at > 0 && self.is_shared(node) && self.sppf.span(node).len() > SHOWN_TOKENS {
                        with_space(out).push('…');
                        index = end;
                    }
                }
            }
            while let Some((_, closer)) = open.pop_if(|(end, _)| *end == index) {
                out.push_str(closer);
            }
        }
        if index < tree.items.len() {
            with_space(out).push('…');
        }
        Ok(())
    }

    /// For each item, whether it is a rule that collapses, or a group in such a rule. The root stays.
    fn hidden_items(&self, tree: &Derivation) -> Vec<bool> {
        let mut is_hidden = vec![false; tree.items.len()];
        for (at, &item) in tree.items.iter().enumerate().skip(1) {
            let Item::Rule { node, alternative, end } = item else { continue };
            let may_hide = self.detail == Detail::Collapsed || self.is_shared(node);
            if !may_hide || !self.tables.collapses(self.tables.rule(alternative)) {
                continue;
            }
            if let Some(child) = self.only_child(tree, at + 1..end) {
                is_hidden[at..child.start].fill(true);
                is_hidden[child.end..end].fill(true);
            }
        }
        is_hidden
    }

    /// The items of the one token or named rule among `items`, if the others are all groups.
    fn only_child(&self, tree: &Derivation, items: Range<usize>) -> Option<Range<usize>> {
        let (mut index, mut only) = (items.start, None);
        while index < items.end {
            let end = match tree.items[index] {
                Item::Rule { node, .. } if matches!(self.role(node), Role::Group | Role::List) => {
                    index += 1;
                    continue;
                }
                Item::Rule { end, .. } => end,
                Item::Token(_) => index + 1,
            };
            if only.replace(index..end).is_some() {
                return None;
            }
            index = end;
        }
        only
    }

    /// Whether `list` needs no brackets of its own, because the item before it is the same list with one
    /// more element, or a group such as `X*` that holds only this list.
    fn continues(&self, before: Item, list: NodeId, list_end: usize) -> bool {
        let Item::Rule { node, end, .. } = before else { return false };
        let is_all_of_group = self.role(node) == Role::Group && end == list_end;
        self.role(list) == Role::List && end >= list_end && (is_all_of_group || self.is_same_list(node, list))
    }

    /// Writes the text of some tokens, or their names if they have no text.
    fn quote(&self, positions: Range<u32>, out: &mut String) -> fmt::Result {
        match self.text.bytes().get(self.tokens.span(positions.clone())).filter(|bytes| !bytes.is_empty()) {
            Some(bytes) => {
                with_space(out).push('"');
                escape(out, &bytes[..bytes.len().min(SHOWN_BYTES)], true)?;
                out.write_char('"')
            }
            None => positions.map(|position| self.tokens.get(position).terminal).try_for_each(|terminal| {
                with_space(out).write_str(self.tables.token_names.get(terminal.index()))
            }),
        }
    }

    fn role(&self, node: NodeId) -> Role {
        self.tables.role(self.tables.rule(self.sppf.packed_nodes(node)[0].alternative))
    }

    fn is_same_list(&self, a: NodeId, b: NodeId) -> bool {
        let key = |node| {
            (self.tables.rule(self.sppf.packed_nodes(node)[0].alternative), self.sppf.span(node).start)
        };
        key(a) == key(b)
    }

    fn is_shared(&self, node: NodeId) -> bool {
        self.uses[node.index()] == 3
    }
}

/// At most [`SHOWN_BYTES`] of `text` from about `start`, with a mark for each part that is left out.
fn excerpt(text: &str, start: usize) -> String {
    let boundary =
        |at: usize| (0..=at.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let (start, end) = (boundary(start), boundary(start + SHOWN_BYTES));
    [if start > 0 { "… " } else { "" }, &text[start..end], if end < text.len() { " …" } else { "" }].concat()
}

/// Appends the space that separates two items, where one is needed.
fn with_space(out: &mut String) -> &mut String {
    if !out.is_empty() && !out.ends_with('[') {
        out.push(' ');
    }
    out
}
