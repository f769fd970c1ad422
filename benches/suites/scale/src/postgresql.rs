//! PostgreSQL's `gram.y`: generating its parser, and compiling that, each beside Bison's.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use harness::Race;
use keller_generator::analysis::conflict;
use keller_generator::base::id::Id;
use keller_generator::front::grammar::Grammar;
use keller_generator::front::lower;
use keller_generator::theory::cfg::Symbol;
use keller_generator::theory::lr::Associativity;

use super::{compile, import};

/// Keeps `recognize` and `parse_tree` in the binary, for tokens that the compiler cannot foresee.
const USER: &str = r#"
mod gram;
fn main() {
    let tokens = || std::hint::black_box(vec![(gram::Token::Select, 0..6), (gram::Token::Iconst, 7..8)]);
    gram::recognize(tokens()).unwrap();
    gram::parse_tree("SELECT 1", tokens()).unwrap();
    assert!(gram::recognize(tokens().into_iter().rev()).is_err());
}
"#;

pub fn run(path: &Path) {
    let scratch = tempfile::tempdir().unwrap();
    let run = |command: &mut Command| {
        let output = command.current_dir(&scratch).output().unwrap();
        assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    };
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../..").canonicalize().unwrap();
    let cargo_build = |arguments: &[&str]| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--manifest-path"]).arg(root.join("Cargo.toml"));
        run(cargo.arg("--target-dir").arg(root.join("target")).args(arguments));
    };
    cargo_build(&["-p", "keller"]);

    let yacc = fs::read_to_string(path).unwrap();
    let generate = || {
        let rust = compile(&import(&fs::read_to_string(path).unwrap())).rust().unwrap();
        fs::write(scratch.path().join("gram.rs"), &rust).unwrap();
        rust.len()
    };
    let unoptimised = root.join("target/debug/keller");
    Race::default()
        .with("keller", generate)
        .with("bison -Dlr.type=ielr", || {
            run(Command::new("bison").args(["-Dlr.type=ielr", "-o", "full.c"]).arg(path))
        })
        .with("keller, unoptimised", || run(Command::new(&unoptimised).arg("generate").arg(path)))
        .run(2)
        .print("Generating the parser of gram.y", None);
    println!("  {:.0} MB of heap at most", harness::usage(generate).peak as f64 / 1e6);
    println!("  {:.2} MB of Rust", generate() as f64 / 1e6);

    let grammar = lower::from_text(&import(&yacc)).unwrap();
    fs::write(scratch.path().join("bare.y"), without_actions(&grammar)).unwrap();
    run(Command::new("bison").args(["-Dlr.type=ielr", "-o", "bare.c", "bare.y"]));
    let ours = conflict::resolve(&grammar, &Default::default()).unwrap().automaton.states.len();
    let [theirs, bare] = ["full.c", "bare.c"].map(|name| bison_states(&scratch.path().join(name)));
    assert_eq!(theirs, bare, "the import is another grammar than the original");
    println!("  {ours} states, and {theirs} in Bison");

    let rustc = |source: &Path, arguments: &[&str]| {
        run(Command::new("rustc").args(["--edition=2024", "-Copt-level=3"]).args(arguments).arg(source));
    };
    let library = root.join("target/release/libkeller_runtime.rlib");
    cargo_build(&["--release", "-p", "keller-runtime"]);
    fs::write(scratch.path().join("user.rs"), USER).unwrap();
    let runtime = format!("--extern=keller_runtime={}", library.display());
    Race::default()
        .with("rustc -Copt-level=3", || rustc(Path::new("user.rs"), &[&runtime]))
        .with("gcc -O2", || run(Command::new("gcc").args(["-O2", "-c", "bare.c"])))
        .run(2)
        .print("Compiling it, with no actions", None);
    run(&mut Command::new(scratch.path().join("user")));
}

fn bison_states(parser: &Path) -> usize {
    let text = fs::read_to_string(parser).unwrap();
    text.lines().find_map(|line| line.strip_prefix("#define YYNSTATES")).unwrap().trim().parse().unwrap()
}

/// The grammar in yacc's notation again.
fn without_actions(grammar: &Grammar) -> String {
    let mut yacc = String::from("%{\nint yylex(void);\nvoid yyerror(const char *);\n%}\n");
    for token in grammar.tokens.ids() {
        writeln!(yacc, "%token T{}", token.index()).unwrap();
    }
    for (id, level) in grammar.levels.entries() {
        let keyword = match level.associativity {
            Associativity::Unresolved => "precedence",
            associativity => associativity.keyword(),
        };
        let tokens = grammar.tokens.entries().filter(|(_, token)| token.level == Some(id));
        let tokens: String = tokens.map(|(token, _)| format!(" T{}", token.index())).collect();
        writeln!(yacc, "%{keyword} L{}{tokens}", id.index()).unwrap();
    }
    writeln!(yacc, "%start r{}\n%%", grammar.entries[0].index()).unwrap();
    for alternative in &grammar.alternatives {
        let parts = alternative.parts.iter().map(|part| match part.symbol {
            Symbol::Terminal(token) => format!(" T{}", token.index()),
            Symbol::Rule(rule) => format!(" r{}", rule.index()),
        });
        let level = alternative.level.map(|level| format!(" %prec L{}", level.index()));
        writeln!(yacc, "r{}:{};", alternative.rule.index(), parts.chain(level).collect::<String>()).unwrap();
    }
    yacc
}
