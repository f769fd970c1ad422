//! Collects the tokens, and numbers them in order of first appearance.
//!
//! This takes two rounds, because a rule may use `"+"` before `token PLUS = "+";` declares it. The
//! first round makes a *draft* of each declared token. The second walks the items in order, and
//! gives a draft its id at its declaration or at the first use of its text, whichever comes first.

use rustc_hash::FxHashMap;

use super::body::TokenBodies;
use super::declared::MergeKey;
use super::modes::{MAIN, Modes};
use super::{TokenTable, external, pattern};
use crate::base::diagnostic::abridged;
use crate::base::id::{IdVec, ids};
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::front::grammar::{
    Delivery, END, ExternalLexer, ExternalToken, INVALID, Name, Token, TokenDefinition, Trailing,
};
use crate::front::lower::Lowering;
use crate::front::lower::problem::Problem;
use crate::front::lower::scope::Scope;
use crate::front::syntax::ast::{
    Expr, ExprKind, Item, ItemAttribute, ItemKind, MachineLine, Reference, Text, TextValue,
};
use crate::theory::cfg::TerminalId;

/// The table of all tokens that `items` declare or use. Its `indentation` is not filled in.
pub fn collect<'a>(lowering: &mut Lowering<'a>, scope: &mut Scope<'a>, items: &'a [Item]) -> TokenTable<'a> {
    let mut collector = Collector {
        external: external::lexer(lowering, items),
        bodies: TokenBodies::new(lowering, scope),
        modes: Modes::new(items),
        drafts: IdVec::default(),
        numbered: 0,
        by_name: FxHashMap::default(),
        by_text: FxHashMap::default(),
        by_merge_key: FxHashMap::default(),
    };
    for (id, spelling) in [(END, "end of input"), (INVALID, "invalid text")] {
        let draft = collector.add(bare_token(spelling, TokenDefinition::Synthetic, Span::START));
        collector.number(draft);
        debug_assert_eq!(collector.drafts[draft].id, Some(id));
    }
    let declared: Vec<Vec<DraftId>> = items.iter().map(|item| collector.declare(item)).collect();
    for (item, drafts) in items.iter().zip(declared) {
        drafts.into_iter().for_each(|draft| collector.number(draft));
        each_text(item, &mut |text| collector.intern(text));
    }
    collector.bodies.recursive.check(collector.bodies.lowering);
    let settings = &collector.bodies.lowering.settings;
    if settings.first_token_wins && settings.scannerless.is_none() {
        super::order::into_priorities(collector.drafts.iter_mut().map(|draft| &mut draft.token).collect());
    }
    let drafts = collector.drafts.iter_mut().map(|draft| &mut draft.token).collect();
    collector.modes.extend(collector.bodies.lowering, items, drafts);
    collector.finish()
}

ids! {
    /// An index into the collector's drafts, which are in order of creation.
    pub struct DraftId;
}

/// A token, and its id once it has been numbered.
pub struct Draft {
    pub token: Token,
    id: Option<TerminalId>,
}

/// The state of collecting the tokens.
pub struct Collector<'a, 'c> {
    pub bodies: TokenBodies<'a, 'c>,
    pub modes: Modes<'a>,
    pub external: Option<ExternalLexer>,
    pub drafts: IdVec<DraftId, Draft>,
    /// How many drafts have been given a [`TerminalId`].
    numbered: u32,
    pub by_name: FxHashMap<&'a str, DraftId>,
    /// The tokens that a literal or pattern in a rule could mean. There are several only if their
    /// declarations differ in modes or attributes.
    pub by_text: FxHashMap<&'a TextValue, Vec<DraftId>>,
    pub by_merge_key: FxHashMap<MergeKey<'a>, DraftId>,
}

impl<'a> Collector<'a, '_> {
    /// Makes the drafts of the tokens that `item` declares.
    fn declare(&mut self, item: &'a Item) -> Vec<DraftId> {
        match &item.kind {
            ItemKind::Token(token) => self.declared(token, &item.preamble).into_iter().collect(),
            ItemKind::External(line) => vec![self.external(line, &item.preamble)],
            ItemKind::Indentation(block) => [&block.indent, &block.dedent]
                .map(|name| {
                    let draft = self.add(named_token(name, TokenDefinition::Synthetic));
                    *self.by_name.entry(&name.text).or_insert(draft)
                })
                .into(),
            _ => Vec::new(),
        }
    }

    pub fn add(&mut self, token: Token) -> DraftId {
        self.drafts.push(Draft { token, id: None })
    }

    /// Gives a draft the next [`TerminalId`], unless it has an id already.
    fn number(&mut self, draft: DraftId) {
        if self.drafts[draft].id.is_none() {
            self.drafts[draft].id = Some(TerminalId(self.numbered));
            self.numbered += 1;
        }
    }

    /// Decides which token `text` means and numbers that token. If no declaration has this text, an
    /// anonymous token is made.
    fn intern(&mut self, text: &'a Text) {
        let draft = match self.by_text.get(&text.value).map(Vec::as_slice) {
            Some(&[only]) => return self.number(only),
            Some(several) => {
                // Among several candidates, a rule means the token that the parser sees in `main`.
                let in_main = |draft: &DraftId| {
                    let token = &self.drafts[*draft].token;
                    token.modes.contains(&MAIN) && !token.skipped && token.delivery == Delivery::Itself
                };
                let mut best: Vec<DraftId> = several.iter().copied().filter(in_main).collect();
                if best.len() != 1 {
                    best = if best.is_empty() { several.to_vec() } else { best };
                    let names = best.iter().filter_map(|&draft| self.drafts[draft].token.name.clone());
                    self.bodies.lowering.report(Problem::SeveralTokens(names.take(5).collect()), text.span);
                }
                best[0]
            }
            None => {
                let token = self.anonymous(text);
                self.add(token)
            }
        };
        self.by_text.insert(&text.value, vec![draft]);
        self.number(draft);
    }

    /// The token for a literal or pattern that is used without being declared.
    fn anonymous(&mut self, text: &Text) -> Token {
        let lowering = &mut *self.bodies.lowering;
        let definition = match &self.external {
            None if text.value.bytes.is_empty() && lowering.settings.scannerless.is_none() => {
                lowering.report(Problem::EmptyLiteral, text.span);
                TokenDefinition::Synthetic
            }
            None => {
                pattern::regex(lowering, text).map_or(TokenDefinition::Synthetic, TokenDefinition::Pattern)
            }
            Some(lexer) => {
                if text.value.is_pattern {
                    lowering.report(Problem::PatternBesideExtern(lexer.span), text.span);
                } else if lexer.ty.is_some()
                    && !lowering.unparsed.may_declare(lowering.source_text(text.span))
                {
                    lowering.report(
                        Problem::NotExternal(abridged(lowering.source_text(text.span)), lexer.span),
                        text.span,
                    );
                }
                TokenDefinition::External(ExternalToken { pattern: None, value: None })
            }
        };
        let contextual = lowering.all_contextual && self.external.is_none();
        Token {
            literal: literal(text),
            contextual,
            ..bare_token(lowering.source_text(text.span), definition, text.span)
        }
    }

    /// Sorts the numbered drafts by id. A draft without an id is a rejected second declaration of a name.
    fn finish(self) -> TokenTable<'a> {
        let id = |draft: DraftId| self.drafts[draft].id.unwrap_or(INVALID);
        let by_name = self.by_name.iter().map(|(&name, &draft)| (name, id(draft))).collect();
        let by_text = self.by_text.iter().map(|(&text, drafts)| (text, id(drafts[0]))).collect();
        let mut numbered: Vec<_> = self.drafts.into_iter().filter(|draft| draft.id.is_some()).collect();
        numbered.sort_stable_by_key(|draft| draft.id);
        TokenTable {
            used: IdVec::filled(false, numbered.len()),
            tokens: numbered.into_iter().map(|draft| draft.token).collect(),
            modes: self.modes.modes,
            indentation: None,
            external: self.external,
            by_name,
            by_text,
        }
    }
}

/// A token with no name and no attribute.
pub fn bare_token(spelling: &str, definition: TokenDefinition, span: Span) -> Token {
    Token {
        name: None,
        spelling: spelling.replace("\r\n", "\n"),
        display: None,
        literal: None,
        definition,
        skipped: false,
        priority: 0,
        contextual: false,
        at_start: false,
        modes: vec![MAIN],
        mode_changes: Vec::new(),
        trailing: Trailing::default(),
        delivery: Delivery::Itself,
        implies: None,
        kinds: Vec::new(),
        classifier: None,
        level: None,
        docs: Vec::new(),
        span,
    }
}

/// A token with a name and no attribute.
pub fn named_token(name: &Name, definition: TokenDefinition) -> Token {
    Token { name: Some(name.clone()), ..bare_token(&name.text, definition, name.span) }
}

/// The bytes of `text`, unless it is a pattern.
pub fn literal(text: &Text) -> Option<Vec<u8>> {
    (!text.value.is_pattern).then(|| text.value.bytes.clone())
}

/// Visits the literals and patterns by which `item` refers to tokens.
fn each_text<'a>(item: &'a Item, visit: &mut dyn FnMut(&'a Text)) {
    let mut references = Vec::new();
    match &item.kind {
        ItemKind::Rule(rule) => rule.alternatives.iter().for_each(|alternative| {
            alternative.body.walk(&mut |expr: &'a Expr| {
                if let ExprKind::Text(text) = &expr.kind {
                    visit(text);
                }
            });
        }),
        ItemKind::Indentation(block) => {
            references.push(&block.newline);
            references.extend(block.brackets.iter().flat_map(|(open, close)| [open, close]));
        }
        ItemKind::Implied(line) => references.extend([&line.token].into_iter().chain(&line.triggers)),
        ItemKind::Token(_) => {
            let kind =
                item.preamble.find(|it| if let ItemAttribute::Kind(kind) = it { Some(kind) } else { None });
            references.extend(kind.map(|(kind, _)| kind));
        }
        ItemKind::Machine(machine) => {
            references.extend(machine.lines.iter().filter_map(|(line, _)| match line {
                MachineLine::Transition { input, .. } => input.as_ref(),
                _ => None,
            }))
        }
        _ => {}
    }
    for reference in references {
        if let Reference::Text(text) = reference {
            visit(text);
        }
    }
}
