//! The editor attributes, as lowering checks them. `keller-lsp` tests what they mean.

use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};

use super::read;

#[test]
fn an_attribute_that_cannot_take_effect_is_an_error() {
    for (grammar, marked, message) in [
        (r#"#[highlight(strng)] S = "a";"#, "strng", "no highlight class"),
        (r#"#[outline(a = func)] S = a:"a";"#, "func", "no outline kind"),
        (r#"#[outline(a)] S = a:"a";"#, ")", "`name = function`"),
        (r#"#[define(a, before)] S = a:"a";"#, "before", "no visibility"),
        (r#"#[define(a namespace = b)] S = a:"a";"#, "namespace", "`,` or `)`"),
        (r#"#[use(a, after)] S = a:"a";"#, "after", "`namespace = name`"),
        (r#"#[use(nme)] S = name:"a";"#, "nme", "no child here has the label"),
        (r#"#[use(a.c)] S = a:T; T = b:"b";"#, "c", "no child here has the label"),
        (r#"S = #[use(b)] a:"a" -> A | b:"b" -> B;"#, "b", "no child here has the label"),
        (r#"#[scope(b)] S = T; T = b:"b";"#, "b", "no child here has the label"),
        (r#"S = #[scope] "a" | "b";"#, "#[scope]", "cannot tell this alternative"),
        (r#"S = "s" (#[scope] "a");"#, "#[scope]", "a group leaves no node"),
        (r#"S = T; #[transparent] #[scope] T = "t";"#, "#[scope]", "`T` is transparent"),
        (r#"#[scope] S = #[scope(a)] a:"a";"#, "#[scope(a)]", "only one scope"),
        (r#"#[define(a, inside)] S = a:"a";"#, "#[define(a, inside)]", "opens none"),
        (r#"#[use(a, namespace = types)] S = a:"a";"#, "types", "has the namespace `types`"),
        (r#"S = T; #[scope] token T = "t";"#, "#[scope]", "only one highlight class"),
        (r#"token T = F; #[highlight(string)] fragment F = "f"; S = T;"#, "#[highlight(string)]", "a token"),
    ] {
        let diagnostics = read(grammar).diagnostics;
        let [error] = &diagnostics[..] else { panic!("{grammar}: {diagnostics:?}") };
        assert!(error.is_error() && error.message.contains(message), "{grammar}: {}", error.message);
        assert_eq!(&grammar[error.span().unwrap().range()], marked, "{grammar}");
    }
}

#[test]
fn the_attributes_change_no_generated_code() {
    let annotated = r#"
        «#[highlight(label)]» token NAME = r"[a-z]+";
        «#[scope(hides = labels, items,)] #[outline(items.name = field)]» pub File = items:(Item | Pair<NAME>)*;
        Item = «#[define(name, hoisted, namespace = labels)] #[define(name as "it",)]» ":" Inner -> Label
            | «#[use(name, namespace = labels,)] #[highlight(keyword, name = none)]» ">" name:NAME;
        #[transparent] Inner = name:NAME ";";
        «#[scope] #[define(x, inside)]» Pair<X> = "(" x:X ")";
    "#;
    let code = |text: String| {
        let compilation = keller_generator::compile(Source::new("a", text), &Options::new(), &mut NoIncludes);
        assert_eq!(compilation.diagnostics, []);
        compilation.rust().unwrap()
    };
    assert!(
        code(annotated.replace(['«', '»'], "")) == code(annotated.split(['«', '»']).step_by(2).collect())
    );
}

#[test]
fn the_formatter_keeps_attributes_above_an_alternative() {
    let formatted = "\
S =
      #[scope] #[use(a)]
      #[highlight(a = type)]
      a:\"a\"            -> A
    | #[scope] \"b\" \"c\" -> B
    | #[scope]
      #[prec(P)] \"d\"   -> D;
";
    let untidy = formatted.replace("  ", " ");
    assert_eq!(keller_generator::format::format(&untidy).unwrap(), formatted);
}
