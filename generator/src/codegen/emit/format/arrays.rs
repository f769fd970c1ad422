//! Lays out long arrays of numbers, which are most of a large grammar's code.
//!
//! Parsing and printing millions of literals would take most of the generator's time and memory. So
//! each long array is replaced by a marker before the item is formatted, and filled in afterwards.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use super::{WIDTH, item_text};

/// Shorter arrays are left to prettyplease.
const MIN_LONG_ARRAY: usize = 32;

/// The lines of a `static` that stands inside `depth` modules.
pub(super) fn table_text(item: TokenStream, depth: usize) -> String {
    let mut marker = "__NUMBERS".to_owned();
    loop {
        let mut arrays = Vec::new();
        let rest = replace_arrays(item.clone(), &Ident::new(&marker, Span::call_site()), &mut arrays);
        let text = item_text(rest, depth);
        // The grammar's own text may spell the marker; then a longer marker is needed.
        if text.matches(&marker).count() == arrays.len() {
            return fill_in(&text, &marker, &arrays);
        }
        marker = format!("{marker}{}", "_".repeat(marker.len()));
    }
}

/// Moves each long array of numbers into `arrays`, and leaves `marker` between its brackets.
fn replace_arrays(tokens: TokenStream, marker: &Ident, arrays: &mut Vec<Vec<String>>) -> TokenStream {
    let mut kept = Vec::new();
    let mut in_macro = false;
    for token in tokens {
        let is_bang = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '!');
        kept.push(match token {
            TokenTree::Group(group) if !in_macro => {
                let inner = match numbers(&group) {
                    Some(numbers) => {
                        arrays.push(numbers);
                        TokenTree::Ident(marker.clone()).into()
                    }
                    None => replace_arrays(group.stream(), marker, arrays),
                };
                Group::new(group.delimiter(), inner).into()
            }
            token => token,
        });
        in_macro = is_bang;
    }
    kept.into_iter().collect()
}

/// The numbers in `group`, if it is a long array of them.
fn numbers(group: &Group) -> Option<Vec<String>> {
    if group.delimiter() != Delimiter::Bracket {
        return None;
    }
    let mut numbers = Vec::new();
    for token in group.stream() {
        match token {
            TokenTree::Literal(literal) => numbers.push(literal.to_string()),
            TokenTree::Punct(punct) if punct.as_char() == ',' => {}
            _ => return None,
        }
    }
    (numbers.len() >= MIN_LONG_ARRAY && numbers.iter().all(|number| number.as_bytes()[0].is_ascii_digit()))
        .then_some(numbers)
}

/// Replaces each marker in `text` by the next of `arrays`, with its lines filled to the full width.
fn fill_in(text: &str, marker: &str, arrays: &[Vec<String>]) -> String {
    let mut pieces = text.split(marker);
    let mut file = pieces.next().unwrap_or_default().to_owned();
    for (numbers, piece) in arrays.iter().zip(pieces) {
        let line = &file[file.rfind('\n').map_or(0, |end| end + 1)..];
        let indent = " ".repeat(line.len() - line.trim_start().len());
        let mut column = WIDTH;
        for number in numbers {
            if column + number.len() + 2 > WIDTH {
                file.extend(["\n", &indent, "   "]);
                column = indent.len() + 3;
            }
            file.extend([" ", number, ","]);
            column += number.len() + 2;
        }
        file.extend(["\n", &indent, piece]);
    }
    file
}
