//! Output that needs no crate, compiled and run.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use crate::{LISTS, keller};

fn succeed(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

fn with_input(command: &mut Command, input: &[u8]) -> Output {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A rejection may end the reading early.
    let _ = child.stdin.take().unwrap().write_all(input);
    child.wait_with_output().unwrap()
}

#[test]
fn the_example_is_not_stale() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/standalone/src");
    let [grammar, parser] =
        ["version.keller", "version.rs"].map(|file| folder.join(file).to_str().unwrap().to_owned());
    let run = keller(&["generate", &grammar, "-o", &parser, "--standalone", "--safe", "--check"]).run();
    assert_eq!((run.status, &*run.err), (0, ""), "see examples/standalone/src/lib.rs");
}

#[test]
fn a_recognizer_carries_only_the_modules_that_it_uses() {
    let rust = keller(&["generate", "-", "--standalone"])
        .stdin(format!("#![generate(recognize)] {LISTS}"))
        .run()
        .out;
    assert!(rust.contains("pub mod error {") && !rust.contains("keller_runtime"));
    for module in ["tree", "forest", "recover", "glr", "cyk", "embed"] {
        assert!(!rust.contains(&format!("pub mod {module} {{")), "{module}");
    }
}

/// A `cfg` would test the features of the user's crate, which may well have one called `serde`.
#[test]
fn the_runtime_s_optional_features_are_left_out() {
    let rust = keller(&["generate", "-", "--standalone"]).stdin(LISTS).run().out;
    assert!(rust.contains("pub mod tree {"));
    assert!(!rust.contains("mod classified {"));
    for word in ["(feature", " feature =", "serde", "miette"] {
        assert!(!rust.contains(word), "{word}");
    }
}

const WITH_TOKEN_FUNCTIONS: &str = r#"
    #![context(known: &[&str])] #![scan_state(bool)] #![generate(recognize, parse_recovering)]
    #[scan_with(|_, at, is_open| { *is_open ^= true; Ok(at.end) })] token BAR = "|";
    #[classify(|name| if known.contains(&name) { OLD } else { NEW })] #[kinds(OLD, NEW)] token NAME = r"[a-z]+";
    token OLD; token NEW;
    pub S = OLD BAR NEW;"#;

/// Every engine, at several depths of a crate with no `std` and no `unsafe`, in both editions.
#[test]
fn modules_build_anywhere_without_a_warning() {
    let run = keller(&["--version"]).run();
    for (name, grammar) in [
        ("everything", r#"#![engine(cyk)] pub E: u32 = a:E "+" b:E => { a + b } | "n" => { 1 };"#),
        ("finite", r#"#![engine(dfa)] #![bytes] S = r"\xFF+" "a";"#),
        ("external", r#"#![generate(recognize, parse_tree)] extern tokens { A; B; } S = A S B | ();"#),
        ("functions", WITH_TOKEN_FUNCTIONS),
    ] {
        let call = run.then(&["generate", "-", "--standalone", "--safe", "-o", &format!("{name}.rs")]);
        assert_eq!(call.stdin(grammar).run().err, "");
    }
    let library = r#"
        //! A user's crate, with modules that are named like the runtime's.
        #![no_std]
        #![forbid(unsafe_code)]
        #![deny(missing_docs)]
        mod error {}
        mod ids {}
        /// At the top.
        pub mod everything;
        mod functions;
        mod unused { mod deeper { include!("external.rs"); } }
        include!("finite.rs");
        /// The runtime's types can be named, and one of the user's may be called alike.
        pub struct Position(pub everything::Error, pub Option<everything::runtime::tree::Event<'static>>, pub ErrorKind);
        /// Uses two parsers.
        pub fn both() -> bool { everything::parse("n+n") == Ok(2) && recognize(b"\xFFa").is_ok() }
    "#;
    std::fs::write(run.path("lib.rs"), library).unwrap();
    let has_clippy =
        Command::new("clippy-driver").arg("--version").output().is_ok_and(|output| output.status.success());
    for (compiler, edition) in
        [("rustc", "2021"), (if has_clippy { "clippy-driver" } else { "rustc" }, "2024")]
    {
        let arguments = ["--crate-type=lib", "--emit=metadata", "--edition", edition, "--out-dir"];
        succeed(Command::new(compiler).args(arguments).arg(run.path("")).arg(run.path("lib.rs")));
    }
}

/// Generating again keeps the user's `main.rs`, so `support` must go on offering what it names.
#[test]
fn a_main_rs_of_the_first_release_still_builds() {
    let kept = include_str!("first_release/main.rs.txt");
    let generate = ["generate", "My Lists.keller", "--crate", "out"];
    let run = keller(&generate).file("My Lists.keller", LISTS).run();
    std::fs::write(run.path("out/src/main.rs"), kept).unwrap();
    assert_eq!(run.then(&generate).run().status, 0);
    assert_eq!(run.read("out/src/main.rs"), kept);

    let arguments = ["run", "--quiet", "--offline", "--target-dir", "target", "--", "--lines"];
    let output =
        with_input(Command::new(env!("CARGO")).args(arguments).current_dir(run.path("out")), b"[]\n[\n");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.stdout.starts_with(b"accept <stdin>:1\nreject <stdin>:2:2: expected "));
}

#[test]
fn a_crate_s_binary_answers_as_the_command_does() {
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>();
    let run = keller(&["generate", "My Lists.keller", "--crate", "out"])
        .file("My Lists.keller", format!("#![generate(parse_tree)] {LISTS}"))
        .file("good", "\u{feff}[é,\r\n[]]")
        .file("bad ü", "[]\n\n[a b]\n")
        .file("latin", b"[]\n[a,,\xE9]")
        .file("wide", wide("\u{feff}[é]"))
        .file("broken", [wide("\u{feff}[]\n["), vec![0xD8, 0]].concat())
        .run();
    let build = ["build", "--quiet", "--offline", "--target-dir", "target"];
    succeed(Command::new(env!("CARGO")).args(build).current_dir(run.path("out")));
    let binary = || {
        let mut command = Command::new(run.path("out/target/debug/My-Lists"));
        command.current_dir(run.path(""));
        command
    };

    let files = ["good", "bad ü", "latin", "wide", "broken"];
    let long = format!("[{}", format!("{},\n", "é".repeat(2000)).repeat(600));
    let cases: [(&[&str], Vec<u8>); 10] = [
        (&files, Vec::new()),
        (&[&files[..], &["--lines"]].concat(), Vec::new()),
        (&["--raw", "wide", "good"], Vec::new()),
        (&["absent", "good"], Vec::new()),
        (&["--lines", "-"], b"[]\n[\n".to_vec()),
        (&[], Vec::new()),
        // These are longer than the binary holds at once.
        (&[], format!("{long}a]").into()),
        (&[], format!("{long}]").into()),
        (&[], [long.as_bytes(), b"\xE9]"].concat()),
        (&[], [wide(&format!("\u{feff}{long}")), vec![0xDC, 0]].concat()),
    ];
    for (arguments, input) in cases {
        let call = run.then(&[&["parse", "My Lists.keller", "--format", "verdict"], arguments].concat());
        let (expected, output) = (call.stdin(&input).run(), with_input(binary().args(arguments), &input));
        let out = String::from_utf8(output.stdout).unwrap();
        assert_eq!((output.status.code().unwrap(), &*out), expected.result(), "{arguments:?}");
    }
    assert_eq!(binary().arg("--other").output().unwrap().status.code(), Some(2));
}
