//! Tokens that run to a closer, and tokens that a function scans.

use keller_runtime::id::{Context, Terminal};
use keller_runtime::lexing::{LexTables, Lexer, Scanned, Scanner};
use keller_runtime::tokens::{LexicalError, TokenSource};

use super::{Lexed, check};

#[test]
fn a_token_ends_at_its_first_closer() {
    check(
        r#"token C = "/*" .. "*/"; S = C | "*" | "/";"#,
        &[("/*/é/**/*/", "C:/*/é/**/ * /"), ("/*/", "!/*/")],
    );
    check(r#"token T = "'''" .. r"'{3,5}"; S = T | "'";"#, &[("'''a''b''''''", "T:'''a''b''''' '")]);
}

#[test]
fn nested_openers_need_closers_of_their_own() {
    let cases = [("/*/*a*/b*/*/", "C:/*/*a*/b*/ * /"), ("/*/**/", "!/*/**/"), ("/**//**/", "C:/**/ C:/**/")];
    check(r#"#[nested] token C = "/*" .. "*/"; S = C | "*" | "/";"#, &cases);
}

#[test]
fn a_closer_repeats_the_tag_of_its_opener() {
    let long = r#"token L = "[" eq:"="* "[" .. "]" eq "]"; S = L | "]";"#;
    check(long, &[("[[]]]", "L:[[]] ]"), ("[==[]=]]===]]==]]", "L:[==[]=]]===]]==] ]"), ("[=[]]", "![=[]]")]);

    let raw = r##"token R = "r" hashes:"#"* "\"" .. "\"" hashes; S = R | "#";"##;
    check(raw, &[(r#"r"""#, r#"R:r"""#), (r####"r##"a"#"###"####, r####"R:r##"a"#"## #"####)]);

    let heredoc = r#"token H = "<<" "-"? name:r"\w+" r"[^\n]*\n" .. r"\n[ \t]*" name "\n"; S = H | "x";"#;
    check(heredoc, &[("<<-ÉOF >f\na\nÉOFS\nÉ\n\tÉOF\nx", "H:<<-ÉOF >f\na\nÉOFS\nÉ\n\tÉOF\n x")]);

    check(r#"token D = tag:r"\$\w*\$" .. tag; S = D;"#, &[("$a$ $$ $ab$a$$$$$", "D:$a$ $$ $ab$a$ D:$$$$")]);
}

#[test]
fn the_pieces_of_an_opener_take_as_much_as_leaves_the_rest_a_match() {
    check(r#"token T = "a"* tag:r"a[ab]*" "b:" .. tag; S = T | "b";"#, &[("aaabb:..abb", "T:aaabb:..ab b")]);
}

#[test]
fn a_long_tag_is_found_where_a_plain_search_finds_it() {
    let lexed = Lexed::new(r#"token T = tag:r"[ab]+" ":" .. tag "."; S = T;"#);
    let (mut older, mut word) = ("a".to_owned(), "ab".to_owned());
    while word.len() < 600 {
        (older, word) = (word.clone(), word + &older);
    }
    // A Fibonacci word overlaps itself everywhere.
    for length in 30..100 {
        let (tag, body) = (
            &word[length % 7..][..length],
            format!("{}.{}.{}.", &word[..200], &word[..length + length % 7], word),
        );
        let end = body.find(&format!("{tag}.")).unwrap() + length + 1;
        assert!(
            lexed.show(&format!("{tag}:{body}")).starts_with(&format!("T:{tag}:{} !", &body[..end]))
                || end == body.len()
        );
    }
}

#[derive(Clone)]
struct Scanning<'a>(&'a LexTables, Option<usize>);

impl Scanner for Scanning<'_> {
    fn tables(&self) -> &LexTables {
        self.0
    }

    fn call(&self, _: Terminal, _: usize) -> Scanned {
        self.1.into()
    }
}

#[test]
fn the_length_from_a_scan_function_is_checked() {
    let lexed = Lexed::new(r#"#[scan(crate::raw)] token RAW = "r"; S = RAW;"#);
    let scan = |length| {
        let mut lexer = Lexer::with_scanner(Scanning(&lexed.tables, length), "réé".as_bytes());
        let token = lexer.next(&[Context(0)], |_| {});
        if token.terminal == Terminal::INVALID {
            Err(lexer.lexical_error(token, &|_| true))
        } else {
            Ok(token.end)
        }
    };
    assert_eq!(
        [Some(1), Some(3), Some(5), None].map(scan),
        [Ok(1), Ok(3), Ok(5), Err(Some(LexicalError::NoToken))]
    );
    for length in [0, 2, 6, usize::MAX] {
        assert!(matches!(scan(Some(length)), Err(Some(LexicalError::External(_)))), "{length}");
    }
}
