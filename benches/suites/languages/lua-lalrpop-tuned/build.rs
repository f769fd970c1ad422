//! Derives each set-up from the grammar of `lua-lalrpop`.

use std::fs;
use std::path::PathBuf;

fn main() {
    let ladder = include_str!("../lua-lalrpop/src/lua.lalrpop");
    let (before_ladder, _) = ladder.split_once("\nExpression:").unwrap();
    let (_, after_ladder) = ladder.split_once("\nSimple:").unwrap();
    let flat = format!("{before_ladder}\n{}\nSimple:{after_ladder}", include_str!("src/flat.lalrpop"));

    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap()).join("lalrpop");
    fs::create_dir_all(&out).unwrap();
    for (name, mode, grammar) in [
        ("ascent", "recursive_ascent", ladder),
        ("flat_tables", "table_driven", &flat),
        ("flat_ascent", "recursive_ascent", &flat),
    ] {
        let grammar = grammar.replace("\ngrammar;", &format!("\n#[{mode}]\ngrammar;"));
        // Inlining `Simple` saves a reduction for each operand.
        let grammar = grammar.replace("\nSimple:", "\n#[inline]\nSimple:");
        fs::write(out.join(format!("{name}.lalrpop")), grammar).unwrap();
    }
    lalrpop::Configuration::new().set_in_dir(&out).set_out_dir(&out).process().unwrap();
}
