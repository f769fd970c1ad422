//! Resolves each use of a name to its definition.
//!
//! A definition is visible in one stretch of the text, which ends with its scope. Where several definitions
//! of a name are visible, the one in the innermost scope wins, and of those the latest to become visible.
//!
//! ```text
//! local x = 1            the first x is visible from the end of this line
//! do local x = x + 1     so this line uses the first x, since the second is visible only after it
//!    print(x) end        both are visible here, and the second is in the inner scope
//! ```
//!
//! One sweep over the text keeps a heap of the visible definitions of each name, with the winner on top. So
//! the time is O(n log n), however deeply the scopes nest.

use std::collections::{BinaryHeap, HashMap};
use std::ops::Range;

use keller_generator::front::grammar::Visibility;
use keller_runtime::Kind;

/// A variable, a function or whatever else a name stands for, with all its occurrences in a document.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// Its name.
    pub name: String,
    /// The `namespace` of its attributes, if they give one.
    pub namespace: Option<String>,
    /// The bytes of each definition. A `hoisted` or `global` name can have several, and a name that the
    /// document only uses has none.
    pub definitions: Vec<Range<usize>>,
    /// The bytes of each use.
    pub uses: Vec<Range<usize>>,
    /// Whether it is defined by `global`, or not at all. Other files may then know it too.
    pub is_global: bool,
    /// Whether it is defined with `as`, so that its definition is a token with another text.
    pub is_implied: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ScopeId(usize);

impl ScopeId {
    pub const FILE: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NamespaceId(usize);

impl NamespaceId {
    pub const ORDINARY: Self = Self(0);
}

struct Scope {
    parent: Option<ScopeId>,
    span: Range<usize>,
    depth: usize,
    /// For each namespace that this scope or one around it hides, the least depth that stays visible.
    floors: HashMap<NamespaceId, usize>,
}

/// A token that defines or uses a name.
pub struct Occurrence {
    pub name: String,
    pub namespace: NamespaceId,
    pub span: Range<usize>,
    pub kind: Kind,
    /// It is `None` for a use.
    pub definition: Option<Definition>,
}

#[derive(Clone, Copy)]
pub struct Definition {
    pub scope: ScopeId,
    /// The offset from which it is visible, as far as that lies in the scope.
    pub from: usize,
    pub visibility: Visibility,
    pub is_implied: bool,
}

impl Occurrence {
    /// Whether the token refers to a visible definition, if there is one.
    pub fn looks_up(&self) -> bool {
        self.definition.is_none_or(|it| it.visibility == Visibility::Global)
    }

    pub fn is_implied(&self) -> bool {
        self.definition.is_some_and(|it| it.is_implied)
    }
}

/// The scopes and occurrences of a document, as a walk of its tree finds them.
pub struct NamesBuilder {
    /// In preorder, so a scope comes after those around it.
    scopes: Vec<Scope>,
    namespaces: Vec<Option<String>>,
    occurrences: Vec<Occurrence>,
}

/// The names of a document, resolved.
pub struct Names {
    scopes: Vec<Scope>,
    /// In the order of the text.
    pub occurrences: Vec<Occurrence>,
    /// For each occurrence, its index in `symbols`.
    pub symbol_indices: Vec<usize>,
    pub symbols: Vec<Symbol>,
}

impl NamesBuilder {
    pub fn new() -> Self {
        let file = Scope { parent: None, span: 0..usize::MAX, depth: 0, floors: HashMap::new() };
        Self { scopes: vec![file], namespaces: vec![None], occurrences: Vec::new() }
    }

    pub fn namespace(&mut self, name: &str) -> NamespaceId {
        NamespaceId(self.namespaces.iter().position(|known| known.as_deref() == Some(name)).unwrap_or_else(
            || {
                self.namespaces.push(Some(name.to_owned()));
                self.namespaces.len() - 1
            },
        ))
    }

    pub fn open_scope(&mut self, parent: ScopeId, span: Range<usize>, hidden: &[NamespaceId]) -> ScopeId {
        let (depth, mut floors) = (self.scopes[parent.0].depth + 1, self.scopes[parent.0].floors.clone());
        floors.extend(hidden.iter().map(|&namespace| (namespace, depth)));
        self.scopes.push(Scope { parent: Some(parent), span, depth, floors });
        ScopeId(self.scopes.len() - 1)
    }

    /// The scope around `scope`, unless `scope` itself holds `offset`.
    pub fn parent_unless_holding(&self, scope: ScopeId, offset: usize) -> Option<ScopeId> {
        self.scopes[scope.0].parent.filter(|_| !self.scopes[scope.0].span.contains(&offset))
    }

    pub fn add(&mut self, occurrence: Occurrence) {
        self.occurrences.push(occurrence);
    }

    pub fn resolve(self) -> Names {
        let Self { scopes, namespaces, mut occurrences } = self;
        occurrences.sort_by_key(|it| (it.span.start, !it.is_implied()));
        let targets = find_targets(&scopes, &occurrences);

        // A symbol is known by its name and its scope, where all its definitions are visible throughout that
        // scope. Any other definition is a symbol of its own.
        let (mut by_key, mut symbols) = (HashMap::new(), Vec::<Symbol>::new());
        let symbol_indices = occurrences.iter().enumerate().map(|(index, occurrence)| {
            let target = targets[index].unwrap_or(index);
            let (definition, is_global) = (occurrences[target].definition, occurrences[target].looks_up());
            let scope = definition.filter(|_| !is_global).map(|it| it.scope);
            let is_shared = is_global || definition.is_some_and(|it| it.visibility == Visibility::Hoisted);
            let key = (occurrence.namespace, &occurrence.name, scope, (!is_shared).then_some(target));
            let symbol = *by_key.entry(key).or_insert_with(|| {
                symbols.push(Symbol {
                    name: occurrence.name.clone(),
                    namespace: namespaces[occurrence.namespace.0].clone(),
                    definitions: Vec::new(),
                    uses: Vec::new(),
                    is_global,
                    is_implied: occurrences[target].is_implied(),
                });
                symbols.len() - 1
            });
            let Symbol { definitions, uses, .. } = &mut symbols[symbol];
            let defines = occurrence.definition.is_some() && target == index;
            if defines { definitions } else { uses }.push(occurrence.span.clone());
            symbol
        });
        Names { symbol_indices: symbol_indices.collect(), scopes, occurrences, symbols }
    }
}

/// For each occurrence that looks its name up, the definition that it finds. A `global` is not among those.
fn find_targets(scopes: &[Scope], occurrences: &[Occurrence]) -> Vec<Option<usize>> {
    let defining = occurrences.iter().enumerate().filter(|(_, it)| !it.looks_up());
    let mut pending: Vec<(Range<usize>, usize, usize)> = defining
        .filter_map(|(index, it)| {
            it.definition.map(|it| (visible_span(scopes, it), scopes[it.scope.0].depth, index))
        })
        .collect();
    pending.sort_by_key(|(visible, ..)| visible.start);
    let mut by_start: Vec<&Scope> = scopes.iter().collect();
    by_start.sort_by_key(|scope| scope.span.start);
    let (mut pending, mut by_start) = (pending.into_iter().peekable(), by_start.into_iter().peekable());

    let (mut visible, mut open) = (HashMap::<_, BinaryHeap<_>>::new(), Vec::<&Scope>::new());
    let key = |index: usize| (occurrences[index].namespace, &occurrences[index].name);
    let targets = occurrences.iter().enumerate().map(|(index, occurrence)| {
        let offset = occurrence.span.start;
        while let Some((span, depth, index)) = pending.next_if(|(span, ..)| span.start <= offset) {
            visible.entry(key(index)).or_default().push((depth, span.start, index, span.end));
        }
        open.extend(std::iter::from_fn(|| by_start.next_if(|scope| scope.span.start <= offset)));
        while open.pop_if(|scope| scope.span.end <= offset).is_some() {}
        let heap = visible.get_mut(&key(index)).filter(|_| occurrence.looks_up())?;
        while heap.peek().is_some_and(|&(.., end)| end <= offset) {
            heap.pop();
        }
        let &(depth, _, target, _) = heap.peek()?;
        open.last()?.floors.get(&occurrence.namespace).is_none_or(|&floor| depth >= floor).then_some(target)
    });
    targets.collect()
}

fn visible_span(scopes: &[Scope], definition: Definition) -> Range<usize> {
    let scope = &scopes[definition.scope.0].span;
    definition.from.max(scope.start)..scope.end
}

impl Names {
    /// The index of the occurrence whose token holds `offset` or ends there.
    pub fn index_at(&self, offset: usize) -> Option<usize> {
        let index = self.occurrences.partition_point(|it| it.span.start <= offset).checked_sub(1)?;
        let occurrence = &self.occurrences[index];
        (offset <= occurrence.span.end && !occurrence.is_implied()).then_some(index)
    }

    /// The symbol whose name is at `offset`, with the span of that name.
    pub fn symbol_at(&self, offset: usize) -> Option<(&Symbol, Range<usize>)> {
        let index = self.index_at(offset)?;
        Some((&self.symbols[self.symbol_indices[index]], self.occurrences[index].span.clone()))
    }

    /// The definitions of `namespace` that are visible at `offset`, the innermost first. Those that another
    /// definition hides come after it.
    pub fn visible_at(&self, offset: usize, namespace: NamespaceId) -> Vec<&Occurrence> {
        let innermost =
            self.scopes.iter().filter(|scope| scope.span.contains(&offset)).max_by_key(|it| it.depth);
        let floor = innermost.and_then(|scope| scope.floors.get(&namespace).copied()).unwrap_or(0);
        let rank = |it: &Occurrence| it.definition.map(|at| (!it.looks_up(), self.scopes[at.scope.0].depth));
        let is_visible = |&(index, it): &(usize, &Occurrence)| {
            // An assignment to a local name defines nothing.
            let is_own = !it.looks_up() || self.symbols[self.symbol_indices[index]].is_global;
            it.namespace == namespace
                && is_own
                && it.definition.is_some_and(|definition| {
                    visible_span(&self.scopes, definition).contains(&offset)
                        && (it.looks_up() || self.scopes[definition.scope.0].depth >= floor)
                })
        };
        let mut visible: Vec<_> =
            self.occurrences.iter().enumerate().filter(is_visible).map(|(_, it)| it).collect();
        visible.sort_by_key(|it| rank(it));
        visible.reverse();
        visible
    }
}
