//! The types that the grammars of `lalrpop/` use, and inputs with the results that LALRPOP gives for them.
//! `.ci/slow lalrpop` checks those results against LALRPOP itself.

use std::fmt;

pub enum Expr {
    Number(i32),
    Negative(Box<Expr>),
    Binary(Box<Expr>, String, Box<Expr>),
}

impl Expr {
    pub fn binary(left: Box<Expr>, operator: &str, right: Box<Expr>) -> Box<Expr> {
        Box::new(Expr::Binary(left, operator.to_owned(), right))
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Number(number) => write!(f, "{number}"),
            Expr::Negative(operand) => write!(f, "(-{operand:?})"),
            Expr::Binary(left, operator, right) => write!(f, "({left:?} {operator} {right:?})"),
        }
    }
}

pub struct Entry<'a> {
    pub key: &'a str,
    pub r#type: i32,
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is {}", self.key, self.r#type)
    }
}

/// A location that is no `usize`.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Place(pub u8);

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "@{}", self.0)
    }
}

/// An error that implements neither `Error` nor `Display`.
#[derive(Debug, PartialEq)]
pub struct Fault(pub Place);

#[derive(Clone, Debug)]
pub enum Token<'a> {
    Sign(char),
    Word(&'a str),
    Range(u8, u8),
    Point { x: u8, y: u8 },
}

pub fn checked(place: Place, (low, high): (u8, u8)) -> Result<u8, Fault> {
    high.checked_sub(low).ok_or(Fault(place))
}

/// The tokens between the spaces of `text`, with their offsets. `1-2` is a range, and `1x2` a point.
pub fn tokens(text: &str) -> impl Iterator<Item = (usize, Token<'_>, usize)> {
    text.split_whitespace().map(move |word| {
        let token = match *word.as_bytes() {
            [low, b'-', high] => Token::Range(low - b'0', high - b'0'),
            [x, b'x', y] => Token::Point { x: x - b'0', y: y - b'0' },
            [sign] if sign.is_ascii_punctuation() => Token::Sign(sign.into()),
            _ => Token::Word(word),
        };
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        (start, token, start + word.len())
    })
}

/// The result of a case that is rejected.
pub const REJECTED: &str = "rejected";

/// For `script.lalrpop`, with a scale of 10.
pub const SCRIPT: &[(&str, &str)] = &[
    ("expr 1 * 2 mod 0x10", "((1 * 2) mod 16)"),
    ("expr 1 % 2", REJECTED),
    ("expr -2 ^ 3 ^ 4 * 5 < (6 < 7)", "(((-(2 ^ (3 ^ 4))) * 5) < (6 < 7))"),
    ("expr 1 < 2 < 3", REJECTED),
    ("expr 2 ^ -3", REJECTED),
    ("expr 99999999999", "too large"),
    ("expr // a comment\n #tag 1", "1"),
    ("\u{FEFF}expr 1", REJECTED),
    ("list 1, 2,", "[1, 2] 10"),
    ("list", "[] 10"),
    ("both 1, x", "1 and x"),
    ("hole 1st", "<1st>"),
    ("hole unused", "<unused>"),
    ("hole hidden", "<hidden>"),
    ("hole any", "<any>"),
    ("hole reserved", REJECTED),
    ("hole shown", REJECTED),
    ("hole Begin", REJECTED),
    ("entry a = 1", "a is 1"),
    ("pair a 1 2", "a 3"),
    ("all a = [1, 2] [3, 4] ! ? $x", r#"("a", "=", [(1, 2), (3, 4)], Some(("!", "?")), "$x")"#),
    ("all a =", REJECTED),
    ("inner a ;", "a"),
    ("pick 1 a *", "1 A star"),
    ("pick 1 a b", "1 A B"),
    ("pick a a 1", REJECTED),
    ("pick 1 * 1", REJECTED),
    ("same a, b, ;", r#"["a", "b"]"#),
    ("same a, b, .", r#"["b", "a"]"#),
    ("first 1 4 6", "Some(4)"),
    ("first 1 3", "None"),
    ("first 0", "Some(-1)"),
    ("text  a  b ", "a  b"),
    ("bEGIN 4", "44"),
    ("log 1 2 a:", "2"),
    ("order a 1", "1 a"),
    ("unit (a)", ""),
    ("opt [7]", "Some((7, 0))"),
    ("opt", "None"),
    ("on shown a", "a"),
    ("off hidden disabled", REJECTED),
];

/// For `external.lalrpop`, with the unit `'u'`. The items are joined, and the places of `notify` follow them.
pub const EXTERNAL: &[(&str, &str)] = &[
    ("+  , -", "Sign('+') @3; Sign('-') @6 []"),
    ("ab  cd .", r#"[(@0, "ab", @2), (@4, "cd", @6)] []"#),
    ("2x1 , 1-4", "(['u', 'u'], 0); 3 [@6]"),
    ("ab , 4-1", "Fault(@5)"),
    ("+ +", REJECTED),
    ("*", REJECTED),
];

/// For `recovering.lalrpop`. These inputs need no recovery.
pub const RECOVERING: &[(&str, &str)] = &[("let a = 1; print 2;", "a=1, 2 false"), ("", "")];

/// For `positions.lalrpop`.
pub const POSITIONS: &[(&str, &str)] = &[
    ("ends x  ;", "5..8"),
    ("ends x m  ;", "5..8"),
    ("empty  ;", "7..7"),
    ("empty m m ;", "6..9"),
    ("after x  ;", "6..9"),
    ("after x m  ;", "6..9"),
    ("around  ;", "6..8"),
    ("around m ;", "7..8"),
    ("literal  ;", "7..7"),
    ("inline  ;", "6..8"),
    ("inline m ;", "8..8"),
    ("alias  x  ;", "7..10"),
];

/// Fails unless `parse` gives each case's result.
pub fn check(cases: &[(&str, &str)], parse: impl Fn(&str) -> String) {
    let results: Vec<String> = cases.iter().map(|(input, _)| parse(input)).collect();
    let wrong: Vec<_> = cases.iter().zip(&results).filter(|((_, wanted), found)| wanted != found).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
