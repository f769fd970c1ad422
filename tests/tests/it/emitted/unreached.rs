//! What no entry rule reaches costs little or nothing.

use keller_generator::import::{self, Notation};
use keller_generator::interpret::Interpreter;
use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};

fn from_other_notation(text: &str, notation: Notation) -> String {
    let mut lowered = import::import(&Source::new("g", text), notation, &Options::new())
        .unwrap()
        .lower("g", &Options::new());
    lowered.grammar.as_mut().unwrap().remove_unreached();
    keller_generator::compile_lowered(lowered).rust().unwrap()
}

fn chain(rule: impl Fn(usize, usize) -> String) -> String {
    (0..100).map(|index| rule(index, (index + 1) % 100)).collect()
}

#[test]
fn a_translated_grammar_gives_the_code_of_its_reached_rules() {
    let (first, last) = ("flag = 1*on / \"off\"\n", "on = \"on\"\n");
    let unreached = chain(|this, next| format!("r{this} = \"k{this}\" flag [ r{next} ]\n"));
    let [all, reached] =
        [&unreached, ""].map(|rest| from_other_notation(&[first, rest, last].concat(), Notation::Abnf));
    assert!(all == reached);

    let (first, last) = ("%token A B\n%%\ns: t | s t;\n", "t: A;\n");
    let unreached = chain(|this, next| format!("r{this}: B | s r{next};\n"));
    let [all, reached] =
        [&unreached, ""].map(|rest| from_other_notation(&[first, rest, last].concat(), Notation::Yacc));
    assert!(all == reached);
}

#[test]
fn a_grammar_in_kellers_notation_keeps_only_the_names() {
    let first = "#![scannerless]\npub Flag = r\"[a-z]\" | \"0\";\n";
    let unreached = chain(|this, next| format!("R{this} = \"k{this}\" Flag R{next}?;\n"));
    let compile =
        |text: &str| keller_generator::compile(Source::new("g", text), &Options::new(), &mut NoIncludes);
    let [all, reached] = [compile(&format!("{first}{unreached}")), compile(first)];
    let rows = |compilation: &keller_generator::Compilation| {
        compilation.plan.as_ref().unwrap().lexer.as_ref().unwrap().tables().rows
    };
    assert_eq!(rows(&all), rows(&reached));
    let [all, reached] = [all, reached].map(|compilation| compilation.rust().unwrap());
    assert!(
        all.contains("R99") && all.len() < reached.len() + 100 * 400,
        "{} and {}",
        all.len(),
        reached.len()
    );
}

#[test]
fn an_unreached_keyword_stays_reserved() {
    let parser = Interpreter::new(r#"token NAME = r"[a-z]+"; pub S = NAME; _Later = "goto";"#).unwrap();
    assert!(parser.recognize("go").is_ok() && parser.recognize("goto").is_err());
}
