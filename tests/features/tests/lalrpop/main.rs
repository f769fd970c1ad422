//! Runs the parsers that `build.rs` has made from the LALRPOP grammars in `lalrpop/`.
#![deny(warnings)]

// The grammars name `lalrpop_util`, as they do in their own crates. This crate stands in for it.
extern crate self as lalrpop_util;

mod support;

use keller_runtime::action_error::Wrapped;
use keller_runtime::{Error, ErrorKind, include_grammar};
use support::{Fault, Place, REJECTED, check};

include_grammar!(mod external);
include_grammar!(mod positions);
include_grammar!(mod recovering);
include_grammar!(mod script);

#[allow(dead_code)]
enum ParseError<L, T, E> {
    UnrecognizedToken { token: (L, T, L) },
    User { error: E },
}

impl<L, T, E> From<E> for ParseError<L, T, E> {
    fn from(error: E) -> Self {
        ParseError::User { error }
    }
}

#[allow(dead_code)]
struct ErrorRecovery<L, T, E>(ParseError<L, T, E>);

mod lexer {
    #[allow(dead_code)]
    pub struct Token<'input>(pub &'input str);
}

fn describe(error: Error) -> String {
    if error.kind() == ErrorKind::Action { error.message().to_owned() } else { REJECTED.to_owned() }
}

#[test]
fn a_grammar_with_its_own_lexer_gives_the_values_of_lalrpop() {
    check(support::SCRIPT, |input| script::parse(input, 10, &mut Vec::new(), input).unwrap_or_else(describe));
    assert_eq!(format!("{:?}", script::expr::parse("1*2", 1, &mut Vec::new(), "").unwrap()), "(1 * 2)");
}

#[test]
fn a_grammar_for_external_tokens_gives_the_values_of_lalrpop() {
    let locate = &|offset| Place(offset as u8);
    check(support::EXTERNAL, |input| {
        let mut places = Vec::new();
        let items = external::parse(support::tokens(input), &'u', &mut |place| places.push(place), locate);
        let (repaired, _) = external::parse_repaired(support::tokens(input), &'u', &mut drop, locate);
        assert!(items.is_err() || items.as_ref().ok() == repaired.as_ref());
        items.map_or_else(describe, |items| format!("{} {places:?}", items.join("; ")))
    });
    let error = external::parse(support::tokens("2-1"), &(), &mut drop, locate).unwrap_err();
    assert_eq!(error.into_source().unwrap().downcast::<Wrapped<Fault>>().unwrap().error, Fault(Place(0)));
}

#[test]
fn locations_are_those_of_lalrpop() {
    let show = |(start, end)| format!("{start}..{end}");
    check(support::POSITIONS, |input| show(positions::parse(input).unwrap()));
    // With a surplus `;`, `parse_repaired` runs the actions on the repaired tokens.
    check(support::POSITIONS, |input| show(positions::parse_repaired(&format!("{input};")).0.unwrap()));
}

#[test]
fn an_error_symbol_becomes_a_fallback() {
    check(support::RECOVERING, |input| recovering::parse(input, &mut Vec::new()).unwrap().join(", "));
    let (statements, errors) = recovering::parse_repaired("let = 1; let b = ;", &mut Vec::new());
    assert_eq!((statements.unwrap().join(", "), errors.len()), ("?=1, b=16..16".to_owned(), 2));
    for reserved in ["let skip = 1;", "let tag = 1;", "skip;", "print 1,;"] {
        assert!(recovering::recognize(reserved).is_err(), "{reserved}");
    }
}
