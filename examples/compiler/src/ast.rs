//! The abstract syntax tree. It borrows its names from the source.

use std::ops::Range;

#[derive(Debug, PartialEq)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Range<usize>,
}

#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    Let(Name<'a>, Expr<'a>),
    Print(Vec<Expr<'a>>),
    While(Expr<'a>, Vec<Statement<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    Number(i32),
    Variable(Name<'a>),
    Binary(Box<Expr<'a>>, &'a str, Box<Expr<'a>>),
    /// An expression whose error has been reported. Later passes say nothing more about it.
    Error(Range<usize>),
}
