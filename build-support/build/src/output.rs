//! Writes a parser only if its text changes, and never leaves a half-written file.
//!
//! Cargo runs the build script after any edit under `src/`, and most edits touch no grammar. So a stamp
//! file beside each parser records a hash of what the parser was made from. While the hash matches, the
//! grammar is not compiled again. The stamp also holds the warnings, which must be shown on every run.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::error::Problem;
use crate::grammar::{Compiled, GrammarFile, Warnings};

/// In a stamp, this line comes before warnings that fail a build that denies warnings.
const DENIABLE: &str = "deniable\n";

/// Brings `target` up to date, and returns the grammar's warnings.
pub fn generate(file: GrammarFile, target: &Path) -> Result<Warnings, Problem> {
    let (stamp, fingerprint) = (stamp_path(target), file.fingerprint);
    if let (Ok(rust), Ok(stamp)) = (fs::read_to_string(target), fs::read_to_string(&stamp))
        && let Some(warnings) = stamp_key(fingerprint, &rust).and_then(|key| stamp.strip_prefix(&key))
    {
        let deniable = warnings.strip_prefix(DENIABLE);
        return Ok(Warnings {
            text: deniable.unwrap_or(warnings).to_owned(),
            can_be_denied: deniable.is_some(),
        });
    }
    let Compiled { rust, warnings } = file.compile()?;
    write_if_changed(target, &rust).map_err(|cause| Problem::Write(target.to_owned(), cause))?;
    if let Some(key) = stamp_key(fingerprint, &rust) {
        let mark = if warnings.can_be_denied { DENIABLE } else { "" };
        write_if_changed(&stamp, &(key + mark + &warnings.text))
            .map_err(|cause| Problem::Write(stamp, cause))?;
    }
    Ok(warnings)
}

/// The path of the stamp that belongs to the parser at `target`.
pub fn stamp_path(target: &Path) -> PathBuf {
    target.with_extension("stamp")
}

/// The first line of a stamp: a hash of the grammar's fingerprint, the parser's text, and the size and
/// time of the running build script. The generator is linked into the script, so a new version of
/// Keller changes the key. Returns `None`, which turns stamps off, if the script's file cannot be
/// inspected.
fn stamp_key(fingerprint: u64, rust: &str) -> Option<String> {
    let program = fs::metadata(std::env::current_exe().ok()?).ok()?;
    let mut hasher = DefaultHasher::new();
    (fingerprint, rust, program.len(), program.modified().ok()?).hash(&mut hasher);
    Some(format!("{:016x}\n", hasher.finish()))
}

/// Replaces the file by a rename, which is atomic. An unchanged file keeps its modification time, so
/// that it causes no rebuild.
pub fn write_if_changed(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let temporary = path.with_extension(format!("{}.tmp", std::process::id()));
    fs::write(&temporary, text)
        .and_then(|()| fs::rename(&temporary, path))
        .inspect_err(|_| drop(fs::remove_file(&temporary)))
}
