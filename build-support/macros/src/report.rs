//! Diagnostics as tokens that make the compiler show them.

use keller_generator::Compilation;
use keller_generator::base::id::Id;
use keller_generator::diagnostic::{self, Colour, Diagnostic};
use keller_generator::front::syntax::MacroInput;
use keller_generator::source::{self, SourceId};
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

/// The most errors, and the most warnings, that are passed on.
const MAX_SHOWN: usize = 100;

/// The first and last token to underline.
type Ends = (Span, Span);

pub fn all(compilation: &Compilation, input: &MacroInput) -> TokenStream {
    let (errors, warnings): (Vec<_>, Vec<_>) = compilation.diagnostics.iter().partition(|it| it.is_error());
    let is_inline = input.path().is_none();
    let report = |diagnostic: &Diagnostic| {
        let ends = diagnostic.span().filter(|_| is_inline).and_then(|span| input.ends(span));
        let is_about_the_call = is_inline && diagnostic.span() == Some(source::Span::START);
        let text = text(diagnostic, compilation, ends.is_some() || is_about_the_call);
        let ends = ends.unwrap_or_else(|| whole(input));
        if diagnostic.is_error() { error(&text, ends) } else { warning(&text, ends.0) }
    };
    errors.into_iter().take(MAX_SHOWN).chain(warnings.into_iter().take(MAX_SHOWN)).map(report).collect()
}

/// What to underline for a place in another file: the path, or else the call.
pub fn whole(input: &MacroInput) -> Ends {
    let text = &input.source().text;
    let body = source::Span::new(SourceId::new(0), text.len() - text.trim_start().len()..text.len());
    input.path().and_then(|_| input.ends(body)).unwrap_or((Span::call_site(), Span::call_site()))
}

/// The words of the command line. The source line is left out where the compiler will show it.
fn text(diagnostic: &Diagnostic, compilation: &Compilation, is_underlined: bool) -> String {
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

/// The compiler underlines from the first token of this call to its last.
pub fn error(message: &str, (first, last): Ends) -> TokenStream {
    let mut call = quote_spanned!(first=> ::core::compile_error!);
    call.extend(quote_spanned!(last=> { #message }));
    call
}

fn warning(message: &str, site: Span) -> TokenStream {
    quote_spanned! {site=>
        const _: () = {
            #[deprecated = #message]
            struct Keller;
            let _ = Keller;
        };
    }
}
