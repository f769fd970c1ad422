//! The semantic values that `parse` builds: their types, and how each alternative computes its value.

use proc_macro2::{Delimiter, Ident, TokenStream};
use quote::quote;

use super::Settings;

/// The Rust type of a symbol's value.
#[derive(Clone, Debug)]
pub enum ValueType {
    /// `&'input str`, or `&'input [u8]`: the matched text, which is the value of a token and of a
    /// rule with no declared type.
    Text,
    /// `Range<usize>`: the value of `@`.
    Span,
    /// A type as the author wrote it, or a run of its tokens inside [`ValueType::Spliced`].
    Rust(TokenStream),
    /// A template's type with its parameters substituted. The pieces, concatenated, spell one type:
    /// `Box<T>` with a token for `T` is `[Rust("Box <"), Text, Rust(">")]`.
    Spliced(Vec<ValueType>),
    /// A piece of [`ValueType::Spliced`] inside `( )` or `[ ]`. A `TokenStream` cannot hold an
    /// unmatched bracket, so the brackets cannot go in the neighbouring pieces.
    Bracketed(Delimiter, Box<ValueType>),
    /// `Option<T>`: the value of `X?`.
    Option(Box<ValueType>),
    /// `Vec<T>`: the value of a repetition or a separated list.
    Vec(Box<ValueType>),
    /// A tuple: the value of a group that selects several values. The empty tuple is `()`.
    Tuple(Vec<ValueType>),
}

/// How an alternative computes its value from the values of its parts.
///
/// Lowering makes every implicit value explicit, so code generation needs no rule for defaults:
///
/// | Alternative | Recipe |
/// |---|---|
/// | `"(" Expr ")"` | `Pass(Part(1))` |
/// | `(k:Key ":" v:Value)` | `Tuple([Part(0), Part(2)])` |
/// | `L "," X`, in the helper rule `L` of `X ++ ","` | `Push(Part(0), Part(2))` |
/// | `"-" e:Expr => { -e }` | `Action`, with the parameter `(e, Part(1))` |
#[derive(Clone, Debug)]
pub enum Recipe {
    /// The bound value, unchanged.
    Pass(Binding),
    /// The text that the alternative covers.
    Text,
    /// A tuple of the bound values, or `()` if there are none.
    Tuple(Vec<Binding>),
    /// `Option::None`.
    None,
    /// `Option::Some` of the bound value.
    Some(Binding),
    /// A new `Vec` of the bound values, which may be empty.
    List(Vec<Binding>),
    /// The first value, a `Vec`, with the second value pushed onto it.
    Push(Binding, Binding),
    /// The first value, a `Vec`, followed by the items of the second, also a `Vec`.
    Append(Binding, Binding),
    /// The result of running a block of Rust.
    Action(Action),
}

/// An input to a [`Recipe`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binding {
    /// The value of the part at this index of [`Alternative::parts`](super::Alternative::parts).
    Part(usize),
    /// `@`: the span of input that the whole alternative covers.
    Span,
    /// `@<`, `@>` or `@.label`: where some of the alternative's parts lie in the input.
    Located(Located),
}

/// The span of the parts `first..end` of an alternative, or one end of that span.
///
/// If those parts cover no text, the span is empty, and lies after the last token that the
/// alternative has before them. If there is no such token, it lies at the start of the alternative's
/// span. So it never lies outside that span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Located {
    /// The index of the first part.
    pub first: usize,
    /// The index after the last part.
    pub end: usize,
    /// Whether the value is the span's start, a `usize`, and not the whole span.
    pub only_start: bool,
}

impl Recipe {
    /// The values that the recipe uses, in the order in which it takes them.
    pub fn bindings(&self) -> Vec<Binding> {
        match self {
            Recipe::Text | Recipe::None => Vec::new(),
            &Recipe::Pass(only) | &Recipe::Some(only) => vec![only],
            Recipe::Tuple(items) | Recipe::List(items) => items.clone(),
            &Recipe::Push(list, item) | &Recipe::Append(list, item) => vec![list, item],
            Recipe::Action(action) => action.parameters.iter().map(|&(_, binding)| binding).collect(),
        }
    }
}

impl Binding {
    /// The type of a span or an offset, or `None` for a part, which has the type of its symbol.
    pub fn location_type(self, settings: &Settings) -> Option<ValueType> {
        match self {
            Binding::Part(_) => None,
            Binding::Located(Located { only_start: true, .. }) => Some(ValueType::Rust(
                settings.position.as_ref().map_or(quote!(usize), |position| position.ty.clone()),
            )),
            Binding::Span | Binding::Located(_) => Some(ValueType::Span),
        }
    }
}

/// A semantic action: `=> { .. }`.
#[derive(Clone, Debug)]
pub struct Action {
    /// The variables that the body can use, one for each label, and the value bound to each.
    pub parameters: Vec<(Ident, Binding)>,
    /// In a template: each parameter that the body may use as a type, with the type of its argument.
    pub type_arguments: Vec<(Ident, ValueType)>,
    /// The block, with its braces. In a macro its tokens keep their spans, so that rustc's errors
    /// point at the grammar.
    pub body: TokenStream,
    /// Whether the action can fail: it has a `?` or a `return` outside any closure or nested item.
    /// The operand of such a `return` is a `Result`.
    pub fallible: bool,
    /// Whether the value of the block is itself a `Result`, as after `=>?`.
    pub gives_result: bool,
}
