//! Lays out the macro calls that stand among the items.
//!
//! A call of a typed view's macro is a doc comment, a few words, lists in `[ ]`, and perhaps a block of
//! Rust at the end. A short call takes one line. A longer call gives each part its own lines.

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use quote::quote;

use super::{INDENT, WIDTH, item_text};

/// Whether `item` is `name!(..);`.
pub(super) fn is_call(item: &[TokenTree]) -> bool {
    matches!(item, [TokenTree::Ident(_), bang, TokenTree::Group(_), _] if is_punct(bang, '!'))
}

/// The lines of a macro call that stands inside `depth` modules.
pub(super) fn call_text(item: &[TokenTree], depth: usize) -> String {
    let [name, _, TokenTree::Group(arguments), _] = item else { unreachable!("`is_call` holds") };
    let (name, indent) = (name.to_string(), INDENT.repeat(depth));
    if name == "__keller_verbatim" {
        let text = syn::parse2::<syn::LitStr>(arguments.stream()).expect("one string").value();
        let line = |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("{indent}{line}\n") };
        return text.lines().map(line).collect();
    }
    let arguments: Vec<TokenTree> = arguments.stream().into_iter().collect();
    let docs = arguments.chunks(2).take_while(|attribute| is_punct(&attribute[0], '#')).count();
    let (docs, mut rest) = arguments.split_at(2 * docs);
    let mut block = None;
    if let [before @ .., TokenTree::Group(last)] = rest
        && last.delimiter() == Delimiter::Brace
    {
        (rest, block) = (before, Some(last));
    }
    let words = spaced(rest.iter().cloned().collect());
    if docs.is_empty() && block.is_none() && indent.len() + name.len() + words.len() + 4 <= WIDTH {
        return format!("{indent}{name}!({words});\n");
    }
    let mut text = format!("{indent}{name}! {{\n");
    if !docs.is_empty() {
        // The doc comment is printed on a stand-in item, whose own line is dropped.
        text.push_str(without_last_line(&item_text(quote!(#(#docs)* struct S;), depth + 1)));
    }
    fill(&words, depth + 1, &mut text);
    text.extend(block.map(|block| block_text(block, depth + 1)));
    text + &indent + "}\n"
}

fn without_last_line(text: &str) -> &str {
    &text[..text.trim_end().rfind('\n').map_or(0, |end| end + 1)]
}

/// A block of Rust, printed as the body of a stand-in function.
fn block_text(block: &Group, depth: usize) -> String {
    item_text(quote!(fn f() #block), depth).replacen("fn f() ", "", 1)
}

/// Appends `words` in lines of the full width, which break after commas.
fn fill(words: &str, depth: usize, text: &mut String) {
    let mut line = INDENT.repeat(depth);
    for piece in words.split_inclusive(", ") {
        if line.len() + piece.trim_end().len() > WIDTH && !line.trim().is_empty() {
            text.extend([line.trim_end(), "\n"]);
            line = INDENT.repeat(depth + 1);
        }
        line.push_str(piece);
    }
    text.extend([line.trim_end(), "\n"]);
}

/// `tokens` on one line, with no space before `,` `:` `<` `>` or after `<`.
fn spaced(tokens: TokenStream) -> String {
    let (mut text, mut needs_space) = (String::new(), false);
    for token in tokens {
        if needs_space && !",:<>".chars().any(|sign| is_punct(&token, sign)) {
            text.push(' ');
        }
        match &token {
            TokenTree::Group(list) if list.delimiter() == Delimiter::Bracket => {
                text.extend(["[", &spaced(list.stream()), "]"]);
            }
            other => text.push_str(&other.to_string()),
        }
        let is_joint = matches!(&token, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint);
        needs_space = !is_joint && !is_punct(&token, '<');
    }
    text
}

fn is_punct(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}
