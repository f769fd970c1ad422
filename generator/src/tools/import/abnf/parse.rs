//! The parser of ABNF, by recursive descent.
//!
//! ABNF has no terminator for rules, so the tokens are first cut wherever a line begins with `name =`.
//! The line may be indented, as it is in an RFC. Each definition is then parsed alone. A definition
//! with a syntax error is reported once and keeps its name, so that its uses cause no further errors.

use super::ast::{Alternative, Count, Definition, Element, Line};
use super::lex::{Token, TokenKind};
use super::list;
use super::problem::Problem;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::Span;

/// Returns the definitions, and the comments and blank lines after the last definition.
pub(super) fn parse<'a>(
    tokens: &[Token<'a>],
    limits: &Limits,
    errors: &mut Vec<Diagnostic>,
) -> (Vec<Definition<'a>>, Vec<Line<'a>>) {
    let mut starts: Vec<_> = (0..tokens.len()).filter(|&index| starts_rule(&tokens[index..])).collect();
    starts.push(tokens.len());
    // These are the tokens between the previous definition and the next, which should all be comments.
    let mut outside = &tokens[..starts[0]];
    if let Some(token) =
        outside.iter().find(|token| !is_comment(token)).filter(|_| !has_lexical_error(outside))
    {
        errors.push(Problem::Expected("a rule, as in `name = \"text\"`").at(token.span));
    }
    let (mut definitions, mut copied_leaves) = (Vec::new(), 0);
    for bounds in starts.windows(2) {
        let tokens = &tokens[bounds[0]..bounds[1]];
        let (head, TokenKind::Defines { extends }) = (&tokens[0], &tokens[1].kind) else { unreachable!() };
        let TokenKind::Leaf(Element::Name(name, span)) = head.kind.clone() else { unreachable!() };
        let mut preamble = outside_lines(outside);
        preamble.extend(head.after_blank_line.then_some(Line::Blank));
        let (margin, last_span) = (head.indent.unwrap_or(0), tokens[1].span);
        let (body, after) = split_body(&tokens[2..], margin);
        outside = after;
        let (comments, non_ascii) = Default::default();
        let mut parser =
            Parser { tokens: body, last_span, margin, limits, comments, non_ascii, copied_leaves };
        let alternatives = parser.body().unwrap_or_else(|(problem, span)| {
            // A syntax error beside a lexical error is most likely its consequence.
            errors.extend((!has_lexical_error(body)).then(|| problem.at(span)));
            Vec::new()
        });
        copied_leaves = parser.copied_leaves;
        let non_ascii = parser.non_ascii;
        definitions.push(Definition { preamble, name, span, extends: *extends, alternatives, non_ascii });
    }
    (definitions, outside_lines(outside))
}

fn starts_rule(tokens: &[Token<'_>]) -> bool {
    matches!(
        tokens,
        [
            Token { kind: TokenKind::Leaf(Element::Name(..)), indent: Some(_), .. },
            Token { kind: TokenKind::Defines { .. }, .. },
            ..
        ]
    )
}

fn is_comment(token: &Token<'_>) -> bool {
    matches!(token.kind, TokenKind::Comment(_))
}

fn has_lexical_error(tokens: &[Token<'_>]) -> bool {
    tokens.iter().any(|token| matches!(token.kind, TokenKind::Invalid))
}

/// Splits the tokens after `=` into the rule's body and the comments that precede the next rule. A
/// trailing comment belongs to the body until a blank line, or a line that is not indented past
/// `margin`.
fn split_body<'t, 'a>(tokens: &'t [Token<'a>], margin: usize) -> (&'t [Token<'a>], &'t [Token<'a>]) {
    let end = tokens.iter().rposition(|token| !is_comment(token)).map_or(0, |last| last + 1);
    let belongs_to_rule =
        |token: &&Token<'_>| !token.after_blank_line && token.indent.is_none_or(|indent| indent > margin);
    tokens.split_at(end + tokens[end..].iter().take_while(belongs_to_rule).count())
}

/// Turns the comments between two definitions into lines, and keeps the blank lines before them.
fn outside_lines<'a>(tokens: &[Token<'a>]) -> Vec<Line<'a>> {
    let mut outside_lines = Vec::new();
    for token in tokens {
        if let TokenKind::Comment(text) = token.kind {
            outside_lines.extend(token.after_blank_line.then_some(Line::Blank));
            outside_lines.push(Line::Comment(text));
        }
    }
    outside_lines
}

type Parsed<T> = Result<T, (Problem, Span)>;

/// Reads the right-hand side of one definition.
struct Parser<'t, 'a> {
    tokens: &'t [Token<'a>],
    /// The span of the last token that was taken.
    last_span: Span,
    /// The column of the rule's name. A continuation line must be indented further.
    margin: usize,
    limits: &'t Limits,
    /// The comments that have been skipped since the current outermost alternative began.
    comments: Vec<&'a str>,
    /// The values above `7F` in this definition so far.
    non_ascii: Vec<(Element<'a>, Span)>,
    /// How many leaves the `#` lists of the whole file have copied so far.
    copied_leaves: usize,
}

impl<'t, 'a> Parser<'t, 'a> {
    fn body(&mut self) -> Parsed<Vec<Alternative<'a>>> {
        let mut alternatives = Vec::new();
        loop {
            let element = self.sequence(0)?;
            let has_next = self.eat_slash();
            // In `a / ; about a`, the comment is on the line of the alternative before it.
            if let Some(Token { kind: TokenKind::Comment(text), indent: None, .. }) = self.tokens.first() {
                self.comments.push(text);
                self.tokens = &self.tokens[1..];
            }
            alternatives.push(Alternative { element, comments: std::mem::take(&mut self.comments) });
            match self.peek() {
                _ if has_next => {}
                None => return Ok(alternatives),
                Some(token) => {
                    return Err((Problem::Expected("an element, `/` or the end of the rule"), token.span));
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

    /// `depth` counts the open brackets. Inside brackets, a line continues the rule at any indentation.
    fn sequence(&mut self, depth: usize) -> Parsed<Element<'a>> {
        let mut parts = vec![self.repetition(depth)?];
        while let Some(
            token @ Token {
                kind: TokenKind::Leaf(_) | TokenKind::Count(_) | TokenKind::ListCount(_) | TokenKind::Open(_),
                ..
            },
        ) = self.peek()
        {
            if depth == 0 && token.indent.is_some_and(|indent| indent <= self.margin) {
                return Err((Problem::Unindented, token.span));
            }
            parts.push(self.repetition(depth)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Element::Sequence(parts) })
    }

    fn repetition(&mut self, depth: usize) -> Parsed<Element<'a>> {
        match self.peek().map(|token| &token.kind) {
            Some(&TokenKind::Count(count)) => {
                self.take();
                Ok(Element::Repeat(count, Box::new(self.element(depth)?)))
            }
            Some(&TokenKind::ListCount(count)) => {
                self.take();
                self.list(count, depth)
            }
            _ => self.element(depth),
        }
    }

    /// Reads the element after HTTP's `#`.
    fn list(&mut self, count: Count, depth: usize) -> Parsed<Element<'a>> {
        let operator = self.last_span;
        let item = self.element(depth)?;
        // Each level of nested lists can double the size of the rule.
        if list::repeats_item(count) {
            item.for_each_leaf(false, &mut |_, _| self.copied_leaves += 1);
            let within_limit = self.limits.check(Limit::Expansion, self.copied_leaves);
            within_limit.map_err(|error| (Problem::Limit(error), operator))?;
        }
        Ok(list::expand(count, item, operator))
    }

    fn element(&mut self, depth: usize) -> Parsed<Element<'a>> {
        let closer = match self.take().map(|token| &token.kind) {
            Some(TokenKind::Leaf(leaf)) => {
                self.non_ascii.extend((!leaf.highest().is_ascii()).then(|| (leaf.clone(), self.last_span)));
                return Ok(leaf.clone());
            }
            Some(&TokenKind::Open(closer)) => closer,
            Some(_) => {
                return Err((Problem::Expected("a name, a string, a value or a bracket"), self.last_span));
            }
            None => return Err((Problem::Expected("an element after this"), self.last_span)),
        };
        let opener = self.last_span;
        self.limits.check(Limit::Nesting, depth + 1).map_err(|error| (Problem::Limit(error), opener))?;
        let inner = self.choice(depth + 1)?;
        if !self.take().is_some_and(|token| matches!(token.kind, TokenKind::Close(found) if found == closer))
        {
            return Err((Problem::Unmatched { closer, opener }, self.last_span));
        }
        Ok(if closer == ']' { Element::Repeat(Count::OPTIONAL, Box::new(inner)) } else { inner })
    }

    fn eat_slash(&mut self) -> bool {
        self.peek().is_some_and(|token| matches!(token.kind, TokenKind::Slash)) && self.take().is_some()
    }

    /// Returns the next token that is not a comment, and moves the comments before it to `comments`.
    fn peek(&mut self) -> Option<&'t Token<'a>> {
        while let [Token { kind: TokenKind::Comment(text), .. }, rest @ ..] = self.tokens {
            self.comments.push(text);
            self.tokens = rest;
        }
        self.tokens.first()
    }

    fn take(&mut self) -> Option<&'t Token<'a>> {
        let token = self.peek()?;
        self.tokens = &self.tokens[1..];
        self.last_span = token.span;
        Some(token)
    }
}
