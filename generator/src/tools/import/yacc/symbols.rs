//! Name resolution: finds the token or rule that each spelling stands for, and chooses the lexer.
//!
//! A yacc grammar comes without its lexer. If the grammar gives the text of every token that it uses,
//! as `'+'` and `%token IF "if"` do, Keller can generate a lexer. Otherwise the translation declares
//! `extern tokens`, and the user supplies the lexer.

use rustc_hash::{FxHashMap, FxHashSet};

use super::alias;
use super::ast::{Alternative, Comments, Dropped, File, Part, Spelling, SymbolUse};
use super::problem::{Error, Problem, Warning};
use crate::base::diagnostic::{abridged, closest};
use crate::base::id::{IdVec, ids};
use crate::base::source::Span;

ids! {
    /// A token of the yacc file. A name and its alias are the same token.
    pub struct TokenId;
}

/// Only this many undefined names get a suggestion, since each search looks at every defined name.
const MAX_SUGGESTIONS: usize = 20;

#[derive(Default)]
pub struct Symbols<'a> {
    pub tokens: IdVec<TokenId, Token<'a>>,
    /// The names of the entry rules.
    pub starts: FxHashSet<&'a str>,
    /// Whether the translation declares `extern tokens`, because Keller cannot generate the lexer.
    pub is_external: bool,
    by_spelling: FxHashMap<Spelling<'a>, TokenId>,
    rules: FxHashSet<&'a str>,
}

pub struct Token<'a> {
    /// The token's declaration, or else its first use.
    pub first: SymbolUse<'a>,
    /// What messages call the token: its alias, or the string of its `%epp` line.
    pub display: Option<String>,
    /// The token's text in the input, if the grammar seems to give it.
    text: Option<String>,
    /// Set if `text` may well be wrong.
    guess: Option<Guess>,
    /// Whether the token may stand anywhere, and so is skipped.
    pub is_skipped: bool,
    /// Whether the token stands for the end of the input.
    pub is_eof: bool,
    /// Whether a `%token` line declares the token.
    pub is_declared: bool,
    /// Whether some alternative uses the token.
    pub is_used: bool,
    /// The token's span in a precedence line, if it has a precedence.
    pub level: Option<Span>,
    pub comments: Comments<'a>,
}

/// The source of a token's doubtful text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Guess {
    /// Bison's alias at this span, which may be a description.
    Alias(Span),
    /// The name of a token of grmtools.
    Name,
}

/// Resolves every symbol, and removes from `file` what the translation leaves out. On success every
/// symbol of every alternative is a token or a rule, and every `%prec` names a token with a precedence.
pub fn resolve<'a>(file: &mut File<'a>, start: Option<&str>) -> Result<Symbols<'a>, Vec<Problem>> {
    let mut symbols =
        Symbols { rules: file.rules.iter().map(|rule| rule.name).collect(), ..Symbols::default() };
    let mut problems = Vec::new();
    let aliases = alias::assign(file);
    symbols.declare(file, &aliases, &mut problems);
    symbols.check_rules(file, &mut problems);
    symbols.choose_starts(file, start, &mut problems);
    if !problems.is_empty() {
        return Err(problems);
    }
    symbols.drop_prec_without_level(file);
    symbols.drop_final_eof(file);
    symbols.choose_lexer(file);
    symbols.skip_implicit_tokens(file);
    if !symbols.is_external {
        symbols.report_unused(file);
        symbols.report_guesses(file);
    }
    Ok(symbols)
}

impl<'a> Symbols<'a> {
    /// The token that a symbol stands for, or `None` if it is no token.
    pub fn token(&self, symbol_use: &SymbolUse<'a>) -> Option<TokenId> {
        self.by_spelling.get(&symbol_use.spelling).copied()
    }

    /// Returns the token with this spelling, and adds the token if it is new.
    fn add(&mut self, symbol_use: &SymbolUse<'a>) -> TokenId {
        *self.by_spelling.entry(symbol_use.spelling.clone()).or_insert_with(|| {
            self.tokens.push(Token {
                first: symbol_use.clone(),
                display: None,
                text: match &symbol_use.spelling {
                    Spelling::Name(_) => None,
                    Spelling::Character(c) => Some(c.to_string()),
                    Spelling::String(text) => Some(text.clone()),
                },
                guess: None,
                is_skipped: false,
                is_eof: matches!(symbol_use.spelling, Spelling::Name("YYEOF") | Spelling::Character('\0')),
                is_declared: false,
                is_used: false,
                level: None,
                comments: Vec::new(),
            })
        })
    }

    /// Adds the tokens of the `%token` and precedence lines.
    fn declare(
        &mut self,
        file: &File<'a>,
        aliases: &FxHashMap<Spelling<'a>, SymbolUse<'a>>,
        problems: &mut Vec<Problem>,
    ) {
        for declaration in &file.tokens {
            // A string may be declared alone before the line that makes it an alias.
            let id = self.add(aliases.get(&declaration.token.spelling).unwrap_or(&declaration.token));
            let token = &mut self.tokens[id];
            if let Some(SymbolUse { spelling: spelling @ Spelling::String(alias), span }) = &declaration.alias
            {
                self.by_spelling.insert(spelling.clone(), id);
                token.display = Some(alias.clone());
                if let Some(name) = token.name() {
                    let is_text = !alias::is_description(alias, declaration.is_typed_or_translated);
                    token.text = is_text.then(|| alias.clone());
                    token.guess = (!alias::is_evidently_text(name, alias)).then_some(Guess::Alias(*span));
                }
            }
            if let Some(told) = &declaration.grmtools {
                (token.text, token.display) = (Some(told.text.clone()), told.display.clone());
                token.guess = told.is_text_guessed.then_some(Guess::Name);
            }
            token.is_declared = true;
            token.is_eof |= declaration.is_eof;
            token.comments.extend(&declaration.comments);
        }
        for member in file.levels.iter().flat_map(|level| &level.members) {
            let id = self.add(member);
            if let Some(first) = self.tokens[id].level.replace(member.span) {
                problems.push(Problem::Error(
                    Error::SecondLevel { name: member.spelling.show(), first },
                    member.span,
                ));
            }
        }
    }

    /// Reports undefined and misused symbols, and adds the tokens that need no declaration: literals,
    /// and the names that Bison predefines.
    fn check_rules(&mut self, file: &File<'a>, problems: &mut Vec<Problem>) {
        let mut undefined = FxHashSet::default();
        for rule in &file.rules {
            if let Some(&token) = self.by_spelling.get(&Spelling::Name(rule.name)) {
                let error = Error::TokenWithRules {
                    name: abridged(rule.name),
                    declared: self.tokens[token].first.span,
                };
                problems.push(Problem::Error(error, rule.span));
            }
            for symbol_use in rule.alternatives.iter().flat_map(Alternative::symbol_uses) {
                match symbol_use.spelling {
                    Spelling::Name(name) if self.rules.contains(name) || self.token(symbol_use).is_some() => {
                    }
                    Spelling::Name("error" | "YYerror" | "YYUNDEF" | "YYEOF") => _ = self.add(symbol_use),
                    Spelling::Name(name) if undefined.insert(name) => {
                        let tokens = self.tokens.iter().filter_map(Token::name);
                        let names = file.rules.iter().map(|rule| rule.name).chain(tokens);
                        let nearest =
                            (undefined.len() <= MAX_SUGGESTIONS).then(|| closest(name, names)).flatten();
                        let error =
                            Error::Undefined { name: abridged(name), nearest: nearest.map(str::to_owned) };
                        problems.push(Problem::Error(error, symbol_use.span));
                    }
                    Spelling::Name(_) => {}
                    Spelling::Character(_) | Spelling::String(_) => _ = self.add(symbol_use),
                }
            }
            for symbol_use in
                rule.alternatives.iter().filter_map(|alternative| alternative.precedence.as_ref())
            {
                if matches!(symbol_use.spelling, Spelling::Name(name) if self.rules.contains(name)) {
                    problems
                        .push(Problem::Error(Error::PrecOfRule(symbol_use.spelling.show()), symbol_use.span));
                }
            }
        }
    }

    fn choose_starts(&mut self, file: &File<'a>, chosen: Option<&str>, problems: &mut Vec<Problem>) {
        let wanted = match chosen {
            Some(name) => vec![(name.to_owned(), Span::START)],
            None if file.starts.is_empty() => vec![(file.rules[0].name.to_owned(), Span::START)],
            None => file
                .starts
                .iter()
                .map(|start| match start.spelling {
                    // A message abridges a long name, but the search needs all of it.
                    Spelling::Name(name) => (name.to_owned(), start.span),
                    _ => (start.spelling.show(), start.span),
                })
                .collect(),
        };
        for (name, span) in wanted {
            match self.rules.get(&name[..]) {
                Some(name) => _ = self.starts.insert(name),
                None => {
                    let nearest = closest(&name, file.rules.iter().map(|rule| rule.name)).map(str::to_owned);
                    problems
                        .push(Problem::Error(Error::NoSuchStart { name: abridged(&name), nearest }, span));
                }
            }
        }
    }

    /// Removes each `%prec` whose token has no precedence. To Bison such an alternative has no
    /// precedence, but in Keller it takes that of its last token, so there is a warning if that token
    /// has one.
    fn drop_prec_without_level(&self, file: &mut File<'a>) {
        let has_level =
            |token: Option<TokenId>| token.is_some_and(|token| self.tokens[token].level.is_some());
        for alternative in file.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
            if let Some(prec) =
                alternative.precedence.take_if(|symbol_use| !has_level(self.token(symbol_use)))
                && has_level(alternative.symbol_uses().rev().find_map(|symbol_use| self.token(symbol_use)))
            {
                file.warnings
                    .push(Problem::Warning(Warning::PrecWithoutLevel(prec.spelling.show()), prec.span));
            }
        }
    }

    /// Removes the end-of-input token from the end of the entry rules' alternatives, since Keller
    /// always matches the whole input. If some rule uses an entry rule, the token matters there, and so
    /// it stays.
    fn drop_final_eof(&self, file: &mut File<'a>) {
        if file
            .symbol_uses()
            .any(|symbol_use| matches!(symbol_use.spelling, Spelling::Name(n) if self.starts.contains(n)))
        {
            return;
        }
        let is_eof = |symbol_use: &SymbolUse<'a>| {
            self.token(symbol_use).is_some_and(|token| self.tokens[token].is_eof)
        };
        for rule in file.rules.iter_mut().filter(|rule| self.starts.contains(rule.name)) {
            for alternative in &mut rule.alternatives {
                alternative
                    .parts
                    .pop_if(|last| matches!(last, Part::Symbol(symbol_use, _) if is_eof(symbol_use)));
            }
        }
    }

    /// Decides between a generated lexer and `extern tokens`. For a generated lexer it also drops the
    /// alternatives with `error`.
    fn choose_lexer(&mut self, file: &mut File<'a>) {
        let is_error =
            |symbol_use: &SymbolUse| matches!(symbol_use.spelling, Spelling::Name("error" | "YYerror"));
        let uses_error = |alternative: &Alternative<'a>| {
            alternative.symbol_uses().any(|symbol| is_error(symbol) && self.token(symbol).is_some())
        };
        let is_kept: Vec<Vec<bool>> = file
            .rules
            .iter()
            .map(|rule| rule.alternatives.iter().map(|it| !uses_error(it)).collect())
            .collect();
        self.mark_used(file);

        let mut texts = FxHashSet::default();
        let mut needed = self.tokens.iter().filter(|token| token.is_used && !is_error(&token.first));
        // A generated lexer needs a distinct text for every token. It also needs the alternatives with
        // `error` to go, which must leave no rule without alternatives.
        self.is_external = !needed.all(|token| token.text().is_some_and(|text| texts.insert(text)))
            || is_kept.iter().any(|alternatives| !alternatives.contains(&true));
        if let Some(end) = self.tokens.iter().find(|token| token.is_used && token.is_eof) {
            let first = file
                .symbol_uses()
                .find(|symbol| self.token(symbol) == self.token(&end.first))
                .map_or(Span::START, |symbol| symbol.span);
            file.warn(Warning::EndInRule(end.first.spelling.show()), first);
        }
        if self.is_external {
            return;
        }

        // A generated lexer never produces `error`, so dropping these alternatives keeps the language.
        for (rule, is_kept) in file.rules.iter_mut().zip(is_kept) {
            let mut is_kept = is_kept.into_iter();
            for removed in rule.alternatives.extract_if(.., |_| is_kept.next() == Some(false)) {
                file.dropped.entry(Dropped::ErrorAlternative).or_default().push(removed.opener);
            }
        }
        self.mark_used(file);
    }

    /// Turns grmtools' implicit tokens into `skip` tokens, where that keeps the language.
    fn skip_implicit_tokens(&mut self, file: &mut File<'a>) {
        for symbol_use in std::mem::take(&mut file.implicit_tokens) {
            let id = self.add(&symbol_use);
            let token = &mut self.tokens[id];
            token.is_skipped = !self.is_external && !token.is_used && token.level.is_none();
            if !token.is_skipped {
                file.warn(Warning::NotSkipped(symbol_use.spelling.show()), symbol_use.span);
            }
        }
    }

    /// Records the declared tokens that a generated lexer leaves out.
    fn report_unused(&self, file: &mut File<'a>) {
        // In a grmtools grammar a precedence line declares its tokens too, even those that only `%prec` uses.
        let is_only_level = |token: &Token| token.level == Some(token.first.span);
        for token in
            self.tokens.iter().filter(|token| token.is_declared && !token.is_lexed() && !token.is_eof)
        {
            if !is_only_level(token) {
                file.note_dropped(Dropped::UnusedToken, token.first.span);
            }
        }
    }

    /// Warns of the tokens for which a generated lexer may well match the wrong text.
    fn report_guesses(&self, file: &mut File<'a>) {
        let mut only_named = Vec::new();
        for token in self.tokens.iter().filter(|token| token.is_lexed()) {
            match (token.guess, token.text()) {
                (Some(Guess::Alias(span)), Some(text)) => {
                    let (name, alias) = (token.first.spelling.show(), Spelling::String(text).show());
                    file.warn(Warning::AliasAsText { name, alias }, span);
                }
                (Some(Guess::Name), _) => only_named.push(&token.first),
                _ => {}
            }
        }
        if let Some(first) = only_named.first() {
            let names = only_named.iter().map(|token| token.spelling.show()).collect();
            file.warn(Warning::NamesAsText(names), first.span);
        }
    }

    fn mark_used(&mut self, file: &File<'a>) {
        self.tokens.iter_mut().for_each(|token| token.is_used = false);
        for symbol_use in file.symbol_uses() {
            if let Some(token) = self.token(symbol_use) {
                self.tokens[token].is_used = true;
            }
        }
    }
}

impl<'a> Token<'a> {
    pub fn name(&self) -> Option<&'a str> {
        match self.first.spelling {
            Spelling::Name(name) => Some(name),
            Spelling::Character(_) | Spelling::String(_) => None,
        }
    }

    /// The token's text in the input, if the grammar gives it.
    pub fn text(&self) -> Option<String> {
        self.text.clone().filter(|text| !text.is_empty() && !self.is_eof)
    }

    /// Whether a generated lexer needs the token.
    pub fn is_lexed(&self) -> bool {
        self.is_used || self.is_skipped
    }

    /// Whether the token needs a line of its own in a generated lexer, which a plain literal does not.
    pub fn needs_declaration(&self) -> bool {
        let has_line = match &self.first.spelling {
            Spelling::Name(_) => true,
            Spelling::Character(_) => false,
            Spelling::String(_) => self.is_skipped || self.guess.is_some() || self.display.is_some(),
        };
        has_line && self.is_lexed()
    }
}
