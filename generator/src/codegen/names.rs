//! Turns the author's names into Rust identifiers. Every name gets a valid and distinct identifier,
//! including keywords, `Self`, punctuation, and names that differ only in case.

use proc_macro2::{Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use rustc_hash::{FxHashMap, FxHashSet};

/// Hands out identifiers that are distinct within one Rust namespace.
#[derive(Default)]
pub struct Namespace {
    taken: FxHashSet<String>,
    /// The last suffix tried for each stem, so that many equal names do not take quadratic time.
    numbers: FxHashMap<String, usize>,
}

impl Namespace {
    /// A namespace in which `reserved` are already taken.
    pub fn with_reserved(reserved: &[&str]) -> Self {
        Self { taken: reserved.iter().map(|&name| name.to_owned()).collect(), ..Self::default() }
    }

    /// Marks `name` as taken, without changing it.
    pub fn reserve(&mut self, name: &Ident) {
        self.taken.insert(name.to_string());
    }

    /// Claims an identifier for `name` in `snake_case`.
    pub fn snake(&mut self, name: &str) -> Ident {
        self.claim(words(name).join("_"), "_")
    }

    /// Claims an identifier for `name` in `UpperCamelCase`.
    pub fn camel(&mut self, name: &str) -> Ident {
        let capitalised = |word: &String| {
            let mut letters = word.chars();
            letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
        };
        self.claim(words(name).iter().map(capitalised).collect(), "")
    }

    /// Claims an identifier for `name` in `SCREAMING_SNAKE_CASE`.
    pub fn screaming(&mut self, name: &str) -> Ident {
        self.claim(words(name).join("_").to_uppercase(), "_")
    }

    /// Claims `stem`, or a variation of it. A stem that does not start with a letter gets a leading
    /// `_`, a keyword gets a trailing `_`, and a taken name gets `separator` and the first free number
    /// from 2.
    fn claim(&mut self, mut stem: String, separator: &str) -> Ident {
        if !stem.starts_with(char::is_alphabetic) {
            stem.insert(0, '_');
        }
        let mut name = if KEYWORDS.contains(&stem.as_str()) { format!("{stem}_") } else { stem.clone() };
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(stem.clone()).and_modify(|number| *number += 1).or_insert(2);
            name = format!("{stem}{separator}{number}");
        }
        Ident::new(&name, Span::call_site())
    }
}

/// The lifetime or label `'name`.
pub fn lifetime(name: &str) -> TokenStream {
    let word = Ident::new(name, Span::call_site());
    [TokenTree::from(Punct::new('\'', Spacing::Joint)), word.into()].into_iter().collect()
}

/// Splits a name or a literal into lower-case words: `HTTPHeader` gives `http` and `header`, and `<=`
/// gives `lt` and `eq`.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    // `_` and `-` separate the words of a name, but in pure punctuation such as `->` they are words.
    let is_name = letters.iter().any(|c| c.is_alphanumeric());
    let mut words = vec![String::new()];
    for (i, &c) in letters.iter().enumerate() {
        if is_name && matches!(c, '_' | '-') {
            words.push(String::new());
        } else if is_letter(c) {
            let after_lower = i > 0 && !letters[i - 1].is_uppercase();
            if c.is_uppercase() && (after_lower || letters.get(i + 1).is_some_and(|c| c.is_lowercase())) {
                words.push(String::new());
            }
            words.last_mut().expect("starts with one word").extend(c.to_lowercase());
        } else {
            let known = PUNCTUATION.iter().find(|&&(sign, _)| sign == c);
            words.push(known.map_or_else(|| format!("u{:x}", c as u32), |&(_, word)| word.to_owned()));
            words.push(String::new());
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Whether `c` can be part of a word. Not every alphabetic character is allowed in a Rust identifier.
fn is_letter(c: char) -> bool {
    c.is_ascii_alphanumeric() || c.is_alphabetic() && syn::parse_str::<Ident>(&c.to_string()).is_ok()
}

#[rustfmt::skip]
const PUNCTUATION: &[(char, &str)] = &[
    ('!', "bang"), ('"', "quote"), ('#', "hash"), ('$', "dollar"), ('%', "percent"), ('&', "amp"),
    ('\'', "apostrophe"), ('(', "lparen"), (')', "rparen"), ('*', "star"), ('+', "plus"), (',', "comma"),
    ('-', "minus"), ('.', "dot"), ('/', "slash"), (':', "colon"), (';', "semi"), ('<', "lt"), ('=', "eq"),
    ('>', "gt"), ('?', "question"), ('@', "at"), ('[', "lbracket"), ('\\', "backslash"), (']', "rbracket"),
    ('^', "caret"), ('_', "underscore"), ('`', "backtick"), ('{', "lbrace"), ('|', "pipe"), ('}', "rbrace"),
    ('~', "tilde"), (' ', "space"), ('\n', "newline"), ('\t', "tab"), ('\r', "cr"),
];

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "_", "Self", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate",
    "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return", "self",
    "static", "struct", "super", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

#[cfg(test)]
mod tests {
    use super::Namespace;

    #[test]
    fn any_name_becomes_a_distinct_identifier() {
        let mut names = Namespace::with_reserved(&["nodes"]);
        let snake = ["HTTPHeader", "http-header", "type", "Nodes", "<=", "1st", "Größe", "→"];
        let expected =
            ["http_header", "http_header_2", "type_", "nodes_2", "lt_eq", "_1st", "größe", "u2192"];
        assert_eq!(snake.map(|name| names.snake(name).to_string()), expected);
        let camel = ["self", "long_string", "LONG_STRING"];
        assert_eq!(camel.map(|name| names.camel(name).to_string()), ["Self_", "LongString", "LongString2"]);
    }
}
