//! Translates the parser rules.

use rustc_hash::{FxHashMap, FxHashSet};

use super::assemble::Grammar;
use super::ast::{self, Element, FileKind, Name, Rule};
use super::problem::{Problem, Problems};
use super::vocabulary::{TypeId, Vocabulary};
use super::{body, entries};
use crate::base::limits::{Limit, Limits};
use crate::base::options::Options;
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::tools::import::form::{
    Alternative, Attribute, Count, Definition, Expr, Item, ItemKind, Line, Piece, Role,
};

/// The most tokens whose names go into the name of the rule for `~(..)`.
const MAX_NAMED_EXCEPTIONS: usize = 3;

/// The items of the parser. A lexer grammar gets one rule that takes any tokens, so that it can be tried.
pub fn translate<'a>(
    grammar: &'a Grammar,
    vocabulary: &mut Vocabulary<'a>,
    options: &Options,
    limits: &Limits,
    problems: &mut Problems,
) -> Vec<Item> {
    let uses = entries::Uses::new(grammar);
    let entries = uses.entry_rules(grammar, options, problems);
    let (choice_names, choices, warned) = Default::default();
    let mut translator = Translator { grammar, vocabulary, limits, problems, choice_names, choices, warned };
    let mut items = Vec::new();
    for rule in grammar.parser_rules() {
        let role = if entries.contains(&rule.name.text[..]) { Role::EntryRule } else { Role::Rule };
        items.push(translator.rule(rule, role, uses.is_used(rule)));
    }
    if items.is_empty() && grammar.main.kind != FileKind::Parser {
        let span = grammar.main.span;
        let body = Alternative::new(translator.any_token_but(Vec::new(), span).repeated(Count::ANY));
        let name = Piece::new(translator.vocabulary.names.claim(entries::TOKENS_RULE), span);
        items.push(Item::new(ItemKind::Definition(Definition::new(Role::EntryRule, name, vec![body]))));
    }
    items.append(&mut translator.choices);
    items
}

struct Translator<'t, 'a> {
    grammar: &'a Grammar,
    vocabulary: &'t mut Vocabulary<'a>,
    limits: &'t Limits,
    problems: &'t mut Problems,
    /// The rule that stands for `.` or `~(..)`, by the types that it leaves out.
    choice_names: FxHashMap<Vec<TypeId>, String>,
    /// The definitions of those rules.
    choices: Vec<Item>,
    /// The types of which a warning has said that they never come.
    warned: FxHashSet<TypeId>,
}

impl<'a> Translator<'_, 'a> {
    fn rule(&mut self, rule: &'a Rule, role: Role, is_used: bool) -> Item {
        let is_operand = |element: Option<&Element>| matches!(element.map(Element::unlabelled), Some(Element::Reference(name)) if name.text == rule.name.text);
        let is_left_recursive =
            rule.alternatives.iter().any(|alternative| is_operand(alternative.elements.first()));
        let alternatives = rule.alternatives.iter().map(|written @ ast::Alternative { elements, .. }| {
            // Keller's parser reads the whole input anyway, so an `EOF` that can only end the parse is left out.
            let elements = match &elements[..] {
                [others @ .., last] if !is_used && matches!(last.unlabelled(), Element::End(_)) => others,
                all => all,
            };
            let mut alternative = body::alternative(written, elements, &mut |element| self.symbol(element));
            let ends_in_group = matches!(elements.last(), Some(last @ Element::Group(_)) if is_operand(Some(last.ungrouped())));
            if is_left_recursive && ends_in_group {
                hide_last_operand(&mut alternative.body);
            }
            let is_infix = elements.len() > 1 && is_operand(elements.first()) && is_operand(elements.last());
            let right = written.right_associative.filter(|_| is_infix);
            alternative
                .attributes
                .extend(right.map(|span| Attribute::with_words("assoc", &["right"]).at(span)));
            alternative
        });
        let alternatives = alternatives.collect();
        let name = Piece::new(&self.vocabulary.parser_rules[&rule.name.text[..]], rule.name.span);
        let definition =
            Definition { is_vertical: rule.is_vertical, ..Definition::new(role, name, alternatives) };
        let precedence =
            is_left_recursive.then(|| Attribute::with_words("precedence", &["order"]).at(rule.name.span));
        Item {
            lines: rule.lines.clone(),
            attributes: Vec::from_iter(precedence),
            kind: ItemKind::Definition(definition),
        }
    }

    fn symbol(&mut self, element: &'a Element) -> Expr {
        match element {
            Element::Reference(name) if !name.is_token() => self.rule_name(name),
            Element::Wildcard(span) => self.any_token_but(Vec::new(), *span),
            Element::OtherToken(tokens, span) => {
                let excluded =
                    tokens.iter().filter_map(|token| self.token(token)).map(|(id, _)| id).collect();
                self.any_token_but(excluded, *span)
            }
            token => self.token(token).map_or(Expr::Sequence(Vec::new()), |(_, symbol)| symbol),
        }
    }

    fn rule_name(&mut self, name: &Name) -> Expr {
        let translated = self.vocabulary.parser_rules.get(&name.text[..]);
        if translated.is_none() && !self.grammar.is_incomplete() {
            self.problems.report_undefined(
                "rule",
                name,
                self.grammar.parser_rules().map(|rule| &rule.name.text[..]),
            );
        }
        Expr::word(translated.unwrap_or(&name.text), name.span)
    }

    /// The type that a token's name or a literal means, and its translation. `None` follows an error.
    fn token(&mut self, element: &'a Element) -> Option<(TypeId, Expr)> {
        let (id, symbol, span) = match element {
            Element::Reference(name) => {
                let is_declared =
                    self.vocabulary.known_type(name).is_some() || self.vocabulary.rule(name).is_some();
                let id = self.vocabulary.named_type(name);
                if !is_declared && self.warned.insert(id) {
                    self.problems.report(Problem::ImplicitToken(name.text.clone()), name.span);
                }
                (id, self.vocabulary.symbol(id, name.span), name.span)
            }
            Element::Literal(literal) => match self.vocabulary.literal_type(literal) {
                Ok((id, symbol)) => (id, symbol, literal.span),
                Err(_) if self.grammar.is_incomplete() => return None,
                Err(problem) => {
                    self.problems.report(problem, literal.span);
                    return None;
                }
            },
            _ => unreachable!("a parser rule has no other symbol"),
        };
        if !self.vocabulary.types[id].is_produced && self.warned.insert(id) {
            self.problems.report(Problem::NeverProduced(self.vocabulary.types[id].name.clone()), span);
        }
        Some((id, symbol))
    }

    /// The name of a rule that matches any one token but those of `excluded`, and leaves no node.
    fn any_token_but(&mut self, mut excluded: Vec<TypeId>, span: Span) -> Expr {
        excluded.sort_ids();
        excluded.dedup();
        if let Some(name) = self.choice_names.get(&excluded) {
            return Expr::word(name, span);
        }
        let types = &self.vocabulary.types;
        if let Err(exceeded) = self.limits.check(Limit::Expansion, (self.choices.len() + 1) * types.len()) {
            self.problems.report(Problem::Limit(exceeded), span);
            return Expr::Sequence(Vec::new());
        }
        let included = types.ids().filter(|id| types[*id].is_produced && excluded.binary_search(id).is_err());
        let mut symbols: Vec<Expr> = included.map(|id| self.vocabulary.symbol(id, span)).collect();
        let names: Vec<&str> = excluded.iter().map(|&id| &types[id].name[..]).collect();
        let wanted = match names.len() {
            0 => "any_token".to_owned(),
            1..=MAX_NAMED_EXCEPTIONS if !names.contains(&"") => format!("not_{}", names.join("_")),
            _ => "other_token".to_owned(),
        };
        if symbols.is_empty() {
            let nothing = self.vocabulary.unproduced_type(span);
            symbols.push(self.vocabulary.symbol(nothing, span));
        }
        let name = self.vocabulary.names.claim(&wanted);
        let alternatives = symbols.into_iter().map(Alternative::new).collect();
        self.choices.push(Item {
            lines: vec![Line::Blank],
            attributes: vec![Attribute::new("transparent", [])],
            kind: ItemKind::Definition(Definition::new(Role::Rule, Piece::new(&name, span), alternatives)),
        });
        Expr::word(&*self.choice_names.entry(excluded).or_insert(name), span)
    }
}

/// To ANTLR, the `(e)` of `e '=' (e)` is no operand, so it may hold any operator. Keller sees through such
/// parentheses, but not through `(e{1})`.
fn hide_last_operand(expr: &mut Expr) {
    match expr {
        Expr::Sequence(items) => items.last_mut().into_iter().for_each(hide_last_operand),
        Expr::Group(alternatives) => hide_last_operand(&mut alternatives[0].body),
        Expr::Word(_) => *expr = expr.clone().repeated(Count { min: 1, max: Some(1) }),
        _ => {}
    }
}
