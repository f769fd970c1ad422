//! What emitted code calls the grammar's tokens, rules and productions.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::analysis::plan::Plan;
use crate::base::id::{Id, IdVec};
use crate::codegen::docs;
use crate::codegen::names::Namespace;
use crate::front::grammar::{AlternativeId, Bnf, END, Grammar, Helper, INVALID, RuleKind, Token};
use crate::theory::cfg::{ProductionId, RuleId, Symbol, TerminalId};
use crate::theory::lr::StateId;

/// Names made of more words than fit in this many characters are cut.
const LONGEST: usize = 40;

/// The methods that a listener has besides those of the productions.
const METHODS: &[&str] =
    &["skip", "shift", "new", "reduce", "into", "try_into", "borrow", "borrow_mut", "clone", "type_id"];

pub struct Symbols {
    /// Words from which a name for each token can be made.
    pub token_words: IdVec<TerminalId, String>,
    /// The constants of the module `t`.
    pub terminals: IdVec<TerminalId, Ident>,
    /// Words from which a name for each rule can be made.
    pub rules: IdVec<RuleId, String>,
    /// The functions that hold actions.
    pub alternatives: IdVec<AlternativeId, Ident>,
    /// The methods that reduce.
    pub productions: IdVec<ProductionId, Ident>,
}

impl Symbols {
    pub fn new(grammar: &Grammar, bnf: &Bnf) -> Self {
        let token_words: IdVec<_, _> =
            grammar.tokens.entries().map(|(id, token)| token_words(id, token)).collect();
        let mut constants = Namespace::default();
        let terminals = token_words.iter().map(|words| constants.screaming(words)).collect();
        let rules: IdVec<_, _> =
            grammar.rules.ids().map(|rule| rule_words(grammar, &token_words, rule)).collect();
        let words = |id: AlternativeId| {
            let alternative = &grammar.alternatives[id];
            match &alternative.name {
                Some(name) => format!("{}_{}", rules[alternative.rule], name.text),
                None if grammar.rules[alternative.rule].alternatives.len() == 1 => {
                    rules[alternative.rule].clone()
                }
                None => {
                    let symbols = || alternative.parts.iter().map(|part| part.symbol);
                    let telling = match symbols()
                        .find(|symbol| matches!(symbol, Symbol::Terminal(_)))
                        .or(symbols().next_back())
                    {
                        Some(Symbol::Terminal(terminal)) => &token_words[terminal],
                        Some(Symbol::Rule(rule)) => &rules[rule],
                        None => "empty",
                    };
                    format!("{}_{telling}", rules[alternative.rule])
                }
            }
        };
        let mut functions = Namespace::default();
        let alternatives = grammar.alternatives.ids().map(|id| functions.snake(&words(id))).collect();
        let mut methods = Namespace::with(METHODS);
        let productions =
            bnf.origins.iter().map(|origin| methods.snake(&words(origin.alternative))).collect();
        Self { token_words, terminals, rules, alternatives, productions }
    }

    /// Hands out names for further methods of a listener.
    pub fn methods(&self) -> Namespace {
        let mut methods = Namespace::with(METHODS);
        self.productions.iter().for_each(|name| methods.reserve(name));
        methods
    }

    /// The path of a terminal's constant.
    pub fn terminal(&self, id: TerminalId) -> TokenStream {
        let name = &self.terminals[id];
        quote!(t::#name)
    }

    /// The module `t`.
    pub fn constants(&self) -> TokenStream {
        let constants = self.terminals.entries().map(|(id, name)| {
            let number = proc_macro2::Literal::usize_unsuffixed(id.index());
            quote!(pub const #name: Terminal = Terminal(#number);)
        });
        quote! {
            /// The kinds of token.
            pub mod t {
                use super::Terminal;
                #(#constants)*
            }
        }
    }

    /// Words for the place in the grammar at which an LR state stands.
    pub fn place(&self, plan: &Plan, state: StateId) -> String {
        let item = plan.lr.as_ref().and_then(|lr| lr.automaton.states[state].kernel.first());
        item.map_or("start".to_owned(), |item| {
            let production = &plan.bnf.cfg.productions[item.production];
            let symbol = self.words(production.right[item.dot as usize - 1]);
            format!("{}_after_{}", self.rules[production.left], Namespace::default().snake(symbol))
        })
    }

    fn words(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) => &self.token_words[terminal],
            Symbol::Rule(rule) => &self.rules[rule],
        }
    }
}

/// A doc comment that shows a production.
pub fn production_doc(grammar: &Grammar, bnf: &Bnf, id: ProductionId) -> TokenStream {
    let production = &bnf.cfg.productions[id];
    let right = production.right.iter().map(|&symbol| match symbol {
        Symbol::Terminal(terminal) => grammar.tokens[terminal].spelling.as_str(),
        Symbol::Rule(rule) => &grammar.rules[rule].spelling,
    });
    let right =
        if production.right.is_empty() { "()".to_owned() } else { right.collect::<Vec<_>>().join(" ") };
    docs::line(&docs::code(&format!("{} = {right}", grammar.rules[production.left].spelling)))
}

fn token_words(id: TerminalId, token: &Token) -> String {
    match (id, &token.name, &token.literal) {
        (END, ..) => "end_of_input".to_owned(),
        (INVALID, ..) => "invalid".to_owned(),
        (_, Some(name), _) => name.text.clone(),
        (_, None, Some(text)) => String::from_utf8_lossy(text).chars().take(LONGEST).collect(),
        (_, None, None) => "pattern".to_owned(),
    }
}

/// A helper is called after the first symbol inside it, and after its form.
fn rule_words(grammar: &Grammar, token_words: &IdVec<TerminalId, String>, rule: RuleId) -> String {
    let form = match &grammar.rules[rule].kind {
        RuleKind::Named(name) => return name.text.clone(),
        RuleKind::Helper(Helper::Group) => "group",
        RuleKind::Helper(Helper::Optional) => "option",
        RuleKind::Helper(Helper::List) => "list",
        RuleKind::Helper(Helper::Characters) => return "characters".to_owned(),
    };
    let mut inner = rule;
    for _ in 0..4 {
        let mut parts =
            grammar.rules[inner].alternatives.iter().flat_map(|&id| &grammar.alternatives[id].parts);
        match parts.next().map(|part| part.symbol) {
            Some(Symbol::Terminal(terminal)) => return format!("{}_{form}", token_words[terminal]),
            Some(Symbol::Rule(first)) => match &grammar.rules[first].kind {
                RuleKind::Named(name) => return format!("{}_{form}", name.text),
                RuleKind::Helper(_) => inner = first,
            },
            None => break,
        }
    }
    form.to_owned()
}
