//! The yacc importer.

use std::fs;

use keller_generator::analysis::conflict;
use keller_generator::build_plan;
use keller_generator::diagnostic;
use keller_generator::front::lower;
use keller_generator::import::{self, Imported, Notation};
use keller_generator::interpret::Interpreter;
use keller_generator::options::Options;
use keller_generator::source::Source;
use keller_tests::corpus;

use super::automaton::assert_packed_faithfully;
use super::{render, resolve};

pub(super) fn import(text: &str, start: Option<&str>) -> Imported {
    let mut options = Options::new();
    options.start = start.map(str::to_owned);
    let imported = import::import(&Source::new("grammars/g.y", text), Notation::Yacc, &options);
    imported.unwrap_or_else(|errors| panic!("{}", render(&errors, "g.y", text)))
}

/// The imported grammar, which must be sound, and the importer's warnings.
pub(super) fn transcript(text: &str) -> String {
    let imported = import(text, None);
    let mut diagnostics = Vec::new();
    let planned = build_plan(lower::from_text(&imported.text).unwrap(), &mut diagnostics);
    assert!(planned.is_some(), "{diagnostics:?}");
    format!("{}\n{}", imported.text, render(&imported.diagnostics, "g.y", text))
}

pub(super) fn accepts(text: &str, start: Option<&str>, input: &str) -> bool {
    let grammar = lower::from_text(&import(text, start).text).unwrap();
    let plan = build_plan(grammar, &mut Vec::new()).unwrap();
    Interpreter::from_plan(&plan).unwrap().recognize(input).is_ok()
}

const WITH_A_LEXER: &str = r#"/* A small language.
 *
 * Free to use. */
%{
#include <stdio.h>
const char *end = "%}"; /* %} */
%}
%code requires { struct a { int b; }; }
%union { int number; char *text; }
%define api.pure full
%name-prefix="small_"
%expect 0

%token <number> NUM 300 "number"
%token <std::map<int, decltype(a->b)>> ID _("identifier")
/* Keywords. */
%token IF "if" ELSE "else" Self left UNUSED
%token END 0 "end of file"
%type <number> expr

%precedence THEN
%precedence "else"
%left '+' '-' left /* adding */
%right UMINUS
%start program
%%
// Everything.
program: list.of-statements END
list.of-statements
  : %empty
  | list.of-statements statement { puts("}"); /* } */ char c = '}'; }
  ;
statement[result]
  : "if" expr[test] statement %prec THEN
  | IF expr statement ELSE statement   /* the long form */
  | '{' { enter(); }[scope] list.of-statements <number>{ leave(R"x(})")x", 1'000); } '}' { $$ = 0; }
  | error ';' { yyerrok; }
  | type
  ;
%token LATE;
type: Type | token ; Type: Self | '\n' | '\'' | '\\' | '\x41' | '\033' ; token: LATE "=>" ;
expr: expr[a] '+' expr[b] | expr '-' expr ; | expr left expr | '-' expr { if (0) YYERROR; } %prec UMINUS
expr: NUM | ID;
%%
int main() { "unbalanced { ' "#;

#[test]
fn a_grammar_for_an_external_lexer() {
    insta::assert_snapshot!(transcript(WITH_A_LEXER));
    assert_eq!(resolve(&import(WITH_A_LEXER, None).text).1.conflicts, []);
    assert_eq!(import(&WITH_A_LEXER.replace('\n', "\r\n"), None).text, import(WITH_A_LEXER, None).text);
}

const WITH_TEXT: &str = "%token PLUS \"+\" SPARE\n%nonassoc '<'\n%left PLUS\n%%\n\
    lines: /* empty */ | lines e ';' | lines error ';';\ne: e \"+\" e | e '<' e | 'n';\n";

#[test]
fn a_grammar_whose_tokens_all_have_text_parses_as_it_stands() {
    insta::assert_snapshot!(transcript(WITH_TEXT));
    assert!(accepts(WITH_TEXT, None, "n+n<n;n;") && !accepts(WITH_TEXT, None, "n<n<n;"));
    assert!(accepts(WITH_TEXT, Some("e"), "n+n") && !accepts(WITH_TEXT, None, "n+n"));
}

#[test]
fn tokens_that_bison_keeps_apart_stay_apart() {
    let text = import("%%\ns: a | b; a: '+'; b: \"+\"; a.b: a_b; a_b: a-b; a-b: 'x';", None).text;
    assert_eq!(resolve(&text).1.conflicts, []);
    assert!(text.contains("a_b_2 = a_b;") && text.contains("a_b = a_b_3;"), "{text}");
}

#[test]
fn an_alias_that_may_be_a_description_gets_a_warning() {
    for (name, alias, warns) in [
        ("ID", "identifier", true),
        ("NUMBER", "number", true),
        ("INT_LITERAL", "<int-literal>", true),
        ("SEMI", "terminator", true),
        ("ADD_ASSIGN", "'+='", true),
        ("KW_WHILE", "while", false),
        ("LE", "<=", false),
    ] {
        let text = format!("%token {name} \"{alias}\"\n%%\ns: {name};");
        let warnings = import(&text, None).diagnostics;
        assert_eq!(warnings.len(), usize::from(warns), "{text}");
        assert!(warnings.iter().all(|warning| warning.is_advisory && warning.message.contains(alias)));
        assert!(accepts(&text, None, alias));
    }
    // An external lexer matches no alias, so nothing is guessed.
    assert_eq!(import("%token ID \"identifier\" N\n%%\ns: ID N;", None).diagnostics, []);
}

/// Bison 3.8.2 gives these rules the same tokens, with the same two warnings.
#[test]
fn a_string_keeps_its_first_token_and_a_token_its_first_string() {
    insta::assert_snapshot!(transcript(
        "%token OPEN \"|\" CLOSE \"|\"\n%token A \"a\"\n%token A \"b\"\n%%\ns: OPEN \"|\" CLOSE | A \"a\" \"b\";"
    ));
    let second = "%token A \"a\"\n%token A \"b\"\n%%\ns: A \"a\" \"b\";";
    assert!(accepts(second, None, "aab") && !accepts(second, None, "bbb"));
    assert!(accepts("%token \"a\"\n%token A \"a\"\n%%\ns: A \"a\";", None, "aa"));
}

#[test]
fn a_start_rule_may_have_a_long_name() {
    let name = "long".repeat(40);
    assert!(accepts(&format!("%start {name}\n%%\ns: 'a';\n{name}: 'b';"), None, "b"));
}

#[test]
fn a_conflict_is_reported_at_its_line_in_the_original_or_settled_as_bison_does() {
    let original = "%expect 1\n%%\ns: 'i' s { one(); }\n | 'i' s 'e' s\n | 'x';\n";
    let mut imported = import(original, None);
    let (grammar, resolution) = resolve(&imported.text);
    for mut report in conflict::explain(&grammar, &resolution, diagnostic::Severity::Warning) {
        imported.relocate(&mut report);
        imported.diagnostics.push(report);
    }
    insta::assert_snapshot!(render(&imported.diagnostics, "g.y", original));
    assert_eq!(resolve(&format!("#![conflicts(yacc)]\n{}", imported.text)).1.conflicts, []);
}

#[test]
fn an_action_in_the_middle_keeps_its_conflict() {
    assert_eq!(resolve(&import("%%\ns: { a(); } 'x' 'y' | 'x' 'z';", None).text).1.conflicts.len(), 1);
}

#[test]
fn what_may_change_the_parser_is_a_warning() {
    let text = "%glr-parser\n%token EOF 0\n%left '+'\n%%\ns: e EOF ';';\ne: e '+' e %prec NONE %dprec 1 | 'n' %merge <f>;";
    insta::assert_snapshot!(transcript(text));
}

#[test]
fn faults_are_errors_at_their_lines() {
    let faulty = [
        "%%\ns: 'a' { oops( ;\n",
        "%{\nint x;\n%%\ns: ;",
        "%%\ns: /* 'a';",
        "%%\ns: \"a;\n",
        "%%\ns: 'ab';",
        "%%\ns: '\\q';",
        "%%\ns: ‘a’;",
        "%%\ns: 'a'+;",
        "%%\ns: %?{ ok } 'a';",
        "%token A\n",
        "%token A\ns: A;",
        "%tokn A\n%no-default-prec\n%left\n%%\ns: 'a' %empty;\nt: 'a' %prec A %prec B;\nu: 'a' 7;\n'b';",
        "%token NUMBER A \"a\" B\n%left A\n%right A\n%start lisst\n%%\nlist: NUMBR | A %prec list;\nB: ;",
    ];
    let reports = faulty.map(|text| {
        render(
            &import::import(&Source::new("g.y", text), Notation::Yacc, &Options::new()).unwrap_err(),
            "g.y",
            text,
        )
    });
    insta::assert_snapshot!(reports.join("\n"));
}

#[test]
fn any_part_of_a_file_is_refused_or_gives_a_sound_grammar() {
    let mut imported = 0;
    for cut in (0..WITH_A_LEXER.len()).step_by(2) {
        let text = format!("{}{}", &WITH_A_LEXER[..cut], WITH_A_LEXER.get(cut + 1 + cut % 3..).unwrap_or(""));
        for text in [&text[..cut], &text] {
            if let Ok(result) = import::import(&Source::new("g.y", text), Notation::Yacc, &Options::new()) {
                lower::from_text(&result.text).unwrap_or_else(|errors| panic!("{text}\n{errors}"));
                imported += 1;
            }
        }
    }
    assert!(imported >= 317, "only {imported} texts were imported");
}

/// The states are those that Bison 3.8.2 finds with `-Dlr.type=ielr`.
fn check_real_grammar(package: &str, path: &str, bison_states: usize) {
    let text = fs::read_to_string(corpus::package("debian-source", package).join(path)).unwrap();
    let mut diagnostics = Vec::new();
    let plan = build_plan(lower::from_text(&import(&text, None).text).unwrap(), &mut diagnostics).unwrap();
    let resolution = conflict::resolve(&plan.grammar, &Default::default()).unwrap();
    let states = resolution.automaton.states.len();
    assert_eq!(resolution.conflicts, []);
    // Bison has one state more, after the end of the input. The margin is for updates of the package.
    assert!((states + 1).abs_diff(bison_states) * 200 <= bison_states, "{states} states for {bison_states}");
    assert_packed_faithfully(&resolution.bnf.cfg, &resolution.automaton);
}

#[test]
#[ignore = "needs Debian packages"]
fn the_grammar_of_postgresql() {
    check_real_grammar("postgresql-15", "src/backend/parser/gram.y", 6093);
}

#[test]
#[ignore = "needs Debian packages"]
fn the_grammar_of_php() {
    check_real_grammar("php8.2", "Zend/zend_language_parser.y", 1116);
}

#[test]
#[ignore = "needs Debian packages"]
fn the_grammar_of_bash() {
    check_real_grammar("bash", "parse.y", 349);
}
