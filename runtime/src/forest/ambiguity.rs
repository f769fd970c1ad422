//! Shows an ambiguity as two trees in the `sexp` form, with groups and repetitions in brackets.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::ops::Range;

use super::derivation::{Derivation, Item, Turn};
use super::graph::{ChoiceId, Graph, NodeId};
use super::node::Chains;
use super::tables::{ForestTables, Role};
use super::tokens::Tokens;
use crate::engines::Ambiguity;
use crate::error::{Text, escape};

/// A subtree that both readings have is shown in full up to this many tokens.
const SHOWN_TOKENS: usize = 8;
/// A reading is cut short after this many bytes.
const SHOWN_BYTES: usize = 1000;

/// The leftmost of the outermost ambiguities.
pub(super) fn first(
    graph: &Graph,
    tables: &ForestTables,
    tokens: &Tokens,
    text: Text<'_>,
) -> Option<Box<Ambiguity>> {
    let node = graph.rule_nodes().find(|&node| graph.is_ambiguous(node))?;
    let mut chains = Chains::new(graph, node);
    let trees = [chains.next()?, chains.next()?].map(|chain| complete(graph, node, chain));
    let mut uses = vec![0_u8; graph.len()];
    for (bit, tree) in [1, 2].into_iter().zip(&trees) {
        tree.rules().skip(1).for_each(|node| uses[node.index()] |= bit);
    }
    let mut printer = Printer { graph, tables, tokens, text, uses, omitted: None, numbered: false };
    // The items before those that a list's readings differ in are no part of the ambiguity.
    if printer.role(node) == Role::List {
        let mut beginnings = trees[0].rules().take_while(|&inner| printer.is_same_list(node, inner));
        printer.omitted = beginnings.find(|&inner| printer.is_shared(inner));
    }
    let mut readings = trees.each_ref().map(|tree| printer.print(tree));
    if readings[0] == readings[1] {
        printer.numbered = true;
        readings = trees.each_ref().map(|tree| printer.print(tree));
    }
    let start = printer.omitted.map_or(graph.span(node).start, |omitted| graph.span(omitted).end);
    Some(Box::new(Ambiguity { span: tokens.span(start..graph.span(node).end), readings }))
}

/// The first tree of a reading of `top`.
fn complete(graph: &Graph, top: NodeId, chain: Vec<ChoiceId>) -> Derivation {
    let mut chain = chain.into_iter();
    graph.walk(top, |turn, depth| match (turn, depth) {
        (Turn::Rule(_), 0) | (Turn::Rest(_), 1) => chain.next().expect("a chain covers its alternative"),
        _ => graph.first_choice(turn.node()),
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
    graph: &'p Graph,
    tables: &'p ForestTables,
    tokens: &'p Tokens,
    text: Text<'p>,
    /// For each node, a bit for each reading that has it.
    uses: Vec<u8>,
    omitted: Option<NodeId>,
    /// Whether nodes show the number of their alternative, which alone tells some readings apart.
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
                Item::Token(place) => self.quote(place..place + 1, out)?,
                Item::Rule { node, end, .. } if at > 0 && self.omitted == Some(node) => index = end,
                Item::Rule { node, end, .. } if at > 0 && self.role(node) == Role::Token => {
                    self.quote(self.graph.span(node), out)?;
                    index = end;
                }
                Item::Rule { node, alternative, end } => {
                    let before = at.checked_sub(1).map(|before| tree.items[before]);
                    if self.role(node) == Role::Named {
                        write!(spaced(out), "({}", self.tables.name(self.tables.rule(alternative)))?;
                        open.push((end, ")"));
                    } else if self.numbered || !before.is_some_and(|before| self.continues(before, node, end))
                    {
                        spaced(out).push('[');
                        open.push((end, "]"));
                    }
                    if self.numbered && !self.is_shared(node) {
                        write!(out, "#{}", self.tables.rank(alternative) + 1)?;
                    }
                    if at > 0 && self.is_shared(node) && self.graph.span(node).len() > SHOWN_TOKENS {
                        spaced(out).push('…');
                        index = end;
                    }
                }
            }
            while let Some((_, closer)) = open.pop_if(|(end, _)| *end == index) {
                out.push_str(closer);
            }
        }
        if index < tree.items.len() {
            spaced(out).push('…');
        }
        Ok(())
    }

    /// Whether a list goes on in the brackets of the item before: its longer self, or its `X*`.
    fn continues(&self, before: Item, list: NodeId, list_end: usize) -> bool {
        let Item::Rule { node, end, .. } = before else { return false };
        let is_all_of_group = self.role(node) == Role::Group && end == list_end;
        self.role(list) == Role::List && end >= list_end && (is_all_of_group || self.is_same_list(node, list))
    }

    fn quote(&self, places: Range<u32>, out: &mut String) -> fmt::Result {
        match self.text.bytes().get(self.tokens.span(places.clone())).filter(|bytes| !bytes.is_empty()) {
            Some(bytes) => {
                spaced(out).push('"');
                escape(out, &bytes[..bytes.len().min(SHOWN_BYTES)], true)?;
                out.write_char('"')
            }
            None => places.map(|place| self.tokens.get(place).terminal).try_for_each(|terminal| {
                spaced(out).write_str(self.tables.token_names.get(terminal.index()))
            }),
        }
    }

    fn role(&self, node: NodeId) -> Role {
        self.tables.role(self.tables.rule(self.graph.choices(node)[0].alternative))
    }

    fn is_same_list(&self, a: NodeId, b: NodeId) -> bool {
        let key =
            |node| (self.tables.rule(self.graph.choices(node)[0].alternative), self.graph.span(node).start);
        key(a) == key(b)
    }

    fn is_shared(&self, node: NodeId) -> bool {
        self.uses[node.index()] == 3
    }
}

fn spaced(out: &mut String) -> &mut String {
    if !out.is_empty() && !out.ends_with('[') {
        out.push(' ');
    }
    out
}
