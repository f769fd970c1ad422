//! Parsers that the first release generated, which between them use every name of format 1. The
//! grammar of each lies beside it. They are never generated again.

use keller_generator::interpret::Interpreter;
use keller_runtime::{Error, ErrorKind, Stream};

#[rustfmt::skip] mod chart;
#[rustfmt::skip] mod external;
#[rustfmt::skip] mod finite;
#[rustfmt::skip] mod fused;
#[rustfmt::skip] mod general;
#[rustfmt::skip] mod lines;
#[rustfmt::skip] mod scanned;
#[rustfmt::skip] mod tables;

/// Scans `3:abc`: a length, and that many bytes.
fn counted(rest: &str) -> Option<usize> {
    let (digits, _) = rest.split_once(':')?;
    Some(digits.len() + 1 + digits.parse::<usize>().ok()?)
}

fn fed_bytewise(mut stream: Stream, input: &str) -> Result<(), Error> {
    input.as_bytes().chunks(1).try_for_each(|byte| stream.feed(byte))?;
    stream.finish()
}

/// Checks the named functions of a stored parser against today's interpreter, on `$sample` and on
/// everything that is left of it after one character is deleted.
macro_rules! agrees_with_the_interpreter {
    ($parser:ident, $sample:expr, $($function:ident),*) => {{
        let today = Interpreter::new(include_str!(concat!(stringify!($parser), ".keller"))).unwrap();
        assert_eq!($parser::recognize($sample), Ok(()));
        let damaged = (0..$sample.len()).map(|at| [&$sample[..at], &$sample[at + 1..]].concat());
        for input in damaged.chain([$sample.to_owned()]) {
            let input = input.as_str();
            assert_eq!($parser::recognize(input), today.recognize(input), "{input:?}");
            let tokens = $parser::tokens(input).map(|token| format!("{token:?}"));
            assert!(tokens.eq(today.tokens(input).unwrap().map(|token| format!("{token:?}"))), "{input:?}");
            $(agrees_with_the_interpreter!(@$function $parser, today, input);)*
        }
    }};
    (@stream $parser:ident, $today:ident, $input:ident) => {
        let offset = |error: Error| error.span().start;
        let streamed = fed_bytewise($parser::stream(), $input).map_err(offset);
        assert_eq!(streamed, $today.recognize($input).map_err(offset), "{:?}", $input);
    };
    (@parse_forest $parser:ident, $today:ident, $input:ident) => {
        let trees = $parser::parse_forest($input).map(|forest| forest.clone().trees().collect::<Vec<_>>());
        assert_eq!(trees, $today.parse_forest($input).map(|forest| forest.trees().collect()), "{:?}", $input);
    };
    (@$function:ident $parser:ident, $today:ident, $input:ident) => {
        assert_eq!($parser::$function($input), $today.$function($input), "{:?}", $input);
    };
}

#[test]
fn switched_code_with_a_stateful_lexer() {
    const SAMPLE: &str = "do\n  a \"b c\" (d\ne)\n  <x< y >> >x>\nf\n";
    agrees_with_the_interpreter!(lines, SAMPLE, parse_tree, parse_recovering, parse_forest, stream);
}

#[test]
fn fused_code() {
    const SAMPLE: &str = "[nil, Name, (* a (* b *) *) \"c\", [-, -->], 10]";
    agrees_with_the_interpreter!(fused, SAMPLE, parse_tree, stream);
    assert_eq!(fused::parse(SAMPLE), Ok(21));
    assert_eq!(fused::parse("[1, 99999999999999999999999]").unwrap_err().span(), 4..27);
}

#[test]
fn deterministic_engines_from_tables() {
    agrees_with_the_interpreter!(tables, "(( x))", parse_tree, parse_recovering, parse_forest, stream);
    agrees_with_the_interpreter!(finite, "1.20.3", stream);
    assert_eq!(tables::parse("((x))"), Ok(2));
}

#[test]
fn general_engines() {
    agrees_with_the_interpreter!(general, "1+1+1", parse_tree, parse_recovering, parse_forest);
    agrees_with_the_interpreter!(chart, "1+1+1", parse_tree, parse_recovering, parse_forest);
    assert_eq!((general::parse("1+1"), chart::parse("1+1")), (Ok(2), Ok(2)));
    assert_eq!(general::parse("1+1+1").unwrap_err().kind(), ErrorKind::Ambiguous);
    assert_eq!(general::sum::evaluate(&general::parse_forest("1+1").unwrap()), Ok(2));
}

#[test]
#[should_panic = "this forest comes from another parser"]
fn a_forest_of_another_grammar_is_refused() {
    let _ = general::sum::evaluate(&tables::parse_forest("x").unwrap());
}

#[test]
fn lexers_in_rust() {
    use external::Token::{Number, Plus};
    assert_eq!(external::parse([Number(1), Plus, Number(2)]), Ok(3));
    assert_eq!(external::recognize([(Number(1), 0..1), (Number(2), 2..3)]).unwrap_err().span(), 2..3);
    assert_eq!(fed_bytewise(scanned::stream(), "2:,,,1:a"), Ok(()));
    assert_eq!(scanned::recognize("1:ab").unwrap_err().span(), 3..4);
}
