//! Parses the arguments of the editor attributes. Lowering checks the labels that they name.

use super::lexeme::LexemeKind;
use super::parser::{Parsed, Parser};
use crate::front::grammar::{Annotation, HighlightClass, LabelPath, Name, OutlineKind, Visibility};

impl Parser<'_> {
    /// Parses the editor attribute `name`, from after its `(`. Only `scope` may lack the brackets.
    pub fn annotation(&mut self, name: &str) -> Parsed<Annotation> {
        match name {
            "highlight" => self.list(")", Self::highlight).map(Annotation::Highlight),
            "outline" => self.list(")", Self::outline_entry).map(Annotation::Outline),
            "scope" => self.scope(),
            "define" => self.definition(),
            _ => {
                let path = self.label_path()?;
                self.eat(",");
                Ok(Annotation::Use { path, namespace: self.namespace_and_closer()? })
            }
        }
    }

    /// Parses `class` or `path = class`.
    fn highlight(&mut self) -> Parsed<(Option<LabelPath>, HighlightClass)> {
        let mut path = None;
        if matches!(self.peek(1), LexemeKind::Punct(b'.' | b'=')) {
            path = Some(self.label_path()?);
            self.expect("=", "`=` and a highlight class")?;
        }
        Ok((path, self.one_of("highlight class", HighlightClass::ALL, HighlightClass::name)?))
    }

    fn outline_entry(&mut self) -> Parsed<(LabelPath, OutlineKind)> {
        let path = self.label_path()?;
        self.expect("=", "`=` and a kind, as in `name = function`")?;
        Ok((path, self.one_of("outline kind", OutlineKind::ALL, OutlineKind::name)?))
    }

    fn scope(&mut self) -> Parsed<Annotation> {
        let (mut labels, mut hides) = (Vec::new(), Vec::new());
        if self.punct_at(self.position - 1, "(") {
            let arguments = self.list(")", |parser| {
                let is_hidden = parser.eat_key("hides");
                Ok((is_hidden, parser.name(if is_hidden { "a namespace" } else { "a label" })?))
            })?;
            for (is_hidden, name) in arguments {
                if is_hidden { hides.push(name) } else { labels.push(name) }
            }
        }
        Ok(Annotation::Scope { labels, hides })
    }

    fn definition(&mut self) -> Parsed<Annotation> {
        let path = self.label_path()?;
        let implied_name = if self.eat_word("as") { Some(self.string("a name in quotes")?) } else { None };
        let mut visibility = Visibility::Onward;
        if self.eat(",") && self.peek(0) == LexemeKind::Word && self.peek(1) != LexemeKind::Punct(b'=') {
            visibility = self.one_of("visibility", Visibility::ALL, Visibility::name)?;
            self.eat(",");
        }
        Ok(Annotation::Define { path, implied_name, visibility, namespace: self.namespace_and_closer()? })
    }

    /// Parses the end of a `define` or a `use`: after a comma perhaps `namespace = name`, and then the `)`.
    fn namespace_and_closer(&mut self) -> Parsed<Option<Name>> {
        if !self.punct_at(self.position - 1, ",") {
            return self.expect(")", "`,` or `)`").map(|()| None);
        }
        if !self.eat_key("namespace") {
            return self.expect(")", "`namespace = name` or `)`").map(|()| None);
        }
        let namespace = self.name("a namespace")?;
        self.eat(",");
        self.expect(")", "`)`").map(|()| Some(namespace))
    }

    fn label_path(&mut self) -> Parsed<LabelPath> {
        let mut path = vec![self.name("a label")?];
        while self.eat(".") {
            path.push(self.name("a label")?);
        }
        Ok(path)
    }

    /// Consumes `key =`, if it comes next.
    fn eat_key(&mut self, key: &str) -> bool {
        self.peek(1) == LexemeKind::Punct(b'=') && self.eat_word(key) && self.eat("=")
    }
}
