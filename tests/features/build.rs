//! Compiles the grammars with Cargo's features and one more.

use std::path::PathBuf;

use keller_build::Builder;

fn main() {
    // This grammar is gone before the next builder runs, which must still leave its parser alone.
    let temporary = PathBuf::from(std::env::var_os("OUT_DIR").unwrap()).join("temporary.keller");
    std::fs::write(&temporary, r#"#![generate(recognize)] pub S = "s";"#).unwrap();
    Builder::new().file(&temporary).compile().unwrap();
    std::fs::remove_file(temporary).unwrap();

    Builder::new().features(["from_script"]).deny_warnings(true).compile().unwrap();
}
