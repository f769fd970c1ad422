//! [`grammar!`], which generates a Keller parser with no build script.

mod caller;
mod report;

use std::path::{Path, PathBuf};
use std::{fs, io};

use keller_generator::Compilation;
use keller_generator::codegen::emit;
use keller_generator::front::lower;
use keller_generator::front::syntax::{MacroInput, TokenPosition};
use keller_generator::options::Options;
use keller_generator::source::Source;
use proc_macro2::{Span, TokenStream};
use quote::quote;

/// Expands to the items of a parser, which call `keller_runtime`. Give it a module of its own.
///
/// ```text
/// pub mod list { keller_macros::grammar! { pub List = "[" List ** "," "]"; } }
/// pub mod lua { keller_macros::grammar!("src/lua.keller"); }
/// ```
///
/// The body is a grammar, or the path of a grammar file from the crate's root. An `include` is
/// relative to the file that it stands in. Cargo builds again when any of the files changes.
///
/// Errors in a grammar that is written in place, and type errors in its actions, point at the
/// offending token. Stable Rust gives macros no warnings of their own, so a grammar's warnings
/// appear as uses of a deprecated item; `#![allow(..)]` in the grammar silences them.
#[proc_macro]
pub fn grammar(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let input = macro_input(tokens.into());
    let (mut files, mut output) = (TrackedFiles::default(), TokenStream::new());
    match compile(&input, &mut files) {
        Ok(compilation) => {
            output.extend(report::diagnostics(&compilation, &input));
            output.extend(compilation.plan.as_ref().map(emit::expansion));
        }
        Err(message) => output.extend(report::error(&message, report::fallback_underline(&input))),
    }
    output.extend(files.dependency_items());
    output.into()
}

/// Turns the tokens into source text in which they keep their lines and columns from the caller's file,
/// so that rendered diagnostics show the positions that the user sees.
fn macro_input(tokens: TokenStream) -> MacroInput {
    let file = proc_macro::Span::call_site().file();
    let locate = |span: Span| {
        let span = span.unwrap();
        TokenPosition { line: span.line(), column: span.column(), is_local: span.file() == file }
    };
    MacroInput::new(caller::file(&tokens).display().to_string(), tokens, &locate)
}

/// Compiles the grammar in the macro's body, or in the file that the body names. The error is the
/// message for a file that cannot be read; a grammar's own errors are in the `Compilation`.
fn compile(input: &MacroInput, files: &mut TrackedFiles) -> Result<Compilation, String> {
    let lowered = match input.path() {
        None => lower::read_macro(input, &Options::new(), &mut |path: &Path| files.read(path)),
        Some(name) => {
            let mut read = |path: &Path| files.read(&caller::crate_root().join(path));
            let bytes = read(Path::new(&name)).map_err(|cause| {
                format!("cannot read `{name}`: {cause}\nnote: the path starts at the folder of `Cargo.toml`")
            })?;
            let source = Source::decode(name, bytes).map_err(|cause| cause.to_string())?;
            lower::read(source, &Options::new(), &mut read)
        }
    };
    Ok(keller_generator::compile_lowered(lowered))
}

/// Reads grammar files, and remembers their paths so that the compiler can be told to watch them.
#[derive(Default)]
struct TrackedFiles {
    paths: Vec<PathBuf>,
}

impl TrackedFiles {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        // Reading a pipe or a device could block the compiler forever.
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        let bytes = fs::read(path)?;
        self.paths.push(std::path::absolute(path)?);
        Ok(bytes)
    }

    /// Items that make the compiler depend on the files, and that leave nothing in the binary. Stable
    /// Rust gives a macro no direct way to declare such a dependency.
    fn dependency_items(&self) -> TokenStream {
        let paths = self.paths.iter().filter_map(|path| path.to_str());
        quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*)
    }
}
