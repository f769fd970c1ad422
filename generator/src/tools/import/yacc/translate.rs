//! Translates a resolved yacc grammar into the intermediate form, with the original's names, order and
//! comments.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Alternative, File, Part, Rule, Spelling, SymbolUse};
use super::problem::describe;
use super::symbols::{Symbols, TokenId};
use crate::base::id::IdVec;
use crate::base::options::Options;
use crate::base::source::{Source, Span};
use crate::tools::import::form::{
    self, Attribute, Definition, Expr, Item, ItemKind, Line, Piece, Role, UniqueNames, identifier,
};

pub fn translate(source: &Source, file: &File, symbols: &Symbols, options: &Options) -> Vec<Item> {
    let mut names = UniqueNames::default();
    let rules = file.rules.iter().map(|rule| rule.name);
    let originals: Vec<&str> = rules.chain(symbols.tokens.iter().filter_map(|token| token.name())).collect();
    // Names that are already identifiers are claimed first, so that `a_b` keeps its spelling even if
    // `a.b` comes before it.
    let (valid, invalid): (Vec<&str>, Vec<&str>) =
        originals.iter().partition(|&&name| identifier(name) == name);
    let renamed = valid.into_iter().chain(invalid).map(|name| (name, names.claim(name))).collect();
    let mut translator = Translator { items: Vec::new(), symbols, renamed, tokens: IdVec::default(), names };
    translator.spell_tokens();

    translator.heading(source, file, options);
    if symbols.is_external {
        translator.external_tokens()
    } else {
        translator.token_definitions()
    }
    translator.precedence(file);
    let expected_unused: FxHashSet<&Spelling> = file.expected_unused.iter().map(|it| &it.spelling).collect();
    for rule in &file.rules {
        translator.rule(rule, expected_unused.contains(&Spelling::Name(rule.name)));
    }
    translator.items
}

struct Translator<'a> {
    items: Vec<Item>,
    symbols: &'a Symbols<'a>,
    /// The identifier that each yacc name becomes.
    renamed: FxHashMap<&'a str, String>,
    tokens: IdVec<TokenId, TokenSpelling>,
    names: UniqueNames,
}

/// How the translation writes a token.
enum TokenSpelling {
    Name(String),
    Literal(String),
}

impl<'a> Translator<'a> {
    /// Chooses how each token is written. To Bison `'+'` and `"+"` are two tokens, but to Keller they
    /// would be one, so a literal whose text is taken gets a name.
    fn spell_tokens(&mut self) {
        let mut texts = FxHashSet::default();
        let is_external = self.symbols.is_external;
        let named = self.symbols.tokens.iter().filter(|token| !is_external && token.needs_declaration());
        texts.extend(named.filter_map(|token| token.text()));
        for token in &self.symbols.tokens {
            self.tokens.push(match (token.name(), token.text()) {
                (Some(name), _) => TokenSpelling::Name(self.renamed[name].clone()),
                (None, Some(text)) if texts.insert(text.clone()) => TokenSpelling::Literal(text),
                (None, Some(text)) if token.needs_declaration() && identifier(&text) == text => {
                    TokenSpelling::Name(self.names.claim(&text))
                }
                (None, _) => TokenSpelling::Name(self.names.claim("LITERAL")),
            });
        }
    }

    /// Adds the original's opening comments, the list of what was dropped, and the attributes.
    fn heading(&mut self, source: &Source, file: &File, options: &Options) {
        let provenance = Line::provenance(source, &describe(&file.dropped));
        let lines = [comments(&file.heading), vec![Line::Blank], provenance, vec![Line::Blank]];
        self.items.push(Item::lines(lines.concat()));
        let switches = [(options.bytes, "bytes"), (options.keep_bom, "keep_bom")];
        let switches = switches.iter().filter(|it| it.0 == Some(true)).map(|it| Attribute::new(it.1, []));
        let engine = file.glr_parser.map(|span| Attribute::with_words("engine", &["pda"]).at(span));
        self.items.extend(switches.chain(engine).map(Item::setting));
        self.items.push(Item::lines([Line::Blank]));
    }

    fn token_definitions(&mut self) {
        let tokens = &self.symbols.tokens;
        if !tokens.iter().any(|token| token.is_skipped) {
            let hint = r#"No white space is passed over. To allow it, add `skip SPACE = r"\s+";`."#;
            self.items.push(Item::lines([Line::Comment(hint.to_owned())]));
        }
        for (id, token) in tokens.entries().filter(|(_, token)| token.needs_declaration()) {
            let (TokenSpelling::Name(name) | TokenSpelling::Literal(name)) = &self.tokens[id];
            let (text, span) = (token.text(), token.first.span);
            let display = token.display.as_ref().filter(|_| token.display != text && !token.is_skipped);
            let role = if token.is_skipped { Role::Skip } else { Role::Token };
            let body = form::Alternative::new(Expr::literal(text.unwrap_or_default(), span));
            self.items.push(Item {
                lines: comments(&token.comments),
                attributes: display.map(|display| display_attribute(display, span)).into_iter().collect(),
                kind: ItemKind::Definition(Definition::new(role, Piece::new(name, span), vec![body])),
            });
        }
    }

    fn external_tokens(&mut self) {
        let tokens = self.symbols.tokens.entries().filter(|(_, t)| t.is_used || t.is_declared && !t.is_eof);
        let items = tokens.map(|(id, token)| {
            let (mut lines, span) = (comments(&token.comments), token.first.span);
            if token.name() == Some("error") {
                let hint = "No lexer need give this: `parse_recovering` repairs errors without it.";
                lines.push(Line::Comment(hint.to_owned()));
            }
            let allow = (!token.is_used).then(|| Attribute::with_words("allow", &["unused_token"]));
            let display = token.display.as_ref().map(|display| display_attribute(display, span));
            Item {
                lines,
                attributes: allow.into_iter().chain(display).collect(),
                kind: ItemKind::External { token: self.token(id, span), ty: None, pattern: None },
            }
        });
        let block = ItemKind::Block { head: Piece::new("extern tokens", None), items: items.collect() };
        self.items.push(Item::new(block));
    }

    fn precedence(&mut self, file: &File<'a>) {
        if file.levels.is_empty() {
            return;
        }
        let levels = file.levels.iter().map(|level| {
            let keyword = Expr::word(level.associativity.keyword(), level.span);
            let members = level.members.iter().map(|member| self.symbol(member));
            let statement = ItemKind::Statement(std::iter::once(keyword).chain(members).collect());
            Item { lines: comments(&level.comments), ..Item::new(statement) }
        });
        let block = ItemKind::Block { head: Piece::new("precedence", None), items: levels.collect() };
        self.items.push(Item { lines: vec![Line::Blank], ..Item::new(block) });
    }

    fn rule(&mut self, rule: &Rule<'a>, is_expected_unused: bool) {
        let name = self.renamed[rule.name].clone();
        let mut actions = Vec::new();
        let alternatives =
            rule.alternatives.iter().map(|it| self.alternative(&name, it, &mut actions)).collect();
        let role = if self.symbols.starts.contains(rule.name) { Role::EntryRule } else { Role::Rule };
        let allow = is_expected_unused.then(|| Attribute::with_words("allow", &["unused_rule"]));
        self.items.push(Item {
            lines: [vec![Line::Blank], comments(&rule.comments)].concat(),
            attributes: allow.into_iter().collect(),
            kind: ItemKind::Definition(Definition::new(role, Piece::new(name, rule.span), alternatives)),
        });
        self.items.extend(actions.into_iter().map(|name| {
            let empty = form::Alternative::new(Expr::sequence(Vec::new(), name.origin));
            Item::new(ItemKind::Definition(Definition::new(Role::Rule, name, vec![empty])))
        }));
    }

    /// Translates an alternative of `rule`. A mid-rule action becomes a use of a new empty rule, as it
    /// does in yacc, so the grammar keeps its conflicts. The new rule's name is added to `actions`.
    fn alternative(
        &mut self,
        rule: &str,
        alternative: &Alternative<'a>,
        actions: &mut Vec<Piece>,
    ) -> form::Alternative {
        let mut labels = UniqueNames::default();
        let parts = alternative.parts.iter().map(|part| match part {
            Part::Symbol(symbol_use, None) => self.symbol(symbol_use),
            Part::Symbol(symbol_use, Some(label)) => {
                self.symbol(symbol_use).labelled(Piece::new(labels.claim(label), symbol_use.span))
            }
            Part::Action(span) => {
                let name =
                    Piece::new(self.names.claim(&format!("{rule}_action_{}", actions.len() + 1)), *span);
                actions.push(name.clone());
                Expr::Word(name)
            }
        });
        let body = Expr::sequence(parts.collect(), alternative.opener);
        let level = alternative.precedence.iter();
        form::Alternative {
            lines: comments(&alternative.comments),
            attributes: level
                .map(|level| Attribute::new("prec", [self.symbol(level)]).at(level.span))
                .collect(),
            ..form::Alternative::new(body)
        }
    }

    fn symbol(&self, symbol_use: &SymbolUse<'a>) -> Expr {
        match (self.symbols.token(symbol_use), &symbol_use.spelling) {
            (Some(token), _) => self.token(token, symbol_use.span),
            (None, Spelling::Name(rule)) => Expr::word(&self.renamed[rule], symbol_use.span),
            (None, literal) => Expr::word(literal.show(), symbol_use.span),
        }
    }

    fn token(&self, token: TokenId, span: Span) -> Expr {
        match &self.tokens[token] {
            TokenSpelling::Name(name) => Expr::word(name, span),
            TokenSpelling::Literal(text) => Expr::literal(text, span),
        }
    }
}

fn display_attribute(display: &str, span: Span) -> Attribute {
    Attribute::new("display", [Expr::literal(display, span)]).at(span)
}

/// The lines of C comments. `/* empty */` gives no line, because the translation's `()` says the same.
fn comments(comments: &[&str]) -> Vec<Line> {
    let says_empty = |comment: &str| {
        let inner = comment.trim_matches(['/', '*', ' ', '.']);
        ["empty", "nothing"].iter().any(|word| inner.eq_ignore_ascii_case(word))
    };
    comments.iter().filter(|comment| !says_empty(comment)).flat_map(|it| Line::of_comment(it)).collect()
}
