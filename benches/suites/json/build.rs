//! Generates Keller's parser, and LALRPOP's in both of its modes from one grammar.

use std::path::PathBuf;

fn main() {
    keller_build::compile().unwrap();
    println!("cargo::rerun-if-changed=src/peers/json.lalrpop");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap()).join("lalrpop");
    std::fs::create_dir_all(&out).unwrap();
    let grammar = include_str!("src/peers/json.lalrpop");
    for mode in ["table_driven", "recursive_ascent"] {
        let grammar = grammar.replace("\ngrammar<", &format!("\n#[{mode}]\ngrammar<"));
        std::fs::write(out.join(format!("{mode}.lalrpop")), grammar).unwrap();
    }
    lalrpop::Configuration::new().set_in_dir(&out).set_out_dir(&out).process().unwrap();
}
