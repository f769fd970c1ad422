//! Real inputs, which live outside the repository. Tests that read them are `#[ignore]`d.

use std::path::{Path, PathBuf};

/// A folder of the corpus that `KELLER_CORPUS` names, such as `json-test-suite`.
pub fn folder(name: &str) -> PathBuf {
    named_by("KELLER_CORPUS").join(name)
}

/// An unpacked Debian package, such as `luarocks`, in the folder that `KELLER_DEBIAN` names.
pub fn debian(package: &str) -> PathBuf {
    named_by("KELLER_DEBIAN").join(package)
}

/// Every regular file below `folder` that has one of the extensions, sorted.
pub fn files(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let (mut found, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        let entries = folder.read_dir().unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
        for entry in entries.map(Result::unwrap) {
            let (path, kind) = (entry.path(), entry.file_type().unwrap());
            if kind.is_dir() {
                pending.push(path);
            } else if kind.is_file() && extensions.iter().any(|e| path.extension() == Some(e.as_ref())) {
                found.push(path);
            }
        }
    }
    found.sort();
    found
}

fn named_by(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("set {variable}: see docs/development.md")).into()
}
