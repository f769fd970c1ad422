//! Tokens into definitions.
//!
//! A rule starts at a line that begins `name =`, whatever its margin, so text pasted from an RFC
//! reads as it stands. A faulty rule is reported once, and keeps its name.

use super::ast::{Alternative, Count, Definition, Element, Line, Place};
use super::lex::{Kind, Token};
use super::problem::Problem;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};

/// The definitions, and the lines after the last.
pub(super) fn parse<'a>(
    tokens: &[Token<'a>],
    limits: &Limits,
    errors: &mut Vec<Diagnostic>,
) -> (Vec<Definition<'a>>, Vec<Line<'a>>) {
    let mut starts: Vec<_> = (0..tokens.len()).filter(|&at| starts_rule(&tokens[at..])).collect();
    starts.push(tokens.len());
    let mut outside = &tokens[..starts[0]];
    if let Some(token) = outside.iter().find(|token| !is_comment(token)).filter(|_| !is_faulty(outside)) {
        errors.push(Problem::Expected("a rule, as in `name = \"text\"`").at(token.place.clone()));
    }
    let mut definitions = Vec::new();
    for bounds in starts.windows(2) {
        let tokens = &tokens[bounds[0]..bounds[1]];
        let (head, Kind::Defines { extends }) = (&tokens[0], &tokens[1].kind) else { unreachable!() };
        let Kind::Leaf(Element::Name(name, place)) = head.kind.clone() else { unreachable!() };
        let mut preamble = lines(outside);
        preamble.extend(head.after_blank_line.then_some(Line::Blank));
        let (margin, last) = (head.indent.unwrap_or(0), tokens[1].place.clone());
        let (body, after) = split_body(&tokens[2..], margin);
        outside = after;
        let mut parser = Parser { tokens: body, last, margin, limits, comments: Vec::new() };
        let alternatives = parser.body().unwrap_or_else(|(problem, place)| {
            errors.extend((!is_faulty(body)).then(|| problem.at(place)));
            Vec::new()
        });
        definitions.push(Definition { preamble, name, place, extends: *extends, alternatives });
    }
    (definitions, lines(outside))
}

fn starts_rule(tokens: &[Token<'_>]) -> bool {
    matches!(
        tokens,
        [
            Token { kind: Kind::Leaf(Element::Name(..)), indent: Some(_), .. },
            Token { kind: Kind::Defines { .. }, .. },
            ..
        ]
    )
}

fn is_comment(token: &Token<'_>) -> bool {
    matches!(token.kind, Kind::Comment(_))
}

fn is_faulty(tokens: &[Token<'_>]) -> bool {
    tokens.iter().any(|token| matches!(token.kind, Kind::Faulty))
}

/// The comments after a rule's last element are its own until a blank line or its margin.
fn split_body<'t, 'a>(tokens: &'t [Token<'a>], margin: usize) -> (&'t [Token<'a>], &'t [Token<'a>]) {
    let end = tokens.iter().rposition(|token| !is_comment(token)).map_or(0, |last| last + 1);
    let is_own =
        |token: &&Token<'_>| !token.after_blank_line && token.indent.is_none_or(|indent| indent > margin);
    tokens.split_at(end + tokens[end..].iter().take_while(is_own).count())
}

fn lines<'a>(tokens: &[Token<'a>]) -> Vec<Line<'a>> {
    let mut lines = Vec::new();
    for token in tokens {
        if let Kind::Comment(text) = token.kind {
            lines.extend(token.after_blank_line.then_some(Line::Blank));
            lines.push(Line::Comment(text));
        }
    }
    lines
}

type Parsed<T> = Result<T, (Problem, Place)>;

/// Reads the right-hand side of one definition.
struct Parser<'t, 'a> {
    tokens: &'t [Token<'a>],
    /// The place of the last token taken.
    last: Place,
    margin: usize,
    limits: &'t Limits,
    comments: Vec<&'a str>,
}

impl<'t, 'a> Parser<'t, 'a> {
    fn body(&mut self) -> Parsed<Vec<Alternative<'a>>> {
        let mut alternatives = Vec::new();
        loop {
            let element = self.sequence(0)?;
            let goes_on = self.eat_slash();
            // In `a / ; about a`, the comment is on the line of the alternative before it.
            if let Some(Token { kind: Kind::Comment(text), indent: None, .. }) = self.tokens.first() {
                self.comments.push(text);
                self.tokens = &self.tokens[1..];
            }
            alternatives.push(Alternative { element, comments: std::mem::take(&mut self.comments) });
            match self.peek() {
                _ if goes_on => {}
                None => return Ok(alternatives),
                Some(token) => {
                    return Err((
                        Problem::Expected("an element, `/` or the end of the rule"),
                        token.place.clone(),
                    ));
                }
            }
        }
    }

    fn choice(&mut self, depth: usize) -> Parsed<Element<'a>> {
        let mut choices = vec![self.sequence(depth)?];
        while self.eat_slash() {
            choices.push(self.sequence(depth)?);
        }
        Ok(if choices.len() == 1 { choices.remove(0) } else { Element::Choice(choices) })
    }

    fn sequence(&mut self, depth: usize) -> Parsed<Element<'a>> {
        let mut parts = vec![self.repetition(depth)?];
        while let Some(token @ Token { kind: Kind::Leaf(_) | Kind::Count(_) | Kind::Open(_), .. }) =
            self.peek()
        {
            if depth == 0 && token.indent.is_some_and(|indent| indent <= self.margin) {
                return Err((Problem::Unindented, token.place.clone()));
            }
            parts.push(self.repetition(depth)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Element::Sequence(parts) })
    }

    fn repetition(&mut self, depth: usize) -> Parsed<Element<'a>> {
        let Some(&Token { kind: Kind::Count(count), .. }) = self.peek() else { return self.element(depth) };
        self.take();
        Ok(Element::Repeat(count, Box::new(self.element(depth)?)))
    }

    fn element(&mut self, depth: usize) -> Parsed<Element<'a>> {
        let closer = match self.take().map(|token| &token.kind) {
            Some(Kind::Leaf(leaf)) => return Ok(leaf.clone()),
            Some(&Kind::Open(closer)) => closer,
            Some(_) => {
                return Err((Problem::Expected("a name, a string, a value or a bracket"), self.last.clone()));
            }
            None => return Err((Problem::Expected("an element after this"), self.last.clone())),
        };
        let opener = self.last.clone();
        self.limits
            .check(Limit::Nesting, depth + 1)
            .map_err(|error| (Problem::Limit(error), opener.clone()))?;
        let inner = self.choice(depth + 1)?;
        if !self.take().is_some_and(|token| matches!(token.kind, Kind::Close(found) if found == closer)) {
            return Err((Problem::Unmatched { closer, opener }, self.last.clone()));
        }
        Ok(if closer == ']' { Element::Repeat(Count::OPTIONAL, Box::new(inner)) } else { inner })
    }

    fn eat_slash(&mut self) -> bool {
        self.peek().is_some_and(|token| matches!(token.kind, Kind::Slash)) && self.take().is_some()
    }

    /// The next token that is no comment. The comments before it are put aside.
    fn peek(&mut self) -> Option<&'t Token<'a>> {
        while let [Token { kind: Kind::Comment(text), .. }, rest @ ..] = self.tokens {
            self.comments.push(text);
            self.tokens = rest;
        }
        self.tokens.first()
    }

    fn take(&mut self) -> Option<&'t Token<'a>> {
        let token = self.peek()?;
        self.tokens = &self.tokens[1..];
        self.last = token.place.clone();
        Some(token)
    }
}
