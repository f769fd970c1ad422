//! Any Rust type can be the type of a value. rustc is the judge: it must find each generated signature
//! equal to one that is written with no lifetime left out.

use std::fmt::Write;
use std::process::Command;

use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};
use keller_generator::standalone::{self, Kernels};
use keller_tests::random::Rng;

/// The types that the grammars name. Three of them can hide a lifetime.
const DECLARATIONS: &str = "
    pub use std::{borrow::Cow, cell::Cell};
    pub struct Word<'a>(pub &'a str);
    pub struct Two<'a, 'b, T>(pub &'a u8, pub &'b u8, pub T);
    pub struct Count<const N: usize>;
    pub trait Lend { type Item<'a>; }
    impl Lend for u8 { type Item<'a> = &'a u8; }
    macro_rules! same { ($ty:ty) => { $ty } }
    pub(crate) use same;";

/// A type as an author might write it, and the same type with every lifetime spelled out.
struct Spellings {
    written: String,
    explicit: String,
}

/// Types with no parts. `@` is the lifetime that elision gives.
const LEAVES: &[(&str, &str)] = &[
    ("u8", "u8"),
    ("()", "()"),
    ("String", "String"),
    ("&str", "&@ str"),
    ("&'_ [u8]", "&@ [u8]"),
    ("&&str", "&@ &@ str"),
    ("&'static str", "&'static str"),
    ("Word<'_>", "Word<@>"),
    ("Word", "Word<@>"),
    ("super::ast::Word", "Word<@>"),
    ("Cow<str>", "Cow<@, str>"),
    ("std::str::Chars", "std::str::Chars<@>"),
    ("&dyn std::fmt::Debug", "&@ (dyn std::fmt::Debug + @)"),
    ("Count<{ 6 & 3 }>", "Count<2>"),
    ("Count<{ if 1 < 2 { 1 } else { 0 } }>", "Count<1>"),
    ("[u8; (5 + 7) & !7]", "[u8; 8]"),
    ("[u8; 'a: { 1 << 2 }]", "[u8; 4]"),
    ("<u8 as Lend>::Item<'_>", "&@ u8"),
    ("fn(&str)", "for<'x> fn(&'x str)"),
    ("for<'a> fn(&'a u8, &'a u8) -> &'a u8", "for<'x> fn(&'x u8, &'x u8) -> &'x u8"),
];

/// Types with one part, `$`, in which a missing lifetime means what it does outside.
const WRAPPERS: &[(&str, &str)] = &[
    ("Vec<$>", "Vec<$>"),
    ("Option::<$>", "Option<$>"),
    ("Cell<$>", "Cell<$>"),
    ("($,)", "($,)"),
    ("(u8, $, &str)", "(u8, $, &@ str)"),
    ("(fn(&u8) -> &u8, $)", "(for<'x> fn(&'x u8) -> &'x u8, $)"),
    ("[$; 3 & 1]", "[$; 1]"),
    ("&$", "&@ $"),
    ("&mut ($)", "&@ mut $"),
    ("*const $", "*const $"),
    ("Two<$>", "Two<@, @, $>"),
    ("same!($)", "$"),
    ("same! { $ }", "$"),
    ("Box<dyn Iterator<Item = $> + '_>", "Box<dyn Iterator<Item = $> + @>"),
];

/// Function types whose result, `$`, borrows from the parameter for the lifetime `%`.
const FUNCTIONS: &[(&str, &str)] = &[
    ("fn(&str) -> $", "for<%> fn(&% str) -> $"),
    ("unsafe extern \"C\" fn(n: u8, _: Word<'_>) -> $", "for<%> unsafe extern \"C\" fn(u8, Word<%>) -> $"),
    ("Box<dyn FnMut(&u8) -> $>", "Box<dyn for<%> FnMut(&% u8) -> $>"),
    ("Box<dyn '_ + Send + Fn(&u8) -> $>", "Box<dyn @ + Send + for<%> Fn(&% u8) -> $>"),
];

/// A random type, in which a missing lifetime is `lifetime`.
fn random_type(rng: &mut Rng, depth: usize, lifetime: &str) -> Spellings {
    let own = format!("'depth{depth}");
    let (&(written, explicit), inner) = match rng.below(5) {
        _ if depth == 0 => (rng.pick(LEAVES), None),
        0 => (rng.pick(LEAVES), None),
        1 => (rng.pick(FUNCTIONS), Some(&own[..])),
        _ => (rng.pick(WRAPPERS), Some(lifetime)),
    };
    let explicit = explicit.replace('@', lifetime).replace('%', &own);
    let Some(inner) = inner else { return Spellings { written: written.to_owned(), explicit } };
    let part = random_type(rng, depth - 1, inner);
    Spellings {
        written: written.replace('$', &part.written),
        explicit: explicit.replace('$', &part.explicit),
    }
}

fn parser(grammar: &str) -> String {
    let compilation =
        keller_generator::compile(Source::new("test.keller", grammar), &Options::new(), &mut NoIncludes);
    standalone::module(&compilation, Kernels::Safe).unwrap_or_else(|| panic!("{:?}", compilation.diagnostics))
}

#[test]
fn random_types_mean_what_they_would_as_a_functions_result() {
    let mut grammar = "#![generate(parse)] #![shape(tables)] use crate::ast::*;
        Each<Item>: Box<dyn Iterator<Item = Item> + '_> = all:Item* => { Box::new(Vec::<Item>::into_iter(all)) };"
        .to_owned();
    let mut checks = String::new();
    for seed in 0..150 {
        let mut rng = Rng::new(seed);
        let Spellings { written, explicit } = random_type(&mut rng, 3, "'input");
        // The type is an entry rule's, or reaches one through the stacks, a list and a template. `Cell` is
        // invariant, so a longer lifetime cannot pass for the right one.
        let explicit = if seed % 2 == 0 {
            writeln!(grammar, "pub R{seed}: {written} = \"a\" => {{ loop {{}} }};").unwrap();
            explicit
        } else {
            writeln!(grammar, "V{seed}: {written} = \"a\" => {{ loop {{}} }};").unwrap();
            writeln!(
                grammar,
                "pub R{seed}: Cell<{written}> = all:Each<V{seed}> => {{ Cell::new(all.next().unwrap()) }};"
            )
            .unwrap();
            format!("Cell<{explicit}>")
        };
        let body = format!("parser::r{seed}::parse(input).ok()");
        writeln!(checks, "pub fn r{seed}<'input>(input: &'input str) -> Option<{explicit}> {{ {body} }}")
            .unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let library = format!(
        "#![deny(warnings)] #![allow(improper_ctypes_definitions, unused_labels, unused_parens)]
        pub mod ast {{ {DECLARATIONS} }} use ast::*; mod parser;\n{checks}"
    );
    std::fs::write(folder.path().join("parser.rs"), parser(&grammar)).unwrap();
    std::fs::write(folder.path().join("lib.rs"), library).unwrap();
    let arguments =
        ["--crate-type=lib", "--emit=metadata", "--edition=2021", "--error-format=short", "lib.rs"];
    let output = Command::new("rustc").args(arguments).current_dir(folder.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn unstable_or_malformed_rust_is_left_to_rustc() {
    for (ty, action, kept) in [
        ("dyn* Send", "0", "dyn * Send"),
        ("Box<dyn const Send>", "0", "dyn const Send"),
        ("Box<dyn Send + [const] Sync>", "0", "[const] Sync"),
        ("[u8; builtin # offset_of(A, b)]", "0", "builtin # offset_of"),
        ("u8", "become next()", "become next"),
        ("u8", "fn bodiless(); 0", "fn bodiless"),
        ("u8", "macro_rules! broken { a b } 0", "macro_rules ! broken"),
    ] {
        let grammar = format!("#![generate(parse)] pub S: {ty} = \"a\" => {{ {action} }};");
        let compilation =
            keller_generator::compile(Source::new("test.keller", grammar), &Options::new(), &mut NoIncludes);
        let words = |text: &str| text.replace(' ', "");
        match compilation.rust() {
            Some(code) => assert!(words(&code).contains(&words(kept)), "{code}"),
            None => assert!(format!("{:?}", compilation.diagnostics).contains("is not valid Rust"), "{ty}"),
        }
    }
}

#[test]
fn a_type_that_templates_make_too_deep_is_an_error() {
    let nested =
        |name: &str, inner: &str| format!("{}{inner}{}", format!("{name}<").repeat(20), ">".repeat(20));
    let grammar = format!(
        "pub S: u8 = a:{} => {{ 0 }}; W<X>: {} = X => {{ todo!() }};",
        nested("W", "\"a\""),
        nested("Vec", "X")
    );
    let compilation =
        keller_generator::compile(Source::new("test.keller", grammar), &Options::new(), &mut NoIncludes);
    assert!(format!("{:?}", compilation.diagnostics).contains("depth of nesting"));
}

#[test]
fn the_signature_of_parse_is_spelled_as_in_the_grammar() {
    let signature = |grammar: &str| {
        let code = super::rust(grammar, super::parse_only());
        let code = &code[code.find("pub fn parse").unwrap()..];
        code[..code.find('{').unwrap()]
            .split_whitespace()
            .collect::<String>()
            .replace(",)", ")")
            .replace("::core::result::", "")
    };
    assert_eq!(
        signature(r#"use crate::*; pub S: Vec<Expr> = "a" => { todo!() };"#),
        "pubfnparse<'input>(input:&'inputstr)->Result<Vec<Expr>,__keller::Error>"
    );
    assert_eq!(
        signature(
            r#"#![generics(<T: Copy>)] #![context(log: Log, copy scale: T)] pub S: T = "a" => { scale };"#
        ),
        "pubfnparse<'input,T>(input:&'inputstr,log:&mutLog,scale:T)->Result<T,__keller::Error>whereT:Copy,"
    );
}

/// No known grammar gets this far, so the test spoils the lowered grammar.
#[test]
fn rust_that_would_not_parse_as_emitted_is_an_error_at_the_grammar() {
    use keller_generator::front::grammar::{Grammar, Recipe, ValueType};

    let text =
        "pub S: u8 = n:Of<N> => { n };\nN: u16 = \"n\" => { 1 };\nOf<T>: T = t:T => { let t: T = t; t };";
    let error_line = |spoil: fn(&mut Grammar)| {
        let source = Source::new("g.keller", text);
        let mut lowered = keller_generator::front::lower::read(source, &Options::new(), &mut NoIncludes);
        spoil(lowered.grammar.as_mut().unwrap());
        let compilation = keller_generator::compile_lowered(lowered);
        assert_eq!(compilation.rust().is_some(), compilation.diagnostics.is_empty());
        let [error] = &compilation.diagnostics[..] else { return None };
        assert!(error.message.contains("does not parse"), "{}", error.message);
        Some(text[..error.span()?.range().start].matches('\n').count() + 1)
    };
    assert_eq!(error_line(|_| {}), None);
    let spoil_type = |grammar: &mut Grammar| {
        let rule = grammar.rules.iter_mut().find(|rule| rule.spelling == "N").unwrap();
        rule.value_type = Some(ValueType::Rust("u16 u16".parse().unwrap()));
    };
    assert_eq!(error_line(spoil_type), Some(2));
    let spoil_template = |grammar: &mut Grammar| {
        for alternative in grammar.alternatives.iter_mut() {
            if let Some(Recipe::Action(action)) = &mut alternative.recipe
                && !action.type_arguments.is_empty()
            {
                action.body = "{ let let }".parse().unwrap();
            }
        }
    };
    assert_eq!(error_line(spoil_template), Some(3));
}
