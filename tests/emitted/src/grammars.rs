//! Families of random grammars that reach into the emitter. The build script includes this file.

use std::fmt::Write;

use keller_generator::base::id::Id;
use keller_generator::theory::cfg::{Cfg, Symbol};

use crate::random::{self, Rng, Size};

/// Marks a grammar whose actions print each rule as `(Name@span children)`.
pub const PRINTS_ITS_TREE: &str = "// The actions print the tree.";

const HEAD: &str = "#![generate(recognize, parse, parse_tree, parse_recovering, parse_forest, tokens, stream)]\nskip WS = r\" +\";\n";

/// Plain BNF in which some rules are put in place, with an action for each alternative.
pub fn with_actions(seed: u64) -> String {
    printing(&random::cfg_of_size(seed, Size { letters: 3, ..Size::default() }), "", seed, 0)
}

/// The same with options and repetitions, whose values are gathered.
pub fn with_lists(seed: u64) -> String {
    printing(&random::cfg_of_size(seed, Size { letters: 4, ..Size::default() }), "", seed, 40)
}

/// The same beside a ladder of operators, which is too large to unroll.
pub fn larger(seed: u64) -> String {
    let cfg = random::cfg_of_size(seed, Size { letters: 4, rules: 6, alternatives: 4, length: 4 });
    let operators = ["+", "-", "*", "/", "%", "^", "<", ">", "&", "|"];
    let levels = operators.iter().zip(["left", "right", "nonassoc"].iter().cycle().skip(seed as usize % 3));
    let levels: String = levels.map(|(operator, side)| format!("{side} {operator:?}; ")).collect();
    let mut alternatives = operators
        .map(|operator| alternative("E", &["E".into(), format!("{operator:?}"), "E".into()]))
        .to_vec();
    alternatives.push(alternative("E", &["\"(\"".into(), "R0".into(), "\")\"".into()]));
    alternatives.push(alternative("E", &["\"[\"".into(), "E".into(), "\"]\"".into()]));
    printing(
        &cfg,
        &format!("precedence {{ {levels}}}\npub E: String = {};\n", alternatives.join(" | ")),
        seed,
        0,
    )
}

/// The same with a mode, so that the lexer cannot be fused with the parser.
pub fn switched(seed: u64) -> String {
    larger(seed) + "#[push(Quoted)] skip OPEN = \"'\"; mode Quoted { #[pop] skip CLOSE = r\"[^']*'\"; }\n"
}

/// [`with_lists`] with tests on the next token. The attempts for every other seed of `build.rs` also ask about
/// gaps, so that their lexers cannot be fused with their parsers.
pub fn with_tests(seed: u64) -> String {
    let mut tests = vec![r#"!"a""#, r#"!"b""#, r#"!("a" | "c")"#, r#"&("b" | "c" | @end)"#, "!@end"];
    if (seed >> 12) % 2 == 1 {
        tests.extend(["@adjacent", "!@adjacent", "!@new_line"]);
    }
    let mut rng = Rng::new(seed);
    let word = |word: &str| match matches!(word.as_bytes(), b"at:@" | [b'x', b'0'..=b'9', b':', ..])
        && rng.percent(25)
    {
        true => format!("{} {word}", rng.pick(&tests)),
        false => word.to_owned(),
    };
    with_lists(seed).split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// `repeated` in a hundred symbols get a `?`, `*` or `+`.
fn printing(cfg: &Cfg, first: &str, seed: u64, repeated: usize) -> String {
    let mut text = format!(
        "{PRINTS_ITS_TREE}\n{HEAD}use alloc::{{format, string::String}};\nuse crate::support::*;\n{first}"
    );
    let mut rng = Rng::new(seed);
    for (rule, productions) in cfg.productions_by_rule().entries() {
        let name = format!("R{}", rule.index());
        let spell = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => format!("{:?}", random::spell(&[terminal])),
            Symbol::Rule(rule) => format!("R{}", rule.index()),
        };
        let mut spell = |symbol: &Symbol| match repeated > 0 && rng.percent(repeated) {
            true => spell(symbol) + ["?", "*", "+"][rng.below(3)],
            false => spell(symbol),
        };
        let rights = productions
            .iter()
            .map(|&id| cfg.productions[id].right.iter().map(&mut spell).collect::<Vec<_>>());
        let alternatives: Vec<_> = rights.map(|right| alternative(&name, &right)).collect();
        let mark = if rule.index() == 0 {
            "pub "
        } else if rng.percent(25) {
            "#[inline] "
        } else {
            ""
        };
        writeln!(text, "{mark}{name}: String = {};", alternatives.join(" | ")).unwrap();
    }
    text
}

fn alternative(rule: &str, symbols: &[String]) -> String {
    let labelled: String = symbols.iter().enumerate().map(|(i, symbol)| format!("x{i}:{symbol} ")).collect();
    let child = |(i, symbol): (usize, &String)| match symbol.ends_with(['?', '*', '+']) {
        true => format!(", spaced(x{i})"),
        false => format!(", spaced([x{i}])"),
    };
    let (places, children): (_, String) =
        ("{}".repeat(symbols.len()), symbols.iter().enumerate().map(child).collect());
    format!("{labelled}at:@ => {{ format!(\"({rule}@{{:?}}{places})\", solid(at){children}) }}")
}

/// Keywords and overlapping patterns, some skipped or contextual, under rules that tell them apart.
pub fn lexer(seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let mut text =
        "#![generate(recognize, parse_tree, parse_recovering, parse_forest, tokens, stream)]\n".to_owned();
    let mut parsed = Vec::new();
    for i in 0..3 + rng.below(5) {
        let pattern = match rng.below(6) {
            0 => ["[ab][abc]*", "[a-cé]+", "[^ c]+"][rng.below(3)].to_owned(),
            1 | 2 => (0..1 + rng.below(4)).map(|_| ["a", "b", "c"][rng.below(3)]).collect(),
            _ => pattern(&mut rng, 2),
        };
        let contextual = if rng.percent(25) { "#[contextual] " } else { "" };
        // Every fourth token has trailing context.
        if (seed + i as u64).is_multiple_of(4) {
            text += ["#[before(r\"a*[b ]\" | @end)] ", "#[not_before(r\"[cé]\")] "][i % 2];
        }
        if rng.percent(15) {
            writeln!(text, "#[priority({i})] skip T{i} = r\"{pattern}\";").unwrap();
        } else {
            writeln!(text, "#[priority({i})] {contextual}token T{i} = r\"{pattern}\";").unwrap();
            parsed.push(format!("T{i}"));
        }
    }
    let (odd, even): (Vec<_>, Vec<_>) = parsed.into_iter().partition(|_| rng.percent(50));
    let (odd, even) = (odd.join(" | "), even.join(" | "));
    text + &format!(
        "skip WS = \" \";\npub S = (A | B)*;\nA = ({odd}) (\"!\" B)?;\nB = ({even}) | \"(\" S \")\";\n"
    )
}

fn pattern(rng: &mut Rng, depth: usize) -> String {
    let pieces = (0..1 + rng.below(3)).map(|_| {
        let atom = match rng.below(if depth == 0 { 8 } else { 10 }) {
            leaf @ 0..8 => ["a", "b", "c", "[ab]", "[^a]", "é", "[^c€]", "abc"][leaf].to_owned(),
            _ => format!("{}|{}", pattern(rng, depth - 1), pattern(rng, depth - 1)),
        };
        format!("({atom}){}", ["", "", "", "*", "+", "?"][rng.below(6)])
    });
    pieces.collect()
}
