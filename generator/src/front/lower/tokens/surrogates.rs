//! Works around a fault in how `regex_syntax` negates a class.
//!
//! U+D7FF and U+E000 are neighbours, since the surrogates between them are not characters. `regex_syntax`
//! nevertheless keeps a range that ends at the first apart from a range that starts at the second. Negation
//! then finds a gap between the two ranges, and fills it with those two characters. So
//! `[^\x{D7FF}\x{E000}]` would match everything.
//!
//! Adding the range `\x{D7FF}-\x{E000}` to such a class joins its two ranges, and adds no character. The
//! other operations on classes are right either way, and no Unicode property has such a pair of ranges.

use regex_syntax::ast::{
    Ast, ClassBracketed, ClassSet, ClassSetItem, ClassSetRange, ClassSetUnion, Literal, LiteralKind,
};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, HirKind};

const BEFORE_GAP: char = '\u{D7FF}';
const AFTER_GAP: char = '\u{E000}';

/// Adds the joining range to each negated class of `tree` that needs it. `pattern` is the text of `tree`.
pub fn bridge_negated_classes(pattern: &str, tree: &mut Ast) {
    match tree {
        Ast::ClassBracketed(class) => bridge_class(pattern, class),
        Ast::Repetition(repetition) => bridge_negated_classes(pattern, &mut repetition.ast),
        Ast::Group(group) => bridge_negated_classes(pattern, &mut group.ast),
        Ast::Alternation(choice) => choice.asts.iter_mut().for_each(|it| bridge_negated_classes(pattern, it)),
        Ast::Concat(sequence) => sequence.asts.iter_mut().for_each(|it| bridge_negated_classes(pattern, it)),
        _ => {}
    }
}

fn bridge_class(pattern: &str, class: &mut ClassBracketed) {
    // The inner classes come first, since this class is tested by translating it.
    bridge_set(pattern, &mut class.kind);
    if !class.negated {
        return;
    }
    let (span, positive) = (class.span, ClassBracketed { negated: false, ..class.clone() });
    if is_split_at_gap(pattern, positive.clone()) {
        let literal = |c| Literal { span, kind: LiteralKind::Verbatim, c };
        let bridge = ClassSetRange { span, start: literal(BEFORE_GAP), end: literal(AFTER_GAP) };
        let items = vec![ClassSetItem::Bracketed(Box::new(positive)), ClassSetItem::Range(bridge)];
        class.kind = ClassSet::union(ClassSetUnion { span, items });
    }
}

fn bridge_set(pattern: &str, set: &mut ClassSet) {
    match set {
        ClassSet::Item(item) => bridge_item(pattern, item),
        ClassSet::BinaryOp(operation) => {
            bridge_set(pattern, &mut operation.lhs);
            bridge_set(pattern, &mut operation.rhs);
        }
    }
}

fn bridge_item(pattern: &str, item: &mut ClassSetItem) {
    match item {
        ClassSetItem::Bracketed(class) => bridge_class(pattern, class),
        ClassSetItem::Union(union) => union.items.iter_mut().for_each(|item| bridge_item(pattern, item)),
        _ => {}
    }
}

/// Whether one range of `class` ends at the surrogates, and the next starts after them.
///
/// The flags around the class do not matter: no character near the surrogates has another case, and a
/// class over bytes cannot name them. An error is left to the translation of the whole pattern.
fn is_split_at_gap(pattern: &str, class: ClassBracketed) -> bool {
    let Ok(translated) = Translator::new().translate(pattern, &Ast::class_bracketed(class)) else {
        return false;
    };
    let HirKind::Class(Class::Unicode(class)) = translated.kind() else { return false };
    class.ranges().windows(2).any(|pair| pair[0].end() == BEFORE_GAP && pair[1].start() == AFTER_GAP)
}
