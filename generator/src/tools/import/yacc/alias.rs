//! The strings that stand for tokens: which token each belongs to, and whether it is that token's text or
//! describes the token to people.
//!
//! yacc does not say: `"if"` and `"identifier"` are both just names to it. A wrong guess turns every
//! identifier into one keyword, so the importer warns wherever the string may be a description.

use rustc_hash::FxHashMap;

use super::ast::{File, Spelling, SymbolUse};
use super::problem::{Problem, Warning};

/// Words that name a class of tokens or a sign more often than they are keywords.
const DESCRIPTIONS: &str = "atom bool boolean char character colon comma comment const constant decimal digit \
    digits dot double eof eol float hex id ident identifier indent dedent int integer keyword label lbrace \
    lbracket letter literal lparen minus name newline num number numeral op operator plus rbrace rbracket real \
    regex rparen semi semicolon slash space star str string symbol text token value var variable whitespace word";

/// Returns the token that each alias stands for, and removes from `file` the aliases that Bison ignores: a
/// string keeps its first token, and a token keeps its first string.
pub fn assign<'a>(file: &mut File<'a>) -> FxHashMap<Spelling<'a>, SymbolUse<'a>> {
    let mut owners: FxHashMap<Spelling<'a>, SymbolUse<'a>> = FxHashMap::default();
    let mut alias_spans = FxHashMap::default();
    for declaration in &mut file.tokens {
        let (token, Some(alias)) = (&declaration.token, declaration.alias.take()) else { continue };
        let (name, shown) = (token.spelling.show(), alias.spelling.show());
        let warning = match (owners.get(&alias.spelling), alias_spans.get(&token.spelling)) {
            // A declaration that is merely repeated changes nothing.
            (Some(owner), _) if owner.spelling == token.spelling => {
                declaration.alias = Some(alias);
                continue;
            }
            (Some(owner), _) => Warning::SharedAlias { name, alias: shown, first: owner.span },
            (None, Some(&first)) => Warning::SecondAlias { name, alias: shown, first },
            (None, None) => {
                owners.insert(alias.spelling.clone(), token.clone());
                alias_spans.insert(token.spelling.clone(), alias.span);
                declaration.alias = Some(alias);
                continue;
            }
        };
        file.warnings.push(Problem::Warning(warning, alias.span));
    }
    owners
}

/// Whether Bison's alias is certainly no text, as `"end of line"` and the `"number"` of a token with a value.
pub fn is_description(alias: &str, is_typed_or_translated: bool) -> bool {
    alias.contains(char::is_alphabetic) && (is_typed_or_translated || alias.contains(' '))
}

/// Whether `alias` is safe to take as the text of the token `name`. That holds for punctuation, and for a
/// word that the name repeats, as `KW_WHILE` repeats `"while"`.
pub fn is_evidently_text(name: &str, alias: &str) -> bool {
    let word = letters_and_digits(alias);
    unquoted(alias) == alias
        && (!alias.contains(char::is_alphabetic)
            || !is_class_name(&word) && letters_and_digits(name).contains(&word))
}

/// Whether a token of grmtools, which has only a name, is safe to take as its own text. That holds for
/// punctuation and for keywords such as `while`, but not for `INT` or `number`.
pub fn is_evidently_own_text(name: &str) -> bool {
    // grmtools has no escapes, so `\n` is a name of two characters.
    let is_escape = name.starts_with('\\') && name.contains(char::is_alphabetic);
    !name.contains(char::is_uppercase) && !is_escape && is_evidently_text(name, name)
}

/// `text` without the quotes in which some grammars wrap an alias for their messages, as in `"'+='"`.
pub fn unquoted(text: &str) -> &str {
    let inner = text.strip_prefix(['\'', '`']).and_then(|rest| rest.strip_suffix(['\'', '`']));
    inner.filter(|inner| inner.contains(|c| c != '\'' && c != '`')).unwrap_or(text)
}

fn is_class_name(word: &str) -> bool {
    // Compounds such as `intliteral` and `typename` are classes as well.
    ["literal", "constant", "identifier", "name", "number", "string"].iter().any(|end| word.ends_with(end))
        || DESCRIPTIONS.split(' ').any(|description| description == word)
}

fn letters_and_digits(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
