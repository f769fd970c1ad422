//! Translates resolved ABNF rules into the intermediate form, with the original's order and comments.

use super::ast::{Element, Line};
use super::rules::{Rule, Rules};
use super::{problem, simplify};
use crate::base::options::Options;
use crate::tools::import::form::{self, Attribute, Definition, Expr, Item, ItemKind, Piece, Role};

/// Translates the whole file. `epilogue` holds the comments after the original's last rule.
pub(super) fn grammar(rules: &Rules<'_>, epilogue: &[Line<'_>], options: &Options) -> Vec<Item> {
    let mut items = settings(rules, options);
    // The file's own rules keep their order, and the core rules follow in alphabetical order.
    let (own, mut core): (Vec<_>, Vec<_>) =
        rules.rules.entries().partition(|(_, rule)| !rule.definitions.is_empty());
    core.sort_by_key(|(_, rule)| &rule.name);
    items.extend(own.iter().map(|&(id, it)| rule(rules, it, id == rules.start)));
    items.push(Item::lines(lines(epilogue)));
    if !core.is_empty() {
        items.push(Item::lines(lines(&[Line::Blank, Line::Comment("The core rules of RFC 5234.")])));
    }
    items.extend(core.iter().map(|&(id, it)| rule(rules, it, id == rules.start)));
    items
}

/// The `#![..]` attributes at the top of the file.
fn settings(rules: &Rules<'_>, options: &Options) -> Vec<Item> {
    let (mut highest, mut spells_bom) = ('\0', false);
    let translated = || rules.rules.iter().filter(|rule| rule.omission.is_none());
    for rule in translated() {
        rule.for_each_leaf(|leaf, _| {
            highest = highest.max(leaf.highest());
            if let Element::Text { text, .. } = leaf {
                spells_bom |= text.starts_with('\u{FEFF}') || text.starts_with("\u{EF}\u{BB}\u{BF}");
            }
        });
    }
    let hint = "Values above 7F are characters. If they are meant as bytes, add `#![bytes]`.";
    let hint = (is_high_byte(highest) && options.bytes.is_none()).then(|| form::Line::Comment(hint.into()));
    let mut items = vec![Item::lines(hint)];
    let switches = [
        ("scannerless", true),
        ("bytes", options.bytes == Some(true)),
        // Keller skips a byte-order mark by default, which would keep a rule that spells one from matching.
        ("keep_bom", options.keep_bom.unwrap_or(spells_bom)),
    ];
    items.extend(switches.iter().filter(|it| it.1).map(|it| Item::setting(Attribute::new(it.0, []))));
    // ABNF is not written to be deterministic, and a file often serves several start rules.
    let are_all_reached = translated().all(|rule| rule.is_reached);
    let allowed: &[&str] = if are_all_reached { &["conflict"] } else { &["conflict", "unused_rule"] };
    items.extend([Item::setting(Attribute::with_words("allow", allowed)), Item::lines([form::Line::Blank])]);
    items
}

fn rule(rules: &Rules<'_>, rule: &Rule<'_>, is_start: bool) -> Item {
    let first = rule.definitions.first();
    let mut preamble = lines(first.map_or(&[], |definition| &definition.preamble));
    if let Some(omission) = rule.omission {
        let reason = problem::omission_reason(omission, rules);
        preamble.push(form::Line::Comment(format!("`{}` is left out: {reason}.", rule.original_name())));
        return Item::lines(preamble);
    }
    let mut written: Vec<_> = rule.core.iter().flat_map(|core| core.alternatives.clone()).collect();
    for (index, definition) in rule.definitions.iter().enumerate() {
        let start = written.len();
        written.extend(definition.alternatives.iter().cloned());
        if index > 0 {
            // A `=/` definition joins the first definition, so its comments go to its first alternative.
            let comments = definition.preamble.iter().filter_map(|line| line.comment());
            written[start].comments.splice(0..0, comments);
        }
    }
    let elements = Elements { rules, is_core: rule.core.is_some() };
    let alternatives = simplify::alternatives(written.into_iter()).into_iter().map(|alternative| {
        let words: Vec<_> = alternative.comments.iter().map(|text| text.trim()).collect();
        let remark = (!words.is_empty()).then(|| words.join(" "));
        form::Alternative { remark, ..form::Alternative::new(elements.expr(&alternative.element)) }
    });
    let name = Piece::new(&rule.name, first.map(|definition| definition.span));
    let role = if is_start { Role::EntryRule } else { Role::Rule };
    let definition = Definition::new(role, name, alternatives.collect());
    Item { lines: preamble, ..Item::new(ItemKind::Definition(definition)) }
}

/// Translates the elements of one rule.
struct Elements<'r, 'a> {
    rules: &'r Rules<'a>,
    /// Whether the rule includes a core definition. The spans of a core definition point into the
    /// built-in text of the core rules, so they must not enter the source map.
    is_core: bool,
}

impl Elements<'_, '_> {
    fn expr(&self, element: &Element<'_>) -> Expr {
        let each = |elements: &[Element<'_>]| elements.iter().map(|element| self.expr(element)).collect();
        match element {
            Element::Name(name, span) => {
                let rule = &self.rules.rules[self.rules.find(name).expect("names are checked")];
                Expr::word(&rule.name, (!self.is_core).then_some(*span))
            }
            // Under `#![bytes]` a literal stands for its UTF-8 encoding, whereas `\xE9` in a pattern stands
            // for one byte. So a string with values that may be meant as bytes becomes a pattern.
            Element::Text { text, .. } if text.chars().any(is_high_byte) => {
                Expr::pattern(text.chars().map(form::hex_escape).collect::<String>(), None)
            }
            Element::Text { text, any_case } => Expr::Literal {
                text: Piece::new(text, None),
                ignores_case: *any_case && text.contains(|c: char| c.is_ascii_alphabetic()),
            },
            Element::Class(ranges) => Expr::pattern(form::class(ranges), None),
            Element::Prose(..) => unreachable!("a rule with prose is left out, unless it is erased"),
            Element::Sequence(parts) => Expr::Sequence(each(parts)),
            Element::Choice(choices) => Expr::Choice(each(choices)),
            Element::List { item, separator, may_be_empty } => Expr::List {
                item: Box::new(self.expr(item)),
                separator: Box::new(self.expr(separator)),
                may_be_empty: *may_be_empty,
            },
            Element::Repeat(count, inner) => self.expr(inner).repeated(*count),
        }
    }
}

fn lines(lines: &[Line<'_>]) -> Vec<form::Line> {
    let translate = |line: &Line<'_>| match line {
        Line::Blank => form::Line::Blank,
        Line::Comment(text) => form::Line::Comment(text.strip_prefix(' ').unwrap_or(text).to_owned()),
    };
    lines.iter().map(translate).collect()
}

/// Whether the value means one thing as a byte and another as a character.
fn is_high_byte(c: char) -> bool {
    ('\u{80}'..='\u{FF}').contains(&c)
}
