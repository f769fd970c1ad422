//! Parses a rule: its head, its alternatives and their comments, and its lexer commands.

use super::{Parsed, Parser};
use crate::base::source::Span;
use crate::tools::import::antlr::ast::{self, Alternative, CodeKind, Command, Name, OptionValue, Rule};
use crate::tools::import::antlr::lex::Kind;
use crate::tools::import::antlr::problem::Problem;
use crate::tools::import::form::Line;

impl Parser<'_> {
    pub(super) fn rule(&mut self, lines: Vec<Line>, mode: Option<Name>) -> Parsed<Rule> {
        let is_fragment = self.eat("fragment");
        let name = self.name("the rule's name")?;
        self.in_lexer_rule = name.is_token();
        if is_fragment && !self.in_lexer_rule {
            self.problems.report(Problem::OnlyInLexerRules("`fragment`"), name.span);
        }
        let options = self.rule_head()?;
        let (alternatives, commands, code) = Default::default();
        let mut rule = Rule {
            lines,
            name,
            is_fragment,
            mode,
            options,
            alternatives,
            is_vertical: false,
            commands,
            code,
        };
        rule.lines.extend(self.comments.take_lines_before(self.token.span.start));
        self.expect(":")?;
        self.rule_body(&mut rule)?;
        while !self.in_lexer_rule && self.eat("catch") {
            self.code("[", CodeKind::Handler)?;
            self.code.pop();
            self.code("{", CodeKind::Handler)?;
        }
        if !self.in_lexer_rule && self.eat("finally") {
            self.code("{", CodeKind::Handler)?;
        }
        rule.code = std::mem::take(&mut self.code);
        Ok(rule)
    }

    /// Parses what stands between a rule's name and its `:`, and returns the options there.
    fn rule_head(&mut self) -> Parsed<Vec<OptionValue>> {
        let mut options = Vec::new();
        loop {
            if self.sees_block("options") {
                options.extend(self.options()?);
            } else if self.in_lexer_rule {
                return Ok(options);
            } else if self.sees("[") || self.eat("returns") || self.eat("locals") {
                self.code("[", CodeKind::Values)?;
            } else if self.eat("throws") {
                self.list(Self::option_value)?;
            } else if self.sees("@") {
                self.named_action()?;
            } else {
                return Ok(options);
            }
        }
    }

    /// Parses the alternatives of `rule` and its `;`.
    fn rule_body(&mut self, rule: &mut Rule) -> Parsed<()> {
        let mut arrow = None;
        loop {
            let mut alternative = self.alternative(0)?;
            if self.sees("->") {
                arrow = Some(self.token.span);
                rule.commands = self.commands()?;
            } else if !self.in_lexer_rule && self.eat("#") {
                alternative.name = Some(self.name("the alternative's name")?);
            }
            alternative.lines = self.comments.take_lines_before(self.previous.end);
            alternative.remark = self.comments.take_remark();
            rule.is_vertical |= self.sees("|") && self.token.line_breaks > 0;
            let has_more = self.eat("|");
            rule.is_vertical |= has_more && self.token.line_breaks > 0;
            if !has_more {
                self.end_of_rule(&mut alternative)?;
            }
            rule.alternatives.push(alternative);
            if !has_more {
                break;
            }
        }
        if let Some(arrow) = arrow.filter(|_| rule.alternatives.len() > 1) {
            self.problems.report(Problem::MisplacedCommand, arrow);
        }
        // The comments in a rule of one alternative read better above the rule than after its `=`.
        if let [only] = &mut rule.alternatives[..] {
            rule.lines.append(&mut only.lines);
        }
        Ok(())
    }

    /// Parses the `;` after `last`, and gives `last` the comments around it.
    fn end_of_rule(&mut self, last: &mut Alternative) -> Parsed<()> {
        if self.sees_rule() || self.token.kind == Kind::End {
            self.problems
                .report(Problem::MissingSemicolon, Span { start: self.previous.end, ..self.previous });
        } else if !self.eat(";") {
            return Err(self.expected("`|` or `;`"));
        }
        last.lines.extend(self.comments.take_lines_before(self.previous.end));
        last.remark = last.remark.take().or_else(|| self.comments.take_remark());
        Ok(())
    }

    /// Parses the options and elements of an alternative, inside `depth` groups.
    pub(super) fn alternative(&mut self, depth: usize) -> Parsed<Alternative> {
        let start = self.token.span;
        let options = self.element_options()?;
        let associativity = ast::option(&options, "assoc");
        if let Some(value) = associativity.filter(|value| value.text != "left" && value.text != "right") {
            self.problems
                .report(Problem::BadOption { option: "assoc", values: ["left", "right"] }, value.span);
        }
        let right_associative = associativity.filter(|value| value.text == "right").map(|value| value.span);
        let elements = self.elements(depth)?;
        Ok(Alternative { lines: Vec::new(), right_associative, elements, name: None, remark: None, start })
    }

    /// Parses `-> skip, pushMode(M)`.
    pub(super) fn commands(&mut self) -> Parsed<Vec<Command>> {
        let arrow = self.advance().span;
        if !self.in_lexer_rule {
            return Err(self.fail(Problem::OnlyInLexerRules("`->`"), arrow));
        }
        self.list(|parser| {
            let (name, mut argument) = (parser.name("a lexer command")?, None);
            if parser.eat("(") {
                let is_number = parser.token.kind == Kind::Number;
                argument =
                    Some(if is_number { parser.take_word() } else { parser.name("a name or a number")? });
                parser.expect(")")?;
            }
            Ok(Command { name, argument })
        })
    }
}
