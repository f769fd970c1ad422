//! Generates the parsers under test, and a list of them: each grammar of `grammars/` in both
//! shapes, and seeded random ones. `KELLER_SEEDS=100..400` takes other seeds.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

use keller_generator::codegen::emit::offers;
use keller_generator::options::{Engine, Function, Options, Shape};
use keller_generator::source::{NoIncludes, Source};

#[path = "src/grammars.rs"]
mod grammars;
// A link to that of `keller-tests`, on which `cargo package` would not let this crate depend.
#[allow(dead_code)]
#[path = "src/random.rs"]
mod random;
#[path = "src/repairing.rs"]
mod repairing;

fn main() {
    println!("cargo::rerun-if-changed=grammars\ncargo::rerun-if-env-changed=KELLER_SEEDS");
    let mut suite = Suite { out: std::env::var_os("OUT_DIR").unwrap().into(), ..Suite::default() };
    let mut paths: Vec<_> = fs::read_dir("grammars").unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    for path in paths {
        let (stem, text) = (path.file_stem().unwrap().to_str().unwrap(), fs::read_to_string(&path).unwrap());
        for shape in [Shape::Direct, Shape::Tables] {
            let name = format!("{stem}_{}", shape.name());
            suite.add(&name, &text, Options::new().shape(shape), |_| true).unwrap_or_else(|e| panic!("{e}"));
        }
    }

    // Unasked, a grammar of this size reads its tokens in one place.
    suite.add("script_switched", include_str!("grammars/script.keller"), Options::new(), |_| true).unwrap();

    let seeds = std::env::var("KELLER_SEEDS").unwrap_or("0..6".to_owned());
    let (first, last) = seeds.split_once("..").expect("a range of seeds");
    type Family = (&'static str, fn(u64) -> String, Option<Engine>, Engine);
    let families: [Family; 10] = [
        ("actions", grammars::with_actions, None, Engine::Dpda),
        ("lists", grammars::with_lists, Some(Engine::Dpda), Engine::Dpda),
        ("larger", grammars::larger, None, Engine::Dpda),
        ("switched", grammars::switched, None, Engine::Dpda),
        ("ebnf", random::ebnf, Some(Engine::Dpda), Engine::Dpda),
        ("lexer", grammars::lexer, None, Engine::Dpda),
        ("tested", grammars::with_tests, Some(Engine::Dpda), Engine::Dpda),
        ("regular", random::ebnf, None, Engine::Dfa),
        ("general", grammars::with_actions, None, Engine::Pda),
        ("chart", grammars::with_actions, Some(Engine::Cyk), Engine::Cyk),
    ];
    for seed in first.parse::<u64>().unwrap()..last.parse().unwrap() {
        // The general engines are the same code for every grammar, and slow to compile.
        for &(family, make, asked, engine) in &families[..if seed % 4 == 0 { 10 } else { 7 }] {
            let mut options = Options::new();
            options.engine = asked;
            let fits = |plan: &keller_generator::tables::Plan| {
                (plan.engine == engine || family == "lexer") && plan.bnf.origins.len() >= 4
            };
            let added = (seed << 12..(seed + 1) << 12).any(|attempt| {
                let text = make(attempt);
                is_promising(&text, &options)
                    && suite.add(&format!("{family}_{seed}"), &text, options.clone(), fits).is_ok()
            });
            assert!(added, "no {family} grammar for seed {seed}");
        }
        suite.add_repairing(seed);
    }
    let Suite { out, modules, list, repairing } = suite;
    let modules = format!("{modules}\npub static REPAIRING: &[Repairing] = &[{repairing}];");
    fs::write(out.join("parsers.rs"), format!("{modules}\npub static PARSERS: &[Parser] = &[{list}];"))
        .unwrap();
}

/// Whether `text` has no conflict, if `options` ask for `dpda`. Most random grammars have one, and to be
/// refused by `dpda` they would have it explained, which takes far longer.
fn is_promising(text: &str, options: &Options) -> bool {
    options.engine != Some(Engine::Dpda) || {
        let general = options.clone().engine(Engine::Pda);
        let plan = keller_generator::compile(Source::new("attempt", text), &general, &mut NoIncludes).plan;
        plan.and_then(|plan| plan.lr).is_some_and(|lr| lr.conflicts == 0)
    }
}

#[derive(Default)]
struct Suite {
    out: PathBuf,
    modules: String,
    list: String,
    repairing: String,
}

impl Suite {
    /// Adds grammars for `parse_repaired`: one in direct code, and one for the tables or a general engine.
    fn add_repairing(&mut self, seed: u64) {
        let (shape, engine) =
            [(Shape::Tables, Engine::Dpda), (Shape::Direct, Engine::Pda), (Shape::Direct, Engine::Cyk)]
                [seed as usize % 3];
        for (index, (shape, engine)) in (0..).zip([(Shape::Direct, Engine::Dpda), (shape, engine)]) {
            let name = format!("repairing_{seed}_{index}");
            let options = Options::new().shape(shape).engine(engine);
            let fits = |plan: &keller_generator::tables::Plan| plan.bnf.origins.len() >= 8;
            let mut texts =
                (0..1 << 12).map(|attempt| repairing::grammar((2 * seed + index) << 12 | attempt));
            let text = texts
                .find(|text| {
                    is_promising(text, &options) && self.add(&name, text, options.clone(), fits).is_ok()
                })
                .expect("a grammar fits");
            let functions = format!("parse: {name}::parse, parse_repaired: {name}::parse_repaired");
            let engine = Some(engine.name());
            writeln!(
                self.repairing,
                "Repairing {{ name: {name:?}, grammar: {text:?}, engine: {engine:?}, {functions} }},"
            )
            .unwrap();
        }
    }

    fn add(
        &mut self,
        name: &str,
        text: &str,
        options: Options,
        fits: impl Fn(&keller_generator::tables::Plan) -> bool,
    ) -> Result<(), String> {
        let compilation = keller_generator::compile(Source::new(name, text), &options, &mut NoIncludes);
        let plan = compilation.plan.as_ref().filter(|plan| fits(plan));
        let plan = plan.ok_or_else(|| format!("{name}: {:?}", compilation.diagnostics))?;
        fs::write(self.out.join(format!("{name}.rs")), compilation.rust().unwrap()).unwrap();
        writeln!(self.modules, "keller_runtime::include_grammar!(pub mod {name});").unwrap();

        // The list holds the parsers that the interpreter can run on text.
        if !offers(plan, Function::Tokens) || text.contains("#[scan") || text.contains("#![bytes]") {
            return Ok(());
        }
        let field = |function: Function| match offers(plan, function) {
            true => format!("Some({name}::{})", function.name()),
            false => "None".to_owned(),
        };
        let parse =
            if text.contains(grammars::PRINTS_ITS_TREE) { field(Function::Parse) } else { "None".to_owned() };
        let (tree, stream) = (field(Function::ParseTree), field(Function::Stream));
        let (recovering, forest) = (field(Function::ParseRecovering), field(Function::ParseForest));
        let document = field(Function::ParseDocument);
        let tokens = format!("|input| {name}::tokens(input).collect()");
        let engine = options.engine.map(Engine::name);
        writeln!(
            self.list,
            "Parser {{ name: {name:?}, grammar: {text:?}, engine: {engine:?}, recognize: {name}::recognize,
                parse: {parse}, parse_tree: {tree}, parse_recovering: {recovering}, parse_forest: {forest},
                parse_document: {document}, tokens: {tokens}, stream: {stream} }},"
        )
        .unwrap();
        Ok(())
    }
}
