//! The helper rules that stand for EBNF forms. Equal forms share one, and each keeps the number of
//! trees that the notation promises.
//!
//! ```text
//! X?        () | X
//! X+        X | X+ X             X*        () | X+
//! X ++ S    X | (X ++ S) S X     X ** S    () | X ++ S
//! X ++? S   L | L S              X **? S   () | X ++? S      where L is X ++ S
//! X{n}      X{n-1} X             X{m,n}    X{m} | .. | X{n}
//! X{m,}     X{m-1} X+
//! ```
//!
//! Every list grows on the left, so the parser's stack stays flat and its value is built by pushing.

use super::rules::{Expander, Making, Origin, RULE_COST, Sequence, UNKNOWN, bare_rule};
use crate::base::diagnostic::abridged;
use crate::base::source::Span;
use crate::front::grammar::{Binding, Helper, Part, Recipe, RuleKind};
use crate::front::syntax::ast::{Count, Expr, Separated};
use crate::theory::cfg::{RuleId, Symbol};
use crate::theory::lr::LevelId;

/// What makes two uses equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form<'a> {
    /// A template, by its index in the scope.
    Instance(usize, Vec<Symbol>),
    Group(Vec<Choice<'a>>),
    Optional(Symbol),
    /// The item, and any separator.
    List(Symbol, Option<Symbol>),
    /// A list, and the separator that may trail it.
    Trailed(Symbol, Symbol),
    OrEmpty(Symbol),
    Counted(Symbol, u32, Option<u32>),
}

/// An alternative of a group.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Choice<'a> {
    symbols: Vec<Symbol>,
    /// Each label, with the position of its part or, for `@`, none.
    labels: Vec<(&'a str, Option<usize>)>,
    level: Option<LevelId>,
}

/// A symbol and where it stands.
type Placed = (Symbol, Span);

/// A helper's alternatives.
type Body = Vec<(Vec<Placed>, Recipe)>;

const FIRST: Binding = Binding::Part(0);

impl<'a> Expander<'a, '_> {
    pub fn group(&mut self, choices: Vec<(Sequence<'a>, Span)>, span: Span) -> Option<Symbol> {
        if let [(Sequence { parts, labels, level: None }, _)] = &choices[..]
            && let ([only], []) = (&parts[..], &labels[..])
        {
            return Some(only.symbol);
        }
        let form = Form::Group(choices.iter().map(|(sequence, _)| choice(sequence)).collect());
        if let Some(&known) = self.shared.get(&form) {
            return Some(Symbol::Rule(known));
        }
        let symbols = || choices.iter().flat_map(|(sequence, _)| &sequence.parts).map(|part| part.symbol);
        if symbols().any(|symbol| symbol == UNKNOWN) {
            return None;
        }
        self.spend_in_template(RULE_COST, span)?;
        let depth = 1 + symbols().map(|symbol| self.depth(symbol)).max().unwrap_or(0);
        let spellings: Vec<String> =
            choices.iter().map(|(sequence, _)| self.spell(&sequence.parts)).collect();
        let spelling =
            if spellings == ["()"] { "()".to_owned() } else { format!("({})", spellings.join(" | ")) };
        let rule = bare_rule(RuleKind::Helper(Helper::Group), abridged(&spelling), span);
        let rule = self.add_rule(rule, Origin::Group, depth);
        self.shared.insert(form, rule);
        for (Sequence { parts, labels, level }, span) in choices {
            self.add_alternative(rule, parts, span, Making::Written { labels, action: None }).level = level;
        }
        Some(Symbol::Rule(rule))
    }

    pub fn repetition(&mut self, item: &'a Expr, count: Count, span: Span) -> Option<Symbol> {
        let item = self.operand(item)?;
        match count {
            Count::Optional => self.helper(Form::Optional(item.0), item.0, "?", span, |_| {
                vec![(Vec::new(), Recipe::None), (vec![item], Recipe::Some(FIRST))]
            }),
            Count::Between(0, None) => {
                let list = self.list(item, None, span)?;
                self.or_empty(list, item.0, "*", span)
            }
            Count::Between(1, None) => self.list(item, None, span),
            Count::Between(min, None) => {
                let (head, rest) =
                    (*self.exact_counts(item, min - 1, span)?.last()?, self.list(item, None, span)?);
                self.helper(Form::Counted(item.0, min, None), item.0, &format!("{{{min},}}"), span, |_| {
                    vec![(vec![(head, span), (rest, span)], Recipe::Append(FIRST, Binding::Part(1)))]
                })
            }
            Count::Between(min, Some(max)) => self.bounded(item, min, max, span),
        }
    }

    pub fn separated(&mut self, list: &'a Separated, span: Span) -> Option<Symbol> {
        let (item, separator) = self.operand(&list.item).zip(self.operand(&list.separator))?;
        let mut symbol = self.list(item, Some(separator), span)?;
        let tail =
            format!("{} {}", if list.may_trail { "?" } else { "" }, self.operand_spelling(separator.0));
        if list.may_trail {
            let items = (symbol, span);
            symbol =
                self.helper(Form::Trailed(symbol, separator.0), item.0, &format!(" ++{tail}"), span, |_| {
                    vec![(vec![items], Recipe::Pass(FIRST)), (vec![items, separator], Recipe::Pass(FIRST))]
                })?;
        }
        if list.may_be_empty {
            self.or_empty(symbol, item.0, &format!(" **{tail}"), span)
        } else {
            Some(symbol)
        }
    }

    fn operand(&mut self, expr: &'a Expr) -> Option<Placed> {
        Some((self.symbol(expr), expr.span)).filter(|&(symbol, _)| symbol != UNKNOWN)
    }

    fn list(&mut self, item: Placed, separator: Option<Placed>, span: Span) -> Option<Symbol> {
        let suffix =
            separator.map_or("+".to_owned(), |(symbol, _)| format!(" ++ {}", self.operand_spelling(symbol)));
        self.helper(Form::List(item.0, separator.map(|(symbol, _)| symbol)), item.0, &suffix, span, |list| {
            let longer: Vec<Placed> = [(list, span)].into_iter().chain(separator).chain([item]).collect();
            let push = Recipe::Push(FIRST, Binding::Part(longer.len() - 1));
            vec![(vec![item], Recipe::List(vec![FIRST])), (longer, push)]
        })
    }

    fn or_empty(&mut self, list: Symbol, item: Symbol, suffix: &str, span: Span) -> Option<Symbol> {
        self.helper(Form::OrEmpty(list), item, suffix, span, |_| {
            vec![(Vec::new(), Recipe::List(Vec::new())), (vec![(list, span)], Recipe::Pass(FIRST))]
        })
    }

    fn bounded(&mut self, item: Placed, min: u32, max: u32, span: Span) -> Option<Symbol> {
        let form = Form::Counted(item.0, min, Some(max));
        if let Some(&known) = self.shared.get(&form) {
            return Some(Symbol::Rule(known));
        }
        let exact = self.exact_counts(item, max, span)?;
        let suffix = if min == max { format!("{{{min}}}") } else { format!("{{{min},{max}}}") };
        self.helper(form, item.0, &suffix, span, |_| {
            let alternative = |count: u32| match count.checked_sub(1) {
                None => (Vec::new(), Recipe::List(Vec::new())),
                Some(index) => (vec![(exact[index as usize], span)], Recipe::Pass(FIRST)),
            };
            (min..=max).map(alternative).collect()
        })
    }

    /// `X{1}` to `X{count}`.
    fn exact_counts(&mut self, item: Placed, count: u32, span: Span) -> Option<Vec<Symbol>> {
        self.cx.spend((count as usize).saturating_mul(RULE_COST + 2), span)?;
        let mut exact: Vec<Symbol> = Vec::new();
        for count in 1..=count {
            let (form, shorter) = (Form::Counted(item.0, count, Some(count)), exact.last().copied());
            exact.push(self.helper(form, item.0, &format!("{{{count}}}"), span, |_| match shorter {
                None => vec![(vec![item], Recipe::List(vec![FIRST]))],
                Some(shorter) => vec![(vec![(shorter, span), item], Recipe::Push(FIRST, Binding::Part(1)))],
            })?);
        }
        Some(exact)
    }

    /// The helper for `form`, which is spelled as `item` and `suffix`. `body` is given the helper.
    fn helper(
        &mut self,
        form: Form<'a>,
        item: Symbol,
        suffix: &str,
        span: Span,
        body: impl FnOnce(Symbol) -> Body,
    ) -> Option<Symbol> {
        if let Some(&known) = self.shared.get(&form) {
            return Some(Symbol::Rule(known));
        }
        self.spend_in_template(RULE_COST, span)?;
        let (kind, origin) = match form {
            Form::Optional(_) => (Helper::Optional, Origin::Optional(item)),
            Form::OrEmpty(_) => (Helper::Optional, Origin::ListOf(item)),
            Form::List(..) => (Helper::List, Origin::ListOf(item)),
            _ => (Helper::Group, Origin::ListOf(item)),
        };
        let rule = bare_rule(
            RuleKind::Helper(kind),
            abridged(&format!("{}{suffix}", self.operand_spelling(item))),
            span,
        );
        let rule: RuleId = self.add_rule(rule, origin, self.depth(item) + 1);
        self.shared.insert(form, rule);
        for (symbols, recipe) in body(Symbol::Rule(rule)) {
            let parts = symbols.into_iter().map(|(symbol, span)| Part { symbol, label: None, span });
            self.add_alternative(rule, parts.collect(), span, Making::Fixed(recipe));
        }
        Some(Symbol::Rule(rule))
    }

    /// How `symbol` is spelled under an operator: in brackets, if it has an operator itself.
    fn operand_spelling(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Rule(rule)
                if matches!(self.out.origins[rule], Origin::Optional(_) | Origin::ListOf(_)) =>
            {
                format!("({})", self.spelling(symbol))
            }
            _ => self.spelling(symbol).to_owned(),
        }
    }

    fn spell(&self, parts: &[Part]) -> String {
        let spellings: Vec<&str> = parts.iter().map(|part| self.spelling(part.symbol)).collect();
        if spellings.is_empty() { "()".to_owned() } else { spellings.join(" ") }
    }
}

fn choice<'a>(sequence: &Sequence<'a>) -> Choice<'a> {
    let position = |binding| if let Binding::Part(position) = binding { Some(position) } else { None };
    Choice {
        symbols: sequence.parts.iter().map(|part| part.symbol).collect(),
        labels: sequence
            .labels
            .iter()
            .map(|&(label, binding)| (&label.name.text[..], position(binding)))
            .collect(),
        level: sequence.level,
    }
}
