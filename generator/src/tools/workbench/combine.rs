//! The closure operations: union, concatenation, star, reversal, intersection and difference.
//!
//! Each result is the text of a file. It is a minimal automaton where the operation works on automata,
//! and otherwise a grammar.

use super::align::Aligned;
use super::automaton::SortedAlphabet;
use super::complement::{complement_dfa, complement_pushdown};
use super::print::{self, Printer};
use super::view::CfgView;
use super::{Error, Language, Progress};
use crate::base::id::Id;
use crate::base::limits::{Exceeded, Limits};
use crate::front::grammar::{self, Grammar, TokenDefinition};
use crate::theory::cfg::normal::{NormalForm, normalize};
use crate::theory::cfg::{Cfg, RuleId, Symbol};
use crate::theory::language::{automata, closure};
use crate::theory::pushdown::Exit;
use crate::theory::regular::{Dfa, Nfa};

/// The feature of `token`, if any, that depends on the order of the tokens around it.
fn directed_feature(token: &grammar::Token) -> Option<&'static str> {
    match token.delivery {
        _ if token.implies.is_some() => Some("an implied token"),
        _ if !token.trailing.is_empty() => Some("trailing context"),
        grammar::Delivery::More => Some("`#[more]`"),
        _ => None,
    }
}

impl Language {
    /// The union: the words that are in either language.
    ///
    /// Like the other operations on two languages, this matches their tokens by text or by name. Where
    /// one lexer cannot serve both grammars, the result is a grammar over characters. It is an error if
    /// precedence resolves a conflict in an operand.
    pub fn union(&self, other: &Language) -> Result<String, Error> {
        let [a, b] = self.operands(other, true)?;
        self.union_or_concat([self, other], [&a, &b], "Union", closure::union, automata::union)
    }

    /// The concatenation: a word of this language followed by a word of `other`.
    pub fn concat(&self, other: &Language) -> Result<String, Error> {
        let [a, b] = self.operands(other, true)?;
        self.union_or_concat([self, other], [&a, &b], "Concat", closure::concat, automata::concat)
    }

    /// The Kleene star: any number of words of this language in a row.
    pub fn star(&self) -> Result<String, Error> {
        let view = self.operand()?;
        match self.as_automaton(&view) {
            Some(nfa) => self.minimal_automaton_file(&view, &automata::star(&nfa)),
            None => self.rules_file(view.with(
                closure::star(&view.cfg),
                view.names.iter().cloned().chain(["Star".to_owned()]).collect(),
            )),
        }
    }

    /// The reversal: each word with its tokens in the opposite order.
    pub fn reverse(&self) -> Result<String, Error> {
        if self.grammar.modes.len() > 1 || self.grammar.indentation.is_some() {
            return Err(Error::NotClosed(format!(
                "{} has modes or indentation, which a lexer cannot follow backwards",
                self.name()
            )));
        }
        if let Some(feature) = self.grammar.tokens.iter().find_map(directed_feature) {
            return Err(Error::NotClosed(format!(
                "{} has {feature}, which a lexer cannot follow backwards",
                self.name()
            )));
        }
        let view = self.operand()?;
        let automaton = self
            .as_automaton(&view)
            .and_then(|nfa| self.minimal_automaton_file(&view, &automata::reverse(&nfa)).ok());
        automaton
            .map_or_else(|| self.rules_file(view.with(closure::reverse(&view.cfg), view.names.clone())), Ok)
    }

    /// The intersection: the words that are in both languages. At least one language must be regular.
    pub fn intersect(&self, other: &Language) -> Result<String, Error> {
        let ([a, b], limits) = (self.operands(other, false)?, self.limits());
        match (a.dfa(limits)?, b.dfa(limits)?) {
            (Ok(ours), Ok(theirs)) => {
                self.minimal_automaton_file(&a, &ours.intersection(&theirs, limits)?.to_nfa())
            }
            (Err(_), Ok(dfa)) => self.rules_file(intersect_with_dfa(&a, &dfa, limits)?),
            (Ok(dfa), Err(_)) => self.rules_file(intersect_with_dfa(&b, &dfa, limits)?),
            (Err(ours), Err(theirs)) => Err(Error::NotClosed(format!(
                "context-free languages are not closed under intersection, so one operand must be \
                 regular; in {} {ours}, and in {} {theirs}",
                self.name(),
                other.name()
            ))),
        }
    }

    /// The difference: the words of this language that are not in `other`. Either `other` must be
    /// regular, or this language must be regular and `other` a deterministic pushdown automaton.
    pub fn difference(&self, other: &Language) -> Result<String, Error> {
        let ([a, b], limits) = (self.operands(other, false)?, self.limits());
        match (a.dfa(limits)?, b.dfa(limits)?) {
            (Ok(ours), Ok(theirs)) => {
                self.minimal_automaton_file(&a, &ours.difference(&theirs, limits)?.to_nfa())
            }
            (Err(_), Ok(dfa)) => {
                self.rules_file(intersect_with_dfa(&a, &complement_dfa(&a, &dfa, limits)?, limits)?)
            }
            (ours, Err(reason)) => match (ours, complement_pushdown(&b, limits)?) {
                (Ok(dfa), Some(outside)) => self.rules_file(intersect_with_dfa(&outside, &dfa, limits)?),
                _ => Err(Error::NotClosed(format!(
                    "context-free languages are not closed under difference, so the second operand must be \
                     regular; in {} {reason}",
                    other.name()
                ))),
            },
        }
    }

    /// This language as the operand of a unary operation.
    pub(super) fn operand(&self) -> Result<CfgView, Error> {
        self.check_precedence_unused()?;
        self.over_characters_if_trivial(self.exact_rules()?)
    }

    /// Both operands over one alphabet: their merged tokens if one lexer can serve both, and otherwise
    /// characters. `keeps_both` says that the result contains the texts of both operands, as a union
    /// does, so that a token of one operand must not take text from the other.
    fn operands(&self, other: &Language, keeps_both: bool) -> Result<[CfgView; 2], Error> {
        self.check_precedence_unused().and(other.check_precedence_unused())?;
        let (languages, views) = ([self, other], [self.exact_rules()?, other.exact_rules()?]);
        if Aligned::needs_strings(languages) {
            return Ok(Aligned::over_strings(languages, &views)?.views);
        }
        let pair = Aligned::over_tokens(&views)?;
        let host = &pair.views[0].letters.host;
        // If no skipped token can separate them, tokens of one operand may be lexed as a longer token
        // of the other operand.
        let can_run_together = keeps_both
            && !pair.has_one_lexer(self)
            && languages.iter().all(|side| {
                side.non_regular_lexer_feature().is_none()
                    && side.grammar.tokens.iter().all(|token| !token.skipped)
            });
        let obstacle = match pair.redefined.first() {
            Some(name) => format!("each has its own token `{name}`"),
            None if self.grammar.external_lexer.is_some() != other.grammar.external_lexer.is_some() => {
                "only one has external tokens".to_owned()
            }
            None if host.external_lexer.is_none()
                && crate::analysis::lexer::significant_tokens(host).is_err() =>
            {
                "some of their tokens tie".to_owned()
            }
            None if can_run_together && first_characters_overlap(host, self.limits()) => {
                "their tokens overlap".to_owned()
            }
            None => return Ok(pair.views),
        };
        Aligned::over_strings(languages, &views).map(|pair| pair.views).map_err(|error| match error {
            Error::Incompatible(reason) => Error::Incompatible(format!(
                "one lexer cannot serve both grammars, as {obstacle}; and {reason}"
            )),
            error => error,
        })
    }

    /// Applies `on_automata` if both operands were written as finite automata or patterns and the
    /// result stays within the limits. Otherwise applies `on_rules`, whose new start rule is called
    /// `name`.
    fn union_or_concat(
        &self,
        languages: [&Language; 2],
        [a, b]: [&CfgView; 2],
        name: &str,
        on_rules: fn(&Cfg, &Cfg) -> Cfg,
        on_automata: fn(&Nfa, &Nfa) -> Nfa,
    ) -> Result<String, Error> {
        if let (Some(ours), Some(theirs)) = (languages[0].as_automaton(a), languages[1].as_automaton(b))
            && let Ok(text) = self.minimal_automaton_file(a, &on_automata(&ours, &theirs))
        {
            return Ok(text);
        }
        let names = a.names.iter().chain(&b.names).cloned().chain([name.to_owned()]);
        self.rules_file(a.with(on_rules(&a.cfg, &b.cfg), names.collect()))
    }

    /// The automaton of `view`, if the author wrote this language as a finite automaton or a pattern.
    fn as_automaton(&self, view: &CfgView) -> Option<Nfa> {
        let is_finite = self.grammar.machine.as_ref().is_some_and(|machine| machine.bottom.is_none());
        let cfg = (is_finite || self.is_pattern()).then(|| view.regular(self.limits()))?.ok()?.ok()?;
        crate::analysis::finite::nfa(&cfg, self.limits()).ok()
    }

    /// Whether the whole grammar is one pattern.
    pub(super) fn is_pattern(&self) -> bool {
        let is_one_token = |alternative: &grammar::Alternative| matches!(&alternative.parts[..], [part] if matches!(part.symbol, Symbol::Terminal(_)));
        self.grammar.settings.scannerless.is_some()
            && !self.has_tests()
            && matches!(&*self.grammar.alternatives, [only] if is_one_token(only))
    }

    /// The file of the minimal automaton of `nfa`, which is over the terminals of `view`.
    pub(super) fn minimal_automaton_file(&self, view: &CfgView, nfa: &Nfa) -> Result<String, Error> {
        self.report(Progress::Building("the minimal automaton"));
        let (alphabet, mut printer) = (SortedAlphabet::of(view), Printer::new(&view.letters));
        let dfa = alphabet.relabel(nfa, self.limits())?.determinize(self.limits())?.minimize();
        let body = alphabet.block(&dfa.to_nfa(), &mut printer);
        Ok(printer.file(&body))
    }

    /// The file of the grammar `view`, without its useless rules.
    fn rules_file(&self, view: CfgView) -> Result<String, Error> {
        let cfg = normalize(&view.cfg, NormalForm::Reduced, self.limits())?.cfg;
        Ok(print::grammar(&CfgView { cfg, ..view }))
    }
}

/// The grammar of the words of `view` that `dfa` accepts, by the triple construction. The rule `A_0_2`
/// derives the words of `A` that lead `dfa` from state 0 to state 2.
fn intersect_with_dfa(view: &CfgView, dfa: &Dfa, limits: &Limits) -> Result<CfgView, Exceeded> {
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

/// Inlines the trivial rules that the triple construction leaves: a rule whose only alternative is
/// empty or one token, and a rule that is the whole of the start rule. No other rule uses the latter,
/// so its productions can move to the start rule.
fn without_aliases(cfg: &Cfg) -> Cfg {
    let by_rule = cfg.productions_by_rule();
    let only =
        |rule: RuleId| if let [id] = by_rule[rule][..] { Some(&cfg.productions[id].right[..]) } else { None };
    let mut inlined = cfg.clone();
    for production in inlined.productions.iter_mut() {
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
        inlined.productions =
            inlined.productions.into_iter().filter(|production| production.left != start).collect();
        inlined
            .productions
            .iter_mut()
            .filter(|production| production.left == inner)
            .for_each(|production| production.left = start);
    }
    inlined
}

/// Whether two tokens can start with the same character. A pattern that exceeds a limit counts as
/// overlapping.
fn first_characters_overlap(grammar: &Grammar, limits: &Limits) -> bool {
    let mut firsts = Vec::new();
    for token in &grammar.tokens {
        if let TokenDefinition::Pattern(regex) = &token.definition {
            let Ok(dfa) = Dfa::from_regex(regex, limits) else { return true };
            firsts.extend(dfa.transitions(dfa.start()).into_iter().flat_map(|(letters, _)| letters));
        }
    }
    firsts.sort_unstable();
    firsts.windows(2).any(|pair| pair[0].last >= pair[1].first)
}
