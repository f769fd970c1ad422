//! The private module: for each function, the choice between direct code and the runtime's drivers.

use keller_runtime::id::Context;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::direct::{Direct, Machine, Reading, deterministic, switched};
use super::scanners::Scanners;
use super::steps::Steps;
use crate::base::id::IdVec;
use crate::base::options::{Engine, Function, Shape};
use crate::front::grammar::Definition;

/// A scanning function is always inlined if its blocks times its callers are no more than this.
const MOST_INLINED: usize = 120;

/// The direct code of a parser.
#[derive(Default)]
pub struct Hot {
    pub recognizer: Option<Run>,
    pub deriver: Option<Run>,
    /// Whether streams have direct code too.
    pub streams: bool,
}

/// A function that takes an entry, a source and a listener.
#[derive(Clone)]
pub struct Run {
    pub name: Ident,
    /// Whether the source is the input's bytes, and not its tokens.
    pub takes_bytes: bool,
}

impl Emitter<'_> {
    pub(super) fn machinery(&self) -> TokenStream {
        let plan = self.plan;
        let scanners = self.scanners();
        let fused = scanners.as_ref().filter(|scanners| scanners.can_fuse());
        let values = self.offers(Function::Parse).then_some(self.values);
        let builds_trees = self.offers(Function::ParseTree) || self.offers(Function::ParseRecovering);
        let recognizes = self.offers(Function::Recognize) || self.offers(Function::Stream);
        let recognizes_so = plan.engine == Engine::Dpda && recognizes;
        let lr = deterministic(plan).filter(|_| values.is_some() || builds_trees || recognizes_so);
        let steps = Steps::new(plan, self.symbols, values, builds_trees && lr.is_some());
        let mut hot = Hot::default();
        let mut callers = IdVec::filled(1, scanners.as_ref().map_or(0, |scanners| scanners.groups.len()));
        let (mut code, mut is_small) = (TokenStream::new(), true);

        if let Some(scanners) = fused {
            let pushdown = lr.and_then(|_| Direct::pushdown(plan));
            for direct in pushdown.into_iter().chain(recognizes.then(|| Direct::finite(plan)).flatten()) {
                let name = if direct.reports { format_ident!("run") } else { format_ident!("run_finite") };
                let machine = |reading| Machine::new(plan, self.symbols, &direct, scanners, reading, &steps);
                let whole = machine(Reading::Whole);
                whole.scans().for_each(|(group, _)| callers[group] += 1);
                code.extend(whole.function(&name));
                is_small &= direct.is_unrolled;
                if direct.reports == (plan.engine == Engine::Dpda) {
                    hot.recognizer = Some(Run { name: name.clone(), takes_bytes: true });
                    hot.streams = self.offers(Function::Stream) && direct.can_stream();
                    if hot.streams {
                        code.extend(machine(Reading::Window).function(&format_ident!("rush")));
                        code.extend(direct.stream_graph(plan.grammar.tokens.len()));
                    }
                }
                if direct.reports {
                    hot.deriver = Some(Run { name, takes_bytes: true });
                }
            }
        }
        if let Some(lr) = lr.filter(|_| hot.deriver.is_none()) {
            let scanners = fused.filter(|_| lr.contexts.iter().all(|&context| context == Context(0)));
            code.extend(switched(plan, lr, self.symbols, scanners, &steps));
            hot.deriver = Some(Run { name: format_ident!("run"), takes_bytes: scanners.is_some() });
            if plan.engine == Engine::Dpda {
                hot.recognizer = hot.deriver.clone();
            }
        }
        if !code.is_empty() {
            code.extend(steps.declaration());
            code.extend(fused.map(|scanners| scanners.skip_functions(is_small)));
        }
        if let Some(scanners) = &scanners {
            code.extend(
                scanners.functions(|id| scanners.groups[id].blocks.len() * callers[id] <= MOST_INLINED),
            );
        }
        if let Some(values) = values {
            code.extend(values.sink());
            code.extend(steps.for_values(values, lr.is_some(), self.offers(Function::ParseForest)));
        }
        code.extend(
            hot.deriver.as_ref().filter(|_| builds_trees).map(|run| steps.for_trees(run.takes_bytes)),
        );

        let (text, constants, drivers) = (self.text_type(), self.symbols.constants(), self.drivers(&hot));
        let tree = self.offers_trees().then(|| {
            quote!(
                pub use super::rt::tree::{Node, Tree};
            )
        });
        let memo = plan.lexer.as_ref().map(|_| {
            quote!(
                use self::rt::lexer::Memo;
            )
        });
        let (lexer, tables) = (self.lexer(scanners.as_ref()), self.tables());
        quote! {
            use super::__actions as actions;
            pub use self::rt::parser::{Entry, Error, Terminal, Vec};
            use self::rt::parser::{Stop, Token, TokenSource};
            #memo

            pub type Input = #text;

            pub mod results {
                pub use super::rt::parser::{Error, ErrorKind};
                #tree
            }

            #constants
            #drivers
            #code
            #lexer
            #tables
        }
    }

    fn scanners(&self) -> Option<Scanners<'_>> {
        let lexer =
            self.plan.lexer.as_ref().filter(|_| self.plan.grammar.settings.shape != Some(Shape::Tables))?;
        let contexts: Vec<_> = (0..=lexer.every_token().0).map(Context).collect();
        Scanners::new(&self.plan.grammar, lexer, self.symbols, &contexts)
    }

    /// `fn lexer(input)`, which gives the tokens to the runtime's drivers.
    fn lexer(&self, scanners: Option<&Scanners>) -> TokenStream {
        if self.plan.lexer.is_none() {
            return TokenStream::new();
        }
        let scan = scanners.map(Scanners::scanner).map(|body| {
            quote! {
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn scan(&self, memo: &mut Memo, input: &[u8], at: usize, start: rt::lexer::LexState) -> (Terminal, usize) {
                    #body
                }
            }
        });
        let scanned = self
            .plan
            .grammar
            .tokens
            .entries()
            .filter(|(_, t)| matches!(t.definition, Definition::Scanned(..)));
        let (terminals, functions): (Vec<_>, Vec<_>) =
            scanned.map(|(id, _)| (self.symbols.terminal(id), self.values.taker(id))).unzip();
        let call = (!terminals.is_empty()).then(|| {
            quote! {
                fn call(&self, terminal: Terminal, at: usize) -> rt::lexer::Scanned {
                    match terminal {
                        #(#terminals => actions::__Actions::#functions(&self.0[at..]).into(),)*
                        _ => rt::lexer::Scanned::Unavailable,
                    }
                }
            }
        });
        quote! {
            #[derive(Clone, Copy)]
            pub struct Scanner<'input>(&'input Input);

            impl rt::lexer::Scanner for Scanner<'_> {
                #[inline]
                fn tables(&self) -> &rt::lexer::LexTables {
                    &LEXER
                }
                #scan
                #call
            }

            #[inline]
            fn lexer(input: &Input) -> rt::lexer::Lexer<'_, Scanner<'_>> {
                rt::lexer::Lexer::with_scanner(Scanner(input), input.as_ref())
            }
        }
    }
}
