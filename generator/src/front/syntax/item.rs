//! Reads a grammar's items.

use super::ast::{Expr, ExprKind, Item, ItemKind, Preamble, Role, Rule, Spec, Token};
use super::habit::Habit;
use super::lexeme::Kind;
use super::problem::Problem;
use super::reader::{Read, Reader};
use crate::front::grammar::Name;

/// The words that start an item, unless `=`, `:` or `<` follows.
pub const KEYWORDS: &[&str] = &[
    "token",
    "skip",
    "fragment",
    "pub",
    "use",
    "include",
    "mode",
    "precedence",
    "indentation",
    "extern",
    "automaton",
    "pushdown",
];

impl Reader<'_> {
    pub fn spec(&mut self) -> Spec {
        let mut spec = Spec::default();
        loop {
            spec.docs.extend(self.docs(true));
            if self.peek(0) == Kind::End {
                break;
            } else if self.has_given_up() {
                self.loss.is_unknown = true;
                self.report(Problem::TooMany, self.span());
                break;
            } else if self.sees_setting() {
                self.setting(&mut spec);
            } else {
                self.item(None, &mut spec.items);
            }
        }
        Spec { loss: std::mem::take(&mut self.loss), ..spec }
    }

    /// Reads only the `#![..]` attributes at the start.
    pub fn header(&mut self) {
        while self.sees_setting() {
            self.setting(&mut Spec::default());
        }
    }

    /// Reads one item, and moves on by at least one lexeme.
    pub fn item(&mut self, mode: Option<&Name>, items: &mut Vec<Item>) {
        let (start, first) = (self.at, self.span());
        let preamble = self.preamble();
        let (head, mut inner) = (self.at, Vec::new());
        match self.item_kind(mode, &mut inner) {
            Ok(kind) => items.push(Item { preamble, kind, span: first.to(self.previous()) }),
            Err(_) => {
                self.skip_item(head);
                self.at = self.at.max(start + 1);
                self.lose(start);
            }
        }
        items.append(&mut inner);
    }

    fn item_kind(&mut self, mode: Option<&Name>, inner: &mut Vec<Item>) -> Read<ItemKind> {
        let keyword = self.keyword();
        if mode.is_some() && !matches!(keyword, Some("token" | "skip" | "fragment")) {
            return Err(self.expected("`token`, `skip` or `fragment` in this `mode` block"));
        }
        let Some(keyword) = keyword else { return self.rule(false) };
        let span = self.bump();
        match keyword {
            "token" => self.token(Role::Token, mode),
            "skip" => self.token(Role::Skip, mode),
            "fragment" => self.token(Role::Fragment, mode),
            "use" => self.import(),
            "include" => {
                let path = self.terminated(|reader| reader.string("a file's path in quotes"));
                self.loss.is_unknown |= path.is_none();
                Ok(path.map_or(ItemKind::Error, ItemKind::Include))
            }
            "mode" => self.mode(inner),
            "precedence" => self.precedence(),
            "indentation" => self.indentation(span),
            "extern" => self.external_lexer(inner),
            "automaton" => self.machine(false, span),
            "pushdown" => self.machine(true, span),
            _ if matches!(self.keyword(), Some("token" | "skip" | "fragment")) => {
                self.report(Problem::PublicToken, span);
                self.item_kind(mode, inner)
            }
            _ => self.rule(true),
        }
    }

    /// The word here, if it acts as a keyword.
    pub fn keyword(&self) -> Option<&'static str> {
        let next = self.at + 1;
        let starts_path = self.signs_at(next, "::") && !self.signs_at(next, "::=");
        let names_rule = matches!(self.peek(1), Kind::Sign(b'=' | b':' | b'<')) && !starts_path;
        if self.peek(0) != Kind::Word || names_rule {
            return None;
        }
        let text = self.text();
        KEYWORDS.iter().copied().find(|&keyword| keyword == text)
    }

    fn token(&mut self, role: Role, mode: Option<&Name>) -> Read<ItemKind> {
        let name = self.name("the token's name")?;
        if !self.definition_sign() {
            self.expect("=", "`=` after the token's name")?;
        }
        let first = self.span();
        let bodies = self.terminated(|reader| {
            let body = reader.choice()?;
            let closer = if reader.eat("..") { Some(reader.choice()?) } else { None };
            closer.iter().try_for_each(|closer| reader.refuse_range(&body, closer))?;
            Ok((body, closer))
        });
        let (body, closer) = bodies.unwrap_or((Expr { kind: ExprKind::Error, height: 0, span: first }, None));
        Ok(ItemKind::Token(Token { role, name, mode: mode.cloned(), body, closer }))
    }

    fn rule(&mut self, public: bool) -> Read<ItemKind> {
        self.refuse_foreign_head()?;
        let name =
            self.name(if public { "a rule's name" } else { "a rule, or a keyword such as `token`" })?;
        let mut parameters = Vec::new();
        if !self.sees("<-") && self.eat("<") {
            parameters = self.list(">", |reader| reader.name("a parameter's name"))?;
        }
        let mut ty = None;
        if !self.definition_sign() {
            if self.eat(":") {
                ty = Some(self.rust_type(b'=')?);
            }
            self.expect("=", "`=` after the rule's name")?;
        }
        let alternatives = self.terminated(Self::alternatives).unwrap_or_default();
        Ok(ItemKind::Rule(Rule { public, name, parameters, ty, alternatives }))
    }

    /// Takes another notation's sign for `=`, and reports it.
    fn definition_sign(&mut self) -> bool {
        let first = self.span();
        let sign = ["::=", ":=", "<-", "->"].into_iter().find(|sign| self.sees(sign));
        let Some(sign) = sign.or_else(|| (self.sees(":") && !self.type_follows()).then_some(":")) else {
            return false;
        };
        self.eat(sign);
        self.report(Problem::Habit(Habit::DefinitionSign(sign)), first.to(self.previous()));
        true
    }

    /// Whether the `:` here leads to a `=` before anything that only a rule's body can hold.
    fn type_follows(&self) -> bool {
        let mut at = self.at + 1;
        while at < self.fence {
            match self.lexemes[at].kind {
                Kind::Sign(b'=') => return !self.signs_at(at, "=>"),
                Kind::Sign(b';' | b'|') | Kind::Quoted => return false,
                Kind::String if self.text_at(at - 1) != "extern" => return false,
                _ => at = self.past(at),
            }
        }
        false
    }

    /// Items with commas between them, and then `closer`.
    pub fn list<T>(&mut self, closer: &str, item: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") && !self.sees(closer) {
            items.push(item(self)?);
        }
        self.expect(closer, if closer == ">" { "`,` or `>`" } else { "`,` or `)`" })?;
        Ok(items)
    }

    /// The doc comments and attributes here.
    pub fn preamble(&mut self) -> Preamble {
        let mut preamble = Preamble { docs: self.docs(false), marks: Vec::new() };
        while self.sees("#") && self.peek(1) == Kind::Sign(b'[') {
            self.mark(&mut preamble);
            preamble.docs.extend(self.docs(false));
        }
        preamble
    }
}
