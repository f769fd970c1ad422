//! Completion of keywords and names, by asking the parser.
//!
//! A *probe* is a copy of the document with other text in place of the word at the cursor.
//!
//! - **Keywords.** The probe's text is a character that is no token. The parser reports an error there, and
//!   an error lists exactly the tokens that could have come. Recovery has repaired any earlier errors by then.
//! - **Names.** The probe's text is a name. If the grammar's attributes make it a use, the names that are
//!   visible there are offered. So a field after a dot gets no variables, and a `goto` gets labels.
//!
//! Recovery reports errors that lie within a few tokens as one, so in `local = 1 ‸` the probe gets no error
//! of its own. Then the repairs of the text before the cursor are written into it, `local A = 1 ‸`, and that
//! is probed.

use std::collections::HashSet;
use std::ops::Range;

use gen_lsp_types as lsp;
use keller_generator::front::grammar::HighlightClass;
use keller_runtime::{Document, Error, ErrorKind, Kind};

use super::Language;
use super::meaning::Meaning;
use super::scopes::NamespaceId;
use super::tokens::{Keyword, QUOTES, Tokens};
use crate::protocol::{self, Positions};

/// A character for private use. Hardly any token starts with one, but comments and strings can hold it.
const NO_TOKEN: &str = "\u{E000}";

pub fn complete(
    language: &Language,
    document: &Document,
    meaning: &Meaning,
    positions: &Positions,
    offset: usize,
) -> Vec<lsp::CompletionItem> {
    let word = word_at(language, document, meaning, offset);
    let replaced = positions.range(word.start..offset);
    let mut place = Place { language, document: document.clone(), word };
    let expected = place.expected();

    // An error lists a token that could come after any gap, but the gap before the word is given.
    let fits = |it: &&Keyword| expected.kinds.contains(&it.kind) && !(it.depends_on_gap && place.refuses(it));
    let keywords = language.tokens.keywords.iter().filter(fits);
    let (mut seen, mut words) = (HashSet::new(), place.names(meaning, &expected));
    words.extend(keywords.map(|it| (it.text.clone(), lsp::CompletionItemKind::Keyword)));
    words.retain(|(word, _)| seen.insert(word.clone()));
    words.into_iter().map(|(word, kind)| protocol::completion_item(word, kind, replaced)).collect()
}

/// The word that is being typed at `offset`. It is empty if none is.
fn word_at(language: &Language, document: &Document, meaning: &Meaning, offset: usize) -> Range<usize> {
    let (before, after) = document.text().split_at(offset);
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut start = before.trim_end_matches(is_word).len();
    // A keyword or a name can have other characters too, as `@media` and `$x` do.
    let names =
        meaning.names.symbols.iter().filter(|symbol| !symbol.definitions.is_empty()).map(|it| &it.name);
    for word in language.tokens.keywords.iter().map(|keyword| &keyword.text).chain(names) {
        let prefixes = word.char_indices().map(|(at, c)| &word[..at + c.len_utf8()]);
        let typed = prefixes
            .filter(|&prefix| before.ends_with(prefix) && !prefix.ends_with(' '))
            .map(|prefix| offset - prefix.len());
        start = typed.fold(start, usize::min);
    }
    // With no letter before it, the cursor is between two words.
    let rest = if start < offset { after.len() - after.trim_start_matches(is_word).len() } else { 0 };
    start..offset + rest
}

/// The kinds of token that can start at a place.
struct Expected {
    kinds: HashSet<Kind>,
    /// Whether `kinds` has only the keywords, and says nothing of other tokens.
    is_only_keywords: bool,
}

impl Expected {
    fn of(error: Option<&Error>) -> Self {
        let kinds = error.into_iter().flat_map(Error::expected).map(|it| it.kind()).collect();
        Self { kinds, is_only_keywords: false }
    }
}

/// The place of a word in a document.
struct Place<'a> {
    language: &'a Language,
    document: Document,
    word: Range<usize>,
}

impl Place<'_> {
    fn expected(&mut self) -> Expected {
        let mut probe = self.probe_last(NO_TOKEN);
        // Without its closer a comment may be no comment, so the probe with the later text is asked too.
        let is_in_text = self.is_in_text(&probe)
            || self.is_in_text(&self.document) && self.is_in_text(&self.probe(NO_TOKEN));
        if is_in_text || probe.errors().iter().any(|error| error.kind() == ErrorKind::Limit) {
            return Expected::of(None);
        }
        if self.error_in(&probe).is_none() && self.write_repairs() {
            probe = self.probe_last(NO_TOKEN);
        }
        match self.error_in(&probe) {
            Some(error) if !self.language.tokens.is_scannerless => Expected::of(Some(error)),
            _ => self.try_keywords(),
        }
    }

    /// Whether in `probe` the word is inside a comment or a string, which may lack its closer.
    fn is_in_text(&self, probe: &Document) -> bool {
        let tree = probe.tree();
        let Some(token) = tree.token_at(self.word.start).filter(|it| it.span().start < self.word.start)
        else {
            return false;
        };
        // Recovery passes over a string that is malformed or not closed.
        let is_broken_text = |error: &Error| match error.kind() {
            _ if error.span().start != token.span().start => false,
            ErrorKind::InvalidToken => {
                probe.text().get(token.span()).is_some_and(|text| text.starts_with(QUOTES))
            }
            kind => kind == ErrorKind::Unclosed,
        };
        matches!(self.language.tokens.class(token.kind()), HighlightClass::Comment | HighlightClass::String)
            || probe.errors().iter().any(is_broken_text)
    }

    /// Probes with each keyword in turn. This is for a place where any character is a token, and for a
    /// scannerless grammar.
    fn try_keywords(&self) -> Expected {
        let mut fitting = HashSet::new();
        for Keyword { kind, text: keyword, .. } in &self.language.tokens.keywords {
            let probe = self.probe_last(&format!("{keyword}{}", self.language.tokens.separator));
            let span = self.word.start..self.word.start + keyword.len();
            if let Some(error) = self.error_in(&probe).filter(|_| !self.language.tokens.is_scannerless) {
                return Expected::of(Some(error));
            }
            // If what follows does not fit, recovery may delete a keyword that does.
            let is_kept = |kind| probe.tree().token_at(span.start).is_some_and(|token| token.kind() == kind);
            let is_refused = probe.errors().iter().any(|error| span.contains(&error.span().start));
            let is_blamed = probe.errors().iter().any(|error| error.span().start >= span.end);
            fitting.extend(
                (!is_refused && (is_kept(*kind) || is_kept(Kind::ERROR) && is_blamed)).then_some(*kind),
            );
        }
        Expected { kinds: fitting, is_only_keywords: true }
    }

    /// Whether the parser reports an error at `keyword`, if that stands in place of the word.
    fn refuses(&self, keyword: &Keyword) -> bool {
        self.error_in(&self.probe_last(&format!("{}{}", keyword.text, self.language.tokens.separator)))
            .is_some()
    }

    /// The visible names, if a use can stand at the word. `meaning` is that of the unchanged document.
    fn names(&self, meaning: &Meaning, expected: &Expected) -> Vec<(String, lsp::CompletionItemKind)> {
        let (mut kinds, mut names) = (HashSet::new(), Vec::new());
        let definitions = meaning.names.occurrences.iter().filter(|it| it.definition.is_some());
        let can_start = |kind| expected.kinds.contains(&kind) || expected.is_only_keywords;
        for sample in definitions.filter(|it| can_start(it.kind) && kinds.insert(it.kind)) {
            let probe = self.probe(&format!("{}{}", sample.name, self.language.tokens.separator));
            let (start, meaning) = (self.word.start, self.language.annotations.apply(&probe));
            let found = meaning.names.index_at(start).map(|index| &meaning.names.occurrences[index]);
            // A name alone is seldom a statement, so recovery may have deleted it.
            let is_deleted =
                probe.tree().token_at(start).is_some_and(|it| it.is_error() && it.span().start == start);
            let namespace = match found.filter(|occurrence| occurrence.span.start == start) {
                Some(occurrence) if occurrence.looks_up() => occurrence.namespace,
                None if is_deleted && !expected.is_only_keywords => NamespaceId::ORDINARY,
                _ => continue,
            };
            let visible = meaning.names.visible_at(start, namespace).into_iter();
            names.extend(visible.filter(|it| it.span.start != start && it.kind == sample.kind).map(|it| {
                let class = meaning.classes.get(&it.span.start).filter(|_| !it.is_implied());
                (it.name.clone(), item_kind(class.copied()))
            }));
        }
        names
    }

    /// The document with `text` in place of the word.
    fn probe(&self, text: &str) -> Document {
        self.edited(self.word.clone(), text)
    }

    /// A probe that ends with `text`. Otherwise recovery might repair an earlier error so as to suit a later
    /// one, say by opening a block for a stray `end`.
    fn probe_last(&self, text: &str) -> Document {
        self.edited(self.word.start..self.document.text().len(), text)
    }

    fn edited(&self, span: Range<usize>, text: &str) -> Document {
        let mut document = self.document.clone();
        document.edit(span, text).expect("a word lies between characters");
        document
    }

    /// The syntax error at the start of the word.
    fn error_in<'d>(&self, probe: &'d Document) -> Option<&'d Error> {
        probe
            .errors()
            .iter()
            .find(|error| error.span().start == self.word.start && !error.expected().is_empty())
    }

    /// Edits the text before the word as recovery edits its tokens. Returns whether there was any repair.
    fn write_repairs(&mut self) -> bool {
        let before = self.probe_last("");
        let (text, tokens) = (before.text(), &self.language.tokens);
        let edits = repairs(&before, tokens);
        let Some(start) = edits.first().map(|(span, _)| span.start) else { return false };

        let (mut repaired, mut copied) = (String::new(), start);
        for (span, example) in edits {
            repaired.push_str(&text[copied..span.start]);
            // A space at the start of a line could change its indentation.
            let starts_line = repaired.ends_with('\n')
                || repaired.is_empty() && (start == 0 || text[..start].ends_with('\n'));
            repaired.extend([if starts_line { "" } else { tokens.separator }, example]);
            repaired.push_str(if example.is_empty() || example.ends_with('\n') {
                ""
            } else {
                tokens.separator
            });
            copied = span.end;
        }
        let moved = |offset: usize| offset - copied + start + repaired.len();
        self.word = moved(self.word.start)..moved(self.word.end);
        self.document.edit(start..copied, &repaired).is_ok()
    }
}

/// The repairs of `document`, as spans and the texts to put there.
fn repairs<'t>(document: &Document, tokens: &'t Tokens) -> Vec<(Range<usize>, &'t str)> {
    let (tree, text) = (document.tree(), document.text());
    // Recovery must also complete the sentence, so with a stray character it might delete what is unfinished.
    let is_stray = |error: &&Error| {
        error.kind() == ErrorKind::InvalidToken
            && text.get(error.span()).is_some_and(|it| !it.starts_with(QUOTES))
    };
    if let Some(stray) =
        document.errors().iter().rfind(|error| error.span().start < text.len()).filter(is_stray)
    {
        return vec![(stray.span(), "")];
    }
    let (mut edits, mut settled) = (Vec::new(), 0);
    for token in tree.tokens().filter(|token| text.get(token.span()).is_some()) {
        if token.is_error() {
            edits.push((token.span(), ""));
        } else if token.is_missing() {
            edits.extend(tokens.example(token.kind()).map(|example| (token.span(), example)));
        }
        if !token.is_skipped() && !token.span().is_empty() {
            settled = edits.len();
        }
    }
    // The tokens that are inserted at the very end only complete the sentence.
    edits.truncate(settled);
    edits
}

fn item_kind(class: Option<HighlightClass>) -> lsp::CompletionItemKind {
    use lsp::CompletionItemKind as Item;
    match class {
        Some(HighlightClass::Namespace) => Item::Module,
        Some(HighlightClass::Type | HighlightClass::Class) => Item::Class,
        Some(HighlightClass::Enum) => Item::Enum,
        Some(HighlightClass::Interface) => Item::Interface,
        Some(HighlightClass::Struct) => Item::Struct,
        Some(HighlightClass::TypeParameter) => Item::TypeParameter,
        Some(HighlightClass::Property) => Item::Property,
        Some(HighlightClass::EnumMember) => Item::EnumMember,
        Some(HighlightClass::Function | HighlightClass::Macro) => Item::Function,
        Some(HighlightClass::Method) => Item::Method,
        Some(HighlightClass::Label) => Item::Reference,
        _ => Item::Variable,
    }
}
