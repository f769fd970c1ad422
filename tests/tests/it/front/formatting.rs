//! The formatter keeps every token and comment, and has nothing to do the second time.

use keller_generator::format::format;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub const EVERYTHING: &str = include_str!("everything.keller");

const BLOCKS: &str = r#"include "a.keller"; extern tokens Token<'input> { "+"=Token::Plus; #[display("n")] NUM:i64=Token::Number(n); ID;
PAIR (u8,  [u8; 2]) ; "."{ x: u8,
y: u8 }; }
indentation { newline NL; indent IN; dedent DE; brackets "(" ")","[" "]"; }
implied  ";"  after ID ")"
"return" ; #[may_end]mode Line{#[pop]#[push( M )] #[not_before("." | r"[a-z]"+ @end)]skip E="a"("\n"|@end);}
pushdown { start p; bottom Z; accept empty;
p "a" Z->p A Z; p()Z->q; } automaton {}
"#;

#[test]
fn the_standard_style() {
    assert!(super::read(EVERYTHING).diagnostics.is_empty());
    insta::assert_snapshot!("everything", check(EVERYTHING));
    insta::assert_snapshot!("formatted_blocks", check(BLOCKS));
}

#[test]
fn the_worked_examples_keep_their_tokens() {
    for case in keller_tests::cases::all() {
        check(&case.grammar);
    }
}

#[test]
fn line_endings_stay() {
    let crlf = |text: &str| text.replace('\n', "\r\n");
    assert_eq!(check(&crlf(EVERYTHING)), crlf(&check(EVERYTHING)));
    assert_eq!(check(""), "");
}

#[test]
fn a_syntax_error_is_refused_with_its_place() {
    assert!(format("A = \"a\"\nB = C;").unwrap_err().to_string().contains("grammar.keller:1:8"));
}

proptest! {
    #![proptest_config(Config { cases: 80, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn comments_and_breaks_may_stand_anywhere(changes in prop::collection::vec((any::<prop::sample::Index>(), 0..7_usize), 1..12)) {
        let mut words: Vec<String> = [EVERYTHING, BLOCKS].concat().split(' ').map(str::to_owned).collect();
        for (place, kind) in changes {
            let inserted = [" /* c */", " // c\n", "\n", "\n\n", "\n// c\n", "\n/* c\n d */", " /* cccccccccccccccccccccccccccccccccccccccccccccccccccccccccccccccccccc */"];
            place.get_mut(&mut words).push_str(inserted[kind]);
        }
        let text = words.join(" ");
        if format(&text).is_ok() {
            check(&text);
        }
    }
}

fn check(text: &str) -> String {
    let once = format(text).unwrap();
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    assert_eq!(squeezed(&once), squeezed(text));
    assert_eq!(super::lowering::describe(&once), super::lowering::describe(text));
    let twice = format(&once).unwrap();
    assert_eq!(twice.lines().zip(once.lines()).find(|(twice, once)| twice != once), None);
    assert_eq!(twice, once);
    once
}
