//! The server for `.keller` files.
//!
//! Navigation needs only an index of each file's syntax, and is answered at once. Diagnostics need the
//! grammar's automata, which can take long, so each version of a grammar is analysed on a thread of its own
//! (`analysis`), and the next edit cancels that thread. `workspace` knows the files and their includes.

mod analysis;
mod navigation;
mod service;
mod uri;
mod workspace;

use std::io::{BufRead, Write};
use std::process::ExitCode;

use keller_generator::options::Options;

use crate::protocol;
use service::GrammarService;

/// A language server for Keller's own notation.
#[derive(Clone, Debug, Default)]
pub struct GrammarServer {
    options: Options,
}

impl GrammarServer {
    /// A server that checks every grammar with these `options`.
    pub fn new(options: Options) -> Self {
        Self { options }
    }

    /// Serves an editor over standard input and output, until it ends the session. The result is the exit
    /// status that the protocol asks for.
    pub fn run(self) -> ExitCode {
        protocol::on_stdio(|input, output| self.serve(input, output))
    }

    /// Like [`GrammarServer::run`], over any pair of streams. Reading a grammar recurses as deep as the
    /// grammar nests, so this thread needs a large stack if a grammar raises the limit `nesting`.
    pub fn serve(
        self,
        input: impl BufRead + Send + 'static,
        output: impl Write + Send + 'static,
    ) -> ExitCode {
        protocol::serve("keller", input, output, |session| GrammarService::new(self.options, session))
    }
}
