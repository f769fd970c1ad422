//! Trees of particular grammars: their forms, labels, positions and sizes.

use std::fmt::Write;

use keller_runtime::error::{ErrorKind, Position};
use keller_runtime::tree::{Event, Node};
use serde_json::json;

use super::{JSON, SCRIPT, check_coherent, on_every_engine, parser};

/// Checks the tree, written with its labels, on every engine.
#[track_caller]
fn check(grammar: &str, input: &str, expected: &str) {
    fn labelled(node: Node) -> String {
        let label = node.label().map_or(String::new(), |label| format!("{label}:"));
        let children: String = node.children().map(|child| format!(" {}", labelled(child))).collect();
        label + &if node.is_token() { node.text().to_owned() } else { format!("({}{children})", node.name()) }
    }
    parser(grammar);
    for parser in on_every_engine(grammar) {
        let tree = parser.parse_tree(input).unwrap();
        assert_eq!(labelled(tree.root()), expected, "on {:?}", parser.engine());
        check_coherent(&tree);
    }
}

#[test]
fn a_label_on_a_list_or_group_passes_over_punctuation() {
    check(r#"pub S = x:N **? ","; N = "n";"#, "n,n,", "(S x:(N n) , x:(N n) ,)");
    check(r#"pub S = x:"n" ++? ",";"#, "n,n,", "(S x:n , x:n ,)");
    check(r#"pub S = x:"n" ++ N; N = ",";"#, "n,n", "(S x:n (N ,) x:n)");
    check(r#"pub S = "v" x:("=" N)?; N = "n";"#, "v=n", "(S v = x:(N n))");
    check(r#"pub S = op:("+" | "-" "-") x:"n"{2,};"#, "--nnn", "(S op:- op:- x:n x:n x:n)");
    check(r#"pub S = x:"a"? "a" "b";"#, "aab", "(S x:a a b)");
}

#[test]
fn the_inner_label_wins_within_a_rule_and_the_outer_across_rules() {
    check(r#"pub S = x:(y:N N)*; N = "n";"#, "nn", "(S y:(N n) x:(N n))");
    check(r#"pub S = T x:T; #[transparent] T = y:"n";"#, "nn", "(S y:n x:n)");
    check(
        r#"pub S = C x:C; #[collapse] C = y:"n"+ | "(" y:C ")";"#,
        "(n)(n)",
        "(S (C ( y:n )) x:(C ( y:n )))",
    );
    check(r#"pub S = C ";"; #[collapse] C = y:"n"+;"#, "n;", "(S n ;)");
}

#[test]
fn the_root_is_always_a_node_of_the_entry_rule() {
    let ladder =
        r#"#[collapse] pub Sum = Sum "+" Product | Product; #[collapse] Product = Product "*" "n" | "n";"#;
    check(ladder, "n", "(Sum n)");
    check(ladder, "n*n", "(Sum (Product n * n))");
    check(ladder, "n+n*n", "(Sum n + (Product n * n))");
    check(r#"#[transparent] pub S = "(" S ")" | ();"#, "(())", "(S ( ( ) ))");
    check(r#"#[transparent] pub S = "a"?;"#, "", "(S)");
}

#[test]
fn a_rule_put_in_place_keeps_its_node() {
    let grammar = r#"pub S = k:Key "=" S | Key; #[inline] Key = Mark name:"k"; #[inline] Mark = "!"?;"#;
    check(grammar, "k=!k", "(S k:(Key (Mark) name:k) = (S (Key (Mark !) name:k)))");
}

#[test]
fn a_scannerless_literal_or_pattern_is_one_token() {
    let grammar = r#"#![scannerless] pub S = word:r"[a-z]+" r" *" "::" last:r"[0-9]*";"#;
    check(grammar, "abc  ::12", "(S word:abc    :: last:12)");
    check(grammar, "a::", "(S word:a ::)");
}

#[test]
fn the_three_printed_forms() {
    let parser = parser(JSON);
    let tree = parser.parse_tree("\u{feff}{\"é\\n\":\n [1]}").unwrap();
    assert_eq!(
        tree.to_string(),
        r#"(Value (Object "{" (Member "\"é\\n\"" ":" (Value (Array "[" (Value "1") "]"))) "}"))"#
    );
    insta::assert_snapshot!(tree.indented(), @r#"
    Value 3..17
      Object 3..17
        "{" 3..4
        Member 4..16
          key: STRING "\"é\\n\"" 4..10
          ":" 10..11
          value: Value 13..16
            Array 13..16
              "[" 13..14
              Value 14..15
                NUMBER "1" 14..15
              "]" 15..16
        "}" 16..17
    "#);
    let printed: serde_json::Value = serde_json::from_str(&tree.json().to_string()).unwrap();
    let member = &printed["children"][1]["children"][1]["children"];
    let key = json!({"token": "STRING", "label": "key", "span": [4, 10], "line": 1, "column": 2, "text": "\"é\\n\""});
    let space =
        json!({"token": "WS", "skipped": true, "span": [11, 13], "line": 1, "column": 8, "text": "\n "});
    assert_eq!((&member[0], &member[2], &member[3]["rule"]), (&key, &space, &json!("Value")));
}

#[test]
fn bytes_print_with_escapes() {
    let parser = parser(r#"#![bytes] pub S = r"[\x00-\xFF]"+;"#);
    let tree = parser.parse_tree(&b"a\xFF\0"[..]).unwrap();
    assert_eq!(tree.to_string(), r#"(S "a" "\xff" "\u{0}")"#);
    assert_eq!(tree.tokens().nth(1).unwrap().text(), b"\xFF");
}

#[test]
fn a_dedent_does_not_stretch_its_block() {
    let parser = parser(SCRIPT);
    let tree = parser.parse_tree("if a:\n  b = c\n\n/* next */\nd = e").unwrap();
    assert_eq!(tree.root().first_child().unwrap().text(), "if a:\n  b = c\n");
    assert!(tree.to_string().ends_with(r#""c" "\n") DEDENT) (Assign "d" "=" "e" NEWLINE))"#), "{tree}");
    check_coherent(&tree);
}

#[test]
fn an_empty_node_stands_inside_its_parent() {
    let parser = parser(r#"skip WS = " "; pub S = "[" X "]"; X = E "k" E; E = ();"#);
    let tree = parser.parse_tree("[  k  ]").unwrap();
    let empty = tree.root().descendants().filter(|node| node.name() == "E");
    assert_eq!(empty.map(Node::span).collect::<Vec<_>>(), [3..3, 4..4]);
}

#[test]
fn positions_and_parents_hold_in_a_wide_tree() {
    let input = format!("\u{feff}[{}0]", "\"größe\", [1, [2]],\n".repeat(700));
    let parser = parser(JSON);
    let tree = parser.parse_tree(input.as_str()).unwrap();
    check_coherent(&tree);
    for token in tree.tokens().rev().step_by(7) {
        let before = input[..token.span().start].trim_start_matches('\u{feff}');
        let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
        assert_eq!(token.position(), Position { line: before.matches('\n').count() + 1, column });
        assert_eq!(tree.token_at(token.span().end - 1), Some(token));
    }
    assert_eq!(tree.token_at(input.len()), None);
}

#[test]
fn cursors_and_walks_go_where_they_are_told() {
    let parser = parser(JSON);
    let tree = parser.parse_tree(r#"[[1], 2]"#).unwrap();
    let mut cursor = tree.root().cursor();
    assert!(cursor.goto_first_child() && cursor.goto_first_child() && !cursor.goto_first_child());
    assert!(cursor.goto_next_sibling());
    assert_eq!((cursor.node().text(), cursor.depth()), ("[1]", 2));
    assert!(
        cursor.goto_parent() && !cursor.goto_next_sibling() && cursor.goto_parent() && !cursor.goto_parent()
    );

    let (mut walk, mut seen) = (tree.root().walk(), String::new());
    while let Some(event) = walk.next() {
        match event {
            Event::Enter(node) if node.text() == "[1]" => walk.skip_children(),
            Event::Leave(node) if node.is_token() => seen += node.text(),
            _ => {}
        }
    }
    assert_eq!(seen, "[,2]");
}

#[test]
fn a_tree_a_million_deep_needs_no_stack() {
    const DEPTH: usize = 1_000_000;
    struct Length(usize);
    impl Write for Length {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            self.0 += text.len();
            Ok(())
        }
    }
    let run = || {
        let (parser, input) = (parser(r#"pub S = "a" S | ();"#), "a".repeat(DEPTH));
        let tree = parser.parse_tree(input.as_str()).unwrap();
        assert!(tree.clone() == tree);
        let mut length = Length(0);
        write!(length, "{tree}").unwrap();
        assert_eq!(length.0, r#"(S "a" )"#.len() * DEPTH + "(S)".len());

        let tree = parser.parse_tree(&input[..20_000]).unwrap();
        assert!(
            tree.indented().to_string().len() < 20_000 * 250 && tree.json().to_string().len() < 20_000 * 250
        );
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn more_than_65535_rules_keep_their_names_and_labels() {
    let mut grammar: String = (0..66_000).map(|index| format!("R{index} = \"x\";\n")).collect();
    grammar += r#"pub S = first:R0 last:R65999;"#;
    let parser = parser(&grammar);
    let tree = parser.parse_tree("xx").unwrap();
    assert_eq!((tree.root().name(), tree.root().child("last").unwrap().name()), ("S", "R65999"));
}

#[test]
fn the_depth_limit_is_exact_and_says_where() {
    let parser = parser(&format!("#![limit(parse_depth = 100)] {JSON}"));
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    assert!(parser.recognize(nested(98).as_str()).is_ok());
    let error = parser.parse_tree(nested(200).as_str()).unwrap_err();
    assert_eq!((error.kind(), error.column()), (ErrorKind::Limit, 101));
}
