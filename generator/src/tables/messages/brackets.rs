//! Finds the tokens that a grammar uses as brackets, so that a syntax error can point at an unclosed
//! opener.
//!
//! A *closer* is a literal such as `)` or `end` that is matched by one of its *openers* earlier in
//! every alternative in which it occurs. An opener never occurs without its closer. So the runtime can
//! tell which brackets are open from a stack of tokens, with no help from the parser. A `<` that is
//! also an operator occurs without `>`, and is therefore not a bracket.

use rustc_hash::FxHashMap;

use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::front::grammar::{Alternative, Grammar, NodePolicy};
use crate::theory::cfg::{Symbol, TerminalId};

/// How many levels of rules with a single alternative are inlined. `"function" Body` needs this to find
/// its `end` inside `Body`.
const MAX_DEPTH: usize = 2;
/// An opener and its closer are at most this many literals apart.
const MAX_LITERALS: usize = 32;

/// One occurrence of a literal: the literals of its alternative, and its position among them.
#[derive(Clone, Copy)]
struct Occurrence<'a> {
    sequence: &'a [TerminalId],
    position: usize,
}

/// The table [`Names::closers`](keller_runtime::metadata::Names::closers).
pub(super) fn closers(grammar: &Grammar) -> Vec<u16> {
    let sequences = literal_sequences(grammar);
    let mut occurrences = IdVec::<TerminalId, _>::filled(Vec::new(), grammar.tokens.len());
    for sequence in &sequences {
        for (position, &token) in sequence.iter().enumerate() {
            occurrences[token].push(Occurrence { sequence, position });
        }
    }
    let mut closers = vec![0; grammar.tokens.len()];
    for closer in grammar.tokens.ids().filter(|&token| looks_like_closer(text(grammar, token))) {
        let mut cache = FxHashMap::default();
        let mut can_open = |opener: TerminalId| {
            *cache.entry(opener).or_insert_with(|| {
                closers[opener.index()] == 0
                    && looks_like_pair(text(grammar, opener), text(grammar, closer))
                    && occurrences[opener].iter().all(|occurrence| occurrence.after().contains(&closer))
            })
        };
        let candidates = occurrences[closer]
            .iter()
            .map(|occurrence| occurrence.before().iter().copied().filter(|&token| can_open(token)).collect());
        let openers = choose_openers(candidates.collect());
        let is_matched = |occurrence: &Occurrence| is_balanced(occurrence.sequence, &openers, closer);
        if !openers.is_empty() && occurrences[closer].iter().all(is_matched) {
            for token in openers.into_iter().chain([closer]) {
                closers[token.index()] = closer.index() as u16;
            }
        }
    }
    if let Some(indentation) = &grammar.indentation {
        for token in [indentation.indent, indentation.dedent] {
            closers[token.index()] = indentation.dedent.index() as u16;
        }
    }
    if closers.iter().all(|&closer| closer == 0) { Vec::new() } else { closers }
}

/// Chooses openers so that each occurrence of a closer has one among its `candidates`.
///
/// The occurrences with the fewest candidates choose first. So `do .. end` makes `do` an opener, and
/// `while .. do .. end` then opens at its `do` and not at `while`.
fn choose_openers(mut candidates: Vec<Vec<TerminalId>>) -> Vec<TerminalId> {
    candidates.sort_stable_by_key(Vec::len);
    let mut openers = Vec::new();
    for candidates in &candidates {
        if !candidates.iter().any(|token| openers.contains(token)) {
            openers.extend(candidates.first());
        }
    }
    openers
}

/// The literals of each alternative, with rules that have a single alternative inlined. Such a rule
/// gets a sequence of its own only if it is an entry rule or some use of it was not inlined.
fn literal_sequences(grammar: &Grammar) -> Vec<Vec<TerminalId>> {
    let is_sole = |alternative: &&Alternative| grammar.rules[alternative.rule].alternatives.len() == 1;
    // A rule that only a test names, such as `Suffix = "(" | "["`, is unreached and says nothing about pairs.
    let is_reached = grammar.reached_rules();
    let mut pending: Vec<&Alternative> =
        grammar.alternatives.iter().filter(|a| is_reached[a.rule] && !is_sole(a)).collect();
    let mut is_listed = IdVec::filled(false, grammar.rules.len());
    let mut not_inlined = grammar.entries.clone();
    let mut sequences = Vec::new();
    loop {
        for rule in not_inlined.drain(..).filter(|&rule| !std::mem::replace(&mut is_listed[rule], true)) {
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
                    _ if matches!(grammar.rules[rule].node_policy, NodePolicy::Token(_)) => {}
                    [only] if depth < MAX_DEPTH && grammar.alternatives[only].parts.len() <= MAX_LITERALS => {
                        symbols.extend(
                            grammar.alternatives[only].parts.iter().rev().map(|p| (p.symbol, depth + 1)),
                        );
                    }
                    _ => not_inlined.push(rule),
                },
            }
        }
        sequences.push(sequence);
    }
}

impl<'a> Occurrence<'a> {
    fn before(self) -> &'a [TerminalId] {
        &self.sequence[self.position.saturating_sub(MAX_LITERALS)..self.position]
    }

    fn after(self) -> &'a [TerminalId] {
        let rest = &self.sequence[self.position + 1..];
        &rest[..rest.len().min(MAX_LITERALS)]
    }
}

/// Whether the openers and closers in `sequence` nest properly. A very long sequence counts as
/// unbalanced, which bounds the work.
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

/// Whether a reader would take `text` for a closing bracket. `let .. ;` and `if .. then` pair up too,
/// but nobody would speak of an unclosed `let`.
fn looks_like_closer(text: &[u8]) -> bool {
    let word = text.to_ascii_lowercase();
    text.iter().any(|byte| b")]}>".contains(byte))
        || word.starts_with(b"end")
        || [&b"fi"[..], b"od", b"done", b"esac", b"until"].contains(&word.as_slice())
}

/// Whether both texts are words, or they contain mirrored brackets.
fn looks_like_pair(opener: &[u8], closer: &[u8]) -> bool {
    let is_word = |text: &[u8]| text.first().is_some_and(u8::is_ascii_alphabetic);
    let mirrored = |pair: &&[u8; 2]| opener.contains(&pair[0]) && closer.contains(&pair[1]);
    opener != closer
        && (is_word(opener) && is_word(closer) || [b"()", b"[]", b"{}", b"<>"].iter().any(mirrored))
}
