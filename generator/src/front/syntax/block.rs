//! Reads the items that have a block of lines.

use super::ast::{External, Indentation, Item, ItemKind, Level, Machine, MachineLine};
use super::lexeme::Kind;
use super::problem::Problem;
use super::reader::{Read, Reader, Stop};
use crate::base::source::Span;
use crate::front::grammar::Name;
use crate::theory::lr::Associativity;

impl Reader<'_> {
    pub fn mode(&mut self, inner: &mut Vec<Item>) -> Read<ItemKind> {
        let name = self.name("the mode's name")?;
        self.block(|reader| reader.item(Some(&name), inner))?;
        Ok(ItemKind::Mode(name))
    }

    pub fn precedence(&mut self) -> Read<ItemKind> {
        let mut levels = Vec::new();
        self.lines(|reader| {
            let (preamble, first) = (reader.preamble(), reader.span());
            let Some(&associativity) = Associativity::ALL.iter().find(|kind| reader.eat_word(kind.keyword()))
            else {
                return Err(reader.expected("`left`, `right`, `nonassoc` or `level`"));
            };
            let starts_level =
                |reader: &Self| Associativity::ALL.iter().any(|kind| kind.keyword() == reader.text());
            let mut members = vec![reader.reference()?];
            while reader.eat(",") || reader.line_goes_on() && !(reader.starts_line() && starts_level(reader))
            {
                members.push(reader.reference()?);
            }
            levels.push(Level { preamble, associativity, members, span: first.to(reader.previous()) });
            Ok(())
        })?;
        Ok(ItemKind::Precedence(levels))
    }

    pub fn indentation(&mut self, keyword: Span) -> Read<ItemKind> {
        let (mut newline, mut indent, mut dedent, mut brackets) = (None, None, None, Vec::new());
        let reported = self.problems.len();
        self.lines(|reader| {
            let (word, span) = (reader.text(), reader.span());
            let is_repeated = if reader.eat_word("newline") {
                newline.replace(reader.reference()?).is_some()
            } else if reader.eat_word("indent") {
                indent.replace(reader.name("a name for the indent token")?).is_some()
            } else if reader.eat_word("dedent") {
                dedent.replace(reader.name("a name for the dedent token")?).is_some()
            } else if reader.eat_word("brackets") {
                brackets.push((reader.reference()?, reader.reference()?));
                while reader.eat(",") && reader.line_goes_on() {
                    brackets.push((reader.reference()?, reader.reference()?));
                }
                false
            } else {
                return Err(reader.expected("`newline`, `indent`, `dedent` or `brackets`"));
            };
            if is_repeated {
                Err(reader.report(Problem::RepeatedLine(word.to_owned()), span))
            } else {
                Ok(())
            }
        })?;
        let missing = match (newline, indent, dedent) {
            (Some(newline), Some(indent), Some(dedent)) => {
                return Ok(ItemKind::Indentation(Indentation { newline, indent, dedent, brackets }));
            }
            _ if self.problems.len() > reported => return Err(Stop),
            (None, ..) => "newline NEWLINE;",
            (_, None, _) => "indent INDENT;",
            _ => "dedent DEDENT;",
        };
        Err(self.report(Problem::MissingLine(missing), keyword))
    }

    pub fn external_lexer(&mut self, inner: &mut Vec<Item>) -> Read<ItemKind> {
        if !self.eat_word("tokens") {
            return Err(self.expected("`tokens` after `extern`"));
        }
        let ty = if self.sees("{") { None } else { Some(self.rust_type(b'{')?) };
        self.lines(|reader| {
            let first = reader.span();
            let (preamble, token) = (reader.preamble(), reader.reference()?);
            let ty = if reader.eat(":") { Some(reader.rust_type(b'=')?) } else { None };
            let pattern = if reader.eat("=") { Some(reader.rust_pattern()?) } else { None };
            let kind = ItemKind::External(External { token, ty, pattern });
            inner.push(Item { preamble, kind, span: first.to(reader.previous()) });
            Ok(())
        })?;
        Ok(ItemKind::Extern(ty))
    }

    pub fn machine(&mut self, has_stack: bool, keyword: Span) -> Read<ItemKind> {
        let mut lines = Vec::new();
        self.lines(|reader| {
            let first = reader.span();
            let line = if reader.sees_move() {
                reader.machine_move(has_stack)?
            } else {
                reader.machine_line(has_stack)?
            };
            lines.push((line, first.to(reader.previous())));
            Ok(())
        })?;
        Ok(ItemKind::Machine(Machine { has_stack, lines, keyword }))
    }

    /// Whether an arrow comes soon, so that `start` and `final` can also name states.
    fn sees_move(&self) -> bool {
        let line = (self.at..self.fence.min(self.at + 5)).take_while(|&at| !self.signs_at(at, ";"));
        !matches!(self.text(), "start" | "final" | "bottom" | "accept") || { line }
            .any(|at| self.signs_at(at, "->"))
    }

    fn machine_line(&mut self, has_stack: bool) -> Read<MachineLine> {
        if self.eat_word("start") {
            Ok(MachineLine::Start(self.machine_names("a state")?))
        } else if self.eat_word("final") {
            Ok(MachineLine::Final(self.machine_names("a state")?))
        } else if !has_stack {
            Err(self.report(Problem::NoStack, self.span()))
        } else if self.eat_word("bottom") {
            Ok(MachineLine::Bottom(self.machine_name("a stack symbol")?))
        } else if self.eat_word("accept") && self.eat_word("empty") {
            Ok(MachineLine::AcceptEmpty)
        } else {
            Err(self.expected("`empty` after `accept`"))
        }
    }

    fn machine_move(&mut self, has_stack: bool) -> Read<MachineLine> {
        let from = self.machine_name("a state, `start` or `final`")?;
        let input = if self.eat_empty_word() {
            None
        } else if self.line_goes_on() {
            Some(self.reference()?)
        } else {
            return Err(self.expected("a literal, or `()` for a move that reads nothing"));
        };
        let top = if has_stack { Some(self.machine_name("the stack symbol on top")?) } else { None };
        self.expect("->", "`->`")?;
        let to = self.machine_name("a state")?;
        let pushes = has_stack && !self.eat_empty_word();
        let push = if pushes { self.machine_names("a stack symbol")? } else { Vec::new() };
        Ok(MachineLine::Move { from, input, top, to, push })
    }

    fn machine_names(&mut self, what: &'static str) -> Read<Vec<Name>> {
        let mut names = Vec::new();
        while self.line_goes_on() || !names.is_empty() && self.eat(",") {
            names.push(self.machine_name(what)?);
        }
        Ok(names)
    }

    fn machine_name(&mut self, what: &'static str) -> Read<Name> {
        if self.peek(0) == Kind::Number {
            return Ok(Name { text: self.text().to_owned(), span: self.bump() });
        }
        self.name(what)
    }

    fn eat_empty_word(&mut self) -> bool {
        let seen = self.sees("(") && self.peek(1) == Kind::Sign(b')');
        self.at += if seen { 2 } else { 0 };
        seen
    }

    fn line_goes_on(&self) -> bool {
        matches!(self.peek(0), Kind::Word | Kind::Number | Kind::String | Kind::Quoted)
    }

    fn starts_line(&self) -> bool {
        self.lexemes[self.at].starts_line
    }

    /// A block in which each line ends with `;`.
    fn lines(&mut self, mut line: impl FnMut(&mut Self) -> Read<()>) -> Read<()> {
        self.block(|reader| {
            let (start, read) = (reader.at, line(reader));
            if read.is_ok() && reader.eat(";") {
                return;
            } else if read.is_ok() && (reader.starts_line() || reader.peek(0) == Kind::End) {
                return reader.report_missing_semicolon();
            } else if read.is_ok() {
                reader.expected("`;`");
            }
            while reader.peek(0) != Kind::End && !reader.eat(";") {
                reader.at = reader.past(reader.at);
            }
            reader.lose(start);
        })
    }

    /// Calls `step` until the braces here are used up.
    fn block(&mut self, mut step: impl FnMut(&mut Self)) -> Read<()> {
        if !self.sees("{") {
            return Err(self.expected("`{`"));
        }
        let closer = self.closer()?;
        let fence = std::mem::replace(&mut self.fence, closer);
        self.at += 1;
        while self.peek(0) != Kind::End && !self.has_given_up() {
            step(self);
        }
        (self.at, self.fence) = (closer + 1, fence);
        Ok(())
    }
}
