//! The analyses and normal forms of random grammars, against the brute-force oracle.

use keller_generator::base::id::Id;
use keller_generator::limits::{Limit, Limits};
use keller_generator::theory::cfg::analysis::{self, Shortest};
use keller_generator::theory::cfg::normal::{self, NormalForm, RuleOrigin};
use keller_generator::theory::cfg::{Cfg, Production, RuleId, Symbol, TerminalId};
use keller_generator::theory::language::witness;
use keller_tests::{oracle, random};

const FORMS: [NormalForm; 5] = [
    NormalForm::Reduced,
    NormalForm::EpsilonFree,
    NormalForm::UnitFree,
    NormalForm::Chomsky,
    NormalForm::Greibach,
];

fn has_form(cfg: &Cfg, form: NormalForm) -> bool {
    let is_used = |rule| cfg.productions.iter().flat_map(Production::rules).any(|used| used == rule);
    let useful = analysis::useful(cfg);
    cfg.productions.iter().all(|Production { left, right }| {
        let fits = match (form, &right[..]) {
            (NormalForm::Reduced, _) => true,
            (NormalForm::UnitFree, _) => !matches!(right[..], [Symbol::Rule(_)]),
            (_, []) => cfg.starts.contains(left) && !is_used(*left),
            (NormalForm::Chomsky, right) => {
                matches!(right, [Symbol::Terminal(_)] | [Symbol::Rule(_), Symbol::Rule(_)])
            }
            (NormalForm::Greibach, [first, rest @ ..]) => {
                matches!(first, Symbol::Terminal(_))
                    && rest.iter().all(|symbol| matches!(symbol, Symbol::Rule(_)))
            }
            _ => true,
        };
        fits && useful[*left]
            && right.iter().all(|symbol| !matches!(*symbol, Symbol::Rule(rule) if !useful[rule]))
    })
}

#[test]
fn each_form_has_its_shape_and_keeps_the_language_of_each_start() {
    for seed in 0..200 {
        let mut cfg = random::cfg(seed);
        cfg.starts.extend((seed % 4 == 0 && cfg.rule_count > 1).then(|| RuleId::new(1)));
        let words = oracle::words(&random::alphabet(&cfg), 4);
        let verdicts = |cfg: &Cfg| -> Vec<bool> {
            cfg.starts
                .iter()
                .flat_map(|&start| words.iter().map(move |word| oracle::accepts(cfg, start, word)))
                .collect()
        };
        let expected = verdicts(&cfg);
        for target in FORMS {
            let form = normal::normalize(&cfg, target, &Limits::default()).unwrap();
            assert!(has_form(&form.cfg, target), "seed {seed}, {target:?}");
            assert_eq!(verdicts(&form.cfg), expected, "seed {seed}, {target:?}");
            assert_eq!(
                (form.rules.len(), form.productions.len()),
                (form.cfg.rule_count, form.cfg.productions.len())
            );
            assert!(
                form.rules
                    .entries()
                    .all(|(id, &origin)| (origin == RuleOrigin::Original) == (id.index() < cfg.rule_count))
            );
        }
    }
}

#[test]
fn the_form_for_cyk_keeps_the_words_of_every_useful_rule() {
    for seed in 0..100 {
        let cfg = random::cfg(seed);
        let (form, useful) =
            (normal::chomsky_for_every_rule(&cfg, &Limits::default()).unwrap(), analysis::useful(&cfg));
        for word in oracle::words(&random::alphabet(&cfg), 3) {
            for rule in cfg.rules().filter(|&rule| useful[rule]) {
                let expected = !word.is_empty() && oracle::accepts(&cfg, rule, &word);
                assert_eq!(oracle::accepts(&form.cfg, rule, &word), expected, "seed {seed}");
            }
        }
    }
}

#[test]
fn shortest_words_cycles_and_finiteness_agree_with_the_oracle() {
    for seed in 0..200 {
        let cfg = random::cfg(seed);
        let (start, shortest) = (cfg.starts[0], Shortest::new(&cfg));
        let mut words = oracle::words(&random::alphabet(&cfg), 5);
        words.retain(|word| oracle::accepts(&cfg, start, word));
        assert_eq!(
            shortest.length(start).filter(|&length| length <= 5),
            words.first().map(Vec::len),
            "seed {seed}"
        );
        assert_eq!(analysis::is_empty(&cfg), shortest.length(start).is_none());
        if let Some(word) = shortest.word(&cfg, &[Symbol::Rule(start)], 8) {
            assert!(oracle::accepts(&cfg, start, &word), "seed {seed}");
            assert!(
                !analysis::cyclic(&cfg)[start]
                    || oracle::count(&cfg, start, &word) == oracle::Count::Infinite
            );
        }
        if words.iter().any(|word| oracle::count(&cfg, start, word) == oracle::Count::Infinite) {
            assert!(analysis::cyclic(&cfg).contains(&true), "seed {seed}");
        }
        let pumpable = witness::pumpable_word(&cfg, &Limits::default()).unwrap();
        assert_eq!(analysis::is_finite(&cfg), pumpable.is_none(), "seed {seed}");
        if let Some([u, v, w, x, y]) = pumpable {
            assert!(v.len() + x.len() > 0);
            let pumped = |times| [&u[..], &v.repeat(times), &w, &x.repeat(times), &y].concat();
            assert!((0..3).all(|times| oracle::accepts(&cfg, start, &pumped(times))), "seed {seed}");
        }
    }
}

/// A grammar whose rule `i` has these right-hand sides, given the next rule; the last is one letter.
fn chain(length: usize, rights: impl Fn(usize, Symbol) -> Vec<Vec<Symbol>>) -> Cfg {
    let rights =
        |i| if i == length { vec![vec![letter(0)]] } else { rights(i, Symbol::Rule(RuleId::new(i + 1))) };
    let productions = (0..=length)
        .flat_map(|i| rights(i).into_iter().map(move |right| Production { left: RuleId::new(i), right }));
    Cfg {
        terminal_count: length,
        rule_count: length + 1,
        productions: productions.collect(),
        starts: vec![RuleId::new(0)],
    }
}

fn letter(number: usize) -> Symbol {
    Symbol::Terminal(TerminalId::new(number))
}

fn size(cfg: &Cfg, form: NormalForm) -> usize {
    normal::normalize(cfg, form, &Limits::default()).unwrap().cfg.productions.len()
}

#[test]
fn forms_stay_small_where_the_textbook_s_explode() {
    let units = chain(10_000, |i, next| vec![vec![next], vec![letter(i)]]);
    assert_eq!(size(&units, NormalForm::Chomsky), 10_000);
    let corners = chain(40, |_, next| vec![vec![next, letter(0)], vec![next, letter(1)]]);
    assert!(size(&corners, NormalForm::Greibach) < 100);
    let optional = chain(2, |i, next| if i == 0 { vec![vec![next; 30]] } else { vec![vec![], vec![next]] });
    assert!(size(&optional, NormalForm::EpsilonFree) < 100);
}

#[test]
fn a_quadratic_form_stops_at_the_limit() {
    let nested = chain(300, |i, next| vec![vec![next], vec![letter(i), next]]);
    let mut limits = Limits::default();
    limits.set(Limit::NormalFormSize, 10_000);
    assert_eq!(
        normal::normalize(&nested, NormalForm::Chomsky, &limits).unwrap_err().limit,
        Limit::NormalFormSize
    );
}
