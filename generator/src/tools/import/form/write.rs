//! Writes the intermediate form as the text of a `.keller` file, with its source map.
//!
//! This writer makes only the line breaks that carry meaning or that comments need. The formatter then
//! indents, wraps and aligns the text, so an import is laid out as `keller fmt` would leave it.

use super::{Alternative, Attribute, Definition, Expr, Item, ItemKind, Line, Piece, Role, spelling};
use crate::base::source::Span;
use crate::tools::import::Imported;

/// Writes a whole file.
pub fn write(items: &[Item]) -> Imported {
    let mut writer = Writer { out: Imported::default() };
    writer.items(items);
    writer.out.formatted()
}

struct Writer {
    out: Imported,
}

/// How tightly an expression binds in Keller's notation, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Infix,
    Sequence,
    /// A list binds more tightly than a sequence, but `a b ++ c` is easier to read with parentheses.
    List,
    Attributed,
    Labelled,
    Postfix,
    Atom,
}

impl Writer {
    fn items(&mut self, items: &[Item]) {
        for item in items {
            self.lines(&item.lines);
            let is_rule = matches!(
                item.kind,
                ItemKind::Definition(Definition { role: Role::Rule | Role::EntryRule, .. })
            );
            self.attributes(&item.attributes, if is_rule { "\n" } else { " " });
            self.item(&item.kind);
        }
    }

    fn item(&mut self, kind: &ItemKind) {
        match kind {
            ItemKind::Lines => return,
            ItemKind::Setting(attribute) => self.attribute("#![", attribute),
            ItemKind::Statement(words) => {
                self.join(words, " ", Binding::Attributed);
                self.out.write(";");
            }
            ItemKind::Block { head, items } => {
                self.piece(head);
                self.out.write(" {\n");
                self.items(items);
                self.out.write("}");
            }
            ItemKind::External { token, ty, pattern } => {
                self.expr(token, Binding::Atom);
                self.optional_piece(": ", ty);
                self.optional_piece(" = ", pattern);
                self.out.write(";");
            }
            ItemKind::Definition(definition) => self.definition(definition),
        }
        self.out.write("\n");
    }

    fn definition(&mut self, definition: &Definition) {
        let Definition { role, name, parameters, ty, alternatives, is_vertical } = definition;
        debug_assert!(!alternatives.is_empty(), "the notation cannot say that a rule has no alternative");
        self.out.write(match role {
            Role::Rule => "",
            Role::EntryRule => "pub ",
            Role::Token => "token ",
            Role::Skip => "skip ",
            Role::Fragment => "fragment ",
        });
        self.piece(name);
        for (index, parameter) in parameters.iter().enumerate() {
            self.out.write(if index == 0 { "<" } else { ", " });
            self.piece(parameter);
        }
        self.out.write(if parameters.is_empty() { "" } else { ">" });
        self.optional_piece(": ", ty);
        self.out.write(" =");
        // A comment runs to the end of its line, so any but a last remark needs a line per alternative.
        let is_vertical = *is_vertical && alternatives.len() > 1
            || alternatives.iter().any(|alternative| !alternative.lines.is_empty())
            || alternatives.iter().rev().skip(1).any(|alternative| alternative.remark.is_some());
        for (index, alternative) in alternatives.iter().enumerate() {
            self.out.write(if is_vertical { "\n" } else { " " });
            self.lines(&alternative.lines);
            self.out.write(if index == 0 { "" } else { "| " });
            self.alternative(alternative, alternatives.len() == 1);
            self.out.write(if index + 1 == alternatives.len() { ";" } else { "" });
            if let Some(remark) = &alternative.remark {
                self.out.write(&format!(" {}", spelling::comment(remark)));
            }
        }
    }

    /// Writes an alternative without its comments. A choice in it needs no parentheses if the
    /// alternative `is_alone`, and has nothing that would then belong to only one of the choices.
    fn alternative(&mut self, alternative: &Alternative, is_alone: bool) {
        let Alternative { attributes, body, name, action, .. } = alternative;
        let is_bare = attributes.is_empty() && name.is_none() && action.is_none();
        self.attributes(attributes, " ");
        self.expr(body, if is_alone && is_bare { Binding::Choice } else { Binding::Infix });
        self.optional_piece(" -> ", name);
        if let Some(action) = action {
            self.out.write(if action.gives_result { " =>? " } else { " => " });
            self.piece(&action.block);
        }
    }

    /// Writes `expr`, in parentheses if it binds less tightly than `required`.
    fn expr(&mut self, expr: &Expr, required: Binding) {
        let needs_parentheses = binding(expr) < required;
        self.out.write(if needs_parentheses { "(" } else { "" });
        let suffix = |ignores_case: &bool| if *ignores_case { "i" } else { "" };
        match expr {
            Expr::Word(word) => self.piece(word),
            Expr::Literal { text, ignores_case } => {
                self.text(&(spelling::literal(&text.text) + suffix(ignores_case)), text.origin)
            }
            Expr::Pattern { source, ignores_case } => {
                self.text(&(spelling::pattern(&source.text) + suffix(ignores_case)), source.origin)
            }
            Expr::Instance(template, arguments) => {
                self.piece(template);
                self.out.write("<");
                self.join(arguments, ", ", Binding::Attributed);
                self.out.write(">");
            }
            Expr::Sequence(items) if items.is_empty() => self.out.write("()"),
            Expr::Sequence(items) => self.join(items, " ", Binding::Attributed),
            Expr::Choice(choices) => self.join(choices, " | ", Binding::Infix),
            Expr::Group(alternatives) => {
                for (index, alternative) in alternatives.iter().enumerate() {
                    self.out.write(if index == 0 { "(" } else { " | " });
                    self.alternative(alternative, alternatives.len() == 1);
                }
                self.out.write(")");
            }
            Expr::Labelled(label, item) => {
                self.piece(label);
                self.out.write(":");
                self.expr(item, Binding::Postfix);
            }
            Expr::Attributed(attribute, item) => {
                self.attributes(std::slice::from_ref(attribute), " ");
                self.expr(item, Binding::List);
            }
            Expr::Repeat(item, count) => {
                self.expr(item, Binding::Atom);
                self.out.write(&spelling::count(*count));
            }
            Expr::List { item, separator, may_be_empty } => {
                self.expr(item, Binding::Atom);
                self.out.write(if *may_be_empty { " ** " } else { " ++ " });
                self.expr(separator, Binding::Atom);
            }
            Expr::Infix(operator, operands) => {
                self.join(operands, &format!(" {operator} "), Binding::Sequence)
            }
        }
        self.out.write(if needs_parentheses { ")" } else { "" });
    }

    fn join(&mut self, exprs: &[Expr], between: &str, required: Binding) {
        for (index, expr) in exprs.iter().enumerate() {
            self.out.write(if index > 0 { between } else { "" });
            self.expr(expr, required);
        }
    }

    /// Writes outer attributes, with `after` after each.
    fn attributes(&mut self, attributes: &[Attribute], after: &str) {
        for attribute in attributes {
            self.attribute("#[", attribute);
            self.out.write(after);
        }
    }

    fn attribute(&mut self, opener: &str, Attribute { name, arguments, origin }: &Attribute) {
        self.text(&format!("{opener}{name}"), *origin);
        if !arguments.is_empty() {
            self.out.write("(");
            self.join(arguments, ", ", Binding::Choice);
            self.out.write(")");
        }
        self.text("]", *origin);
    }

    fn lines(&mut self, lines: &[Line]) {
        for line in lines {
            match line {
                Line::Blank if self.out.text.is_empty() || self.out.text.ends_with("\n\n") => continue,
                Line::Blank => {}
                Line::Comment(text) => self.out.write(&spelling::comment(text)),
            }
            self.out.write("\n");
        }
    }

    /// Writes `sign` and `piece`, if there is a piece.
    fn optional_piece(&mut self, sign: &str, piece: &Option<Piece>) {
        if let Some(piece) = piece {
            self.out.write(sign);
            self.piece(piece);
        }
    }

    fn piece(&mut self, piece: &Piece) {
        self.text(&piece.text, piece.origin);
    }

    fn text(&mut self, text: &str, origin: Option<Span>) {
        match origin {
            Some(origin) => self.out.write_from(text, origin),
            None => self.out.write(text),
        }
    }
}

fn binding(expr: &Expr) -> Binding {
    match expr {
        Expr::Choice(_) => Binding::Choice,
        Expr::Infix(..) => Binding::Infix,
        Expr::Sequence(items) if !items.is_empty() => Binding::Sequence,
        Expr::List { .. } => Binding::List,
        Expr::Attributed(..) => Binding::Attributed,
        Expr::Labelled(..) => Binding::Labelled,
        Expr::Repeat(..) => Binding::Postfix,
        Expr::Word(_)
        | Expr::Literal { .. }
        | Expr::Pattern { .. }
        | Expr::Instance(..)
        | Expr::Sequence(_)
        | Expr::Group(_) => Binding::Atom,
    }
}
