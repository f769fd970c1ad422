//! Applies the pumping lemma for regular or context-free languages to one word.

use std::fmt;

use super::parser::{Derivation, NodeId, Parser, ReadBack};
use super::text::{Spacing, TextGenerator};
use super::{Error, Language, Word};
use crate::base::id::{Id, IdVec};
use crate::theory::cfg::TerminalId;
use crate::theory::language::witness;
use crate::theory::regular::Letter;

/// How many decompositions are tried on the parser. Precedence or the lexer can make the parser reject
/// a pumped word that the rules derive.
const TRIALS: usize = 200;

/// A word in pieces, some of which can be repeated. It displays with a line for each piece.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pumping {
    /// `x y z`, where `y` leads the minimal automaton from a state back to it.
    Regular([Word; 3]),
    /// `u v w x y`, where a rule derives both `v w x` and, within that, `w`.
    ContextFree {
        /// The pieces `u`, `v`, `w`, `x` and `y`.
        parts: [Word; 5],
        /// The name of the rule that repeats.
        rule: String,
    },
}

impl Language {
    /// A pumping decomposition of `word`. It comes from the minimal automaton if the grammar is
    /// regular, and otherwise from the word's tree. There is none if the word is too short to repeat a
    /// state or a rule.
    ///
    /// The decomposition is checked by parsing the word pumped 0, 2 and 3 times. Where repeated tokens
    /// would run together, the pieces get separators.
    ///
    /// ```
    /// # use keller_generator::workbench::Language;
    /// let nested = Language::read(r#"pub S = "a" S "b" | ();"#)?;
    /// assert_eq!(nested.pump("ab")?.unwrap().pumped(3), "aaabbb");
    /// # Ok::<(), keller_generator::workbench::Error>(())
    /// ```
    pub fn pump(&self, word: impl AsRef<[u8]>) -> Result<Option<Pumping>, Error> {
        let (text, parser) = (word.as_ref(), self.parser()?);
        let (tree, interpreter) = (parser.derive(text)?, parser.interpreter()?);
        let letters: Vec<Letter> = tree.tokens.iter().map(|token| token.terminal.0.into()).collect();
        let dfa = if self.precedence_resolves_conflicts()? {
            None
        } else {
            self.rules().ok().and_then(|rules| rules.dfa(self.limits()).ok()?.ok())
        };
        let cycle = dfa.and_then(|dfa| witness::first_loop(&dfa, &letters));
        let regular = cycle.map(|cycle| Decomposition { rule: None, cuts: vec![cycle.start, cycle.end] });
        let candidates = regular.into_iter().chain(nested_rules(self, &tree)?);

        // With the word's own spacing, repeated tokens may run together. The second attempt therefore
        // uses a text with a separator after every token.
        let own: Vec<usize> = tree.tokens.iter().map(|token| token.start).collect();
        let terminals: Vec<TerminalId> =
            letters.iter().map(|&letter| TerminalId::new(letter as usize)).collect();
        let spaced = TextGenerator::new(self)?.text_from_lexemes(
            &terminals,
            tree.tokens.iter().map(|token| &text[token.start..token.end]),
            Spacing::Trailing,
        );
        for (text, starts) in
            [(text, &own)].into_iter().chain(spaced.iter().map(|(text, starts)| (&text[..], starts)))
        {
            for Decomposition { rule, cuts } in candidates.clone().take(TRIALS) {
                let inner = cuts.iter().map(|&cut| starts.get(cut).copied().unwrap_or(text.len()));
                let offsets: Vec<usize> = [0].into_iter().chain(inner).chain([text.len()]).collect();
                let piece = |index: usize| Word::from(text[offsets[index]..offsets[index + 1]].to_vec());
                let pumping = match rule {
                    None => Pumping::Regular(std::array::from_fn(piece)),
                    Some(rule) => Pumping::ContextFree { parts: std::array::from_fn(piece), rule },
                };
                let boundaries: Vec<usize> = [0].into_iter().chain(cuts).chain([terminals.len()]).collect();
                let reads_back = |times: usize| {
                    let pieces = boundaries.windows(2).zip([1, times].into_iter().cycle());
                    let word = pieces.flat_map(|(piece, times)| terminals[piece[0]..piece[1]].repeat(times));
                    let word: Vec<_> = word.map(|terminal| (terminal, None)).collect();
                    matches!(
                        Parser::read_back(interpreter, pumping.pumped(times).as_bytes(), &word),
                        ReadBack::Accepted
                    )
                };
                if [0, 2, 3].into_iter().all(reads_back) {
                    return Ok(Some(pumping));
                }
            }
        }
        Ok(None)
    }
}

/// A way to cut a word into the pieces of a [`Pumping`].
#[derive(Clone)]
struct Decomposition {
    /// The rule that repeats, or `None` for a cycle of the automaton.
    rule: Option<String>,
    /// The token indices between the pieces: four with a rule, and two without.
    cuts: Vec<usize>,
}

/// A decomposition for each node that covers fewer tokens than its nearest ancestor of the same rule.
/// The decompositions with the shortest ancestors come first.
fn nested_rules(language: &Language, tree: &Derivation) -> Result<Vec<Decomposition>, Error> {
    let grammar = &language.parser()?.grammar;
    let (mut found, mut enclosing) = (Vec::new(), IdVec::filled(None::<NodeId>, grammar.rules.len()));
    // This is a depth-first walk in which `enclosing` holds the innermost open node of each rule. A
    // step with `None` enters a node. A step with `Some` leaves it, and restores the rule's previous
    // node.
    let mut steps = Vec::from_iter(tree.nodes.ids().next_back().map(|root| (root, None)));
    while let Some((id, restore)) = steps.pop() {
        let node = &tree.nodes[id];
        let Some(rule) = node.alternative.map(|alternative| grammar.alternatives[alternative].rule) else {
            continue;
        };
        if let Some(outer) = restore {
            enclosing[rule] = outer;
            continue;
        }
        let outer = enclosing[rule].replace(id);
        found.extend(
            outer
                .map(|outer| (&tree.nodes[outer].tokens, &node.tokens, rule))
                .filter(|(outer, inner, _)| outer != inner),
        );
        steps.push((id, Some(outer)));
        steps.extend(node.children.iter().rev().map(|&child| (child, None)));
    }
    found.sort_by_key(|(outer, ..)| outer.len());
    let cuts = found.into_iter().take(TRIALS).map(|(outer, inner, rule)| Decomposition {
        rule: Some(grammar.rules[rule].spelling.clone()),
        cuts: vec![outer.start, inner.start, inner.end, outer.end],
    });
    Ok(cuts.collect())
}

impl Pumping {
    /// The pieces, in order. The pieces at odd indices can be repeated.
    pub fn parts(&self) -> &[Word] {
        match self {
            Pumping::Regular(parts) => parts,
            Pumping::ContextFree { parts, .. } => parts,
        }
    }

    /// The word with each repeatable piece repeated `times` times.
    pub fn pumped(&self, times: usize) -> Word {
        let parts = self.parts().iter().zip([1, times].into_iter().cycle());
        parts.flat_map(|(part, times)| part.as_bytes().repeat(times)).collect::<Vec<u8>>().into()
    }
}

impl fmt::Display for Pumping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = if matches!(self, Pumping::Regular(_)) { "xyz" } else { "uvwxy" };
        names.chars().zip(self.parts()).try_for_each(|(name, part)| writeln!(f, "{name} = {part:?}"))
    }
}
