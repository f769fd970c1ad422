//! Warnings about rules, precedence and attributes, and the inlining that spares a warning.

use keller_generator::diagnostic::Lint::{
    ActionOrder, Conflict, DeadAlternative, HiddenOperator, IneffectiveAttribute, Performance, ShadowedMethod,
};
use keller_tests::oracle;
use keller_tests::random::{self, Rng};

use super::{compiled, parser, quiet, warnings, warns};

#[test]
fn precedence_that_misses_its_operator_under_pda() {
    let hidden = r#"#![engine(pda)] precedence { left "+"; left "*"; right "-"; }
        pub E = E Op<("+" | "*")> E | "-" E | E "+" "+" | E "*" "*" | r"[0-9]"; Op<X> = X;"#;
    warns(HiddenOperator, hidden, "put `#[inline]` on `Op`");
    assert_eq!(parser(hidden).parse_forest("1+2*3").unwrap().count(), 2);
    let mended = hidden.replace("Op<X>", "#[inline] Op<X>");
    quiet(HiddenOperator, &mended);
    assert_eq!(parser(&mended).parse_forest("1+2*3").unwrap().count(), 1);

    let with = |rules: &str| format!(r#"#![engine(pda)] precedence {{ left "+"; right "?"; }} {rules}"#);
    warns(HiddenOperator, &with(r#"pub E = E "+" E | Sign E | "n"; Sign = "+";"#), "inside `Sign`");
    warns(HiddenOperator, &with(r#"pub E = E "?" E ":" E | "n";"#), r#"#[prec("?")]"#);
    // The author has given these operators no level, and so asks for both trees.
    quiet(HiddenOperator, &with(r#"pub E = E "+" E | E "*" E | E Op E | "n"; Op = "-";"#));
}

#[test]
fn the_help_for_a_conflict_first_offers_to_allow_it_on_its_rule() {
    let text = r#"pub S = "s" Pair<"a"?>; Pair<X> = X X;"#;
    let report = warnings(Conflict, text).concat();
    assert!(report.find("`#[allow(conflict)]` on `Pair`").unwrap() < report.find("#![engine(pda)]").unwrap());
    quiet(Conflict, &text.replace("Pair<X>", "#[allow(conflict)] Pair<X>"));
}

#[test]
fn alternatives_that_resolved_conflicts_make_dead() {
    warns(
        DeadAlternative,
        r#"#![conflicts(yacc)] pub S = A "x" "y" | B "x" "z"; A = "a"; B = "a";"#,
        "of `B`",
    );
    let cut = r#"precedence { left "b"; left "a"; } pub S = A "b" "c" | "a" "b" D; A = "a"; D = "d";"#;
    warns(DeadAlternative, cut, "`a b d` is never read");
    quiet(DeadAlternative, r#"#![conflicts(yacc)] pub S = "i" S | "i" S "e" S | "x";"#);
    quiet(
        DeadAlternative,
        r#"precedence { nonassoc "<"; left "+" "-"; } pub E = E "<" E | E ("+" | "-") E | "n";"#,
    );
}

#[test]
fn no_tree_has_an_alternative_that_is_called_dead() {
    let mut dead = 0;
    for seed in 0..150 {
        let cfg = random::cfg(seed);
        // Each alternative gets a line, and the line's number as its name.
        let text = format!("#![conflicts(yacc)] {}", random::text(&cfg).replace(" | ", "\n| "));
        let lines = text.lines().enumerate().map(|(index, line)| match line.strip_suffix(';') {
            _ if line.contains("token") => format!("{line}\n"),
            Some(line) => format!("{line} -> Line{}End;\n", index + 1),
            None => format!("{line} -> Line{}End\n", index + 1),
        });
        let text: String = lines.collect();
        let compilation = compiled(&text);
        let warnings = compilation.diagnostics.iter().filter(|it| it.lint == Some(DeadAlternative));
        let name = |start| format!("Line{}End", compilation.sources.main().position(start).0);
        let names: Vec<String> = warnings.map(|it| name(it.span().unwrap().range().start)).collect();
        if names.is_empty() || compilation.plan.is_none() {
            continue;
        }
        dead += names.len();
        let parser = parser(&text);
        for word in oracle::words(&random::alphabet(&cfg), 5) {
            let tree = parser.parse_tree(random::spell(&word).as_str()).map(|tree| tree.json().to_string());
            assert!(!tree.is_ok_and(|tree| names.iter().any(|name| tree.contains(name))), "{text}");
        }
    }
    assert!(dead >= 20, "only {dead} dead alternatives");
}

mod depths {
    keller_macros::grammar! {
        #![context(depth: u32)]
        #![generate(parse)]
        skip WS = r"\s+";
        token ID = r"[a-z]+";
        pub S: Vec<u32> = xs:St* => { xs.concat() };
        St: Vec<u32> = ID => { vec![*depth] } | Open xs:S "}" => { *depth -= 1; xs };
        #[inline] Open: () = "{" => { *depth += 1 };
    }
}

#[test]
fn inlined_actions_use_the_context_in_the_order_of_the_text_or_get_a_warning() {
    assert_eq!(depths::parse("a { b { c } }", &mut 0).unwrap(), [0, 1, 2]);

    let grammar = |inline: &str, inner: &str| {
        format!(
            r#"#![context(n: u32)] pub S: () = a:Open "x" b:Inner "y" => {{}} | "{{" "x" c:Inner "z" => {{}};
            {inline} Open: () = "{{" => {{ *n += 1 }}; Inner: u32 = "i" => {{ {inner} }};"#
        )
    };
    warns(ActionOrder, &grammar("#[inline]", "*n"), "the action of `Open` runs after those of `Inner`");
    quiet(Conflict, &grammar("#[inline]", "*n"));
    quiet(ActionOrder, &grammar("#[inline]", "0"));
    let report = warnings(Conflict, &grammar("", "*n")).concat();
    assert!(!report.is_empty() && !report.contains("#[inline]"), "{report}");
    assert!(warnings(Conflict, &grammar("", "*n").replace("*n += 1", "")).concat().contains("#[inline]"));
}

#[test]
fn alternatives_that_share_many_options_have_no_conflict() {
    let modifiers = r#""declare"? "public"? "static"? "abstract"? "final"?"#;
    let text = format!(
        r#"#![engine(dpda)] skip WS = " "; pub S = "export"? {modifiers} "class" | {modifiers} "fn";"#
    );
    assert!(parser(&text).recognize("static fn").is_ok());
    assert!(parser(&text).recognize("export fn").is_err());

    // A real conflict elsewhere does not bring this one back.
    let with_other = text.replace("#![engine(dpda)]", r#"pub E = E "+" E | "n";"#);
    warns(Conflict, &with_other, "`E` is ambiguous");

    for seed in 0..12 {
        let mut rng = Rng::new(seed);
        let chosen: Vec<Vec<usize>> =
            (0..2 + rng.below(2)).map(|_| (0..16).filter(|_| rng.percent(80)).collect()).collect();
        let alternatives = chosen.iter().enumerate().map(|(index, options)| {
            options.iter().map(|option| format!("\"m{option};\"? ")).collect::<String>()
                + &format!("\"end{index}\"")
        });
        let parser =
            parser(&format!("#![engine(dpda)] pub S = {};", alternatives.collect::<Vec<_>>().join(" | ")));
        for _ in 0..40 {
            let (written, end): (Vec<usize>, _) =
                ((0..16).filter(|_| rng.percent(20)).collect(), rng.below(chosen.len()));
            let input =
                written.iter().map(|option| format!("m{option};")).collect::<String>() + &format!("end{end}");
            let is_valid = written.iter().all(|option| chosen[end].contains(option));
            assert_eq!(parser.recognize(input.as_str()).is_ok(), is_valid, "{chosen:?}\n{input}");
        }
    }
}

#[test]
fn a_conflict_that_more_inlining_would_remove_names_the_limit() {
    // The groups differ in their spelling, so the two alternatives share no helper rule.
    let options = |order: fn(usize) -> String| (0..5).map(order).collect::<String>();
    let (first, second) =
        (options(|i| format!("(\"a{i}\" | \"b{i}\")? ")), options(|i| format!("(\"b{i}\" | \"a{i}\")? ")));
    let text = format!("pub S = {first} \"x\" | {second} \"y\";");
    quiet(Conflict, &text);
    let reports = warnings(Conflict, &format!("#![limit(inlining_steps = 1000)] {text}"));
    assert!(reports[0].contains("#![limit(inlining_steps = N)]"), "{}", reports[0]);
}

#[test]
fn costly_parsers() {
    let with = |list: &str| format!(r#"#![engine(pda)] pub S = L "a" "b"; {list}"#);
    for list in [
        r#"L = "a" L | "a";"#,
        r#"L = "a" L?;"#,
        r#"L = X L | (); X = "a" | "x";"#,
        r#"L = "x" T; T = "a" L | ();"#,
    ] {
        warns(Performance, &with(list), "a long `L` takes quadratic time");
    }
    quiet(Performance, &with(r#"L = "a"+;"#));
    quiet(Performance, &with(r#"L = "x" L | "x";"#));
    quiet(Performance, &format!("#![generate(recognize)] {}", with(r#"L = "a" L | "a";"#)));
    quiet(Performance, r#"#![engine(pda)] pub S = "i" S | "i" S "e" S | S "+" S | "x";"#);

    let scanned = r#"#[scan(crate::f)] token S = "x"; pub L = S*;"#;
    warns(Performance, &format!("#![generate(stream)] {scanned}"), "whole input");
    quiet(Performance, scanned);
}

#[test]
fn attributes_with_no_effect() {
    let nested = r#"pub S = "(" S ")" | "x";"#;
    for attribute in ["#[transparent]", "#[collapse]", "#[inline]"] {
        warns(IneffectiveAttribute, &format!(r#"{attribute} pub S = "a" "b";"#), attribute);
    }
    quiet(IneffectiveAttribute, &format!("#[collapse] {nested}"));
    warns(IneffectiveAttribute, &format!("{nested} #![limit(nesting = 200)]"), "top of the file");
    quiet(
        IneffectiveAttribute,
        &format!("#![bytes] #![limit(nesting = 200)] {nested} #![limit(lr_states = 99)]"),
    );
    warns(
        IneffectiveAttribute,
        &format!("#![shape(direct)] #![limit(parse_depth = 9)] {nested}"),
        "parse_depth",
    );
    warns(IneffectiveAttribute, &format!("#![shape(direct)] #![engine(pda)] {nested}"), "`pda`");
    quiet(IneffectiveAttribute, &format!("#![shape(direct)] {nested}"));
}

#[test]
fn labels_that_collide_with_methods_of_views() {
    let with = |rule: &str| format!(r#"token W = r"[a-z]+"; token TEXT = r"[0-9]+"; pub S{rule};"#);
    warns(ShadowedMethod, &with(r#" = "<" span:W TEXT"#), "view.node().span()");
    warns(ShadowedMethod, &with(r#" = "<" node:W TEXT"#), "`node_2`");
    quiet(ShadowedMethod, &with(" = name:W text:TEXT | text:W"));
    quiet(ShadowedMethod, &with(": usize = text:W TEXT => { text.len() }"));
    quiet(ShadowedMethod, &format!("#![generate(recognize)] {}", with(" = span:W TEXT")));
}
