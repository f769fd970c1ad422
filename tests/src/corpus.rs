//! Real inputs, which live outside the repository. Tests that read them are `#[ignore]`d, and fail
//! if they are run without their files.

use std::path::{Path, PathBuf};

/// A folder of the corpus that `KELLER_CORPUS` names, such as `json-test-suite`.
///
/// The name of a test that calls this function must contain `corpus_`, because `.ci/run` leaves
/// those tests out on a machine that has no corpus.
pub fn folder(name: &str) -> PathBuf {
    let corpus = std::env::var_os("KELLER_CORPUS").expect("set KELLER_CORPUS: see docs/development.md");
    let folder = Path::new(&corpus).join(name);
    assert!(folder.is_dir(), "{} is missing: see docs/development.md", folder.display());
    folder
}

/// The folder that `.ci/fetch KIND PACKAGE` has unpacked.
pub fn package(kind: &str, package: &str) -> PathBuf {
    let default = || concat!(env!("CARGO_MANIFEST_DIR"), "/../target/downloads").into();
    let downloads = std::env::var_os("KELLER_DOWNLOADS").unwrap_or_else(default);
    let folder = Path::new(&downloads).join(kind).join(package);
    assert!(folder.is_dir(), "{} is missing: run `.ci/fetch {kind} {package}`", folder.display());
    folder
}

/// The Lua files of three Debian packages.
pub fn lua_files() -> Vec<PathBuf> {
    let packages = ["nmap-common", "luarocks", "lua-penlight"].map(|name| package("debian", name));
    packages.iter().flat_map(|package| files(package, &["lua", "nse"])).collect()
}

/// The files of the standard library of `python3`.
pub fn python_files() -> Vec<PathBuf> {
    let program = "import os; print(os.path.dirname(os.__file__), end='')";
    let output = std::process::Command::new("python3").args(["-c", program]).output().expect("python3 runs");
    let mut paths = files(Path::new(str::from_utf8(&output.stdout).unwrap()), &["py"]);
    paths.retain(|path| !path.iter().any(|part| part == "site-packages"));
    paths
}

/// Every regular file below `folder` that has one of the extensions, sorted. There must be some.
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
    assert!(!found.is_empty(), "{} has no file of {extensions:?}", folder.display());
    found.sort();
    found
}
