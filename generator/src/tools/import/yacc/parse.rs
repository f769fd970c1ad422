//! The parser of yacc's declarations and rules, by recursive descent.
//!
//! After a syntax error it resumes at the next declaration or rule. Each comment is attached to the
//! declaration, rule or alternative that it precedes or shares a line with, so that it carries over.

use rustc_hash::FxHashMap;

use super::ast::{
    Alternative, Comments, Dialect, Dropped, File, Part, PrecedenceLevel, Rule, Spelling, SymbolUse,
    TokenDeclaration,
};
use super::lex::{GRMTOOLS_DIRECTIVES, Lexed, Lexeme, LexemeKind};
use super::problem::{Error, Problem, Warning};
use crate::base::source::Span;
use crate::theory::lr::Associativity;

/// The directives that affect only Bison's output or its semantic values, and never the language.
#[rustfmt::skip]
const IGNORED_DIRECTIVES: &[&str] = &[
    "code", "debug", "default-prec", "define", "defines", "destructor", "error-verbose", "expect", "expect-rr",
    "file-prefix", "fixed-output-files", "header", "ident", "initial-action", "language", "lex-param",
    "locations", "name-prefix", "no-lines", "nondeterministic-parser", "nterm", "output", "param",
    "parse-param", "printer", "pure-parser", "require", "skeleton", "token-table", "type", "union", "verbose",
    "yacc",
];

pub fn parse<'a>(text: &'a str, lexed: Lexed<'a>, dialect: Dialect) -> Result<File<'a>, Vec<Problem>> {
    let Lexed { lexemes, comments, epilogue } = lexed;
    let (file, rule_indices, controlling_actions) = Default::default();
    let mut parser = Parser {
        text,
        dialect,
        lexemes,
        position: 0,
        comments: &comments,
        file,
        rule_indices,
        controlling_actions,
    };
    parser.file.heading = parser.comments_before();
    let (mut problems, mut in_rules) = (Vec::new(), false);
    while *parser.peek(0) != LexemeKind::End {
        let start = parser.position;
        let read = match *parser.peek(0) {
            LexemeKind::Separator | LexemeKind::Punctuation(';') => {
                in_rules |= parser.bump().kind == LexemeKind::Separator;
                Ok(())
            }
            LexemeKind::Prologue => {
                parser.skip_dropped(Dropped::Code, 1);
                Ok(())
            }
            LexemeKind::Directive(name) => parser.declaration(name),
            _ if in_rules && parser.is_at_rule() => parser.rule(),
            _ if in_rules => Err(parser.expected("a rule, such as `name: ..;`")),
            _ if parser.is_at_rule() => {
                in_rules = true;
                Err(Problem::Error(Error::NoSeparator, parser.span()))
            }
            _ => Err(parser.expected("a declaration or `%%`")),
        };
        if let Err(problem) = read {
            problems.push(problem);
            // Skip at least one lexeme, or the same error would be found again.
            parser.position = parser.position.max(start + 1);
            while !parser.is_at_top_level_item() {
                parser.position += 1;
            }
        }
    }
    if problems.is_empty() && parser.file.rules.is_empty() {
        problems.push(Problem::Error(Error::NoRules, parser.span()));
    }
    if let Some(epilogue) = epilogue {
        let kind = if dialect == Dialect::Bison { Dropped::Code } else { Dropped::RustCode };
        parser.file.note_dropped(kind, epilogue);
    }
    if let Some(&first) = parser.controlling_actions.first() {
        parser.file.warn(Warning::ControllingActions(parser.controlling_actions.len()), first);
    }
    if problems.is_empty() { Ok(parser.file) } else { Err(problems) }
}

struct Parser<'a, 'b> {
    text: &'a str,
    dialect: Dialect,
    lexemes: Vec<Lexeme<'a>>,
    /// The index of the next lexeme.
    position: usize,
    /// The comments that have not been attached to anything yet.
    comments: &'b [Span],
    file: File<'a>,
    /// The index of each rule in `file.rules`, since a rule may be defined in several pieces.
    rule_indices: FxHashMap<&'a str, usize>,
    /// The actions that use a macro such as `YYERROR`, which can change what is accepted.
    controlling_actions: Vec<Span>,
}

impl<'a> Parser<'a, '_> {
    fn declaration(&mut self, name: &'a str) -> Result<(), Problem> {
        let (comments, keyword) = (self.comments_before(), self.bump().span);
        // Older grammars spell directives with underscores, as in `%pure_parser`.
        match &name.replace('_', "-")[..] {
            _ if self.dialect == Dialect::Grmtools && GRMTOOLS_DIRECTIVES.contains(&name) => {
                self.grmtools_declaration(name, keyword)?
            }
            "token" | "term" => self.tokens(comments)?,
            "left" => self.level(Associativity::Left, keyword, comments)?,
            "right" => self.level(Associativity::Right, keyword, comments)?,
            "nonassoc" | "binary" => self.level(Associativity::NonAssociative, keyword, comments)?,
            "precedence" => self.level(Associativity::Unresolved, keyword, comments)?,
            "start" => {
                let first = self.symbol_use().ok_or_else(|| self.expected("a rule's name after `%start`"))?;
                let others = self.symbol_uses();
                self.file.starts.extend(std::iter::once(first).chain(others));
            }
            "glr-parser" => self.file.glr_parser = Some(keyword),
            "no-default-prec" => return Err(Problem::Error(Error::NoDefaultPrecedence, keyword)),
            normalized if IGNORED_DIRECTIVES.contains(&normalized) => {
                if normalized.starts_with("expect")
                    && *self.peek(0) == (LexemeKind::Number { is_zero: false })
                {
                    self.file.warn(Warning::ExpectsConflicts, keyword);
                }
                self.file.note_dropped(Dropped::Directive(name), keyword);
                while !self.is_at_top_level_item()
                    && !matches!(self.peek(0), LexemeKind::Directive(_) | LexemeKind::Punctuation(';'))
                {
                    self.position += 1;
                }
                self.comments_after();
            }
            _ => return Err(Problem::Error(Error::UnknownDirective(name.to_owned()), keyword)),
        }
        Ok(())
    }

    /// Reads the rest of a declaration that only grmtools has.
    fn grmtools_declaration(&mut self, name: &'a str, keyword: Span) -> Result<(), Problem> {
        match name {
            "epp" => {
                let token = self.symbol_use().ok_or_else(|| self.expected("a token after `%epp`"))?;
                let LexemeKind::Symbol(Spelling::String(display)) = self.peek(0).clone() else {
                    return Err(self.expected("a string after the token of `%epp`"));
                };
                self.position += 1;
                self.file.displays.push((token, display));
            }
            "expect-unused" => {
                let symbols = self.symbol_uses();
                self.file.expected_unused.extend(symbols);
            }
            "implicit_tokens" => {
                let tokens = self.symbol_uses();
                self.file.implicit_tokens.extend(tokens);
            }
            // Keller's recovery has no such setting, but the line also declares its tokens.
            "avoid_insert" => {
                self.file.note_dropped(Dropped::Directive(name), keyword);
                self.tokens(Vec::new())?;
            }
            _ if self.eat(&LexemeKind::Code { controls_parser: false }) => {
                self.file.note_dropped(Dropped::Directive(name), keyword)
            }
            _ => return Err(self.expected("the argument of this directive")),
        }
        self.comments_after();
        Ok(())
    }

    /// Reads the rest of a `%token` line. The comments before the line go to its first token.
    fn tokens(&mut self, mut comments: Comments<'a>) -> Result<(), Problem> {
        let (count, mut has_type) = (self.file.tokens.len(), false);
        loop {
            has_type |= self.eat(&LexemeKind::Tag);
            let Some(token) = self.symbol_use() else { break };
            let is_eof = self.token_number();
            let (alias, is_translated) = match self.peek(0) {
                // grmtools has no aliases, so there a string is the next token.
                _ if matches!(token.spelling, Spelling::String(_)) || self.dialect == Dialect::Grmtools => {
                    (None, false)
                }
                LexemeKind::Symbol(Spelling::String(alias)) => (Some(alias.clone()), false),
                LexemeKind::Translated(alias) => (Some(alias.clone()), true),
                _ => (None, false),
            };
            let alias =
                alias.map(|alias| SymbolUse { spelling: Spelling::String(alias), span: self.bump().span });
            comments.extend(self.comments_after());
            let (is_typed_or_translated, comments) =
                (has_type || is_translated, std::mem::take(&mut comments));
            self.file.tokens.push(TokenDeclaration {
                token,
                alias,
                is_typed_or_translated,
                is_eof,
                comments,
                grmtools: None,
            });
        }
        if self.file.tokens.len() == count && !has_type {
            Err(self.expected("a token after `%token`"))
        } else {
            Ok(())
        }
    }

    /// Reads the rest of a `%left`, `%right`, `%nonassoc` or `%precedence` line.
    fn level(
        &mut self,
        associativity: Associativity,
        span: Span,
        mut comments: Comments<'a>,
    ) -> Result<(), Problem> {
        let mut members = Vec::new();
        loop {
            self.eat(&LexemeKind::Tag);
            let Some(member) = self.symbol_use() else { break };
            self.token_number();
            members.push(member);
        }
        if members.is_empty() {
            return Err(self.expected("a token to give this precedence to"));
        }
        comments.extend(self.comments_after());
        self.file.levels.push(PrecedenceLevel { associativity, members, span, comments });
        Ok(())
    }

    /// Skips a token's number, if it has one. Returns whether the number is 0, the end of the input.
    fn token_number(&mut self) -> bool {
        let LexemeKind::Number { is_zero } = *self.peek(0) else { return false };
        self.skip_dropped(Dropped::TokenNumber, 1);
        is_zero
    }

    fn rule(&mut self) -> Result<(), Problem> {
        let comments = self.comments_before();
        let Lexeme { kind: LexemeKind::Symbol(Spelling::Name(name)), span } = self.bump() else {
            return Ok(());
        };
        self.label();
        if *self.peek(0) == LexemeKind::RuleType {
            self.skip_dropped(Dropped::RuleType, 1);
        }
        let index = *self.rule_indices.entry(name).or_insert_with(|| {
            self.file.rules.push(Rule { name, span, alternatives: Vec::new(), comments: Vec::new() });
            self.file.rules.len() - 1
        });
        self.file.rules[index].comments.extend(comments);
        loop {
            let alternative = self.alternative()?;
            self.file.rules[index].alternatives.push(alternative);
            // POSIX lets a `|` continue the rule even after a `;`.
            while self.eat(&LexemeKind::Punctuation(';')) {}
            let trailing = self.comments_after();
            self.file.rules[index].alternatives.last_mut().expect("just pushed").comments.extend(trailing);
            if *self.peek(0) != LexemeKind::Punctuation('|') {
                return Ok(());
            }
        }
    }

    /// Reads an alternative, starting at the `:` or `|` before it.
    fn alternative(&mut self) -> Result<Alternative<'a>, Problem> {
        let opener = self.bump().span;
        let mut alternative =
            Alternative { parts: Vec::new(), precedence: None, opener, comments: Vec::new() };
        let mut empty = None;
        while !self.is_at_top_level_item() && !matches!(self.peek(0), LexemeKind::Punctuation('|' | ';')) {
            let span = self.span();
            match (self.peek(0), self.peek(1)) {
                (LexemeKind::Symbol(_), _) => {
                    let symbol_use = self.symbol_use();
                    alternative
                        .parts
                        .extend(symbol_use.map(|symbol_use| Part::Symbol(symbol_use, self.label())));
                }
                // Skip the prefix of `<type>{ .. }`, or of old yacc's `= { .. }`.
                (LexemeKind::Tag | LexemeKind::Punctuation('='), LexemeKind::Code { .. }) => {
                    self.position += 1
                }
                (&LexemeKind::Code { controls_parser }, _) => {
                    let brace = Span { end: span.start + 1, ..span };
                    self.controlling_actions.extend(controls_parser.then_some(brace));
                    self.skip_dropped(Dropped::Action, 1);
                    self.label();
                    alternative.parts.push(Part::Action(brace));
                }
                (LexemeKind::Directive("empty"), _) => empty = Some(self.bump().span),
                (LexemeKind::Directive("prec"), _) => {
                    self.position += 1;
                    let token = self.symbol_use().ok_or_else(|| self.expected("a token after `%prec`"))?;
                    if alternative.precedence.replace(token).is_some() {
                        return Err(Problem::Error(Error::SecondPrec, span));
                    }
                }
                (
                    &LexemeKind::Directive(name @ ("dprec" | "expect" | "expect-rr")),
                    LexemeKind::Number { .. },
                )
                | (&LexemeKind::Directive(name @ "merge"), LexemeKind::Tag) => {
                    self.skip_dropped(Dropped::Directive(name), 2)
                }
                _ => return Err(self.expected("a symbol, an action, `|` or `;`")),
            }
        }
        // A final action has no effect on the grammar, whereas a mid-rule action is an empty rule.
        alternative.parts.pop_if(|last| matches!(last, Part::Action(_)));
        alternative.comments = self.comments_after();
        match empty {
            Some(span) if !alternative.parts.is_empty() => Err(Problem::Error(Error::NotEmpty, span)),
            _ => Ok(alternative),
        }
    }

    /// Reads a symbol, unless it is the name that starts the next rule.
    fn symbol_use(&mut self) -> Option<SymbolUse<'a>> {
        match self.peek(0) {
            LexemeKind::Symbol(spelling) if !self.is_at_rule() => {
                Some(SymbolUse { spelling: spelling.clone(), span: self.bump().span })
            }
            _ => None,
        }
    }

    fn symbol_uses(&mut self) -> Vec<SymbolUse<'a>> {
        std::iter::from_fn(|| self.symbol_use()).collect()
    }

    fn label(&mut self) -> Option<&'a str> {
        let LexemeKind::Label(label) = *self.peek(0) else { return None };
        self.position += 1;
        Some(label)
    }

    /// Whether a rule starts here. A rule needs no closing `;`, so only the colon tells where the next
    /// rule begins.
    fn is_at_rule(&self) -> bool {
        let colon = 1 + usize::from(matches!(self.peek(1), LexemeKind::Label(_) | LexemeKind::RuleType));
        matches!(self.peek(0), LexemeKind::Symbol(Spelling::Name(_)))
            && *self.peek(colon) == LexemeKind::Punctuation(':')
    }

    /// Whether the next lexeme cannot continue the current rule: it starts a declaration or another
    /// rule, or ends the section.
    fn is_at_top_level_item(&self) -> bool {
        match self.peek(0) {
            LexemeKind::Directive(name) => {
                !["empty", "prec", "dprec", "merge", "expect", "expect-rr"].contains(name)
            }
            LexemeKind::Separator | LexemeKind::Prologue | LexemeKind::End => true,
            _ => self.is_at_rule(),
        }
    }

    /// Takes the unattached comments before the next lexeme.
    fn comments_before(&mut self) -> Comments<'a> {
        self.claim_comments(self.span().start)
    }

    /// Takes the unattached comments up to the end of the previous lexeme's line.
    fn comments_after(&mut self) -> Comments<'a> {
        let gap = self.lexemes[self.position - 1].span.end..self.span().start;
        let line = self.text.get(gap.start as usize..gap.end as usize).and_then(|gap| gap.find('\n'));
        self.claim_comments(line.map_or(gap.end, |line| gap.start + line as u32))
    }

    fn claim_comments(&mut self, before: u32) -> Comments<'a> {
        let (claimed, rest) =
            self.comments.split_at(self.comments.partition_point(|span| span.start < before));
        self.comments = rest;
        claimed.iter().map(|span| &self.text[span.range()]).collect()
    }

    /// Skips `count` lexemes, and records them as dropped. A block of code is recorded by its first
    /// character alone, so that a warning does not quote the whole block.
    fn skip_dropped(&mut self, kind: Dropped<'a>, count: usize) {
        let span = self.span();
        let is_block = matches!(kind, Dropped::Action | Dropped::Code);
        self.file.note_dropped(kind, if is_block { Span { end: span.start + 1, ..span } } else { span });
        self.position += count;
    }

    fn expected(&self, what: &'static str) -> Problem {
        Problem::Error(Error::Expected(what), self.span())
    }

    fn eat(&mut self, kind: &LexemeKind) -> bool {
        let is_next = self.peek(0) == kind;
        self.position += usize::from(is_next);
        is_next
    }

    fn peek(&self, ahead: usize) -> &LexemeKind<'a> {
        self.lexemes.get(self.position + ahead).map_or(&LexemeKind::End, |lexeme| &lexeme.kind)
    }

    fn span(&self) -> Span {
        self.lexemes[self.position].span
    }

    fn bump(&mut self) -> Lexeme<'a> {
        self.position += 1;
        self.lexemes[self.position - 1].clone()
    }
}
