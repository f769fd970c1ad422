//! What the notation lowers to.

use std::fmt::Write;

use keller_generator::front::grammar::{Grammar, Recipe, TokenDefinition};
use keller_generator::front::lower::from_text;
use keller_generator::limits::Limit;
use keller_generator::options::{Engine, Function, Options};
use keller_generator::theory::cfg::Symbol;
use keller_generator::theory::regular::Dfa;

use super::{read, read_files, rendered};

/// All of a grammar but its places, or `None` if it has errors.
pub fn describe(text: &str) -> Option<String> {
    let grammar = from_text(text).ok()?;
    let mut description = rules(&grammar);
    for token in &grammar.tokens {
        writeln!(description, "{} {:?} {:?}", token.spelling, token.definition, token.docs).unwrap();
    }
    for alternative in &grammar.alternatives {
        if let Some(Recipe::Action(action)) = &alternative.recipe {
            writeln!(description, "{}", action.body).unwrap();
        }
    }
    Some(description)
}

fn rules(grammar: &Grammar) -> String {
    let spelling = |symbol| match symbol {
        Symbol::Terminal(token) => &grammar.tokens[token].spelling[..],
        Symbol::Rule(rule) => &grammar.rules[rule].spelling,
    };
    let line = |rule: &keller_generator::front::grammar::Rule| {
        let parts =
            |&id| grammar.alternatives[id].parts.iter().map(|part| spelling(part.symbol)).collect::<Vec<_>>();
        let alternatives: Vec<_> =
            rule.alternatives.iter().map(|id| format!("[{}]", parts(id).join(", "))).collect();
        format!("{} = {}\n", rule.spelling, alternatives.join(" "))
    };
    grammar.rules.iter().map(line).collect()
}

fn token_spellings(text: &str) -> Vec<String> {
    from_text(text).unwrap().tokens.iter().skip(2).map(|token| token.spelling.clone()).collect()
}

/// Whether `token T = body;` matches `word`.
fn matches(header: &str, body: &str, word: impl IntoIterator<Item = u32>) -> bool {
    let grammar = from_text(&format!("{header} token T = {body}; fragment D = r\"[0-9]\"; S = T;")).unwrap();
    let TokenDefinition::Pattern(regex) = &grammar.tokens.last().unwrap().definition else {
        panic!("{body}")
    };
    Dfa::from_regex(regex, &grammar.settings.limits).unwrap().accepts(word)
}

#[test]
fn labels_and_locations_add_no_symbol() {
    let plain = from_text(r#"pub S: u8 = A ("x" A)* => { 0 }; A: (u8, u8) = "a" => { (1, 2) };"#).unwrap();
    let labelled = r#"pub S: u8 = l:@< (a, mut b):A mut all:("x" A r:@>)* s:@.all => { 0 }; A: (u8, u8) = "a" => { (1, 2) };"#;
    assert_eq!(rules(&from_text(labelled).unwrap()), rules(&plain));
}

#[test]
fn older_readings_of_mut_and_of_a_closing_bracket_stand() {
    let with_rule = from_text(r#"pub S = mut v:"v"; mut = "mut";"#).unwrap();
    assert!(rules(&with_rule).starts_with("S = [mut, \"v\"]"));
    let with_parameter = from_text(r#"pub S = T<"m">; T<mut> = mut v:"v";"#).unwrap();
    assert!(rules(&with_parameter).contains("[\"m\", \"v\"]"));
    assert!(from_text(r#"pub S = T<T<"a" at:@>>; T<X> = X;"#).is_ok());
    // Two copies of one span are no mistake for two positions.
    assert!(read(r#"pub S: u8 = "a" one:@ two:@ => { 0 };"#).diagnostics.is_empty());
}

#[test]
fn equal_forms_share_a_helper() {
    let text =
        r#"S = A? A* A+ (A) A ** "," A **? "," A{1,2} A{2,} (A "," | ()) T<A+> T<A+>; A = "a"; T<X> = X?;"#;
    insta::assert_snapshot!("helpers", rules(&from_text(text).unwrap()));
}

#[test]
fn identical_spellings_are_one_token() {
    assert_eq!(token_spellings(r#"S = "b" "\x61" A B; token A = "a"; token B = ("a");"#), ["\"b\"", "A"]);
    assert_eq!(token_spellings(r#"S = "a" r"a" "a"i "a";"#), ["\"a\"", "r\"a\"", "\"a\"i"]);
    assert_eq!(
        token_spellings(r#"mode M { token B = "a"; token C = "c"; } token A = "a"; S = "a" "c";"#),
        ["B", "C", "A"]
    );
    assert_eq!(token_spellings(r#"precedence { left "+"; } S = #[prec("+")] "a";"#), ["\"a\""]);
}

#[test]
fn token_bodies_mean_their_languages() {
    let cases: &[(&str, &[&str], &[&str])] = &[
        (r#""a" "b" | "c""#, &["ab", "c"], &["ac"]),
        (r#"D+ - "0" D+ & D{2,3}"#, &["10", "999"], &["01", "1", "1000"]),
        (r#""x" !"a"?"#, &["x", "xb", "xaa"], &["xa"]),
        (r#"D ++? "_""#, &["1", "1_2_"], &["_", "12"]),
        (r#""<" D ** "," ">""#, &["<>", "<1,2>"], &["<1,>"]),
        (r#""ké"i"#, &["KÉ", "ké"], &["\u{212A}é"]),
        (r#"r"[a-c]\p{Greek}"i"#, &["BΩ", "aω"], &["dω"]),
        ("\"\\u{1F600}\\t\\\n   !\"", &["😀\t!"], &["😀\t   !"]),
    ];
    for &(body, inside, outside) in cases {
        for word in inside.iter().chain(outside) {
            assert_eq!(
                matches("", body, word.chars().map(u32::from)),
                inside.contains(word),
                "{body} on {word}"
            );
        }
    }
    assert!(!matches("", r#"r"[^a]""#, [0xD800]));
    assert!(matches(
        "#![bytes]",
        r#"b"\xFF" "é"i r"\x80(?u:\p{Greek})""#,
        [0xFF, 0xC3, 0x89, 0x80, 0xCE, 0xA9]
    ));
}

#[test]
fn keywords_can_name_rules() {
    let text = "use ::std::fmt; pub = token; token: Vec<u8>= fragment<mode> => { vec![] }; fragment<use> = use; mode = \"m\";";
    assert_eq!(from_text(text).unwrap().rules.len(), 4);
}

#[test]
fn values_are_made_only_where_they_are_needed() {
    let text = r#"S: i64 = a:A* (B | S) => { 0 }; A = B; B = "b";"#;
    let grammar = from_text(text).unwrap();
    let valued: Vec<_> =
        grammar.rules.iter().filter(|rule| rule.value_type.is_some()).map(|rule| &rule.spelling).collect();
    assert_eq!(valued, ["S", "A", "A+", "A*"]);
    assert!(from_text(&text.replace("(B", "b:(B")).unwrap_err().contains("different types"));
}

#[test]
fn an_action_is_fallible_only_by_its_own_exits() {
    let is_fallible = |body: &&str| {
        let grammar = from_text(&format!("S: T = \"s\" => {{ {body} }};")).unwrap();
        matches!(&grammar.alternatives.first().unwrap().recipe, Some(Recipe::Action(action)) if action.fallible)
    };
    let fallible =
        ["f()?", "vec![f()?]", "if a || b? { 1 } else { 2 }", "a | b? | c", "return Err(e)", "g(|x| x, y?)"];
    let infallible = [
        "'}' /* ? */",
        "r#\"?}\"#",
        "xs.map(|x| x?)",
        "let f = move || { return g()?; }; f()",
        "fn f<T: ?Sized>() { g()? } 1",
        "async { f()? }",
        "macro_rules! m { ($($x:tt)?) => {} } 1",
    ];
    assert!(fallible.iter().all(is_fallible));
    assert_eq!(infallible.into_iter().find(is_fallible), None);
}

#[test]
fn options_override_attributes() {
    let files =
        [("g.keller", r#"#![engine(cyk)] #![limit(lr_states = 1, dfa_states = 2)] pub A = B; B = "b";"#)];
    let options = Options::new()
        .engine(Engine::Pda)
        .start("B")
        .limit(Limit::LrStates, 9)
        .functions([Function::Recognize]);
    let lowered = read_files(&files, &options);
    assert_eq!(rendered(&lowered), "");
    let Grammar { settings, rules, entries, .. } = lowered.grammar.unwrap();
    assert_eq!(settings.engine.unwrap().0, Engine::Pda);
    assert_eq!([Limit::LrStates, Limit::DfaStates].map(|limit| settings.limits.get(limit)), [9, 2]);
    assert_eq!(entries.iter().map(|&entry| &rules[entry].spelling).collect::<Vec<_>>(), ["B"]);
    let missing = rendered(&read_files(&files, &Options::new().start("b")));
    assert_eq!(missing, "error: there is no rule called `b` to start from\n |\n = help: did you mean `B`?\n");
}

#[test]
fn a_lint_is_allowed_by_name() {
    let warnings = |text: &str| read(text).diagnostics.len();
    assert_eq!(warnings(r#"S = "s"; A = "a"; B = "b"; token T = "t";"#), 3);
    assert_eq!(warnings(r#"S = "s"; #[allow(unused_rule)] A = "a"; B = "b"; token _T = "t";"#), 1);
    assert_eq!(
        warnings(r#"#![allow(unused_rule)] S = "s"; A = "a"; #[allow(unused_rule)] token T = "t";"#),
        1
    );
}
