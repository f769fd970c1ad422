//! Name resolution, against a generator of Lua that knows what each of its names refers to.

use std::collections::BTreeMap;

use crate::client::{LUA, language};

/// Writes random Lua, with a plain stack of the visible locals.
struct Program {
    random: fastrand::Rng,
    text: String,
    /// Each visible local with the offset of its definition, the innermost last.
    locals: Vec<(&'static str, usize)>,
    /// For the offset of each name that is a variable, the offset of its definition, or `None` for a global.
    bindings: BTreeMap<usize, Option<usize>>,
}

impl Program {
    /// Writes `text`. In it, `E` is an expression, `B` a block and `U` a use. `D` is a new local, which is
    /// visible from the next `!`. `<` and `>` enclose a scope, and `F` is a field.
    fn write(&mut self, template: &str, depth: usize) {
        let (mut pending, mut marks) = (Vec::new(), Vec::new());
        for c in template.chars() {
            let (name, at) = (["a", "b", "c"][self.random.usize(..3)], self.text.len());
            match c {
                'E' => self.pick(
                    &["U", "1", "U.F", "U + E", "{ F = E, [E] = U }", "U:F(E)", "function <(D, D)! B end>"],
                    3,
                    depth,
                ),
                'B' => (0..self.random.usize(..4)).for_each(|_| self.statement(depth)),
                'U' => {
                    let local = self.locals.iter().rfind(|local| local.0 == name);
                    self.bindings.insert(at, local.map(|local| local.1));
                }
                'D' => {
                    self.bindings.insert(at, Some(at));
                    pending.push((name, at));
                }
                '!' => self.locals.append(&mut pending),
                '<' => marks.push(self.locals.len()),
                '>' => self.locals.truncate(marks.pop().unwrap()),
                'F' => {}
                _ => self.text.push(c),
            }
            self.text.push_str(if "UDF".contains(c) { name } else { "" });
        }
    }

    fn statement(&mut self, depth: usize) {
        let statements = [
            "local D, D = E!; ",
            "U, U.F = E, E; ",
            "local D!; ",
            "do <B> end ",
            "while E do <B> end ",
            "repeat <B until E> ; ",
            "if E then <B> elseif E then <B> else <B> end ",
            "for D = E, E do <!B> end ",
            "for D, D in E do <!B> end ",
            "local function D!<(D)! B> end ",
            "function U<(D)! B> end ",
            "function U.F:F<()B> end ",
        ];
        self.pick(&statements, 3, depth);
    }

    /// Writes one of `templates`. The first `leaves` of them end the recursion soon.
    fn pick(&mut self, templates: &[&str], leaves: usize, depth: usize) {
        let index = self.random.usize(..if depth < 4 { templates.len() } else { leaves });
        self.write(templates[index], depth + 1);
    }
}

#[test]
fn each_name_of_random_lua_finds_its_definition() {
    let (lua, parser) = language(LUA);
    let mut local_uses = 0;
    for seed in 0..150 {
        let random = fastrand::Rng::with_seed(seed);
        let mut program =
            Program { random, text: String::new(), locals: Vec::new(), bindings: BTreeMap::new() };
        program.write("BB", 0);
        let document = parser.parse_document(program.text.clone());
        assert_eq!(document.errors(), [], "{}", program.text);
        let mut found = BTreeMap::new();
        for symbol in lua.symbols(&document).into_iter().filter(|symbol| !symbol.is_implied) {
            let definition = symbol.definitions.first().filter(|_| !symbol.is_global).map(|span| span.start);
            found.extend(symbol.definitions.iter().chain(&symbol.uses).map(|span| (span.start, definition)));
            local_uses += if symbol.is_global { 0 } else { symbol.uses.len() };
        }
        assert_eq!(found, program.bindings, "{}", program.text);
    }
    assert!(local_uses >= 1000, "{local_uses}");
}

/// Each symbol as the offsets of its definitions and its uses.
fn symbols(grammar: &str, text: &str) -> Vec<(Vec<usize>, Vec<usize>)> {
    let (language, parser) = language(grammar);
    let starts = |spans: Vec<std::ops::Range<usize>>| spans.into_iter().map(|span| span.start).collect();
    let symbols = language.symbols(&parser.parse_document(text.to_owned()));
    symbols.into_iter().map(|symbol| (starts(symbol.definitions), starts(symbol.uses))).collect()
}

#[test]
fn hoisted_definitions_of_one_scope_are_one_symbol() {
    let grammar = r#"token N = r"[a-z]"; pub S = Item*;
        Item = #[define(n, hoisted)] "+" n:N -> Set | #[use(n)] n:N -> Get | #[scope] "(" Item* ")" -> Block;"#;
    assert_eq!(symbols(grammar, "a+a(a+a)+a"), [(vec![2, 9], vec![0]), (vec![6], vec![4])]);
}

#[test]
fn a_parameter_hides_the_name_of_its_function() {
    let grammar = r#"token N = r"[a-z]"; pub S = (Function | Use)*; #[use(n)] Use = n:N;
        #[scope] #[define(name)] #[define(parameter, inside)] Function = "+" name:N parameter:N "(" Use* ")";"#;
    assert_eq!(symbols(grammar, "+ff(f)f"), [(vec![1], vec![6]), (vec![2], vec![4])]);
}
