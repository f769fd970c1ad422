//! Decides which tokens the parser sees, and how the translation writes each of them.
//!
//! In ANTLR, a token's *type* and the lexer rule of that name are separate things. The rule may be skipped
//! or produce another type, and a type may have no rule. Keller has one token for both. So where the two
//! differ, the name goes to a token with no pattern, and the rule gets a new name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::assemble::Grammar;
use super::ast::{self, Element, Literal, Name, OptionValue, Rule};
use super::characters;
use super::commands::{Arguments, Effect, Outcome};
use super::empty::{EmptyMatches, empty_matches, of_element};
use super::problem::{Problem, Problems};
use crate::base::id::{IdVec, ids};
use crate::base::limits::{Limit, Limits};
use crate::base::source::Span;
use crate::tools::import::form::{Expr, UniqueNames};

ids! {
    /// An index into [`Vocabulary::rules`].
    pub struct LexerRuleId;
    /// An index into [`Vocabulary::types`].
    pub struct TypeId;
}

pub struct Vocabulary<'a> {
    /// The names that the translation has taken.
    pub names: UniqueNames,
    /// The translation of each parser rule's name.
    pub parser_rules: FxHashMap<&'a str, String>,
    pub rules: IdVec<LexerRuleId, LexerRule<'a>>,
    pub types: IdVec<TypeId, TokenType>,
    pub arguments: Arguments<'a>,
    rule_ids: FxHashMap<&'a str, LexerRuleId>,
    named_types: FxHashMap<&'a str, TypeId>,
    /// The implicit type of each literal that no lexer rule stands for, by its spelling.
    implicit_types: FxHashMap<&'a str, TypeId>,
    /// The lexer rules that are nothing but a literal, by its spelling.
    aliases: FxHashMap<&'a str, Vec<LexerRuleId>>,
    /// The number of tokens that are nothing but each text. Keller takes a text in a rule for such a token.
    text_counts: FxHashMap<TextKey, usize>,
}

pub struct LexerRule<'a> {
    pub rule: &'a Rule,
    pub effect: Effect<'a>,
    pub ignores_case: bool,
    pub empty_matches: EmptyMatches,
    /// Whether the rule is a greedy repetition of something that always reads a character.
    pub repeats_non_empty: bool,
    /// The name of the token or fragment that translates the rule.
    pub name: String,
    /// The name of a fragment with the rule's body, if the token must lose an empty match which other
    /// rules still need.
    pub body_name: Option<String>,
    /// The name of a second token for the empty match, if the parser is to see that match.
    pub empty_name: Option<String>,
}

/// A kind of token that a parser rule can ask for.
pub struct TokenType {
    /// The name of its declaration. It is empty for a literal that needs no declaration.
    pub name: String,
    pub span: Span,
    pub source: TypeSource,
    /// Whether the lexer can give the parser such a token.
    pub is_produced: bool,
}

pub enum TypeSource {
    /// The lexer rule of the same name.
    Rule,
    /// A literal in the parser rules of a combined grammar.
    Literal(Expr),
    /// Only the `type(..)` of other rules, if any.
    Nothing,
}

/// A literal or a pattern. Two that match the same strings for a simple reason have equal keys.
#[derive(PartialEq, Eq, Hash)]
enum TextKey {
    Exact(String),
    AnyCase(String),
    Pattern(String),
}

impl<'a> Vocabulary<'a> {
    pub fn new(grammar: &'a Grammar, limits: &Limits, problems: &mut Problems) -> Self {
        let (mut names, arguments) = (UniqueNames::default(), Arguments::new(grammar));
        let parser_rules =
            grammar.parser_rules().map(|rule| (&rule.name.text[..], names.claim(&rule.name.text))).collect();
        let ignores_case = ignores_case(&grammar.lexer().options, problems).unwrap_or(false);
        let empty_matches = empty_matches(&grammar.lexer_rules().collect::<Vec<_>>(), limits);
        let rules = grammar.lexer_rules().map(|rule| LexerRule {
            rule,
            effect: arguments.effect(rule, problems),
            ignores_case: self::ignores_case(&rule.options, problems).unwrap_or(ignores_case),
            empty_matches: empty_matches[&rule.name.text[..]],
            repeats_non_empty: matches!(
                rule.only_element(),
                Some(Element::Repeat { item, is_lazy: false, .. }) if of_element(item, &empty_matches) == EmptyMatches::default()
            ),
            name: names.claim(&rule.name.text),
            body_name: None,
            empty_name: None,
        });
        let rules: IdVec<LexerRuleId, _> = rules.collect();
        let rule_ids = rules.entries().map(|(id, rule)| (&rule.rule.name.text[..], id)).collect();
        let (types, named_types, implicit_types, aliases, text_counts) = Default::default();
        let mut vocabulary = Self {
            names,
            parser_rules,
            rules,
            types,
            arguments,
            rule_ids,
            named_types,
            implicit_types,
            aliases,
            text_counts,
        };
        vocabulary.add_lexer_types(grammar, limits);
        vocabulary.add_implicit_types(grammar, ignores_case);
        vocabulary.name_empty_matches();
        vocabulary
    }

    /// Adds the types that the lexer rules produce and that `tokens { .. }` declares.
    fn add_lexer_types(&mut self, grammar: &'a Grammar, limits: &Limits) {
        for id in self.rules.ids() {
            let LexerRule { rule, effect: Effect { outcome, .. }, .. } = self.rules[id];
            if rule.is_fragment {
                continue;
            }
            if let Outcome::Emit(name) = outcome {
                let produced = self.named_type(name);
                self.types[produced].is_produced = true;
            }
            if let Some(literal) = alias_literal(rule) {
                self.aliases.entry(&literal.spelling).or_default().push(id);
            }
            if let Some(key) = self.only_text(id, limits).as_ref().and_then(TextKey::of) {
                *self.text_counts.entry(key).or_default() += 1;
            }
        }
        for name in grammar.files().flat_map(|file| &file.tokens).filter(|name| name.is_token()) {
            if self.rule(name).is_none_or(|rule| rule.rule.is_fragment) {
                self.named_type(name);
            }
        }
    }

    /// Adds a type for each literal in the parser rules of a combined grammar that no lexer rule stands for.
    fn add_implicit_types(&mut self, grammar: &'a Grammar, ignores_case: bool) {
        for rule in grammar.lexer().rules.iter().filter(|rule| !rule.name.is_token()) {
            rule.walk(&mut |element| {
                if let Element::Literal(literal @ Literal { spelling, span, .. }) = element
                    && !self.aliases.contains_key(&spelling[..])
                {
                    self.implicit_types.entry(spelling).or_insert_with(|| {
                        let text = characters::literal(literal, ignores_case);
                        TextKey::of(&text)
                            .into_iter()
                            .for_each(|key| *self.text_counts.entry(key).or_default() += 1);
                        let source = TypeSource::Literal(text);
                        self.types.push(TokenType {
                            name: String::new(),
                            span: *span,
                            source,
                            is_produced: true,
                        })
                    });
                }
            });
        }
        // Such a literal is a token of its own even if another has the same text, which takes a declaration.
        let implicit = self.types.iter_mut().filter_map(|token| match &token.source {
            TypeSource::Literal(text) => Some((TextKey::of(text)?, &mut token.name)),
            _ => None,
        });
        for (number, (_, name)) in implicit.enumerate().filter(|(_, (key, _))| self.text_counts[key] > 1) {
            *name = self.names.claim(&format!("T__{number}"));
        }
    }

    /// Names the further items that a token needs if it can match no text.
    fn name_empty_matches(&mut self) {
        let mut referenced = FxHashSet::default();
        for LexerRule { rule, .. } in &self.rules {
            rule.walk(&mut |element| {
                if let Element::Reference(name) = element {
                    referenced.insert(&name.text[..]);
                }
            });
        }
        for token in self.rules.iter_mut().filter(|token| !token.rule.is_fragment) {
            let name = &token.rule.name.text;
            if token.empty_matches != EmptyMatches::default() && referenced.contains(&name[..]) {
                token.body_name = Some(self.names.claim(&format!("{name}_BODY")));
            }
            let is_seen = matches!(token.effect.outcome, Outcome::Emit(_));
            if token.empty_matches.anywhere && is_seen && !token.effect.mode_changes.is_empty() {
                token.empty_name = Some(self.names.claim(&format!("{name}_EMPTY")));
            }
        }
    }

    /// The lexer rule called `name`.
    pub fn rule(&self, name: &Name) -> Option<&LexerRule<'a>> {
        self.rule_ids.get(&name.text[..]).map(|&id| &self.rules[id])
    }

    /// The type called `name`, if it has been added.
    pub fn known_type(&self, name: &Name) -> Option<&TokenType> {
        self.named_types.get(&name.text[..]).map(|&id| &self.types[id])
    }

    /// The type called `name`, which is added if it is new.
    pub fn named_type(&mut self, name: &'a Name) -> TypeId {
        *self.named_types.entry(&name.text).or_insert_with(|| {
            let (name, span, source) = match self.rule_ids.get(&name.text[..]).map(|&id| &mut self.rules[id])
            {
                Some(rule) if rule.produces_own_type() => {
                    (rule.name.clone(), rule.rule.name.span, TypeSource::Rule)
                }
                Some(rule) => {
                    let renamed = self.names.claim(&format!("{}_RULE", name.text));
                    (std::mem::replace(&mut rule.name, renamed), name.span, TypeSource::Nothing)
                }
                None => (self.names.claim(&name.text), name.span, TypeSource::Nothing),
            };
            self.types.push(TokenType { name, span, source, is_produced: false })
        })
    }

    /// Adds a type that the lexer never produces, for an element at `span` that nothing can match.
    pub fn unproduced_type(&mut self, span: Span) -> TypeId {
        let name = self.names.claim("NO_TOKEN");
        self.types.push(TokenType { name, span, source: TypeSource::Nothing, is_produced: false })
    }

    /// The type that `literal` means in a parser rule, and how to write it there.
    pub fn literal_type(&mut self, literal: &Literal) -> Result<(TypeId, Expr), Problem> {
        if let Some(&id) = self.implicit_types.get(&literal.spelling[..]) {
            return Ok((id, self.symbol(id, literal.span)));
        }
        let alias = match self.aliases.get(&literal.spelling[..]).map_or(&[][..], Vec::as_slice) {
            [] => return Err(Problem::NoTokenForLiteral),
            &[only] => &self.rules[only],
            &[first, second, ..] => {
                return Err(Problem::SeveralTokensForLiteral(
                    [first, second].map(|id| self.rules[id].rule.name.span),
                ));
            }
        };
        let text = characters::literal(literal, alias.ignores_case);
        let is_unambiguous =
            alias.produces_own_type() && TextKey::of(&text).is_some_and(|key| self.text_counts[&key] == 1);
        let id = self.named_type(&alias.rule.name);
        Ok((id, if is_unambiguous { text } else { self.symbol(id, literal.span) }))
    }

    /// How a rule asks for a token of this type, as the translation of `span`.
    pub fn symbol(&self, id: TypeId, span: Span) -> Expr {
        let TokenType { name, source, .. } = &self.types[id];
        let mut symbol = match source {
            TypeSource::Literal(text) if name.is_empty() => text.clone(),
            _ => return Expr::word(name, span),
        };
        if let Expr::Literal { text: piece, .. } | Expr::Pattern { source: piece, .. } = &mut symbol {
            piece.origin = Some(span);
        }
        symbol
    }

    /// The single literal or pattern that a rule amounts to, directly or through names.
    fn only_text(&self, id: LexerRuleId, limits: &Limits) -> Option<Expr> {
        let mut rule = &self.rules[id];
        // The names may form a cycle, and lowering refuses a longer chain anyway.
        for _ in 0..limits.get(Limit::Nesting).min(self.rules.len()) {
            match rule.rule.only_element()?.ungrouped() {
                Element::Reference(name) => rule = self.rule(name)?,
                Element::Literal(literal) => return Some(characters::literal(literal, rule.ignores_case)),
                Element::Characters(set) => return Some(characters::set(set, rule.ignores_case)),
                _ => break,
            }
        }
        None
    }
}

impl LexerRule<'_> {
    /// Whether the parser gets the rule's matches under the rule's name.
    pub fn produces_own_type(&self) -> bool {
        !self.rule.is_fragment
            && matches!(self.effect.outcome, Outcome::Emit(name) if name.text == self.rule.name.text)
    }
}

impl TextKey {
    fn of(text: &Expr) -> Option<Self> {
        match text {
            Expr::Literal { text, ignores_case: false } => Some(Self::Exact(text.text.clone())),
            Expr::Literal { text, ignores_case: true } => Some(Self::AnyCase(text.text.to_ascii_lowercase())),
            Expr::Pattern { source, .. } => Some(Self::Pattern(source.text.clone())),
            _ => None,
        }
    }
}

/// The literal for which `rule` stands in the parser rules. ANTLR recognises only a few shapes: after the
/// literal there may be one piece of code, one command, or two commands with at most one argument.
fn alias_literal(rule: &Rule) -> Option<&Literal> {
    let Element::Literal(literal) = rule.only_element()? else { return None };
    let is_recognised = match (&rule.code[..], &rule.commands[..]) {
        ([code], []) => code.span > literal.span,
        ([], [] | [_]) => true,
        ([], [first, second]) => first.argument.is_none() || second.argument.is_none(),
        _ => false,
    };
    (is_recognised && rule.options.is_empty()).then_some(literal)
}

/// The value of the option `caseInsensitive`, if it is set.
fn ignores_case(options: &[OptionValue], problems: &mut Problems) -> Option<bool> {
    let value = ast::option(options, "caseInsensitive")?;
    let problem = Problem::BadOption { option: "caseInsensitive", values: ["true", "false"] };
    value.text.parse().map_err(|_| problems.report(problem, value.span)).ok()
}
