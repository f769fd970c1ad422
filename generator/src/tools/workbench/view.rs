//! A grammar as the theory sees it, with what it takes to write it down again.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Error, Language, Progress};
use crate::analysis::plan::finite::{self, Irregular};
use crate::analysis::plan::scannerless;
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::codegen::names::Namespace;
use crate::front::grammar::{END, Grammar, Machine, Move, RuleKind};
use crate::front::machine;
use crate::theory::cfg::normal::{self, NormalForm};
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol, TerminalId};
use crate::theory::language::settled;
use crate::theory::pushdown::Pda;
use crate::theory::regular::{Dfa, LetterRange};

#[derive(Clone)]
pub struct View {
    pub letters: Letters,
    pub cfg: Cfg,
    /// What each rule would like to be called. Of two that want one name, the earlier gets it.
    pub names: IdVec<RuleId, String>,
    /// The automaton that `cfg` stands for, if the author wrote one and each move reads one letter.
    pub machine: Option<Machine>,
}

/// What the terminals of a [`View`] are.
#[derive(Clone)]
pub struct Letters {
    /// The grammar whose settings hold, and without `classes`, whose tokens the terminals are.
    pub host: Rc<Grammar>,
    /// For each terminal, its characters. They are disjoint, and sorted by their lowest.
    pub classes: Option<IdVec<TerminalId, Vec<LetterRange>>>,
}

impl Language {
    /// The rules over the tokens as written. In a scannerless grammar these are sets of strings.
    pub(super) fn written(&self) -> View {
        View::of(&self.grammar)
    }

    /// The rules over the tokens that the parser reads.
    pub(super) fn rules(&self) -> Result<View, Error> {
        if self.grammar.settings.scannerless.is_none() {
            self.check_tokens()?;
            return Ok(self.written());
        } else if let Some(Ok(parser)) = self.parser.get().or(self.recognizer.get()) {
            return Ok(View::of(&parser.grammar).with_machine_of(&self.grammar));
        }
        let mut diagnostics = Vec::new();
        let rewritten = scannerless::rewrite(Grammar::clone(&self.grammar), &mut diagnostics);
        Ok(View::of(&Rc::new(rewritten.ok_or_else(|| self.faulty(diagnostics))?))
            .with_machine_of(&self.grammar))
    }

    /// Like [`Language::rules`], for the first entry rule and exactly the trees that precedence leaves.
    pub(super) fn exact(&self) -> Result<View, Error> {
        let mut view = self.rules()?;
        if self.is_settled()? {
            self.report(Progress::Building("the grammar that precedence leaves"));
            let (parser, grammar) = (self.parser()?, &view.letters.host);
            let ranked = |token| grammar.settings.yacc_defaults || grammar.tokens[token].level.is_some();
            view.cfg =
                settled::grammar(&parser.plan.bnf.cfg, &parser.lr().automaton, END, ranked, self.limits())?;
            view.names = IdVec::filled(view.names[self.grammar.entries[0]].clone(), view.cfg.rule_count);
            view.machine = None;
        }
        view.cfg.starts.truncate(1);
        Ok(view)
    }

    /// [`Language::exact`], or where that is too large the rules alone, which have more words, and the
    /// limit that was passed.
    pub(super) fn exact_or_wider(&self) -> Result<(View, Option<Exceeded>), Error> {
        match self.exact() {
            Err(Error::Limit(exceeded)) => {
                let mut view = self.rules()?;
                view.cfg.starts.truncate(1);
                Ok((view, Some(exceeded)))
            }
            exact => exact.map(|view| (view, None)),
        }
    }

    /// Refuses to go on where the rules alone may not give the language.
    pub(super) fn check_unsettled(&self) -> Result<(), Error> {
        if self.is_settled()? { Err(Error::Precedence(self.name().to_owned())) } else { Ok(()) }
    }

    /// Fails if tokens tie, or the like.
    pub(super) fn check_tokens(&self) -> Result<(), Error> {
        if self.grammar.settings.scannerless.is_none() && self.grammar.external.is_none() {
            let significant =
                crate::analysis::lexer::significant(&self.grammar).map_err(|errors| self.faulty(errors))?;
            let mut diagnostics = Vec::new();
            if !significant.is_clear() {
                self.parser()?;
            } else if crate::analysis::lexer::build(&self.grammar, &[significant], &mut diagnostics).is_none()
            {
                return Err(self.faulty(diagnostics));
            }
        }
        Ok(())
    }
}

impl View {
    fn of(grammar: &Rc<Grammar>) -> Self {
        let cfg = grammar.cfg();
        let named =
            |kind: &RuleKind| if let RuleKind::Named(name) = kind { Some(name.text.clone()) } else { None };
        let mut names: IdVec<RuleId, _> = grammar.rules.iter().map(|rule| named(&rule.kind)).collect();
        // A helper is called after the nearest rule of the author's that uses it.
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

    /// Splits each move of a scannerless machine by the classes of characters that its token covers.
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

    /// The same language over other letters: each terminal becomes any one of its images.
    pub fn mapped(&self, letters: Letters, images: &IdVec<TerminalId, Vec<TerminalId>>) -> View {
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
        View { letters, cfg, names, machine }
    }

    /// Another grammar over the same letters.
    pub fn with(&self, cfg: Cfg, names: IdVec<RuleId, String>) -> View {
        View { letters: self.letters.clone(), cfg, names, machine: None }
    }

    /// The author's pushdown automaton.
    pub fn pushdown(&self) -> Option<Pda> {
        machine::pushdown(self.machine.as_ref()?, self.cfg.terminal_count)
    }

    /// The terminals that stand in some production, in order.
    pub fn used_terminals(&self) -> Vec<TerminalId> {
        let mut used = IdVec::filled(false, self.cfg.terminal_count);
        for symbol in self.cfg.productions.iter().flat_map(|production| &production.right) {
            if let Symbol::Terminal(terminal) = *symbol {
                used[terminal] = true;
            }
        }
        self.machine
            .iter()
            .flat_map(|machine| &machine.moves)
            .filter_map(|step| step.input)
            .for_each(|t| used[t] = true);
        used.ids().filter(|&terminal| used[terminal]).collect()
    }

    /// A grammar of the first start rule's language that is regular by its shape, or why none was found.
    pub fn regular(&self, limits: &Limits) -> Result<Result<Cfg, String>, Exceeded> {
        let first = Cfg { starts: vec![self.cfg.starts[0]], ..self.cfg.clone() };
        let reduced = normal::normalize(&first, NormalForm::Reduced, limits)?.cfg;
        let Err(irregular) = finite::check(&reduced) else { return Ok(Ok(reduced)) };
        // What embeds a rule may be able to derive only the empty word.
        if let Ok(form) = normal::normalize(&reduced, NormalForm::EpsilonFree, limits)
            && finite::check(&form.cfg).is_ok()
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

    /// The minimal automaton over the terminals' numbers, if the grammar is [regular](View::regular).
    pub fn dfa(&self, limits: &Limits) -> Result<Result<Dfa, String>, Exceeded> {
        Ok(match self.regular(limits)? {
            Ok(cfg) => Ok(finite::dfa(&cfg, limits)?),
            Err(reason) => Err(reason),
        })
    }
}

impl Letters {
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

/// The machine with a move for each image of each input, unless one has none.
fn relabelled<'a>(
    machine: &Machine,
    images: impl Fn(TerminalId) -> Option<&'a [TerminalId]>,
) -> Option<Machine> {
    let mut moves = Vec::new();
    let mut seen = rustc_hash::FxHashSet::default();
    for step in &machine.moves {
        let inputs = match step.input {
            Some(input) => images(input)?.iter().copied().map(Some).collect(),
            None => vec![None],
        };
        let fresh = inputs
            .into_iter()
            .filter(|&input| seen.insert((step.from, input, step.top, step.to, &step.push)));
        moves.extend(fresh.map(|input| Move { input, ..step.clone() }));
    }
    Some(Machine { moves, ..machine.clone() })
}
