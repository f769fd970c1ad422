//! Parses one `.g4` file, by recursive descent.
//!
//! This module has the cursor over the tokens. `file` reads the declarations, `rule` the rules and
//! `element` their bodies. After a syntax error the parser skips to the next rule, so that one run reports
//! the errors of all rules.

mod comments;
mod element;
mod file;
mod rule;

use self::comments::Comments;
use super::ast::{Code, CodeKind, File, Name};
use super::lex::{Enclosed, Kind, Lexer, Token};
use super::problem::{Problem, Problems};
use crate::base::limits::Limits;
use crate::base::source::{SourceId, Span};

pub fn parse(text: &str, source: SourceId, limits: &Limits, problems: &mut Problems) -> File {
    let start = Span::new(source, 0..0);
    let mut parser = Parser {
        lexer: Lexer::new(text, source),
        token: Token { kind: Kind::End, text: "", span: start, line_breaks: 0 },
        previous: start,
        comments: Comments::default(),
        code: Vec::new(),
        in_lexer_rule: false,
        limits,
        problems,
    };
    parser.advance();
    parser.file()
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    /// The next token, which is never a comment.
    token: Token<'a>,
    /// The token before `token`.
    previous: Span,
    /// The comments that have been passed and that belong to nothing yet.
    comments: Comments,
    /// The code that has been passed in the current rule or declaration.
    code: Vec<Code>,
    /// Whether `[` opens a set of characters, and not code.
    in_lexer_rule: bool,
    limits: &'a Limits,
    problems: &'a mut Problems,
}

/// A syntax error that has been reported.
struct Failed;

type Parsed<T> = Result<T, Failed>;

impl<'a> Parser<'a> {
    /// Moves to the next token, and returns the one that it has passed.
    fn advance(&mut self) -> Token<'a> {
        let passed = self.token;
        self.previous = passed.span;
        self.token = self.lexer.next();
        while self.token.kind == Kind::Comment {
            let Token { text, span, .. } = self.token;
            if text.strip_prefix("/*").is_some_and(|rest| !rest.ends_with("*/")) {
                self.problems.report(Problem::Unclosed("comment"), Span { end: span.start + 2, ..span });
            }
            self.comments.push(self.token);
            self.token = self.lexer.next();
        }
        passed
    }

    /// The text of the token after the next. It means nothing if the next token is `{` or `[`.
    fn second(&self) -> &'a str {
        let mut lexer = self.lexer.clone();
        std::iter::repeat_with(|| lexer.next())
            .find(|token| token.kind != Kind::Comment)
            .map_or("", |token| token.text)
    }

    /// Whether the next token is this sign or word.
    fn sees(&self, text: &str) -> bool {
        self.token.text == text
    }

    /// Whether the word `keyword` and a `{` come next. Only then is such a word a keyword.
    fn sees_block(&self, keyword: &str) -> bool {
        self.sees(keyword) && self.second() == "{"
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_there = self.sees(text);
        if is_there {
            self.advance();
        }
        is_there
    }

    fn expect(&mut self, sign: &str) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn name(&mut self, what: &str) -> Parsed<Name> {
        if self.token.kind == Kind::Name { Ok(self.take_word()) } else { Err(self.expected(what)) }
    }

    /// Takes the next token, whatever its kind, as a name.
    fn take_word(&mut self) -> Name {
        let token = self.advance();
        Name { text: token.text.to_owned(), span: token.span }
    }

    /// Parses one or more items with commas between them.
    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Parses the piece that the next token, a `{` or a `[`, opens.
    fn enclosed(&mut self, content: Enclosed) -> Parsed<Token<'a>> {
        let opener = self.token;
        let piece = self.lexer.enclosed(opener, content).map_err(|problem| self.fail(problem, opener.span));
        self.token = *piece.as_ref().unwrap_or(&opener);
        self.advance();
        piece
    }

    /// Parses the code that `opener` starts, and records it.
    fn code(&mut self, opener: &str, kind: CodeKind) -> Parsed<()> {
        if !self.sees(opener) {
            return Err(self.expected(&format!("`{opener}`")));
        }
        let span = self.enclosed(Enclosed::Code)?.span;
        self.code.push(Code { kind, span });
        Ok(())
    }

    fn fail(&mut self, problem: Problem, span: Span) -> Failed {
        self.problems.report(problem, span);
        Failed
    }

    /// Reports that the next token is not `what`.
    fn expected(&mut self, what: &str) -> Failed {
        let Token { kind, text, span, .. } = self.token;
        match kind {
            Kind::Stray => self.fail(Problem::Stray(text.chars().next().unwrap_or_default()), span),
            Kind::UnclosedLiteral => self.fail(Problem::Unclosed("literal"), span),
            Kind::DoubleQuoted => self.fail(Problem::DoubleQuoted, span),
            Kind::End => self.fail(Problem::Expected { what: what.to_owned(), found: None }, self.previous),
            _ => self.fail(Problem::Expected { what: what.to_owned(), found: Some(text.to_owned()) }, span),
        }
    }

    /// Skips past the next `;`, or up to the next rule if that comes first.
    fn recover(&mut self) {
        while self.token.kind != Kind::End && !self.eat(";") && !self.sees_rule() {
            match self.token.text {
                "[" if self.in_lexer_rule => _ = self.enclosed(Enclosed::Characters),
                "[" | "{" => _ = self.enclosed(Enclosed::Code),
                _ => _ = self.advance(),
            }
        }
    }

    /// Whether the head of a rule evidently comes next.
    fn sees_rule(&self) -> bool {
        self.token.kind == Kind::Name && (self.sees("fragment") || self.second() == ":")
    }
}
