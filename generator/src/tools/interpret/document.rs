//! Documents that are parsed by the interpreter.

use keller_runtime::document::{Document, Editable, Parser};
use keller_runtime::error::Error;
use keller_runtime::metadata::Shapes;
use keller_runtime::tree::Tree;

use super::Interpreter;

impl Interpreter {
    /// A document that owns `text`, and keeps its tree and its errors up to date as it is edited. The document
    /// shares this parser's tables, and keeps them alive.
    pub fn parse_document(&self, text: String) -> Document {
        Document::new(self.clone(), text)
    }

    /// Does what [`parse_document`](Self::parse_document) does, for a text that need not be UTF-8.
    pub fn parse_byte_document(&self, text: Vec<u8>) -> Document<[u8]> {
        Document::new(self.clone(), text)
    }
}

impl<I: Editable + ?Sized> Parser<I> for Interpreter {
    fn shapes(&self) -> &Shapes {
        &self.tables.vocabulary.shapes
    }

    fn parse<'a>(&'a self, text: &'a I) -> (Tree<'a, I>, Vec<Error>) {
        self.parse_recovering(text)
    }
}
