//! Dialects: applies `Name |= ..;` and `override` to the declarations that they revise.
//!
//! This happens in the syntax tree, once the files are merged and before any name is declared. So later
//! passes see one declaration of each name, as if the author had edited the included file.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::id::Id;
use crate::base::source::Span;
use crate::front::grammar::Name;
use crate::front::syntax::ast::{
    Alternative, Attribute, Expr, ExprKind, Item, ItemAttribute, ItemKind, Preamble, Revision, Rule, Token,
    Unparsed,
};

/// The most revisions of unknown names that get a "did you mean", since each search reads every name.
const MAX_SUGGESTIONS: usize = 16;

/// Why a revision cannot be applied. A `Span` is that of the name in the revised declaration.
enum Problem {
    NothingToRevise {
        revision: Revision,
        name: String,
        meant: Option<String>,
    },
    OverriddenTwice(String, Span),
    OtherKind(String, Span),
    OtherParameters(String, Span),
    Delimited(String, Span),
    /// An addition has an attribute that belongs to the declaration as a whole.
    Attribute,
}

impl Problem {
    fn into_diagnostic(self, span: Span) -> Diagnostic {
        let error = |message: String| Diagnostic::error(message).label(span, "");
        match self {
            Self::NothingToRevise { revision, name, meant } => {
                let (verb, help) = match revision {
                    Revision::Addition => ("add to", "to declare it, write `=` in place of `|=`"),
                    Revision::Override => ("override", "to declare it, remove `override`"),
                };
                let help = meant.map_or(help.to_owned(), |meant| format!("did you mean `{meant}`?"));
                error(format!("there is no rule, token or fragment `{name}` to {verb}")).help(help)
            }
            Self::OverriddenTwice(name, first) => {
                error(format!("this file overrides `{name}` twice")).label(first, "the first override")
            }
            Self::OtherKind(name, declared) => error(format!("`{name}` is declared with another keyword"))
                .label(declared, "declared here")
                .help(format!("write `{name} |= ..;` with no keyword")),
            Self::OtherParameters(name, declared) => {
                error(format!("an addition to `{name}` must repeat its parameters, under the same names"))
                    .label(declared, "declared here")
            }
            Self::Delimited(name, declared) => {
                error(format!("`|=` cannot join a delimited token to `{name}`"))
                    .label(declared, "declared here")
                    .help("declare a further token")
            }
            Self::Attribute => error("`|=` takes no attributes other than `allow` and `cfg`".to_owned())
                .help("to change the declaration's attributes, replace it with `override`"),
        }
    }
}

/// Applies the revisions among `items`, in their order, and takes them out of the list.
pub fn apply(items: &mut Vec<Item>, unparsed: &Unparsed, diagnostics: &mut Vec<Diagnostic>) {
    let revisions: Vec<Item> = items.extract_if(.., |item| item.revision.is_some()).collect();
    if revisions.is_empty() {
        return;
    }
    keep_included_entry(items);
    // A name that is declared twice is reported later, so either declaration will do here.
    let declarations: FxHashMap<String, usize> = items
        .iter()
        .enumerate()
        .filter_map(|(index, item)| Some((name(item)?.text.clone(), index)))
        .collect();
    let mut unknown_names = 0;
    for item in revisions {
        let (Some(revision), Some(Name { text, span })) = (item.revision, name(&item).cloned()) else {
            continue;
        };
        let result = match (declarations.get(&text), revision) {
            (Some(&index), Revision::Addition) => add(&mut items[index], item),
            (Some(&index), Revision::Override) => replace(&mut items[index], item),
            (None, _) if unparsed.may_declare(&text) => Ok(()),
            (None, _) => {
                unknown_names += 1;
                let known = if unknown_names <= MAX_SUGGESTIONS { &items[..] } else { &[] };
                let known = known.iter().filter_map(name).map(|name| &name.text[..]);
                let meant = closest(&text, known).map(str::to_owned);
                Err(Problem::NothingToRevise { revision, name: text, meant })
            }
        };
        diagnostics.extend(result.err().map(|problem| problem.into_diagnostic(span)));
    }
}

/// The name that `item` declares or revises.
fn name(item: &Item) -> Option<&Name> {
    match &item.kind {
        ItemKind::Rule(Rule { name, .. }) | ItemKind::Token(Token { name, .. }) => Some(name),
        _ => None,
    }
}

/// Makes the first included rule the entry, if no rule is `pub`. The entry would otherwise be the main
/// file's first rule, which in a dialect is only some new construct.
fn keep_included_entry(items: &mut [Item]) {
    if items.iter().any(|item| matches!(&item.kind, ItemKind::Rule(rule) if rule.public)) {
        return;
    }
    let mut included = items.iter_mut().filter(|item| item.span.source.index() > 0);
    let first = included.find_map(|item| match &mut item.kind {
        ItemKind::Rule(rule) if rule.parameters.is_empty() => Some(rule),
        _ => None,
    });
    if let Some(rule) = first {
        rule.public = true;
    }
}

/// Puts `new` in the place of `old`. An entry rule stays one, and a token stays in its mode.
fn replace(old: &mut Item, mut new: Item) -> Result<(), Problem> {
    if old.revision == Some(Revision::Override)
        && old.span.source == new.span.source
        && let Some(first) = name(old)
    {
        return Err(Problem::OverriddenTwice(first.text.clone(), first.span));
    }
    match (&mut old.kind, &mut new.kind) {
        (ItemKind::Rule(old), ItemKind::Rule(new)) => new.public |= old.public,
        (ItemKind::Token(old), ItemKind::Token(new)) if new.mode.is_none() => new.mode = old.mode.take(),
        _ => {}
    }
    *old = new;
    Ok(())
}

/// Appends the alternatives of `addition` to those of `old`.
fn add(old: &mut Item, addition: Item) -> Result<(), Problem> {
    let Some(Name { text, span }) = name(old).cloned() else { return Ok(()) };
    if addition.preamble.attributes.iter().any(|attribute| !is_allow(attribute)) {
        return Err(Problem::Attribute);
    }
    let mut added = match (&mut old.kind, addition.kind) {
        (ItemKind::Rule(old), ItemKind::Rule(new)) => {
            if !new.parameters.iter().map(|name| &name.text).eq(old.parameters.iter().map(|name| &name.text))
            {
                return Err(Problem::OtherParameters(text, span));
            }
            old.public |= new.public;
            new.alternatives
        }
        (ItemKind::Token(Token { closer: Some(_), .. }), _)
        | (_, ItemKind::Token(Token { closer: Some(_), .. })) => return Err(Problem::Delimited(text, span)),
        (ItemKind::Token(_), ItemKind::Rule(new)) if !new.public && new.parameters.is_empty() => {
            new.alternatives
        }
        (ItemKind::Token(old), ItemKind::Token(new)) if old.role == new.role => vec![alternative(new.body)],
        _ => return Err(Problem::OtherKind(text, span)),
    };
    old.preamble.docs.extend(addition.preamble.docs);
    match &mut old.kind {
        ItemKind::Rule(rule) => {
            // An `allow` covers the text of its item, and the new alternatives lie outside the rule's.
            for alternative in &mut added {
                let attributes = old.preamble.attributes.iter().chain(&addition.preamble.attributes);
                alternative.preamble.attributes.extend(attributes.filter_map(copy_of_allow));
            }
            rule.alternatives.append(&mut added);
        }
        ItemKind::Token(token) => {
            add_choices(&mut token.body, added);
            old.preamble.attributes.extend(addition.preamble.attributes);
        }
        _ => {}
    }
    Ok(())
}

/// Makes `body` a choice that includes `added`. Further additions join that choice, so that it grows no deeper.
fn add_choices(body: &mut Expr, mut added: Vec<Alternative>) {
    if !matches!(body.kind, ExprKind::Choice(_)) {
        let choice = Expr { kind: ExprKind::Choice(Vec::new()), height: 0, is_lazy: false, span: body.span };
        added.insert(0, alternative(std::mem::replace(body, choice)));
    }
    body.height = added.iter().map(|choice| choice.body.height + 1).fold(body.height, Ord::max);
    if let ExprKind::Choice(choices) = &mut body.kind {
        choices.append(&mut added);
    }
}

fn alternative(body: Expr) -> Alternative {
    Alternative { preamble: Preamble::default(), body, name: None, action: None }
}

fn is_allow(attribute: &Attribute<ItemAttribute>) -> bool {
    matches!(attribute.meaning, ItemAttribute::Allow(_))
}

fn copy_of_allow(attribute: &Attribute<ItemAttribute>) -> Option<Attribute<ItemAttribute>> {
    let ItemAttribute::Allow(lints) = &attribute.meaning else { return None };
    let meaning = ItemAttribute::Allow(lints.clone());
    Some(Attribute { name: attribute.name.clone(), meaning, span: attribute.span })
}
