//! Random grammars with tests on the next token, and slow, obvious answers about them.
//!
//! Nothing here is shared with the generator. A test is a predicate on a place of the input, since each place
//! has one next token and one gap.

use crate::random::Rng;

/// Counts of trees stop here, so that a cycle gives a finite answer.
pub const MANY: usize = 12;

/// The texts of the gaps.
pub const GAPS: [&str; 3] = ["", " ", "\n"];

/// What comes next at a place of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Next {
    /// One of [`GAPS`].
    pub gap: &'static str,
    /// A letter, or `None` at the end of the input.
    pub letter: Option<char>,
}

/// A grammar over single letters, whose first rule is its entry.
pub struct Model {
    /// The letters.
    pub letters: Vec<char>,
    rules: Vec<Vec<Vec<Item>>>,
    /// The grammar in Keller's notation.
    pub text: String,
}

#[derive(Clone)]
enum Item {
    Letter(char),
    Rule(usize),
    /// A test, which holds if the question has this answer.
    Test(Question, bool),
}

#[derive(Clone)]
enum Question {
    OneOf(Vec<Option<char>>),
    Adjacent,
    NewLine,
}

/// The text of an input, whose last item is the end.
pub fn spell(input: &[Next]) -> String {
    input.iter().flat_map(|next| next.gap.chars().chain(next.letter)).collect()
}

impl Model {
    /// A grammar with tests, groups, options and repetitions. Without `has_gaps`, no test asks about a gap.
    pub fn random(seed: u64, has_gaps: bool) -> Self {
        let mut rng = Rng::new(seed);
        let (named, letters) = (1 + rng.below(4), ('a'..='c').take(2 + rng.below(2)).collect());
        let model =
            Self { letters, rules: vec![Vec::new(); named], text: "skip WS = r\"\\s\";\n".to_owned() };
        let mut writer = Writer { rng, named, has_gaps, model };
        for letter in writer.model.letters.clone() {
            writer.model.text += &format!("token {} = \"{letter}\";\n", letter.to_ascii_uppercase());
        }
        for rule in 0..named {
            let body = writer.choice(rule, 1);
            writer.model.text += &format!("{}R{rule} = {body};\n", if rule == 0 { "pub " } else { "" });
        }
        writer.model
    }

    /// Everything that can come next.
    pub fn alphabet(&self) -> Vec<Next> {
        let letters = || self.letters.iter().copied().map(Some).chain([None]);
        GAPS.iter().flat_map(|&gap| letters().map(move |letter| Next { gap, letter })).collect()
    }

    /// Whether some valid input begins with `prefix`, which must not be empty.
    pub fn is_viable(&self, prefix: &[Next]) -> bool {
        // After the prefix come places that stand for any continuation, one for each thing that can be next.
        let places = [prefix, &self.alphabet()].concat();
        let open = (1_u64 << places.len()) - (1 << prefix.len());
        let members = |set: u64| (0..places.len()).filter(move |place| set >> place & 1 == 1);
        let mut ends = vec![vec![0_u64; places.len()]; self.rules.len()];
        loop {
            let step = |from: u64, item: &Item| {
                members(from).fold(0, |to, place| {
                    to | match item {
                        Item::Rule(rule) => ends[*rule][place],
                        Item::Test(..) => u64::from(item.holds(&places, place)) << place,
                        Item::Letter(letter) if places[place].letter != Some(*letter) => 0,
                        Item::Letter(_) if place + 1 < prefix.len() => 2 << place,
                        Item::Letter(_) => open,
                    }
                })
            };
            let from = |rule: &[Vec<Item>], place| {
                rule.iter().fold(0, |to, it| to | it.iter().fold(1_u64 << place, step))
            };
            let grown: Vec<Vec<u64>> = self
                .rules
                .iter()
                .map(|rule| (0..places.len()).map(|place| from(rule, place)).collect())
                .collect();
            if grown == ends {
                return members(ends[0][0]).any(|place| places[place].letter.is_none());
            }
            ends = grown;
        }
    }

    /// The number of trees of `input`, up to [`MANY`].
    pub fn count(&self, input: &[Next]) -> usize {
        let size = input.len();
        let mut counts = vec![vec![vec![0; size]; size]; self.rules.len()];
        loop {
            let step = |ways: Vec<usize>, item: &Item| {
                let between = |from: usize, to: usize| match item {
                    Item::Rule(rule) => counts[*rule][from][to],
                    Item::Test(..) => usize::from(from == to && item.holds(input, from)),
                    Item::Letter(letter) => {
                        usize::from(from + 1 == to && input[from].letter == Some(*letter))
                    }
                };
                (0..size)
                    .map(|to| MANY.min((0..=to).map(|from| ways[from] * between(from, to)).sum()))
                    .collect()
            };
            let from = |rule: &[Vec<Item>], start: usize| {
                let (mut total, mut only_tests) = (vec![0; size], 0);
                for items in rule {
                    let ways =
                        items.iter().fold((0..size).map(|at| usize::from(at == start)).collect(), step);
                    // Alternatives that are nothing but tests give one tree together.
                    if !items.is_empty() && items.iter().all(|item| matches!(item, Item::Test(..))) {
                        only_tests = ways[start].max(only_tests);
                    } else {
                        total.iter_mut().zip(ways).for_each(|(total, ways)| *total += ways);
                    }
                }
                total[start] += only_tests;
                total.into_iter().map(|count| count.min(MANY)).collect()
            };
            let grown: Vec<Vec<Vec<usize>>> =
                self.rules.iter().map(|rule| (0..size).map(|start| from(rule, start)).collect()).collect();
            if grown == counts {
                return counts[0][0][size - 1];
            }
            counts = grown;
        }
    }
}

impl Item {
    fn holds(&self, places: &[Next], place: usize) -> bool {
        let Next { gap, letter } = places[place];
        match self {
            Item::Test(Question::OneOf(letters), answer) => letters.contains(&letter) == *answer,
            Item::Test(Question::Adjacent, answer) => gap.is_empty() == *answer,
            Item::Test(Question::NewLine, answer) => (gap == "\n" || place == 0) == *answer,
            Item::Letter(_) | Item::Rule(_) => true,
        }
    }
}

/// Builds a model and its text side by side.
struct Writer {
    rng: Rng,
    /// The number of named rules. The later rules stand for groups and repetitions.
    named: usize,
    has_gaps: bool,
    model: Model,
}

impl Writer {
    /// Gives `rule` its alternatives, and returns their text.
    fn choice(&mut self, rule: usize, depth: usize) -> String {
        let mut texts = Vec::new();
        for _ in 0..1 + self.rng.below(2 + depth) {
            let length = if self.rng.percent(6) { 0 } else { 1 + self.rng.below(3 + depth) };
            let (items, words): (Vec<Item>, Vec<String>) = (0..length).map(|_| self.item(depth)).unzip();
            self.model.rules[rule].push(items);
            texts.push(if words.is_empty() { "()".to_owned() } else { words.join(" ") });
        }
        texts.join(" | ")
    }

    fn item(&mut self, depth: usize) -> (Item, String) {
        let (item, text) = match self.rng.below(12) {
            0..3 => return self.test(),
            3 if depth > 0 => {
                let group = self.add_rule(Vec::new());
                let text = format!("({})", self.choice(group, depth - 1));
                // A test in parentheses is still a test, and may not be repeated.
                match &self.model.rules[group][..] {
                    [only] if matches!(only[..], [Item::Test(..)]) => return (only[0].clone(), text),
                    [only] if only.is_empty() => return self.test(),
                    _ => (Item::Rule(group), text),
                }
            }
            3..9 => {
                let letter = *self.rng.pick(&self.model.letters);
                (Item::Letter(letter), format!("\"{letter}\""))
            }
            _ => {
                let rule = self.rng.below(self.named);
                (Item::Rule(rule), format!("R{rule}"))
            }
        };
        let this = Item::Rule(self.model.rules.len());
        match self.rng.below(12) {
            0 | 1 => (Item::Rule(self.add_rule(vec![Vec::new(), vec![item]])), text + "?"),
            2 => (Item::Rule(self.add_rule(vec![vec![item.clone()], vec![this, item]])), text + "+"),
            _ => (item, text),
        }
    }

    fn test(&mut self) -> (Item, String) {
        let answer = self.rng.percent(40);
        let (question, text) = match self.rng.below(if self.has_gaps { 9 } else { 5 }) {
            0 => (Question::OneOf(vec![None]), "@end".to_owned()),
            1..5 => {
                let letters: Vec<char> =
                    (0..1 + self.rng.below(2)).map(|_| *self.rng.pick(&self.model.letters)).collect();
                let words: Vec<String> = letters.iter().map(|letter| format!("\"{letter}\"")).collect();
                let text = format!("{}({})", if answer { "&" } else { "" }, words.join(" | "));
                (Question::OneOf(letters.into_iter().map(Some).collect()), text)
            }
            5 | 6 => (Question::Adjacent, "@adjacent".to_owned()),
            _ => (Question::NewLine, "@new_line".to_owned()),
        };
        (Item::Test(question, answer), format!("{}{text}", if answer { "" } else { "!" }))
    }

    fn add_rule(&mut self, alternatives: Vec<Vec<Item>>) -> usize {
        self.model.rules.push(alternatives);
        self.model.rules.len() - 1
    }
}
