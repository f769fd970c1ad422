//! `#![ties(first)]`: turns the order of the declarations into priorities, so that no later stage needs
//! to know of the setting.

use std::cmp::Reverse;

use crate::base::sort::Sort;
use crate::front::grammar::Token;

/// Gives each declared token of `tokens`, which are in order of declaration, a priority of its own. A
/// higher `#[priority(n)]` still wins. The tokens that are only written in rules keep the priority 0,
/// and so beat every declared token that has no higher priority.
pub fn into_priorities(mut tokens: Vec<&mut Token>) {
    tokens.retain(|token| token.name.is_some());
    tokens.sort_stable_by_key(|token| Reverse(token.priority));
    let raised = tokens.partition_point(|token| token.priority > 0) as i32;
    let priorities = (1..=raised).rev().chain((1..).map(|rank: i32| -rank));
    for (token, priority) in tokens.into_iter().zip(priorities) {
        token.priority = priority;
    }
}
