//! Writes a parser only when it would change, and never in part.
//!
//! Cargo runs the build script after any edit under `src/`. So a stamp beside each parser records
//! what it was made from, and its warnings, and an unchanged grammar is not compiled again.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

use crate::error::Problem;
use crate::grammar::GrammarFile;

/// Brings `target` up to date, and gives the rendered warnings.
pub fn generate(file: GrammarFile, target: &Path) -> Result<String, Problem> {
    let (stamp, fingerprint) = (target.with_extension("stamp"), file.fingerprint);
    if let (Ok(rust), Ok(stamp)) = (fs::read_to_string(target), fs::read_to_string(&stamp))
        && let Some(warnings) = key(fingerprint, &rust).and_then(|key| stamp.strip_prefix(&key))
    {
        return Ok(warnings.to_owned());
    }
    let (rust, warnings) = file.compile()?;
    write(target, &rust).map_err(|cause| Problem::Write(target.to_owned(), cause))?;
    if let Some(key) = key(fingerprint, &rust) {
        write(&stamp, &(key + &warnings)).map_err(|cause| Problem::Write(stamp, cause))?;
    }
    Ok(warnings)
}

/// The first line of a stamp. The generator is part of this program, so a new one changes it too.
fn key(fingerprint: u64, rust: &str) -> Option<String> {
    let program = fs::metadata(std::env::current_exe().ok()?).ok()?;
    let mut hasher = DefaultHasher::new();
    (fingerprint, rust, program.len(), program.modified().ok()?).hash(&mut hasher);
    Some(format!("{:016x}\n", hasher.finish()))
}

fn write(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let draft = path.with_extension(format!("{}.tmp", std::process::id()));
    fs::write(&draft, text)
        .and_then(|()| fs::rename(&draft, path))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}
