//! Random lexers with every feature at once, against a lexer that follows the manual word for word.

use std::fmt::Write;

use keller_runtime::id::Terminal;
use keller_tests::random::Rng;

use super::{Lexed, parser};

const MODES: [&str; 2] = ["main", "Other"];
const LETTERS: [char; 4] = ['a', 'b', 'é', '\n'];

#[derive(Clone, PartialEq)]
enum Pattern {
    OneOf(&'static str),
    End,
    Sequence(Vec<Pattern>),
    Either(Box<[Pattern; 2]>),
    Star {
        item: Box<Pattern>,
        is_lazy: bool,
    },
    /// The name of one of the grammar's two fragments.
    Call(usize),
}

#[derive(Clone, Copy)]
enum Command {
    Push(usize),
    Pop,
    Switch(usize),
}

/// A token. Later tokens have higher priorities, so there is no tie.
struct Spec {
    body: Pattern,
    modes: &'static [usize],
    commands: Vec<Command>,
    before: Option<Pattern>,
    not_before: Option<Pattern>,
    is_skipped: bool,
    has_more: bool,
    /// Whether it has the kind `KIND`.
    has_kind: bool,
    /// Whether a line break after it implies `SEMI`.
    implies: bool,
}

struct Language {
    fragments: [Pattern; 2],
    tokens: Vec<Spec>,
    may_end: [bool; 2],
}

impl Pattern {
    /// A pattern that begins with a letter, so that it is neither empty nor left-recursive.
    fn random(rng: &mut Rng, depth: usize, may_call: bool) -> Self {
        let mut items = vec![Self::OneOf(rng.pick::<&str>(&["a", "b", "é", "\n", "ab", "aé\n", "abé\n"]))];
        for _ in 0..if depth == 0 { 0 } else { rng.below(3) } {
            let inner = |rng: &mut Rng| match may_call && rng.percent(40) {
                true => Self::Call(rng.below(2)),
                false => Self::random(rng, depth - 1, may_call),
            };
            items.push(match rng.below(5) {
                0 | 1 => Self::Star { item: Box::new(inner(rng).or(inner(rng))), is_lazy: rng.percent(40) },
                2 => inner(rng).or(Self::Sequence(Vec::new())),
                _ => inner(rng),
            });
        }
        Self::Sequence(items)
    }

    fn or(self, other: Self) -> Self {
        Self::Either(Box::new([self, other]))
    }

    fn text(&self) -> String {
        match self {
            Self::OneOf(letters) => format!("r\"[{}]\"", letters.replace('\n', "\\n")),
            Self::End => "@end".to_owned(),
            Self::Sequence(items) => {
                format!("({})", items.iter().map(Self::text).collect::<Vec<_>>().join(" "))
            }
            Self::Either(both) => format!("({} | {})", both[0].text(), both[1].text()),
            Self::Star { item, is_lazy } => {
                format!("(() {}{}*)", if *is_lazy { "#[lazy] " } else { "" }, item.text())
            }
            Self::Call(fragment) => format!("F{fragment}"),
        }
    }
}

/// What a thread has still to match, next pattern last, and whether it has passed a lazy repetition.
type Thread<'a> = (Vec<&'a Pattern>, bool);

impl Language {
    fn random(rng: &mut Rng) -> Self {
        let fragments = [(); 2].map(|()| Pattern::random(rng, 2, true));
        let token = |rng: &mut Rng| {
            let command = |rng: &mut Rng| {
                let mode = rng.below(2);
                *rng.pick(&[Command::Push(mode), Command::Pop, Command::Pop, Command::Switch(mode)])
            };
            let commands: Vec<Command> = (0..*rng.pick(&[0, 0, 0, 1, 1, 3])).map(|_| command(rng)).collect();
            let plain = Pattern::random(rng, 1, false);
            let body = match rng.below(10) {
                0 | 1 => Pattern::random(rng, 2, true),
                2 => Pattern::Call(rng.below(2)),
                3 => Pattern::Sequence(vec![plain, Pattern::OneOf("\n").or(Pattern::End)]),
                4 | 5 if !commands.is_empty() => plain.or(Pattern::Sequence(Vec::new())),
                _ => plain,
            };
            let is_lazy = [&body].into_iter().chain(&fragments).any(|it| it.text().contains("lazy"));
            let allows_context = !(is_lazy && body.text().contains('F'));
            let [before, not_before] = [(); 2].map(|()| {
                let context = (allows_context && rng.percent(20)).then(|| Pattern::random(rng, 1, false))?;
                Some(if rng.percent(30) { context.or(Pattern::End) } else { context })
            });
            let role = rng.below(8);
            let (is_skipped, has_more, has_kind, implies) = (role < 2, role == 2, role == 3, role > 5);
            let modes = *rng.pick(&[&[0][..], &[1], &[0, 1], &[0, 1]]);
            Spec { body, modes, commands, before, not_before, is_skipped, has_more, has_kind, implies }
        };
        let mut tokens: Vec<Spec> = (0..8).map(|_| token(rng)).collect();
        // Most texts should have tokens, so the lowest priority goes to a token for most single letters.
        tokens[0] = Spec {
            body: Pattern::OneOf("ab\n"),
            modes: &[0, 1],
            before: None,
            not_before: None,
            ..token(rng)
        };
        Self { fragments, tokens, may_end: [rng.percent(60), rng.percent(60)] }
    }

    fn grammar(&self) -> String {
        let (mut text, mut seen) = (String::new(), vec!["\"!\"".to_owned()]);
        for (index, fragment) in self.fragments.iter().enumerate() {
            let may_end = if self.may_end[index] { "#[may_end] " } else { "" };
            writeln!(text, "{may_end}mode {} {{}} fragment F{index} = {};", MODES[index], fragment.text())
                .unwrap();
        }
        for (index, token) in self.tokens.iter().enumerate() {
            let modes: Vec<&str> = token.modes.iter().map(|&mode| MODES[mode]).collect();
            let mut attributes = vec![format!("priority({index})"), format!("modes({})", modes.join(", "))];
            attributes.extend(token.commands.iter().map(|command| match *command {
                Command::Push(mode) => format!("push({})", MODES[mode]),
                Command::Pop => "pop".to_owned(),
                Command::Switch(mode) => format!("switch({})", MODES[mode]),
            }));
            attributes.extend(token.before.iter().map(|context| format!("before({})", context.text())));
            attributes
                .extend(token.not_before.iter().map(|context| format!("not_before({})", context.text())));
            attributes.extend(token.has_more.then(|| "more".to_owned()));
            attributes.extend(token.has_kind.then(|| "kind(KIND)".to_owned()));
            let keyword = if token.is_skipped { "skip" } else { "token" };
            writeln!(text, "#[{}] {keyword} T{index} = {};", attributes.join("] #["), token.body.text())
                .unwrap();
            if token.implies {
                writeln!(text, "implied SEMI after T{index};").unwrap();
            }
            seen.extend(
                (!token.is_skipped && !token.has_more && !token.has_kind).then(|| format!("T{index}")),
            );
        }
        let seen = seen.join(" | ");
        text + &format!(
            "token KIND = \"?\"; token SEMI = \";\"; pub S = (Item SEMI? | KIND Item)*; Item = {seen};"
        )
    }

    /// Adds the threads that `thread` becomes without reading, in order of priority, as ANTLR's lexer does.
    fn close<'a>(&'a self, (mut rest, is_marked): Thread<'a>, threads: &mut Vec<Thread<'a>>) {
        if is_marked && threads.iter().any(|(rest, _)| rest.is_empty()) {
            return;
        }
        let Some(next) = rest.pop() else { return threads.push((rest, is_marked)) };
        let mut go_on = |then: &[&'a Pattern], marks| {
            self.close(([&rest[..], then].concat(), is_marked || marks), threads)
        };
        match next {
            Pattern::Sequence(items) => go_on(&items.iter().rev().collect::<Vec<_>>(), false),
            Pattern::Either(both) => both.iter().for_each(|choice| go_on(&[choice], false)),
            Pattern::Call(fragment) => go_on(&[&self.fragments[*fragment]], false),
            Pattern::Star { item, is_lazy } => {
                let (stop, again) = (&[][..], &[next, &**item][..]);
                if *is_lazy { [stop, again] } else { [again, stop] }
                    .into_iter()
                    .for_each(|then| go_on(then, *is_lazy));
            }
            Pattern::OneOf(_) | Pattern::End => {
                rest.push(next);
                let is_same = |(other, marked): &Thread<'_>| {
                    *marked == is_marked
                        && other
                            .iter()
                            .map(|&it| std::ptr::from_ref(it))
                            .eq(rest.iter().map(|&it| std::ptr::from_ref(it)))
                };
                if !threads.iter().any(is_same) {
                    threads.push((rest, is_marked));
                }
            }
        }
    }

    /// The lengths of the matches of `pattern` at the start of `text`. The end counts as one more byte.
    fn lengths(&self, pattern: &Pattern, text: &str) -> Vec<usize> {
        let (mut threads, mut lengths, mut length) = (Vec::new(), Vec::new(), 0);
        self.close((vec![pattern], false), &mut threads);
        for letter in text.chars().map(Some).chain([None, None]) {
            lengths.extend(threads.iter().any(|(rest, _)| rest.is_empty()).then_some(length));
            for (mut rest, is_marked) in std::mem::take(&mut threads) {
                match (rest.pop(), letter) {
                    (Some(Pattern::OneOf(letters)), Some(letter)) if letters.contains(letter) => {}
                    (Some(Pattern::End), None) => {}
                    _ => continue,
                }
                self.close((rest, is_marked), &mut threads);
            }
            length += letter.map_or(1, char::len_utf8);
        }
        lengths
    }

    /// The length of the longest match at the start of `text`, and the token that wins it.
    fn longest(&self, mode: usize, text: &str) -> Option<(usize, usize)> {
        let competing = self.tokens.iter().enumerate().filter(|(_, token)| token.modes.contains(&mode));
        let matches = competing.flat_map(|(index, token)| {
            let holds = move |&length: &usize| {
                let follows = |context| !self.lengths(context, &text[length.min(text.len())..]).is_empty();
                token.before.as_ref().is_none_or(follows) && !token.not_before.as_ref().is_some_and(follows)
            };
            self.lengths(&token.body, text).into_iter().filter(holds).map(move |length| (length, index))
        });
        // `@end` lengthens a match only against the other tokens of the automaton.
        let (recursive, regular): (Vec<_>, Vec<_>) =
            matches.partition(|it| self.is_recursive(&self.tokens[it.1].body));
        let regular = regular.into_iter().max().map(|(length, index)| (length.min(text.len()), index));
        recursive.into_iter().chain(regular).max()
    }

    /// Whether `pattern` leads to a cycle. With two fragments, any chain of three names does.
    fn is_recursive(&self, pattern: &Pattern) -> bool {
        let called = |pattern: &Pattern| {
            let text = pattern.text();
            (0..2)
                .filter(move |index| text.contains(&format!("F{index}")))
                .map(|index| &self.fragments[index])
        };
        called(pattern).flat_map(called).flat_map(called).next().is_some()
    }

    /// The name and the text of each token up to the first error, and whether there is no error.
    fn lex<'t>(&self, input: &'t str) -> (Vec<(String, &'t str)>, bool) {
        let empty_tokens =
            self.tokens.iter().filter(|token| self.lengths(&token.body, "").contains(&0)).count();
        let (mut tokens, mut stack, mut start, mut at, mut implies) = (Vec::new(), vec![0], 0, 0, false);
        // The empty tokens in a row, and the least depth of the stack since the last token with text.
        let (mut empties, mut floor, mut is_continued) = (0, 1, false);
        loop {
            let found = self.longest(stack[stack.len() - 1], &input[at..]);
            let found = found.filter(|&(length, _)| length > 0 || empties < empty_tokens);
            let found =
                found.filter(|&(_, index)| is_continued || at < input.len() || !self.tokens[index].has_more);
            let Some((length, index)) = found else {
                let is_done =
                    at == input.len() && !is_continued && stack[1..].iter().all(|&mode| self.may_end[mode]);
                tokens.extend((is_done && implies).then(|| ("SEMI".to_owned(), "")));
                return (tokens, is_done);
            };
            let token = &self.tokens[index];
            (at, empties, is_continued) = (at + length, empties + 1, token.has_more);
            for &command in &token.commands {
                match command {
                    Command::Push(mode) => stack.push(mode),
                    Command::Pop => stack.truncate((stack.len() - 1).max(1)),
                    Command::Switch(mode) => *stack.last_mut().unwrap() = mode,
                }
                if stack.len() < floor {
                    (empties, floor) = (0, stack.len());
                }
            }
            if length > 0 {
                (empties, floor) = (0, stack.len());
            }
            if token.has_more {
                continue;
            }
            let text = &input[std::mem::replace(&mut start, at)..at];
            if !text.is_empty() {
                (empties, floor) = (0, stack.len());
            }
            if !token.is_skipped {
                implies = token.implies;
            } else if text.contains('\n') && std::mem::take(&mut implies) {
                tokens.push(("SEMI".to_owned(), ""));
            }
            tokens.push((if token.has_kind { "KIND".to_owned() } else { format!("T{index}") }, text));
        }
    }
}

/// A short text, or one with a run that is long enough for the lexer's memo.
fn random_text(rng: &mut Rng, is_long: bool) -> String {
    let word = |rng: &mut Rng, most| (0..rng.below(most)).map(|_| *rng.pick(&LETTERS)).collect::<String>();
    word(rng, 9) + &word(rng, 3).repeat(if is_long { 36 } else { 0 }) + &word(rng, 4)
}

#[test]
fn the_lexer_agrees_with_the_reference() {
    let (mut valid, mut empty) = (0, 0);
    for seed in 0..150 {
        let mut rng = Rng::new(seed);
        let language = Language::random(&mut rng);
        let (grammar, is_regular) =
            (language.grammar(), language.tokens.iter().all(|it| !language.is_recursive(&it.body)));
        let lexed = Lexed::new(&grammar);
        // The reference takes exponential time on a long text if a recursive token is ambiguous.
        for input in (0..30).map(|round| random_text(&mut rng, is_regular && round % 6 == 0)) {
            let tokens: Vec<_> =
                keller_runtime::lexing::tokens(&lexed.tables, &input[..], &lexed.names).collect();
            assert_eq!(tokens.iter().map(|token| token.text()).collect::<String>(), input, "{grammar}");
            let found: Vec<_> = tokens
                .iter()
                .take_while(|it| !it.is_error())
                .map(|it| (it.name().to_owned(), it.text()))
                .collect();
            let is_valid = found.len() == tokens.len();
            valid += usize::from(is_valid);
            empty += found.iter().filter(|(name, text)| text.is_empty() && name != "SEMI").count();
            assert_eq!((found, is_valid), language.lex(&input), "seed {seed} on {input:?}\n{grammar}");
        }
    }
    assert!(valid > 1000 && empty > 300, "{valid} valid texts, {empty} empty tokens");
}

#[test]
fn a_stream_finds_the_tokens_of_the_whole_text() {
    for seed in 200..300 {
        let mut rng = Rng::new(seed);
        let grammar = Language::random(&mut rng).grammar();
        let lexed = Lexed::new(&grammar);
        for round in 0..20 {
            let input = random_text(&mut rng, false);
            let tokens = keller_runtime::lexing::tokens(&lexed.tables, &input[..], &lexed.names);
            // A real parser stops at the first invalid token, whose end a stream therefore need not find.
            let whole =
                tokens.take_while(|it| !it.is_error()).filter(|it| !it.is_skipped()).map(|it| it.name());
            let streamed = lexed.stream(&input, 1 + round % 3).into_iter();
            let streamed =
                streamed.take_while(|&it| it > Terminal::INVALID).map(|it| lexed.names.get(it.index()));
            assert_eq!(
                streamed.collect::<Vec<_>>(),
                whole.collect::<Vec<_>>(),
                "seed {seed} on {input:?}\n{grammar}"
            );
        }
    }
}

#[test]
fn recovery_keeps_every_byte_and_documents_agree_with_it() {
    for seed in 400..415 {
        let mut rng = Rng::new(seed);
        let grammar = Language::random(&mut rng).grammar();
        let parser = parser(&grammar);
        let mut document = parser.parse_document(String::new());
        for _ in 0..12 {
            let input = random_text(&mut rng, false);
            let (tree, errors) = parser.parse_recovering(&input[..]);
            let leaves = tree.tokens();
            assert_eq!(leaves.map(|node| node.text()).collect::<String>(), input, "seed {seed}\n{grammar}");
            assert_eq!(
                errors.first(),
                parser.recognize(&input[..]).err().as_ref(),
                "seed {seed} on {input:?}\n{grammar}"
            );

            let at = document.text().floor_char_boundary(rng.below(document.text().len() + 1));
            document.edit(at..at, &input).unwrap();
            let (tree, errors) = parser.parse_recovering(document.text());
            assert!(document.tree() == tree && document.errors() == errors, "seed {seed}\n{grammar}");
        }
    }
}
