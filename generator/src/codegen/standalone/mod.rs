//! Output that needs no crate: a parser with the runtime's source inside, or a whole crate.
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
#[doc(hidden)]
pub mod support;

pub use package::{File, HAND_EDITABLE, package};

use quote::{format_ident, quote};

use crate::Compilation;
use crate::analysis::plan::Plan;
use crate::codegen::emit;

/// How a parser passes over long runs of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernels {
    /// With vector instructions where the target has them, in one small module of `unsafe` code.
    #[default]
    Vector,
    /// A word at a time, with no `unsafe` code at all.
    Safe,
}

/// The parser as a Rust file that needs only `core` and `alloc`, unless the grammar has errors. It
/// can be a `mod` at any depth, or be taken in with `include!`.
pub fn module(compilation: &Compilation, kernels: Kernels) -> Option<String> {
    Some(source(compilation.plan.as_ref()?, kernels))
}

fn source(plan: &Plan, kernels: Kernels) -> String {
    let name = format_ident!("__runtime");
    let parser = emit::emit(plan, &quote!(self::#name));
    let runtime = runtime::module(&name, &parser, kernels);
    emit::format(quote!(#parser #runtime))
}
