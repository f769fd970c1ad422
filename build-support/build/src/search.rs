//! Finds the grammars under a folder.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::error::Problem;

/// Returns the grammars under `root`, sorted. Hidden files, such as an editor's backups, are skipped.
pub fn grammars(root: &Path) -> Result<Vec<PathBuf>, Problem> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![root.to_owned()], BTreeSet::new());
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
                path => found.extend(is_grammar(&path).then_some(path)),
            }
        }
        // Real folders are popped before links, so a folder that has both is found under its real name.
        // The order also makes the result independent of the order in which the system lists files.
        pending.sort_by(|a, b| (b.is_symlink(), b).cmp(&(a.is_symlink(), a)));
    }
    found.sort();
    if found.is_empty() { Err(Problem::NoGrammar(root.to_owned())) } else { Ok(found) }
}

fn is_grammar(path: &Path) -> bool {
    let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
    #[cfg(feature = "import")]
    if keller_generator::import::Notation::from_extension(extension).is_some() {
        return true;
    }
    extension == "keller"
}
