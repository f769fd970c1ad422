//! Has LALRPOP compile the importer's test grammars, and has both tools compile a random one.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

const GRAMMARS: &str = "../../../tests/features/lalrpop";
const LETTERS: [char; 6] = ['a', 'b', 'c', 'd', 'e', 'f'];

fn main() {
    println!("cargo::rerun-if-changed={GRAMMARS}\ncargo::rerun-if-env-changed=KELLER_SEEDS");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap());
    let seeds = std::env::var("KELLER_SEEDS").unwrap_or("0..60".to_owned());
    let (first, last) = seeds.split_once("..").expect("a range of seeds");
    let (grammar, inputs) = random_grammar(first.parse().unwrap()..last.parse().unwrap());
    let (folder, file) = (out.join("random"), out.join("random/random.lalrpop"));
    fs::create_dir_all(&folder).unwrap();
    // Cargo watches the file, and would run this script every time if it were always written.
    if fs::read_to_string(&file).ok().as_ref() != Some(&grammar) {
        fs::write(&file, grammar).unwrap();
    }
    fs::write(out.join("inputs.txt"), inputs).unwrap();

    for folder in [PathBuf::from(GRAMMARS), folder] {
        lalrpop::Configuration::new().set_in_dir(folder).set_out_dir(&out).process().unwrap();
    }
    keller_build::Builder::new().file(file).out_dir(out.join("keller")).compile().unwrap();
    share_a_folder(&out.join("shared"));
}

/// Checks that `keller_build` leaves LALRPOP its own files in a crate that uses both.
fn share_a_folder(folder: &Path) {
    let (source, out, valid) = (folder.join("src"), folder.join("out"), r#"grammar; pub S = "imported";"#);
    drop(fs::remove_dir_all(folder));
    for (path, text) in [
        (source.join("twin.keller"), r#"pub S = "own";"#),
        (source.join("twin.lalrpop"), valid),
        (source.join("free.lalrpop"), valid),
        (source.join("taken.lalrpop"), valid),
        (out.join("taken.rs"), "// LALRPOP's parser"),
        (source.join("faulty.lalrpop"), "grammar;"),
    ] {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    keller_build::Builder::new().source_dir(source).out_dir(&out).deny_warnings(true).compile().unwrap();
    let is_imported = |name| fs::read_to_string(out.join(name)).unwrap().contains("\"imported\"");
    assert_eq!(["twin.rs", "free.rs", "taken.rs"].map(is_imported), [false, true, false]);
}

/// A grammar with a rule for each seed, and one input on each line. A rule has locations among symbols that
/// may be empty, and gives them all. Each symbol has a letter of its own, so there is no conflict.
fn random_grammar(seeds: std::ops::Range<u64>) -> (String, String) {
    let (mut grammar, mut inputs, mut entries) = ("grammar;\n".to_owned(), String::new(), String::new());
    for letter in LETTERS {
        let empty_or_letter = format!("() = {{ => (), \"{letter}\" => () }};");
        writeln!(grammar, "{letter}One = \"{letter}\";\n{letter}Rule: {empty_or_letter}").unwrap();
        writeln!(grammar, "#[inline] {letter}Inline: {empty_or_letter}").unwrap();
    }
    for seed in seeds {
        let mut state = seed;
        let mut below = |bound: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 33) as usize % bound
        };
        // LALRPOP inlines in the order of the names, so the letters come in any order.
        let (mut unused, mut letters, mut symbols) = (LETTERS.to_vec(), Vec::new(), String::new());
        for _ in 0..1 + below(4) {
            let letter = unused.swap_remove(below(unused.len()));
            let forms = ["\"_\"", "\"_\"?", "_One?", "_One*", "(\"_\")*", "(_One?)", "_Rule", "_Inline"];
            symbols += ["", "<@L> ", "<@R> ", "<@R> <@L> ", "<@L> <@R> "][below(5)];
            symbols += &(forms[below(forms.len())].replace('_', &letter.to_string()) + " ");
            letters.push(letter);
        }
        let (opener, closer) = (["", "\"(\""][below(2)], ["", "\")\""][below(2)]);
        let last = ["<@L>", "<@R>"][below(2)];
        writeln!(grammar, "R{seed}: Vec<usize> = <@L> {opener} {symbols}{last} {closer} <@R> => vec![<>];")
            .unwrap();
        writeln!(entries, "\"{seed}\" <mut all:R{seed}> <end:@R> \";\" => {{ all.push(end); all }},")
            .unwrap();
        for present in 0..1 << letters.len() {
            let words = letters.iter().enumerate().filter(|(index, _)| present >> index & 1 == 1);
            let words: String = words.map(|(_, letter)| format!("{letter}  ")).collect();
            writeln!(inputs, "{seed}  {}  {words}{}  ;", opener.trim_matches('"'), closer.trim_matches('"'))
                .unwrap();
        }
    }
    (format!("{grammar}pub Top: Vec<usize> = {{\n{entries}}};\n"), inputs)
}
