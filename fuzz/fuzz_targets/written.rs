//! Well-formed grammars, which random bytes seldom are, through all that comes after the reader:
//! the emitter, the pictures, and the engines against one another on sampled inputs.
#![no_main]

use keller_generator::draw::{Format, Picture};
use keller_generator::interpret::Interpreter;
use keller_generator::limits::Limit;
use keller_generator::options::Engine;
use keller_generator::source::{NoIncludes, Source};
use keller_generator::workbench::{Language, Sampling};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::new("written.keller", keller_fuzz::written::grammar(bytes));
    if !keller_fuzz::compile(source.clone()) {
        return;
    }
    let options = keller_fuzz::options().limit(Limit::LayoutSize, 60).limit(Limit::SearchSteps, 20_000);
    let language = Language::with_options(source.clone(), &options, &mut NoIncludes).unwrap();
    drop(Picture::automaton(&language).and_then(|picture| picture.render(Format::Svg)));

    let parser =
        |engine| Interpreter::with_options(source.clone(), &options.clone().engine(engine), &mut NoIncludes);
    let parsers: Vec<_> = [Engine::Pda, Engine::Dpda, Engine::Cyk].into_iter().flat_map(parser).collect();
    for (sampling, is_valid) in [(Sampling::new(), true), (Sampling::new().invalid(), false)] {
        let samples = language.samples(sampling.max_length(8)).into_iter().flatten();
        for word in samples.take(2).flatten() {
            let (input, case) = (word.as_bytes(), format!("{word:?}\n{}", source.text));
            let count = |parser: &Interpreter| parser.parse_forest(input).map(|forest| forest.count());
            for parser in &parsers {
                assert_eq!(parser.recognize(input).is_ok(), is_valid, "{case}");
                assert_eq!(count(parser), count(&parsers[0]), "{case}");
                assert_eq!(
                    parser.parse_recovering(input).1.into_iter().next(),
                    parser.parse_tree(input).err(),
                    "{case}"
                );
            }
        }
    }
});
