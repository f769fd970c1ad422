//! Finds the file that calls the macro, where the paths of its `include` items start.
//!
//! rustc tells a macro that file. rust-analyzer, depending on its version, tells it nothing or only the
//! file's name. The crate's Rust files are then searched for the call, so that the editor reads the same
//! grammar as the compiler.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The most folder entries that a search looks at. An editor expands the macro after every edit in it.
const MAX_ENTRIES: usize = 50_000;

/// The folder of the calling crate's `Cargo.toml`.
pub fn crate_root() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into()
}

/// The path of the file that calls the macro with `body`.
pub fn file(body: &TokenStream) -> PathBuf {
    match proc_macro::Span::call_site().local_file() {
        Some(path) if path.is_file() => path,
        reported => {
            let root = crate_root();
            search(&root, body).or(reported).unwrap_or_else(|| root.join("src/lib.rs"))
        }
    }
}

/// The Rust file below `root` that most probably holds `body`, or `None` if `body` includes nothing.
///
/// An editor's text may be ahead of the saved file, so no exact match is required. The best file is the
/// one from which most of the includes can be found and, among those, the one with most of the body's
/// words and literals.
fn search(root: &Path, body: &TokenStream) -> Option<PathBuf> {
    let tokens = top_level_tokens(body);
    let includes: Vec<String> =
        tokens.windows(2).filter_map(|pair| included_path(&pair[0], &pair[1])).collect();
    if includes.is_empty() {
        return None;
    }
    let files = rust_files(root);
    let found_includes =
        |file: &Path| includes.iter().filter(|path| file.with_file_name("").join(path).is_file()).count();
    let most_found = files.iter().map(|file| found_includes(file)).max()?;

    let words = tokens.iter().filter(|token| matches!(token, TokenTree::Ident(_) | TokenTree::Literal(_)));
    let words: BTreeSet<String> = words.map(TokenTree::to_string).collect();
    let shared_words = |file: &PathBuf| {
        let text = fs::read_to_string(file).unwrap_or_default();
        words.iter().filter(|word| text.contains(*word)).count()
    };
    files.into_iter().filter(|file| found_includes(file) == most_found).max_by_key(shared_words)
}

/// The tokens of `body`, without the invisible groups that `macro_rules!` puts around its fragments.
fn top_level_tokens(body: &TokenStream) -> Vec<TokenTree> {
    let (mut tokens, mut open) = (Vec::new(), vec![body.clone().into_iter()]);
    while let Some(rest) = open.last_mut() {
        match rest.next() {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                open.push(group.stream().into_iter())
            }
            Some(token) => tokens.push(token),
            None => drop(open.pop()),
        }
    }
    tokens
}

/// The path, if the two tokens are `include "path"`.
fn included_path(keyword: &TokenTree, path: &TokenTree) -> Option<String> {
    if !matches!(keyword, TokenTree::Ident(word) if word == "include") {
        return None;
    }
    syn::parse2::<syn::LitStr>(path.clone().into()).ok().map(|path| path.value())
}

/// The `.rs` files below `root`, sorted. Hidden folders, build output and other packages are left out.
fn rust_files(root: &Path) -> Vec<PathBuf> {
    let (mut files, mut seen, mut budget) = (Vec::new(), BTreeSet::new(), MAX_ENTRIES);
    // The search is breadth first, so that one huge folder of data cannot use up the budget before `src`.
    let mut pending = std::collections::VecDeque::from([root.to_owned()]);
    while let Some(folder) = pending.pop_front() {
        // Symbolic links can form a cycle.
        if !fs::canonicalize(&folder).is_ok_and(|real| seen.insert(real)) {
            continue;
        }
        for entry in fs::read_dir(&folder).into_iter().flatten().flatten().take(budget) {
            budget -= 1;
            let path = entry.path();
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            } else if path.extension().is_some_and(|extension| extension == "rs") && path.is_file() {
                files.push(path);
            } else if path.is_dir()
                && !["CACHEDIR.TAG", "Cargo.toml"].iter().any(|mark| path.join(mark).exists())
            {
                pending.push_back(path);
            }
        }
    }
    files.sort();
    files
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_finds_the_caller_among_files_that_include_the_same_name() {
        let body = |rule: &str| format!(r#"include "words.keller"; pub {rule} = WORD+;"#);
        let root = tempfile::tempdir().unwrap();
        for (path, text) in [
            ("src/lib.rs", body("Top")),
            ("src/words.keller", String::new()),
            ("src/deep/er/mod.rs", body("Deep")),
            ("src/deep/er/words.keller", String::new()),
            ("src/deep/er/unsaved.keller", String::new()),
            ("tests/it.rs", body("Tested")),
            ("tests/words.keller", String::new()),
            ("vendored/Cargo.toml", String::new()),
            ("vendored/lib.rs", body("Tested")),
            ("vendored/words.keller", String::new()),
        ] {
            fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
            fs::write(root.path().join(path), text).unwrap();
        }
        let found = |body: &str| search(root.path(), &body.parse().unwrap());
        for (rule, path) in [("Top", "src/lib.rs"), ("Deep", "src/deep/er/mod.rs"), ("Tested", "tests/it.rs")]
        {
            assert_eq!(found(&body(rule)), Some(root.path().join(path)));
        }
        assert_eq!(found(r#"include "unsaved.keller";"#), Some(root.path().join("src/deep/er/mod.rs")));
        assert_eq!(found(r#"pub S = "s";"#), None);
    }
}
