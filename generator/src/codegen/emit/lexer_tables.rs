//! The lexer's tables as Rust.

use keller_runtime::id::Terminal;
use keller_runtime::lexing::{Delimiter, Indentation, LexState, LexTables, Mode, ModeChange, Tag};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// A constant expression that equals `tables`. `runtime` is the path of the runtime, and `cow` that of
/// `alloc::borrow::Cow`.
pub fn quote_tables(tables: &LexTables, runtime: &TokenStream, cow: &TokenStream) -> TokenStream {
    let number = |value: u32| Literal::u32_unsuffixed(value);
    let list = |items: &mut dyn Iterator<Item = u32>| {
        let items = items.map(number);
        quote!(#cow::Borrowed(&[#(#items),*]))
    };
    let wrap = |path: TokenStream, value: u32| {
        let value = number(value);
        quote!(#runtime::#path(#value))
    };
    let state = |state: LexState| wrap(quote!(lexer::LexState), state.0);
    let terminal = |terminal: Terminal| wrap(quote!(ids::Terminal), terminal.0.into());
    let option = |value: Option<TokenStream>| match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    };

    let mode_changes = tables.mode_changes.iter().map(|change| {
        let with = |variant, Mode(mode)| {
            let mode = wrap(quote!(lexer::Mode), mode);
            quote!(#runtime::lexer::ModeChange::#variant(#mode))
        };
        match *change {
            ModeChange::Stay => quote!(#runtime::lexer::ModeChange::Stay),
            ModeChange::Pop => quote!(#runtime::lexer::ModeChange::Pop),
            ModeChange::Push(mode) => with(quote!(Push), mode),
            ModeChange::Switch(mode) => with(quote!(Switch), mode),
        }
    });
    let delimiters = tables.delimiters.iter().map(|&Delimiter { terminal: token, closer, reopener, tag }| {
        let (token, closer, reopener) = (terminal(token), state(closer), state(reopener));
        let tag = option(tag.map(|Tag { before, rest, tag, after, head }| {
            let [before, rest, tag, after, head] = [before, rest, tag, after, head].map(state);
            quote!(#runtime::lexer::Tag { before: #before, rest: #rest, tag: #tag, after: #after, head: #head })
        }));
        quote!(#runtime::lexer::Delimiter { terminal: #token, closer: #closer, reopener: #reopener, tag: #tag })
    });
    let indentation = option(tables.indentation.map(|Indentation { newline, indent, dedent }| {
        let [newline, indent, dedent] = [newline, indent, dedent].map(terminal);
        quote!(#runtime::lexer::Indentation { newline: #newline, indent: #indent, dedent: #dedent })
    }));

    let classes = list(&mut tables.classes.iter().map(|&class| class.into()));
    let rows = list(&mut tables.rows.iter().copied());
    let starts = list(&mut tables.starts.iter().copied());
    let ranks = list(&mut tables.ranks.iter().map(|&rank| rank.into()));
    let roles = list(&mut tables.roles.iter().map(|&role| role.into()));
    let (class_count, last_looping) = (number(tables.class_count), state(tables.last_looping));
    let every_token = wrap(quote!(ids::Context), tables.every_token.0.into());
    let (utf8, skips_bom) = (tables.utf8, tables.skips_bom);
    quote! {
        #runtime::lexer::LexTables {
            classes: #classes,
            class_count: #class_count,
            rows: #rows,
            last_looping: #last_looping,
            starts: #starts,
            every_token: #every_token,
            ranks: #ranks,
            roles: #roles,
            mode_changes: #cow::Borrowed(&[#(#mode_changes),*]),
            delimiters: #cow::Borrowed(&[#(#delimiters),*]),
            indentation: #indentation,
            utf8: #utf8,
            skips_bom: #skips_bom,
        }
    }
}
