//! Parsers whose signatures go beyond a plain type: hidden lifetimes, generic parameters, several context
//! parameters, templates' parameters as types, and external tokens with several fields.

use std::borrow::Cow;
use std::cell::RefCell;

#[derive(Debug, PartialEq)]
pub struct Word<'a>(&'a str);

mod elided {
    keller_macros::grammar! {
        use std::borrow::Cow;
        use super::Word;
        token NAME = r"[a-z]+";
        pub Text: Cow<str> = n:NAME => { Cow::Borrowed(n) };
        pub Words: Vec<Word> = One ++ ",";
        One: Word = n:NAME => { Word(n) };
        pub Filter: fn(&str) -> &str = "?" => { str::trim };
        pub Later: Box<dyn Fn() -> &str + '_> = n:NAME => { Box::new(move || n) };
        pub Block: [u8; (5 + 7) & !7] = "0" => { [0; 8] };
        pub Count: usize = names:Each<NAME> => { names.count() };
        Each<Item>: Box<dyn Iterator<Item = Item> + '_> = all:Item ++ "," => { Box::new(all.into_iter()) };
    }
}

#[test]
fn lifetimes_are_elided_as_in_rust() {
    let input = String::from("ab,c");
    assert!(matches!(elided::parse(&input[..2]), Ok(Cow::Borrowed("ab"))));
    assert_eq!(elided::words::parse(&input).unwrap(), [Word("ab"), Word("c")]);
    assert_eq!(elided::words::evaluate(&elided::words::parse_forest(&input).unwrap()).unwrap().len(), 2);
    let filter: for<'any> fn(&'any str) -> &'any str = elided::filter::parse(&String::from("?")).unwrap();
    assert_eq!(filter(" a "), "a");
    assert_eq!(elided::later::parse(&input[..2]).unwrap()(), "ab");
    assert_eq!(elided::block::parse("0"), Ok([0; 8]));
    assert_eq!(elided::count::parse(&input), Ok(2));
}

/// Items that are called like names in generated code.
pub mod bounds {
    pub type Result<T> = std::result::Result<T, &'static str>;
    pub trait Error {}
    pub trait Token {
        const ONE: Self;
    }
    impl Error for i64 {}
    impl Token for i64 {
        const ONE: i64 = 1;
    }

    /// Variants that are called like the variables of `parse`.
    #[allow(non_camel_case_types, dead_code)]
    pub enum Tag {
        input,
        source,
        values,
    }
}

macro_rules! generic_sum {
    ($module:ident, $($setting:tt)*) => {
        mod $module {
            keller_macros::grammar! {
                #![$($setting)*]
                #![generate(recognize, parse, parse_forest)]
                #![generics(<'ast, Input: FromStr + Token + Error, F, const LIMIT: usize>
                    where
                        Input: Copy + 'ast,
                        Input::Err: Debug,
                        for<'x> &'x Input: Mul<&'x Input, Output = Input>,
                        F: Fn(&str) -> Result<&str> + ?Sized,
                )]
                #![context(copy table: &'ast [Input], copy scale: Input, tokens: Vec<&'input str>, copy clean: &F,)]
                use std::{fmt::Debug, ops::Mul, str::FromStr};
                use super::bounds::{Tag::*, *};

                pub List: (Vec<Input>, [Option<&'ast Input>; LIMIT]) = all:Many<Number> => { (all, [table.first(); LIMIT]) };
                Many<X>: Vec<X> = all:X ** "," => { Vec::<X>::from_iter(all) };
                Number: Input = n:r"\+?[0-9]+" => { tokens.push(n); &clean(n)?.parse::<Input>().unwrap() * &scale } | One;
                One: Input = "one" => { Input::ONE };
            }
        }
    };
}

generic_sum!(direct, shape(direct));
generic_sum!(tables, shape(tables));
generic_sum!(general, engine(pda));

#[test]
fn a_parser_is_generic_in_lifetimes_types_and_constants() {
    let (table, mut seen) = (vec![7_i64], Vec::new());
    let clean: &dyn Fn(&str) -> bounds::Result<&str> = &|digits| digits.strip_prefix('+').ok_or("no sign");
    let expected = Ok((vec![20, 1], [Some(&7); 2]));
    assert_eq!(direct::parse("+2,one", &table, 10, &mut seen, clean), expected);
    assert_eq!(tables::parse::<i64, _, 2>("+2,one", &table, 10, &mut seen, clean), expected);
    let forest = general::parse_forest("+2,one").unwrap();
    assert_eq!(general::evaluate(&forest, &table, 10, &mut seen, clean), expected);
    assert!(general::parse::<_, _, 0>("3", &table, 10, &mut seen, clean).is_err());
    assert_eq!(seen, ["+2", "+2", "+2", "3"]);
    // No action runs here, so there is no parameter to give.
    assert!(direct::recognize("3").is_ok());
}

#[derive(Debug, PartialEq)]
pub struct Link<'arena, 'a>(Word<'a>, Option<&'arena Link<'arena, 'a>>);

/// Room for a few links, which are handed out by reference.
#[derive(Default)]
pub struct Arena<'arena, 'a>([std::cell::OnceCell<Link<'arena, 'a>>; 4]);

mod linked {
    keller_macros::grammar! {
        #![context(copy arena: &'arena Arena<'arena, 'input>)]
        use super::{Arena, Link, Word};
        pub List: &'arena Link<'arena, '_> = word:One ("," rest:List)? => {
            let free = arena.0.iter().find(|cell| cell.get().is_none()).ok_or("the arena is full")?;
            free.get_or_init(|| Link(word, rest))
        };
        One: Word = name:r"[a-z]+" => { Word(name) };
    }
}

#[test]
fn a_value_borrows_from_a_copied_reference() {
    let (input, arena) = (String::from("a,b"), Arena::default());
    assert_eq!(linked::parse(&input, &arena), Ok(&Link(Word("a"), Some(&Link(Word("b"), None)))));
}

pub struct Log<'a>(&'a mut String);

mod contexts {
    keller_macros::grammar! {
        #![generate(parse)]
        #![context(
            log: Log,
            sink: impl Extend<&'input str>,
            writer: dyn Write + '_,
            any: dyn Any + Send,
            copy: u8,
            copy shared: &RefCell<Vec<&str>>,
            copy twice: impl Fn(u8) -> u8 + Copy,
        )]
        use std::{any::Any, cell::RefCell, fmt::Write};
        use super::Log;
        pub Name: bool = n:r"[a-z]+" => {
            log.0.push_str(n);
            sink.extend([n]);
            writer.write_str(n)?;
            *copy = twice(*copy);
            shared.borrow_mut().push("seen");
            any.is::<u8>()
        };
    }
}

#[test]
fn a_context_is_what_it_would_be_as_a_parameter() {
    let (mut text, mut names, mut written, mut number) = (String::new(), Vec::new(), String::new(), 4);
    let shared = RefCell::default();
    let is_byte = contexts::parse(
        "ab",
        &mut Log(&mut text),
        &mut names,
        &mut &mut written,
        &mut 0_u8,
        &mut number,
        &shared,
        |n| 2 * n,
    );
    assert_eq!((is_byte, &text[..], names, &written[..], number), (Ok(true), "ab", vec!["ab"], "ab", 8));
    assert_eq!(shared.into_inner(), ["seen"]);
}

pub mod items {
    #[derive(Debug, PartialEq)]
    pub struct Item(pub usize);

    #[derive(Debug, Default, PartialEq)]
    pub enum Shape {
        #[default]
        T,
        Named {
            length: usize,
        },
    }
}

mod templates {
    keller_macros::grammar! {
        #![generate(parse)]
        use super::items::*;
        token NAME = r"[a-z]+";
        pub Both: (Vec<&str>, Vec<Option<Shape>>) = List<NAME> ";" List<Maybe>;
        List<T>: Vec<T> = () => { Vec::<T>::new() } | all:List<T> one:T "," => { let one: T = one; all.push(one); all };
        Maybe: Option<Shape> = Or<Named>;
        Or<T>: Option<T> = "-" => { None::<T> } | "?" => { (T::default() == Shape::T).then(T::default) }
            | "!" => { Some(T::Named { length: 0 }) } | t:T => { Some(t) };
        Named: Shape = n:NAME => { Shape::Named { length: n.len() } };
        // An imported type keeps its name, and a variable is not a type.
        pub Counted: Item = Count<NAME, NAME>;
        Count<Item, x>: super::items::Item = all:Item "+" x:x => { Item(all.len() + <x>::clone(&x).len()) };
    }
}

mod shadowing {
    keller_macros::grammar! {
        #![generate(parse)]
        #![generics(<T: Iterator + Default>)]
        pub Pair: (Vec<u8>, Option<T::Item>) = Empty<Byte> First<Source>;
        Empty<T>: Vec<T> = T => { Vec::<T>::new() };
        First<I>: Option<I::Item> = I => { I::default().next() };
        Byte: u8 = "b" => { 0 };
        Source: T = "s" => { T::default() };
    }
}

#[test]
fn a_templates_parameter_is_a_type_in_its_actions() {
    use items::Shape::{Named, T};
    let shapes = vec![None, Some(T), Some(Named { length: 0 }), Some(Named { length: 2 })];
    assert_eq!(templates::parse("a,b,;-,?,!,cd,"), Ok((vec!["a", "b"], shapes)));
    assert_eq!(templates::counted::parse("ab+c"), Ok(items::Item(3)));
    assert_eq!(shadowing::parse::<std::iter::Empty<char>>("bs"), Ok((vec![], None)));
}

#[allow(dead_code)]
pub enum Lexeme<'a, N> {
    Pair(N, &'a str),
    Point { x: u8, y: u8, label: Word<'a> },
    Range(u8, u8),
    Size { width: u8, height: u8 },
}

mod own_tokens {
    keller_macros::grammar! {
        #![generics(<N: Into<Total>, Total: std::ops::Add<Output = Total> + From<u8>, Unused: Default>)]
        #![context(unused: Unused)]
        use super::{Lexeme, Word};
        extern tokens Lexeme<N> {
            PAIR: (N, &str) = Lexeme::Pair(number, text);
            "point": (Word, u8) = Lexeme::Point { label, y:down, x: 0 };
            Range(u8, u8);
            Size { height: u8 };
        }
        pub All: (Total, &str, Word) = p:PAIR q:"point" r:Range s:Size => {
            (p.0.into() + Total::from(q.1 + r.1 - r.0 + s), p.1, q.0)
        };
    }
}

mod generated_tokens {
    keller_macros::grammar! {
        #![generics(<'name, N: Copy, Unused>)]
        extern tokens {
            PAIR(N, &'name str);
            POINT { x: u8, r#type: &str, };
            WHOLE: (u8, u8);
        }
        pub All: ((N, &'name str), (u8, &str), (u8, u8)) = PAIR "+" POINT WHOLE;
    }
}

#[test]
fn an_external_token_with_several_fields_has_a_tuple_as_its_value() {
    let tokens = |x| {
        let point = Lexeme::Point { x, y: 2, label: Word("w") };
        [Lexeme::Pair(1_u8, "a"), point, Lexeme::Range(3, 7), Lexeme::Size { width: 0, height: 8 }]
    };
    assert_eq!(own_tokens::parse(tokens(0), &mut ()), Ok((15_u32, "a", Word("w"))));
    assert!(own_tokens::recognize::<u8, u32>(tokens(1)).is_err());

    use generated_tokens::Token;
    let tokens =
        || [Token::Pair('n', "a"), Token::Plus, Token::Point { x: 1, r#type: "t" }, Token::Whole((2, 3))];
    assert_eq!(generated_tokens::parse::<_, ()>(tokens()), Ok((('n', "a"), (1, "t"), (2, 3))));
    assert!(generated_tokens::recognize(tokens()).is_ok());
}
