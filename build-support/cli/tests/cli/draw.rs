//! `keller draw`.

use crate::run::Run;
use crate::{LISTS, SUMS, keller};

fn draw(grammar: &str, arguments: &[&str]) -> Run {
    keller(&[&["draw", "g.keller", "--as"], arguments].concat()).file("g.keller", grammar).run()
}

#[test]
fn graphs() {
    let pushdown =
        r#"pushdown { start p; bottom Z; accept empty; p "a" Z -> p A Z; p "b" A -> p; p () Z -> q; }"#;
    let pictures = [
        draw(r#"#![scannerless] S = r"[a-c]*b";"#, &["automaton", "--format", "dot"]),
        draw(pushdown, &["automaton", "--format", "dot"]),
        draw(SUMS, &["automaton", "--format", "dot"]),
        draw(r#"token ID = r"[a-zé]+"; S = "if" ID;"#, &["lexer", "--format", "dot"]),
        draw(SUMS, &["tree", "--text", "n+n", "--format", "dot"]),
        draw(r#"S = A | B; A = "x"; B = "x";"#, &["forest", "--text", "x", "--format", "dot"]),
        draw(SUMS, &["cyk-table", "--text", "n+n", "--format", "dot"]),
    ];
    insta::assert_snapshot!(pictures.map(|run| run.out + &run.err).join("\n"));
}

#[test]
fn the_extension_chooses_the_format() {
    for (file, start) in [("p.svg", "<?xml"), ("p.HTML", "<!DOCTYPE html>"), ("p.gv", "// @generated")] {
        assert!(draw(LISTS, &["lexer", "-o", file]).read(file).starts_with(start));
    }
    assert_eq!(draw(LISTS, &["lexer", "-o", "p.png"]).status, 2);
    assert_eq!(draw(LISTS, &["railroad", "-o", "p.dot"]).status, 2);
}

#[test]
fn a_railroad_page_links_its_rules_and_needs_no_other_file() {
    let page = draw(
        "//! About `x`.\n/// One item.\nS = Item* NUM;\nItem = \"x\";\ntoken NUM = r\"[0-9]+\";",
        &["railroad"],
    )
    .out;
    assert!(page.contains("<p>About <code>x</code>.</p>") && page.contains("<p>One item.</p>"), "{page}");
    let links: Vec<&str> =
        page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert!(
        links.len() >= 5 && links.iter().all(|link| page.contains(&link.replace('#', "id=\""))),
        "{links:?}"
    );
}

#[test]
fn text_stays_text() {
    let text = "</svg><script>&\u{1}\"\\";
    let grammar = format!("/// </p><script>\nS = {text:?} | \"(\" S \")\";");
    for kind in ["railroad", "lexer", "automaton", "tree", "forest", "cyk-table"] {
        let input = if matches!(kind, "tree" | "forest" | "cyk-table") { &["--text", text][..] } else { &[] };
        for format in ["svg", "html"] {
            let run = draw(&grammar, &[&[kind, "--format", format], input].concat());
            assert!(
                run.out.contains("&lt;") && !run.out.contains("<script") && !run.out.contains('\u{1}'),
                "{run:?}"
            );
            assert_eq!(run.out.matches("<svg").count(), run.out.matches("</svg>").count());
        }
    }
}

#[test]
fn a_large_picture_stops_at_its_limit() {
    let run = keller(&["draw", "regex:[01]*1[01]{8}", "--as", "automaton"]).run();
    assert!(run.status == 2 && run.err.contains("layout_size") && run.err.contains(".dot"), "{run:?}");
    let run = draw(SUMS, &["forest", "--text", &["n"; 60].join("+"), "--format", "dot"]);
    assert!(run.status == 2 && run.err.contains("picture_size"), "{run:?}");
}

#[test]
fn an_input_with_no_single_tree_is_no() {
    assert_eq!(draw(SUMS, &["tree", "--text", "n+"]).result(), (1, ""));
    assert!(draw(SUMS, &["tree", "--text", "n+n+n"]).err.contains("--as forest"));
    assert_eq!(draw(SUMS, &["tree", "--text", "n+n+n", "--first"]).status, 0);
}

#[test]
fn an_arrow_with_two_points_on_one_spot_is_drawn() {
    let on_a_point = r#"
        pub S = () | "*" "é" ++? "*" D | "é";
        D = B "`" | "a" | "a";
        pub B = "*" "é" | "`" | ("*"{2}) "(";"#;
    let on_a_state = r#"
        pub A = "b" ++? "+" "(" T T ")" "," "if" | () | "é"i*;
        T = "a" ** ",";"#;
    for grammar in [on_a_point, on_a_state] {
        let (svg, dot) = (draw(grammar, &["automaton"]), draw(grammar, &["automaton", "--format", "dot"]));
        assert_eq!((svg.status, svg.out.matches("marker-").count()), (0, dot.out.matches(" -> ").count()));
        assert!(!svg.out.contains("NaN"));
    }
}
