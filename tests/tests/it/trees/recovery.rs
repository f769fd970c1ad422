//! `parse_recovering`.

use std::fmt::Write;
use std::ops::Range;

use keller_generator::front::lower;
use keller_generator::interpret::Interpreter;
use keller_generator::{build_plan, tables};
use keller_runtime::engines::glr::Glr;
use keller_runtime::engines::{ActionFailure, Sink, Stop};
use keller_runtime::error::{ErrorKind, Kind};
use keller_runtime::forest::general::General;
use keller_runtime::format_2::forest::ForestTables;
use keller_runtime::id::{Entry, Production};
use keller_runtime::lexing::{LexTables, Lexer};
use keller_runtime::metadata::Vocabulary;
use keller_runtime::recovery::{PART_LENGTH, Recovery, Repaired};
use keller_runtime::tokens::Token;
use keller_runtime::tree::Node;
use keller_tests::damage::Damage;
use keller_tests::random::Rng;

use super::building::decorated;
use super::real_files::{LUA, PYTHON};
use super::{JSON, SCRIPT, check_coherent, on_every_engine, on_two_engines, parser};

/// Each error, then the input with `[-deleted-]` and `{+inserted+}` tokens.
fn repaired(parser: &Interpreter, input: &str) -> String {
    let (tree, errors) = parser.parse_recovering(input);
    check_coherent(&tree);
    assert_eq!(errors.first(), parser.parse_tree(input).err().as_ref());
    let mut out: String = errors.iter().map(|error| format!("{error}\n")).collect();
    for token in tree.tokens() {
        let _ = match token {
            _ if token.is_error() => write!(out, "[-{}-]", token.text()),
            _ if token.is_missing() => write!(out, "{{+{}+}}", token.name().trim_matches('"')),
            _ => write!(out, "{}", token.text()),
        };
    }
    out.trim_end().to_owned() + "\n\n"
}

fn all_repaired(grammar: &str, inputs: &[&str]) -> String {
    let parser = parser(grammar);
    inputs.iter().map(|input| repaired(&parser, input)).collect()
}

#[test]
fn json_repairs() {
    #[rustfmt::skip]
    let inputs = [
        "", "[1 2]", "[1,]", "[1,,2,,3]", "{\"a\" 1}", "{\"a\": 1 \"b\": 2, \"c\": }", "[1, @, 3]", "[@, @, #]", "[1, 2}",
        "{\"a\": [1, {\"b\"  ", "\"a\": 1, \"b\": 2}", "[1] ] ] ]", "[\"ab\n, 2]", "{\"a\": [1, 2, \"b\": 3}",
        "{\"a\": [1 : : : : : : : : : : : : : : : : : : : : : : : : : : : : : : }, \"b\": 2}",
    ];
    insta::assert_snapshot!(all_repaired(JSON, &inputs));
}

#[test]
fn repairs_keep_modes_brackets_and_indentation_in_step() {
    #[rustfmt::skip]
    let inputs = [
        "a = f(b\nc = d\nif e:\n  g = h\ni = j\n", "a = (b\nc = d\ne = f\n", "a = b\n  c = d\n  e = f\ng = h\n",
        "if a:\nb = c\nd = e\n", "if a:\n    b = c\n  d = e\nf = g\n", "if a\n  b = c\nd = e\n",
        "a = \"text\nb = c\nd = e\n", "a = \"text", "a = b /* c\nd = e\n", "if a:\n  b = f(",
    ];
    insta::assert_snapshot!(all_repaired(SCRIPT, &inputs));
}

#[test]
fn contextual_tokens_are_read_again_after_a_repair() {
    let grammar = r#"
        #![contextual]
        skip WS = " ";
        token DEC = r"[0-9]+";
        token HEX = r"[0-9A-F]+";
        pub S = ("d" "=" DEC ";" | "h" "=" HEX ";")*;
    "#;
    let parser = parser(grammar);
    let (tree, errors) = parser.parse_recovering("h 1F; d = 12;");
    let names: Vec<_> = tree.root().children().map(Node::name).collect();
    assert_eq!((names[2], names[6], errors.len()), ("HEX", "DEC", 1));
    assert_eq!(tree.to_string(), r#"(S "h" (MISSING "=") "1F" ";" "d" "=" "12" ";")"#);
}

#[test]
fn a_grammar_that_needs_the_general_engine_recovers() {
    let parser = parser(r#"#![engine(pda)] pub S = (A "x"* "a" ";" | B "x"* "b" ";")*; A = "k"; B = "k";"#);
    let (tree, errors) = parser.parse_recovering("kxxbkxa;kx?xb;");
    let sexp =
        r#"(S (B "k") "x" "x" "b" (MISSING ";") (A "k") "x" "a" ";" (B "k") "x" (ERROR "?") "x" "b" ";")"#;
    assert_eq!((tree.to_string().as_str(), errors.len()), (sexp, 2));
}

#[test]
fn an_ambiguous_input_gets_a_tree_and_its_error() {
    let parser = parser(r#"#![engine(pda)] pub E = E "+" E | "n";"#);
    let (tree, errors) = parser.parse_recovering("n+n+n");
    assert_eq!((errors.len(), errors[0].kind(), tree.has_errors()), (1, ErrorKind::Ambiguous, false));
    assert_eq!(tree.node_count(), 5);
}

#[test]
fn recovery_stops_at_its_limit_and_keeps_the_rest() {
    let input = format!("[{}0]", "1, 2, 3, , ".repeat(50));
    let parser = parser(&format!("#![limit(recovery_errors = 5)] {JSON}"));
    let (tree, errors) = parser.parse_recovering(input.as_str());
    check_coherent(&tree);
    assert_eq!((errors.len(), errors[5].kind()), (6, ErrorKind::Limit));
    assert!(tree.tokens().any(|token| token.is_error() && token.text().ends_with("0]")));
}

#[test]
fn what_cannot_be_mended_is_one_error_node() {
    let limited = parser(&format!("#![limit(parse_depth = 4)] {JSON}"));
    for input in ["[[[[[[1]]]]]]", "[@, [[[[[1]]]]]]"] {
        let (tree, errors) = limited.parse_recovering(input);
        check_coherent(&tree);
        assert!(tree.root().is_error() && errors.last().unwrap().kind() == ErrorKind::Limit, "{tree}");
    }
}

#[test]
fn a_deep_input_is_closed() {
    let (parser, input) = (parser(JSON), "[{\"a\":".repeat(5_000));
    let (tree, errors) = parser.parse_recovering(input.as_str());
    assert_eq!((errors.len(), tree.tokens().filter(|token| token.is_missing()).count()), (1, 10_001));
    // Every node ends in missing tokens, which its span leaves out.
    let mut rules = tree.root().descendants().filter(|node| !node.is_token());
    assert!(rules.all(|node| node.span().end == input.len()));
}

#[test]
fn any_input_gets_a_lossless_tree_of_a_sentence() {
    let mut mended = 0;
    for seed in 0..60 {
        let (grammar, mut rng) = (decorated(seed), Rng::new(seed));
        for parser in on_two_engines(&grammar, seed) {
            let is_empty = parser.recognize("").is_err_and(|error| error.expected().is_empty());
            for _ in 0..4 {
                let input: String =
                    (0..rng.below(9)).map(|_| *rng.pick(&['a', 'a', 'b', 'b', ' ', '?'])).collect();
                let context = format!("{input:?} on {:?} of\n{grammar}", parser.engine());
                let (tree, errors) = parser.parse_recovering(input.as_str());
                check_coherent(&tree);
                match parser.parse_tree(input.as_str()) {
                    Ok(valid) => assert!(tree == valid && errors.is_empty(), "{context}"),
                    Err(error) => assert_eq!(errors[0], error, "{context}"),
                }
                assert_eq!(tree.root().is_error(), is_empty, "{context}");
                let kept = tree.tokens().filter(|token| !token.is_skipped() && !token.is_error());
                let sentence: String = kept.map(|token| token.name().to_lowercase()).collect();
                assert_eq!(parser.recognize(sentence.as_str()).is_ok(), !is_empty, "{context}");
                mended += usize::from(tree.has_errors());
            }
        }
    }
    assert!(mended >= 369, "{mended}");
}

#[test]
fn of_equal_repairs_the_one_that_ends_most_wins() {
    let grammar = r#"skip WS = " "; token N = r"[a-z]"; precedence { right "="; left "*"; }
        pub Block = Statement*; #[transparent] E = E "*" E | E "=" E | N; Statement = E ";";"#;
    let parser = Interpreter::new(grammar).unwrap();
    assert_eq!(
        parser.parse_recovering("a = b c = d;").0.to_string(),
        r#"(Block (Statement "a" "=" "b" (MISSING ";")) (Statement "c" "=" "d" ";"))"#
    );
}

/// Lines and columns of the errors, and the number of nodes of `rule`.
fn errors_and_count(parser: &Interpreter, input: &str, rule: &str) -> (Vec<(usize, usize)>, usize) {
    let (tree, errors) = parser.parse_recovering(input);
    check_coherent(&tree);
    let count = tree.root().descendants().filter(|node| node.name() == rule).count();
    (errors.iter().map(|error| (error.line(), error.column())).collect(), count)
}

#[test]
fn a_string_with_a_bad_escape_is_one_token_that_stands_for_a_string() {
    for parser in on_every_engine(JSON) {
        for string in [r#""C:\Users""#, r#""\u12""#, r#""\q\"\q, \\""#, "\"a\tb\"", r#""\é: [""#] {
            let input = format!(r#"{{"path": {string}, "a": 1, "b": "x", "c": [2, 3]}}"#);
            assert_eq!(errors_and_count(&parser, &input, "Member"), (vec![(1, 10)], 4), "{input}");
            assert!(repaired(&parser, &input).contains(&format!("\"path\": {{+STRING+}}[-{string}-], ")));
        }
        let (errors, members) = errors_and_count(&parser, r#"{"\k": "\v", "a": 1}"#, "Member");
        assert_eq!((errors, members), (vec![(1, 2), (1, 8)], 2));
    }
}

#[test]
fn an_unclosed_string_ends_with_its_line() {
    let rules = r#"skip WS = r"\s+"; token NAME = r"[a-z]+"; pub File = Stmt*;
        Stmt = NAME "=" Value ";"; Value = NAME | Text | NAME "(" Value ** "," ")";"#;
    let as_pattern = r##"token STRING = r#""[^"\n]*""#; Text = STRING;"##;
    let as_mode = r##"#[push(Str)] token QUOTE = "\""; Text = QUOTE TEXT* UNQUOTE;
        mode Str { token TEXT = r#"[^"\n]+"#; #[pop] token UNQUOTE = "\""; }"##;
    let switching = as_mode.replace("push(Str)", "switch(Str)").replace("#[pop]", "#[switch(main)]");
    for strings in [as_pattern, as_mode, &switching] {
        let parser = parser(&format!("{rules} {strings}"));
        for line in [r#"a = "hello world;"#, r#"a = f(g("x));"#, r#"a = f("x, "y");"#, r#"a = ""#] {
            let input = format!("{line}\nb = c;\nd = \"e\";\nf = g;\nh = i;\n");
            let (errors, statements) = errors_and_count(&parser, &input, "Stmt");
            assert_eq!((errors.len(), statements), (1, 5), "{}", repaired(&parser, &input));
        }
    }
}

#[test]
fn two_slips_on_one_line_are_two_errors() {
    let input = r#"{"a": 1 "b": [2, 3}"#;
    assert_eq!(errors_and_count(&parser(JSON), input, "Member"), (vec![(1, 9), (1, 19)], 2));
}

#[test]
fn no_repair_opens_a_string() {
    let parser = parser(
        r##"skip WS = r"\s+"; token NAME = r"[a-z]+"; #[push(Text)] token QUOTE = "\"";
        mode Text { token TEXT = r#"[^"]+"#; #[pop] token UNQUOTE = "\""; }
        pub File = Let*; Let = "let" NAME "=" Value ";"; Value = QUOTE TEXT? UNQUOTE | NAME;"##,
    );
    let input = "let a = ;\nlet b = c\nlet d = e;\nlet f = g;\n";
    assert_eq!(errors_and_count(&parser, input, "Let"), (vec![(1, 9), (3, 1)], 4));
    let garbage = format!("let a = {}\nlet b = c;\nlet d = e;\n", "= ".repeat(60));
    assert_eq!(errors_and_count(&parser, &garbage, "Let"), (vec![(1, 9)], 3));
}

#[test]
fn a_slip_in_lua_or_python_is_one_error() {
    let lua = [
        "print(a,\nx = 1\ny = 2\n",
        "if f(\n  g()\nend\nh()\n",
        "f(\"a, \"b\", function()\n  g()\nend)\n",
        "t = {\n  { a = \"1.2, b = 3 },\n  { a = \"4\" },\n  { a = \"5\" },\n}\n",
        "local a = b f(g[ + c\nlocal d = e\n",
        "a()\nf =\n  local b\nend\nc()\n",
        "a()\nif b then\n  c()\nd()\ne()\n",
        "a = [[ b\nc ]\nd = 1\n",
    ];
    let python = [
        "def f(a,\n    return a\nb = 1\n",
        "def f():\n    \"\"\"One\n    two.\"\"\n    return 1\ndef g():\n    \"\"\"Three four.\"\"\"\n    return 2\n",
        "\"\"\"One\ntwo three.\n\"\"\nimport a\nb = 1\n",
        "a = f(b'x, g(1))\nb = 2\n",
        "a = b f(g[ + c\nd = e\nif f:\n    pass\n",
    ];
    let [lua, python] =
        [(LUA, &lua[..]), (PYTHON, &python[..])].map(|(grammar, inputs)| all_repaired(grammar, inputs));
    assert!(
        (lua.clone() + &python).split_terminator("\n\n").all(|case| case.matches(": expected").count() == 1)
    );
    insta::assert_snapshot!(lua + &python);
}

#[test]
fn a_long_run_before_the_error_does_not_change_its_repair() {
    let parser =
        parser(r#"pub S = Item*; Item = "a" "x"* "b" "b" "b" "b" | "c" "x"* "d" "d" "d" "d" | ";";"#);
    let slip = format!("a{}dddd;;;;", "x".repeat(54));
    for count in (0..18).chain(998..1004).chain((4020..4110).step_by(9)) {
        let output = repaired(&parser, &(";".repeat(count) + &slip));
        let expected = format!("{{+c+}}[-a-]{}dddd;;;;", "x".repeat(54));
        assert_eq!(output.lines().nth(1).unwrap().trim_start_matches(';'), expected, "after {count}");
    }
}

pub(super) const LUA_SAMPLE: &str = "local function f(a, b)\n  if a.x == \"s\" then\n    return g(b, { 1, k = [[2]] })\n  end\n  \
    for i = 1, #b do t[i] = h(\"x, y\", i) end -- note\nend\n";
pub(super) const PYTHON_SAMPLE: &str = "def f(a, b):\n    \"\"\"Doc.\"\"\"\n    if a.x == \"s\":\n        return g(b, {1: [2,\n    3]})\n    \
    for i in b:  # note\n        t[i], u = h(\"x, y\", i)\n";

/// `sample` with a random slip.
fn damaged(parser: &Interpreter, sample: &str, rng: &mut Rng) -> String {
    let tree = parser.parse_tree(sample).unwrap();
    std::iter::repeat_with(|| rng.pick(&Damage::ALL).apply(&tree, rng)).flatten().next().unwrap().text
}

#[test]
fn far_text_does_not_change_a_repair() {
    for (grammar, sample) in [(LUA, LUA_SAMPLE), (PYTHON, PYTHON_SAMPLE)] {
        let (parser, mut rng, mut broken) = (parser(grammar), Rng::new(1), 0);
        for _ in 0..8 {
            // The stretch around the slip is longer than the bounds of a repair.
            let stretch = sample.repeat(2) + &damaged(&parser, sample, &mut rng) + &sample.repeat(24);
            let repairs_within = |before: &str, after: &str| {
                let input = format!("{before}{stretch}{after}");
                let (tree, errors) = parser.parse_recovering(input.as_str());
                let near = before.len()..before.len() + 4 * sample.len();
                let edits = tree.tokens().filter(|token| token.is_missing() || token.is_error());
                let edits = edits.map(|token| (token.kind(), token.span().start, token.span().len()));
                let errors = errors.iter().map(|error| (Kind::END, error.span().start, 0));
                let near = edits.chain(errors).filter(|(_, start, _)| near.contains(start));
                near.map(|(kind, start, length)| (kind, start - before.len(), length)).collect::<Vec<_>>()
            };
            let alone = repairs_within("", "");
            let before = "x = = 1 1\n".repeat(rng.below(4)) + &sample.repeat(1 + rng.below(40));
            let after = *rng.pick(&[")\n", "end\n", "]]\n", "x = (\n"]);
            assert_eq!(repairs_within(&before, after), alone, "{before}{stretch}{after}");
            broken += usize::from(!alone.is_empty());
        }
        assert!(broken >= 5, "{broken}");
    }
}

/// Calls `check` with the recovery of `grammar`, whose trees come from the GLR engine.
fn with_recovery(grammar: &str, check: impl FnOnce(Recovery, &LexTables, &ForestTables)) {
    let plan = build_plan(lower::from_text(grammar).unwrap(), &mut Vec::new()).unwrap();
    let lr = plan.lr.as_ref().unwrap();
    let endings = tables::recovery::endings(&plan.grammar, &plan.bnf, &lr.automaton);
    let Vocabulary { names, shapes } = &plan.vocabulary;
    let recovery = Recovery::new(Glr::new(&lr.tables, usize::MAX, usize::MAX), &endings, names, shapes, 100);
    let forest = tables::forest::forest_tables(&plan.grammar, &plan.bnf, lr.precedence_resolved);
    check(recovery, &plan.lexer.as_ref().unwrap().tables(), &forest);
}

#[test]
fn parsing_in_parts_gives_what_repairing_the_whole_input_gives() {
    // Labels on long lists, an inlined rule and a scannerless token all write to what lies before a checkpoint.
    let lists = r##"skip WS = r"\s+"; token WORD = r"[a-z]+"; token STRING = r#""[^"\n]*""#;
        pub File = first:Items ("=" second:Items)?; #[transparent] Items = Item*;
        Item = Open inner:Items ")" | Path | value:STRING; Path = WORD ++ "."; Open = "(" ",";"##;
    let inlined = lists.replace("Open =", "#[inline] Open =");
    let item = "(, ab.cd.ef \"g h\" (, i) j.k)\n";
    let scannerless =
        r#"#![scannerless] token WORD = r"[a-z]+"; pub File = Item*; Item = WORD "\n" | "(" Item* ")";"#;
    let cases = [
        (LUA, LUA_SAMPLE),
        (PYTHON, PYTHON_SAMPLE),
        (lists, item),
        (&inlined, item),
        (scannerless, "(abc\n(defgh\n))"),
    ];
    let lengths = [0, 0, 2000, PART_LENGTH - 200, PART_LENGTH, PART_LENGTH + 400];
    for (grammar, sample) in cases {
        let (parser, mut rng) = (parser(grammar), Rng::new(2));
        with_recovery(grammar, |recovery, lexer, forest| {
            for _ in 0..6 {
                // Slips lie on both sides of the end of a part, and close together.
                let mut input = String::new();
                for _ in 0..1 + rng.below(3) {
                    input += &sample.repeat(*rng.pick(&lengths) / sample.len() + rng.below(3));
                    input +=
                        &if rng.percent(25) { ")\n".to_owned() } else { damaged(&parser, sample, &mut rng) };
                }
                input += &sample.repeat(rng.below(3));
                let (input, tokens) = (input.as_str(), Lexer::with_scanner(lexer, input.as_bytes()));
                let whole =
                    recovery.parse_whole(&General::new(recovery.glr, forest, input), Entry(0), tokens, input);
                assert!(parser.parse_recovering(input) == whole, "{input}");
                assert_eq!(whole.1.first(), parser.parse_tree(input).err().as_ref());
            }
        });
    }
}

/// Writes down the tokens that it is given, and fails every reduction after a `true`.
struct Recorder<'a> {
    input: &'a str,
    tokens: Vec<String>,
    failing: Option<Range<usize>>,
}

impl Sink for Recorder<'_> {
    const OBSERVABLE: bool = true;

    fn skip(&mut self, _: Token) {}

    fn shift(&mut self, token: Token) {
        let text = &self.input[token.start..token.end];
        self.failing = (text == "true").then_some(token.start..token.end);
        self.tokens.push(text.to_owned());
    }

    fn shift_missing(&mut self, token: Token) {
        self.tokens.push(format!("<{}>", &self.input[token.start..token.end]));
    }

    fn reduce(&mut self, _: Production) -> Result<(), Stop> {
        let failure = self.failing.take().map(|span| ActionFailure { span, source: "untrue".into() });
        failure.map_or(Ok(()), |failure| Err(Stop::Action(Box::new(failure))))
    }
}

#[test]
fn a_sink_gets_the_repaired_sentence_once_and_outlives_its_failures() {
    with_recovery(JSON, |recovery, lexer, forest| {
        let derive = |input: &str| {
            let mut sink = Recorder { input, tokens: Vec::new(), failing: None };
            let (engine, tokens) =
                (General::new(recovery.glr, forest, input), Lexer::with_scanner(lexer, input.as_bytes()));
            let Repaired { errors, is_complete } =
                recovery.derive(&engine, Entry(0), tokens, input, &mut sink);
            assert!(is_complete);
            (
                sink.tokens.join(" "),
                errors.iter().map(|error| (error.kind(), error.column())).collect::<Vec<_>>(),
            )
        };
        assert_eq!(derive("[true, 1]"), ("[ true , 1 ]".to_owned(), vec![(ErrorKind::Action, 2)]));
        let errors =
            vec![(ErrorKind::UnexpectedToken, 4), (ErrorKind::Action, 7), (ErrorKind::InvalidToken, 13)];
        assert_eq!(derive(r#"[1 2, true, "\q"]"#), (r#"[ 1 <> 2 , true , <"\q"> ]"#.to_owned(), errors));
    });
}
