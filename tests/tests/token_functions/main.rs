//! `#[scan_with]` and `#[classify]`. Their Rust cannot run in the interpreter, so each grammar is compiled.
#![deny(warnings)]

/// Compiles a grammar as direct code into the module `direct`, and as tables into `tables`.
macro_rules! in_both_shapes {
    ($($grammar:tt)*) => {
        mod direct {
            keller_macros::grammar! { #![shape(direct)] $($grammar)* }
        }
        mod tables {
            keller_macros::grammar! { #![shape(tables)] $($grammar)* }
        }
    };
}

/// The result of a call in both modules of `in_both_shapes!`, which must be the same.
macro_rules! both {
    ($parser:ident => $call:expr) => {{
        let of_direct = {
            use direct as $parser;
            $call
        };
        use tables as $parser;
        assert_eq!(of_direct, $call, "the shapes differ");
        of_direct
    }};
}

mod classified;
mod classified_forms;
mod here_documents;
mod http;
mod refusals;
mod scan_forms;

/// Each error as `LINE:COLUMN: MESSAGE`.
fn shown(errors: &[keller_runtime::Error]) -> Vec<String> {
    errors.iter().map(ToString::to_string).collect()
}
