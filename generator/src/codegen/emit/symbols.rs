//! What emitted code calls the grammar's tokens, rules and productions.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Destination;
use crate::base::id::{Id, IdVec};
use crate::codegen::docs;
use crate::codegen::names::Namespace;
use crate::front::grammar::{AlternativeId, Bnf, END, Grammar, HelperKind, INVALID, RuleKind, Token};
use crate::tables::Plan;
use crate::theory::cfg::{ProductionId, RuleId, Symbol, TerminalId};
use crate::theory::lr::{Item, StateId};

/// A name that is made from a literal uses at most this many of its characters.
const MAX_LITERAL_CHARS: usize = 40;

/// The comment on a state shows at most this many LR items.
const MAX_ITEMS_SHOWN: usize = 12;

/// The methods that a sink already has, whose names no production may take.
const METHODS: &[&str] =
    &["skip", "shift", "new", "reduce", "into", "try_into", "borrow", "borrow_mut", "clone", "type_id"];

/// The names, and the comments, that emitted code uses for the parts of one grammar.
pub struct Symbols {
    pub destination: Destination,
    /// Words from which a name for each token can be made.
    pub token_words: IdVec<TerminalId, String>,
    /// The constants of the module `t`, one for each lookahead.
    pub terminals: IdVec<TerminalId, Ident>,
    /// Words from which a name for each rule can be made.
    pub rules: IdVec<RuleId, String>,
    /// For each alternative, the function that holds its action.
    pub alternatives: IdVec<AlternativeId, Ident>,
    /// For each production, the method of the sink that reduces it.
    pub productions: IdVec<ProductionId, Ident>,
}

impl Symbols {
    pub fn new(grammar: &Grammar, bnf: &Bnf, destination: Destination) -> Self {
        let token_words: IdVec<_, _> =
            grammar.tokens.entries().map(|(id, token)| token_words(id, token)).collect();
        let mut constants = Namespace::default();
        let constant = |lookahead| match grammar.token_id(lookahead) {
            token if token == lookahead => constants.screaming(&token_words[token]),
            token => {
                let tests =
                    grammar.gap_tests(lookahead).replace('@', "").replace('!', "not_").replace(' ', "_");
                constants.screaming(&format!("{tests}{}", token_words[token]))
            }
        };
        let terminals = grammar.lookaheads().map(constant).collect();
        let rules: IdVec<_, _> = bnf
            .cfg
            .rules()
            .map(|rule| rule_words(grammar, &token_words, bnf.original_rule(grammar, rule)))
            .collect();
        let words = |id: AlternativeId| {
            let alternative = &grammar.alternatives[id];
            match &alternative.name {
                Some(name) => format!("{}_{}", rules[alternative.rule], name.text),
                None if grammar.rules[alternative.rule].alternatives.len() == 1 => {
                    rules[alternative.rule].clone()
                }
                None => {
                    let symbols = || alternative.parts.iter().map(|part| part.symbol);
                    let distinctive = match symbols()
                        .find(|symbol| matches!(symbol, Symbol::Terminal(_)))
                        .or(symbols().next_back())
                    {
                        Some(Symbol::Terminal(terminal)) => &token_words[terminal],
                        Some(Symbol::Rule(rule)) => &rules[rule],
                        None => "empty",
                    };
                    format!("{}_{distinctive}", rules[alternative.rule])
                }
            }
        };
        let mut functions = Namespace::default();
        let alternatives = grammar.alternatives.ids().map(|id| functions.snake(&words(id))).collect();
        let mut methods = Namespace::with_reserved(METHODS);
        let productions =
            bnf.origins.iter().map(|origin| methods.snake(&words(origin.alternative))).collect();
        Self { destination, token_words, terminals, rules, alternatives, productions }
    }

    /// Hands out names for further methods of a sink.
    pub fn methods(&self) -> Namespace {
        let mut methods = Namespace::with_reserved(METHODS);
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

    /// Words from which a name for an LR state can be made, after its first kernel item.
    pub fn state_words(&self, plan: &Plan, state: StateId) -> String {
        let item = plan.lr.as_ref().and_then(|lr| lr.automaton.states[state].kernel.first());
        item.map_or("start".to_owned(), |item| {
            let production = &plan.bnf.cfg.productions[item.production];
            let symbol = self.words(production.right[item.dot as usize - 1]);
            format!("{}_after_{}", self.rules[production.left], Namespace::default().snake(symbol))
        })
    }

    /// A comment with the kernel items of `states`, which share their code.
    pub fn items_comment(&self, plan: &Plan, states: &[StateId]) -> TokenStream {
        self.destination.comment(|| {
            let automaton = &plan.lr.as_ref().expect("LR states come from an LR automaton").automaton;
            let mut items: Vec<Item> = Vec::new();
            for &item in states.iter().flat_map(|&state| &automaton.states[state].kernel) {
                if !items.contains(&item) {
                    items.push(item);
                }
            }
            // The automaton leaves out the items of its augmented start productions.
            let mut lines = Vec::new();
            for (&start, &entry) in automaton.starts.iter().zip(&plan.grammar.entries) {
                let name = &plan.grammar.rules[entry].spelling;
                if states.contains(&start) {
                    lines.push(format!("• {name} <end of input>"));
                }
                if automaton.states[start].goto(entry).is_some_and(|end| states.contains(&end)) {
                    lines.push(format!("{name} • <end of input>"));
                }
            }
            let shown = items.iter().take(MAX_ITEMS_SHOWN);
            lines.extend(
                shown.map(|item| production_text(&plan.grammar, &plan.bnf, item.production, Some(item.dot))),
            );
            if items.len() > MAX_ITEMS_SHOWN {
                lines.push(format!("and {} more", items.len() - MAX_ITEMS_SHOWN));
            }
            lines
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
    docs::line(&docs::code(&production_text(grammar, bnf, id, None)))
}

/// A production in the grammar's notation, or with a `dot` an LR item.
fn production_text(grammar: &Grammar, bnf: &Bnf, id: ProductionId, dot: Option<u32>) -> String {
    let spelling = |symbol: Symbol| match symbol {
        Symbol::Terminal(terminal) => grammar.tokens[terminal].spelling.clone(),
        Symbol::Rule(rule) => rule_text(grammar, rule),
    };
    let mut right = bnf.spell(grammar, id, dot, &spelling);
    if right.is_empty() {
        right.push("()".to_owned());
    }
    format!("{} = {}", rule_text(grammar, bnf.rule_of(grammar, id)), right.join(" "))
}

/// A rule as the author spelled it. A helper rule of several words gets parentheses, so that it reads
/// as one symbol: `(Value ++ ",") "," Value`.
pub fn rule_text(grammar: &Grammar, rule: RuleId) -> String {
    let rule = &grammar.rules[rule];
    let is_list = matches!(rule.kind, RuleKind::Helper(HelperKind::List | HelperKind::Optional));
    if is_list && (rule.spelling.contains(" ++ ") || rule.spelling.contains(" ** ")) {
        format!("({})", rule.spelling)
    } else {
        rule.spelling.clone()
    }
}

fn token_words(id: TerminalId, token: &Token) -> String {
    match (id, &token.name, &token.literal) {
        (END, ..) => "end_of_input".to_owned(),
        (INVALID, ..) => "invalid".to_owned(),
        (_, Some(name), _) => name.text.clone(),
        (_, None, Some(text)) => String::from_utf8_lossy(text).chars().take(MAX_LITERAL_CHARS).collect(),
        (_, None, None) => "pattern".to_owned(),
    }
}

/// Words for a rule. A helper rule is named after the first symbol inside it, and after its form.
fn rule_words(grammar: &Grammar, token_words: &IdVec<TerminalId, String>, rule: RuleId) -> String {
    let form = match &grammar.rules[rule].kind {
        RuleKind::Named(name) => return name.text.clone(),
        RuleKind::Helper(HelperKind::Group) => "group",
        RuleKind::Helper(HelperKind::Optional) if is_optional_list(grammar, rule) => "optional_list",
        RuleKind::Helper(HelperKind::Optional) => "option",
        RuleKind::Helper(HelperKind::List) => "list",
        RuleKind::Helper(HelperKind::Characters) => return "characters".to_owned(),
        RuleKind::Helper(HelperKind::Operand(_)) => "operand",
    };
    let mut inner = rule;
    // A few levels of nested helper rules are enough to find a name, and bound a left-recursive list.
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

/// Whether the option `rule` holds just a list, as in `X ** ","`.
fn is_optional_list(grammar: &Grammar, rule: RuleId) -> bool {
    let mut parts = grammar.rules[rule].alternatives.iter().flat_map(|&id| &grammar.alternatives[id].parts);
    parts.all(|part| matches!(part.symbol, Symbol::Rule(inner) if grammar.rules[inner].kind == RuleKind::Helper(HelperKind::List)))
}
