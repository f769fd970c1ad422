//! `|=` and `override`.

use keller_generator::build_plan;
use keller_generator::format::format;
use keller_generator::interpret::Interpreter;
use keller_generator::options::Options;

use super::{read_files, rendered};

const BASE: &str = r#"
skip WS = " ";
fragment DIGIT = r"[0-9]";
token NUM = DIGIT+;
#[push(Text)] token QUOTE = "'";
mode Text { token TEXT = r"[a-z]+"; #[pop] token END = "'"; }
List = Within<Item ** ",">;
Within<X> = "[" X "]";
Item = NUM | List | QUOTE TEXT END;
"#;

fn files(dialect: &str) -> [(&str, &str); 3] {
    let middle = r#"include "base.keller"; Item |= "null"; override token NUM = "0" | "1";"#;
    [("g.keller", dialect), ("base.keller", BASE), ("middle.keller", middle)]
}

/// Checks that the dialect compiles without a warning, and which inputs it accepts.
#[track_caller]
fn check(dialect: &str, accepted: &[&str], rejected: &[&str]) {
    let lowered = read_files(&files(dialect), &Options::new());
    assert_eq!(rendered(&lowered), "");
    let plan = build_plan(lowered.grammar.unwrap(), &mut Vec::new()).unwrap();
    let parser = Interpreter::from_plan(&plan).unwrap();
    for input in accepted {
        assert_eq!(parser.parse_tree(*input).err(), None, "{input}");
    }
    for input in rejected {
        assert!(parser.recognize(*input).is_err(), "{input}");
    }
}

#[test]
fn additions_keep_the_old_alternatives() {
    check(r#"include "base.keller"; Item |= "t" | "f";"#, &["[1, t, [f]]"], &["t"]);
    check(r#"include "base.keller"; Within<X> |= "(" X ")";"#, &["[(1)]"], &["(1]"]);
    check(r#"include "base.keller"; NUM |= "-" DIGIT; token NUM |= "inf";"#, &["[12, -1, inf]"], &["[-12]"]);
    check(r#"include "base.keller"; DIGIT |= "_"; skip WS |= "\n";"#, &["[1_0,\n2]"], &[]);
}

#[test]
fn an_override_drops_the_old_alternatives() {
    check(r#"include "base.keller"; override Item = "x";"#, &["[x, x]"], &["[1]", "x"]);
    check(r#"include "base.keller"; override List = "(" Item* ")";"#, &["(1 (2))"], &["[1]", "1"]);
    check(r#"include "base.keller"; override token TEXT = r"[^']+";"#, &["['A 1']"], &["[A]"]);
    check(r#"include "base.keller"; override NUM = "one" | "two";"#, &["[one]"], &["[1]"]);
}

#[test]
fn revisions_apply_in_the_order_of_the_text() {
    check(r#"include "middle.keller"; NUM |= "2";"#, &["[0, 2, null]"], &["[3]"]);
    check(r#"include "middle.keller"; override token NUM = "3";"#, &["[3, null]"], &["[0]"]);
    check(r#"include "middle.keller"; override Item = NUM;"#, &["[0]"], &["[null]"]);
}

#[test]
fn a_new_rule_is_the_entry_only_if_it_is_public() {
    check(r#"include "base.keller"; Pair = NUM ":" NUM; Item |= Pair;"#, &["[1:2]"], &["1:2"]);
    check(r#"include "base.keller"; pub Pair = NUM ":" NUM; Item |= Pair;"#, &["1:2"], &["[1:2]"]);
}

#[test]
fn a_disabled_addition_adds_nothing() {
    check(
        r#"include "base.keller"; Item |= #[cfg(false)] "x"; #[cfg(false)] Item |= "y";"#,
        &["[1]"],
        &["[x]", "[y]"],
    );
}

#[test]
fn the_new_words_still_name_rules() {
    check(r#"override = token; token = "a"; token |= "b"; override |= "c";"#, &["a", "b", "c"], &[]);
}

#[test]
fn faulty_revisions_are_explained() {
    let dialect = r#"include "base.keller";
Itme |= "a";
override Missing = "b";
override Item = "c";
override Item = "d";
Within<Y> |= Y;
skip NUM |= "e";
NUM |= "f" => { 1 };
token NUM |= "<" .. ">";
List: u8 |= "g";
#[inline] List |= "h";
override precedence { left "+"; }
override List |= "i";
List |= "j"
List |= "k";
"#;
    insta::assert_snapshot!("dialects", rendered(&read_files(&files(dialect), &Options::new())));
}

#[test]
fn revisions_are_formatted() {
    let source = "A|=\"a\"|\"b\";override   pub B<X>:u8=X;token  T|=\"t\";";
    let expected = "A |= \"a\" | \"b\";\noverride pub B<X>: u8 = X;\ntoken T |= \"t\";\n";
    assert_eq!(format(source).unwrap(), expected);
}
