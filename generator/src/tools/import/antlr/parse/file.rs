//! Parses the header of a file, and the declarations that stand beside its rules.

use super::{Parsed, Parser};
use crate::tools::import::antlr::ast::{CodeKind, File, FileKind, Name, OptionValue};
use crate::tools::import::antlr::lex::{Enclosed, Kind};
use crate::tools::import::antlr::problem::Problem;
use crate::tools::import::form::Line;

impl Parser<'_> {
    pub(super) fn file(mut self) -> File {
        let (prologue, options, imports, tokens, channels, modes, rules, epilogue, code) = Default::default();
        let (kind, span, is_incomplete) = (FileKind::Combined, self.previous, false);
        let mut file = File {
            kind,
            span,
            prologue,
            options,
            imports,
            tokens,
            channels,
            modes,
            rules,
            epilogue,
            code,
            is_incomplete,
        };
        let mut result = self.header(&mut file);
        loop {
            if result.is_err() {
                file.is_incomplete = true;
                self.recover();
            }
            if self.token.kind == Kind::End || self.problems.is_full() {
                break;
            }
            result = self.declaration(&mut file);
            file.code.append(&mut self.code);
        }
        file.epilogue = self.comments.take_lines();
        file
    }

    /// Parses `grammar Name;`, with any `lexer` or `parser` before it.
    fn header(&mut self, file: &mut File) -> Parsed<()> {
        if self.eat("lexer") {
            file.kind = FileKind::Lexer;
        } else if self.eat("parser") {
            file.kind = FileKind::Parser;
        }
        if !self.eat("grammar") {
            return Err(self.expected("`grammar NAME;`, with which an ANTLR 4 grammar starts"));
        }
        file.span = self.name("the grammar's name")?.span;
        file.prologue = self.comments.take_lines_before(self.previous.end);
        self.expect(";")
    }

    /// Parses a rule or any other declaration. It always consumes a token, so that the caller advances.
    fn declaration(&mut self, file: &mut File) -> Parsed<()> {
        let mut lines = self.comments.take_lines();
        lines.extend((self.token.line_breaks > 1).then_some(Line::Blank));
        self.in_lexer_rule = false;
        let keyword = self.token.span;
        if self.sees_block("options") {
            file.options.extend(self.options()?);
        } else if self.sees_block("tokens") {
            file.tokens.extend(self.names_in_braces()?);
        } else if self.sees_block("channels") {
            file.channels.extend(self.names_in_braces()?);
        } else if self.sees("@") {
            self.named_action()?;
        } else if self.eat("import") {
            file.imports.extend(self.list(Self::imported_name)?);
            self.expect(";")?;
        } else if self.eat("mode") {
            let name = self.name("the mode's name")?;
            if file.kind != FileKind::Lexer {
                self.problems.report(Problem::ModeOutsideLexer, keyword.to(name.span));
            }
            file.modes.push((name, lines));
            return self.expect(";");
        } else if self.token.kind == Kind::Name {
            let mode = file.modes.last().map(|(name, _)| name.clone());
            file.rules.push(self.rule(lines, mode)?);
            return Ok(());
        } else {
            let failed = self.expected("a rule");
            // Recovery skips a bracket together with what it holds, and stops after a `;`.
            if !matches!(self.token.text, "{" | "[" | ";") {
                self.advance();
            }
            return Err(failed);
        }
        file.prologue.extend(lines);
        file.prologue.extend(self.comments.take_lines_before(self.previous.end));
        Ok(())
    }

    /// Parses `Name` or `Alias = Name`. ANTLR makes no use of the alias.
    fn imported_name(&mut self) -> Parsed<Name> {
        let name = self.name("a grammar's name")?;
        if self.eat("=") { self.name("a grammar's name") } else { Ok(name) }
    }

    /// Parses `keyword { A, B }`. Earlier releases of ANTLR allowed a comma at the end.
    fn names_in_braces(&mut self) -> Parsed<Vec<Name>> {
        self.block(|parser| {
            let name = parser.name("a name or `}`")?;
            if parser.sees("}") || parser.eat(",") { Ok(name) } else { Err(parser.expected("`,` or `}`")) }
        })
    }

    /// Parses `options { name = value; .. }`.
    pub(super) fn options(&mut self) -> Parsed<Vec<OptionValue>> {
        self.block(|parser| {
            let name = parser.name("an option or `}`")?;
            parser.expect("=")?;
            let value = parser.option_value()?;
            parser.expect(";").map(|()| OptionValue { name, value })
        })
    }

    /// Parses a keyword and the entries in the braces after it. After an error it skips to the `}`, so
    /// that the other entries are not taken for rules.
    fn block<T>(&mut self, entry: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.advance();
        self.expect("{")?;
        let mut entries = Vec::new();
        while !self.eat("}") {
            entries.push(entry(self).inspect_err(|_| {
                while self.token.kind != Kind::End && !self.sees_rule() && !self.eat("}") {
                    self.advance();
                }
            })?);
        }
        Ok(entries)
    }

    /// Parses a name with any dots in it, a literal, a number or code.
    pub(super) fn option_value(&mut self) -> Parsed<Name> {
        match self.token.kind {
            Kind::Name => {
                let mut value = self.take_word();
                while self.eat(".") {
                    let part = self.name("a name")?;
                    value.text.extend([".", &part.text]);
                    value.span = value.span.to(part.span);
                }
                Ok(value)
            }
            Kind::Number => Ok(self.take_word()),
            Kind::Literal | Kind::DoubleQuoted => {
                let token = self.advance();
                Ok(Name { text: token.text[1..token.text.len() - 1].to_owned(), span: token.span })
            }
            _ if self.sees("{") => {
                self.enclosed(Enclosed::Code).map(|code| Name { text: code.text.to_owned(), span: code.span })
            }
            _ => Err(self.expected("the option's value")),
        }
    }

    /// Parses `@name { .. }` or `@scope::name { .. }`.
    pub(super) fn named_action(&mut self) -> Parsed<()> {
        self.advance();
        self.name("the action's name")?;
        if self.eat("::") {
            self.name("the action's name")?;
        }
        self.code("{", CodeKind::NamedAction)
    }
}
