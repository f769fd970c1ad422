//! Finds the ends of the Rust in a grammar. Whether that Rust is valid is checked once, on the translation.

use super::{Parsed, Parser};
use crate::tools::import::form::Piece;
use crate::tools::import::lalrpop::ast::{Symbol, SymbolKind, Type, TypePart};
use crate::tools::import::lalrpop::lex::Kind;
use crate::tools::import::lalrpop::problem::Error;
use crate::tools::import::span;

impl Parser<'_, '_, '_> {
    /// The index of the token that ends the code which comes next: a `,` or `;` outside the code's
    /// brackets, or a bracket that the code has not opened.
    pub(super) fn end_of_code(&mut self) -> Parsed<usize> {
        let mut openers = Vec::new();
        for (index, token) in self.tokens.iter().enumerate().skip(self.at) {
            let is_end = token.kind == Kind::End || token.depth_change() < 0;
            match openers.last() {
                None if is_end || matches!(token.text, "," | ";") => return Ok(index),
                Some(&(opener, ref range)) if is_end => {
                    if !matches!((opener, token.text), ("(", ")") | ("[", "]") | ("{", "}")) {
                        return Err(self
                            .report
                            .error(Error::Unclosed("bracket"), span(std::ops::Range::clone(range))));
                    }
                    openers.pop();
                }
                _ if token.depth_change() > 0 => openers.push((token.text, token.range.clone())),
                _ => {}
            }
        }
        unreachable!("the last token ends any code")
    }

    /// Takes an action or the path of a `use` as it is written, with the comments inside it.
    pub(super) fn code(&mut self) -> Parsed<Piece> {
        let (first, end) = (self.span(), self.end_of_code()?);
        if std::mem::replace(&mut self.at, end) == end {
            return Ok(Piece::new("", None));
        }
        let range = self.span_from(first).range();
        let before = self.comments.partition_point(|comment| comment.range.start < range.start);
        let inside = self.comments.partition_point(|comment| comment.range.start < range.end);
        self.comments.drain(before..inside);
        Ok(Piece::new(self.text[range.clone()].replace("\r\n", "\n"), span(range)))
    }

    /// Takes a type, or anything else in which `<` and `>` are brackets, up to one of `ends`. The result
    /// is one line without comments.
    pub(super) fn rust_until(&mut self, ends: &[&str], what: &str) -> Parsed<Piece> {
        let Type { parts, span } = self.type_until(ends, what, false)?;
        let text = parts
            .into_iter()
            .filter_map(|part| if let TypePart::Text(text) = part { Some(text) } else { None });
        Ok(Piece::new(text.collect::<String>(), span))
    }

    pub(super) fn rule_type(&mut self) -> Parsed<Type> {
        self.type_until(&["="], "a type", true)
    }

    /// Takes a type. If it `may_name_symbols`, then `#Symbol#` and a macro's parameter are parts of their own.
    fn type_until(&mut self, ends: &[&str], what: &str, may_name_symbols: bool) -> Parsed<Type> {
        let (first, start, mut depth) = (self.span(), self.at, 0_usize);
        // Only the type of an array holds a `;`.
        let (mut parts, mut text, mut arrays) = (Vec::new(), String::new(), 0);
        loop {
            let token = self.peek(0).clone();
            let before = if self.at > start { self.tokens[self.at - 1].text } else { "" };
            let closes = token.depth_change() < 0 || token.text == ">" && before != "-";
            let is_end = ends.contains(&token.text) && (token.text != ">" || closes);
            if token.kind == Kind::End || depth == 0 && (is_end || closes || matches!(token.text, ";" | "{"))
            {
                break;
            } else if token.text == "{" || token.text == ";" && arrays == 0 {
                return Err(self.report.error(Error::UnclosedInType, self.span_from(first)));
            }
            text.push_str(if self.at == start || self.is_adjacent(0) { "" } else { " " });
            let is_whole_path = !matches!(before, ":" | "'") && !matches!(self.peek(1).text, ":" | "<" | "(");
            let symbol = match self.parameter(token.text) {
                _ if !may_name_symbols => None,
                Some(index) if is_whole_path => Some(Symbol::new(SymbolKind::Parameter(index), self.span())),
                _ if self.eat("#") => {
                    let symbol = self.symbol()?;
                    if !self.sees("#") {
                        return Err(self.expected("`#`"));
                    }
                    Some(symbol)
                }
                _ => None,
            };
            match symbol {
                Some(symbol) => {
                    parts.extend([TypePart::Text(std::mem::take(&mut text)), TypePart::Of(symbol)])
                }
                None => text.push_str(token.text),
            }
            depth = depth + usize::from(token.depth_change() > 0 || token.text == "<") - usize::from(closes);
            arrays += isize::from(token.text == "[") - isize::from(token.text == "]");
            self.at += 1;
        }
        if self.at == start {
            return Err(self.expected(what));
        }
        parts.push(TypePart::Text(text));
        Ok(Type { parts, span: self.span_from(first) })
    }
}
