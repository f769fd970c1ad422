//! The typed views, as a user of `grammar!` meets them.

use keller_generator::codegen::emit::Destination;
use keller_generator::codegen::views;
use keller_generator::front::lower;
use keller_runtime::tree::Node;
use keller_tests::oracle;
use regex::Regex;

use super::building::decorated;

mod json {
    keller_macros::grammar! {
        #![generate(parse_tree, parse_recovering)]
        skip WS = r"\s+";
        token STRING = r#""[^"]*""#;
        token NUMBER = r"[0-9]+";
        pub Value = Object | Array | STRING | NUMBER | "null";
        Object = "{" Member ** "," "}";
        Member = key:STRING ":" value:Value;
        Array = "[" Value ** "," "]";
    }
}

fn outline(value: json::nodes::Value) -> String {
    use json::nodes::Value;
    match value {
        Value::Object(object) => {
            let member =
                |member: json::nodes::Member| format!("{}={}", member.key().text(), outline(member.value()));
            format!("<{}>", object.members().map(member).collect::<Vec<_>>().join(" "))
        }
        Value::Array(array) => format!("({})", array.values().map(outline).collect::<Vec<_>>().join(" ")),
        Value::String(token) | Value::Number(token) if token.is_missing() => "?".into(),
        Value::String(token) | Value::Number(token) => token.text().into(),
        Value::Null(_) => "nil".into(),
    }
}

#[test]
fn a_grammar_with_no_action_has_structs_enums_and_accessors() {
    use json::nodes::{Member, Value, rule, token};
    let tree = json::parse_tree(r#"{"a": [1, null], "b": {}}"#).unwrap();
    let value = Value::cast(tree.root()).unwrap();
    assert_eq!(outline(value), r#"<"a"=(1 nil) "b"=<>>"#);
    assert_eq!((value.node(), value.node().kind()), (tree.root(), rule::VALUE));

    let members: Vec<Member> = tree.root().descendants().filter_map(Node::cast).collect();
    assert_eq!(
        (members[1].text(), members[1].column(), members[1].key().kind()),
        (r#""b": {}"#, 18, token::STRING)
    );
    assert_eq!((members[0].value().text(), Member::cast(tree.root())), ("[1, null]", None));
}

#[test]
fn views_hold_on_a_recovered_tree() {
    for (input, expected) in [(r#"{"a": , "b" @ [1 2"#, r#"<"a"=? "b"=(1 2)>"#), ("", "?"), ("] 1 }", "1")] {
        let (tree, errors) = json::parse_recovering(input);
        assert!(!errors.is_empty());
        assert_eq!(outline(tree.root().cast().unwrap()), expected);
    }
}

// With tables, macros spell out the views.
mod script {
    keller_macros::grammar! {
        #![shape(tables)]
        #![generate(parse_tree)]
        skip WS = r"\s+";
        token NAME = r"[a-z]+";
        token NUMBER = r"[0-9]+";

        pub Program = Statement*;
        #[transparent]
        Statement = Let | Print;
        /// A binding.
        Let = "let" NAME (":" ty:(NAME | List))? "=" Expr ";";
        Print = "print" arguments:Expr **? "," ";" -> Values | "println" ";" -> Line;
        List = "[" NAME "]";

        #[collapse]
        pub Expr = left:Expr op:("+" | "-") right:Product -> Sum | Product;
        #[collapse]
        Product = Atom ("*" Atom)*;
        #[collapse]
        Atom = NUMBER | NAME -> Variable | "(" Expr ")" -> Group;
    }
}

/// One `match` serves the whole ladder.
fn evaluate(expr: script::nodes::Expr) -> i64 {
    use script::nodes::{Expr, token};
    match expr {
        Expr::Sum(sum) if sum.op().kind() == token::PLUS => evaluate(sum.left()) + evaluate(sum.right()),
        Expr::Sum(sum) => evaluate(sum.left()) - evaluate(sum.right()),
        Expr::Product(product) => product.atoms().map(evaluate).product(),
        Expr::Group(group) => evaluate(group.expr()),
        Expr::Number(number) => number.text().parse().unwrap(),
        Expr::Variable(_) => 100,
    }
}

#[test]
fn collapsed_and_transparent_rules_are_enums() {
    use script::nodes::{LetTy, Print, Program, Statement};
    let tree =
        script::parse_tree("let a = b; let c: [d] = 2 * (3 - 1) * 5; print 1, 2 + e,; println;").unwrap();
    let statements: Vec<_> = Program::cast(tree.root()).unwrap().statements().collect();
    let [
        Statement::Let(a),
        Statement::Let(c),
        Statement::Print(Print::Values(print)),
        Statement::Print(Print::Line(_)),
    ] = statements[..]
    else {
        panic!("{statements:?}");
    };
    // The expression is a lone NAME too, and is not taken for the rule's own.
    assert_eq!((a.name().text(), a.expr().text(), a.ty()), ("a", "b", None));
    assert!(matches!(c.ty(), Some(LetTy::List(list)) if list.name().text() == "d"));
    assert_eq!(evaluate(c.expr()), 20);
    assert_eq!(print.arguments().map(evaluate).collect::<Vec<_>>(), [1, 102]);

    for (input, value) in [("7", 7), ("2 * 3", 6), ("2 - 3", -1)] {
        assert_eq!(evaluate(script::expr::parse_tree(input).unwrap().root().cast().unwrap()), value);
    }
}

mod awkward {
    keller_macros::grammar! {
        #![bytes]
        #![generate(parse_tree)]
        #![allow(unused_rule, shadowed_method)]
        pub Node = node:Option cast:Some? type:Self text:View* tree;
        Option = None | Views -> Self;
        Some = "*/`\"\r" | b"\xFF";
        None = "n";
        Views = "w";
        Self = "s";
        View = "v";
        tree = Kind -> Kind;
        Kind = "k";
        TREE = "K";
    }
}

#[test]
fn any_name_is_safe() {
    use awkward::nodes::{Node, Option, Some, Tree};
    let tree = awkward::parse_tree(b"n\xFFsvvk").unwrap();
    let node = Node::cast(tree.root()).unwrap();
    assert!(matches!(node.node_2(), Option::None(_)) && matches!(node.tree(), Tree::Kind(_)));
    assert_eq!(node.cast_2().map(Some::text).unwrap(), b"\xFF");
    assert_eq!((node.type_().text(), node.text().count(), node.node().text().len()), (&b"s"[..], 2, 6));
}

/// An accessor that gives one child would panic without it, and an optional one would hide a second.
#[test]
fn every_accessor_finds_as_many_children_as_it_promises() {
    let structure = Regex::new(r"^ ! \(\w+ < 't > , (\d+)\)").unwrap();
    let accessor = r"-> (?:Option < )?(\w+)[^{]*\{ self \. node \. (views|tokens_of) \((?:token :: )?(\w+)\) \. (one|next)";
    let (accessor, mut checked) = (Regex::new(accessor).unwrap(), 0);
    for seed in 0..100 {
        let text = decorated(seed);
        let Ok(parser) = keller_generator::interpret::Interpreter::new(&text) else { continue };
        let code = views::nodes(
            &lower::from_text(&text).unwrap(),
            &"runtime".parse().unwrap(),
            Destination::Compiler,
        )
        .to_string();
        let promises: Vec<_> = (code.split("struct_view"))
            .filter_map(|code| Some((structure.captures(code)?[1].parse::<u32>().unwrap(), code)))
            .flat_map(|(shape, code)| {
                accessor.captures_iter(code).map(move |found| (shape, found.extract::<4>().1))
            })
            .collect();
        for word in oracle::words(&['a', 'b'], 3) {
            let input: String = word.into_iter().collect();
            let Ok(tree) = parser.parse_tree(input.as_str()) else { continue };
            for node in tree.root().descendants() {
                for &(_, [ty, by, key, take]) in
                    promises.iter().filter(|(shape, _)| node.shape_number() == *shape)
                {
                    let count = match (by, key) {
                        ("tokens_of", name) => {
                            node.views::<Node>(0).filter(|child| child.name() == name).count()
                        }
                        (_, "0") => node.views::<Node>(0).filter(|child| child.name() == ty).count(),
                        (_, label) => node.views::<Node>(label.parse().unwrap()).count(),
                    };
                    // A root that only wraps a collapsed child is not viewed as the rule's struct.
                    let is_wrapper = text.contains("#[collapse] pub") && node.children().count() == 1;
                    assert!(
                        count == 1 || count == 0 && take == "next" || is_wrapper,
                        "{by} {key} of {node} in\n{text}"
                    );
                    checked += 1;
                }
            }
        }
    }
    assert!(checked >= 601, "{checked}");
}
