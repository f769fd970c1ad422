//! `#[scan_with]` beside the lexer's other features.

mod no_state {
    keller_macros::grammar! {
        #![generate(parse)]
        skip SPACE = r"\s+";
        // A star is a bullet at the start of a line, which only the text before it can tell.
        #[scan_with(|text, at, ()| Ok((at.end, if text[..at.start].ends_with('\n') { BULLET } else { STAR })))]
        #[kinds(STAR, BULLET)]
        token STAR = "*";
        skip BULLET;
        #[scan_with(|text, at, _| Ok(text[at.start + 1..at.end].parse().unwrap()))]
        token JUMP = r"@[0-9]+";
        #[scan(str::len_if_any)]
        token REST = "#";
        use super::str;

        pub Items: Vec<&'input str> = (STAR | JUMP | REST | r"[é]")*;
    }
}

mod str {
    pub fn len_if_any(rest: &str) -> Option<usize> {
        Some(rest.len())
    }
}

mod indented {
    keller_macros::grammar! {
        #![contextual]
        #![scan_state(u32)]
        #![generate(parse)]
        skip SPACE = " "+;
        token NEWLINE = "\n";
        indentation { newline NEWLINE; indent INDENT; dedent DEDENT; }
        token WORD = r"[a-z]+";
        #[scan_with(|_, at, count| { *count += 1; Ok((at.end, if *count % 2 == 1 { ODD } else { EVEN })) })]
        #[kinds(ODD, EVEN)]
        token MARK = "*";
        token ODD;
        token EVEN;

        pub Lines: String = lines:Line* => { lines.concat() };
        Line: String = mark:Mark ("if" WORD)? NEWLINE block:(INDENT lines:Line+ DEDENT)?
            => { format!("{mark}{}", block.unwrap_or_default().concat()) };
        Mark: char = ODD => { 'o' } | EVEN => { 'e' };
    }
}

#[test]
fn a_function_sees_the_text_before_its_token_and_may_choose_a_skipped_kind() {
    assert_eq!(no_state::parse("é *\n* é # *"), Ok(vec!["é", "*", "é", "# *"]));
}

#[test]
fn an_impossible_end_is_an_error() {
    assert_eq!(no_state::parse("é @7é"), Ok(vec!["é", "@7é"]));
    for text in ["é @3é", "é @1é", "é @6é", "é @8é"] {
        let error = no_state::parse(text).unwrap_err();
        assert!(error.span() == (3..5) && error.message().contains("scan function"), "{text}: {error}");
    }
}

#[test]
fn a_token_after_an_indent_changes_the_state_once() {
    assert_eq!(indented::parse("* if if\n  *\n    *\n    *\n*\n").as_deref(), Ok("oeoeo"));
}
