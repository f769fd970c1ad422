//! The runtime's tables as constant expressions.

use std::borrow::Cow;

use keller_runtime::engines::cyk::CykTables;
use keller_runtime::engines::dfa::DfaTables;
use keller_runtime::engines::lr::LrTables;
use keller_runtime::forest::ForestTables;
use keller_runtime::metadata::{Names, Shapes, Strings, TerminalSets};
use keller_runtime::recovery::Endings;
use proc_macro2::{Literal, Punct, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// A value that emitted code can hold in a `static`.
pub trait Constant {
    fn constant(&self) -> TokenStream;
}

/// Each field is named, so that a new one cannot be forgotten.
macro_rules! structs {
    ($($module:ident::$name:ident { $($field:ident),* })*) => {$(
        impl Constant for $name {
            fn constant(&self) -> TokenStream {
                let $name { $($field),* } = self;
                $(let $field = $field.constant();)*
                quote!(rt::$module::$name { $($field: #$field),* })
            }
        }
    )*};
}

structs! {
    lr::LrTables {
        starts, action_rows, shared_rows, actions, action_checks, default_actions, splits, goto_columns, gotos,
        goto_checks, default_gotos, lefts, lengths, contexts, terminal_count
    }
    dfa::DfaTables { starts, columns, width, moves, contexts }
    cyk::CykTables {
        entries, nullable, letter_starts, letters, pair_starts, pairs, production_starts, productions,
        symbol_starts, symbols
    }
    recover::Endings { exit_starts, exits, symbols }
    forest::ForestTables { settled, token_names, rule_names, rule_roles, alternative_rules, alternative_names, production_starts, productions, roots, piece_alternatives, piece_widths, piece_ends, piece_parts }
    vocabulary::Names { tokens, displays, phrases, phrase_starts, phrase_follows, closers }
    vocabulary::Shapes {
        tokens, rules, labels, shape_rules, shape_names, roots, steps, step_starts, deferred_lengths
    }
    vocabulary::Strings { text, ends }
    vocabulary::TerminalSets { terminals, ends }
}

macro_rules! numbers {
    ($($ty:ty),*) => {$(
        impl Constant for $ty {
            fn constant(&self) -> TokenStream {
                Literal::u64_unsuffixed((*self).into()).into_token_stream()
            }
        }

        impl Constant for Cow<'static, [$ty]> {
            fn constant(&self) -> TokenStream {
                let mut items: Vec<TokenTree> = Vec::with_capacity(2 * self.len());
                for &number in self.iter() {
                    items.push(Literal::u64_unsuffixed(number.into()).into());
                    items.push(Punct::new(',', Spacing::Alone).into());
                }
                let items = TokenStream::from_iter(items);
                quote!(Cow::Borrowed(&[#items]))
            }
        }
    )*};
}

numbers!(u8, u16, u32, u64);

impl Constant for bool {
    fn constant(&self) -> TokenStream {
        self.into_token_stream()
    }
}

impl Constant for Cow<'static, [bool]> {
    fn constant(&self) -> TokenStream {
        let items = self.iter();
        quote!(Cow::Borrowed(&[#(#items),*]))
    }
}

impl Constant for Cow<'static, str> {
    fn constant(&self) -> TokenStream {
        quote!(Cow::Borrowed(#self))
    }
}
