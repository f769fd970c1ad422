//! `recognize_prefix`, against trying every prefix in turn.

use keller_generator::interpret::Interpreter;
use keller_generator::options::Engine;
use keller_runtime::error::ErrorKind;
use keller_tests::random::{self, Rng};

use super::on_engine;

/// The length of the longest prefix that `parser` accepts. Every character must be a token.
fn slowly(parser: &Interpreter, input: &str) -> Option<usize> {
    (0..=input.len()).rev().find(|&end| parser.recognize(&input[..end]).is_ok())
}

#[test]
fn the_prefix_is_the_longest_on_random_grammars() {
    let (mut proper, mut missing) = (0, 0);
    for seed in 0..150 {
        let text = if seed % 2 == 0 { random::ebnf(seed) } else { random::text(&random::cfg(seed)) };
        let engine = [Engine::Dpda, Engine::Pda, Engine::Cyk][seed as usize % 3];
        let Ok(parser) = on_engine(&text, engine).or_else(|_| on_engine(&text, Engine::Pda)) else {
            continue;
        };
        let mut rng = Rng::new(seed);
        for _ in 0..40 {
            let input: String = (0..rng.below(9)).map(|_| *rng.pick(&['a', 'b', 'a', 'b', 'c'])).collect();
            let (found, expected) = (parser.recognize_prefix(&input[..]), slowly(&parser, &input));
            assert_eq!(found.as_ref().ok(), expected.as_ref(), "{text}{input}");
            match found {
                Ok(end) => proper += usize::from(0 < end && end < input.len()),
                Err(error) => {
                    assert_eq!(
                        error.span(),
                        parser.recognize(&input[..]).unwrap_err().span(),
                        "{text}{input}"
                    );
                    missing += 1;
                }
            }
        }
    }
    assert!(proper > 500 && missing > 500, "{proper} proper prefixes, {missing} errors");
}

#[test]
fn the_prefix_may_end_many_batches_before_the_error() {
    let powers = Interpreter::new(r#"pub E = A | A "^" E; A = "1" | "(" E ")";"#).unwrap();
    // Each operand ends a candidate whose test walks down the whole stack, unless it meets a mark.
    let chain = "1^".repeat(50_000);
    assert_eq!(powers.recognize_prefix(&format!("1^1^({chain}")[..]), Ok(3));
    assert_eq!(powers.recognize_prefix(&format!("{chain}({chain}")[..]), Ok(chain.len() - 1));
    assert_eq!(powers.recognize_prefix(&format!("({chain}1)1")[..]), Ok(chain.len() + 3));
}

#[test]
fn the_prefix_ends_with_a_token_or_with_the_input() {
    let words = Interpreter::new(r#"skip WS = " "; pub S = (r"[a-z]+" | "12")*;"#).unwrap();
    let cases = [
        ("ab c ; d", 4),
        ("ab c  ", 6),
        ("ab 1", 2),
        (" ;", 0),
        ("", 0),
        ("\u{FEFF};", 0),
        ("\u{FEFF}a;", 4),
    ];
    for (input, end) in cases {
        assert_eq!(words.recognize_prefix(input), Ok(end), "{input}");
    }
}

#[test]
fn the_end_of_the_prefix_closes_blocks_but_no_mode() {
    let outline = Interpreter::new(
        r#"skip WS = " "; token NEWLINE = "\n"; indentation { newline NEWLINE; indent IN; dedent OUT; }
        #[push(Text)] token QUOTE = "'";
        mode Text { token TEXT = r"[a-z]+"; #[pop] token END = "'"; }
        pub Items = ("a" (QUOTE TEXT END?)? NEWLINE (IN Items OUT)?)+;"#,
    )
    .unwrap();
    assert_eq!(outline.recognize_prefix("a\n a\n  a ;"), Ok(8));
    assert_eq!(outline.recognize_prefix("a\n a'b;"), Ok(4));
}

#[test]
fn external_tokens_are_refused_by_name() {
    let error = Interpreter::new("extern tokens { A; } S = A;").unwrap().recognize_prefix("A").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    let refused = Interpreter::new("#![generate(recognize_prefix)] extern tokens { A; } S = A;").unwrap_err();
    assert!(refused.to_string().contains("`recognize_prefix` needs Keller's lexer"), "{refused}");
}
