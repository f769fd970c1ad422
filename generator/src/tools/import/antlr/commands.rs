//! Works out what a lexer rule's commands, such as `-> type(ID), popMode`, amount to.

use rustc_hash::{FxHashMap, FxHashSet};

use super::assemble::Grammar;
use super::ast::{self, Command, Name, Rule};
use super::problem::{Problem, Problems};
use crate::base::id::{Id, IdVec, ids};
use crate::base::source::Span;

ids! {
    /// A mode of the lexer, by the number that ANTLR gives it.
    pub struct ModeId;
}

/// The mode in which the lexer starts.
pub const DEFAULT_MODE: ModeId = ModeId(0);

/// The commands, as ANTLR spells them.
const COMMANDS: [&str; 7] = ["skip", "more", "popMode", "type", "channel", "mode", "pushMode"];

/// What happens when a lexer rule wins.
pub struct Effect<'a> {
    pub outcome: Outcome<'a>,
    pub mode_changes: Vec<(ModeChange, Span)>,
}

#[derive(Clone, Copy)]
pub enum Outcome<'a> {
    /// The parser gets a token with this name.
    Emit(&'a Name),
    /// The parser gets nothing: the text is skipped, or goes to another channel.
    Hide,
    /// The text joins that of the next token.
    More,
}

#[derive(Clone, Copy)]
pub enum ModeChange {
    Push(ModeId),
    Pop,
    Switch(ModeId),
}

/// The names that the argument of a command can have.
pub struct Arguments<'a> {
    /// The name of each mode.
    pub modes: IdVec<ModeId, &'a str>,
    mode_ids: FxHashMap<&'a str, ModeId>,
    channels: FxHashSet<&'a str>,
    tokens: FxHashSet<&'a str>,
    grammar: &'a Grammar,
}

impl<'a> Arguments<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let lexer = grammar.lexer();
        let (mut modes, mut mode_ids) = (IdVec::default(), FxHashMap::default());
        for name in ["DEFAULT_MODE"].into_iter().chain(lexer.modes.iter().map(|(name, _)| &name.text[..])) {
            mode_ids.entry(name).or_insert_with(|| modes.push(name));
        }
        let text = |name: &'a Name| &name.text[..];
        let channels = lexer.channels.iter().map(text).chain(["HIDDEN"]).collect();
        let rules = grammar.lexer_rules().filter(|rule| !rule.is_fragment).map(|rule| &rule.name);
        let tokens = rules.chain(&lexer.tokens).map(text).collect();
        Self { modes, mode_ids, channels, tokens, grammar }
    }

    /// The mode in which `rule` competes.
    pub fn mode_of(&self, rule: &Rule) -> ModeId {
        rule.mode.as_ref().map_or(DEFAULT_MODE, |name| self.mode_named(name))
    }

    /// The mode that the declaration `mode name;` starts or continues.
    pub fn mode_named(&self, name: &Name) -> ModeId {
        self.mode_ids[&name.text[..]]
    }

    /// Runs the commands of `rule` in order. The last of `skip`, `more` and `type` counts.
    pub fn effect(&self, rule: &'a Rule, problems: &mut Problems) -> Effect<'a> {
        let mut effect = Effect { outcome: Outcome::Emit(&rule.name), mode_changes: Vec::new() };
        // The argument of the last `channel`, unless that is the channel which the parser reads.
        let mut other_channel = None;
        for Command { name, argument } in &rule.commands {
            match (&name.text[..], argument) {
                ("skip", None) => effect.outcome = Outcome::Hide,
                ("more", None) => effect.outcome = Outcome::More,
                ("type", Some(token)) => {
                    self.check_token(token, problems);
                    effect.outcome = Outcome::Emit(token);
                }
                ("channel", Some(channel)) => {
                    other_channel = self.is_hidden(channel, problems).then_some(channel)
                }
                ("popMode", None) => effect.mode_changes.push((ModeChange::Pop, name.span)),
                ("mode", Some(mode)) => {
                    effect.mode_changes.push((ModeChange::Switch(self.mode(mode, problems)), mode.span))
                }
                ("pushMode", Some(mode)) => {
                    effect.mode_changes.push((ModeChange::Push(self.mode(mode, problems)), mode.span))
                }
                (text, _) => problems.report(misused(text, argument.is_some()), name.span),
            }
        }
        match (other_channel, effect.outcome) {
            (Some(channel), Outcome::More) => problems.report(Problem::ChannelWithMore, channel.span),
            (Some(_), _) => effect.outcome = Outcome::Hide,
            (None, _) => {}
        }
        effect
    }

    fn check_token(&self, token: &Name, problems: &mut Problems) {
        // A lexer with a `tokenVocab` may also produce the tokens that are declared there.
        let has_vocabulary = ast::option(&self.grammar.lexer().options, "tokenVocab").is_some();
        if token.text == "EOF" || token.text.starts_with(|c: char| c.is_ascii_digit()) {
            problems.report(Problem::UnnamedType, token.span);
        } else if !self.tokens.contains(&token.text[..]) && !has_vocabulary {
            self.undefined("token", token, problems);
        }
    }

    fn is_hidden(&self, channel: &Name, problems: &mut Problems) -> bool {
        match (&channel.text[..], channel.text.parse::<u64>()) {
            ("DEFAULT_TOKEN_CHANNEL", _) | (_, Ok(0)) => return false,
            (name, Err(_)) if !self.channels.contains(name) => self.undefined("channel", channel, problems),
            _ => {}
        }
        true
    }

    fn mode(&self, mode: &Name, problems: &mut Problems) -> ModeId {
        let numbered = mode.text.parse().ok().filter(|&number| number < self.modes.len()).map(ModeId::new);
        self.mode_ids.get(&mode.text[..]).copied().or(numbered).unwrap_or_else(|| {
            self.undefined("mode", mode, problems);
            DEFAULT_MODE
        })
    }

    fn undefined(&self, what: &'static str, name: &Name, problems: &mut Problems) {
        if !self.grammar.is_incomplete() {
            problems.report_undefined(what, name, std::iter::empty());
        }
    }
}

/// What is wrong with a command that has none of the right forms.
fn misused(name: &str, has_argument: bool) -> Problem {
    let capitalised = |command: &str| command[..1].to_uppercase() + &command[1..];
    if COMMANDS.contains(&name) {
        Problem::CommandArgument { command: name.to_owned(), has_argument }
    } else if let Some(command) = COMMANDS.into_iter().find(|command| capitalised(command) == name) {
        Problem::CapitalisedCommand(command)
    } else {
        Problem::UnknownCommand { name: name.to_owned(), known: &COMMANDS }
    }
}
