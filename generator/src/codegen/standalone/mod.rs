//! Output with no dependency: a Rust file that holds a parser together with the parts of the runtime
//! that it uses, or a whole crate around such a file.
//!
//! ```
//! use keller_generator::options::Options;
//! use keller_generator::source::{NoIncludes, Source};
//! use keller_generator::standalone::{self, Kernels};
//!
//! let source = Source::new("list.keller", r#"pub List = "[" List* "]";"#);
//! let compilation = keller_generator::compile(source, &Options::new(), &mut NoIncludes);
//! let rust = standalone::module(&compilation, Kernels::Safe).unwrap();
//! assert!(rust.contains("pub fn recognize") && !rust.contains("unsafe {"));
//! ```

mod package;
mod runtime;

pub use package::{File, HAND_EDITABLE, package};

use quote::{format_ident, quote};

use crate::Compilation;
use crate::codegen::emit::{self, Destination, Style};
use crate::tables::Plan;

/// How a parser scans long runs of bytes, such as white space or the body of a string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernels {
    /// With vector instructions where the target has them, in one small module of `unsafe` code.
    #[default]
    Vector,
    /// A machine word at a time, with no `unsafe` code at all.
    Safe,
}

/// Returns the parser as a Rust file that needs only `core` and `alloc`, or `None` if the grammar has
/// errors. The file can be a `mod` at any depth, or be taken in with `include!`.
pub fn module(compilation: &Compilation, kernels: Kernels) -> Option<String> {
    Some(parser_with_runtime(compilation.plan.as_ref()?, kernels))
}

/// Emits the parser, followed by a nested module with the parts of the runtime that the parser names.
fn parser_with_runtime(plan: &Plan, kernels: Kernels) -> String {
    let name = format_ident!("__runtime");
    // The path is relative, so that the file works wherever the user mounts it.
    let parser = emit::items(plan, &Style { runtime: quote!(self::#name), ..Style::new(Destination::File) });
    let runtime = runtime::module(&name, &parser, kernels);
    emit::format(quote!(#parser #runtime))
}
