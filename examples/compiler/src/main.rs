//! The front end of a small compiler. It reads a program from standard input, and reports the errors of
//! syntax, of actions and of name resolution in one run. It prints the AST even if there are errors.

mod ast;
mod resolve;

use std::process::ExitCode;

mod parser {
    keller_macros::grammar! {
        #![generate(parse_repaired)]
        use super::ast::{Expr, Name, Statement};

        skip WS = r"\s+";
        skip COMMENT = r"//[^\n]*";
        #[display("a name")] token NAME = r"[a-z_]+";
        #[display("a number")] token NUMBER = r"[0-9]+";

        precedence { nonassoc "<"; left "+" "-"; left "*"; }

        pub Block: Vec<Statement<'input>> = Statement*;

        #[display("a statement")]
        Statement: Statement<'input> =
              "let" name:Name "=" value:Expr ";"        => { Statement::Let(name, value) }
            | "print" values:Expr ++ "," ";"            => { Statement::Print(values) }
            | "while" condition:Expr "{" body:Block "}" => { Statement::While(condition, body) };

        #[display("an expression")]
        #[fallback(Expr::Error)]
        Expr: Expr<'input> =
              a:Expr op:("<" | "+" | "-" | "*") b:Expr => { Expr::Binary(Box::new(a), op, Box::new(b)) }
            | "(" Expr ")"
            | digits:NUMBER => { Expr::Number(digits.parse()?) }
            | name:Name     => { Expr::Variable(name) };

        Name: Name<'input> = text:NAME span:@ => { Name { text, span } };
    }
}

/// The AST of `source`, and the offset and the message of each error, in the order of the text.
fn analyse(source: &str) -> (Vec<ast::Statement<'_>>, Vec<(usize, String)>) {
    let (program, errors) = parser::parse_repaired(source);
    let program = program.unwrap_or_default();
    let mut reports: Vec<_> =
        errors.iter().map(|error| (error.span().start, error.message().to_owned())).collect();
    let undeclared = resolve::undeclared(&program).into_iter();
    reports.extend(undeclared.map(|name| (name.span.start, format!("`{}` is not declared", name.text))));
    reports.sort();
    (program, reports)
}

fn line_of(offset: usize, source: &str) -> usize {
    1 + source[..offset].matches('\n').count()
}

fn main() -> std::io::Result<ExitCode> {
    let source = std::io::read_to_string(std::io::stdin())?;
    let (program, reports) = analyse(&source);
    println!("{program:#?}");
    for (offset, message) in &reports {
        eprintln!("line {}: {message}", line_of(*offset, &source));
    }
    Ok(if reports.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

#[test]
fn every_error_is_reported_once_and_the_ast_survives() {
    let source = "\
let width = ;
let height = 99999999999;
while width < 3 {
    let area = width * height
    print area;
}
print area;
";
    let (program, reports) = analyse(source);
    let lines: Vec<_> =
        reports.iter().map(|(offset, message)| (line_of(*offset, source), &message[..])).collect();
    assert_eq!(lines.iter().map(|&(line, _)| line).collect::<Vec<_>>(), [1, 2, 5, 7]);
    assert_eq!(lines[0].1, "expected an expression, found `;`");
    assert_eq!(lines[3].1, "`area` is not declared");
    assert_eq!(program.len(), 4);
    assert!(matches!(&program[1], ast::Statement::Let(_, ast::Expr::Error(span)) if span.len() == 11));
    assert!(matches!(&program[2], ast::Statement::While(_, body) if body.len() == 2));
}
