//! `keller_build`, run on folders of its own.

use std::fs;
use std::path::PathBuf;

use keller_build::{Builder, Function};
use tempfile::TempDir;

struct Crate(TempDir);

impl Crate {
    fn with(files: &[(&str, &str)]) -> Self {
        let new = Self(TempDir::with_prefix("a crâte ").unwrap());
        files.iter().for_each(|(name, text)| new.write(name, text));
        new
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn builder(&self) -> Builder {
        Builder::new().source_dir(self.path("src")).out_dir(self.path("out")).functions([Function::Recognize])
    }

    fn error(&self, builder: Builder) -> String {
        format!("{:?}", builder.compile().unwrap_err()).replace(self.0.path().to_str().unwrap(), "CRATE")
    }
}

#[test]
fn each_grammar_is_written_at_its_path_and_only_when_it_changes() {
    let user = Crate::with(&[
        ("src/list.keller", r#"include "common.keller"; pub List = Item*;"#),
        ("src/common.keller", r#"Item = "first" | "(" List ")";"#),
        ("src/sub/v1.2.keller", r#"pub S = "s";"#),
        ("src/.#list.keller", "an editor's lock"),
    ]);
    user.builder().compile().unwrap();
    assert!(user.read("out/sub/v1.2.rs").contains("fn recognize") && !user.path("out/common.rs").exists());
    let (first, written) =
        (user.read("out/list.rs"), || user.path("out/list.rs").metadata().unwrap().modified().unwrap());
    let at_first = written();

    user.write("src/common.keller", r#"Item = "first" | "(" List ")"; // The same."#);
    user.builder().compile().unwrap();
    assert_eq!(written(), at_first);

    user.write("out/list.rs", "damaged");
    user.builder().compile().unwrap();
    assert_eq!(user.read("out/list.rs"), first);

    user.write("src/common.keller", "Item = Missing;");
    assert_eq!(user.error(user.builder()).matches("CRATE/src/common.keller:1:8").count(), 1);
    assert_eq!(user.read("out/list.rs"), first);

    user.write("src/common.keller", r#"Item = "second";"#);
    user.builder().compile().unwrap();
    assert!(user.read("out/list.rs").contains("second"));
}

#[test]
fn a_pest_file_gets_a_pointer_to_the_manual_unless_there_is_another_grammar() {
    let user = Crate::with(&[("src/g.pest", "s = { \"s\" }")]);
    for builder in [user.builder(), user.builder().file(user.path("src/g.pest"))] {
        assert!(user.error(builder).contains("`CRATE/src/g.pest` is a pest grammar"));
    }
    user.write("src/s.keller", r#"pub S = "s";"#);
    user.builder().compile().unwrap();
}

#[test]
fn a_file_in_another_notation_is_never_read_as_kellers() {
    for name in ["g.y", "g.yy", "g.bison", "G.Y"] {
        let user = Crate::with(&[(name, "%%\ns: 'a';")]);
        // Cargo turns the feature on if another package of the same run needs it.
        if let Err(error) = user.builder().file(user.path(name)).compile() {
            assert!(error.to_string().contains("turn on the feature `import`"), "{error}");
        }
    }
}

#[test]
fn switches_do_what_the_attributes_do() {
    let generated = |attributes: &str, configure: fn(Builder) -> Builder| {
        let user = Crate::with(&[("src/g.keller", &format!(r#"{attributes} pub S = r"\xE9";"#))]);
        configure(user.builder()).compile().unwrap();
        user.read("out/g.rs")
    };
    let plain = generated("", |builder| builder);
    let (bytes, kept) =
        (generated("#![bytes]", |builder| builder), generated("#![keep_bom]", |builder| builder));
    assert!(bytes != plain && kept != plain);
    assert_eq!(generated("", |builder| builder.bytes(true)), bytes);
    assert_eq!(generated("", |builder| builder.keep_bom(true)), kept);
    assert_eq!(generated("#![bytes] #![keep_bom]", |builder| builder.bytes(false).keep_bom(false)), plain);
}

#[test]
fn errors_read_well_when_unwrapped() {
    let user = Crate::with(&[
        ("src/a.keller", "include \"b.keller\";\npub A = \"a\";\n"),
        ("src/b.keller", "include \"a.keller\";\n"),
        ("warned/w.keller", "pub S = \"s\";\nSpare = \"x\";\n"),
        ("empty/lib.rs", ""),
    ]);
    // A warning is remembered while the grammar stays the same.
    let warned = || user.builder().source_dir(user.path("warned"));
    warned().compile().unwrap();
    let errors = [
        user.error(user.builder()),
        user.error(warned().deny_warnings(true)),
        user.error(user.builder().file(user.path("src/a.keller")).file(user.path("a.keller"))),
    ];
    insta::assert_snapshot!("build_errors", errors.join("\n"));
    assert!(
        user.error(user.builder().source_dir(user.path("empty")))
            .contains("no `.keller` file under `CRATE/empty`")
    );
    assert!(
        user.error(user.builder().file(user.path("gone.keller"))).contains("cannot read `CRATE/gone.keller`")
    );
}

#[test]
fn the_parser_of_a_file_that_is_gone_is_removed_and_nothing_else() {
    let grammar = r#"pub S = "s";"#;
    let user = Crate::with(&[
        ("src/old.keller", grammar),
        ("src/sub/edited.keller", grammar),
        ("more/kept.keller", grammar),
        ("single.keller", grammar),
        ("out/bindings.rs", "// From another generator."),
        ("out/bindings.stamp", "0"),
    ]);
    let builders = [
        user.builder(),
        user.builder().source_dir(user.path("more")),
        user.builder().file(user.path("single.keller")),
    ];
    builders.iter().for_each(|builder| builder.compile().unwrap());
    let exist =
        |names: &[&str]| names.iter().map(|name| user.path("out").join(name).exists()).collect::<Vec<_>>();

    fs::rename(user.path("src/old.keller"), user.path("src/new.keller")).unwrap();
    fs::remove_dir_all(user.path("src/sub")).unwrap();
    user.write("out/sub/edited.rs", "// No longer Keller's.");
    builders[0].compile().unwrap();
    assert_eq!(exist(&["old.rs", "old.stamp"]), [false; 2]);
    assert_eq!(
        exist(&["new.rs", "kept.rs", "single.rs", "sub/edited.rs", "bindings.rs", "bindings.stamp"]),
        [true; 6]
    );

    // The builder of a removed file may itself be gone from the build script, or be left with no grammar.
    fs::remove_file(user.path("single.keller")).unwrap();
    fs::remove_file(user.path("src/new.keller")).unwrap();
    builders[0].compile().unwrap_err();
    assert_eq!(exist(&["new.rs", "single.rs", "kept.rs"]), [false, false, true]);
}

#[test]
fn a_grammar_that_becomes_a_fragment_loses_its_parser() {
    let user = Crate::with(&[("src/item.keller", r#"Item = "i";"#)]);
    user.builder().compile().unwrap();
    assert!(user.path("out/item.rs").exists());
    user.write("src/item.keller", r#"Item = "(" List ")";"#);
    user.write("src/list.keller", r#"include "item.keller"; pub List = Item*;"#);
    user.builder().compile().unwrap();
    assert!(user.path("out/list.rs").exists() && !user.path("out/item.rs").exists());
}

#[test]
fn a_change_of_features_changes_the_parser() {
    let user = Crate::with(&[
        (
            "src/g.keller",
            r#"#[cfg(feature = "x")] include "x.keller"; pub S = "s" | #[cfg(feature = "x")] X;"#,
        ),
        ("src/x.keller", r#"X = "extension" S;"#),
    ]);
    for features in [&[][..], &["x"], &["y"]] {
        user.builder().features(features.iter().copied()).deny_warnings(true).compile().unwrap();
        assert_eq!(user.read("out/g.rs").contains("extension"), features == ["x"]);
    }
}
