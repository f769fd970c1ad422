//! Describes an ambiguity by two trees in the `sexp` form, with groups and repetitions in brackets.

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
    let mut printer = Printer { sppf, tables, tokens, text, uses, omitted: None, numbered: false };
    // A list is left-recursive, so its node covers all earlier items. Those that both trees share are not
    // part of the ambiguity, and are left out.
    if printer.role(node) == Role::List {
        let mut beginnings = trees[0].rules().take_while(|&inner| printer.is_same_list(node, inner));
        printer.omitted = beginnings.find(|&inner| printer.is_shared(inner));
    }
    let mut readings = trees.each_ref().map(|tree| printer.print(tree));
    if readings[0] == readings[1] {
        printer.numbered = true;
        readings = trees.each_ref().map(|tree| printer.print(tree));
    }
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
    /// Whether nodes show the number of their alternative. Some trees differ in nothing else.
    numbered: bool,
}

impl Printer<'_> {
    fn print(&self, tree: &Derivation) -> String {
        let mut out = String::new();
        self.write(tree, &mut out).expect("a string takes any text");
        out
    }

    fn write(&self, tree: &Derivation, out: &mut String) -> fmt::Result {
        let (mut open, mut index) = (Vec::<(usize, &str)>::new(), 0);
        while index < tree.items.len() && out.len() < SHOWN_BYTES {
            let (at, item) = (index, tree.items[index]);
            index += 1;
            match item {
                Item::Token(position) => self.quote(position..position + 1, out)?,
                Item::Rule { node, end, .. } if at > 0 && self.omitted == Some(node) => index = end,
                Item::Rule { node, end, .. } if at > 0 && self.role(node) == Role::Token => {
                    self.quote(self.sppf.span(node), out)?;
                    index = end;
                }
                Item::Rule { node, alternative, end } => {
                    let before = at.checked_sub(1).map(|before| tree.items[before]);
                    if self.role(node) == Role::Named {
                        write!(with_space(out), "({}", self.tables.name(self.tables.rule(alternative)))?;
                        open.push((end, ")"));
                    } else if self.numbered || !before.is_some_and(|before| self.continues(before, node, end))
                    {
                        with_space(out).push('[');
                        open.push((end, "]"));
                    }
                    if self.numbered && !self.is_shared(node) {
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

/// Appends the space that separates two items, where one is needed.
fn with_space(out: &mut String) -> &mut String {
    if !out.is_empty() && !out.ends_with('[') {
        out.push(' ');
    }
    out
}
