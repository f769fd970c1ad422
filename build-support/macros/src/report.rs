//! Turns diagnostics into tokens that make the compiler show them.
//!
//! A macro on stable Rust cannot emit diagnostics itself. An error becomes a call of `compile_error!`,
//! and a warning becomes a use of a deprecated item.

use keller_generator::Compilation;
use keller_generator::base::id::Id;
use keller_generator::diagnostic::{self, Colour, Diagnostic};
use keller_generator::front::syntax::MacroInput;
use keller_generator::source::{self, SourceId};
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

/// At most this many errors, and this many warnings, are passed to the compiler.
const MAX_SHOWN: usize = 100;

/// The first and the last token of the code to underline. Stable Rust cannot join two spans.
#[derive(Clone, Copy)]
pub struct Underline {
    first: Span,
    last: Span,
}

impl Underline {
    /// The macro's tokens within `span`, or `None` if the span is not in the macro's body.
    fn of(span: source::Span, input: &MacroInput) -> Option<Self> {
        input.ends(span).map(|(first, last)| Self { first, last })
    }
}

/// Returns the tokens that report all of a compilation's diagnostics, with the errors first.
pub fn diagnostics(compilation: &Compilation, input: &MacroInput) -> TokenStream {
    let (errors, warnings): (Vec<_>, Vec<_>) = compilation.diagnostics.iter().partition(|it| it.is_error());
    let is_inline = input.path().is_none();
    let report = |diagnostic: &Diagnostic| {
        let underline = diagnostic.span().filter(|_| is_inline).and_then(|span| Underline::of(span, input));
        let is_about_the_call = is_inline && diagnostic.span() == Some(source::Span::START);
        let text = message(diagnostic, compilation, underline.is_some() || is_about_the_call);
        let underline = underline.unwrap_or_else(|| fallback_underline(input));
        match diagnostic.is_error() {
            true => error(&text, underline),
            false => warning(&text, diagnostic.is_advisory, underline.first),
        }
    };
    errors.into_iter().take(MAX_SHOWN).chain(warnings.into_iter().take(MAX_SHOWN)).map(report).collect()
}

/// What to underline for a problem that is not in the macro's own tokens: the path, if the body is a
/// path, or else the whole call.
pub fn fallback_underline(input: &MacroInput) -> Underline {
    let text = &input.source().text;
    let body = source::Span::new(SourceId::new(0), text.len() - text.trim_start().len()..text.len());
    let call = Underline { first: Span::call_site(), last: Span::call_site() };
    input.path().and_then(|_| Underline::of(body, input)).unwrap_or(call)
}

/// Renders a diagnostic as the `keller` command does. If the compiler underlines the only label, the
/// source snippet is left out, so that it is not shown twice.
fn message(diagnostic: &Diagnostic, compilation: &Compilation, is_underlined: bool) -> String {
    let mut shown = diagnostic.clone();
    if is_underlined && let [only] = &diagnostic.labels[..] {
        shown.labels.clear();
        if !only.text.is_empty() {
            shown.message = format!("{}: {}", shown.message, only.text);
        }
    }
    let rendered = diagnostic::render(&[shown], &compilation.sources, Colour::Plain);
    rendered.strip_prefix("error: ").unwrap_or(&rendered).trim_end().to_owned()
}

/// Makes a call of `compile_error!`. The compiler underlines from the call's first token to its last,
/// so giving those tokens different spans underlines a range.
pub fn error(message: &str, Underline { first, last }: Underline) -> TokenStream {
    let mut call = quote_spanned!(first=> ::core::compile_error!);
    call.extend(quote_spanned!(last=> { #message }));
    call
}

fn warning(message: &str, is_advisory: bool, site: Span) -> TokenStream {
    // An advisory warning must stay a warning under both `#![deny(warnings)]` and `#![deny(deprecated)]`.
    let level = is_advisory.then(|| quote_spanned!(site=> #[warn(warnings, deprecated)]));
    quote_spanned! {site=>
        #level
        const _: () = {
            #[deprecated = #message]
            struct Keller;
            let _ = Keller;
        };
    }
}
