//! Parses each JSON file named on the command line, and says what it holds or where it is wrong.

use std::process::ExitCode;

use keller_example_json::{Value, json};

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for path in std::env::args_os().skip(1) {
        let name = path.to_string_lossy();
        let text = std::fs::read_to_string(&path).map_err(|error| format!("{name}: {error}"));
        let summary = text.and_then(|text| match json::parse(&text) {
            Ok(value) => Ok(describe(&value)),
            Err(error) => Err(error.render(&name, text.as_str()).to_string()),
        });
        match summary {
            Ok(summary) => println!("{name}: {summary}"),
            Err(message) => {
                eprintln!("{message}");
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}

fn describe(value: &Value) -> String {
    match value {
        Value::Null => "null".to_owned(),
        Value::Bool(truth) => truth.to_string(),
        Value::Number(number) => format!("the number {number}"),
        Value::String(text) => format!("the string {:?}", text.decode()),
        Value::Array(items) => format!("an array of length {}", items.len()),
        Value::Object(members) => {
            let keys: Vec<_> = members.iter().map(|(key, _)| key.decode()).collect();
            format!("an object with the keys {keys:?}")
        }
    }
}
