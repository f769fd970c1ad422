//! Other recognizers of the dense grammars. Their grammars are built before the clock starts.

use cfg::earley::Grammar;
use gearley::forest::NullForest;
use gearley::grammar::InternalGrammar;
use gearley::recognizer::Recognizer;

/// A grammar in Chomsky normal form, whose start is rule 0.
pub struct Chomsky {
    letters: &'static [(usize, u8)],
    pairs: &'static [(usize, usize, usize)],
}

/// `S = S T | S S | "b"; T = S S;`
pub const TRIPLES: Chomsky = Chomsky { letters: &[(0, b'b')], pairs: &[(0, 0, 1), (0, 0, 0), (1, 0, 0)] };
/// `S = S T | "b"; T = S S;`
pub const ODD: Chomsky = Chomsky { letters: &[(0, b'b')], pairs: &[(0, 0, 1), (1, 0, 0)] };
/// `E = E R | "a"; R = P E; P = "+";`
pub const SUMS: Chomsky = Chomsky { letters: &[(0, b'a'), (2, b'+')], pairs: &[(0, 0, 1), (1, 2, 0)] };

/// The loop over lengths, starts and splits. A cell is a byte, with a bit for each rule. It is kept
/// both by start and by end, so that the inner loop reads memory in order.
pub fn textbook(grammar: &Chomsky, word: &[u8]) -> bool {
    let n = word.len();
    let (mut by_start, mut by_end) = (vec![vec![0_u8; n + 1]; n + 1], vec![vec![0_u8; n + 1]; n + 1]);
    for length in 1..=n {
        for start in 0..=n - length {
            let end = start + length;
            let letters = grammar.letters.iter().filter(|&&(_, letter)| word[start..end] == [letter]);
            let mut rules = letters.fold(0, |rules, (rule, _)| rules | 1 << rule);
            for (left, right) in by_start[start][start + 1..end].iter().zip(&by_end[end][start + 1..end]) {
                for &(rule, first, second) in grammar.pairs {
                    rules |= (left >> first & right >> second & 1) << rule;
                }
            }
            (by_start[start][end], by_end[end][start]) = (rules, rules);
        }
    }
    by_start[0][n] & 1 == 1
}

/// gearley on `length` letters of `S = S S S | S S | "b"`, building no forest.
pub fn gearley(length: usize) -> impl Fn() -> bool {
    let mut grammar = Grammar::new();
    let (s, b) = grammar.sym();
    grammar.rule(s).rhs([s, s, s]).rhs([s, s]).rhs([b]);
    grammar.set_start(s);
    let grammar = InternalGrammar::from_grammar(&grammar);
    move || {
        let mut recognizer = Recognizer::new(&grammar, NullForest);
        let mut scan = |_| {
            recognizer.begin_earleme();
            recognizer.scan(b, ());
            recognizer.end_earleme()
        };
        (0..length).all(&mut scan) && recognizer.is_finished()
    }
}

/// santiago on the same, filling its chart but building no tree.
pub fn santiago(length: usize) -> impl Fn() -> bool {
    let lexer = santiago::lexer_rules!("DEFAULT" | "B" = string "b";);
    let grammar: santiago::grammar::Grammar<()> = santiago::grammar!(
        "s" => rules "s" "s" "s";
        "s" => rules "s" "s";
        "s" => lexemes "B";
    );
    let lexemes = santiago::lexer::lex(&lexer, &"b".repeat(length)).unwrap();
    move || {
        let columns = santiago::parser::earley(&grammar, &lexemes);
        // Its items can only be read as text. The added start rule is called Γ.
        columns[length].to_string().lines().any(|item| item.contains('Γ') && item.contains("• ["))
    }
}
