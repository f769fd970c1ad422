//! Long and deep inputs. Cost is measured by the memory limit, which counts every node that the parse makes.

use keller_generator::build_plan;
use keller_generator::front::lower;
use keller_runtime::engines::glr::{Glr, Stacks};
use keller_runtime::id::{Entry, Terminal};

use crate::general::parser;

const ITEMS: usize = 1500;

/// Each grammar, and how many nodes its tree of [`ITEMS`] statements has above them.
const LISTS_OF_LISTS: [(&str, usize); 11] = [
    ("File = Batch*; Batch = Statement+;", 2),
    ("File = Batch*; Batch = Statement*;", 2),
    ("File = #[lazy] Batch+; Batch = Statement+;", 2),
    ("File = Part*; Part = Batch+; Batch = Statement+;", 3),
    (r#"File = Batch*; Batch = "go" | Head? ("go" | Statement+) "go"*; Head = Statement Statement;"#, 3),
    ("File = Head Tail; Head = Statement*; Tail = Statement*;", 3),
    ("File = Batch*; Batch = Statement Statement*;", 2),
    ("File = Batch*; Batch = #[lazy] Statement+;", 1 + ITEMS),
    ("File = Batch*; Batch = Statement | Statement+;", 1 + ITEMS),
    ("File = Statement+ Statement+;", 1),
    ("File = #[lazy] Statement+ Statement+;", 1),
];

fn with_statements(rules: &str) -> String {
    format!(r#"#![ambiguity(first)] token S = "s"; {rules} Statement = S | S "=" S;"#)
}

/// A quadratic parse would make a million nodes.
#[test]
fn a_list_of_lists_takes_linear_memory() {
    for (rules, above) in LISTS_OF_LISTS {
        let parser =
            parser(&format!("#![limit(forest_memory = {})] {}", ITEMS * 2000, with_statements(rules)));
        let input = "s".repeat(ITEMS);
        let tree = parser.parse_tree(&*input).unwrap_or_else(|error| panic!("{rules}: {error}"));
        assert_eq!(tree.node_count(), ITEMS + above, "{rules}");
    }
}

#[test]
fn a_list_of_lists_is_recognised_in_linear_time() {
    for (rules, _) in LISTS_OF_LISTS {
        let plan = build_plan(lower::from_text(&with_statements(rules)).unwrap(), &mut Vec::new());
        let tables = plan.unwrap().lr.unwrap().tables;
        let mut stacks = Stacks::new(Glr::new(&tables, usize::MAX, usize::MAX));
        let mut tops = [stacks.start(Entry(0))];
        for _ in 0..ITEMS {
            tops = [stacks.step(tops[0], Terminal(2)).unwrap().unwrap()];
            stacks.collect(&mut tops);
        }
        assert!(stacks.work() < ITEMS as u64 * 100, "{rules}: {} steps", stacks.work());
    }
}

/// All the readings of 70 terms would take over 2 MB.
#[test]
fn losing_readings_take_no_room() {
    let parser = parser(r#"#![ambiguity(first)] #![limit(forest_memory = 2000000)] E = E "+" E | "a";"#);
    let input = ["a"; 70].join("+");
    assert_eq!(
        parser.parse_tree(&*input).unwrap().root().first_child().unwrap().text().len(),
        input.len() - 2
    );
    assert!(parser.parse_forest(&*input).unwrap_err().message().contains("forest_memory"));
}

/// The two trees first differ at the bottom of the nesting.
#[test]
fn a_deep_comparison_needs_no_stack() {
    let work = || {
        let parser = parser(r#"#![ambiguity(first)] S = N "x"?; N = "(" N | "a" #[lazy] "x"?;"#);
        let input = "(".repeat(20_000) + "ax";
        assert_eq!(parser.parse_tree(&*input).unwrap().root().last_child().unwrap().text(), "x");
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
