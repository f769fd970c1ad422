//! The choice of engine: the one that the author insists on, or the first of `dfa`, `dpda` and
//! `pda` that fits.

mod problem;

use fixedbitset::FixedBitSet;

use super::conflict::{self, Resolution};
use super::finite::{self, Irregular};
use crate::base::diagnostic::{Diagnostic, Lint, Severity};
use crate::base::id::{Id, IdVec};
use crate::base::options::{Engine, Function};
use crate::front::grammar::{Bnf, Grammar};
use crate::theory::cfg::graph::Groups;
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol, TerminalId};
use crate::theory::regular::Dfa;
pub(crate) use problem::Problem;

/// The largest table of a DFA that nobody asked for. Beyond it the table fits no cache, and the
/// LR automaton's compressed rows are the better parser.
const MOST_CELLS: usize = 1 << 20;

/// The engines, and the automata that were built to choose them.
pub struct EngineChoice {
    pub engine: Engine,
    pub tree_engine: Option<Engine>,
    pub reason: String,
    pub dfa: Option<Dfa>,
    pub resolution: Option<Resolution>,
}

/// Why the `dfa` engine does not fit.
enum Misfit {
    Irregular(Irregular),
    TooLarge,
    Precedence,
}

/// Chooses. A conflict under `#![engine(dpda)]` is an error that still leaves a choice, so that
/// the later stages can add their own errors.
pub fn choose(
    grammar: &Grammar,
    significant: &FixedBitSet,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<EngineChoice> {
    let choice = match grammar.settings.engine {
        None => first_that_fits(grammar, significant),
        Some((Engine::Dfa, _)) => insist_on_dfa(grammar, significant),
        Some((engine, _)) => insist_on(engine, grammar, significant),
    };
    let choice = choice.map_err(|problem| diagnostics.push(problem.diagnostic(grammar))).ok()?;
    let severity = match grammar.settings.engine {
        None if !grammar.settings.allowed.contains(&(Lint::Conflict, None)) => Some(Severity::Warning),
        Some((Engine::Dpda, _)) => Some(Severity::Error),
        _ => None,
    };
    if let Some(resolution) = &choice.resolution {
        diagnostics.extend_from_slice(&resolution.diagnostics);
        diagnostics.extend(
            severity.into_iter().flat_map(|severity| conflict::explain(grammar, resolution, severity)),
        );
    }
    Some(choice)
}

fn first_that_fits(grammar: &Grammar, significant: &FixedBitSet) -> Result<EngineChoice, Problem> {
    let bnf = Bnf::new(grammar);
    let dfa = finite::check(&bnf.cfg).map_err(Misfit::Irregular).and_then(|()| {
        let limits = finite::modest(&bnf.cfg, &grammar.settings.limits);
        let is_small = |dfa: &Dfa| dfa.state_count() * dfa.classes().count() <= MOST_CELLS;
        finite::dfa(&bnf.cfg, &limits).ok().filter(is_small).ok_or(Misfit::TooLarge)
    });
    let wants_trees = grammar.settings.functions.is_none() || tree_function(grammar).is_some();
    let only_verdicts = |dfa| {
        let reason = format!("{REGULAR}, and no function that needs a tree is generated");
        EngineChoice { engine: Engine::Dfa, tree_engine: None, reason, dfa: Some(dfa), resolution: None }
    };
    let mut dfa = match dfa {
        Ok(dfa) if !wants_trees && !has_precedence(grammar) => return Ok(only_verdicts(dfa)),
        dfa => dfa,
    };
    let resolution = conflict::resolve(grammar, significant).map_err(|limit| match dfa {
        Ok(_) if wants_trees => Problem::TreesExceed(limit),
        _ => Problem::Exceeded(limit),
    })?;
    if resolution.precedence_settled && dfa.is_ok() {
        dfa = Err(Misfit::Precedence);
    }
    let tree_engine = if resolution.conflicts.is_empty() { Engine::Dpda } else { Engine::Pda };
    let class = class(&resolution);
    let (engine, mut reason, dfa) = match dfa {
        Ok(dfa) if !wants_trees => return Ok(only_verdicts(dfa)),
        Ok(dfa) => (Engine::Dfa, format!("{REGULAR}; for trees, {class}"), Some(dfa)),
        Err(misfit) => (tree_engine, format!("{}; {class}", misfit.describe(grammar, &bnf)), None),
    };
    if engine == Engine::Pda {
        reason.extend(cyk_advice(grammar, &resolution, significant));
    }
    Ok(EngineChoice { engine, tree_engine: Some(tree_engine), reason, dfa, resolution: Some(resolution) })
}

fn insist_on_dfa(grammar: &Grammar, significant: &FixedBitSet) -> Result<EngineChoice, Problem> {
    let bnf = Bnf::new(grammar);
    finite::check(&bnf.cfg)
        .map_err(|irregular| Problem::Irregular(irregular.map(|id| bnf.origins[id].alternative)))?;
    if let Some(problem) = tree_function(grammar) {
        return Err(problem);
    }
    if grammar.settings.functions.is_none()
        && let Some(&rule) = grammar.entries.iter().find(|&&rule| grammar.rules[rule].typed)
    {
        return Err(Problem::DfaAction(rule));
    }
    if has_precedence(grammar) && conflict::resolve(grammar, significant)?.precedence_settled {
        return Err(Problem::Precedence(Engine::Dfa));
    }
    let dfa = finite::dfa(&bnf.cfg, &grammar.settings.limits)?;
    let reason = format!("it is asked for, and {REGULAR}");
    Ok(EngineChoice { engine: Engine::Dfa, tree_engine: None, reason, dfa: Some(dfa), resolution: None })
}

fn insist_on(engine: Engine, grammar: &Grammar, significant: &FixedBitSet) -> Result<EngineChoice, Problem> {
    if let (Engine::Cyk, Some(token)) = (engine, significant.minimum()) {
        return Err(Problem::CykContextual(TerminalId::new(token)));
    }
    let resolution = conflict::resolve(grammar, significant)?;
    if engine == Engine::Cyk && resolution.precedence_settled {
        return Err(Problem::Precedence(engine));
    }
    let mut reason = format!("it is asked for; {}", class(&resolution));
    if engine == Engine::Pda {
        reason.extend(cyk_advice(grammar, &resolution, significant));
    }
    Ok(EngineChoice { engine, tree_engine: Some(engine), reason, dfa: None, resolution: Some(resolution) })
}

const REGULAR: &str = "the grammar is regular";

fn class(resolution: &Resolution) -> String {
    match (resolution.conflicts.len(), resolution.precedence_settled) {
        (0, false) => "it is LR(1): the next token decides every step".to_owned(),
        (0, true) => "with precedence it is LR(1): the next token decides every step".to_owned(),
        (1, _) => "it is not LR(1): the next token leaves 1 conflict undecided".to_owned(),
        (count, _) => format!("it is not LR(1): the next token leaves {count} conflicts undecided"),
    }
}

fn has_precedence(grammar: &Grammar) -> bool {
    !grammar.levels.is_empty() || grammar.settings.yacc_defaults
}

/// The first function in `#![generate(..)]` that a DFA cannot give, as a refusal.
fn tree_function(grammar: &Grammar) -> Option<Problem> {
    let needs_tree =
        |function| !matches!(function, Function::Recognize | Function::Tokens | Function::Stream);
    let &(function, span) = grammar.settings.functions.iter().flatten().find(|asked| needs_tree(asked.0))?;
    Some(Problem::DfaFunction(function, span))
}

impl Misfit {
    fn describe(self, grammar: &Grammar, bnf: &Bnf) -> String {
        match self {
            Misfit::Irregular(irregular) => {
                let cause = problem::irregularity(grammar, irregular.map(|id| bnf.origins[id].alternative));
                format!("the grammar needs a stack, since {cause}")
            }
            Misfit::TooLarge => {
                format!("{REGULAR}, but its DFA would be too large unless `#![engine(dfa)]` asks for it")
            }
            Misfit::Precedence => format!("{REGULAR}, but a DFA cannot follow its precedence"),
        }
    }
}

/// CYK wins where an input can be split in every place, which is what an alternative does that both
/// begins and ends with its own rule, as `E "+" E` and `S S` do.
fn cyk_advice(grammar: &Grammar, resolution: &Resolution, significant: &FixedBitSet) -> Option<String> {
    if resolution.conflicts.is_empty() || resolution.precedence_settled || !significant.is_clear() {
        return None;
    }
    let cfg = &resolution.bnf.cfg;
    let (heads, tails) = (corners(cfg, <[_]>::first), corners(cfg, <[_]>::last));
    let splits = |production: &&Production| match production.right[..] {
        [Symbol::Rule(first), .., Symbol::Rule(last)] => {
            heads.together(first, production.left) && tails.together(last, production.left)
        }
        _ => false,
    };
    let rule = &grammar.rules[cfg.productions.iter().find(splits)?.left].spelling;
    Some(format!(
        "; `{rule}` can both begin and end with itself, so long inputs have very many trees: \
         `#![engine(cyk)]` may recognise them faster"
    ))
}

/// The groups of rules that reach one another through this corner of their productions.
fn corners(cfg: &Cfg, corner: fn(&[Symbol]) -> Option<&Symbol>) -> Groups<RuleId> {
    let mut successors = IdVec::filled(Vec::new(), cfg.rule_count);
    for production in &cfg.productions {
        if let Some(&Symbol::Rule(rule)) = corner(&production.right) {
            successors[production.left].push(rule);
        }
    }
    Groups::new(&successors)
}
