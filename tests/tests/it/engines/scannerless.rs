//! Grammars over characters.

use keller_generator::front::lower;
use keller_generator::interpret::Interpreter;
use keller_generator::options::Engine;
use keller_tests::oracle;
use keller_tests::random::{self, Rng};

use super::{count, on_engine, planned};

fn scannerless(rules: &str) -> Interpreter {
    Interpreter::new(&format!("#![scannerless] {rules}")).unwrap()
}

fn pattern(rng: &mut Rng, depth: usize) -> String {
    match if depth == 0 { 0 } else { rng.below(6) } {
        0 => (*rng.pick(&["a", "b", "é", "[ab]", "[^a]", "ab", ""])).to_owned(),
        1 | 2 => format!("{}{}", pattern(rng, depth - 1), pattern(rng, depth - 1)),
        3 => format!("({}|{})", pattern(rng, depth - 1), pattern(rng, depth - 1)),
        _ => format!("({}){}", pattern(rng, depth - 1), rng.pick(&["*", "+", "?", "{2}"])),
    }
}

#[test]
fn two_patterns_have_one_tree_for_each_place_where_they_can_meet() {
    let mut ambiguous = 0;
    for seed in 0..90 {
        let mut rng = Rng::new(seed);
        let patterns = [pattern(&mut rng, 3), pattern(&mut rng, 3)];
        let [first, second] =
            patterns.each_ref().map(|pattern| regex::Regex::new(&format!("^(?:{pattern})$")).unwrap());
        let text = format!(r#"#![scannerless] S = r"{}" r"{}";"#, patterns[0], patterns[1]);
        let (unasked, cyk) = (Interpreter::new(&text).unwrap(), on_engine(&text, Engine::Cyk).unwrap());
        for word in oracle::words(&["a", "b", "é"], 3) {
            let meets =
                |&at: &usize| first.is_match(&word[..at].concat()) && second.is_match(&word[at..].concat());
            let (trees, input) = ((0..=word.len()).filter(meets).count(), word.concat());
            assert_eq!(unasked.recognize(input.as_str()).is_ok(), trees > 0, "{input:?} in {text}");
            assert_eq!(
                [count(&unasked, &input), count(&cyk, &input)],
                [(); 2].map(|()| trees.to_string()),
                "{input:?} in {text}"
            );
            ambiguous += usize::from(trees > 1);
        }
    }
    assert!(ambiguous >= 22, "{ambiguous}");
}

#[test]
fn a_literal_or_pattern_is_one_token_and_need_not_be_the_longest() {
    let words = scannerless(r#"token NAME = r"[a-z]+"; S = "let" NAME "=" r"[0-9]*" "!"i;"#);
    let tree = words.parse_tree("letlet=12!").unwrap();
    assert_eq!(tree.to_string(), r#"(S "let" "let" "=" "12" "!")"#);
    assert_eq!(tree.root().children().nth(1).map(|token| (token.name(), token.span())), Some(("NAME", 3..6)));
    assert_eq!(words.parse_tree("\u{feff}letx=!").unwrap().to_string(), r#"(S "let" "x" "=" "!")"#);
}

#[test]
fn errors_name_characters() {
    let error = scannerless(
        r#"S = "a\n" | r"a[0-9\]]" | r#QUOTE[^\x00-\x7F]QUOTE#;"#.replace("QUOTE", "\"").as_str(),
    );
    assert_eq!(error.recognize("ab").unwrap_err().to_string(), r"1:2: expected `\n` or [0-9\]], found `b`");
    let octal = scannerless(r#"S = "0" r"[0-7]+" | r"[1-9][0-9]*";"#);
    assert_eq!(octal.recognize("x").unwrap_err().message(), "expected [0-9], found `x`");
    assert_eq!(octal.recognize("0x").unwrap_err().message(), "expected `0` or [1-7], found `x`");
    let bytes = Interpreter::new(r#"#![scannerless] #![bytes] S = b"\xFF\x00" r"[\x80-\x8F]+";"#).unwrap();
    assert!(bytes.recognize(&b"\xFF\x00\x80\x8F"[..]).is_ok());
    assert_eq!(
        bytes.recognize(&b"\xFF\x00"[..]).unwrap_err().message(),
        r"expected [\x80-\x8F], found end of input"
    );
}

#[test]
fn precedence_reaches_operators_of_several_characters() {
    let sums = scannerless(r#"precedence { left "or"; right "**"; } E = E "or" E | E "**" E | r"[0-9]+";"#);
    assert_eq!(sums.engine(), Engine::Dpda);
    let expected = r#"(E (E (E "1") "or" (E (E "22") "**" (E (E "3") "**" (E "4")))) "or" (E "5"))"#;
    assert_eq!(sums.parse_tree("1or22**3**4or5").unwrap().to_string(), expected);
}

#[test]
fn ambiguous_white_space_is_recognised_without_a_conflict() {
    let text = r#"#![scannerless] #![engine(pda)] pub S = W V W; V = "[" W (W V W) ** "," W "]" | r"[a-z]"+; W = " "*;"#;
    let plan = planned(text).0.unwrap();
    assert!(plan.condensed.unwrap().splits.is_empty());
    let lists = Interpreter::new(text).unwrap();
    assert!(lists.recognize(format!("[{0}ab{0},[{0}]{0}]", " ".repeat(20_000)).as_str()).is_ok());
    assert_eq!(count(&lists, "[ a ]"), "4");
}

#[test]
fn condensed_tables_give_the_verdicts_and_errors_of_the_grammar() {
    let mut condensed = 0;
    for seed in 0..150 {
        let rules = if seed % 2 == 0 { random::ebnf(seed) } else { random::text(&random::cfg(seed)) };
        let text = format!("#![scannerless] #![engine(pda)] {rules}");
        let plan = planned(&text).0.unwrap();
        if plan.condensed.is_none() {
            continue;
        }
        condensed += 1;
        let cfg = lower::from_text(&rules).unwrap().cfg();
        let (fast, plain) = (Interpreter::from_plan(&plan).unwrap(), on_engine(&rules, Engine::Pda).unwrap());
        for word in oracle::words(&["a", "b", "c"][..(cfg.terminal_count - 2).clamp(2, 3)], 4) {
            let input = word.concat();
            let [fast, plain] = [&fast, &plain].map(|parser| {
                parser.recognize(input.as_str()).map_err(|error| (error.column(), error.expected().to_vec()))
            });
            assert_eq!(fast, plain, "{input:?} in\n{text}");
        }
    }
    assert!(condensed >= 44, "{condensed}");
}
