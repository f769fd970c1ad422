//! Writes a [`ValueType`] as text.

use proc_macro2::Delimiter;

use crate::front::grammar::{Alphabet, ValueType};

/// Spells a type with normalised spacing, for messages and for comparing types.
pub fn spell(ty: &ValueType, alphabet: Alphabet) -> String {
    let mut spelled = String::new();
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    for word in spell_unnormalised(ty, alphabet).split_whitespace() {
        if spelled.ends_with(is_word) && word.starts_with(|c| is_word(c) || c == '[') {
            spelled.push(' ');
        }
        spelled.push_str(word);
    }
    spelled.replace(',', ", ")
}

/// Spells a type with arbitrary spacing.
fn spell_unnormalised(ty: &ValueType, alphabet: Alphabet) -> String {
    let joined = |all: &[ValueType], by| {
        all.iter().map(|ty| spell_unnormalised(ty, alphabet)).collect::<Vec<_>>().join(by)
    };
    match ty {
        ValueType::Text if alphabet == Alphabet::Bytes => "&'input [u8]".to_owned(),
        ValueType::Text => "&'input str".to_owned(),
        ValueType::Span => "Range<usize>".to_owned(),
        ValueType::Rust(tokens) => tokens.to_string(),
        ValueType::Spliced(pieces) => joined(pieces, " "),
        ValueType::Bracketed(Delimiter::Parenthesis, inner) => {
            format!("({})", spell_unnormalised(inner, alphabet))
        }
        ValueType::Bracketed(_, inner) => format!("[{}]", spell_unnormalised(inner, alphabet)),
        ValueType::Option(inner) => format!("Option<{}>", spell_unnormalised(inner, alphabet)),
        ValueType::Vec(inner) => format!("Vec<{}>", spell_unnormalised(inner, alphabet)),
        ValueType::Tuple(all) => format!("({})", joined(all, ",")),
    }
}
