//! Lazy repetitions in tokens, and ties that the order of the tokens decides.

use super::check;

#[test]
fn a_lazy_loop_stops_at_the_first_closer() {
    let cases = [("<a><b>", "T:<a> T:<b>"), ("<>>", "T:<> !>")];
    check(r#"token T = "<" #[lazy] r"."* ">"; S = T;"#, &cases);
    check(r#"#[lazy] token T = "<" r"."* ">"; S = T;"#, &cases);
    check(r#"#[lazy] fragment ANY = r"."*; token T = "<" ANY ">"; S = T;"#, &cases);
    check(r#"token T = "<" #[lazy] r"[^,]" ** "," ">"; S = T;"#, &[("<a,>>", "T:<a,>>"), ("<>>", "T:<> !>")]);
}

#[test]
fn an_earlier_choice_outlives_a_later_match() {
    let input = r#"'a\'b'"#;
    check(r#"token T = "'" #[lazy] ("\\'" | r".")* "'"; S = T | "b" | "'";"#, &[(input, r"T:'a\'b'")]);
    check(r#"token T = "'" #[lazy] (r"." | "\\'")* "'"; S = T | "b" | "'";"#, &[(input, r"T:'a\' b '")]);
}

#[test]
fn an_operand_of_a_set_operation_is_a_whole() {
    check(
        r#"token T = ("<" #[lazy] r"."* ">" - "<>") "!"; S = T;"#,
        &[("<a>!", "T:<a>!"), ("<a>>!", "!<a> !>!")],
    );
}

#[test]
fn the_first_token_wins_on_request() {
    let grammar = r#"
        #![ties(first)]
        skip WS = " ";
        #[priority(-1)] token LAST = r"[a-z]+";
        token LOW = r"[a-m]+";
        token IF = "if";
        token HIGH = r"[m-z]+";
        token SAME = r"[m-z]+";
        #[priority(1)] token RAISED = r"b+";
        S = LAST | LOW | IF | HIGH | SAME | RAISED | "all" | "bb";"#;
    check(grammar, &[("m if z az all bb", "LOW:m LOW:if HIGH:z LAST:az all RAISED:bb")]);
}
