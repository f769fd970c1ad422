//! Groups the atoms of a grammar into statements, and decides the gaps between the atoms.
//!
//! The grammar has already been parsed without errors, so brackets match and every statement is
//! terminated. The syntax tree is consulted only for the kind of each item.

use super::atom::{Atom, AtomReader, Gap, Role};
use crate::front::syntax::ast::{Item, ItemKind};
use crate::front::syntax::label::{assertion, is_end_location};
use crate::front::syntax::lexeme::LexemeKind;
use crate::theory::lr::Associativity;

/// An item, a `#![..]`, a line of a block, or the comments at the end of a block or file.
pub struct Statement {
    /// The atoms from the leading comments to the trailing comments. If the statement has a block, they
    /// end at its `{`.
    pub atoms: Vec<Atom>,
    pub block: Option<Block>,
}

/// The part of a statement after its `{`.
pub struct Block {
    pub statements: Vec<Statement>,
    /// The `}`, and the comments that trail it.
    pub closer: Vec<Atom>,
}

/// The statements of `text`, whose parsed items are `items`.
pub fn file(text: &str, items: &[Item]) -> Vec<Statement> {
    StatementReader { reader: AtomReader::new(text), items }.statements()
}

struct StatementReader<'a> {
    reader: AtomReader<'a>,
    /// The parsed items, in the order of the text.
    items: &'a [Item],
}

impl StatementReader<'_> {
    /// Reads statements up to a `}` or the end of the file.
    fn statements(&mut self) -> Vec<Statement> {
        let mut statements = Vec::new();
        while !matches!(self.reader.kind(), LexemeKind::End | LexemeKind::Punct(b'}')) {
            statements.push(self.statement());
        }
        self.reader.take_comments();
        let atoms = std::mem::take(&mut self.reader.atoms);
        statements.extend((!atoms.is_empty()).then_some(Statement { atoms, block: None }));
        statements
    }

    fn statement(&mut self) -> Statement {
        let reader = &mut self.reader;
        let start = reader.lexemes[reader.at].span.start;
        let item = self.items.binary_search_by_key(&start, |item| item.span.start).ok();
        while reader.is_at("#") {
            let is_setting = reader.lexemes[reader.at + 1].kind == LexemeKind::Punct(b'!');
            reader.take_rust(
                reader.index_after(reader.at + 1 + usize::from(is_setting)),
                Role::Attribute,
                Gap::Space,
            );
            if is_setting {
                return Statement { atoms: self.take_atoms(), block: None };
            }
        }
        match item.map(|index| &self.items[index].kind) {
            Some(ItemKind::Use(_)) => reader.take_rust(find_sign(reader, b';'), Role::Plain, Gap::Space),
            Some(ItemKind::Rule(_) | ItemKind::Token(_)) => take_head(reader),
            Some(ItemKind::External(line)) if !line.fields.is_empty() => {
                reader.take(1, Role::Plain, Gap::Space);
                let gap = if reader.is_at("(") { Gap::None } else { Gap::Space };
                reader.take_rust(reader.index_after(reader.at), Role::Plain, gap);
            }
            Some(ItemKind::External(_)) => {
                take_head(reader);
                if !reader.is_at(";") {
                    reader.take_rust(find_sign(reader, b';'), Role::Plain, Gap::Space);
                }
            }
            Some(ItemKind::Include(_) | ItemKind::Implied(_)) | None => {}
            Some(_) => return self.block(),
        }
        let body = match item.map(|index| &self.items[index].kind) {
            Some(ItemKind::Rule(_)) => Body::Rule,
            Some(_) => Body::OtherItem,
            None => Body::Nothing,
        };
        take_symbols(reader, b";", body);
        reader.take(1, Role::Plain, Gap::None);
        Statement { atoms: self.take_atoms(), block: None }
    }

    fn block(&mut self) -> Statement {
        self.reader.take_rust(find_sign(&self.reader, b'{'), Role::Plain, Gap::Space);
        self.reader.take(1, Role::Plain, Gap::Space);
        let (atoms, statements) = (self.take_atoms(), self.statements());
        self.reader.take(1, Role::Plain, Gap::Space);
        Statement { atoms, block: Some(Block { statements, closer: self.take_atoms() }) }
    }

    /// Returns the atoms read so far, with the comments on the rest of their line. Comments on later
    /// lines stay behind for the next statement.
    fn take_atoms(&mut self) -> Vec<Atom> {
        let taken = self.reader.atoms.len();
        self.reader.take_comments();
        let trailing =
            self.reader.atoms[taken..].iter().take_while(|atom| atom.is_trailing_comment()).count();
        let next = self.reader.atoms.split_off(taken + trailing);
        std::mem::replace(&mut self.reader.atoms, next)
    }
}

/// Takes a definition's name, parameters and type, and its `=` or `|=` if it has one.
fn take_head(reader: &mut AtomReader<'_>) {
    take_symbols(reader, b":=|;", Body::Nothing);
    if reader.is_at(":") {
        reader.take(1, Role::Plain, Gap::None);
        reader.take_rust(find_sign(reader, b'='), Role::Plain, Gap::Space);
    }
    if reader.is_at("=") {
        reader.take(1, Role::Equals, Gap::Space);
    } else if reader.is_at("|=") {
        reader.take(2, Role::Equals, Gap::Space);
    }
}

/// The index of the next `sign` or `;` outside brackets. Angle brackets hide `sign`, so that the `=` in
/// `Iterator<Item = T>` is passed over, but they do not hide a `;`.
fn find_sign(reader: &AtomReader<'_>, sign: u8) -> usize {
    let (mut at, mut angles) = (reader.at, 0_usize);
    loop {
        match reader.lexemes[at].kind {
            LexemeKind::Punct(b';') | LexemeKind::End => return at,
            LexemeKind::Punct(found) if found == sign && angles == 0 => return at,
            LexemeKind::Punct(b'<') => angles += 1,
            LexemeKind::Punct(b'>') if reader.lexemes[at - 1].kind != LexemeKind::Punct(b'-') => {
                angles = angles.saturating_sub(1)
            }
            _ => {}
        }
        at = reader.index_after(at);
    }
}

/// What a run of symbols is the body of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Body {
    /// A rule, in which `&` is a prefix.
    Rule,
    OtherItem,
    /// No item, so that bars and arrows get no roles.
    Nothing,
}

/// Takes symbols and operators, up to one of the signs `ends`.
fn take_symbols(reader: &mut AtomReader<'_>, ends: &[u8], body: Body) {
    let mut gap = Gap::Space;
    // The `(` and `<` that are open, outermost first.
    let mut openers = Vec::new();
    while !matches!(reader.kind(), LexemeKind::Punct(sign) if ends.contains(&sign)) {
        let previous = reader.lexemes[reader.at.saturating_sub(1)].kind;
        let LexemeKind::Punct(sign) = reader.kind() else {
            // A line must not break inside the label `mut name:`.
            let after = if reader.is_at_word("mut") { Gap::Space } else { Gap::Break };
            // At the start of a line, a token called `left` would begin a new level of `precedence`.
            if body == Body::Nothing
                && Associativity::ALL.iter().any(|kind| reader.is_at_word(kind.keyword()))
            {
                gap = Gap::Space;
            }
            reader.take(1, Role::Plain, std::mem::replace(&mut gap, after));
            continue;
        };
        let role = |role| if body != Body::Nothing && reader.depth == 0 { role } else { Role::Plain };
        let open_arguments = openers.iter().rev().take_while(|&&opener| opener == b'<').count();
        // Each operator has a length in lexemes, a role, and the gaps before and after it.
        let (count, role, before, after) = match sign {
            b'*' | b'+' if reader.is_at("**?") || reader.is_at("++?") => {
                (3, Role::Plain, Gap::Space, Gap::Space)
            }
            b'*' | b'+' if reader.is_at("**") || reader.is_at("++") => {
                (2, Role::Plain, Gap::Space, Gap::Space)
            }
            // `X* *` must keep its space, or it would turn into the operator `**`.
            b'*' | b'+' if previous == LexemeKind::Punct(sign) => (1, Role::Plain, Gap::Space, Gap::Break),
            b'=' if reader.is_at("=>?") => (3, role(Role::Arrow), Gap::Break, Gap::Space),
            b'-' | b'=' if reader.is_at("->") || reader.is_at("=>") => {
                (2, role(Role::Arrow), Gap::Break, Gap::Space)
            }
            b'{' if reader.follows_action_arrow() => {
                reader.take_action();
                continue;
            }
            b'#' => {
                reader.take_rust(
                    reader.index_after(reader.at + 1),
                    Role::Plain,
                    std::mem::replace(&mut gap, Gap::Space),
                );
                continue;
            }
            b'{' => (reader.index_after(reader.at) - reader.at, Role::Plain, Gap::None, Gap::Break),
            b'.' if matches!(previous, LexemeKind::Punct(b'(' | b',')) => (2, Role::Plain, gap, Gap::None),
            b'.' => (2, Role::Plain, Gap::Break, Gap::Space),
            b'|' if gap != Gap::None => (1, role(Role::Bar), Gap::Break, Gap::Space),
            b'&' if body == Body::Rule => (1, Role::Plain, gap, Gap::None),
            b'|' | b'&' | b'-' => (1, Role::Plain, if sign == b'|' { gap } else { Gap::Break }, Gap::Space),
            b'(' | b'!' => (1, Role::Plain, gap, Gap::None),
            b':' | b'<' => (1, Role::Plain, Gap::None, Gap::None),
            b'@' if assertion(reader.text, &reader.lexemes, reader.at).is_some() => {
                (2, Role::Plain, gap, Gap::Break)
            }
            b'@' if reader.is_at("@.") => (3, Role::Plain, gap, Gap::Break),
            b'@' if reader.is_at("@<") || is_end_location(&reader.lexemes[reader.at..], open_arguments) => {
                (2, Role::Plain, gap, Gap::Break)
            }
            b'@' => (1, Role::Plain, gap, Gap::Break),
            _ => (1, Role::Plain, Gap::None, Gap::Break),
        };
        reader.take(count, role, before);
        gap = after;
        match sign {
            b'(' | b'<' => openers.push(sign),
            b')' | b'>' => drop(openers.pop()),
            _ => {}
        }
        reader.depth = openers.len();
    }
}
