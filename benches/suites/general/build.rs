//! Generates each grammar for each engine that runs it. TOML's ABNF comes from the corpus.

use std::path::Path;
use std::{env, fs};

use keller_generator::import::{self, Notation};
use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};

const JSON: &str = include_str!("grammars/json.keller");
const TRIPLES: &str = r#"pub S = S S S | S S | "b";"#;
/// Only odd lengths are in this language, so no row of the chart is ever full.
const ODD: &str = r#"pub S = S S S | "b";"#;
const SUMS: &str = r#"pub E = E "+" E | "a";"#;
/// Each item splits the parse, and the whole list is reduced at the end.
const RIGHT: &str = r#"pub S = A "," "x" S | B "," "y" S | (); A = "a"; B = "a";"#;
/// One token of lookahead does not tell where the list ends.
const OPEN: &str = r#"pub S = L "a" "b"; L = "a" ";" L | "a" ";";"#;

fn main() {
    println!("cargo::rerun-if-env-changed=KELLER_CORPUS");
    let abnf = fs::read_to_string(harness::inputs::corpus("abnf/toml-1.0.0.abnf")).unwrap();
    let toml = import::import(&Source::new("toml", abnf), Notation::Abnf, &Options::new()).unwrap().text;
    for (name, settings, grammar) in [
        ("json_dpda", "#![engine(dpda)] #![shape(tables)]", JSON),
        ("json_pda", "#![engine(pda)] #![shape(tables)]", JSON),
        ("triples_pda", "#![engine(pda)]", TRIPLES),
        ("triples_cyk", "#![engine(cyk)]", TRIPLES),
        ("odd_cyk", "#![engine(cyk)]", ODD),
        ("sums_cyk", "#![engine(cyk)]", SUMS),
        ("right_pda", "#![engine(pda)]", RIGHT),
        ("open_pda", "#![engine(pda)]", OPEN),
        ("toml", "", &toml),
    ] {
        let text = format!("#![generate(recognize, parse_tree, parse_forest)] {settings}\n{grammar}");
        let compiled = keller_generator::compile(Source::new(name, text), &Options::new(), &mut NoIncludes);
        let rust = compiled.rust().unwrap_or_else(|| panic!("{name}: {:?}", compiled.diagnostics));
        fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join(format!("{name}.rs")), rust).unwrap();
    }
}
