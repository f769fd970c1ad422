//! Constructors for regular expressions that simplify as they build, to keep the results of state
//! elimination readable.
//!
//! They apply the usual identities: `a a*` is `a+`, `() | a+` is `a*`, `a b | a c` is `a [bc]`, and
//! `(a* | b?)*` is `[ab]*`. Intersection and difference never occur here.

use crate::theory::regular::{LetterRange, Regex};

pub const EMPTY_WORD: Regex = Regex::Concat(Vec::new());

/// The expression `a b`.
pub fn concat(a: Regex, b: Regex) -> Regex {
    let mut items = factors(a);
    let mut rest = std::collections::VecDeque::from(factors(b));
    while let Some(mut next) = rest.pop_front() {
        // `x y (x y)*` is `(x y)+`.
        if let Regex::Repeat { item, min, max: None } = &mut next
            && items.ends_with(as_factors(item))
        {
            items.truncate(items.len() - as_factors(item).len());
            *min += 1;
            rest.push_front(next);
            continue;
        }
        // `(x y)* x y` is `(x y)+` too.
        if let Some(Regex::Repeat { item, min, max: None }) = items.last_mut()
            && let [first, others @ ..] = as_factors(item)
            && *first == next
            && rest.iter().take(others.len()).eq(others)
        {
            rest.drain(..others.len());
            *min += 1;
            continue;
        }
        // Adjacent repetitions of the same item add their bounds.
        match (items.last_mut(), next) {
            (Some(Regex::Repeat { item, min, max }), Regex::Repeat { item: same, min: more, max: most })
                if *item == same =>
            {
                (*min, *max) = (*min + more, max.zip(most).map(|(a, b)| a + b));
            }
            (_, next) => items.push(next),
        }
    }
    sequence(items)
}

/// The expression `a | b`.
pub fn union(a: Regex, b: Regex) -> Regex {
    // The choices of `a` are already merged with one another, so only those of `b` need merging.
    let mut choices = choices_of(a);
    let mut optional = choices.pop_if(|last| *last == EMPTY_WORD).is_some();
    for choice in choices_of(b) {
        if choice == EMPTY_WORD {
            optional = true;
        } else {
            add_choice(&mut choices, choice);
        }
    }
    if choices.is_empty() && optional {
        return EMPTY_WORD;
    }
    // If no choice matches the empty word, a `+` turns into a `*`, or else the whole union gets a `?`.
    if optional && !choices.iter().any(is_nullable) {
        match choices.iter_mut().find(|choice| matches!(choice, Regex::Repeat { min: 1, .. })) {
            Some(Regex::Repeat { min, .. }) => *min = 0,
            _ => return choice(choices).repeat(0, Some(1)),
        }
    }
    choice(choices)
}

/// The expression `a*`. Within a star, inner repetitions and sequences of nullable items reduce to a
/// union of their items.
pub fn star(a: Regex) -> Regex {
    let (mut pending, mut body) = (vec![a], None);
    while let Some(item) = pending.pop() {
        match item {
            Regex::Repeat { item, min: 0 | 1, .. } => pending.push(*item),
            Regex::Union(items) => pending.extend(items.into_iter().rev()),
            Regex::Concat(items) if items.iter().all(is_nullable) => pending.extend(items.into_iter().rev()),
            item => body = Some(if let Some(body) = body { union(body, item) } else { item }),
        }
    }
    body.map_or(EMPTY_WORD, |body| body.repeat(0, None))
}

/// The number of letter classes and operators in `pattern`, as a measure of its length in print.
pub fn size(pattern: &Regex) -> usize {
    let own = match pattern {
        Regex::Concat(_) => 0,
        Regex::Union(items) => items.len(),
        _ => 1,
    };
    own + children(pattern).iter().map(size).sum::<usize>()
}

/// The depth to which `pattern` nests.
pub fn depth(pattern: &Regex) -> usize {
    1 + children(pattern).iter().map(depth).max().unwrap_or(0)
}

/// Merges `new` into the first choice that allows it, or else appends it.
fn add_choice(choices: &mut Vec<Regex>, new: Regex) {
    for choice in choices.iter_mut() {
        if let Some(merged) = merge(choice, &new) {
            *choice = merged;
            return;
        }
    }
    choices.push(new);
}

/// A simpler expression for `a | b`, if an identity applies.
fn merge(a: &Regex, b: &Regex) -> Option<Regex> {
    match (a, b) {
        _ if a == b => return Some(a.clone()),
        (Regex::Class(a), Regex::Class(b)) => {
            return Some(Regex::Class(LetterRange::normalize([&a[..], b].concat())));
        }
        _ => {}
    }
    // Repetitions of the same item merge if their ranges of counts overlap or touch.
    let ((item, min, max), (same, low, high)) = (as_repetition(a), as_repetition(b));
    if item == same && max.is_none_or(|max| low <= max + 1) && high.is_none_or(|high| min <= high + 1) {
        return Some(item.clone().repeat(min.min(low), max.zip(high).map(|(a, b)| a.max(b))));
    }
    // Otherwise a common prefix and a common suffix are factored out.
    let (a, b) = (as_factors(a), as_factors(b));
    let prefix = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let suffix = a[prefix..].iter().rev().zip(b[prefix..].iter().rev()).take_while(|(a, b)| a == b).count();
    (prefix + suffix > 0).then(|| {
        let middle = |items: &[Regex]| sequence(items[prefix..items.len() - suffix].to_vec());
        let (before, after) = (sequence(a[..prefix].to_vec()), sequence(a[a.len() - suffix..].to_vec()));
        concat(concat(before, union(middle(a), middle(b))), after)
    })
}

/// Views any expression as a repetition: its item, and the least and greatest count.
fn as_repetition(pattern: &Regex) -> (&Regex, u32, Option<u32>) {
    match pattern {
        Regex::Repeat { item, min, max } => (item, *min, *max),
        _ => (pattern, 1, Some(1)),
    }
}

/// Views any expression as a union. `x?` gives the choices of `x` and then the empty word.
fn choices_of(pattern: Regex) -> Vec<Regex> {
    match pattern {
        Regex::Union(items) => items,
        Regex::Repeat { item, min: 0, max: Some(1) } => [choices_of(*item), vec![EMPTY_WORD]].concat(),
        _ => vec![pattern],
    }
}

fn is_nullable(pattern: &Regex) -> bool {
    match pattern {
        Regex::Concat(items) => items.iter().all(is_nullable),
        Regex::Union(items) => items.iter().any(is_nullable),
        Regex::Repeat { item, min, .. } => *min == 0 || is_nullable(item),
        _ => false,
    }
}

fn children(pattern: &Regex) -> &[Regex] {
    match pattern {
        Regex::Concat(items) | Regex::Union(items) => items,
        Regex::Repeat { item, .. } => std::slice::from_ref(item),
        _ => &[],
    }
}

/// Views any expression as a concatenation.
fn factors(pattern: Regex) -> Vec<Regex> {
    if let Regex::Concat(items) = pattern { items } else { vec![pattern] }
}

fn as_factors(pattern: &Regex) -> &[Regex] {
    if let Regex::Concat(items) = pattern { items } else { std::slice::from_ref(pattern) }
}

fn sequence(mut items: Vec<Regex>) -> Regex {
    if items.len() == 1 { items.remove(0) } else { Regex::Concat(items) }
}

fn choice(mut items: Vec<Regex>) -> Regex {
    if items.len() == 1 { items.remove(0) } else { Regex::Union(items) }
}
