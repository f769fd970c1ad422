//! Questions about the author's Rust that its tokens alone can answer.
//!
//! Embedded Rust stays a stream of tokens from the parser to the output, so that it keeps its spans.
//! `syn` has accepted it by the time these functions see it, so they need not check its syntax.

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};

/// The tokens at the top level of `stream`.
pub fn trees(stream: &TokenStream) -> Vec<TokenTree> {
    stream.clone().into_iter().collect()
}

/// A group with the brackets and the span of `group`, around `tokens`.
pub fn with_stream(group: &Group, tokens: TokenStream) -> TokenTree {
    let mut refilled = Group::new(group.delimiter(), tokens);
    refilled.set_span(group.span());
    refilled.into()
}

/// Whether `tokens[at]` exists and is `sign`.
pub fn is_punct(tokens: &[TokenTree], at: usize, sign: char) -> bool {
    matches!(tokens.get(at), Some(TokenTree::Punct(punct)) if punct.as_char() == sign)
}

/// Whether `tokens[at]` exists and is `word`, and is not the name of a lifetime.
pub fn is_word(tokens: &[TokenTree], at: usize, word: &str) -> bool {
    matches!(tokens.get(at), Some(TokenTree::Ident(found)) if found == word) && !follows(tokens, at, '\'')
}

/// Whether `sign` stands directly before `tokens[at]`.
pub fn follows(tokens: &[TokenTree], at: usize, sign: char) -> bool {
    at > 0 && is_punct(tokens, at - 1, sign)
}

/// Whether a `::` starts at `tokens[at]`.
pub fn is_path_separator(tokens: &[TokenTree], at: usize) -> bool {
    matches!(tokens.get(at), Some(TokenTree::Punct(colon)) if colon.as_char() == ':' && colon.spacing() == Spacing::Joint)
        && is_punct(tokens, at + 1, ':')
}

/// Whether `::` stands directly before `tokens[at]`.
pub fn follows_path_separator(tokens: &[TokenTree], at: usize) -> bool {
    at >= 2 && is_path_separator(tokens, at - 2)
}

/// Whether `tokens[at]` is a `:` that is not half of a `::`.
pub fn is_lone_colon(tokens: &[TokenTree], at: usize) -> bool {
    is_punct(tokens, at, ':') && !is_path_separator(tokens, at) && !follows_path_separator(tokens, at + 1)
}

/// Whether `tokens[at]` is a name that Rust looks up in the surrounding scope. That excludes the `b` of
/// `a::b`, `a.b` and `'b`, and a name that a `:` declares, such as a field's.
pub fn starts_path(tokens: &[TokenTree], at: usize) -> bool {
    let is_member = follows(tokens, at, '.') && !follows(tokens, at - 1, '.');
    matches!(tokens[at], TokenTree::Ident(_))
        && !(is_member || follows(tokens, at, '\'') || follows_path_separator(tokens, at))
        && !is_lone_colon(tokens, at + 1)
}

/// [`starts_path`] for the tokens of a type. It also excludes an associated type that is being
/// constrained, such as the `Item` of `Iterator<Item = u8>` or of `Lending<Item<'a>: Copy>`.
pub fn starts_path_in_type(tokens: &[TokenTree], at: usize) -> bool {
    let after = match is_punct(tokens, at + 1, '<') {
        true => find_outside_angles(tokens, at + 2, |_| false) + 1,
        false => at + 1,
    };
    starts_path(tokens, at) && !is_punct(tokens, after, '=') && !is_lone_colon(tokens, after)
}

/// The first index from `start` on that satisfies `is_end` and is not inside `< >`. The search also ends
/// at a `>` that closes an earlier `<`, and at the end of the tokens.
pub fn find_outside_angles(tokens: &[TokenTree], start: usize, is_end: impl Fn(usize) -> bool) -> usize {
    let mut angles = 0_usize;
    for at in start..tokens.len() {
        let closes = is_punct(tokens, at, '>') && !follows(tokens, at, '-');
        if angles == 0 && (closes || is_end(at)) {
            return at;
        }
        angles = angles + usize::from(is_punct(tokens, at, '<')) - usize::from(closes);
    }
    tokens.len()
}

/// The items of a list of types, bounds or generic parameters, which may end with a comma.
pub fn split_at_commas(mut tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    let mut items = Vec::new();
    while !tokens.is_empty() {
        let end = find_outside_angles(tokens, 0, |at| is_punct(tokens, at, ','));
        items.push(&tokens[..end]);
        tokens = tokens.get(end + 1..).unwrap_or_default();
    }
    items
}

/// Whether `test` holds at some index of `stream`, or of a group within it.
pub fn any_token(stream: &TokenStream, test: &dyn Fn(&[TokenTree], usize) -> bool) -> bool {
    let tokens = trees(stream);
    (0..tokens.len()).any(|at| match &tokens[at] {
        TokenTree::Group(group) => any_token(&group.stream(), test),
        _ => test(&tokens, at),
    })
}

/// Gives the tokens that replace a name, if any. It also gets the name's neighbours, and its index among them.
type Replacement<'a> = dyn FnMut(&Ident, &[TokenTree], usize) -> Option<TokenStream> + 'a;

/// `stream` with each name for which `replacement` gives tokens replaced by them, within groups too.
pub fn replace_names(stream: &TokenStream, replacement: &mut Replacement<'_>) -> TokenStream {
    let (tokens, mut replaced) = (trees(stream), TokenStream::new());
    for (at, token) in tokens.iter().enumerate() {
        let new = match token {
            TokenTree::Group(group) => {
                Some(with_stream(group, replace_names(&group.stream(), replacement)).into())
            }
            TokenTree::Ident(name) => replacement(name, &tokens, at),
            _ => None,
        };
        replaced.extend(new.unwrap_or_else(|| token.clone().into()));
    }
    replaced
}

/// The number of fields of `ty`, if it is written as a tuple.
pub fn tuple_length(ty: &TokenStream) -> Option<usize> {
    match &trees(ty)[..] {
        // `macro_rules!` puts invisible brackets around a `$t:ty`.
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => tuple_length(&group.stream()),
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
            Some(split_at_commas(&trees(&group.stream())).len())
        }
        _ => None,
    }
}

/// Whether `tokens[at]`, in a type, begins something that is not made of types: an array's length, a
/// constant in braces, or a macro's arguments.
pub fn leaves_type_syntax(tokens: &[TokenTree], at: usize) -> bool {
    match &tokens[at] {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace || follows(tokens, at, '!'),
        _ => is_punct(tokens, at, ';'),
    }
}
