//! A parser for Lua 5.4, and a use of its typed views.

keller_runtime::include_grammar!(pub mod lua);

use keller_runtime::Error;
use keller_runtime::tree::{Node, View};
use lua::nodes::{Expression, Field, Statement};

/// A function that has a name.
#[derive(Debug, PartialEq, Eq)]
pub struct Function<'a> {
    /// As it is written, such as `Account:deposit`.
    pub name: &'a str,
    /// The line on which the name stands.
    pub line: usize,
}

/// The functions that `text` declares or assigns, nested ones too, in order.
///
/// ```
/// let text = "
///     local function open() end
///     function Account:deposit(amount)
///         local total, log = 0, function() end
///     end
///     M.hooks = { close = function() end, function() end }
///     M.run = function() end";
/// let found: Vec<_> = keller_example_lua::functions(text)?.iter().map(|f| (f.line, f.name)).collect();
/// assert_eq!(found, [(2, "open"), (3, "Account:deposit"), (4, "log"), (6, "close"), (7, "M.run")]);
/// # Ok::<(), keller_runtime::Error>(())
/// ```
pub fn functions(text: &str) -> Result<Vec<Function<'_>>, Error> {
    let tree = lua::parse_tree(text)?;
    let mut names = Vec::new();
    for node in tree.root().descendants() {
        match node.cast() {
            Some(Statement::Function(function)) => names.push(function.name().node()),
            Some(Statement::LocalFunction(function)) => names.push(function.name()),
            Some(Statement::Local(local)) => {
                names.extend(bound_to_functions(local.names().map(|name| name.name()), local.values()));
            }
            Some(Statement::Assignment(assignment)) => {
                names.extend(bound_to_functions(assignment.targets().map(View::node), assignment.values()));
            }
            _ => {}
        }
        if let Some(Field::Named(field)) = node.cast() {
            names.extend(bound_to_functions([field.name()], [field.value()]));
        }
    }
    Ok(names.into_iter().map(|name| Function { name: &text[name.span()], line: name.line() }).collect())
}

/// Those of `names` whose value is a function.
fn bound_to_functions<'t>(
    names: impl IntoIterator<Item = Node<'t>>,
    values: impl IntoIterator<Item = Expression<'t>>,
) -> impl Iterator<Item = Node<'t>> {
    let pairs = names.into_iter().zip(values);
    pairs.filter(|(_, value)| matches!(value, Expression::Function(_))).map(|(name, _)| name)
}
