//! Parses the elements of an alternative.

use super::{Parsed, Parser};
use crate::base::limits::Limit;
use crate::tools::import::antlr::ast::{
    CharacterSet, Code, CodeKind, CodePoint, Element, Literal, Member, OptionValue,
};
use crate::tools::import::antlr::escapes;
use crate::tools::import::antlr::lex::{Enclosed, Kind};
use crate::tools::import::antlr::problem::Problem;
use crate::tools::import::form::Count;

impl Parser<'_> {
    /// Parses as many elements as there are, inside `depth` groups. Actions and predicates leave none.
    pub(super) fn elements(&mut self, depth: usize) -> Parsed<Vec<Element>> {
        let mut elements = Vec::new();
        loop {
            match (self.token.kind, self.token.text) {
                (Kind::Sign, "{") => self.action_or_predicate()?,
                // The rule has ended without its `;`.
                (Kind::Name, _) if self.sees_rule() => return Ok(elements),
                (Kind::Name | Kind::Literal, _) | (Kind::Sign, "(" | "[" | "." | "~") => {
                    elements.push(self.element(depth)?)
                }
                _ => return Ok(elements),
            }
        }
    }

    fn action_or_predicate(&mut self) -> Parsed<()> {
        let span = self.enclosed(Enclosed::Code)?.span;
        let kind = if self.eat("?") { CodeKind::Predicate } else { CodeKind::Action };
        self.code.push(Code { kind, span: span.to(self.previous) });
        self.element_options().map(drop)
    }

    /// Parses an atom with its label and its repetition.
    fn element(&mut self, depth: usize) -> Parsed<Element> {
        let mut label = None;
        if self.token.kind == Kind::Name && matches!(self.second(), "=" | "+=") {
            label = Some(self.take_word());
            self.advance();
        }
        let mut element = self.atom(depth)?;
        let count = match self.token.text {
            "?" => Some(Count::OPTIONAL),
            "*" => Some(Count::ANY),
            "+" => Some(Count::SOME),
            _ => None,
        };
        if let Some(count) = count {
            self.advance();
            element = Element::Repeat { item: Box::new(element), count, is_lazy: self.eat("?") };
        }
        // A label in a lexer rule serves only actions, and only earlier releases of ANTLR allow one.
        Ok(match label.filter(|_| !self.in_lexer_rule) {
            Some(label) => Element::Labelled(label, Box::new(element)),
            None => element,
        })
    }

    fn atom(&mut self, depth: usize) -> Parsed<Element> {
        let atom = match self.token.text {
            "(" => return self.group(depth + 1),
            "~" => return self.complement(),
            "." => Element::Wildcard(self.advance().span),
            _ => self.symbol()?,
        };
        if matches!(&atom, Element::Reference(name) if !name.is_token())
            && self.sees("[")
            && !self.in_lexer_rule
        {
            self.code("[", CodeKind::Values)?;
        }
        self.options_of_element().map(|()| atom)
    }

    /// Parses a name, a literal, a range or a set.
    fn symbol(&mut self) -> Parsed<Element> {
        match self.token.kind {
            Kind::Name if self.sees("EOF") => Ok(Element::End(self.advance().span)),
            Kind::Name => Ok(Element::Reference(self.take_word())),
            Kind::Literal => self.literal_or_range(),
            _ if self.sees("[") => {
                let token = self.enclosed(Enclosed::Characters)?;
                if !self.in_lexer_rule {
                    return Err(self.fail(Problem::OnlyInLexerRules("a set of characters"), token.span));
                }
                Ok(Element::Characters(escapes::set(token, self.problems)))
            }
            _ => Err(self.expected("a name, a literal or a set")),
        }
    }

    fn literal_or_range(&mut self) -> Parsed<Element> {
        let first = escapes::literal(self.advance(), self.problems);
        if !self.eat("..") {
            return Ok(Element::Literal(first));
        }
        if self.token.kind != Kind::Literal {
            return Err(self.expected("the literal that ends the range"));
        }
        let last = escapes::literal(self.advance(), self.problems);
        let span = first.span.to(last.span);
        if !self.in_lexer_rule {
            return Err(self.fail(Problem::OnlyInLexerRules("a range of characters"), span));
        }
        let range = self.only_character(&first)?..=self.only_character(&last)?;
        if range.is_empty() {
            self.problems.report(Problem::BackwardsRange, span);
        }
        Ok(Element::Characters(CharacterSet { is_negated: false, members: vec![Member::Range(range)], span }))
    }

    fn only_character(&mut self, literal: &Literal) -> Parsed<CodePoint> {
        match literal.value[..] {
            [only] => Ok(only),
            _ => Err(self.fail(Problem::NotOneCharacter, literal.span)),
        }
    }

    /// Parses `~symbol` or `~(symbol | ..)`.
    fn complement(&mut self) -> Parsed<Element> {
        let (start, is_group) = (self.advance().span, self.eat("("));
        let (mut excluded, mut members) = (Vec::new(), Vec::new());
        loop {
            let symbol_start = self.token.span;
            match (self.symbol()?, self.in_lexer_rule) {
                (Element::Characters(set), _) => members.extend(set.members),
                (Element::Literal(literal), true) => {
                    members.push(self.only_character(&literal).map(|only| Member::Range(only..=only))?)
                }
                // A complement never holds the end of the input anyway.
                (Element::End(_), _) => {}
                (Element::Reference(name), in_lexer_rule) if in_lexer_rule || !name.is_token() => {
                    self.problems.report(Problem::RuleInComplement { in_lexer_rule }, symbol_start)
                }
                (token, _) => excluded.push(token),
            }
            self.options_of_element()?;
            if !is_group || self.eat(")") {
                break;
            } else if !self.eat("|") {
                return Err(self.expected("`|` or `)`, since `~` takes only a choice of single symbols"));
            }
        }
        let span = start.to(self.previous);
        Ok(match self.in_lexer_rule {
            true => Element::Characters(CharacterSet { is_negated: true, members, span }),
            false => Element::OtherToken(excluded, span),
        })
    }

    /// Parses `(a | b)`, as the group at `depth`.
    fn group(&mut self, depth: usize) -> Parsed<Element> {
        let opener = self.advance().span;
        self.limits
            .check(Limit::Nesting, depth)
            .map_err(|exceeded| self.fail(Problem::Limit(exceeded), opener))?;
        // A group may start as a rule does, with options and actions before a `:`. None has an effect.
        if self.sees_block("options") {
            self.options()?;
        }
        while self.sees("@") {
            self.named_action()?;
        }
        self.eat(":");
        let mut alternatives = vec![self.alternative(depth)?];
        while self.eat("|") {
            alternatives.push(self.alternative(depth)?);
        }
        match self.token.text {
            ")" => _ = self.advance(),
            "->" if self.in_lexer_rule => return Err(self.fail(Problem::MisplacedCommand, self.token.span)),
            "#" if !self.in_lexer_rule => return Err(self.fail(Problem::NameInGroup, self.token.span)),
            text if text == ";" || self.sees_rule() => {
                return Err(self.fail(Problem::Unclosed("`(`"), opener));
            }
            _ => return Err(self.expected("`|` or `)`")),
        }
        Ok(Element::Group(alternatives))
    }

    /// Parses the options after an element, of which none changes the language or the tree.
    fn options_of_element(&mut self) -> Parsed<()> {
        if let Some(option) = self.element_options()?.iter().find(|option| option.name.text == "assoc") {
            self.problems.report(Problem::MisplacedAssoc, option.name.span);
        }
        Ok(())
    }

    /// Parses `<name = value, name>`, if it is there.
    pub(super) fn element_options(&mut self) -> Parsed<Vec<OptionValue>> {
        if !self.eat("<") || self.eat(">") {
            return Ok(Vec::new());
        }
        let options = self.list(|parser| {
            let name = parser.option_value()?;
            let value = if parser.eat("=") { parser.option_value()? } else { name.clone() };
            Ok(OptionValue { name, value })
        })?;
        self.expect(">").map(|()| options)
    }
}
