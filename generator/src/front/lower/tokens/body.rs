//! Turns the bodies of tokens and fragments into regular expressions.
//!
//! A name in a body is replaced by a copy of the named body's regular expression. Bodies are
//! lowered on demand and memoised, so declarations can come in any order. Copies can grow
//! exponentially (`A = B B; B = C C; ..`), so each is charged against the expansion limit. A name that
//! closes a cycle is not replaced, and stays in the expression as a call.

use rustc_hash::FxHashMap;

use super::pattern::{self, concat};
use super::problem::TokenProblem;
use super::recursion::RecursiveBodies;
use crate::base::limits::Limit;
use crate::base::source::Span;
use crate::front::grammar::{CloserPart, Delimited, Name, Special};
use crate::front::lower::Lowering;
use crate::front::lower::problem::Problem;
use crate::front::lower::scope::{Meaning, Scope};
use crate::front::syntax::ast::{self, Assertion, Count, Expr, ExprKind, Separated, Text};
use crate::theory::regular::Regex;

/// The lowered body of a token or fragment.
struct LoweredBody<'a> {
    regex: Regex,
    /// The literal or pattern, if the body is just that, directly or through names.
    text: Option<&'a Text>,
    /// The body's depth of nesting with its names substituted, plus one for the body itself.
    height: usize,
}

enum Progress<'a> {
    /// The body is being lowered, so a reference to it is a cycle.
    InProgress,
    /// The body has been lowered, or with `None` has an error that has been reported.
    Done(Option<LoweredBody<'a>>),
}

/// The memoised lowering of all token bodies.
pub struct TokenBodies<'a, 'c> {
    pub lowering: &'c mut Lowering<'a>,
    pub scope: &'c mut Scope<'a>,
    pub recursive: RecursiveBodies,
    /// The progress on each body, keyed by the span of its declaration's name.
    progress: FxHashMap<Span, Progress<'a>>,
    /// The total height of the bodies in progress, which bounds the recursion.
    depth: usize,
    /// The greatest height among the bodies that the current body has named so far.
    named_height: usize,
}

impl<'a, 'c> TokenBodies<'a, 'c> {
    pub fn new(lowering: &'c mut Lowering<'a>, scope: &'c mut Scope<'a>) -> Self {
        Self {
            lowering,
            scope,
            recursive: RecursiveBodies::default(),
            progress: FxHashMap::default(),
            depth: 0,
            named_height: 0,
        }
    }

    /// The language of a token that has no closer, and its literal or pattern if it is just that.
    pub fn body(&mut self, token: &'a ast::Token) -> Option<(Regex, Option<&'a Text>)> {
        self.lower_once(token, token.name.span).map(|body| (body.regex.clone().ordered(), body.text))
    }

    /// The language of a trailing context.
    pub fn context(&mut self, context: &'a Expr) -> Option<Regex> {
        self.depth = context.height;
        let regex = self.whole(context);
        self.depth = 0;
        self.regular(regex?, "a trailing context", context.span)
    }

    /// Passes `regex` on, unless it is recursive. That is an error in the `place` at `span`.
    pub fn regular(&mut self, regex: Regex, place: &'static str, span: Span) -> Option<Regex> {
        if self.recursive.is_called_in(&regex) {
            TokenProblem::RecursionIn(place).report(self.lowering, span);
            return None;
        }
        Some(regex)
    }

    /// Lowers `opener .. closer`. The first labelled item of the opener is the tag. The caller applies the
    /// token's attributes.
    pub fn delimited(&mut self, opener: &'a Expr, closer: &'a Expr) -> Option<Delimited> {
        let items = opener.items();
        let tagged = items.iter().enumerate().find_map(|(index, item)| match &item.kind {
            ExprKind::Labelled(label, tag) => Some((index, &label.name, tag)),
            _ => None,
        });
        let split = tagged.map_or(items.len(), |(index, ..)| index);
        let before = self.regexes(&items[..split]);
        let tag = tagged.map(|(.., tag)| self.whole(tag));
        let after = self.regexes(items.get(split + 1..).unwrap_or_default());
        let closers: Vec<_> = (closer.items().iter())
            .map(|item| match (&item.kind, tagged) {
                (ExprKind::Name(name, _), Some((_, label, _))) if name.text == label.text => {
                    Some(CloserPart::Tag)
                }
                _ => self.whole(item).map(CloserPart::Pattern),
            })
            .collect();
        // Fail only here, so that every part has reported its errors.
        let tag = tag.map_or(Some(None), |tag| tag.map(Some))?;
        let closer = closers.into_iter().collect::<Option<_>>()?;
        Some(Delimited {
            before: concat(before?).ordered(),
            tag,
            after: concat(after?).ordered(),
            closer,
            nested: false,
            ends_line: false,
        })
    }

    /// Lowers `token`'s body unless that has been done. `used` is the span to blame for its depth.
    fn lower_once(&mut self, token: &'a ast::Token, used: Span) -> Option<&LoweredBody<'a>> {
        let key = token.name.span;
        if !self.progress.contains_key(&key) {
            let own_height = token.body.height + 1;
            self.lowering.check_limit(Limit::Nesting, self.depth + token.body.height, used)?;
            self.progress.insert(key, Progress::InProgress);
            let outer = (self.depth, std::mem::take(&mut self.named_height));
            self.depth += own_height;
            let regex = self.regex(&token.body);
            let body = regex.map(|regex| LoweredBody {
                regex: self.recursive.finish(&token.name, regex),
                text: self.single_text(&token.body),
                height: own_height + self.named_height,
            });
            (self.depth, self.named_height) = outer;
            self.progress.insert(key, Progress::Done(body));
        }
        match &self.progress[&key] {
            Progress::Done(body) => body.as_ref(),
            Progress::InProgress => unreachable!("a name of a body in progress becomes a call"),
        }
    }

    /// The single literal or pattern that `body` amounts to, if any. `body` must have been lowered.
    fn single_text(&self, body: &'a Expr) -> Option<&'a Text> {
        match &body.ungrouped().kind {
            ExprKind::Text(text) => Some(text),
            ExprKind::Name(name, _) => match self.progress.get(&self.scope.declaration(&name.text))? {
                Progress::Done(body) => body.as_ref()?.text,
                Progress::InProgress => None,
            },
            _ => None,
        }
    }

    /// Lowers an expression whose lazy repetitions stop once the expression itself has matched.
    fn whole(&mut self, expr: &'a Expr) -> Option<Regex> {
        self.regex(expr).map(Regex::ordered)
    }

    /// Lowers one expression, or reports that it is allowed only in a rule.
    fn regex(&mut self, expr: &'a Expr) -> Option<Regex> {
        let repeat = |item, min, max| repetition(item, min, max, expr.is_lazy);
        let but_not = |left, right| Regex::Difference(Box::new(left), Box::new(right));
        let union =
            |mut items: Vec<Regex>| if items.len() == 1 { items.remove(0) } else { Regex::Union(items) };
        // Each form that a token can contain returns at once. The others yield their description
        // and span.
        let (what, span) = match &expr.kind {
            ExprKind::Text(text) => return pattern::regex(self.lowering, text),
            ExprKind::Name(name, arguments) if arguments.is_empty() => return self.named(name),
            ExprKind::Sequence(items) => return self.regexes(items).map(concat),
            ExprKind::Choice(choices) => match choices.iter().find(|choice| !choice.is_bare()) {
                None => return self.regexes(choices.iter().map(|choice| &choice.body)).map(union),
                Some(ast::Alternative { action: Some(action), .. }) => ("an action", action.span),
                Some(ast::Alternative { name: Some(name), .. }) => ("an alternative's name", name.span),
                Some(choice) => ("an attribute", choice.preamble.attributes[0].span),
            },
            ExprKind::Repeat(item, Count::Optional) => return Some(repeat(self.regex(item)?, 0, Some(1))),
            ExprKind::Repeat(item, Count::Between(min, max)) => {
                return Some(repeat(self.regex(item)?, *min, *max));
            }
            ExprKind::Separated(list) => return self.separated(list, expr),
            ExprKind::Not(item) => {
                let complement =
                    but_not(pattern::anything(self.lowering.settings.alphabet), self.whole(item)?);
                return self.regular(complement, "an operand of `!`", expr.span);
            }
            ExprKind::Intersection(items) => {
                let both = |left, right| Regex::Intersection(Box::new(left), Box::new(right));
                let intersection = self.regexes(items)?.into_iter().map(Regex::ordered).reduce(both)?;
                return self.regular(intersection, "an operand of `&`", expr.span);
            }
            ExprKind::Difference(items) => {
                let mut items: Vec<Regex> = self.regexes(items)?.into_iter().map(Regex::ordered).collect();
                return self.regular(but_not(items.remove(0), union(items)), "an operand of `-`", expr.span);
            }
            ExprKind::Assertion(Assertion::End) => return Some(Special::End.regex()),
            ExprKind::Error => return None,
            ExprKind::Labelled(label, _) => {
                self.lowering.report(Problem::LabelInToken, label.name.span);
                return None;
            }
            ExprKind::Name(..) => ("a template", expr.span),
            ExprKind::Location(_) => ("`@`", expr.span),
            ExprKind::Ahead(_) | ExprKind::Assertion(_) => ("a test on the next token", expr.span),
            ExprKind::Destructured(pattern, _) => ("a tuple of labels", pattern.span),
        };
        self.lowering.report(Problem::OnlyInRules(what), span);
        None
    }

    /// Lowers all of `items`, continuing after a failure so that each item reports its errors.
    fn regexes(&mut self, items: impl IntoIterator<Item = &'a Expr>) -> Option<Vec<Regex>> {
        let regexes: Vec<_> = items.into_iter().map(|item| self.regex(item)).collect();
        regexes.into_iter().collect()
    }

    /// A copy of the regular expression of the token or fragment `name`.
    fn named(&mut self, name: &'a Name) -> Option<Regex> {
        let token = match self.scope.resolve(self.lowering, name, &[])? {
            Meaning::Lexical(token) if token.closer.is_none() => token,
            other => {
                let (declared, is_rule) =
                    (self.scope.declaration(&name.text), matches!(other, Meaning::Rule(_)));
                self.lowering
                    .report(Problem::NotRegular { name: name.text.clone(), declared, is_rule }, name.span);
                return None;
            }
        };
        self.scope.used_in_tokens.insert(&name.text);
        if matches!(self.progress.get(&token.name.span), Some(Progress::InProgress)) {
            // The checks of the recursive bodies take time that is quadratic in their number.
            self.lowering.charge_expansion(self.recursive.count(), name.span)?;
            return Some(self.recursive.call(&token.name));
        }
        // Once the limit has been exceeded, make no more copies.
        self.lowering.charge_expansion(0, name.span)?;
        let (regex, height) =
            self.lower_once(token, name.span).map(|body| (body.regex.clone(), body.height))?;
        self.lowering.check_limit(Limit::Nesting, self.depth + height - 1, name.span)?;
        self.named_height = self.named_height.max(height);
        self.lowering.charge_expansion(size(&regex), name.span).map(|()| regex)
    }

    /// Lowers `X ++ S` to `X (S X)*`, adding `S?` for a trailing separator and `?` for an empty list.
    fn separated(&mut self, list: &'a Separated, expr: &Expr) -> Option<Regex> {
        let repeat = |item, max| repetition(item, 0, max, expr.is_lazy);
        let [item, separator] = self.regexes([&list.item, &list.separator])?.try_into().ok()?;
        self.lowering.charge_expansion(size(&item) + size(&separator), expr.span)?;
        let mut parts = vec![item.clone(), repeat(Regex::Concat(vec![separator.clone(), item]), None)];
        parts.extend(list.may_trail.then(|| repeat(separator, Some(1))));
        Some(if list.may_be_empty { repeat(Regex::Concat(parts), Some(1)) } else { Regex::Concat(parts) })
    }
}

fn repetition(item: Regex, min: u32, max: Option<u32>, is_lazy: bool) -> Regex {
    if is_lazy { Regex::Lazy { item: Box::new(item), min, max } } else { item.repeat(min, max) }
}

/// The charge against the expansion limit for a copy of `regex`.
fn size(regex: &Regex) -> usize {
    1 + match regex {
        Regex::Class(ranges) => ranges.len() / 16,
        Regex::Concat(items) | Regex::Union(items) => items.iter().map(size).sum(),
        Regex::Repeat { item, .. } | Regex::Lazy { item, .. } | Regex::Ordered(item) => size(item),
        Regex::Intersection(left, right) | Regex::Difference(left, right) => size(left) + size(right),
    }
}
