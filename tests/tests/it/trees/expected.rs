//! The place of an error and its expected tokens, against the oracle.

use keller_generator::base::id::Id;
use keller_generator::theory::cfg::RuleId;
use keller_runtime::error::Expected;
use keller_tests::{oracle, random};

use super::{on_two_engines, parser};

fn names(expected: &[Expected]) -> Vec<&str> {
    expected.iter().map(Expected::name).collect()
}

#[test]
fn expected_tokens_are_exact_on_random_grammars() {
    let mut rejected = 0;
    for seed in 0..120 {
        let cfg = random::cfg_of_size(seed, random::Size { letters: 3, ..Default::default() });
        let (start, text) = (RuleId::new(0), random::text(&cfg));
        let parsers = on_two_engines(&text, seed);
        for word in oracle::words(&random::alphabet(&cfg), 4) {
            // Only the first letter that is rejected counts, so longer words add nothing.
            let viable = oracle::viable_length(&cfg, start, &word);
            if viable + 1 < word.len() || oracle::accepts(&cfg, start, &word) {
                continue;
            }
            let letters = oracle::expected(&cfg, start, &word[..viable]);
            let end = oracle::accepts(&cfg, start, &word[..viable]).then(|| "end of input".to_owned());
            let expected: Vec<_> =
                end.into_iter().chain(letters.iter().map(|&letter| random::spell(&[letter]))).collect();
            let input = random::spell(&word);
            for parser in &parsers {
                let context = format!("{input:?} on {:?} of\n{text}", parser.engine());
                let error = parser.recognize(input.as_str()).unwrap_err();
                assert_eq!(names(error.expected()), expected, "{context}");
                assert_eq!((error.span().start, error.column()), (viable, viable + 1), "{context}");
                assert_eq!(error.is_incomplete(), viable == word.len() && !expected.is_empty(), "{context}");
                rejected += 1;
            }
        }
    }
    assert!(rejected >= 3641, "{rejected}");
}

#[test]
fn an_operator_that_nonassoc_forbids_is_not_expected() {
    let parser =
        parser(r#"precedence { nonassoc "<"; left "+"; } pub E = E "<" E | E "+" E | "(" E ")" | "n";"#);
    let expected = |input: &str| names(parser.recognize(input).unwrap_err().expected()).join(" ");
    assert_eq!(expected("nn"), "end of input < +");
    assert_eq!(expected("n<n<"), "end of input +");
    assert_eq!(expected("(n<n+n"), "+ )");
}
