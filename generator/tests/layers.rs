//! Checks that each layer of the generator uses only itself and the layers before it.
//!
//! A layer can reach another only through the crate's root, so the check finds every path in the source
//! that leads to the root, by `crate::` or by enough `super::`, and looks at the name that follows. It
//! reads tokens, so comments and string literals do not count, and code behind any feature does.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The folders of `src`, from the bottom up.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Layer {
    Base,
    Theory,
    Front,
    Analysis,
    Tables,
    Codegen,
    Tools,
}

impl Layer {
    fn of_folder(name: &str) -> Option<Layer> {
        Some(match name {
            "base" => Layer::Base,
            "theory" => Layer::Theory,
            "front" => Layer::Front,
            "analysis" => Layer::Analysis,
            "tables" => Layer::Tables,
            "codegen" => Layer::Codegen,
            "tools" => Layer::Tools,
            _ => return None,
        })
    }

    /// Whether this layer may use a name of the crate's root. No layer may use a name that is not
    /// listed, so a new re-export in `lib.rs` cannot open a way around the check.
    fn may_use(self, name: &str) -> bool {
        let lowest_user = match name {
            "diagnostic" | "limits" | "options" | "source" => Some(Layer::Base),
            "standalone" | "Compilation" | "build_plan" => Some(Layer::Codegen),
            _ if name.starts_with("compile") => Some(Layer::Codegen),
            "draw" | "editor" | "format" | "import" | "interpret" | "workbench" => Some(Layer::Tools),
            _ => Layer::of_folder(name),
        };
        lowest_user.is_some_and(|lowest| self >= lowest)
    }
}

/// `base` and `theory` know nothing of Rust's syntax or of the runtime, so they may not use these crates.
const CRATES_ABOVE_THEORY: [&str; 4] = ["syn", "quote", "proc_macro2", "keller_runtime"];

/// Lists what `source` uses and may not, where `file` is the path of the source within `src`.
fn violations(file: &Path, source: &str) -> Vec<String> {
    let folder = file.iter().next().unwrap().to_str().unwrap();
    let layer = Layer::of_folder(folder).unwrap_or_else(|| panic!("`{folder}` is not a layer"));
    let depth = file.iter().count() - usize::from(file.ends_with("mod.rs"));
    let mut checker = Checker { layer, violations: Vec::new() };
    checker.check_tokens(source.parse().expect("the source is Rust"), depth);
    checker.violations
}

struct Checker {
    layer: Layer,
    violations: Vec<String>,
}

impl Checker {
    /// Checks the code of a module that lies `depth` modules below the root.
    fn check_tokens(&mut self, tokens: TokenStream, depth: usize) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for (index, token) in tokens.iter().enumerate() {
            let (before, after) = (&tokens[..index], &tokens[index + 1..]);
            match token {
                TokenTree::Group(group) => match before {
                    // Paths in quoted code belong to the generated parser.
                    [.., name, bang] if is(bang, "!") && (is(name, "quote") || is(name, "quote_spanned")) => {
                    }
                    [.., keyword, _] if is(keyword, "mod") => self.check_tokens(group.stream(), depth + 1),
                    _ => self.check_tokens(group.stream(), depth),
                },
                TokenTree::Ident(name) => {
                    let is_renamed = after.first().is_some_and(|next| is(next, "as"));
                    let is_imported = before.last().is_some_and(|keyword| is(keyword, "use"));
                    let continues = strip_separator(after).is_some();
                    let follows_super = matches!(before, [.., parent, _, _] if is(parent, "super"));
                    if (name == "crate" || name == "super" && !follows_super) && (continues || is_renamed) {
                        self.check_path(&tokens[index..], depth);
                    } else if self.layer <= Layer::Theory
                        && (continues || is_imported)
                        && CRATES_ABOVE_THEORY.iter().any(|forbidden| name == forbidden)
                    {
                        self.violations.push(name.to_string());
                    }
                }
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
    }

    /// Follows a path, or a tree of a `use`, that starts `depth` modules below the root.
    fn check_path(&mut self, path: &[TokenTree], depth: usize) {
        match path {
            [] => {}
            [first, rest @ ..] if is(first, "crate") || is(first, "super") => {
                let depth = if is(first, "crate") { 0 } else { depth.saturating_sub(1) };
                match strip_separator(rest) {
                    Some(rest) => self.check_path(rest, depth),
                    // Under another name, the root would hide from this check.
                    None if depth == 0 => self.violations.push("crate".to_owned()),
                    None => {}
                }
            }
            [TokenTree::Group(group), ..] if group.delimiter() == Delimiter::Brace => {
                let trees: Vec<TokenTree> = group.stream().into_iter().collect();
                trees.split(|token| is(token, ",")).for_each(|tree| self.check_path(tree, depth));
            }
            [name, ..] if depth == 0 && !self.layer.may_use(&name.to_string()) => {
                self.violations.push(format!("crate::{name}"));
            }
            _ => {}
        }
    }
}

/// Whether `token` is the identifier or the punctuation `text`.
fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(name) => name == text,
        TokenTree::Punct(punct) => text.chars().eq([punct.as_char()]),
        TokenTree::Group(_) | TokenTree::Literal(_) => false,
    }
}

/// The tokens after a leading `::`, if there is one.
fn strip_separator(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    match tokens {
        [first, second, rest @ ..] if is(first, ":") && is(second, ":") => Some(rest),
        _ => None,
    }
}

fn src() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn rust_files(path: PathBuf) -> Vec<PathBuf> {
    match path.is_dir() {
        true => entries(&path).into_iter().flat_map(rust_files).collect(),
        false => Vec::from_iter(path.extension().is_some_and(|extension| extension == "rs").then_some(path)),
    }
}

#[test]
fn src_holds_only_the_root_and_the_layers() {
    for path in entries(&src()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(name == "lib.rs" || Layer::of_folder(name).is_some(), "`src/{name}` is not a layer");
    }
}

#[test]
fn each_layer_uses_only_what_lies_below_it() {
    let files: Vec<_> =
        entries(&src()).into_iter().filter(|path| path.is_dir()).flat_map(rust_files).collect();
    assert!(files.len() > 100, "only {} source files were found", files.len());
    let mut report = Vec::new();
    for path in files {
        let file = path.strip_prefix(src()).unwrap();
        let found = violations(file, &fs::read_to_string(&path).unwrap());
        report.extend(found.iter().map(|name| format!("{} may not use `{name}`", file.display())));
    }
    assert!(report.is_empty(), "{}", report.join("\n"));
}

#[test]
fn the_check_reports_each_way_to_name_a_later_layer() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("analysis/a.rs", "use crate::tables::Plan;", &["crate::tables"]),
        ("analysis/a.rs", "fn f() { g(crate::codegen::h()) }", &["crate::codegen"]),
        (
            "front/a.rs",
            "use crate::{base::id, tables::{lr, cyk}, tools};",
            &["crate::tables", "crate::tools"],
        ),
        ("front/mod.rs", "use super::analysis;", &["crate::analysis"]),
        ("front/a.rs", "use super::super::analysis::Analysis;", &["crate::analysis"]),
        ("front/a/mod.rs", "use super::{b, super::analysis};", &["crate::analysis"]),
        ("front/a.rs", "mod tests { use super::super::super::tables; }", &["crate::tables"]),
        ("codegen/a.rs", "use crate::workbench::Language;", &["crate::workbench"]),
        ("tables/a.rs", "use crate::{Compilation, compile};", &["crate::Compilation", "crate::compile"]),
        ("base/a.rs", "macro_rules! m { () => { $crate::theory::f() } }", &["crate::theory"]),
        ("base/a.rs", "use crate::*;", &["crate::*"]),
        ("base/a.rs", "use crate as root;", &["crate"]),
        ("tools/a.rs", "use crate::unlisted;", &["crate::unlisted"]),
        ("base/a.rs", "use syn; fn f(_: proc_macro2::Span) {}", &["syn", "proc_macro2"]),
        ("theory/a.rs", "use ::keller_runtime::id; use quote::quote;", &["keller_runtime", "quote"]),
    ];
    for &(file, source, expected) in cases {
        assert_eq!(violations(Path::new(file), source), expected, "{file}: {source}");
    }
}

#[test]
fn the_check_allows_what_only_looks_like_a_later_layer() {
    let cases = [
        ("analysis/a.rs", "use crate::{analysis::b, diagnostic, front::grammar}; use syn::Ident;"),
        ("analysis/lexer/a.rs", "use super::tables; use super::super::tools; pub(crate) fn f() {}"),
        ("analysis/mod.rs", "mod tests { use super::*; }"),
        ("base/a.rs", "/// See [`crate::tools`].\nfn f(quote: char) -> &'static str { \"crate::tools\" }"),
        ("codegen/a.rs", "fn f(_: crate::Compilation) { quote!(crate::tools::g()); }"),
    ];
    for (file, source) in cases {
        assert_eq!(violations(Path::new(file), source), [""; 0], "{file}: {source}");
    }
}
