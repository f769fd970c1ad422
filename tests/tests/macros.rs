//! `grammar!`: what it accepts, and where its errors point.
#![deny(warnings)]

mod values {
    keller_macros::grammar! {
        //! A doc comment on the grammar.
        use std::ops::Range;

        skip WS = r"\s+";
        /** A number. */
        token NUM = r"[0-9]+";

        /// Joined punctuation is split.
        pub Bytes: Vec<u8>= "["i n:NUM**?"," "]"=>{ n.iter().map(|n| n.parse()).collect::<Result<_, _>>()? };
        pub Pairs: Vec<(&'input str, Vec<u8>)> = Pair<NUM, Bytes>++";";
        pub Counted: (Vec<&'input str>, Vec<&'input str>) = NUM{2,3} "/" NUM{2,};
        pub Keywords: (Option<&'input str>, Range<usize>) = type:("a" | "b")? "." at:@ => { (r#type, at) };
        pub Odd: String = ("(" _:NUM ")" | Text) t:Text => { format!(r#"{t}{}"#, '}') /* } */ };
        pub Inner: (Option<&'input str>, Vec<&'input str>) = ("=" one:NUM)? ("+" many:NUM | "-" many:NUM)* => { (one, many) };
        Pair<K, V>: (K, V) = K ":" V;
        Text = "<" NUM* ">";
    }
}

macro_rules! separated {
    ($module:ident, $ty:ty, $separator:literal, $label:ident => $value:expr) => {
        mod $module {
            keller_macros::grammar! {
                pub List: Vec<$ty> = Item ++ $separator;
                Item: $ty = $label:r"[0-9]" => { 2 * $value };
            }
        }
    };
}

separated!(doubled, u32, "-", digit => digit.parse::<u32>()? + 1);

mod from_file {
    keller_macros::grammar!("ui/grammars/words.keller");
}

mod including {
    keller_macros::grammar! {
        include "../ui/grammars/word.keller";
        pub Two: (&'input str, &'input str) = WORD WORD;
    }
}

#[test]
fn values_are_built_as_the_notation_says() {
    assert_eq!(values::parse("[1, 2,]").unwrap(), [1, 2]);
    assert!(std::error::Error::source(&values::parse("[256]").unwrap_err()).is_some());
    assert_eq!(values::pairs::parse("1: [2]; 3: []").unwrap(), [("1", vec![2]), ("3", vec![])]);
    assert_eq!(values::counted::parse("1 2 3 / 4 5 6").unwrap(), (vec!["1", "2", "3"], vec!["4", "5", "6"]));
    assert!(values::counted::parse("1 2 3 4 / 5 6").is_err());
    assert_eq!(values::keywords::parse(" b . ").unwrap(), (Some("b"), 1..4));
    assert_eq!(values::inner::parse("= 1 + 2 - 3").unwrap(), (Some("1"), vec!["2", "3"]));
    assert_eq!(values::odd::parse("(1) <2 3> ").unwrap(), "<2 3>}");
}

#[test]
fn fragments_of_another_macro_keep_their_grouping_and_hygiene() {
    assert_eq!(doubled::parse("1-2").unwrap(), [4, 6]);
}

#[test]
fn files_are_read_and_included() {
    assert_eq!(from_file::parse("a b").unwrap(), ["a", "b"]);
    assert_eq!(including::parse("a b").unwrap(), ("a", "b"));
}

#[test]
fn errors_point_at_the_offending_token() {
    trybuild::TestCases::new().compile_fail("ui/*.rs");
}
