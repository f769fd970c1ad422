//! Seeded random test inputs: sentences, a set that covers every alternative, and near misses.

use rustc_hash::FxHashSet;

use super::sentence::{Sentence, Sentences};
use super::{Random, TextGenerator, Word};
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limit;
use crate::front::grammar::{HelperKind, RuleKind};
use crate::theory::cfg::{ProductionId, TerminalId};
use crate::tools::workbench::{Error, Language};

/// How many sentences are tried for one sample. The lexer or precedence may rule some out.
const ATTEMPTS: usize = 200;

/// A sample that repeats an earlier sample is drawn again, up to this many times.
const REDRAWS: usize = 4;
/// How many samples are remembered for detecting repeats.
const REMEMBERED: usize = 1 << 16;

/// The bound on a sample's tokens where the caller sets none and the grammar has short words.
const USUAL_LENGTH: usize = 40;

/// What kind of samples [`Language::samples`] makes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sampling {
    /// The same seed gives the same samples, on every platform.
    pub seed: u64,
    /// The most tokens in a sample. With none, 40, or more where the grammar needs that.
    pub max_length: Option<usize>,
    /// Whether to make near misses: sentences with one token removed, added, replaced or moved, or
    /// cut short, which the parser rejects.
    pub invalid: bool,
}

/// The endless iterator of [`Language::samples`].
pub struct Samples<'a> {
    language: &'a Language,
    sampling: Sampling,
    sentences: Sentences,
    generator: TextGenerator<'a>,
    /// The terminals that a near miss may insert.
    terminals: Vec<TerminalId>,
    random: Random,
    /// The samples so far, up to [`REMEMBERED`].
    seen: FxHashSet<Word>,
}

/// The result of [`Samples::cover`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The samples.
    pub samples: Vec<Word>,
    /// Each useful alternative that no sample uses, written as `Rule = ...`. Such an alternative does
    /// not fit the length bound, or the lexer or precedence rules it out.
    pub missed: Vec<String>,
}

impl Sampling {
    /// Valid samples of the usual size, from the seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Bounds the number of tokens in a sample.
    #[must_use]
    pub fn max_length(self, tokens: usize) -> Self {
        Self { max_length: Some(tokens), ..self }
    }

    /// Asks for near misses.
    #[must_use]
    pub fn invalid(self) -> Self {
        Self { invalid: true, ..self }
    }
}

impl Language {
    /// Random texts, each checked with the real parser. It is an error if no word fits the bound.
    ///
    /// ```
    /// # use keller_generator::workbench::{Language, Sampling};
    /// let sums = Language::read(r#"skip WS = " "; token N = r"[0-9]+"; pub E = N | E "+" N;"#)?;
    /// for sample in sums.samples(Sampling::new().seed(7).max_length(9))?.take(100) {
    ///     assert!(sums.contains(sample?)?);
    /// }
    /// # Ok::<(), keller_generator::workbench::Error>(())
    /// ```
    pub fn samples(&self, sampling: Sampling) -> Result<Samples<'_>, Error> {
        let (generator, mut view) = (TextGenerator::new(self)?, self.rules_without_tests()?);
        view.cfg.starts.truncate(1);
        let (terminals, sentences) = (view.used_terminals(), Sentences::new(view.cfg));
        let min_length =
            sentences.min_length(None).ok_or_else(|| Error::NoSample("the language is empty".to_owned()))?;
        self.limits().check(Limit::WordLength, min_length.max(sampling.max_length.unwrap_or(0)))?;
        if let Some(bound) = sampling.max_length.filter(|&bound| bound < min_length) {
            return Err(Error::NoSample(format!(
                "the shortest word has {min_length} tokens, and the bound is {bound}"
            )));
        }
        Ok(Samples {
            language: self,
            random: Random(sampling.seed),
            sampling,
            sentences,
            generator,
            terminals,
            seen: FxHashSet::default(),
        })
    }
}

impl Samples<'_> {
    /// Samples whose derivations together use every alternative of every useful rule, and each way
    /// through an option or a repetition. With [`Sampling::invalid`], the samples are near misses of
    /// such sentences.
    pub fn cover(&mut self) -> Result<Coverage, Error> {
        let view = self.language.rules_without_tests()?;
        let (grammar, limits) = (&view.letters.host, self.language.limits());
        let mut goals: Vec<(usize, ProductionId)> = view
            .cfg
            .productions
            .ids()
            .filter_map(|id| Some((self.sentences.min_length(Some(id))?, id)))
            .collect();
        goals.retain(|&(_, id)| {
            grammar.rules[view.cfg.productions[id].left].kind != RuleKind::Helper(HelperKind::Characters)
        });
        // The productions that need the longest sentences go first, because those sentences cover many
        // other productions too.
        goals.sort_by_key(|&goal| std::cmp::Reverse(goal));
        let (mut covered, mut samples, mut steps) =
            (IdVec::filled(false, view.cfg.productions.len()), Vec::new(), 0);
        for &(min_length, id) in &goals {
            if !covered[id] && self.sampling.max_length.is_none_or(|bound| min_length <= bound) {
                limits.check(Limit::WordLength, min_length)?;
                if let Some((sentence, text)) = self.sample(Some(id), &mut steps)? {
                    sentence.productions.into_iter().for_each(|id| covered[id] = true);
                    samples.push(text);
                }
            }
        }
        let missed = goals
            .into_iter()
            .map(|(_, id)| id)
            .filter(|&id| !covered[id])
            .collect::<std::collections::BTreeSet<_>>();
        let missed = missed.into_iter().map(|id| {
            let alternative = &grammar.alternatives[Id::new(id.index())];
            let parts = alternative.parts.iter().map(|part| match part.symbol {
                crate::theory::cfg::Symbol::Terminal(token) => grammar.tokens[token].spelling.as_str(),
                crate::theory::cfg::Symbol::Rule(rule) => grammar.rules[rule].spelling.as_str(),
            });
            let right = if alternative.parts.is_empty() {
                "()".to_owned()
            } else {
                parts.collect::<Vec<_>>().join(" ")
            };
            format!("{} = {right}", grammar.rules[alternative.rule].spelling)
        });
        Ok(Coverage { samples, missed: missed.collect() })
    }

    /// The next sample, which may repeat an earlier sample.
    fn draw(&mut self) -> Result<Word, Error> {
        let reason = match self.sampling.invalid {
            true => "found no near miss that the parser rejects",
            false => {
                "found no sentence that the parser accepts: the lexer, a test or precedence ruled out each one tried"
            }
        };
        Ok(self.sample(None, &mut 0)?.ok_or_else(|| Error::NoSample(reason.to_owned()))?.1)
    }

    /// A sentence whose derivation uses the production `through`, if given, and its text. `steps`
    /// accumulates the work, to be checked against the limit.
    fn sample(
        &mut self,
        through: Option<ProductionId>,
        steps: &mut usize,
    ) -> Result<Option<(Sentence, Word)>, Error> {
        let min_length = self.sentences.min_length(through).expect("the caller has checked");
        let bound = self.sampling.max_length.unwrap_or(USUAL_LENGTH.max(min_length.saturating_mul(2)));
        for attempt in 0..ATTEMPTS {
            // Later attempts are shorter, since a short sentence is likelier to pass the lexer and
            // precedence.
            let slack = self.random.below(bound - min_length + 1) >> (attempt / 2 % 16);
            let sentence = self.sentences.random(through, slack, &mut self.random);
            *steps += sentence.productions.len();
            self.language.limits().check(Limit::SearchSteps, *steps)?;
            let text = match self.sampling.invalid {
                true => self.near_miss(&sentence.word, bound, attempt >= ATTEMPTS / 2)?,
                false => self.generator.sample(&sentence.word, &mut self.random),
            };
            if let Some(text) = text {
                return Ok(Some((sentence, text)));
            }
        }
        Ok(None)
    }

    /// The text of `word` after one random edit, if the parser rejects that text. With `stray`, the
    /// edit appends a random character. That is the last resort for a language that contains nearly
    /// every sequence of its tokens.
    fn near_miss(&mut self, word: &[TerminalId], bound: usize, stray: bool) -> Result<Option<Word>, Error> {
        let (mut word, random) = (word.to_vec(), &mut self.random);
        let index = random.below(word.len() + 1);
        let other = self.terminals.get(random.below(self.terminals.len().max(1))).copied();
        match (random.below(8), other) {
            _ if stray => {}
            (0 | 1, _) if index < word.len() => drop(word.remove(index)),
            (2 | 3, Some(other)) if index < word.len() => word[index] = other,
            (4, _) if index + 1 < word.len() => word.swap(index, index + 1),
            (5, _) => word.truncate(index),
            (_, Some(other)) if word.len() < bound => word.insert(index, other),
            _ => return Ok(None),
        }
        let Some(Word(mut text)) = self.generator.unchecked(&word, random) else { return Ok(None) };
        if stray {
            text.push(b'!' + random.below(94) as u8);
        }
        Ok((!self.language.contains(&text)?).then_some(Word(text)))
    }
}

impl Iterator for Samples<'_> {
    type Item = Result<Word, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut sample = self.draw();
        for _ in 0..REDRAWS {
            if sample.as_ref().is_ok_and(|text| self.seen.contains(text)) {
                sample = self.draw().or(sample);
            }
        }
        if self.seen.len() < REMEMBERED {
            self.seen.extend(sample.iter().cloned());
        }
        Some(sample)
    }
}
