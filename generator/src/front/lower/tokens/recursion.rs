//! Keeps the bodies that name themselves, and refuses left recursion in them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::problem::TokenProblem;
use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::front::grammar::{BodyId, Name, NamedBody, Recursive, Special, empty_bodies, may_be_empty};
use crate::front::lower::Lowering;
use crate::theory::regular::Regex;

/// The tokens and fragments that were named while their own bodies were being lowered. Every cycle of
/// names has one of them, so all other names can be substituted.
#[derive(Default)]
pub struct RecursiveBodies {
    bodies: IdVec<BodyId, Rc<NamedBody>>,
    /// The id of each body, keyed by the span of its declaration's name.
    ids: FxHashMap<Span, BodyId>,
}

impl RecursiveBodies {
    /// The number of recursive bodies so far.
    pub fn count(&self) -> usize {
        self.bodies.len()
    }

    /// A call of the body that is declared as `name`, which is still being lowered.
    pub fn call(&mut self, name: &Name) -> Regex {
        let unfinished = || Rc::new(NamedBody { name: name.clone(), regex: Regex::Union(Vec::new()) });
        Special::Call(*self.ids.entry(name.span).or_insert_with(|| self.bodies.push(unfinished()))).regex()
    }

    /// What stands for the finished body `regex` of `name`: a call if it names itself, and else the body.
    pub fn finish(&mut self, name: &Name, regex: Regex) -> Regex {
        let Some(&id) = self.ids.get(&name.span) else { return regex };
        self.bodies[id] = Rc::new(NamedBody { name: name.clone(), regex });
        Special::Call(id).regex()
    }

    /// Whether `regex` names a recursive body.
    pub fn is_called_in(&self, regex: &Regex) -> bool {
        !self.bodies.is_empty() && Special::has_call(regex)
    }

    /// The token that matches `body`, all of whose calls have been finished.
    pub fn token(&self, body: Regex) -> Recursive {
        Recursive { body, bodies: self.bodies.clone() }
    }

    /// Reports the bodies that can call themselves before they have matched any text. The lexer's search
    /// would never return from those.
    pub fn check(&self, lowering: &mut Lowering<'_>) {
        let is_empty = empty_bodies(&self.bodies);
        let leading = self.bodies.iter().map(|body| {
            let mut calls = Vec::new();
            add_leading_calls(&body.regex, &is_empty, &mut calls);
            calls
        });
        let leading: IdVec<BodyId, Vec<BodyId>> = leading.collect();
        for (id, body) in self.bodies.entries() {
            let (mut is_reached, mut pending) = (IdVec::filled(false, leading.len()), leading[id].clone());
            while let Some(called) = pending.pop() {
                if !std::mem::replace(&mut is_reached[called], true) {
                    pending.extend(&leading[called]);
                }
            }
            if is_reached[id] {
                TokenProblem::LeftRecursion(body.name.text.clone()).report(lowering, body.name.span);
            }
        }
    }
}

/// Adds the bodies that `regex` can call before it has matched any text.
fn add_leading_calls(regex: &Regex, is_empty: &IdVec<BodyId, bool>, calls: &mut Vec<BodyId>) {
    match regex {
        Regex::Concat(items) => {
            let with_text = items.iter().position(|item| !may_be_empty(item, &|body| is_empty[body]));
            let leading = &items[..with_text.map_or(items.len(), |index| index + 1)];
            leading.iter().for_each(|item| add_leading_calls(item, is_empty, calls));
        }
        Regex::Union(items) => items.iter().for_each(|item| add_leading_calls(item, is_empty, calls)),
        Regex::Repeat { item, .. } | Regex::Lazy { item, .. } => add_leading_calls(item, is_empty, calls),
        _ => {
            if let Some(Special::Call(body)) = Special::of(regex) {
                calls.push(body);
            }
        }
    }
}
