//! The flat tree against an obvious recursive one, made from the oracle's derivation.

use std::ops::Range;

use keller_generator::base::id::Id;
use keller_generator::front::grammar::{AlternativeId, Grammar, NodePolicy};
use keller_generator::front::lower;
use keller_generator::tables::tree::{LabelScope, Labels, NodeCatalog};
use keller_generator::theory::cfg::Symbol;
use keller_runtime::metadata::Label;
use keller_runtime::tree::Node;
use keller_tests::oracle::{self, Derivation};
use keller_tests::random::{self, Rng};

use super::{check_coherent, on_two_engines};

#[derive(Debug, PartialEq)]
struct Plain {
    name: String,
    label: Option<String>,
    /// None if it is empty.
    span: Option<Range<usize>>,
    children: Vec<Plain>,
}

struct Reference<'a> {
    grammar: &'a Grammar,
    labels: Labels<'a>,
    /// Where each letter stands in the input.
    offsets: Vec<usize>,
}

impl Reference<'_> {
    fn root(&self, derivation: &Derivation) -> Plain {
        let (entry, top) =
            (self.grammar.entries[0], self.children(Symbol::Rule(self.grammar.entries[0]), derivation));
        let rule = &self.grammar.rules[entry];
        match &top[..] {
            [(only, _)] if rule.node_policy != NodePolicy::Never && only.name == rule.spelling => {
                top.into_iter().next().unwrap().0
            }
            _ => self.node(&rule.spelling, top),
        }
    }

    fn children(&self, symbol: Symbol, derivation: &Derivation) -> Vec<(Plain, Label)> {
        let (alternative, parts) = match (symbol, derivation) {
            (Symbol::Terminal(token), &Derivation::Letter(place)) => {
                let (name, start) = (self.grammar.tokens[token].spelling.clone(), self.offsets[place]);
                return vec![(
                    Plain { name, label: None, span: Some(start..start + 1), children: vec![] },
                    Label::NONE,
                )];
            }
            (_, Derivation::Node(production, parts)) => (AlternativeId::new(production.index()), parts),
            _ => unreachable!(),
        };
        let (written, mut children) = (&self.grammar.alternatives[alternative], Vec::new());
        for ((part, derivation), label) in written.parts.iter().zip(parts).zip(self.labels.of(alternative)) {
            children.extend(self.children(part.symbol, derivation).into_iter().map(
                |(child, old)| match *label {
                    _ if old == Label::PUNCTUATION => (child, old),
                    Some((new, reach)) if reach == LabelScope::All || !old.is_written() => (child, new),
                    _ => (child, old),
                },
            ));
        }
        let rule = &self.grammar.rules[written.rule];
        match rule.node_policy {
            NodePolicy::Never => children,
            NodePolicy::UnlessSingle if children.len() == 1 => vec![(children.remove(0).0, Label::NONE)],
            _ => vec![(self.node(&rule.spelling, children), Label::NONE)],
        }
    }

    fn node(&self, name: &str, children: Vec<(Plain, Label)>) -> Plain {
        let name_of =
            |label: Label| label.is_written().then(|| self.labels.names[usize::from(label.0)].to_owned());
        let children: Vec<_> =
            children.into_iter().map(|(child, label)| Plain { label: name_of(label), ..child }).collect();
        let span = children.iter().filter_map(|child| child.span.clone()).reduce(|a, b| a.start..b.end);
        Plain { name: name.to_owned(), label: None, span, children }
    }
}

fn plain(node: Node) -> Plain {
    Plain {
        name: node.name().to_owned(),
        label: node.label().map(str::to_owned),
        span: Some(node.span()).filter(|span| !span.is_empty()),
        children: node.children().map(plain).collect(),
    }
}

/// A random grammar with white space, and with labels and tree attributes strewn over it.
pub(super) fn decorated(seed: u64) -> String {
    let mut rng = Rng::new(!seed);
    let text = match seed % 2 {
        0 => random::ebnf(seed),
        _ => random::text(&random::cfg(seed)),
    };
    let mut decorated = String::new();
    for line in text.lines() {
        let Some((head, body)) = line.split_once(" = ").filter(|_| !line.starts_with("token")) else {
            decorated += line;
            continue;
        };
        decorated += *rng.pick(&["\n", "\n", "\n#[collapse] ", "\n#[transparent] "]);
        let is_recursive = body.contains('R');
        decorated +=
            if !is_recursive && !head.starts_with("pub") && rng.percent(60) { "#[inline] " } else { "" };
        decorated += &format!("{head} =");
        let mut previous = "";
        for (index, word) in body.split(' ').enumerate() {
            let is_item = word.starts_with(['"', 'R', '('])
                && !word.starts_with("()")
                && !previous.starts_with(['*', '+']);
            decorated +=
                &if is_item && rng.percent(40) { format!(" l{index}:{word}") } else { format!(" {word}") };
            previous = word;
        }
    }
    decorated + "\nskip SPACE = \" \";"
}

#[test]
fn trees_are_those_of_a_recursive_builder() {
    let (mut compared, mut inlined) = (0, 0);
    for seed in 0..130 {
        let (text, mut rng) = (decorated(seed), Rng::new(seed));
        let grammar = lower::from_text(&text).unwrap_or_else(|errors| panic!("{errors}"));
        let (cfg, catalog, parsers) =
            (grammar.cfg(), NodeCatalog::new(&grammar), on_two_engines(&text, seed));
        let mut reference =
            Reference { grammar: &grammar, labels: Labels::new(&grammar, &catalog), offsets: vec![] };
        for word in oracle::words(&random::alphabet(&cfg)[..2], 4) {
            let spelled = random::spell(&word);
            if parsers.first().is_none_or(|parser| parser.parse_tree(spelled.as_str()).is_err()) {
                continue;
            }
            let mut input = " ".repeat(rng.below(3));
            reference.offsets.clear();
            for letter in spelled.chars() {
                reference.offsets.push(input.len());
                input += &format!("{letter}{}", " ".repeat(rng.below(3)));
            }
            let [derivation] = &oracle::trees(&cfg, cfg.starts[0], &word)[..] else {
                panic!("{input:?} in\n{text}")
            };
            let expected = reference.root(derivation);
            for parser in &parsers {
                let tree = parser.parse_tree(input.as_str()).unwrap();
                assert_eq!(plain(tree.root()), expected, "{input:?} on {:?} of\n{text}", parser.engine());
                check_coherent(&tree);
            }
            compared += 1;
            inlined += usize::from(grammar.rules.iter().any(|rule| rule.inline));
        }
    }
    assert!(compared >= 282 && inlined >= 33, "{compared} trees, {inlined} with an inlined rule");
}
