//! Gives values to the typed rules and to whatever they use, and to nothing else: a group whose
//! alternatives differ in type is an error only where its value is needed.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote_spanned;

use super::Context;
use super::problem::Problem;
use super::rules::{Expansion, Making, Origin, UNKNOWN};
use super::tokens::Lexicon;
use super::types::{Types, spell};
use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::front::grammar::{Action, AlternativeId, Binding, Recipe, ValueType};
use crate::front::syntax::ast::Label;
use crate::theory::cfg::{RuleId, Symbol};

pub fn assign<'a>(cx: &mut Context<'a>, lexicon: &Lexicon<'a>, expansion: &mut Expansion<'a>) {
    let mut needed: IdVec<RuleId, bool> = expansion.rules.iter().map(|rule| rule.typed).collect();
    let mut pending: Vec<RuleId> = needed.ids().rev().filter(|&rule| needed[rule]).collect();
    let mut types = Types::new(cx, lexicon, expansion);
    let (mut values, mut recipes) = (Vec::new(), Vec::new());
    while let Some(rule) = pending.pop() {
        let Some(ty) = types.of(Symbol::Rule(rule)) else { continue };
        for &alternative in &expansion.rules[rule].alternatives {
            let Some(recipe) = types.recipe(alternative, &ty) else { continue };
            for binding in bindings(&recipe) {
                if let Binding::Part(position) = binding
                    && let Symbol::Rule(used) = expansion.alternatives[alternative].parts[position].symbol
                    && !std::mem::replace(&mut needed[used], true)
                {
                    pending.push(used);
                }
            }
            recipes.push((alternative, recipe));
        }
        values.push((rule, ty));
    }
    values.into_iter().for_each(|(rule, ty)| expansion.rules[rule].value = Some(ty));
    recipes
        .into_iter()
        .for_each(|(alternative, recipe)| expansion.alternatives[alternative].value = Some(recipe));
}

impl Types<'_, '_> {
    /// How an alternative makes a value of its rule's type, `ty`.
    fn recipe(&mut self, id: AlternativeId, ty: &ValueType) -> Option<Recipe> {
        let rule = self.expansion.alternatives[id].rule;
        match (&self.expansion.makings[id], &self.expansion.origins[rule]) {
            (Making::Fixed(recipe), _) => Some(recipe.clone()),
            (Making::Written { .. }, Origin::Written(written, _)) if written.ty.is_none() => {
                Some(self.text().1)
            }
            (Making::Written { labels, action: Some(action) }, _) => Some(Recipe::Action(Action {
                parameters: labels
                    .iter()
                    .filter_map(|&(label, binding)| Some((variable(label)?, binding)))
                    .collect(),
                body: action.body.clone(),
                fallible: action.fallible,
            })),
            (Making::Written { .. }, Origin::Written(written, _)) => {
                self.without_action(id, written.ty.as_ref()?, ty)
            }
            (Making::Written { .. }, _) if self.is_read_as_text(rule) => Some(self.text().1),
            (Making::Written { .. }, _) => Some(self.selection(id)),
        }
    }

    /// The value of a typed rule's alternative that has no action.
    fn without_action(&mut self, id: AlternativeId, written: &TokenStream, ty: &ValueType) -> Option<Recipe> {
        let alternative = &self.expansion.alternatives[id];
        if written.is_empty() || alternative.parts.iter().any(|part| part.symbol == UNKNOWN) {
            return None;
        }
        let (wanted, text) = (spell(ty, self.alphabet()), spell(&ValueType::Text, self.alphabet()));
        let is_labelled =
            matches!(&self.expansion.makings[id], Making::Written { labels, .. } if !labels.is_empty());
        let mut recipe = self.selection(id);
        if let (Recipe::Tuple(values), false) = (&recipe, is_labelled || is_tuple(written)) {
            let typed: Vec<_> = values.iter().copied().filter(|&value| !self.is_textual(id, value)).collect();
            match typed[..] {
                [only] => recipe = Recipe::Pass(only),
                [] => recipe = self.text().1,
                _ => {}
            }
        }
        if wanted == "()" {
            return Some(Recipe::Tuple(Vec::new()));
        } else if wanted == text
            && !is_labelled
            && self.holds_only_text(id)
            && self.lexicon.external.is_none()
        {
            return Some(Recipe::Text);
        }
        let found = self.of_recipe(id, &recipe)?;
        // Whether two spellings are one type is for the compiler to say. These cannot be.
        let is_hopeless = match &found {
            ValueType::Text => !wanted.contains(['&', '\'']),
            ValueType::Tuple(_) => !is_tuple(written) && matches!(recipe, Recipe::Tuple(_)),
            _ => false,
        };
        if is_hopeless {
            let rule = &self.expansion.rules[alternative.rule];
            let found = spell(&found, self.alphabet());
            let problem =
                Problem::NeedsAction { rule: rule.spelling.clone(), declared: rule.span, wanted, found };
            self.cx.report(problem, alternative.span);
        } else if let Recipe::Pass(value) = recipe
            && spell(&found, self.alphabet()) != wanted
        {
            return Some(self.checked_pass(value, alternative.span));
        }
        Some(recipe)
    }

    /// Passes `value` on through an action, so that in a macro a mismatch points at `span`.
    fn checked_pass(&self, value: Binding, span: Span) -> Recipe {
        let ends = self.cx.tokens.and_then(|tokens| tokens.ends(span));
        let site = ends.map_or_else(proc_macro2::Span::call_site, |(first, _)| first);
        let name = Ident::new("__value", site);
        let body = quote_spanned!(site=> { #name });
        Recipe::Action(Action { parameters: vec![(name, value)], body, fallible: false })
    }
}

fn is_tuple(ty: &TokenStream) -> bool {
    match &ty.clone().into_iter().collect::<Vec<_>>()[..] {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => is_tuple(&group.stream()),
        [TokenTree::Group(group)] => group.delimiter() == Delimiter::Parenthesis,
        _ => false,
    }
}

/// The variable for a label: a raw identifier if it is a keyword, and none where even that is no name.
fn variable(label: &Label) -> Option<Ident> {
    let text = &label.name.text[..];
    let plain = Ident::new(text, label.site);
    match text {
        "self" | "Self" | "super" | "crate" => None,
        _ if text != "gen" && syn::parse2::<Ident>(TokenTree::from(plain.clone()).into()).is_ok() => {
            Some(plain)
        }
        _ => Some(Ident::new_raw(text, label.site)),
    }
}

fn bindings(recipe: &Recipe) -> Vec<Binding> {
    match recipe {
        Recipe::Text | Recipe::None => Vec::new(),
        Recipe::Pass(only) | Recipe::Some(only) => vec![*only],
        Recipe::Tuple(all) | Recipe::List(all) => all.clone(),
        Recipe::Push(first, second) | Recipe::Append(first, second) => vec![*first, *second],
        Recipe::Action(action) => action.parameters.iter().map(|&(_, binding)| binding).collect(),
    }
}
