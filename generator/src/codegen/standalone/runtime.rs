//! The runtime's source as one module that works wherever it stands.
//!
//! Only the modules that the parser reaches are taken. Their files are put inline, their tests and
//! optional features are dropped, and `crate::x` becomes `super::super::x`, so nothing depends on the
//! crate around them.

use std::collections::{BTreeMap, BTreeSet};

use keller_runtime::embed::FILES;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, Item, UseTree};

use super::Kernels;
use crate::codegen::emit::Destination;

/// The one file with `unsafe`, and what takes its place without it.
const VECTOR_KERNEL: (&str, &str) = ("kernels/vector.rs", "pub use super::word::find;");

/// The modules whose doc comments users read. The others lose theirs, which are for maintainers.
const DOCUMENTED: [&str; 5] = ["document", "error", "forest", "stream", "tree"];

/// The modules whose submodules are taken one by one, so that a parser carries only its own engine.
const GROUPS: [&str; 2] = ["engines", FORMAT];

/// The submodules that only extend their parent for one feature, each with the module of `rt` that a parser
/// names if it has that feature.
const EXTENSIONS: [(&str, &str); 1] = [("recovery/classified", "classified")];

/// What decides which source text a parser carries.
#[derive(Clone, Copy)]
struct Needs<'a> {
    kernels: Kernels,
    /// The modules of `rt` that the parser names.
    used: &'a BTreeSet<String>,
}

/// The module of the runtime that emitted code calls `rt`.
const FORMAT: &str = "format_2";

/// The module `name`, with all of the runtime that `parser` uses, and beside it the runtime's
/// public types.
pub fn module(name: &Ident, parser: &TokenStream, kernels: Kernels) -> TokenStream {
    let mut used = BTreeSet::new();
    mentions(parser.clone(), "rt", &mut used);
    let mut wanted: BTreeSet<String> = used.iter().map(|module| format!("{FORMAT}/{module}")).collect();
    wanted.insert(FORMAT.to_owned());
    let mut modules = BTreeMap::new();
    while let Some(path) = wanted.pop_first() {
        if !modules.contains_key(&path)
            && let Some(body) = load(&path, Needs { kernels, used: &used }, &mut wanted)
        {
            modules.insert(path, body);
        }
    }
    let (items, allowances) = (nested(&modules, None), crate::codegen::emit::allowances());
    let exports = exports(|module| modules.contains_key(module));
    quote! {
        /// The parts of Keller's runtime that this parser uses.
        #[doc(hidden)]
        #allowances
        #[allow(missing_docs, missing_copy_implementations, missing_debug_implementations, rustdoc::all)]
        #[allow(elided_lifetimes_in_paths, impl_trait_redundant_captures, trivial_casts, variant_size_differences)]
        pub mod #name {
            #items
            pub mod exports {
                pub use super::super::#name as runtime;
                #(pub use super::#exports;)*
            }
        }
        // A glob gives way to any other item of the same name.
        #[allow(unused_imports, unreachable_pub)]
        pub use self::#name::exports::*;
    }
}

/// The declarations of those `modules` that lie directly in `parent`, or at the root.
fn nested(modules: &BTreeMap<String, TokenStream>, parent: Option<&str>) -> TokenStream {
    let declarations = modules.iter().filter_map(|(path, body)| {
        let (outer, name) =
            path.split_once('/').map_or((None, &path[..]), |(outer, name)| (Some(outer), name));
        (outer == parent).then(|| {
            let (name, members) = (Ident::new(name, Span::call_site()), nested(modules, Some(path)));
            quote!(pub mod #name { #body #members })
        })
    });
    declarations.collect()
}

/// What the runtime crate has at its root, from the modules that are taken.
fn exports(is_taken: impl Fn(&str) -> bool) -> Vec<UseTree> {
    let root = FILES.iter().find(|(file, _)| *file == "lib.rs").map_or("", |(_, text)| text);
    let items = syn::parse_file(root).expect("the runtime is valid Rust").items.into_iter();
    let trees = items.filter_map(|item| if let Item::Use(item) = item { Some(item.tree) } else { None });
    trees.filter(|tree| matches!(tree, UseTree::Path(path) if is_taken(&path.ident.to_string()))).collect()
}

/// The body of the module at `path`. The modules that it names from the root are added to `wanted`.
fn load(path: &str, needs: Needs<'_>, wanted: &mut BTreeSet<String>) -> Option<TokenStream> {
    let is_it = |file: &str| file.strip_prefix(path).is_some_and(|rest| rest == ".rs" || rest == "/mod.rs");
    let text = match *FILES.iter().find(|(file, _)| is_it(file))? {
        (file, _) if file == VECTOR_KERNEL.0 && needs.kernels == Kernels::Safe => VECTOR_KERNEL.1,
        (_, text) => text,
    };
    let is_documented = DOCUMENTED.iter().any(|&module| path.split('/').next() == Some(module));
    let text = with_verbatim_macros(&trimmed(text, is_documented), path, wanted);
    let file = syn::parse_file(&text).expect("the runtime is valid Rust");
    let (attributes, items) = (file.attrs, inline(file.items, path, needs, wanted));
    Some(quote!(#(#attributes)* #items))
}

fn inline(items: Vec<Item>, path: &str, needs: Needs<'_>, wanted: &mut BTreeSet<String>) -> TokenStream {
    let (mut body, mut names) = (TokenStream::new(), BTreeSet::new());
    for item in items {
        match item {
            Item::Mod(module) if module.attrs.iter().any(is_for_tests_or_a_feature) => {}
            Item::Use(import) if names_the_adapter(&import.tree) => {}
            Item::Mod(_) if GROUPS.contains(&path) => {}
            Item::Mod(syn::ItemMod { attrs, vis, ident, content, .. }) => {
                let path = format!("{path}/{ident}");
                if EXTENSIONS.iter().any(|&(module, user)| module == path && !needs.used.contains(user)) {
                    continue;
                }
                let inner = match content {
                    Some((_, items)) => inline(items, &path, needs, wanted),
                    None => load(&path, needs, wanted).unwrap_or_else(|| panic!("{path} is not embedded")),
                };
                let (outer, own): (Vec<_>, Vec<_>) =
                    attrs.iter().partition(|a| matches!(a.style, syn::AttrStyle::Outer));
                body.extend(quote!(#(#outer)* #vis mod #ident { #(#own)* #inner }));
            }
            item => {
                let tokens = item.into_token_stream();
                mentions(tokens.clone(), "crate", wanted);
                mentions(tokens.clone(), "alloc", &mut names);
                body.extend(relative(tokens, path.split('/').count()));
            }
        }
    }
    // Only at a crate's root does `extern crate` reach other modules.
    if names.is_empty() { body } else { quote!(extern crate alloc; #body) }
}

/// `text` with each macro definition and call at its top level marked to keep its layout, which no
/// formatter could give back. rustfmt starts such an item in the first column, and ends it with `}` there.
fn with_verbatim_macros(text: &str, path: &str, wanted: &mut BTreeSet<String>) -> String {
    let root = "super::".repeat(path.split('/').count());
    let (mut marked, mut lines) = (String::new(), text.split_inclusive('\n'));
    while let Some(line) = lines.next() {
        let first_word = line.split(' ').next().unwrap_or_default();
        if !(first_word.ends_with('!') && !first_word.starts_with('/') && line.ends_with("{\n")) {
            marked.push_str(line);
            continue;
        }
        let body: String = lines.by_ref().take_while(|&line| line != "}\n").collect();
        let item = format!("{line}{body}}}\n");
        mentions(item.parse().expect("the runtime is valid Rust"), "crate", wanted);
        marked.push_str(&Destination::File.verbatim(&item.replace("crate::", &root)).to_string());
    }
    marked
}

/// Whether `tree` starts with `crate::format_1`. A standalone parser needs no older format.
fn names_the_adapter(tree: &UseTree) -> bool {
    matches!(tree, UseTree::Path(root) if matches!(&*root.tree, UseTree::Path(next) if next.ident == "format_1"))
}

/// Whether `attribute` is `#[cfg(test)]` or `#[cfg(feature = "..")]`. In a standalone parser these would
/// test the user's crate, so the runtime puts them only on whole modules, which can be left out.
fn is_for_tests_or_a_feature(attribute: &Attribute) -> bool {
    attribute.path().is_ident("cfg")
        && attribute
            .parse_args::<syn::Meta>()
            .is_ok_and(|condition| condition.path().is_ident("test") || condition.path().is_ident("feature"))
}

/// Drops the doc comments, or only their Rust examples, which would become tests of the user's crate.
fn trimmed(text: &str, keeps_docs: bool) -> String {
    let mut fence = None;
    let is_kept = |line: &&str| {
        let doc = line.trim_start().strip_prefix("///").or(line.trim_start().strip_prefix("//!"));
        match (doc.and_then(|doc| doc.trim().strip_prefix("```")), fence) {
            _ if !keeps_docs => doc.is_none(),
            (Some(language), None) => *fence.insert(language == "text"),
            (Some(_), Some(_)) => fence.take() == Some(true),
            (None, _) => fence != Some(false),
        }
    };
    text.lines().filter(is_kept).flat_map(|line| [line, "\n"]).collect()
}

/// Collects each `name` of `root::name` and `root::{name, ..}`, and `group/name` for the members of
/// a group.
fn mentions(tokens: TokenStream, root: &str, names: &mut BTreeSet<String>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => mentions(group.stream(), root, names),
            TokenTree::Ident(word) if word == root => next_segments(&tokens[at + 1..], "", names),
            _ => {}
        }
    }
}

/// Collects the names with which a path goes on in `rest`, each after `prefix`.
fn next_segments(rest: &[TokenTree], prefix: &str, names: &mut BTreeSet<String>) {
    let list: Vec<TokenTree>;
    let paths: Vec<&[TokenTree]> = match after_separator(rest) {
        None => return,
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
            list = group.stream().into_iter().collect();
            list.split(|token| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ',')).collect()
        }
        Some(_) => vec![&rest[2..]],
    };
    for (first, rest) in paths.into_iter().filter_map(<[_]>::split_first) {
        let name = format!("{prefix}{first}");
        if GROUPS.contains(&name.as_str()) {
            next_segments(rest, &format!("{name}/"), names);
        }
        names.insert(name);
    }
}

/// `tokens` with each path from `crate` made relative to a module `depth` below the root.
fn relative(tokens: TokenStream, depth: usize) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let rewritten = tokens.iter().enumerate().map(|(at, token)| match token {
        TokenTree::Group(group) => {
            Group::new(group.delimiter(), relative(group.stream(), depth)).into_token_stream()
        }
        TokenTree::Ident(word) if word == "crate" && after_separator(&tokens[at + 1..]).is_some() => {
            let supers = std::iter::repeat_n(quote!(super), depth);
            quote!(#(#supers)::*)
        }
        token => token.into_token_stream(),
    });
    rewritten.collect()
}

/// The token after `::`, if `tokens` begin with that.
fn after_separator(tokens: &[TokenTree]) -> Option<&TokenTree> {
    match tokens {
        [TokenTree::Punct(a), TokenTree::Punct(b), next, ..] if a.as_char() == ':' && b.as_char() == ':' => {
            Some(next)
        }
        _ => None,
    }
}
