//! Parses the `match` block, which sets up LALRPOP's lexer, and the `extern` block, which replaces it.

use super::{Parsed, Parser};
use crate::base::source::Span;
use crate::tools::import::form::Line;
use crate::tools::import::lalrpop::ast::{Conversion, ExternBlock, MatchBlock, MatchEntry, Terminal};
use crate::tools::import::lalrpop::problem::Error;

impl Parser<'_, '_, '_> {
    /// Parses the rungs after the keyword `match`, which stands at `span`.
    pub(super) fn match_block(&mut self, lines: Vec<Line>, span: Span) -> Parsed<MatchBlock> {
        let mut block = MatchBlock { lines, entries: Vec::new(), catch_all: None, span };
        for rung in 0.. {
            for (lines, entry, remark) in self.braced_list(|parser| parser.match_entry(rung))? {
                match entry {
                    Some(entry) => block.entries.push(MatchEntry { lines, remark, ..entry }),
                    None => {
                        block.catch_all = Some(rung);
                        block.lines.extend(lines.into_iter().chain(remark.map(Line::Comment)));
                    }
                }
            }
            if !self.eat("else") {
                break;
            }
        }
        Ok(block)
    }

    /// Parses an entry, and gives `None` for `_`.
    fn match_entry(&mut self, rung: usize) -> Parsed<Option<MatchEntry>> {
        if self.eat("_") {
            return Ok(None);
        }
        let (span, spelling) = (self.span(), self.quoted()?);
        let terminal = if !self.eat("=>") {
            Some(spelling.clone())
        } else if self.eat("{") {
            self.expect("}")?;
            None
        } else {
            Some(self.terminal()?)
        };
        Ok(Some(MatchEntry { lines: Vec::new(), remark: None, rung, spelling, terminal, span }))
    }

    fn terminal(&mut self) -> Parsed<Terminal> {
        if self.sees_name() { Ok(Terminal::Named(self.name("a terminal")?.text)) } else { self.quoted() }
    }

    /// Parses the block after the keyword `extern`, which stands at `span`.
    pub(super) fn extern_block(&mut self, lines: Vec<Line>, span: Span) -> Parsed<ExternBlock> {
        let (location, error, token_type, conversions) = Default::default();
        let mut block = ExternBlock { lines, location, error, token_type, conversions, span };
        self.expect("{")?;
        while !self.eat("}") {
            block.lines.extend(self.lines().into_iter().filter(|line| *line != Line::Blank));
            let first = self.span();
            let is_enum = self.eat("enum");
            let (slot, what) = if is_enum {
                (&mut block.token_type, "`enum`")
            } else if !self.eat("type") {
                return Err(self.expected("`type`, `enum` or `}`"));
            } else if self.eat("Location") {
                (&mut block.location, "`type Location`")
            } else if self.eat("Error") {
                (&mut block.error, "`type Error`")
            } else {
                return Err(self.expected("`Location` or `Error`"));
            };
            if !is_enum {
                self.expect("=")?;
            }
            if slot.replace(self.rust_until(&["{", ";"], "a type")?).is_some() {
                self.report.error(Error::Second(what), first);
            }
            if !is_enum {
                self.expect(";")?;
                continue;
            }
            for (mut lines, conversion, remark) in self.braced_list(Self::conversion)? {
                lines.extend(remark.map(Line::Comment));
                block.conversions.push(Conversion { lines, ..conversion });
            }
        }
        Ok(block)
    }

    fn conversion(&mut self) -> Parsed<Conversion> {
        let attributes = self.attributes()?;
        let (cfgs, span, terminal) = (self.of_conversion(attributes), self.span(), self.terminal()?);
        self.expect("=>")?;
        let (first, end) = (self.span(), self.end_of_code()?);
        if end == self.at {
            return Err(self.expected("a Rust pattern"));
        }
        let (mut pieces, mut captures) = (vec![String::new()], Vec::new());
        while self.at < end {
            let last = pieces.len() - 1;
            pieces[last].push_str(if self.is_adjacent(0) || self.span() == first { "" } else { " " });
            if self.eat("<") {
                captures.push(self.rust_until(&[">"], "a type")?.text);
                self.expect(">")?;
                pieces.push(String::new());
            } else {
                pieces[last].push_str(self.peek(0).text);
                self.at += 1;
            }
        }
        let pattern_span = self.span_from(first);
        Ok(Conversion { lines: Vec::new(), cfgs, terminal, span, pieces, captures, pattern_span })
    }
}
