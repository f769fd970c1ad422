//! The `keller` command, run as a user runs it.

mod run;

use run::keller;

#[test]
fn the_version_is_the_package_s() {
    assert_eq!(keller(&["--version"]).run().out, format!("keller {}\n", env!("CARGO_PKG_VERSION")));
}
