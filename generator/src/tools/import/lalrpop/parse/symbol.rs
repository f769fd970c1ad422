//! Parses alternatives and the symbols in them.

use super::{Parsed, Parser};
use crate::base::limits::Limit;
use crate::front::syntax::literal;
use crate::tools::import::form::Count;
use crate::tools::import::lalrpop::ast::{
    Action, Alternative, Binding, Condition, Name, Symbol, SymbolKind, Terminal,
};
use crate::tools::import::lalrpop::lex::Kind;
use crate::tools::import::lalrpop::problem::Error;
use crate::tools::import::span;

impl Parser<'_, '_, '_> {
    pub(super) fn alternative(&mut self) -> Parsed<Alternative> {
        let (attributes, first) = (self.attributes()?, self.span());
        let mut alternative = Alternative::new(self.symbols()?, first);
        if self.eat("if") {
            alternative.condition = Some(self.condition()?);
        }
        let arrow = self.span();
        let location = [("=>@L", SymbolKind::Start), ("=>@R", SymbolKind::End)];
        if let Some((_, kind)) = location.into_iter().find(|(signs, _)| self.eat(signs)) {
            alternative.symbols.iter_mut().for_each(|symbol| symbol.binding = Binding::None);
            alternative.symbols.push(Symbol { binding: Binding::Chosen, kind, span: self.span_from(arrow) });
        } else if self.sees("=>") {
            let is_fallible = self.eat("=>?") || !self.eat("=>");
            alternative.span = self.span_from(first);
            alternative.lines = self.lines();
            alternative.lines.retain(|line| *line != crate::tools::import::form::Line::Blank);
            let code = self.code()?;
            alternative.action =
                Some(Action { code: code.text, is_fallible, span: code.origin.unwrap_or(arrow) });
        } else if alternative.symbols.is_empty() {
            return Err(self.expected("a symbol or `=>`"));
        }
        if alternative.action.is_none() {
            alternative.span = self.span_from(first);
        }
        self.apply_to_alternative(attributes, &mut alternative);
        Ok(alternative)
    }

    fn condition(&mut self) -> Parsed<Condition> {
        let name = self.name("a parameter of the macro")?;
        let Some(parameter) = self.parameter(&name.text) else {
            return Err(self.report.error(Error::NoParameter(name.text), name.span));
        };
        let Some(operator) = ["==", "!=", "~~", "!~"].into_iter().find(|operator| self.eat(operator)) else {
            return Err(self.expected("`==`, `!=`, `~~` or `!~`"));
        };
        let (is_search, is_negated) = (operator.ends_with('~'), operator.starts_with('!'));
        Ok(Condition {
            parameter,
            operand: self.string()?,
            is_search,
            is_negated,
            span: self.span_from(name.span),
        })
    }

    pub(super) fn parameter(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.text == name)
    }

    fn symbols(&mut self) -> Parsed<Vec<Symbol>> {
        let mut symbols = Vec::new();
        while self.sees_name()
            || matches!(self.peek(0).kind, Kind::String | Kind::RawString | Kind::EscapedName)
            || matches!(self.peek(0).text, "<" | "(" | "@" | "!")
        {
            symbols.push(self.symbol()?);
        }
        Ok(symbols)
    }

    pub(super) fn symbol(&mut self) -> Parsed<Symbol> {
        if !self.eat("<") {
            return self.repetition();
        }
        let mut binding = Binding::Chosen;
        if self.sees_pattern() {
            let mut variables = Vec::new();
            binding = Binding::Named { pattern: self.pattern(&mut variables)?, variables };
            self.expect(":")?;
        }
        let symbol = Symbol { binding, ..self.repetition()? };
        self.expect(">")?;
        Ok(symbol)
    }

    /// Whether a pattern and its `:` come next, and not a symbol, which can start alike.
    fn sees_pattern(&self) -> bool {
        let mut depth = 0;
        for ahead in 0.. {
            let token = self.peek(ahead);
            depth += token.depth_change();
            // A group has no comma outside the arguments of a macro.
            if token.text == "," || token.text == "mut" {
                return true;
            } else if token.kind != Kind::Word && !matches!(token.text, "(" | ")") {
                break;
            } else if depth <= 0 {
                return self.peek(ahead + 1).text == ":";
            }
        }
        false
    }

    /// Parses `name`, `mut name` or a tuple of patterns, and returns it as Keller's label.
    fn pattern(&mut self, variables: &mut Vec<Name>) -> Parsed<String> {
        if self.eat("(") {
            let fields = self.nested(|parser| parser.list(")", |parser| parser.pattern(variables)))?;
            return Ok(format!("({}{})", fields.join(", "), if fields.len() == 1 { "," } else { "" }));
        } else if self.eat("_") {
            return Ok("_".to_owned());
        }
        let prefix = if self.eat("mut") { "mut " } else { "" };
        let name = self.name("the name of a variable")?;
        let label = format!("{prefix}{}", name.text.trim_start_matches("r#"));
        variables.push(name);
        Ok(label)
    }

    fn repetition(&mut self) -> Parsed<Symbol> {
        let first = self.span();
        let kind = self.nested(Self::atom)?;
        let mut symbol = Symbol::new(kind, self.span_from(first));
        let counts = [("?", Count::OPTIONAL), ("*", Count::ANY), ("+", Count::SOME)];
        while let Some(&(_, count)) = counts.iter().find(|(sign, _)| self.eat(sign)) {
            self.report.check(Limit::Nesting, self.depth + symbol.height(), first)?;
            symbol = Symbol::new(SymbolKind::Repeat(Box::new(symbol), count), self.span_from(first));
        }
        Ok(symbol)
    }

    fn atom(&mut self) -> Parsed<SymbolKind> {
        let signs = [("@L", SymbolKind::Start), ("@R", SymbolKind::End), ("!", SymbolKind::Error)];
        if let Some((_, kind)) = signs.into_iter().find(|(signs, _)| self.eat(signs)) {
            return Ok(kind);
        } else if self.eat("(") {
            let symbols = self.symbols()?;
            if self.sees("|") {
                return Err(self.report.error(Error::Bar, self.span()));
            }
            self.expect(")")?;
            return Ok(SymbolKind::Group(symbols));
        } else if matches!(self.peek(0).kind, Kind::String | Kind::RawString) {
            return self.quoted().map(SymbolKind::Terminal);
        }
        let name = self.rule_name("a symbol")?;
        // With a space before it, a `<` starts the next symbol.
        if self.is_adjacent(0) && self.eat("<") {
            if self.sees(">") {
                return Err(self.expected("an argument"));
            }
            return Ok(SymbolKind::Rule(name.text, self.list(">", Self::symbol)?));
        }
        Ok(self.parameter(&name.text).map_or(SymbolKind::Rule(name.text, Vec::new()), SymbolKind::Parameter))
    }

    /// Parses a literal or a pattern.
    pub(super) fn quoted(&mut self) -> Parsed<Terminal> {
        let token = self.peek(0);
        if token.kind == Kind::String {
            return self.string().map(Terminal::Literal);
        }
        let Some(quoted) = token.text.strip_prefix('r').filter(|_| token.kind == Kind::RawString) else {
            return Err(self.expected("a literal or a regular expression"));
        };
        let quoted = quoted.trim_matches('#');
        let source = quoted[1..quoted.len() - 1].replace("\r\n", "\n");
        self.at += 1;
        Ok(Terminal::Pattern(source))
    }

    pub(super) fn string(&mut self) -> Parsed<String> {
        if self.peek(0).kind != Kind::String {
            return Err(self.expected("a string"));
        }
        let (value, start) = (literal::value(self.peek(0).text), self.peek(0).range.start);
        let value = value.map_err(|(_, escape)| {
            self.report.error(Error::Escape, span(start + escape.start..start + escape.end))
        })?;
        self.at += 1;
        Ok(String::from_utf8_lossy(&value.bytes).into_owned())
    }
}
