//! The runtime's features `serde` and `miette`.

use keller_runtime::report::Errors;
use keller_runtime::{Error, ErrorKind};
use miette::{Diagnostic, NamedSource, NarratableReportHandler, Report};
use serde_json::{Value, json};

mod list {
    keller_macros::grammar! {
        #![generate(recognize, parse, parse_tree, parse_recovering)]
        skip WS = r"\s+";
        token NUM = r"[0-9]+";
        pub List: u8 = "[" first:List ("," List)* "]" -> Nested => { first } | n:NUM -> Leaf => { n.parse()? };
    }
}

mod bytes {
    keller_macros::grammar! { #![bytes] #![generate(parse_tree)] pub Packet = b"\xFF"; }
}

mod ambiguous {
    keller_macros::grammar! { #![engine(pda)] #![allow(conflict)] #![generate(parse_tree)] pub S = S S | "s"; }
}

/// The values of `field` in each node of a serialised tree.
fn column(nodes: &Value, field: &str) -> Value {
    nodes.as_array().unwrap().iter().map(|node| node[field].clone()).collect()
}

#[test]
fn a_tree_is_its_nodes_in_preorder() {
    let tree = list::parse_tree("[\n7]").unwrap();
    let nodes = serde_json::to_value(&tree).unwrap();
    assert_eq!(column(&nodes, "parent"), json!([null, 0, 0, 0, 3, 0]));
    assert_eq!(column(&nodes, "role"), json!(["rule", "token", "skipped", "rule", "token", "token"]));
    assert_eq!(column(&nodes, "text"), json!([null, "[", "\n", null, "7", "]"]));
    let inner = tree.root().child("first").unwrap();
    assert_eq!(
        serde_json::to_string(&inner).unwrap(),
        concat!(
            r#"[{"parent":null,"role":"rule","name":"List","alternative":"Leaf","label":"first","#,
            r#""span":{"start":2,"end":3},"position":{"line":2,"column":1},"text":null},"#,
            r#"{"parent":0,"role":"token","name":"NUM","alternative":null,"label":"n","#,
            r#""span":{"start":2,"end":3},"position":{"line":2,"column":1},"text":"7"}]"#,
        )
    );
    // postcard writes the length of a sequence first, and fails if it is not given.
    assert_eq!(postcard::to_allocvec(&tree).unwrap()[0], 6);
}

#[test]
fn repairs_and_bytes_are_kept() {
    let input = "[1, 2 ?, [3";
    let nodes = serde_json::to_value(list::parse_recovering(input).0).unwrap();
    let (roles, texts) = (column(&nodes, "role"), column(&nodes, "text"));
    assert!(
        ["error", "missing"].iter().all(|role| roles.as_array().unwrap().contains(&json!(role))),
        "{roles}"
    );
    assert_eq!(texts.as_array().unwrap().iter().filter_map(Value::as_str).collect::<String>(), input);

    let nodes = serde_json::to_value(bytes::parse_tree(b"\xFF").unwrap()).unwrap();
    assert_eq!(column(&nodes, "text"), json!([null, [255]]));
}

#[test]
fn a_deep_tree_needs_no_deep_stack() {
    let depth = 10_000;
    let input = format!("{}1{}", "[".repeat(depth), "]".repeat(depth));
    let round_trip = move || {
        let text = serde_json::to_string(&list::parse_tree(&input).unwrap()).unwrap();
        serde_json::from_str::<Vec<Value>>(&text).unwrap().len()
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(round_trip).unwrap();
    assert_eq!(thread.join().unwrap(), 3 * depth + 2);
}

#[test]
fn errors_come_back_equal() {
    let mut errors: Vec<Error> =
        ["[1 2]", "[[1]", "?", "[256]"].map(|input| list::parse(input).unwrap_err()).into();
    errors.push(ambiguous::parse_tree("sss").unwrap_err());
    assert!(
        errors[1].opener().is_some()
            && errors[3].kind() == ErrorKind::Action
            && errors[4].readings().is_some()
    );
    for error in errors {
        let from_json: Error = serde_json::from_str(&serde_json::to_string(&error).unwrap()).unwrap();
        let from_bytes: Error = postcard::from_bytes(&postcard::to_allocvec(&error).unwrap()).unwrap();
        for copy in [from_json, from_bytes] {
            assert_eq!((&copy, copy.opener(), copy.readings()), (&error, error.opener(), error.readings()));
        }
    }
}

#[test]
fn an_error_has_the_documented_fields() {
    let error = list::recognize("[1").unwrap_err();
    let kind = |index: usize| json!(error.expected()[index].kind());
    let mut fields = json!({
        "kind": "unexpected_end",
        "message": error.message(),
        "span": {"start": 2, "end": 2},
        "position": {"line": 1, "column": 3},
        "found": {"kind": 0, "text": "", "display": "end of input"},
        "expected": [{"kind": kind(0), "name": ",", "display": "`,`"}, {"kind": kind(1), "name": "]", "display": "`]`"}],
        "incomplete": true,
        "opener": {"start": 0, "end": 1},
        "readings": null,
    });
    assert_eq!(json!(error), fields);
    fields["span"]["start"] = json!(3);
    assert!(
        serde_json::from_value::<Error>(fields).unwrap_err().to_string().contains("ends before it starts")
    );
}

fn rendered(report: Report, input: &str) -> String {
    let (report, mut text) =
        (report.with_source_code(NamedSource::new("list.txt", input.to_owned())), String::new());
    NarratableReportHandler::new().render_report(&mut text, &*report).unwrap();
    text
}

#[test]
fn an_error_labels_its_span_and_its_opener() {
    let input = "[1,\n [2]";
    let error = list::recognize(input).unwrap_err();
    let labels: Vec<_> =
        error.labels().unwrap().map(|label| (label.offset(), label.len(), label.primary())).collect();
    assert_eq!(labels, [(8, 0, true), (0, 1, false)]);
    let text = rendered(error.into(), input);
    assert!(
        ["list.txt", "opened here", "the input ends here"].iter().all(|part| text.contains(part)),
        "{text}"
    );
}

#[test]
fn every_short_input_gives_errors_that_miette_can_show() {
    let pieces = ["", "[", "]", "1", "\n", "\r\n", "é", "\u{feff}"];
    for number in 0..pieces.len().pow(3) {
        let input: String = [1, 8, 64].map(|place| pieces[number / place % 8]).concat();
        let errors = list::parse_recovering(&input).1;
        let messages: Vec<String> = errors.iter().map(|error| error.position().to_string()).collect();
        let Err(errors) = Errors::check(errors) else { continue };
        assert_eq!(errors.related().unwrap().count(), messages.len());
        let text = rendered(errors.into(), &input);
        assert!(text.matches("Begin snippet").count() >= messages.len(), "{input:?}\n{text}");
        assert!(messages.iter().all(|it| text.contains(it)), "{input:?}\n{text}");
    }
}
