//! [`grammar!`], which generates a Keller parser with no build script.

mod caller;
mod features;
mod report;

use std::path::{Path, PathBuf};
use std::{fs, io};

use features::Features;
use keller_generator::codegen::emit;
use keller_generator::front::lower::{self, LoweringOutput};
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
/// `#[cfg(feature = "..")]` in the grammar tests the features of the calling crate.
///
/// Errors in a grammar that is written in place, and type errors in its actions, point at the
/// offending token. Stable Rust gives macros no warnings of their own, so a grammar's warnings
/// appear as uses of a deprecated item; `#![allow(..)]` in the grammar silences them.
#[proc_macro]
pub fn grammar(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(Features::default(), tokens.into()).into()
}

/// [`grammar!`], with what the compiler has said of the features so far.
#[doc(hidden)]
#[proc_macro]
pub fn __grammar_with_features(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    match Features::parse(tokens.into()) {
        Some((features, body)) => {
            features.next_question(&body).unwrap_or_else(|| expand(features, body)).into()
        }
        None => quote!(::core::compile_error!("this macro is private to Keller: call `grammar!`");).into(),
    }
}

/// Expands to the parser or, if the grammar tests features that are not known yet, to a question about them.
fn expand(mut features: Features, body: TokenStream) -> TokenStream {
    let input = macro_input(body.clone());
    let (mut files, mut output) = (TrackedFiles::default(), TokenStream::new());
    match read(&input, &Options::new().features(features.enabled()), &mut files) {
        Ok(lowered) => {
            // This can happen more than once, since a feature can enable an `include` that tests others.
            for feature in &lowered.conditions.features {
                let ends = input.ends(feature.span).filter(|_| input.path().is_none());
                features.require(&feature.text, ends.map_or_else(Span::call_site, |(first, _)| first));
            }
            if let Some(question) = features.next_question(&body) {
                return question;
            }
            let compilation = keller_generator::compile_lowered(lowered);
            output.extend(report::diagnostics(&compilation, &input));
            output.extend(compilation.plan.as_ref().map(emit::expansion));
        }
        Err(message) => output.extend(report::error(&message, report::fallback_underline(&input))),
    }
    output.extend(files.dependency_items());
    output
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

/// Reads the grammar in the macro's body, or in the file that the body names. The error is the
/// message for a file that cannot be read; a grammar's own errors are in the output.
fn read(input: &MacroInput, options: &Options, files: &mut TrackedFiles) -> Result<LoweringOutput, String> {
    Ok(match input.path() {
        None => lower::read_macro(input, options, &mut |path: &Path| files.read(path)),
        Some(name) => {
            let mut read = |path: &Path| files.read(&caller::crate_root().join(path));
            let bytes = read(Path::new(&name)).map_err(|cause| {
                format!("cannot read `{name}`: {cause}\nnote: the path starts at the folder of `Cargo.toml`")
            })?;
            let source = Source::decode(name, bytes).map_err(|cause| cause.to_string())?;
            lower::read(source, options, &mut read)
        }
    })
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
