//! Recovery on real Lua with one token changed.

use keller_generator::build_plan;
use keller_generator::front::lower;
use keller_generator::tables;
use keller_runtime::engines::glr::Glr;
use keller_runtime::id::Entry;
use keller_runtime::lexing::Lexer;
use keller_runtime::recovery::Recovery;
use keller_tests::corpus;
use keller_tests::random::Rng;

use super::{check_coherent, parser};

const GRAMMAR: &str = include_str!("../../../../examples/lua/src/lua.keller");
const MUTANTS: usize = 500;

#[test]
#[ignore = "needs Debian packages"]
fn one_changed_token_is_one_repaired_error() {
    let plan = build_plan(lower::from_text(GRAMMAR).unwrap(), &mut Vec::new()).unwrap();
    let (lr, lexer) = (plan.lr.as_ref().unwrap(), plan.lexer.as_ref().unwrap().tables());
    let recovery = Recovery {
        glr: Glr::new(&lr.tables, usize::MAX, usize::MAX),
        endings: &tables::recovery::endings(&plan.bnf, &lr.automaton),
        names: &plan.vocabulary.names,
        shapes: &plan.vocabulary.shapes,
        error_limit: 100,
    };
    let parser = parser(GRAMMAR);
    let files = corpus::lua_files();

    let (mut rng, mut mutants, mut repaired, mut single) = (Rng::new(1), 0, 0, 0);
    while mutants < MUTANTS {
        let text = std::fs::read_to_string(rng.pick(&files)).unwrap();
        let tokens = parser.tokens(text.as_str()).unwrap().filter(|token| !token.is_skipped());
        let spans: Vec<_> = tokens.map(|token| token.span()).collect();
        if spans.is_empty() {
            continue;
        }
        let (at, other) = (rng.pick(&spans).clone(), &text[rng.pick(&spans).clone()]);
        let (new, rest) = *rng.pick(&[("", at.end), (other, at.start), (other, at.end)]);
        let mutant = format!("{} {new} {}", &text[..at.start], &text[rest..]);
        let mended =
            recovery.repair(Entry(0), Lexer::with_scanner(&lexer, mutant.as_bytes()), mutant.as_str());
        if mended.errors.is_empty() {
            continue;
        }
        assert!(mended.is_sentence);
        mutants += 1;
        repaired += usize::from(mended.fallbacks == 0);
        single += usize::from(mended.errors.len() == 1);
        if mended.fallbacks > 0 || mended.errors.len() > 1 {
            println!("{:?} for {:?}: {:#?}", new, &text[at.start..rest], mended.errors);
        }
        if mutants % 25 == 0 {
            check_coherent(&parser.parse_recovering(mutant.as_str()).0);
        }
    }
    assert_eq!(repaired, MUTANTS, "mutants that were repaired without skipping");
    assert_eq!(single, MUTANTS, "mutants that gave exactly one error");
}
