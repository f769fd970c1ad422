//! Parses the items of a file: `use`, the `grammar` line, and rules.

use super::{Parsed, Parser};
use crate::tools::import::form::{Line, Piece};
use crate::tools::import::lalrpop::ast::{Alternative, Grammar, Header, Name, Parameter, Rule};
use crate::tools::import::lalrpop::lex::Kind;
use crate::tools::import::lalrpop::problem::Error;

impl Parser<'_, '_, '_> {
    pub(super) fn grammar(&mut self) -> Grammar {
        let mut grammar = Grammar { heading: self.lines(), ..Grammar::default() };
        let (mut has_header, first_token) = (false, self.span());
        while self.peek(0).kind != Kind::End && !self.report.has_given_up() {
            let (lines, start) = (self.lines(), self.at);
            if self.item(lines, &mut grammar, &mut has_header).is_err() {
                self.skip_from(start, &[";"]);
            }
        }
        if !has_header && !self.unparsed_words.contains("grammar") {
            self.report.error(Error::NoHeader, first_token);
        }
        Grammar { epilogue: self.lines(), ..grammar }
    }

    fn item(&mut self, mut lines: Vec<Line>, grammar: &mut Grammar, has_header: &mut bool) -> Parsed<()> {
        self.parameters.clear();
        let first = self.span();
        if self.eat("#![") {
            let inner = self.rust_until(&["]"], "an attribute")?;
            grammar.dropped_attributes.push(format!("#![{}]", inner.text));
            grammar.header.lines.extend(lines);
            return self.expect("]");
        } else if self.eat("use") {
            lines.extend(self.inner_lines());
            let path = self.code()?;
            self.expect(";")?;
            lines.extend(self.remark().map(Line::Comment));
            grammar.imports.push((lines, path));
            return Ok(());
        }
        let is_repeated = if self.eat("match") {
            grammar.match_block.replace(self.match_block(lines, first)?).map(|_| "`match` block")
        } else if self.eat("extern") {
            grammar.extern_block.replace(self.extern_block(lines, first)?).map(|_| "`extern` block")
        } else {
            let attributes = self.attributes()?;
            if !self.eat("grammar") {
                let mut rule = self.rule(lines)?;
                self.apply_to_rule(attributes, &mut rule);
                grammar.rules.push(rule);
                return Ok(());
            }
            grammar.dropped_attributes.extend(self.of_grammar(attributes));
            grammar.header.lines.extend(lines);
            self.header(&mut grammar.header)?;
            std::mem::replace(has_header, true).then_some("`grammar` line")
        };
        if let Some(what) = is_repeated {
            self.report.error(Error::Second(what), first);
        }
        Ok(())
    }

    /// Parses the rest of `grammar<..>(..) where ..;`.
    fn header(&mut self, header: &mut Header) -> Parsed<()> {
        let mut generics = Vec::new();
        if self.eat("<") {
            let parameters = self.list(">", |parser| parser.rust_until(&[",", ">"], "a type parameter"))?;
            let texts: Vec<_> = parameters.iter().map(|parameter| &parameter.text[..]).collect();
            generics.extend(
                parameters.first().map(|first| Piece::new(format!("<{}>", texts.join(", ")), first.origin)),
            );
        }
        if self.eat("(") {
            header.parameters = self.list(")", |parser| {
                let name = parser.name("the name of a parameter")?;
                parser.expect(":")?;
                Ok(Parameter { name, ty: parser.rust_until(&[",", ")"], "a type")?.text })
            })?;
        }
        if self.sees("where") {
            generics.push(self.rust_until(&[";"], "a `where` clause")?);
        }
        header.generics = generics
            .into_iter()
            .reduce(|first, clause| Piece::new(format!("{} {}", first.text, clause.text), first.origin));
        self.expect(";")
    }

    fn rule(&mut self, mut lines: Vec<Line>) -> Parsed<Rule> {
        let is_public = self.eat("pub");
        if is_public && self.eat("(") {
            self.rust_until(&[")"], "`crate` or a path")?;
            self.expect(")")?;
        }
        let name = self.rule_name("a rule, or `use`, `match` or `extern`")?;
        if self.eat("<") {
            self.parameters = self.list(">", |parser| parser.name("the name of a parameter"))?;
        }
        let ty = if self.eat(":") { Some(self.rule_type()?) } else { None };
        self.expect("=")?;
        lines.extend(self.inner_lines());
        let alternatives: Vec<Alternative> = if self.sees("{") {
            let entries = self.braced_list(Self::alternative)?.into_iter();
            let commented = entries.map(|(lines, alternative, remark)| Alternative {
                lines: [lines, alternative.lines].concat(),
                remark,
                ..alternative
            });
            self.eat(";");
            commented.collect()
        } else {
            let mut only = self.alternative()?;
            lines.append(&mut only.lines);
            self.expect(";")?;
            vec![only]
        };
        lines.extend(self.inner_lines().into_iter().chain(self.remark().map(Line::Comment)));
        let is_vertical = self.text[self.span_from(name.span).range()].contains('\n');
        let parameters = std::mem::take(&mut self.parameters);
        let is_on_demand = !parameters.is_empty();
        Ok(Rule {
            lines,
            is_public,
            is_on_demand,
            parameters,
            ty,
            is_vertical,
            ..Rule::new(name, alternatives)
        })
    }

    /// Parses a name, which may stand in backticks.
    pub(super) fn rule_name(&mut self, what: &str) -> Parsed<Name> {
        if self.peek(0).kind != Kind::EscapedName {
            return self.name(what);
        }
        let name = Name { text: self.peek(0).text.trim_matches('`').to_owned(), span: self.span() };
        self.at += 1;
        Ok(name)
    }
}
