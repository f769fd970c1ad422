//! Numbers the kinds and shapes of nodes, for the tree's tables and the typed views alike.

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
pub struct Catalog<'g> {
    /// That of [`Shape::FAILURE`], which has no rule, then the others in the order of their rules.
    pub kinds: IdVec<KindId, NodeKind<'g>>,
    /// For each rule that can leave a node, its kind.
    pub rule_kinds: IdVec<RuleId, Option<KindId>>,
    /// For each shape, its kind and its `-> Name`, which may be empty.
    pub shapes: Vec<(KindId, &'g str)>,
    /// For each rule, whether it is an entry.
    pub is_entry: IdVec<RuleId, bool>,
    numbers: FxHashMap<(KindId, &'g str), Shape>,
}

/// The rules of one name.
pub struct NodeKind<'g> {
    /// That name.
    pub name: &'g str,
    /// The rule, or a template's instances.
    pub rules: Vec<RuleId>,
}

impl<'g> Catalog<'g> {
    /// Numbers what `grammar` has. An entry rule has a kind whatever its policy, for the root.
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut catalog = Self {
            kinds: IdVec::default(),
            rule_kinds: IdVec::filled(None, grammar.rules.len()),
            shapes: Vec::new(),
            is_entry: IdVec::default(),
            numbers: FxHashMap::default(),
        };
        let failure = catalog.kinds.push(NodeKind { name: "ERROR", rules: Vec::new() });
        catalog.shapes.push((failure, ""));
        let mut is_entry = IdVec::filled(false, grammar.rules.len());
        grammar.entries.iter().for_each(|&entry| is_entry[entry] = true);
        let mut by_name = FxHashMap::default();
        for (id, rule) in grammar.rules.entries().filter(|&(id, rule)| is_entry[id] || leaves_node(rule.node))
        {
            let name = rule_name(grammar, id);
            let kind = *by_name
                .entry(name)
                .or_insert_with(|| catalog.kinds.push(NodeKind { name, rules: Vec::new() }));
            catalog.kinds[kind].rules.push(id);
            catalog.rule_kinds[id] = Some(kind);
            let names = rule.alternatives.iter().map(|&alternative| alternative_name(grammar, alternative));
            for name in names.filter(|_| leaves_node(rule.node)).chain(is_entry[id].then_some("")) {
                catalog.numbers.entry((kind, name)).or_insert_with(|| {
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

    /// The shape of a root that is made for `entry` because the rule left none.
    pub fn root_shape(&self, entry: RuleId) -> Shape {
        self.shape_of(entry, "")
    }

    /// The entry's number in `Shapes::roots`.
    pub(super) fn root(&self, grammar: &Grammar, entry: RuleId) -> u32 {
        2 * self.root_shape(entry).0 + u32::from(!leaves_node(grammar.rules[entry].node))
    }

    fn shape_of(&self, rule: RuleId, name: &'g str) -> Shape {
        self.numbers[&(self.rule_kinds[rule].expect("the rule leaves a node"), name)]
    }
}

/// What trees call a rule: the instances of a template go by its name.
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
