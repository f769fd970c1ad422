//! Makes the helper rules that stand for EBNF forms.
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
//! No expansion adds ambiguity of its own: there is one derivation for each way to split the input
//! into items. Every list is left-recursive, so the LR stack stays flat and the `Vec` is built by
//! pushing. Equal forms share one helper rule, since two copies of `X*` in one LR state would have
//! a reduce/reduce conflict.

use super::next_token::WrittenTest;
use super::sequence::Sequence;
use super::{Expander, RULE_COST, RuleSource, UNRESOLVED, ValueSource, bare_rule};
use crate::base::diagnostic::abridged;
use crate::base::source::Span;
use crate::front::grammar::{Binding, ChoiceForm, HelperKind, Part, Preference, Recipe, RuleKind, RuleOrder};
use crate::front::syntax::ast::{Count, Expr, Separated};
use crate::theory::cfg::{RuleId, Symbol};
use crate::theory::lr::LevelId;

/// The key by which a helper rule or a template instance is shared between equal uses.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form<'a> {
    /// A template, by its index in the scope, and its arguments.
    Instance(usize, Vec<Symbol>),
    Group(Vec<GroupAlternativeKey<'a>>),
    Optional(Symbol),
    /// `X+` or `X ++ S`: the item and any separator.
    List(Symbol, Option<Symbol>),
    /// `X ++? S`: the list `X ++ S` and the separator.
    TrailingSeparator(Symbol, Symbol),
    /// `X*`, `X ** S` or `X **? S`: the corresponding non-empty list.
    OrEmpty(Symbol),
    /// `X{min,max}`.
    Counted(Symbol, u32, Option<u32>),
    /// The argument `true` or `false`.
    Flag(bool),
}

impl Form<'_> {
    fn choice_form(&self) -> ChoiceForm {
        match *self {
            Form::Instance(..) | Form::Flag(_) | Form::Group(_) | Form::Counted(_, _, None) => {
                ChoiceForm::Alternatives
            }
            Form::Optional(_) | Form::Counted(_, 1, Some(1)) => ChoiceForm::Item,
            Form::List(..) => ChoiceForm::List,
            Form::Counted(_, min, Some(max)) if min == max && min > 0 => ChoiceForm::List,
            Form::OrEmpty(_) | Form::Counted(..) => ChoiceForm::Counts,
            Form::TrailingSeparator(..) => ChoiceForm::TrailingSeparator,
        }
    }
}

/// An alternative of a group, without its spans, so that equal groups compare equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct GroupAlternativeKey<'a> {
    symbols: Vec<Symbol>,
    tests: Vec<WrittenTest>,
    labels: Vec<(&'a str, Binding)>,
    level: Option<LevelId>,
}

/// A symbol and the span at which it is written.
type Occurrence = (Symbol, Span);

/// The alternatives of a helper rule: the symbols and the recipe of each.
type Body = Vec<(Vec<Occurrence>, Recipe)>;

const FIRST: Binding = Binding::Part(0);

impl<'a> Expander<'a, '_> {
    /// The symbol for a group with these alternatives.
    pub fn group(&mut self, choices: Vec<(Sequence<'a>, Span)>, span: Span) -> Option<Symbol> {
        // Parentheses around a single plain symbol need no rule.
        if let [(Sequence { parts, tests, labels, level: None, .. }, _)] = &choices[..]
            && let ([only], [], []) = (&parts[..], &tests[..], &labels[..])
        {
            return Some(only.symbol);
        }
        let form = Form::Group(choices.iter().map(|(sequence, _)| alternative_key(sequence)).collect());
        let key = (form, self.preference);
        if let Some(&known) = self.shared.get(&key) {
            return Some(Symbol::Rule(known));
        }
        let symbols = || choices.iter().flat_map(|(sequence, _)| &sequence.parts).map(|part| part.symbol);
        if symbols().any(|symbol| symbol == UNRESOLVED) {
            return None;
        }
        self.charge_in_template(RULE_COST, span)?;
        let depth = 1 + symbols().map(|symbol| self.depth(symbol)).max().unwrap_or(0);
        let spellings: Vec<String> = choices.iter().map(|(sequence, _)| self.spell(sequence)).collect();
        let spelling =
            if spellings == ["()"] { "()".to_owned() } else { format!("({})", spellings.join(" | ")) };
        let mut rule = bare_rule(RuleKind::Helper(HelperKind::Group), abridged(&spelling), span);
        rule.order.preference = self.preference;
        let rule = self.add_rule(rule, RuleSource::Group, depth);
        self.shared.insert(key, rule);
        for (Sequence { parts, tests, labels, patterns, level }, span) in choices {
            self.add_alternative(
                rule,
                parts,
                tests,
                span,
                ValueSource::Written { labels, patterns, action: None },
            )
            .level = level;
        }
        Some(Symbol::Rule(rule))
    }

    /// The symbol for `whole`, which is `item?`, `item*`, `item+` or `item{m,n}`.
    pub fn repetition(&mut self, item: &'a Expr, count: Count, whole: &Expr) -> Option<Symbol> {
        let item = self.operand(item)?;
        self.with_preference_of(whole, |expander| expander.repetition_helpers(item, count, whole.span))
    }

    fn repetition_helpers(&mut self, item: Occurrence, count: Count, span: Span) -> Option<Symbol> {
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

    /// The symbol for `whole`, which is a list with one of the operators `++`, `**`, `++?` and `**?`.
    pub fn separated(&mut self, list: &'a Separated, whole: &Expr) -> Option<Symbol> {
        let operands = self.operand(&list.item).zip(self.operand(&list.separator))?;
        self.with_preference_of(whole, |expander| expander.separated_helpers(list, operands, whole.span))
    }

    fn separated_helpers(
        &mut self,
        list: &Separated,
        (item, separator): (Occurrence, Occurrence),
        span: Span,
    ) -> Option<Symbol> {
        let mut symbol = self.list(item, Some(separator), span)?;
        let tail =
            format!("{} {}", if list.may_trail { "?" } else { "" }, self.operand_spelling(separator.0));
        if list.may_trail {
            let items = (symbol, span);
            symbol = self.helper(
                Form::TrailingSeparator(symbol, separator.0),
                item.0,
                &format!(" ++{tail}"),
                span,
                |_| vec![(vec![items], Recipe::Pass(FIRST)), (vec![items, separator], Recipe::Pass(FIRST))],
            )?;
        }
        if list.may_be_empty {
            self.or_empty(symbol, item.0, &format!(" **{tail}"), span)
        } else {
            Some(symbol)
        }
    }

    /// Calls `make`, whose helper rules are lazy if `repetition` is. Its operands must have been lowered
    /// before, since a `#[lazy]` does not reach into them.
    fn with_preference_of<T>(&mut self, repetition: &Expr, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.preference;
        if repetition.is_lazy && outer != Preference::None {
            self.preference = Preference::Lazy;
        }
        let made = make(self);
        self.preference = outer;
        made
    }

    /// Lowers the operand of an EBNF operator. Returns `None` if it could not be resolved.
    fn operand(&mut self, expr: &'a Expr) -> Option<Occurrence> {
        Some((self.symbol(expr), expr.span)).filter(|&(symbol, _)| symbol != UNRESOLVED)
    }

    /// The helper rule for `item+`, or for `item ++ separator`.
    fn list(&mut self, item: Occurrence, separator: Option<Occurrence>, span: Span) -> Option<Symbol> {
        let suffix =
            separator.map_or("+".to_owned(), |(symbol, _)| format!(" ++ {}", self.operand_spelling(symbol)));
        self.helper(Form::List(item.0, separator.map(|(symbol, _)| symbol)), item.0, &suffix, span, |list| {
            let longer: Vec<Occurrence> = [(list, span)].into_iter().chain(separator).chain([item]).collect();
            let push = Recipe::Push(FIRST, Binding::Part(longer.len() - 1));
            vec![(vec![item], Recipe::List(vec![FIRST])), (longer, push)]
        })
    }

    /// The helper rule `() | list`, where `list` is a non-empty list of `item`.
    fn or_empty(&mut self, list: Symbol, item: Symbol, suffix: &str, span: Span) -> Option<Symbol> {
        self.helper(Form::OrEmpty(list), item, suffix, span, |_| {
            vec![(Vec::new(), Recipe::List(Vec::new())), (vec![(list, span)], Recipe::Pass(FIRST))]
        })
    }

    /// The helper rule for `item{min,max}`.
    fn bounded(&mut self, item: Occurrence, min: u32, max: u32, span: Span) -> Option<Symbol> {
        let form = Form::Counted(item.0, min, Some(max));
        if let Some(&known) = self.shared.get(&(form.clone(), self.preference)) {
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

    /// The helper rules for `item{1}` to `item{count}`, in order.
    fn exact_counts(&mut self, item: Occurrence, count: u32, span: Span) -> Option<Vec<Symbol>> {
        self.lowering.charge_expansion((count as usize).saturating_mul(RULE_COST + 2), span)?;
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

    /// The helper rule for `form`, which is made unless it exists. Its spelling is that of `item`
    /// followed by `suffix`. `body` receives the new rule's own symbol, so that a list can recurse.
    fn helper(
        &mut self,
        form: Form<'a>,
        item: Symbol,
        suffix: &str,
        span: Span,
        body: impl FnOnce(Symbol) -> Body,
    ) -> Option<Symbol> {
        if let Some(&known) = self.shared.get(&(form.clone(), self.preference)) {
            return Some(Symbol::Rule(known));
        }
        self.charge_in_template(RULE_COST, span)?;
        let (kind, source) = match form {
            Form::Optional(_) => (HelperKind::Optional, RuleSource::Optional(item)),
            Form::OrEmpty(_) => (HelperKind::Optional, RuleSource::ListOf(item)),
            Form::List(..) => (HelperKind::List, RuleSource::ListOf(item)),
            _ => (HelperKind::Group, RuleSource::ListOf(item)),
        };
        let mut rule = bare_rule(
            RuleKind::Helper(kind),
            abridged(&format!("{}{suffix}", self.operand_spelling(item))),
            span,
        );
        rule.min_items = match form {
            Form::OrEmpty(_) => Some(0),
            Form::List(..) | Form::TrailingSeparator(..) => Some(1),
            Form::Counted(_, min, _) => Some(min),
            Form::Optional(_) | Form::Group(_) | Form::Instance(..) | Form::Flag(_) => None,
        };
        rule.order = RuleOrder { preference: self.preference, form: form.choice_form() };
        let rule: RuleId = self.add_rule(rule, source, self.depth(item) + 1);
        self.shared.insert((form, self.preference), rule);
        for (symbols, recipe) in body(Symbol::Rule(rule)) {
            let parts = symbols.into_iter().map(|(symbol, span)| Part { symbol, label: None, span });
            self.add_alternative(rule, parts.collect(), Vec::new(), span, ValueSource::Fixed(recipe));
        }
        Some(Symbol::Rule(rule))
    }

    /// The spelling of `symbol` as an operand: in parentheses if it has an operator of its own.
    fn operand_spelling(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Rule(rule)
                if matches!(self.out.rule_sources[rule], RuleSource::Optional(_) | RuleSource::ListOf(_)) =>
            {
                format!("({})", self.spelling(symbol))
            }
            _ => self.spelling(symbol).to_owned(),
        }
    }

    fn spell(&self, Sequence { parts, tests, .. }: &Sequence) -> String {
        let mut spellings: Vec<String> =
            parts.iter().map(|part| self.spelling(part.symbol).to_owned()).collect();
        tests.iter().rev().for_each(|(test, _)| spellings.insert(test.position, self.spell_test(test)));
        if spellings.is_empty() { "()".to_owned() } else { spellings.join(" ") }
    }
}

fn alternative_key<'a>(sequence: &Sequence<'a>) -> GroupAlternativeKey<'a> {
    GroupAlternativeKey {
        symbols: sequence.parts.iter().map(|part| part.symbol).collect(),
        tests: sequence.tests.iter().map(|(test, _)| test.clone()).collect(),
        labels: sequence.labels.iter().map(|&(label, binding)| (&label.name.text[..], binding)).collect(),
        level: sequence.level,
    }
}
