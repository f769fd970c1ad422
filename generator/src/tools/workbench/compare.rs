//! Equality, inclusion and disjointness of two languages.
//!
//! Each question asks whether a set of counterexamples is empty: a difference or the intersection of
//! the languages. That is undecidable for context-free languages in general. It is decided exactly
//! where an automaton or a grammar for the set can be built, and otherwise the words are searched by
//! increasing length.
//!
//! A counterexample is a sequence of tokens, and the lexers may never produce it. So it counts as a
//! witness only once it has a text on which the two real parsers confirm it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::align::Aligned;
use super::complement::{complement_dfa, complement_pushdown};
use super::decide::{show_tokens, terminals};
use super::text::{Spacing, TextGenerator, readable_word};
use super::view::CfgView;
use super::{Answer, Error, Language, Progress, Verdict, Word};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::theory::cfg::{RuleId, TerminalId};
use crate::theory::language::search::{Goal, Outcome};
use crate::theory::language::{closure, quotient, witness};
use crate::theory::regular::Dfa;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    Equal,
    Subset,
    Disjoint,
}

impl Language {
    /// Whether two languages have the same words. The witness of a no is a shortest word that is in
    /// only one of the languages.
    ///
    /// Tokens are matched by text or by name. Where they are single characters, or a grammar is
    /// scannerless, the languages are compared as sets of strings. The answer is exact for regular
    /// languages, and for grammars that differ only in the names and the order of their rules.
    /// Otherwise the words of up to `max_length` tokens are searched.
    pub fn equals(&self, other: &Language, max_length: usize) -> Result<Answer, Error> {
        Comparison { question: Question::Equal, languages: [self, other], max_length }.answer()
    }

    /// Whether `other` has every word of this language. The witness of a no is a shortest word that
    /// `other` lacks. This works like [`Language::equals`], and is also exact if only `other` is
    /// regular.
    pub fn is_subset(&self, other: &Language, max_length: usize) -> Result<Answer, Error> {
        Comparison { question: Question::Subset, languages: [self, other], max_length }.answer()
    }

    /// Whether two languages share no word. The witness of a no is a shortest word that is in both.
    /// This works like [`Language::equals`], and is exact if either language is regular.
    pub fn is_disjoint(&self, other: &Language, max_length: usize) -> Result<Answer, Error> {
        Comparison { question: Question::Disjoint, languages: [self, other], max_length }.answer()
    }
}

/// One question about two languages. A *side* is an index into `languages`.
struct Comparison<'a> {
    question: Question,
    languages: [&'a Language; 2],
    max_length: usize,
}

/// What is known without a search about a set of counterexamples.
enum Emptiness {
    /// The set is empty, for this reason.
    Empty(&'static str),
    /// The set is not empty, and this is one of its shortest words.
    Shortest(Vec<TerminalId>),
    /// Only a search can tell.
    Undecided,
}

impl Comparison<'_> {
    fn answer(&self) -> Result<Answer, Error> {
        let (ours, theirs) =
            (self.languages[0].exact_rules_or_superset()?, self.languages[1].exact_rules_or_superset()?);
        let answer = self.compare_views([ours.0, theirs.0])?;
        // If a grammar stands for a superset of its language, only a no can be trusted, because the
        // real parsers have confirmed its witness.
        Ok(match ours.1.or(theirs.1) {
            Some(limit) if answer.verdict != Verdict::No => Answer::unknown(format!(
                "found no counterexample by the rules alone; to take precedence into account, {limit}"
            )),
            _ => answer,
        })
    }

    /// Chooses between tokens and characters as the common alphabet, and compares over that alphabet.
    fn compare_views(&self, views: [CfgView; 2]) -> Result<Answer, Error> {
        if Aligned::needs_strings(self.languages) {
            return match Aligned::over_strings(self.languages, &views) {
                Ok(pair) => Ok(self.compare_aligned(&pair)?.0),
                Err(Error::Incompatible(reason)) => self.by_enumeration(&reason),
                Err(error) => Err(error),
            };
        }
        let pair = Aligned::over_tokens(&views)?;
        let (mut answer, is_unconfirmed) = self.compare_aligned(&pair)?;
        // The grammars may accept the same texts and only cut them into different tokens.
        if is_unconfirmed && let Ok(strings) = Aligned::over_strings(self.languages, &views) {
            return Ok(self.compare_aligned(&strings)?.0);
        }
        if answer.verdict != Verdict::No && !pair.redefined.is_empty() {
            answer.reason += &format!(
                "\nthese tokens are matched by name, but their texts differ: {}",
                pair.redefined.join(", ")
            );
        } else if answer.verdict == Verdict::Yes && !pair.has_one_lexer(self.languages[0]) {
            answer.reason += "\nthis is about sequences of tokens; the two lexers are not the same";
        }
        Ok(answer)
    }

    /// The answer over a common alphabet. The flag is set if the answer is unknown because there are
    /// counterexamples over that alphabet, but the parsers confirmed none of them.
    fn compare_aligned(&self, pair: &Aligned) -> Result<(Answer, bool), Error> {
        let ([a, b], first) = (&pair.views, self.languages[0]);
        let (sets, exceeded) = self.decide_emptiness(pair);
        if let [Emptiness::Empty(reason)] | [Emptiness::Empty(reason), Emptiness::Empty(_)] = sets[..] {
            return Ok((Answer::yes(reason), false));
        }

        let mut generators = [TextGenerator::new(self.languages[0])?, TextGenerator::new(self.languages[1])?];
        let mut unconfirmed = None;
        let mut check = |word: &[TerminalId], side: usize| {
            let answer = self.confirm_word(pair, &mut generators, word, side);
            if answer.is_none() {
                unconfirmed.get_or_insert_with(|| word.to_vec());
            }
            answer
        };
        let shortest = sets.iter().zip(0..).filter_map(|(set, side)| {
            if let Emptiness::Shortest(word) = set { Some((word, side)) } else { None }
        });
        let shortest = shortest.min_by_key(|&(word, _)| (word.len(), word));
        let known = shortest.and_then(|(word, side)| Some((check(word, side)?, word.len())));
        // A confirmed counterexample is a shortest one unless an undecided set has a shorter word, so
        // then only the shorter words remain to be searched.
        let max_length = match &known {
            Some((answer, length))
                if *length == 0 || !sets.iter().any(|set| matches!(set, Emptiness::Undecided)) =>
            {
                return Ok((answer.clone(), false));
            }
            Some((_, length)) => length - 1,
            None => self.max_length,
        };
        let goal = match self.question {
            Question::Equal => Goal::Different(&a.cfg, &b.cfg),
            Question::Subset => Goal::Missing(&a.cfg, &b.cfg),
            Question::Disjoint => Goal::Common(&a.cfg, &b.cfg),
        };
        let outcome = first.search(goal, max_length, |hit| check(&hit.word, usize::from(!hit.in_first)));
        Ok(match (outcome, known, unconfirmed) {
            (Outcome::Found(answer), ..) | (_, Some((answer, _)), _) => (answer, false),
            (_, _, Some(word)) => {
                let reason = format!(
                    "the tokens {} are a counterexample, but no text was found that bears that out",
                    show_tokens(a, &word)
                );
                (Answer::unknown(reason), true)
            }
            (Outcome::Exhausted, ..) => {
                (Answer::yes("the words are finitely many, and each was tried"), false)
            }
            (Outcome::Stopped { below, limit }, ..) => {
                let mut answer = Answer::search_stopped("counterexample", below, limit);
                answer
                    .reason
                    .extend(exceeded.map(|limit| format!("\nthere is no exact answer because {limit}")));
                (answer, false)
            }
        })
    }

    /// What the exact methods can tell about each set of counterexamples, and a limit that stopped one
    /// of the methods. The set at index `side` consists of words of that side's language.
    fn decide_emptiness(&self, pair: &Aligned) -> (Vec<Emptiness>, Option<Exceeded>) {
        let ([a, b], limits) = (&pair.views, self.languages[0].limits());
        self.languages[0].report(Progress::Building("the automata"));
        let dfas = [a, b].map(|view| view.dfa(limits));
        // A side has no DFA if building it exceeded a limit, or if its rules are not regular in form.
        let [dfa_a, dfa_b] = dfas.each_ref().map(|dfa| dfa.as_ref().ok()?.as_ref().ok());
        let only_in_a = || missing([a, b], [dfa_a, dfa_b], limits);
        let results = match self.question {
            Question::Equal => vec![only_in_a(), missing([b, a], [dfa_b, dfa_a], limits)],
            Question::Subset => vec![only_in_a()],
            Question::Disjoint => vec![common([a, b], [dfa_a, dfa_b], limits)],
        };
        let mut exceeded = dfas.iter().find_map(|dfa| dfa.as_ref().err().copied());
        let mut sets = Vec::new();
        for result in results {
            sets.push(result.unwrap_or_else(|limit| {
                exceeded = Some(limit);
                Emptiness::Undecided
            }));
        }
        (sets, exceeded)
    }

    /// Looks for a text of `word`, a word of the language on `side`, that the real parsers confirm as a
    /// counterexample. Returns the resulting no.
    fn confirm_word(
        &self,
        pair: &Aligned,
        generators: &mut [TextGenerator; 2],
        word: &[TerminalId],
        side: usize,
    ) -> Option<Answer> {
        let letters = &pair.views[0].letters;
        if let Some(classes) = &letters.classes {
            return self.confirm_text(readable_word(
                word.iter().map(|&class| &classes[class][..]),
                letters.host.settings.alphabet,
            ));
        }
        let sides = if self.question == Question::Disjoint { 0..2 } else { side..side + 1 };
        sides.flat_map(|side| [(side, Spacing::Tight), (side, Spacing::Loose)]).find_map(|(side, spacing)| {
            let own = word.iter().map(|&letter| if side == 0 { Some(letter) } else { pair.theirs[letter] });
            self.confirm_text(generators[side].text(&own.collect::<Option<Vec<_>>>()?, spacing)?)
        })
    }

    /// Runs both real parsers on `word`, and returns a no if their verdicts make it a counterexample.
    fn confirm_text(&self, word: Word) -> Option<Answer> {
        let [ours, theirs] = self.languages.map(|language| language.contains(&word));
        let [a, b] = match self.languages.map(Language::name) {
            [a, b] if a == b => ["the first language", "the second language"],
            names => names,
        };
        let reason = match (self.question, ours.ok()?, theirs.ok()?) {
            (Question::Disjoint, true, true) => format!("{word:#} is in both"),
            (Question::Equal | Question::Subset, true, false) => format!("{word:#} is in {a} but not in {b}"),
            (Question::Equal, false, true) => format!("{word:#} is in {b} but not in {a}"),
            _ => return None,
        };
        Some(Answer::no(reason).with_witness([word]))
    }

    /// The last resort where the grammars have no common alphabet, for the reason `obstacle`: tries the
    /// shortest words of each language on the other language's parser.
    fn by_enumeration(&self, obstacle: &str) -> Result<Answer, Error> {
        const TRIALS: usize = 5000;
        let sides = if self.question == Question::Subset { &self.languages[..1] } else { &self.languages };
        let mut found = Vec::new();
        for side in sides {
            found.extend(
                side.words(self.max_length)?
                    .map_while(Result::ok)
                    .take(TRIALS)
                    .find_map(|word| self.confirm_text(word)),
            );
        }
        let shortest = found.into_iter().min_by_key(|answer| answer.witness[0].as_bytes().len());
        Ok(shortest.unwrap_or_else(|| {
            Answer::unknown(format!("{obstacle}; none of the first {TRIALS} words is a counterexample"))
        }))
    }
}

/// Decides, if possible, whether `a` has a word that `b` lacks. `dfas` has the DFA of each side that is
/// regular.
fn missing([a, b]: [&CfgView; 2], dfas: [Option<&Dfa>; 2], limits: &Limits) -> Result<Emptiness, Exceeded> {
    match dfas {
        [Some(ours), Some(theirs)] => Ok(dfa_emptiness(&ours.difference(theirs, limits)?)),
        _ if is_contained_up_to_renaming(a, b) => {
            Ok(Emptiness::Empty("each alternative has a counterpart, up to the names of rules"))
        }
        [None, Some(theirs)] => product_emptiness(a, &complement_dfa(a, theirs, limits)?, limits),
        [Some(ours), None] => complement_pushdown(b, limits)?
            .map_or(Ok(Emptiness::Undecided), |outside| product_emptiness(&outside, ours, limits)),
        [None, None] => Ok(Emptiness::Undecided),
    }
}

/// Decides, if possible, whether `a` and `b` have a word in common.
fn common([a, b]: [&CfgView; 2], dfas: [Option<&Dfa>; 2], limits: &Limits) -> Result<Emptiness, Exceeded> {
    match dfas {
        [Some(ours), Some(theirs)] => Ok(dfa_emptiness(&ours.intersection(theirs, limits)?)),
        [None, Some(dfa)] => product_emptiness(a, dfa, limits),
        [Some(dfa), None] => product_emptiness(b, dfa, limits),
        [None, None] => Ok(Emptiness::Undecided),
    }
}

fn dfa_emptiness(dfa: &Dfa) -> Emptiness {
    let empty = Emptiness::Empty(
        "both languages are regular, and the product of their automata has no counterexample",
    );
    dfa.shortest_word().map_or(empty, |word| Emptiness::Shortest(terminals(word)))
}

/// Decides whether `dfa` accepts a word of `view`.
fn product_emptiness(view: &CfgView, dfa: &Dfa, limits: &Limits) -> Result<Emptiness, Exceeded> {
    let (product, _) = closure::intersection(&view.cfg, dfa, limits)?;
    let empty =
        Emptiness::Empty("one language is regular, and the grammar of the counterexamples derives no word");
    Ok(witness::shortest_word(&product.cfg, limits)?.map_or(empty, Emptiness::Shortest))
}

/// Whether renaming the rules of `a` turns each of its productions into a production of `b`, which
/// proves inclusion. Two renamings are tried: one pairs rules of equal structure, and the other pairs
/// rules of equal name.
fn is_contained_up_to_renaming(a: &CfgView, b: &CfgView) -> bool {
    let both = closure::side_by_side(&a.cfg, &b.cfg);
    let alike = quotient::representatives(&both);
    if alike[both.starts[0]] == alike[both.starts[1]] {
        return true;
    }
    // Helper rules share the name of the rule that uses them, so the nth rule of a name in `a` is
    // paired with the nth rule of that name in `b`.
    let mut named = FxHashMap::<&str, std::collections::VecDeque<RuleId>>::default();
    b.names.entries().for_each(|(rule, name)| named.entry(name).or_default().push_back(rule));
    let nowhere = RuleId::new(b.cfg.rule_count);
    let mut images: IdVec<RuleId, RuleId> = a
        .names
        .iter()
        .map(|name| named.get_mut(name.as_str()).and_then(|rules| rules.pop_front()).unwrap_or(nowhere))
        .collect();
    images[a.cfg.starts[0]] = b.cfg.starts[0];
    let (theirs, useful) =
        (FxHashSet::from_iter(&b.cfg.productions), crate::theory::cfg::analysis::useful(&a.cfg));
    let mut ours = a.cfg.productions.iter().filter(|production| useful[production.left]);
    ours.all(|production| theirs.contains(&quotient::renamed(production, &images)))
}
