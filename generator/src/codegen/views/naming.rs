//! The names and doc comments of views, where the author wrote none.

use super::content::{Contents, Count, Target};
use crate::codegen::docs::code;
use crate::front::grammar::{AlternativeId, Grammar, Part};
use crate::tables::tree::rule_name;
use crate::theory::cfg::{RuleId, Symbol, TerminalId};

/// The most alternatives that a doc comment spells out.
const MAX_SHOWN_ALTERNATIVES: usize = 3;

/// The words from which a target's variant or accessor is named.
pub(super) fn target(contents: &Contents, target: Target) -> String {
    match target {
        Target::Node(kind) | Target::Collapsed(kind) => contents.catalog.kinds[kind].name.into(),
        Target::Choice(rule) => rule_name(contents.grammar, rule).into(),
        Target::Token(id) => token(contents.grammar, id),
        Target::Unknown => "Other".into(),
    }
}

/// The words from which a token's constant is named.
pub(super) fn token(grammar: &Grammar, id: TerminalId) -> String {
    match (&grammar.tokens[id].name, &grammar.tokens[id].literal) {
        (Some(name), _) => name.text.clone(),
        (None, Some(literal)) => String::from_utf8_lossy(literal).chars().take(32).collect(),
        (None, None) => "Pattern".into(),
    }
}

/// The plural of `name`, by the regular rules of English.
pub(super) fn plural(name: &str) -> String {
    let lower = name.to_lowercase();
    let after_consonant =
        |stem: &&str| stem.ends_with(|c: char| c.is_alphabetic() && !"aeiouAEIOU".contains(c));
    let (stem, ending) = match name.strip_suffix(['y', 'Y']).filter(after_consonant) {
        Some(stem) => (stem, "ies"),
        None if ["ss", "x", "ch", "sh"].iter().any(|end| lower.ends_with(end)) => (name, "es"),
        None if lower.ends_with('s') => (name, ""),
        None => (name, "s"),
    };
    // The ending keeps the case of the name, because a change of case would start a new word.
    let is_upper = name.ends_with(char::is_uppercase);
    format!("{stem}{}", if is_upper { ending.to_uppercase() } else { ending.into() })
}

/// A target as the author writes it, in Markdown.
pub(super) fn spelling(contents: &Contents, target: Target) -> String {
    match target {
        Target::Token(id) => code(&contents.grammar.tokens[id].spelling),
        Target::Unknown => "Any other node".into(),
        _ => code(&self::target(contents, target)),
    }
}

/// The doc comment of a rule's type: the author's, or else a default.
pub(super) fn rule_docs(grammar: &Grammar, rule: RuleId) -> Vec<String> {
    match &grammar.rules[rule].docs {
        docs if docs.is_empty() => vec![format!("The rule {}.", code(rule_name(grammar, rule)))],
        docs => docs.clone(),
    }
}

/// The doc comment of the enum of a collapse set whose first member is `rule`.
pub(super) fn collapse_enum_docs(grammar: &Grammar, rule: RuleId) -> Vec<String> {
    match &grammar.rules[rule].docs {
        docs if docs.is_empty() => {
            vec![format!("The rule {}, or what stands in for it.", code(rule_name(grammar, rule)))]
        }
        docs => docs.clone(),
    }
}

/// The author's doc comments on `alternatives`, or else the first few alternatives as they are written.
pub(super) fn alternative_docs(
    grammar: &Grammar,
    alternatives: impl Iterator<Item = AlternativeId> + Clone,
) -> Vec<String> {
    let docs: Vec<String> =
        alternatives.clone().flat_map(|id| grammar.alternatives[id].docs.clone()).collect();
    if !docs.is_empty() {
        return docs;
    }
    let part = |part: &Part| {
        let label = part.label.as_ref().map_or(String::new(), |label| format!("{}:", label.text));
        match part.symbol {
            Symbol::Terminal(token) => label + &grammar.tokens[token].spelling,
            Symbol::Rule(rule) => label + &grammar.rules[rule].spelling,
        }
    };
    let spell = |(index, id): (usize, AlternativeId)| match &grammar.alternatives[id].parts[..] {
        _ if index == MAX_SHOWN_ALTERNATIVES => "..".into(),
        [] => "()".into(),
        parts => parts.iter().map(part).collect::<Vec<_>>().join(" "),
    };
    let spelled: Vec<String> = alternatives.take(MAX_SHOWN_ALTERNATIVES + 1).enumerate().map(spell).collect();
    vec![format!("The form {}.", code(&spelled.join(" | ")))]
}

pub(super) fn accessor_doc(subject: &str, count: Count) -> String {
    match count {
        Count::ONE => format!("Its {subject}."),
        _ if count.has(Count::SEVERAL) => format!("Each {subject}, in order."),
        _ => format!("Its {subject}, if it has one."),
    }
}
