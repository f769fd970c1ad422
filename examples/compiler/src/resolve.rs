//! Name resolution: a pass after parsing, which runs on broken files too.

use crate::ast::{Expr, Name, Statement};

/// Each use of a name that no `let` in scope has declared, in the order of the text.
pub fn undeclared<'t>(program: &'t [Statement<'t>]) -> Vec<&'t Name<'t>> {
    let mut resolver = Resolver::default();
    resolver.block(program);
    resolver.undeclared
}

#[derive(Default)]
struct Resolver<'t> {
    in_scope: Vec<&'t str>,
    undeclared: Vec<&'t Name<'t>>,
}

impl<'t> Resolver<'t> {
    fn block(&mut self, statements: &'t [Statement<'t>]) {
        let outer = self.in_scope.len();
        for statement in statements {
            match statement {
                // The name is declared even if its value is broken, so its uses cause no further errors.
                Statement::Let(name, value) => {
                    self.expr(value);
                    self.in_scope.push(name.text);
                }
                Statement::Print(values) => values.iter().for_each(|value| self.expr(value)),
                Statement::While(condition, body) => {
                    self.expr(condition);
                    self.block(body);
                }
            }
        }
        self.in_scope.truncate(outer);
    }

    fn expr(&mut self, expr: &'t Expr<'t>) {
        match expr {
            Expr::Variable(name) if !self.in_scope.contains(&name.text) => self.undeclared.push(name),
            Expr::Binary(left, _, right) => {
                self.expr(left);
                self.expr(right);
            }
            Expr::Number(_) | Expr::Variable(_) | Expr::Error(_) => {}
        }
    }
}
