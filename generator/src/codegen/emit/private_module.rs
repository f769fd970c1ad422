//! The generated module `__keller`, and the choice between direct code and tables for each function.

use keller_runtime::id::Context;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::direct::{FusedParser, FusedWriter, InputKind, Tier, deterministic, switched};
use super::scanners::{ScannerId, Scanners};
use super::sink::SinkWriter;
use crate::base::id::IdVec;
use crate::base::options::{Engine, Function, Shape};
use crate::tables::Lr;

/// A scanner function is always inlined if its blocks times its callers are no more than this.
const MAX_INLINED_BLOCKS: usize = 120;

/// The functions of direct code that the parser has. Where it has none, the runtime's tables are run.
#[derive(Default)]
pub struct DirectFunctions {
    /// The function behind `recognize`.
    pub recognizer: Option<DirectFunction>,
    /// The function behind `parse` and `parse_tree`.
    pub deriver: Option<DirectFunction>,
    /// Whether `stream` has direct code too.
    pub streams: bool,
    /// The tier of `run_part`, which runs the `deriver` over a part of the input, if there is such a function.
    pub parts: Option<PartsTier>,
}

/// The two kinds of direct code that can pause for recovery.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PartsTier {
    Switched,
    Fused,
}

/// An emitted function that takes an entry rule, a source and a sink.
#[derive(Clone)]
pub struct DirectFunction {
    pub name: Ident,
    /// Whether the source is the input's bytes, and not its tokens.
    pub takes_bytes: bool,
}

/// The direct code of the parser, and what the lexer's code must know about it.
struct ParserCode {
    functions: DirectFunctions,
    code: TokenStream,
    /// For each scanner function, the number of places that call it.
    callers: IdVec<ScannerId, usize>,
    /// Whether every fused parser is small, so that inlining into it pays.
    is_small: bool,
}

impl Emitter<'_> {
    /// The contents of the module `__keller`.
    pub(super) fn private_module(&self) -> TokenStream {
        let plan = self.plan;
        let scanners = self.scanners();
        let values = self.runs_actions().then_some(self.values);
        let offers_trees = self.offers(Function::ParseTree) || self.recovers_trees();
        // With classified tokens, the runtime builds trees from the tables, and runs the actions beside them.
        let runtime_runs_actions = offers_trees && plan.grammar.classifies();
        let builds_trees = offers_trees && !runtime_runs_actions;
        let runs_lr = values.is_some() || builds_trees || plan.engine == Engine::Dpda && self.recognizes();
        let lr = deterministic(plan, self.style.best_tier).filter(|_| runs_lr);
        let sink = SinkWriter::new(plan, self.symbols, values, builds_trees && lr.is_some());

        // The parser comes first: writing it decides which combined methods the sink needs.
        let ParserCode { functions: direct, mut code, callers, is_small } =
            self.parser(lr, scanners.as_ref(), &sink);
        if !code.is_empty() {
            let fusible = scanners.as_ref().filter(|scanners| scanners.can_fuse());
            code.extend(sink.declaration());
            code.extend(fusible.map(|scanners| scanners.skip_functions(is_small)));
        }
        if let Some(scanners) = &scanners {
            code.extend(
                scanners
                    .functions(|id| scanners.scanners[id].blocks.len() * callers[id] <= MAX_INLINED_BLOCKS),
            );
        }
        if let Some(values) = values {
            code.extend(values.sink());
            code.extend(sink.for_values(
                values,
                lr.is_some(),
                self.offers(Function::ParseForest) || runtime_runs_actions,
            ));
            let repairs_values =
                self.offers(Function::ParseRepaired) || runtime_runs_actions && self.offers_recovery();
            code.extend(repairs_values.then(|| values.repaired_values()));
        }
        code.extend(
            direct.deriver.as_ref().filter(|_| builds_trees).map(|run| sink.for_trees(run.takes_bytes)),
        );

        code.extend(
            (direct.parts.is_some() && self.offers(Function::ParseRepaired)).then(SinkWriter::for_token_log),
        );
        code.extend(self.offers(Function::ParseDocument).then(|| self.document_parser(scanners.as_ref())));

        let (text, constants, drivers) = (self.text_type(), self.symbols.constants(), self.drivers(&direct));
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
        let exports = self.glob_exports();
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
                #exports
            }

            #constants
            #drivers
            #code
            #lexer
            #tables
        }
    }

    fn recognizes(&self) -> bool {
        self.offers(Function::Recognize) || self.offers(Function::Stream)
    }

    /// Writes the DFA and the LR automaton `lr` in the best tier that fits each of them.
    fn parser(&self, lr: Option<&Lr>, scanners: Option<&Scanners>, sink: &SinkWriter) -> ParserCode {
        let (plan, best_tier) = (self.plan, self.style.best_tier);
        let mut parser = ParserCode {
            functions: DirectFunctions::default(),
            code: TokenStream::new(),
            callers: IdVec::filled(1, scanners.map_or(0, |scanners| scanners.scanners.len())),
            is_small: true,
        };
        let fusible = scanners.filter(|scanners| scanners.can_fuse());
        if let Some(scanners) = fusible {
            let pushdown = lr.and_then(|lr| FusedParser::pushdown(plan, lr, best_tier));
            let finite = self.recognizes().then(|| FusedParser::finite(plan, best_tier)).flatten();
            for fused in pushdown.iter().chain(&finite) {
                self.add_fused(fused, scanners, sink, &mut parser);
            }
        }
        if let Some(lr) = lr.filter(|_| parser.functions.deriver.is_none()) {
            // With contextual tokens, the runtime's lexer picks the start state for each token.
            let scanners = fusible.filter(|_| lr.contexts.iter().all(|&context| context == Context(0)));
            let has_parts = self.offers_recovery() && !plan.grammar.classifies();
            parser.functions.parts = has_parts.then_some(PartsTier::Switched);
            parser.code.extend(switched(plan, lr, self.symbols, scanners, sink, has_parts));
            let function = DirectFunction { name: format_ident!("run"), takes_bytes: scanners.is_some() };
            if plan.engine == Engine::Dpda {
                parser.functions.recognizer = Some(function.clone());
            }
            parser.functions.deriver = Some(function);
        }
        parser
    }

    fn add_fused(
        &self,
        fused: &FusedParser,
        scanners: &Scanners,
        sink: &SinkWriter,
        parser: &mut ParserCode,
    ) {
        let name = if fused.reports_events { format_ident!("run") } else { format_ident!("run_finite") };
        let writer = |input| FusedWriter::new(self.plan, self.symbols, fused, scanners, input, sink);
        let whole = writer(InputKind::Whole);
        whole.scans().for_each(|(scanner, _)| parser.callers[scanner] += 1);
        parser.code.extend(whole.function(&name));
        parser.is_small &= fused.is_unrolled;

        let function = DirectFunction { name, takes_bytes: true };
        // A regular grammar has both automata, and its DFA gives the verdicts.
        let gives_verdicts = fused.reports_events == (self.plan.engine == Engine::Dpda);
        if gives_verdicts {
            parser.functions.recognizer = Some(function.clone());
            // A stream cannot read its input again, so with `messages` it must keep the LR stack as it goes.
            parser.functions.streams =
                self.offers(Function::Stream) && fused.can_stream() && self.plan.grammar.examples.is_empty();
            if parser.functions.streams {
                parser.code.extend(writer(InputKind::Window).function(&format_ident!("run_window")));
                parser.code.extend(fused.stream_graph(self.plan.grammar.tokens.len()));
            }
        }
        if fused.reports_events {
            parser.functions.deriver = Some(function);
            let parts = self.offers_recovery().then(|| writer(InputKind::Part));
            if let Some(parts) = parts.filter(|parts| parts.can_pause()) {
                parser.code.extend(parts.function(&format_ident!("run_part")));
                parser.functions.parts = Some(PartsTier::Fused);
            }
        }
    }

    /// The lexer as direct code, unless it is external, too large, or tables are asked for.
    fn scanners(&self) -> Option<Scanners<'_>> {
        let wants_tables = self.plan.grammar.settings.code_shape == Some(Shape::Tables)
            || self.style.best_tier == Tier::Tables;
        let lexer = self.plan.lexer.as_ref().filter(|_| !wants_tables)?;
        let contexts: Vec<_> = (0..=lexer.every_token().0).map(Context).collect();
        Scanners::new(&self.plan.grammar, lexer, self.symbols, &contexts)
    }

    /// An expression for the scanner at the start of the variable `input`.
    pub(super) fn new_scanner(&self) -> TokenStream {
        let state = self.values.has_scan_state().then(|| quote!(, Default::default()));
        quote!(Scanner(input #state))
    }

    /// `fn lexer(input)`, which gives the tokens to the runtime's drivers.
    fn lexer(&self, scanners: Option<&Scanners>) -> TokenStream {
        if self.plan.lexer.is_none() {
            return TokenStream::new();
        }
        let scan = scanners.map(Scanners::scan_method).map(|body| {
            quote! {
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn scan(&self, memo: &mut Memo, input: &[u8], at: usize, start: rt::lexer::LexState) -> (Terminal, usize) {
                    #body
                }
            }
        });
        let scanned = |has_state| -> (Vec<_>, Vec<_>) {
            let tokens = self.values.scanned_tokens(has_state);
            tokens.map(|id| (self.symbols.terminal(id), self.values.token_function(id))).unzip()
        };
        let (terminals, functions) = scanned(true);
        let call_with_state = (!terminals.is_empty()).then(|| {
            quote! {
                fn call_with_state(&mut self, matched: Token) -> Option<rt::lexer::ScanAnswer> {
                    let (text, span) = (self.0, matched.start..matched.end);
                    Some(match matched.terminal {
                        #(#terminals => self.1.run(matched, |state| actions::__Actions::#functions(text, span, state)),)*
                        _ => return None,
                    })
                }
                fn reads_like(&self, other: &Self) -> bool {
                    self.1.reads_like(&other.1)
                }
            }
        });
        let (copy, state) = match call_with_state {
            Some(_) => (None, Some(quote!(, rt::lexer::ScanState<actions::__ScanState<'input>>))),
            None => (Some(quote!(, Copy)), None),
        };
        let ((terminals, functions), scanner) = (scanned(false), self.new_scanner());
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
            #[derive(Clone #copy)]
            pub struct Scanner<'input>(&'input Input #state);

            impl rt::lexer::Scanner for Scanner<'_> {
                #[inline]
                fn tables(&self) -> &rt::lexer::LexTables {
                    &LEXER
                }
                #scan
                #call
                #call_with_state
            }

            #[inline]
            fn lexer(input: &Input) -> rt::lexer::Lexer<'_, Scanner<'_>> {
                rt::lexer::Lexer::with_scanner(#scanner, input.as_ref())
            }
        }
    }
}
