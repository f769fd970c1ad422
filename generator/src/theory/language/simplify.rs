//! Building patterns with the usual identities applied: `a a*` is `a+`, `() | a+` is `a*`,
//! `a b | a c` is `a [bc]`, and `(a* | b?)*` is `[ab]*`.

use crate::theory::regular::{LetterRange, Regex};

pub const EMPTY_WORD: Regex = Regex::Concat(Vec::new());

pub fn concat(a: Regex, b: Regex) -> Regex {
    let mut items = factors(a);
    let mut rest = std::collections::VecDeque::from(factors(b));
    while let Some(mut next) = rest.pop_front() {
        // Whole copies of a repeated sequence, just before or after it, count as repeats.
        if let Regex::Repeat { item, min, max: None } = &mut next
            && items.ends_with(as_factors(item))
        {
            items.truncate(items.len() - as_factors(item).len());
            *min += 1;
            rest.push_front(next);
            continue;
        }
        if let Some(Regex::Repeat { item, min, max: None }) = items.last_mut()
            && let [first, others @ ..] = as_factors(item)
            && *first == next
            && rest.iter().take(others.len()).eq(others)
        {
            rest.drain(..others.len());
            *min += 1;
            continue;
        }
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

pub fn union(a: Regex, b: Regex) -> Regex {
    // The choices of `a` have been merged with one another already.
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
    if optional && !choices.iter().any(is_nullable) {
        match choices.iter_mut().find(|choice| matches!(choice, Regex::Repeat { min: 1, .. })) {
            Some(Regex::Repeat { min, .. }) => *min = 0,
            _ => return choice(choices).repeat(0, Some(1)),
        }
    }
    choice(choices)
}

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

/// The number of classes and operators.
pub fn size(pattern: &Regex) -> usize {
    let own = match pattern {
        Regex::Concat(_) => 0,
        Regex::Union(items) => items.len(),
        _ => 1,
    };
    own + children(pattern).iter().map(size).sum::<usize>()
}

pub fn depth(pattern: &Regex) -> usize {
    1 + children(pattern).iter().map(depth).max().unwrap_or(0)
}

/// Adds a choice, or merges it into one that starts or ends alike.
fn add_choice(choices: &mut Vec<Regex>, new: Regex) {
    for choice in choices.iter_mut() {
        if let Some(merged) = merge(choice, &new) {
            *choice = merged;
            return;
        }
    }
    choices.push(new);
}

fn merge(a: &Regex, b: &Regex) -> Option<Regex> {
    match (a, b) {
        _ if a == b => return Some(a.clone()),
        (Regex::Class(a), Regex::Class(b)) => {
            return Some(Regex::Class(LetterRange::normalize([&a[..], b].concat())));
        }
        _ => {}
    }
    let ((item, min, max), (same, low, high)) = (counted(a), counted(b));
    if item == same && max.is_none_or(|max| low <= max + 1) && high.is_none_or(|high| min <= high + 1) {
        return Some(item.clone().repeat(min.min(low), max.zip(high).map(|(a, b)| a.max(b))));
    }
    let (a, b) = (as_factors(a), as_factors(b));
    let prefix = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let suffix = a[prefix..].iter().rev().zip(b[prefix..].iter().rev()).take_while(|(a, b)| a == b).count();
    (prefix + suffix > 0).then(|| {
        let middle = |items: &[Regex]| sequence(items[prefix..items.len() - suffix].to_vec());
        let (before, after) = (sequence(a[..prefix].to_vec()), sequence(a[a.len() - suffix..].to_vec()));
        concat(concat(before, union(middle(a), middle(b))), after)
    })
}

fn counted(pattern: &Regex) -> (&Regex, u32, Option<u32>) {
    match pattern {
        Regex::Repeat { item, min, max } => (item, *min, *max),
        _ => (pattern, 1, Some(1)),
    }
}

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
