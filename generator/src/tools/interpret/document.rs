//! Documents that are parsed by the interpreter.

use keller_runtime::document::{Document, Editable, Parser, Reparse, Reparsed};
use keller_runtime::error::Error;
use keller_runtime::first::First;
use keller_runtime::forest::general::General;
use keller_runtime::metadata::Shapes;
use keller_runtime::tree::Tree;

use super::tokens::TokenCursor;
use super::{Interpreter, Tables};
use crate::base::options::Engine;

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

    fn reparse<'a>(&'a self, text: &'a I, work: Reparse<'a>) -> Option<Reparsed> {
        let TokenCursor::Lexer(lexer) = self.start_tree(text).ok()? else { return None };
        let (Tables { engines, forest, .. }, recovery) = (&*self.tables, self.recovery());
        // The tables report every scan that reads past the byte after its token.
        let lexer = (lexer, 0);
        match engines.tree_engine {
            Some(Engine::Dpda) => work.run(&recovery, &engines.dpda(), self.entry, lexer),
            _ => {
                work.run(&recovery, &First::new(General::new(recovery.glr, forest, text)), self.entry, lexer)
            }
        }
    }
}
