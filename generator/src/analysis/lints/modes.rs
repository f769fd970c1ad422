//! Warns of modes that do not fit one another or the rules.
//!
//! A dataflow analysis over the rules finds the modes that can be on top of the lexer's stack before each
//! symbol. It forgets the rest of the stack, and lets `#[pop]` return to any mode that can lie below. So
//! it finds too many modes and never too few: a token that competes in none of them is surely never found.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::{Diagnostic, Lint, one_of};
use crate::base::id::{Id, IdVec};
use crate::front::grammar::{Delivery, Grammar, ModeChange, ModeId, Part, RuleKind, Token};
use crate::theory::cfg::{RuleId, Symbol, TerminalId, analysis};

/// The analysis gives up after it has passed over this many symbols.
const MAX_STEPS: usize = 2_000_000;

/// A set of modes, with a bit for each.
type ModeSet = u128;

const MAIN: ModeId = ModeId(0);

pub(super) fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    let has_modes =
        grammar.modes.len() > 1 || grammar.tokens.iter().any(|token| !token.mode_changes.is_empty());
    // A scan function that chooses the kind also chooses the mode command, in a way that cannot be known.
    let has_unknown_commands =
        grammar.tokens.iter().any(|it| !it.kinds.is_empty() && it.classifier.is_none());
    if !has_modes || has_unknown_commands || grammar.modes.len() > ModeSet::BITS as usize {
        return;
    }
    let stacks = Stacks::new(grammar);
    for Command { token, change, before } in &stacks.commands {
        match *change {
            ModeChange::Pop if members(grammar, *before).all(|mode| stacks.below[mode] == 0) => {
                diagnostics.push(
                    Diagnostic::warning(
                        Lint::ModeMismatch,
                        format!("`{}` has nothing to pop", token.spelling),
                    )
                    .label(token.span, "no `#[push(..)]` leads to a mode of this token")
                    .note("with nothing pushed, `#[pop]` stays in the current mode")
                    .help("enter the mode with `#[push(..)]`, or leave it with `#[switch(..)]`"),
                );
            }
            ModeChange::Push(mode) if !stacks.can_end(mode) => {
                let name = &grammar.modes[mode].name.text;
                diagnostics.push(
                    Diagnostic::warning(Lint::ModeMismatch, format!("the mode `{name}` can never be left"))
                        .label(token.span, "this pushes it, and no token pops it")
                        .note("an input that ends inside a pushed mode is rejected, unless the mode has `#[may_end]`")
                        .help(format!(
                            "put `#[pop]` on a token of `{name}`, or enter it with `#[switch({name})]`"
                        )),
                );
            }
            _ => {}
        }
    }
    if let Some(flow) = Flow::new(&stacks) {
        flow.check_uses(diagnostics);
    }
}

fn set_of(modes: &[ModeId]) -> ModeSet {
    modes.iter().fold(0, |set, mode| set | 1 << mode.index())
}

fn members(grammar: &Grammar, set: ModeSet) -> impl Iterator<Item = ModeId> {
    grammar.modes.ids().filter(move |mode| set >> mode.index() & 1 == 1)
}

/// One mode command of a token.
struct Command<'a> {
    token: &'a Token,
    change: ModeChange,
    /// The modes that can be on top when it runs.
    before: ModeSet,
}

/// What the tokens can do to the stack of modes, whatever the rules say.
struct Stacks<'a> {
    grammar: &'a Grammar,
    /// The commands of all tokens.
    commands: Vec<Command<'a>>,
    /// The tokens that change the mode, and that the parser does not see or may not see.
    unseen: Vec<&'a Token>,
    /// For each kind, the other tokens that the parser gets as that kind.
    variants: IdVec<TerminalId, Vec<&'a Token>>,
    /// Whether the lexer can make each token up in any mode, with no match and no command.
    is_made_up: IdVec<TerminalId, bool>,
    /// For each mode, the modes that can lie directly below it.
    below: IdVec<ModeId, ModeSet>,
    /// The modes that can be alone on the stack.
    bottom: ModeSet,
}

impl<'a> Stacks<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let newline = grammar.indentation.as_ref().map(|block| block.newline);
        let (mut unseen, mut variants) = (Vec::new(), IdVec::filled(Vec::new(), grammar.tokens.len()));
        let mut is_made_up: IdVec<TerminalId, bool> =
            grammar.tokens.iter().map(super::texts::is_made_up).collect();
        for (id, token) in grammar.tokens.entries() {
            let kind = grammar.kind_of(id);
            if !token.mode_changes.is_empty() && (token.skipped || kind.is_none() || kind == newline) {
                unseen.push(token);
            }
            if let Delivery::Kind(kind) = token.delivery {
                variants[kind].push(token);
                is_made_up[kind] = false;
            }
        }
        for token in grammar.tokens.iter().filter_map(|token| token.implies).chain(newline) {
            is_made_up[token] = true;
        }
        let below = IdVec::filled(0, grammar.modes.len());
        let mut stacks = Self {
            grammar,
            commands: Vec::new(),
            unseen,
            variants,
            is_made_up,
            below,
            bottom: set_of(&[MAIN]),
        };
        while stacks.run_all_commands() {}
        stacks
    }

    /// Fills `commands` from what is known of the stacks, and returns whether that shows further stacks.
    fn run_all_commands(&mut self) -> bool {
        let (grammar, known) = (self.grammar, (self.below.clone(), self.bottom));
        self.commands.clear();
        for token in &grammar.tokens {
            let mut before = set_of(&token.modes);
            for &change in &token.mode_changes {
                match change {
                    ModeChange::Push(mode) => self.below[mode] |= before,
                    ModeChange::Switch(mode) => {
                        self.below[mode] |= self.below_any(before);
                        self.bottom |= if before & self.bottom == 0 { 0 } else { set_of(&[mode]) };
                    }
                    ModeChange::Pop => {}
                }
                self.commands.push(Command { token, change, before });
                before = self.after_command(change, before);
            }
        }
        known.0 != self.below || known.1 != self.bottom
    }

    fn below_any(&self, modes: ModeSet) -> ModeSet {
        members(self.grammar, modes).fold(0, |all, mode| all | self.below[mode])
    }

    fn after_command(&self, change: ModeChange, before: ModeSet) -> ModeSet {
        match change {
            _ if before == 0 => 0,
            ModeChange::Push(mode) | ModeChange::Switch(mode) => set_of(&[mode]),
            ModeChange::Pop => before & self.bottom | self.below_any(before),
        }
    }

    /// Whether an input can end after `mode` was pushed.
    fn can_end(&self, mode: ModeId) -> bool {
        let commands_in =
            |tops: ModeSet| self.commands.iter().filter(move |command| command.before & tops != 0);
        let tops = close(set_of(&[mode]), &|tops| {
            let switches =
                commands_in(tops).filter(|command| matches!(command.change, ModeChange::Switch(_)));
            switches.fold(0, |all, command| all | self.after_command(command.change, tops))
        });
        members(self.grammar, tops).any(|mode| self.grammar.modes[mode].may_end)
            || commands_in(tops).any(|command| command.change == ModeChange::Pop)
    }

    /// The modes directly after `token`, if the lexer was in one of `before`.
    fn change(&self, token: &Token, before: ModeSet) -> ModeSet {
        token
            .mode_changes
            .iter()
            .fold(before & set_of(&token.modes), |set, &change| self.after_command(change, set))
    }

    /// Adds the modes to which tokens that the parser does not see can lead.
    fn after_skipping(&self, set: ModeSet) -> ModeSet {
        close(set, &|set| self.unseen.iter().fold(0, |all, token| all | self.change(token, set)))
    }

    /// The modes in which the token after `id` is read, if `id` is read in one of `before`.
    fn after_token(&self, id: TerminalId, before: ModeSet) -> ModeSet {
        let own = Some(&self.grammar.tokens[id]).filter(|token| !super::texts::is_made_up(token));
        let matched =
            own.iter().chain(&self.variants[id]).fold(0, |all, token| all | self.change(token, before));
        self.after_skipping(matched) | if self.is_made_up[id] { before } else { 0 }
    }
}

/// Adds to `set` the modes to which any number of `steps` lead.
fn close(mut set: ModeSet, step: &dyn Fn(ModeSet) -> ModeSet) -> ModeSet {
    loop {
        match set | step(set) {
            larger if larger != set => set = larger,
            _ => return set,
        }
    }
}

/// How the modes flow through the rules.
struct Flow<'a> {
    stacks: &'a Stacks<'a>,
    /// For each rule and each mode in which the rule starts, the modes after the rule.
    after_rule: IdVec<RuleId, IdVec<ModeId, ModeSet>>,
}

impl<'a> Flow<'a> {
    fn new(stacks: &'a Stacks<'a>) -> Option<Self> {
        let grammar = stacks.grammar;
        let after_rule = IdVec::filled(IdVec::filled(0, grammar.modes.len()), grammar.rules.len());
        let (mut flow, mut steps) = (Self { stacks, after_rule }, 0);
        // A component comes after those that it uses, so only recursion needs more than one round.
        let components = analysis::components(&grammar.cfg());
        for (component, rules) in components.members.entries() {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for &id in rules.iter().flat_map(|&rule| &grammar.rules[rule].alternatives) {
                    let alternative = &grammar.alternatives[id];
                    for mode in grammar.modes.ids() {
                        let parts = alternative.parts.iter();
                        let after = parts.fold(set_of(&[mode]), |set, part| flow.after(part.symbol, set));
                        let known = &mut flow.after_rule[alternative.rule][mode];
                        changed |= after & !*known != 0 && components.recursive[component];
                        *known |= after;
                        steps += alternative.parts.len() + 1;
                    }
                }
                if steps > MAX_STEPS {
                    return None;
                }
            }
        }
        Some(flow)
    }

    fn after(&self, symbol: Symbol, before: ModeSet) -> ModeSet {
        match symbol {
            _ if before == 0 => 0,
            Symbol::Terminal(id) => self.stacks.after_token(id, before),
            Symbol::Rule(rule) => {
                members(self.stacks.grammar, before).fold(0, |all, mode| all | self.after_rule[rule][mode])
            }
        }
    }

    /// Each part of `rule` that can be reached, with the modes before it.
    fn parts(&self, rule: RuleId, start: ModeSet) -> Vec<(&'a Part, ModeSet)> {
        let (grammar, mut parts) = (self.stacks.grammar, Vec::new());
        for &alternative in &grammar.rules[rule].alternatives {
            let mut before = start;
            for part in &grammar.alternatives[alternative].parts {
                parts.extend((before != 0).then_some((part, before)));
                before = self.after(part.symbol, before);
            }
        }
        parts
    }

    /// For each rule, the modes in which it can start.
    fn starts(&self) -> IdVec<RuleId, ModeSet> {
        let grammar = self.stacks.grammar;
        let mut starts = IdVec::filled(0, grammar.rules.len());
        let first = self.stacks.after_skipping(set_of(&[MAIN]));
        let mut pending: Vec<(RuleId, ModeSet)> =
            grammar.entries.iter().map(|&entry| (entry, first)).collect();
        while let Some((rule, modes)) = pending.pop() {
            let new = modes & !starts[rule];
            starts[rule] |= new;
            for (part, before) in if new == 0 { Vec::new() } else { self.parts(rule, new) } {
                if let Symbol::Rule(inner) = part.symbol {
                    pending.push((inner, before));
                }
            }
        }
        starts
    }

    /// Warns of each use of a token that competes in no mode that the lexer can be in there.
    fn check_uses(&self, diagnostics: &mut Vec<Diagnostic>) {
        let grammar = self.stacks.grammar;
        for (rule, &start) in self.starts().entries().filter(|&(rule, _)| is_named(grammar, rule)) {
            for (part, before) in self.parts(rule, start) {
                if let Some((token, modes)) = self.absent_token(part.symbol, before) {
                    // A kind with no pattern has no modes to speak of, so the warning names a token of that kind.
                    let variant = self.stacks.variants[token]
                        .first()
                        .filter(|_| super::texts::is_made_up(&grammar.tokens[token]));
                    diagnostics.push(absent_token_warning(
                        grammar,
                        part,
                        variant.unwrap_or(&&grammar.tokens[token]),
                        modes,
                    ));
                }
            }
        }
    }

    /// A token that is never found in this use of `symbol`, with the modes before it. Equal forms share one
    /// helper rule, so a helper rule is examined anew for each use.
    fn absent_token(&self, symbol: Symbol, before: ModeSet) -> Option<(TerminalId, ModeSet)> {
        let (mut pending, mut seen) = (vec![(symbol, before)], FxHashSet::default());
        // A token in a repetition may fit only from the second time round, so all its places count.
        let mut tokens: Vec<(TerminalId, ModeSet)> = Vec::new();
        while let Some((symbol, before)) = pending.pop() {
            match symbol {
                Symbol::Terminal(id) => match tokens.iter_mut().find(|(other, _)| *other == id) {
                    Some((_, modes)) => *modes |= before,
                    None => tokens.push((id, before)),
                },
                Symbol::Rule(rule) if !is_named(self.stacks.grammar, rule) && seen.insert((rule, before)) => {
                    pending.extend(
                        self.parts(rule, before).into_iter().rev().map(|(part, set)| (part.symbol, set)),
                    );
                }
                Symbol::Rule(_) => {}
            }
        }
        tokens.into_iter().find(|&(id, modes)| self.stacks.after_token(id, modes) == 0)
    }
}

fn is_named(grammar: &Grammar, rule: RuleId) -> bool {
    matches!(grammar.rules[rule].kind, RuleKind::Named(_))
}

fn absent_token_warning(grammar: &Grammar, part: &Part, token: &Token, modes: ModeSet) -> Diagnostic {
    let names =
        |set| members(grammar, set).map(|mode| grammar.modes[mode].name.text.as_str()).collect::<Vec<_>>();
    let (name, own) = (&token.spelling, set_of(&token.modes));
    let declare = if token.name.is_some() { "put" } else { "declare it as a token, and put" };
    Diagnostic::warning(Lint::ModeMismatch, format!("the lexer never finds `{name}` here"))
        .label(part.span, format!("here the lexer is in the mode {}", one_of(&names(modes))))
        .note(format!("`{name}` competes only in the mode {}", one_of(&names(own))))
        .help(format!(
            "{declare} `#[modes({})]` on it, or change the mode before it",
            names(own | modes).join(", ")
        ))
}
