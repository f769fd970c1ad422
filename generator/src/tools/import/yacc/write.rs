//! Writes the grammar in Keller's notation, with the original's names, order and comments.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Alternative, File, Part, Rule, Spelling, SymbolUse};
use super::problem::describe;
use super::symbols::{Symbols, TokenId};
use crate::base::id::IdVec;
use crate::base::options::Options;
use crate::base::source::{Source, Span};
use crate::theory::lr::Associativity;
use crate::tools::import::Imported;

const LINE_WIDTH: usize = 100;

/// A piece of output that is never split across lines, and the span of the original that it translates.
#[derive(Clone)]
struct Word {
    text: String,
    span: Span,
}

pub fn write(source: &Source, file: &File, symbols: &Symbols, options: &Options) -> Imported {
    let mut names = UniqueNames::default();
    let rules = file.rules.iter().map(|rule| rule.name);
    let originals: Vec<&str> = rules.chain(symbols.tokens.iter().filter_map(|token| token.name())).collect();
    // Names that are already identifiers are claimed first, so that `a_b` keeps its spelling even if
    // `a.b` comes before it.
    let (valid, invalid): (Vec<&str>, Vec<&str>) =
        originals.iter().partition(|&&name| identifier(name) == name);
    let renamed = valid.into_iter().chain(invalid).map(|name| (name, names.claim(name))).collect();
    let mut writer = Writer { out: Imported::default(), symbols, renamed, tokens: IdVec::default(), names };
    writer.spell_tokens();

    writer.heading(source, file, options);
    writer.token_declarations();
    writer.precedence(file);
    let expected_unused: FxHashSet<&Spelling> = file.expected_unused.iter().map(|it| &it.spelling).collect();
    for rule in &file.rules {
        writer.rule(rule, expected_unused.contains(&Spelling::Name(rule.name)));
    }
    writer.out
}

struct Writer<'a> {
    out: Imported,
    symbols: &'a Symbols<'a>,
    /// The identifier that each yacc name becomes.
    renamed: FxHashMap<&'a str, String>,
    /// How each token is written: as a name, or as a string literal.
    tokens: IdVec<TokenId, String>,
    names: UniqueNames,
}

impl<'a> Writer<'a> {
    /// Chooses how each token is written. To Bison `'+'` and `"+"` are two tokens, but to Keller they
    /// would be one, so a literal whose text is taken gets a name.
    fn spell_tokens(&mut self) {
        let mut texts = FxHashSet::default();
        let is_external = self.symbols.is_external;
        let named = self.symbols.tokens.iter().filter(|token| !is_external && token.needs_declaration());
        texts.extend(named.filter_map(|token| token.text()));
        for token in &self.symbols.tokens {
            self.tokens.push(match (token.name(), token.text()) {
                (Some(name), _) => self.renamed[name].clone(),
                (None, Some(text)) if texts.insert(text.clone()) => format!("{text:?}"),
                (None, Some(text)) if token.needs_declaration() && identifier(&text) == text => {
                    self.names.claim(&text)
                }
                (None, _) => self.names.claim("LITERAL"),
            });
        }
    }

    /// Writes the original's opening comments, the list of what was dropped, and the attributes.
    fn heading(&mut self, source: &Source, file: &File, options: &Options) {
        self.comments(&file.heading, "");
        self.out.write(if self.out.text.is_empty() { "" } else { "\n" });
        let name = source.name.rsplit(['/', '\\']).next().unwrap_or_default().replace(char::is_control, "?");
        let dropped = describe(&file.dropped);
        self.out.write(&format!(
            "// Imported from {name}{}\n",
            if dropped.is_empty() { "." } else { ", without:" }
        ));
        dropped.iter().for_each(|line| self.out.write(&format!("//   {line}\n")));
        let switches = [(options.bytes, "#![bytes]\n"), (options.keep_bom, "#![keep_bom]\n")];
        let attributes: String =
            switches.iter().filter(|(is_on, _)| *is_on == Some(true)).map(|it| it.1).collect();
        if file.glr_parser.is_some() || !attributes.is_empty() {
            self.out.write(&format!("\n{attributes}"));
        }
        if let Some(span) = file.glr_parser {
            self.out.write_from("#![engine(pda)]\n", span);
        }
    }

    fn token_declarations(&mut self) {
        let symbols = self.symbols;
        if !symbols.is_external {
            self.out.write(match symbols.tokens.iter().any(|token| token.is_skipped) {
                true => "\n",
                false => "\n// No white space is passed over. To allow it, add `skip SPACE = r\"\\s+\";`.\n",
            });
            for (id, token) in symbols.tokens.entries().filter(|(_, token)| token.needs_declaration()) {
                self.comments(&token.comments, "");
                let (keyword, text) = (if token.is_skipped { "skip" } else { "token" }, token.text());
                let display = token.display.as_ref().filter(|_| token.display != text && !token.is_skipped);
                let (name, text) = (&self.tokens[id], text.unwrap_or_default());
                let line = format!("{}{keyword} {name} = {text:?};\n", display_attribute(display));
                self.out.write_from(&line, token.first.span);
            }
            return;
        }
        self.out.write("\nextern tokens {\n");
        for (id, token) in symbols.tokens.entries().filter(|(_, t)| t.is_used || t.is_declared && !t.is_eof) {
            self.comments(&token.comments, "    ");
            if token.name() == Some("error") {
                self.out
                    .write("    // No lexer need give this: `parse_recovering` repairs errors without it.\n");
            }
            let display = display_attribute(token.display.as_ref());
            let allow = if token.is_used { "" } else { "#[allow(unused_token)] " };
            self.out.write(&format!("    {allow}{display}"));
            self.out.write_from(&self.tokens[id], token.first.span);
            self.out.write(";\n");
        }
        self.out.write("}\n");
    }

    fn precedence(&mut self, file: &File<'a>) {
        if file.levels.is_empty() {
            return;
        }
        self.out.write("\nprecedence {\n");
        for level in &file.levels {
            self.comments(&level.comments, "    ");
            let keyword = level.associativity.keyword().to_owned();
            let members = level.members.iter().map(|member| self.word(member));
            let words: Vec<Word> =
                std::iter::once(Word { text: keyword, span: level.span }).chain(members).collect();
            self.out.write("    ");
            self.words(&words);
            self.out.write(";\n");
        }
        self.out.write("}\n");
    }

    fn rule(&mut self, rule: &Rule<'a>, is_expected_unused: bool) {
        let name = self.renamed[rule.name].clone();
        let mut actions = Vec::new();
        let alternatives: Vec<Vec<Word>> =
            rule.alternatives.iter().map(|it| self.alternative(&name, it, &mut actions)).collect();

        self.out.write("\n");
        self.comments(&rule.comments, "");
        self.out.write(if is_expected_unused { "#[allow(unused_rule)]\n" } else { "" });
        self.out.write(if self.symbols.starts.contains(rule.name) { "pub " } else { "" });
        self.out.write_from(&name, rule.span);
        self.out.write(" =");
        let width: usize = alternatives
            .iter()
            .map(|words| 2 + words.iter().map(|word| 1 + word.text.len()).sum::<usize>())
            .sum();
        let has_comments =
            rule.alternatives.iter().flat_map(|it| &it.comments).any(|it| !comment_lines(it).is_empty());
        let is_one_line = !has_comments && (alternatives.len() == 1 || self.column() + width <= LINE_WIDTH);
        for (index, (words, alternative)) in alternatives.iter().zip(&rule.alternatives).enumerate() {
            if is_one_line {
                self.out.write(if index == 0 { " " } else { " | " });
            } else {
                self.out.write("\n");
                self.comments(&alternative.comments, "    ");
                self.out.write(if index == 0 { "      " } else { "    | " });
            }
            self.words(words);
        }
        self.out.write(";\n");
        for Word { text: name, span } in actions {
            self.out.write_from(&format!("{name} = ();"), span);
            self.out.write("\n");
        }
    }

    /// Translates an alternative of `rule`. A mid-rule action becomes a use of a new empty rule, as it
    /// does in yacc, so the grammar keeps its conflicts. The new rule's name is added to `actions`.
    fn alternative(
        &mut self,
        rule: &str,
        alternative: &Alternative<'a>,
        actions: &mut Vec<Word>,
    ) -> Vec<Word> {
        let precedence = alternative.precedence.iter().map(|symbol_use| self.word(symbol_use));
        let mut words: Vec<Word> =
            precedence.map(|Word { text, span }| Word { text: format!("#[prec({text})]"), span }).collect();
        let mut labels = UniqueNames::default();
        for part in &alternative.parts {
            words.push(match part {
                Part::Symbol(symbol_use, None) => self.word(symbol_use),
                Part::Symbol(symbol_use, Some(label)) => {
                    let Word { text, span } = self.word(symbol_use);
                    Word { text: format!("{}:{text}", labels.claim(label)), span }
                }
                Part::Action(span) => {
                    let text = self.names.claim(&format!("{rule}_action_{}", actions.len() + 1));
                    actions.push(Word { text, span: *span });
                    actions[actions.len() - 1].clone()
                }
            });
        }
        if alternative.parts.is_empty() {
            words.push(Word { text: "()".to_owned(), span: alternative.opener });
        }
        words
    }

    fn word(&self, symbol_use: &SymbolUse<'a>) -> Word {
        let text = match (self.symbols.token(symbol_use), &symbol_use.spelling) {
            (Some(token), _) => self.tokens[token].clone(),
            (None, Spelling::Name(rule)) => self.renamed[rule].clone(),
            (None, literal) => literal.show(),
        };
        Word { text, span: symbol_use.span }
    }

    /// Writes words with spaces between them, and wraps the line where it grows too long.
    fn words(&mut self, words: &[Word]) {
        for (index, Word { text, span }) in words.iter().enumerate() {
            // At the start of a line, a token called `left` would start a new precedence level.
            let may_start_line = !Associativity::ALL.iter().any(|it| it.keyword() == text);
            match index {
                0 => {}
                _ if may_start_line && self.column() + text.len() + 2 > LINE_WIDTH => {
                    self.out.write("\n        ")
                }
                _ => self.out.write(" "),
            }
            self.out.write_from(text, *span);
        }
    }

    fn comments(&mut self, comments: &[&str], indent: &str) {
        for line in comments.iter().flat_map(|comment| comment_lines(comment)) {
            self.out.write(format!("{indent}// {line}").trim_end());
            self.out.write("\n");
        }
    }

    /// The length of the current line, capped at the line width so that a long line is not scanned
    /// again.
    fn column(&self) -> usize {
        self.out.text.bytes().rev().take(LINE_WIDTH).take_while(|&byte| byte != b'\n').count()
    }
}

fn display_attribute(display: Option<&String>) -> String {
    display.map_or_else(String::new, |display| format!("#[display({display:?})] "))
}

/// The lines of a C comment, without delimiters and decorative stars. `/* empty */` gives no line,
/// because the translation's `()` says the same.
fn comment_lines(comment: &str) -> Vec<String> {
    let inner = comment.strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/")).unwrap_or(&comment[2..]);
    if ["empty", "nothing"].iter().any(|word| inner.trim_matches([' ', '.']).eq_ignore_ascii_case(word)) {
        return Vec::new();
    }
    let lines = inner.lines().map(|line| line.trim().trim_matches('*').trim().replace(char::is_control, " "));
    let mut lines: Vec<String> = lines.skip_while(String::is_empty).collect();
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    lines
}

/// Hands out distinct names.
#[derive(Default)]
struct UniqueNames {
    /// Maps each taken name to the last numeric suffix that was tried on it, so that no suffix is tried
    /// twice.
    taken: FxHashMap<String, usize>,
}

impl UniqueNames {
    /// Returns `wanted` as an identifier, with a numeric suffix if the name is taken.
    fn claim(&mut self, wanted: &str) -> String {
        let stem = identifier(wanted);
        let mut name = stem.clone();
        while self.taken.contains_key(&name) {
            let number = self.taken.entry(stem.clone()).or_default();
            *number += 1;
            name = format!("{stem}_{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}

/// Turns a yacc name, which may hold dots and dashes, into an identifier.
fn identifier(name: &str) -> String {
    let is_letter = |c: char| {
        c.is_ascii_alphanumeric() || c.is_alphabetic() && syn::parse_str::<syn::Ident>(&c.to_string()).is_ok()
    };
    let name = name.replace(|c| !is_letter(c), "_");
    if name == "_" || name.starts_with(|c: char| c.is_ascii_digit()) { format!("x{name}") } else { name }
}
