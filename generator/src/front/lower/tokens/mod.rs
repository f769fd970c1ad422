//! Collects a grammar's tokens: those declared, and the literals and patterns that stand in rules.
//! Afterwards identical spellings are one token, and ids follow the order of the text.

mod declared;
mod external;

use rustc_hash::FxHashMap;

use super::modes::{MAIN, Modes};
use super::pieces::Pieces;
use super::problem::Problem;
use super::scope::{Meaning, Scope};
use super::{Context, pattern};
use crate::base::diagnostic::abridged;
use crate::base::id::{IdVec, ids};
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::front::grammar::{
    Definition, External, ExternalLexer, INVALID, Indentation, Mode, ModeId, Name, Token,
};
use crate::front::syntax::ast::{
    self, Expr, ExprKind, Item, ItemKind, MachineLine, Reference, Text, TextValue,
};
use crate::theory::cfg::TerminalId;

/// A grammar's tokens, and how to find them.
pub struct Lexicon<'a> {
    pub tokens: IdVec<TerminalId, Token>,
    pub modes: IdVec<ModeId, Mode>,
    pub indentation: Option<Indentation>,
    pub external: Option<ExternalLexer>,
    /// Whether anything refers to the token.
    pub used: IdVec<TerminalId, bool>,
    by_name: FxHashMap<&'a str, TerminalId>,
    by_text: FxHashMap<&'a TextValue, TerminalId>,
}

pub fn lower<'a>(
    cx: &mut Context<'a>,
    scope: &mut Scope<'a>,
    items: &'a [Item],
    all_contextual: bool,
) -> Lexicon<'a> {
    let mut collector = Collector {
        external: external::lexer(cx, items),
        pieces: Pieces::new(cx, scope),
        modes: Modes::new(items),
        all_contextual,
        slots: IdVec::default(),
        placed: 0,
        by_name: FxHashMap::default(),
        by_text: FxHashMap::default(),
        by_spelling: FxHashMap::default(),
    };
    for spelling in ["end of input", "invalid text"] {
        let slot = collector.add(plain(spelling, Definition::Synthetic, Span::START));
        collector.place(slot);
    }
    let declared: Vec<Vec<Slot>> = items.iter().map(|item| collector.declare(item)).collect();
    for (item, slots) in items.iter().zip(declared) {
        slots.into_iter().for_each(|slot| collector.place(slot));
        each_text(item, &mut |text| collector.intern(text));
    }
    let mut lexicon = collector.finish();
    lexicon.indentation = indentation(cx, scope, &mut lexicon, items);
    lexicon
}

impl<'a> Lexicon<'a> {
    pub fn named(&self, name: &str) -> Option<TerminalId> {
        self.by_name.get(name).copied()
    }

    pub fn spelled(&self, text: &Text) -> Option<TerminalId> {
        self.by_text.get(&text.value).copied()
    }

    pub fn find(&self, reference: &Reference) -> Option<TerminalId> {
        match reference {
            Reference::Name(name) => self.named(&name.text),
            Reference::Text(text) => self.spelled(text),
        }
    }

    /// Notes that the parser wants `token` at `span`, which it cannot if the token is skipped.
    pub fn want(&mut self, cx: &mut Context<'_>, token: TerminalId, span: Span) {
        self.used[token] = true;
        if self.tokens[token].skipped {
            cx.report(Problem::SkippedInRule(abridged(cx.written(span)), self.tokens[token].span), span);
        }
    }

    /// The token that must stand at `reference`, or [`INVALID`] after an error.
    pub fn require(
        &mut self,
        cx: &mut Context<'_>,
        scope: &mut Scope<'a>,
        reference: &Reference,
    ) -> TerminalId {
        if let Some(token) = self.find(reference) {
            self.want(cx, token, reference.span());
            return token;
        }
        if let Reference::Name(name) = reference
            && let Some(meaning) = scope.resolve(cx, name, &[])
        {
            let what = if matches!(meaning, Meaning::Rule(_)) { "a rule" } else { "a fragment" };
            cx.report(
                Problem::NoToken { name: name.text.clone(), what, declared: scope.declaration(&name.text) },
                name.span,
            );
        }
        INVALID
    }
}

ids! {
    /// A token, before its place in the order is known.
    struct Slot;
}

struct Collector<'a, 'c> {
    pieces: Pieces<'a, 'c>,
    modes: Modes<'a>,
    external: Option<ExternalLexer>,
    all_contextual: bool,
    slots: IdVec<Slot, (Token, Option<TerminalId>)>,
    placed: u32,
    by_name: FxHashMap<&'a str, Slot>,
    /// The tokens that a literal or pattern in a rule may mean. There are several only if they
    /// differ in their modes or attributes.
    by_text: FxHashMap<&'a TextValue, Vec<Slot>>,
    by_spelling: FxHashMap<declared::Spelling<'a>, Slot>,
}

impl<'a> Collector<'a, '_> {
    fn declare(&mut self, item: &'a Item) -> Vec<Slot> {
        match &item.kind {
            ItemKind::Token(token) => self.declared(token, &item.preamble).into_iter().collect(),
            ItemKind::External(line) => vec![self.external(line, &item.preamble)],
            ItemKind::Indentation(block) => [&block.indent, &block.dedent]
                .map(|name| {
                    let slot = self.add(named(name, Definition::Synthetic));
                    *self.by_name.entry(&name.text).or_insert(slot)
                })
                .into(),
            _ => Vec::new(),
        }
    }

    fn add(&mut self, token: Token) -> Slot {
        self.slots.push((token, None))
    }

    fn place(&mut self, slot: Slot) {
        if self.slots[slot].1.is_none() {
            self.slots[slot].1 = Some(TerminalId(self.placed));
            self.placed += 1;
        }
    }

    /// Settles which token `text` means, making one if none is declared so.
    fn intern(&mut self, text: &'a Text) {
        let slot = match self.by_text.get(&text.value).map(Vec::as_slice) {
            Some(&[only]) => return self.place(only),
            Some(several) => {
                let in_main =
                    |slot: &Slot| self.slots[*slot].0.modes.contains(&MAIN) && !self.slots[*slot].0.skipped;
                let mut best: Vec<Slot> = several.iter().copied().filter(in_main).collect();
                if best.len() != 1 {
                    best = if best.is_empty() { several.to_vec() } else { best };
                    let names = best.iter().filter_map(|&slot| self.slots[slot].0.name.clone());
                    self.pieces.cx.report(Problem::SeveralTokens(names.take(5).collect()), text.span);
                }
                best[0]
            }
            None => {
                let token = self.anonymous(text);
                self.add(token)
            }
        };
        self.by_text.insert(&text.value, vec![slot]);
        self.place(slot);
    }

    fn anonymous(&mut self, text: &Text) -> Token {
        let cx = &mut *self.pieces.cx;
        let definition = match &self.external {
            None if text.value.bytes.is_empty() && cx.settings.scannerless.is_none() => {
                cx.report(Problem::EmptyLiteral, text.span);
                Definition::Synthetic
            }
            None => pattern::regex(cx, text).map_or(Definition::Synthetic, Definition::Pattern),
            Some(lexer) => {
                if text.value.is_pattern {
                    cx.report(Problem::PatternBesideExtern(lexer.span), text.span);
                } else if lexer.ty.is_some() && !cx.unparsed.may_declare(cx.written(text.span)) {
                    cx.report(Problem::NotExternal(abridged(cx.written(text.span)), lexer.span), text.span);
                }
                Definition::External(External { pattern: None, value: None })
            }
        };
        let contextual = self.all_contextual && self.external.is_none();
        Token { literal: literal(text), contextual, ..plain(cx.written(text.span), definition, text.span) }
    }

    fn finish(self) -> Lexicon<'a> {
        let id = |slot: Slot| self.slots[slot].1.unwrap_or(INVALID);
        let by_name = self.by_name.iter().map(|(&name, &slot)| (name, id(slot))).collect();
        let by_text = self.by_text.iter().map(|(&text, slots)| (text, id(slots[0]))).collect();
        let mut placed: Vec<_> = self.slots.into_iter().filter(|(_, id)| id.is_some()).collect();
        placed.order_by_key(|&(_, id)| id);
        Lexicon {
            used: IdVec::filled(false, placed.len()),
            tokens: placed.into_iter().map(|(token, _)| token).collect(),
            modes: self.modes.modes,
            indentation: None,
            external: self.external,
            by_name,
            by_text,
        }
    }
}

/// A token with no name and no attribute.
fn plain(spelling: &str, definition: Definition, span: Span) -> Token {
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
        mode_change: None,
        level: None,
        docs: Vec::new(),
        span,
    }
}

fn named(name: &Name, definition: Definition) -> Token {
    Token { name: Some(name.clone()), ..plain(&name.text, definition, name.span) }
}

fn literal(text: &Text) -> Option<Vec<u8>> {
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

fn indentation<'a>(
    cx: &mut Context<'_>,
    scope: &mut Scope<'a>,
    lexicon: &mut Lexicon<'a>,
    items: &'a [Item],
) -> Option<Indentation> {
    let (block, span): (&ast::Indentation, _) = only(cx, items, "`indentation` block", |kind| match kind {
        ItemKind::Indentation(block) => Some(block),
        _ => None,
    })?;
    let (indent, dedent) = (lexicon.named(&block.indent.text)?, lexicon.named(&block.dedent.text)?);
    let mut token = |reference| lexicon.require(cx, scope, reference);
    let newline = token(&block.newline);
    let brackets = block.brackets.iter().map(|(open, close)| (token(open), token(close))).collect();
    if let Some(lexer) = &lexicon.external {
        cx.report(Problem::PatternBesideExtern(lexer.span), span);
    } else if newline == indent || newline == dedent {
        cx.report(Problem::NewlineWithoutText, block.newline.span());
    }
    Some(Indentation { newline, indent, dedent, brackets, span })
}

/// The one item that `pick` knows, and its place. Any other is an error.
pub fn only<'a, T>(
    cx: &mut Context<'_>,
    items: &'a [Item],
    what: &'static str,
    pick: impl Fn(&'a ItemKind) -> Option<T>,
) -> Option<(T, Span)> {
    let mut found = items.iter().filter_map(|item| Some((pick(&item.kind)?, item.span)));
    let first = found.next()?;
    found.for_each(|(_, span)| cx.report(Problem::Second(what, first.1), span));
    Some(first)
}
