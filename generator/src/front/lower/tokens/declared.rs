//! Lowers the `token`, `skip` and `fragment` declarations.

use super::collect::{Collector, DraftId, literal, named_token};
use crate::base::sort::Sort;
use crate::front::grammar::{Delimited, ModeChange, ModeId, Scan, Token, TokenDefinition};
use crate::front::lower::problem::Problem;
use crate::front::syntax::ast::{self, ItemAttribute, Preamble, Text, TextValue, TokenRole};
use crate::theory::regular::Regex;

/// Everything that the lexer can tell about a token. Declarations with equal keys could never be
/// told apart, so they are one token under two names.
#[derive(PartialEq, Eq, Hash)]
pub struct MergeKey<'a> {
    body: Body<'a>,
    skipped: bool,
    at_start: bool,
    priority: i32,
    modes: Vec<ModeId>,
    mode_change: Option<ModeChange>,
    /// For a contextual token, its display name. Contextual tokens need not compete with each
    /// other, so two that differ only in their display names stay separate.
    contextual: Option<Option<String>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Body<'a> {
    Text(&'a TextValue),
    Compound(Regex),
}

impl<'a> Collector<'a, '_> {
    /// Lowers one declaration, and returns its token. A fragment is checked, but is not a token.
    pub(super) fn declared(&mut self, item: &'a ast::Token, preamble: &'a Preamble) -> Option<DraftId> {
        if let Some(lexer) = &self.external {
            self.bodies.lowering.report(Problem::PatternBesideExtern(lexer.span), item.name.span);
        }
        let (definition, text) =
            self.definition(item, preamble).unwrap_or((TokenDefinition::Synthetic, None));
        if item.role == TokenRole::Fragment {
            return None;
        }
        let token =
            Token { literal: text.and_then(literal), ..self.with_attributes(item, preamble, definition) };
        // Where the order decides ties, a second declaration of the same body is a token that never wins.
        let key = merge_key(&token, text).filter(|_| !self.bodies.lowering.settings.first_token_wins);
        let draft = match key.as_ref().and_then(|key| self.by_merge_key.get(key)) {
            Some(&earlier) => {
                let first = &mut self.drafts[earlier].token;
                first.display = first.display.take().or(token.display);
                earlier
            }
            None => {
                // An `#[at_start] skip` applies only at the start of the input. The same text in a
                // rule means a separate token.
                let text = text.filter(|_| !(token.at_start && token.skipped));
                let draft = self.add(token);
                self.by_merge_key.extend(key.map(|key| (key, draft)));
                text.into_iter().for_each(|text| self.by_text.entry(&text.value).or_default().push(draft));
                draft
            }
        };
        Some(*self.by_name.entry(&item.name.text).or_insert(draft))
    }

    /// What `item` matches, and its literal or pattern if it is just that. `None` follows an error.
    fn definition(
        &mut self,
        item: &'a ast::Token,
        preamble: &Preamble,
    ) -> Option<(TokenDefinition, Option<&'a Text>)> {
        let nested = preamble.find(|attribute| matches!(attribute, ItemAttribute::Nested).then_some(()));
        let ends_line = preamble.find(|attribute| matches!(attribute, ItemAttribute::EndsLine).then_some(()));
        let scan = preamble.find(|attribute| match attribute {
            ItemAttribute::Scan(function) => Some(Scan { function: function.clone(), has_state: false }),
            ItemAttribute::ScanWith(function) => Some(Scan { function: function.clone(), has_state: true }),
            _ => None,
        });
        let (problem, span) = match (&item.closer, nested.or(ends_line), scan) {
            (Some(_), ..) if item.role == TokenRole::Fragment => (Problem::DelimitedFragment, item.name.span),
            (Some(_), _, Some((_, span))) => (Problem::ScannedAndDelimited, span),
            (Some(closer), ..) => {
                let (nested, ends_line) = (nested.is_some(), ends_line.is_some());
                let delimited = Delimited { nested, ends_line, ..self.bodies.delimited(&item.body, closer)? };
                return Some((TokenDefinition::Delimited(delimited), None));
            }
            (None, Some(((), span)), _) => {
                // An error in the body takes precedence, since it may be what hid the `..`.
                self.bodies.body(item)?;
                (
                    if nested.is_some() {
                        Problem::NestedWithoutCloser
                    } else {
                        Problem::EndsLineWithoutCloser
                    },
                    span,
                )
            }
            (None, None, Some((scan, _))) => {
                return Some((TokenDefinition::Scanned(self.bodies.body(item)?.0, scan), None));
            }
            (None, None, None) => {
                return self.bodies.body(item).map(|(regex, text)| (TokenDefinition::Pattern(regex), text));
            }
        };
        self.bodies.lowering.report(problem, span);
        None
    }

    /// Makes the token, with the properties that its attributes and its `mode` block give it.
    fn with_attributes(
        &mut self,
        item: &ast::Token,
        preamble: &Preamble,
        definition: TokenDefinition,
    ) -> Token {
        let skipped = item.role == TokenRole::Skip;
        let (contextual, docs) = (self.bodies.lowering.all_contextual && !skipped, preamble.docs.clone());
        let mut token = Token { skipped, contextual, docs, ..named_token(&item.name, definition) };
        let lowering = &mut *self.bodies.lowering;
        let mut modes: Vec<ModeId> =
            item.mode.iter().map(|name| self.modes.resolve(lowering, name)).collect();
        for attribute in &preamble.attributes {
            match &attribute.meaning {
                ItemAttribute::AtStart => token.at_start = true,
                ItemAttribute::Contextual if skipped => {
                    lowering.report(Problem::ContextualSkip, attribute.span)
                }
                ItemAttribute::Contextual => token.contextual = true,
                ItemAttribute::Display(display) => token.display = Some(display.clone()),
                ItemAttribute::Modes(names) => {
                    modes.extend(names.iter().map(|name| self.modes.resolve(lowering, name)))
                }
                ItemAttribute::Pop => token.mode_change = Some(ModeChange::Pop),
                ItemAttribute::Priority(priority) => token.priority = *priority,
                ItemAttribute::Push(name) => {
                    token.mode_change = Some(ModeChange::Push(self.modes.resolve(lowering, name)))
                }
                ItemAttribute::Switch(name) => {
                    token.mode_change = Some(ModeChange::Switch(self.modes.resolve(lowering, name)))
                }
                _ => {}
            }
        }
        modes.sort_stable();
        modes.dedup();
        if modes.is_empty() { token } else { Token { modes, ..token } }
    }
}

/// The key by which `token` is merged with equal declarations. Only plain patterns are merged.
fn merge_key<'a>(token: &Token, text: Option<&'a Text>) -> Option<MergeKey<'a>> {
    let TokenDefinition::Pattern(regex) = &token.definition else { return None };
    Some(MergeKey {
        body: text.map_or_else(|| Body::Compound(regex.clone()), |text| Body::Text(&text.value)),
        skipped: token.skipped,
        at_start: token.at_start,
        priority: token.priority,
        modes: token.modes.clone(),
        mode_change: token.mode_change,
        contextual: token.contextual.then(|| token.display.clone()),
    })
}
