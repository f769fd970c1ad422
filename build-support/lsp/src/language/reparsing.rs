//! Documents for a parser that has no `parse_document`.

use std::sync::Arc;

use keller_runtime::document::Parser;
use keller_runtime::metadata::Shapes;
use keller_runtime::{Document, Error, Tree};

type Parse = dyn Fn(&str) -> (Tree<'_>, Vec<Error>) + Send + Sync;

/// Makes a `parse_document` out of a `parse_recovering`. Its documents parse the whole text after each edit.
///
/// This is for a grammar with `#[classify]`, whose functions take a context:
/// `reparsing(|text| c::parse_recovering(text, &mut Scopes::default()))`.
pub fn reparsing(
    parse: impl Fn(&str) -> (Tree<'_>, Vec<Error>) + Send + Sync + 'static,
) -> impl Fn(String) -> Document + Send + Sync + 'static {
    let shapes = Arc::new(parse("").0.shapes().clone());
    let parser = Reparser { shapes, parse: Arc::new(parse) };
    move |text| Document::new(parser.clone(), text)
}

#[derive(Clone)]
struct Reparser {
    shapes: Arc<Shapes>,
    parse: Arc<Parse>,
}

impl Parser<str> for Reparser {
    fn shapes(&self) -> &Shapes {
        &self.shapes
    }

    fn parse<'a>(&'a self, text: &'a str) -> (Tree<'a>, Vec<Error>) {
        (self.parse)(text)
    }
}
