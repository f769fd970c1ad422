//! `token`, `skip` and `fragment`.

use super::{Collector, Slot, literal, named};
use crate::base::sort::Sort;
use crate::front::grammar::{Definition, ModeChange, ModeId, Token};
use crate::front::lower::problem::Problem;
use crate::front::syntax::ast::{self, ItemAttribute, Preamble, Text, TextValue, TokenRole};
use crate::theory::regular::Regex;

/// What two declarations share if they are one token under two names.
#[derive(PartialEq, Eq, Hash)]
pub struct Spelling<'a> {
    body: Body<'a>,
    skipped: bool,
    at_start: bool,
    priority: i32,
    modes: Vec<ModeId>,
    mode_change: Option<ModeChange>,
    /// Contextual tokens need not compete, so they can keep different display names.
    contextual: Option<Option<String>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Body<'a> {
    Text(&'a TextValue),
    Compound(Regex),
}

impl<'a> Collector<'a, '_> {
    /// The token that `item` declares; none for a fragment.
    pub(super) fn declared(&mut self, item: &'a ast::Token, preamble: &'a Preamble) -> Option<Slot> {
        if let Some(lexer) = &self.external {
            self.pieces.cx.report(Problem::PatternBesideExtern(lexer.span), item.name.span);
        }
        let (definition, text) = self.definition(item, preamble).unwrap_or((Definition::Synthetic, None));
        if item.role == TokenRole::Fragment {
            return None;
        }
        let token = Token { literal: text.and_then(literal), ..self.marked(item, preamble, definition) };
        let spelling = spelling(&token, text);
        let slot = match spelling.as_ref().and_then(|spelling| self.by_spelling.get(spelling)) {
            Some(&twin) => {
                let first = &mut self.slots[twin].0;
                first.display = first.display.take().or(token.display);
                twin
            }
            None => {
                // Away from the start, the text of `#[at_start] skip` is free for rules to use.
                let text = text.filter(|_| !(token.at_start && token.skipped));
                let slot = self.add(token);
                self.by_spelling.extend(spelling.map(|spelling| (spelling, slot)));
                text.into_iter().for_each(|text| self.by_text.entry(&text.value).or_default().push(slot));
                slot
            }
        };
        Some(*self.by_name.entry(&item.name.text).or_insert(slot))
    }

    fn definition(
        &mut self,
        item: &'a ast::Token,
        preamble: &Preamble,
    ) -> Option<(Definition, Option<&'a Text>)> {
        let nested = preamble.find(|mark| matches!(mark, ItemAttribute::Nested).then_some(()));
        let scan = preamble.find(|mark| if let ItemAttribute::Scan(path) = mark { Some(path) } else { None });
        let (problem, span) = match (&item.closer, nested, scan) {
            (Some(_), ..) if item.role == TokenRole::Fragment => (Problem::DelimitedFragment, item.name.span),
            (Some(_), _, Some((_, span))) => (Problem::ScannedAndDelimited, span),
            (Some(closer), ..) => {
                return Some((
                    Definition::Delimited(self.pieces.delimited(&item.body, closer, nested.is_some())?),
                    None,
                ));
            }
            (None, Some(((), span)), _) => {
                self.pieces.body(item)?;
                (Problem::NestedWithoutCloser, span)
            }
            (None, None, Some((path, _))) => {
                return Some((Definition::Scanned(self.pieces.body(item)?.0, path.clone()), None));
            }
            (None, None, None) => {
                return self.pieces.body(item).map(|(regex, text)| (Definition::Pattern(regex), text));
            }
        };
        self.pieces.cx.report(problem, span);
        None
    }

    /// A token with what its attributes and its block say.
    fn marked(&mut self, item: &ast::Token, preamble: &Preamble, definition: Definition) -> Token {
        let skipped = item.role == TokenRole::Skip;
        let (contextual, docs) = (self.all_contextual && !skipped, preamble.docs.clone());
        let mut token = Token { skipped, contextual, docs, ..named(&item.name, definition) };
        let cx = &mut *self.pieces.cx;
        let mut modes: Vec<ModeId> = item.mode.iter().map(|name| self.modes.resolve(cx, name)).collect();
        for mark in &preamble.attributes {
            match &mark.meaning {
                ItemAttribute::AtStart => token.at_start = true,
                ItemAttribute::Contextual if skipped => cx.report(Problem::ContextualSkip, mark.span),
                ItemAttribute::Contextual => token.contextual = true,
                ItemAttribute::Display(display) => token.display = Some(display.clone()),
                ItemAttribute::Modes(names) => {
                    modes.extend(names.iter().map(|name| self.modes.resolve(cx, name)))
                }
                ItemAttribute::Pop => token.mode_change = Some(ModeChange::Pop),
                ItemAttribute::Priority(priority) => token.priority = *priority,
                ItemAttribute::Push(name) => {
                    token.mode_change = Some(ModeChange::Push(self.modes.resolve(cx, name)))
                }
                ItemAttribute::Switch(name) => {
                    token.mode_change = Some(ModeChange::Switch(self.modes.resolve(cx, name)))
                }
                _ => {}
            }
        }
        modes.order();
        modes.dedup();
        if modes.is_empty() { token } else { Token { modes, ..token } }
    }
}

fn spelling<'a>(token: &Token, text: Option<&'a Text>) -> Option<Spelling<'a>> {
    let Definition::Pattern(regex) = &token.definition else { return None };
    Some(Spelling {
        body: text.map_or_else(|| Body::Compound(regex.clone()), |text| Body::Text(&text.value)),
        skipped: token.skipped,
        at_start: token.at_start,
        priority: token.priority,
        modes: token.modes.clone(),
        mode_change: token.mode_change,
        contextual: token.contextual.then(|| token.display.clone()),
    })
}
