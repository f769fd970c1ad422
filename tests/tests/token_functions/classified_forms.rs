//! `#[classify]` beside the other features of a grammar.

use keller_runtime::ErrorKind;

use crate::shown;

/// Generics, several contexts, two classified tokens, and a kind that has a pattern of its own.
mod generic {
    keller_macros::grammar! {
        #![bytes]
        #![generics(<T: AsRef<[u8]>>)]
        #![context(units: Vec<T>, copy largest: usize, is_odd: dyn Fn(&[u8]) -> bool)]
        #![limit(parse_depth = 20)]

        skip SPACE = " "+;
        #[classify(|word| if units.iter().any(|unit| unit.as_ref() == word) { UNIT } else { r#type })]
        #[kinds(r#type, UNIT)]
        token WORD = r"[a-z]+";
        token r#type;
        token UNIT = "%";
        #[classify(|digits| if digits.len() > largest || is_odd(digits) { ODD } else { EVEN })]
        #[kinds(EVEN, ODD)]
        token NUMBER = r"[0-9]+";
        token EVEN;
        token ODD;

        pub Amounts = (EVEN UNIT | ODD r#type | "(" Amounts ")")*;
    }
}

/// Contextual tokens, modes, indentation and messages.
mod lexed {
    keller_macros::grammar! {
        #![contextual]
        #![context(macros: Vec<&'input str>)]

        skip SPACE = " "+;
        token NEWLINE = "\n";
        indentation { newline NEWLINE; indent INDENT; dedent DEDENT; }
        #[classify(|name| if macros.contains(&name) { MACRO } else { PLAIN })]
        #[kinds(PLAIN, MACRO)]
        token NAME = r"[a-zA-Z]+";
        token PLAIN;
        token MACRO;

        pub Lines: usize = lines:Line* => { lines.into_iter().sum() };
        Line: usize =
              Definition+ NEWLINE                          => { 0 }
            | Definition MACRO ":" NEWLINE INDENT n:Lines DEDENT => { n + 1 }
            | MACRO "!" NEWLINE                            => { 1 }
            | PLAIN "=" PLAIN NEWLINE                      => { 0 };
        Definition: () = "def" name:NAME => { macros.push(name) };

        messages {
            "x = MACRO" => "a macro has no value";
            "MACRO = x" => "a macro cannot be assigned";
        }
    }
}

// Tests on the next token. A line break ends a declaration, and only a type is split by `@adjacent`.
in_both_shapes! {
    #![context(types: Vec<&'input str>)]
    #![generate(parse, parse_repaired)]

    skip SPACE = r"\s+";
    #[classify(|name| if types.contains(&name) { TYPE } else { VARIABLE })]
    #[kinds(VARIABLE, TYPE)]
    token NAME = r"[a-z]+";
    token VARIABLE;
    token TYPE;

    pub Items: String = items:Item* => { items.into_iter().collect() };
    Item: char =
          "type" names:(!@new_line NAME)+ (@new_line | @end) => { types.extend(names); 'd' }
        | "&" @adjacent TYPE                                 => { 'r' }
        | "?" &NAME                                          => { 'q' }
        | TYPE                                               => { 't' }
        | VARIABLE                                           => { 'v' };
}

#[test]
fn tests_on_the_next_token_apply_before_and_after_classification() {
    let text = "type a b\nb c &a ? c type c\nc";
    assert_eq!(both!(parser => parser::parse(text, &mut Vec::new())).as_deref(), Ok("dtvrqvdt"));
    let text = "type a\n& a ? ? b type b\nb";
    let (items, errors) = both!(parser => parser::parse_repaired(text, &mut Vec::new()));
    assert_eq!(errors.first(), both!(parser => parser::parse(text, &mut Vec::new())).err().as_ref());
    assert_eq!(errors[0].span(), 9..10);
    assert!(items.unwrap().ends_with("vdt"), "{errors:?}");
}

#[test]
fn a_classifier_sees_every_context() {
    let is_odd = &mut |digits: &[u8]| digits[digits.len() - 1] % 2 == 1;
    let mut recognize = |text: &str| generic::recognize(text.as_bytes(), &mut vec!["km"], 2, is_odd);
    assert_eq!(recognize("2 km (4 % 3 cats) 100 cats"), Ok(()));
    assert_eq!(recognize("2 % 3 km").unwrap_err().to_string(), "1:7: expected type, found `km`");
    let deep = "(2 km ".repeat(30);
    let error = recognize(&deep).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.span().start > 30, "{error}");
    let errors = generic::parse_recovering(deep.as_bytes(), &mut vec!["km"], 2, is_odd).1;
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.kind())), [ErrorKind::Limit]);
}

#[test]
fn a_lexer_with_state_reads_classified_tokens() {
    let text = "def def\ndef m m:\n  m!\n  x = y\nm!\n";
    assert_eq!(lexed::parse(text, &mut Vec::new()), Ok(3));
    let (count, errors) = lexed::parse_repaired("def m\nx = m\ndef n x:\n  n!\nm = y\nn!\n", &mut Vec::new());
    let messages = [
        "2:5: a macro has no value",
        "3:7: expected the end of the line, MACRO or `def`, found `x`",
        "5:3: a macro cannot be assigned",
    ];
    assert_eq!((count, shown(&errors)), (Some(3), messages.map(String::from).to_vec()));
}
