//! Reads the bodies of rules and tokens, by recursive descent within the nesting limit.
//!
//! Tightest first: `!`; `? * + {n}` and the list operators; `name:`; juxtaposition; `-`; `&`; `|`.

use super::ast::{Alternative, Count, Expr, ExprKind, Label, Separated};
use super::habit::Habit;
use super::lexeme::Kind;
use super::problem::Problem;
use super::reader::{Read, Reader};
use crate::base::limits::Limit;
use crate::base::source::Span;

impl Reader<'_> {
    pub fn alternatives(&mut self) -> Read<Vec<Alternative>> {
        let mut alternatives = Vec::new();
        let mut docs = if self.sees("|") { self.docs(false) } else { Vec::new() };
        self.eat("|");
        loop {
            let mut preamble = self.preamble();
            preamble.docs.splice(..0, docs);
            let body = self.chain(b'&')?;
            let name = if self.eat("->") { Some(self.name("a name for the alternative")?) } else { None };
            let action = if self.eat("=>") { Some(self.action()?) } else { None };
            alternatives.push(Alternative { preamble, body, name, action });
            docs = self.docs(false);
            if !self.eat("|") && !self.eat_foreign_bar() {
                return Ok(alternatives);
            }
        }
    }

    /// Alternatives, as one expression.
    pub fn choice(&mut self) -> Read<Expr> {
        let first = self.span();
        let mut alternatives = self.alternatives()?;
        if alternatives.len() == 1 && alternatives[0].is_bare() {
            return Ok(alternatives.remove(0).body);
        }
        self.node(ExprKind::Choice(alternatives), first)
    }

    /// Operands joined by `&`, or by `-`.
    fn chain(&mut self, sign: u8) -> Read<Expr> {
        let first = self.span();
        let operand = |reader: &mut Self| if sign == b'&' { reader.chain(b'-') } else { reader.sequence() };
        let goes_on = |reader: &Self| reader.peek(0) == Kind::Sign(sign) && !reader.sees("->");
        let left = operand(self)?;
        if !goes_on(self) {
            return Ok(left);
        }
        let mut operands = vec![left];
        while goes_on(self) {
            self.at += 1;
            operands.push(operand(self)?);
        }
        let kind =
            if sign == b'&' { ExprKind::Intersection(operands) } else { ExprKind::Difference(operands) };
        self.node(kind, first)
    }

    fn sequence(&mut self) -> Read<Expr> {
        let first = self.span();
        let mut items = Vec::new();
        loop {
            if self.starts_item() {
                items.push(self.labelled()?);
            } else if !self.eat_foreign_symbol(&items)? {
                break;
            }
        }
        match items.len() {
            0 if self.span() != first => Ok(Expr { kind: ExprKind::Error, height: 0, span: first }),
            0 if self.ends_alternative() => {
                self.report(Problem::Habit(Habit::EmptyAlternative), first);
                Ok(Expr { kind: ExprKind::Error, height: 0, span: first })
            }
            0 => Err(self.expected("a name, a literal or `(`")),
            1 => Ok(items.remove(0)),
            _ => self.node(ExprKind::Sequence(items), first),
        }
    }

    fn starts_item(&self) -> bool {
        matches!(
            self.peek(0),
            Kind::Word | Kind::String | Kind::Quoted | Kind::Broken | Kind::Sign(b'(' | b'!' | b'@')
        )
    }

    fn ends_alternative(&self) -> bool {
        matches!(self.peek(0), Kind::Sign(b'|' | b';' | b')')) || self.sees("=>") || self.sees("->")
    }

    fn labelled(&mut self) -> Read<Expr> {
        if self.peek(0) != Kind::Word || self.peek(1) != Kind::Sign(b':') {
            return self.postfix();
        }
        let name = self.name("a label")?;
        self.at += 1;
        let item = self.postfix()?;
        let (first, site) = (name.span, self.site(name.span));
        self.node(ExprKind::Labelled(Label { name, site }, Box::new(item)), first)
    }

    fn postfix(&mut self) -> Read<Expr> {
        let first = self.span();
        let mut item = self.primary()?;
        while let Kind::Sign(sign @ (b'?' | b'*' | b'+' | b'{')) = self.peek(0) {
            let kind = if self.eat("**") || self.eat("++") {
                let (may_be_empty, may_trail) = (sign == b'*', self.eat("?"));
                if !self.starts_item() {
                    return Err(self.expected("the list's separator"));
                }
                ExprKind::Separated(Box::new(Separated {
                    item,
                    separator: self.primary()?,
                    may_be_empty,
                    may_trail,
                }))
            } else if sign != b'{' || matches!(self.peek(1), Kind::Number | Kind::Sign(b',')) {
                ExprKind::Repeat(Box::new(item), self.count(sign)?)
            } else {
                break;
            };
            item = self.node(kind, first)?;
        }
        Ok(item)
    }

    fn count(&mut self, sign: u8) -> Read<Count> {
        let first = self.bump();
        match sign {
            b'?' => return Ok(Count::Optional),
            b'*' => return Ok(Count::Between(0, None)),
            b'+' => return Ok(Count::Between(1, None)),
            _ => {}
        }
        let min = if self.sees(",") { 0 } else { self.number()? };
        let mut max = Some(min);
        if self.eat(",") {
            max = if self.sees("}") { None } else { Some(self.number()?) };
        }
        self.expect("}", "`}` after the count")?;
        match max {
            Some(max) if max < min => {
                Err(self.report(Problem::Count { min, max }, first.to(self.previous())))
            }
            _ => Ok(Count::Between(min, max)),
        }
    }

    fn primary(&mut self) -> Read<Expr> {
        let first = self.span();
        let kind = match self.peek(0) {
            Kind::String | Kind::Quoted => self.literal().map_or(ExprKind::Error, ExprKind::Text),
            Kind::Word => {
                let name = self.name("a name")?;
                let has_arguments = self.sees_arguments() && self.eat("<");
                let arguments = if has_arguments { self.nested(Self::arguments)? } else { Vec::new() };
                ExprKind::Name(name, arguments)
            }
            Kind::Broken => {
                self.at += 1;
                ExprKind::Error
            }
            _ if self.eat("@") => ExprKind::Here,
            _ if self.eat("!") => ExprKind::Not(Box::new(self.nested(Self::primary)?)),
            _ if self.eat("(") => self.nested(Self::group)?,
            _ => return Err(self.expected("a name, a literal or `(`")),
        };
        self.node(kind, first)
    }

    /// Whether a `<` here opens a template's arguments, and not the `<name:X>` of LALRPOP.
    fn sees_arguments(&self) -> bool {
        self.sees("<") && (self.previous().end == self.span().start || self.peek(2) != Kind::Sign(b':'))
    }

    fn arguments(&mut self) -> Read<Vec<Expr>> {
        let outer = std::mem::replace(&mut self.in_arguments, true);
        let arguments = self.list(">", Self::choice);
        self.in_arguments = outer;
        arguments
    }

    fn group(&mut self) -> Read<ExprKind> {
        let opener = self.previous();
        if self.eat(")") {
            return Ok(ExprKind::Sequence(Vec::new()));
        }
        let alternatives = self.alternatives()?;
        match self.peek(0) {
            _ if self.eat(")") => Ok(ExprKind::Choice(alternatives)),
            Kind::Sign(b';') | Kind::End => Err(self.report(Problem::Unclosed("(".to_owned()), opener)),
            _ => Err(self.expected("`)`")),
        }
    }

    /// Reads what stands after an opener, one level down.
    fn nested<T>(&mut self, inner: fn(&mut Self) -> Read<T>) -> Read<T> {
        self.check_nesting(self.depth + 1, self.previous())?;
        self.depth += 1;
        let read = inner(self);
        self.depth -= 1;
        read
    }

    /// An expression from `first` to here.
    fn node(&mut self, kind: ExprKind, first: Span) -> Read<Expr> {
        let mut below = 0;
        kind.each_child(&mut |child| below = below.max(child.height));
        let own = match &kind {
            ExprKind::Text(_) | ExprKind::Sequence(_) | ExprKind::Labelled(..) => 0,
            ExprKind::Name(_, arguments) => usize::from(!arguments.is_empty()),
            ExprKind::Intersection(operands) => operands.len() - 1,
            _ => 1,
        };
        if own > 0 {
            self.check_nesting(below + own, self.previous())?;
        }
        Ok(Expr { kind, height: below + own, span: first.to(self.previous()) })
    }

    pub fn check_nesting(&mut self, depth: usize, span: Span) -> Read<()> {
        let checked = self.bounds.limits().check(Limit::Nesting, depth);
        checked.map_err(|exceeded| self.report(Problem::Exceeded(exceeded), span))
    }
}
