//! Inputs on which a lexer that rescans takes 10^10 steps or more, and so does not finish.

use super::Lexed;

const LENGTH: usize = 200_000;

fn count(grammar: &str, input: &str) -> usize {
    let lexed = Lexed::new(grammar);
    keller_runtime::lexing::tokens(&lexed.tables, input, &lexed.names)
        .filter(|token| !token.is_error())
        .count()
}

#[test]
fn falling_back_does_not_rescan() {
    assert_eq!(count(r#"S = "a" | r"a*b";"#, &"a".repeat(1_000_000)), 1_000_000);
    assert_eq!(count(r#"S = "a" | "b" | r"(ab)*c" | r"(bab|aba)*d";"#, &"ab".repeat(LENGTH / 2)), LENGTH);
}

#[test]
fn invalid_text_does_not_rescan() {
    assert_eq!(count(r#"S = r"a*b";"#, &"a".repeat(LENGTH)), 0);
    assert_eq!(count(r#"token C = "<" .. ">"; S = C;"#, &"<".repeat(LENGTH)), 0);
}

#[test]
fn the_search_for_a_closer_does_not_rescan() {
    let (run, half) = ("a".repeat(LENGTH), "a".repeat(LENGTH / 2));
    assert_eq!(count(r#"token T = "<" .. r"a*b"; S = T;"#, &format!("<{run}.b")), 1);
    assert_eq!(count(r#"#[nested] token T = r"a*<" .. ">"; S = T;"#, &format!("<{run}>")), 1);
    assert_eq!(count(r#"token T = t:r"a+b" ":" .. t; S = T;"#, &format!("{half}b:{run}b")), 1);
    assert_eq!(count(r#"token T = t:"a"+ ":" .. "a"* t r"a*b"; S = T;"#, &format!("a:{run}.ab")), 1);
    let nest = format!("{}{}", "(*".repeat(LENGTH), "*)".repeat(LENGTH));
    assert_eq!(count(r#"#[nested] token T = "(*" .. "*)"; S = T;"#, &nest), 1);
}
