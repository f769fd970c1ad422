//! Translates the lexer that LALRPOP builds from the `match` block and from the terminals in the rules.
//!
//! Both tools take the longest match, and on a tie let a literal beat a pattern. So only the rungs of the
//! `match` block need priorities. The rung of `_` gets priority 0, which is that of a terminal that is
//! written in a rule and declared nowhere.

use std::collections::hash_map::Entry;

use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Cfgs, Grammar, MatchEntry, SymbolKind, Terminal};
use super::patterns;
use super::problem::{Error, Report, Reported};
use super::translate::{Tokens, cfg_attribute};
use crate::base::source::Span;
use crate::codegen::names::Namespace;
use crate::tools::import::form::{
    Alternative, Attribute, Definition, Expr, Item, ItemKind, Line, Piece, Role, UniqueNames,
};

/// A terminal that the rules use.
pub struct TerminalUse {
    pub terminal: Terminal,
    /// The first use.
    pub span: Span,
    /// The predicates that stand before every use.
    pub cfgs: Cfgs,
}

/// The terminals of the rules, in the order of their first uses.
pub fn terminal_uses(grammar: &Grammar) -> Vec<TerminalUse> {
    let (mut uses, mut indices) = (Vec::<TerminalUse>::new(), FxHashMap::default());
    for (rule, alternative) in
        grammar.rules.iter().flat_map(|rule| rule.alternatives.iter().map(move |it| (rule, it)))
    {
        alternative.walk(&mut |symbol| {
            let SymbolKind::Terminal(terminal) = &symbol.kind else { return };
            match indices.entry(terminal) {
                Entry::Occupied(index) => {
                    let known: &mut TerminalUse = &mut uses[*index.get()];
                    known.cfgs.retain(|it| rule.cfgs.contains(it) || alternative.cfgs.contains(it))
                }
                Entry::Vacant(index) => {
                    index.insert(uses.len());
                    let cfgs = &rule.cfgs | &alternative.cfgs;
                    uses.push(TerminalUse { terminal: terminal.clone(), span: symbol.span, cfgs });
                }
            }
        });
    }
    uses
}

/// Declares the tokens. `terminals` includes those of the alternatives that have been left out.
pub fn tokens(
    grammar: &Grammar,
    terminals: &[TerminalUse],
    names: &mut UniqueNames,
    report: &mut Report<'_>,
) -> Result<Tokens, Reported> {
    let block = grammar.match_block.as_ref();
    let entries = block.map_or(&[][..], |block| &block.entries);
    let catch_all = block.map_or(Some(0), |block| block.catch_all);
    let (mut by_spelling, mut by_terminal) =
        (FxHashMap::default(), FxHashMap::<_, Vec<&MatchEntry>>::default());
    for entry in entries {
        if let Some(first) = by_spelling.insert(&entry.spelling, entry) {
            report
                .error(Error::Redefined { name: entry.spelling.to_string(), first: first.span }, entry.span);
        }
        entry.terminal.iter().for_each(|terminal| by_terminal.entry(terminal).or_default().push(entry));
    }
    let mut declarer = Declarer {
        tokens: Tokens { block: block.map(|block| block.span), ..Tokens::default() },
        used: terminal_uses(grammar).into_iter().map(|it| it.terminal).collect(),
        neutral_rung: catch_all.or(entries.last().map(|entry| entry.rung)).unwrap_or(0),
        can_match_blank: false,
        names,
        report,
    };
    declarer.tokens.items.push(Item::lines(block.map_or(vec![Line::Blank], |block| block.lines.clone())));
    let mut members = FxHashMap::<&Terminal, Vec<Alternative>>::default();
    for entry in entries {
        let siblings = entry.terminal.as_ref().map_or(1, |terminal| by_terminal[terminal].len());
        let name = declarer.entry(entry, siblings == 1, &Cfgs::new())?;
        let Some(terminal) = entry.terminal.as_ref().filter(|_| siblings > 1) else { continue };
        let choices = members.entry(terminal).or_default();
        choices.push(Alternative::new(Expr::word(name, entry.span)));
        if choices.len() == siblings {
            declarer.union(terminal, std::mem::take(choices), entry.span);
        }
    }
    for used in terminals.iter().filter(|it| !by_terminal.contains_key(&it.terminal)) {
        match (catch_all, by_spelling.get(&used.terminal)) {
            (None, _) => {
                let error = Error::Undeclared { terminal: used.terminal.to_string(), block: "match" };
                declarer.report.error(error, used.span);
            }
            (Some(rung), Some(twin)) if twin.rung == rung => {
                declarer
                    .report
                    .error(Error::Redefined { name: used.terminal.to_string(), first: twin.span }, used.span);
            }
            (Some(rung), twin) => declarer.undeclared(used, rung, twin.is_some())?,
        }
    }
    if entries.iter().all(|entry| entry.terminal.is_some()) {
        declarer.white_space();
    }
    Ok(declarer.tokens)
}

struct Declarer<'d, 'l> {
    tokens: Tokens,
    /// The terminals that the translated rules use.
    used: FxHashSet<Terminal>,
    /// The rung that has priority 0.
    neutral_rung: usize,
    /// Whether some token so far can match nothing but white space.
    can_match_blank: bool,
    names: &'d mut UniqueNames,
    report: &'d mut Report<'l>,
}

impl Declarer<'_, '_> {
    /// Declares the token of `entry`, and returns its name. If it `is_only` in giving its terminal, it stands
    /// for that terminal.
    fn entry(&mut self, entry: &MatchEntry, is_only: bool, cfgs: &Cfgs) -> Result<String, Reported> {
        let MatchEntry { lines, remark, rung, spelling, terminal, span } = entry;
        let (body, is_rewritten) = self.body(spelling, *span)?;
        let name = match terminal {
            Some(terminal) if is_only => self.name_for(terminal),
            Some(terminal) => self.names.claim(&format!("{}_FORM", stem(terminal))),
            None => self.names.claim("SKIP"),
        };
        let priority = self.neutral_rung as isize - *rung as isize;
        let mut attributes = Vec::from_iter(cfg_attribute(cfgs));
        attributes.extend((priority != 0).then(|| priority_attribute(priority)));
        if let Some(terminal) = terminal.as_ref().filter(|_| is_only) {
            attributes.extend(
                (!self.used.contains(terminal)).then(|| Attribute::with_words("allow", &["unused_token"])),
            );
            attributes.extend(display_attribute(terminal).filter(|_| terminal != spelling));
            if terminal != spelling || is_rewritten {
                self.tokens.names.insert(terminal.clone(), name.clone());
            }
        }
        let role = if terminal.is_some() { Role::Token } else { Role::Skip };
        let body = Alternative { remark: remark.clone(), ..Alternative::new(body) };
        let kind = ItemKind::Definition(Definition::new(role, Piece::new(&name, *span), vec![body]));
        self.tokens.items.push(Item { lines: lines.clone(), attributes, kind });
        Ok(name)
    }

    /// Declares a rule for a terminal that several entries give. They stay tokens of their own, because each
    /// has its own rank in a tie.
    fn union(&mut self, terminal: &Terminal, choices: Vec<Alternative>, span: Span) {
        let name = self.name_for(terminal);
        let mut attributes = vec![Attribute::new("transparent", [])];
        attributes.extend(display_attribute(terminal));
        attributes.extend(
            (!self.used.contains(terminal))
                .then(|| Attribute::with_words("allow", &["unused_rule", "unused_token"])),
        );
        let kind = ItemKind::Definition(Definition::new(Role::Rule, Piece::new(&name, span), choices));
        self.tokens.items.push(Item { attributes, ..Item::new(kind) });
        self.tokens.names.insert(terminal.clone(), name);
    }

    /// Handles a terminal that has no entry. It needs no declaration, unless no rule is left to spell it, its
    /// pattern must be rewritten, or it `has_twin`: an entry with the same spelling that gives another terminal.
    fn undeclared(&mut self, used: &TerminalUse, rung: usize, has_twin: bool) -> Result<(), Reported> {
        let TerminalUse { terminal, span, cfgs } = used;
        if self.body(terminal, *span)?.1 || has_twin || !self.used.contains(terminal) {
            let (spelling, span) = (terminal.clone(), *span);
            let entry = MatchEntry {
                lines: Vec::new(),
                remark: None,
                rung,
                spelling,
                terminal: Some(terminal.clone()),
                span,
            };
            let name = self.entry(&entry, true, cfgs)?;
            self.tokens.names.insert(terminal.clone(), name);
        }
        Ok(())
    }

    /// Declares the white space that LALRPOP skips if the `match` block skips nothing. It wins every tie.
    fn white_space(&mut self) {
        let body = Alternative::new(Expr::pattern(r"\s+", None));
        let definition = Definition::new(Role::Skip, Piece::new(self.names.claim("WS"), None), vec![body]);
        let attributes =
            Vec::from_iter(self.can_match_blank.then(|| priority_attribute(self.neutral_rung as isize + 1)));
        self.tokens.items.push(Item { attributes, ..Item::new(ItemKind::Definition(definition)) });
    }

    /// The body of the token that matches `spelling`, and whether it differs from that spelling.
    ///
    /// A pattern loses the empty string, which Keller refuses in a token. That keeps the language: LALRPOP's
    /// lexer takes an empty match only where no other is left, and then never gets any further.
    fn body(&mut self, spelling: &Terminal, span: Span) -> Result<(Expr, bool), Reported> {
        let source = match spelling {
            Terminal::Pattern(source) => source,
            Terminal::Literal(text) | Terminal::Named(text) => {
                self.can_match_blank |= text.trim().is_empty();
                return Ok((Expr::literal(text, span), false));
            }
        };
        let Ok(pattern) = patterns::parse(source, span, self.report) else {
            // The other patterns are still worth checking, unless a limit has been reached.
            return self.report.charge(0, span).map(|()| (Expr::pattern(source, span), false));
        };
        self.can_match_blank |= patterns::can_be_blank(&pattern);
        let can_be_empty = |pattern: &Hir| pattern.properties().minimum_len() == Some(0);
        Ok(match (pattern.kind(), source.strip_suffix('*')) {
            _ if !can_be_empty(&pattern) => (Expr::pattern(source, span), false),
            (HirKind::Repetition(repetition), Some(item))
                if is_one_or_more(item, &repetition.sub) && !can_be_empty(&repetition.sub) =>
            {
                (Expr::pattern(format!("{item}+"), span), true)
            }
            _ => (Expr::Infix("-", vec![Expr::pattern(source, span), Expr::Sequence(Vec::new())]), true),
        })
    }

    fn name_for(&mut self, terminal: &Terminal) -> String {
        if let Terminal::Named(name) = terminal { name.clone() } else { self.names.claim(&stem(terminal)) }
    }
}

/// Whether `item` followed by `+` is a repetition of `repeated`. That fails where the final `*` of a pattern is
/// not the operator of the whole, as in `(?x) a* #*`.
fn is_one_or_more(item: &str, repeated: &Hir) -> bool {
    let parsed = regex_syntax::parse(&format!("{item}+"));
    matches!(parsed.as_ref().map(Hir::kind), Ok(HirKind::Repetition(it)) if it.min == 1 && *it.sub == *repeated)
}

/// A name for the token of `terminal`, which may be taken.
pub fn stem(terminal: &Terminal) -> String {
    match terminal {
        Terminal::Named(name) => name.clone(),
        Terminal::Literal(text) => Namespace::default().screaming(text).to_string(),
        Terminal::Pattern(_) => "PATTERN".to_owned(),
    }
}

/// Has messages show a literal terminal as the rules spell it, whatever its token is called.
fn display_attribute(terminal: &Terminal) -> Option<Attribute> {
    let Terminal::Literal(text) = terminal else { return None };
    (stem(terminal) != *text)
        .then(|| Attribute::new("display", [Expr::literal(format!("`{}`", text.escape_debug()), None)]))
}

fn priority_attribute(priority: isize) -> Attribute {
    Attribute::with_words("priority", &[&priority.to_string()])
}
