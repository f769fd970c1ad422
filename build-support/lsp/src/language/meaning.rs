//! Applies a grammar's editor attributes to a tree, in one walk.
//!
//! The walk meets a node before its children, and the first attribute to claim a token keeps it. So an
//! outer node overrules an inner one: in `x = 1`, the assignment can define the `x` that its child uses.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use gen_lsp_types as lsp;
use keller_generator::front::grammar::{
    AnnotatedAlternatives, Annotation, Annotations, HighlightClass, Name, NodeAnnotation, OutlineKind,
    Visibility,
};
use keller_runtime::tree::Event;
use keller_runtime::{Document, Node};

use super::scopes::{Definition, Names, NamesBuilder, NamespaceId, Occurrence, ScopeId};
use crate::protocol::OutlineEntry;

/// The attributes of each rule, by its name.
pub struct NodeAnnotations(HashMap<String, Vec<NodeAnnotation>>);

/// What the attributes say about one document.
pub struct Meaning {
    /// The classes that nodes give to tokens, by the token's start.
    pub classes: HashMap<usize, HighlightClass>,
    pub outline: Vec<OutlineEntry>,
    pub names: Names,
}

impl NodeAnnotations {
    pub fn new(annotations: &Annotations) -> Self {
        let mut by_rule = HashMap::<_, Vec<_>>::new();
        for annotation in &annotations.nodes {
            by_rule.entry(annotation.rule.clone()).or_default().push(annotation.clone());
        }
        Self(by_rule)
    }

    pub fn apply(&self, document: &Document) -> Meaning {
        let tree = document.tree();
        let mut walker = Walker {
            text: document.text(),
            classes: HashMap::new(),
            outline: Vec::new(),
            names: NamesBuilder::new(),
            claimed: HashSet::new(),
            scopes: Vec::new(),
        };
        for event in tree.root().walk().take_while(|_| !self.0.is_empty()) {
            match event {
                Event::Enter(node) if !node.is_token() => walker.enter(node, &self.of(node)),
                Event::Leave(node) => drop(walker.scopes.pop_if(|(owner, _)| *owner == node)),
                Event::Enter(_) => {}
            }
        }
        let Walker { classes, mut outline, names, .. } = walker;
        outline.sort_by_key(|entry| (entry.span.start, std::cmp::Reverse(entry.span.end)));
        Meaning { classes, outline, names: names.resolve() }
    }

    fn of(&self, node: Node) -> Vec<&Annotation> {
        let applies = |it: &&NodeAnnotation| match &it.alternatives {
            AnnotatedAlternatives::All => true,
            AnnotatedAlternatives::Named(name) => name.as_deref() == node.alternative(),
        };
        self.0.get(node.name()).into_iter().flatten().filter(applies).map(|it| &it.annotation).collect()
    }
}

struct Walker<'t> {
    text: &'t str,
    classes: HashMap<usize, HighlightClass>,
    outline: Vec<OutlineEntry>,
    names: NamesBuilder,
    /// The starts of the tokens that are already a definition or a use.
    claimed: HashSet<usize>,
    /// The ancestors that open a scope, with their scopes.
    scopes: Vec<(Node<'t>, ScopeId)>,
}

impl<'t> Walker<'t> {
    fn enter(&mut self, node: Node<'t>, annotations: &[&Annotation]) {
        if annotations.is_empty() {
            return;
        }
        let span = node.span();
        let around = self.scope_at(span.start);
        let own = annotations.iter().find_map(|annotation| match annotation {
            Annotation::Scope { labels, hides } => {
                let hidden: Vec<_> = hides.iter().map(|name| self.namespace(Some(name))).collect();
                Some(self.names.open_scope(around, scope_span(node, labels)?, &hidden))
            }
            _ => None,
        });
        self.scopes.extend(own.map(|scope| (node, scope)));
        for annotation in annotations {
            match annotation {
                Annotation::Highlight(classes) => {
                    for (path, class) in classes {
                        let own_tokens =
                            || node.children().filter(|&child| child.is_token() && has_text(child)).collect();
                        for token in path.as_ref().map_or_else(own_tokens, |path| tokens_at(node, path)) {
                            self.classes.entry(token.span().start).or_insert(*class);
                        }
                    }
                }
                Annotation::Outline(entries) => {
                    for (path, kind) in entries {
                        let titles = nodes_at(node, path);
                        // Of several names in one declaration, none is the parent of its contents.
                        let is_alone = titles.len() == 1;
                        self.outline.extend(titles.into_iter().map(|title| OutlineEntry {
                            kind: symbol_kind(*kind),
                            span: if is_alone { span.clone() } else { title.span() },
                            title: title.span(),
                        }));
                    }
                }
                Annotation::Define { path, implied_name, visibility, namespace } => {
                    for token in tokens_at(node, path) {
                        let (scope, from) = match visibility {
                            Visibility::Onward => (around, token.span().start),
                            Visibility::After => (around, span.end),
                            Visibility::Hoisted => (around, 0),
                            Visibility::Inside => (own.unwrap_or(around), 0),
                            Visibility::Global => (ScopeId::FILE, 0),
                        };
                        let is_implied = implied_name.is_some();
                        let definition = Definition { scope, from, visibility: *visibility, is_implied };
                        self.add(token, implied_name.as_deref(), namespace.as_ref(), Some(definition));
                    }
                }
                Annotation::Use { path, namespace } => {
                    tokens_at(node, path)
                        .into_iter()
                        .for_each(|token| self.add(token, None, namespace.as_ref(), None));
                }
                Annotation::Scope { .. } => {}
            }
        }
    }

    fn add(
        &mut self,
        token: Node,
        implied_name: Option<&str>,
        namespace: Option<&Name>,
        definition: Option<Definition>,
    ) {
        let span = token.span();
        // A grammar over bytes can have a token that ends inside a character.
        let Some(name) = implied_name.or(self.text.get(span.clone())) else { return };
        if implied_name.is_some() || self.claimed.insert(span.start) {
            let (namespace, name) = (self.namespace(namespace), name.to_owned());
            self.names.add(Occurrence { name, namespace, span, kind: token.kind(), definition });
        }
    }

    fn namespace(&mut self, name: Option<&Name>) -> NamespaceId {
        name.map_or(NamespaceId::ORDINARY, |name| self.names.namespace(&name.text))
    }

    /// The innermost open scope that holds `offset`. A scope over some of a node's children does not hold
    /// the others.
    fn scope_at(&self, offset: usize) -> ScopeId {
        let Some(&(_, mut scope)) = self.scopes.last() else { return ScopeId::FILE };
        while let Some(parent) = self.names.parent_unless_holding(scope, offset) {
            scope = parent;
        }
        scope
    }
}

/// The text of the scope that `node` opens, unless it has none of the children that `labels` names.
fn scope_span(node: Node, labels: &[Name]) -> Option<Range<usize>> {
    if labels.is_empty() {
        return Some(node.span());
    }
    let mut inside =
        node.children().filter(|child| labels.iter().any(|label| child.label() == Some(&label.text)));
    let first = inside.next()?;
    let (start, mut end) = (first.span().start, inside.last().unwrap_or(first).span().end);
    // A name that is being typed at either end of a block is text that recovery has passed over. It lies
    // outside the block's node, but completion must find it in the scope.
    let is_filler = |token: &Node| token.is_skipped() || token.is_error();
    while let Some(token) = node.tree().token_at(end).filter(is_filler) {
        end = token.span().end;
    }
    let earlier = node.children().take_while(|&child| child != first).filter(|&child| has_text(child));
    Some(earlier.last().map_or(start, |previous| previous.span().end)..end)
}

/// The descendants of `node` to which the labels of `path` lead.
fn nodes_at<'t>(node: Node<'t>, path: &[Name]) -> Vec<Node<'t>> {
    path.iter().fold(vec![node], |nodes, label| {
        nodes
            .into_iter()
            .flat_map(Node::children)
            .filter(|child| child.label() == Some(&label.text))
            .collect()
    })
}

/// The tokens at `path`. A node there counts if it holds exactly one token.
fn tokens_at<'t>(node: Node<'t>, path: &[Name]) -> Vec<Node<'t>> {
    let only_token = |mut node: Node<'t>| {
        while !node.is_token() {
            let mut children = node.children().filter(|&child| has_text(child) || child.is_missing());
            node = children.next().filter(|_| children.next().is_none())?;
        }
        has_text(node).then_some(node)
    };
    nodes_at(node, path).into_iter().filter_map(only_token).collect()
}

/// Whether `node` has text that the parser has accepted.
fn has_text(node: Node) -> bool {
    !node.is_error() && !node.span().is_empty()
}

fn symbol_kind(kind: OutlineKind) -> lsp::SymbolKind {
    // The variants are in the protocol's order, which counts from 1.
    lsp::SymbolKind::from(kind as u32 + 1)
}
