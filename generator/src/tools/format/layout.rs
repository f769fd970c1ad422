//! Decides where lines break.
//!
//! A definition or a block stays on one line if the author wrote it on one line and it fits. Otherwise
//! each alternative gets its own line, with the arrows aligned. Alternatives without arrows are an
//! exception: they keep the author's grouping into lines, and a long list of single symbols fills its
//! lines. Attributes that the author put above an alternative's symbols stay there.

use super::atom::{Atom, Gap, Role};
use super::outline::{Block, Statement};
use super::output::{INDENT, Output, WIDTH, flat_width};

/// An alternative whose symbols are at most this wide always counts towards the column of the arrows,
/// even if a long action then no longer fits after that column.
const ALWAYS_ALIGNED: usize = 40;

/// The formatted text of a file.
pub fn file(statements: &[Statement]) -> String {
    let mut out = Output::default();
    write_statements(&mut out, statements, 0);
    out.finish()
}

fn write_statements(out: &mut Output, statements: &[Statement], indent: usize) {
    for (index, statement) in statements.iter().enumerate() {
        if index > 0 && statement.atoms[0].breaks_before > 1 {
            out.blank_line();
        }
        let atoms = preamble(out, &statement.atoms, indent);
        match (&statement.block, atoms.iter().position(|atom| atom.role == Role::Equals)) {
            (Some(inner), _) => block(out, atoms, inner, indent),
            (None, Some(equals)) => definition(out, &atoms[..=equals], &atoms[equals + 1..], indent),
            (None, None) => out.fill(atoms, indent + INDENT),
        }
    }
}

/// Writes the leading comments and attributes, with the author's line breaks. Returns the other atoms.
fn preamble<'a>(out: &mut Output, atoms: &'a [Atom], indent: usize) -> &'a [Atom] {
    let count = atoms.iter().take_while(|atom| atom.is_comment() || atom.role == Role::Attribute).count();
    out.new_line(indent);
    for (index, atom) in atoms.iter().enumerate().take(count + 1) {
        if index > 0 && atom.breaks_before > 1 {
            out.blank_line();
        }
        if atom.breaks_before > 0 {
            out.new_line(indent);
        }
        if index < count {
            out.write(atom);
        }
    }
    &atoms[count..]
}

/// Writes a block, whose `head` ends with the `{`.
fn block(out: &mut Output, head: &[Atom], block: &Block, indent: usize) {
    let inner = || block.statements.iter().flat_map(|statement| &statement.atoms);
    let all = || head.iter().chain(inner()).chain(&block.closer[..1]);
    out.fill(head, indent + INDENT);
    let rest = inner().chain(&block.closer[..1]);
    if all().skip(1).all(|atom| atom.breaks_before == 0) && out.fits(flat_width(rest)) {
        inner().for_each(|atom| out.write(atom));
    } else {
        write_statements(out, &block.statements, indent + INDENT);
        out.new_line(indent);
    }
    out.fill(&block.closer, indent);
}

/// Writes a rule or a token. `head` ends with the `=`, and `body` ends with the `;` and any trailing
/// comments.
fn definition(out: &mut Output, head: &[Atom], body: &[Atom], indent: usize) {
    let (trailing, body) = body.split_at(body.iter().take_while(|atom| atom.is_trailing_comment()).count());
    out.fill(head, indent + 2 * INDENT);
    out.fill(trailing, indent + INDENT);
    let alternatives = split_alternatives(body);
    let is_broken = alternatives.iter().any(|alternative| alternative[0].breaks_before > 0);
    // If a lone alternative has an action of several lines, only the action's first line has to fit.
    let is_last_action = |atom: &Atom| atom.lines.len() > 1 && alternatives.len() == 1;
    let opening = body
        .iter()
        .position(is_last_action)
        .map_or(without_trailing_comments(body), |action| &body[..=action]);
    let has_actions = body.iter().filter(|atom| atom.is_action_arrow()).count() > 1;
    // A body with nowhere to break gains nothing from a line of its own.
    let is_one_word =
        alternatives.len() == 1 && body.iter().all(|atom| atom.gap != Gap::Break && !atom.is_comment());
    let may_stay_on_line = alternatives.len() == 1 && !body[0].is_comment() || !is_broken && !has_actions;
    if may_stay_on_line && out.fits(flat_width(opening)) || is_one_word && out.can_continue_line() {
        body.iter().for_each(|atom| out.write_after_comments(atom, indent + INDENT));
    } else if let [only] = alternatives[..] {
        out.new_line(indent + INDENT);
        out.fill(only, indent + if only[0].is_comment() { INDENT } else { 2 * INDENT });
    } else {
        write_vertical(out, &alternatives, indent + INDENT, is_broken);
    }
}

/// Writes alternatives below their head, with the bars at `indent`. `is_broken` says that the author
/// started at least one alternative on a new line.
fn write_vertical(out: &mut Output, alternatives: &[&[Atom]], indent: usize, is_broken: bool) {
    let is_word = |alternative: &&[Atom]| {
        alternative.iter().all(|atom| atom.gap != Gap::Break || atom.role == Role::Bar)
    };
    let has_arrows = alternatives.iter().any(|alternative| arrow(alternative).is_some());
    let is_grouped = alternatives[1..].iter().any(|alternative| alternative[0].breaks_before > 0);
    let shares_lines = !has_arrows && (is_broken && is_grouped || alternatives.iter().all(is_word));
    let arrow_column = arrow_column(alternatives, indent + 1);
    let mut has_room = false;
    for (index, &alternative) in alternatives.iter().enumerate() {
        let (comments, atoms) =
            alternative.split_at(alternative.iter().take_while(|atom| atom.is_comment()).count());
        if index > 0 && alternative[0].breaks_before > 1 {
            out.blank_line();
        }
        for comment in comments {
            if comment.breaks_before > 0 {
                out.new_line(indent);
            }
            out.write(comment);
        }
        let continues_line = shares_lines && has_room && alternative[0].breaks_before == 0;
        if !continues_line || !out.fits(flat_width(without_trailing_comments(atoms))) {
            out.new_line(if atoms[0].role == Role::Bar { indent } else { indent + 2 });
        }
        let (attributes, atoms) = atoms.split_at(attribute_lines(atoms));
        for line in attributes.chunk_by(|_, next| next.breaks_before == 0) {
            line.iter().for_each(|atom| out.write(atom));
            out.new_line(indent + 2);
        }
        let (lines, split) = (out.line_count(), arrow(atoms).unwrap_or(atoms.len()));
        out.set_hanging_indent(indent + 2);
        out.fill(&atoms[..split], indent + 2 + INDENT);
        let rest = tail_width(&atoms[split..]);
        if rest.is_some_and(|rest| rest > 0 && arrow_column + rest <= WIDTH) && out.line_count() == lines {
            out.pad(arrow_column);
        }
        out.fill(&atoms[split..], indent + 2 + INDENT);
        has_room = out.line_count() == lines;
    }
}

/// The column at which to align the arrows of alternatives that start after `margin`. It lies after the
/// widest run of symbols that still leaves room for every alternative's name and action.
fn arrow_column(alternatives: &[&[Atom]], margin: usize) -> usize {
    let widths = alternatives.iter().filter_map(|alternative| {
        let (symbols, tail) = alternative.split_at(arrow(alternative)?);
        let symbols = &symbols[symbols.iter().take_while(|atom| atom.is_comment()).count()..];
        let symbols = symbols[attribute_lines(symbols)..]
            .iter()
            .skip_while(|atom| atom.is_comment() || atom.role == Role::Bar);
        Some((flat_width(symbols)?, tail_width(tail)?))
    });
    let fitting: Vec<_> = widths.filter(|(symbols, tail)| margin + symbols + tail <= WIDTH).collect();
    let room = WIDTH - margin - fitting.iter().map(|&(_, tail)| tail).max().unwrap_or(0);
    let symbols = fitting.iter().map(|&(symbols, _)| symbols);
    margin + symbols.filter(|&width| width <= room.max(ALWAYS_ALIGNED)).max().unwrap_or(0)
}

/// How many atoms at the start of an alternative are its bar and attributes that the author put on lines
/// above its symbols.
fn attribute_lines(alternative: &[Atom]) -> usize {
    let bar = usize::from(alternative.first().is_some_and(|atom| atom.role == Role::Bar));
    let count = alternative[bar..].iter().take_while(|atom| atom.lines[0].starts_with("#[")).count();
    let starts_line = |atom: &Atom| atom.breaks_before > 0 && !atom.is_comment();
    (bar + 1..=bar + count).rfind(|&at| alternative.get(at).is_some_and(starts_line)).unwrap_or(0)
}

/// The index of the first `->` or `=>`.
fn arrow(alternative: &[Atom]) -> Option<usize> {
    alternative.iter().position(|atom| atom.role == Role::Arrow)
}

/// The width of the first line of `tail`, which is an alternative from its arrow on.
fn tail_width(tail: &[Atom]) -> Option<usize> {
    flat_width(
        tail.iter()
            .position(|atom| atom.lines.len() > 1)
            .map_or(without_trailing_comments(tail), |last| &tail[..=last]),
    )
}

/// Cuts a body into alternatives. Comments on the lines above a bar go with the alternative that the
/// bar starts.
fn split_alternatives(body: &[Atom]) -> Vec<&[Atom]> {
    let (mut alternatives, mut start) = (Vec::new(), 0);
    for bar in (0..body.len()).filter(|&at| body[at].role == Role::Bar) {
        let comments = body[start..bar].iter().rev().take_while(|atom| atom.is_comment()).count();
        let cut = (bar - comments..bar).find(|&at| !body[at].is_trailing_comment()).unwrap_or(bar);
        if cut > start {
            alternatives.push(&body[start..cut]);
            start = cut;
        }
    }
    alternatives.push(&body[start..]);
    alternatives
}

/// `atoms` without the trailing comments at their end.
fn without_trailing_comments(atoms: &[Atom]) -> &[Atom] {
    &atoms[..atoms.len() - atoms.iter().rev().take_while(|atom| atom.is_trailing_comment()).count()]
}
