//! Name resolution: gathers the definitions of each rule, checks every use of a name, and adds the core
//! rules that the file uses. ABNF names are the same in any letter case.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Definition, Element};
use super::problem::Problem;
use super::{lex, parse};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::Limits;
use crate::base::source::Span;

/// The core rules of RFC 5234, appendix B.1. They are resolved as if they stood at the end of the file,
/// so a file's own `DIGIT` is also the `DIGIT` in `HEXDIG`.
const CORE: &str = r#"
ALPHA = %x41-5A / %x61-7A
BIT = "0" / "1"
CHAR = %x01-7F
CR = %x0D
CRLF = CR LF
CTL = %x00-1F / %x7F
DIGIT = %x30-39
DQUOTE = %x22
HEXDIG = DIGIT / "A" / "B" / "C" / "D" / "E" / "F"
HTAB = %x09
LF = %x0A
LWSP = *(WSP / CRLF WSP)
OCTET = %x00-FF
SP = %x20
VCHAR = %x21-7E
WSP = SP / HTAB
"#;

ids! {
    /// A rule of an ABNF file, or a core rule that it uses.
    pub(super) struct RuleId;
}

/// The rules of a file, with every name resolved.
pub(super) struct Rules<'a> {
    /// The file's rules in order, then the core rules that they use.
    pub(super) rules: IdVec<RuleId, Rule<'a>>,
    pub(super) start: RuleId,
    /// The keys are the ABNF names in lower case.
    by_name: FxHashMap<String, RuleId>,
}

pub(super) struct Rule<'a> {
    /// The rule's name in Keller's notation.
    pub(super) name: String,
    /// The core definition, if the file uses or extends a core rule without defining the name itself.
    pub(super) core: Option<Definition<'a>>,
    /// The file's definitions of the rule, with the `=` definition first. A core rule may have none.
    pub(super) definitions: Vec<Definition<'a>>,
}

impl<'a> Rules<'a> {
    pub(super) fn new(
        definitions: Vec<Definition<'a>>,
        start: Option<&str>,
        errors: &mut Vec<Diagnostic>,
    ) -> Self {
        let limits = Limits::default();
        let (core, _) = parse::parse(&lex::lex(CORE, &limits, errors), &limits, errors);
        let mut rules =
            Self { rules: IdVec::default(), start: RuleId::new(0), by_name: FxHashMap::default() };
        if definitions.is_empty() && errors.is_empty() {
            errors.push(Problem::NoRule.at(Span::START));
        }
        definitions.into_iter().for_each(|definition| rules.define(definition, errors));
        // A rule that has only `=/` definitions must extend a core rule.
        for rule in rules.rules.iter_mut().filter(|rule| rule.definitions[0].extends) {
            let Definition { name, span, .. } = &rule.definitions[0];
            rule.core = find_definition(&core, name).cloned();
            errors.extend(rule.core.is_none().then(|| Problem::ExtendsNothing((*name).into()).at(*span)));
        }
        if let Some(name) = start {
            // The user may give the start rule in either spelling, `a-b` or `a_b`.
            match rules
                .find_or_add_core(name, &core)
                .or_else(|| rules.find_or_add_core(&name.replace('_', "-"), &core))
            {
                Some(id) => rules.start = id,
                None => errors.push(Problem::NoStart(name.into()).at(Span::START)),
            }
        }
        rules.check_uses(&core, errors);
        // The names `a-b` and `a_b` have both become `a_b`, so they need telling apart.
        let mut taken = FxHashSet::default();
        for rule in rules.rules.iter_mut() {
            while !taken.insert(rule.name.clone()) {
                rule.name.push('_');
            }
        }
        rules
    }

    fn define(&mut self, definition: Definition<'a>, errors: &mut Vec<Diagnostic>) {
        let id = self.find(definition.name).unwrap_or_else(|| self.add(definition.name, None));
        let definitions = &mut self.rules[id].definitions;
        match definitions.first() {
            Some(first) if !first.extends && !definition.extends => {
                let problem = Problem::Redefined { name: definition.name.into(), first: first.span };
                errors.push(problem.at(definition.span));
            }
            _ if definition.extends => definitions.push(definition),
            _ => definitions.insert(0, definition),
        }
    }

    /// Reports undefined names and prose values, and adds each core rule that is used.
    fn check_uses(&mut self, core: &[Definition<'a>], errors: &mut Vec<Diagnostic>) {
        let mut undefined = FxHashSet::default();
        let mut next = 0;
        // The list grows as core rules are added, and a core rule may use further core rules.
        while let Some(rule) = self.rules.get(next) {
            let mut names = Vec::new();
            rule.for_each_leaf(|leaf, is_erased| match leaf {
                Element::Name(name, span) => names.push((*name, *span)),
                Element::Prose(text, span) if !is_erased => {
                    errors.push(Problem::Prose((*text).into()).at(*span))
                }
                _ => {}
            });
            for (name, span) in names {
                if self.find_or_add_core(name, core).is_none() && undefined.insert(name.to_ascii_lowercase())
                {
                    errors.push(Problem::Undefined(name.into()).at(span));
                }
            }
            next += 1;
        }
    }

    fn find_or_add_core(&mut self, name: &str, core: &[Definition<'a>]) -> Option<RuleId> {
        self.find(name)
            .or_else(|| find_definition(core, name).map(|core| self.add(core.name, Some(core.clone()))))
    }

    fn add(&mut self, name: &str, core: Option<Definition<'a>>) -> RuleId {
        let id = self.rules.push(Rule { name: name.replace('-', "_"), core, definitions: Vec::new() });
        self.by_name.insert(name.to_ascii_lowercase(), id);
        id
    }

    pub(super) fn find(&self, name: &str) -> Option<RuleId> {
        self.by_name.get(&name.to_ascii_lowercase()).copied()
    }

    /// Whether the start rule reaches every rule.
    pub(super) fn are_all_reachable(&self) -> bool {
        let (mut reached, mut pending) = (IdVec::filled(false, self.rules.len()), vec![self.start]);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut reached[id], true) {
                self.rules[id].for_each_leaf(|leaf, is_erased| match leaf {
                    Element::Name(name, _) if !is_erased => pending.extend(self.find(name)),
                    _ => {}
                });
            }
        }
        reached.iter().all(|&reached| reached)
    }
}

fn find_definition<'d, 'a>(definitions: &'d [Definition<'a>], name: &str) -> Option<&'d Definition<'a>> {
    definitions.iter().find(|definition| definition.name.eq_ignore_ascii_case(name))
}

impl<'a> Rule<'a> {
    /// Calls [`Element::for_each_leaf`] on every alternative of the rule.
    pub(super) fn for_each_leaf<'r>(&'r self, mut visit: impl FnMut(&'r Element<'a>, bool)) {
        let alternatives =
            self.core.iter().chain(&self.definitions).flat_map(|definition| &definition.alternatives);
        alternatives.for_each(|alternative| alternative.element.for_each_leaf(false, &mut visit));
    }
}
