//! Published ABNF grammars, unedited.

use std::fs;

use keller_generator::interpret::Interpreter;
use keller_generator::options::Engine;
use keller_tests::corpus;

use super::abnf::translate;
use super::parser;

fn published(file: &str, start: &str) -> Interpreter {
    let abnf = fs::read_to_string(corpus::folder("abnf").join(file)).unwrap();
    parser(&translate(&abnf, Some(start)).unwrap())
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_toml_gives_the_verdicts_of_its_test_suite() {
    let (toml, folder) = (published("toml-1.0.0.abnf", "toml"), corpus::folder("toml-test"));
    let valid = corpus::files(&folder.join("valid"), &["toml"]);
    for file in &valid {
        let text = fs::read_to_string(file).unwrap();
        assert_eq!(toml.recognize(&*text), Ok(()), "{}", file.display());
        let tree = toml.parse_forest(&*text).unwrap().first();
        assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text);
    }
    let invalid = fs::read_to_string(folder.join("syntax-invalid.txt")).unwrap();
    for file in invalid.lines() {
        assert!(toml.recognize(&fs::read(folder.join(file)).unwrap()[..]).is_err(), "{file}");
    }
    assert_eq!((valid.len(), invalid.lines().count()), (210, 399));
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_uri_is_read_by_a_dfa() {
    let uri = published("rfc3986.abnf", "URI");
    assert_eq!(uri.engine(), Engine::Dfa);
    for input in [
        "ldap://[2001:db8::7]/c=GB?objectClass?one",
        "mailto:a@example.com",
        "x:",
        "a://u:p@1.2.3.4:80/%2f#?",
    ] {
        assert_eq!(uri.recognize(input), Ok(()), "{input}");
    }
    for input in ["//example.com", "http://[1::2::3]/", "a:%2", "a:b c", "a:b#c#d"] {
        assert!(uri.recognize(input).is_err(), "{input}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_mail_address_has_nested_comments() {
    let address = published("rfc5322.abnf", "address");
    for input in ["a@example.com", "A (one (two (three \\) ))) <a(b)@example.com>", "All: a@b, \"c d\"@e;"] {
        assert_eq!(address.recognize(input), Ok(()), "{input}");
    }
    for input in ["a", "A (one (two) <a@example.com>", "a@b)"] {
        assert!(address.recognize(input).is_err(), "{input}");
    }
}
