//! What a token's body can hold besides text: `@end`, and the name of a recursive body.
//!
//! Both are letters beyond every alphabet, so a body stays a [`Regex`], and no class or complement of the
//! author's can match them. The automata treat `@end` as one more letter that follows the input.

use std::rc::Rc;

use super::Name;
use crate::base::id::{IdVec, ids};
use crate::theory::regular::{Letter, LetterRange, Regex};

ids! {
    /// An index into [`Recursive::bodies`].
    pub struct BodyId;
}

/// An example of a recursive token follows at most this many names.
const MAX_UNROLLED_CALLS: usize = 16;

/// A letter of a token's body that is no text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Special {
    /// `@end`.
    End,
    /// The name of a token or fragment that names itself, directly or not.
    Call(BodyId),
}

/// A token whose body has a [`Special::Call`].
#[derive(Clone, Debug)]
pub struct Recursive {
    /// The token's body, with every name substituted that is not recursive.
    pub body: Regex,
    /// The bodies that it can call. There may be others among them.
    pub bodies: IdVec<BodyId, Rc<NamedBody>>,
}

/// The body of a token or fragment that names itself.
#[derive(Clone, Debug)]
pub struct NamedBody {
    /// The name in its declaration.
    pub name: Name,
    /// What it matches.
    pub regex: Regex,
}

impl Special {
    /// The letter of [`Special::End`]. Those of the calls follow it.
    pub const END: Letter = char::MAX as Letter + 1;

    /// The expression that is just this letter.
    pub fn regex(self) -> Regex {
        let letter = match self {
            Self::End => Self::END,
            Self::Call(body) => Self::END + 1 + body.0,
        };
        Regex::Class(vec![LetterRange::single(letter)])
    }

    /// The special letter that `regex` is, if it is one.
    pub fn of(regex: &Regex) -> Option<Self> {
        let Regex::Class(letters) = regex else { return None };
        let number = letters.first()?.first.checked_sub(Self::END)?;
        Some(number.checked_sub(1).map_or(Self::End, |body| Self::Call(BodyId(body))))
    }

    /// Whether `regex` has an `@end`.
    pub fn has_end(regex: &Regex) -> bool {
        Self::any(regex, &mut |special| special == Self::End)
    }

    /// Whether `regex` has a call.
    pub fn has_call(regex: &Regex) -> bool {
        Self::any(regex, &mut |special| special != Self::End)
    }

    /// Whether `holds` is true of some special letter in `regex`.
    pub fn any(regex: &Regex, holds: &mut dyn FnMut(Self) -> bool) -> bool {
        match regex {
            Regex::Class(_) => Self::of(regex).is_some_and(holds),
            Regex::Concat(items) | Regex::Union(items) => items.iter().any(|item| Self::any(item, holds)),
            Regex::Repeat { item, .. } | Regex::Lazy { item, .. } | Regex::Ordered(item) => {
                Self::any(item, holds)
            }
            Regex::Intersection(a, b) | Regex::Difference(a, b) => Self::any(a, holds) || Self::any(b, holds),
        }
    }

    /// What `regex` matches where more input follows, if it has no call.
    pub fn without_end(regex: &Regex) -> Regex {
        let mut plain = regex.clone();
        Self::replace(&mut plain, &mut |_| Regex::Union(Vec::new()));
        plain
    }

    fn replace(regex: &mut Regex, by: &mut dyn FnMut(Self) -> Regex) {
        match regex {
            Regex::Class(_) => Self::of(regex).into_iter().for_each(|special| *regex = by(special)),
            Regex::Concat(items) | Regex::Union(items) => {
                items.iter_mut().for_each(|item| Self::replace(item, by))
            }
            Regex::Repeat { item, .. } | Regex::Lazy { item, .. } | Regex::Ordered(item) => {
                Self::replace(item, by)
            }
            Regex::Intersection(a, b) | Regex::Difference(a, b) => {
                Self::replace(a, by);
                Self::replace(b, by);
            }
        }
    }
}

/// Whether `regex` can match without reading any text, which `@end` does too. `is_empty` says whether a
/// called body can.
pub fn may_be_empty(regex: &Regex, is_empty: &dyn Fn(BodyId) -> bool) -> bool {
    // The operands of `-` may differ in just their `@end`, so a difference needs to know both answers.
    fn matches_empty(regex: &Regex, at_end: bool, is_empty: &dyn Fn(BodyId) -> bool) -> bool {
        let inner = |regex| matches_empty(regex, at_end, is_empty);
        match regex {
            Regex::Class(_) => match Special::of(regex) {
                Some(Special::Call(body)) => is_empty(body),
                special => at_end && special.is_some(),
            },
            Regex::Concat(items) => items.iter().all(inner),
            Regex::Union(items) => items.iter().any(inner),
            Regex::Repeat { item, min, .. } | Regex::Lazy { item, min, .. } => *min == 0 || inner(item),
            Regex::Ordered(item) => inner(item),
            Regex::Intersection(a, b) => inner(a) && inner(b),
            Regex::Difference(a, b) => inner(a) && !inner(b),
        }
    }
    matches_empty(regex, false, is_empty) || matches_empty(regex, true, is_empty)
}

/// For each of `bodies`, whether it can match without reading any text.
pub fn empty_bodies(bodies: &IdVec<BodyId, Rc<NamedBody>>) -> IdVec<BodyId, bool> {
    let mut is_empty = IdVec::filled(false, bodies.len());
    loop {
        let mut has_changed = false;
        for (id, body) in bodies.entries() {
            if !is_empty[id] && may_be_empty(&body.regex, &|called| is_empty[called]) {
                (is_empty[id], has_changed) = (true, true);
            }
        }
        if !has_changed {
            return is_empty;
        }
    }
}

impl Recursive {
    /// A regular part of what the token matches, from which examples can be drawn: the matches in which no
    /// body lies inside itself.
    pub fn unrolled(&self) -> Regex {
        self.unroll(&self.body, &mut Vec::new(), &mut 0).ordered()
    }

    fn unroll(&self, regex: &Regex, open: &mut Vec<BodyId>, calls: &mut usize) -> Regex {
        let mut unrolled = regex.clone();
        Special::replace(&mut unrolled, &mut |special| match special {
            Special::Call(body) if !open.contains(&body) && *calls < MAX_UNROLLED_CALLS => {
                *calls += 1;
                open.push(body);
                let inner = self.unroll(&self.bodies[body].regex, open, calls);
                open.pop();
                inner
            }
            _ => Regex::Union(Vec::new()),
        });
        unrolled
    }

    /// Whether a lazy repetition decides where the token ends.
    pub fn has_lazy_repetition(&self) -> bool {
        let mut called = self.called_bodies().into_iter().map(|body| &self.bodies[body].regex);
        self.body.has_lazy_repetition() || called.any(Regex::has_lazy_repetition)
    }

    /// The bodies that the token calls, directly or not, in the order in which they are first named.
    pub fn called_bodies(&self) -> Vec<BodyId> {
        let (mut called, mut is_called) = (Vec::new(), IdVec::filled(false, self.bodies.len()));
        let (mut regex, mut next) = (&self.body, 0);
        loop {
            Special::any(regex, &mut |special| {
                if let Special::Call(body) = special
                    && !std::mem::replace(&mut is_called[body], true)
                {
                    called.push(body);
                }
                false
            });
            let Some(&body) = called.get(next) else { return called };
            (regex, next) = (&self.bodies[body].regex, next + 1);
        }
    }
}
