//! Numbers the kinds and the shapes of tree nodes.
//!
//! A *kind* is the name of a rule. A *shape* is a kind together with the `-> Name` of an alternative,
//! and is what a node stores. `Expr = A -> Sum | B -> Product | C | D` has one kind and three shapes,
//! since the unnamed alternatives share a shape.

use keller_runtime::metadata::Shape;
use rustc_hash::FxHashMap;

use crate::base::id::{IdVec, ids};
use crate::front::grammar::{AlternativeId, Grammar, NodePolicy, RuleKind};
use crate::theory::cfg::RuleId;

ids! {
    /// A kind of node: a rule's name, which the instances of a template share.
    pub struct KindId;
}

/// The kinds and shapes of a grammar's nodes.
pub struct NodeCatalog<'g> {
    /// The kinds. The first belongs to [`Shape::FAILURE`] and has no rule. The others are in the order
    /// of their rules.
    pub kinds: IdVec<KindId, NodeKind<'g>>,
    /// For each rule that can leave a node, its kind.
    pub rule_kinds: IdVec<RuleId, Option<KindId>>,
    /// For each shape, its kind and its `-> Name`, which may be empty.
    pub shapes: Vec<(KindId, &'g str)>,
    /// For each rule, whether it is an entry rule.
    pub is_entry: IdVec<RuleId, bool>,
    shape_ids: FxHashMap<(KindId, &'g str), Shape>,
}

/// A kind of node, with the rules that leave such nodes.
pub struct NodeKind<'g> {
    /// The name of the rule.
    pub name: &'g str,
    /// The rule, or all the instances of a template.
    pub rules: Vec<RuleId>,
}

impl<'g> NodeCatalog<'g> {
    /// Numbers the nodes of `grammar`. A tree always has a root node, so an entry rule gets a kind and
    /// an unnamed shape even if it leaves no node otherwise.
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut catalog = Self {
            kinds: IdVec::default(),
            rule_kinds: IdVec::filled(None, grammar.rules.len()),
            shapes: Vec::new(),
            is_entry: IdVec::default(),
            shape_ids: FxHashMap::default(),
        };
        let failure = catalog.kinds.push(NodeKind { name: "ERROR", rules: Vec::new() });
        catalog.shapes.push((failure, ""));
        let mut is_entry = IdVec::filled(false, grammar.rules.len());
        grammar.entries.iter().for_each(|&entry| is_entry[entry] = true);
        let mut by_name = FxHashMap::default();
        for (id, rule) in
            grammar.rules.entries().filter(|&(id, rule)| is_entry[id] || leaves_node(rule.node_policy))
        {
            let name = rule_name(grammar, id);
            let kind = *by_name
                .entry(name)
                .or_insert_with(|| catalog.kinds.push(NodeKind { name, rules: Vec::new() }));
            catalog.kinds[kind].rules.push(id);
            catalog.rule_kinds[id] = Some(kind);
            let names = rule.alternatives.iter().map(|&alternative| alternative_name(grammar, alternative));
            for name in names.filter(|_| leaves_node(rule.node_policy)).chain(is_entry[id].then_some("")) {
                catalog.shape_ids.entry((kind, name)).or_insert_with(|| {
                    catalog.shapes.push((kind, name));
                    Shape(catalog.shapes.len() as u32 - 1)
                });
            }
        }
        Self { is_entry, ..catalog }
    }

    /// The shape of the node that `alternative` leaves.
    pub fn shape(&self, grammar: &'g Grammar, alternative: AlternativeId) -> Shape {
        self.shape_of(grammar.alternatives[alternative].rule, alternative_name(grammar, alternative))
    }

    /// The shape of the root that is added when the rule `entry` has left no node.
    pub fn root_shape(&self, entry: RuleId) -> Shape {
        self.shape_of(entry, "")
    }

    /// The value for `entry` in `Shapes::roots`: twice its root shape, plus 1 if the rule never leaves
    /// a node.
    pub(super) fn encoded_root(&self, grammar: &Grammar, entry: RuleId) -> u32 {
        2 * self.root_shape(entry).0 + u32::from(!leaves_node(grammar.rules[entry].node_policy))
    }

    fn shape_of(&self, rule: RuleId, name: &'g str) -> Shape {
        self.shape_ids[&(self.rule_kinds[rule].expect("the rule leaves a node"), name)]
    }
}

/// The name of a rule in trees. The instances of a template all have the template's name.
pub fn rule_name(grammar: &Grammar, rule: RuleId) -> &str {
    match &grammar.rules[rule].kind {
        RuleKind::Named(name) => &name.text,
        RuleKind::Helper(_) => &grammar.rules[rule].spelling,
    }
}

fn leaves_node(policy: NodePolicy) -> bool {
    matches!(policy, NodePolicy::Always | NodePolicy::UnlessSingle)
}

fn alternative_name(grammar: &Grammar, alternative: AlternativeId) -> &str {
    grammar.alternatives[alternative].name.as_ref().map_or("", |name| &name.text)
}
