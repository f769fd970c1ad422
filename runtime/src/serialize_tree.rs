//! `Serialize` for trees and nodes, under the feature `serde`.
//!
//! serde writes, reads and drops a nested value by recursion, so a nested layout would overflow the stack
//! on a deep tree. The layout is therefore flat: a sequence of the nodes in preorder, each with the index
//! of its parent. It is public and stable. No field is ever skipped, since formats such as bincode
//! cannot tell that one is absent.

use alloc::vec::Vec;
use core::ops::Range;

use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};

use crate::error::{Input, Position, Text};
use crate::tree::{Event, Node, Tree};

#[derive(Serialize)]
#[serde(rename = "Node")]
struct NodeLayout<'t> {
    parent: Option<usize>,
    role: Role,
    name: &'t str,
    alternative: Option<&'t str>,
    label: Option<&'t str>,
    span: Range<usize>,
    position: Position,
    text: Option<TokenText<'t>>,
}

/// Some formats write a variant's index, so a new role must go at the end.
#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Role {
    Rule,
    Token,
    Skipped,
    Error,
    Missing,
}

/// A string, or in a grammar over bytes a byte string.
struct TokenText<'t>(Text<'t>);

/// The same as its root.
impl<I: Input + ?Sized> Serialize for Tree<'_, I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.root().serialize(serializer)
    }
}

/// A flat sequence of this node and all below it, in preorder and with skipped tokens.
impl<I: Input + ?Sized> Serialize for Node<'_, I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Some formats need the length first. Each node is entered once and left once.
        let mut sequence = serializer.serialize_seq(Some(self.walk_with_skipped().count() / 2))?;
        let (mut ancestors, mut index) = (Vec::new(), 0);
        for event in self.walk_with_skipped() {
            match event {
                Event::Enter(node) => {
                    sequence.serialize_element(&NodeLayout::new(node, ancestors.last().copied()))?;
                    ancestors.push(index);
                    index += 1;
                }
                Event::Leave(_) => drop(ancestors.pop()),
            }
        }
        sequence.end()
    }
}

impl<'t> NodeLayout<'t> {
    fn new<I: Input + ?Sized>(node: Node<'t, I>, parent: Option<usize>) -> Self {
        let role = match node {
            _ if node.is_error() => Role::Error,
            _ if node.is_missing() => Role::Missing,
            _ if node.is_skipped() => Role::Skipped,
            _ if node.is_token() => Role::Token,
            _ => Role::Rule,
        };
        let span = node.span();
        // The text of every rule would take quadratic space in a deep tree.
        let text = node.is_token().then(|| node.text().text()).filter(|text| !matches!(text, Text::Absent));
        Self {
            parent,
            role,
            name: node.name(),
            alternative: node.alternative(),
            label: node.label(),
            position: node.tree().position(span.start),
            span,
            text: text.map(TokenText),
        }
    }
}

impl Serialize for TokenText<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Text::Chars(bytes) => {
                serializer.serialize_str(core::str::from_utf8(bytes).map_err(serde::ser::Error::custom)?)
            }
            text => serializer.serialize_bytes(text.bytes()),
        }
    }
}
