//! Direct code that reads each token in one place, and then branches on the state.
//!
//! Fusing copies the lexer's branches into every state, and rustc's time grows faster than the size of
//! the function. Here a shift or a goto only names the next state, which the optimiser turns into small
//! lookup tables, and each reduction is written once. The stack is that of [`Pruned`].

use std::collections::BTreeSet;

use keller_runtime::id::Context;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::graph::goto;
use super::pruned::Pruned;
use crate::base::id::IdVec;
use crate::base::sort::{Sort, sorted_groups};
use crate::codegen::emit::scanners::Scanners;
use crate::codegen::emit::sink::SinkWriter;
use crate::codegen::emit::symbols::Symbols;
use crate::codegen::emit::tables::Constant;
use crate::codegen::emit::values::SinkEvent;
use crate::codegen::names::Namespace;
use crate::tables::{Lr, Plan};
use crate::theory::cfg::{ProductionId, RuleId};
use crate::theory::lr::{Action, StateId};

/// At most this many reductions in a row are written in one arm.
const MAX_CHAINED_REDUCTIONS: usize = 4;

/// The function `run(entry, source, sink)`. With `scanners`, which must have only one context, the
/// source is the input's bytes. Otherwise it is the runtime's lexer or the caller's.
///
/// With `has_parts`, `run` is one instance of `run_part`. The other instance starts from a saved stack and
/// pauses after a part of the input, for `parse_recovering`.
pub fn switched(
    plan: &Plan,
    lr: &Lr,
    symbols: &Symbols,
    scanners: Option<&Scanners>,
    sink: &SinkWriter,
    has_parts: bool,
) -> TokenStream {
    let (mut variants, mut functions) = (Namespace::default(), Namespace::default());
    let mut writer = SwitchWriter {
        plan,
        lr,
        symbols,
        sink,
        stack: Pruned::new(&lr.automaton, &plan.bnf.cfg),
        states: lr
            .automaton
            .states
            .ids()
            .map(|state| variants.camel(&symbols.state_words(plan, state)))
            .collect(),
        gotos: symbols.rules.iter().map(|rule| functions.snake(&format!("after_{rule}"))).collect(),
        goto_functions_used: BTreeSet::new(),
    };
    let sharing_code = sorted_groups(
        lr.automaton
            .states
            .ids()
            .map(|state| ((writer.stack.representative(state), writer.stack.is_pushed(state)), state)),
    );
    let arms: Vec<_> = sharing_code
        .into_iter()
        .map(|((representative, is_pushed), states)| {
            let (pattern, push, body) = (
                writer.pattern(&states),
                is_pushed.then(|| quote!(frames.push(state);)),
                writer.state(representative),
            );
            let items = symbols.items_comment(plan, &states);
            let classify = writer.classify(representative);
            quote!(#pattern => { #items #push #classify #body })
        })
        .collect();
    let gotos = writer.goto_functions_used.iter().map(|&rule| writer.goto_function(rule));
    let starts = lr.automaton.starts.iter().map(|&state| &writer.states[state]);
    let (source, prologue, read, advance) = match scanners {
        Some(scanners) => {
            let (origin, first) = (Scanners::origin(), scanners.prologue(Context(0)));
            let prologue = match has_parts {
                false => quote!(#origin #first),
                true => quote! {
                    let (memo, limit) = (&mut Memo::new(), usize::MAX);
                    let mut at = if IS_PART && from > 0 { from } else { #origin #first at };
                    if IS_PART {
                        part.swap_memo(memo);
                    }
                },
            };
            (quote!(input: &[u8]), prologue, scanners.next_token(Context(0)), quote!(at = end;))
        }
        None => {
            let contexts = sorted_groups(lr.contexts.entries().map(|(state, &context)| (context, state)));
            let context = writer.choose(quote!(state), contexts, |context| {
                let context = Literal::u16_unsuffixed(context.0);
                quote!(rt::parser::Context(#context))
            });
            let lookahead = (!plan.grammar.gap_forms.is_empty())
                .then(|| quote!(let lookahead = tokens.spacing().lookahead(terminal);));
            let read = quote! {
                let context = #context;
                let Token { terminal, start: at, end, .. } = tokens.next(&[context], |token| sink.skip(token));
                #lookahead
            };
            (quote!(mut tokens: impl TokenSource), TokenStream::new(), read, TokenStream::new())
        }
    };
    let states: &[Ident] = &writer.states;
    let unclassified = plan.grammar.classifies().then(|| match plan.grammar.gap_forms.is_empty() {
        true => quote!(let mut terminal = terminal;),
        false => quote!(let (mut terminal, mut lookahead) = (terminal, lookahead);),
    });
    let (mut header, mut resume, mut pause) = (
        quote!(fn run(entry: Entry, #source, sink: &mut impl DirectSink)),
        TokenStream::new(),
        TokenStream::new(),
    );
    if has_parts {
        let stacks = writer.stack.for_recovery().constant();
        let (passed, borrowed, keep_memo) = match scanners {
            Some(_) => (quote!(input), source.clone(), quote!(part.swap_memo(memo);)),
            None => (quote!(&mut tokens), quote!(tokens: &mut impl TokenSource), TokenStream::new()),
        };
        header = quote! {
            static STATES: &[State] = &[#(State::#states),*];
            static STACKS: rt::recovery::PrunedStacks = #stacks;

            #[inline]
            #header -> Result<(), Stop> {
                run_part::<false>(entry, #passed, sink, &mut rt::recovery::Part::default())
            }

            fn run_part<const IS_PART: bool>(entry: Entry, #borrowed, sink: &mut impl DirectSink, part: &mut rt::recovery::Part)
        };
        resume = quote! {
            let (from, until) = part.offsets();
            if IS_PART {
                state = part.take_stack(&STACKS, STATES, &mut store);
            }
        };
        pause = quote! {
            if IS_PART && end >= until {
                frames.keep();
                #keep_memo
                part.pause(end, store.frames().map(|frame| frame as u32), state as u32);
                return Ok(());
            }
        };
    }
    quote! {
        #[derive(Clone, Copy)]
        enum State { #(#states),* }

        #header -> Result<(), Stop> {
            let mut state = [#(State::#starts),*][entry.index()];
            let mut store = rt::direct::FrameStore::new(state);
            #resume
            let mut frames = store.open();
            #prologue
            loop {
                #read
                #unclassified
                state = loop {
                    state = match state { #(#arms)* };
                };
                sink.shift(terminal, at, end);
                #advance
                #pause
            }
        }

        #(#gotos)*
    }
}

struct SwitchWriter<'a> {
    plan: &'a Plan,
    lr: &'a Lr,
    symbols: &'a Symbols,
    sink: &'a SinkWriter<'a>,
    stack: Pruned<'a>,
    states: IdVec<StateId, Ident>,
    gotos: IdVec<RuleId, Ident>,
    /// The rules whose gotos depend on the stack, and so need a function.
    goto_functions_used: BTreeSet<RuleId>,
}

impl SwitchWriter<'_> {
    /// The statements that classify the next token, if `state` cannot act on it without its kind.
    fn classify(&self, state: StateId) -> TokenStream {
        let (grammar, state) = (&self.plan.grammar, &self.lr.automaton.states[state]);
        let forms = grammar.classified_tokens().flat_map(|(id, _)| grammar.forms(id));
        let forms = forms.filter(|&form| state.actions_on(form).eq([Action::Reject]));
        let forms: Vec<_> = forms.map(|form| self.symbols.terminal(form)).collect();
        let classify = quote!(terminal = sink.__classify(Token::new(terminal, at, end)););
        match (forms.is_empty(), grammar.gap_forms.is_empty()) {
            (true, _) => TokenStream::new(),
            (_, true) => quote!(if let #(#forms)|* = terminal { #classify }),
            _ => {
                quote!(if let #(#forms)|* = lookahead { #classify lookahead = tokens.spacing().lookahead(terminal); })
            }
        }
    }

    /// An expression that breaks with the state after a shift, or gives the state after a reduction.
    fn state(&mut self, state: StateId) -> TokenStream {
        let mut by_action = sorted_groups(
            self.lr.automaton.states[state].actions.iter().map(|&(terminal, action)| (action, terminal)),
        );
        // The most frequent reduction is the default, or the error of a test, as in the tables.
        let is_restricted = self.lr.automaton.states[state].is_restricted;
        let reductions = by_action.iter().filter(|(action, _)| {
            matches!(action, Action::Reduce(_)) || is_restricted && *action == Action::Reject
        });
        let default = reductions
            .max_by_key(|(_, terminals)| terminals.len())
            .map_or(Action::Reject, |&(action, _)| action);
        by_action.retain(|&(action, _)| action != default);
        let otherwise = self.action(state, default);
        if by_action.is_empty() {
            return otherwise;
        }
        let next = if self.plan.grammar.gap_forms.is_empty() { quote!(terminal) } else { quote!(lookahead) };
        let arms = by_action.into_iter().map(|(action, terminals)| {
            let (terminals, code) = (
                terminals.into_iter().map(|terminal| self.symbols.terminal(terminal)).collect::<Vec<_>>(),
                self.action(state, action),
            );
            quote!(#(#terminals)|* => { #code })
        });
        quote!(match #next { #(#arms)* _ => { #otherwise } })
    }

    fn action(&mut self, state: StateId, action: Action) -> TokenStream {
        match action {
            Action::Accept => quote!(return Ok(())),
            Action::Reject => quote!(return Err(Stop::Rejected)),
            Action::Reduce(production) => self.reduce(state, production, MAX_CHAINED_REDUCTIONS),
            Action::Shift(target) => {
                let target = &self.states[target];
                quote!(break State::#target)
            }
        }
    }

    /// A reduction, followed by up to `chain - 1` more that need no lookahead.
    fn reduce(&mut self, state: StateId, production: ProductionId, chain: usize) -> TokenStream {
        let (pops, target) = self.stack.effect(state, production);
        let call = self.sink.report(&[SinkEvent::Reduce(production)], &TokenStream::new());
        let pops = std::iter::repeat_n(quote!(frames.pop();), pops);
        let next = match target {
            Some(target) => match self.lr.automaton.states[target].actions[..] {
                [(_, first @ Action::Reduce(next)), ref rest @ ..]
                    if chain > 1
                        && !self.stack.is_pushed(target)
                        && rest.iter().all(|&(_, action)| action == first) =>
                {
                    self.reduce(target, next, chain - 1)
                }
                _ => {
                    let target = &self.states[target];
                    quote!(State::#target)
                }
            },
            None => {
                let rule = self.plan.bnf.cfg.productions[production].left;
                self.goto_functions_used.insert(rule);
                let function = &self.gotos[rule];
                quote!(#function(frames.top()))
            }
        };
        quote!(#call #(#pops)* #next)
    }

    fn goto_function(&self, rule: RuleId) -> TokenStream {
        let targets = sorted_groups(
            self.stack.uncovered(rule).map(|state| (goto(&self.lr.automaton, state, rule), state)),
        );
        let (name, body) =
            (&self.gotos[rule], self.choose(quote!(top), targets, |target| self.pattern(&[target])));
        quote!(#[inline] fn #name(top: State) -> State { #body })
    }

    /// An expression for the `value` of the case that lists the state `subject`. The largest case is the
    /// wildcard.
    fn choose<K: Copy>(
        &self,
        subject: TokenStream,
        mut cases: Vec<(K, Vec<StateId>)>,
        value: impl Fn(K) -> TokenStream,
    ) -> TokenStream {
        cases.sort_stable_by_key(|(_, states)| states.len());
        let usual = cases.pop().map(|(key, _)| value(key));
        let (patterns, values): (Vec<_>, Vec<_>) =
            cases.iter().map(|(key, states)| (self.pattern(states), value(*key))).unzip();
        if patterns.is_empty() {
            quote!(#usual)
        } else {
            quote!(match #subject { #(#patterns => #values,)* _ => #usual })
        }
    }

    fn pattern(&self, states: &[StateId]) -> TokenStream {
        let states = states.iter().map(|&state| &self.states[state]);
        quote!(#(State::#states)|*)
    }
}
