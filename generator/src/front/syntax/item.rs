//! Parses a grammar file and its items. The items that consist of a block are in `block.rs`.

use super::ast::{Expr, ExprKind, Item, ItemKind, Preamble, Revision, Rule, SourceFile, Token, TokenRole};
use super::foreign::ForeignSyntax;
use super::lexeme::LexemeKind;
use super::parser::{Parsed, Parser};
use super::problem::Problem;
use crate::front::grammar::Name;

/// The words that start an item. They are not reserved: before `=`, `|=`, `:` or `<`, each is a rule's name.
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
    "implied",
    "extern",
    "automaton",
    "pushdown",
    "messages",
    "override",
];

impl Parser<'_> {
    /// Parses the whole source.
    pub fn source_file(&mut self) -> SourceFile {
        let mut file = SourceFile::default();
        loop {
            file.docs.extend(self.docs(true));
            if self.peek(0) == LexemeKind::End {
                break;
            } else if self.has_given_up() {
                self.unparsed.has_unseen_text = true;
                self.report(Problem::TooMany, self.span());
                break;
            } else if self.sees_setting() {
                self.setting(&mut file);
            } else {
                self.item(None, &mut file.items);
            }
        }
        SourceFile { unparsed: std::mem::take(&mut self.unparsed), ..file }
    }

    /// Parses only the `#![..]` attributes at the start, for their effect on the limits.
    pub fn header(&mut self) {
        while self.sees_setting() {
            self.setting(&mut SourceFile::default());
        }
    }

    /// Parses one item and appends it to `items`, followed by the items in its block. `mode` names
    /// the enclosing `mode` block. At least one lexeme is consumed, even after an error.
    pub fn item(&mut self, mode: Option<&Name>, items: &mut Vec<Item>) {
        let (start, first) = (self.position, self.span());
        let mut preamble = self.preamble();
        let (head, mut inner, mut revision) = (self.position, Vec::new(), None);
        match self.item_kind(mode, &mut inner, &mut revision) {
            Ok(mut kind) => {
                if let ItemKind::Token(token) = &mut kind {
                    self.apply_lazy_to_token(&mut preamble, token);
                }
                items.push(Item { preamble, kind, revision, span: first.to(self.previous()) })
            }
            Err(_) => {
                self.skip_item(head);
                self.position = self.position.max(start + 1);
                self.record_unparsed(start);
            }
        }
        items.append(&mut inner);
    }

    /// Parses an item after its attributes. The items inside its block go to `inner`, and an
    /// `override` or a `|=` sets `revision`.
    fn item_kind(
        &mut self,
        mode: Option<&Name>,
        inner: &mut Vec<Item>,
        revision: &mut Option<Revision>,
    ) -> Parsed<ItemKind> {
        if revision.is_none() && self.keyword() == Some("override") {
            self.bump();
            *revision = Some(Revision::Override);
        }
        let keyword = self.keyword();
        if revision.is_some() && !matches!(keyword, None | Some("pub" | "token" | "skip" | "fragment")) {
            return Err(self.expected("a rule, `token`, `skip` or `fragment` after `override`"));
        }
        if mode.is_some() && !matches!(keyword, Some("token" | "skip" | "fragment")) {
            return Err(self.expected("`token`, `skip` or `fragment` in this `mode` block"));
        }
        let Some(keyword) = keyword else { return self.rule(false, revision) };
        let span = self.bump();
        match keyword {
            "token" => self.token(TokenRole::Token, mode, revision),
            "skip" => self.token(TokenRole::Skip, mode, revision),
            "fragment" => self.token(TokenRole::Fragment, mode, revision),
            "use" => self.import(),
            "include" => {
                let path = self.terminated(|parser| parser.string("a file's path in quotes"));
                self.unparsed.has_unseen_text |= path.is_none();
                Ok(path.map_or(ItemKind::Error, ItemKind::Include))
            }
            "mode" => self.mode(inner),
            "precedence" => self.precedence(),
            "indentation" => self.indentation(span),
            "implied" => self.implied(),
            "extern" => self.external_lexer(inner),
            "automaton" => self.machine(false, span),
            "pushdown" => self.machine(true, span),
            "messages" => self.messages(),
            // The only keyword left is `pub`.
            _ if matches!(self.keyword(), Some("token" | "skip" | "fragment")) => {
                self.report(Problem::PublicToken, span);
                self.item_kind(mode, inner, revision)
            }
            _ => self.rule(true, revision),
        }
    }

    /// The next word, if it acts as a keyword here.
    pub fn keyword(&self) -> Option<&'static str> {
        let next = self.position + 1;
        // The colons of `use ::std::fmt;` do not make `use` a rule's name.
        let starts_path = self.punct_at(next, "::") && !self.punct_at(next, "::=");
        let names_rule = matches!(self.peek(1), LexemeKind::Punct(b'=' | b':' | b'<')) && !starts_path
            || self.punct_at(next, "|=");
        if self.peek(0) != LexemeKind::Word || names_rule {
            return None;
        }
        let text = self.text();
        KEYWORDS.iter().copied().find(|&keyword| keyword == text)
    }

    /// Parses `NAME = body;` or `NAME = opener .. closer;`, after the keyword. The token is
    /// declared even if its body has an error, so that its uses cause no further errors.
    fn token(
        &mut self,
        role: TokenRole,
        mode: Option<&Name>,
        revision: &mut Option<Revision>,
    ) -> Parsed<ItemKind> {
        let name = self.name("the token's name")?;
        if role != TokenRole::Fragment && self.eat(";") {
            let (mode, body) =
                (mode.cloned(), Expr { kind: ExprKind::Error, height: 0, is_lazy: false, span: name.span });
            return Ok(ItemKind::Token(Token { role, name, mode, has_body: false, body, closer: None }));
        }
        if !self.eat_foreign_definition_sign() {
            self.definition_sign("`=` after the token's name", revision)?;
        }
        let first = self.span();
        let bodies = self.terminated(|parser| {
            let body = parser.choice()?;
            let closer = if parser.eat("..") { Some(parser.choice()?) } else { None };
            closer.iter().try_for_each(|closer| parser.refuse_range(&body, closer))?;
            Ok((body, closer))
        });
        let (body, closer) =
            bodies.unwrap_or((Expr { kind: ExprKind::Error, height: 0, is_lazy: false, span: first }, None));
        Ok(ItemKind::Token(Token { role, name, mode: mode.cloned(), has_body: true, body, closer }))
    }

    /// Parses `Name<Parameters>: Type = alternatives;`, after any `pub`.
    fn rule(&mut self, public: bool, revision: &mut Option<Revision>) -> Parsed<ItemKind> {
        self.refuse_foreign_head()?;
        let name =
            self.name(if public { "a rule's name" } else { "a rule, or a keyword such as `token`" })?;
        let mut parameters = Vec::new();
        if !self.sees("<-") && self.eat("<") {
            parameters = self.list(">", |parser| parser.name("a parameter's name"))?;
        }
        if self.sees(":") && self.sign_after_type().is_some_and(|sign| self.punct_at(sign, "|=")) {
            return Err(self.expected("`|=`, since an addition keeps the rule's type"));
        }
        let mut ty = None;
        if !self.eat_foreign_definition_sign() {
            if self.eat(":") {
                ty = Some(self.rust_type(b'=')?);
            }
            self.definition_sign("`=` after the rule's name", revision)?;
        }
        self.in_rule = true;
        let alternatives = self.terminated(Self::alternatives).unwrap_or_default();
        self.in_rule = false;
        Ok(ItemKind::Rule(Rule { public, name, parameters, ty, alternatives }))
    }

    /// Parses `=`, or the `|=` of an addition.
    fn definition_sign(&mut self, what: &'static str, revision: &mut Option<Revision>) -> Parsed<()> {
        if revision.is_none() && self.eat("|=") {
            *revision = Some(Revision::Addition);
            return Ok(());
        }
        self.expect("=", what)
    }

    /// Consumes and reports another notation's sign for `=`, if one comes next.
    fn eat_foreign_definition_sign(&mut self) -> bool {
        let first = self.span();
        let sign = ["::=", ":=", "<-", "->"].into_iter().find(|sign| self.sees(sign));
        let Some(sign) = sign.or_else(|| (self.sees(":") && self.sign_after_type().is_none()).then_some(":"))
        else {
            return false;
        };
        self.eat(sign);
        self.report(Problem::Foreign(ForeignSyntax::DefinitionSign(sign)), first.to(self.previous()));
        true
    }

    /// The index of the `=` or `|=` after the type that the next `:` introduces. If something that only a
    /// rule's body can contain comes first, there is no type, and the `:` is yacc's sign for `=`.
    fn sign_after_type(&self) -> Option<usize> {
        let mut index = self.position + 1;
        while index < self.end {
            match self.lexemes[index].kind {
                LexemeKind::Punct(b'=') => return Some(index).filter(|_| !self.punct_at(index, "=>")),
                LexemeKind::Punct(b'|') if self.punct_at(index, "|=") => return Some(index),
                LexemeKind::Punct(b';' | b'|') | LexemeKind::SingleQuoted => return None,
                // The only string in a type is the ABI of `extern "C" fn()`.
                LexemeKind::String if self.text_at(index - 1) != "extern" => return None,
                _ => index = self.index_after(index),
            }
        }
        None
    }

    /// Parses one or more comma-separated items, an optional trailing comma, and `closer`.
    pub fn list<T>(&mut self, closer: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") && !self.sees(closer) {
            items.push(item(self)?);
        }
        self.expect(closer, if closer == ">" { "`,` or `>`" } else { "`,` or `)`" })?;
        Ok(items)
    }

    /// Parses the doc comments and attributes before an item or an alternative.
    pub fn preamble(&mut self) -> Preamble {
        let mut preamble = Preamble { docs: self.docs(false), attributes: Vec::new() };
        while self.sees("#") && self.peek(1) == LexemeKind::Punct(b'[') {
            self.item_attribute(&mut preamble);
            preamble.docs.extend(self.docs(false));
        }
        preamble
    }
}
