//! Rewrites the tokens of a grmtools grammar in Bison's terms, so that the later steps serve both dialects.
//!
//! To grmtools, `"INT"`, `'INT'` and a declared `INT` are one token, and the string is only a name: a
//! separate `.l` file gives the pattern. Here each token gets one spelling, and a text that stands in for
//! that pattern:
//!
//! ```text
//! %epp PLUS "+"                                 token PLUS = "+";
//! %%                                becomes     token INT = "INT";    // with a warning
//! E -> u8: "(" E ")" | 'INT' "PLUS" E;          pub E = "(" E ")" | INT PLUS E;
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::alias;
use super::ast::{File, GrmtoolsToken, Part, Spelling, SymbolUse, TokenDeclaration};

/// Gives each token of `file` one spelling and one declaration. `text` is the file's text.
pub fn unify_tokens<'a>(file: &mut File<'a>, text: &'a str) {
    let name_of = |symbol: &SymbolUse<'a>| match symbol.spelling {
        Spelling::Name(name) => name,
        // A quoted token has no escapes, so its name is the text between the quotes.
        _ => &text[symbol.span.range().start + 1..symbol.span.range().end - 1],
    };
    let rules: FxHashSet<&str> = file.rules.iter().map(|rule| rule.name).collect();
    let displays: FxHashMap<&str, &String> =
        file.displays.iter().map(|(token, display)| (name_of(token), display)).collect();

    // A token exists once a declaration names it, or a rule quotes it.
    let declared = file.tokens.iter().map(|declaration| (&declaration.token, declaration.comments.clone()));
    let quoted = file.symbol_uses().filter(|symbol| !matches!(symbol.spelling, Spelling::Name(_)));
    let others =
        file.implicit_tokens.iter().chain(quoted).chain(file.levels.iter().flat_map(|it| &it.members));
    let (mut spellings, mut declarations) = (FxHashMap::default(), Vec::new());
    for (symbol, comments) in declared.chain(others.map(|symbol| (symbol, Vec::new()))) {
        let name = name_of(symbol);
        spellings.entry(name).or_insert_with(|| {
            let display = displays.get(name).map(|display| display.as_str());
            let declaration = declare(name, symbol, display, rules.contains(name));
            let spelling = declaration.token.spelling.clone();
            declarations.push(TokenDeclaration { comments, ..declaration });
            spelling
        });
    }

    let mut symbols: Vec<&mut SymbolUse<'a>> = Vec::new();
    symbols.extend(file.implicit_tokens.iter_mut().chain(&mut file.expected_unused));
    symbols.extend(file.levels.iter_mut().flat_map(|level| &mut level.members));
    for alternative in file.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        // grmtools has no mid-rule actions, so an action never adds an empty rule.
        alternative.parts.retain(|part| matches!(part, Part::Symbol(..)));
        symbols.extend(&mut alternative.precedence);
        symbols.extend(alternative.parts.iter_mut().filter_map(|part| match part {
            Part::Symbol(symbol, _) => Some(symbol),
            Part::Action(_) => None,
        }));
    }
    for symbol in symbols {
        let is_rule = matches!(symbol.spelling, Spelling::Name(name) if rules.contains(name));
        if let Some(spelling) = spellings.get(name_of(symbol)).filter(|_| !is_rule) {
            symbol.spelling = spelling.clone();
        }
    }
    file.tokens = declarations;
}

/// Declares the token `name`, which first occurs as `symbol`. `display` is the string of its `%epp` line.
fn declare<'a>(
    name: &'a str,
    symbol: &SymbolUse<'a>,
    display: Option<&str>,
    is_also_rule: bool,
) -> TokenDeclaration<'a> {
    // `%epp PLUS "+"` tells the token's text, whereas `%epp INT "an integer"` is for messages alone.
    let shown_text = display.map(alias::unquoted).filter(|shown| {
        let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_');
        is_word && !shown.is_empty() && !shown.contains(' ') && alias::is_evidently_text(name, shown)
    });
    // `%epp INT "Int"` repeats the name, yet it tells no keyword.
    let shown_text = shown_text.filter(|shown| !shown.contains(char::is_uppercase));
    let is_text_guessed = shown_text.is_none() && !alias::is_evidently_own_text(name);
    let text = shown_text.unwrap_or(name);
    // Bison's predefined tokens are ordinary ones to grmtools, so they must not keep their names.
    let can_be_named = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !is_also_rule
        && !matches!(name, "error" | "YYerror" | "YYUNDEF" | "YYEOF");
    let spelling = match can_be_named && (is_text_guessed || text != name) {
        true => Spelling::Name(name),
        false => Spelling::String(name.to_owned()),
    };
    TokenDeclaration {
        token: SymbolUse { spelling, span: symbol.span },
        alias: None,
        is_typed_or_translated: false,
        is_eof: false,
        comments: Vec::new(),
        grmtools: Some(GrmtoolsToken {
            text: text.to_owned(),
            is_text_guessed,
            display: display.filter(|display| alias::unquoted(display) != text).map(str::to_owned),
        }),
    }
}
