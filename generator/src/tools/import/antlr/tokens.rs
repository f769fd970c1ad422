//! Translates the lexer rules into tokens, fragments and modes.

use super::assemble::Grammar;
use super::ast::{Element, Rule};
use super::commands::{DEFAULT_MODE, ModeChange, ModeId, Outcome};
use super::problem::{Problem, Problems};
use super::vocabulary::{LexerRule, TypeSource, Vocabulary};
use super::{body, characters};
use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::tools::import::form::{
    Alternative, Attribute, Definition, Expr, Item, ItemKind, Line, Piece, Role, UniqueNames,
};

/// The items of the lexer. Within each mode, they are in the order in which they win ties.
pub fn translate(grammar: &Grammar, vocabulary: &Vocabulary<'_>, problems: &mut Problems) -> Vec<Item> {
    let mut names = UniqueNames::default();
    let modes = vocabulary.arguments.modes.entries();
    let modes = modes.map(|(id, name)| names.claim(if id == DEFAULT_MODE { "main" } else { name })).collect();
    let mut translator = Translator { grammar, vocabulary, modes, problems };
    let mut blocks = IdVec::<ModeId, _>::filled(Vec::new(), translator.modes.len());
    for rule in &vocabulary.rules {
        translator.rule(rule, &mut blocks[vocabulary.arguments.mode_of(rule.rule)]);
    }

    let mut items = Vec::new();
    if let Some(lexer) = &grammar.separate_lexer {
        items.push(Item::lines([&lexer.prologue[..], &[Line::Blank]].concat()));
    }
    items.extend(types_without_rules(vocabulary));
    items.push(Item::lines([Line::Blank]));
    items.append(&mut blocks[DEFAULT_MODE]);
    items.extend(translator.mode_blocks(blocks));
    items.extend(grammar.separate_lexer.iter().map(|lexer| Item::lines(lexer.epilogue.clone())));
    items
}

/// Declares the types that no lexer rule of their name produces, if they need a declaration.
fn types_without_rules<'v>(vocabulary: &'v Vocabulary<'_>) -> impl Iterator<Item = Item> + 'v {
    vocabulary.types.iter().filter(|token| !token.name.is_empty()).filter_map(|token| {
        let name = Piece::new(&token.name, token.span);
        match &token.source {
            TypeSource::Rule => None,
            TypeSource::Literal(text) => Some(definition(Role::Token, name, text.clone())),
            TypeSource::Nothing if !token.is_produced => Some(Item {
                attributes: vec![Attribute::with_words("allow", &["shadowed_token"])],
                ..definition(Role::Token, name, characters::nothing(token.span))
            }),
            TypeSource::Nothing => {
                Some(Item::new(ItemKind::Statement(vec![Expr::word("token", None), Expr::Word(name)])))
            }
        }
    })
}

struct Translator<'t, 'a> {
    grammar: &'a Grammar,
    vocabulary: &'t Vocabulary<'a>,
    /// The translation of each mode's name.
    modes: IdVec<ModeId, String>,
    problems: &'t mut Problems,
}

impl<'a> Translator<'_, 'a> {
    /// Adds the translation of a lexer rule to `items`.
    fn rule(&mut self, token: &LexerRule<'a>, items: &mut Vec<Item>) {
        let Rule { name: original, lines, is_fragment, is_vertical, .. } = token.rule;
        let (piece, span) = (|name: &String| Piece::new(name, original.span), original.span);
        // A block does not start with an empty line.
        let is_first = items.is_empty();
        items.push(Item::lines(lines.iter().skip_while(|&line| is_first && *line == Line::Blank).cloned()));
        let symbol = &mut |element| self.symbol(element, token.ignores_case);
        let alternatives =
            token.rule.alternatives.iter().map(|choice| body::alternative(choice, &choice.elements, symbol));
        let mut translated = Definition::new(Role::Fragment, piece(&token.name), alternatives.collect());
        translated.is_vertical = *is_vertical;
        if *is_fragment {
            return items.push(Item::new(ItemKind::Definition(translated)));
        }
        if let Some(name) = &token.body_name {
            let alternatives = vec![Alternative::new(Expr::word(name, span))];
            let own = std::mem::replace(
                &mut translated,
                Definition::new(Role::Fragment, piece(&token.name), alternatives),
            );
            items.push(Item::new(ItemKind::Definition(Definition { name: piece(name), ..own })));
        }
        translated.role =
            if matches!(token.effect.outcome, Outcome::Hide) { Role::Skip } else { Role::Token };
        subtract_empty_matches(&mut translated, token, items);
        items.push(Item {
            attributes: self.attributes(token, false),
            ..Item::new(ItemKind::Definition(translated))
        });
        if let Some(name) = &token.empty_name {
            // ANTLR stops as soon as a token reaches the end of the input, so no empty token follows it.
            let mut attributes = self.attributes(token, true);
            attributes.push(Attribute::new("not_before", [Expr::word("@end", span)]));
            items.push(Item { attributes, ..definition(Role::Token, piece(name), Expr::word("()", span)) });
        }
    }

    fn symbol(&mut self, element: &Element, ignores_case: bool) -> Expr {
        match element {
            Element::Literal(literal) => characters::literal(literal, ignores_case),
            Element::Characters(set) => characters::set(set, ignores_case),
            Element::Wildcard(span) => characters::any(*span),
            Element::Reference(name) => {
                let rule = self.vocabulary.rule(name);
                if !name.is_token() {
                    self.problems.report(Problem::ParserRuleInLexer(name.text.clone()), name.span);
                } else if rule.is_none() && !self.grammar.is_incomplete() {
                    let known = self.grammar.lexer_rules().map(|rule| &rule.name.text[..]);
                    self.problems.report_undefined("lexer rule", name, known);
                }
                Expr::word(
                    rule.map_or(&name.text, |rule| rule.body_name.as_ref().unwrap_or(&rule.name)),
                    name.span,
                )
            }
            _ => unreachable!("a lexer rule has no other symbol"),
        }
    }

    /// The attributes that do what the commands of `token` do. A token that `is_extra` never has the name
    /// of its type.
    fn attributes(&self, token: &LexerRule<'_>, is_extra: bool) -> Vec<Attribute> {
        let outcome = match token.effect.outcome {
            Outcome::More => Some(Attribute::new("more", []).at(token.rule.name.span)),
            Outcome::Emit(name) if is_extra || !token.produces_own_type() => self
                .vocabulary
                .known_type(name)
                .map(|kind| Attribute::new("kind", [Expr::word(&kind.name, name.span)])),
            _ => None,
        };
        let mode = |id: ModeId, span: Span| [Expr::word(&self.modes[id], span)];
        let changes = token.effect.mode_changes.iter().map(|&(change, span)| match change {
            ModeChange::Push(id) => Attribute::new("push", mode(id, span)),
            ModeChange::Pop => Attribute::new("pop", []).at(span),
            ModeChange::Switch(id) => Attribute::new("switch", mode(id, span)),
        });
        outcome.into_iter().chain(changes).collect()
    }

    /// A block for each mode. ANTLR lets the input end in any mode, so even `main` gets an empty block to
    /// say so, if it can be pushed.
    fn mode_blocks(&self, blocks: IdVec<ModeId, Vec<Item>>) -> Vec<Item> {
        let mut changes = self.vocabulary.rules.iter().flat_map(|rule| &rule.effect.mode_changes);
        let is_main_entered = changes.any(|(change, _)| {
            matches!(change, ModeChange::Push(DEFAULT_MODE) | ModeChange::Switch(DEFAULT_MODE))
        });
        let mut heads = IdVec::<ModeId, _>::filled((vec![Line::Blank], None), blocks.len());
        for (name, lines) in &self.grammar.lexer().modes {
            let (all_lines, span) = &mut heads[self.vocabulary.arguments.mode_named(name)];
            all_lines.extend_from_slice(lines);
            span.get_or_insert(name.span);
        }
        let modes = self.modes.entries().zip(heads).zip(blocks);
        let needed = modes.filter(|(((id, _), _), _)| *id != DEFAULT_MODE || is_main_entered);
        let blocks = needed.map(|(((_, name), (lines, span)), items)| Item {
            lines,
            attributes: vec![Attribute::new("may_end", [])],
            kind: ItemKind::Block { head: Piece::new(format!("mode {name}"), span), items },
        });
        blocks.collect()
    }
}

/// Takes the empty matches out of `translated`, except one that only changes the mode unseen. The comments
/// of its alternatives then go to `items`, since a group cannot hold them.
fn subtract_empty_matches(translated: &mut Definition, token: &LexerRule<'_>, items: &mut Vec<Item>) {
    let keeps_empty = token.empty_name.is_none() && !token.effect.mode_changes.is_empty();
    let unwanted =
        [(token.empty_matches.anywhere && !keeps_empty, "()"), (token.empty_matches.at_end, "@end")];
    let subtracted = unwanted.into_iter().filter(|&(is_there, _)| is_there);
    let mut operands: Vec<Expr> =
        subtracted.map(|(_, text)| Expr::word(text, token.rule.name.span)).collect();
    if operands.is_empty() {
        return;
    }
    // `X*` without its empty match is `X+`. That reads better, and `X` may then be recursive.
    if token.repeats_non_empty
        && let Expr::Repeat(item, count) = &mut translated.alternatives[0].body
    {
        count.min = 1;
        if count.max == Some(1) {
            translated.alternatives[0].body = (**item).clone();
        }
        return;
    }
    let mut choices = Vec::new();
    for Alternative { lines, remark, body, .. } in translated.alternatives.drain(..) {
        items.push(Item::lines(lines.into_iter().chain(remark.map(Line::Comment))));
        choices.push(body);
    }
    operands.insert(0, if choices.len() == 1 { choices.remove(0) } else { Expr::Choice(choices) });
    translated.alternatives.push(Alternative::new(Expr::Infix("-", operands)));
}

fn definition(role: Role, name: Piece, body: Expr) -> Item {
    Item::new(ItemKind::Definition(Definition::new(role, name, vec![Alternative::new(body)])))
}
