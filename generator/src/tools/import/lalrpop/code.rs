//! Works on the text of an action, which keeps its layout and its comments.

use super::lex::{Kind, Token, lex};
use crate::base::limits::{Limit, Limits};
use crate::front::syntax;

const INDENT: &str = "    ";

/// Everything in `code` that looks like a name. Strings count too, since a format string can name a variable.
pub fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| c != '_' && !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// Whether `code` may use a variable called `name`, and not only a field, function or lifetime of that name.
pub fn uses_variable(code: &str, name: &str) -> bool {
    let tokens = lex(code).tokens;
    let text =
        |index: Option<usize>| index.and_then(|index| tokens.get(index)).map_or("", |token| token.text);
    tokens.iter().enumerate().any(|(at, token)| {
        let (second_last, last, next) =
            (text(at.checked_sub(2)), text(at.checked_sub(1)), text(Some(at + 1)));
        let is_member = last == "." && second_last != "." || last == ":" && second_last == ":";
        match token.kind {
            Kind::Word => token.text == name && !is_member && last != "'" && !matches!(next, ":" | "("),
            Kind::String | Kind::RawString => {
                [':', '}'].iter().any(|end| token.text.contains(&format!("{{{name}{end}")))
            }
            _ => false,
        }
    })
}

/// Whether `code` has `name` at the start of a path.
pub fn names_item(code: &str, name: &str) -> bool {
    let tokens = lex(code).tokens;
    let follows_separator = |at: usize| at >= 2 && tokens[at - 2..at].iter().all(|token| token.text == ":");
    (0..tokens.len()).any(|at| tokens[at].text == name && !follows_separator(at))
}

/// Whether `code` has a `?` or a `return` that leaves it. To Keller, such an action can fail.
pub fn can_leave_early(code: &str, limits: &Limits) -> bool {
    // Code that is not valid, or too deep to parse, is reported when the translation is read.
    (code.contains('?') || code.contains("return"))
        && limits.check(Limit::Nesting, syntax::rust_depth(code)).is_ok()
        && code.parse().is_ok_and(syntax::can_fail)
}

/// `code` as a block, which it may be already.
pub fn block(code: &str) -> String {
    if inside_block(&lex(code).tokens).is_some() { code.to_owned() } else { enclose("", code, "") }
}

/// A block in which `before` and `after` stand around `code`.
pub fn enclose(before: &str, code: &str, after: &str) -> String {
    let lexed = lex(code);
    let is_in_token = |offset: usize| {
        let next = lexed.tokens.partition_point(|token| token.range.end <= offset);
        lexed.tokens[next].range.start <= offset
    };
    let breaks: Vec<usize> =
        code.match_indices('\n').map(|(at, _)| at).filter(|&at| !is_in_token(at)).collect();
    let later_lines = || breaks.iter().map(|&at| &code[at + 1..]).filter(|rest| !rest.starts_with('\n'));
    let indentation = |rest: &str| rest.len() - rest.trim_start_matches([' ', '\t']).len();
    let Some(margin) = later_lines().map(|rest| &rest[..indentation(rest)]).min_by_key(|margin| margin.len())
    else {
        return format!("{{ {before}{code}{after} }}");
    };
    // If the code ends with a closing bracket on a line of its own, that line is level with the first.
    // Otherwise the later lines continue the first, and go one level deeper.
    let is_closed =
        later_lines().next_back().is_some_and(|rest| rest.trim_start().starts_with([')', ']', '}']));
    let extra = INDENT.repeat(if is_closed { 1 } else { 2 });
    let mut text = format!("{{\n{margin}{INDENT}{before}");
    let mut start = 0;
    for at in breaks {
        text.extend([&code[start..=at], &extra]);
        start = at + 1;
    }
    format!("{text}{}{after}\n{margin}}}", &code[start..])
}

/// `block` with `statements` at its start, each on a line of its own.
pub fn prepend(statements: &[String], block: &str) -> String {
    let inside = &block[1..];
    let gap = &inside[..inside.len() - inside.trim_start().len()];
    let lines =
        |margin: &str| statements.iter().map(|statement| format!("{margin}{statement}")).collect::<String>();
    match gap.rfind('\n') {
        Some(line_break) => format!("{{{}{inside}", lines(&gap[line_break..])),
        None if statements.is_empty() || block.contains('\n') => format!("{{{}{inside}", lines(" ")),
        None => {
            let margin = format!("\n{INDENT}");
            format!("{{{}{margin}{}\n}}", lines(&margin), inside[..inside.len() - 1].trim())
        }
    }
}

/// `code` without the statements that only hand `variable` on, such as `errors.push(variable);`.
pub fn without_statements_using(code: &str, variable: &str) -> String {
    let tokens = lex(code).tokens;
    let Some(inside) = inside_block(&tokens) else { return code.to_owned() };
    let (mut kept, mut copied, mut start, mut depth, mut has_block) = (String::new(), 0, 0, 0, false);
    for (at, token) in inside.iter().enumerate() {
        has_block |= depth == 0 && token.text == "{";
        depth += token.depth_change();
        if depth > 0 || token.text != ";" {
            continue;
        }
        // A block may be a statement of its own before the one that the `;` ends.
        let (first, is_simple) =
            (&inside[std::mem::replace(&mut start, at + 1)], !std::mem::take(&mut has_block));
        if is_simple
            && !matches!(first.text, "let" | "return")
            && uses_variable(&code[first.range.start..token.range.end], variable)
        {
            kept.push_str(
                code[copied..first.range.start].trim_end_matches([' ', '\t']).trim_end_matches('\n'),
            );
            copied = token.range.end;
        }
    }
    kept + &code[copied..]
}

/// The tokens between the braces, if `tokens` are one block.
fn inside_block<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<&'t [Token<'a>]> {
    let [Token { text: "{", .. }, inside @ .., Token { text: "}", .. }, _end] = tokens else { return None };
    let mut depth = 0;
    let stays_inside = |token: &Token<'_>| {
        depth += token.depth_change();
        depth >= 0
    };
    inside.iter().all(stays_inside).then_some(inside)
}
