//! `#![scannerless]`, as a rewriting into a grammar whose tokens are single characters.
//!
//! The characters fall into classes that no literal or pattern tells apart, and each class is a
//! token, so the lexer has no choice to make. Each literal or pattern becomes a rule over the
//! right-linear grammar of its minimal DFA: it matches a string in one way, and is one token in
//! trees. `r"[ab]+"` beside `"a"` gives the tokens `"a"` and `"b"`, and the rules
//! `T = "a" Q | "b" Q; Q = "a" Q | "b" Q | ();`.

mod classes;
mod refusal;
mod rules;

use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::limits::Limit;
use crate::front::grammar::{Definition, Grammar};
use crate::theory::cfg::{Symbol, TerminalId};
use crate::theory::regular::Dfa;
use classes::Characters;
pub(crate) use classes::spell;
use refusal::Refusal;

/// The grammar over characters, if it is scannerless, and otherwise `grammar` as it is.
///
/// Afterwards the tokens that rules use are disjoint classes of letters. The author's tokens and
/// rules keep their ids, and a token that is exactly one class stays that token.
pub fn rewrite(mut grammar: Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Grammar> {
    if grammar.settings.scannerless.is_none() {
        return Some(grammar);
    }
    let mut refusals = refusal::lexer_features(&grammar);
    if refusals.is_empty() {
        refusals.extend(over_characters(&mut grammar).err());
    }
    diagnostics.extend(refusals.iter().map(|refusal| refusal.explain(&grammar)));
    refusals.is_empty().then_some(grammar)
}

fn over_characters(grammar: &mut Grammar) -> Result<(), Refusal> {
    let automata = automata(grammar)?;
    let characters = Characters::new(grammar, &automata)?;
    characters.rank(grammar, &automata)?;

    let written = grammar.alternatives.ids();
    let mut symbols: IdVec<TerminalId, Symbol> = grammar.tokens.ids().map(Symbol::Terminal).collect();
    let mut size = 0;
    for (token, dfa) in automata.iter().filter(|&&(token, _)| !characters.is_class(token)) {
        symbols[*token] = Symbol::Rule(rules::add(grammar, *token, dfa, &characters, &mut size)?);
    }
    for id in written {
        let alternative = &mut grammar.alternatives[id];
        let mut last_level = None;
        for part in &mut alternative.parts {
            if let Symbol::Terminal(token) = part.symbol {
                part.symbol = symbols[token];
                // An alternative takes the level of its last token, which a rule would hide.
                last_level = grammar.tokens[token].level.filter(|_| !characters.is_class(token));
            }
        }
        alternative.level = alternative.level.or(last_level);
    }
    Ok(())
}

/// Takes every token's pattern away, and gives the minimal automaton of each one that a rule uses.
fn automata(grammar: &mut Grammar) -> Result<Vec<(TerminalId, Dfa)>, Refusal> {
    let mut used = IdVec::filled(false, grammar.tokens.len());
    for part in grammar.alternatives.iter().flat_map(|alternative| &alternative.parts) {
        if let Symbol::Terminal(token) = part.symbol {
            used[token] = true;
        }
    }
    let (limits, mut automata, mut states) = (&grammar.settings.limits, Vec::new(), 0);
    for id in grammar.tokens.ids() {
        let token = &mut grammar.tokens[id];
        token.contextual = false;
        if let Definition::Pattern(regex) = std::mem::replace(&mut token.definition, Definition::Synthetic)
            && used[id]
        {
            let dfa = Dfa::from_regex(&regex, limits).map_err(|limit| Refusal::Exceeded(id, limit))?;
            states += dfa.state_count();
            limits.check(Limit::NfaStates, states).map_err(|limit| Refusal::Exceeded(id, limit))?;
            automata.push((id, dfa));
        }
    }
    Ok(automata)
}
