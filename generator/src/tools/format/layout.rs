//! Decides where lines break.
//!
//! A definition or a block stays on one line if the author had it so and it fits. Otherwise each
//! alternative gets a line, with the arrows aligned; but a run of plain alternatives stays grouped
//! as the author had it, and a long list of single symbols fills its lines.

use super::atom::{Atom, Gap, Role};
use super::outline::{Block, Entry};
use super::page::{Page, STEP, WIDTH, flat_width};

/// The widest symbols that decide the column of the arrows, even if some action must then stand out.
const ALWAYS_ALIGNED: usize = 40;

pub fn file(entries: &[Entry]) -> String {
    let mut page = Page::default();
    each(&mut page, entries, 0);
    page.finish()
}

fn each(page: &mut Page, entries: &[Entry], indent: usize) {
    for (index, entry) in entries.iter().enumerate() {
        if index > 0 && entry.atoms[0].breaks > 1 {
            page.blank_line();
        }
        let atoms = preamble(page, &entry.atoms, indent);
        match (&entry.block, atoms.iter().position(|atom| atom.role == Role::Equals)) {
            (Some(inner), _) => block(page, atoms, inner, indent),
            (None, Some(equals)) => definition(page, &atoms[..=equals], &atoms[equals + 1..], indent),
            (None, None) => page.fill(atoms, indent + STEP),
        }
    }
}

/// Writes the comments and attributes at the start, on the lines that they had, and gives the rest.
fn preamble<'a>(page: &mut Page, atoms: &'a [Atom], indent: usize) -> &'a [Atom] {
    let count = atoms.iter().take_while(|atom| atom.is_comment() || atom.role == Role::Attribute).count();
    page.new_line(indent);
    for (index, atom) in atoms.iter().enumerate().take(count + 1) {
        if index > 0 && atom.breaks > 1 {
            page.blank_line();
        }
        if atom.breaks > 0 {
            page.new_line(indent);
        }
        if index < count {
            page.write(atom);
        }
    }
    &atoms[count..]
}

fn block(page: &mut Page, head: &[Atom], block: &Block, indent: usize) {
    let inner = || block.entries.iter().flat_map(|entry| &entry.atoms);
    let all = || head.iter().chain(inner()).chain(&block.closer[..1]);
    page.fill(head, indent + STEP);
    let rest = inner().chain(&block.closer[..1]);
    if all().skip(1).all(|atom| atom.breaks == 0) && page.fits(flat_width(rest)) {
        inner().for_each(|atom| page.write(atom));
    } else {
        each(page, &block.entries, indent + STEP);
        page.new_line(indent);
    }
    page.fill(&block.closer, indent);
}

/// `body` ends with its `;` and the comments that trail that.
fn definition(page: &mut Page, head: &[Atom], body: &[Atom], indent: usize) {
    let (trailing, body) = body.split_at(body.iter().take_while(|atom| atom.trails()).count());
    page.fill(head, indent + 2 * STEP);
    page.fill(trailing, indent + STEP);
    let alternatives = split(body);
    let is_broken = alternatives.iter().any(|alternative| alternative[0].breaks > 0);
    let is_last_action = |atom: &Atom| atom.lines.len() > 1 && alternatives.len() == 1;
    let opening = body.iter().position(is_last_action).map_or(code(body), |action| &body[..=action]);
    let has_actions = body.iter().filter(|atom| atom.lines[0] == "=>").count() > 1;
    let is_one_word =
        alternatives.len() == 1 && body.iter().all(|atom| atom.gap != Gap::Break && !atom.is_comment());
    let stays = alternatives.len() == 1 && !body[0].is_comment() || !is_broken && !has_actions;
    if stays && page.fits(flat_width(opening)) || is_one_word && page.is_open() {
        body.iter().for_each(|atom| page.put(atom, indent + STEP));
    } else if let [only] = alternatives[..] {
        page.new_line(indent + STEP);
        page.fill(only, indent + if only[0].is_comment() { STEP } else { 2 * STEP });
    } else {
        vertical(page, &alternatives, indent + STEP, is_broken);
    }
}

/// Writes alternatives below their head. Their bars stand at `indent`.
fn vertical(page: &mut Page, alternatives: &[&[Atom]], indent: usize, is_broken: bool) {
    let is_word = |alternative: &&[Atom]| {
        alternative.iter().all(|atom| atom.gap != Gap::Break || atom.role == Role::Bar)
    };
    let has_arrows = alternatives.iter().any(|alternative| arrow(alternative).is_some());
    let is_grouped = alternatives[1..].iter().any(|alternative| alternative[0].breaks > 0);
    let shares_lines = !has_arrows && (is_broken && is_grouped || alternatives.iter().all(is_word));
    let arrow_column = arrow_column(alternatives, indent + 1);
    let mut has_room = false;
    for (index, &alternative) in alternatives.iter().enumerate() {
        let (comments, atoms) =
            alternative.split_at(alternative.iter().take_while(|atom| atom.is_comment()).count());
        if index > 0 && alternative[0].breaks > 1 {
            page.blank_line();
        }
        for comment in comments {
            if comment.breaks > 0 {
                page.new_line(indent);
            }
            page.write(comment);
        }
        let joins = shares_lines && has_room && alternative[0].breaks == 0;
        if !joins || !page.fits(flat_width(code(atoms))) {
            page.new_line(if atoms[0].role == Role::Bar { indent } else { indent + 2 });
        }
        let (lines, split) = (page.line_count(), arrow(atoms).unwrap_or(atoms.len()));
        page.hang(indent + 2);
        page.fill(&atoms[..split], indent + 2 + STEP);
        let rest = tail_width(&atoms[split..]);
        if rest.is_some_and(|rest| rest > 0 && arrow_column + rest <= WIDTH) && page.line_count() == lines {
            page.pad(arrow_column);
        }
        page.fill(&atoms[split..], indent + 2 + STEP);
        has_room = page.line_count() == lines;
    }
}

/// The column for the arrows of alternatives that start after `margin`: past as many of their
/// symbols as leave room for every name and action.
fn arrow_column(alternatives: &[&[Atom]], margin: usize) -> usize {
    let widths = alternatives.iter().filter_map(|alternative| {
        let (symbols, tail) = alternative.split_at(arrow(alternative)?);
        let symbols = symbols.iter().skip_while(|atom| atom.is_comment() || atom.role == Role::Bar);
        Some((flat_width(symbols)?, tail_width(tail)?))
    });
    let fitting: Vec<_> = widths.filter(|(symbols, tail)| margin + symbols + tail <= WIDTH).collect();
    let room = WIDTH - margin - fitting.iter().map(|&(_, tail)| tail).max().unwrap_or(0);
    let symbols = fitting.iter().map(|&(symbols, _)| symbols);
    margin + symbols.filter(|&width| width <= room.max(ALWAYS_ALIGNED)).max().unwrap_or(0)
}

fn arrow(alternative: &[Atom]) -> Option<usize> {
    alternative.iter().position(|atom| atom.role == Role::Arrow)
}

/// The columns that an alternative's name and action take on their first line.
fn tail_width(tail: &[Atom]) -> Option<usize> {
    flat_width(tail.iter().position(|atom| atom.lines.len() > 1).map_or(code(tail), |last| &tail[..=last]))
}

/// Cuts a body before each bar, and before the comments on the lines above it.
fn split(body: &[Atom]) -> Vec<&[Atom]> {
    let (mut alternatives, mut start) = (Vec::new(), 0);
    for bar in (0..body.len()).filter(|&at| body[at].role == Role::Bar) {
        let comments = body[start..bar].iter().rev().take_while(|atom| atom.is_comment()).count();
        let cut = (bar - comments..bar).find(|&at| !body[at].trails()).unwrap_or(bar);
        if cut > start {
            alternatives.push(&body[start..cut]);
            start = cut;
        }
    }
    alternatives.push(&body[start..]);
    alternatives
}

/// `atoms` without the comments that trail them.
fn code(atoms: &[Atom]) -> &[Atom] {
    &atoms[..atoms.len() - atoms.iter().rev().take_while(|atom| atom.trails()).count()]
}
