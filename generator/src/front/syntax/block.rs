//! Parses the items that have a block in braces. Each method starts after the item's keyword.

use super::ast::{
    External, Implied, Indentation, Item, ItemKind, Machine, MachineLine, MessageLine, Messages,
    PrecedenceLine,
};
use super::lexeme::LexemeKind;
use super::parser::{Parsed, Parser, Reported};
use super::problem::Problem;
use crate::base::source::Span;
use crate::front::grammar::Name;
use crate::theory::lr::Associativity;

impl Parser<'_> {
    /// Parses `mode Name { .. }`. The block's declarations go to `inner`.
    pub fn mode(&mut self, inner: &mut Vec<Item>) -> Parsed<ItemKind> {
        let name = self.name("the mode's name")?;
        self.block(|parser| parser.item(Some(&name), inner))?;
        Ok(ItemKind::Mode(name))
    }

    pub fn precedence(&mut self) -> Parsed<ItemKind> {
        let mut levels = Vec::new();
        self.lines(|parser| {
            let (preamble, first) = (parser.preamble(), parser.span());
            let Some(&associativity) = Associativity::ALL.iter().find(|kind| parser.eat_word(kind.keyword()))
            else {
                return Err(parser.expected("`left`, `right`, `nonassoc` or `level`"));
            };
            // A keyword at the start of a line begins the next level: the `;` before it is missing.
            let starts_level =
                |parser: &Self| Associativity::ALL.iter().any(|kind| kind.keyword() == parser.text());
            let mut members = vec![parser.reference()?];
            while parser.eat(",") || parser.sees_operand() && !(parser.starts_line() && starts_level(parser))
            {
                members.push(parser.reference()?);
            }
            levels.push(PrecedenceLine {
                preamble,
                associativity,
                members,
                span: first.to(parser.previous()),
            });
            Ok(())
        })?;
        Ok(ItemKind::Precedence(levels))
    }

    pub fn indentation(&mut self, keyword: Span) -> Parsed<ItemKind> {
        let (mut newline, mut indent, mut dedent, mut brackets) = (None, None, None, Vec::new());
        let reported = self.problems.len();
        self.lines(|parser| {
            let (word, span) = (parser.text(), parser.span());
            let is_repeated = if parser.eat_word("newline") {
                newline.replace(parser.reference()?).is_some()
            } else if parser.eat_word("indent") {
                indent.replace(parser.name("a name for the indent token")?).is_some()
            } else if parser.eat_word("dedent") {
                dedent.replace(parser.name("a name for the dedent token")?).is_some()
            } else if parser.eat_word("brackets") {
                brackets.push((parser.reference()?, parser.reference()?));
                loop {
                    let has_comma = parser.eat(",");
                    // A word on the next line begins another line of the block, before which a `;` is missing.
                    let begins_line = parser.starts_line() && parser.peek(0) == LexemeKind::Word;
                    if !parser.sees_operand() || !has_comma && begins_line {
                        break;
                    } else if !has_comma {
                        return Err(parser.report(Problem::BracketsWithoutComma, parser.span()));
                    }
                    brackets.push((parser.reference()?, parser.reference()?));
                }
                false
            } else {
                return Err(parser.expected("`newline`, `indent`, `dedent` or `brackets`"));
            };
            if is_repeated {
                Err(parser.report(Problem::RepeatedLine(word.to_owned()), span))
            } else {
                Ok(())
            }
        })?;
        let missing = match (newline, indent, dedent) {
            (Some(newline), Some(indent), Some(dedent)) => {
                return Ok(ItemKind::Indentation(Indentation { newline, indent, dedent, brackets }));
            }
            // The missing line is probably the line whose error has just been reported.
            _ if self.problems.len() > reported => return Err(Reported),
            (None, ..) => "newline NEWLINE;",
            (_, None, _) => "indent INDENT;",
            _ => "dedent DEDENT;",
        };
        Err(self.report(Problem::MissingLine(missing), keyword))
    }

    /// Parses `implied ";" after NAME ")";`, which is like a line of a block.
    pub fn implied(&mut self) -> Parsed<ItemKind> {
        let line = self.terminated(|parser| {
            let token = parser.reference()?;
            if !parser.eat_word("after") {
                return Err(parser.expected("`after`, and the tokens after which a line break implies it"));
            }
            let mut triggers = vec![parser.reference()?];
            while parser.eat(",") || parser.sees_operand() {
                triggers.push(parser.reference()?);
            }
            Ok(Implied { token, triggers })
        });
        Ok(line.map_or(ItemKind::Error, ItemKind::Implied))
    }

    /// Parses `extern tokens Type { .. }`. Each line becomes an item in `inner`.
    pub fn external_lexer(&mut self, inner: &mut Vec<Item>) -> Parsed<ItemKind> {
        if !self.eat_word("tokens") {
            return Err(self.expected("`tokens` after `extern`"));
        }
        let ty = if self.sees("{") { None } else { Some(self.rust_type(b'{')?) };
        self.lines(|parser| {
            let first = parser.span();
            let (preamble, token) = (parser.preamble(), parser.reference()?);
            let fields = parser.variant_fields()?;
            let ty = if fields.is_empty() && parser.eat(":") { Some(parser.rust_type(b'=')?) } else { None };
            let pattern =
                if fields.is_empty() && parser.eat("=") { Some(parser.rust_pattern()?) } else { None };
            let kind = ItemKind::External(External { token, fields, ty, pattern });
            inner.push(Item { preamble, kind, revision: None, span: first.to(parser.previous()) });
            Ok(())
        })?;
        Ok(ItemKind::Extern(ty))
    }

    /// Parses `messages { .. }` or `messages Rule { .. }`.
    pub fn messages(&mut self) -> Parsed<ItemKind> {
        let rule = if self.sees("{") { None } else { Some(self.name("`{`, or the name of an entry rule")?) };
        let mut lines = Vec::new();
        self.lines(|parser| {
            let preamble = parser.preamble();
            if !parser.sees_text() || parser.text().ends_with('i') {
                return Err(parser.expected("an example in quotes"));
            }
            let example = parser.literal()?;
            parser.expect("=>", "`=>` after the example")?;
            let message = (parser.string("a message in quotes")?, parser.previous());
            lines.push(MessageLine { preamble, example, message });
            Ok(())
        })?;
        Ok(ItemKind::Messages(Messages { rule, lines }))
    }

    /// Parses `automaton { .. }` or `pushdown { .. }`.
    pub fn machine(&mut self, has_stack: bool, keyword: Span) -> Parsed<ItemKind> {
        let mut lines = Vec::new();
        self.lines(|parser| {
            let first = parser.span();
            let line = if parser.sees_transition() {
                parser.transition(has_stack)?
            } else {
                parser.machine_line(has_stack)?
            };
            lines.push((line, first.to(parser.previous())));
            Ok(())
        })?;
        Ok(ItemKind::Machine(Machine { has_stack, lines, keyword }))
    }

    /// Whether the next line is a transition. A state may be called `start` or `final`, so a line
    /// that begins with such a word is still a transition if it has an arrow.
    fn sees_transition(&self) -> bool {
        // At most four lexemes precede the arrow, as in `p ( ) Z ->`.
        let mut head =
            (self.position..self.end.min(self.position + 5)).take_while(|&index| !self.punct_at(index, ";"));
        let has_keyword = matches!(self.text(), "start" | "final" | "bottom" | "accept");
        !has_keyword || head.any(|index| self.punct_at(index, "->"))
    }

    /// Parses a `start`, `final`, `bottom` or `accept` line.
    fn machine_line(&mut self, has_stack: bool) -> Parsed<MachineLine> {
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

    /// Parses `from input top -> to push`. A finite automaton has no `top` and no `push`.
    fn transition(&mut self, has_stack: bool) -> Parsed<MachineLine> {
        let from = self.machine_name("a state, `start` or `final`")?;
        let input = if self.eat_empty_word() {
            None
        } else if self.sees_operand() {
            Some(self.reference()?)
        } else {
            return Err(self.expected("a literal, or `()` for a move that reads nothing"));
        };
        let top = if has_stack { Some(self.machine_name("the stack symbol on top")?) } else { None };
        self.expect("->", "`->`")?;
        let to = self.machine_name("a state")?;
        let pushes = has_stack && !self.eat_empty_word();
        let push = if pushes { self.machine_names("a stack symbol")? } else { Vec::new() };
        Ok(MachineLine::Transition { from, input, top, to, push })
    }

    fn machine_names(&mut self, what: &'static str) -> Parsed<Vec<Name>> {
        let mut names = Vec::new();
        while self.sees_operand() || !names.is_empty() && self.eat(",") {
            names.push(self.machine_name(what)?);
        }
        Ok(names)
    }

    /// Parses the name of a state or a stack symbol, which may be a number.
    fn machine_name(&mut self, what: &'static str) -> Parsed<Name> {
        if self.peek(0) == LexemeKind::Number {
            return Ok(Name { text: self.text().to_owned(), span: self.bump() });
        }
        self.name(what)
    }

    /// Consumes `()`, if it comes next.
    fn eat_empty_word(&mut self) -> bool {
        let seen = self.sees("(") && self.peek(1) == LexemeKind::Punct(b')');
        self.position += if seen { 2 } else { 0 };
        seen
    }

    /// Whether the next lexeme is a name, a number or a literal.
    fn sees_operand(&self) -> bool {
        matches!(
            self.peek(0),
            LexemeKind::Word | LexemeKind::Number | LexemeKind::String | LexemeKind::SingleQuoted
        )
    }

    fn starts_line(&self) -> bool {
        self.lexemes[self.position].starts_line
    }

    /// Parses a block of lines that each end with `;`, calling `line` for each. After an error,
    /// parsing resumes behind the next `;`.
    fn lines(&mut self, mut line: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        self.block(|parser| {
            let (start, result) = (parser.position, line(parser));
            if result.is_ok() && parser.eat(";") {
                return;
            } else if result.is_ok() && (parser.starts_line() || parser.peek(0) == LexemeKind::End) {
                return parser.report_missing_semicolon();
            } else if result.is_ok() {
                parser.expected("`;`");
            }
            while parser.peek(0) != LexemeKind::End && !parser.eat(";") {
                parser.position = parser.index_after(parser.position);
            }
            parser.record_unparsed(start);
        })
    }

    /// Parses `{ .. }`, calling `step` until the contents are used up. `step` must consume something.
    fn block(&mut self, mut step: impl FnMut(&mut Self)) -> Parsed<()> {
        if !self.sees("{") {
            return Err(self.expected("`{`"));
        }
        let closer = self.closing_bracket()?;
        let outer_end = std::mem::replace(&mut self.end, closer);
        self.position += 1;
        while self.peek(0) != LexemeKind::End && !self.has_given_up() {
            step(self);
        }
        (self.position, self.end) = (closer + 1, outer_end);
        Ok(())
    }
}
