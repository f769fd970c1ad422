//! The parts of Keller's own notation that imported grammars rely on.

use keller_generator::format::format;
use keller_generator::front::lower;

#[test]
fn the_arrow_of_a_result_is_formatted_like_that_of_an_action() {
    let formatted = format(r#"pub S: u8 = "a"=>?{Ok(1)}|"bc"=>{2};"#).unwrap();
    assert_eq!(formatted, "pub S: u8 =\n      \"a\"  =>? { Ok(1) }\n    | \"bc\" => { 2 };\n");
    assert!(lower::from_text(r#"pub S: u8 = "a" => ? { Ok(1) };"#).is_err());
}

#[test]
fn a_token_called_left_never_starts_a_line_of_a_level() {
    let formatted = format(&format!("precedence {{ right {}; }}", "left A ".repeat(60))).unwrap();
    assert!(formatted.lines().count() > 5 && !formatted.contains("  left"), "{formatted}");
}

#[test]
fn a_position_needs_a_function_and_an_error_does_not() {
    let with = |attribute: &str| lower::from_text(&format!(r#"#![{attribute}] pub S: u8 = "s" => {{ 1 }};"#));
    assert!(with("position(u32, |at| at as u32)").is_ok() && with("action_error(Map<A, B>)").is_ok());
    assert!(with("position(u32)").unwrap_err().contains("`,` and a function"));
}

#[test]
fn the_spans_of_lalrpop_are_refused_where_the_next_token_depends_on_the_parse() {
    for rest in [
        r#"#![scannerless] pub S = "s";"#,
        r#"#![contextual] pub S = "s";"#,
        r#"skip C = "/*" .. "*/"; pub S = "s";"#,
        r#"#[push(M)] token Q = "'"; mode M { #[pop] token E = "'"; } pub S = Q E;"#,
    ] {
        let error = lower::from_text(&format!("#![spans(lalrpop)] {rest}")).unwrap_err();
        assert!(error.contains("needs tokens that are plain patterns"), "{rest}: {error}");
    }
}
