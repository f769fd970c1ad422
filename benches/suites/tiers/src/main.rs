//! The same grammar in each tier of direct code that fits it. A tier earns its place in the generator
//! only if some grammar runs clearly faster in it than in the next slower tier.

use std::fs;

use harness::{Race, inputs};

const ROUNDS: usize = 15;

/// Races the parsers, of which the first is in the tier that Keller chooses.
macro_rules! race {
    ($title:literal, $texts:expr, $($parser:ident),*) => {{
        $(keller_runtime::include_grammar!(mod $parser);)*
        let texts: Vec<String> = $texts;
        let bytes = Some(texts.iter().map(String::len).sum());
        Race::default()
            $(.with(stringify!($parser), || texts.iter().for_each(|text| $parser::recognize(text).unwrap())))*
            .run(ROUNDS)
            .print(concat!($title, ", recognize"), bytes);
        Race::default()
            $(.with(stringify!($parser), || texts.iter().for_each(|text| drop($parser::parse_tree(text).unwrap()))))*
            .run(ROUNDS)
            .print(concat!($title, ", parse_tree"), bytes);
    }};
}

fn main() {
    let json = inputs::json().iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    race!("JSON", json, json_unrolled, json_pruned, json_switched, json_tables);
    race!("Arithmetic", vec![statements()], arithmetic_pruned, arithmetic_switched, arithmetic_tables);
    race!("TOML", inputs::toml(), toml_pruned, toml_switched, toml_tables);
    race!("Lua", inputs::lua(), lua_switched, lua_tables);
}

/// Two megabytes of assignments with seeded random expressions.
fn statements() -> String {
    let (mut text, mut seed) = (String::new(), 1);
    while text.len() < 2 << 20 {
        text += "result = ";
        expression(4, &mut seed, &mut text);
        text += ";\n";
    }
    text
}

fn expression(depth: u32, seed: &mut u64, text: &mut String) {
    *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    // Each `#` is a further expression.
    let forms = ["x", "total", "1", "4096", "# + #", "# * #", "# - #", "(# / #)", "max(#, #)", "# && !#"];
    let form = forms[(*seed >> 33) as usize % if depth == 0 { 4 } else { forms.len() }];
    for c in form.chars() {
        if c == '#' { expression(depth - 1, seed, text) } else { text.push(c) }
    }
}
