//! The classes that are inferred for tokens.

use crate::client::Client;

#[test]
fn a_token_has_the_class_that_its_strings_suggest() {
    for (declaration, text, class) in [
        (r#"token T = "while";"#, "while", Some("keyword")),
        (r#"token T = r"(?i)select";"#, "SeLeCt", Some("keyword")),
        (r##"token T = "#include";"##, "#include", Some("keyword")),
        (r#"token T = r"\p{XID_Start}\p{XID_Continue}*";"#, "é1", Some("variable")),
        (r#"token T = r"\w+";"#, "x1", Some("variable")),
        (r#"token T = r"[-+]?[0-9]+|nan";"#, "-1", Some("number")),
        (r#"token T = r"[rb]?'[^']*'";"#, "r'a'", Some("string")),
        (r#"token T = "<<" .. ">>";"#, "<<a>>", Some("string")),
        (r#"token T = r"[-+*]=?";"#, "+=", Some("operator")),
        (r#"token T = "::";"#, "::", Some("operator")),
        (r#"token T = "(";"#, "(", None),
        (r#"skip C = r"%.*"; T = ();"#, "% a", Some("comment")),
        (r#"skip C = r"\s+"; T = ();"#, " ", None),
        (r#"#[highlight(type_parameter)] token T = "t";"#, "t", Some("typeParameter")),
        (r#"#[highlight(none)] token T = "t";"#, "t", None),
        (r#"#[highlight(regexp)] T = "t";"#, "t", Some("regexp")),
    ] {
        let (language, _) = crate::client::language(&format!("pub S = T; {declaration}"));
        let mut client =
            Client::start(|input, output| keller_lsp::LanguageServer::new("", language).serve(input, output));
        let capabilities = &client.request("initialize", serde_json::json!({}))["result"]["capabilities"];
        client.open(text);
        let number = client.ask("semanticTokens/full", (0, 0))["result"]["data"][3].as_u64();
        let legend = &capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
        assert_eq!(number.and_then(|number| legend[number as usize].as_str()), class, "{declaration}");
    }
}
