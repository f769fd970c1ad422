//! Compiles the grammars with Cargo's features and one more, and those in LALRPOP's notation.

use std::path::{Path, PathBuf};

use keller_build::Builder;
use keller_generator::import::{Notation, import};
use keller_generator::options::Options;
use keller_generator::source::Source;

fn main() {
    // This grammar is gone before the next builder runs, which must still leave its parser alone.
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap());
    let temporary = out.join("temporary.keller");
    std::fs::write(&temporary, r#"#![generate(recognize)] pub S = "s";"#).unwrap();
    Builder::new().file(&temporary).compile().unwrap();
    std::fs::remove_file(temporary).unwrap();

    Builder::new().features(["from_script"]).deny_warnings(true).compile().unwrap();

    // The importer warns about the last two, so they go through a saved translation, which has no warning.
    let builder = Builder::new().file("lalrpop/script.lalrpop").file("lalrpop/positions.lalrpop");
    let builder = builder.file(translation("external", &out)).file(translation("recovering", &out));
    builder.deny_warnings(true).compile().unwrap();
}

/// Translates the grammar `name` of `lalrpop/` into `folder`, as `keller import` would.
fn translation(name: &str, folder: &Path) -> PathBuf {
    let (original, target) = (format!("lalrpop/{name}.lalrpop"), folder.join(format!("{name}.keller")));
    println!("cargo::rerun-if-changed={original}");
    let source = Source::new(&original, std::fs::read_to_string(&original).unwrap());
    std::fs::write(&target, import(&source, Notation::Lalrpop, &Options::new()).unwrap().text).unwrap();
    target
}
