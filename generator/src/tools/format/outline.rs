//! Groups the atoms of a well-formed grammar into entries, and decides the gaps between them.

use super::atom::{Atom, Cutter, Gap, Role};
use crate::front::syntax::ast::{Item, ItemKind};
use crate::front::syntax::lexeme::Kind;

/// An item, a `#![..]`, a line of a block, or the comments at the end of a block or file.
pub struct Entry {
    /// From the comments before it to those that trail it. In a block's entry, up to the `{`.
    pub atoms: Vec<Atom>,
    pub block: Option<Block>,
}

pub struct Block {
    pub entries: Vec<Entry>,
    /// The `}`, and the comments that trail it.
    pub closer: Vec<Atom>,
}

pub fn file(text: &str, items: &[Item]) -> Vec<Entry> {
    Outliner { cutter: Cutter::new(text), items }.entries()
}

struct Outliner<'a> {
    cutter: Cutter<'a>,
    /// In the order of the text.
    items: &'a [Item],
}

impl Outliner<'_> {
    /// The entries up to a `}` or the end.
    fn entries(&mut self) -> Vec<Entry> {
        let mut entries = Vec::new();
        while !matches!(self.cutter.kind(), Kind::End | Kind::Sign(b'}')) {
            entries.push(self.entry());
        }
        self.cutter.comments();
        let atoms = std::mem::take(&mut self.cutter.atoms);
        entries.extend((!atoms.is_empty()).then_some(Entry { atoms, block: None }));
        entries
    }

    fn entry(&mut self) -> Entry {
        let cutter = &mut self.cutter;
        let start = cutter.lexemes[cutter.at].span.start;
        let item = self.items.binary_search_by_key(&start, |item| item.span.start).ok();
        while cutter.sees("#") {
            let is_setting = cutter.lexemes[cutter.at + 1].kind == Kind::Sign(b'!');
            cutter.rust(cutter.past(cutter.at + 1 + usize::from(is_setting)), Role::Attribute, Gap::Space);
            if is_setting {
                return Entry { atoms: self.finish(), block: None };
            }
        }
        match item.map(|index| &self.items[index].kind) {
            Some(ItemKind::Use(_)) => cutter.rust(find(cutter, b';'), Role::Plain, Gap::Space),
            Some(ItemKind::Rule(_) | ItemKind::Token(_)) => head(cutter),
            Some(ItemKind::External(_)) => {
                head(cutter);
                if !cutter.sees(";") {
                    cutter.rust(find(cutter, b';'), Role::Plain, Gap::Space);
                }
            }
            Some(ItemKind::Include(_)) | None => {}
            Some(_) => return self.block(),
        }
        symbols(cutter, b";", item.is_some());
        cutter.take(1, Role::Plain, Gap::None);
        Entry { atoms: self.finish(), block: None }
    }

    fn block(&mut self) -> Entry {
        self.cutter.rust(find(&self.cutter, b'{'), Role::Plain, Gap::Space);
        self.cutter.take(1, Role::Plain, Gap::Space);
        let (atoms, entries) = (self.finish(), self.entries());
        self.cutter.take(1, Role::Plain, Gap::Space);
        Entry { atoms, block: Some(Block { entries, closer: self.finish() }) }
    }

    /// The atoms so far, with the comments on the rest of their line.
    fn finish(&mut self) -> Vec<Atom> {
        let taken = self.cutter.atoms.len();
        self.cutter.comments();
        let trailing = self.cutter.atoms[taken..].iter().take_while(|atom| atom.trails()).count();
        let next = self.cutter.atoms.split_off(taken + trailing);
        std::mem::replace(&mut self.cutter.atoms, next)
    }
}

/// Takes a definition's name, parameters and type, and its `=` if it has one.
fn head(cutter: &mut Cutter<'_>) {
    symbols(cutter, b":=;", false);
    if cutter.sees(":") {
        cutter.take(1, Role::Plain, Gap::None);
        cutter.rust(find(cutter, b'='), Role::Plain, Gap::Space);
    }
    if cutter.sees("=") {
        cutter.take(1, Role::Equals, Gap::Space);
    }
}

/// The next `;`, or `sign` outside brackets. Angle brackets count, unless the `;` is sought.
fn find(cutter: &Cutter<'_>, sign: u8) -> usize {
    let (mut at, mut angles) = (cutter.at, 0_usize);
    loop {
        match cutter.lexemes[at].kind {
            Kind::Sign(b';') | Kind::End => return at,
            Kind::Sign(found) if found == sign && angles == 0 => return at,
            Kind::Sign(b'<') => angles += 1,
            Kind::Sign(b'>') if cutter.lexemes[at - 1].kind != Kind::Sign(b'-') => {
                angles = angles.saturating_sub(1)
            }
            _ => {}
        }
        at = cutter.past(at);
    }
}

/// Takes symbols and operators, up to one of the signs `ends`.
fn symbols(cutter: &mut Cutter<'_>, ends: &[u8], in_definition: bool) {
    let mut gap = Gap::Space;
    while !matches!(cutter.kind(), Kind::Sign(sign) if ends.contains(&sign)) {
        let previous = cutter.lexemes[cutter.at.saturating_sub(1)].kind;
        let Kind::Sign(sign) = cutter.kind() else {
            cutter.take(1, Role::Plain, std::mem::replace(&mut gap, Gap::Break));
            continue;
        };
        let role = |role| if in_definition && cutter.depth == 0 { role } else { Role::Plain };
        let (count, role, before, after) = match sign {
            b'*' | b'+' if cutter.sees("**?") || cutter.sees("++?") => {
                (3, Role::Plain, Gap::Space, Gap::Space)
            }
            b'*' | b'+' if cutter.sees("**") || cutter.sees("++") => (2, Role::Plain, Gap::Space, Gap::Space),
            // `X* *` is not `X **`.
            b'*' | b'+' if previous == Kind::Sign(sign) => (1, Role::Plain, Gap::Space, Gap::Break),
            b'-' | b'=' if cutter.sees("->") || cutter.sees("=>") => {
                (2, role(Role::Arrow), Gap::Break, Gap::Space)
            }
            b'{' if previous == Kind::Sign(b'>')
                && cutter.lexemes[cutter.at - 2].kind == Kind::Sign(b'=') =>
            {
                cutter.action();
                continue;
            }
            b'#' => {
                cutter.rust(cutter.past(cutter.at + 1), Role::Plain, std::mem::replace(&mut gap, Gap::Space));
                continue;
            }
            b'{' => (cutter.past(cutter.at) - cutter.at, Role::Plain, Gap::None, Gap::Break),
            b'.' => (2, Role::Plain, Gap::Break, Gap::Space),
            b'|' if gap != Gap::None => (1, role(Role::Bar), Gap::Break, Gap::Space),
            b'|' | b'&' | b'-' => (1, Role::Plain, if sign == b'|' { gap } else { Gap::Break }, Gap::Space),
            b'(' | b'!' => (1, Role::Plain, gap, Gap::None),
            b':' | b'<' => (1, Role::Plain, Gap::None, Gap::None),
            b'@' => (1, Role::Plain, gap, Gap::Break),
            _ => (1, Role::Plain, Gap::None, Gap::Break),
        };
        cutter.take(count, role, before);
        gap = after;
        match sign {
            b'(' | b'<' => cutter.depth += 1,
            b')' | b'>' => cutter.depth -= 1,
            _ => {}
        }
    }
}
