//! `javascript.keller` on the corners of the specification, on test262-parser-tests, and on npm packages.

use std::path::{Path, PathBuf};
use std::process::Command;

use keller_example_javascript::javascript::{self, module, script};
use keller_runtime::tree::Node;
use keller_tests::corpus;
use keller_tests::damage::{Damage, Score};
use keller_tests::random::Rng;

/// Libraries as they are published: sources, bundles and minified bundles, scripts and modules.
const PACKAGES: &[&str] =
    &["acorn@8.15.0", "jquery@3.7.1", "lodash@4.17.21", "three@0.160.0", "undici@6.19.8", "vue@3.4.21"];

/// The explicit twins of these files are other programs: `a((1, 2, 3))` has become a call with two arguments.
const FAULTY_TWINS: &[&str] = &["589dc8ad3b9aa28f.js", "87a9b0d1d80812cc.js"];

/// Why a file that acorn rejects may be accepted, by words of acorn's message. A file that is valid as the
/// other of script and module needs no explanation.
const NOT_CHECKED: &[&str] = &[
    // The inside of a regular expression has a grammar of its own.
    "Invalid regular expression",
    // `"use strict"` also applies to the directives before it, which have been lexed by then.
    "Octal literal in strict mode",
];

/// Mostly what the editions after those of test262-parser-tests have added.
const VALID: &[&str] = &[
    "class A { static #a = 1; static { this.#a++ } get; set\n*g() {} static async *#h() {} i = #a in this }",
    "a?.b?.[c]?.(d).e ?? (f || g); a?.5:1; x ||= 1_000n ** -2",
    "async function* f() { for await (const { a, ...b } of c) yield* await d }",
    "async x => x; async (x, ...y) => await x; async(x, ...y); async\nfunction f() {}",
    "try {} catch {} f`\\u${`a${{}}`}`; import('a'); new.target; f(a,)",
    "export * as 'a b' from 'c'; export { d as default }; import { 'e' as f } from 'g'; await import.meta.h",
    "({ a = 1, b: [c.d, ...(e)] } = f); function g() { return await / 2 }",
    "if (a) /b/.test(c)\nx = y\n/ z / w; do ; while (0) {} /=/",
    "function f() { 'use strict'; a.with } 01; function g() { 'use strict'\n.length; 01 } { 'use strict'; 01 }",
    "#!/usr/bin/env node\n--> a comment\nx <!-- another",
];

const INVALID: &[&str] = &[
    "a ?? b || c",
    "-a ** b",
    "a?.b = 1",
    "a?.`b`",
    "new a?.b()",
    "function f() { await x }",
    "async function f() { var await }",
    "async\nx => x => {} 1",
    "(a)\n=> b",
    "({ a = 1 })",
    "`\\u`",
    "1__0",
    "let[0]",
    "if (a) async function f() {}",
    "class A { a b }",
    "for (a\nb\nc) ;",
    "'use strict'; `${{ a: 01 }}`",
    "function f() { 'a'\n'use strict'\nwith (b) ; }",
];

#[test]
fn the_corners_of_the_specification() {
    for text in VALID {
        assert_eq!(javascript::parse_tree(text).err(), None, "{text}");
    }
    for text in INVALID {
        assert!(javascript::recognize(text).is_err(), "{text}");
    }
}

#[test]
fn a_semicolon_is_inserted_only_where_the_statement_cannot_go_on() {
    let one = ["a\n(b)", "a\n[b]", "a\n`b`", "a\n+b", "a\n/b/g", "new a\n(b)", "let\na", "a++\n-b", "a\n;"];
    let two =
        ["a\n++b", "a++\n(b)", "a => {}\n(b)", "var a\n/b/", "async\na => b", "a /*\n*/ b", "a\u{2028}b"];
    for (texts, count) in [(&one[..], 1), (&two[..], 2)] {
        for text in texts {
            assert_eq!(
                javascript::parse_tree(text).map(|tree| tree.root().children().count()),
                Ok(count),
                "{text}"
            );
        }
    }
}

#[test]
fn recovery_keeps_the_other_statements() {
    let (tree, errors) = javascript::parse_recovering("let a = f(1;\nif (a { b() }\nconst c = `x${}`\nd()\n");
    assert_eq!(errors.iter().map(|error| error.line()).collect::<Vec<_>>(), [1, 2, 3]);
    assert_eq!(tree.root().children().count(), 4);
    // Brackets that belong to a reported slip are closed silently, though `Suffix` has them unpaired.
    assert_eq!(javascript::parse_recovering("a = b f(g[;\nc").1.len(), 1);
}

#[test]
#[ignore = "needs npm packages"]
fn each_passing_file_has_the_grouping_of_its_explicit_twin() {
    let paths = test262("pass");
    assert_eq!(paths.len(), 1981);
    let mut differences = Vec::new();
    for path in &paths {
        let twin = path.ancestors().nth(2).unwrap().join("pass-explicit").join(path.file_name().unwrap());
        let [plain, explicit] = [path, &twin].map(|path| {
            let text = read(path);
            let tree =
                javascript::parse_tree(&text).map_err(|error| format!("{}:{error}", path.display()))?;
            let by_goal = if is_module(path) { module::recognize(&text) } else { script::recognize(&text) };
            by_goal.map(|()| grouping(tree.root())).map_err(|error| format!("{}:{error}", path.display()))
        });
        if plain.is_err() || (plain != explicit) != FAULTY_TWINS.iter().any(|name| path.ends_with(name)) {
            differences.push(format!("{}\n{plain:?}\n{explicit:?}", read(path)));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n\n"));
}

#[test]
#[ignore = "needs npm packages and Node.js"]
fn what_acorn_rejects_is_rejected_or_explained() {
    let paths = test262("fail");
    let (mut rejected_by_acorn, mut accepted) = (0, 0);
    for (path, [as_script, as_module]) in paths.iter().zip(acorn(&paths)) {
        let (message, otherwise) =
            if is_module(path) { (as_module, as_script) } else { (as_script, as_module) };
        let Some(message) = message else { continue };
        rejected_by_acorn += 1;
        let text = read(path);
        if javascript::recognize(&text).is_ok() {
            accepted += 1;
            let is_explained = otherwise.is_none() || NOT_CHECKED.iter().any(|words| message.contains(words));
            assert!(is_explained, "{text:?}: {message}");
        }
    }
    println!("{accepted} of {rejected_by_acorn} are accepted");
    assert!(rejected_by_acorn > 700 && accepted * 20 <= rejected_by_acorn);
}

#[test]
#[ignore = "needs npm packages and Node.js"]
fn every_file_of_real_packages_has_one_tree() {
    let paths = package_files();
    let valid: Vec<_> =
        paths.iter().zip(acorn(&paths)).filter(|(_, errors)| errors.contains(&None)).collect();
    for (path, _) in &valid {
        let text = read(path);
        let tree = javascript::parse_tree(&text).unwrap_or_else(|error| panic!("{}:{error}", path.display()));
        assert!(tree.tokens().map(|token| token.text()).collect::<String>() == text, "{}", path.display());
    }
    println!("{} of {} files are valid", valid.len(), paths.len());
    assert!(valid.len() * 10 > paths.len() * 9);
    assert!(valid.iter().any(|(path, _)| path.to_string_lossy().ends_with(".min.js")));
}

#[test]
#[ignore = "needs npm packages"]
fn one_slip_gives_one_error() {
    let (mut rng, mut score) = (Rng::new(1), Score::default());
    for (index, text) in
        package_files().iter().map(|path| read(path)).filter(|text| text.len() < 12_000).enumerate()
    {
        let Ok(original) = javascript::parse_tree(&text) else { continue };
        let Some(damaged) = Damage::ALL[index % Damage::ALL.len()].apply(&original, &mut rng) else {
            continue;
        };
        let (tree, errors) = javascript::parse_recovering(&damaged.text);
        if !errors.is_empty() {
            score.add(Score::of(&original, &damaged, &tree, errors.len()));
        }
    }
    println!("{score}");
    assert!(score.files > 30 && score.without_cascade * 10 >= score.files * 9);
}

/// The nesting of the nodes below `node`, without what the explicit files spell in their own way: tokens,
/// parentheses, the brackets around the arguments of `new` and the parameters of an arrow, and empty imports.
fn grouping(node: Node<'_>) -> String {
    let inner: String = node.children().filter(|child| !child.is_token()).map(grouping).collect();
    match node.name() {
        "ParenthesizedExpression" | "Arguments" | "FormalParameters" | "ImportClause" | "NamedImports" => {
            inner
        }
        // With its arguments, `new a` is a `MemberExpression`.
        "NewExpression" => format!("(MemberExpression {inner})"),
        name => format!("({name} {inner})"),
    }
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap()
}

fn is_module(path: &Path) -> bool {
    path.to_string_lossy().ends_with(".module.js")
}

fn test262(folder: &str) -> Vec<PathBuf> {
    corpus::files(&corpus::package("npm", "test262-parser-tests@0.0.5").join(folder), &["js"])
}

/// The files of [`PACKAGES`]. Unoptimised, a test reads one minified library and every twentieth small file.
fn package_files() -> Vec<PathBuf> {
    let files =
        PACKAGES.iter().flat_map(|name| corpus::files(&corpus::package("npm", name), &["js", "mjs", "cjs"]));
    let is_sampled = |index: usize, path: &Path| {
        path.ends_with("jquery.min.js") || index.is_multiple_of(20) && path.metadata().unwrap().len() < 50_000
    };
    let files = files.enumerate().filter(|(index, path)| !cfg!(debug_assertions) || is_sampled(*index, path));
    files.map(|(_, path)| path).collect()
}

/// For each file, the errors of acorn when it reads it as a script and as a module.
fn acorn(paths: &[PathBuf]) -> Vec<[Option<String>; 2]> {
    let program = r#"
        const [acorn, ...paths] = process.argv.slice(1);
        const error = (path, sourceType) => {
            try { require(acorn).parse(fs.readFileSync(path, "utf8"), { ecmaVersion: 2022, sourceType, allowHashBang: true }); }
            catch (error) { return error.message; }
        };
        console.log(JSON.stringify(paths.map(path => [error(path, "script"), error(path, "module")])));"#;
    let mut node = Command::new("node");
    let output = node.args(["-e", program]).arg(corpus::package("npm", PACKAGES[0])).args(paths).output();
    serde_json::from_slice(&output.expect("Node.js runs").stdout).unwrap()
}
