//! Chooses the engine: the engine that `#![engine(..)]` names, or else the first of these that fits.
//!
//! | Engine | Algorithm | Fits if |
//! |---|---|---|
//! | `dfa` | A finite automaton | The grammar is regular, its DFA is small, and no precedence applies. |
//! | `dpda` | LR(1) | No conflict is left. |
//! | `pda` | GLR | Always. |
//!
//! `cyk` is used only on request. A DFA can only recognise, so a regular grammar that needs trees or
//! actions also gets an LR *tree engine*. Whether an engine fits is learnt by building its automaton,
//! and the choice keeps the automata that were built.

mod problem;

use fixedbitset::FixedBitSet;

use super::conflict::{self, Resolution};
use super::finite::{self, Irregular};
use crate::base::diagnostic::{Diagnostic, Lint, Severity};
use crate::base::id::{Id, IdVec};
use crate::base::options::{Engine, Function};
use crate::front::grammar::{Bnf, Grammar};
use crate::theory::cfg::graph::Components;
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol, TerminalId};
use crate::theory::regular::Dfa;
pub(crate) use problem::Problem;

/// The largest DFA table that is chosen automatically. A larger table fits in no cache, and the LR
/// automaton's compressed rows make the better parser.
const MAX_DFA_CELLS: usize = 1 << 20;

/// The chosen engines, and the automata that were built in order to choose them.
pub(super) struct EngineChoice {
    /// The engine that recognises inputs.
    pub engine: Engine,
    /// The engine that builds trees and runs actions, if the grammar needs one.
    pub tree_engine: Option<Engine>,
    /// Why these engines were chosen, in words for the grammar's author.
    pub reason: String,
    /// The minimal DFA over tokens, exactly if `engine` is `dfa`.
    pub dfa: Option<Dfa>,
    /// The LR automaton, exactly if there is a tree engine.
    pub resolution: Option<Resolution>,
}

/// Why the `dfa` engine does not fit.
enum DfaObstacle {
    /// The grammar's recursion needs a stack.
    Irregular(Irregular),
    /// The DFA exceeds the limits for an automatic choice.
    TooLarge,
    /// Precedence resolves a conflict, which may change the language.
    Precedence,
}

/// Chooses the engines, and reports the conflicts that remain. `significant` holds the terminals for
/// which the LR automaton needs exact lookaheads.
///
/// A conflict under `#![engine(dpda)]` is an error, but a choice is still returned so that the later
/// steps can add their own errors.
pub(super) fn choose(
    grammar: &Grammar,
    significant: &FixedBitSet,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<EngineChoice> {
    let choice = match grammar.settings.engine {
        None => choose_automatically(grammar, significant),
        Some((Engine::Dfa, _)) => force_dfa(grammar, significant),
        Some((engine, _)) => force_lr_or_cyk(engine, grammar, significant),
    };
    let choice = choice.map_err(|problem| diagnostics.push(problem.diagnostic(grammar))).ok()?;
    // Conflicts are expected under `pda`, `cyk` and `#![ambiguity(first)]`. Explaining them takes a search,
    // which is also skipped if the warning is allowed everywhere.
    let severity = match grammar.settings.engine {
        None if grammar.settings.takes_first_tree => None,
        None if !grammar.settings.allowed_lints.contains(&(Lint::Conflict, None)) => Some(Severity::Warning),
        Some((Engine::Dpda, _)) => Some(Severity::Error),
        _ => None,
    };
    if let Some(resolution) = &choice.resolution {
        diagnostics.extend_from_slice(&resolution.diagnostics);
        diagnostics.extend(match severity {
            Some(severity) => conflict::explain(grammar, resolution, severity),
            None => conflict::explain_hidden_operators(grammar, resolution),
        });
    }
    Some(choice)
}

fn choose_automatically(grammar: &Grammar, significant: &FixedBitSet) -> Result<EngineChoice, Problem> {
    let bnf = Bnf::new(grammar);
    let dfa = finite::check_strongly_regular(&bnf.cfg).map_err(DfaObstacle::Irregular).and_then(|()| {
        let cfg = bnf.language(grammar).map_err(|_| DfaObstacle::TooLarge)?;
        let limits = finite::reduced_limits(&cfg, &grammar.settings.limits);
        let is_small = |dfa: &Dfa| dfa.state_count() * dfa.classes().count() <= MAX_DFA_CELLS;
        finite::dfa(&cfg, &limits).ok().filter(is_small).ok_or(DfaObstacle::TooLarge)
    });
    let wants_trees = grammar.settings.functions.is_none() || first_tree_function(grammar).is_some();
    let dfa_only = |dfa| {
        let reason = format!("{REGULAR}, and no function that needs a tree is generated");
        EngineChoice { engine: Engine::Dfa, tree_engine: None, reason, dfa: Some(dfa), resolution: None }
    };
    // The LR automaton is needed for trees, and also to learn whether precedence resolves anything.
    let mut dfa = match dfa {
        Ok(dfa) if !wants_trees && !has_precedence(grammar) => return Ok(dfa_only(dfa)),
        dfa => dfa,
    };
    let resolution = conflict::resolve(grammar, significant).map_err(|limit| match dfa {
        Ok(_) if wants_trees => Problem::TreesExceed(limit),
        _ => Problem::Exceeded(limit),
    })?;
    if resolution.precedence_resolved && dfa.is_ok() {
        dfa = Err(DfaObstacle::Precedence);
    }
    let is_deterministic = resolution.conflicts.is_empty();
    let tree_engine =
        if is_deterministic && resolution.automaton.is_exact { Engine::Dpda } else { Engine::Pda };
    let mut class = describe_lr_class(&resolution);
    if is_deterministic && tree_engine == Engine::Pda {
        class += "; but `dpda` would need very many states to know which contextual tokens can come next";
    }
    let (engine, mut reason, dfa) = match dfa {
        Ok(dfa) if !wants_trees => return Ok(dfa_only(dfa)),
        Ok(dfa) => (Engine::Dfa, format!("{REGULAR}; for trees, {class}"), Some(dfa)),
        Err(obstacle) => (tree_engine, format!("{}; {class}", obstacle.describe(grammar, &bnf)), None),
    };
    if engine == Engine::Pda {
        reason.extend(cyk_advice(grammar, &resolution, significant));
    }
    Ok(EngineChoice { engine, tree_engine: Some(tree_engine), reason, dfa, resolution: Some(resolution) })
}

/// Honours `#![engine(dfa)]`, or says why that is impossible.
fn force_dfa(grammar: &Grammar, significant: &FixedBitSet) -> Result<EngineChoice, Problem> {
    let bnf = Bnf::new(grammar);
    finite::check_strongly_regular(&bnf.cfg)
        .map_err(|irregular| Problem::Irregular(irregular.map(|id| bnf.origins[id].alternative)))?;
    if let Some(problem) = first_tree_function(grammar) {
        return Err(problem);
    }
    if grammar.settings.functions.is_none()
        && let Some(&rule) = grammar.entries.iter().find(|&&rule| grammar.rules[rule].has_declared_type)
    {
        return Err(Problem::DfaAction(rule));
    }
    if has_precedence(grammar) && conflict::resolve(grammar, significant)?.precedence_resolved {
        return Err(Problem::Precedence(Engine::Dfa));
    }
    let dfa = finite::dfa(&*bnf.language(grammar)?, &grammar.settings.limits)?;
    let reason = format!("it is asked for, and {REGULAR}");
    Ok(EngineChoice { engine: Engine::Dfa, tree_engine: None, reason, dfa: Some(dfa), resolution: None })
}

/// Honours a request for `dpda`, `pda` or `cyk`. CYK needs the LR automaton too, to find out whether
/// precedence resolves a conflict and to diagnose errors.
fn force_lr_or_cyk(
    engine: Engine,
    grammar: &Grammar,
    significant: &FixedBitSet,
) -> Result<EngineChoice, Problem> {
    if let (Engine::Cyk, Some(token)) = (engine, significant.minimum()) {
        return Err(Problem::CykContextual(TerminalId::new(token)));
    }
    let resolution = conflict::resolve(grammar, significant)?;
    if engine == Engine::Cyk && resolution.automaton.has_resolved_conflicts {
        return Err(Problem::Precedence(engine));
    }
    let cause = if grammar.classifies() { "`#[classify]` needs it" } else { "it is asked for" };
    let mut reason = format!("{cause}; {}", describe_lr_class(&resolution));
    if engine == Engine::Pda {
        reason.extend(cyk_advice(grammar, &resolution, significant));
    }
    Ok(EngineChoice { engine, tree_engine: Some(engine), reason, dfa: None, resolution: Some(resolution) })
}

const REGULAR: &str = "the grammar is regular";

/// A clause that says whether the grammar is LR(1).
fn describe_lr_class(resolution: &Resolution) -> String {
    match (resolution.conflicts.len(), resolution.precedence_resolved) {
        (0, false) => "it is LR(1): the next token decides every step".to_owned(),
        (0, true) => "with precedence it is LR(1): the next token decides every step".to_owned(),
        (1, _) => "it is not LR(1): the next token leaves 1 conflict undecided".to_owned(),
        (count, _) => format!("it is not LR(1): the next token leaves {count} conflicts undecided"),
    }
}

fn has_precedence(grammar: &Grammar) -> bool {
    !grammar.levels.is_empty() || grammar.settings.yacc_defaults
}

/// The problem with the first function in `#![generate(..)]` that needs a tree, which a DFA cannot
/// build.
fn first_tree_function(grammar: &Grammar) -> Option<Problem> {
    let needs_tree =
        |function| !matches!(function, Function::Recognize | Function::Tokens | Function::Stream);
    let &(function, span) =
        grammar.settings.functions.iter().flatten().find(|requested| needs_tree(requested.0))?;
    Some(Problem::DfaFunction(function, span))
}

impl DfaObstacle {
    fn describe(self, grammar: &Grammar, bnf: &Bnf) -> String {
        match self {
            DfaObstacle::Irregular(irregular) => {
                let cause = problem::irregularity(grammar, irregular.map(|id| bnf.origins[id].alternative));
                format!("the grammar needs a stack, since {cause}")
            }
            DfaObstacle::TooLarge => {
                format!("{REGULAR}, but its DFA would be too large unless `#![engine(dfa)]` asks for it")
            }
            DfaObstacle::Precedence => format!("{REGULAR}, but a DFA cannot follow its precedence"),
        }
    }
}

/// Suggests `cyk` if it may beat GLR. That is so when an input can be divided at every position, as by
/// an alternative that both begins and ends with its own rule: `E "+" E`, or `S S`.
fn cyk_advice(grammar: &Grammar, resolution: &Resolution, significant: &FixedBitSet) -> Option<String> {
    if resolution.conflicts.is_empty() || resolution.precedence_resolved || !significant.is_clear() {
        return None;
    }
    let cfg = &resolution.bnf.cfg;
    let (left_recursive, right_recursive) =
        (corner_components(cfg, <[_]>::first), corner_components(cfg, <[_]>::last));
    let is_doubly_recursive = |production: &&Production| match production.right[..] {
        [Symbol::Rule(first), .., Symbol::Rule(last)] => {
            left_recursive.same_component(first, production.left)
                && right_recursive.same_component(last, production.left)
        }
        _ => false,
    };
    let rule = &grammar.rules[cfg.productions.iter().find(is_doubly_recursive)?.left].spelling;
    Some(format!(
        "; `{rule}` can both begin and end with itself, so long inputs have very many trees: \
         `#![engine(cyk)]` may recognise them faster"
    ))
}

/// The strongly connected components of the graph that links each rule to the first rule, or to the
/// last rule, of each of its productions. `corner` picks the end.
fn corner_components(cfg: &Cfg, corner: fn(&[Symbol]) -> Option<&Symbol>) -> Components<RuleId> {
    let mut successors = IdVec::filled(Vec::new(), cfg.rule_count);
    for production in &cfg.productions {
        if let Some(&Symbol::Rule(rule)) = corner(&production.right) {
            successors[production.left].push(rule);
        }
    }
    Components::new(&successors)
}
