//! The generator on large grammars: PostgreSQL's beside Bison, conflict reports, and growth.
//!
//! It needs `bison`, `gcc` and Debian's source of PostgreSQL.

mod growth;
mod postgresql;

use keller_generator::Compilation;
use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};

#[global_allocator]
static ALLOCATOR: harness::Counting = harness::Counting;

fn main() {
    let path = harness::inputs::download("debian-source/postgresql-15/src/backend/parser/gram.y");
    postgresql::run(&path);
    growth::reports(&std::fs::read_to_string(path).unwrap());
    growth::run();
}

fn compile(grammar: &str) -> Compilation {
    keller_generator::compile(Source::new("scale.keller", grammar), &Options::new(), &mut NoIncludes)
}

fn import(yacc: &str) -> String {
    use keller_generator::import::{self, Notation};
    import::import(&Source::new("gram.y", yacc), Notation::Yacc, &Options::new()).unwrap().text
}
