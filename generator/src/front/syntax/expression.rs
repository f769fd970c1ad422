//! Parses the bodies of rules and tokens by recursive descent, within the nesting limit.
//!
//! ```text
//! alternatives = "|"? alternative ++ "|"
//! alternative  = preamble intersection ("->" NAME)? ("=>" BLOCK)?
//! intersection = difference ++ "&"
//! difference   = sequence ++ "-"
//! sequence     = ("#[lazy]" | labelled)+
//! labelled     = ((NAME | tuple) ":")? postfix
//! postfix      = primary ("?" | "*" | "+" | "{" count "}" | ("**" | "++") "?"? primary)*
//! primary      = TEXT | NAME ("<" arguments ">")? | location | "@" WORD | ("!" | "&") primary | "(" alternatives? ")"
//! ```
//!
//! Rules and tokens share this syntax, except that `&` is a prefix in a rule and an infix in a token. Lowering rejects the operators that do not apply to each.
//! [`label`](super::label) parses `tuple` and `location`.

use super::ast::{Alternative, Count, Expr, ExprKind, Separated};
use super::foreign::ForeignSyntax;
use super::label::assertion;
use super::lexeme::LexemeKind;
use super::parser::{Parsed, Parser};
use super::problem::Problem;
use crate::base::limits::Limit;
use crate::base::source::Span;

impl Parser<'_> {
    pub fn alternatives(&mut self) -> Parsed<Vec<Alternative>> {
        let mut alternatives = Vec::new();
        // An alternative's doc comment may stand before its `|` as well as after it.
        let mut docs = if self.sees("|") { self.docs(false) } else { Vec::new() };
        self.eat("|");
        loop {
            let mut preamble = self.preamble();
            preamble.docs.splice(..0, docs);
            let mut body = self.chain(b'&')?;
            self.apply_leading_lazy(&mut preamble, &mut body);
            let name = if self.eat("->") { Some(self.name("a name for the alternative")?) } else { None };
            let action = if self.eat("=>") { Some(self.action()?) } else { None };
            alternatives.push(Alternative { preamble, body, name, action });
            docs = self.docs(false);
            if !self.eat("|") && !self.eat_foreign_bar() {
                return Ok(alternatives);
            }
        }
    }

    /// Parses alternatives as one expression. A single bare alternative needs no `Choice` around it.
    pub fn choice(&mut self) -> Parsed<Expr> {
        let first = self.span();
        let mut alternatives = self.alternatives()?;
        if alternatives.len() == 1 && alternatives[0].is_bare() {
            return Ok(alternatives.remove(0).body);
        }
        self.node(ExprKind::Choice(alternatives), first)
    }

    /// Parses an intersection if `sign` is `&`, or a difference if it is `-`.
    fn chain(&mut self, sign: u8) -> Parsed<Expr> {
        let first = self.span();
        let operand = |parser: &mut Self| if sign == b'&' { parser.chain(b'-') } else { parser.sequence() };
        let sees_operator = |parser: &Self| parser.peek(0) == LexemeKind::Punct(sign) && !parser.sees("->");
        let left = operand(self)?;
        if !sees_operator(self) {
            return Ok(left);
        }
        let mut operands = vec![left];
        while sees_operator(self) {
            self.position += 1;
            operands.push(operand(self)?);
        }
        let kind =
            if sign == b'&' { ExprKind::Intersection(operands) } else { ExprKind::Difference(operands) };
        self.node(kind, first)
    }

    fn sequence(&mut self) -> Parsed<Expr> {
        let first = self.span();
        let (mut items, mut lazy_marks) = (Vec::new(), Vec::new());
        loop {
            if self.starts_item() {
                items.push(self.labelled()?);
            } else if let Some(span) = self.eat_lazy() {
                lazy_marks.push((items.len(), span));
            } else if !self.eat_foreign_symbol(&items)? {
                break;
            }
        }
        lazy_marks.into_iter().for_each(|(index, span)| self.mark_lazy(&mut items[index..], span));
        match items.len() {
            // The sequence held only foreign syntax, which has been reported.
            0 if self.span() != first => {
                Ok(Expr { kind: ExprKind::Error, height: 0, is_lazy: false, span: first })
            }
            0 if self.ends_alternative() => {
                self.report(Problem::Foreign(ForeignSyntax::EmptyAlternative), first);
                Ok(Expr { kind: ExprKind::Error, height: 0, is_lazy: false, span: first })
            }
            0 => Err(self.expected("a name, a literal or `(`")),
            1 => Ok(items.remove(0)),
            _ => self.node(ExprKind::Sequence(items), first),
        }
    }

    fn starts_item(&self) -> bool {
        matches!(
            self.peek(0),
            LexemeKind::Word
                | LexemeKind::String
                | LexemeKind::SingleQuoted
                | LexemeKind::BrokenString
                | LexemeKind::Punct(b'(' | b'!' | b'@')
        ) || self.in_rule && self.sees("&")
    }

    fn ends_alternative(&self) -> bool {
        matches!(self.peek(0), LexemeKind::Punct(b'|' | b';' | b')')) || self.sees("=>") || self.sees("->")
    }

    fn labelled(&mut self) -> Parsed<Expr> {
        let first = self.span();
        let kind = if self.sees_tuple_label() {
            let pattern = self.tuple_label()?;
            self.position += 1;
            ExprKind::Destructured(Box::new(pattern), Box::new(self.postfix()?))
        } else if self.peek(0) == LexemeKind::Word && self.peek(1) == LexemeKind::Punct(b':') {
            let label = self.label()?;
            self.position += 1;
            ExprKind::Labelled(label, Box::new(self.postfix()?))
        } else {
            return self.postfix();
        };
        self.node(kind, first)
    }

    fn postfix(&mut self) -> Parsed<Expr> {
        let first = self.span();
        let mut item = self.primary()?;
        while let LexemeKind::Punct(sign @ (b'?' | b'*' | b'+' | b'{')) = self.peek(0) {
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
            } else if sign != b'{' || matches!(self.peek(1), LexemeKind::Number | LexemeKind::Punct(b',')) {
                // A `{` is a count only before a number or a comma. Otherwise it is probably an
                // action that lacks its `=>`, which `eat_foreign_symbol` reports.
                ExprKind::Repeat(Box::new(item), self.count(sign)?)
            } else {
                break;
            };
            item = self.node(kind, first)?;
        }
        Ok(item)
    }

    /// Parses `?`, `*`, `+`, `{n}`, `{m,}`, `{,n}` or `{m,n}`, which starts with `sign`.
    fn count(&mut self, sign: u8) -> Parsed<Count> {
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

    fn primary(&mut self) -> Parsed<Expr> {
        let first = self.span();
        let kind = match self.peek(0) {
            LexemeKind::String | LexemeKind::SingleQuoted => {
                self.literal().map_or(ExprKind::Error, ExprKind::Text)
            }
            LexemeKind::Word => {
                let name = self.name("a name")?;
                let has_arguments = self.sees_arguments() && self.eat("<");
                let arguments = if has_arguments { self.nested(Self::arguments)? } else { Vec::new() };
                ExprKind::Name(name, arguments)
            }
            LexemeKind::BrokenString => {
                self.position += 1;
                ExprKind::Error
            }
            _ if self.sees("@") => match assertion(self.input.text, &self.lexemes, self.position) {
                Some(assertion) => {
                    self.position += 2;
                    ExprKind::Assertion(assertion)
                }
                None => ExprKind::Location(self.location()?),
            },
            _ if self.in_rule && self.eat("&") => ExprKind::Ahead(Box::new(self.nested(Self::primary)?)),
            _ if self.eat("!") => ExprKind::Not(Box::new(self.nested(Self::primary)?)),
            _ if self.eat("(") => {
                let outer = std::mem::take(&mut self.open_arguments);
                let group = self.nested(Self::group);
                self.open_arguments = outer;
                group?
            }
            _ => return Err(self.expected("a name, a literal or `(`")),
        };
        self.node(kind, first)
    }

    /// Whether the next lexeme is a `<` that opens a template's arguments, and not LALRPOP's `<name:X>`.
    fn sees_arguments(&self) -> bool {
        self.sees("<")
            && (self.previous().end == self.span().start || self.peek(2) != LexemeKind::Punct(b':'))
    }

    fn arguments(&mut self) -> Parsed<Vec<Expr>> {
        let outer = std::mem::replace(&mut self.in_arguments, true);
        self.open_arguments += 1;
        let arguments = self.list(">", Self::choice);
        self.open_arguments -= 1;
        self.in_arguments = outer;
        arguments
    }

    /// Parses the rest of a group, after its `(`.
    fn group(&mut self) -> Parsed<ExprKind> {
        let opener = self.previous();
        if self.eat(")") {
            return Ok(ExprKind::Sequence(Vec::new()));
        }
        let alternatives = self.alternatives()?;
        match self.peek(0) {
            _ if self.eat(")") => Ok(ExprKind::Choice(alternatives)),
            LexemeKind::Punct(b';') | LexemeKind::End => {
                Err(self.report(Problem::Unclosed("(".to_owned()), opener))
            }
            _ => Err(self.expected("`)`")),
        }
    }

    /// Calls `inner` one level of nesting deeper, if the nesting limit allows that.
    pub fn nested<T>(&mut self, inner: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.check_nesting(self.depth + 1, self.previous())?;
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    /// Makes the expression that spans from `first` to the last lexeme consumed, and checks its
    /// height. Postfix operators, as in `a????`, deepen the tree without any recursion in the parser.
    fn node(&mut self, kind: ExprKind, first: Span) -> Parsed<Expr> {
        debug_assert!(!matches!(&kind, ExprKind::Sequence(items) if items.len() == 1));
        let mut child_height = 0;
        kind.each_child(&mut |child| child_height = child_height.max(child.height));
        let own_height = match &kind {
            ExprKind::Text(_)
            | ExprKind::Sequence(_)
            | ExprKind::Labelled(..)
            | ExprKind::Destructured(..) => 0,
            ExprKind::Name(_, arguments) => usize::from(!arguments.is_empty()),
            // An intersection lowers to a chain of binary nodes.
            ExprKind::Intersection(operands) => operands.len() - 1,
            _ => 1,
        };
        if own_height > 0 {
            self.check_nesting(child_height + own_height, self.previous())?;
        }
        Ok(Expr { kind, height: child_height + own_height, is_lazy: false, span: first.to(self.previous()) })
    }

    pub fn check_nesting(&mut self, depth: usize, span: Span) -> Parsed<()> {
        let checked = self.bounds.limits().check(Limit::Nesting, depth);
        checked.map_err(|exceeded| self.report(Problem::Exceeded(exceeded), span))
    }
}
