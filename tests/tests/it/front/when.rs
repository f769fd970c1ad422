//! `#[when(..)]` on the alternatives of templates.

use keller_generator::interpret::Interpreter;

use super::{read, rendered};

#[test]
fn each_instance_has_the_alternatives_that_its_arguments_allow() {
    let parser = Interpreter::new(
        r#"skip WS = " ";
        pub Body = Statement<false, "while">*;
        Statement<InLoop, Kind> =
              "x"
            | #[when(InLoop)] ("break" | #[when(Kind = "for")] "continue")
            | #[when(all(not(InLoop), any(Kind = "while", Kind = Other)))] "top"
            | "while" Statement<true, "while">
            | "for" Statement<true, "for">
            | "fn" Statement<false, Other>
            | "do" Statement<false, "do">;
        Other = ();"#,
    )
    .unwrap();
    for input in ["x top", "while break", "while for continue", "for fn top"] {
        assert!(parser.parse_tree(input).is_ok(), "{input}");
    }
    for input in ["break", "while top", "for while continue", "while fn break", "do top"] {
        assert!(parser.recognize(input).is_err(), "{input}");
    }
}

#[test]
fn a_rule_may_still_be_called_true() {
    let parser = Interpreter::new(r#"pub S = Twice<true>; Twice<X> = X X; true = "t";"#).unwrap();
    assert!(parser.recognize("tt").is_ok());
}

#[test]
fn misuses_are_explained() {
    let grammar = r#"pub S = #[when(X)] "a" | "b" true | Only<false> | Only<"c"> | Uses<true> | Asks<S>;
Only<Flag> = #[when(Flag)] "d";
Uses<Flag> = "e" Flag;
Asks<X> = "f" | #[when(X = Missing)] "g";
#[when(true)] T = "h";
"#;
    insta::assert_snapshot!("when", rendered(&read(grammar)));
}
