//! Importing ABNF.

use keller_generator::diagnostic::Diagnostic;
use keller_generator::front::lower;
use keller_generator::import::{self, Imported, Notation};
use keller_generator::limits::Limit;
use keller_generator::options::Options;
use keller_generator::source::Source;
use keller_tests::random::Rng;

use super::differential::seeds;
use super::parser;

pub(super) fn translate(abnf: &str, start: Option<&str>) -> Result<String, Vec<Diagnostic>> {
    let mut options = Options::new();
    options.start = start.map(str::to_owned);
    import::import(&Source::new("test.abnf", abnf), Notation::Abnf, &options).map(|imported| imported.text)
}

fn import_with(abnf: &str, options: &Options) -> Result<Imported, Vec<Diagnostic>> {
    import::import(&Source::new("test.abnf", abnf), Notation::Abnf, options)
}

#[track_caller]
fn check(abnf: &str, accepted: &[&str], rejected: &[&str]) {
    let grammar = translate(abnf, None).unwrap();
    let parser = parser(&grammar);
    for (inputs, verdict) in [(accepted, true), (rejected, false)] {
        for &input in inputs {
            assert_eq!(parser.recognize(input).is_ok(), verdict, "{input:?}\n{grammar}");
        }
    }
}

#[test]
fn strings_and_values() {
    check(r#"s = "ks" %s"Ab" %i"c""#, &["ksAbc", "KSAbC"], &["ksabc", "\u{212A}sAbc", "k\u{17F}Abc"]);
    check("s = %x41 %d66.67 %b1000100-1000101 %XE9", &["ABCDé", "ABCEé"], &["aBCDé", "ABCFé", "ABCDÉ"]);
    check("s = 1*%x80-7FFFFFFF", &["\u{80}\u{D7FF}\u{E000}\u{10FFFF}"], &["a"]);
    check(
        r##"s = 1*("\" / "]" / "^" / "-" / "[" / %x22 / "#" / "&" / "~") "" %x0.22.5C"##,
        &["\\]^-[\"#&~\0\"\\"],
        &["_\0\"\\"],
    );
    check("s = %xFEFF \"a\"", &["\u{FEFF}a"], &["a"]);
}

#[test]
fn values_can_be_bytes() {
    let parser = parser(&format!("#![bytes]\n{}", translate("s = %xC3.28 OCTET %x80-BF", None).unwrap()));
    assert!(parser.recognize(&b"\xC3(\xFF\x80"[..]).is_ok() && parser.recognize("Ã(ÿ\u{80}").is_err());
}

#[test]
fn the_caller_chooses_between_octets_and_characters() {
    let abnf = "word = 1*( ALPHA / two )\ntwo = %xC2-DF %x80-BF";
    for (bytes, accepted, rejected) in [(true, "café", "cafÃ€"), (false, "cafÃ©", "café")] {
        let imported = import_with(abnf, &Options::new().bytes(bytes)).unwrap();
        let parser = parser(&imported.text);
        assert!(parser.recognize(accepted).is_ok() && parser.recognize(rejected).is_err(), "{bytes}");
        assert_eq!(imported.diagnostics, []);
    }
    let octets = Options::new().bytes(true);
    let errors = import_with("s = %x41 / %x80-100", &octets).unwrap_err();
    assert_eq!(
        (&*errors[0].message, errors[0].labels[0].span.range()),
        ("this value does not fit an octet", 11..19)
    );
    assert!(
        parser(&import_with("s = %xE9\nt = %x100", &octets).unwrap().text).recognize(&b"\xE9"[..]).is_ok()
    );
}

#[test]
fn values_that_may_be_octets_get_a_warning() {
    for (abnf, value) in [
        ("s = ALPHA / %xC2-DF %x80-BF", Some("%x80-BF")),
        ("s = ALPHA / t\nt = %d128-255", Some("%d128-255")),
        ("s = ALPHA *octet", Some("octet")),
        ("s = %x2028 / %xE2.80.A8", Some("%xE2.80.A8")),
        ("s = %xE9 / %x100-10FFFF", None),
        ("s = ALPHA\nt = OCTET %xE9", None),
        ("s = *OCTET\nOCTET = %x00-7F", None),
    ] {
        let warnings = import_with(abnf, &Options::new()).unwrap().diagnostics;
        let quoted: Vec<_> = warnings.iter().map(|warning| &abnf[warning.labels[0].span.range()]).collect();
        assert_eq!(quoted, value.as_slice());
        assert!(warnings.iter().all(|warning| warning.is_advisory));
    }
}

#[test]
fn a_byte_order_mark_can_be_kept() {
    let accepts_mark = |options: Options| {
        parser(&import_with("s = 1*ALPHA", &options).unwrap().text).recognize("\u{FEFF}a").is_ok()
    };
    assert!(accepts_mark(Options::new()) && !accepts_mark(Options::new().keep_bom(true)));
}

#[test]
fn lists_of_http_hold_as_many_elements_as_their_bounds_say() {
    for (min, max) in (0..4).flat_map(|min| (min..4).map(Some).chain([None]).map(move |max| (min, max))) {
        let written_min = if min == 0 && max != Some(2) { String::new() } else { min.to_string() };
        let abnf = format!(
            "s = {written_min}#{}( \"a\" [ \"b\" ] )",
            max.map_or(String::new(), |max| max.to_string())
        );
        let parser = parser(&translate(&abnf, None).unwrap());
        for count in 0..6 {
            for separator in [",", " \t,  "] {
                let input = vec!["ab"; count].join(separator);
                let fits = count >= min && max.is_none_or(|max| count <= max);
                assert_eq!(parser.recognize(&*input).is_ok(), fits, "{abnf}: {input:?}");
            }
        }
        for input in [",", "a,", ",a", "a,,a", " a", "a a"] {
            assert!(parser.recognize(input).is_err(), "{abnf}: {input:?}");
        }
    }
}

#[test]
fn lists_of_http_use_the_files_white_space_and_can_allow_empty_elements() {
    check("s = 1#ALPHA\nows = *\"_\"", &["a_,__b"], &["a, b"]);
    check("s = 1#ALPHA OWS\nOWS = <OWS, see [HTTP], Section 5.6.3>", &["a , b "], &["a b"]);
    check("s = 1#[ALPHA]", &["", ",", "a, ,b,"], &["a b"]);
}

#[test]
fn faults_in_rules_that_are_never_reached_are_no_errors() {
    let abnf = "stamp = 2DIGIT \":\" 2DIGIT 0link\n\
                link = \"<\" target \">\"\n\
                target = <URI, see another document>\n\
                missing = nowhere\n\
                extended =/ \"x\"\n\
                twice = \"a\"\n\
                twice = \"b\"\n\
                spare = stamp";
    check(abnf, &["12:30"], &["12"]);
    let imported = import_with(abnf, &Options::new().start("stamp")).unwrap();
    assert!(
        imported.text.contains("spare = stamp;")
            && imported.text.contains("`link` is left out: it uses `target`")
    );
    let [warning] = &imported.diagnostics[..] else { panic!("{:?}", imported.diagnostics) };
    assert!(warning.is_advisory && warning.notes[0].lines().count() == 6, "{warning:?}");
    for start in ["link", "target", "missing", "extended", "twice"] {
        assert_eq!(translate(abnf, Some(start)).unwrap_err().len(), 1, "{start}");
    }
}

#[test]
fn a_rule_that_is_only_prose_gives_way() {
    let (entry, prose, real) =
        ("s = \"to \" host", "host = <host, see\n   RFC 3986 for it>", "HOST = 1*ALPHA");
    for rules in [[prose, real, prose], [real, prose, "host =/ \"a\""]] {
        check(&format!("{entry}\n{}", rules.join("\n")), &["to a"], &["to "]);
    }
    check("s = 2DIGIT\nDIGIT = <see RFC 5234>\nDIGIT =/ \"x\"", &["1x"], &["1"]);
    check("ALPHA = <see RFC 5234>\ns = 2ALPHA", &["ab"], &["a"]);
    check("s = <see below>\nt = \"t\"\ns = 2t", &["tt"], &["t"]);
}

#[test]
fn a_page_break_may_fall_after_any_line() {
    let lines = ["   s = \"a\" ; one", "     ( \"b\" /", "   \"c\" )", "     t", "   t = \"d\""];
    let footer = "Author               Expires 3 May 2027                  [Page 4]";
    let headers = [
        "Internet-Draft          Greetings               October 2026",
        "INTERNET DRAFT    Greetings; or, a=b    May 3, 2027",
        "Internet-Draft          Greetings",
        "draft-author-greetings-01     Greetings      2026-10-01",
        "RFC 9999        Greetings        January 2005",
    ];
    let expected = translate(&lines.join("\n"), None).unwrap().replace("\n\n", "\n");
    for header in headers {
        for between in ["\n\n", "\n\x0C\n", "\r\n\x0C", "\x0C", "\n^L\n"] {
            for cut in 0..=lines.len() {
                let (before, after) = (lines[..cut].join("\n"), lines[cut..].join("\n"));
                let abnf = format!("{before}\n\n{footer}{between}{header}\n\n{after}");
                assert_eq!(translate(&abnf, None).unwrap().replace("\n\n", "\n"), expected, "{abnf}");
            }
        }
    }
    check(&format!("{}\ns = \"a\"", headers[0]), &["a"], &[""]);
    check(&format!("{footer}\n\x0C\nInternet-Draft = \"a\" ; since May 2020"), &["a"], &[""]);
}

#[test]
fn repetitions() {
    check(
        r#"s = 2*3"a" 2"b" *1"c" 2*"d""#,
        &["aabbdd", "aaabbcddd"],
        &["abbdd", "aaaabbdd", "aabbccdd", "aabbd"],
    );
    check(r#"s = *[2("a" / "bc")] 0<anything> 0"x" 1"y""#, &["y", "abcy"], &["ay", "xy"]);
    check("s = \"(\" [ n *( \",\" N ) ] \")\"\nn = DIGIT", &["()", "(1)", "(1,2)"], &["(,)", "(1,)"]);
}

#[test]
fn core_rules_can_be_redefined_and_extended() {
    check("s = 1*hexdig LWSP", &["09aF", "1 \r\n\t"], &["g", "1\r\n"]);
    check("s = 1*DIGIT\ndigit = \"0\" / \"1\"", &["01"], &["2"]);
    check("s = 1*ALPHA\nALPHA =/ \"_\"", &["a_Z"], &["1"]);
    check("s =/ \"b\"\nS = \"a\"\ns =/ \"c\"", &["a", "b", "c"], &["d"]);
}

#[test]
fn any_name_serves() {
    let names =
        ["pub", "token", "true", "self", "fragment", "use", "skip", "include", "mode", "a-b", "a_b", "r"];
    let rules: String =
        names.iter().zip('a'..).map(|(name, letter)| format!("{name} = \"{letter}\"\n")).collect();
    check(&format!("extern = {}\n{rules}", names.join(" ")), &["abcdefghijkl"], &["abcdefghikjl"]);
}

#[test]
fn text_pasted_from_an_rfc() {
    let abnf = "\u{FEFF}   greeting      = \"hi\" SP name   ; who\r\n\
                \x20                / \"bye\"\r\n\r\n\r\n\
                Writer                      Standards Track                     [Page 7]\r\n\
                \x0C\r\n\
                RFC 9999                   Greetings                    January 2005\r\n\r\n\
                \x20                  SP name\r\n\r\n\
                \x20     name\r\n\t\t= 1*ALPHA";
    check(abnf, &["hi you", "BYE you"], &["bye"]);
}

#[test]
fn the_start_is_found_in_any_spelling() {
    for start in ["second-rule", "SECOND_RULE"] {
        let grammar = translate("first = \"a\"\nsecond-rule = \"b\"", Some(start)).unwrap();
        assert!(parser(&grammar).recognize("b").is_ok());
    }
    assert!(translate("first = \"a\"", Some("third")).unwrap_err()[0].message.contains("`third`"));
}

#[test]
fn the_result_is_tidy() {
    let abnf = r#"
; A list of settings.

settings = setting *( ";" setting )
;; One setting.
setting  = name "=" [ value ]       ; the value may be
                                    ; left out
name     = ALPHA *15( ALPHA / DIGIT / "-" / "_" / "." )
value    = "on" / %s"OFF"           ; a switch
value    =/ 1*3DIGIT                ; a number
; The end.
"#;
    insta::assert_snapshot!(translate(abnf, None).unwrap());
}

#[test]
fn faults_are_reported_at_their_lines() {
    for (abnf, line, words) in [
        ("a = b\nb = <any text>", 2, "`<any text>`"),
        ("a = \"x\"\n  b", 2, "`b` is not defined"),
        ("a = \"x\"\nA = \"y\"", 2, "defined twice"),
        ("a = b\nb =/ \"x\"", 2, "`=/`"),
        ("a = \"x\" | \"y\"", 1, "`|`"),
        ("a = \"x\" # a", 1, "`#`"),
        ("a = 3#2a", 1, "minimum"),
        (&format!("a = {}a{}", "2#(".repeat(40), ")".repeat(40)), 1, "limit"),
        ("a = <never\n closed\nb = <words>", 1, "closing `>`"),
        ("a = b\nb = <words>\nb =/ \"x\"", 2, "`<words>`"),
        ("a = b\nb = <words> \"x\"\nc = \"x\"", 2, "`<words>`"),
        ("a = “x”", 1, "typographic"),
        ("a = \"é\"", 1, "cannot hold"),
        ("\na = \"x", 2, "closing `\"`"),
        ("a = ( \"x\"\n  ]", 1, "closing `)`"),
        ("a = \"x\" )", 1, "expected an element"),
        ("a = \"x\" /\nb = \"y\"", 1, "expected an element"),
        ("a = \"x\"\na a", 2, "neither starts"),
        ("Some words.\na = \"x\"", 1, "`.`"),
        ("a = %x5A-41", 1, "ends before"),
        ("a = %xD800", 1, "no Unicode character"),
        ("a = %x41-", 1, "malformed"),
        ("a = 3*2\"x\"", 1, "minimum"),
        ("a = 99999999999999999999999\"x\"", 1, "limit"),
        (&format!("a = {}", "(".repeat(100_000)), 1, "limit"),
        ("; nothing", 1, "no rule"),
    ] {
        let errors = translate(abnf, None).unwrap_err();
        let found = abnf[..errors[0].labels[0].span.range().start].matches('\n').count() + 1;
        assert!(
            errors.len() == 1 && found == line && errors[0].message.contains(words),
            "{abnf:.80}: {errors:?}"
        );
    }
}

#[test]
fn any_text_is_refused_or_becomes_a_grammar() {
    #[rustfmt::skip]
    let pieces = [
        "a ", "b ", "SP ", "\"x\"", "\"\"", "%x22 ", "%x5B-5E ", "%d0.255 ", "/", "(a)", "[b]", "*(\",\" a)", "*", "0", "2*3",
        "(", ")", "[", "]", "<é>", "; */ é\n ", ";/\r ", "\n", "\na =/ ", "%", "\"", "é", "#a ", "2#3[b]", "1#\"\"", "\nc = <c> ",
    ];
    let mut imported = 0;
    for seed in seeds(1500) {
        let mut rng = Rng::new(seed);
        let body: String = (0..1 + rng.below(5)).map(|_| *rng.pick(&pieces)).collect();
        if let Ok(grammar) = translate(&format!("b = \"b\"\na = {body}"), Some("a")) {
            lower::from_text(&grammar).unwrap_or_else(|error| panic!("{body:?}\n{grammar}\n{error}"));
            imported += 1;
        }
    }
    assert!(imported >= 337, "only {imported} texts were ABNF");
}

#[test]
fn the_callers_limits_hold() {
    let source = Source::new("deep.abnf", format!("a = {}%x61{}\n", "(".repeat(130), ")".repeat(130)));
    let message = |options: Options| {
        import::import(&source, Notation::Abnf, &options).err().map(|errors| errors[0].message.clone())
    };
    assert!(message(Options::new()).unwrap().contains("limit of 128"));
    assert_eq!(message(Options::new().limit(Limit::Nesting, 140)), None);
    assert!(message(Options::new().limit(Limit::GrammarSize, 9)).unwrap().contains("grammar_size"));
}
