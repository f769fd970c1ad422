//! Numbers the precedence levels and gives tokens theirs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use super::problem::Problem;
use super::scope::{Meaning, Scope};
use super::tokens::{Lexicon, only};
use crate::base::diagnostic::abridged;
use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::front::grammar::{Name, PrecedenceLevel};
use crate::front::syntax::ast::{
    Alternative, ExprKind, Item, ItemAttribute, ItemKind, Preamble, Reference, TextValue,
};
use crate::theory::cfg::TerminalId;
use crate::theory::lr::LevelId;

/// What can have a level.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Member<'a> {
    Token(TerminalId),
    Marker(&'a str),
    /// A literal that no rule holds. It is no token, so it does not compete in the lexer.
    Text(&'a TextValue),
}

#[derive(Default)]
pub struct Levels<'a> {
    pub levels: IdVec<LevelId, PrecedenceLevel>,
    members: FxHashMap<Member<'a>, (LevelId, Span)>,
}

pub fn lower<'a>(
    cx: &mut Context<'_>,
    scope: &mut Scope<'a>,
    lexicon: &mut Lexicon<'a>,
    items: &'a [Item],
) -> Levels<'a> {
    let mut levels = Levels::default();
    let block = only(cx, items, "`precedence` block", |kind| match kind {
        ItemKind::Precedence(lines) => Some(lines),
        _ => None,
    });
    let Some((lines, _)) = block else { return levels };
    let wanted = names_in_prec(scope);
    for line in lines {
        let (id, mut markers) = (levels.levels.next_id(), Vec::new());
        for reference in &line.members {
            let (member, span) = (member(lexicon, reference), reference.span());
            let written = abridged(cx.written(span));
            if let Some((_, first)) = levels.members.insert(member, (id, span)) {
                cx.report(Problem::TwoLevels(written.clone(), first), span);
            }
            match member {
                Member::Token(token) => lexicon.tokens[token].level = Some(id),
                Member::Marker(name)
                    if matches!(scope.get(name), Some(Meaning::Rule(_))) && !wanted.contains(name) =>
                {
                    cx.report(Problem::RuleWithLevel(written), span);
                }
                Member::Marker(name) => markers.push(Name { text: name.to_owned(), span }),
                Member::Text(_) => markers.push(Name { text: written, span }),
            }
        }
        levels.levels.push(PrecedenceLevel { associativity: line.associativity, markers, span: line.span });
    }
    levels
}

impl<'a> Levels<'a> {
    pub fn of(&self, lexicon: &Lexicon<'_>, reference: &'a Reference) -> Option<LevelId> {
        self.members.get(&member(lexicon, reference)).map(|&(level, _)| level)
    }
}

/// What `#[prec(..)]` names.
pub fn prec(preamble: &Preamble) -> Option<&Reference> {
    preamble
        .find(|mark| if let ItemAttribute::Prec(reference) = mark { Some(reference) } else { None })
        .map(|(it, _)| it)
}

fn member<'a>(lexicon: &Lexicon<'_>, reference: &'a Reference) -> Member<'a> {
    match (lexicon.find(reference), reference) {
        (Some(token), _) => Member::Token(token),
        (None, Reference::Name(name)) => Member::Marker(&name.text),
        (None, Reference::Text(text)) => Member::Text(&text.value),
    }
}

fn names_in_prec<'a>(scope: &Scope<'a>) -> FxHashSet<&'a str> {
    let mut names = FxHashSet::default();
    let mut note = |alternative: &'a Alternative| {
        if let Some(Reference::Name(name)) = prec(&alternative.preamble) {
            names.insert(&name.text[..]);
        }
    };
    for alternative in scope.rules.iter().flat_map(|declared| &declared.rule.alternatives) {
        note(alternative);
        alternative.body.walk(&mut |expr| {
            if let ExprKind::Choice(choices) = &expr.kind {
                choices.iter().for_each(&mut note);
            }
        });
    }
    names
}
