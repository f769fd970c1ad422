//! Precedence by alternative, against ANTLR's precedence climbing and against yacc's rules.

use keller_generator::interpret::Interpreter;
use keller_generator::options::{Engine, Options};
use keller_generator::source::{NoIncludes, Source};
use keller_generator::workbench::Language;
use keller_tests::random::Rng;

use super::differential::seeds;
use super::{ENGINES, count, parser, parser_on};

/// The tree of `input` with only its brackets, or the error.
fn grouping(parser: &Interpreter, input: &str) -> String {
    fn print(node: keller_runtime::tree::Node<'_>) -> String {
        match node.name() {
            "E" if node.children().count() > 1 => {
                format!("({})", node.children().map(print).collect::<String>())
            }
            _ => node.text().to_owned(),
        }
    }
    parser.parse_tree(input).map_or_else(|error| format!("{:?}", error.kind()), |tree| print(tree.root()))
}

fn messages(grammar: &str) -> Vec<String> {
    let compiled = keller_generator::compile(Source::new("g", grammar), &Options::new(), &mut NoIncludes);
    compiled.diagnostics.into_iter().map(|diagnostic| diagnostic.message).collect()
}

/// Checks the groupings, from which it also takes the inputs.
fn check(grammar: &str, engine: Engine, groupings: &[&str]) {
    let parser = parser(grammar);
    assert_eq!(parser.engine(), engine, "{grammar}");
    for expected in groupings {
        let input = expected.replace(['(', ')'], "");
        assert_eq!(grouping(&parser, &input), *expected, "{grammar}");
        assert_eq!(count(&parser, &input), "1", "{input}\n{grammar}");
        assert_eq!(parser.parse_forest(&*input).unwrap().tree(), parser.parse_tree(&*input));
    }
}

#[test]
fn operators_that_are_rules() {
    let grammar = r#"precedence { nonassoc LESS; left ADD; left MUL; right NEG; right "^"; }
        E = #[prec(ADD)] E AddOp E | #[prec(MUL)] E MulOp E | #[prec(LESS)] E "<" E
          | #[prec(NEG)] AddOp E | E "^" E | "a";
        AddOp = "+" | "-"; MulOp = "*" | "/";"#;
    check(grammar, Engine::Dpda, &["((a-(a*a))+a)", "((-a)/(-(a^(a^a))))", "((a^(-a))*a)", "((a+a)<(a*a))"]);
    assert_eq!(messages(grammar), [""; 0]);
    assert_eq!(parser(grammar).recognize("a<a<a").unwrap_err().span().start, 3);
    assert_eq!(grouping(&parser_on("cyk", grammar), "a-a*a+a"), "((a-(a*a))+a)");
}

#[test]
fn juxtaposition_beside_a_dangling_else() {
    let grammar = r#"precedence { left ";"; nonassoc "t"; nonassoc "e"; left "+" "-"; left "*"; left APPLY; }
        E = "i" E "t" E ("e" E)? | E ";" E | E ("+" | "-" | "*") E | #[prec(APPLY)] E Argument | "a";
        Argument = "a" | "[" E "]";"#;
    check(
        grammar,
        Engine::Dpda,
        &["(((aa)a)+((aa)*a))", "(iat(iatae(a+a)))", "((iat(aa));a)", "(iat(iataea)ea)"],
    );
    let lambda = r#"precedence { right "."; left APPLY; } E = #[prec(APPLY)] E E | "." E | "a";"#;
    check(lambda, Engine::Dpda, &["((aa)a)", "((aa)(.((aa)a)))"]);
}

#[test]
fn operators_of_several_tokens_and_tokens_with_two_levels() {
    let shift = r#"precedence { left LESS; left SHIFT; }
        E = #[prec(LESS)] E "<" E | #[prec(SHIFT)] E "<" "<" E | "a";"#;
    check(shift, Engine::Pda, &["((a<((a<<a)<<a))<a)"]);
    let two_rules = r#"precedence { left LOW; left HIGH; }
        S = "x" E | "y" T;
        E = #[prec(LOW)] E "+" E | #[prec(HIGH)] E "*" E | "a";
        T = #[prec(HIGH)] T "+" T | #[prec(LOW)] T "*" T | "a";"#;
    let parser = parser_on("dpda", two_rules);
    let top_operator = |input| {
        parser.parse_tree(input).unwrap().root().last_child().unwrap().children().nth(1).unwrap().span()
    };
    assert_eq!((top_operator("xa+a*a"), top_operator("ya+a*a")), (2..3, 4..5));
}

/// yacc weighs the alternative against the token, so here `+` groups to the left although its level says right.
#[test]
fn a_rule_that_yacc_resolves_keeps_its_trees() {
    let grammar =
        r#"precedence { right "+"; left "*"; right HIGH; } E = #[prec(HIGH)] E "+" E | E "*" E | "a";"#;
    check(grammar, Engine::Dpda, &["((a+a)+a)", "((a*a)+a)", "((a+a)*a)"]);
    let defaults = r#"#![conflicts(yacc)] precedence { left ADD; } E = #[prec(ADD)] E "+" E | "a";"#;
    check(defaults, Engine::Dpda, &["(a+(a+a))"]);
}

#[test]
fn levels_by_order() {
    let grammar = r#"#[precedence(order)]
        E = E "[" E "]" | #[assoc(right)] E "^" E | "-" E | E ("*" | "/") E | E "+" E | E "!" | "~" E
          | #[assoc(nonassoc)] E "<" E | #[assoc(right)] E "?" E ":" E | "a";"#;
    let groupings =
        ["(-(a^(a^(a[(a+a)]))))", "(a*(~(a+a)))", "(((a+a)!)*a)", "((a*(~a))<a)", "(a?(a?a:a):(a?a:a))"];
    check(grammar, Engine::Dpda, &groupings);
    assert_eq!(grouping(&parser(grammar), "a<a<a"), "UnexpectedToken");
    assert_eq!(messages(grammar), [""; 0]);
}

#[test]
fn a_long_sum_needs_no_forest() {
    for attributes in ["#![engine(pda)]", "#![ambiguity(first)]"] {
        let grammar = r#"#[precedence(order)] E = E "<" "<" E | E Add E | E "<" E | "a"; Add = "+" | "-";"#;
        let parser = parser(&format!("{attributes} #![limit(forest_memory = 20000)] {grammar}"));
        for operator in ["+", "<<", "<"] {
            assert!(parser.parse_tree(&*["a"; 400].join(operator)).is_ok(), "{operator}");
        }
    }
}

#[test]
fn forests_show_the_rule_as_it_is_written() {
    for engine in ENGINES {
        let parser = parser_on(engine, r#"#[precedence(order)] E = E "*" E | E "+" E | E "*" E | "a";"#);
        let forest = parser.parse_forest("a+a*a").unwrap();
        assert!(forest.nodes().all(|node| node.name() == "E"));
        assert_eq!(forest.root().readings().map(|it| it.alternative().index()).collect::<Vec<_>>(), [1, 2]);
    }
}

#[test]
fn the_workbench_follows_the_levels() {
    let language =
        Language::read(r#"#[precedence(order)] E = E "*" E | #[assoc(nonassoc)] E "<" E | "a";"#).unwrap();
    assert!(language.is_ambiguous(5).unwrap().reason.contains("no conflict after precedence"));
    assert!(language.derivation("a<a*a").unwrap().starts_with("   E\n=> E \"<\" E\n=> \"a\" \"<\" E\n"));
    assert!(!language.contains("a<a<a").unwrap());
    assert!(language.ignore_precedence().contains("a<a<a").unwrap());
}

#[test]
fn tests_on_the_next_token_tell_operators_apart() {
    let grammar =
        r#"skip WS = " "; #[precedence(order)] E = E ">" @adjacent ">" E | E "+" E | E ">" E | "a";"#;
    assert_eq!(grouping(&parser(grammar), "a > a >> a + a"), "(a>((a>>a)+a))");
    assert!(parser(grammar).recognize("a > > a").is_err());
}

#[test]
fn mistakes_are_reported() {
    for (grammar, message) in [
        (
            r#"E = #[assoc(right)] E "^" "a" | "a";"#,
            "`assoc` belongs on an alternative of a rule with `#[precedence(order)]`",
        ),
        (
            r#"precedence { left A; } #[precedence(order)] E = #[prec(A)] E "+" E | "a";"#,
            "this alternative has a level already",
        ),
        (r#"#[precedence(order)] E = E "+" E | E "+" E | "a";"#, "`E` is ambiguous: `a + a` has two trees"),
    ] {
        assert_eq!(messages(grammar)[0], message, "{grammar}");
    }
}

/// The symbols of an alternative, where `E` is the rule and any other character a token.
type Form = String;

/// Draws forms, each with the tokens that `token` gives.
fn forms(rng: &mut Rng, mut token: impl FnMut(&mut Rng) -> char) -> Vec<Form> {
    let shapes = ["E_E", "E_E", "E_E", "_E", "_E", "E_", "E_", "E_E_E", "E__E", "E_E_", "_E_"];
    let mut form =
        |rng: &mut Rng| rng.pick(&shapes).chars().map(|c| if c == '_' { token(rng) } else { c }).collect();
    let mut forms: Vec<Form> = (0..2 + rng.below(4)).map(|_| form(rng)).collect();
    forms.insert(rng.below(forms.len() + 1), "a".to_owned());
    forms
}

fn spell(form: &str, token: impl Fn(char) -> String) -> String {
    form.chars().map(|c| if c == 'E' { "E ".to_owned() } else { token(c) + " " }).collect()
}

fn sentence(rng: &mut Rng, forms: &[Form], budget: &mut usize) -> String {
    let Some(left) = budget.checked_sub(1) else { return "a".to_owned() };
    *budget = left;
    rng.pick(forms)
        .chars()
        .map(|c| if c == 'E' { sentence(rng, forms, budget) } else { c.to_string() })
        .collect()
}

/// ANTLR's rewriting of a left-recursive rule, run by backtracking: `e[p] = (primary | prefix e[q]) (operator)*`.
struct Climber<'a> {
    forms: &'a [Form],
    groups_right: &'a [bool],
    input: Vec<char>,
}

impl Climber<'_> {
    /// Every parse from `at` that uses only operators before the index `limit`, best first, with its end.
    fn operand(&self, at: usize, limit: usize) -> Vec<(String, usize)> {
        let bases = (0..self.forms.len()).filter(|&index| !self.forms[index].starts_with('E'));
        bases
            .flat_map(|index| self.rest(index, None, at))
            .flat_map(|(left, at)| self.operators(left, at, limit))
            .collect()
    }

    fn operators(&self, left: String, at: usize, limit: usize) -> Vec<(String, usize)> {
        let mut indices: Vec<usize> =
            (0..limit).filter(|&index| self.forms[index].starts_with('E')).collect();
        indices.sort_by_key(|&index| !self.forms[index].ends_with('E'));
        let longer = indices.into_iter().flat_map(|index| self.rest(index, Some(&left), at));
        longer.flat_map(|(left, at)| self.operators(left, at, limit)).chain([(left.clone(), at)]).collect()
    }

    /// The parses of a form, after its left operand if it has one.
    fn rest(&self, index: usize, left: Option<&str>, at: usize) -> Vec<(String, usize)> {
        let (form, mut parses) = (&self.forms[index], vec![(left.unwrap_or("").to_owned(), at)]);
        for (position, symbol) in form.char_indices().skip(usize::from(left.is_some())) {
            let is_last = position + 1 == form.len();
            let limit =
                if is_last { index + usize::from(self.groups_right[index]) } else { self.forms.len() };
            let next = |at| match symbol {
                'E' => self.operand(at, limit),
                _ => Vec::from_iter(
                    (self.input.get(at) == Some(&symbol)).then(|| (symbol.to_string(), at + 1)),
                ),
            };
            parses = parses
                .iter()
                .flat_map(|(text, at)| {
                    next(*at).into_iter().map(move |(more, at)| (text.clone() + &more, at))
                })
                .collect();
        }
        parses
            .into_iter()
            .map(|(text, at)| (if form.len() > 1 { format!("({text})") } else { text }, at))
            .collect()
    }
}

/// Operators share their tokens, so the same token has several levels, and many inputs several trees.
#[test]
fn order_gives_the_tree_of_precedence_climbing() {
    for seed in seeds(120) {
        let mut rng = Rng::new(seed);
        let forms = forms(&mut rng, |rng| *rng.pick(&['+', '*', '-', '!']));
        let groups_right: Vec<bool> = forms.iter().map(|_| rng.percent(30)).collect();
        let alternatives = forms.iter().zip(&groups_right).map(|(form, &right)| {
            format!("{}{}", if right { "#[assoc(right)] " } else { "" }, spell(form, |c| format!("\"{c}\"")))
        });
        let text = format!(
            "#![ambiguity(first)] #[precedence(order)] E = {};",
            alternatives.collect::<Vec<_>>().join("| ")
        );
        let parser = parser(&text);
        for _ in 0..12 {
            let input = sentence(&mut rng, &forms, &mut 4);
            let climber =
                Climber { forms: &forms, groups_right: &groups_right, input: input.chars().collect() };
            let whole = climber.operand(0, forms.len()).into_iter().find(|&(_, end)| end == input.len());
            assert_eq!(grouping(&parser, &input), whole.unwrap().0, "{input}\n{text}");
        }
    }
}

/// Each token is used once. Hiding it in a rule must change nothing, and must leave the parser deterministic.
#[test]
fn named_levels_give_the_trees_of_yacc() {
    for seed in seeds(80) {
        let (mut rng, mut letters) = (Rng::new(seed), 'b'..='z');
        let forms = forms(&mut rng, |_| letters.next().unwrap());
        let levels: Vec<usize> = forms.iter().map(|_| rng.below(3)).collect();
        let sides = [0; 3].map(|_| *rng.pick(&["left", "left", "right", "nonassoc"]));
        let [by_token, by_alternative] = [false, true].map(|hides| {
            let token = |c: char| if hides { format!("Op<\"{c}\">") } else { format!("\"{c}\"") };
            let at_level = |level| {
                forms.iter().zip(&levels).filter(move |it| *it.1 == level).flat_map(|it| it.0.chars())
            };
            let members = |level| {
                at_level(level)
                    .filter(|&c| !hides && c != 'E')
                    .map(|c| format!(" \"{c}\""))
                    .collect::<String>()
            };
            let lines: String =
                (0..3).map(|level| format!("{} L{level}{}; ", sides[level], members(level))).collect();
            let alternatives = forms
                .iter()
                .zip(&levels)
                .map(|(form, level)| format!("#[prec(L{level})] {}", spell(form, token)));
            format!("precedence {{ {lines}}} E = {}; Op<T> = T;", alternatives.collect::<Vec<_>>().join("| "))
        });
        let (expected, found) = (parser_on("dpda", &by_token), parser_on("dpda", &by_alternative));
        for _ in 0..20 {
            let input = sentence(&mut rng, &forms, &mut 6);
            assert_eq!(grouping(&found, &input), grouping(&expected, &input), "{input}\n{by_alternative}");
        }
    }
}
