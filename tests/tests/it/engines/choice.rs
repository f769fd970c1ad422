//! Which engine a grammar gets, and what is said when it gets none.

use keller_generator::options::Engine::{self, Cyk, Dfa, Dpda, Pda};

use super::planned;

fn engines(text: &str) -> (Engine, Option<Engine>) {
    let (plan, diagnostics) = planned(text);
    let plan = plan.unwrap_or_else(|| panic!("{diagnostics}"));
    assert_eq!(plan.lr.is_some(), plan.tree_engine.is_some());
    assert_eq!(plan.dfa.is_some(), plan.engine == Dfa);
    assert_eq!(plan.cyk.is_some(), plan.engine == Cyk);
    (plan.engine, plan.tree_engine)
}

#[test]
fn the_first_engine_that_fits_is_taken() {
    for (text, expected) in [
        (r#"S = "a" S | "b";"#, (Dfa, Some(Dpda))),
        (r#"S = S "a" | "b";"#, (Dfa, Some(Dpda))),
        // Lists are left-recursive inside, and groups that lean differently may use one another.
        (r#"S = "a"+ "b" ++ "," ";" S | L; L = L "c" | "d";"#, (Dfa, Some(Dpda))),
        (r#"S = "a" ("b" S)?;"#, (Dfa, Some(Dpda))),
        (r#"S = "a"* "a"*;"#, (Dfa, Some(Pda))),
        // A rule that can never match does not count.
        (r#"S = "a" | "(" S U ")"; U = U "u";"#, (Dfa, Some(Dpda))),
        (r#"S = "a" S | S "b" | "c";"#, (Pda, Some(Pda))),
        (r#"S = "(" S ")" | "x";"#, (Dpda, Some(Dpda))),
        (r#"precedence { left "a"; } S = A "a" | "a" "a" "b"; A = "a";"#, (Dpda, Some(Dpda))),
        (r#"precedence { left "a"; } S = "a" S | ();"#, (Dfa, Some(Dpda))),
        (r#"#![engine(dfa)] S = "a"*;"#, (Dfa, None)),
        (r#"#![generate(recognize, tokens)] S = "a"* "a"*;"#, (Dfa, None)),
        (r#"#![generate(recognize)] S = "(" S ")" | "x";"#, (Dpda, Some(Dpda))),
        (r#"#![engine(pda)] S = "a";"#, (Pda, Some(Pda))),
        (r#"#![engine(cyk)] S = "a";"#, (Cyk, Some(Cyk))),
    ] {
        assert_eq!(engines(text), expected, "{text}");
    }
}

#[test]
fn a_dfa_that_is_too_large_gives_way() {
    let from_the_end = |place: usize| format!(r#"S = B* "1" B{{{place}}}; B = "0" | "1";"#);
    assert_eq!(engines(&from_the_end(8)).0, Dfa);
    assert_eq!(engines(&from_the_end(40)).0, Pda);
    assert_eq!(engines(&format!("#![limit(dfa_states = 100)] {}", from_the_end(8))).0, Pda);
    let doubling: String = (0..60).map(|i| format!("R{i} = R{0} R{0};", i + 1)).collect();
    assert_eq!(engines(&format!(r#"{doubling} R60 = "a";"#)).0, Dpda);
}

#[test]
fn ladders_and_chains_stay_small() {
    let ladder: String = (0..40).map(|i| format!(r#"E{i} = E{0} ("op{i}" E{0})*;"#, i + 1)).collect();
    let plan = planned(&format!(r#"{ladder} E40 = "x";"#)).0.unwrap();
    assert_eq!(plan.dfa.unwrap().state_count(), 3);
    for link in [r#""a" NEXT | "b" NEXT"#, r#"NEXT "a" | NEXT "b""#] {
        let chain: String =
            (0..3000).map(|i| format!("R{i} = {};", link.replace("NEXT", &format!("R{}", i + 1)))).collect();
        let plan = planned(&format!(r#"#![engine(dfa)] {chain} R3000 = ();"#)).0.unwrap();
        assert_eq!(plan.dfa.unwrap().state_count(), 3002);
    }
}

#[test]
fn falling_to_pda_warns_unless_it_is_asked_for_or_nothing_needs_it() {
    for (settings, start) in [
        ("", "warning[conflict]"),
        ("#![generate(recognize, parse_tree)]", "warning[conflict]"),
        ("#![engine(dpda)]", "error"),
        ("#![engine(pda)]", ""),
        ("#![engine(cyk)]", ""),
        ("#![engine(dfa)]", ""),
        ("#![generate(recognize)]", ""),
        ("#![allow(conflict)]", ""),
    ] {
        let (plan, diagnostics) = planned(&format!(r#"{settings} S = A | B; A = "x"; B = "x";"#));
        assert_eq!(diagnostics.split(':').next(), Some(start), "{settings}");
        assert_eq!(plan.is_none(), start == "error");
    }
}

#[test]
fn reasons() {
    let grammars = [
        r#"S = "a"+;"#,
        r#"#![generate(recognize)] S = "a"+;"#,
        r#"Value = "x" | "[" Value ** "," "]";"#,
        r#"S = "a" T | "c"; T = S "b";"#,
        r#"precedence { left "+"; } E = E "+" E | "n";"#,
        r#"precedence { left "a"; } S = A "a" | "a" "a" "b"; A = "a";"#,
        r#"#![limit(dfa_states = 50)] S = B* "1" B{8}; B = "0" | "1";"#,
        r#"S = () | "a" S "a" | "b" S "b";"#,
        r#"S = S S S | S S | "b";"#,
        r#"#![engine(pda)] E = Sum | "n"; Sum = E "+" E;"#,
    ];
    let reasons = grammars.map(|text| format!("{text}\n    {}\n", planned(text).0.unwrap().reason));
    insta::assert_snapshot!(reasons.concat());
}

/// The diagnostics of each grammar, which all have a plan or all have none.
fn diagnostics(grammars: &[&str], have_plans: bool) -> String {
    let rendered = grammars.iter().map(|text| {
        let (plan, diagnostics) = planned(&text.replace("; ", ";\n").replace("] ", "]\n"));
        assert_eq!(plan.is_some(), have_plans, "{text}");
        diagnostics + "\n"
    });
    rendered.collect()
}

#[test]
fn refusals() {
    insta::assert_snapshot!(diagnostics(
        &[
            r#"#![engine(dfa)] S = "a" S "b" | ();"#,
            r#"#![engine(dfa)] S = "a" S | S "b" | ();"#,
            r#"#![engine(dfa)] #![generate(recognize, parse_tree)] S = "a";"#,
            r#"#![engine(dfa)] pub S: u8 = "a" => { 1 };"#,
            r#"#![engine(dfa)] precedence { left "a"; } S = A "a" | "a" "a" "b"; A = "a";"#,
            r#"#![engine(dfa)] #![limit(dfa_states = 50)] S = B* "1" B{8}; B = "0" | "1";"#,
            r#"#![limit(lr_states = 3)] S = "a" "b" "c" "d";"#,
            r#"#![engine(cyk)] precedence { left "+"; } E = E "+" E | "n";"#,
            r#"#![engine(cyk)] #[contextual] token AS = "as"; S = r"[a-z]+" AS;"#,
            r#"#![scannerless] skip WS = " "; #[priority(1)] token A = "a"; S = A;"#,
            r#"#![scannerless] precedence { left "<"; left "<<"; } E = E "<" E | E "<<" E | "n";"#,
        ],
        false
    ));
}

#[test]
fn warnings() {
    insta::assert_snapshot!(diagnostics(
        &[
            r#"S = A B | "a"; A = "b"; B = "(" B ")" | C; C = "c" B;"#,
            r#"S = "a" S;"#,
            r#"#![engine(pda)] A = B | "a"; B = N A; N = ();"#,
            r#"#![engine(pda)] S = N*; N = "k"?;"#,
            r#"S = "a" | B; #[allow(useless_rule)] B = "b" B;"#,
        ],
        true
    ));
}
