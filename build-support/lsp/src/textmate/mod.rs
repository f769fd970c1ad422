//! Exports a language's tokens as a TextMate grammar, which editors use before or without a server.
//!
//! TextMate differs from a lexer in three ways, and each has its remedy here.
//!
//! | TextMate | Remedy |
//! |---|---|
//! | A pattern backtracks, and its first match wins, not its longest | `pattern` writes each token anew from its DFA, so that the first match is the longest |
//! | Of several patterns, the first that matches wins | `order` puts a token before those that match a beginning of it |
//! | A pattern sees one line | A token of several lines becomes a *region*, with a `begin` and an `end` pattern. So does a mode. |

mod order;
mod pattern;

use std::fmt;

use keller_generator::front::grammar::{
    CloserPart, Delimited, Grammar, HighlightClass, ModeChange, ModeId, Token, TokenDefinition,
};
use keller_generator::limits::{Exceeded, Limits};
use keller_generator::theory::regular::{Dfa, Regex};
use serde_json::{Map, Value, json};

use crate::language::tokens::{self, Tokens};
use order::Competitor;
use pattern::Ending;

/// A pattern that never matches.
const NEVER: &str = "(?!)";

/// Why a grammar has no TextMate grammar.
#[derive(Debug)]
pub enum Error {
    /// The grammar has no lexer, for the given reason.
    NoLexer(&'static str),
    /// The pattern of this token is too large.
    TooLarge(String, Exceeded),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoLexer(reason) => write!(f, "a grammar with {reason} has no lexer to export"),
            Self::TooLarge(token, limit) => write!(f, "cannot export the token {token}: {limit}"),
        }
    }
}

impl std::error::Error for Error {}

/// The TextMate grammar with the scope `source.NAME`, where `name` is the language's. Beside it are
/// warnings about what TextMate cannot express.
pub fn export(grammar: &Grammar, name: &str) -> Result<(Value, Vec<String>), Error> {
    if grammar.external_lexer.is_some() {
        return Err(Error::NoLexer("`extern tokens`"));
    } else if grammar.settings.scannerless.is_some() {
        return Err(Error::NoLexer("`#![scannerless]`"));
    }
    let (classes, limits) = (Tokens::new(grammar), &grammar.settings.limits);
    let (mut exported, mut warnings) = (Vec::new(), Vec::new());
    for (id, token) in grammar.tokens.entries() {
        let class = classes.class(tokens::kind(id));
        let is_space = token.skipped && class == HighlightClass::Plain && token.mode_changes.is_empty();
        if matches!(token.definition, TokenDefinition::Recursive(_)) {
            warnings.push(format!(
                "{} is left out, since it is recursive; a `#[nested]` token can be exported",
                token.spelling
            ));
        } else if mode_change(token).is_none() && !token.mode_changes.is_empty() {
            warnings.push(format!(
                "the mode commands of {} are left out, since they are not one push, pop or switch",
                token.spelling
            ));
        }
        let too_large = |limit| Error::TooLarge(token.spelling.clone(), limit);
        if let Some(dfa) = tokens::automaton(token, limits).map_err(too_large)?.filter(|_| !is_space) {
            let scope = scope(class).map(|scope| format!("{scope}.{name}"));
            exported.push(Exported::new(token, dfa, scope, limits).map_err(too_large)?);
        }
    }
    let exporter = Exporter { grammar, tokens: exported };
    let modes = grammar
        .modes
        .entries()
        .map(|(id, mode)| (mode.name.text.clone(), json!({ "patterns": exporter.rules(id) })));
    let mut repository: Map<String, Value> = modes.collect();
    repository.extend(exporter.tokens.iter().filter_map(|token| token.nested_rule.clone()));
    let exported = json!({
        "name": name,
        "scopeName": format!("source.{name}"),
        "patterns": [{ "include": "#main" }],
        "repository": repository,
    });
    Ok((exported, warnings))
}

/// What the mode commands of `token` do together, if one command can say it.
fn mode_change(token: &Token) -> Option<ModeChange> {
    match token.mode_changes[..] {
        [only] => Some(only),
        [ModeChange::Pop, ModeChange::Push(mode)] => Some(ModeChange::Switch(mode)),
        _ => None,
    }
}

/// The conventional scope of a class.
fn scope(class: HighlightClass) -> Option<&'static str> {
    use HighlightClass as Class;
    Some(match class {
        Class::Namespace => "entity.name.namespace",
        Class::Type
        | Class::Class
        | Class::Enum
        | Class::Interface
        | Class::Struct
        | Class::TypeParameter => "entity.name.type",
        Class::Parameter => "variable.parameter",
        Class::Variable | Class::Event => "variable.other",
        Class::Property => "variable.other.property",
        Class::EnumMember => "constant.language",
        Class::Function | Class::Method | Class::Macro | Class::Decorator => "entity.name.function",
        Class::Keyword => "keyword.control",
        Class::Modifier => "storage.modifier",
        Class::Comment => "comment",
        Class::String => "string",
        Class::Number => "constant.numeric",
        Class::Regexp => "string.regexp",
        Class::Operator => "keyword.operator",
        Class::Label => "entity.name.label",
        Class::Plain => return None,
    })
}

/// A token, as patterns.
struct Exported<'g> {
    token: &'g Token,
    competitor: Competitor,
    scope: Option<String>,
    /// The pattern for the token where it lies on one line. That of a delimited token is for its opener.
    pattern: Option<String>,
    /// The rules for the token where it can go on over several lines.
    regions: Vec<Value>,
    /// For a `#[nested]` token, the name and the rule by which its region includes itself.
    nested_rule: Option<(String, Value)>,
}

impl<'g> Exported<'g> {
    fn new(token: &'g Token, dfa: Dfa, scope: Option<String>, limits: &Limits) -> Result<Self, Exceeded> {
        let anchor = if token.at_start { "\\A" } else { "" };
        let mut lookaheads = String::new();
        for (sign, context) in [('=', &token.trailing.before), ('!', &token.trailing.not_before)] {
            let context = context.as_ref().map(|context| write_regex(context, limits)).transpose()?;
            lookaheads.extend(context.map(|context| format!("(?{sign}{context})")));
        }
        let pattern = pattern::write(&dfa, dfa.start(), Ending::Accepts, limits)?;
        let pattern = pattern.map(|pattern| format!("{anchor}{pattern}{lookaheads}"));
        let (mut regions, mut nested_rule) = (Vec::new(), None);
        if let TokenDefinition::Delimited(delimited) = &token.definition {
            let mut region = delimited_region(delimited, anchor, limits)?;
            if delimited.nested {
                // A mode cannot have this name.
                let name = format!("nested-{}", token.spelling);
                region["patterns"] = json!([{ "include": format!("#{name}") }]);
                nested_rule = Some((name, region.clone()));
            }
            regions.push(region);
        } else {
            regions = multiline_regions(&dfa, anchor, limits)?;
        }
        let regions = regions.into_iter().map(|region| named(region, scope.as_deref())).collect();
        Ok(Self { token, competitor: Competitor::new(token, dfa), scope, pattern, regions, nested_rule })
    }
}

/// A region for each state in which the token can leave its first line.
///
/// The region ends on the first line over which the token cannot go on. TextMate remembers nothing of the
/// lines between, so that line may start in any state that a later line can start in.
fn multiline_regions(dfa: &Dfa, anchor: &str, limits: &Limits) -> Result<Vec<Value>, Exceeded> {
    let mut regions = Vec::new();
    for state in pattern::states_after_line_break(dfa, dfa.start()) {
        let Some(begin) = pattern::write(dfa, dfa.start(), Ending::BreaksInto(Some(state)), limits)? else {
            continue;
        };
        let mut later = pattern::states_after_line_break(dfa, state);
        later.remove(&state);
        let from_any = |ending| -> Result<String, Exceeded> {
            let patterns =
                [&state].into_iter().chain(&later).map(|&from| pattern::write(dfa, from, ending, limits));
            let patterns = patterns.filter_map(Result::transpose).collect::<Result<Vec<_>, _>>()?;
            Ok(if patterns.is_empty() { NEVER.to_owned() } else { patterns.join("|") })
        };
        let end = format!("^(?!{})(?:{}|)", from_any(Ending::BreaksInto(None))?, from_any(Ending::Accepts)?);
        regions.push(json!({ "begin": format!("{anchor}{begin}"), "end": end }));
    }
    Ok(regions)
}

fn write_regex(regex: &Regex, limits: &Limits) -> Result<String, Exceeded> {
    let dfa = Dfa::from_regex(regex, limits)?;
    Ok(pattern::write(&dfa, dfa.start(), Ending::Accepts, limits)?.unwrap_or(NEVER.to_owned()))
}

fn delimited_region(delimited: &Delimited, anchor: &str, limits: &Limits) -> Result<Value, Exceeded> {
    let write = |regex: &Regex| write_regex(regex, limits);
    // TextMate reads line by line, so a closer that starts with a line break must match the start of a line.
    let write_closer = |regex: &Regex| -> Result<String, Exceeded> {
        let dfa = Dfa::from_regex(regex, limits)?;
        let Some(state) = dfa.next(dfa.start(), '\n'.into()) else { return write(regex) };
        Ok(format!("^{}", pattern::write(&dfa, state, Ending::Accepts, limits)?.unwrap_or(NEVER.to_owned())))
    };
    let tag = delimited.tag.as_ref().map(write).transpose()?.map_or(String::new(), |tag| format!("({tag})"));
    let closer = delimited.closer.iter().enumerate().map(|(index, part)| match part {
        CloserPart::Pattern(regex) if index == 0 => write_closer(regex),
        CloserPart::Pattern(regex) => write(regex),
        CloserPart::Tag => Ok("(?:\\1)".to_owned()),
    });
    let end = closer.collect::<Result<String, _>>()? + if delimited.ends_line { "$" } else { "" };
    let begin = format!("{anchor}{}{tag}{}", write(&delimited.before)?, write(&delimited.after)?);
    Ok(json!({ "begin": begin, "end": end }))
}

fn named(mut rule: Value, scope: Option<&str>) -> Value {
    if let Some(scope) = scope {
        rule["name"] = scope.into();
    }
    rule
}

struct Exporter<'g> {
    grammar: &'g Grammar,
    tokens: Vec<Exported<'g>>,
}

impl<'g> Exporter<'g> {
    fn in_mode(&self, mode: ModeId) -> Vec<&Exported<'g>> {
        self.tokens.iter().filter(|it| it.token.modes.contains(&mode)).collect()
    }

    /// The rules of the tokens that compete in `mode`.
    fn rules(&self, mode: ModeId) -> Vec<Value> {
        let tokens = self.in_mode(mode);
        let competitors: Vec<&Competitor> = tokens.iter().map(|it| &it.competitor).collect();
        let guarded = |index: usize| (tokens[index], tokens[index].competitor.guard(&competitors));
        let ordered: Vec<_> = order::sort(&competitors).into_iter().map(guarded).collect();
        // A guard over Unicode's letters has kilobytes, so neighbours that have the same one share a rule.
        let is_plain = |it: &Exported| it.regions.is_empty() && it.token.mode_changes.is_empty();
        let runs = ordered.chunk_by(|(a, a_guard), (b, b_guard)| {
            is_plain(a) && is_plain(b) && a.scope == b.scope && a_guard == b_guard
        });
        let mut rules = Vec::new();
        for run in runs {
            let (Exported { token, scope, regions, .. }, guard) = (run[0].0, &run[0].1);
            rules.extend(regions.iter().cloned());
            let patterns: Vec<&str> = run.iter().filter_map(|(it, _)| it.pattern.as_deref()).collect();
            if patterns.is_empty() || matches!(token.definition, TokenDefinition::Delimited(_)) {
                continue;
            }
            let pattern = format!("(?:{}){guard}", patterns.join("|"));
            rules.push(match mode_change(token) {
                Some(ModeChange::Push(next)) => self.mode_region(&pattern, scope.as_deref(), next, false),
                Some(ModeChange::Switch(next)) => self.mode_region(&pattern, scope.as_deref(), next, true),
                _ => named(json!({ "match": pattern }), scope.as_deref()),
            });
        }
        rules
    }

    /// The region of `mode`, from the token `begin` that enters it to a token that pops it. The region of a
    /// switch lies inside that of the replaced mode, so it leaves the popping token to that outer region.
    fn mode_region(&self, begin: &str, scope: Option<&str>, mode: ModeId, is_switch: bool) -> Value {
        let (mut modes, mut closers, mut closer_scope) = (vec![mode], Vec::new(), None);
        for index in 0.. {
            let Some(tokens) = modes.get(index).map(|&mode| self.in_mode(mode)) else { break };
            for closer in &tokens {
                match (mode_change(closer.token), &closer.pattern) {
                    (Some(ModeChange::Switch(next)), _) if !modes.contains(&next) => modes.push(next),
                    (Some(ModeChange::Pop), Some(pattern)) => {
                        // TextMate tries `end` first, so `end` itself must give way to longer tokens.
                        let longer =
                            tokens.iter().filter(|other| other.competitor.precedes(&closer.competitor));
                        let guards: String =
                            longer.filter_map(|it| Some(format!("(?!{})", it.pattern.as_ref()?))).collect();
                        closers.push(format!("{guards}{pattern}"));
                        closer_scope = closer_scope.or(closer.scope.as_deref());
                    }
                    _ => {}
                }
            }
        }
        let end = if closers.is_empty() { NEVER.to_owned() } else { closers.join("|") };
        json!({
            "begin": begin,
            "beginCaptures": { "0": named(json!({}), scope) },
            "end": if is_switch { format!("(?={end})") } else { end },
            "endCaptures": { "0": named(json!({}), closer_scope) },
            "patterns": [{ "include": format!("#{}", self.grammar.modes[mode].name.text) }],
        })
    }
}
