//! New languages from old ones. Each result is the text of a file: a minimal automaton where the
//! operation works on automata, and otherwise a grammar.

use super::align::Pair;
use super::automaton::Alphabet;
use super::complement::{opposite, outside_of};
use super::print::{self, Printer};
use super::view::View;
use super::{Error, Language, Progress};
use crate::base::id::Id;
use crate::base::limits::{Exceeded, Limits};
use crate::front::grammar::{self, Definition, Grammar};
use crate::theory::cfg::normal::{NormalForm, normalize};
use crate::theory::cfg::{Cfg, RuleId, Symbol};
use crate::theory::language::{automata, closure};
use crate::theory::pushdown::Exit;
use crate::theory::regular::{Dfa, Nfa};

impl Language {
    /// The words of either language.
    ///
    /// Like the other operations on two languages, it matches their tokens by text or name. Where
    /// one lexer cannot serve both, the result is a grammar over characters. It is an error if
    /// precedence settles a conflict in an operand.
    pub fn union(&self, other: &Language) -> Result<String, Error> {
        let [a, b] = self.operands(other, true)?;
        self.joined([self, other], [&a, &b], "Union", closure::union, automata::union)
    }

    /// A word of this language and then one of `other`.
    pub fn concat(&self, other: &Language) -> Result<String, Error> {
        let [a, b] = self.operands(other, true)?;
        self.joined([self, other], [&a, &b], "Concat", closure::concat, automata::concat)
    }

    /// Any number of words in a row.
    pub fn star(&self) -> Result<String, Error> {
        let view = self.operand()?;
        match self.as_automaton(&view) {
            Some(nfa) => self.minimal(&view, &automata::star(&nfa)),
            None => self.rules_file(view.with(
                closure::star(&view.cfg),
                view.names.iter().cloned().chain(["Star".to_owned()]).collect(),
            )),
        }
    }

    /// Each word with its tokens in the opposite order.
    pub fn reverse(&self) -> Result<String, Error> {
        if self.grammar.modes.len() > 1 || self.grammar.indentation.is_some() {
            return Err(Error::NotClosed(format!(
                "{} has modes or indentation, which a lexer cannot follow backwards",
                self.name()
            )));
        }
        let view = self.operand()?;
        let automaton =
            self.as_automaton(&view).and_then(|nfa| self.minimal(&view, &automata::reverse(&nfa)).ok());
        automaton
            .map_or_else(|| self.rules_file(view.with(closure::reverse(&view.cfg), view.names.clone())), Ok)
    }

    /// The words of both languages, of which one must be regular.
    pub fn intersect(&self, other: &Language) -> Result<String, Error> {
        let ([a, b], limits) = (self.operands(other, false)?, self.limits());
        match (a.dfa(limits)?, b.dfa(limits)?) {
            (Ok(ours), Ok(theirs)) => self.minimal(&a, &ours.intersection(&theirs, limits)?.to_nfa()),
            (Err(_), Ok(dfa)) => self.rules_file(restricted(&a, &dfa, limits)?),
            (Ok(dfa), Err(_)) => self.rules_file(restricted(&b, &dfa, limits)?),
            (Err(ours), Err(theirs)) => Err(Error::NotClosed(format!(
                "context-free languages are not closed under intersection, so one operand must be \
                 regular; in {} {ours}, and in {} {theirs}",
                self.name(),
                other.name()
            ))),
        }
    }

    /// The words of this language that `other` lacks. That must be regular, or if this one is
    /// regular, may be a deterministic pushdown automaton.
    pub fn difference(&self, other: &Language) -> Result<String, Error> {
        let ([a, b], limits) = (self.operands(other, false)?, self.limits());
        match (a.dfa(limits)?, b.dfa(limits)?) {
            (Ok(ours), Ok(theirs)) => self.minimal(&a, &ours.difference(&theirs, limits)?.to_nfa()),
            (Err(_), Ok(dfa)) => self.rules_file(restricted(&a, &opposite(&a, &dfa, limits)?, limits)?),
            (ours, Err(reason)) => match (ours, outside_of(&b, limits)?) {
                (Ok(dfa), Some(outside)) => self.rules_file(restricted(&outside, &dfa, limits)?),
                _ => Err(Error::NotClosed(format!(
                    "context-free languages are not closed under difference, so the second operand must be \
                     regular; in {} {reason}",
                    other.name()
                ))),
            },
        }
    }

    pub(super) fn operand(&self) -> Result<View, Error> {
        self.check_unsettled()?;
        self.natural(self.exact()?)
    }

    /// Both over one alphabet. If the result `keeps_both`, every text of each must stay a word.
    fn operands(&self, other: &Language, keeps_both: bool) -> Result<[View; 2], Error> {
        self.check_unsettled().and(other.check_unsettled())?;
        let (languages, views) = ([self, other], [self.exact()?, other.exact()?]);
        if Pair::needs_strings(languages) {
            return Ok(Pair::over_strings(languages, &views)?.views);
        }
        let pair = Pair::over_tokens(&views)?;
        let host = &pair.views[0].letters.host;
        // With no skipped token between them, one side's tokens could run together into the other's.
        let can_fuse = keeps_both
            && !pair.has_one_lexer(self)
            && languages.iter().all(|side| {
                side.irregular_feature().is_none() && side.grammar.tokens.iter().all(|token| !token.skipped)
            });
        let trouble = match pair.redefined.first() {
            Some(name) => format!("each has its own token `{name}`"),
            None if self.grammar.external.is_some() != other.grammar.external.is_some() => {
                "only one has external tokens".to_owned()
            }
            None if host.external.is_none() && crate::analysis::lexer::significant(host).is_err() => {
                "some of their tokens tie".to_owned()
            }
            None if can_fuse && overlap(host, self.limits()) => "their tokens overlap".to_owned(),
            None => return Ok(pair.views),
        };
        Pair::over_strings(languages, &views).map(|pair| pair.views).map_err(|error| match error {
            Error::Incompatible(reason) => Error::Incompatible(format!(
                "one lexer cannot serve both grammars, as {trouble}; and {reason}"
            )),
            error => error,
        })
    }

    fn joined(
        &self,
        languages: [&Language; 2],
        [a, b]: [&View; 2],
        name: &str,
        on_rules: fn(&Cfg, &Cfg) -> Cfg,
        on_automata: fn(&Nfa, &Nfa) -> Nfa,
    ) -> Result<String, Error> {
        if let (Some(ours), Some(theirs)) = (languages[0].as_automaton(a), languages[1].as_automaton(b))
            && let Ok(text) = self.minimal(a, &on_automata(&ours, &theirs))
        {
            return Ok(text);
        }
        let names = a.names.iter().chain(&b.names).cloned().chain([name.to_owned()]);
        self.rules_file(a.with(on_rules(&a.cfg, &b.cfg), names.collect()))
    }

    /// The automaton of `view`, if the author wrote this language as a finite automaton or a pattern.
    fn as_automaton(&self, view: &View) -> Option<Nfa> {
        let is_finite = self.grammar.machine.as_ref().is_some_and(|machine| machine.bottom.is_none());
        let cfg = (is_finite || self.is_pattern()).then(|| view.regular(self.limits()))?.ok()?.ok()?;
        crate::analysis::plan::finite::nfa(&cfg, self.limits()).ok()
    }

    /// Whether the whole grammar is one pattern.
    pub(super) fn is_pattern(&self) -> bool {
        let is_one_token = |alternative: &grammar::Alternative| matches!(&alternative.parts[..], [part] if matches!(part.symbol, Symbol::Terminal(_)));
        self.grammar.settings.scannerless.is_some()
            && matches!(&*self.grammar.alternatives, [only] if is_one_token(only))
    }

    /// The file of the minimal automaton of `nfa`, which is over the terminals of `view`.
    pub(super) fn minimal(&self, view: &View, nfa: &Nfa) -> Result<String, Error> {
        self.report(Progress::Building("the minimal automaton"));
        let (alphabet, mut printer) = (Alphabet::of(view), Printer::new(&view.letters));
        let dfa = alphabet.adopt(nfa, self.limits())?.determinize(self.limits())?.minimize();
        let body = alphabet.block(&dfa.to_nfa(), &mut printer);
        Ok(printer.file(&body))
    }

    fn rules_file(&self, view: View) -> Result<String, Error> {
        let cfg = normalize(&view.cfg, NormalForm::Reduced, self.limits())?.cfg;
        Ok(print::grammar(&View { cfg, ..view }))
    }
}

/// The words of `view` that `dfa` accepts. The rule `A_0_2` is `A` from state 0 to state 2.
fn restricted(view: &View, dfa: &Dfa, limits: &Limits) -> Result<View, Exceeded> {
    let (triples, symbols) = closure::intersection(&view.cfg, dfa, limits)?;
    let names = triples.rules.iter().map(|triple| {
        let Some((triple, symbol)) =
            triple.as_ref().and_then(|triple| Some((triple, symbols.get(triple.top.index())?)))
        else {
            return view.names[view.cfg.starts[0]].clone();
        };
        let stem = match *symbol {
            Symbol::Rule(rule) => view.names[rule].clone(),
            Symbol::Terminal(terminal) => view.letters.rule_name(terminal),
        };
        let to = if let Exit::Pop(state) = triple.exit { state.index().min(dfa.state_count()) } else { 0 };
        format!("{stem}{}_{}_{to}", if triple.depth > 1 { "_etc" } else { "" }, triple.from.index())
    });
    Ok(view.with(without_aliases(&triples.cfg), names.collect()))
}

/// The grammar in which a rule whose one alternative is empty or a token is put in place, and so is
/// the start rule's only symbol, which stands nowhere else.
fn without_aliases(cfg: &Cfg) -> Cfg {
    let by_rule = cfg.productions_by_rule();
    let only =
        |rule: RuleId| if let [id] = by_rule[rule][..] { Some(&cfg.productions[id].right[..]) } else { None };
    let mut tidy = cfg.clone();
    for production in tidy.productions.iter_mut() {
        let pieces = production.right.iter().flat_map(|symbol| match *symbol {
            Symbol::Rule(rule) => only(rule)
                .filter(|right| matches!(right, [] | [Symbol::Terminal(_)]))
                .unwrap_or(std::slice::from_ref(symbol)),
            Symbol::Terminal(_) => std::slice::from_ref(symbol),
        });
        production.right = pieces.copied().collect();
    }
    if let Some(&[Symbol::Rule(inner)]) = only(cfg.starts[0]) {
        let start = cfg.starts[0];
        tidy.productions =
            tidy.productions.into_iter().filter(|production| production.left != start).collect();
        tidy.productions
            .iter_mut()
            .filter(|production| production.left == inner)
            .for_each(|production| production.left = start);
    }
    tidy
}

/// Whether two tokens can start with the same character.
fn overlap(grammar: &Grammar, limits: &Limits) -> bool {
    let mut firsts = Vec::new();
    for token in &grammar.tokens {
        if let Definition::Pattern(regex) = &token.definition {
            let Ok(dfa) = Dfa::from_regex(regex, limits) else { return true };
            firsts.extend(dfa.moves(dfa.start()).into_iter().flat_map(|(letters, _)| letters));
        }
    }
    firsts.sort_unstable();
    firsts.windows(2).any(|pair| pair[0].last >= pair[1].first)
}
