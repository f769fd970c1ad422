//! Lowers the `token`, `skip` and `fragment` declarations.

use super::collect::{Collector, DraftId, literal, named_token};
use super::modes::MAIN;
use super::problem::TokenProblem;
use crate::base::sort::Sort;
use crate::front::grammar::{
    CloserPart, Delimited, Delivery, INVALID, ModeChange, ModeId, Scan, Special, Token, TokenDefinition,
};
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
    mode_changes: Vec<ModeChange>,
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
                // rule means a separate token, as does the text of another mode's piece or variant.
                let is_out_of_reach = token.delivery != Delivery::Itself && !token.modes.contains(&MAIN);
                let text = text.filter(|_| !(token.at_start && token.skipped || is_out_of_reach));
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
                if let Some(problem) = irregular_piece(&delimited) {
                    problem.report(self.bodies.lowering, item.name.span);
                    return None;
                }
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
                let regex = self.bodies.body(item)?.0;
                let regex = self.bodies.regular(regex, "a token that a function scans", item.name.span)?;
                return Some((TokenDefinition::Scanned(regex, scan), None));
            }
            (None, None, None) => {
                let (regex, text) = self.bodies.body(item)?;
                if !self.bodies.recursive.is_called_in(&regex) {
                    return Some((TokenDefinition::Pattern(regex), text));
                }
                // The lexer's search gives the lazy repetitions their meaning.
                let body = if let Regex::Ordered(body) = regex { *body } else { regex };
                return Some((TokenDefinition::Recursive(self.bodies.recursive.token(body)), None));
            }
        };
        self.bodies.lowering.report(problem, span);
        None
    }

    /// Makes the token, with the properties that its attributes and its `mode` block give it.
    fn with_attributes(
        &mut self,
        item: &ast::Token,
        preamble: &'a Preamble,
        definition: TokenDefinition,
    ) -> Token {
        let skipped = item.role == TokenRole::Skip;
        let (contextual, docs) = (self.bodies.lowering.all_contextual && !skipped, preamble.docs.clone());
        let mut token = Token { skipped, contextual, docs, ..named_token(&item.name, definition) };
        self.add_trailing_context(&mut token, preamble);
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
                // The kind is resolved once all tokens are known.
                ItemAttribute::Kind(_) => token.delivery = Delivery::Kind(INVALID),
                ItemAttribute::More => (token.delivery, token.contextual) = (Delivery::More, false),
                ItemAttribute::Pop => token.mode_changes.push(ModeChange::Pop),
                ItemAttribute::Priority(priority) => token.priority = *priority,
                ItemAttribute::Push(name) => {
                    token.mode_changes.push(ModeChange::Push(self.modes.resolve(lowering, name)))
                }
                ItemAttribute::Switch(name) => {
                    token.mode_changes.push(ModeChange::Switch(self.modes.resolve(lowering, name)))
                }
                _ => {}
            }
        }
        modes.sort_stable();
        modes.dedup();
        if modes.is_empty() { token } else { Token { modes, ..token } }
    }

    /// Applies `#[before(..)]` and `#[not_before(..)]`.
    fn add_trailing_context(&mut self, token: &mut Token, preamble: &'a Preamble) {
        for attribute in &preamble.attributes {
            let (context, slot, name) = match &attribute.meaning {
                ItemAttribute::Before(context) => (context, &mut token.trailing.before, "before"),
                ItemAttribute::NotBefore(context) => (context, &mut token.trailing.not_before, "not_before"),
                _ => continue,
            };
            *slot = self.bodies.context(context);
            let feature = match token.definition {
                TokenDefinition::Delimited(_) => "a delimited token, which ends at its first closer",
                TokenDefinition::Scanned(..) => "a token that a function scans",
                // The search stops at the lazy match, and so would miss shorter matches whose context holds.
                TokenDefinition::Recursive(ref recursive) if recursive.has_lazy_repetition() => {
                    "a token that is both recursive and lazy"
                }
                _ => continue,
            };
            TokenProblem::Incompatible(name, feature).report(self.bodies.lowering, attribute.span);
        }
    }
}

/// The error for a recursive name in `token`, or for an `@end` anywhere but after the tag in its closer.
fn irregular_piece(token: &Delimited) -> Option<TokenProblem> {
    let patterns = |parts: &[CloserPart], holds: fn(&Regex) -> bool| {
        parts.iter().any(|part| matches!(part, CloserPart::Pattern(regex) if holds(regex)))
    };
    let mut opener = [&token.before, &token.after].into_iter().chain(&token.tag);
    let head = token.closer.iter().position(|part| matches!(part, CloserPart::Tag)).unwrap_or(0);
    if opener.clone().any(Special::has_call) || patterns(&token.closer, Special::has_call) {
        Some(TokenProblem::RecursionIn("a delimited token"))
    } else if opener.any(Special::has_end) || patterns(&token.closer[..head], Special::has_end) {
        Some(TokenProblem::EndIn("an opener, or before the label that a closer repeats"))
    } else {
        (token.ends_line && patterns(&token.closer, Special::has_end))
            .then_some(TokenProblem::EndIn("a token with `#[ends_line]`, which may end the input anyway"))
    }
}

/// The key by which `token` is merged with equal declarations. Only plain patterns are merged.
fn merge_key<'a>(token: &Token, text: Option<&'a Text>) -> Option<MergeKey<'a>> {
    let TokenDefinition::Pattern(regex) = &token.definition else { return None };
    if token.delivery != Delivery::Itself || !token.trailing.is_empty() {
        return None;
    }
    Some(MergeKey {
        body: text.map_or_else(|| Body::Compound(regex.clone()), |text| Body::Text(&text.value)),
        skipped: token.skipped,
        at_start: token.at_start,
        priority: token.priority,
        modes: token.modes.clone(),
        mode_changes: token.mode_changes.clone(),
        contextual: token.contextual.then(|| token.display.clone()),
    })
}
