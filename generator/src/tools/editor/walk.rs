//! Finds every name in the syntax tree. New notation that declares or names a rule, a token or a mode
//! needs an arm here, or else go-to-definition misses it and renaming breaks it.

use proc_macro2::Ident;

use super::file::{DeclarationKind, Namespace, Role};
use crate::front::grammar::Name;
use crate::front::syntax::ast::{
    Alternative, Expr, ExprKind, Item, ItemAttribute, ItemKind, MachineLine, Preamble, Reference, TokenRole,
};

/// A name in the tree. A template's parameters are reported as symbols, which the caller corrects.
pub struct Found<'a> {
    pub name: &'a Name,
    pub namespace: Namespace,
    pub role: Role,
}

/// The namespace of the arguments of `attribute`, if they are all names. This serves where the attribute is
/// unfinished, and so not in the tree.
pub fn namespace_of_arguments(attribute: &str) -> Option<Namespace> {
    match attribute {
        "extends" | "modes" | "push" | "switch" => Some(Namespace::Modes),
        "before" | "kind" | "kinds" | "not_before" | "prec" | "when" => Some(Namespace::Symbols),
        _ => None,
    }
}

/// The names that the Rust in the attributes of `item` has as constants.
pub fn constants(item: &Item) -> &[(Name, Ident)] {
    let kinds =
        item.preamble.find(|it| if let ItemAttribute::Kinds(kinds) = it { Some(&kinds[..]) } else { None });
    kinds.map_or(&[], |(kinds, _)| kinds)
}

/// Calls `visit` on each name in `item`.
pub fn item(item: &Item, visit: &mut dyn FnMut(Found<'_>)) {
    let mut walker = Walker(visit);
    walker.preamble(&item.preamble);
    match &item.kind {
        ItemKind::Rule(rule) => {
            walker.declare(&rule.name, DeclarationKind::Rule);
            rule.parameters.iter().for_each(|name| walker.declare(name, DeclarationKind::Parameter));
            rule.alternatives.iter().for_each(|alternative| walker.alternative(alternative));
        }
        ItemKind::Token(token) => {
            let is_fragment = token.role == TokenRole::Fragment;
            walker.declare(
                &token.name,
                if is_fragment { DeclarationKind::Fragment } else { DeclarationKind::Token },
            );
            walker.expression(&token.body, &[]);
            // A closer may name the opener's label, which hides a symbol of the same name.
            let labels = token.body.items().iter().filter_map(|item| match &item.kind {
                ExprKind::Labelled(label, _) => Some(&label.name.text[..]),
                _ => None,
            });
            token
                .closer
                .iter()
                .for_each(|closer| walker.expression(closer, &labels.clone().collect::<Vec<_>>()));
        }
        ItemKind::Mode(name) => walker.found(name, Namespace::Modes, Role::Declares(DeclarationKind::Mode)),
        ItemKind::Precedence(lines) => {
            for name in lines.iter().flat_map(|line| &line.members).filter_map(name_of) {
                walker.declare(name, DeclarationKind::Level);
            }
        }
        ItemKind::Indentation(block) => {
            walker.declare(&block.indent, DeclarationKind::Token);
            walker.declare(&block.dedent, DeclarationKind::Token);
            walker.references(block.brackets.iter().flat_map(|(opener, closer)| [opener, closer]));
            walker.references([&block.newline]);
        }
        ItemKind::Implied(implied) => {
            walker.references([&implied.token].into_iter().chain(&implied.triggers))
        }
        ItemKind::External(external) => {
            name_of(&external.token)
                .into_iter()
                .for_each(|name| walker.declare(name, DeclarationKind::Token));
        }
        ItemKind::Machine(machine) => {
            for (line, _) in &machine.lines {
                if let MachineLine::Transition { input, .. } = line {
                    walker.references(input);
                }
            }
        }
        ItemKind::Messages(block) => block.rule.iter().for_each(|name| walker.symbol(name)),
        _ => {}
    }
}

struct Walker<'v>(&'v mut dyn FnMut(Found<'_>));

impl Walker<'_> {
    fn preamble(&mut self, preamble: &Preamble) {
        for attribute in &preamble.attributes {
            match &attribute.meaning {
                ItemAttribute::Extends(names) | ItemAttribute::Modes(names) => {
                    names.iter().for_each(|name| self.mode(name))
                }
                ItemAttribute::Push(name) | ItemAttribute::Switch(name) => self.mode(name),
                ItemAttribute::Kind(reference) | ItemAttribute::Prec(reference) => {
                    self.references([reference])
                }
                ItemAttribute::Kinds(kinds) => kinds.iter().for_each(|(name, _)| self.symbol(name)),
                ItemAttribute::Before(context) | ItemAttribute::NotBefore(context) => {
                    self.expression(context, &[])
                }
                ItemAttribute::When(condition) => {
                    condition.holds(&mut |test| {
                        self.symbol(&test.parameter);
                        self.references(&test.symbol);
                        true
                    });
                }
                _ => {}
            }
        }
    }

    fn alternative(&mut self, alternative: &Alternative) {
        self.preamble(&alternative.preamble);
        self.expression(&alternative.body, &[]);
    }

    /// Finds the names in `expression`, except the `hidden` ones.
    fn expression(&mut self, expression: &Expr, hidden: &[&str]) {
        expression.walk(&mut |expression| match &expression.kind {
            ExprKind::Name(name, _) if !hidden.contains(&&name.text[..]) => self.symbol(name),
            ExprKind::Choice(choices) => choices.iter().for_each(|choice| self.preamble(&choice.preamble)),
            _ => {}
        });
    }

    fn references<'a>(&mut self, references: impl IntoIterator<Item = &'a Reference>) {
        references.into_iter().filter_map(name_of).for_each(|name| self.symbol(name));
    }

    fn declare(&mut self, name: &Name, kind: DeclarationKind) {
        self.found(name, Namespace::Symbols, Role::Declares(kind));
    }

    fn symbol(&mut self, name: &Name) {
        self.found(name, Namespace::Symbols, Role::Uses);
    }

    fn mode(&mut self, name: &Name) {
        self.found(name, Namespace::Modes, Role::Uses);
    }

    fn found(&mut self, name: &Name, namespace: Namespace, role: Role) {
        (self.0)(Found { name, namespace, role });
    }
}

fn name_of(reference: &Reference) -> Option<&Name> {
    match reference {
        Reference::Name(name) => Some(name),
        Reference::Text(_) => None,
    }
}
