//! What is printed reads back, and has the language that it should.

use keller_generator::limits::Limit;
use keller_generator::workbench::{Error, Form, Sampling, Verdict};
use keller_tests::random;

use super::{JSON, LUA, PYTHON, TOML, accepted, language, pattern, strings, words};

const ANY_GRAMMAR: [Form; 10] = [
    Form::Grammar,
    Form::Reduced,
    Form::EpsilonFree,
    Form::UnitFree,
    Form::Chomsky,
    Form::Greibach,
    Form::Pda,
    Form::PdaFinalState,
    Form::PdaEmptyStack,
    Form::PdaGreibach,
];
pub const REGULAR: [Form; 6] =
    [Form::RightLinear, Form::Regex, Form::EpsilonNfa, Form::Nfa, Form::Dfa, Form::MinimalDfa];

#[test]
fn each_form_of_a_random_grammar_has_its_language() {
    let (strings, mut regular) = (strings("ab", 4), 0);
    for seed in 0..16 {
        let text = random::ebnf(seed);
        let (original, expected) = (language(&text), accepted(&text, &strings));
        assert_eq!(words(&original, 4), expected, "seed {seed}");
        for form in ANY_GRAMMAR.into_iter().chain(REGULAR) {
            match original.convert_with_steps(form) {
                Err(Error::NotRegular(_)) if REGULAR.contains(&form) => {}
                converted => {
                    // These are very ambiguous, so their words are cheaper to list than their parsers to build.
                    let converted = converted.unwrap().to_string();
                    assert_eq!(words(&language(&converted), 4), expected, "seed {seed}:\n{converted}");
                    regular += usize::from(form == Form::Regex);
                }
            }
        }
    }
    assert!(regular >= 8, "only {regular} of the 16 grammars had regular forms");
}

#[test]
fn closure_operations_on_random_grammars() {
    let (strings, filter) = (strings("ab", 4), pattern("(a|bb)*b?"));
    let passes = |word: &String| filter.contains(word).unwrap();
    for seed in 0..16 {
        let texts = [random::ebnf(seed), random::ebnf(seed + 1000)];
        let ([a, b], [ours, theirs]) = (
            texts.each_ref().map(|text| language(text)),
            texts.each_ref().map(|text| accepted(text, &strings)),
        );
        let check = |result: Result<String, Error>, holds: &dyn Fn(&String) -> bool| {
            let (text, expected) = (result.unwrap(), strings.iter().filter(|word| holds(word)));
            assert!(words(&language(&text), 4).iter().eq(expected), "seed {seed}:\n{text}");
        };
        let has = |words: &[String], word: &str| words.iter().any(|own| own == word);
        check(a.union(&b), &|word| ours.contains(word) || theirs.contains(word));
        check(a.concat(&b), &|word| {
            (0..=word.len()).any(|cut| has(&ours, &word[..cut]) && has(&theirs, &word[cut..]))
        });
        check(a.reverse(), &|word| ours.contains(&word.chars().rev().collect()));
        check(a.star(), &|word| {
            let reach = |ends: Vec<usize>, end| {
                [
                    &ends[..],
                    Vec::from_iter(ends.iter().any(|&start| has(&ours, &word[start..end])).then_some(end))
                        .as_slice(),
                ]
                .concat()
            };
            (1..=word.len()).fold(vec![0], reach).contains(&word.len())
        });
        check(a.intersect(&filter), &|word| ours.contains(word) && passes(word));
        check(filter.intersect(&a), &|word| ours.contains(word) && passes(word));
        check(a.difference(&filter), &|word| ours.contains(word) && !passes(word));
    }
}

#[test]
fn what_the_class_is_not_closed_under_is_refused() {
    let nested = language(r#"pub S = "a" S "b" | ();"#);
    for result in [nested.intersect(&nested), pattern("a*").difference(&nested), nested.complement(None)] {
        assert!(
            matches!(result, Err(Error::NotClosed(reason)) if reason.contains("not closed under") && reason.contains("`S`"))
        );
    }
    assert!(matches!(nested.convert(Form::Dfa), Err(Error::NotRegular(_))));
}

#[test]
fn precedence_that_settles_a_conflict_is_not_dropped_unasked() {
    let text = r#"precedence { nonassoc "<"; } pub E = E "<" E | "n";"#;
    assert!(matches!(language(text).convert(Form::Chomsky), Err(Error::Precedence(_))));
    assert!(matches!(language(text).star(), Err(Error::Precedence(_))));
    let loose = language(text).ignore_precedence().convert(Form::Chomsky).unwrap();
    assert_eq!(words(&language(&loose), 5), ["n", "n<n", "n<n<n"]);
    assert!(language(r#"precedence { left "+"; } pub E = E "+" "n" | "n";"#).convert(Form::Chomsky).is_ok());
}

#[test]
fn the_lexer_is_carried_over() {
    let features = r##"
        #![keep_bom]
        skip WS = r"\s+";
        #[nested] skip COMMENT = "/*" .. "*/";
        token ID = r"\p{XID_Start}\w*" - ("do" | "DO");
        #[priority(2)] token HEX = r"[a-f]{3}" & !r"a.*";
        token SELECT = "select"i;
        token RAW = "r" hashes:"#"+ "'" .. "'" hashes;
        #[push(Str)] token QUOTE = "\"";
        mode Str { token TEXT = r#"[^"$]+"#; #[pop] token END = "\""; #[push(main)] token OPEN = "${"; }
        #[pop] token CLOSE = "}";
        pub token = (ID | HEX | SELECT | RAW | QUOTE (TEXT? OPEN token CLOSE)* END)+;
        T_ID = "unused" T_ID;
    "##;
    let bytes =
        r#"#![bytes] token HIGH = r"[\x80-\xFE]+"; token MARK = b"\xFF\0"; pub S = (HIGH MARK)+ "x";"#;
    let external =
        r#"extern tokens Token { "+" = Token::Plus; NUM: i64 = Token::Number(n); } pub S = NUM ++ "+";"#;
    let contextual = r#"#![contextual] skip WS = " "; token D = r"[0-9]+"; token H = r"[0-9A-F]+"; pub S = "d" D | "h" H;"#;
    for text in [JSON, TOML, PYTHON, LUA, features, bytes, external, contextual] {
        let original = language(text).ignore_precedence();
        let printed =
            original.convert(if text.len() > 1000 { Form::Reduced } else { Form::Chomsky }).unwrap();
        let (converted, written) = (language(&printed), language(text));
        for sampling in [Sampling::new(), Sampling::new().invalid()] {
            for sample in written.samples(sampling.max_length(12)).unwrap().take(30).map(Result::unwrap) {
                assert_eq!(
                    converted.contains(&sample),
                    original.contains(&sample),
                    "{sample:?} in\n{printed}"
                );
            }
        }
        if text == features {
            // The keyword of a dropped rule stays reserved.
            assert_eq!(
                ["unused", "SeLeCt é /* /* */ */"].map(|input| converted.contains(input).unwrap()),
                [false, true]
            );
        }
    }
}

#[test]
fn regular_forms_keep_their_tokens() {
    let original = language(r#"skip WS = " "; token ID = r"[a-z]+"; pub S = "let" ID ++ "," ";"?;"#);
    for form in REGULAR {
        let converted = language(&original.convert(form).unwrap());
        assert_eq!(converted.equals(&original, 0).unwrap().verdict, Verdict::Yes, "{form:?}");
        assert_eq!(["let a, b;", "let let"].map(|input| converted.contains(input).unwrap()), [true, false]);
    }
}

#[test]
fn tokens_that_one_lexer_cannot_serve_are_combined_as_strings() {
    let (fused, apart) = (language(r#"pub S = "ab" "de";"#), language(r#"pub S = "a" "bc";"#));
    assert_eq!(words(&language(&fused.union(&apart).unwrap()), 4), ["abc", "abde"]);
    let named = |body| language(&format!("token T = r\"{body}\"; pub S = T;"));
    assert_eq!(words(&language(&named("aa?").intersect(&named("aa|b")).unwrap()), 4), ["aa"]);
}

#[test]
fn explosions_stop_at_a_limit_that_is_named() {
    let limit_of = |result: Result<String, Error>| match result {
        Err(Error::Limit(exceeded)) => exceeded.limit,
        other => panic!("{other:?}"),
    };
    let late = || pattern("[01]*1[01]{30}");
    assert_eq!(limit_of(late().limit(Limit::DfaStates, 1000).convert(Form::MinimalDfa)), Limit::DfaStates);
    assert_eq!(limit_of(late().limit(Limit::PatternSize, 10).convert(Form::Regex)), Limit::PatternSize);
    assert_eq!(late().convert(Form::Nfa).unwrap().matches("->").count(), 63);
    assert_eq!(
        limit_of(language(JSON).limit(Limit::NormalFormSize, 50).convert(Form::Greibach)),
        Limit::NormalFormSize
    );
    assert_eq!(limit_of(language(JSON).limit(Limit::TableSize, 10).derivation("[[1], 2]")), Limit::TableSize);
    let doubling: String = (0..70).map(|i| format!("R{i} = R{0} R{0};", i + 1)).collect();
    assert_eq!(
        limit_of(language(&(doubling + r#"R70 = "a";"#)).is_empty().map(|answer| answer.reason)),
        Limit::WordLength
    );
}
