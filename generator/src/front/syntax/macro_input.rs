//! Lays out a macro's tokens as text, and maps spans of that text back to the tokens.
//!
//! The parser and the diagnostics both work on text. Each token is written at the line and column
//! that it has in the caller's file, so a message about the text is also right about the file. A
//! *site* is a `proc_macro2::Span`, which is how rustc locates a token; a [`Span`] is a range of the text.

use std::ops::Range;

use proc_macro2::{Delimiter, Punct, Spacing, TokenStream, TokenTree};

use crate::base::id::Id;
use crate::base::source::{Source, SourceId, Span};

/// The body of a `grammar!` call.
pub struct MacroInput {
    source: Source,
    /// Every token tree in preorder, with its bytes in the text.
    trees: Vec<(Range<usize>, TokenTree)>,
    /// The offset in the text and the site of each token and bracket, in order.
    sites: Vec<(usize, proc_macro2::Span)>,
}

/// Where a token was written.
#[derive(Clone, Copy)]
pub struct TokenPosition {
    /// The line, counted from 1.
    pub line: usize,
    /// The column, counted from 1 in characters.
    pub column: usize,
    /// Whether the token is written in the caller's file, and not in the definition of another macro.
    pub is_local: bool,
}

type Locate<'a> = &'a dyn Fn(proc_macro2::Span) -> TokenPosition;

impl MacroInput {
    /// Lays out `tokens` as a source called `name`, each at the position that `locate` gives for it.
    pub fn new(name: impl Into<String>, tokens: TokenStream, locate: Locate<'_>) -> Self {
        let mut layout = Layout {
            text: String::new(),
            sites: Vec::new(),
            line: 1,
            column: 1,
            adjacency: Adjacency::Free,
            last: None,
            locate,
        };
        let mut trees: Vec<(Range<usize>, TokenTree)> = Vec::new();
        // The groups being written, each with its remaining tokens and its index in `trees`. The
        // stack is explicit because the nesting limit has not been checked yet.
        let mut open = vec![(tokens.into_iter(), None::<usize>)];
        while let Some((rest, group)) = open.last_mut() {
            let Some(tree) = rest.next() else {
                if let Some(index) = *group
                    && let TokenTree::Group(group) = trees[index].1.clone()
                {
                    layout.write(brackets(group.delimiter()).1, group.span_close(), Adjacency::Free);
                    trees[index].0.end = layout.text.len();
                    // An invisible group has no bracket of its own, so it starts at its first token.
                    if group.delimiter() == Delimiter::None {
                        trees[index].0.start =
                            trees.get(index + 1).map_or(layout.text.len(), |inner| inner.0.start);
                    }
                }
                open.pop();
                continue;
            };
            let start = match &tree {
                TokenTree::Group(group) => {
                    open.push((group.stream().into_iter(), Some(trees.len())));
                    layout.write(brackets(group.delimiter()).0, group.span_open(), Adjacency::Free)
                }
                TokenTree::Punct(sign) => {
                    let adjacency =
                        if sign.spacing() == Spacing::Joint { Adjacency::Joint } else { Adjacency::Punct };
                    layout.write(sign.as_char().encode_utf8(&mut [0; 4]), sign.span(), adjacency)
                }
                _ => layout.write(&tree.to_string(), tree.span(), Adjacency::Word),
            };
            trees.push((start..layout.text.len(), tree));
        }
        Self { source: Source::new(name, layout.text), trees, sites: layout.sites }
    }

    /// The text that the tokens were laid out as.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The path of a grammar file, if the macro's body is just a string literal.
    pub fn path(&self) -> Option<String> {
        let whole = Span::new(SourceId(0), 0..self.source.text.len());
        let is_flat = self.sites.len() == 1;
        is_flat.then(|| syn::parse2::<syn::LitStr>(self.within(whole)).ok())?.map(|path| path.value())
    }

    /// The sites of the first and last token of `span`, or `None` if it is not in the macro's body.
    pub fn ends(&self, span: Span) -> Option<(proc_macro2::Span, proc_macro2::Span)> {
        let last = Span { start: span.end.saturating_sub(1), ..span };
        let first = if span.start == span.end { last } else { span };
        (span.source.index() == 0 && span.end > 0).then(|| (self.site(first), self.site(last)))
    }

    /// The site of the token at the start of `span`.
    pub(super) fn site(&self, span: Span) -> proc_macro2::Span {
        let after = self.sites.partition_point(|&(start, _)| start <= span.range().start);
        after.checked_sub(1).map_or_else(proc_macro2::Span::call_site, |index| self.sites[index].1)
    }

    /// The original tokens of `span`, as the outermost token trees that lie inside it.
    pub(super) fn within(&self, span: Span) -> TokenStream {
        let Range { mut start, end } = span.range();
        let first = self.trees.partition_point(|(range, _)| range.start < start);
        let mut tokens = Vec::new();
        for (range, tree) in self.trees[first..].iter().take_while(|(range, _)| range.start < end) {
            if start <= range.start && range.end <= end {
                tokens.push(tree.clone());
                start = range.end;
            }
        }
        // In `Vec<u8>=`, the `>` is joined to a `=` that is outside the span, so it must be detached.
        if let Some(TokenTree::Punct(last)) = tokens.last_mut() {
            let site = last.span();
            *last = Punct::new(last.as_char(), Spacing::Alone);
            last.set_span(site);
        }
        tokens.into_iter().collect()
    }
}

fn brackets(delimiter: Delimiter) -> (&'static str, &'static str) {
    match delimiter {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::None => ("", ""),
    }
}

/// What may directly follow a token, if the text is to lex into the same tokens again.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Adjacency {
    /// Any token may follow.
    Free,
    /// A word or a literal: another word or literal needs a space before it.
    Word,
    /// Punctuation that ends an operator: more punctuation needs a space before it.
    Punct,
    /// Punctuation inside an operator or a lifetime: the next token must follow without a space.
    Joint,
}

/// The text written so far, and the line and column at which it ends.
struct Layout<'a> {
    text: String,
    sites: Vec<(usize, proc_macro2::Span)>,
    line: usize,
    column: usize,
    /// What may follow the last token written.
    adjacency: Adjacency,
    /// The position of the last token in the caller's file.
    last: Option<TokenPosition>,
    locate: Locate<'a>,
}

impl Layout<'_> {
    /// Writes a token as near to its original position as the text so far allows. Returns its offset.
    fn write(&mut self, token: &str, site: proc_macro2::Span, adjacency: Adjacency) -> usize {
        if token.is_empty() {
            return self.text.len();
        }
        let is_punct = matches!(adjacency, Adjacency::Punct | Adjacency::Joint);
        let position = (self.locate)(site);
        // `macro_rules!` and `quote!` forget that `**` is joined, since Rust has no such operator.
        // Two characters count as joined if they were adjacent, or if both have the same position.
        let touches = self.last.replace(position).is_some_and(|last| {
            last.line == position.line && matches!(position.column.checked_sub(last.column), Some(0 | 1))
        });
        let is_joined = match self.adjacency {
            Adjacency::Joint => is_punct || self.text.ends_with('\''),
            Adjacency::Punct => touches && matches!(token, "*" | "+" | "?"),
            Adjacency::Free | Adjacency::Word => false,
        };
        let would_merge = match self.adjacency {
            Adjacency::Word => adjacency == Adjacency::Word || token == "'" || token == "#",
            Adjacency::Punct => is_punct,
            Adjacency::Free | Adjacency::Joint => false,
        };
        let (line, column) =
            if position.is_local { (position.line, position.column) } else { (self.line, self.column + 1) };
        let mut gap = if line == self.line { column.saturating_sub(self.column) } else { 1 };
        if line > self.line && !is_joined {
            self.text.push_str(&"\n".repeat(line - self.line));
            (self.line, self.column, gap) = (line, 1, column.saturating_sub(1));
        } else if is_joined || would_merge {
            gap = if is_joined { 0 } else { gap.max(1) };
        }
        self.text.push_str(&" ".repeat(gap));
        let start = self.text.len();
        self.text.push_str(token);
        self.sites.push((start, site));
        self.line += token.matches('\n').count();
        self.column = match token.rsplit_once('\n') {
            Some((_, last)) => 1 + last.chars().count(),
            None => self.column + gap + token.chars().count(),
        };
        self.adjacency = adjacency;
        start
    }
}
