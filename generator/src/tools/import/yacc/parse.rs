//! Reads the declarations and the rules. After an error it goes on at the next of either.

use rustc_hash::FxHashMap;

use super::ast::{Alternative, Comments, Declaration, Dropped, File, Level, Mention, Part, Rule, Spelling};
use super::lex::{Kind, Lexed, Lexeme};
use super::problem::{Caution, Fault, Problem};
use crate::base::source::Span;
use crate::theory::lr::Associativity;

/// The directives that shape Bison's output or its values, and never the language.
#[rustfmt::skip]
const HARMLESS: &[&str] = &[
    "code", "debug", "default-prec", "define", "defines", "destructor", "error-verbose", "expect", "expect-rr",
    "file-prefix", "fixed-output-files", "header", "ident", "initial-action", "language", "lex-param",
    "locations", "name-prefix", "no-lines", "nondeterministic-parser", "nterm", "output", "param",
    "parse-param", "printer", "pure-parser", "require", "skeleton", "token-table", "type", "union", "verbose",
    "yacc",
];

pub fn parse<'a>(text: &'a str, lexed: Lexed<'a>) -> Result<File<'a>, Vec<Problem>> {
    let Lexed { lexemes, comments, epilogue } = lexed;
    let (file, rule_places, steering) = Default::default();
    let mut parser = Parser { text, lexemes, at: 0, comments: &comments, file, rule_places, steering };
    parser.file.heading = parser.comments_before();
    let (mut problems, mut in_rules) = (Vec::new(), false);
    while *parser.peek(0) != Kind::End {
        let start = parser.at;
        let read = match *parser.peek(0) {
            Kind::Separator | Kind::Sign(';') => {
                in_rules |= parser.bump().kind == Kind::Separator;
                Ok(())
            }
            Kind::Prologue => {
                parser.drop(Dropped::Code, 1);
                Ok(())
            }
            Kind::Directive(name) => parser.declaration(name),
            _ if in_rules && parser.sees_rule() => parser.rule(),
            _ if in_rules => Err(parser.expected("a rule, such as `name: ..;`")),
            _ if parser.sees_rule() => {
                in_rules = true;
                Err(Problem::Fault(Fault::NoSeparator, parser.span()))
            }
            _ => Err(parser.expected("a declaration or `%%`")),
        };
        if let Err(problem) = read {
            problems.push(problem);
            parser.at = parser.at.max(start + 1);
            while !parser.sees_item() {
                parser.at += 1;
            }
        }
    }
    if problems.is_empty() && parser.file.rules.is_empty() {
        problems.push(Problem::Fault(Fault::NoRules, parser.span()));
    }
    if let Some(epilogue) = epilogue {
        parser.file.drop(Dropped::Code, epilogue);
    }
    if let Some(&first) = parser.steering.first() {
        parser.file.caution(Caution::Steering(parser.steering.len()), first);
    }
    if problems.is_empty() { Ok(parser.file) } else { Err(problems) }
}

struct Parser<'a, 'b> {
    text: &'a str,
    lexemes: Vec<Lexeme<'a>>,
    at: usize,
    /// Those that nothing has claimed yet.
    comments: &'b [Span],
    file: File<'a>,
    rule_places: FxHashMap<&'a str, usize>,
    /// The actions that can accept or reject the input.
    steering: Vec<Span>,
}

impl<'a> Parser<'a, '_> {
    fn declaration(&mut self, name: &'a str) -> Result<(), Problem> {
        let (comments, keyword) = (self.comments_before(), self.bump().span);
        match &name.replace('_', "-")[..] {
            "token" | "term" => self.tokens(comments)?,
            "left" => self.level(Associativity::Left, keyword, comments)?,
            "right" => self.level(Associativity::Right, keyword, comments)?,
            "nonassoc" | "binary" => self.level(Associativity::Neither, keyword, comments)?,
            "precedence" => self.level(Associativity::Unsettled, keyword, comments)?,
            "start" => {
                let first = self.mention().ok_or_else(|| self.expected("a rule's name after `%start`"))?;
                let others: Vec<_> = std::iter::from_fn(|| self.mention()).collect();
                self.file.starts.extend(std::iter::once(first).chain(others));
            }
            "glr-parser" => self.file.is_general = Some(keyword),
            "no-default-prec" => return Err(Problem::Fault(Fault::NoDefaultPrecedence, keyword)),
            plain if HARMLESS.contains(&plain) => {
                if plain.starts_with("expect") && *self.peek(0) == (Kind::Number { is_zero: false }) {
                    self.file.caution(Caution::ExpectsConflicts, keyword);
                }
                self.file.drop(Dropped::Directive(name), keyword);
                while !self.sees_item() && !matches!(self.peek(0), Kind::Directive(_) | Kind::Sign(';')) {
                    self.at += 1;
                }
                self.comments_after();
            }
            _ => return Err(Problem::Fault(Fault::UnknownDirective(name.to_owned()), keyword)),
        }
        Ok(())
    }

    fn tokens(&mut self, mut comments: Comments<'a>) -> Result<(), Problem> {
        let (count, mut has_type) = (self.file.tokens.len(), false);
        loop {
            has_type |= self.eat(&Kind::Tag);
            let Some(token) = self.mention() else { break };
            let is_end = self.token_number();
            let (alias, is_translated) = match self.peek(0) {
                _ if matches!(token.spelling, Spelling::String(_)) => (None, false),
                Kind::Symbol(Spelling::String(alias)) => (Some(alias.clone()), false),
                Kind::Translated(alias) => (Some(alias.clone()), true),
                _ => (None, false),
            };
            let alias =
                alias.map(|alias| Mention { spelling: Spelling::String(alias), span: self.bump().span });
            comments.extend(self.comments_after());
            let (is_described, comments) = (has_type || is_translated, std::mem::take(&mut comments));
            self.file.tokens.push(Declaration { token, alias, is_described, is_end, comments });
        }
        if self.file.tokens.len() == count && !has_type {
            Err(self.expected("a token after `%token`"))
        } else {
            Ok(())
        }
    }

    fn level(
        &mut self,
        associativity: Associativity,
        span: Span,
        mut comments: Comments<'a>,
    ) -> Result<(), Problem> {
        let mut members = Vec::new();
        loop {
            self.eat(&Kind::Tag);
            let Some(member) = self.mention() else { break };
            self.token_number();
            members.push(member);
        }
        if members.is_empty() {
            return Err(self.expected("a token to give this precedence to"));
        }
        comments.extend(self.comments_after());
        self.file.levels.push(Level { associativity, members, span, comments });
        Ok(())
    }

    /// Passes over a token's number, and tells whether it is that of the end of the input.
    fn token_number(&mut self) -> bool {
        let Kind::Number { is_zero } = *self.peek(0) else { return false };
        self.drop(Dropped::TokenNumber, 1);
        is_zero
    }

    fn rule(&mut self) -> Result<(), Problem> {
        let comments = self.comments_before();
        let Lexeme { kind: Kind::Symbol(Spelling::Name(name)), span } = self.bump() else { return Ok(()) };
        self.label();
        let place = *self.rule_places.entry(name).or_insert_with(|| {
            self.file.rules.push(Rule { name, span, alternatives: Vec::new(), comments: Vec::new() });
            self.file.rules.len() - 1
        });
        self.file.rules[place].comments.extend(comments);
        loop {
            let alternative = self.alternative()?;
            self.file.rules[place].alternatives.push(alternative);
            while self.eat(&Kind::Sign(';')) {}
            let trailing = self.comments_after();
            self.file.rules[place].alternatives.last_mut().expect("just pushed").comments.extend(trailing);
            if *self.peek(0) != Kind::Sign('|') {
                return Ok(());
            }
        }
    }

    fn alternative(&mut self) -> Result<Alternative<'a>, Problem> {
        let opener = self.bump().span;
        let mut alternative =
            Alternative { parts: Vec::new(), precedence: None, opener, comments: Vec::new() };
        let mut empty = None;
        while !self.sees_item() && !matches!(self.peek(0), Kind::Sign('|' | ';')) {
            let span = self.span();
            match (self.peek(0), self.peek(1)) {
                (Kind::Symbol(_), _) => {
                    let mention = self.mention();
                    alternative.parts.extend(mention.map(|mention| Part::Symbol(mention, self.label())));
                }
                (Kind::Tag | Kind::Sign('='), Kind::Code { .. }) => self.at += 1,
                (&Kind::Code { steers }, _) => {
                    let brace = Span { end: span.start + 1, ..span };
                    self.steering.extend(steers.then_some(brace));
                    self.drop(Dropped::Action, 1);
                    self.label();
                    alternative.parts.push(Part::Action(brace));
                }
                (Kind::Directive("empty"), _) => empty = Some(self.bump().span),
                (Kind::Directive("prec"), _) => {
                    self.at += 1;
                    let token = self.mention().ok_or_else(|| self.expected("a token after `%prec`"))?;
                    if alternative.precedence.replace(token).is_some() {
                        return Err(Problem::Fault(Fault::SecondPrec, span));
                    }
                }
                (&Kind::Directive(name @ ("dprec" | "expect" | "expect-rr")), Kind::Number { .. })
                | (&Kind::Directive(name @ "merge"), Kind::Tag) => self.drop(Dropped::Directive(name), 2),
                _ => return Err(self.expected("a symbol, an action, `|` or `;`")),
            }
        }
        alternative.parts.pop_if(|last| matches!(last, Part::Action(_)));
        alternative.comments = self.comments_after();
        match empty {
            Some(span) if !alternative.parts.is_empty() => Err(Problem::Fault(Fault::NotEmpty, span)),
            _ => Ok(alternative),
        }
    }

    fn mention(&mut self) -> Option<Mention<'a>> {
        match self.peek(0) {
            Kind::Symbol(spelling) if !self.sees_rule() => {
                Some(Mention { spelling: spelling.clone(), span: self.bump().span })
            }
            _ => None,
        }
    }

    fn label(&mut self) -> Option<&'a str> {
        let Kind::Label(label) = *self.peek(0) else { return None };
        self.at += 1;
        Some(label)
    }

    /// A rule needs no `;`, so only the colon tells where the next begins.
    fn sees_rule(&self) -> bool {
        let colon = 1 + usize::from(matches!(self.peek(1), Kind::Label(_)));
        matches!(self.peek(0), Kind::Symbol(Spelling::Name(_))) && *self.peek(colon) == Kind::Sign(':')
    }

    /// Whether something begins here that cannot be part of a rule.
    fn sees_item(&self) -> bool {
        match self.peek(0) {
            Kind::Directive(name) => {
                !["empty", "prec", "dprec", "merge", "expect", "expect-rr"].contains(name)
            }
            Kind::Separator | Kind::Prologue | Kind::End => true,
            _ => self.sees_rule(),
        }
    }

    /// Claims the comments before the next lexeme.
    fn comments_before(&mut self) -> Comments<'a> {
        self.claim_comments(self.span().start)
    }

    /// Claims the comments up to the end of the last lexeme's line.
    fn comments_after(&mut self) -> Comments<'a> {
        let gap = self.lexemes[self.at - 1].span.end..self.span().start;
        let line = self.text.get(gap.start as usize..gap.end as usize).and_then(|gap| gap.find('\n'));
        self.claim_comments(line.map_or(gap.end, |line| gap.start + line as u32))
    }

    fn claim_comments(&mut self, before: u32) -> Comments<'a> {
        let (claimed, rest) =
            self.comments.split_at(self.comments.partition_point(|span| span.start < before));
        self.comments = rest;
        claimed.iter().map(|span| &self.text[span.range()]).collect()
    }

    /// Passes over `count` lexemes, and notes where they stood.
    fn drop(&mut self, kind: Dropped<'a>, count: usize) {
        let span = self.span();
        let is_block = matches!(kind, Dropped::Action | Dropped::Code);
        self.file.drop(kind, if is_block { Span { end: span.start + 1, ..span } } else { span });
        self.at += count;
    }

    fn expected(&self, what: &'static str) -> Problem {
        Problem::Fault(Fault::Expected(what), self.span())
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        let is_seen = self.peek(0) == kind;
        self.at += usize::from(is_seen);
        is_seen
    }

    fn peek(&self, ahead: usize) -> &Kind<'a> {
        self.lexemes.get(self.at + ahead).map_or(&Kind::End, |lexeme| &lexeme.kind)
    }

    fn span(&self) -> Span {
        self.lexemes[self.at].span
    }

    fn bump(&mut self) -> Lexeme<'a> {
        self.at += 1;
        self.lexemes[self.at - 1].clone()
    }
}
