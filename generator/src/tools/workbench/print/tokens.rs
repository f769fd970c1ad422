//! The head of a printed file: its settings, and token declarations that lex as the original's did.

use std::fmt::Write;

use super::pattern::{self, class};
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limit;
use crate::base::sort::sorted_groups;
use crate::front::grammar::{
    Alphabet, CloserPart, Delimited, Delivery, ExternalValue, Grammar, ModeChange, ModeId, Recursive,
    Special, Token, TokenDefinition,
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
    /// The names for the fragments of the recursive tokens, from the last to be printed to the first.
    body_names: Vec<String>,
    is_scannerless: bool,
}

impl<'a> Printer<'a> {
    pub fn new(letters: &'a Letters) -> Self {
        let (host, mut taken) = (&*letters.host, UniqueNames::default());
        let tokens = if letters.classes.is_some() { &[][..] } else { &host.tokens };
        let declared =
            tokens.iter().map(|token| token.name.as_ref().map(|name| taken.claim(&name.text))).collect();
        let mut body_names = Vec::new();
        for token in tokens {
            if let TokenDefinition::Recursive(recursive) = &token.definition {
                let called = recursive.called_bodies().into_iter();
                body_names.extend(called.map(|body| taken.claim(&recursive.bodies[body].name.text)));
            }
        }
        body_names.reverse();
        let is_scannerless = letters.classes.is_none() && host.settings.scannerless.is_some();
        Self {
            letters,
            host,
            declared,
            used: IdVec::filled(false, tokens.len()),
            taken,
            body_names,
            is_scannerless,
        }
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
            _ if token.delivery != Delivery::Itself
                || token.implies.is_some()
                || !token.trailing.is_empty() =>
            {
                false
            }
            TokenDefinition::Pattern(ref regex) => {
                !Special::has_end(regex)
                    && single_letters(token).is_some_and(|set| matches!(set[..], [r] if r.first == r.last))
            }
            _ => matches!(token.definition, TokenDefinition::Synthetic),
        };
        let competes = !self.is_scannerless
            && (host.indentation.is_some() || host.modes.len() > 1 || !host.tokens.iter().all(is_letter));
        let (mut main, mut external) = (String::new(), String::new());
        let mut modes = IdVec::<ModeId, _>::filled(String::new(), host.modes.len());
        let mut has_unused = false;
        let implied = self.implied();
        // A kind is named in an attribute, so its spelling must be settled before any declaration is written.
        let mut kinds: Vec<TerminalId> = host.tokens.iter().filter_map(|token| token.implies).collect();
        for token in &host.tokens {
            if let Delivery::Kind(kind) = token.delivery {
                has_unused |= !std::mem::replace(&mut self.used[kind], true);
                kinds.push(kind);
            }
        }
        let is_declared = |id: &TerminalId| {
            !matches!(host.tokens[*id].definition, TokenDefinition::Synthetic) || kinds.contains(id)
        };
        for id in self.declared.ids().filter(is_declared) {
            let token = &host.tokens[id];
            let is_needed = self.used[id] || token.skipped || competes;
            has_unused |= is_needed && !self.used[id] && !token.skipped && token.delivery == Delivery::Itself;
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
                let body = match &token.definition {
                    TokenDefinition::Synthetic => String::new(),
                    TokenDefinition::Recursive(recursive) => {
                        format!(" = {}", self.recursive(recursive, text, indent))
                    }
                    _ => format!(" = {}", self.body(token)),
                };
                let _ = writeln!(text, "{indent}{}{keyword} {name}{body};", self.attributes(token));
                self.declared[id] = Some(name);
            }
        }
        for ((id, mode), tokens) in host.modes.entries().zip(modes) {
            if id.index() > 0 || mode.may_end {
                let may_end = if mode.may_end { "#[may_end] " } else { "" };
                let _ = writeln!(main, "{may_end}mode {} {{\n{tokens}}}", mode.name.text);
            }
        }
        main += &implied;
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

    /// The `implied` items.
    fn implied(&mut self) -> String {
        let pairs = self.host.tokens.entries().filter_map(|(id, token)| Some((token.implies?, id)));
        let mut items = String::new();
        for (implied, triggers) in sorted_groups(pairs) {
            let triggers: Vec<String> = triggers.into_iter().map(|trigger| self.terminal(trigger)).collect();
            let _ = writeln!(items, "implied {} after {};", self.terminal(implied), triggers.join(" "));
        }
        items
    }

    /// The body of a recursive token. A fragment for each body that it calls is added to `declarations`.
    fn recursive(&mut self, token: &Recursive, declarations: &mut String, indent: &str) -> String {
        let (alphabet, called) = (self.host.settings.alphabet, token.called_bodies());
        let mut names = IdVec::filled(String::new(), token.bodies.len());
        for &body in &called {
            names[body] = self.body_names.pop().expect("each call has a name");
        }
        for body in called {
            let text = pattern::recursive(&token.bodies[body].regex, alphabet, &names);
            let _ = writeln!(declarations, "{indent}fragment {} = {text};", names[body]);
        }
        pattern::recursive(&token.body, alphabet, &names)
    }

    /// Whether the file needs `#![contextual]`, which is the only way to make an unnamed token
    /// contextual.
    fn is_all_contextual(&self) -> bool {
        let mut tokens = self.host.tokens.iter().filter(|token| token.name.is_none() && token.contextual);
        !self.is_scannerless && self.letters.classes.is_none() && tokens.next().is_some()
    }

    fn attributes(&self, token: &Token) -> String {
        let mode = |&mode: &ModeId| self.host.modes[mode].name.text.as_str();
        let expression = |regex| pattern::expression(regex, self.host.settings.alphabet);
        let commands = token.mode_changes.iter().map(|change| match change {
            ModeChange::Push(to) => format!("push({})", mode(to)),
            ModeChange::Switch(to) => format!("switch({})", mode(to)),
            ModeChange::Pop => "pop".to_owned(),
        });
        let attributes = [
            token.display.as_ref().map(|display| format!("display({display:?})")),
            (token.priority != 0).then(|| format!("priority({})", token.priority)),
            (token.contextual && (token.skipped || !self.is_all_contextual()))
                .then(|| "contextual".to_owned()),
            token.at_start.then(|| "at_start".to_owned()),
            (token.modes.len() > 1)
                .then(|| format!("modes({})", token.modes.iter().map(mode).collect::<Vec<_>>().join(", "))),
            token.trailing.before.as_ref().map(|context| format!("before({})", expression(context))),
            token.trailing.not_before.as_ref().map(|context| format!("not_before({})", expression(context))),
            match token.delivery {
                Delivery::Itself => None,
                Delivery::Kind(kind) => Some(format!(
                    "kind({})",
                    self.declared[kind].as_ref().unwrap_or(&self.host.tokens[kind].spelling)
                )),
                Delivery::More => Some("more".to_owned()),
            },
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
        attributes.into_iter().flatten().chain(commands).map(|attribute| format!("#[{attribute}] ")).collect()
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
            (
                TokenDefinition::Synthetic | TokenDefinition::External(_) | TokenDefinition::Recursive(_),
                _,
            ) => {
                unreachable!("it has no regular pattern")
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
