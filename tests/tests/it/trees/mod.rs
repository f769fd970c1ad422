//! What a parser's users see: trees, errors and recovery.

mod building;
mod cases;
mod documents;
mod examples;
mod expected;
mod lines;
mod messages;
mod real_files;
mod recovery;
mod shapes;
mod views;

use keller_generator::interpret::Interpreter;
use keller_runtime::tree::{Node, Tree};

fn parser(grammar: &str) -> Interpreter {
    Interpreter::new(grammar).unwrap_or_else(|refused| panic!("{refused}"))
}

/// The grammar on the engine that Keller chooses, and on each other that takes it and gives trees.
fn on_every_engine(grammar: &str) -> Vec<Interpreter> {
    on_engines(grammar, &["dpda", "pda", "cyk"])
}

/// The grammar on the engine that Keller chooses, and on one other.
fn on_two_engines(grammar: &str, seed: u64) -> Vec<Interpreter> {
    on_engines(grammar, &[["dpda", "pda", "cyk"][seed as usize % 3]])
}

fn on_engines(grammar: &str, engines: &[&str]) -> Vec<Interpreter> {
    let forced = |engine| Interpreter::new(&format!("#![engine({engine})]\n{grammar}")).ok();
    Interpreter::new(grammar).ok().into_iter().chain(engines.iter().filter_map(forced)).collect()
}

/// Checks that the tree holds the whole input, and that every way through it agrees with the others.
fn check_coherent(tree: &Tree) {
    assert_eq!(tree.tokens().map(Node::text).collect::<String>(), tree.text());
    assert_eq!(tree.root().parent(), None);
    let (mut leaves, mut pending) = (Vec::new(), vec![tree.root()]);
    while let Some(node) = pending.pop() {
        leaves.extend(node.is_token().then_some(node));
        let all: Vec<Node> = node.children_with_skipped().collect();
        let children: Vec<Node> = node.children().collect();
        assert!(all.iter().copied().filter(|child| !child.is_skipped()).eq(children.iter().copied()));
        assert!(all.iter().all(|child| child.parent() == Some(node)), "{tree}");
        assert_eq!(
            (node.first_child(), node.last_child()),
            (children.first().copied(), children.last().copied())
        );
        for (index, child) in children.iter().enumerate() {
            assert_eq!(child.next_sibling(), children.get(index + 1).copied(), "{child:?} in {tree}");
            assert_eq!(child.previous_sibling(), children[..index].last().copied(), "{child:?} in {tree}");
        }
        let with_text = || children.iter().map(|child| child.span()).filter(|span| !span.is_empty());
        if let (Some(first), Some(last)) = (with_text().next(), with_text().next_back()) {
            assert_eq!(node.span(), first.start..last.end, "{tree}");
        }
        pending.extend(all.into_iter().rev());
    }
    assert!(leaves.into_iter().eq(tree.tokens()));
}

const JSON: &str = r##"
    skip WS = r"[ \t\r\n]+";
    #[display("a string")] token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    #[display("a number")] token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    #[display("a value")] pub Value = Object | Array | STRING | NUMBER | "true" | "false" | "null";
    Object = "{" Member ** "," "}";
    Member = key:STRING ":" value:Value;
    Array = "[" Value ** "," "]";
"##;

/// Indentation, brackets that suspend it, nested comments, and strings with a mode of their own.
const SCRIPT: &str = r##"
    skip SPACE = r"[ \t]+";
    #[nested] #[display("a comment")] skip COMMENT = "/*" .. "*/";
    token NEWLINE = r"\r?\n";
    #[display("a name")] token NAME = r"[a-z]+";
    #[push(Text)] token QUOTE = "\"";
    mode Text { token TEXT = r#"[^"\n]+"#; #[pop] token UNQUOTE = "\""; }
    indentation { newline NEWLINE; indent INDENT; dedent DEDENT; brackets "(" ")"; }
    pub File = Statement*;
    #[transparent] Statement = Assign | If;
    Assign = NAME "=" Value NEWLINE;
    If = "if" Value ":" NEWLINE INDENT Statement+ DEDENT;
    #[display("a value")] #[transparent] Value = NAME | Call | String;
    Call = NAME "(" Value ** "," ")";
    String = QUOTE TEXT? UNQUOTE;
"##;
