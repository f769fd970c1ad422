//! Regular expressions as literals, patterns, token bodies and the bodies of rules.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use crate::analysis::plan::scannerless::spell;
use crate::front::grammar::Alphabet;
use crate::theory::regular::{Letter, LetterRange, Regex};
use crate::tools::workbench::text::encode;

/// How tightly the place of an expression binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Choice,
    Sequence,
    Operand,
}

/// One character out of `letters`, as a literal if there is just one.
pub fn class(letters: &[LetterRange], alphabet: Alphabet) -> String {
    match letters {
        [range] if range.first == range.last => literal(&encode([range.first], alphabet)),
        _ => format!("r\"{}\"", set(letters, alphabet)),
    }
}

pub fn literal(text: &[u8]) -> String {
    if std::str::from_utf8(text).is_ok() { quoted(text) } else { format!("b{}", quoted(text)) }
}

/// A text in quotes, with Rust's escapes.
pub fn quoted(text: &[u8]) -> String {
    std::str::from_utf8(text)
        .map_or_else(|_| format!("\"{}\"", text.escape_ascii()), |text| format!("{text:?}"))
}

/// The body of a token: one pattern, unless it needs `&` or `-`.
pub fn expression(regex: &Regex, alphabet: Alphabet) -> String {
    body(regex, alphabet, Place::Choice)
}

/// A piece of a delimited token, unless it is the empty word.
pub fn piece(regex: &Regex, alphabet: Alphabet) -> Option<String> {
    match as_word(regex) {
        Some(word) => (!word.is_empty()).then(|| literal(&encode(word, alphabet))),
        None => Some(body(regex, alphabet, Place::Operand)),
    }
}

/// The letters of a regular expression that only spells them out.
pub fn as_word(regex: &Regex) -> Option<Vec<Letter>> {
    match regex {
        Regex::Class(letters) => {
            matches!(letters[..], [range] if range.first == range.last).then(|| vec![letters[0].first])
        }
        Regex::Concat(items) => Some(items.iter().map(as_word).collect::<Option<Vec<_>>>()?.concat()),
        _ => None,
    }
}

/// The body of a rule, whose letters `terminal` spells.
pub fn ebnf(regex: &Regex, terminal: &mut dyn FnMut(Letter) -> String) -> String {
    fn write(regex: &Regex, place: Place, terminal: &mut dyn FnMut(Letter) -> String) -> String {
        let (own, text) = match regex {
            Regex::Class(letters) => {
                let all: Vec<_> =
                    letters.iter().flat_map(|range| range.first..=range.last).map(terminal).collect();
                (if all.len() == 1 { Place::Operand } else { Place::Choice }, all.join(" | "))
            }
            Regex::Concat(items) if items.is_empty() => (Place::Operand, "()".to_owned()),
            Regex::Concat(items) => {
                (Place::Sequence, joined(items, " ", |item| write(item, Place::Sequence, terminal)))
            }
            Regex::Union(items) => {
                (Place::Choice, joined(items, " | ", |item| write(item, Place::Choice, terminal)))
            }
            Regex::Repeat { item, min, max } => {
                (Place::Sequence, write(item, Place::Operand, terminal) + &count(*min, *max))
            }
            Regex::Intersection(..) | Regex::Difference(..) => unreachable!("state elimination makes none"),
        };
        if own < place { format!("({text})") } else { text }
    }
    write(regex, Place::Choice, terminal)
}

fn body(regex: &Regex, alphabet: Alphabet, place: Place) -> String {
    let inner = |regex: &Regex, place| body(regex, alphabet, place);
    let (own, text) = match regex {
        Regex::Intersection(a, b) => {
            (Place::Choice, format!("{} & {}", inner(a, Place::Sequence), inner(b, Place::Sequence)))
        }
        Regex::Difference(a, b) => {
            (Place::Choice, format!("{} - {}", inner(a, Place::Sequence), inner(b, Place::Sequence)))
        }
        Regex::Concat(items) if !is_plain(regex) => {
            (Place::Sequence, joined(items, " ", |item| inner(item, Place::Sequence)))
        }
        Regex::Union(items) if !is_plain(regex) => {
            (Place::Choice, joined(items, " | ", |item| inner(item, Place::Choice)))
        }
        Regex::Repeat { item, min, max } if !is_plain(regex) => {
            (Place::Sequence, inner(item, Place::Operand) + &count(*min, *max))
        }
        _ => (Place::Operand, format!("r\"{}\"", pattern(regex, alphabet, Place::Choice))),
    };
    if own < place { format!("({text})") } else { text }
}

/// Whether the `regex` crate's syntax can say it.
fn is_plain(regex: &Regex) -> bool {
    match regex {
        Regex::Class(_) => true,
        Regex::Concat(items) | Regex::Union(items) => items.iter().all(is_plain),
        Regex::Repeat { item, .. } => is_plain(item),
        Regex::Intersection(..) | Regex::Difference(..) => false,
    }
}

fn pattern(regex: &Regex, alphabet: Alphabet, place: Place) -> String {
    let (own, text) = match regex {
        Regex::Class(letters) => (Place::Operand, set(letters, alphabet)),
        Regex::Concat(items) | Regex::Union(items) if items.len() == 1 => {
            return pattern(&items[0], alphabet, place);
        }
        Regex::Concat(items) => {
            let runs = items.chunk_by(|a, b| a == b).map(|run| {
                let spelled_out = pattern(&run[0], alphabet, Place::Sequence).repeat(run.len());
                let is_class = matches!(run[0], Regex::Class(_));
                let counted = is_class
                    .then(|| format!("{}{{{}}}", pattern(&run[0], alphabet, Place::Operand), run.len()));
                counted.filter(|counted| counted.len() < spelled_out.len()).unwrap_or(spelled_out)
            });
            (Place::Sequence, runs.collect())
        }
        Regex::Union(items) if items.is_empty() => (Place::Operand, set(&[], alphabet)),
        Regex::Union(items) => {
            (Place::Choice, joined(items, "|", |item| pattern(item, alphabet, Place::Choice)))
        }
        Regex::Repeat { item, min, max } => {
            (Place::Sequence, pattern(item, alphabet, Place::Operand) + &count(*min, *max))
        }
        Regex::Intersection(..) | Regex::Difference(..) => unreachable!("it is plain"),
    };
    if own < place { format!("({text})") } else { text }
}

/// One character of a pattern. It holds no `"`.
fn set(letters: &[LetterRange], alphabet: Alphabet) -> String {
    if letters.is_empty() {
        return r"[^\s\S]".to_owned();
    }
    let plain = spell(letters, alphabet, usize::MAX);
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

/// A large set as a well-known class, with a few characters added or taken out.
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
        (!rest.is_empty()).then(|| spell(&rest, Alphabet::Chars, usize::MAX))
    };
    let spellings = KNOWN.iter().map(|(name, known)| match (less(&ours, known), less(known, &ours)) {
        (None, None) => (*name).to_owned(),
        (Some(more), None) => format!("[{name}{more}]"),
        (more, Some(fewer)) => format!("[{name}{}--{fewer}]", more.unwrap_or_default()),
    });
    spellings.min_by_key(String::len)
}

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
