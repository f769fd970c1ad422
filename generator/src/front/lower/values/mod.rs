//! Gives each rule whose value is needed a type, and each of its alternatives a recipe.
//!
//! A value is needed if the rule has a declared type, or if a needed recipe uses the value. The
//! pass is a reachability search from the typed rules. Nothing else gets a value, so `parse` builds
//! no unused `Vec`, and a group whose alternatives differ in type is an error only where it is used.

mod patterns;
mod recipes;
mod templates;
mod type_text;
mod types;
mod unnameable;

pub use unnameable::check_nameable;

use super::Lowering;
use super::rules::{Expansion, RuleSource};
use super::tokens::TokenTable;
use crate::base::id::IdVec;
use crate::front::grammar::Binding;
use crate::theory::cfg::{RuleId, Symbol};
use types::Types;

/// Fills in the value of each needed rule and of its alternatives.
pub fn assign<'a>(lowering: &mut Lowering<'a>, token_table: &TokenTable<'a>, expansion: &mut Expansion<'a>) {
    // Only a function that runs actions stores values.
    let functions = &lowering.settings.functions;
    if functions.as_ref().is_none_or(|asked| asked.iter().any(|&(function, _)| function.runs_actions())) {
        for source in expansion.rule_sources.iter() {
            if let RuleSource::Written(written, _) = source
                && let Some(ty) = &written.ty
            {
                check_nameable(lowering, ty, written.name.span);
            }
        }
    }
    let mut needed: IdVec<RuleId, bool> = expansion.rules.iter().map(|rule| rule.has_declared_type).collect();
    let mut pending: Vec<RuleId> = needed.ids().rev().filter(|&rule| needed[rule]).collect();
    let mut types = Types::new(lowering, token_table, expansion);
    // `types` borrows the expansion, so the results are stored only after the search.
    let (mut values, mut recipes) = (Vec::new(), Vec::new());
    while let Some(rule) = pending.pop() {
        let Some(ty) = types.of(Symbol::Rule(rule)) else { continue };
        for &alternative in &expansion.rules[rule].alternatives {
            let Some(recipe) = types.recipe(alternative, &ty) else { continue };
            for binding in recipe.bindings() {
                if let Binding::Part(index) = binding
                    && let Symbol::Rule(used) = expansion.alternatives[alternative].parts[index].symbol
                    && !std::mem::replace(&mut needed[used], true)
                {
                    pending.push(used);
                }
            }
            recipes.push((alternative, recipe));
        }
        let fallback = expansion.rules[rule].fallback.as_ref();
        values.push((rule, ty, fallback.map(|fallback| types.type_arguments(rule, &fallback.body))));
    }
    for (rule, ty, type_arguments) in values {
        let rule = &mut expansion.rules[rule];
        rule.value_type = Some(ty);
        if let Some((fallback, type_arguments)) = rule.fallback.as_mut().zip(type_arguments) {
            fallback.type_arguments = type_arguments;
        }
    }
    recipes
        .into_iter()
        .for_each(|(alternative, recipe)| expansion.alternatives[alternative].recipe = Some(recipe));
}
