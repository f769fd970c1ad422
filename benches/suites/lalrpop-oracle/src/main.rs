//! Checks the LALRPOP importer against LALRPOP: the results that its tests expect, and the locations of a
//! random grammar.

#[path = "../../../../tests/features/tests/lalrpop/support.rs"]
mod support;

use lalrpop_util::{ParseError, lalrpop_mod};
use support::{Place, REJECTED, check};

lalrpop_mod!(external);
lalrpop_mod!(positions);
lalrpop_mod!(random);
lalrpop_mod!(recovering);
lalrpop_mod!(script);
keller_runtime::include_grammar!(mod imported = "keller/random");

fn describe<L, T, E>(error: ParseError<L, T, E>, of_user: impl Fn(E) -> String) -> String {
    if let ParseError::User { error } = error { of_user(error) } else { REJECTED.to_owned() }
}

fn main() {
    check(support::SCRIPT, |input| {
        let parsed = script::CommandParser::new().parse(10, &mut Vec::new(), input);
        parsed.unwrap_or_else(|error| describe(error, str::to_owned))
    });
    check(support::EXTERNAL, |input| {
        let mut places = Vec::new();
        let tokens =
            support::tokens(input).map(|(start, token, end)| (Place(start as u8), token, Place(end as u8)));
        match external::ItemsParser::new().parse(&'u', &mut |place| places.push(place), tokens) {
            Ok(items) => format!("{} {places:?}", items.join("; ")),
            Err(error) => describe(error, |fault| format!("{fault:?}")),
        }
    });
    check(support::RECOVERING, |input| {
        recovering::StatementsParser::new().parse(&mut Vec::new(), input).unwrap().join(", ")
    });
    check(support::POSITIONS, |input| {
        let (start, end) = positions::CaseParser::new().parse(input).unwrap();
        format!("{start}..{end}")
    });

    let (original, mut accepted) = (random::TopParser::new(), 0);
    for input in include_str!(concat!(env!("OUT_DIR"), "/inputs.txt")).lines() {
        let wanted = original.parse(input).ok();
        assert_eq!(imported::parse(input).ok(), wanted, "{input}");
        assert!(wanted.is_none() || imported::parse_repaired(&format!("{input};")).0 == wanted, "{input}");
        accepted += usize::from(wanted.is_some());
    }
    assert!(accepted > 0);
    println!("The importer agrees with LALRPOP, and on the locations of {accepted} random inputs too.");
}
