//! Works out the types of symbols, on demand and once each.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::Context;
use super::problem::Problem;
use super::rules::{Expansion, Making, Origin, UNKNOWN};
use super::tokens::Lexicon;
use crate::base::id::IdVec;
use crate::front::grammar::{
    Alphabet, AlternativeId, Binding, Definition, External, Name, Recipe, ValueType,
};
use crate::theory::cfg::{RuleId, Symbol};

pub struct Types<'a, 'c> {
    pub cx: &'c mut Context<'a>,
    pub lexicon: &'c Lexicon<'a>,
    pub expansion: &'c Expansion<'a>,
    /// The inner `None` is a type whose error has been reported.
    known: IdVec<RuleId, Option<Option<ValueType>>>,
    /// Whether no typed rule or token lies under each rule.
    textual: IdVec<RuleId, bool>,
    /// The groups whose value is their text, since their alternatives agree on nothing else.
    read_as_text: IdVec<RuleId, bool>,
}

impl<'a, 'c> Types<'a, 'c> {
    pub fn new(cx: &'c mut Context<'a>, lexicon: &'c Lexicon<'a>, expansion: &'c Expansion<'a>) -> Self {
        let count = expansion.rules.len();
        let (known, flags) = (IdVec::filled(None, count), IdVec::filled(false, count));
        let mut types = Self { cx, lexicon, expansion, known, textual: flags.clone(), read_as_text: flags };
        // A helper is made after the symbols in it.
        for (rule, origin) in expansion.origins.entries() {
            types.textual[rule] = match origin {
                Origin::Written(written, _) => written.ty.is_none(),
                Origin::Optional(item) | Origin::ListOf(item) => types.is_text(*item),
                Origin::Group => {
                    expansion.rules[rule].alternatives.iter().all(|&id| types.holds_only_text(id))
                }
            };
        }
        types
    }

    pub fn alphabet(&self) -> Alphabet {
        self.cx.settings.alphabet
    }

    /// The type and recipe of what has no type of its own. An external lexer gives no text.
    pub fn text(&self) -> (ValueType, Recipe) {
        match self.lexicon.external {
            None => (ValueType::Text, Recipe::Text),
            Some(_) => (ValueType::Tuple(Vec::new()), Recipe::Tuple(Vec::new())),
        }
    }

    pub fn of(&mut self, symbol: Symbol) -> Option<ValueType> {
        let rule = match symbol {
            UNKNOWN => return None,
            Symbol::Rule(rule) => rule,
            Symbol::Terminal(token) => match &self.lexicon.tokens[token].definition {
                Definition::External(External { value: Some((_, ty)), .. }) => {
                    return Some(ValueType::Rust(ty.clone()));
                }
                _ => return Some(self.text().0),
            },
        };
        if self.known[rule].is_none() {
            self.known[rule] = Some(self.of_rule(rule));
        }
        let ty = self.known[rule].as_ref()?.as_ref()?;
        // Templates can double a type at each level.
        self.cx.spend(size(ty) / 8, self.expansion.rules[rule].span).map(|()| ty.clone())
    }

    fn of_rule(&mut self, rule: RuleId) -> Option<ValueType> {
        match &self.expansion.origins[rule] {
            Origin::Written(written, arguments) => match &written.ty {
                None => Some(self.text().0),
                Some(ty) if arguments.is_empty() => Some(ValueType::Rust(ty.clone())),
                Some(ty) => self.substituted(ty.clone(), &written.parameters, arguments),
            },
            Origin::Optional(item) => Some(ValueType::Option(Box::new(self.of(*item)?))),
            Origin::ListOf(item) => Some(ValueType::Vec(Box::new(self.of(*item)?))),
            Origin::Group => self.of_group(rule),
        }
    }

    fn of_group(&mut self, rule: RuleId) -> Option<ValueType> {
        let (&first, others) = self.expansion.rules[rule].alternatives.split_first()?;
        let ty = self.of_recipe(first, &self.selection(first))?;
        let spelled = spell(&ty, self.alphabet());
        for &other in others {
            let found = spell(&self.of_recipe(other, &self.selection(other))?, self.alphabet());
            if found == spelled {
                continue;
            } else if self.textual[rule] {
                self.read_as_text[rule] = true;
                return Some(self.text().0);
            }
            let alternatives = &self.expansion.alternatives;
            let problem = Problem::MixedGroup { first: (spelled, alternatives[first].span), found };
            self.cx.report(problem, alternatives[other].span);
            return None;
        }
        Some(ty)
    }

    /// The value that an alternative has by itself: its labelled symbols, or its only symbol, or
    /// those that are not literals; several as a tuple; and with none its text.
    pub fn selection(&self, id: AlternativeId) -> Recipe {
        let parts = &self.expansion.alternatives[id].parts;
        let has_value = |symbol| match symbol {
            Symbol::Terminal(token) if self.lexicon.external.is_none() => {
                self.lexicon.tokens[token].literal.is_none()
            }
            Symbol::Terminal(_) => !self.is_text(symbol),
            Symbol::Rule(_) => true,
        };
        let chosen: Vec<Binding> = match &self.expansion.makings[id] {
            Making::Written { labels, .. } if !labels.is_empty() => {
                labels.iter().map(|&(_, binding)| binding).collect()
            }
            _ => (0..parts.len())
                .filter(|&at| parts.len() == 1 || has_value(parts[at].symbol))
                .map(Binding::Part)
                .collect(),
        };
        match chosen[..] {
            [] if !parts.is_empty() => self.text().1,
            [only] => Recipe::Pass(only),
            _ => Recipe::Tuple(chosen),
        }
    }

    /// The type of a [selection](Self::selection).
    pub fn of_recipe(&mut self, id: AlternativeId, recipe: &Recipe) -> Option<ValueType> {
        let mut of = |binding: &Binding| match *binding {
            Binding::Part(position) => self.of(self.expansion.alternatives[id].parts[position].symbol),
            Binding::Span => Some(ValueType::Span),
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

    pub fn holds_only_text(&self, id: AlternativeId) -> bool {
        self.expansion.alternatives[id].parts.iter().all(|part| self.is_text(part.symbol))
    }

    pub fn is_textual(&self, id: AlternativeId, binding: Binding) -> bool {
        matches!(binding, Binding::Part(at) if self.is_text(self.expansion.alternatives[id].parts[at].symbol))
    }

    fn is_text(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Rule(rule) => self.textual[rule],
            Symbol::Terminal(token) => !matches!(
                self.lexicon.tokens[token].definition,
                Definition::External(External { value: Some(_), .. })
            ),
        }
    }

    /// `ty`, with the type of each argument in the place of its parameter.
    fn substituted(
        &mut self,
        ty: TokenStream,
        parameters: &[Name],
        arguments: &[Symbol],
    ) -> Option<ValueType> {
        let (mut pieces, mut run) = (Vec::new(), Vec::<TokenTree>::new());
        for tree in ty {
            let is_qualified =
                matches!(&run[..], [.., TokenTree::Punct(sign)] if matches!(sign.as_char(), ':' | '\''));
            let piece = match &tree {
                TokenTree::Ident(word) if !is_qualified => {
                    match parameters.iter().position(|name| *word == name.text) {
                        Some(at) => Some(self.of(arguments[at])?),
                        None => None,
                    }
                }
                TokenTree::Group(group) => match self.substituted(group.stream(), parameters, arguments)? {
                    ValueType::Rust(_) => None,
                    inner if group.delimiter() == Delimiter::None => Some(inner),
                    inner => Some(ValueType::Bracketed(group.delimiter(), Box::new(inner))),
                },
                _ => None,
            };
            match piece {
                Some(piece) => pieces.extend([ValueType::Rust(run.drain(..).collect()), piece]),
                None => run.push(tree),
            }
        }
        let rest = ValueType::Rust(run.into_iter().collect());
        Some(if pieces.is_empty() {
            rest
        } else {
            ValueType::Spliced(pieces.into_iter().chain([rest]).collect())
        })
    }
}

fn size(ty: &ValueType) -> usize {
    1 + match ty {
        ValueType::Text | ValueType::Span | ValueType::Rust(_) => 0,
        ValueType::Option(inner) | ValueType::Vec(inner) | ValueType::Bracketed(_, inner) => size(inner),
        ValueType::Spliced(all) | ValueType::Tuple(all) => all.iter().map(size).sum(),
    }
}

/// A type as a person writes it. Equal types that are written alike come out equal.
pub fn spell(ty: &ValueType, alphabet: Alphabet) -> String {
    let mut spelled = String::new();
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    for word in loosely(ty, alphabet).split_whitespace() {
        if spelled.ends_with(is_word) && word.starts_with(|c| is_word(c) || c == '[') {
            spelled.push(' ');
        }
        spelled.push_str(word);
    }
    spelled.replace(',', ", ")
}

fn loosely(ty: &ValueType, alphabet: Alphabet) -> String {
    let joined =
        |all: &[ValueType], by| all.iter().map(|ty| loosely(ty, alphabet)).collect::<Vec<_>>().join(by);
    match ty {
        ValueType::Text if alphabet == Alphabet::Bytes => "&'input [u8]".to_owned(),
        ValueType::Text => "&'input str".to_owned(),
        ValueType::Span => "Range<usize>".to_owned(),
        ValueType::Rust(tokens) => tokens.to_string(),
        ValueType::Spliced(pieces) => joined(pieces, " "),
        ValueType::Bracketed(Delimiter::Parenthesis, inner) => format!("({})", loosely(inner, alphabet)),
        ValueType::Bracketed(_, inner) => format!("[{}]", loosely(inner, alphabet)),
        ValueType::Option(inner) => format!("Option<{}>", loosely(inner, alphabet)),
        ValueType::Vec(inner) => format!("Vec<{}>", loosely(inner, alphabet)),
        ValueType::Tuple(all) => format!("({})", joined(all, ",")),
    }
}
