//! `#[cfg(feature = "..")]` follows Cargo's features, in `build.rs` and in `grammar!`.
#![deny(warnings)]

const IS_ON: bool = cfg!(feature = "is-on");
const IS_OFF: bool = cfg!(feature = "is_off");

#[cfg(feature = "is-on")]
const HIGH: u8 = 255;
#[cfg(not(feature = "is-on"))]
const LOW: u8 = 0;

keller_runtime::include_grammar!(mod r#type);
keller_runtime::include_grammar!(mod temporary);

mod inline {
    keller_macros::grammar! {
        //! The doc comment, the settings and joined punctuation all pass through the chain of expansions.
        #![generate(parse)]
        #[cfg(feature = "is-on")] use super::HIGH as NUMBER;
        #[cfg(not(feature = "is-on"))] use super::LOW as NUMBER;
        #[cfg(any())] use no::such::Item;

        pub List: Vec<u8> = Item**",";
        Item: u8 = "number" => { NUMBER } | #[cfg(feature = "is_off")] Extra | Both;
        Extra: u8 = "off" => { 1 };
        #[cfg(all(feature = "is-on", feature = "is_off"))] Both: u8 = "both" => { 2 };
        #[cfg(not(all(feature = "is-on", feature = "is_off")))] Both: u8 = "both" => { 3 };
    }
}

/// The features of the included file are unknown until the first is known.
mod including {
    keller_macros::grammar! {
        #![generate(recognize)]
        #[cfg(feature = "is-on")] include "words.keller";
        pub S = "always" | #[cfg(feature = "is-on")] Word;
    }
}

mod from_file {
    keller_macros::grammar!("tests/words.keller");
}

macro_rules! doubling {
    ($feature:literal, $label:ident => $value:expr) => {
        mod doubling {
            keller_macros::grammar! {
                #![generate(parse)]
                pub N: u32 = "none" => { 0 } | #[cfg(feature = $feature)] $label:r"[0-9]" => { 2 * $value };
            }
        }
    };
}

doubling!("is-on", digit => digit.parse::<u32>()? + 1);

#[test]
fn a_build_script_has_the_features_by_their_exact_names() {
    let accepted =
        ["always", "on", "misspelt", "off", "script"].map(|input| r#type::recognize(input).is_ok());
    assert_eq!(accepted, [true, IS_ON, false, IS_OFF, true]);
    assert!(temporary::recognize("s").is_ok());
}

#[test]
fn the_macro_has_the_features_of_its_caller() {
    let expected = vec![if IS_ON { 255 } else { 0 }, if IS_ON && IS_OFF { 2 } else { 3 }];
    assert_eq!(inline::parse("number,both"), Ok(expected));
    assert_eq!(inline::parse("off").is_ok(), IS_OFF);
    assert_eq!(["on", "off"].map(|input| from_file::recognize(input).is_ok()), [!IS_OFF, IS_OFF]);
    let accepted = ["always", "on", "off"].map(|input| including::recognize(input).is_ok());
    assert_eq!(accepted, [true, IS_ON && !IS_OFF, IS_ON && IS_OFF]);
}

#[test]
fn fragments_of_another_macro_keep_their_grouping_and_hygiene() {
    assert_eq!(doubling::parse("1").ok(), IS_ON.then_some(4));
}

#[test]
fn actions_keep_their_spans() {
    mod located {
        keller_macros::grammar! {
            #![generate(parse)]
            pub Line: u32 = "other" => { 0 } | #[cfg(any(feature = "is-on", true))] "line" => { line!() };
        }
    }
    assert_eq!(located::parse("line"), Ok(line!() - 3));
}
