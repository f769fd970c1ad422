//! The runtime's tables as constant expressions, through the constructors of format 2.

use std::borrow::Cow;

use keller_runtime::engines::cyk::CykTables;
use keller_runtime::engines::dfa::DfaTables;
use keller_runtime::engines::lr::LrTables;
use keller_runtime::error::Examples;
use keller_runtime::forest::tables::ForestTables;
use keller_runtime::id::{Context, Terminal};
use keller_runtime::lexing::{
    Candidate, Commands, Conditions, Decoder, Delimiter, Indentation, LexState, LexTables, Mode, ModeChange,
    Network, Node, NodeId, Tag,
};
use keller_runtime::metadata::{Names, Shapes, Strings, TerminalSets};
use keller_runtime::recovery::{Endings, FusedStacks, PrunedStacks};
use proc_macro2::{Literal, Punct, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// A value that emitted code can hold in a `static`.
pub trait Constant {
    /// A constant expression for the value. An array becomes a reference to a slice.
    fn constant(&self) -> TokenStream;
}

/// A table is `new()` followed by a call for each field that differs from what `new()` gives. The
/// pattern names every field, so a new field cannot be forgotten here.
macro_rules! tables {
    ($($module:ident::$name:ident { $($method:ident($field:ident)),* $(,)? })*) => {$(
        impl Constant for $name {
            fn constant(&self) -> TokenStream {
                let ($name { $($field),* }, empty) = (self, $name::new());
                let mut code = quote!(rt::$module::$name::new());
                $(if *$field != empty.$field {
                    let value = $field.constant();
                    code.extend(quote!(.$method(#value)));
                })*
                code
            }
        }
    )*};
}

tables! {
    parser::Names {
        with_closers(closers),
        with_tokens(tokens),
        with_displays(displays),
        with_phrases(phrases),
        with_phrase_first_sets(phrase_first_sets),
        with_phrase_predecessors(phrase_predecessors),
        with_examples(examples),
    }
    parser::Examples {
        with_cores(cores),
        with_terminals(terminals),
        with_core_lists(core_lists),
        with_core_list_ends(core_list_ends),
        with_details(details),
        with_messages(messages),
    }
    parser::Shapes {
        with_shape_rules(shape_rules),
        with_roots(roots),
        with_steps(steps),
        with_step_starts(step_starts),
        with_deferred_lengths(deferred_lengths),
        with_tokens(tokens),
        with_rules(rules),
        with_labels(labels),
        with_shape_names(shape_names),
    }
    lexer::LexTables {
        with_classes(classes),
        with_rows(rows),
        with_starts(starts),
        with_ranks(ranks),
        with_roles(roles),
        with_mode_changes(mode_changes),
        with_delimiters(delimiters),
        with_line_enders(line_enders),
        with_implied(implied),
        with_commands(commands),
        with_conditions(conditions),
        with_network(network),
        with_gap_lookaheads(gap_lookaheads),
        with_gap_contexts(gap_contexts),
        with_class_count(class_count),
        with_decoder(decoder),
        with_last_looping(last_looping),
        with_every_token(every_token),
        with_indentation(indentation),
        with_utf8(utf8),
        with_skips_bom(skips_bom),
    }
    lexer::Commands {
        with_change_ends(change_ends),
        with_kinds(kinds),
        with_insertions(insertions),
        with_may_end(may_end),
        with_empty_tokens(empty_tokens),
    }
    lexer::Conditions {
        with_candidates(candidates),
        with_ends(ends),
    }
    lexer::Network {
        with_tokens(tokens),
        with_entries(entries),
        with_competes(competes),
        with_nodes(nodes),
        with_first_bytes(first_bytes),
        with_steps_per_byte(steps_per_byte),
    }
    lexer::Decoder {
        with_trie(trie),
        with_targets(targets),
        with_class_count(class_count),
    }
    dfa::DfaTables {
        with_starts(starts),
        with_columns(columns),
        with_transitions(transitions),
        with_contexts(contexts),
        with_width(width),
    }
    lr::LrTables {
        with_starts(starts),
        with_action_rows(action_rows),
        with_shared_rows(shared_rows),
        with_actions(actions),
        with_action_checks(action_checks),
        with_default_actions(default_actions),
        with_splits(splits),
        with_goto_columns(goto_columns),
        with_gotos(gotos),
        with_goto_checks(goto_checks),
        with_default_gotos(default_gotos),
        with_left_sides(left_sides),
        with_lengths(lengths),
        with_contexts(contexts),
        with_exits(exits),
        with_error_reductions(error_reductions),
        with_prunes_stacks(prunes_stacks),
        with_terminal_count(terminal_count),
    }
    cyk::CykTables {
        with_entries(entries),
        with_nullable(nullable),
        with_terminal_rule_starts(terminal_rule_starts),
        with_terminal_rules(terminal_rules),
        with_pair_starts(pair_starts),
        with_pairs(pairs),
        with_production_starts(production_starts),
        with_productions(productions),
        with_symbol_starts(symbol_starts),
        with_symbols(symbols),
    }
    forest::ForestTables {
        with_rule_roles(rule_roles),
        with_alternative_rules(alternative_rules),
        with_production_starts(production_starts),
        with_productions(productions),
        with_roots(roots),
        with_piece_alternatives(piece_alternatives),
        with_piece_widths(piece_widths),
        with_piece_ends(piece_ends),
        with_piece_parts(piece_parts),
        with_choices(choices),
        with_opening_starts(opening_starts),
        with_openings(openings),
        with_cycles(cycles),
        with_settles_all(settles_all),
        with_keeps_spines(keeps_spines),
        with_precedence_resolved(precedence_resolved),
        with_token_names(token_names),
        with_rule_names(rule_names),
        with_alternative_names(alternative_names),
    }
    recovery::Endings {
        with_exit_starts(exit_starts),
        with_exits(exits),
        with_conditions(conditions),
        with_symbols(symbols),
    }
    recovery::FusedStacks {
        with_frames(frames),
        with_points(points),
        with_pruned(pruned),
    }
    recovery::PrunedStacks {
        with_states(states),
        with_predecessors(predecessors),
    }
}

/// Each of these is a call of `new` with its fields in order.
macro_rules! records {
    ($($module:ident::$name:ident { $($field:ident),* })*) => {$(
        impl Constant for $name {
            fn constant(&self) -> TokenStream {
                let $name { $($field),* } = self;
                let arguments = [$($field.constant()),*];
                quote!(rt::$module::$name::new(#(#arguments),*))
            }
        }
    )*};
}

records! {
    parser::Strings { text, ends }
    parser::TerminalSets { terminals, ends }
    lexer::Candidate { terminal, at_end, before, not_before }
    lexer::Indentation { newline, indent, dedent }
    lexer::Tag { before, rest, tag, after, head }
}

macro_rules! ids {
    ($($module:ident::$name:ident),*) => {$(
        impl Constant for $name {
            fn constant(&self) -> TokenStream {
                let number = self.0.constant();
                quote!(rt::$module::$name(#number))
            }
        }
    )*};
}

ids!(parser::Context, parser::Terminal, lexer::LexState, lexer::Mode, lexer::NodeId);

macro_rules! numbers {
    ($($ty:ty),*) => {$(
        impl Constant for $ty {
            fn constant(&self) -> TokenStream {
                Literal::u64_unsuffixed((*self).into()).into_token_stream()
            }
        }

        // A table can hold millions of numbers, so this avoids a `TokenStream` for each.
        impl Constant for Cow<'static, [$ty]> {
            fn constant(&self) -> TokenStream {
                let mut items: Vec<TokenTree> = Vec::with_capacity(2 * self.len());
                for &number in self.iter() {
                    items.push(Literal::u64_unsuffixed(number.into()).into());
                    items.push(Punct::new(',', Spacing::Alone).into());
                }
                let items = TokenStream::from_iter(items);
                quote!(&[#items])
            }
        }
    )*};
}

numbers!(u8, u16, u32, u64);

macro_rules! lists {
    ($($ty:ty),*) => {$(
        impl Constant for Cow<'static, [$ty]> {
            fn constant(&self) -> TokenStream {
                let items = self.iter().map(Constant::constant);
                quote!(&[#(#items),*])
            }
        }
    )*};
}

lists!(bool, ModeChange, Delimiter, Candidate, Node, NodeId);

impl Constant for bool {
    fn constant(&self) -> TokenStream {
        self.into_token_stream()
    }
}

impl Constant for Cow<'static, str> {
    fn constant(&self) -> TokenStream {
        quote!(#self)
    }
}

impl Constant for Option<Indentation> {
    fn constant(&self) -> TokenStream {
        match self.as_ref().map(Constant::constant) {
            Some(tokens) => quote!(Some(#tokens)),
            None => quote!(None),
        }
    }
}

impl Constant for ModeChange {
    fn constant(&self) -> TokenStream {
        let (variant, mode) = match self {
            ModeChange::Stay => (quote!(Stay), None),
            ModeChange::Pop => (quote!(Pop), None),
            ModeChange::Push(mode) => (quote!(Push), Some(mode.constant())),
            ModeChange::Switch(mode) => (quote!(Switch), Some(mode.constant())),
        };
        let mode = mode.map(|mode| quote!((#mode)));
        quote!(rt::lexer::ModeChange::#variant #mode)
    }
}

impl Constant for Node {
    fn constant(&self) -> TokenStream {
        let (variant, first, second) = match self {
            Node::Match(start, next) => (quote!(Match), start.constant(), next),
            Node::Either(first, second) => (quote!(Either), first.constant(), second),
            Node::Lazy(first, second) => (quote!(Lazy), first.constant(), second),
            Node::Call(body, next) => (quote!(Call), body.constant(), next),
            Node::Return => return quote!(rt::lexer::Node::Return),
        };
        let second = second.constant();
        quote!(rt::lexer::Node::#variant(#first, #second))
    }
}

impl Constant for Delimiter {
    fn constant(&self) -> TokenStream {
        let Delimiter { terminal, closer, reopener, tag } = self;
        let arguments = [terminal.constant(), closer.constant(), reopener.constant()];
        let tag = tag.as_ref().map(Constant::constant).map(|tag| quote!(.with_tag(#tag)));
        quote!(rt::lexer::Delimiter::new(#(#arguments),*) #tag)
    }
}
