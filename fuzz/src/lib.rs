//! What the fuzz targets share.

pub mod written;

use keller_generator::diagnostic::{self, Colour};
use keller_generator::import::{Notation, import};
use keller_generator::limits::Limit;
use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};

/// Low limits, so that a grammar that explodes costs no time.
pub fn options() -> Options {
    let limits =
        [Limit::Expansion, Limit::NfaStates, Limit::DfaStates, Limit::LrStates, Limit::NormalFormSize];
    limits.into_iter().fold(Options::new().limit(Limit::Nesting, 16), |all, one| all.limit(one, 3000))
}

/// Compiles a grammar to Rust text or to rendered errors, and says which.
pub fn compile(source: Source) -> bool {
    let compilation = keller_generator::compile(source, &options(), &mut NoIncludes);
    diagnostic::render(&compilation.diagnostics, &compilation.sources, Colour::Plain);
    let has_errors = compilation.diagnostics.iter().any(|diagnostic| diagnostic.is_error());
    assert_eq!(compilation.rust().is_none(), has_errors);
    !has_errors
}

/// Imports a file. Whatever comes out must be in Keller's notation.
pub fn import_and_compile(bytes: &[u8], notation: Notation) {
    let Ok(source) = Source::decode("fuzz", bytes.to_vec()) else { return };
    match import(&source, notation, &Options::new()) {
        Ok(imported) => {
            assert!(keller_generator::format::format(&imported.text).is_ok(), "{}", imported.text);
            compile(Source::new("imported.keller", imported.text));
        }
        Err(errors) => drop(diagnostic::render(&errors, &source.into(), Colour::Plain)),
    }
}
