//! Turns a branch on the next token into a branch on its first byte.
//!
//! The first byte selects a scanner function. It often decides the edge too, and then no token is scanned.

use super::graph::{Edge, Target};
use crate::base::sort::Sort;
use crate::codegen::emit::scanners::{ByteSet, ScannerId, Scanners};
use crate::front::grammar::END;
use crate::theory::cfg::TerminalId;

/// The branches of one node.
pub struct Arms<'g> {
    pub arms: Vec<(ByteSet, Arm<'g>)>,
    /// The edge for the end of the input, unless that is `otherwise`.
    pub end: Option<&'g Edge>,
    /// The edge for every byte and token that is not listed.
    pub otherwise: &'g Edge,
}

#[derive(PartialEq)]
pub enum Arm<'g> {
    /// The first byte decides, and the edge does not shift the token.
    Peek(&'g Edge),
    /// The byte is a whole token, and is shifted. The terminal is given if the shift is reported.
    Byte(Option<TerminalId>, &'g Edge),
    /// Scan the token, and branch on its terminal.
    Scan(ScannerId, Vec<(Vec<TerminalId>, &'g Edge)>),
}

pub static REJECT: Edge = Edge { events: Vec::new(), pops: 0, pushes: Vec::new(), target: Target::Reject };

/// The default reduction: of the edges that shift nothing, the one with the most terminals.
pub fn default_edge(edges: &[(Vec<TerminalId>, Edge)]) -> &Edge {
    let reductions = edges.iter().filter(|(_, edge)| is_reduction(edge));
    reductions.rev().max_by_key(|(terminals, _)| terminals.len()).map_or(&REJECT, |(_, edge)| edge)
}

fn is_reduction(edge: &Edge) -> bool {
    !edge.shifts() && matches!(edge.target, Target::Node(_))
}

impl<'g> Arms<'g> {
    pub fn new(
        scanners: &Scanners,
        scanner_ids: &[ScannerId],
        edges: &[&'g (Vec<TerminalId>, Edge)],
        otherwise: &'g Edge,
        reports_events: bool,
    ) -> Self {
        let mut arms: Vec<(ByteSet, Arm)> = Vec::new();
        for &id in scanner_ids {
            let scanner = &scanners.scanners[id];
            let cases = edges.iter().filter_map(|&(terminals, edge)| {
                let own = terminals.iter().copied().filter(|t| scanner.terminals.binary_search(t).is_ok());
                Some((own.collect::<Vec<_>>(), edge)).filter(|(own, _)| !own.is_empty())
            });
            let mut cases: Vec<_> = cases.collect();
            let arm = match (&cases[..], scanner.single_byte()) {
                _ if cases.iter().all(|&(_, edge)| edge == otherwise) => continue,
                (&[(_, edge)], _) if !edge.shifts() => Arm::Peek(edge),
                (&[(_, edge)], Some(terminal)) => Arm::Byte(reports_events.then_some(terminal), edge),
                _ => {
                    cases.retain(|&(_, edge)| edge != otherwise);
                    Arm::Scan(id, cases)
                }
            };
            match arms.iter_mut().find(|(_, other)| *other == arm) {
                Some((bytes, _)) => *bytes = bytes.union(scanner.first_bytes),
                None => arms.push((scanner.first_bytes, arm)),
            }
        }
        // See `ByteSet::has_range`.
        arms.sort_stable_by_key(|(bytes, _)| bytes.has_range());
        let end = edges.iter().find(|(terminals, _)| terminals.contains(&END)).map(|&(_, edge)| edge);
        Self { arms, end: end.filter(|&edge| edge != otherwise), otherwise }
    }

    /// Every edge, in the order in which the code holds them.
    pub fn edges(&self) -> Vec<&'g Edge> {
        let mut edges = Vec::new();
        for (_, arm) in &self.arms {
            match arm {
                &Arm::Peek(edge) | &Arm::Byte(_, edge) => edges.push(edge),
                Arm::Scan(_, cases) => {
                    edges.extend(cases.iter().map(|&(_, edge)| edge).chain([self.otherwise]))
                }
            }
        }
        edges.extend(self.end.into_iter().chain([self.otherwise]));
        edges
    }
}
