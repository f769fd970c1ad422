//! Lowers the `precedence` block: numbers its levels, and gives each listed token its level.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::problem::Problem;
use super::scope::{Meaning, Scope};
use super::tokens::TokenTable;
use crate::base::diagnostic::abridged;
use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::front::grammar::{Name, PrecedenceLevel};
use crate::front::syntax::ast::{
    Alternative, ExprKind, Item, ItemAttribute, ItemKind, Preamble, Reference, TextValue,
};
use crate::theory::cfg::TerminalId;
use crate::theory::lr::LevelId;

/// Something that a line of the block lists.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Member<'a> {
    Token(TerminalId),
    /// A name that is not a token, which exists for `#[prec(..)]` to refer to.
    Marker(&'a str),
    /// A literal that no rule uses. It acts as a marker, and does not become a token, since a token
    /// would compete in the lexer.
    Text(&'a TextValue),
}

/// The precedence levels, and the level of each member.
#[derive(Default)]
pub struct Levels<'a> {
    pub levels: IdVec<LevelId, PrecedenceLevel>,
    members: FxHashMap<Member<'a>, (LevelId, Span)>,
}

pub fn lower<'a>(
    lowering: &mut Lowering<'_>,
    scope: &mut Scope<'a>,
    token_table: &mut TokenTable<'a>,
    items: &'a [Item],
) -> Levels<'a> {
    let mut levels = Levels::default();
    let block = lowering.unique_item(items, "`precedence` block", |kind| match kind {
        ItemKind::Precedence(lines) => Some(lines),
        _ => None,
    });
    let Some((lines, _)) = block else { return levels };
    let prec_names = names_in_prec(scope);
    for line in lines {
        let (id, mut markers) = (levels.levels.next_id(), Vec::new());
        for reference in &line.members {
            let (member, span) = (member(token_table, reference), reference.span());
            let written = abridged(lowering.source_text(span));
            if let Some((_, first)) = levels.members.insert(member, (id, span)) {
                lowering.report(Problem::TwoLevels(written.clone(), first), span);
            }
            // A rule's name in the block is almost always a mistake. It is accepted as a marker
            // only if some `#[prec(..)]` refers to it.
            match member {
                Member::Token(token) => token_table.tokens[token].level = Some(id),
                Member::Marker(name)
                    if matches!(scope.get(name), Some(Meaning::Rule(_))) && !prec_names.contains(name) =>
                {
                    lowering.report(Problem::RuleWithLevel(written), span);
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
    /// The level of the line that lists `reference`.
    pub fn of(&self, token_table: &TokenTable<'_>, reference: &'a Reference) -> Option<LevelId> {
        self.members.get(&member(token_table, reference)).map(|&(level, _)| level)
    }
}

/// The argument of the `#[prec(..)]` in `preamble`.
pub fn prec(preamble: &Preamble) -> Option<&Reference> {
    preamble
        .find(|attribute| if let ItemAttribute::Prec(reference) = attribute { Some(reference) } else { None })
        .map(|(reference, _)| reference)
}

fn member<'a>(token_table: &TokenTable<'_>, reference: &'a Reference) -> Member<'a> {
    match (token_table.find(reference), reference) {
        (Some(token), _) => Member::Token(token),
        (None, Reference::Name(name)) => Member::Marker(&name.text),
        (None, Reference::Text(text)) => Member::Text(&text.value),
    }
}

/// The names that any `#[prec(..)]` in the grammar refers to.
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
