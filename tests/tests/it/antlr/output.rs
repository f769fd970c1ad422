//! The text of a translation.

use keller_generator::options::Options;

use super::{text, translate};

pub const EXAMPLE: &str = r#"/*
 * Sums, by an author.
 */
grammar Sums;

// The whole file.
file : statement* EOF ; // Perhaps empty.

statement
    // The usual case.
    : name=NAME '=' sum ';' # Assign
    | 'skip' ~';'* /* anything */ ';' # Skip // Ignored.
    ;

sum : <assoc=right> sum '^' sum | sum ('+' | '-') sum { add(); } | NAME ;

/** A name. */
NAME : ('a'..'z')+ DIGITS ;
DIGITS : [0-9]* ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
PLUS : '+' ;

// The end.
"#;

#[test]
fn names_comments_and_layout_carry_over() {
    insta::assert_snapshot!(text(&translate(&[("Sums.g4", EXAMPLE)], &Options::new())));
}

#[test]
fn later_messages_point_into_the_original_files() {
    let files = [
        ("P.g4", "parser grammar P; options { tokenVocab = L; } s: A B EOF;"),
        ("L.g4", "lexer grammar L; A: [ab]; B: 'b';"),
    ];
    let translation = translate(&files, &Options::new());
    let imported = translation.result.unwrap();
    let compilation = keller_generator::compile_lowered(imported.lower("P.g4", &Options::new()));
    let [shadowed] = &imported.all_diagnostics(compilation.diagnostics)[..] else { panic!("one warning") };
    let span = shadowed.span().unwrap();
    let source = &translation.sources[span.source()];
    assert_eq!((&*source.name, &source.text[span.range()]), ("L.g4", "B"));
}
