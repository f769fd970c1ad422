//! The runtime's engines and tables as constants, and the functions that drive them.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::private_module::{DirectFunction, DirectFunctions, PartsTier};
use super::tables::Constant;
use super::values::can_take_over;
use crate::base::limits::Limit;
use crate::base::options::{Engine, Function};
use crate::front::grammar::{Alphabet, TokenDefinition};
use crate::tables;

impl Emitter<'_> {
    /// The function behind each public function. It takes the entry rule as an argument, so that all
    /// entry rules share it.
    pub(super) fn drivers(&self, direct: &DirectFunctions) -> TokenStream {
        let mut code = match self.plan.grammar.classifies() {
            true => self.classifying_drivers(direct),
            false => self.parsing_drivers(direct),
        };
        if self.offers(Function::Tokens) {
            let scanner = self.new_scanner();
            code.extend(quote! {
                /// Every token of the input in order, skipped and invalid ones too, with no parser.
                pub fn tokens(input: &Input) -> impl Iterator<Item = rt::lexer::Lexeme<'_, Input>> + Clone {
                    rt::lexer::tokens(#scanner, input, &SHAPES.tokens)
                }
            });
        }
        code
    }

    /// The drivers that parse, in a grammar whose tokens do not depend on the actions.
    fn parsing_drivers(&self, direct: &DirectFunctions) -> TokenStream {
        let is_external = self.plan.lexer.is_none();
        // With an external lexer, only the functions that build trees are given the text.
        let (source, tokens, text) = match is_external {
            true => (quote!(tokens: rt::external::Cursor<'_>), quote!(tokens.clone()), quote!(&())),
            false => (quote!(input: &Input), quote!(lexer(input)), quote!(input)),
        };
        let tree_source = match is_external {
            true => quote!(#source, input: &'input Input),
            false => quote!(input: &'input Input),
        };
        // Direct code only says that it rejects. `explain` reads the input again to say why.
        let directly = |DirectFunction { name: run, takes_bytes }: &DirectFunction,
                        sink: TokenStream,
                        text: &TokenStream| {
            let direct_source = if *takes_bytes { quote!(input.as_ref()) } else { tokens.clone() };
            quote! {
                #run(entry, #direct_source, #sink)
                    .map_err(|stop| rt::parser::explain(stop, &RECOGNIZER, entry, #tokens, #text, &NAMES))
            }
        };
        let (tree, input) = (quote!(rt::tree::Tree<'input, Input>), quote!(input));
        let mut code = TokenStream::new();

        if self.offers(Function::Recognize) || self.offers(Function::Stream) {
            let body = match &direct.recognizer {
                Some(run) => directly(run, quote!(&mut ()), &text),
                None => quote!(rt::parser::recognize(&RECOGNIZER, entry, #tokens, #text, &NAMES)),
            };
            code.extend(
                quote!(#[inline] pub fn recognize(entry: Entry, #source) -> Result<(), Error> { #body }),
            );
        }
        if self.runs_actions() {
            let (generics, sink, deriver) =
                (self.values.sink_generics(), self.values.sink_type(), self.deriver(&text));
            let body = match &direct.deriver {
                Some(run) => directly(run, quote!(values), &text),
                None => quote!(rt::parser::parse(#deriver, entry, #tokens, #text, &NAMES, values)),
            };
            let bounds = self.values.sink_bounds();
            code.extend(quote!(#[inline] pub fn parse #generics(entry: Entry, #source, values: &mut #sink) -> Result<(), Error> #bounds { #body }));
        }
        if self.offers(Function::ParseRepaired) {
            code.extend(self.parse_repaired(direct, &source, &tokens, &text));
        }
        let deriver = self.deriver(&input);
        if self.offers(Function::ParseTree) {
            let body = match &direct.deriver {
                Some(run) => {
                    let run = directly(run, quote!(&mut builder), &input);
                    quote! {
                        let mut builder = rt::tree::TreeBuilder::for_input(rt::tree::Held::Borrowed(&SHAPES), input)?;
                        #run?;
                        builder.finish(entry, input)
                    }
                }
                None => quote!(rt::tree::parse_tree(#deriver, entry, #tokens, input, &NAMES, &SHAPES)),
            };
            code.extend(quote!(pub fn parse_tree<'input>(entry: Entry, #tree_source) -> Result<#tree, Error> { #body }));
        }
        if self.recovers_trees() {
            let error_limit = self.limit(Limit::RecoveryErrors);
            let recover = match part_parser(direct) {
                Some(parser) => quote!(recovery.parse_with(#parser, entry, #tokens, input)),
                None => quote!(recovery.parse(#deriver, entry, #tokens, input)),
            };
            let body = match &direct.deriver {
                // Fused code is so quick that a short input is better read twice than in parts.
                Some(DirectFunction { name: run, .. }) if direct.parts != Some(PartsTier::Switched) => {
                    let is_short = direct.parts.map(|_| quote!(input.len() < rt::recovery::PART_LENGTH));
                    let is_short = is_short.unwrap_or(quote!(true));
                    quote! {
                        let run = || rt::recovery::valid_tree(entry, input, &SHAPES, |builder| #run(entry, input.as_ref(), builder));
                        (#is_short).then(run).flatten().map_or_else(|| #recover, |tree| (tree, Vec::new()))
                    }
                }
                _ => recover,
            };
            code.extend(quote! {
                pub fn parse_recovering<'input>(entry: Entry, #tree_source) -> (#tree, Vec<Error>) {
                    let recovery = rt::recovery::Recovery::new(GLR, &ENDINGS, &NAMES, &SHAPES, #error_limit);
                    #body
                }
            });
        }
        if self.offers(Function::ParseForest) {
            let engine = self.general();
            code.extend(quote! {
                pub fn parse_forest<'input>(entry: Entry, #tree_source) -> Result<rt::forest::Forest<'input, Input>, Error> {
                    rt::forest::parse_forest(&#engine, entry, #tokens, input, &NAMES, &SHAPES, &FOREST)
                }
            });
        }
        code.extend(self.prefix_drivers());
        if self.offers(Function::Stream) && !self.needs_whole_input() {
            let depth = self.limit(Limit::ParseDepth);
            let parser = match self.plan.engine {
                _ if direct.streams => quote!(stream::DirectParser::new(GRAPH, entry)),
                Engine::Dfa if self.plan.shadow.is_some() => {
                    quote!(shadow::ShadowedParser::new(
                        rt::stream::DfaParser::new(DFA.clone(), entry),
                        GLR,
                        entry
                    ))
                }
                Engine::Dfa => quote!(stream::DfaParser::new(DFA.clone(), entry)),
                _ => quote!(stream::LrParser::new(LR.clone(), #depth, entry)),
            };
            code.extend(quote! {
                pub fn stream(entry: Entry) -> rt::stream::Stream {
                    rt::stream::Stream::with_parser(LEXER.clone(), NAMES.clone(), rt::#parser)
                }
            });
        }
        code
    }

    /// The function behind `parse_repaired`. It has the parameter `source`, which gives `tokens` and `text`.
    ///
    /// A sentence goes to `parse`. The deterministic engine runs actions before it meets an error, and no
    /// action may run twice, so there the input is recognised first.
    fn parse_repaired(
        &self,
        direct: &DirectFunctions,
        source: &TokenStream,
        tokens: &TokenStream,
        text: &TokenStream,
    ) -> TokenStream {
        let (generics, sink, bounds) =
            (self.values.sink_generics(), self.values.sink_type(), self.values.sink_bounds());
        let passed = if self.plan.lexer.is_none() { tokens } else { text };
        let recognition = match direct.recognizer.as_ref().or(direct.deriver.as_ref()) {
            Some(DirectFunction { name, takes_bytes: true }) => quote!(#name(entry, input.as_ref(), &mut ())),
            Some(DirectFunction { name, takes_bytes: false }) => quote!(#name(entry, #tokens, &mut ())),
            None => quote!(rt::repaired::recognize(&RECOGNIZER, entry, #tokens)),
        };
        let (deriver, error_limit) = (self.deriver(text), self.limit(Limit::RecoveryErrors));
        let parsed = if !can_take_over(self.plan) {
            quote!(None)
        } else if self.plan.tree_engine == Some(Engine::Dpda) {
            quote!(#recognition.ok().map(|()| parse(entry, #passed, values)))
        } else {
            quote!(rt::repaired::derive(#deriver, entry, #tokens, #text, &NAMES, values))
        };
        let (finish, parser) =
            part_parser(direct).map_or((quote!(finish), deriver), |parser| (quote!(finish_with), parser));
        quote! {
            #[inline]
            pub fn parse_repaired #generics(entry: Entry, #source, values: &mut #sink) -> rt::recovery::Repaired #bounds {
                let parsed = #parsed;
                let recovery = rt::recovery::Recovery::for_values(GLR, &ENDINGS, &NAMES, #error_limit);
                rt::repaired::#finish(parsed, &recovery, #parser, entry, #tokens, #text, values)
            }
        }
    }

    /// The body of an entry rule's `stream`.
    pub(super) fn stream(&self, entry: &TokenStream) -> TokenStream {
        if !self.needs_whole_input() {
            return quote!(__keller::stream(#entry));
        }
        let input = match self.plan.grammar.settings.alphabet {
            Alphabet::Chars => quote!(__keller::Error::decode(input)?),
            Alphabet::Bytes => quote!(input),
        };
        quote!(__keller::rt::stream::Stream::gathering(|input| __keller::recognize(#entry, #input)))
    }

    /// Whether a `#[scan]` function sees the rest of the input, so that a stream must keep all of it.
    fn needs_whole_input(&self) -> bool {
        self.plan.grammar.tokens.iter().any(|token| matches!(token.definition, TokenDefinition::Scanned(..)))
    }

    /// The engines and the tables that the offered functions use.
    pub(super) fn tables(&self) -> TokenStream {
        let plan = self.plan;
        let mut code = TokenStream::new();
        let mut engine = |name, ty, value| code.extend(quote!(const #name: rt::#ty<'static> = rt::#value;));
        let (memory, depth) = (self.limit(Limit::ForestMemory), self.limit(Limit::ParseDepth));
        let glr = |tables| quote!(glr::Glr::new(&#tables, #memory, #depth));
        let dpda = quote!(dpda::Dpda::new(&LR, #depth));
        let chart = self.limit(Limit::ChartMemory);
        let (ty, recognizer) = match plan.engine {
            Engine::Dfa => (quote!(dfa::Dfa), quote!(dfa::Dfa::new(&DFA))),
            Engine::Dpda => (quote!(dpda::Dpda), dpda.clone()),
            Engine::Pda if plan.condensed.is_some() => (quote!(glr::Glr), glr(quote!(CONDENSED))),
            Engine::Pda => (quote!(glr::Glr), glr(quote!(LR))),
            Engine::Cyk => (quote!(cyk::Cyk), quote!(cyk::Cyk::new(&CYK, GLR, #chart))),
        };
        let shadowed = quote!(shadow::Shadowed::new(rt::#recognizer, GLR));
        match (&plan.shadow, plan.engine) {
            (None, _) => engine(quote!(RECOGNIZER), ty, recognizer),
            (Some(_), Engine::Dfa) => engine(quote!(RECOGNIZER), quote!(shadow::ShadowedDfa), shadowed),
            (Some(_), _) => engine(quote!(RECOGNIZER), quote!(shadow::ShadowedGlr), shadowed),
        }
        let derives = self.runs_actions() || self.offers_trees();
        let is_general = derives && plan.tree_engine != Some(Engine::Dpda);
        let has_forests = is_general || self.offers(Function::ParseForest);
        if derives && !is_general {
            engine(quote!(DPDA), quote!(dpda::Dpda), dpda);
        }
        let steps_stacks = self.offers_recovery() || self.offers_prefixes();
        if has_forests || plan.shadow.is_some() || plan.engine == Engine::Cyk || steps_stacks {
            engine(quote!(GLR), quote!(glr::Glr), glr(quote!(LR)));
        }

        let mut table = |name, ty, value: Option<TokenStream>| {
            code.extend(value.map(|value| quote!(pub static #name: rt::#ty = #value;)));
        };
        let lr = plan
            .lr
            .as_ref()
            .filter(|_| derives || steps_stacks || plan.dfa.is_none() && plan.condensed.is_none());
        let lexer = plan.lexer.as_ref().map(|own| own.tables().constant());
        let shapes =
            Some(&plan.vocabulary.shapes).filter(|_| self.offers_trees() || self.offers(Function::Tokens));
        let forest = lr
            .filter(|_| has_forests)
            .map(|lr| tables::forest::forest_tables(&plan.grammar, &plan.bnf, lr.precedence_resolved));
        let endings = lr.filter(|_| self.offers_recovery());
        let endings = endings.map(|lr| tables::recovery::endings(&plan.grammar, &plan.bnf, &lr.automaton));
        table(quote!(NAMES), quote!(parser::Names), Some(plan.vocabulary.names.constant()));
        table(quote!(SHAPES), quote!(parser::Shapes), shapes.map(Constant::constant));
        table(quote!(LEXER), quote!(lexer::LexTables), lexer);
        table(quote!(DFA), quote!(dfa::DfaTables), plan.dfa.as_ref().map(Constant::constant));
        table(
            quote!(LR),
            quote!(lr::LrTables),
            lr.map(|lr| &lr.tables).or(plan.shadow.as_ref()).map(Constant::constant),
        );
        table(quote!(CONDENSED), quote!(lr::LrTables), plan.condensed.as_ref().map(Constant::constant));
        table(quote!(CYK), quote!(cyk::CykTables), plan.cyk.as_ref().map(Constant::constant));
        table(quote!(FOREST), quote!(forest::ForestTables), forest.as_ref().map(Constant::constant));
        table(quote!(ENDINGS), quote!(recovery::Endings), endings.as_ref().map(Constant::constant));
        code
    }

    /// A reference to the table-driven engine that finds the tree of `text`.
    pub(super) fn deriver(&self, text: &TokenStream) -> TokenStream {
        if self.plan.tree_engine == Some(Engine::Dpda) {
            return quote!(&DPDA);
        }
        let engine = self.general();
        let general = quote!(rt::forest::General::new(#engine, &FOREST, #text));
        if self.plan.grammar.takes_first_trees() {
            quote!(&rt::first::First::new(#general))
        } else {
            quote!(&#general)
        }
    }

    /// The general engine that builds forests.
    fn general(&self) -> TokenStream {
        if self.plan.engine == Engine::Cyk { quote!(RECOGNIZER) } else { quote!(GLR) }
    }

    /// The value of a limit, spelled so that it also compiles where `usize` has 32 bits.
    pub(super) fn limit(&self, limit: Limit) -> TokenStream {
        match self.plan.grammar.settings.limits.get(limit) {
            usize::MAX => quote!(usize::MAX),
            value => {
                let literal = Literal::usize_unsuffixed(value);
                if u32::try_from(value).is_ok() {
                    quote!(#literal)
                } else {
                    quote!(rt::parser::saturated(#literal))
                }
            }
        }
    }
}

/// An expression for the direct code as a parser of parts of `input`, if it can pause.
fn part_parser(direct: &DirectFunctions) -> Option<TokenStream> {
    let over_bytes = |run| quote!(rt::recovery::over_bytes(input.as_ref(), |part, sink| #run));
    let (parts, run) = match direct.parts? {
        PartsTier::Fused => (quote!(FusedParts), over_bytes(quote!(run_part(input.as_ref(), sink, part)))),
        PartsTier::Switched if direct.deriver.as_ref()?.takes_bytes => {
            (quote!(SwitchedParts), over_bytes(quote!(run_part::<true>(entry, input.as_ref(), sink, part))))
        }
        PartsTier::Switched => {
            (quote!(SwitchedParts), quote!(|part, tokens, sink| run_part::<true>(entry, tokens, sink, part)))
        }
    };
    Some(quote!(rt::recovery::#parts::new(&DPDA, &STACKS, #run)))
}
