//! A macro's tokens, laid out as text for the reader, with the way back from text to tokens.

use std::ops::Range;

use proc_macro2::{Delimiter, Punct, Spacing, TokenStream, TokenTree};

use crate::base::id::Id;
use crate::base::source::{Source, SourceId, Span};

/// The body of a `grammar!` call.
pub struct MacroInput {
    source: Source,
    /// Every token tree, outer before inner, with its bytes in the text.
    trees: Vec<(Range<usize>, TokenTree)>,
    /// The start of each token and bracket in the text, and its place for the compiler.
    sites: Vec<(usize, proc_macro2::Span)>,
}

/// Where a token was written.
#[derive(Clone, Copy)]
pub struct Place {
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// Whether this is in the caller's file, and not in that of some other macro.
    pub is_local: bool,
}

type Locate<'a> = &'a dyn Fn(proc_macro2::Span) -> Place;

impl MacroInput {
    /// Lays out `tokens`, each where `locate` says that it stands in the file `name`, so that
    /// messages give the lines and columns that the author sees.
    pub fn new(name: impl Into<String>, tokens: TokenStream, locate: Locate<'_>) -> Self {
        let mut layout = Layout {
            text: String::new(),
            sites: Vec::new(),
            line: 1,
            column: 1,
            glue: Glue::Free,
            last: None,
            locate,
        };
        let mut trees: Vec<(Range<usize>, TokenTree)> = Vec::new();
        let mut open = vec![(tokens.into_iter(), None::<usize>)];
        while let Some((rest, group)) = open.last_mut() {
            let Some(tree) = rest.next() else {
                if let Some(index) = *group
                    && let TokenTree::Group(group) = trees[index].1.clone()
                {
                    layout.write(brackets(group.delimiter()).1, group.span_close(), Glue::Free);
                    trees[index].0.end = layout.text.len();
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
                    layout.write(brackets(group.delimiter()).0, group.span_open(), Glue::Free)
                }
                TokenTree::Punct(sign) => {
                    let glue = if sign.spacing() == Spacing::Joint { Glue::Joint } else { Glue::Sign };
                    layout.write(sign.as_char().encode_utf8(&mut [0; 4]), sign.span(), glue)
                }
                _ => layout.write(&tree.to_string(), tree.span(), Glue::Word),
            };
            trees.push((start..layout.text.len(), tree));
        }
        Self { source: Source::new(name, layout.text), trees, sites: layout.sites }
    }

    /// The text.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The path, if the body is nothing but a string.
    pub fn path(&self) -> Option<String> {
        let whole = Span::new(SourceId(0), 0..self.source.text.len());
        let is_flat = self.sites.len() == 1;
        is_flat.then(|| syn::parse2::<syn::LitStr>(self.within(whole)).ok())?.map(|path| path.value())
    }

    /// The first and last token of `span`, unless it lies in an included file.
    pub fn ends(&self, span: Span) -> Option<(proc_macro2::Span, proc_macro2::Span)> {
        let last = Span { start: span.end.saturating_sub(1), ..span };
        let first = if span.start == span.end { last } else { span };
        (span.source.index() == 0 && span.end > 0).then(|| (self.site(first), self.site(last)))
    }

    /// The token at the start of `span`.
    pub(super) fn site(&self, span: Span) -> proc_macro2::Span {
        let after = self.sites.partition_point(|&(start, _)| start <= span.range().start);
        after.checked_sub(1).map_or_else(proc_macro2::Span::call_site, |at| self.sites[at].1)
    }

    /// The original tokens of `span`.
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
        // The `>` of `Vec<u8>=` parts from the `=`.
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

/// What may touch the token written last.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Glue {
    Free,
    /// No other word or literal.
    Word,
    /// No other sign.
    Sign,
    /// The next token must.
    Joint,
}

struct Layout<'a> {
    text: String,
    sites: Vec<(usize, proc_macro2::Span)>,
    line: usize,
    column: usize,
    glue: Glue,
    last: Option<Place>,
    locate: Locate<'a>,
}

impl Layout<'_> {
    /// Writes a token as near to its place as what is written allows, and gives its start.
    fn write(&mut self, token: &str, site: proc_macro2::Span, glue: Glue) -> usize {
        if token.is_empty() {
            return self.text.len();
        }
        let is_sign = matches!(glue, Glue::Sign | Glue::Joint);
        let place = (self.locate)(site);
        // `macro_rules!` and `quote!` forget that `**` is joined, since Rust has no such operator.
        // The signs were joined if they stood side by side, or if nothing tells them apart.
        let touches = self.last.replace(place).is_some_and(|last| {
            last.line == place.line && matches!(place.column.checked_sub(last.column), Some(0 | 1))
        });
        let is_joined = match self.glue {
            Glue::Joint => is_sign || self.text.ends_with('\''),
            Glue::Sign => touches && matches!(token, "*" | "+" | "?"),
            Glue::Free | Glue::Word => false,
        };
        let would_merge = match self.glue {
            Glue::Word => glue == Glue::Word || token == "'" || token == "#",
            Glue::Sign => is_sign,
            Glue::Free | Glue::Joint => false,
        };
        let (line, column) =
            if place.is_local { (place.line, place.column) } else { (self.line, self.column + 1) };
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
        self.glue = glue;
        start
    }
}
