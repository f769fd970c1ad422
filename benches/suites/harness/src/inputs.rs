//! The real files that the benchmarks parse. `benches/run` fetches the packages and sets the variables.

use std::path::{Path, PathBuf};
use std::process::Command;

/// A path in the corpus.
pub fn corpus(path: &str) -> PathBuf {
    named_by("KELLER_CORPUS").join(path)
}

/// A path that `.ci/fetch` has unpacked, starting with the kind of package and its name.
pub fn download(path: &str) -> PathBuf {
    named_by("KELLER_DOWNLOADS").join(path)
}

/// Five JSON files of different kinds.
pub fn json() -> Vec<PathBuf> {
    vec![
        // Text in many scripts.
        corpus("json-speed/twitter.json"),
        // Arrays of numbers.
        corpus("json-speed/canada.json"),
        // Deep indentation.
        corpus("json-speed/citm_catalog.json"),
        // Long strings: the model of Amazon EC2's interface, with its documentation.
        download("pypi/botocore@1.29.27/botocore/data/ec2/2016-11-15/service-2.json"),
        // Small objects of short strings: the ISO list of languages.
        download("pypi/pycountry@24.6.1/pycountry/databases/iso639-3.json"),
    ]
}

/// Every Lua file of three Debian packages.
pub fn lua() -> Vec<String> {
    let packages = ["nmap-common", "luarocks", "lua-penlight"].map(|name| download("debian").join(name));
    packages.iter().flat_map(|package| texts(package, &["lua", "nse"])).collect()
}

/// The same files, each in a block of its own, so that they can be [`joined`]: a `return` must end its block.
pub fn lua_blocks() -> Vec<String> {
    lua().into_iter().map(|file| format!("do\n{file}\nend\n")).collect()
}

/// Those of `files` that are small and valid, end to end, up to about `length` bytes.
pub fn joined(files: &[String], length: usize, mut is_valid: impl FnMut(&str) -> bool) -> String {
    let mut text = String::new();
    for file in files.iter().filter(|file| file.len() < length / 8 && file.ends_with('\n')) {
        if text.len() < length && is_valid(file) {
            text += file;
        }
    }
    text
}

/// The valid files of the TOML test suite.
pub fn toml() -> Vec<String> {
    texts(&corpus("toml-test/valid"), &["toml"]).collect()
}

/// Every fourth file of the standard library of `python3`, which keeps the run under a minute.
pub fn python() -> Vec<String> {
    let program = "import os; print(os.path.dirname(os.__file__), end='')";
    let folder = Command::new("python3").args(["-c", program]).output().expect("python3 runs").stdout;
    texts(Path::new(&String::from_utf8(folder).unwrap()), &["py"]).step_by(4).collect()
}

/// The regular files below `folder` that have one of `extensions` and are UTF-8, in order.
fn texts(folder: &Path, extensions: &[&str]) -> impl Iterator<Item = String> + use<> {
    let (mut paths, mut pending): (Vec<PathBuf>, _) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        let entries = folder.read_dir().unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
        for entry in entries.map(Result::unwrap) {
            let (path, kind) = (entry.path(), entry.file_type().unwrap());
            if kind.is_dir() && entry.file_name() != "site-packages" {
                pending.push(path);
            } else if kind.is_file() && extensions.iter().any(|e| path.extension() == Some(e.as_ref())) {
                paths.push(path);
            }
        }
    }
    paths.sort();
    paths.into_iter().filter_map(|path| std::fs::read_to_string(path).ok())
}

fn named_by(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("set {variable}: see docs/development.md")).into()
}
