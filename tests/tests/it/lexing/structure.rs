//! Modes and indentation.

use super::{Lexed, check, parser, verdicts};

pub(super) const STRINGS: &str = r##"
    skip WS = " ";
    token ID = r"[a-z]+";
    #[push(Str)] token QUOTE = "\"";
    #[push(main)] token LEFT = "{";
    #[pop] token RIGHT = "}";
    mode Str {
        token TEXT = r#"[^"$]+"#;
        #[push(main)] token OPEN = "${";
        #[pop] token END = "\"";
    }
    E = ID | LEFT E RIGHT | QUOTE (TEXT | OPEN E RIGHT)* END;"##;

pub(super) const BLOCKS: &str = r#"
    skip WS = r"[ \t\f]+|\\\n|;.*";
    token NL = r"\r?\n";
    indentation { newline NL; indent IN; dedent OUT; brackets "(" ")"; }
    File = Line*;
    Line = Item+ NL | Item+ ":" NL IN Line+ OUT;
    Item = r"[a-z]" | "(" Item* ")";"#;

#[test]
fn modes_nest() {
    let cases = [(
        r#""a ${ {"b"} }c" d"#,
        r#"QUOTE:" TEXT:a  OPEN:${ LEFT:{ QUOTE:" TEXT:b END:" RIGHT:} RIGHT:} TEXT:c END:" ID:d"#,
    )];
    check(STRINGS, &cases);
    check(STRINGS, &[("} a", "RIGHT:} ID:a"), ("\"a", "QUOTE:\" TEXT:a !")]);
}

#[test]
fn a_switch_replaces_the_mode() {
    let grammar = r#"
        #[modes(main, Body)] token DOT = ".";
        token KEY = "k"; #[switch(Body)] token RULE = "-";
        mode Body { token TEXT = r"[a-z-]+"; }
        S = DOT | KEY | RULE | TEXT;"#;
    check(grammar, &[("k.-k-.", "KEY:k DOT:. RULE:- TEXT:k- DOT:.")]);
}

#[test]
fn modes_may_nest_deeper_than_the_stack() {
    let (depth, parser) = (100_000, parser(STRINGS));
    let work = move || {
        assert!(parser.recognize(&*format!("{}a{}", "{".repeat(depth), "}".repeat(depth))).is_ok());
        assert_eq!(parser.recognize(&*"{".repeat(depth)).unwrap_err().span(), depth - 1..depth);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn indentation_follows_python() {
    let lexed = Lexed::new(BLOCKS);
    for (input, tokens) in [
        ("", ""),
        ("a", "a NL"),
        ("a\n  b\r\n    c\nd\n", "a NL IN b NL IN c NL OUT OUT d NL"),
        ("a\n b\n  c", "a NL IN b NL IN c NL OUT OUT"),
        ("\n  ; note\na\n\n b\n; note\n   \n c\n  ", "a NL IN b NL c NL OUT"),
        ("a (\n  b\n ) c\nd", "a ( b ) c NL d NL"),
        ("a \\\n  b\nc", "a b NL c NL"),
        ("a\n b\n   \x0c c", "a NL IN b NL c NL OUT"),
        ("a\n\tb\n\t c\n\td", "a NL IN b NL IN c NL OUT d NL OUT"),
        ("\u{feff} a", "IN a NL OUT"),
        ("a\n (b\n", "a NL IN ( b"),
        ("a\n    b\n  c\n  d\ne", "a NL IN b NL ! c NL d NL OUT e NL"),
        ("a\n\tb\n        c", "a NL IN b NL ! c NL OUT"),
    ] {
        assert_eq!(lexed.show(input).replace(":\n", "").replace(":\r\n", ""), tokens, "on {input:?}");
    }
}

#[test]
fn the_token_after_an_indent_is_read_in_the_context_after_it() {
    let grammar = r#"
        #![contextual]
        skip WS = " "; token NL = "\n"; token KEY = r"[a-z0-9]+"; token NUM = r"[0-9.]+";
        indentation { newline NL; indent IN; dedent OUT; }
        S = (KEY NL IN (NUM NL)+ OUT)*;"#;
    verdicts(&parser(grammar), &["1\n 1\n 2.5\nb\n 3"], &["a\n b", "a\n 1\n2.5\n 1"]);
}
