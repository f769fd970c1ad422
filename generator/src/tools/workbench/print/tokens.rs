//! The head of a printed file: its settings, and token declarations that lex as the original's did.

use std::fmt::Write;

use super::pattern::{self, class};
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limit;
use crate::front::grammar::{
    Alphabet, CloserPart, Delimited, ExternalValue, Grammar, ModeChange, ModeId, Token, TokenDefinition,
};
use crate::front::machine::UniqueNames;
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{LetterRange, Regex};
use crate::tools::workbench::strings::single_letters;
use crate::tools::workbench::view::Letters;

/// Prints the terminals in the body of a file and records which are used, and then prints the head that
/// those terminals need.
pub struct Printer<'a> {
    letters: &'a Letters,
    host: &'a Grammar,
    /// The name of each token that is declared with a name.
    declared: IdVec<TerminalId, Option<String>>,
    used: IdVec<TerminalId, bool>,
    /// The names of the tokens, which rules and states must avoid.
    taken: UniqueNames,
    is_scannerless: bool,
}

impl<'a> Printer<'a> {
    pub fn new(letters: &'a Letters) -> Self {
        let (host, mut taken) = (&*letters.host, UniqueNames::default());
        let tokens = if letters.classes.is_some() { &[][..] } else { &host.tokens };
        let declared =
            tokens.iter().map(|token| token.name.as_ref().map(|name| taken.claim(&name.text))).collect();
        let is_scannerless = letters.classes.is_none() && host.settings.scannerless.is_some();
        Self { letters, host, declared, used: IdVec::filled(false, tokens.len()), taken, is_scannerless }
    }

    /// Makes the `wanted` names distinct from each other and from the tokens. First occurrences are
    /// served before repeats, so that a renamed repeat cannot take a name that is wanted later.
    pub fn names(&self, wanted: &[String]) -> Vec<String> {
        let (mut taken, mut seen) = (self.taken.clone(), rustc_hash::FxHashSet::default());
        let firsts: Vec<_> = wanted.iter().map(|name| seen.insert(name).then(|| taken.claim(name))).collect();
        firsts
            .into_iter()
            .zip(wanted)
            .map(|(first, name)| first.unwrap_or_else(|| taken.claim(name)))
            .collect()
    }

    /// The notation for `terminal`, which then counts as used.
    pub fn terminal(&mut self, terminal: TerminalId) -> String {
        if let Some(classes) = &self.letters.classes {
            return self.characters(&classes[terminal]);
        }
        self.used[terminal] = true;
        self.declared[terminal].clone().unwrap_or_else(|| self.host.tokens[terminal].spelling.clone())
    }

    /// The notation for one character out of `letters`. Sets of several characters may overlap, and
    /// would tie as tokens, so printing such a set makes the file scannerless.
    pub fn characters(&mut self, letters: &[LetterRange]) -> String {
        self.is_scannerless |= !matches!(letters, [range] if range.first == range.last);
        class(letters, self.host.settings.alphabet)
    }

    /// A pattern over characters.
    pub fn pattern(&mut self, regex: &Regex) -> String {
        self.is_scannerless = true;
        pattern::expression(regex, self.host.settings.alphabet)
    }

    /// A pattern as the body of a rule, given the terminal of each of its letters.
    pub fn ebnf(&mut self, regex: &Regex, terminals: &[TerminalId]) -> String {
        pattern::ebnf(regex, &mut |letter| self.terminal(terminals[letter as usize]))
    }

    /// The whole file: settings, token declarations and `body`.
    pub fn file(mut self, body: &str) -> String {
        let (tokens, allows_unused) = self.lexer();
        let settings = &self.host.settings;
        let flags = [
            (self.is_scannerless, "scannerless"),
            (settings.alphabet == Alphabet::Bytes, "bytes"),
            (settings.keep_bom, "keep_bom"),
            (self.is_all_contextual(), "contextual"),
            (allows_unused, "allow(unused_token)"),
        ];
        let mut head = String::new();
        flags.iter().filter(|flag| flag.0).for_each(|(_, name)| _ = writeln!(head, "#![{name}]"));
        for &limit in Limit::ALL.iter().filter(|&&limit| settings.limits.get(limit) > limit.default_value()) {
            let _ = writeln!(head, "#![limit({} = {})]", limit.name(), settings.limits.get(limit));
        }
        [&head, &tokens, body].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
    }

    /// The token declarations, and whether they declare a token that the body does not use.
    fn lexer(&mut self) -> (String, bool) {
        let host = self.host;
        if self.letters.classes.is_some() {
            return (String::new(), false);
        }
        // An unused token must still be declared, because it can take text from a used token. That
        // cannot happen if every token is one fixed character.
        let is_letter = |token: &Token| match token.definition {
            TokenDefinition::Pattern(_) => {
                single_letters(token).is_some_and(|set| matches!(set[..], [r] if r.first == r.last))
            }
            _ => matches!(token.definition, TokenDefinition::Synthetic),
        };
        let competes = !self.is_scannerless
            && (host.indentation.is_some() || host.modes.len() > 1 || !host.tokens.iter().all(is_letter));
        let (mut main, mut external) = (String::new(), String::new());
        let mut modes = IdVec::<ModeId, _>::filled(String::new(), host.modes.len());
        let mut has_unused = false;
        for id in self
            .declared
            .ids()
            .filter(|&id| !matches!(host.tokens[id].definition, TokenDefinition::Synthetic))
        {
            let token = &host.tokens[id];
            let is_needed = self.used[id] || token.skipped || competes;
            has_unused |= is_needed && !self.used[id] && !token.skipped;
            if let TokenDefinition::External(_) = token.definition {
                let _ = writeln!(external, "    {}{};", self.attributes(token), self.external(id));
            } else if is_needed && (self.declared[id].is_some() || !self.used[id]) {
                let name = self.declared[id]
                    .clone()
                    .unwrap_or_else(|| self.taken.claim(&self.letters.rule_name(id).to_uppercase()));
                let (text, indent) = match token.modes[..] {
                    [mode] if mode.index() > 0 => (&mut modes[mode], "    "),
                    _ => (&mut main, ""),
                };
                let keyword = if token.skipped { "skip" } else { "token" };
                let _ = writeln!(
                    text,
                    "{indent}{}{keyword} {name} = {};",
                    self.attributes(token),
                    self.body(token)
                );
                self.declared[id] = Some(name);
            }
        }
        for (mode, tokens) in host.modes.iter().zip(modes).skip(1) {
            let _ = writeln!(main, "mode {} {{\n{tokens}}}", mode.name.text);
        }
        if let Some(block) = &host.indentation {
            let [newline, indent, dedent] =
                [block.newline, block.indent, block.dedent].map(|id| self.terminal(id));
            let _ = write!(main, "indentation {{ newline {newline}; indent {indent}; dedent {dedent};");
            for &(open, close) in &block.brackets {
                let _ = write!(main, " brackets {} {};", self.terminal(open), self.terminal(close));
            }
            main += " }\n";
        }
        if let Some(lexer) = &host.external_lexer {
            let ty = lexer.ty.as_ref().map_or(String::new(), |ty| format!("{ty} "));
            let _ = writeln!(main, "extern tokens {ty}{{\n{external}}}");
        }
        let names_rust = host.external_lexer.is_some()
            || host.tokens.iter().any(|t| matches!(t.definition, TokenDefinition::Scanned(..)));
        let imports = host.imports.iter().filter(|_| names_rust).map(|import| format!("{import}\n"));
        (imports.chain([main]).collect(), has_unused)
    }

    /// Whether the file needs `#![contextual]`, which is the only way to make an unnamed token
    /// contextual.
    fn is_all_contextual(&self) -> bool {
        let mut tokens = self.host.tokens.iter().filter(|token| token.name.is_none() && token.contextual);
        !self.is_scannerless && self.letters.classes.is_none() && tokens.next().is_some()
    }

    fn attributes(&self, token: &Token) -> String {
        let mode = |&mode: &ModeId| self.host.modes[mode].name.text.as_str();
        let attributes = [
            token.display.as_ref().map(|display| format!("display({display:?})")),
            (token.priority != 0).then(|| format!("priority({})", token.priority)),
            (token.contextual && (token.skipped || !self.is_all_contextual()))
                .then(|| "contextual".to_owned()),
            token.at_start.then(|| "at_start".to_owned()),
            (token.modes.len() > 1)
                .then(|| format!("modes({})", token.modes.iter().map(mode).collect::<Vec<_>>().join(", "))),
            token.mode_change.map(|change| match change {
                ModeChange::Push(to) => format!("push({})", mode(&to)),
                ModeChange::Switch(to) => format!("switch({})", mode(&to)),
                ModeChange::Pop => "pop".to_owned(),
            }),
            match &token.definition {
                TokenDefinition::Delimited(Delimited { nested: true, .. }) => Some("nested".to_owned()),
                TokenDefinition::Scanned(_, scan) => {
                    Some(format!("scan({})", scan.function.to_string().replace(" :: ", "::")))
                }
                _ => None,
            },
            matches!(token.definition, TokenDefinition::Delimited(Delimited { ends_line: true, .. }))
                .then(|| "ends_line".to_owned()),
        ];
        attributes.into_iter().flatten().map(|attribute| format!("#[{attribute}] ")).collect()
    }

    /// The right-hand side of a token's declaration.
    fn body(&self, token: &Token) -> String {
        let alphabet = self.host.settings.alphabet;
        let piece = |regex: &Regex| pattern::piece(regex, alphabet);
        match (&token.definition, &token.literal) {
            (TokenDefinition::Pattern(regex) | TokenDefinition::Scanned(regex, _), Some(literal)) => {
                // A literal whose pattern is not a plain word is case-insensitive.
                pattern::literal(literal) + if pattern::as_word(regex).is_some() { "" } else { "i" }
            }
            (TokenDefinition::Pattern(regex) | TokenDefinition::Scanned(regex, _), None) => {
                pattern::expression(regex, alphabet)
            }
            (TokenDefinition::Delimited(Delimited { before, tag, after, closer, .. }), _) => {
                let tag = tag
                    .as_ref()
                    .map(|tag| format!("tag:{}", piece(tag).unwrap_or_else(|| "r\"\"".to_owned())));
                let closer = closer.iter().filter_map(|part| match part {
                    CloserPart::Pattern(regex) => piece(regex),
                    CloserPart::Tag => Some("tag".to_owned()),
                });
                let opener = [piece(before), tag, piece(after), Some("..".to_owned())];
                opener.into_iter().flatten().chain(closer).collect::<Vec<_>>().join(" ")
            }
            (TokenDefinition::Synthetic | TokenDefinition::External(_), _) => {
                unreachable!("it has no pattern")
            }
        }
    }

    /// A line of `extern tokens`.
    fn external(&self, id: TerminalId) -> String {
        let token = &self.host.tokens[id];
        let mut line = self.declared[id].clone().unwrap_or_else(|| token.spelling.clone());
        if let TokenDefinition::External(external) = &token.definition {
            line.extend(external.value.as_ref().map(value_declaration));
            external.pattern.iter().for_each(|pattern| _ = write!(line, " = {pattern}"));
        }
        line
    }
}

/// What follows the name of an external token that has a value: `: Type`, `(A, B)` or ` { a: A }`.
fn value_declaration(value: &ExternalValue) -> String {
    let fields = value.fields.iter().map(|field| match &field.name {
        Some(name) => format!("{name}: {}", field.ty),
        None => field.ty.to_string(),
    });
    let list = fields.collect::<Vec<_>>().join(", ");
    match &value.fields[..] {
        [first, ..] if first.name.is_some() => format!(" {{ {list} }}"),
        [_, _, ..] => format!("({list})"),
        _ => format!(": {}", value.ty),
    }
}
