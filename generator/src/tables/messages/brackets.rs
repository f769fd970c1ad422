//! Finds the tokens that a grammar uses as brackets, so that an error can point at an opener.
//!
//! A closer is a literal such as `)` or `end` that, wherever it stands, has exactly one of its
//! openers before it; an opener stands nowhere without it. So a stack of tokens tells which are
//! open, with no help from the parser. A `<` that is also an operator is no bracket.

use rustc_hash::FxHashMap;

use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::front::grammar::{Alternative, Grammar, NodePolicy};
use crate::theory::cfg::{Symbol, TerminalId};

/// How far rules with one alternative are looked into, as `"function" Body` needs for its `end`.
const MAX_DEPTH: usize = 2;
/// Longer sequences of literals are not searched for pairs.
const MAX_LITERALS: usize = 32;

/// `Names::closers`.
pub(super) fn closers(grammar: &Grammar) -> Vec<u16> {
    let sequences = sequences(grammar);
    let mut places = IdVec::<TerminalId, _>::filled(Vec::new(), grammar.tokens.len());
    for sequence in &sequences {
        (0..sequence.len()).for_each(|at| places[sequence[at]].push((sequence.as_slice(), at)));
    }
    let mut closers = vec![0; grammar.tokens.len()];
    for closer in grammar.tokens.ids().filter(|&token| can_close(text(grammar, token))) {
        let mut always_closed = FxHashMap::default();
        let mut opens = |opener: TerminalId| {
            *always_closed.entry(opener).or_insert_with(|| {
                closers[opener.index()] == 0
                    && is_pair(text(grammar, opener), text(grammar, closer))
                    && places[opener].iter().all(|&(sequence, at)| after(sequence, at).contains(&closer))
            })
        };
        let mut candidates: Vec<Vec<TerminalId>> = (places[closer].iter())
            .map(|&(sequence, at)| {
                before(sequence, at).iter().copied().filter(|&token| opens(token)).collect()
            })
            .collect();
        // `do .. end` settles that `while .. do .. end` opens at its `do`.
        candidates.order_by_key(Vec::len);
        let mut openers = Vec::new();
        for candidates in &candidates {
            if !candidates.iter().any(|token| openers.contains(token)) {
                openers.extend(candidates.first());
            }
        }
        let balanced = |&(sequence, _): &(&[TerminalId], usize)| is_balanced(sequence, &openers, closer);
        if !openers.is_empty() && places[closer].iter().all(balanced) {
            openers.iter().chain([&closer]).for_each(|token| closers[token.index()] = closer.index() as u16);
        }
    }
    if let Some(lines) = &grammar.indentation {
        [lines.indent, lines.dedent]
            .iter()
            .for_each(|token| closers[token.index()] = lines.dedent.index() as u16);
    }
    if closers.iter().all(|&closer| closer == 0) { Vec::new() } else { closers }
}

/// The literals of each alternative that stands on its own.
fn sequences(grammar: &Grammar) -> Vec<Vec<TerminalId>> {
    let is_sole = |alternative: &&Alternative| grammar.rules[alternative.rule].alternatives.len() == 1;
    let mut pending: Vec<&Alternative> = grammar.alternatives.iter().filter(|a| !is_sole(a)).collect();
    let mut taken = IdVec::filled(false, grammar.rules.len());
    let mut alone = grammar.entries.clone();
    let mut sequences = Vec::new();
    loop {
        for rule in alone.drain(..).filter(|&rule| !std::mem::replace(&mut taken[rule], true)) {
            let alternatives = grammar.rules[rule].alternatives.iter().map(|&id| &grammar.alternatives[id]);
            pending.extend(alternatives.filter(is_sole));
        }
        let Some(alternative) = pending.pop() else { return sequences };
        let mut sequence = Vec::new();
        let mut symbols: Vec<_> = alternative.parts.iter().rev().map(|part| (part.symbol, 0)).collect();
        while let Some((symbol, depth)) = symbols.pop() {
            match symbol {
                Symbol::Terminal(token) => {
                    sequence.extend(grammar.tokens[token].literal.as_ref().map(|_| token))
                }
                Symbol::Rule(rule) => match grammar.rules[rule].alternatives[..] {
                    _ if matches!(grammar.rules[rule].node, NodePolicy::Token(_)) => {}
                    [only] if depth < MAX_DEPTH && grammar.alternatives[only].parts.len() <= MAX_LITERALS => {
                        symbols.extend(
                            grammar.alternatives[only].parts.iter().rev().map(|p| (p.symbol, depth + 1)),
                        );
                    }
                    _ => alone.push(rule),
                },
            }
        }
        sequences.push(sequence);
    }
}

fn before(sequence: &[TerminalId], at: usize) -> &[TerminalId] {
    &sequence[at.saturating_sub(MAX_LITERALS)..at]
}

fn after(sequence: &[TerminalId], at: usize) -> &[TerminalId] {
    &sequence[at + 1..sequence.len().min(at + 1 + MAX_LITERALS)]
}

fn is_balanced(sequence: &[TerminalId], openers: &[TerminalId], closer: TerminalId) -> bool {
    let step = |open: usize, token: &TerminalId| match token {
        _ if *token == closer => open.checked_sub(1),
        _ => Some(open + usize::from(openers.contains(token))),
    };
    sequence.len() <= 8 * MAX_LITERALS && sequence.iter().try_fold(0, step) == Some(0)
}

fn text(grammar: &Grammar, token: TerminalId) -> &[u8] {
    grammar.tokens[token].literal.as_deref().unwrap_or_default()
}

/// `let .. ;` and `if .. then` pair up too, but nobody would call the first of them unclosed.
fn can_close(text: &[u8]) -> bool {
    let word = text.to_ascii_lowercase();
    text.iter().any(|byte| b")]}>".contains(byte))
        || word.starts_with(b"end")
        || [&b"fi"[..], b"od", b"done", b"esac", b"until"].contains(&word.as_slice())
}

fn is_pair(opener: &[u8], closer: &[u8]) -> bool {
    let is_word = |text: &[u8]| text.first().is_some_and(u8::is_ascii_alphabetic);
    let mirrored = |pair: &&[u8; 2]| opener.contains(&pair[0]) && closer.contains(&pair[1]);
    opener != closer
        && (is_word(opener) && is_word(closer) || [b"()", b"[]", b"{}", b"<>"].iter().any(mirrored))
}
