//! Recognises the spellings of yacc, EBNF, pest and LALRPOP, and gives Keller's.

use super::ast::Expr;
use super::item::KEYWORDS;
use super::lexeme::Kind;
use super::problem::Problem;
use super::reader::{Read, Reader};
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Span;

/// A spelling from another notation.
pub enum Habit {
    /// `:`, `::=`, `:=`, `<-` or `->` for `=`.
    DefinitionSign(&'static str),
    SingleQuotes(String),
    /// `'a'..'z'`.
    Range(String, String),
    /// `~` or `,` between symbols.
    Joiner(char),
    Slash,
    /// `^"select"`.
    Caret,
    SquareBrackets,
    Braces,
    /// `rule = { .. }`.
    BracedBody,
    AngleBrackets,
    EmptyAlternative,
    /// `%` and its word.
    Directive(String),
    HashComment,
    /// `=> value` with no braces.
    BareAction,
    /// LALRPOP's `grammar;`.
    GrammarLine,
    /// `.` for any character.
    Dot,
}

impl Reader<'_> {
    /// Fails where a rule's head is written as in another notation, or for another class of grammar.
    pub fn refuse_foreign_head(&mut self) -> Read<()> {
        let (first, word) = (self.span(), self.text());
        let habit = match self.peek(0) {
            Kind::Sign(b'%') => Habit::Directive(self.text_at(self.at + 1).to_owned()),
            Kind::Sign(b'#') => Habit::HashComment,
            Kind::Sign(b'<') => Habit::AngleBrackets,
            Kind::Word if word == "grammar" && matches!(self.peek(1), Kind::Sign(b';' | b'(')) => {
                Habit::GrammarLine
            }
            _ => return self.refuse_several_symbols(),
        };
        Err(self.report(Problem::Habit(habit), first))
    }

    fn refuse_several_symbols(&mut self) -> Read<()> {
        let is_symbol = |kind| matches!(kind, Kind::Word | Kind::String | Kind::Quoted);
        let on_line = |ahead: usize| ahead == 0 || !self.lexemes[self.at + ahead].starts_line;
        let left = (0..).take_while(|&ahead| is_symbol(self.peek(ahead)) && on_line(ahead)).count();
        let is_block = left == 1 && self.peek(1) == Kind::Sign(b'{');
        if (left == 2 || is_block)
            && let Some(keyword) = closest(self.text(), KEYWORDS.iter().copied())
        {
            return Err(self.report(Problem::MisspeltKeyword(self.text().to_owned(), keyword), self.span()));
        }
        let sign = ["=", "->", "::="].into_iter().find(|sign| self.signs_at(self.at + left, sign));
        let Some(sign) = sign.filter(|_| left > 1) else { return Ok(()) };
        // No rule of a type 1 grammar makes a sentence shorter.
        let (mut right, mut shrinks) = (0, false);
        for ahead in left + sign.len().. {
            match self.peek(ahead) {
                Kind::Sign(b'|') => shrinks |= std::mem::take(&mut right) < left,
                Kind::Sign(b';' | b'=') | Kind::End => break,
                kind => right += usize::from(is_symbol(kind)),
            }
        }
        let span = self.span().to(self.lexemes[self.at + left - 1].span);
        Err(self.report(Problem::SeveralOnTheLeft { shrinks: shrinks || right < left }, span))
    }

    /// Fails on `"a" .. "z"`, which is meant as a range, and would run from an `a` to the next `z`.
    pub fn refuse_range(&mut self, opener: &Expr, closer: &Expr) -> Read<()> {
        let [first, last] = [opener, closer].map(|end| self.input.text[end.span.range()].trim_matches('"'));
        if !matches!((first, last), ("0" | "1", "9") | ("a", "f" | "z") | ("A", "F" | "Z")) {
            return Ok(());
        }
        Err(self.report(Problem::Habit(Habit::Range(first.into(), last.into())), opener.span.to(closer.span)))
    }

    /// Takes the `/` of ABNF and PEG for `|`, and reports it.
    pub fn eat_foreign_bar(&mut self) -> bool {
        let seen = self.eat("/");
        if seen {
            self.report(Problem::Habit(Habit::Slash), self.previous());
        }
        seen
    }

    /// Reports another notation's sign after the `items` of a sequence, and if it can passes over it.
    pub fn eat_foreign_symbol(&mut self, items: &[Expr]) -> Read<bool> {
        let (Kind::Sign(sign), first) = (self.peek(0), self.span()) else { return Ok(false) };
        let after_modifier = items.len() == 1 && matches!(self.text_at(self.at - 1), "_" | "@");
        let habit = match sign {
            b'~' => Habit::Joiner('~'),
            b',' if !self.in_arguments && !items.is_empty() => Habit::Joiner(','),
            b'^' => Habit::Caret,
            b'.' if !self.sees("..") => Habit::Dot,
            b'[' => Habit::SquareBrackets,
            b'$' if self.peek(1) == Kind::Sign(b'{') => Habit::BracedBody,
            b'{' if after_modifier || self.text_at(self.at - 1) == "=" => Habit::BracedBody,
            b'{' => Habit::Braces,
            b'<' => Habit::AngleBrackets,
            b'%' => Habit::Directive(self.text_at(self.at + 1).to_owned()),
            b'#' if self.peek(1) == Kind::Sign(b'[') => {
                return Err(self.report(Problem::LateAttribute, first));
            }
            _ => return Ok(false),
        };
        let ends_rule = matches!(habit, Habit::AngleBrackets | Habit::BracedBody);
        let next = match habit {
            Habit::Directive(_) if self.peek(1) == Kind::Word => self.at + 2,
            _ => self.past(self.at),
        };
        let span = if ends_rule { first } else { first.to(self.lexemes[next - 1].span) };
        let stop = self.report(Problem::Habit(habit), span);
        if ends_rule || self.has_given_up() {
            return Err(stop);
        }
        // The level after `%prec` is no symbol.
        let names_level = sign == b'%' && self.text_at(next - 1) == "prec";
        self.at = next;
        self.at += usize::from(names_level && (self.peek(0) == Kind::Word || self.sees_text()));
        Ok(true)
    }
}

impl Habit {
    pub fn at(self, span: Span) -> Diagnostic {
        let error = |message: &str, label: &str| Diagnostic::error(message).label(span, label);
        match self {
            Habit::DefinitionSign(sign) => {
                let error = error(&format!("a definition is written with `=`, not `{sign}`"), "write `=` here");
                if sign == ":" { error.note("`:` gives a rule's type, as in `Sum: i64 = ..;`") } else { error }
            }
            Habit::SingleQuotes(text) => {
                let text = text.replace("\\\"", "\"").replace("\\'", "'").replace('"', "\\\"");
                error("a literal is written in double quotes", &format!("write `\"{text}\"`"))
            }
            Habit::Range(first, last) => {
                error("a range of characters is written as a pattern", &format!("write `r\"[{first}-{last}]\"`"))
            }
            Habit::Joiner(sign) => {
                let error = error(&format!("symbols follow one another with no `{sign}` between them"), "remove this");
                if sign == ',' { error.help("to match a comma, write `\",\"`") } else { error }
            }
            Habit::Slash => error("alternatives are separated by `|`, not `/`", "write `|` here")
                .note("their order does not matter: no alternative hides a later one"),
            Habit::Caret => error("a literal in any letter case is written with `i` after it", "")
                .help("write `\"select\"i` for `^\"select\"`"),
            Habit::SquareBrackets => error("square brackets have no meaning in a rule", "")
                .help("for an optional part, write `( .. )?`")
                .help("for a class of characters, write a pattern such as `r\"[a-z]\"`"),
            Habit::Braces => error("braces cannot stand among an alternative's symbols", "")
                .help("for an action, write `=> { .. }` at the end of the alternative")
                .help("for a repetition, write `( .. )*`"),
            Habit::BracedBody => error("a rule's body has no braces around it", "")
                .help("write `Pair = Key \":\" Value;` for `pair = { key ~ \":\" ~ value }`")
                .help("an atomic rule, `@{ .. }`, is a `token`; a silent one, `_{ .. }`, is `#[transparent]`"),
            Habit::AngleBrackets => error("a symbol has no angle brackets around it", "")
                .help("write `Expr` for `<Expr>`, and `e:Expr` for `<e:Expr>`"),
            Habit::EmptyAlternative => {
                error("this alternative has no symbols", "").help("to match the empty word, write `()`")
            }
            Habit::Directive(word) => error("`%` directives belong to yacc", "").help(match word.as_str() {
                "empty" => "write `()` for `%empty`",
                "prec" => "write `#[prec(LEVEL)]` at the start of the alternative",
                "token" => "write `token NAME = r\"..\";`, or convert the whole file with `keller import`",
                "start" => "write `pub` before the rule, or convert the whole file with `keller import`",
                "left" | "right" | "nonassoc" | "precedence" => {
                    "write `precedence { left \"+\"; left \"*\"; }`, or convert the whole file with `keller import`"
                }
                _ => "`keller import` converts a yacc file",
            }),
            Habit::HashComment => error("a comment starts with `//`, not `#`", ""),
            Habit::BareAction => error("an action is a block in braces", "").help("write `=> { .. }`"),
            Habit::GrammarLine => error("a grammar needs no `grammar` line", "remove this line")
                .help("to pass a value to every action, write `#![context(name: Type)]`"),
            Habit::Dot => error("`.` has no meaning outside a pattern", "")
                .help("for any character, write `r\"(?s).\"`; to end a rule, write `;`"),
        }
    }
}
