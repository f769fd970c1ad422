//! Finds what each spelling stands for, and whether Keller's lexer can read the tokens.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Alternative, Comments, Dropped, File, Mention, Part, Spelling};
use super::problem::{Caution, Fault, Problem};
use crate::base::diagnostic::{abridged, closest};
use crate::base::id::{IdVec, ids};
use crate::base::source::Span;

ids! {
    pub struct TokenId;
}

/// After this many undefined names, looking for the nearest defined ones is not worth its time.
const MOST_SUGGESTIONS: usize = 20;

#[derive(Default)]
pub struct Symbols<'a> {
    pub tokens: IdVec<TokenId, Token<'a>>,
    /// The names of the entry rules.
    pub starts: FxHashSet<&'a str>,
    /// Whether some token has no text, so that the caller's lexer must give them all.
    pub is_external: bool,
    by_spelling: FxHashMap<Spelling<'a>, TokenId>,
    rules: FxHashSet<&'a str>,
}

pub struct Token<'a> {
    /// Its declaration or first use.
    pub first: Mention<'a>,
    pub alias: Option<String>,
    /// Whether the alias names the token for people, as `"number"` does, and is not its text.
    is_described: bool,
    pub is_end: bool,
    /// Whether a `%token` line has it.
    pub is_declared: bool,
    /// Whether a rule reads it.
    pub is_used: bool,
    /// Where it is given its precedence.
    pub level: Option<Span>,
    pub comments: Comments<'a>,
}

/// Afterwards every spelling in `file` is a token or a rule, and every `%prec` names a level.
pub fn resolve<'a>(file: &mut File<'a>, start: Option<&str>) -> Result<Symbols<'a>, Vec<Problem>> {
    let mut symbols =
        Symbols { rules: file.rules.iter().map(|rule| rule.name).collect(), ..Symbols::default() };
    let mut problems = Vec::new();
    symbols.declare(file, &mut problems);
    symbols.check_rules(file, &mut problems);
    symbols.choose_starts(file, start, &mut problems);
    if !problems.is_empty() {
        return Err(problems);
    }
    symbols.drop_idle_precedence(file);
    symbols.drop_final_ends(file);
    symbols.choose_lexer(file);
    Ok(symbols)
}

impl<'a> Symbols<'a> {
    /// The token that a mention stands for, unless it is a rule.
    pub fn token(&self, mention: &Mention<'a>) -> Option<TokenId> {
        self.by_spelling.get(&mention.spelling).copied()
    }

    fn add(&mut self, mention: &Mention<'a>) -> TokenId {
        *self.by_spelling.entry(mention.spelling.clone()).or_insert_with(|| {
            self.tokens.push(Token {
                first: mention.clone(),
                alias: None,
                is_described: false,
                is_end: matches!(mention.spelling, Spelling::Name("YYEOF") | Spelling::Character('\0')),
                is_declared: false,
                is_used: false,
                level: None,
                comments: Vec::new(),
            })
        })
    }

    fn declare(&mut self, file: &File<'a>, problems: &mut Vec<Problem>) {
        for declaration in &file.tokens {
            let id = self.add(&declaration.token);
            if let Some(Mention { spelling: spelling @ Spelling::String(alias), span }) = &declaration.alias {
                let owner = *self.by_spelling.entry(spelling.clone()).or_insert(id);
                if owner != id {
                    let fault =
                        Fault::SharedAlias { alias: spelling.show(), first: self.tokens[owner].first.span };
                    problems.push(Problem::Fault(fault, *span));
                }
                let is_wordy =
                    alias.contains(char::is_alphabetic) && (declaration.is_described || alias.contains(' '));
                (self.tokens[id].alias, self.tokens[id].is_described) = (Some(alias.clone()), is_wordy);
            }
            let token = &mut self.tokens[id];
            token.is_declared = true;
            token.is_end |= declaration.is_end;
            token.comments.extend(&declaration.comments);
        }
        for member in file.levels.iter().flat_map(|level| &level.members) {
            let id = self.add(member);
            if let Some(first) = self.tokens[id].level.replace(member.span) {
                problems.push(Problem::Fault(
                    Fault::SecondLevel { name: member.spelling.show(), first },
                    member.span,
                ));
            }
        }
    }

    fn check_rules(&mut self, file: &File<'a>, problems: &mut Vec<Problem>) {
        let mut undefined = FxHashSet::default();
        for rule in &file.rules {
            if let Some(&token) = self.by_spelling.get(&Spelling::Name(rule.name)) {
                let fault = Fault::TokenWithRules {
                    name: abridged(rule.name),
                    declared: self.tokens[token].first.span,
                };
                problems.push(Problem::Fault(fault, rule.span));
            }
            for mention in rule.alternatives.iter().flat_map(Alternative::mentions) {
                match mention.spelling {
                    Spelling::Name(name) if self.rules.contains(name) || self.token(mention).is_some() => {}
                    Spelling::Name("error" | "YYerror" | "YYUNDEF" | "YYEOF") => _ = self.add(mention),
                    Spelling::Name(name) if undefined.insert(name) => {
                        let tokens = self.tokens.iter().filter_map(Token::name);
                        let names = file.rules.iter().map(|rule| rule.name).chain(tokens);
                        let nearest =
                            (undefined.len() <= MOST_SUGGESTIONS).then(|| closest(name, names)).flatten();
                        let fault =
                            Fault::Undefined { name: abridged(name), nearest: nearest.map(str::to_owned) };
                        problems.push(Problem::Fault(fault, mention.span));
                    }
                    Spelling::Name(_) => {}
                    Spelling::Character(_) | Spelling::String(_) => _ = self.add(mention),
                }
            }
            for mention in rule.alternatives.iter().filter_map(|alternative| alternative.precedence.as_ref())
            {
                if matches!(mention.spelling, Spelling::Name(name) if self.rules.contains(name)) {
                    problems.push(Problem::Fault(Fault::PrecOfRule(mention.spelling.show()), mention.span));
                }
            }
        }
    }

    fn choose_starts(&mut self, file: &File<'a>, chosen: Option<&str>, problems: &mut Vec<Problem>) {
        let wanted = match chosen {
            Some(name) => vec![(name.to_owned(), Span::START)],
            None if file.starts.is_empty() => vec![(file.rules[0].name.to_owned(), Span::START)],
            None => file.starts.iter().map(|start| (start.spelling.show(), start.span)).collect(),
        };
        for (name, span) in wanted {
            match self.rules.get(&name[..]) {
                Some(name) => _ = self.starts.insert(name),
                None => {
                    let nearest = closest(&name, file.rules.iter().map(|rule| rule.name)).map(str::to_owned);
                    problems.push(Problem::Fault(Fault::NoSuchStart { name, nearest }, span));
                }
            }
        }
    }

    /// Keller cannot say that an alternative has no precedence although its last token has one.
    fn drop_idle_precedence(&self, file: &mut File<'a>) {
        let has_level =
            |token: Option<TokenId>| token.is_some_and(|token| self.tokens[token].level.is_some());
        for alternative in file.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
            if let Some(idle) = alternative.precedence.take_if(|mention| !has_level(self.token(mention)))
                && has_level(alternative.mentions().rev().find_map(|mention| self.token(mention)))
            {
                file.cautions
                    .push(Problem::Caution(Caution::PrecWithoutLevel(idle.spelling.show()), idle.span));
            }
        }
    }

    /// Keller always matches the whole input, so an entry rule need not end by saying so.
    fn drop_final_ends(&self, file: &mut File<'a>) {
        if file
            .mentions()
            .any(|mention| matches!(mention.spelling, Spelling::Name(n) if self.starts.contains(n)))
        {
            return;
        }
        let is_end =
            |mention: &Mention<'a>| self.token(mention).is_some_and(|token| self.tokens[token].is_end);
        for rule in file.rules.iter_mut().filter(|rule| self.starts.contains(rule.name)) {
            for alternative in &mut rule.alternatives {
                alternative.parts.pop_if(|last| matches!(last, Part::Symbol(mention, _) if is_end(mention)));
            }
        }
    }

    fn choose_lexer(&mut self, file: &mut File<'a>) {
        let is_error = |mention: &Mention| matches!(mention.spelling, Spelling::Name("error" | "YYerror"));
        let recovers = |alternative: &Alternative<'a>| {
            alternative.mentions().any(|m| is_error(m) && self.token(m).is_some())
        };
        let kept: Vec<Vec<bool>> = file
            .rules
            .iter()
            .map(|rule| rule.alternatives.iter().map(|it| !recovers(it)).collect())
            .collect();
        self.mark_used(file);

        let mut texts = FxHashSet::default();
        let mut needed = self.tokens.iter().filter(|token| token.is_used && !is_error(&token.first));
        self.is_external = !needed.all(|token| token.text().is_some_and(|text| texts.insert(text)))
            || kept.iter().any(|alternatives| !alternatives.contains(&true));
        if let Some(end) = self.tokens.iter().find(|token| token.is_used && token.is_end) {
            let first = file
                .mentions()
                .find(|m| self.token(m) == self.token(&end.first))
                .map_or(Span::START, |m| m.span);
            file.caution(Caution::EndInRule(end.first.spelling.show()), first);
        }
        if self.is_external {
            return;
        }

        // Keller's lexer never gives `error`, so the language is the same without these.
        for (rule, kept) in file.rules.iter_mut().zip(kept) {
            let mut kept = kept.into_iter();
            for gone in rule.alternatives.extract_if(.., |_| kept.next() == Some(false)) {
                file.dropped.entry(Dropped::ErrorAlternative).or_default().push(gone.opener);
            }
        }
        self.mark_used(file);
        for token in self.tokens.iter().filter(|token| token.is_declared && !token.is_used && !token.is_end) {
            file.drop(Dropped::UnusedToken, token.first.span);
        }
    }

    fn mark_used(&mut self, file: &File<'a>) {
        self.tokens.iter_mut().for_each(|token| token.is_used = false);
        for mention in file.mentions() {
            if let Some(token) = self.token(mention) {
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

    /// What the token is in the input, if the grammar says.
    pub fn text(&self) -> Option<String> {
        let text = match &self.first.spelling {
            Spelling::Name(_) => self.alias.clone().filter(|_| !self.is_described)?,
            Spelling::Character(c) => c.to_string(),
            Spelling::String(text) => text.clone(),
        };
        (!text.is_empty() && !self.is_end).then_some(text)
    }
}
