// Runs the output of `keller textmate` in the engine of Visual Studio Code.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import test from "node:test";
import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";

import { example, keller } from "./support";

const onigLib = oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => oniguruma);

type Colour = (text: string) => [text: string, scope: string][];

/** A function from a text to its pieces that have a scope, each with the first word of its innermost one. */
async function exported(grammar: string): Promise<Colour> {
  const json = execFileSync(keller, ["textmate", "-", "--name", "test"], { input: grammar, encoding: "utf8" });
  const registry = new textmate.Registry({ onigLib, loadGrammar: async () => textmate.parseRawGrammar(json, "a.json") });
  const loaded = await registry.loadGrammar("source.test");
  assert.ok(loaded);
  return (text) => {
    let state = textmate.INITIAL;
    return text.split("\n").flatMap((line) => {
      const { tokens, ruleStack } = loaded.tokenizeLine(line, state);
      state = ruleStack;
      const pieces = tokens.map(({ startIndex, endIndex, scopes }): [string, string] => [
        line.slice(startIndex, endIndex),
        scopes.at(-1)?.replace(/\.test$/, "") ?? "",
      ]);
      return pieces.filter(([piece, scope]) => scope !== "source" && piece !== "");
    });
  };
}

/** The scope of each character that is not white space. */
const byCharacter = (pieces: [string, string][]): string[] =>
  pieces.flatMap(([text, scope]) => Array.from(text.replace(/\s/g, ""), (character) => `${character} ${scope}`));

const [KEYWORD, OPERATOR, NAME, NUMBER] = ["keyword.control", "keyword.operator", "variable.other", "constant.numeric"];

const LANGUAGES: Record<string, Record<string, string[]>> = {
  lua: {
    [KEYWORD]: ["if", "in", "elseif", "else", "end"],
    [OPERATOR]: ["-", "..", "...", "<=", "<", "~=", "//"],
    [NAME]: ["iff", "x1", "_end", "e"],
    [NUMBER]: ["1", "1.5e-3", ".5", "0xA.8p1"],
    string: ["'a\\'--'", '"é\\u{1F600}\\255"', "[==[a]]\nif]==]", "'a\\\nb\\z\n\n c'", "[[]]"],
    comment: ["-- if 'a\n", "--[[ a\nend ]]", "--[=\n"],
  },
  python: {
    [KEYWORD]: ["if", "is", "None", "async", "as"],
    [OPERATOR]: ["**=", "**", "*", "->"],
    [NAME]: ["é", "r", "rb", "ifé"],
    [NUMBER]: ["1_0", "1.5j", "0b1", "1e5"],
    string: ["''", "rb'a'", 'f"\\""', "'''a\n''if\n\n'''", '"""#"""'],
    comment: ["# 'a\n"],
  },
};

for (const [language, samples] of Object.entries(LANGUAGES)) {
  test(`random tokens of ${language} get their scopes`, async () => {
    const colour = await exported(readFileSync(example(language), "utf8"));
    const all = Object.entries(samples).flatMap(([scope, texts]) => texts.map((text): [string, string] => [text, scope]));
    let seed = 1;
    const tokens = Array.from({ length: 600 }, () => all[(seed = (seed * 48271) % 2147483647) % all.length] ?? ["", ""]);
    const text = tokens.map(([token]) => token).join(" ");
    assert.deepEqual(byCharacter(colour(text)), byCharacter(tokens as [string, string][]));
  });
}

test("the first match of a pattern is its longest", async () => {
  let seed = 2;
  const random = (count: number): number => (seed = (seed * 48271) % 2147483647) % count;
  const pattern = (depth: number): string => {
    const inner = (): string => pattern(depth - 1);
    const forms = [() => `(${inner()}|${inner()})`, () => inner() + inner(), () => `(${inner()})*`, () => `(${inner()})?`];
    return depth === 0 ? "abc".charAt(random(3)) : (forms[random(4)]?.() ?? "");
  };
  for (let round = 0; round < 25; round++) {
    const source = `x${pattern(4)}`;
    const colour = await exported(`#[highlight(string)] token T = r"${source}"; S = T;`);
    const whole = new RegExp(`^${source}$`);
    for (let count = 0; count < 40; count++) {
      const text = `x${Array.from({ length: 6 }, () => "abc".charAt(random(3))).join("")}`;
      const longest = Array.from(text, (_, end) => text.slice(0, end + 1)).findLast((prefix) => whole.test(prefix));
      assert.equal(colour(text)[0]?.[0], longest, `${source} on ${text}`);
    }
  }
});

test("the grammar for `.keller` files leaves nothing open at the end of an example", async () => {
  const own = textmate.parseRawGrammar(readFileSync("syntaxes/keller.tmLanguage.json", "utf8"), "a.json");
  const registry = new textmate.Registry({ onigLib, loadGrammar: async (scope) => (scope === own.scopeName ? own : null) });
  const grammar = await registry.loadGrammar(own.scopeName);
  assert.ok(grammar);
  for (const language of ["lua", "python", "toml"]) {
    const lines = readFileSync(example(language), "utf8").split("\n");
    let state: textmate.StateStack = textmate.INITIAL;
    for (const line of lines) {
      state = grammar.tokenizeLine(line, state).ruleStack;
    }
    assert.equal(state.depth, 1, language);
  }
});

test("modes, nesting, here-documents and trailing context", async () => {
  const colour = await exported(String.raw`
    skip WS = r"\s+";
    #[nested] skip COMMENT = "(*" .. "*)";
    #[ends_line] token HEREDOC = "<<" tag:r"[A-Z]+" .. "\n" tag;
    #[not_before(".")] token FLOAT = r"[0-9]+\.";
    token INT = r"[0-9]+";
    #[push(Text)] token OPEN = "'";
    #[pop] token BACK = "}";
    mode Text { token TEXT = r"[^'{]+|''"; #[push(main)] token CODE = "{"; #[pop] token CLOSE = "'"; }
    S = (HEREDOC | FLOAT | INT | ".." | "if" | OPEN (TEXT | CODE S BACK)* CLOSE)*;
  `);
  const expected: [string, string][] = [
    ["(* (* if *) if *)", "comment"],
    ["'if''", "string"],
    ["if", KEYWORD],
    ["if'", "string"],
    ["1", NUMBER],
    ["..", OPERATOR],
    ["2.", NUMBER],
    ["<<A if A\nAB\nA\n", "string"],
    ["if", KEYWORD],
  ];
  const text = "(* (* if *) if *) 'if''{if}if' 1..2. <<A if A\nAB\nA\nif";
  assert.deepEqual(byCharacter(colour(text)), byCharacter(expected));
});
