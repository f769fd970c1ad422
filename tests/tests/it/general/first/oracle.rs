//! Random grammars with groups, repetitions and `#[lazy]`, and all their trees by brute force.
//!
//! Nothing here uses the generator. A tree comes with the choices of its leftmost derivation, in which a
//! repetition decides before each item whether to go on.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use keller_tests::random::Rng;

pub struct Grammar {
    rules: Vec<Rule>,
    nullable: Vec<bool>,
}

struct Rule {
    alternatives: Vec<Vec<Expr>>,
    takes_first: bool,
    is_lazy: bool,
    is_inline: bool,
}

enum Expr {
    /// A letter, and the number of its label if it has one. Labels show in a tree which group took a letter.
    Letter(char, Option<usize>),
    Rule(usize),
    Group(Vec<Vec<Expr>>),
    Repeat(Box<Repeat>),
}

struct Repeat {
    item: Expr,
    min: usize,
    max: Option<usize>,
    /// The separator, and whether it may follow the last item.
    separator: Option<(char, bool)>,
    is_lazy: bool,
}

/// One tree of some symbols.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tree {
    /// Each choice, and whether `ambiguity(first)` applies to it.
    pub choices: Vec<(u8, bool)>,
    pub printed: String,
}

/// The choice of an empty item that could be taken for ever. It comes after stopping.
const IDLE: u8 = 9;
/// An input is skipped if some part of it has more trees than this.
const MAX_TREES: usize = 300;

impl Grammar {
    /// A grammar in which `percent` of the rules have `#[ambiguity(first)]`.
    pub fn random(rng: &mut Rng, percent: usize) -> Self {
        let (count, mut labels) = (1 + rng.below(4), 0);
        let rules = (0..count).map(|index| Rule {
            alternatives: alternatives(rng, count, 1, &mut labels),
            takes_first: rng.percent(percent),
            is_lazy: rng.percent(10),
            is_inline: index > 0 && index == count - 1 && rng.percent(40),
        });
        Self::new(rules.collect())
    }

    /// A grammar in which each rule is mostly lists of the next.
    pub fn nested_lists(rng: &mut Rng) -> Self {
        let (count, percent) = (2 + rng.below(2), *rng.pick(&[100, 100, 70]));
        let rules = (0..count).map(|index| {
            let part = |rng: &mut Rng| {
                let is_letter = index + 1 == count || rng.percent(25);
                let item = if is_letter {
                    Expr::Letter(*rng.pick(&['a', 'a', 'a', 'b']), None)
                } else {
                    Expr::Rule(index + 1)
                };
                let (min, max) =
                    *rng.pick(&[(1, None), (1, None), (1, None), (0, None), (0, Some(1)), (1, Some(1))]);
                Expr::Repeat(Box::new(Repeat { item, min, max, separator: None, is_lazy: rng.percent(35) }))
            };
            let alternatives =
                (0..1 + rng.below(2)).map(|_| (0..1 + rng.below(3) / 2).map(|_| part(rng)).collect());
            Rule {
                alternatives: alternatives.collect(),
                takes_first: rng.percent(percent),
                is_lazy: false,
                is_inline: false,
            }
        });
        Self::new(rules.collect())
    }

    fn new(rules: Vec<Rule>) -> Self {
        let mut grammar = Self { nullable: vec![false; rules.len()], rules };
        for _ in 0..grammar.rules.len() {
            let is_nullable = |rule: &Rule| rule.alternatives.iter().any(|items| grammar.are_nullable(items));
            grammar.nullable = grammar.rules.iter().map(is_nullable).collect();
        }
        grammar
    }

    pub fn text(&self) -> String {
        let rules = self.rules.iter().enumerate().map(|(index, rule)| {
            let marks =
                [(rule.takes_first, "ambiguity(first)"), (rule.is_lazy, "lazy"), (rule.is_inline, "inline")];
            let marks: String =
                marks.iter().filter(|mark| mark.0).map(|mark| format!("#[{}] ", mark.1)).collect();
            let bodies = rule
                .alternatives
                .iter()
                .enumerate()
                .map(|(n, items)| format!("{} -> V{n}", spell_all(items)));
            format!("{marks}R{index} = {};\n", bodies.collect::<Vec<_>>().join(" | "))
        });
        "token A = \"a\"; token B = \"b\";\n".to_owned() + &rules.collect::<String>()
    }

    /// All the trees of `input` in order, or `None` if there are too many, or if a rule derives itself.
    pub fn trees(&self, input: &str) -> Option<Vec<Tree>> {
        let mut search = Search { grammar: self, input: input.chars().collect(), known: HashMap::new() };
        let mut trees = search.rule(0, 0..input.len())?.to_vec();
        trees.sort();
        Some(trees)
    }

    fn are_nullable(&self, items: &[Expr]) -> bool {
        items.iter().all(|item| self.is_nullable(item))
    }

    fn is_nullable(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Letter(..) => false,
            &Expr::Rule(rule) => self.nullable[rule],
            Expr::Group(alternatives) => alternatives.iter().any(|items| self.are_nullable(items)),
            Expr::Repeat(repeat) => repeat.min == 0 || self.is_nullable(&repeat.item),
        }
    }
}

fn alternatives(rng: &mut Rng, rules: usize, depth: usize, labels: &mut usize) -> Vec<Vec<Expr>> {
    let count = 1 + rng.below(2 + depth);
    let items = |_| {
        let length = if rng.percent(6) { 0 } else { 1 + rng.below(2 + depth) };
        (0..length).map(|_| item(rng, rules, depth, labels)).collect()
    };
    (0..count).map(items).collect()
}

fn item(rng: &mut Rng, rules: usize, depth: usize, labels: &mut usize) -> Expr {
    let letters = ['a', 'a', 'b'];
    *labels += 1;
    let item = match rng.below(10) {
        0..2 if depth > 0 => Expr::Group(alternatives(rng, rules, depth - 1, labels)),
        0..7 => Expr::Letter(*rng.pick(&letters), rng.percent(60).then_some(*labels)),
        _ => Expr::Rule(rng.below(rules)),
    };
    let (min, max, separator) = match rng.below(20) {
        0..3 => (0, Some(1), None),
        3..5 => (0, None, None),
        5..7 => (1, None, None),
        7 => (rng.below(2), None, Some((*rng.pick(&letters), rng.percent(50)))),
        8 => *rng.pick(&[(2, Some(2), None), (0, Some(2), None), (1, Some(3), None), (2, None, None)]),
        _ => return item,
    };
    Expr::Repeat(Box::new(Repeat { item, min, max, separator, is_lazy: rng.percent(30) }))
}

fn spell_all(items: &[Expr]) -> String {
    if items.is_empty() { "()".to_owned() } else { items.iter().map(spell).collect::<Vec<_>>().join(" ") }
}

fn spell(expr: &Expr) -> String {
    match expr {
        Expr::Letter(letter, None) => format!("\"{letter}\""),
        Expr::Letter(letter, Some(label)) => format!("(t{label}:\"{letter}\")"),
        Expr::Rule(rule) => format!("R{rule}"),
        Expr::Group(alternatives) => {
            format!("({})", alternatives.iter().map(|it| spell_all(it)).collect::<Vec<_>>().join(" | "))
        }
        Expr::Repeat(repeat) => {
            let operator = match (repeat.min, repeat.max, repeat.separator) {
                (min, _, Some((letter, may_trail))) => {
                    format!(" {}{} \"{letter}\"", ["**", "++"][min], if may_trail { "?" } else { "" })
                }
                (0, Some(1), _) => "?".to_owned(),
                (min @ 0..2, None, _) => ["*", "+"][min].to_owned(),
                (min, max, _) => format!("{{{min},{}}}", max.map_or(String::new(), |max| max.to_string())),
            };
            format!("{}{}{operator}", if repeat.is_lazy { "#[lazy] " } else { "" }, spell(&repeat.item))
        }
    }
}

/// The index of a rule, and a span of the input.
type RuleOverSpan = (usize, Range<usize>);

struct Search<'a> {
    grammar: &'a Grammar,
    input: Vec<char>,
    /// The trees of a rule over a span, or `None` while they are being found.
    known: HashMap<RuleOverSpan, Option<Rc<[Tree]>>>,
}

impl Search<'_> {
    fn rule(&mut self, index: usize, span: Range<usize>) -> Option<Rc<[Tree]>> {
        if let Some(known) = self.known.get(&(index, span.clone())) {
            return known.clone();
        }
        self.known.insert((index, span.clone()), None);
        let (rule, mut trees) = (&self.grammar.rules[index], Vec::new());
        for (n, items) in (0..).zip(&rule.alternatives) {
            let parts = joined(&[choice(n, rule)], &self.sequence(rule, items, span.clone())?)?;
            trees.extend(
                parts
                    .into_iter()
                    .map(|tree| Tree { printed: format!("(R{index}.V{n} {})", tree.printed), ..tree }),
            );
        }
        self.known.insert((index, span), Some(trees.clone().into()));
        Some(trees.into())
    }

    fn sequence(&mut self, rule: &Rule, items: &[Expr], span: Range<usize>) -> Option<Vec<Tree>> {
        let Some((first, rest)) = items.split_first() else { return Some(nothing(&span)) };
        let mut trees = Vec::new();
        // Looking only where the rest can match keeps left recursion from looking like a cycle.
        for split in
            (span.start..=span.end).filter(|&split| split < span.end || self.grammar.are_nullable(rest))
        {
            let firsts = self.expr(rule, first, span.start..split)?;
            if !firsts.is_empty() {
                trees.extend(joined(&firsts, &self.sequence(rule, rest, split..span.end)?)?);
            }
        }
        Some(trees)
    }

    fn expr(&mut self, rule: &Rule, expr: &Expr, span: Range<usize>) -> Option<Vec<Tree>> {
        Some(match expr {
            _ if span.is_empty() && !self.grammar.is_nullable(expr) => Vec::new(),
            &Expr::Letter(letter, label) => self.letter(letter, label, span),
            &Expr::Rule(index) => self.rule(index, span)?.to_vec(),
            Expr::Group(alternatives) => {
                let trees = |(n, items): (u8, &Vec<Expr>)| {
                    joined(&[choice(n, rule)], &self.sequence(rule, items, span.clone())?)
                };
                (0..).zip(alternatives).map(trees).collect::<Option<Vec<_>>>()?.concat()
            }
            Expr::Repeat(repeat) => self.repeat(rule, repeat, 0, true, span)?,
        })
    }

    fn letter(&self, letter: char, label: Option<usize>, span: Range<usize>) -> Vec<Tree> {
        let printed = label.map_or(format!("{letter} "), |label| format!("t{label}:{letter} "));
        Vec::from_iter((self.input[span] == [letter]).then_some(Tree { choices: Vec::new(), printed }))
    }

    /// The trees of the items after the first `count`. One idle item, where `may_idle`, stands for any number.
    fn repeat(
        &mut self,
        rule: &Rule,
        repeat: &Repeat,
        count: usize,
        may_idle: bool,
        span: Range<usize>,
    ) -> Option<Vec<Tree>> {
        let (more, trail, stop) = if repeat.is_lazy || rule.is_lazy { (2, 1, 0) } else { (0, 1, 2) };
        let (is_free, mut trees) = (count >= repeat.min, Vec::new());
        if is_free {
            trees.extend(joined(&[choice(stop, rule)], &nothing(&span))?);
        }
        let (mut before, mut start) = (vec![Tree::default()], span.start);
        if let Some((letter, may_trail)) = repeat.separator.filter(|_| count > 0) {
            start = span.end.min(start + 1);
            before = self.letter(letter, None, span.start..start);
            trees.extend(
                joined(&[choice(trail, rule)], &before)?
                    .into_iter()
                    .filter(|_| may_trail && start == span.end),
            );
        }
        let is_unbounded = repeat.max.is_none() && repeat.separator.is_none() && count + 1 >= repeat.min;
        let can_end = count + 1 >= repeat.min || self.grammar.is_nullable(&repeat.item);
        for split in (start..=span.end).filter(|&split| split < span.end || can_end) {
            let is_idle = is_unbounded && split == start;
            if before.is_empty() || repeat.max == Some(count) || is_idle && is_free && !may_idle {
                continue;
            }
            let items = joined(&before, &self.expr(rule, &repeat.item, start..split)?)?;
            if !items.is_empty() {
                let items = joined(&[choice(if is_idle { IDLE } else { more }, rule)], &items)?;
                let rest =
                    self.repeat(rule, repeat, count + 1, may_idle && !(is_idle && is_free), split..span.end)?;
                trees.extend(joined(&items, &rest)?);
            }
        }
        Some(trees)
    }
}

fn choice(rank: u8, rule: &Rule) -> Tree {
    Tree { choices: vec![(rank, rule.takes_first)], printed: String::new() }
}

/// The trees of the empty sequence over `span`.
fn nothing(span: &Range<usize>) -> Vec<Tree> {
    Vec::from_iter(span.is_empty().then(Tree::default))
}

/// Each of `firsts` followed by each of `rests`.
fn joined(firsts: &[Tree], rests: &[Tree]) -> Option<Vec<Tree>> {
    let join = |first: &Tree, rest: &Tree| Tree {
        choices: [&first.choices[..], &rest.choices].concat(),
        printed: first.printed.clone() + &rest.printed,
    };
    let trees = firsts.iter().flat_map(|first| rests.iter().map(move |rest| join(first, rest)));
    (firsts.len() * rests.len() <= MAX_TREES).then(|| trees.collect())
}
