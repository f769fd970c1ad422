//! A shell's here-documents, whose bodies follow the line that announces them.

use std::collections::VecDeque;
use std::ops::Range;

use keller_tests::random::Rng;

use crate::shown;

in_both_shapes! {
    #![allow(performance)]
    #![scan_state(std::collections::VecDeque<&'input str>)]
    #![generate(recognize, parse, parse_repaired, parse_tree, parse_recovering, parse_document, tokens, stream)]

    skip SPACE = " "+;
    token WORD = r"[a-z]+";
    #[scan_with(super::announce)]
    token REDIRECT = r"<<[A-Z]+";
    #[scan_with(|text, matched, pending| Ok(match pending.pop_front() {
        Some(word) => (super::body_end(text, matched.start, word)?, BODY),
        None => (matched.end, NEWLINE),
    }))]
    #[kinds(NEWLINE, BODY)]
    #[display("a line break")]
    token NEWLINE = "\n";
    #[display("a here-document")]
    token BODY;

    pub Script: Vec<Vec<&'input str>> = Line **? NEWLINE;
    Line: Vec<&'input str> = (WORD (WORD | REDIRECT)*) ++ "|" bodies:BODY* => { bodies };
}

fn announce<'a>(
    text: &'a str,
    at: Range<usize>,
    pending: &mut VecDeque<&'a str>,
) -> Result<usize, &'static str> {
    pending.push_back(&text[at.start + 2..at.end]);
    Ok(at.end)
}

/// The end of the first line that is `word`, after the line break at `start`.
fn body_end(text: &str, start: usize, word: &str) -> Result<usize, &'static str> {
    let mut end = start;
    for line in text[start + 1..].split('\n') {
        end += 1 + line.len();
        if line == word {
            return Ok(end);
        }
    }
    Err("the here-document is never closed")
}

#[test]
fn bodies_follow_in_the_order_of_their_announcements() {
    let text = "cat <<A <<B | wc\nB\n| |\nA\nA\nB\nls\ncat <<E\nE";
    let lines = vec![vec!["\nB\n| |\nA", "\nA\nB"], vec![], vec!["\nE"]];
    assert_eq!(both!(shell => shell::parse(text)), Ok(lines));
    let names = both!(shell => Vec::from_iter(shell::tokens(text).map(|token| token.name().to_owned())));
    assert_eq!(names.iter().filter(|name| *name == "BODY").count(), 3);
    let streamed = both!(shell => {
        let mut stream = shell::stream();
        text.as_bytes().chunks(3).try_for_each(|piece| stream.feed(piece)).and_then(|()| stream.finish())
    });
    assert_eq!(streamed, Ok(()));
}

#[test]
fn an_error_is_found_with_the_state_that_the_parse_had() {
    let error = |text| both!(shell => shell::recognize(text)).unwrap_err().to_string();
    assert_eq!(error("cat <<A\n| |\nA\nls | | wc"), "4:6: expected WORD, found `|`");
    assert!(error("cat <<A <<B\nA\nb\n").starts_with("2:2: "));
    assert!(error("cat <<A <<B\nA\nb\n").ends_with(": the here-document is never closed"));
}

#[test]
fn a_repair_keeps_each_body_with_its_word() {
    let text = "cat <<A | | wc <<B\nB\nA\n? ?\nB\n| ls <<C\nC\n";
    let (lines, errors) = both!(shell => shell::parse_repaired(text));
    assert_eq!(shown(&errors)[0], "1:11: expected WORD, found `|`");
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.line())), [1, 6]);
    assert_eq!(lines, Some(vec![vec!["\nB\nA", "\n? ?\nB"], vec!["\nC"]]));
}

/// A script with stray bars, and its bodies. The bodies hold the other words, and text that is no token.
fn broken_script(rng: &mut Rng, lines: usize) -> (String, Vec<String>) {
    let (mut text, mut bodies) = (String::new(), Vec::<String>::new());
    for _ in 0..lines {
        let words: Vec<_> = (0..rng.below(4)).map(|_| ["A", "B", "C"][rng.below(3)]).collect();
        text += "cat";
        for word in &words {
            text += &format!(" <<{word}{}", ["", "", "", " | wc", " | wc", " | | wc"][rng.below(6)]);
        }
        for word in words {
            let filler =
                ["A", "B", "C", "? ?", ""].into_iter().filter(|&line| line != word && rng.percent(50));
            bodies.push(filler.chain([word]).map(|line| format!("\n{line}")).collect());
            text += &bodies[bodies.len() - 1];
        }
        text += "\n";
    }
    (text, bodies)
}

/// The longer scripts have several of the parts between which `parse_recovering` takes checkpoints.
#[test]
fn recovery_finds_every_body_of_random_scripts() {
    for seed in 0..40 {
        let (text, bodies) = broken_script(&mut Rng::new(seed), if seed < 3 { 300 } else { 8 });
        let (found, errors) = both!(shell => {
            let (tree, errors) = shell::parse_recovering(&text);
            let found = tree.tokens().filter(|token| !token.is_skipped()).filter(|token| token.kind() == shell::nodes::token::BODY);
            (Vec::from_iter(found.map(|token| token.text().to_owned())), errors)
        });
        assert_eq!(found, bodies, "in {text:?}");
        assert_eq!(errors.len(), text.matches("| |").count(), "in {text:?}");
        assert_eq!(errors.first(), direct::recognize(&text).err().as_ref());
    }
}

#[test]
fn a_document_sees_an_edit_that_changes_the_state_far_ahead() {
    let text = format!("cat <<A\n{}B\n{}A\nls\n", "ls\n".repeat(3000), "wc\n".repeat(3000));
    let mut document = direct::parse_document(text);
    for word in ["B", "C", "A"] {
        document.edit(6..7, word).unwrap();
        let (tree, errors) = direct::parse_recovering(document.text());
        assert_eq!(document.errors(), errors);
        assert_eq!(document.tree().root().to_string(), tree.root().to_string());
        assert_eq!(errors.is_empty(), word == "A");
    }
}
