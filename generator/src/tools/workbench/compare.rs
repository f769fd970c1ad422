//! Questions about two languages.
//!
//! Each asks whether some set of words is empty. That is decided exactly where the set can be
//! written as a grammar, and is otherwise searched. A word counts as a witness only once it has a
//! text on which the two real parsers bear it out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::align::Pair;
use super::complement::{opposite, outside_of};
use super::decide::{spelled, terminals};
use super::text::{Spacing, Speller, readable_word};
use super::view::View;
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
    /// Whether two languages have the same words. The witness of a no is a shortest word of just one.
    ///
    /// Tokens are matched by text or name. Where they are single characters, or a side is
    /// scannerless, the languages are compared as strings. This is exact for regular languages, and
    /// for grammars that are the same but for names and order. Otherwise the words of up to
    /// `max_length` tokens are searched.
    pub fn equals(&self, other: &Language, max_length: usize) -> Result<Answer, Error> {
        Comparison { question: Question::Equal, languages: [self, other], max_length }.answer()
    }

    /// Whether `other` has every word of this language. The witness of a no is a shortest word that
    /// it lacks. This is also exact if `other` alone is regular; see [`Language::equals`].
    pub fn is_subset(&self, other: &Language, max_length: usize) -> Result<Answer, Error> {
        Comparison { question: Question::Subset, languages: [self, other], max_length }.answer()
    }

    /// Whether two languages share no word. The witness of a no is a shortest word of both. This is
    /// exact if either is regular; see [`Language::equals`].
    pub fn is_disjoint(&self, other: &Language, max_length: usize) -> Result<Answer, Error> {
        Comparison { question: Question::Disjoint, languages: [self, other], max_length }.answer()
    }
}

struct Comparison<'a> {
    question: Question,
    languages: [&'a Language; 2],
    max_length: usize,
}

/// What is known of a set of words without a search.
enum Known {
    /// It is empty, for this reason.
    Empty(&'static str),
    Shortest(Vec<TerminalId>),
    Nothing,
}

impl Comparison<'_> {
    fn answer(&self) -> Result<Answer, Error> {
        let (ours, theirs) = (self.languages[0].exact_or_wider()?, self.languages[1].exact_or_wider()?);
        let answer = self.between([ours.0, theirs.0])?;
        // A witness has been before the real parsers; nothing else holds of grammars that are too wide.
        Ok(match ours.1.or(theirs.1) {
            Some(limit) if answer.verdict != Verdict::No => Answer::unknown(format!(
                "found no counterexample by the rules alone; to take precedence into account, {limit}"
            )),
            _ => answer,
        })
    }

    fn between(&self, views: [View; 2]) -> Result<Answer, Error> {
        if Pair::needs_strings(self.languages) {
            return match Pair::over_strings(self.languages, &views) {
                Ok(pair) => Ok(self.over(&pair)?.0),
                Err(Error::Incompatible(reason)) => self.by_trial(&reason),
                Err(error) => Err(error),
            };
        }
        let pair = Pair::over_tokens(&views)?;
        let (mut answer, is_doubtful) = self.over(&pair)?;
        // The same texts may only be cut into different tokens.
        if is_doubtful && let Ok(strings) = Pair::over_strings(self.languages, &views) {
            return Ok(self.over(&strings)?.0);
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

    /// The answer, and whether it is unknown because the parsers bore out no word that was found.
    fn over(&self, pair: &Pair) -> Result<(Answer, bool), Error> {
        let ([a, b], first) = (&pair.views, self.languages[0]);
        first.report(Progress::Building("the automata"));
        let dfas = [a, b].map(|view| view.dfa(first.limits()));
        let dfa = |side: usize| dfas[side].as_ref().ok()?.as_ref().ok();
        let missing = |from: usize| {
            missing([&pair.views[from], &pair.views[1 - from]], [dfa(from), dfa(1 - from)], first.limits())
        };
        let (goal, sets) = match self.question {
            Question::Equal => (Goal::Different(&a.cfg, &b.cfg), vec![missing(0), missing(1)]),
            Question::Subset => (Goal::Missing(&a.cfg, &b.cfg), vec![missing(0)]),
            Question::Disjoint => {
                (Goal::Common(&a.cfg, &b.cfg), vec![common([a, b], [dfa(0), dfa(1)], first.limits())])
            }
        };
        let mut exceeded = dfas.iter().find_map(|dfa| dfa.as_ref().err().copied());
        let sets: Vec<Known> = sets
            .into_iter()
            .map(|set| {
                set.unwrap_or_else(|limit| {
                    exceeded = Some(limit);
                    Known::Nothing
                })
            })
            .collect();
        if let [Known::Empty(reason)] | [Known::Empty(reason), Known::Empty(_)] = sets[..] {
            return Ok((Answer::yes(reason), false));
        }

        let mut spellers = [Speller::new(self.languages[0])?, Speller::new(self.languages[1])?];
        let mut unproven = None;
        let mut check = |word: &[TerminalId], side: usize| {
            let answer = self.bear_out(pair, &mut spellers, word, side);
            if answer.is_none() {
                unproven.get_or_insert_with(|| word.to_vec());
            }
            answer
        };
        let shortest = sets.iter().zip(0..).filter_map(|(set, side)| {
            if let Known::Shortest(word) = set { Some((word, side)) } else { None }
        });
        let shortest = shortest.min_by_key(|&(word, _)| (word.len(), word));
        let known = shortest.and_then(|(word, side)| Some((check(word, side)?, word.len())));
        let max_length = match &known {
            Some((answer, length))
                if *length == 0 || !sets.iter().any(|set| matches!(set, Known::Nothing)) =>
            {
                return Ok((answer.clone(), false));
            }
            Some((_, length)) => length - 1,
            None => self.max_length,
        };
        let outcome = first.search(goal, max_length, |hit| check(&hit.word, usize::from(!hit.in_first)));
        Ok(match (outcome, known, unproven) {
            (Outcome::Found(answer), ..) | (_, Some((answer, _)), _) => (answer, false),
            (_, _, Some(word)) => {
                let reason = format!(
                    "the tokens {} are a counterexample, but no text was found that bears that out",
                    spelled(a, &word)
                );
                (Answer::unknown(reason), true)
            }
            (Outcome::Exhausted, ..) => {
                (Answer::yes("the words are finitely many, and each was tried"), false)
            }
            (Outcome::Stopped { below, limit }, ..) => {
                let mut answer = Answer::searched("counterexample", below, limit);
                answer
                    .reason
                    .extend(exceeded.map(|limit| format!("\nthere is no exact answer because {limit}")));
                (answer, false)
            }
        })
    }

    /// The no that a word of the language on `side` proves, if it has a text on which the parsers agree.
    fn bear_out(
        &self,
        pair: &Pair,
        spellers: &mut [Speller; 2],
        word: &[TerminalId],
        side: usize,
    ) -> Option<Answer> {
        let letters = &pair.views[0].letters;
        if let Some(classes) = &letters.classes {
            return self.judge(readable_word(
                word.iter().map(|&class| &classes[class][..]),
                letters.host.settings.alphabet,
            ));
        }
        let sides = if self.question == Question::Disjoint { 0..2 } else { side..side + 1 };
        sides.flat_map(|side| [(side, Spacing::Tight), (side, Spacing::Loose)]).find_map(|(side, spacing)| {
            let own = word.iter().map(|&letter| if side == 0 { Some(letter) } else { pair.theirs[letter] });
            self.judge(spellers[side].spell(&own.collect::<Option<Vec<_>>>()?, spacing)?)
        })
    }

    /// The no that a text proves, if it does.
    fn judge(&self, word: Word) -> Option<Answer> {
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
        Some(Answer::no(reason).shown_by([word]))
    }

    /// With no alphabet in common, one side's shortest words can still be tried on the other.
    fn by_trial(&self, obstacle: &str) -> Result<Answer, Error> {
        const TRIALS: usize = 5000;
        let sides = if self.question == Question::Subset { &self.languages[..1] } else { &self.languages };
        let mut found = Vec::new();
        for side in sides {
            found.extend(
                side.words(self.max_length)?
                    .map_while(Result::ok)
                    .take(TRIALS)
                    .find_map(|word| self.judge(word)),
            );
        }
        let shortest = found.into_iter().min_by_key(|answer| answer.witness[0].as_bytes().len());
        Ok(shortest.unwrap_or_else(|| {
            Answer::unknown(format!("{obstacle}; none of the first {TRIALS} words is a counterexample"))
        }))
    }
}

/// The words of the first that the second lacks.
fn missing([a, b]: [&View; 2], dfas: [Option<&Dfa>; 2], limits: &Limits) -> Result<Known, Exceeded> {
    match dfas {
        [Some(ours), Some(theirs)] => Ok(of_dfa(&ours.difference(theirs, limits)?)),
        _ if is_contained_by_shape(a, b) => {
            Ok(Known::Empty("each alternative has a counterpart, up to the names of rules"))
        }
        [None, Some(theirs)] => of_product(a, &opposite(a, theirs, limits)?, limits),
        [Some(ours), None] => {
            outside_of(b, limits)?.map_or(Ok(Known::Nothing), |outside| of_product(&outside, ours, limits))
        }
        [None, None] => Ok(Known::Nothing),
    }
}

fn common([a, b]: [&View; 2], dfas: [Option<&Dfa>; 2], limits: &Limits) -> Result<Known, Exceeded> {
    match dfas {
        [Some(ours), Some(theirs)] => Ok(of_dfa(&ours.intersection(theirs, limits)?)),
        [None, Some(dfa)] => of_product(a, dfa, limits),
        [Some(dfa), None] => of_product(b, dfa, limits),
        [None, None] => Ok(Known::Nothing),
    }
}

fn of_dfa(dfa: &Dfa) -> Known {
    let empty =
        Known::Empty("both languages are regular, and the product of their automata has no counterexample");
    dfa.shortest_word().map_or(empty, |word| Known::Shortest(terminals(word)))
}

fn of_product(view: &View, dfa: &Dfa, limits: &Limits) -> Result<Known, Exceeded> {
    let (product, _) = closure::intersection(&view.cfg, dfa, limits)?;
    let empty =
        Known::Empty("one language is regular, and the grammar of the counterexamples derives no word");
    Ok(witness::shortest_word(&product.cfg, limits)?.map_or(empty, Known::Shortest))
}

/// Whether some renaming of the rules of `a` makes each of its productions one of `b`. Two are
/// tried: by the rules' structure, and by their names.
fn is_contained_by_shape(a: &View, b: &View) -> bool {
    let both = closure::side_by_side(&a.cfg, &b.cfg);
    let alike = quotient::representatives(&both);
    if alike[both.starts[0]] == alike[both.starts[1]] {
        return true;
    }
    // Helpers share the name of their rule, so the nth of one name stands for the nth of that name.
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
