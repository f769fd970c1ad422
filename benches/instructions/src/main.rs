//! Keller's own cases of the `json` and `languages` suites, for callgrind to count their instructions.
//!
//! `benches/instructions/count` runs this program. It also builds it against older commits, so only
//! Keller's public interface may be used here.

#[allow(dead_code)]
#[path = "../../suites/json/src/value.rs"]
mod value;

use std::hint::black_box;

use harness::inputs;
use keller_example_lua::lua;
use keller_example_python::python;

keller_runtime::include_grammar!(mod json);

fn main() {
    for suite in std::env::args().skip(1) {
        match suite.as_str() {
            "json" => json_cases(),
            "languages" => language_cases(),
            _ => panic!("only `json` and `languages` have instruction counts, not `{suite}`"),
        }
    }
}

fn json_cases() {
    for path in inputs::json() {
        let (name, text) = (path.file_name().unwrap().display(), std::fs::read_to_string(&path).unwrap());
        case(&format!("JSON recognize, {name}"), || json::recognize(&text).unwrap());
        case(&format!("JSON stream, {name}"), || {
            let mut stream = json::stream();
            text.as_bytes().chunks(64 << 10).for_each(|piece| stream.feed(piece).unwrap());
            stream.finish().unwrap()
        });
        case(&format!("JSON parse, {name}"), || json::parse(&text).unwrap());
        case(&format!("JSON parse_tree, {name}"), || json::parse_tree(&text).unwrap());
    }
    let small = || (0..10_000).map(|_| black_box(r#"{"id":7,"ok":[true]}"#));
    case("JSON recognize, 10,000 small inputs", || small().for_each(|text| json::recognize(text).unwrap()));
    case("JSON parse, 10,000 small inputs", || {
        small().for_each(|text| drop(black_box(json::parse(text).unwrap())))
    });
}

fn language_cases() {
    let files = inputs::lua();
    case("Lua recognize", || files.iter().filter(|text| lua_keller::recognize(text)).count());
    case("Lua tokens", || {
        let tokens = files.iter().flat_map(|text| lua::tokens(text)).filter(|token| !token.is_skipped());
        tokens
            .map(|token| usize::from(token.kind() == lua::nodes::token::NAME) * token.span().len())
            .sum::<usize>()
    });
    case("Lua parse_tree", || files.iter().filter(|text| black_box(lua::parse_tree(text)).is_ok()).count());
    let files = inputs::python();
    case("Python parse_tree", || {
        files.iter().filter(|text| black_box(python::parse_tree(text)).is_ok()).count()
    });
}

/// Prints the title, and runs `work` once, since a count does not vary. Dropping the result is counted too.
fn case<T>(title: &str, work: impl Fn() -> T) {
    println!("{title}");
    counted_case(&|| drop(black_box(work())));
}

/// Callgrind finds this function by its name, and writes one profile for each call.
#[unsafe(no_mangle)]
#[inline(never)]
fn counted_case(work: &dyn Fn()) {
    // The last line prevents a tail call, which would leave callgrind no return to see.
    black_box(work)();
    black_box(());
}
