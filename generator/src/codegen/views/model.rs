//! Decides which structs and enums there are.
//!
//! A rule becomes a struct, unless it names its alternatives or is a choice among single children, in
//! which case it becomes an enum.
//!
//! A `#[collapse]` rule is replaced by its child when it has only one, so a `Sum` may turn out to be a
//! `Product`. The `#[collapse]` rules that are connected in this way form a *collapse set*, and share
//! one flat enum. Code over expressions then needs one `match`, rather than one for each precedence
//! level.

use std::collections::BTreeSet;

use keller_runtime::metadata::{Label, Shape};
use proc_macro2::Ident;
use rustc_hash::FxHashMap;

use super::content::{Content, Contents, Count, Key, Target};
use super::naming;
use crate::base::id::{IdVec, ids};
use crate::base::sort::{sorted_groups, sorted_set};
use crate::codegen::names::Namespace;
use crate::front::grammar::{AlternativeId, NodePolicy};
use crate::tables::tree::{KindId, rule_name};
use crate::theory::cfg::graph::Components;
use crate::theory::cfg::{RuleId, TerminalId};

ids! {
    /// A type of the `nodes` module.
    pub(super) struct TypeId;
}

/// How deeply enums may nest. A variant that would nest deeper, or recursively, holds a plain node.
const MAX_NESTING: usize = 12;

/// A struct or an enum of the `nodes` module.
pub(super) struct Type {
    pub name: Ident,
    pub docs: Vec<String>,
    pub body: Body,
    /// Whether an entry rule leads to a rule that the type views. If not, no tree has a node for it.
    pub is_reached: bool,
}

pub(super) enum Body {
    /// A view of the nodes of one shape.
    Struct(Shape, Vec<Accessor>),
    Enum(Enum),
}

/// A method of a struct, which returns some of the node's children.
pub(super) struct Accessor {
    pub name: Ident,
    pub docs: Vec<String>,
    pub count: Count,
    pub source: Source,
}

/// Which children an accessor returns.
pub(super) enum Source {
    /// The children with this label, as views of this type, or as plain nodes if there is no type.
    Label(Label, Option<TypeId>),
    /// The tokens of a kind that have no label.
    Token(TerminalId),
}

#[derive(Default)]
pub(super) struct Enum {
    pub variants: Vec<Variant>,
    /// The shape of the node whose only child a [`Case::Child`] variant holds. It is `None` if the
    /// child stands in the tree without such a node around it.
    pub owner: Option<Shape>,
    /// The shapes of root nodes that merely wrap the node to be viewed. A cast looks through them.
    pub roots: Vec<Shape>,
}

impl Enum {
    /// Whether `variant` holds the only child of the node that the enum views, rather than that node.
    pub fn holds_only_child(&self, variant: &Variant) -> bool {
        self.owner.is_some() && matches!(variant.case, Case::Child(_))
    }
}

pub(super) struct Variant {
    pub name: Ident,
    pub docs: Vec<String>,
    pub case: Case,
    /// The type that the variant holds, or `None` for a plain node.
    pub payload: Option<TypeId>,
}

/// Which nodes a variant matches.
#[derive(Clone, Copy)]
pub(super) enum Case {
    /// A node of the rule itself, with this shape.
    Own(Shape),
    /// A single child that represents the rule.
    Child(Target),
}

/// All the types of the `nodes` module.
pub(super) fn types(contents: &Contents) -> IdVec<TypeId, Type> {
    let (grammar, catalog) = (contents.grammar, contents.catalog);
    let mut model = TypesBuilder {
        contents,
        names: Namespace::default(),
        types: IdVec::default(),
        targets: FxHashMap::default(),
    };
    let policy =
        |kind: KindId| catalog.kinds[kind].rules.first().map(|&rule| grammar.rules[rule].node_policy);
    let collapse_sets = collapse_sets(contents);

    // All types are declared before any body is built. Bodies can then refer to any type, and the rules
    // claim their names before a made-up name can take one.
    let mut subjects = Vec::new();
    let mut member_types = FxHashMap::default();
    for (kind, named) in catalog.kinds.entries().filter(|(_, kind)| !kind.rules.is_empty()) {
        let (rule, members) = (named.rules[0], &collapse_sets.members[collapse_sets.component_of[kind]]);
        if policy(kind) != Some(NodePolicy::UnlessSingle) {
            let ty = model.declare(named.name, naming::rule_docs(grammar, rule));
            let target =
                if contents.labels.is_choice[rule] { Target::Choice(rule) } else { Target::Node(kind) };
            model.targets.insert(target, ty);
            subjects.push((ty, target));
        } else if kind == members[0] {
            let ty = model.declare(named.name, naming::collapse_enum_docs(grammar, rule));
            model.targets.extend(members.iter().map(|&member| (Target::Collapsed(member), ty)));
            subjects.push((ty, Target::Collapsed(kind)));
        } else {
            member_types.insert(kind, model.names.camel(named.name));
        }
    }
    for rule in grammar
        .rules
        .ids()
        .filter(|&rule| contents.labels.is_choice[rule] && catalog.rule_kinds[rule].is_none())
    {
        let ty = model.declare(rule_name(grammar, rule), naming::rule_docs(grammar, rule));
        model.targets.insert(Target::Choice(rule), ty);
        subjects.push((ty, Target::Choice(rule)));
    }

    let reached = grammar.reached_rules();
    let is_kind_reached = |&kind: &KindId| catalog.kinds[kind].rules.iter().any(|&rule| reached[rule]);
    for (ty, subject) in subjects {
        let first_inner = model.types.len();
        model.types[ty].body = match subject {
            Target::Collapsed(kind) => model
                .collapse_enum(&collapse_sets.members[collapse_sets.component_of[kind]], &mut member_types),
            Target::Choice(rule) => model.choice(rule),
            Target::Node(kind) if policy(kind) == Some(NodePolicy::Always) => model.node(kind),
            Target::Node(kind) => model.root(kind),
            Target::Token(_) | Target::Unknown => continue,
        };
        let is_reached = match subject {
            Target::Collapsed(kind) => {
                collapse_sets.members[collapse_sets.component_of[kind]].iter().any(is_kind_reached)
            }
            Target::Node(kind) => is_kind_reached(&kind),
            Target::Choice(rule) => reached[rule],
            Target::Token(_) | Target::Unknown => true,
        };
        // The types that were added for the body's variants share its fate.
        for id in model.types.ids().skip(first_inner).chain([ty]) {
            model.types[id].is_reached = is_reached;
        }
    }
    limit_nesting(&mut model.types);
    model.types
}

/// The types so far.
struct TypesBuilder<'a> {
    contents: &'a Contents<'a>,
    names: Namespace,
    types: IdVec<TypeId, Type>,
    /// The type that views each target. Tokens have none.
    targets: FxHashMap<Target, TypeId>,
}

/// The variants of an enum so far.
#[derive(Default)]
struct Variants {
    body: Enum,
    names: Namespace,
    /// The targets that already have a variant.
    children: BTreeSet<Target>,
}

type Alternatives = Vec<(AlternativeId, Content)>;

impl TypesBuilder<'_> {
    /// The type of a rule that always leaves a node.
    fn node(&mut self, kind: KindId) -> Body {
        let (grammar, catalog) = (self.contents.grammar, self.contents.catalog);
        let (name, all) = (catalog.kinds[kind].name, self.alternatives(kind));
        let is_named = |id: AlternativeId| grammar.alternatives[id].name.is_some();
        // An alternative is single if it has no name and always leaves exactly one unlabelled child.
        let is_single = |(id, content): &(AlternativeId, Content)| {
            let is_plain = content.fields.keys().all(|key| matches!(key, Key::Unwritten(..)));
            !is_named(*id)
                && content.total == Count::ONE
                && is_plain
                && !content.only_children.contains(&Target::Unknown)
        };
        let single_alternatives = all.iter().filter(|alternative| is_single(alternative));
        let singles =
            sorted_set(single_alternatives.flat_map(|(_, content)| &content.only_children).copied());
        let rules = singles.iter().filter(|target| !matches!(target, Target::Token(_))).count();
        let is_enum = all.iter().any(|&(id, _)| is_named(id))
            || rules > 1
            || singles.len() > 1 && all.iter().all(is_single);
        if !is_enum {
            let shape = all.first().map_or(Shape::FAILURE, |&(id, _)| catalog.shape(grammar, id));
            return self.structure(name, shape, all);
        }
        let mut variants = Variants::default();
        let (singles, others): (Alternatives, Alternatives) = all.into_iter().partition(is_single);
        self.own_variants(&mut variants, kind, others, |model| {
            ("Other".into(), model.names.camel(&format!("{name}_Other")))
        });
        for (id, content) in singles {
            variants.body.owner = Some(catalog.shape(grammar, id));
            self.child_variants(&mut variants, Some(id), &content.only_children);
        }
        Body::Enum(variants.body)
    }

    /// The struct of a transparent entry rule, which leaves a node only as the root.
    fn root(&mut self, kind: KindId) -> Body {
        let catalog = self.contents.catalog;
        self.structure(
            catalog.kinds[kind].name,
            catalog.root_shape(catalog.kinds[kind].rules[0]),
            self.alternatives(kind),
        )
    }

    /// The enum of a transparent rule that is a choice among single children.
    fn choice(&mut self, rule: RuleId) -> Body {
        let mut variants = Variants::default();
        variants.body.roots.extend(self.root_shape(rule));
        for &id in &self.contents.grammar.rules[rule].alternatives {
            let only_children = self.contents.alternative(id).map(|content| content.only_children);
            self.child_variants(&mut variants, Some(id), &only_children.unwrap_or_default());
        }
        Body::Enum(variants.body)
    }

    /// The shared enum of a collapse set. It has variants for the nodes of each member, and for each
    /// other child that can replace a member. `member_types` has the struct names reserved for the
    /// members.
    fn collapse_enum(&mut self, members: &[KindId], member_types: &mut FxHashMap<KindId, Ident>) -> Body {
        let mut variants = Variants::default();
        let mut replacements = Vec::new();
        for &kind in members {
            let (named, mut all) = (&self.contents.catalog.kinds[kind], self.alternatives(kind));
            variants.body.roots.extend(named.rules.iter().find_map(|&rule| self.root_shape(rule)));
            for (id, content) in &mut all {
                content.only_children.retain(|target| !matches!(target, Target::Collapsed(_)));
                replacements
                    .push(((content.total == Count::ONE).then_some(*id), content.only_children.clone()));
            }
            // An alternative that always has one child never leaves a node of its own.
            all.retain(|(_, content)| content.total != Count::ONE);
            self.own_variants(&mut variants, kind, all, |model| {
                let ty = member_types
                    .remove(&kind)
                    .unwrap_or_else(|| model.names.camel(&format!("{}_Node", named.name)));
                (named.name.into(), ty)
            });
        }
        replacements
            .iter()
            .for_each(|(id, only_children)| self.child_variants(&mut variants, *id, only_children));
        Body::Enum(variants.body)
    }

    /// Adds a variant and a struct for each shape among `alternatives`, that is, for each `-> Name`.
    /// `unnamed` gives the names of the variant and the struct for the alternatives without a name.
    fn own_variants(
        &mut self,
        variants: &mut Variants,
        kind: KindId,
        alternatives: Alternatives,
        mut unnamed: impl FnMut(&mut Self) -> (String, Ident),
    ) {
        let (grammar, catalog) = (self.contents.grammar, self.contents.catalog);
        let by_shape = sorted_groups(
            alternatives.into_iter().map(|(id, content)| (catalog.shape(grammar, id).0, (id, content))),
        );
        for (shape, alternatives) in by_shape {
            let (name, ty) = match catalog.shapes[shape as usize].1 {
                "" => unnamed(self),
                name => (name.into(), self.names.camel(&format!("{}_{name}", catalog.kinds[kind].name))),
            };
            let docs = naming::alternative_docs(grammar, alternatives.iter().map(|&(id, _)| id));
            let body = self.structure(&ty.to_string(), Shape(shape), alternatives);
            let payload =
                Some(self.types.push(Type { name: ty, docs: docs.clone(), body, is_reached: true }));
            let (name, case) = (variants.names.camel(&name), Case::Own(Shape(shape)));
            variants.body.variants.push(Variant { name, docs, case, payload });
        }
    }

    /// Adds a variant for each of `targets` that has none yet. If there is just one target, its variant
    /// takes the name and the docs of `alternative`.
    fn child_variants(
        &self,
        variants: &mut Variants,
        alternative: Option<AlternativeId>,
        targets: &BTreeSet<Target>,
    ) {
        let alternative =
            alternative.filter(|_| targets.len() == 1).map(|id| &self.contents.grammar.alternatives[id]);
        for &target in targets.iter().filter(|&&target| variants.children.insert(target)) {
            let name = alternative.and_then(|alternative| Some(alternative.name.as_ref()?.text.clone()));
            let docs =
                alternative.map(|alternative| alternative.docs.clone()).filter(|docs| !docs.is_empty());
            variants.body.variants.push(Variant {
                name: variants.names.camel(&name.unwrap_or_else(|| naming::target(self.contents, target))),
                docs: docs.unwrap_or_else(|| vec![format!("{}.", naming::spelling(self.contents, target))]),
                case: Case::Child(target),
                payload: self.targets.get(&target).copied(),
            });
        }
    }

    /// The struct called `owner`, with an accessor for each field that any of `alternatives` has.
    fn structure(&mut self, owner: &str, shape: Shape, alternatives: Alternatives) -> Body {
        let contents = self.contents;
        let fields =
            Content::any(alternatives.into_iter().map(|(_, content)| content)).map(|content| content.fields);
        let mut names = Namespace::with_reserved(&["node", "cast"]);
        let mut accessors = Vec::new();
        // Written labels come first, so they keep their names.
        for (key, field) in fields.unwrap_or_default() {
            let (name, subject, source) = match key {
                Key::Written(label) => {
                    let name = contents.labels.names[usize::from(label.0)];
                    let ty = self.type_of(&field.targets, owner, name);
                    (name.to_owned(), format!("`{name}`"), Source::Label(label, ty))
                }
                Key::Unwritten(Target::Unknown, _) => continue,
                Key::Unwritten(Target::Token(token), _) if contents.grammar.tokens[token].name.is_none() => {
                    continue;
                }
                Key::Unwritten(target, label) => {
                    let name = naming::target(contents, target);
                    let source = match target {
                        Target::Token(token) => Source::Token(token),
                        _ => Source::Label(label, self.targets.get(&target).copied()),
                    };
                    let name = if field.count.has(Count::SEVERAL) { naming::plural(&name) } else { name };
                    (name, naming::spelling(contents, target), source)
                }
            };
            let docs = vec![naming::accessor_doc(&subject, field.count)];
            accessors.push(Accessor { name: names.snake(&name), docs, count: field.count, source });
        }
        Body::Struct(shape, accessors)
    }

    /// The type of the children with a written label. Targets that share a type use that type, tokens
    /// and unknown targets are plain nodes (`None`), and any other mixture gets a new enum.
    fn type_of(&mut self, targets: &BTreeSet<Target>, owner: &str, label: &str) -> Option<TypeId> {
        let types = sorted_set(targets.iter().map(|target| self.targets.get(target).copied()));
        if types.len() == 1 || targets.contains(&Target::Unknown) {
            return types.into_iter().next().flatten();
        }
        let mut variants = Variants::default();
        self.child_variants(&mut variants, None, targets);
        let ty =
            self.declare(&format!("{owner}_{label}"), vec![format!("What `{label}` can be in `{owner}`.")]);
        self.types[ty].body = Body::Enum(variants.body);
        Some(ty)
    }

    /// Claims a name for a type whose body is filled in later.
    fn declare(&mut self, name: &str, docs: Vec<String>) -> TypeId {
        self.types.push(Type {
            name: self.names.camel(name),
            docs,
            body: Body::Enum(Enum::default()),
            is_reached: true,
        })
    }

    fn alternatives(&self, kind: KindId) -> Alternatives {
        alternatives(self.contents, kind)
    }

    fn root_shape(&self, rule: RuleId) -> Option<Shape> {
        self.contents.catalog.is_entry[rule].then(|| self.contents.catalog.root_shape(rule))
    }
}

/// The alternatives of a kind that derive anything.
fn alternatives(contents: &Contents, kind: KindId) -> Alternatives {
    let rules = contents.catalog.kinds[kind].rules.iter();
    let ids = rules.flat_map(|&rule| &contents.grammar.rules[rule].alternatives);
    ids.filter_map(|&id| Some((id, contents.alternative(id)?))).collect()
}

/// The collapse sets. Edges go both ways, so the strongly connected components are the connected
/// components.
fn collapse_sets(contents: &Contents) -> Components<KindId> {
    let kinds = &contents.catalog.kinds;
    let mut neighbours = IdVec::filled(Vec::new(), kinds.len());
    let collapses = |rule: &RuleId| contents.grammar.rules[*rule].node_policy == NodePolicy::UnlessSingle;
    for kind in kinds.ids().filter(|&kind| kinds[kind].rules.iter().any(collapses)) {
        for target in alternatives(contents, kind).into_iter().flat_map(|(_, content)| content.only_children)
        {
            if let Target::Collapsed(other) = target {
                neighbours[kind].push(other);
                neighbours[other].push(kind);
            }
        }
    }
    Components::new(&neighbours)
}

/// Makes variants hold plain nodes where an enum would contain itself, and so have infinite size, or
/// would nest too deeply for rustc.
fn limit_nesting(types: &mut IdVec<TypeId, Type>) {
    let held = |ty: &Type| match &ty.body {
        Body::Enum(body) => body.variants.iter().filter_map(|variant| variant.payload).collect(),
        Body::Struct(..) => Vec::new(),
    };
    let components = Components::new(&types.iter().map(held).collect());
    let mut depths = IdVec::filled(0, types.len());
    for &ty in components.members.iter().flatten() {
        let Body::Enum(body) = &mut types[ty].body else { continue };
        for variant in &mut body.variants {
            variant
                .payload
                .take_if(|&mut inner| components.same_component(ty, inner) || depths[inner] >= MAX_NESTING);
            depths[ty] = depths[ty].max(variant.payload.map_or(0, |inner| depths[inner] + 1));
        }
    }
}
