//! The `messages` block: errors by example.

use keller_generator::interpret::Interpreter;
use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};
use keller_tests::random::{self, Rng};

use super::{on_engines, on_every_engine, parser};

const SCRIPT: &str = r#"
    skip WS = r"\s+";
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+";
    token STRING = r"'[^'\n\\]*'";
    pub Script = Statement*;
    Statement = "let" NAME "=" Test ";" | "const" NAME "=" Test ";" | "return" Test? ";" | "if" Test Block | "while" Test Block;
    Block = "{" Statement* "}";
    Test = Sum ("==" Sum)?;
    Sum = Sum "+" Atom | Atom;
    Atom = NAME Arguments? | NUMBER | STRING | "(" Test ")";
    Arguments = "(" Test ** "," ")";
"#;

/// Checks the message for each input in every function of every parser. `None` stands for Keller's own.
#[track_caller]
fn check(parsers: &[Interpreter], cases: &[(&str, Option<&str>)]) {
    for (parser, &(input, message)) in
        parsers.iter().flat_map(|parser| cases.iter().map(move |it| (parser, it)))
    {
        let error = parser.recognize(input).unwrap_err();
        let own = Some(error.message()).filter(|message| !message.starts_with("expected "));
        assert_eq!(own, message, "{input:?} on {parser:?}");
        if parser.tree_engine().is_some() {
            assert_eq!(parser.parse_tree(input).unwrap_err(), error);
            assert_eq!(parser.parse_forest(input).unwrap_err(), error);
            assert_eq!(parser.parse_recovering(input).1[0].message(), error.message());
        }
    }
}

fn refusal(grammar: &str) -> String {
    Interpreter::new(grammar).unwrap_err().to_string()
}

#[test]
fn an_example_words_every_input_that_fails_alike() {
    let messages = r#"messages {
        "let = 1;" => "name";
        "if a = b {}" => "compare";
        "if 1 = b {}" => "number";
        "while a = b {}" => "loop";
        #[any_token] "let a = 1 }" => "semicolon";
        "let a = 1, 2;" => "one value";
        "let a = 1; ;" => "stray";
        "if a ! b {}" => "bang";
        "const a = 'b" => "quote";
    }"#;
    let parsers = on_every_engine(&format!("{SCRIPT}{messages}"));
    assert_eq!(parsers.len(), 4);
    let cases = [
        ("if a { let b = 2; let =", Some("name")),
        ("let 1", None),
        ("const = 1;", None),
        ("while b { if f(x, y) + c = d {} }", Some("compare")),
        ("if 7 = b {}", Some("number")),
        ("while (1) = b {}", Some("loop")),
        ("if f(a = b) {}", None),
        ("const a = b = c;", None),
        ("let a = f(1) let", Some("semicolon")),
        ("let a = b", Some("semicolon")),
        ("let a = b $", Some("semicolon")),
        ("let a = b + c, d", Some("one value")),
        ("let a = b + ;", None),
        ("if a { if b {} ; }", Some("stray")),
        ("if b + 1 ! c", Some("bang")),
        ("if a $ b", None),
        ("const b = 'other text", Some("quote")),
    ];
    check(&parsers, &cases);
}

#[test]
fn recovery_words_each_of_its_errors() {
    let grammar = format!(r#"{SCRIPT} messages {{ "let = 1;" => "name"; "if a = b {{}}" => "compare"; }}"#);
    for parser in on_every_engine(&grammar) {
        let (_, errors) = parser.parse_recovering("let = 1;\nlet a = 2;\nif a = 2 { let b = 3; let = 4; }");
        assert_eq!(
            errors.iter().map(|error| error.message()).collect::<Vec<_>>(),
            ["name", "compare", "name"]
        );
    }
}

#[test]
fn states_that_a_minimal_dfa_merges_stay_apart() {
    let rules = r#"
        skip WS = " ";
        token NAME = r"[a-z]+";
        pub S = ("let" NAME ";" | "const" NAME ";" | "var" NAME ";")*;
        messages { "let ;" => "let"; "const ;" => "const"; }
    "#;
    let parsers = on_engines(rules, &["dfa", "dpda", "pda", "cyk"]);
    assert_eq!(parsers.len(), 5);
    check(&parsers, &[("var a; let ;", Some("let")), ("let a; const ;", Some("const")), ("var ;", None)]);
}

#[test]
fn split_states_and_inlined_rules_make_no_difference() {
    // LR(1) needs two states after "k", and `Prefix` is copied into its use.
    let rules = r#"
        pub S = "p" A "x" | "p" B "y" | "q" A "y" | "q" B "x" | Prefix "l" "n";
        A = "k" "m"; B = "k" "m";
        #[inline] Prefix = "v" | "w" | ();
        messages { "pkx" => "split"; "vlx" => "inlined"; }
    "#;
    check(
        &on_every_engine(rules),
        &[("qkx", Some("split")), ("lx", Some("inlined")), ("wlx", Some("inlined"))],
    );
}

#[test]
fn ambiguous_cyclic_and_scannerless_grammars_have_messages() {
    let sums = r#"#![allow(conflict)] pub E = E "+" E | "(" E ")" | "n" | E; messages { "nn" => "operator"; "n+)" => "operand"; }"#;
    check(
        &on_every_engine(sums),
        &[("n+(n+nn)", Some("operator")), ("(n+n+)", Some("operand")), ("n+n)", None)],
    );
    let lists = r#"#![scannerless] pub V = W "(" V ")" W W | "x"; W = " "*; messages { "()" => "empty"; }"#;
    check(&on_every_engine(lists), &[(" ( ())", Some("empty")), ("(xx", None)]);
}

#[test]
fn examples_of_external_tokens_are_names() {
    let rules = r#"extern tokens { NAME; NUM; } pub S = "let" NAME "=" NUM | "(" S ")";"#;
    let parsers = on_every_engine(&format!(r#"{rules} messages {{ "let = NUM" => "name"; }}"#));
    check(&parsers, &[("( let = NUM )", Some("name")), ("let NUM", None)]);
    assert!(
        refusal(&format!(r#"{rules} messages {{ "let x" => "name"; }}"#)).contains("no token has this name")
    );
}

#[test]
fn an_example_is_for_the_entry_rules_that_read_furthest() {
    let rules = r#"
        pub Let = "l" Sum ";";
        pub Sum = "n" ++ "+";
        messages { "l;" => "value"; "n++" => "operand"; }
        messages Let { "n" => "keyword"; }
    "#;
    let starting = |rule| {
        Interpreter::with_options(Source::new("g", rules), &Options::new().start(rule), &mut NoIncludes)
            .unwrap()
    };
    let both = parser(rules);
    check(&[both.rule("Sum").unwrap(), starting("Sum")], &[("l", None), ("n+n++", Some("operand"))]);
    check(&[both.clone(), starting("Let")], &[("l;", Some("value")), ("n", Some("keyword"))]);
    check(&[both], &[("ln++", Some("operand"))]);
}

#[test]
fn faulty_examples_are_reported() {
    let messages = r#"
messages {
    "let a = 1;" => "valid";
    "let = 1;" => "one";
    "if a { let = 2; }" => "another";
    "if a { let = 3; }" => "one";
    #[any_token] "let a = 'b" => "open";
}"#;
    let scanned = r#"#[scan(f)] token T = "t"; pub S = T T; messages { "t" => "two"; }"#;
    let entries = r#"pub A = "a"; pub B = "b"; messages { "b" => "not a"; }"#;
    insta::assert_snapshot!([&format!("{SCRIPT}{messages}"), scanned, entries].map(refusal).join("\n"));
}

#[test]
fn an_example_can_depend_on_a_feature() {
    let rules =
        r#"pub S = "a" "b"; messages { #[cfg(false)] "ab" => "valid"; #[cfg(true)] "aa" => "twice"; }"#;
    check(&[parser(rules)], &[("aa", Some("twice"))]);
}

#[test]
fn messages_is_still_a_name() {
    assert!(parser(r#"messages = "a" messages{0,1};"#).recognize("aa").is_ok());
}

#[test]
fn on_random_grammars_only_the_message_changes_and_all_engines_agree() {
    let mut worded_alike = 0;
    for seed in 0..60 {
        let (rules, mut rng) = (random::ebnf(seed), Rng::new(seed));
        let Ok(plain) = Interpreter::new(&rules) else { continue };
        let mut word = || (0..rng.below(6)).map(|_| ["a", "b", "c"][rng.below(3)]).collect::<String>();
        let rejected: Vec<_> =
            (0..30).map(|_| word()).filter_map(|word| Some((plain.recognize(&*word).err()?, word))).collect();
        let Some((first, example)) = rejected.iter().max_by_key(|(error, _)| error.span().start) else {
            continue;
        };
        let parsers =
            on_engines(&format!("{rules}\nmessages {{ {example:?} => \"mine\"; }}"), &["pda", "cyk"]);
        assert!(parsers.len() == 3, "{rules}");
        for (expected, input) in &rejected {
            let errors: Vec<_> =
                parsers.iter().map(|parser| parser.recognize(&**input).unwrap_err()).collect();
            let error = &errors[0];
            assert_eq!(
                (error.kind(), error.span(), error.expected()),
                (expected.kind(), expected.span(), expected.expected())
            );
            assert!(errors.iter().all(|other| other == error), "{input:?} after {example:?} in {rules}");
            if error.message() == "mine" {
                assert_eq!(error.found(), first.found());
                worded_alike += usize::from(input != example);
            } else {
                assert!(error == expected && input != example, "{input:?} in {rules}");
            }
        }
    }
    assert!(worded_alike > 100, "{worded_alike}");
}

#[test]
fn the_example_languages_word_their_common_slips() {
    let lua = [
        ("function f() if t.n + 1 = g(x) then end end", Some("`=` assigns; use `==` to compare")),
        ("while f(x) then end", Some("a `while` takes `do`, not `then`")),
        ("do local y = f(x) != 2 end", Some("Lua writes `~=` for \"not equal\"")),
        ("do count += 2 end", Some("Lua has no `+=` or `++`; write `x = x + 1`")),
        ("f(a = b)", None),
    ];
    check(&[parser(include_str!("../../../../examples/lua/src/lua.keller"))], &lua);
    let python = [
        ("def f():\n  if g(x) > 1\n    pass\n", Some("the condition needs a `:` after it")),
        ("class A:\n  def f(self, x)\n    pass\n", Some("the head of a function needs a `:` at its end")),
        ("while x.y = 1:\n  pass\n", Some("`=` assigns; use `==` to compare")),
        ("for a in b:\nc\n", Some("this needs an indented block; `pass` makes an empty one")),
        ("x = = 1\n", None),
    ];
    check(&[parser(include_str!("../../../../examples/python/src/python.keller"))], &python);
}
