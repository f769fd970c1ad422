//! One emitted parser against the interpreter, which runs only the tables. The fuzzer includes this file.

use std::ops::Range;

use keller_emitted_tests::Parser;
use keller_emitted_tests::support::solid;
use keller_generator::interpret::Interpreter;
use keller_generator::options::{Engine, Options};
use keller_generator::source::{NoIncludes, Source};
use keller_runtime::{Error, Forest, Node, Stream};

pub fn interpreter(parser: &Parser) -> Interpreter {
    let mut options = Options::new();
    options.engine = parser.engine.and_then(Engine::named);
    Interpreter::with_options(Source::new(parser.name, parser.grammar), &options, &mut NoIncludes).unwrap()
}

/// Compares every function that the parser has, and says whether the input is accepted.
/// A stream gets it in pieces of each of `sizes`.
pub fn compare(parser: &Parser, interpreter: &Interpreter, input: &str, sizes: &[usize]) -> bool {
    let case = format_args!("{} on {input:?}\n{}", parser.name, parser.grammar);
    let verdict = interpreter.recognize(input).map_err(describe);
    assert_eq!((parser.recognize)(input).map_err(describe), verdict, "{case}");
    let tokens =
        |tokens: Vec<keller_runtime::Lexeme>| tokens.iter().map(|t| (t.kind(), t.span())).collect::<Vec<_>>();
    assert_eq!(
        tokens((parser.tokens)(input)),
        tokens(interpreter.tokens(input).unwrap().collect()),
        "{case}"
    );
    if let Some(parse_tree) = parser.parse_tree {
        let tree = interpreter.parse_tree(input).map_err(describe);
        assert_eq!(parse_tree(input).map_err(describe), tree, "{case}");
        if let Some(parse) = parser.parse {
            assert_eq!(parse(input).map_err(describe), tree.map(|tree| with_spans(tree.root())), "{case}");
        }
    }
    if let Some(parse_recovering) = parser.parse_recovering {
        let [emitted, interpreted] = [parse_recovering(input), interpreter.parse_recovering(input)]
            .map(|(tree, errors)| (tree, errors.into_iter().map(describe).collect::<Vec<_>>()));
        assert_eq!(emitted, interpreted, "{case}");
    }
    if let Some(parse_forest) = parser.parse_forest {
        let [emitted, interpreted] = [parse_forest(input), interpreter.parse_forest(input)]
            .map(|result| result.map(|forest| (derivations(&forest), forest.first())).map_err(describe));
        assert_eq!(emitted, interpreted, "{case}");
    }
    if let Some(stream) = parser.stream {
        let place =
            |error: Error| (error.span().start, error.line(), error.column(), error.expected().to_vec());
        let expected = interpreter.recognize(input).map_err(place);
        for &size in sizes {
            let pieces: Vec<_> = input.as_bytes().chunks(size).collect();
            assert_eq!(fed(stream(), &pieces).map_err(place), expected, "{pieces:?} {case}");
        }
    }
    verdict.is_ok()
}

fn describe(error: Error) -> (String, Range<usize>, bool) {
    (error.to_string(), error.span(), error.is_incomplete())
}

/// Each node of a forest with its derivations, which describes every tree in at most cubic space.
fn derivations(forest: &Forest) -> Vec<String> {
    forest.nodes().map(|node| format!("{node:?} = {:?}", node.readings().collect::<Vec<_>>())).collect()
}

/// What the actions of the random grammars print.
fn with_spans(node: Node) -> String {
    if node.is_token() {
        return node.text().to_owned();
    }
    let children: String = node.children().map(|child| format!(" {}", with_spans(child))).collect();
    format!("({}@{:?}{children})", node.name(), solid(node.span()))
}

pub fn fed(mut stream: Stream, pieces: &[&[u8]]) -> Result<(), Error> {
    let early = pieces.iter().try_for_each(|piece| stream.feed(piece));
    let verdict = stream.finish();
    assert!(early.is_ok() || early == verdict, "{early:?} and then {verdict:?}");
    verdict
}
