//! The runtime's source, as standalone output gets it.

use std::path::Path;

use keller_runtime::embed::FILES;
use keller_tests::corpus;

#[test]
fn every_file_of_the_runtime_is_embedded() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../runtime/src");
    for path in corpus::files(&source, &["rs"]) {
        let name = path.strip_prefix(&source).unwrap();
        let is_embedded = FILES.iter().any(|(embedded, _)| name == Path::new(embedded));
        let is_exempt = name == Path::new("embed.rs") || name.starts_with("format_1");
        assert!(is_embedded != is_exempt, "add {name:?} to runtime/src/embed.rs");
    }
}
