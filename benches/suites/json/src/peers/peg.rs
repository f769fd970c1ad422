//! peg.

use crate::value::Value;

pub fn parse(input: &str) -> Option<Value<'_>> {
    json::document(input).ok()
}

peg::parser! {
    grammar json() for str {
        pub rule document() -> Value<'input> = _ value:value() { value }

        rule value() -> Value<'input> = value:(
              text:string() { Value::String(text) }
            / digits:$(number()) { Value::Number(digits) }
            / "{" _ members:member() ** ("," _) "}" { Value::Object(members) }
            / "[" _ items:value() ** ("," _) "]" { Value::Array(items) }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }
            / "null" { Value::Null }
        ) _ { value }

        rule member() -> (&'input str, Value<'input>) = key:string() _ ":" _ value:value() { (key, value) }

        rule string() -> &'input str = "\"" text:$(quiet!{([^ '"' | '\\' | '\0'..='\x1f'] / escape())*}) "\"" { text }

        rule escape() = "\\" (['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>)

        rule number() = quiet!{
            "-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." ['0'..='9']+)? (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?
        }

        rule _ = quiet!{[' ' | '\t' | '\r' | '\n']*}
    }
}
