//! The tracks of a railroad diagram, from a rule's alternatives or a token's pattern.

use railroad::{
    Choice, Comment, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat, Sequence, Stack, Terminal,
};

use super::markup::label_line;
use crate::analysis::scannerless::class_pattern;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit};
use crate::front::grammar::{
    Alphabet, Alternative, BodyId, CloserPart, Delimited, Delivery, Grammar, HelperKind, Part, Recursive,
    Rule, RuleKind, Special, Token, TokenDefinition,
};
use crate::theory::cfg::{Symbol, TerminalId};
use crate::theory::regular::{LetterRange, Regex};

/// The width at which a long sequence wraps to the next row.
const MAX_ROW_WIDTH: i64 = 900;
/// How deeply helper rules are drawn inside one another. A deeper helper rule becomes a box with its
/// text.
const MAX_DEPTH: usize = 24;

/// A piece of a diagram.
pub type Track = Box<dyn Node>;

/// Builds the diagram of one rule or token.
pub struct TrackBuilder<'g> {
    grammar: &'g Grammar,
    /// The rules and named tokens met so far.
    pub uses: Vec<Symbol>,
    /// The number of boxes so far, which is checked against the limit.
    size: usize,
    /// The names of the bodies that the current recursive token can call.
    body_names: IdVec<BodyId, String>,
}

impl<'g> TrackBuilder<'g> {
    /// A builder that has drawn nothing.
    pub fn new(grammar: &'g Grammar) -> Self {
        Self { grammar, uses: Vec::new(), size: 0, body_names: IdVec::default() }
    }

    /// The track of a rule's alternatives. `depth` is the number of helper rules around them.
    pub fn choice(&mut self, rule: &Rule, depth: usize) -> Result<Track, Exceeded> {
        let alternatives = rule.alternatives.iter().map(|&id| &self.grammar.alternatives[id]);
        Ok(choice(alternatives.map(|it| self.alternative(it, depth)).collect::<Result<_, _>>()?))
    }

    /// The track of the token `id`: what it matches, and which kinds a function may give it.
    pub fn token(&mut self, id: TerminalId) -> Result<Track, Exceeded> {
        let tokens = &self.grammar.tokens;
        let sources = tokens.iter().filter(|source| {
            source.delivery == Delivery::Kind(id) || source.kinds.iter().any(|kind| kind.token == id)
        });
        let sources: Vec<&str> = sources.map(|source| &source.spelling[..]).collect();
        let token = &tokens[id];
        if matches!(token.definition, TokenDefinition::Synthetic) && !sources.is_empty() {
            return Ok(comment(&format!("a kind of {}", sources.join(" or "))));
        }
        let kinds: Vec<&str> = token.kinds.iter().map(|kind| &tokens[kind.token].spelling[..]).collect();
        let mut track = self.definition(token)?;
        for (how, context) in
            [("only before", &token.trailing.before), ("not before", &token.trailing.not_before)]
        {
            if let Some(context) = context {
                track =
                    Box::new(LabeledBox::new(track, Sequence::new(vec![comment(how), self.regex(context)?])));
            }
        }
        let remark = match token.delivery {
            Delivery::Kind(kind) => format!("as {}", tokens[kind].spelling),
            Delivery::More => "and the next token".to_owned(),
            Delivery::Itself if !kinds.is_empty() => format!("which Rust code makes {}", kinds.join(" or ")),
            Delivery::Itself if self.grammar.is_implied(id) => "or implied by a line break".to_owned(),
            Delivery::Itself => return Ok(track),
        };
        Ok(sequence(vec![track, comment(&remark)]))
    }

    /// The track of a recursive token, above a box for each body that it calls.
    fn recursive(&mut self, token: &Token, recursive: &Recursive) -> Result<Track, Exceeded> {
        self.body_names = recursive.bodies.iter().map(|body| body.name.text.clone()).collect();
        let own = match Special::of(&recursive.body) {
            Some(Special::Call(body)) if recursive.bodies[body].name.span == token.span => Some(body),
            _ => None,
        };
        let mut track = self.regex(own.map_or(&recursive.body, |body| &recursive.bodies[body].regex))?;
        for body in recursive.called_bodies().into_iter().filter(|&body| Some(body) != own) {
            let how = comment(&format!("where {} is", self.body_names[body]));
            let definition = Sequence::new(vec![how, self.regex(&recursive.bodies[body].regex)?]);
            track = Box::new(LabeledBox::new(track, definition));
        }
        Ok(track)
    }

    /// The track of what a token matches.
    fn definition(&mut self, token: &Token) -> Result<Track, Exceeded> {
        Ok(match &token.definition {
            TokenDefinition::Synthetic => comment("made by the lexer"),
            TokenDefinition::External(_) => comment("from the caller's lexer"),
            TokenDefinition::Pattern(regex) => self.regex(regex)?,
            TokenDefinition::Recursive(recursive) => self.recursive(token, recursive)?,
            TokenDefinition::Scanned(regex, _) => {
                sequence(vec![self.regex(regex)?, comment("and what Rust code scans")])
            }
            TokenDefinition::Delimited(Delimited { before, tag, after, closer, nested, ends_line }) => {
                let mut tracks = vec![self.regex(before)?];
                if let Some(tag) = tag {
                    tracks.push(Box::new(LabeledBox::new(self.regex(tag)?, comment("tag"))));
                }
                tracks.extend([
                    self.regex(after)?,
                    comment(if *nested { "any text, nested" } else { "any text" }),
                ]);
                for piece in closer {
                    tracks.push(match piece {
                        CloserPart::Pattern(regex) => self.regex(regex)?,
                        CloserPart::Tag => comment("the same tag"),
                    });
                }
                tracks.extend(ends_line.then(|| comment("at the end of a line")));
                sequence(tracks)
            }
        })
    }

    /// An alternative's symbols, with each test on the next token as a remark on the track.
    fn alternative(&mut self, alternative: &Alternative, depth: usize) -> Result<Track, Exceeded> {
        let parts = alternative.parts.iter().map(|part| self.symbol(part.symbol, depth));
        let mut tracks: Vec<Track> = parts.collect::<Result<_, _>>()?;
        for test in alternative.tests.iter().rev() {
            self.count_box()?;
            tracks.insert(
                test.position,
                comment(&test.spell(&|token| self.grammar.tokens[token].spelling.clone())),
            );
        }
        Ok(sequence(tracks))
    }

    fn sequence(&mut self, parts: &[Part], depth: usize) -> Result<Track, Exceeded> {
        Ok(sequence(parts.iter().map(|part| self.symbol(part.symbol, depth)).collect::<Result<_, _>>()?))
    }

    fn symbol(&mut self, symbol: Symbol, depth: usize) -> Result<Track, Exceeded> {
        self.count_box()?;
        let track: Track = match symbol {
            Symbol::Terminal(id) => match &self.grammar.tokens[id] {
                Token { name: None, spelling, .. } => return Ok(terminal(spelling)),
                token => terminal(&token.spelling),
            },
            Symbol::Rule(id) => match &self.grammar.rules[id] {
                rule @ Rule { kind: RuleKind::Helper(helper), .. } => {
                    return self.helper(rule, *helper, depth + 1);
                }
                rule => Box::new(NonTerminal::new(label_line(&rule.spelling))),
            },
        };
        self.uses.push(symbol);
        Ok(Box::new(Link::new(track, format!("#{}", anchor(symbol)))))
    }

    /// Draws a helper rule in line, as the option, loop or group that the author wrote.
    fn helper(&mut self, rule: &Rule, helper: HelperKind, depth: usize) -> Result<Track, Exceeded> {
        let alternatives = &self.grammar.alternatives;
        let parts: Vec<&[Part]> = rule.alternatives.iter().map(|&id| &alternatives[id].parts[..]).collect();
        Ok(match (helper, &parts[..]) {
            _ if depth > MAX_DEPTH => Box::new(NonTerminal::new(label_line(&rule.spelling))),
            (HelperKind::Optional, [[], item]) => Box::new(Optional::new(self.sequence(item, depth)?)),
            (HelperKind::List, [item, [_, again @ ..]]) => {
                // A list is `List = item | List separator item`.
                let separator = &again[..again.len().saturating_sub(item.len())];
                Box::new(Repeat::new(self.sequence(item, depth)?, self.sequence(separator, depth)?))
            }
            _ => self.choice(rule, depth)?,
        })
    }

    fn regex(&mut self, regex: &Regex) -> Result<Track, Exceeded> {
        self.count_box()?;
        if let Some(text) = self.literal(regex) {
            return Ok(if text.is_empty() { Box::new(Empty) } else { terminal(&format!("{text:?}")) });
        }
        Ok(match regex {
            Regex::Class(letters) => match Special::of(regex) {
                Some(Special::End) => comment("the end of the input"),
                Some(Special::Call(body)) => Box::new(NonTerminal::new(label_line(&self.body_names[body]))),
                None => terminal(&class_pattern(letters, self.grammar.settings.alphabet, 8)),
            },
            Regex::Concat(items) => {
                sequence(items.iter().map(|item| self.regex(item)).collect::<Result<_, _>>()?)
            }
            Regex::Union(items) => {
                choice(items.iter().map(|item| self.regex(item)).collect::<Result<_, _>>()?)
            }
            &Regex::Repeat { ref item, min, max } => {
                let item = self.regex(item)?;
                let repeated: Track = match (min.max(1), max) {
                    (_, Some(0)) => return Ok(Box::new(Empty)),
                    (_, Some(1)) => item,
                    (1, None) => Box::new(Repeat::new(item, Empty)),
                    (min, None) => Box::new(Repeat::new(item, comment(&format!("{min} times or more")))),
                    (min, Some(max)) if min == max => {
                        Box::new(Repeat::new(item, comment(&format!("{min} times"))))
                    }
                    (min, Some(max)) => {
                        Box::new(Repeat::new(item, comment(&format!("{min} to {max} times"))))
                    }
                };
                if min == 0 { Box::new(Optional::new(repeated)) } else { repeated }
            }
            &Regex::Lazy { ref item, min, max } => {
                let greedy = self.regex(&Regex::Repeat { item: item.clone(), min, max })?;
                Box::new(LabeledBox::new(greedy, comment("as few as possible")))
            }
            Regex::Ordered(whole) => self.regex(whole)?,
            Regex::Intersection(first, second) => self.restricted(first, "only if also", second)?,
            Regex::Difference(first, second) => self.restricted(first, "but not", second)?,
        })
    }

    /// Draws `first` in a box that is captioned with the words `how` and the track of `second`.
    fn restricted(&mut self, first: &Regex, how: &str, second: &Regex) -> Result<Track, Exceeded> {
        let condition = Sequence::new(vec![comment(how), self.regex(second)?]);
        Ok(Box::new(LabeledBox::new(self.regex(first)?, condition)))
    }

    /// The one text that `regex` matches, if it is a plain run of letters.
    fn literal(&self, regex: &Regex) -> Option<String> {
        match regex {
            Regex::Concat(items) => items.iter().map(|item| self.literal(item)).collect(),
            Regex::Class(letters) => {
                let &[LetterRange { first, last }] = &letters[..] else { return None };
                let is_text = first < 0x80 || self.grammar.settings.alphabet == Alphabet::Chars;
                char::from_u32(first).filter(|_| first == last && is_text).map(String::from)
            }
            _ => None,
        }
    }

    fn count_box(&mut self) -> Result<(), Exceeded> {
        self.size += 1;
        self.grammar.settings.limits.check(Limit::PictureSize, self.size)
    }
}

/// The name by which links find the section of `symbol`.
pub fn anchor(symbol: Symbol) -> String {
    match symbol {
        Symbol::Rule(rule) => format!("rule-{}", rule.index()),
        Symbol::Terminal(token) => format!("token-{}", token.index()),
    }
}

/// Joins tracks in a sequence, which wraps into several rows if it is too wide.
fn sequence(tracks: Vec<Track>) -> Track {
    let (mut rows, mut width) = (vec![Vec::new()], 0);
    for track in tracks {
        let added = track.compute_geometry().width;
        if width > 0 && width + added > MAX_ROW_WIDTH {
            rows.push(Vec::new());
            width = 0;
        }
        width += added;
        rows.last_mut().expect("starts with one row").push(track);
    }
    match <[_; 1]>::try_from(rows) {
        Ok([row]) if row.is_empty() => Box::new(Empty),
        Ok([mut row]) if row.len() == 1 => row.remove(0),
        Ok([row]) => Box::new(Sequence::new(row)),
        Err(rows) => Box::new(Stack::new(rows.into_iter().map(Sequence::new).collect())),
    }
}

fn choice(mut tracks: Vec<Track>) -> Track {
    match tracks.len() {
        0 => comment("nothing matches"),
        1 => tracks.remove(0),
        _ => Box::new(Choice::new(tracks)),
    }
}

fn terminal(text: &str) -> Track {
    Box::new(Terminal::new(label_line(text)))
}

fn comment(text: &str) -> Track {
    Box::new(Comment::new(text.to_owned()))
}
