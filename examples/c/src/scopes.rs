//! Which identifiers are typedef names at each point of a file (6.2.1 of the standard).
//!
//! Every declaration goes on one stack, with its place in the text. Scopes nest, so what a scope has declared
//! is on top when it ends, and the place at which the scope began is enough to take it off again.

use std::borrow::Cow;
use std::collections::HashMap;

/// The ordinary identifiers that are in scope. Labels, tags and members have name spaces of their own, and
/// never hide a typedef name.
#[derive(Debug, Default)]
pub struct Scopes<'a> {
    /// The declarations that are in scope or hidden, the newest last.
    bindings: Vec<Binding<'a>>,
    /// For each name, whether each of its `bindings` is a typedef, the newest last.
    meanings: HashMap<Cow<'a, str>, Vec<bool>>,
    /// Whether the current declaration has `typedef`. One flag will do: a declaration can hold parameters
    /// and members, but no other declaration.
    in_typedef: bool,
}

/// A declaration of a name.
#[derive(Debug)]
pub struct Binding<'a> {
    name: Cow<'a, str>,
    /// An offset inside the scope that the declaration belongs to.
    offset: usize,
}

/// What a declarator declares.
#[derive(Debug)]
pub struct Declared<'a> {
    binding: Binding<'a>,
    /// What the parameter list that is nearest to the name has declared, if there is such a list.
    parameters: Option<Vec<Binding<'a>>>,
}

impl<'a> Declared<'a> {
    pub(crate) fn new(name: &'a str, offset: usize) -> Self {
        Self { binding: Binding { name: normalized(name), offset }, parameters: None }
    }

    /// The same declarator, followed by a parameter list. In `int (*f(int a))(int b)`, only `a` is `f`'s own.
    pub(crate) fn with(self, parameters: Vec<Binding<'a>>) -> Self {
        Self { parameters: self.parameters.or(Some(parameters)), ..self }
    }
}

impl<'a> Scopes<'a> {
    /// Whether `name` is a typedef name. After a parse, this tells those of the file's own scope.
    pub fn is_typedef(&self, name: &str) -> bool {
        self.meanings.get(&*normalized(name)).and_then(|meanings| meanings.last()) == Some(&true)
    }

    pub(crate) fn begin_typedef(&mut self) {
        self.in_typedef = true;
    }

    pub(crate) fn end_declaration(&mut self) {
        self.in_typedef = false;
    }

    /// Declares a name of the current declaration.
    pub(crate) fn declare(&mut self, declared: Declared<'a>) {
        self.bind(declared.binding, self.in_typedef);
    }

    /// Declares a parameter or an enumeration constant, which is no type even inside a `typedef`.
    pub(crate) fn declare_other(&mut self, declared: Declared<'a>) {
        self.bind(declared.binding, false);
    }

    /// Declares a function whose declarator ends at `end`, and its parameters in a scope that begins there.
    pub(crate) fn define(&mut self, function: Declared<'a>, end: usize) -> Result<(), &'static str> {
        self.end_declaration();
        self.bind(function.binding, false);
        for parameter in function.parameters.ok_or("only a function can have a body")? {
            self.bind(Binding { offset: end, ..parameter }, false);
        }
        Ok(())
    }

    /// Ends the scope that began at `start`, and returns what it had declared.
    pub(crate) fn close(&mut self, start: usize) -> Vec<Binding<'a>> {
        let outer = self.bindings.iter().rposition(|binding| binding.offset < start);
        let closed = self.bindings.split_off(outer.map_or(0, |last| last + 1));
        for binding in &closed {
            self.meanings.get_mut(&binding.name).and_then(Vec::pop);
        }
        closed
    }

    fn bind(&mut self, binding: Binding<'a>, is_typedef: bool) {
        self.meanings.entry(binding.name.clone()).or_default().push(is_typedef);
        self.bindings.push(binding);
    }
}

/// `name` with each universal character name decoded, since `\u00e9` and `é` spell the same identifier.
fn normalized(name: &str) -> Cow<'_, str> {
    let Some((head, escapes)) = name.split_once('\\') else { return Cow::Borrowed(name) };
    let mut decoded = head.to_owned();
    for piece in escapes.split('\\') {
        let length = if piece.starts_with('u') { 5 } else { 9 };
        let code = piece.get(1..length).and_then(|digits| u32::from_str_radix(digits, 16).ok());
        decoded.extend(code.and_then(char::from_u32));
        decoded += piece.get(length..).unwrap_or_default();
    }
    Cow::Owned(decoded)
}
