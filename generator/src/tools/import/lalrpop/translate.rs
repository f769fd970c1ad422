//! Translates the rules into the intermediate form.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{
    Action, Alternative, Binding, Cfgs, Grammar, Rule, Symbol, SymbolKind, Terminal, TypePart, selection,
};
use super::gaps::{Correction, Inlining};
use super::problem::{Report, Reported};
use super::{actions, code, on_demand, types};
use crate::base::limits::Limits;
use crate::base::source::Span;
use crate::codegen::names::Namespace;
use crate::tools::import::form::{
    self, Attribute, Definition, Expr, Item, ItemKind, Piece, Role, UniqueNames, identifier,
};

/// The label of the only selected symbol of a group.
const ITEM: &str = "item";

/// The declarations of a grammar's tokens, and how its rules refer to them.
#[derive(Default)]
pub struct Tokens {
    pub items: Vec<Item>,
    /// The `match` or `extern` block, if the original has one. The items take its place among the rules.
    pub block: Option<Span>,
    /// The literals and patterns for which the rules write a name.
    pub names: FxHashMap<Terminal, String>,
    /// The external tokens that have a value.
    pub with_values: FxHashSet<Terminal>,
}

impl Tokens {
    pub fn expr(&self, terminal: &Terminal, span: Span) -> Expr {
        match (self.names.get(terminal), terminal) {
            (Some(name), _) | (None, Terminal::Named(name)) => Expr::word(name, span),
            (None, Terminal::Literal(text)) => Expr::literal(text, span),
            (None, Terminal::Pattern(source)) => Expr::pattern(source, span),
        }
    }
}

/// The rules and the tokens, in the order of the original.
pub fn items(
    grammar: &Grammar,
    tokens: Tokens,
    names: &mut UniqueNames,
    report: &mut Report<'_>,
) -> Result<Vec<Item>, Reported> {
    let generics = grammar.header.generics.as_ref().map_or("", |generics| &generics.text);
    let (has_external_lexer, limits) = (grammar.external_lexer().is_some(), report.limits);
    let inlining =
        &if grammar.has_locations() { Inlining::new(&grammar.rules, report)? } else { Inlining::default() };
    let rules = grammar.rules.iter().map(|rule| {
        let parameters = parameter_names(rule, generics, names);
        RuleTranslator { rule, parameters, tokens: &tokens, inlining, has_external_lexer, limits }
            .item(report)
    });
    let mut items = rules.collect::<Result<Vec<_>, _>>()?;
    let position =
        grammar.rules.iter().position(|rule| Some(rule.name.span) > tokens.block).unwrap_or(items.len());
    let separator = (position == 0).then(|| Item::lines([form::Line::Blank]));
    items.splice(position..position, tokens.items.into_iter().chain(separator));
    items.push(Item::lines(grammar.epilogue.clone()));
    Ok(items)
}

pub fn cfg_attribute(cfgs: &Cfgs) -> Option<Attribute> {
    (!cfgs.is_empty()).then(|| Attribute::with_words("cfg", &[&on_demand::conjunction(cfgs).to_string()]))
}

/// The indices of the symbols whose values `alternative` of `rule` takes.
pub fn taken_symbols(rule: &Rule, alternative: &Alternative) -> Vec<usize> {
    let takes_values = match &alternative.action {
        Some(action) => {
            action.code.contains("<>")
                || alternative.symbols.iter().any(|it| matches!(it.binding, Binding::Named { .. }))
        }
        None => rule
            .ty
            .as_ref()
            .and_then(|ty| types::spelling(&ty.parts))
            .is_none_or(|ty| ty.replace(' ', "") != "()"),
    };
    if takes_values { selection(&alternative.symbols) } else { Vec::new() }
}

/// The names of a template's parameters. In the Rust of a template, Keller takes a parameter's name for its
/// type wherever it can, whereas LALRPOP never does so in an action or in a path. So a parameter whose name
/// also occurs there is renamed.
fn parameter_names(rule: &Rule, generics: &str, names: &mut UniqueNames) -> Vec<String> {
    if rule.parameters.is_empty() {
        return Vec::new();
    }
    let in_type = rule.ty.iter().flat_map(|ty| &ty.parts).filter_map(|part| match part {
        TypePart::Text(text) => Some(&text[..]),
        TypePart::Of(_) => None,
    });
    let in_actions = rule.alternatives.iter().filter_map(|it| Some(&it.action.as_ref()?.code[..]));
    let words: FxHashSet<&str> = in_type.chain(in_actions).chain([generics]).flat_map(code::words).collect();
    let name = |parameter: &super::ast::Name| match &parameter.text[..] {
        text if words.contains(text) || identifier(text) != text => names.claim(&format!("{text}_symbol")),
        text => text.to_owned(),
    };
    rule.parameters.iter().map(name).collect()
}

/// Keller lets an action use the only label of a group that has no label itself. The label `_` keeps that
/// from hiding another variable in `block`.
fn hide_inner_labels(symbols: &[Symbol], labels: &mut [Option<String>], block: &str) {
    if code::words(block).any(|word| word == ITEM) {
        let has_group =
            |symbol: &Symbol| symbol.contains(&|inner| matches!(inner.kind, SymbolKind::Group(_)));
        for (label, _) in labels.iter_mut().zip(symbols).filter(|(_, symbol)| has_group(symbol)) {
            label.get_or_insert_with(|| "_".to_owned());
        }
    }
}

struct RuleTranslator<'t> {
    rule: &'t Rule,
    parameters: Vec<String>,
    tokens: &'t Tokens,
    inlining: &'t Inlining,
    has_external_lexer: bool,
    limits: &'t Limits,
}

impl RuleTranslator<'_> {
    fn item(&self, report: &mut Report<'_>) -> Result<Item, Reported> {
        let rule = self.rule;
        let inline = rule.inline.map(|span| Attribute::new("inline", []).at(span));
        let fallback = rule.fallback.clone().map(|closure| Attribute::new("fallback", [Expr::Word(closure)]));
        let definition = Definition {
            role: if rule.is_public { Role::EntryRule } else { Role::Rule },
            name: Piece::new(&rule.name.text, rule.name.span),
            parameters: self
                .parameters
                .iter()
                .zip(&rule.parameters)
                .map(|(name, it)| Piece::new(name, it.span))
                .collect(),
            ty: rule.ty.as_ref().map(|ty| Piece::new(self.type_text(), ty.span)),
            alternatives: rule
                .alternatives
                .iter()
                .map(|alternative| self.alternative(alternative, report))
                .collect::<Result<_, _>>()?,
            is_vertical: rule.is_vertical,
        };
        let attributes = [cfg_attribute(&rule.cfgs), inline, fallback].into_iter().flatten().collect();
        Ok(Item { lines: rule.lines.clone(), attributes, kind: ItemKind::Definition(definition) })
    }

    fn type_text(&self) -> String {
        let parts = self.rule.ty.iter().flat_map(|ty| &ty.parts).map(|part| match part {
            TypePart::Text(text) => &text[..],
            TypePart::Of(Symbol { kind: SymbolKind::Parameter(index), .. }) => &self.parameters[*index],
            TypePart::Of(_) => unreachable!("inference leaves no symbol but a parameter in a type"),
        });
        parts.collect()
    }

    fn alternative(
        &self,
        alternative: &Alternative,
        report: &mut Report<'_>,
    ) -> Result<form::Alternative, Reported> {
        let Alternative { symbols, span, .. } = alternative;
        let taken = taken_symbols(self.rule, alternative);
        // Keller's default value is not LALRPOP's where there are several values, or a location to correct.
        let implied = match taken[..] {
            [] => None,
            [only] => symbols[only].is_location().then_some("<>"),
            _ => Some("(<>)"),
        };
        let implied = implied.map(|code| Action { code: code.to_owned(), is_fallible: false, span: *span });
        let (mut labels, mut added, mut translated) = (vec![None; symbols.len()], Vec::new(), None);
        if let Some(action) = alternative.action.as_ref().or(implied.as_ref()) {
            let bound = actions::bind(symbols, &action.code, &self.parameters);
            labels = bound.labels;
            let Correction { locations, statements } =
                self.inlining.correct(symbols, &mut labels, &bound.code, &self.parameters, report)?;
            let block = code::prepend(&statements, &self.block(&bound.code, action));
            hide_inner_labels(symbols, &mut labels, &block);
            added = locations;
            translated = Some(form::Action {
                block: Piece::new(block, action.span),
                gives_result: action.is_fallible,
            });
        } else if let [only] = taken[..]
            && !self.is_default_value(symbols, only)
        {
            labels[only] = Some(
                Namespace::default().snake(&actions::noun(&symbols[only], &self.parameters)).to_string(),
            );
        }
        Ok(form::Alternative {
            lines: alternative.lines.clone(),
            attributes: Vec::from_iter(cfg_attribute(&alternative.cfgs)),
            action: translated,
            remark: alternative.remark.clone(),
            ..form::Alternative::new(self.sequence(symbols, labels, added, *span))
        })
    }

    /// The block for the code of `action`. In LALRPOP a `return` or `?` after a plain `=>` gives the rule's
    /// value, whereas in Keller it would fail the parse, so such code goes into a closure.
    fn block(&self, code: &str, action: &Action) -> String {
        match !action.is_fallible && code::can_leave_early(code, self.limits) {
            true => code::enclose(&format!("(|| -> {} ", self.type_text()), &code::block(code), ")()"),
            false => code::block(code),
        }
    }

    /// Whether Keller gives a sequence without labels the value of `symbols[chosen]`.
    fn is_default_value(&self, symbols: &[Symbol], chosen: usize) -> bool {
        let has_no_value = |symbol: &Symbol| match &symbol.kind {
            SymbolKind::Terminal(terminal) if self.has_external_lexer => {
                !self.tokens.with_values.contains(terminal)
            }
            SymbolKind::Terminal(terminal @ Terminal::Literal(_)) => {
                !self.tokens.names.contains_key(terminal)
            }
            _ => symbol.is_location(),
        };
        match symbols[chosen].kind {
            SymbolKind::Rule(..) => {
                symbols.iter().enumerate().all(|(index, symbol)| index == chosen || has_no_value(symbol))
            }
            SymbolKind::Terminal(_) | SymbolKind::Repeat(..) => symbols.len() == 1,
            _ => false,
        }
    }

    /// Translates `symbols`, each with its label. A location that has no label has no use either. Each of
    /// `added` comes after the symbol with its index.
    fn sequence(
        &self,
        symbols: &[Symbol],
        labels: Vec<Option<String>>,
        mut added: Vec<(usize, Expr)>,
        span: Span,
    ) -> Expr {
        let mut items = Vec::new();
        for (index, (symbol, label)) in symbols.iter().zip(labels).enumerate() {
            match label {
                Some(label) => {
                    items.push((index, self.symbol(symbol).labelled(Piece::new(label, symbol.span))))
                }
                None if symbol.is_location() => {}
                None => items.push((index, self.symbol(symbol))),
            }
        }
        items.append(&mut added);
        items.sort_by_key(|&(index, _)| index);
        Expr::sequence(items.into_iter().map(|(_, item)| item).collect(), span)
    }

    fn symbol(&self, symbol: &Symbol) -> Expr {
        let span = symbol.span;
        match &symbol.kind {
            SymbolKind::Rule(name, arguments) if arguments.is_empty() => Expr::word(name, span),
            SymbolKind::Rule(name, arguments) => {
                Expr::Instance(Piece::new(name, span), arguments.iter().map(|it| self.symbol(it)).collect())
            }
            SymbolKind::Parameter(index) => Expr::word(&self.parameters[*index], span),
            SymbolKind::Terminal(terminal) => self.tokens.expr(terminal, span),
            SymbolKind::Group(symbols) => self.group(symbols, span),
            SymbolKind::Repeat(item, count) => self.symbol(item).repeated(*count),
            SymbolKind::Start => Expr::word("@<", span),
            SymbolKind::End => Expr::word("@>", span),
            SymbolKind::Error => unreachable!("every `!` has been removed"),
        }
    }

    /// Translates a group. Its labels depend on nothing but their positions, because Keller shares one helper
    /// rule only between groups with the same labels. If `(<T> ",")*` in a template and `(<Expr> ",")*` in a
    /// rule had two helper rules, they could conflict where LALRPOP has one.
    fn group(&self, symbols: &[Symbol], span: Span) -> Expr {
        match symbols {
            [] => return Expr::sequence(Vec::new(), span),
            [only] if !only.is_location() => return self.symbol(only),
            _ => {}
        }
        let (selected, mut labels) = (selection(symbols), vec![None; symbols.len()]);
        for (&index, number) in selected.iter().zip(1..) {
            labels[index] =
                Some(if selected.len() == 1 { ITEM.to_owned() } else { format!("{ITEM}_{number}") });
        }
        Expr::Group(vec![form::Alternative::new(self.sequence(symbols, labels, Vec::new(), span))])
    }
}
