//! The commands that write files: `generate`, `import` and `fmt`.

use std::fs;

use crate::{LISTS, keller};

#[test]
fn output_is_reproducible_and_checked() {
    let check = ["generate", "g.keller", "-o", "out/g.rs", "--check"];
    let run = keller(&check).file("g.keller", LISTS).run();
    assert!(run.status == 1 && run.err.contains("missing") && !run.path("out").exists(), "{run:?}");
    assert_eq!(run.then(&check[..4]).run().result(), (0, ""));
    assert_eq!(run.then(&check[..2]).run().out, run.read("out/g.rs"));
    assert_eq!(run.then(&check).file("out/g.rs", run.read("out/g.rs").replace('\n', "\r\n")).run().status, 0);
    assert!(run.then(&check).file("g.keller", LISTS.replace(',', ";")).run().err.contains("stale"));
    assert_eq!(run.then(&check[..4]).run().status, 0);
    assert_eq!(run.then(&check).run().status, 0);
    assert_eq!(fs::read_dir(run.path("out")).unwrap().count(), 1);
}

#[test]
fn no_file_is_lost() {
    for command in [
        &["generate", "g.keller"][..],
        &["import", "g.abnf"],
        &["draw", "g.keller", "--as", "lexer", "--format", "dot"],
    ] {
        let arguments = [command, &["-o", "mine"]].concat();
        let run = keller(&arguments)
            .file("g.keller", LISTS)
            .file("g.abnf", "a = \"a\"\n")
            .file("mine", "precious")
            .run();
        assert!(run.status == 2 && run.err.contains("--force") && run.read("mine") == "precious", "{run:?}");
        assert_eq!(run.then(&[&arguments[..], &["--force"]].concat()).run().status, 0);
        assert_eq!(run.then(&arguments).run().status, 0);
        let written = run.read("mine");
        assert_eq!(run.then(&arguments).file("g.keller", "S = ;;").file("g.abnf", "a = (").run().status, 2);
        assert_eq!(run.read("mine"), written);
    }
}

#[test]
fn a_crate_keeps_what_its_user_edits_and_spares_a_foreign_one() {
    let arguments = ["generate", "type.keller", "--crate", "out"];
    let run = keller(&arguments).file("type.keller", LISTS).file("out/src/lib.rs", "precious").run();
    assert!(run.status == 2 && !run.path("out/Cargo.toml").exists(), "{run:?}");
    fs::remove_file(run.path("out/src/lib.rs")).unwrap();
    assert_eq!(run.then(&arguments).run().result(), (0, ""));
    assert!(run.read("out/Cargo.toml").contains("name = \"type-parser\""));

    let (edited, parser) = (run.read("out/src/lib.rs") + "mod mine;\n", run.read("out/src/parser.rs"));
    let changed = run.then(&[&arguments[..], &["--check"]].concat()).file("out/src/lib.rs", &edited);
    assert_eq!(changed.file("type.keller", LISTS.replace(',', ";")).run().status, 1);
    assert_eq!(run.then(&arguments).run().status, 0);
    assert!(run.read("out/src/lib.rs") == edited && run.read("out/src/parser.rs") != parser);
}

#[test]
fn an_import_is_a_grammar_with_the_same_language() {
    let run = keller(&["import", "-", "--start", "item", "-o", "g.keller"])
        .stdin("%%\nlist: item | list item;\nitem: 'x';\n")
        .run();
    assert_eq!(run.status, 0, "{run:?}");
    assert_eq!(
        run.then(&["parse", "g.keller", "--text", "x", "--format", "sexp"]).run().out,
        "(item \"x\")\n"
    );
}

#[test]
fn formatting_keeps_the_encoding_and_goes_on_past_a_faulty_file() {
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let (untidy, tidy) = ("pub S=\"é\"  ; // end\r\n", "pub S = \"é\"; // end\r\n");
    let call =
        keller(&["fmt", "--check", "a", "b"]).file("a", wide(&format!("\u{feff}{untidy}"))).file("b", tidy);
    let run = call.file("bad", "S = (").run();
    assert_eq!(run.result(), (1, "a\n"));
    assert_eq!(run.then(&["fmt", "bad", "a"]).run().status, 2);
    assert_eq!(fs::read(run.path("a")).unwrap(), wide(&format!("\u{feff}{tidy}")));
    assert_eq!(run.read("bad"), "S = (");
    assert_eq!(keller(&["fmt"]).stdin(untidy).run().result(), (0, tidy));
}

#[test]
fn a_parser_from_abnf_holds_only_what_its_start_rule_reaches() {
    let generated = |text: &str| keller(&["generate", "g.abnf"]).file("g.abnf", text).run().out;
    let alone = generated("flag = \"on\"\n");
    assert!(alone.contains("pub fn recognize") && alone == generated("flag = \"on\"\nrest = \"k\" flag\n"));
}
