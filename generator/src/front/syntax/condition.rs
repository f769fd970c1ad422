//! Parses the predicates of `#[cfg(..)]` and `#[when(..)]`.
//!
//! ```text
//! condition = atom | "true" | "false"
//!           | ("all" | "any") "(" condition **? "," ")" | "not" "(" condition ","? ")"
//! atom      = "feature" "=" STRING          in `cfg`
//!           | PARAMETER ("=" reference)?    in `when`
//! ```
//!
//! `cfg` refuses Rust's other options, so that a grammar means the same wherever it is compiled: a build
//! script cannot know `test`, and the command line has no `target_os`.

use super::ast::{ArgumentTest, Condition};
use super::parser::{Parsed, Parser};
use super::problem::Problem;
use crate::front::grammar::Name;

/// What a predicate is built from.
pub trait Atom: Sized {
    /// What a message says was expected.
    const EXPECTED: &str;

    /// Parses the rest of an atom that starts with `word`.
    fn parse(parser: &mut Parser<'_>, word: Name) -> Parsed<Self>;
}

/// The name of a feature.
impl Atom for Name {
    const EXPECTED: &str = "a predicate such as `feature = \"name\"`";

    fn parse(parser: &mut Parser<'_>, word: Name) -> Parsed<Self> {
        if word.text != "feature" {
            return Err(parser.report(Problem::UnknownCondition(word.text), word.span));
        }
        parser.expect("=", "`=` and the feature's name in quotes")?;
        let text = parser.string("the feature's name in quotes")?;
        Ok(Name { text, span: parser.previous() })
    }
}

impl Atom for ArgumentTest {
    const EXPECTED: &str = "a parameter of the template";

    fn parse(parser: &mut Parser<'_>, parameter: Name) -> Parsed<Self> {
        let symbol = if parser.eat("=") { Some(parser.reference()?) } else { None };
        Ok(ArgumentTest { parameter, symbol })
    }
}

impl Parser<'_> {
    /// Parses the one predicate of an attribute or of `not(..)`, and the `)`. `depth` counts the enclosing predicates.
    pub fn only_condition<A: Atom>(&mut self, depth: usize) -> Parsed<Condition<A>> {
        let condition = self.condition(depth)?;
        self.eat(",");
        self.expect(")", "`)` after the one predicate").map(|()| condition)
    }

    fn condition<A: Atom>(&mut self, depth: usize) -> Parsed<Condition<A>> {
        let word = self.name(A::EXPECTED)?;
        self.check_nesting(depth, word.span)?;
        match &word.text[..] {
            "true" => Ok(Condition::All(Vec::new())),
            "false" => Ok(Condition::Any(Vec::new())),
            "all" => self.conditions(depth + 1).map(Condition::All),
            "any" => self.conditions(depth + 1).map(Condition::Any),
            "not" => {
                self.expect("(", "`(`")?;
                Ok(Condition::Not(Box::new(self.only_condition(depth + 1)?)))
            }
            _ => A::parse(self, word).map(Condition::Atom),
        }
    }

    /// Parses the bracketed operands of `all` or `any`. As in Rust, there may be none.
    fn conditions<A: Atom>(&mut self, depth: usize) -> Parsed<Vec<Condition<A>>> {
        self.expect("(", "`(`")?;
        if self.eat(")") {
            return Ok(Vec::new());
        }
        self.list(")", |parser| parser.condition(depth))
    }
}
