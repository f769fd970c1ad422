//! Turns the bodies of tokens and fragments into regular expressions, with each name put in place.

use rustc_hash::FxHashMap;

use super::Context;
use super::pattern::{self, concat};
use super::problem::Problem;
use super::scope::{Meaning, Scope};
use crate::base::limits::Limit;
use crate::base::source::Span;
use crate::front::grammar::{Closer, Delimited, Name};
use crate::front::syntax::ast::{self, Count, Expr, ExprKind, Separated, Text};
use crate::theory::regular::Regex;

/// A body that has been turned.
struct Piece<'a> {
    regex: Regex,
    /// The one literal or pattern that it is.
    text: Option<&'a Text>,
    /// Its nesting, through the names in it.
    height: usize,
}

enum State<'a> {
    Open,
    /// With `None`, its error has been reported.
    Done(Option<Piece<'a>>),
}

pub struct Pieces<'a, 'c> {
    pub cx: &'c mut Context<'a>,
    pub scope: &'c mut Scope<'a>,
    /// By the place of the name.
    states: FxHashMap<Span, State<'a>>,
    /// The nesting of the bodies that are open, and of the deepest name seen in the innermost.
    depth: usize,
    below: usize,
}

impl<'a, 'c> Pieces<'a, 'c> {
    pub fn new(cx: &'c mut Context<'a>, scope: &'c mut Scope<'a>) -> Self {
        Self { cx, scope, states: FxHashMap::default(), depth: 0, below: 0 }
    }

    /// The language of a token with no `..`, and the one literal or pattern that it is.
    pub fn body(&mut self, token: &'a ast::Token) -> Option<(Regex, Option<&'a Text>)> {
        self.piece(token, token.name.span).map(|piece| (piece.regex.clone(), piece.text))
    }

    /// `opener .. closer`.
    pub fn delimited(&mut self, opener: &'a Expr, closer: &'a Expr, nested: bool) -> Option<Delimited> {
        let items = opener.items();
        let tagged = items.iter().enumerate().find_map(|(at, item)| match &item.kind {
            ExprKind::Labelled(label, tag) => Some((at, &label.name, tag)),
            _ => None,
        });
        let split = tagged.map_or(items.len(), |(at, ..)| at);
        let before = self.each(&items[..split]);
        let tag = tagged.map(|(.., tag)| self.regex(tag));
        let after = self.each(items.get(split + 1..).unwrap_or_default());
        let closers: Vec<_> = (closer.items().iter())
            .map(|item| match (&item.kind, tagged) {
                (ExprKind::Name(name, _), Some((_, label, _))) if name.text == label.text => {
                    Some(Closer::Tag)
                }
                _ => self.regex(item).map(Closer::Pattern),
            })
            .collect();
        let tag = tag.map_or(Some(None), |tag| tag.map(Some))?;
        let closer = closers.into_iter().collect::<Option<_>>()?;
        Some(Delimited { before: concat(before?), tag, after: concat(after?), closer, nested })
    }

    fn piece(&mut self, token: &'a ast::Token, used: Span) -> Option<&Piece<'a>> {
        let key = token.name.span;
        if !self.states.contains_key(&key) {
            let own = token.body.height + 1;
            self.cx.within(Limit::Nesting, self.depth + token.body.height, used)?;
            self.states.insert(key, State::Open);
            let outer = (self.depth, std::mem::take(&mut self.below));
            self.depth += own;
            let regex = self.regex(&token.body);
            let piece =
                regex.map(|regex| Piece { regex, text: self.text(&token.body), height: own + self.below });
            (self.depth, self.below) = outer;
            self.states.insert(key, State::Done(piece));
        }
        match &self.states[&key] {
            State::Done(piece) => piece.as_ref(),
            State::Open => {
                self.cx.report(Problem::RecursiveToken(token.name.clone()), used);
                None
            }
        }
    }

    fn text(&self, body: &'a Expr) -> Option<&'a Text> {
        match &body.ungrouped().kind {
            ExprKind::Text(text) => Some(text),
            ExprKind::Name(name, _) => match self.states.get(&self.scope.declaration(&name.text))? {
                State::Done(piece) => piece.as_ref()?.text,
                State::Open => None,
            },
            _ => None,
        }
    }

    fn regex(&mut self, expr: &'a Expr) -> Option<Regex> {
        let repeat = |item, min, max| Regex::Repeat { item: Box::new(item), min, max };
        let but_not = |left, right| Regex::Difference(Box::new(left), Box::new(right));
        let union =
            |mut items: Vec<Regex>| if items.len() == 1 { items.remove(0) } else { Regex::Union(items) };
        let (what, span) = match &expr.kind {
            ExprKind::Text(text) => return pattern::regex(self.cx, text),
            ExprKind::Name(name, arguments) if arguments.is_empty() => return self.named(name),
            ExprKind::Sequence(items) => return self.each(items).map(concat),
            ExprKind::Choice(choices) => match choices.iter().find(|choice| !choice.is_bare()) {
                None => return self.each(choices.iter().map(|choice| &choice.body)).map(union),
                Some(ast::Alternative { action: Some(action), .. }) => ("an action", action.span),
                Some(ast::Alternative { name: Some(name), .. }) => ("an alternative's name", name.span),
                Some(choice) => ("an attribute", choice.preamble.attributes[0].span),
            },
            ExprKind::Repeat(item, Count::Optional) => return Some(repeat(self.regex(item)?, 0, Some(1))),
            ExprKind::Repeat(item, Count::Between(min, max)) => {
                return Some(repeat(self.regex(item)?, *min, *max));
            }
            ExprKind::Separated(list) => return self.separated(list, expr.span),
            ExprKind::Not(item) => {
                return Some(but_not(pattern::anything(self.cx.settings.alphabet), self.regex(item)?));
            }
            ExprKind::Intersection(items) => {
                let both = |left, right| Regex::Intersection(Box::new(left), Box::new(right));
                return self.each(items)?.into_iter().reduce(both);
            }
            ExprKind::Difference(items) => {
                let mut items = self.each(items)?;
                return Some(but_not(items.remove(0), union(items)));
            }
            ExprKind::Error => return None,
            ExprKind::Labelled(label, _) => {
                self.cx.report(Problem::LabelInToken, label.name.span);
                return None;
            }
            ExprKind::Name(..) => ("a template", expr.span),
            ExprKind::AlternativeSpan => ("`@`", expr.span),
        };
        self.cx.report(Problem::OnlyInRules(what), span);
        None
    }

    /// Turns all of `items`, so that each reports its errors.
    fn each(&mut self, items: impl IntoIterator<Item = &'a Expr>) -> Option<Vec<Regex>> {
        let regexes: Vec<_> = items.into_iter().map(|item| self.regex(item)).collect();
        regexes.into_iter().collect()
    }

    fn named(&mut self, name: &'a Name) -> Option<Regex> {
        let token = match self.scope.resolve(self.cx, name, &[])? {
            Meaning::Piece(token) if token.closer.is_none() => token,
            other => {
                let (declared, is_rule) =
                    (self.scope.declaration(&name.text), matches!(other, Meaning::Rule(_)));
                self.cx.report(Problem::NoPiece { name: name.text.clone(), declared, is_rule }, name.span);
                return None;
            }
        };
        self.scope.used_pieces.insert(&name.text);
        self.cx.spend(0, name.span)?;
        let (regex, height) =
            self.piece(token, name.span).map(|piece| (piece.regex.clone(), piece.height))?;
        self.cx.within(Limit::Nesting, self.depth + height - 1, name.span)?;
        self.below = self.below.max(height);
        self.cx.spend(size(&regex), name.span).map(|()| regex)
    }

    fn separated(&mut self, list: &'a Separated, span: Span) -> Option<Regex> {
        let repeat = |item, max| Regex::Repeat { item: Box::new(item), min: 0, max };
        let [item, separator] = self.each([&list.item, &list.separator])?.try_into().ok()?;
        self.cx.spend(size(&item) + size(&separator), span)?;
        let mut parts = vec![item.clone(), repeat(Regex::Concat(vec![separator.clone(), item]), None)];
        parts.extend(list.may_trail.then(|| repeat(separator, Some(1))));
        Some(if list.may_be_empty { repeat(Regex::Concat(parts), Some(1)) } else { Regex::Concat(parts) })
    }
}

/// What a copy of `regex` costs of the expansion limit.
fn size(regex: &Regex) -> usize {
    1 + match regex {
        Regex::Class(ranges) => ranges.len() / 16,
        Regex::Concat(items) | Regex::Union(items) => items.iter().map(size).sum(),
        Regex::Repeat { item, .. } => size(item),
        Regex::Intersection(left, right) | Regex::Difference(left, right) => size(left) + size(right),
    }
}
