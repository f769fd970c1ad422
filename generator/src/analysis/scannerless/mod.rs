//! Implements `#![scannerless]` by rewriting the grammar so that its tokens are single characters.
//!
//! The characters are partitioned into classes that no literal or pattern tells apart. Each class
//! becomes a token, so the lexer has no choice to make. Each literal or pattern becomes a rule: the
//! right-linear grammar of its minimal DFA. That rule matches a string in only one way, so it adds no
//! ambiguity, and trees show it as one token.
//!
//! `r"[ab]+"` together with `"a"` gives the tokens `"a"` and `"b"`, and the rules
//! `T = "a" Q | "b" Q; Q = "a" Q | "b" Q | ();`.

mod classes;
mod problem;
mod rules;

use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::limits::Limit;
use crate::front::grammar::{Grammar, Question, TokenDefinition};
use crate::theory::cfg::{Symbol, TerminalId};
use crate::theory::regular::Dfa;
use classes::CharacterClasses;
pub(crate) use classes::class_pattern;
use problem::Problem;

/// Rewrites a scannerless grammar over characters, and returns any other grammar unchanged. If the
/// result is `None`, an error has been added to `diagnostics`.
///
/// Afterwards the tokens that rules use are disjoint classes of letters. The author's tokens and
/// rules keep their ids, and a token that is exactly one class stays that token.
pub fn rewrite(mut grammar: Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Grammar> {
    if grammar.settings.scannerless.is_none() {
        return Some(grammar);
    }
    let mut problems = problem::lexer_features(&grammar);
    if problems.is_empty() {
        problems.extend(rewrite_over_characters(&mut grammar).err());
    }
    diagnostics.extend(problems.iter().map(|problem| problem.diagnostic(&grammar)));
    problems.is_empty().then_some(grammar)
}

fn rewrite_over_characters(grammar: &mut Grammar) -> Result<(), Problem> {
    let automata = take_patterns(grammar)?;
    let classes = CharacterClasses::new(grammar, &automata)?;
    classes.assign_precedence(grammar, &automata)?;

    rewrite_tests(grammar, &automata, &classes)?;

    let original_alternatives = grammar.alternatives.ids();
    let mut replacements: IdVec<TerminalId, Symbol> = grammar.tokens.ids().map(Symbol::Terminal).collect();
    let mut size = 0;
    for (token, dfa) in automata.iter().filter(|&&(token, _)| !classes.is_class(token)) {
        replacements[*token] = Symbol::Rule(rules::add(grammar, *token, dfa, &classes, &mut size)?);
    }
    for id in original_alternatives {
        let alternative = &mut grammar.alternatives[id];
        let mut last_level = None;
        for part in &mut alternative.parts {
            if let Symbol::Terminal(token) = part.symbol {
                part.symbol = replacements[token];
                // An alternative takes the precedence of its last token. If that token has become a
                // rule, the level must be recorded on the alternative.
                last_level = grammar.tokens[token].level.filter(|_| !classes.is_class(token));
            }
        }
        alternative.level = alternative.level.or(last_level);
    }
    Ok(())
}

/// Makes each test ask about the classes that its tokens are made of. The parser sees one character ahead, so
/// a test cannot ask about a longer token.
fn rewrite_tests(
    grammar: &mut Grammar,
    automata: &[(TerminalId, Dfa)],
    classes: &CharacterClasses,
) -> Result<(), Problem> {
    for test in grammar.alternatives.iter_mut().flat_map(|alternative| &mut alternative.tests) {
        let Question::IsOneOf(tokens) = &mut test.question else { continue };
        for token in std::mem::take(&mut *tokens) {
            // `END` has no automaton, and neither has a token that only unreached rules name.
            let Ok(index) = automata.binary_search_by_key(&token, |&(token, _)| token) else {
                tokens.push(token);
                continue;
            };
            let letters = classes::single_letters(&automata[index].1);
            tokens.extend(classes.tokens_for(&letters.ok_or(Problem::LongTokenInTest(token, test.span))?));
        }
    }
    Ok(())
}

/// Removes the pattern from every token, and returns the minimal DFA of each token that a reached rule
/// uses. The other tokens must not split the classes of characters.
fn take_patterns(grammar: &mut Grammar) -> Result<Vec<(TerminalId, Dfa)>, Problem> {
    let used = grammar.reached_tokens();
    let (limits, mut automata, mut states) = (&grammar.settings.limits, Vec::new(), 0);
    for id in grammar.tokens.ids() {
        let token = &mut grammar.tokens[id];
        token.contextual = false;
        if let TokenDefinition::Pattern(regex) =
            std::mem::replace(&mut token.definition, TokenDefinition::Synthetic)
            && used[id]
        {
            let dfa = Dfa::from_regex(&regex, limits).map_err(|limit| Problem::Exceeded(id, limit))?;
            states += dfa.state_count();
            limits.check(Limit::NfaStates, states).map_err(|limit| Problem::Exceeded(id, limit))?;
            automata.push((id, dfa));
        }
    }
    Ok(automata)
}
