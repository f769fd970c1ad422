//! Seeded random grammars. They are often ambiguous, nullable, cyclic or partly useless.
//!
//! Terminals are numbered as in a lowered grammar: the first two are never used, and then come the
//! letters `a`, `b`, and so on. Rule `i` is called `Ri`, and `R0` is the start.

use std::fmt::Write;

use keller_generator::base::id::Id;
use keller_generator::theory::cfg::{Cfg, Production, RuleId, Symbol, TerminalId};

/// The end of the input and invalid text come before the letters.
const FIRST_LETTER: usize = 2;

/// SplitMix64: a seed gives the same numbers on every platform.
#[derive(Clone, Debug)]
pub struct Rng(u64);

/// Upper bounds on a random grammar.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// The alphabet, which is always of this size.
    pub letters: usize,
    /// Rules.
    pub rules: usize,
    /// Alternatives of one rule.
    pub alternatives: usize,
    /// Symbols of one alternative.
    pub length: usize,
}

impl Default for Size {
    fn default() -> Self {
        Self { letters: 2, rules: 4, alternatives: 3, length: 3 }
    }
}

/// A grammar in plain BNF, of the default size.
pub fn cfg(seed: u64) -> Cfg {
    cfg_of_size(seed, Size::default())
}

/// A grammar in plain BNF. Every rule has a production, and they are sorted by rule.
pub fn cfg_of_size(seed: u64, size: Size) -> Cfg {
    let mut rng = Rng::new(seed);
    let rule_count = 1 + rng.below(size.rules);
    let mut productions = Vec::new();
    for left in RuleId::all(rule_count) {
        for alternative in 0..1 + rng.below(size.alternatives).max(rng.below(size.alternatives)) {
            // A first alternative that is rich in letters keeps most languages from being empty.
            let letter_percent = if alternative == 0 { 75 } else { 45 };
            let length = if rng.percent(15) { 0 } else { 1 + rng.below(size.length) };
            let right = (0..length).map(|_| match rng.percent(letter_percent) {
                true => Symbol::Terminal(TerminalId::new(FIRST_LETTER + rng.below(size.letters))),
                false => Symbol::Rule(RuleId::new(rng.below(rule_count))),
            });
            productions.push(Production { left, right: right.collect() });
        }
    }
    let terminal_count = FIRST_LETTER + size.letters;
    Cfg { terminal_count, rule_count, productions: productions.into(), starts: vec![RuleId::new(0)] }
}

/// `cfg` in Keller's notation. Lowering it gives terminals and rules the ids that they have here.
pub fn text(cfg: &Cfg) -> String {
    let mut text = token_declarations(cfg.terminal_count - FIRST_LETTER);
    for (rule, productions) in cfg.productions_by_rule().entries() {
        let name = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => format!("\"{}\"", letter(terminal)),
            Symbol::Rule(rule) => format!("R{}", rule.index()),
        };
        let alternatives = productions.iter().map(|&id| sequence(cfg.productions[id].right.iter().map(name)));
        let visibility = if cfg.starts.contains(&rule) { "pub " } else { "" };
        let body = alternatives.collect::<Vec<_>>().join(" | ");
        writeln!(text, "{visibility}R{} = {body};", rule.index()).unwrap();
    }
    text
}

/// A grammar over `a` and `b` with groups, options, repetitions and lists, in Keller's notation.
/// `Grammar::cfg` of its lowering is what the oracle takes.
pub fn ebnf(seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let rules = 1 + rng.below(3);
    let mut text = token_declarations(2);
    for rule in 0..rules {
        let visibility = if rule == 0 { "pub " } else { "" };
        writeln!(text, "{visibility}R{rule} = {};", choice(&mut rng, rules, 1)).unwrap();
    }
    text
}

/// The letters of a random grammar.
pub fn alphabet(cfg: &Cfg) -> Vec<TerminalId> {
    TerminalId::all(cfg.terminal_count).skip(FIRST_LETTER).collect()
}

/// A word as the input that lexes to it.
pub fn spell(word: &[TerminalId]) -> String {
    word.iter().copied().map(letter).collect()
}

fn letter(terminal: TerminalId) -> char {
    char::from(b'a' + (terminal.index() - FIRST_LETTER) as u8)
}

/// Declaring every letter fixes its id, and makes it a token even where no rule uses it.
fn token_declarations(letters: usize) -> String {
    let letters = ('a'..='z').take(letters);
    letters.map(|letter| format!("token {} = \"{letter}\";\n", letter.to_ascii_uppercase())).collect()
}

fn sequence(items: impl Iterator<Item = String>) -> String {
    let items: Vec<_> = items.collect();
    if items.is_empty() { "()".to_owned() } else { items.join(" ") }
}

fn choice(rng: &mut Rng, rules: usize, depth: usize) -> String {
    let alternatives = (0..1 + rng.below(2 + depth)).map(|_| {
        let length = if rng.percent(8) { 0 } else { 1 + rng.below(2 + depth) };
        sequence((0..length).map(|_| item(rng, rules, depth)))
    });
    alternatives.collect::<Vec<_>>().join(" | ")
}

fn item(rng: &mut Rng, rules: usize, depth: usize) -> String {
    let letter = |rng: &mut Rng| *rng.pick(&["\"a\"", "\"b\""]);
    let atom = match rng.below(10) {
        0..2 if depth > 0 => format!("({})", choice(rng, rules, depth - 1)),
        0..7 => letter(rng).to_owned(),
        _ => format!("R{}", rng.below(rules)),
    };
    match rng.below(20) {
        0..4 => atom + "?",
        4 => atom + "*",
        5 => atom + "+",
        6 => format!("({atom} {} {})", rng.pick(&["**", "++", "**?", "++?"]), letter(rng)),
        7 => atom + *rng.pick(&["{2}", "{0,2}", "{1,2}", "{2,}"]),
        _ => atom,
    }
}

impl Rng {
    /// The generator of this seed.
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// A number in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    /// True so many times in a hundred.
    pub fn percent(&mut self, times: usize) -> bool {
        self.below(100) < times
    }

    /// One of `items`.
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}
