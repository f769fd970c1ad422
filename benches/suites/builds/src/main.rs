//! Build times beside LALRPOP + logos.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use harness::Race;
use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../..");
const GRAMMAR: &str = include_str!("../../json/src/json.keller");
const MAIN: &str = "mod value;\nfn main() { assert!(parse(\"[1]\").is_some()); }\n";

fn main() {
    clean_debug_builds();
    lua_in_release();
}

/// The two recognizers of `suites/languages`, each alone in a crate whose dependencies are built.
fn lua_in_release() {
    let benches = Path::new(ROOT).join("benches");
    let rebuild = |name: &str| {
        let source = fs::File::open(benches.join(format!("suites/languages/{name}/src/lib.rs"))).unwrap();
        source.set_modified(SystemTime::now()).unwrap();
        cargo(&benches, &["build", "--release", "--workspace", "--lib"])
    };
    let race = Race::default().with("Keller", || rebuild("lua-keller"));
    race.with("LALRPOP + logos", || rebuild("lua-lalrpop"))
        .run(3)
        .print("Release build of a Lua recognizer", None);
}

/// A crate that parses JSON to a value tree, from the sources of `suites/json`.
fn clean_debug_builds() {
    let scratch = std::env::temp_dir().join(format!("keller-builds-{}", std::process::id()));
    let runtime = format!("[dependencies]\nkeller-runtime = {{ path = \"{ROOT}/runtime\" }}\n");
    let keller_parse = "fn parse(text: &str) -> Option<value::Value<'_>> { json::parse(text).ok() }";
    let generated =
        keller_generator::compile(Source::new("json.keller", GRAMMAR), &Options::new(), &mut NoIncludes);
    let lexer = include_str!("../../json/src/peers/lalrpop.rs");
    let lexer = format!("{}mode!(tables, \"/json.rs\");", lexer.split_once("mode!(tables").unwrap().0);

    let crates = [
        create(
            scratch.join("lalrpop-and-logos"),
            "[dependencies]\nlalrpop-util = { version = \"0.23\", default-features = false, features = [\"std\"] }\n\
             logos = \"0.16\"\n[build-dependencies]\nlalrpop = { version = \"0.23\", default-features = false }\n",
            "mod peers { pub mod lalrpop; }\nuse peers::lalrpop::tables::parse;",
            &[
                ("build.rs", "fn main() { lalrpop::process_src().unwrap(); }"),
                ("src/json.lalrpop", include_str!("../../json/src/peers/json.lalrpop")),
                ("src/peers/lalrpop.rs", &lexer),
            ],
        ),
        create(
            scratch.join("keller-build-script"),
            &format!(
                "{runtime}[build-dependencies]\nkeller-build = {{ path = \"{ROOT}/build-support/build\" }}\n"
            ),
            &format!("keller_runtime::include_grammar!(mod json);\n{keller_parse}"),
            &[("build.rs", "fn main() { keller_build::compile().unwrap(); }"), ("src/json.keller", GRAMMAR)],
        ),
        create(
            scratch.join("keller-checked-in"),
            &runtime,
            &format!("mod json;\n{keller_parse}"),
            &[("src/json.rs", &generated.rust().unwrap())],
        ),
    ];

    let build = |folder: &Path| {
        cargo(folder, &["clean"]);
        cargo(folder, &["run", "--quiet"])
    };
    let names = ["LALRPOP + logos", "Keller, build.rs", "Keller, checked in"];
    // This also fetches the sources, which is no part of the time.
    let counts = crates.each_ref().map(|folder| {
        let tree = cargo(folder, &["tree", "--prefix", "none"]);
        tree.lines().map(|line| line.replace(" (*)", "")).collect::<BTreeSet<_>>().len() - 1
    });
    let race = names
        .iter()
        .zip(&crates)
        .fold(Race::default(), |race, (name, folder)| race.with(name, || build(folder)));
    let times = race.run(3);
    for (name, count) in names.into_iter().zip(counts) {
        let (seconds, ratio) = (times.seconds(name), times.lead_over(name));
        println!("=> clean debug build, {name}: {seconds:.1} s, {ratio:.2}x, {count} crates");
    }
    fs::remove_dir_all(scratch).unwrap();
}

fn create(folder: PathBuf, dependencies: &str, items: &str, files: &[(&str, &str)]) -> PathBuf {
    let manifest = format!("[package]\nname = \"user\"\nedition = \"2024\"\n[workspace]\n{dependencies}");
    let (main, value) = (format!("{MAIN}{items}"), include_str!("../../json/src/value.rs"));
    for (path, text) in
        [("Cargo.toml", &manifest[..]), ("src/main.rs", &main), ("src/value.rs", value)].iter().chain(files)
    {
        fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
        fs::write(folder.join(path), text).unwrap();
    }
    folder
}

/// A dependency from a registry is not built incrementally, so neither is one from a path here.
fn cargo(folder: &Path, arguments: &[&str]) -> String {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(arguments).current_dir(folder).env_remove("CARGO_TARGET_DIR").env("CARGO_INCREMENTAL", "0");
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
