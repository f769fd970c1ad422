//! Parses attributes, and gives them their meaning on the grammar, a rule, an alternative or a token.

use super::{Parsed, Parser};
use crate::tools::import::lalrpop::ast::{Alternative, Cfgs, Name, Predicate, Rule, Side};
use crate::tools::import::lalrpop::problem::Error;

/// `name`, `name = "value"` or `name(arguments)`.
pub(super) struct Attribute {
    name: Name,
    value: Option<String>,
    arguments: Vec<Attribute>,
}

impl Attribute {
    /// The value of the only argument, if that is `key = "value"`.
    fn value_of(&self, key: &str) -> Option<&str> {
        let [only] = &self.arguments[..] else { return None };
        only.value.as_deref().filter(|_| only.name.text == key)
    }
}

impl Parser<'_, '_, '_> {
    pub(super) fn attributes(&mut self) -> Parsed<Vec<Attribute>> {
        let mut attributes = Vec::new();
        while self.eat("#") {
            self.expect("[")?;
            attributes.push(self.attribute()?);
            self.expect("]")?;
        }
        Ok(attributes)
    }

    fn attribute(&mut self) -> Parsed<Attribute> {
        let name = self.name("the name of an attribute")?;
        let value = if self.eat("=") { Some(self.string()?) } else { None };
        let has_arguments = value.is_none() && self.eat("(");
        let arguments =
            if has_arguments { self.nested(|parser| parser.list(")", Self::attribute))? } else { Vec::new() };
        Ok(Attribute { name, value, arguments })
    }

    /// Checks the attributes of the `grammar` line, and spells them. None changes the language.
    pub(super) fn of_grammar(&mut self, attributes: Vec<Attribute>) -> Vec<String> {
        const KNOWN: &[&str] = &["LALR", "table_driven", "recursive_ascent", "test_all"];
        let (known, unknown): (Vec<_>, Vec<_>) =
            attributes.into_iter().partition(|attribute| KNOWN.contains(&&attribute.name.text[..]));
        unknown.into_iter().for_each(|attribute| self.refuse(attribute, KNOWN));
        known.iter().map(|attribute| format!("#[{}]", attribute.name.text)).collect()
    }

    pub(super) fn apply_to_rule(&mut self, attributes: Vec<Attribute>, rule: &mut Rule) {
        for attribute in attributes {
            match &attribute.name.text[..] {
                "inline" => rule.inline = Some(attribute.name.span),
                "cfg" => rule.cfgs.extend(self.cfg(&attribute)),
                _ => self.refuse(attribute, &["inline", "cfg"]),
            }
        }
    }

    pub(super) fn apply_to_alternative(&mut self, attributes: Vec<Attribute>, alternative: &mut Alternative) {
        const SIDES: [(&str, Side); 4] =
            [("left", Side::Left), ("right", Side::Right), ("none", Side::None), ("all", Side::All)];
        for attribute in attributes {
            let span = attribute.name.span;
            match &attribute.name.text[..] {
                "precedence" => {
                    let level = attribute.value_of("level").and_then(|level| level.parse().ok());
                    if level.is_none() {
                        self.report.error(
                            Error::Malformed("`#[precedence(level = \"1\")]`, with any whole number"),
                            span,
                        );
                    }
                    alternative.level = Some((level.unwrap_or(u32::MAX), span));
                }
                "assoc" => match SIDES.iter().find(|(word, _)| attribute.value_of("side") == Some(word)) {
                    Some(&(_, side)) => alternative.side = Some((side, span)),
                    None => {
                        let form = "`#[assoc(side = \"left\")]`, or the same with `right`, `none` or `all`";
                        self.report.error(Error::Malformed(form), span);
                    }
                },
                "cfg" => alternative.cfgs.extend(self.cfg(&attribute)),
                _ => self.refuse(attribute, &["precedence", "assoc", "cfg"]),
            }
        }
    }

    /// The meaning of the attributes of a token in an `extern` block.
    pub(super) fn of_conversion(&mut self, attributes: Vec<Attribute>) -> Cfgs {
        let (cfgs, unknown): (Vec<_>, Vec<_>) = attributes.into_iter().partition(|it| it.name.text == "cfg");
        unknown.into_iter().for_each(|attribute| self.refuse(attribute, &["cfg"]));
        cfgs.iter().filter_map(|attribute| self.cfg(attribute)).collect()
    }

    fn cfg(&mut self, attribute: &Attribute) -> Option<Predicate> {
        let predicate = match &attribute.arguments[..] {
            [only] => predicate(only),
            _ => None,
        };
        if predicate.is_none() {
            let form = "`#[cfg(feature = \"name\")]`, or features combined by `not`, `all` and `any`";
            self.report.error(Error::Malformed(form), attribute.name.span);
        }
        predicate
    }

    fn refuse(&mut self, Attribute { name, .. }: Attribute, known: &'static [&'static str]) {
        self.report.error(Error::UnknownAttribute { name: name.text, known }, name.span);
    }
}

fn predicate(Attribute { name, value, arguments }: &Attribute) -> Option<Predicate> {
    let mut operands = arguments.iter().map(predicate).collect::<Option<Vec<_>>>()?;
    match (&name.text[..], value) {
        ("feature", Some(feature)) => Some(Predicate::Feature(feature.clone())),
        ("not", None) if operands.len() == 1 => operands.pop().map(|only| Predicate::Not(Box::new(only))),
        ("all", None) => Some(Predicate::All(operands)),
        ("any", None) => Some(Predicate::Any(operands)),
        _ => None,
    }
}
