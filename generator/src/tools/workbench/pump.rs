//! The pumping lemmas, worked on one word.

use std::fmt;

use super::parser::{Derivation, NodeId, Parser, Reading};
use super::text::{Spacing, Speller};
use super::{Error, Language, Word};
use crate::base::id::{Id, IdVec};
use crate::theory::cfg::TerminalId;
use crate::theory::language::witness;
use crate::theory::regular::Letter;

/// How many ways to cut a word are tried on the parser, which precedence or the lexer can make refuse.
const TRIALS: usize = 200;

/// A word in pieces, some of which can be repeated. It displays with a line for each piece.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pumping {
    /// `x y z`, where `y` leads the minimal automaton from a state back to it.
    Regular([Word; 3]),
    /// `u v w x y`, where a rule derives both `v w x` and, within that, `w`.
    ContextFree {
        /// The pieces.
        parts: [Word; 5],
        /// The rule.
        rule: String,
    },
}

impl Language {
    /// A pumping decomposition of `word`: from the minimal automaton if the grammar is regular, and
    /// otherwise from the word's tree. There is none if the word is too short to repeat a state or a
    /// rule. The parser reads it back with 0, 2 and 3 repeats; where repeated tokens would run
    /// together, the pieces get separators.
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
        let dfa = if self.is_settled()? {
            None
        } else {
            self.rules()?.dfa(self.limits()).ok().and_then(Result::ok)
        };
        let round = dfa.and_then(|dfa| witness::first_loop(&dfa, &letters));
        let cuts =
            round.map(|round| (None, vec![round.start, round.end])).into_iter().chain(repeats(self, &tree)?);

        // The word's own spacing may let repeated tokens run together; then it is spelled afresh.
        let own: Vec<usize> = tree.tokens.iter().map(|token| token.start).collect();
        let terminals: Vec<TerminalId> =
            letters.iter().map(|&letter| TerminalId::new(letter as usize)).collect();
        let spaced = Speller::new(self)?.respell(
            &terminals,
            tree.tokens.iter().map(|token| &text[token.start..token.end]),
            Spacing::Trailing,
        );
        for (text, starts) in
            [(text, &own)].into_iter().chain(spaced.iter().map(|(text, starts)| (&text[..], starts)))
        {
            for (rule, cuts) in cuts.clone().take(TRIALS) {
                let inner = cuts.iter().map(|&cut| starts.get(cut).copied().unwrap_or(text.len()));
                let offsets: Vec<usize> = [0].into_iter().chain(inner).chain([text.len()]).collect();
                let piece = |place: usize| Word::from(text[offsets[place]..offsets[place + 1]].to_vec());
                let pumping = match rule {
                    None => Pumping::Regular(std::array::from_fn(piece)),
                    Some(rule) => Pumping::ContextFree { parts: std::array::from_fn(piece), rule },
                };
                let places: Vec<usize> = [0].into_iter().chain(cuts).chain([terminals.len()]).collect();
                let reads_back = |times: usize| {
                    let pieces = places.windows(2).zip([1, times].into_iter().cycle());
                    let word = pieces.flat_map(|(piece, times)| terminals[piece[0]..piece[1]].repeat(times));
                    let word: Vec<_> = word.map(|terminal| (terminal, None)).collect();
                    matches!(
                        Parser::read_back(interpreter, pumping.pumped(times).as_bytes(), &word),
                        Reading::Accepted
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

/// Each node that has a smaller one of its rule within it, smallest first: the rule, and the places
/// at which the two start and end.
#[allow(clippy::type_complexity)]
fn repeats(language: &Language, tree: &Derivation) -> Result<Vec<(Option<String>, Vec<usize>)>, Error> {
    let grammar = &language.parser()?.grammar;
    let (mut found, mut enclosing) = (Vec::new(), IdVec::filled(None::<NodeId>, grammar.rules.len()));
    // A step enters a node, or leaves one and puts back what enclosed it.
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
    let cuts = found.into_iter().take(TRIALS).map(|(outer, inner, rule)| {
        (Some(grammar.rules[rule].spelling.clone()), vec![outer.start, inner.start, inner.end, outer.end])
    });
    Ok(cuts.collect())
}

impl Pumping {
    /// The pieces, in order. Every second one can be repeated.
    pub fn parts(&self) -> &[Word] {
        match self {
            Pumping::Regular(parts) => parts,
            Pumping::ContextFree { parts, .. } => parts,
        }
    }

    /// The word with those pieces repeated so many times.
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
