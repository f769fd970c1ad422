//! Parses the predicate of `#[cfg(..)]`.
//!
//! ```text
//! condition = "feature" "=" STRING | "true" | "false"
//!           | ("all" | "any") "(" condition **? "," ")" | "not" "(" condition ","? ")"
//! ```
//!
//! Rust's other options are refused, so that a grammar means the same wherever it is compiled: a build
//! script cannot know `test`, and the command line has no `target_os`.

use super::ast::Condition;
use super::parser::{Parsed, Parser};
use super::problem::Problem;
use crate::front::grammar::Name;

impl Parser<'_> {
    /// Parses the one predicate of `cfg(..)` or `not(..)`, and the `)`. `depth` counts the enclosing predicates.
    pub fn only_condition(&mut self, depth: usize) -> Parsed<Condition> {
        let condition = self.condition(depth)?;
        self.eat(",");
        self.expect(")", "`)` after the one predicate").map(|()| condition)
    }

    fn condition(&mut self, depth: usize) -> Parsed<Condition> {
        let word = self.name("a predicate such as `feature = \"name\"`")?;
        self.check_nesting(depth, word.span)?;
        match &word.text[..] {
            "feature" => {
                self.expect("=", "`=` and the feature's name in quotes")?;
                let text = self.string("the feature's name in quotes")?;
                Ok(Condition::Feature(Name { text, span: self.previous() }))
            }
            "true" => Ok(Condition::All(Vec::new())),
            "false" => Ok(Condition::Any(Vec::new())),
            "all" => self.conditions(depth + 1).map(Condition::All),
            "any" => self.conditions(depth + 1).map(Condition::Any),
            "not" => {
                self.expect("(", "`(`")?;
                Ok(Condition::Not(Box::new(self.only_condition(depth + 1)?)))
            }
            _ => Err(self.report(Problem::UnknownCondition(word.text), word.span)),
        }
    }

    /// Parses the bracketed operands of `all` or `any`. As in Rust, there may be none.
    fn conditions(&mut self, depth: usize) -> Parsed<Vec<Condition>> {
        self.expect("(", "`(`")?;
        if self.eat(")") {
            return Ok(Vec::new());
        }
        self.list(")", |parser| parser.condition(depth))
    }
}
