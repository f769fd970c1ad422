//! Prints regular expressions as literals, patterns, token bodies and rule bodies.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use crate::analysis::scannerless::class_pattern;
use crate::base::id::IdVec;
use crate::front::grammar::{Alphabet, BodyId, Special};
use crate::theory::regular::{Letter, LetterRange, Regex};
use crate::tools::workbench::text::encode;

/// How tightly an expression binds, loosest first. An expression needs parentheses if it binds more
/// loosely than its position requires.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Choice,
    Sequence,
    Operand,
}

/// The notation for one character out of `letters`: a literal if the set has one member, and otherwise
/// a pattern.
pub fn class(letters: &[LetterRange], alphabet: Alphabet) -> String {
    match letters {
        [range] if range.first == range.last => literal(&encode([range.first], alphabet)),
        _ => format!("r\"{}\"", set(letters, alphabet)),
    }
}

/// A string literal, or a byte string literal if `text` is not UTF-8.
pub fn literal(text: &[u8]) -> String {
    if std::str::from_utf8(text).is_ok() { quoted(text) } else { format!("b{}", quoted(text)) }
}

/// A text in quotes, with Rust's escapes.
pub fn quoted(text: &[u8]) -> String {
    std::str::from_utf8(text)
        .map_or_else(|_| format!("\"{}\"", text.escape_ascii()), |text| format!("{text:?}"))
}

/// `regex` as the body of a token: a single pattern, unless it needs `&`, `-` or `#[lazy]`.
pub fn expression(regex: &Regex, alphabet: Alphabet) -> String {
    recursive(regex, alphabet, &IdVec::default())
}

/// Like [`expression`], for an expression whose calls have these `names`.
pub fn recursive(regex: &Regex, alphabet: Alphabet, names: &IdVec<BodyId, String>) -> String {
    body(regex, alphabet, names, Precedence::Choice)
}

/// A piece of a delimited token, or `None` if the piece is the empty word.
pub fn piece(regex: &Regex, alphabet: Alphabet) -> Option<String> {
    match as_word(regex) {
        Some(word) => (!word.is_empty()).then(|| literal(&encode(word, alphabet))),
        None => Some(body(regex, alphabet, &IdVec::default(), Precedence::Operand)),
    }
}

/// The letters of `regex`, if it is only a sequence of single letters.
pub fn as_word(regex: &Regex) -> Option<Vec<Letter>> {
    match regex {
        Regex::Class(letters) if Special::of(regex).is_none() => {
            matches!(letters[..], [range] if range.first == range.last).then(|| vec![letters[0].first])
        }
        Regex::Concat(items) => Some(items.iter().map(as_word).collect::<Option<Vec<_>>>()?.concat()),
        _ => None,
    }
}

/// `regex` as the body of a rule. `terminal` gives the notation for each letter.
pub fn ebnf(regex: &Regex, terminal: &mut dyn FnMut(Letter) -> String) -> String {
    fn write(regex: &Regex, required: Precedence, terminal: &mut dyn FnMut(Letter) -> String) -> String {
        let (own, text) = match regex {
            Regex::Class(letters) => {
                let all: Vec<_> =
                    letters.iter().flat_map(|range| range.first..=range.last).map(terminal).collect();
                (if all.len() == 1 { Precedence::Operand } else { Precedence::Choice }, all.join(" | "))
            }
            Regex::Concat(items) if items.is_empty() => (Precedence::Operand, "()".to_owned()),
            Regex::Concat(items) => {
                (Precedence::Sequence, joined(items, " ", |item| write(item, Precedence::Sequence, terminal)))
            }
            Regex::Union(items) => {
                (Precedence::Choice, joined(items, " | ", |item| write(item, Precedence::Choice, terminal)))
            }
            Regex::Repeat { item, min, max } => {
                (Precedence::Sequence, write(item, Precedence::Operand, terminal) + &count(*min, *max))
            }
            _ => unreachable!("state elimination makes only plain expressions"),
        };
        if own < required { format!("({text})") } else { text }
    }
    write(regex, Precedence::Choice, terminal)
}

/// `regex` in the notation of token bodies, in which each largest plain part is one `r".."` pattern.
fn body(regex: &Regex, alphabet: Alphabet, names: &IdVec<BodyId, String>, required: Precedence) -> String {
    let inner = |regex: &Regex, required| body(regex, alphabet, names, required);
    let (own, text) = match regex {
        Regex::Intersection(a, b) => (
            Precedence::Choice,
            format!("{} & {}", inner(a, Precedence::Sequence), inner(b, Precedence::Sequence)),
        ),
        Regex::Difference(a, b) => (
            Precedence::Choice,
            format!("{} - {}", inner(a, Precedence::Sequence), inner(b, Precedence::Sequence)),
        ),
        Regex::Ordered(whole) => return inner(whole, required),
        Regex::Lazy { item, min, max } => (
            Precedence::Sequence,
            format!("#[lazy] {}{}", inner(item, Precedence::Operand), count(*min, *max)),
        ),
        Regex::Concat(items) if !is_plain(regex) => {
            (Precedence::Sequence, joined(items, " ", |item| inner(item, Precedence::Sequence)))
        }
        Regex::Union(items) if !is_plain(regex) => {
            (Precedence::Choice, joined(items, " | ", |item| inner(item, Precedence::Choice)))
        }
        Regex::Repeat { item, min, max } if !is_plain(regex) => {
            (Precedence::Sequence, inner(item, Precedence::Operand) + &count(*min, *max))
        }
        _ => match Special::of(regex) {
            Some(Special::End) => (Precedence::Operand, "@end".to_owned()),
            Some(Special::Call(body)) => (Precedence::Operand, names[body].clone()),
            None => (Precedence::Operand, format!("r\"{}\"", pattern(regex, alphabet, Precedence::Choice))),
        },
    };
    if own < required { format!("({text})") } else { text }
}

/// Whether the syntax of the `regex` crate can express `regex`, which rules out intersection,
/// difference, laziness, `@end` and recursion.
fn is_plain(regex: &Regex) -> bool {
    match regex {
        Regex::Class(_) => Special::of(regex).is_none(),
        Regex::Concat(items) | Regex::Union(items) => items.iter().all(is_plain),
        Regex::Repeat { item, .. } => is_plain(item),
        _ => false,
    }
}

/// A plain expression in the syntax of the `regex` crate.
fn pattern(regex: &Regex, alphabet: Alphabet, required: Precedence) -> String {
    let (own, text) = match regex {
        Regex::Class(letters) => (Precedence::Operand, set(letters, alphabet)),
        Regex::Concat(items) | Regex::Union(items) if items.len() == 1 => {
            return pattern(&items[0], alphabet, required);
        }
        Regex::Concat(items) => {
            // A run of one class is written with a count, as in `[0-9]{4}`, where that is shorter.
            let runs = items.chunk_by(|a, b| a == b).map(|run| {
                let spelled_out = pattern(&run[0], alphabet, Precedence::Sequence).repeat(run.len());
                let is_class = matches!(run[0], Regex::Class(_));
                let counted = is_class
                    .then(|| format!("{}{{{}}}", pattern(&run[0], alphabet, Precedence::Operand), run.len()));
                counted.filter(|counted| counted.len() < spelled_out.len()).unwrap_or(spelled_out)
            });
            (Precedence::Sequence, runs.collect())
        }
        Regex::Union(items) if items.is_empty() => (Precedence::Operand, set(&[], alphabet)),
        Regex::Union(items) => {
            (Precedence::Choice, joined(items, "|", |item| pattern(item, alphabet, Precedence::Choice)))
        }
        Regex::Repeat { item, min, max } => {
            (Precedence::Sequence, pattern(item, alphabet, Precedence::Operand) + &count(*min, *max))
        }
        _ => unreachable!("it is plain"),
    };
    if own < required { format!("({text})") } else { text }
}

/// The pattern for one character out of `letters`. It contains no `"`, so it fits in `r".."`.
fn set(letters: &[LetterRange], alphabet: Alphabet) -> String {
    if letters.is_empty() {
        return r"[^\s\S]".to_owned();
    }
    let plain = class_pattern(letters, alphabet, usize::MAX);
    match letters {
        [range] if range.first == range.last => match char::from_u32(range.first) {
            Some(
                c @ ('\\' | '.' | '+' | '*' | '?' | '(' | ')' | '|' | '[' | ']' | '{' | '}' | '^' | '$'),
            ) => format!("\\{c}"),
            Some('-') => "-".to_owned(),
            _ => plain[1..plain.len() - 1].to_owned(),
        },
        _ if alphabet == Alphabet::Chars && letters.len() > 8 => {
            by_property(letters).filter(|named| named.len() < plain.len()).unwrap_or(plain)
        }
        _ => plain,
    }
}

/// The shortest way to write a large set as a well-known Unicode class with characters added or
/// removed.
fn by_property(letters: &[LetterRange]) -> Option<String> {
    const NAMES: [&str; 14] = [
        r"\s",
        r"\S",
        r"\d",
        r"\D",
        r"\w",
        r"\W",
        r"\p{XID_Start}",
        r"\p{XID_Continue}",
        r"\p{L}",
        r"\P{L}",
        r"\p{Lu}",
        r"\p{Ll}",
        r"\p{N}",
        r"\p{Alphabetic}",
    ];
    static KNOWN: LazyLock<Vec<(&str, ClassUnicode)>> = LazyLock::new(|| {
        let class = |name| match regex_syntax::parse(name).ok()?.into_kind() {
            HirKind::Class(Class::Unicode(class)) => Some((name, class)),
            _ => None,
        };
        NAMES.into_iter().filter_map(class).collect()
    });
    let range = |range: &LetterRange| {
        Some(ClassUnicodeRange::new(char::from_u32(range.first)?, char::from_u32(range.last)?))
    };
    let ours = ClassUnicode::new(letters.iter().map(range).collect::<Option<Vec<_>>>()?);
    let less = |a: &ClassUnicode, b: &ClassUnicode| {
        let mut rest = a.clone();
        rest.difference(b);
        let rest: Vec<_> = rest
            .iter()
            .map(|range| LetterRange { first: range.start().into(), last: range.end().into() })
            .collect();
        (!rest.is_empty()).then(|| class_pattern(&rest, Alphabet::Chars, usize::MAX))
    };
    let spellings = KNOWN.iter().map(|(name, known)| match (less(&ours, known), less(known, &ours)) {
        (None, None) => (*name).to_owned(),
        (Some(more), None) => format!("[{name}{more}]"),
        (more, Some(fewer)) => format!("[{name}{}--{fewer}]", more.unwrap_or_default()),
    });
    spellings.min_by_key(String::len)
}

/// The repetition operator for these bounds.
fn count(min: u32, max: Option<u32>) -> String {
    match (min, max) {
        (0, Some(1)) => "?".to_owned(),
        (0, None) => "*".to_owned(),
        (1, None) => "+".to_owned(),
        (_, None) => format!("{{{min},}}"),
        (_, Some(max)) if min == max => format!("{{{min}}}"),
        (_, Some(max)) => format!("{{{min},{max}}}"),
    }
}

fn joined(items: &[Regex], separator: &str, write: impl FnMut(&Regex) -> String) -> String {
    items.iter().map(write).collect::<Vec<_>>().join(separator)
}
