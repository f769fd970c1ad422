//! Validates each argument as a URI, and prints its components.
//!
//! ```text
//! cargo run -p keller-example-uri -- 'http://[::1]:8080/a?b#c'
//! ```

use std::process::ExitCode;

use keller_runtime::Error;

// The grammar is regular, so `uri::recognize` is a finite automaton.
keller_runtime::include_grammar!(mod uri);

const COMPONENTS: [&str; 9] = [
    "scheme",
    "userinfo",
    "host",
    "port",
    "path_abempty",
    "path_absolute",
    "path_rootless",
    "query",
    "fragment",
];

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for argument in std::env::args().skip(1) {
        match uri::recognize(&argument).and_then(|()| components(&argument)) {
            Ok(components) => println!("{argument}: {components}"),
            Err(error) => {
                eprintln!("{}", error.render("argument", argument.as_str()));
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}

fn components(input: &str) -> Result<String, Error> {
    // `1.2.3.4` is both an address and a name. The RFC takes the first alternative, as `first` does.
    let tree = uri::parse_forest(input)?.first();
    let nodes = tree.root().descendants().filter(|node| COMPONENTS.contains(&node.name()));
    Ok(nodes.map(|node| format!("{}={}", node.name(), node.text())).collect::<Vec<_>>().join(" "))
}

#[cfg(test)]
mod tests {
    use super::{components, uri};

    #[test]
    fn valid_uris_are_accepted() {
        for input in ["urn:isbn:0451450523", "file:///etc/hosts", "HTTP://[::ffff:10.0.0.1]/%7Ea", "about:"] {
            assert_eq!(uri::recognize(input), Ok(()), "{input}");
        }
    }

    #[test]
    fn a_fault_is_found_at_its_column() {
        for (input, column) in [("1a:b", 1), ("http://a b", 9), ("http://[1::2::3]", 14), ("a:%4g", 5)] {
            assert_eq!(uri::recognize(input).unwrap_err().column(), column, "{input}");
        }
    }

    #[test]
    fn a_uri_is_taken_apart() {
        let expected = "scheme=ssh userinfo=me host=10.0.0.1 port=22 path_abempty=/a/b query=c fragment=d";
        assert_eq!(components("ssh://me@10.0.0.1:22/a/b?c#d").unwrap(), expected);
    }
}
