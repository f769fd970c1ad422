//! Words, samples, pumping and traces are real text.

use keller_generator::interpret::Interpreter;
use keller_generator::workbench::{Error, Pumping, Sampling};

use super::{JSON, LUA, PYTHON, TOML, language, words};

fn samples(grammar: &str, sampling: Sampling, count: usize) -> Vec<String> {
    language(grammar)
        .samples(sampling)
        .unwrap()
        .take(count)
        .map(|sample| sample.unwrap().to_string())
        .collect()
}

#[test]
fn a_thousand_samples_of_lua_are_accepted() {
    let (parser, mut samples) = (Interpreter::new(LUA).unwrap(), samples(LUA, Sampling::new(), 1000));
    for sample in &samples {
        assert!(parser.parse_tree(sample.as_str()).is_ok(), "{sample}");
    }
    samples.sort();
    samples.dedup();
    assert!(samples.len() == 1000 && samples.iter().filter(|sample| sample.len() > 60).count() >= 589);
}

#[test]
fn json_samples_and_near_misses_agree_with_another_parser() {
    let is_json = |text: &String| {
        serde_json::from_str::<Box<serde_json::value::Value>>(text).map_err(|error| error.to_string())
    };
    // The other parser also refuses what is wrong only in meaning.
    let is_syntax_error = |error: String| {
        !error.contains("out of range") && !error.contains("surrogate") && !error.contains("hex escape")
    };
    for sample in samples(JSON, Sampling::new().seed(3), 300) {
        assert!(!is_json(&sample).is_err_and(is_syntax_error), "{sample}");
    }
    for miss in samples(JSON, Sampling::new().invalid(), 300) {
        assert!(is_json(&miss).is_err(), "{miss}");
    }
}

#[test]
fn samples_follow_the_seed_and_keep_the_bound() {
    let sampling = Sampling::new().seed(5).max_length(9);
    let nested = r#"pub S = "(" S ")" | S S | ();"#;
    let first = samples(nested, sampling.clone(), 200);
    assert_eq!(first, samples(nested, sampling.clone(), 200));
    assert_ne!(first, samples(nested, sampling.clone().seed(6), 200));
    assert_eq!(first.iter().map(String::len).max(), Some(8));
    assert!(samples(nested, sampling.invalid(), 200).iter().all(|miss| miss.len() <= 9));
    assert!(matches!(
        language(r#"pub S = "a" "b";"#).samples(Sampling::new().max_length(1)).err(),
        Some(Error::NoSample(_))
    ));
    assert!(matches!(language("pub S = S;").samples(Sampling::new()).err(), Some(Error::NoSample(_))));
    assert!(
        samples(r#"pub S = "a"*;"#, Sampling::new().invalid(), 5)
            .iter()
            .all(|miss| miss.contains(|c| c != 'a'))
    );
}

#[test]
fn a_cover_uses_every_alternative() {
    for grammar in [JSON, LUA, PYTHON, TOML] {
        let (language, parser) = (language(grammar), Interpreter::new(grammar).unwrap());
        let coverage = language.samples(Sampling::new()).unwrap().cover().unwrap();
        assert_eq!(coverage.missed, [""; 0]);
        assert!(coverage.samples.iter().all(|sample| parser.recognize(sample.as_bytes()).is_ok()));
    }
    let coverage = language(r#"pub S = "a" | "b" | "c" "c" "c";"#)
        .samples(Sampling::new().max_length(2))
        .unwrap()
        .cover()
        .unwrap();
    assert_eq!(coverage.samples, ["b", "a"]);
    assert_eq!(coverage.missed, [r#"S = "c" "c" "c""#]);
}

#[test]
fn words_lex_back() {
    let check =
        |grammar: &str, length, expected: &[&str]| assert_eq!(words(&language(grammar), length), expected);
    check(r#"skip WS = " "; token ID = r"[a-c]+"; pub S = "a" ID | "(" ID ")";"#, 3, &["a b", "(b)"]);
    check(r#"skip WS = r"\n"; skip NOTE = r"--.*"; pub S = "-"+;"#, 2, &["-", "-\n-"]);
    check(r#"skip NOTE = "/*" .. "*/"; token ID = r"[a-z]+"; pub S = ID ID;"#, 2, &["a/**/a"]);
    check(r#"token ID = r"[a-z]+"; pub S = ID+ | ID "." ID;"#, 3, &["a", "a.a"]);
    check(r#"token LONG = "[" eq:"="+ "[" .. "]" eq "]"; pub S = LONG;"#, 1, &["[=[]=]"]);
    check(r#"precedence { nonassoc "<="; } pub E = E "<=" E | "n";"#, 9, &["n", "n<=n"]);
    check(r#"token D = r"[1-3]"; pub S = D "2"?;"#, usize::MAX, &["1", "3", "12", "32"]);
    check(r#"extern tokens { NUM; } pub S = NUM ++ "+";"#, 3, &["NUM", "NUM + NUM"]);
    let modes = r#"
        skip WS = " "; #[push(Str)] token QUOTE = "'"; token ID = r"[a-z]+";
        mode Str { token TEXT = r"[^']+"; #[pop] token END = "'"; }
        pub S = ID ID QUOTE TEXT* END;"#;
    check(modes, 7, &["a a''", "a a'a'"]);
    let blocks = r#"
        skip WS = " "; token NL = "\n"; indentation { newline NL; indent IN; dedent OUT; }
        pub S = "x" NL | "if" NL IN S OUT;"#;
    check(blocks, 10, &["x\n", "if\n    x\n", "if\n    if\n        x\n"]);
}

#[test]
fn pumped_words_stay_in_the_language() {
    let pumping = language(r#"pub S = "a" S "b" | "c";"#).pump("aacbb").unwrap().unwrap();
    assert_eq!(pumping.to_string(), "u = \"a\"\nv = \"a\"\nw = \"c\"\nx = \"b\"\ny = \"b\"\n");
    assert!(matches!(pumping, Pumping::ContextFree { rule, .. } if rule == "S"));
    let names = language(r#"skip WS = " "; token ID = r"[a-z]+"; pub S = "(" S ")" | "do" ID+;"#);
    assert_eq!(names.pump("do x y").unwrap().unwrap().pumped(2).to_string().split_whitespace().count(), 4);
    let (lua, word) = (language(LUA), "return 1 + f(2)");
    let pumping = lua.pump(word).unwrap().unwrap();
    assert_eq!(pumping.pumped(1), word);
    assert!((0..6).all(|times| lua.contains(pumping.pumped(times)).unwrap()));
    assert_eq!(language(JSON).pump("1"), Ok(None));
    assert!(matches!(language(JSON).pump("[1"), Err(Error::Rejected(_))));
}

#[test]
fn a_derivation_is_leftmost_and_in_the_author_s_rules() {
    let expected = r#"   Value
=> Array
=> "[" Value "," Value "]"
=> "[" "1" "," Value "]"
=> "[" "1" "," Object "]"
=> "[" "1" "," "{" "}" "]"
"#;
    assert_eq!(language(JSON).trace("[1, {}]").unwrap(), expected);
    let inlined = language(r#"#![scannerless] pub S = A A; #[inline] A = r"a+b" | "c";"#);
    assert_eq!(inlined.trace("aabc").unwrap(), "   S\n=> A A\n=> \"aab\" A\n=> \"aab\" \"c\"\n");
    assert_eq!(inlined.trace("x").unwrap(), "");
}
