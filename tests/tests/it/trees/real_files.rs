//! Recovery on real Lua and Python files that have been damaged.

use std::path::PathBuf;

use keller_generator::build_plan;
use keller_generator::front::lower;
use keller_generator::tables;
use keller_runtime::engines::glr::Glr;
use keller_runtime::id::Entry;
use keller_runtime::lexing::Lexer;
use keller_runtime::recovery::Recovery;
use keller_tests::corpus;
use keller_tests::damage::{Damage, Score};
use keller_tests::random::Rng;

use super::{check_coherent, parser};

pub const LUA: &str = include_str!("../../../../examples/lua/src/lua.keller");
pub const PYTHON: &str = include_str!("../../../../examples/python/src/python.keller");
const MUTANTS: usize = 500;

#[test]
#[ignore = "needs Debian packages"]
fn one_changed_token_is_one_repaired_error() {
    let plan = build_plan(lower::from_text(LUA).unwrap(), &mut Vec::new()).unwrap();
    let (lr, lexer) = (plan.lr.as_ref().unwrap(), plan.lexer.as_ref().unwrap().tables());
    let recovery = Recovery {
        glr: Glr::new(&lr.tables, usize::MAX, usize::MAX),
        endings: &tables::recovery::endings(&plan.grammar, &plan.bnf, &lr.automaton),
        names: &plan.vocabulary.names,
        shapes: &plan.vocabulary.shapes,
        error_limit: 100,
    };
    let parser = parser(LUA);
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

/// The scores of `files` for each kind of damage. Unoptimised, only a sample of the smaller files is damaged.
fn scores(grammar: &str, mut files: Vec<PathBuf>, seed: u64) -> [Score; Damage::ALL.len()] {
    let (parser, mut rng, mut scores) =
        (parser(grammar), Rng::new(seed), Damage::ALL.map(|_| Score::default()));
    if cfg!(debug_assertions) {
        files.retain(|path| path.metadata().unwrap().len() < 12_000);
        files = files.iter().step_by(files.len() / 100).cloned().collect();
    }
    for text in files.iter().filter_map(|path| std::fs::read_to_string(path).ok()) {
        let Ok(tree) = parser.parse_tree(text.as_str()) else { continue };
        for (damage, score) in Damage::ALL.into_iter().zip(&mut scores) {
            let Some(damaged) = damage.apply(&tree, &mut rng) else { continue };
            let (recovered, errors) = parser.parse_recovering(damaged.text.as_str());
            if !errors.is_empty() {
                score.add(Score::of(&tree, &damaged, &recovered, errors.len()));
            }
        }
    }
    scores
}

#[test]
#[ignore = "needs Debian packages and Python 3.11"]
fn a_slip_in_a_real_file_is_one_error_and_spares_the_other_lines() {
    let seed = std::env::var("KELLER_DAMAGE_SEED").map_or(2, |seed| seed.parse().unwrap());
    let (mut total, mut cells) = (Score::default(), Vec::new());
    for (language, grammar, files) in
        [("Lua", LUA, corpus::lua_files()), ("Python", PYTHON, corpus::python_files())]
    {
        for (damage, score) in Damage::ALL.into_iter().zip(scores(grammar, files, seed)) {
            println!("{language}, {damage:?}: {score}");
            // Python allows every escape, so only a backslash before the closing quote is an error.
            assert!(score.files >= 40 || (language, damage) == ("Python", Damage::BadEscape));
            total.add(score);
            cells.push(score);
        }
    }
    println!("In all: {total}");
    assert!(cells.iter().all(|cell| 100 * cell.without_cascade >= 90 * cell.files));
    assert!(
        100 * total.without_cascade >= 95 * total.files && 100 * total.with_nodes_kept >= 98 * total.files
    );
}
