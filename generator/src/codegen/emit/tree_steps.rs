//! What each production does to a tree that direct code builds.

use keller_runtime::id::Production;
use keller_runtime::metadata::Step;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use crate::tables::Plan;
use crate::theory::cfg::ProductionId;

/// The calls of the tree builder that a production makes, as the body of its method.
pub fn tree_steps(plan: &Plan, id: ProductionId) -> TokenStream {
    let (shapes, number) = (&plan.vocabulary.shapes, Literal::u32_unsuffixed);
    // Deferred steps run after the parse, from the tables.
    if shapes.defers() {
        let production = number(id.0);
        return quote!(let _ = rt::parser::Sink::reduce(self, rt::parser::Production(#production)););
    }
    let call = |method: TokenStream, counts: &[u32], last: Option<(TokenStream, u32)>| {
        let counts = counts.iter().map(|&count| number(count).into_token_stream());
        let last = last.map(|(ty, id)| (ty, number(id))).map(|(ty, id)| quote!(#ty(#id)));
        let arguments = counts.chain(last);
        quote!(self.#method(#(#arguments),*);)
    };
    let labelled = |label: keller_runtime::metadata::Label| Some((quote!(Label), label.0.into()));
    let steps = shapes.steps(Production(id.0)).map(|step| match step {
        Step::Empty => call(quote!(empty), &[], None),
        Step::Join(count) => call(quote!(join), &[count], None),
        Step::Trim => call(quote!(trim), &[], None),
        Step::Node(shape) => call(quote!(node), &[], Some((quote!(Shape), shape.0))),
        Step::Collapse(shape) => call(quote!(collapse), &[], Some((quote!(Shape), shape.0))),
        Step::Fuse(terminal) => call(quote!(fuse), &[], Some((quote!(Terminal), terminal.0.into()))),
        Step::LabelToken { back, label } => call(quote!(label_token), &[back], labelled(label)),
        Step::LabelNode { back, label } => call(quote!(label_node), &[back], labelled(label)),
        Step::LabelAll { back, count, label } => call(quote!(label_all), &[back, count], labelled(label)),
        Step::LabelRest { back, count, label } => call(quote!(label_rest), &[back, count], labelled(label)),
        Step::At(_) => unreachable!("only deferring shapes have it"),
    });
    steps.collect()
}
