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
