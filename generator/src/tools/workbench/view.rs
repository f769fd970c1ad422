//! A language as a plain context-free grammar, which is what the algorithms in `theory` take, together
//! with the names and tokens that are needed to print a result.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Error, Language, Progress};
use crate::analysis::finite::{self, Irregular};
use crate::analysis::scannerless;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::codegen::names::Namespace;
use crate::front::grammar::{
    Bnf, END, Grammar, Machine, MachineTransition, RuleKind, Token, TokenDefinition,
};
use crate::front::machine;
use crate::theory::cfg::normal::{self, NormalForm};
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol, TerminalId};
use crate::theory::language::resolved;
use crate::theory::lr;
use crate::theory::pushdown::Pda;
use crate::theory::regular::{Dfa, LetterRange};

/// A plain context-free grammar for a language, with what its rules and terminals stand for.
#[derive(Clone)]
pub struct CfgView {
    pub letters: Letters,
    pub cfg: Cfg,
    /// The preferred name of each rule. Names can repeat; in print, the earliest rule gets the name
    /// unchanged.
    pub names: IdVec<RuleId, String>,
    /// The automaton that `cfg` was made from, if the author wrote one and each of its transitions
    /// reads at most one terminal.
    pub machine: Option<Machine>,
}

/// What the terminals of a [`CfgView`] stand for: tokens, or classes of characters.
#[derive(Clone)]
pub struct Letters {
    /// The grammar that supplies the settings. If `classes` is `None`, the terminals are its tokens.
    pub host: Rc<Grammar>,
    /// Over characters: the class of each terminal. The classes are disjoint, and sorted by their
    /// lowest character.
    pub classes: Option<IdVec<TerminalId, Vec<LetterRange>>>,
}

impl Language {
    /// The rules over the tokens as the author wrote them. In a scannerless grammar, such a token
    /// stands for a set of strings. Tests on the next token are left out.
    pub(super) fn rules_as_written(&self) -> CfgView {
        CfgView::of(&self.grammar)
    }

    /// The rules over the tokens that the parser reads. In a scannerless grammar, those tokens are
    /// classes of characters.
    ///
    /// Tests on the next token are rewritten into further rules.
    pub(super) fn rules(&self) -> Result<CfgView, Error> {
        let view = self.rules_without_tests()?;
        let grammar = &view.letters.host;
        if !self.has_tests() {
            return Ok(view);
        } else if !grammar.gap_forms.is_empty() {
            return Err(Error::Incompatible(format!(
                "{} uses `@adjacent` or `@new_line`, so its words are more than sequences of tokens",
                self.name()
            )));
        }
        let bnf = Bnf::new(grammar);
        let Some(restrictions) = bnf.restrictions(grammar) else { return Ok(view) };
        let plain = lr::without_restrictions(&bnf.cfg, &restrictions, END, self.limits())?.with_few_rules();
        Ok(view.with(plain.cfg, plain.origins.iter().map(|&rule| view.names[rule].clone()).collect()))
    }

    /// Whether the rules have tests on the next token.
    pub(super) fn has_tests(&self) -> bool {
        self.grammar.tests().next().is_some()
    }

    /// [`Language::rules`] with the tests on the next token left out, which may derive more words. Its
    /// productions are the grammar's alternatives.
    pub(super) fn rules_without_tests(&self) -> Result<CfgView, Error> {
        if self.grammar.settings.scannerless.is_none() {
            self.check_tokens()?;
            return Ok(self.rules_as_written());
        } else if let Some(Ok(parser)) = self.parser.get().or(self.recognizer.get()) {
            return Ok(CfgView::of(&parser.grammar).with_machine_of(&self.grammar));
        }
        let mut diagnostics = Vec::new();
        let rewritten = scannerless::rewrite(Grammar::clone(&self.grammar), &mut diagnostics);
        Ok(CfgView::of(&Rc::new(rewritten.ok_or_else(|| self.grammar_error(diagnostics))?))
            .with_machine_of(&self.grammar))
    }

    /// Like [`Language::rules`], but only for the first entry rule, and without the derivations that
    /// precedence removes.
    pub(super) fn exact_rules(&self) -> Result<CfgView, Error> {
        let mut view = self.rules()?;
        if self.has_tests() {
            self.check_precedence_unused()?;
        } else if self.precedence_resolves_conflicts()? {
            self.report(Progress::Building("the grammar that precedence leaves"));
            let (parser, grammar) = (self.parser()?, &view.letters.host);
            let ranked = |token| grammar.settings.yacc_defaults || grammar.tokens[token].level.is_some();
            view.cfg =
                resolved::grammar(&parser.plan.bnf.cfg, &parser.lr().automaton, END, ranked, self.limits())?;
            view.names = IdVec::filled(view.names[self.grammar.entries[0]].clone(), view.cfg.rule_count);
            view.machine = None;
        }
        view.cfg.starts.truncate(1);
        Ok(view)
    }

    /// [`Language::exact_rules`], if that stays within the limits. Otherwise the rules without
    /// precedence, which may derive more words, and the limit that was exceeded.
    pub(super) fn exact_rules_or_superset(&self) -> Result<(CfgView, Option<Exceeded>), Error> {
        match self.exact_rules() {
            Err(Error::Limit(exceeded)) => {
                let mut view = self.rules()?;
                view.cfg.starts.truncate(1);
                Ok((view, Some(exceeded)))
            }
            exact => exact.map(|view| (view, None)),
        }
    }

    /// Fails if precedence resolves a conflict, since the rules alone may then derive too many words.
    pub(super) fn check_precedence_unused(&self) -> Result<(), Error> {
        if self.precedence_resolves_conflicts()? {
            Err(Error::Precedence(self.name().to_owned()))
        } else {
            Ok(())
        }
    }

    /// Fails if Rust decides which tokens a text has. The rules alone then say too little about the language.
    pub(super) fn check_token_functions(&self) -> Result<(), Error> {
        let attribute = |token: &Token| match &token.definition {
            TokenDefinition::Scanned(_, scan) if scan.has_state => Some("scan_with"),
            _ => token.classifier.as_ref().map(|_| "classify"),
        };
        let Some((token, attribute)) = self.grammar.tokens.iter().find_map(|it| Some((it, attribute(it)?)))
        else {
            return Ok(());
        };
        let error = Diagnostic::error(format!("the workbench cannot run the Rust of `#[{attribute}]`"));
        Err(self
            .grammar_error(vec![error.label(token.span, "the language depends on this token's function")]))
    }

    /// Fails if the lexer cannot be built, for example because two tokens tie. The parser is built only
    /// if contextual tokens make the lexer depend on it.
    pub(super) fn check_tokens(&self) -> Result<(), Error> {
        self.check_token_functions()?;
        if self.grammar.settings.scannerless.is_none() && self.grammar.external_lexer.is_none() {
            let significant = crate::analysis::lexer::significant_tokens(&self.grammar)
                .map_err(|errors| self.grammar_error(errors))?;
            let mut diagnostics = Vec::new();
            if !significant.is_clear() {
                self.parser()?;
            } else if crate::analysis::lexer::build(&self.grammar, &[significant], &mut diagnostics).is_none()
            {
                return Err(self.grammar_error(diagnostics));
            }
        }
        Ok(())
    }
}

impl CfgView {
    fn of(grammar: &Rc<Grammar>) -> Self {
        let cfg = grammar.cfg();
        let named =
            |kind: &RuleKind| if let RuleKind::Named(name) = kind { Some(name.text.clone()) } else { None };
        let mut names: IdVec<RuleId, _> = grammar.rules.iter().map(|rule| named(&rule.kind)).collect();
        // A helper rule is named after the nearest named rule that uses it.
        let mut queue: std::collections::VecDeque<_> =
            cfg.rules().filter(|&rule| names[rule].is_some()).collect();
        let by_rule = cfg.productions_by_rule();
        while let Some(rule) = queue.pop_front() {
            for used in by_rule[rule].iter().flat_map(|&id| cfg.productions[id].rules()) {
                if names[used].is_none() {
                    names[used] = names[rule].clone();
                    queue.push_back(used);
                }
            }
        }
        let names = names.into_iter().map(|name| name.unwrap_or_else(|| "Helper".to_owned())).collect();
        Self {
            letters: Letters { host: Rc::clone(grammar), classes: None },
            cfg,
            names,
            machine: grammar.machine.clone(),
        }
    }

    /// Takes over the automaton of the scannerless grammar `written`, with each transition split into
    /// one for each class of characters that its token covers. The view gets no automaton if such a
    /// token can match more or less than one character.
    fn with_machine_of(mut self, written: &Grammar) -> Self {
        let classes: Vec<_> = self
            .letters
            .host
            .tokens
            .entries()
            .filter_map(|(id, token)| Some((id, super::strings::single_letters(token)?)))
            .collect();
        let covered = |token: &crate::front::grammar::Token| {
            let letters = super::strings::single_letters(token)?;
            let is_within = |first| letters.iter().any(|range| (range.first..=range.last).contains(&first));
            Some(
                classes
                    .iter()
                    .filter(|(_, class)| class.first().is_some_and(|range| is_within(range.first)))
                    .map(|&(id, _)| id)
                    .collect(),
            )
        };
        self.machine = written.machine.as_ref().and_then(|machine| {
            let images: IdVec<TerminalId, Option<Vec<TerminalId>>> =
                written.tokens.iter().map(covered).collect();
            relabelled(machine, |token| images[token].as_deref())
        });
        self
    }

    /// The same language over other letters: each terminal is replaced by a choice among its `images`.
    /// A terminal without exactly one image becomes a new rule.
    pub fn map_terminals(&self, letters: Letters, images: &IdVec<TerminalId, Vec<TerminalId>>) -> CfgView {
        let (mut names, mut choices) = (self.names.clone(), FxHashMap::default());
        let (mut productions, mut added) = (Vec::new(), Vec::new());
        for Production { left, right } in &self.cfg.productions {
            let right = right.iter().map(|&symbol| match symbol {
                Symbol::Rule(_) => symbol,
                Symbol::Terminal(old) if images[old].len() == 1 => Symbol::Terminal(images[old][0]),
                Symbol::Terminal(old) => Symbol::Rule(*choices.entry(old).or_insert_with(|| {
                    let left = names.push(self.letters.rule_name(old));
                    added.extend(
                        images[old]
                            .iter()
                            .map(|&new| Production { left, right: vec![Symbol::Terminal(new)] }),
                    );
                    left
                })),
            });
            productions.push(Production { left: *left, right: right.collect() });
        }
        let productions = productions.into_iter().chain(added).collect();
        let cfg = Cfg {
            terminal_count: letters.count(),
            rule_count: names.len(),
            productions,
            starts: self.cfg.starts.clone(),
        };
        let machine =
            self.machine.as_ref().and_then(|machine| relabelled(machine, |token| Some(&images[token])));
        CfgView { letters, cfg, names, machine }
    }

    /// Another grammar over the same letters.
    pub fn with(&self, cfg: Cfg, names: IdVec<RuleId, String>) -> CfgView {
        CfgView { letters: self.letters.clone(), cfg, names, machine: None }
    }

    /// The author's pushdown automaton, if the language was written as one.
    pub fn pushdown(&self) -> Option<Pda> {
        machine::to_pda(self.machine.as_ref()?, self.cfg.terminal_count)
    }

    /// The terminals that occur in a production or a transition, in ascending order.
    pub fn used_terminals(&self) -> Vec<TerminalId> {
        let mut used = IdVec::filled(false, self.cfg.terminal_count);
        for symbol in self.cfg.productions.iter().flat_map(|production| &production.right) {
            if let Symbol::Terminal(terminal) = *symbol {
                used[terminal] = true;
            }
        }
        self.machine
            .iter()
            .flat_map(|machine| &machine.transitions)
            .filter_map(|step| step.input)
            .for_each(|t| used[t] = true);
        used.ids().filter(|&terminal| used[terminal]).collect()
    }

    /// A grammar for the first start rule in which each set of mutually recursive rules is left-linear
    /// or right-linear. The inner error says why no such grammar was found.
    pub fn regular(&self, limits: &Limits) -> Result<Result<Cfg, String>, Exceeded> {
        let first = Cfg { starts: vec![self.cfg.starts[0]], ..self.cfg.clone() };
        let reduced = normal::normalize(&first, NormalForm::Reduced, limits)?.cfg;
        let Err(irregular) = finite::check_strongly_regular(&reduced) else { return Ok(Ok(reduced)) };
        // The symbols around a recursion may derive only the empty word, and removing empty productions
        // then makes the rule linear.
        if let Ok(form) = normal::normalize(&reduced, NormalForm::EpsilonFree, limits)
            && finite::check_strongly_regular(&form.cfg).is_ok()
        {
            return Ok(Ok(form.cfg));
        }
        let name = |id| &self.names[reduced.productions[id].left];
        Ok(Err(match (irregular, &self.machine) {
            (_, Some(_)) => "its stack can grow and later shrink without bound".to_owned(),
            (Irregular::Embedded(id), _) => {
                format!("`{}` is recursive in the middle of an alternative, or twice in one", name(id))
            }
            (Irregular::Mixed { left, .. }, _) => {
                format!("`{}` is both left- and right-recursive", name(left))
            }
        }))
    }

    /// The minimal DFA, whose letters are terminal ids, if the grammar is [regular](CfgView::regular).
    pub fn dfa(&self, limits: &Limits) -> Result<Result<Dfa, String>, Exceeded> {
        Ok(match self.regular(limits)? {
            Ok(cfg) => Ok(finite::dfa(&cfg, limits)?),
            Err(reason) => Err(reason),
        })
    }
}

impl Letters {
    /// The number of terminals.
    pub fn count(&self) -> usize {
        self.classes.as_ref().map_or(self.host.tokens.len(), |classes| classes.len())
    }

    /// How a message shows a terminal.
    pub fn spelling(&self, terminal: TerminalId) -> String {
        match &self.classes {
            Some(classes) => super::print::class(&classes[terminal], self.host.settings.alphabet),
            None => self.host.tokens[terminal].spelling.clone(),
        }
    }

    /// A name for a rule or a stack symbol that stands for one terminal: `T_a`, `T_plus`, `T_NUM`.
    pub fn rule_name(&self, terminal: TerminalId) -> String {
        let text = match (&self.classes, self.host.tokens.get(terminal.index())) {
            (Some(classes), _) => match classes[terminal][..] {
                [LetterRange { first, last }] if first == last => char::from_u32(first).map(String::from),
                _ => None,
            },
            (None, Some(crate::front::grammar::Token { name: Some(name), .. })) => {
                return format!("T_{}", name.text);
            }
            (None, token) => token.and_then(|token| String::from_utf8(token.literal.clone()?).ok()),
        };
        match text.filter(|text| (1..=16).contains(&text.len())) {
            Some(text) if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) => format!("T_{text}"),
            Some(text) => {
                format!("T_{}", Namespace::default().snake(&text).to_string().trim_start_matches('_'))
            }
            None => "T".to_owned(),
        }
    }
}

/// A copy of `machine` with one transition for each image of each transition's input. Returns `None` if
/// `images` does so for any input.
fn relabelled<'a>(
    machine: &Machine,
    images: impl Fn(TerminalId) -> Option<&'a [TerminalId]>,
) -> Option<Machine> {
    let mut moves = Vec::new();
    let mut seen = rustc_hash::FxHashSet::default();
    for step in &machine.transitions {
        let inputs = match step.input {
            Some(input) => images(input)?.iter().copied().map(Some).collect(),
            None => vec![None],
        };
        let fresh = inputs
            .into_iter()
            .filter(|&input| seen.insert((step.from, input, step.top, step.to, &step.push)));
        moves.extend(fresh.map(|input| MachineTransition { input, ..step.clone() }));
    }
    Some(Machine { transitions: moves, ..machine.clone() })
}
