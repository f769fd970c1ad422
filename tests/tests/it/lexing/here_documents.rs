//! Delimited tokens with `#[ends_line]`.

use keller_tests::random::Rng;

use super::{Lexed, check, parser};

const SHELL: &str = r#"
    skip SPACE = r"\s+";
    token WORD = r"[a-z]+";
    #[ends_line] token DOC = "<<" word:r"\w+" .. "\n" word;
    pub Script = (WORD | DOC)*;
"#;

#[test]
fn a_here_document_ends_at_the_first_line_that_is_its_word() {
    check(
        SHELL,
        &[
            ("cat <<END\nEND\ncat <<END\nx\nEND\n", "WORD:cat DOC:<<END\nEND WORD:cat DOC:<<END\nx\nEND"),
            ("<<A\nA\n<<A\nA", "DOC:<<A\nA DOC:<<A\nA"),
            ("<<END\nENDING\n END\nEND x\nEND\nx", "DOC:<<END\nENDING\n END\nEND x\nEND WORD:x"),
            ("<<é\r\né\r\nx", "DOC:<<é\r\né WORD:x"),
            ("<<END\nENDING", "!<<END\nENDING"),
        ],
    );
    assert!(parser(SHELL).recognize("<<END\nEN").unwrap_err().is_incomplete());
}

#[test]
fn a_closer_without_a_tag_may_overlap_a_false_one_and_may_nest() {
    check(r#"#[ends_line] token T = "[" .. "]]"; pub S = T "\n";"#, &[("[a]] ]]]\n", "T:[a]] ]]] \n")]);
    let nested = r#"#[nested] #[ends_line] token T = "do" .. "\nend"; pub S = T;"#;
    check(nested, &[("do do\nend\nend", "T:do do\nend\nend"), ("do do\nend", "!do do\nend")]);
}

#[test]
fn random_bodies_end_where_a_search_by_lines_ends_them() {
    let (lexed, mut rng) = (Lexed::new(SHELL), Rng::new(1));
    for _ in 0..2000 {
        let body: String =
            (0..rng.below(10)).map(|_| ["\n", "\n", "E", "E", "\r", " "][rng.below(6)]).collect();
        let input = format!("<<E\n{body}");
        let ends_line = |&end: &usize| input[end..].is_empty() || input[end..].starts_with(['\n', '\r']);
        let expected = input.match_indices("\nE").map(|(at, _)| at + 2).find(ends_line);
        let first =
            keller_runtime::lexing::tokens(&lexed.tables, input.as_str(), &lexed.names).next().unwrap();
        assert_eq!((!first.is_error()).then_some(first.span().end), expected, "{input:?}");
    }
}
