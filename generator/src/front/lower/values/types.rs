//! Infers the type of each symbol's value, on demand and memoised.
//!
//! A named rule has its declared type, or else is text. So inference recurses only through helper
//! rules and template arguments, which are nested to a bounded depth and have no cycles.

use super::type_text::spell;
use crate::base::id::IdVec;
use crate::front::grammar::{
    Alphabet, AlternativeId, Binding, ExternalToken, Recipe, TokenDefinition, ValueType,
};
use crate::front::lower::Lowering;
use crate::front::lower::problem::Problem;
use crate::front::lower::rules::{Expansion, RuleSource, UNRESOLVED, ValueSource};
use crate::front::lower::tokens::TokenTable;
use crate::theory::cfg::{RuleId, Symbol};

/// The state of type inference.
pub struct Types<'a, 'c> {
    pub lowering: &'c mut Lowering<'a>,
    pub token_table: &'c TokenTable<'a>,
    pub expansion: &'c Expansion<'a>,
    /// The memoised type of each rule. `Some(None)` means that its error has been reported.
    known: IdVec<RuleId, Option<Option<ValueType>>>,
    /// Whether each rule is only text: a named rule with no declared type, or a helper rule over
    /// such rules and over tokens that have no declared type.
    textual: IdVec<RuleId, bool>,
    /// The groups that are only text and whose alternatives differ in type, such as `(A | B C)`
    /// over tokens. The value of such a group is all the text that it covers.
    read_as_text: IdVec<RuleId, bool>,
}

impl<'a, 'c> Types<'a, 'c> {
    pub fn new(
        lowering: &'c mut Lowering<'a>,
        token_table: &'c TokenTable<'a>,
        expansion: &'c Expansion<'a>,
    ) -> Self {
        let count = expansion.rules.len();
        let (known, flags) = (IdVec::filled(None, count), IdVec::filled(false, count));
        let mut types =
            Self { lowering, token_table, expansion, known, textual: flags.clone(), read_as_text: flags };
        // A helper rule has a higher id than the symbols in it, so one pass in order is enough.
        for (rule, source) in expansion.rule_sources.entries() {
            if let RuleSource::Optional(item) | RuleSource::ListOf(item) = *source {
                debug_assert!(!matches!(item, Symbol::Rule(item) if item >= rule));
            }
            types.textual[rule] = match source {
                RuleSource::Written(written, _) => written.ty.is_none(),
                RuleSource::Optional(item) | RuleSource::ListOf(item) => types.is_text(*item),
                RuleSource::Group => {
                    expansion.rules[rule].alternatives.iter().all(|&id| types.holds_only_text(id))
                }
            };
        }
        types
    }

    pub fn alphabet(&self) -> Alphabet {
        self.lowering.settings.alphabet
    }

    /// The type and recipe of a symbol that has no declared type: its text, or `()` with an
    /// external lexer, which gives the parser no text.
    pub fn text(&self) -> (ValueType, Recipe) {
        match self.token_table.external {
            None => (ValueType::Text, Recipe::Text),
            Some(_) => (ValueType::Tuple(Vec::new()), Recipe::Tuple(Vec::new())),
        }
    }

    /// The type of `symbol`'s value, or `None` after an error.
    pub fn of(&mut self, symbol: Symbol) -> Option<ValueType> {
        let rule = match symbol {
            UNRESOLVED => return None,
            Symbol::Rule(rule) => rule,
            Symbol::Terminal(token) => match &self.token_table.tokens[token].definition {
                TokenDefinition::External(ExternalToken { value: Some(value), .. }) => {
                    return Some(ValueType::Rust(value.ty.clone()));
                }
                _ => return Some(self.text().0),
            },
        };
        if self.known[rule].is_none() {
            self.known[rule] = Some(self.of_rule(rule));
        }
        let ty = self.known[rule].as_ref()?.as_ref()?;
        // A template can double the size of a type at each level, so each copy is charged.
        self.lowering.charge_expansion(size(ty) / 8, self.expansion.rules[rule].span).map(|()| ty.clone())
    }

    fn of_rule(&mut self, rule: RuleId) -> Option<ValueType> {
        match &self.expansion.rule_sources[rule] {
            RuleSource::Written(written, arguments) => match &written.ty {
                None => Some(self.text().0),
                Some(ty) if arguments.is_empty() => Some(ValueType::Rust(ty.clone())),
                Some(ty) => self.of_instance(rule, ty, &written.parameters, arguments),
            },
            RuleSource::Optional(item) => Some(ValueType::Option(Box::new(self.of(*item)?))),
            RuleSource::ListOf(item) => Some(ValueType::Vec(Box::new(self.of(*item)?))),
            RuleSource::Group => self.of_group(rule),
        }
    }

    /// The type that all alternatives of a group share. Types are compared by their spelling.
    fn of_group(&mut self, rule: RuleId) -> Option<ValueType> {
        let (&first, others) = self.expansion.rules[rule].alternatives.split_first()?;
        let ty = self.of_recipe(first, &self.default_recipe(first))?;
        let spelled = spell(&ty, self.alphabet());
        for &other in others {
            let found = spell(&self.of_recipe(other, &self.default_recipe(other))?, self.alphabet());
            if found == spelled {
                continue;
            } else if self.textual[rule] {
                self.read_as_text[rule] = true;
                return Some(self.text().0);
            }
            let alternatives = &self.expansion.alternatives;
            let problem = Problem::MixedGroup { first: (spelled, alternatives[first].span), found };
            self.lowering.report(problem, alternatives[other].span);
            return None;
        }
        Some(ty)
    }

    /// The value of an alternative that has no action. It selects the labelled symbols, or else the
    /// only symbol, or else the symbols that are not literals (with an external lexer, the rules
    /// and the typed tokens). Several values form a tuple. If no symbol is selected the value is
    /// the text, and an empty alternative gives `()`.
    pub fn default_recipe(&self, id: AlternativeId) -> Recipe {
        let parts = &self.expansion.alternatives[id].parts;
        let has_value = |symbol| match symbol {
            Symbol::Terminal(token) if self.token_table.external.is_none() => {
                self.token_table.tokens[token].literal.is_none()
            }
            Symbol::Terminal(_) => !self.is_text(symbol),
            Symbol::Rule(_) => true,
        };
        let chosen: Vec<Binding> = match &self.expansion.value_sources[id] {
            ValueSource::Written { labels, .. } if !labels.is_empty() => {
                labels.iter().map(|&(_, binding)| binding).collect()
            }
            _ => (0..parts.len())
                .filter(|&index| parts.len() == 1 || has_value(parts[index].symbol))
                .map(Binding::Part)
                .collect(),
        };
        match chosen[..] {
            [] if !parts.is_empty() => self.text().1,
            [only] => Recipe::Pass(only),
            _ => Recipe::Tuple(chosen),
        }
    }

    /// The type of the value that `recipe`, a [default recipe](Self::default_recipe) of `id`, computes.
    pub fn of_recipe(&mut self, id: AlternativeId, recipe: &Recipe) -> Option<ValueType> {
        let mut of = |binding: &Binding| match *binding {
            Binding::Part(index) => self.of(self.expansion.alternatives[id].parts[index].symbol),
            location => location.location_type(&self.lowering.settings),
        };
        match recipe {
            Recipe::Pass(only) => of(only),
            Recipe::Tuple(all) => all.iter().map(of).collect::<Option<_>>().map(ValueType::Tuple),
            _ => Some(ValueType::Text),
        }
    }

    pub fn is_read_as_text(&self, rule: RuleId) -> bool {
        self.read_as_text[rule]
    }

    /// Whether every part of the alternative is only text.
    pub fn holds_only_text(&self, id: AlternativeId) -> bool {
        self.expansion.alternatives[id].parts.iter().all(|part| self.is_text(part.symbol))
    }

    /// Whether `binding` is a part of the alternative that is only text.
    pub fn is_textual(&self, id: AlternativeId, binding: Binding) -> bool {
        let parts = &self.expansion.alternatives[id].parts;
        matches!(binding, Binding::Part(index) if self.is_text(parts[index].symbol))
    }

    fn is_text(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Rule(rule) => self.textual[rule],
            Symbol::Terminal(token) => !matches!(
                self.token_table.tokens[token].definition,
                TokenDefinition::External(ExternalToken { value: Some(_), .. })
            ),
        }
    }
}

/// The number of nodes in `ty`.
fn size(ty: &ValueType) -> usize {
    1 + match ty {
        ValueType::Text | ValueType::Span | ValueType::Rust(_) => 0,
        ValueType::Option(inner) | ValueType::Vec(inner) | ValueType::Bracketed(_, inner) => size(inner),
        ValueType::Spliced(all) | ValueType::Tuple(all) => all.iter().map(size).sum(),
    }
}
