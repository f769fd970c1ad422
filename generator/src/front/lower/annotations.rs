//! Collects the editor attributes, and checks that each can take effect: trees must show the nodes that
//! it stands on, and the labels that it names.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::rules::{Expansion, RuleSource};
use super::tokens::TokenTable;
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Span;
use crate::front::grammar::{
    AlternativeId, AnnotatedAlternatives, Annotation, Annotations, Name, NodeAnnotation, NodePolicy,
    Visibility,
};
use crate::front::syntax::ast::{self, ExprKind, Item, ItemAttribute, ItemKind, Preamble};
use crate::theory::cfg::{RuleId, Symbol};

/// The most problems that are reported. Each search for a "did you mean" reads every label.
const MAX_PROBLEMS: usize = 100;

enum Problem {
    NotForToken,
    InGroup,
    NoNode(String),
    UnnamedAlternative,
    NoSuchLabel { label: String, meant: Option<String> },
    SecondScope(Span),
    InsideWithoutScope,
    UndefinedNamespace(String),
}

impl Problem {
    fn into_diagnostic(self, span: Span) -> Diagnostic {
        let error = |message: &str| Diagnostic::error(message).label(span, "");
        match self {
            Self::NotForToken => {
                error("a token takes only one highlight class, as in `#[highlight(string)]`")
            }
            Self::InGroup => error("a group leaves no node, so an editor attribute cannot stand in it")
                .help("put the attribute on the alternative around the group, and name a label"),
            Self::NoNode(rule) => error(&format!("`{rule}` is transparent, so it has no node to annotate"))
                .help("put the attribute where the rule is used, and name a label"),
            Self::UnnamedAlternative => {
                error("a tree cannot tell this alternative from another with no name")
                    .help("name it with `-> Name`, or put the attribute on the rule")
            }
            Self::NoSuchLabel { label, meant } => {
                let remark = meant.map_or(String::new(), |meant| format!("did you mean `{meant}`?"));
                Diagnostic::error(format!("no child here has the label `{label}`")).label(span, remark)
            }
            Self::SecondScope(first) => {
                error("a node can open only one scope").label(first, "the other scope")
            }
            Self::InsideWithoutScope => {
                error("`inside` defines a name in the node's own scope, but the node opens none")
                    .help("add `#[scope]`")
            }
            Self::UndefinedNamespace(name) => {
                error(&format!("no `#[define(..)]` has the namespace `{name}`"))
            }
        }
    }
}

pub fn lower(
    lowering: &mut Lowering<'_>,
    token_table: &TokenTable<'_>,
    expansion: &Expansion<'_>,
    items: &[Item],
) -> Annotations {
    let mut collector =
        Collector { expansion, index: None, out: Annotations::default(), problems: Vec::new() };
    for item in items {
        match &item.kind {
            ItemKind::Rule(rule) => collector.rule(rule, &item.preamble),
            ItemKind::Token(token) => {
                for (annotation, span) in annotations(&item.preamble) {
                    let token = token_table.named(&token.name.text);
                    match annotation {
                        Annotation::Highlight(classes) if matches!(classes[..], [(None, _)]) => {
                            collector.out.tokens.extend(token.map(|token| (token, classes[0].1)));
                        }
                        _ => collector.problems.push((Problem::NotForToken, span)),
                    }
                }
            }
            _ => {}
        }
    }
    collector.check_namespaces();
    // An earlier error may have hidden a label or a definition, or have been about the same attribute.
    if lowering.is_error_free() {
        let problems = collector.problems.into_iter().take(MAX_PROBLEMS);
        lowering.diagnostics.extend(problems.map(|(problem, span)| problem.into_diagnostic(span)));
    }
    collector.out
}

/// The editor attributes of `preamble`, each with its span.
fn annotations(preamble: &Preamble) -> Vec<(&Annotation, Span)> {
    let found = preamble.attributes.iter().filter_map(|attribute| match &attribute.meaning {
        ItemAttribute::Editor(annotation) => Some((annotation, attribute.span)),
        _ => None,
    });
    found.collect()
}

struct Collector<'a> {
    expansion: &'a Expansion<'a>,
    /// It is built for the first attribute that needs it, since most grammars have none.
    index: Option<RuleIndex<'a>>,
    out: Annotations,
    problems: Vec<(Problem, Span)>,
}

impl Collector<'_> {
    fn rule(&mut self, rule: &ast::Rule, preamble: &Preamble) {
        let on_rule = annotations(preamble);
        let unnamed = rule.alternatives.iter().filter(|alternative| alternative.name.is_none()).count();
        let mut all = on_rule.clone();
        for alternative in &rule.alternatives {
            alternative.body.walk(&mut |expr| {
                let ExprKind::Choice(choices) = &expr.kind else { return };
                let misplaced = choices.iter().flat_map(|choice| annotations(&choice.preamble));
                self.problems.extend(misplaced.map(|(_, span)| (Problem::InGroup, span)));
            });
            let own = annotations(&alternative.preamble);
            let Some(&(_, first)) = own.first() else { continue };
            if alternative.name.is_none() && unnamed > 1 {
                self.problems.push((Problem::UnnamedAlternative, first));
            }
            let name = alternative.name.as_ref().map(|name| name.text.clone());
            self.add(rule, &own, &AnnotatedAlternatives::Named(name));
            self.check_scope(&own, &on_rule);
            all.extend(own);
        }
        self.add(rule, &on_rule, &AnnotatedAlternatives::All);
        // The rule's `inside` may rely on the scopes of its alternatives.
        if !all[on_rule.len()..].iter().any(|(annotation, _)| is_scope(annotation)) {
            self.check_scope(&on_rule, &[]);
        }
        let is_transparent = preamble.find(|it| matches!(it, ItemAttribute::Transparent).then_some(()));
        if let (Some(_), Some(&(_, span))) = (is_transparent, all.first()) {
            self.problems.push((Problem::NoNode(rule.name.text.clone()), span));
        }
    }

    /// Records `annotations` for some `alternatives` of `rule`, and checks their labels.
    fn add(
        &mut self,
        rule: &ast::Rule,
        annotations: &[(&Annotation, Span)],
        alternatives: &AnnotatedAlternatives,
    ) {
        if annotations.is_empty() {
            return;
        }
        let index = self.index.get_or_insert_with(|| RuleIndex::new(self.expansion));
        let own_labels = index.child_labels(&rule.name.text, alternatives);
        for &(annotation, _) in annotations {
            // A template that nothing uses has no instance, and so no children to check.
            for path in label_paths(annotation).into_iter().filter(|_| own_labels.is_some()) {
                for (depth, label) in path.iter().enumerate() {
                    // Which rule a child belongs to depends on the input, if some rules collapse. So any
                    // label of the grammar is accepted for a grandchild.
                    let known = own_labels.as_ref().filter(|_| depth == 0).unwrap_or(&index.all_labels);
                    if !known.contains(&label.text[..]) && self.problems.len() < MAX_PROBLEMS {
                        let meant = closest(&label.text, known.iter().copied()).map(str::to_owned);
                        self.problems
                            .push((Problem::NoSuchLabel { label: label.text.clone(), meant }, label.span));
                    }
                }
            }
            self.out.nodes.push(NodeAnnotation {
                rule: rule.name.text.clone(),
                alternatives: alternatives.clone(),
                annotation: annotation.clone(),
            });
        }
    }

    /// Checks that a node with the attributes `own` and `inherited` opens at most one scope, and that it
    /// opens one if its own attributes define a name `inside`.
    fn check_scope(&mut self, own: &[(&Annotation, Span)], inherited: &[(&Annotation, Span)]) {
        let mut scopes = inherited.iter().chain(own).filter(|(annotation, _)| is_scope(annotation));
        let Some(&(_, first)) = scopes.next() else {
            let inside = own
                .iter()
                .filter(|(it, _)| matches!(it, Annotation::Define { visibility: Visibility::Inside, .. }));
            return self.problems.extend(inside.map(|&(_, span)| (Problem::InsideWithoutScope, span)));
        };
        self.problems.extend(scopes.map(|&(_, span)| (Problem::SecondScope(first), span)));
    }

    /// A misspelt namespace would silently resolve nothing.
    fn check_namespaces(&mut self) {
        let (mut defined, mut named) = (FxHashSet::default(), Vec::new());
        for node in &self.out.nodes {
            match &node.annotation {
                Annotation::Define { namespace: Some(name), .. } => drop(defined.insert(&name.text[..])),
                Annotation::Use { namespace: Some(name), .. } => named.push(name),
                Annotation::Scope { hides, .. } => named.extend(hides),
                _ => {}
            }
        }
        for name in named.into_iter().filter(|name| !defined.contains(&name.text[..])) {
            self.problems.push((Problem::UndefinedNamespace(name.text.clone()), name.span));
        }
    }
}

fn is_scope(annotation: &Annotation) -> bool {
    matches!(annotation, Annotation::Scope { .. })
}

fn label_paths(annotation: &Annotation) -> Vec<&[Name]> {
    match annotation {
        Annotation::Highlight(classes) => classes.iter().filter_map(|(path, _)| path.as_deref()).collect(),
        Annotation::Outline(entries) => entries.iter().map(|(path, _)| &path[..]).collect(),
        Annotation::Scope { labels, .. } => labels.chunks(1).collect(),
        Annotation::Define { path, .. } | Annotation::Use { path, .. } => vec![path],
    }
}

/// The expanded rules, by the names that the author wrote.
struct RuleIndex<'a> {
    expansion: &'a Expansion<'a>,
    /// A plain rule, or every instance of a template.
    by_name: FxHashMap<&'a str, Vec<RuleId>>,
    all_labels: BTreeSet<&'a str>,
}

impl<'a> RuleIndex<'a> {
    fn new(expansion: &'a Expansion<'a>) -> Self {
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        for (id, source) in expansion.rule_sources.entries() {
            if let RuleSource::Written(rule, _) = source {
                by_name.entry(&rule.name.text[..]).or_default().push(id);
            }
        }
        let parts = expansion.alternatives.iter().flat_map(|alternative| &alternative.parts);
        let labels = parts.filter_map(|part| Some(&part.label.as_ref()?.text[..]));
        Self { expansion, by_name, all_labels: labels.collect() }
    }

    /// The labels that children of these nodes can have: those of the alternatives themselves, and those
    /// inside their groups and transparent rules. The result is `None` if the rule was never expanded.
    fn child_labels(&self, rule: &str, wanted: &AnnotatedAlternatives) -> Option<BTreeSet<&'a str>> {
        let Expansion { rules, alternatives, .. } = self.expansion;
        let is_wanted = |&id: &AlternativeId| match wanted {
            AnnotatedAlternatives::All => true,
            AnnotatedAlternatives::Named(name) => {
                alternatives[id].name.as_ref().map(|it| &it.text) == name.as_ref()
            }
        };
        let own = self.by_name.get(rule)?.iter().flat_map(|&rule| &rules[rule].alternatives);
        let mut pending: Vec<AlternativeId> = own.copied().filter(is_wanted).collect();
        let (mut labels, mut seen) = (BTreeSet::new(), FxHashSet::default());
        while let Some(alternative) = pending.pop() {
            for part in &alternatives[alternative].parts {
                labels.extend(part.label.as_ref().map(|label| &label.text[..]));
                if let Symbol::Rule(inner) = part.symbol
                    && rules[inner].node_policy == NodePolicy::Never
                    && seen.insert(inner)
                {
                    pending.extend(&rules[inner].alternatives);
                }
            }
        }
        Some(labels)
    }
}
