//! Finds the grammars under a folder.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use keller_generator::base::notation::{Notation, unsupported};

use crate::error::Problem;
use crate::grammar::notation;

/// Returns the grammars under `root`, sorted. Hidden files, such as an editor's backups, are skipped.
pub fn grammars(root: &Path) -> Result<Vec<PathBuf>, Problem> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![root.to_owned()], BTreeSet::new());
    let mut first_unsupported = None;
    while let Some(folder) = pending.pop() {
        let unreadable = |cause| Problem::Read(folder.clone(), cause);
        // Symbolic links can form a cycle.
        if !seen.insert(fs::canonicalize(&folder).map_err(unreadable)?) {
            continue;
        }
        for entry in fs::read_dir(&folder).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            match entry.path() {
                _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                path if path.is_dir() => pending.push(path),
                path if is_grammar(&path) => found.push(path),
                path => first_unsupported = first_unsupported.into_iter().chain(unsupported(&path)).min(),
            }
        }
        // Real folders are popped before links, so a folder that has both is found under its real name.
        // The order also makes the result independent of the order in which the system lists files.
        pending.sort_by(|a, b| (b.is_symlink(), b).cmp(&(a.is_symlink(), a)));
    }
    found.sort();
    if found.is_empty() {
        return Err(
            first_unsupported.map_or_else(|| Problem::NoGrammar(root.to_owned()), Problem::Unsupported)
        );
    }
    Ok(found)
}

fn is_grammar(path: &Path) -> bool {
    cfg!(feature = "import") && notation(path).is_some() || path.extension().is_some_and(|it| it == "keller")
}

/// Whether another generator, which the same build script runs, may own the grammar at `path`.
pub fn may_be_for_another_tool(path: &Path) -> bool {
    matches!(notation(path), Some(Notation::Lalrpop | Notation::Antlr))
}
