//! A calculator with variables. It evaluates each line of standard input.

use std::collections::HashMap;

type Variables = HashMap<String, f64>;

mod calculator {
    keller_macros::grammar! {
        #![context(variables: Variables)]
        #![generate(parse)]
        use super::Variables;

        skip WS = r"\s+";
        #[display("a number")] token NUMBER = r"[0-9]+(\.[0-9]+)?";
        #[display("a name")] token NAME = r"[a-z]+";

        precedence { left "+" "-"; left "*" "/"; right NEG; right "^"; }

        pub Line: f64 =
              Expr
            | name:NAME "=" value:Expr => { variables.insert(name.to_owned(), value); value };

        #[display("an expression")]
        Expr: f64 =
              a:Expr "+" b:Expr       => { a + b }
            | a:Expr "-" b:Expr       => { a - b }
            | a:Expr "*" b:Expr       => { a * b }
            | a:Expr "/" b:Expr       => { a / b }
            | a:Expr "^" b:Expr       => { a.powf(b) }
            | #[prec(NEG)] "-" e:Expr => { -e }
            | "(" e:Expr ")"          => { e }
            | digits:NUMBER           => { digits.parse()? }
            | name:NAME               => { *variables.get(name).ok_or(format!("`{name}` has no value"))? };
    }
}

fn main() -> std::io::Result<()> {
    let mut variables = Variables::new();
    for line in std::io::stdin().lines() {
        let line = line?;
        match calculator::parse(&line, &mut variables) {
            Ok(value) => println!("{value}"),
            Err(error) => eprintln!("{}", error.render("input", line.as_str())),
        }
    }
    Ok(())
}

#[test]
fn evaluates_with_precedence_and_variables() {
    let variables = &mut Variables::new();
    assert_eq!(calculator::parse("x = -2 ^ 2 + 3 * (4 - 1)", variables), Ok(5.0));
    assert_eq!(calculator::parse("x / 2", variables), Ok(2.5));
    assert_eq!(calculator::parse("x + y", variables).unwrap_err().to_string(), "1:5: `y` has no value");
    let error = calculator::parse("1 + * 2", variables).unwrap_err();
    assert_eq!(error.to_string(), "1:5: expected an expression, found `*`");
}
