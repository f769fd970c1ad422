//! Recognises the syntax of yacc, EBNF, pest and LALRPOP, so that the error can say how to write
//! the same thing in Keller. Nothing here makes a grammar valid.

use super::ast::Expr;
use super::item::KEYWORDS;
use super::lexeme::LexemeKind;
use super::parser::{Parsed, Parser};
use super::problem::Problem;
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Span;

/// A piece of syntax from another notation.
pub enum ForeignSyntax {
    /// `:`, `::=`, `:=`, `<-` or `->` for `=`.
    DefinitionSign(&'static str),
    /// `'text'`.
    SingleQuotes(String),
    /// `'a'..'z'`.
    Range(String, String),
    /// `~` or `,` between symbols.
    SequenceOperator(char),
    /// `/` between alternatives.
    Slash,
    /// `^"select"`.
    Caret,
    /// `[ .. ]` for an optional part or a class of characters.
    SquareBrackets,
    /// `{ .. }` for a repetition, or for an action without `=>`.
    Braces,
    /// `rule = { .. }`.
    BracedBody,
    /// `<Name>` or `<label:Name>`.
    AngleBrackets,
    /// An alternative with no symbols, where Keller needs `()`.
    EmptyAlternative,
    /// A yacc directive, with the word after its `%`.
    Directive(String),
    /// `# comment`.
    HashComment,
    /// `=> value` with no braces.
    BareAction,
    /// LALRPOP's `grammar;`.
    GrammarLine,
    /// `.` for any character.
    Dot,
}

impl Parser<'_> {
    /// Fails if the next rule's head is in another notation, or is not that of a context-free rule.
    pub fn refuse_foreign_head(&mut self) -> Parsed<()> {
        let (first, word) = (self.span(), self.text());
        let syntax = match self.peek(0) {
            LexemeKind::Punct(b'%') => ForeignSyntax::Directive(self.text_at(self.position + 1).to_owned()),
            LexemeKind::Punct(b'#') => ForeignSyntax::HashComment,
            LexemeKind::Punct(b'<') => ForeignSyntax::AngleBrackets,
            LexemeKind::Word
                if word == "grammar" && matches!(self.peek(1), LexemeKind::Punct(b';' | b'(')) =>
            {
                ForeignSyntax::GrammarLine
            }
            _ => return self.refuse_several_symbols(),
        };
        Err(self.report(Problem::Foreign(syntax), first))
    }

    /// Fails if several symbols start the item. They are a misspelt keyword, as in `tokn NAME`, or
    /// the left-hand side of a rule that is not context-free.
    fn refuse_several_symbols(&mut self) -> Parsed<()> {
        let is_symbol =
            |kind| matches!(kind, LexemeKind::Word | LexemeKind::String | LexemeKind::SingleQuoted);
        let on_line = |ahead: usize| ahead == 0 || !self.lexemes[self.position + ahead].starts_line;
        let left = (0..).take_while(|&ahead| is_symbol(self.peek(ahead)) && on_line(ahead)).count();
        let is_block = left == 1 && self.peek(1) == LexemeKind::Punct(b'{');
        if (left == 2 || is_block)
            && let Some(keyword) = closest(self.text(), KEYWORDS.iter().copied())
        {
            return Err(self.report(Problem::MisspeltKeyword(self.text().to_owned(), keyword), self.span()));
        }
        let sign = ["=", "->", "::="].into_iter().find(|sign| self.punct_at(self.position + left, sign));
        let Some(sign) = sign.filter(|_| left > 1) else { return Ok(()) };
        // The message names the rule's type in the Chomsky hierarchy. It is type 1 unless some
        // alternative is shorter than the left-hand side.
        let (mut right, mut shrinks) = (0, false);
        for ahead in left + sign.len().. {
            match self.peek(ahead) {
                LexemeKind::Punct(b'|') => shrinks |= std::mem::take(&mut right) < left,
                LexemeKind::Punct(b';' | b'=') | LexemeKind::End => break,
                kind => right += usize::from(is_symbol(kind)),
            }
        }
        let span = self.span().to(self.lexemes[self.position + left - 1].span);
        Err(self.report(Problem::SeveralOnTheLeft { shrinks: shrinks || right < left }, span))
    }

    /// Fails on `"a" .. "z"`. The author means a range of characters, but it would be a token that
    /// runs from an `a` to the next `z`.
    pub fn refuse_range(&mut self, opener: &Expr, closer: &Expr) -> Parsed<()> {
        let [first, last] = [opener, closer].map(|end| self.input.text[end.span.range()].trim_matches('"'));
        if !matches!((first, last), ("0" | "1", "9") | ("a", "f" | "z") | ("A", "F" | "Z")) {
            return Ok(());
        }
        Err(self.report(
            Problem::Foreign(ForeignSyntax::Range(first.into(), last.into())),
            opener.span.to(closer.span),
        ))
    }

    /// Consumes and reports the `/` that ABNF and PEG write for `|`, if it comes next.
    pub fn eat_foreign_bar(&mut self) -> bool {
        let seen = self.eat("/");
        if seen {
            self.report(Problem::Foreign(ForeignSyntax::Slash), self.previous());
        }
        seen
    }

    /// Reports foreign punctuation after the `items` of a sequence. Returns whether any was found
    /// and skipped, or fails if the rest of the rule is not worth parsing.
    pub fn eat_foreign_symbol(&mut self, items: &[Expr]) -> Parsed<bool> {
        let (LexemeKind::Punct(sign), first) = (self.peek(0), self.span()) else { return Ok(false) };
        // pest writes `rule = _{ .. }` and `rule = @{ .. }`.
        let after_modifier = items.len() == 1 && matches!(self.text_at(self.position - 1), "_" | "@");
        let syntax = match sign {
            b'~' => ForeignSyntax::SequenceOperator('~'),
            b',' if !self.in_arguments && !items.is_empty() => ForeignSyntax::SequenceOperator(','),
            b'^' => ForeignSyntax::Caret,
            b'.' if !self.sees("..") => ForeignSyntax::Dot,
            b'[' => ForeignSyntax::SquareBrackets,
            b'$' if self.peek(1) == LexemeKind::Punct(b'{') => ForeignSyntax::BracedBody,
            b'{' if after_modifier || self.text_at(self.position - 1) == "=" => ForeignSyntax::BracedBody,
            b'{' => ForeignSyntax::Braces,
            b'<' => ForeignSyntax::AngleBrackets,
            b'%' => ForeignSyntax::Directive(self.text_at(self.position + 1).to_owned()),
            b'#' if self.peek(1) == LexemeKind::Punct(b'[') => {
                return Err(self.report(Problem::LateAttribute, first));
            }
            _ => return Ok(false),
        };
        let ends_rule = matches!(syntax, ForeignSyntax::AngleBrackets | ForeignSyntax::BracedBody);
        let next = match syntax {
            ForeignSyntax::Directive(_) if self.peek(1) == LexemeKind::Word => self.position + 2,
            _ => self.index_after(self.position),
        };
        let span = if ends_rule { first } else { first.to(self.lexemes[next - 1].span) };
        let stop = self.report(Problem::Foreign(syntax), span);
        if ends_rule || self.has_given_up() {
            return Err(stop);
        }
        // The word after `%prec` is a precedence level, and must not be parsed as a symbol.
        let names_level = sign == b'%' && self.text_at(next - 1) == "prec";
        self.position = next;
        self.position += usize::from(names_level && (self.peek(0) == LexemeKind::Word || self.sees_text()));
        Ok(true)
    }
}

impl ForeignSyntax {
    pub fn into_diagnostic(self, span: Span) -> Diagnostic {
        let error = |message: &str, label: &str| Diagnostic::error(message).label(span, label);
        match self {
            ForeignSyntax::DefinitionSign(sign) => {
                let error = error(&format!("a definition is written with `=`, not `{sign}`"), "write `=` here");
                if sign == ":" { error.note("`:` gives a rule's type, as in `Sum: i64 = ..;`") } else { error }
            }
            ForeignSyntax::SingleQuotes(text) => {
                let text = text.replace("\\\"", "\"").replace("\\'", "'").replace('"', "\\\"");
                error("a literal is written in double quotes", &format!("write `\"{text}\"`"))
            }
            ForeignSyntax::Range(first, last) => {
                error("a range of characters is written as a pattern", &format!("write `r\"[{first}-{last}]\"`"))
            }
            ForeignSyntax::SequenceOperator(sign) => {
                let error = error(&format!("symbols follow one another with no `{sign}` between them"), "remove this");
                if sign == ',' { error.help("to match a comma, write `\",\"`") } else { error }
            }
            ForeignSyntax::Slash => error("alternatives are separated by `|`, not `/`", "write `|` here")
                .note("their order does not matter: no alternative hides a later one"),
            ForeignSyntax::Caret => error("a literal in any letter case is written with `i` after it", "")
                .help("write `\"select\"i` for `^\"select\"`"),
            ForeignSyntax::SquareBrackets => error("square brackets have no meaning in a rule", "")
                .help("for an optional part, write `( .. )?`")
                .help("for a class of characters, write a pattern such as `r\"[a-z]\"`"),
            ForeignSyntax::Braces => error("braces cannot stand among an alternative's symbols", "")
                .help("for an action, write `=> { .. }` at the end of the alternative")
                .help("for a repetition, write `( .. )*`"),
            ForeignSyntax::BracedBody => error("a rule's body has no braces around it", "")
                .help("write `Pair = Key \":\" Value;` for `pair = { key ~ \":\" ~ value }`")
                .help("an atomic rule, `@{ .. }`, is a `token`; a silent one, `_{ .. }`, is `#[transparent]`"),
            ForeignSyntax::AngleBrackets => error("a symbol has no angle brackets around it", "")
                .help("write `Expr` for `<Expr>`, and `e:Expr` for `<e:Expr>`"),
            ForeignSyntax::EmptyAlternative => {
                error("this alternative has no symbols", "").help("to match the empty word, write `()`")
            }
            ForeignSyntax::Directive(word) => error("`%` directives belong to yacc", "").help(match word.as_str() {
                "empty" => "write `()` for `%empty`",
                "prec" => "write `#[prec(LEVEL)]` at the start of the alternative",
                "token" => "write `token NAME = r\"..\";`, or convert the whole file with `keller import`",
                "start" => "write `pub` before the rule, or convert the whole file with `keller import`",
                "left" | "right" | "nonassoc" | "precedence" => {
                    "write `precedence { left \"+\"; left \"*\"; }`, or convert the whole file with `keller import`"
                }
                _ => "`keller import` converts a yacc file",
            }),
            ForeignSyntax::HashComment => error("a comment starts with `//`, not `#`", ""),
            ForeignSyntax::BareAction => error("an action is a block in braces", "").help("write `=> { .. }`"),
            ForeignSyntax::GrammarLine => error("a grammar needs no `grammar` line", "remove this line")
                .help("to pass a value to every action, write `#![context(name: Type)]`"),
            ForeignSyntax::Dot => error("`.` has no meaning outside a pattern", "")
                .help("for any character, write `r\"(?s).\"`; to end a rule, write `;`"),
        }
    }
}
