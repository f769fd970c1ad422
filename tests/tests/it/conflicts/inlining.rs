//! Rules and helpers put in place.

use keller_generator::analysis::conflict;
use keller_generator::front::grammar::Origin;
use keller_generator::front::lower;
use keller_generator::limits::Limit;
use keller_tests::{cases, oracle, random};

use super::resolve;

#[test]
fn the_shared_cases_have_their_conflicts() {
    let mut checked = 0;
    for case in cases::all() {
        let Some(expected) = case.conflicts else { continue };
        assert_eq!(resolve(&case.grammar).1.conflicts.len(), expected, "{}", case.name);
        checked += 1;
    }
    assert!(checked >= 7);
}

/// The numbers of conflicts and productions.
fn measure(text: &str) -> (usize, usize) {
    let resolution = resolve(text).1;
    (resolution.conflicts.len(), resolution.bnf.cfg.productions.len())
}

#[test]
fn helpers_go_in_place_where_that_removes_a_conflict() {
    let grammars = [
        r#"S = "a"? "a" "b";"#,
        r#"S = "a"* "a" "b";"#,
        r#"S = "a"? "b"? "c" | "b"? "d";"#,
        r#"S = ("a" | "b") "x" "y" | "a" "x" "z";"#,
        r#"S = (("a" | "b")? | "c") "a" "z";"#,
        r#"S = "x" ** "," ("," "...")?;"#,
        r#"S = "a"{0,3} "a" "b";"#,
        r#"S = "pub"? "fn" | "pub"? "const"? "async"? "fn" "x" | "const" "x";"#,
        r#"precedence { left "+" "-"; left "*"; } E = E ("+" | "-") E | E "*" E | "n";"#,
        r#"precedence { left "+" "-"; right "!"; } E = E ("+" | "-") E | ("!" | "-") E | "n";"#,
        r#"precedence { nonassoc "if"; nonassoc "else"; } S = "if" S ("else" S)? | "x";"#,
        r#"precedence { left "+" "*"; } E = E Op E | "n"; #[inline] Op = "+" | "*";"#,
    ];
    for text in grammars {
        assert_eq!(measure(text).0, 0, "{text}");
    }
}

#[test]
fn helpers_stay_where_they_do_no_harm() {
    let options: String = (0..30).map(|i| format!("\"t{i}\"? ")).collect();
    assert_eq!(measure(&format!("S = {options} \";\";")), (0, 61));
    assert_eq!(measure(&format!("S = {options} \"t29\";")), (0, 60));
    assert_eq!(measure(&format!("S = {options} \"t0\";")), (0, 89));
    assert_eq!(measure(r#"S = "a"? "a" "b" | "c" "a"? "b" | "a"? "d";"#), (0, 6));
}

#[test]
fn helpers_stay_where_the_conflict_would_too() {
    assert_eq!(measure(&format!("S = {};", "\"a\"? ".repeat(30))).1, 3);
    assert_eq!(measure(r#"S = "a"? "a" "b" | "c" "d"? "d"?;"#), (1, 6));
}

#[test]
fn yacc_defaults_come_after_inlining() {
    let (_, resolution) = resolve(r#"#![conflicts(yacc)] S = "a"? "a" "b";"#);
    assert!(resolution.conflicts.is_empty() && !resolution.precedence_resolved);
    let (_, resolution) = resolve(r#"#![conflicts(yacc)] S = "i" S ("e" S)? | A | B; A = "x"; B = "x";"#);
    assert!(resolution.conflicts.is_empty() && resolution.precedence_resolved);
}

#[test]
fn inlining_keeps_every_count_of_trees() {
    let mut changed = 0;
    for seed in 0..150 {
        let text = random::ebnf(seed).replace("\nR2 =", "\n#[inline] R2 =");
        let (grammar, resolution) = resolve(&text);
        let (written, bnf) = (grammar.cfg(), resolution.bnf);
        assert!(
            bnf.origins.iter().map(Origin::symbol_count).eq(bnf
                .cfg
                .productions
                .iter()
                .map(|it| it.right.len()))
        );
        if bnf.origins.iter().all(|origin| origin.parts.iter().all(Option::is_none)) {
            continue;
        }
        changed += 1;
        for word in oracle::words(&random::alphabet(&written), 4) {
            let [before, after] = [&written, &bnf.cfg].map(|cfg| oracle::count(cfg, cfg.starts[0], &word));
            assert_eq!(before, after, "{text}\n{word:?}");
        }
    }
    assert!(changed >= 18, "only {changed} grammars had anything inlined");
}

#[test]
fn inlining_stops_at_the_limits() {
    let limit = |text: String| {
        conflict::resolve(&lower::from_text(&text).unwrap(), &Default::default()).unwrap_err().limit
    };
    let wide = format!("#![limit(expansion = 20000)] S = {}; #[inline] A = \"a\" | \"b\";", "A ".repeat(40));
    assert_eq!(limit(wide), Limit::Expansion);
    let chain: String = (0..1000).map(|i| format!("#[inline] R{i} = R{};\n", i + 1)).collect();
    assert_eq!(limit(chain + "R1000 = \"x\";"), Limit::Nesting);
}
