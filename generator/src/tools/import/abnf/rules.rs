//! Name resolution: gathers the definitions of each rule, checks every use of a name, and adds the core
//! rules that the file uses. ABNF names are the same in any letter case.
//!
//! An RFC's grammar is rarely complete: it refers to other documents for some rules. So a fault such as
//! a prose value is an error only in a rule that the start rule reaches. Any other rule with a fault is
//! left out of the translation, together with the rules that use it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Definition, Element};
use super::problem::Problem;
use super::{lex, octets, parse};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::Limits;
use crate::base::options::Options;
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

/// The white space of HTTP's lists. It counts as a core rule in a file that has such a list.
const LIST_CORE: &str = "OWS = *(SP / HTAB) ; RFC 9110, section 5.6.3";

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
    /// Whether the start rule reaches this rule.
    pub(super) is_reached: bool,
    /// What keeps the rule itself from being translated.
    pub(super) faults: Vec<(Problem, Span)>,
    /// Why the translation leaves the rule out, if it does.
    pub(super) omission: Option<Omission>,
}

#[derive(Clone, Copy)]
pub(super) enum Omission {
    /// The rule, which has this id, has a fault.
    Faulty(RuleId),
    /// The rule uses this rule, which is left out.
    Uses(RuleId),
}

impl<'a> Rules<'a> {
    /// Resolves the file's definitions. `has_lists` says whether any of them uses HTTP's `#`.
    pub(super) fn new(
        definitions: Vec<Definition<'a>>,
        has_lists: bool,
        options: &Options,
        errors: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut core = built_in(CORE);
        core.extend(if has_lists { built_in(LIST_CORE) } else { Vec::new() });
        let mut rules =
            Self { rules: IdVec::default(), start: RuleId::new(0), by_name: FxHashMap::default() };
        // A file that begins by importing a core rule does not mean to start from that rule.
        let is_core_import =
            |it: &Definition| it.is_placeholder() && find_definition(&core, it.name).is_some();
        let first_name = definitions.iter().find(|it| !is_core_import(it)).map(|first| first.name);
        if first_name.is_none() && options.start.is_none() && errors.is_empty() {
            errors.push(Problem::NoRule.at(Span::START));
        }
        without_placeholders(definitions, &core).into_iter().for_each(|definition| rules.define(definition));
        // A rule that has only `=/` definitions must extend a core rule.
        for rule in rules.rules.iter_mut().filter(|rule| rule.definitions[0].extends) {
            let Definition { name, span, .. } = &rule.definitions[0];
            rule.core = find_definition(&core, name).cloned();
            rule.faults.extend(rule.core.is_none().then(|| (Problem::ExtendsNothing((*name).into()), *span)));
        }
        let Some(name) = options.start.as_deref().or(first_name) else { return rules };
        // The user may give the start rule in either spelling, `a-b` or `a_b`.
        let start = rules
            .find_or_add_core(name, &core)
            .or_else(|| rules.find_or_add_core(&name.replace('_', "-"), &core));
        let Some(start) = start else {
            errors.push(Problem::NoStart(name.into()).at(Span::START));
            return rules;
        };
        rules.start = start;
        rules.check_uses(&core);
        if options.bytes == Some(true) {
            rules.check_octets();
        }
        rules.mark_reached();
        rules.report_faults(errors);
        rules.omit_faulty();
        // The names `a-b` and `a_b` have both become `a_b`, so they need telling apart.
        let mut taken = FxHashSet::default();
        for rule in rules.rules.iter_mut() {
            while !taken.insert(rule.name.clone()) {
                rule.name.push('_');
            }
        }
        rules
    }

    fn define(&mut self, definition: Definition<'a>) {
        let id = self.find(definition.name).unwrap_or_else(|| self.add(definition.name, None));
        let Rule { definitions, faults, .. } = &mut self.rules[id];
        match definitions.first() {
            Some(first) if !first.extends && !definition.extends => {
                let problem = Problem::Redefined { name: definition.name.into(), first: first.span };
                faults.push((problem, definition.span));
            }
            _ if definition.extends => definitions.push(definition),
            _ => definitions.insert(0, definition),
        }
    }

    /// Records undefined names and prose values as faults, and adds each core rule that is used.
    fn check_uses(&mut self, core: &[Definition<'a>]) {
        let mut next = 0;
        // The list grows as core rules are added, and a core rule may use further core rules.
        while let Some(rule) = self.rules.get(next) {
            let (mut names, mut faults) = (Vec::new(), Vec::new());
            rule.for_each_leaf(|leaf, is_erased| match leaf {
                Element::Name(name, span) => names.push((*name, *span)),
                Element::Prose(text, span) if !is_erased => {
                    faults.push((Problem::Prose((*text).into()), *span))
                }
                _ => {}
            });
            for (name, span) in names {
                if self.find_or_add_core(name, core).is_none() {
                    faults.push((Problem::Undefined(name.into()), span));
                }
            }
            // A bounded list holds its element twice, and with it each fault of the element.
            faults.sort_by_key(|(_, span)| *span);
            faults.dedup_by_key(|(_, span)| *span);
            self.rules[RuleId::new(next)].faults.extend(faults);
            next += 1;
        }
    }

    /// Records each value that is too large for a byte as a fault.
    fn check_octets(&mut self) {
        for rule in self.rules.iter_mut() {
            let values = rule.definitions.iter().flat_map(|definition| &definition.non_ascii);
            let too_large = values.filter(|(value, _)| octets::exceeds_octet(value));
            rule.faults.extend(too_large.map(|(_, span)| (Problem::NoOctet, *span)));
        }
    }

    fn mark_reached(&mut self) {
        let mut pending = vec![self.start];
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut self.rules[id].is_reached, true) {
                pending.extend(self.used_by(id));
            }
        }
    }

    /// Reports the faults of the rules that are reached. Each undefined name is reported once.
    fn report_faults(&self, errors: &mut Vec<Diagnostic>) {
        let mut undefined = FxHashSet::default();
        for (problem, span) in self.rules.iter().filter(|rule| rule.is_reached).flat_map(|rule| &rule.faults)
        {
            if !matches!(problem, Problem::Undefined(name) if !undefined.insert(name.to_ascii_lowercase())) {
                errors.push(problem.clone().at(*span));
            }
        }
    }

    /// Leaves out the rules that have faults, and every rule that uses one, directly or not.
    fn omit_faulty(&mut self) {
        let mut users: IdVec<RuleId, Vec<RuleId>> = IdVec::filled(Vec::new(), self.rules.len());
        let mut omitted = Vec::new();
        for id in (0..self.rules.len()).map(RuleId::new) {
            self.used_by(id).into_iter().for_each(|used| users[used].push(id));
            if !self.rules[id].faults.is_empty() {
                self.rules[id].omission = Some(Omission::Faulty(id));
                omitted.push(id);
            }
        }
        while let Some(used) = omitted.pop() {
            for &user in &users[used] {
                if self.rules[user].omission.is_none() {
                    self.rules[user].omission = Some(Omission::Uses(used));
                    omitted.push(user);
                }
            }
        }
    }

    /// The rules that the translation of rule `id` names.
    fn used_by(&self, id: RuleId) -> Vec<RuleId> {
        let mut used = Vec::new();
        self.rules[id].for_each_leaf(|leaf, is_erased| match leaf {
            Element::Name(name, _) if !is_erased => used.extend(self.find(name)),
            _ => {}
        });
        used
    }

    fn find_or_add_core(&mut self, name: &str, core: &[Definition<'a>]) -> Option<RuleId> {
        self.find(name)
            .or_else(|| find_definition(core, name).map(|core| self.add(core.name, Some(core.clone()))))
    }

    fn add(&mut self, name: &str, core: Option<Definition<'a>>) -> RuleId {
        let id = self.rules.push(Rule {
            name: name.replace('-', "_"),
            core,
            definitions: Vec::new(),
            is_reached: false,
            faults: Vec::new(),
            omission: None,
        });
        self.by_name.insert(name.to_ascii_lowercase(), id);
        id
    }

    pub(super) fn find(&self, name: &str) -> Option<RuleId> {
        self.by_name.get(&name.to_ascii_lowercase()).copied()
    }
}

/// Parses the text of core rules.
fn built_in(text: &'static str) -> Vec<Definition<'static>> {
    let (limits, mut errors) = (Limits::default(), Vec::new());
    let (definitions, _) = parse::parse(&lex::lex(text, &limits, &mut errors), &limits, &mut errors);
    debug_assert!(errors.is_empty(), "the core rules are valid ABNF");
    definitions
}

/// Removes each placeholder whose rule is a core rule, or has a real definition or an earlier placeholder.
/// The comments before a removed placeholder go to the next definition.
fn without_placeholders<'a>(
    definitions: Vec<Definition<'a>>,
    core: &[Definition<'a>],
) -> Vec<Definition<'a>> {
    let real = definitions.iter().chain(core).filter(|it| !it.extends && !it.is_placeholder());
    let mut defined: FxHashSet<String> = real.map(|it| it.name.to_ascii_lowercase()).collect();
    let (mut kept, mut preamble) = (Vec::new(), Vec::new());
    for mut definition in definitions {
        preamble.append(&mut definition.preamble);
        if !definition.is_placeholder() || defined.insert(definition.name.to_ascii_lowercase()) {
            kept.push(Definition { preamble: std::mem::take(&mut preamble), ..definition });
        }
    }
    kept
}

fn find_definition<'d, 'a>(definitions: &'d [Definition<'a>], name: &str) -> Option<&'d Definition<'a>> {
    definitions.iter().find(|definition| definition.name.eq_ignore_ascii_case(name))
}

impl<'a> Rule<'a> {
    /// The rule's name as the file spells it, or as RFC 5234 does for a core rule.
    pub(super) fn original_name(&self) -> &'a str {
        self.definitions.first().or(self.core.as_ref()).expect("a rule has a definition").name
    }

    /// Calls [`Element::for_each_leaf`] on every alternative of the rule.
    pub(super) fn for_each_leaf<'r>(&'r self, mut visit: impl FnMut(&'r Element<'a>, bool)) {
        let alternatives =
            self.core.iter().chain(&self.definitions).flat_map(|definition| &definition.alternatives);
        alternatives.for_each(|alternative| alternative.element.for_each_leaf(false, &mut visit));
    }
}
