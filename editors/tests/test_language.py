"""`keller lsp --grammar`, and the same server around a generated parser."""

from pathlib import Path

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from editor import KELLER, LUA_SERVER, Editor, Start, apply, example, until

KEYWORD = types.CompletionItemKind.Keyword
STATEMENTS = {"break", "do", "for", "function", "goto", "if", "local", "repeat", "return", "while"}
OPERANDS = {"false", "function", "nil", "not", "true"}
OPERATORS = {"and", "or"}
PLAIN = r"""
    skip WS = r"\s+";
    skip COMMENT = r"#.*";
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+";
    token TEXT = r"'[^']*'";
    pub File = Item*;
    Item = "let" NAME "=" (NUMBER | TEXT) ";" | "block" "{" Item* "}";
"""


async def test_every_error_is_reported_as_one_types(lua: Editor) -> None:
    buffer = lua.open("a.lua", "x = = 1\nprint('ok')\nif a = b then end\n")
    first, second = await buffer.diagnostics()
    assert buffer.marked([first.range, second.range]) == "x = «=» 1\nprint('ok')\nif a «=» b then end\n"
    assert second.message == "`=` assigns; use `==` to compare"
    buffer.replace("= =", "=")
    assert len(await buffer.diagnostics()) == 1
    buffer.replace("a = b", "a == b")
    assert not await buffer.diagnostics()
    buffer.replace("end", "")
    assert await buffer.diagnostics()
    lua.client.text_document_did_close(types.DidCloseTextDocumentParams(buffer.id))
    await until(lambda: not lua.client.diagnostics[buffer.uri])


async def test_completion_gives_exactly_the_keywords_that_can_come(lua: Editor) -> None:
    for text, keywords in [
        ("‸", STATEMENTS),
        ("if x ‸", OPERATORS | {"then"}),
        ("if x th‸\n  f()\nend", OPERATORS | {"then"}),
        ("if x then ‸ end", STATEMENTS | {"else", "elseif", "end"}),
        ("repeat f() ‸", STATEMENTS | {"until"}),
        ("x = ‸", OPERANDS),
        ("local ‸", {"function"}),
        ("for k, v ‸", {"in"}),
        ("return 1 ‸", OPERATORS),
        ("a.‸", set()),
        ("x = 'a ‸ b'", set()),
        ("x = 'a ‸\ny = 1", set()),
        ("x = '\\q ‸'", set()),
        ("x = 1 -- ‸", set()),
        ("--[[ wh‸ ]]", set()),
        # After errors, also very near ones.
        ("x = = 1\nprint(x)\nwhile y ‸", OPERATORS | {"do"}),
        ("while a do\nlocal = 1\n‸", STATEMENTS | OPERATORS | {"end"}),
        ("if '\\q' ‸", OPERATORS | {"then"}),
        ("for i $ ‸", {"in"}),
    ]:
        assert await lua.open("a.lua", text).completions(KEYWORD) == keywords, text


async def test_completion_gives_the_visible_names(lua: Editor) -> None:
    for text, names in [
        ("local a\ndo local b end\nlocal c = ‸\nlocal d", {"a"}),
        ("local function f(p)\n  ‸\nend\ng = 1", {"f", "p", "g"}),
        ("for i = 1, ‸ do end", set()),
        ("for i = 1, 2 do\n  pr‸\nend", {"i"}),
        ("if x then else\n  local e = 1\n  ‸\nend", {"e"}),
        ("repeat local r until ‸", {"r"}),
        ("function t:m() return ‸ end", {"self"}),
        ("local a\nx = a.‸", set()),
        ("local a\nlocal ‸", set()),
        ("local a ::out:: function f() goto ‸ ::inner:: end", {"inner"}),
    ]:
        buffer = lua.open("a.lua", text)
        assert await buffer.completions() - await buffer.completions(KEYWORD) == names, text


async def test_references_follow_the_scopes_of_lua(lua: Editor) -> None:
    for marked in [
        "local «x» = 1 do local x = «‸x» print(x) end print(«x»)",
        "local f local function «f»() return «‸f»() end «f»()",
        "local «f» local f = function() return «‸f»() end f()",
        "local a function g(«a», b) return «‸a» end return a",
        "local «i» for i = «‸i», «i» do print(i) end print(«i»)",
        "for k, «v» in next(v) do print(«‸v») end print(v)",
        "repeat local «done» = f() until «‸done» print(done)",
        "if c then local «a» print(«‸a») elseif a then print(a) else print(a) end",
        "function f() «g» = 1 end print(«‸g») do local g g = 2 end",
        "local «x» t = { x = «‸x», [«x»] = t.x } t:x()",
        "local «t» function «‸t».a.t:t() end",
        "local a do goto «‸a» end ::«a»:: function f() goto a end",
        "function t:m() return «‸self», «self» end function t:n() return self end",
    ]:
        buffer = lua.open("a.lua", marked.replace("«", "").replace("»", ""))
        found = [location.range for location in await buffer.references()]
        assert buffer.marked(found) == marked.replace("‸", "")


async def test_navigation_works_beside_errors(lua: Editor) -> None:
    buffer = lua.open("a.lua", "local count = 0\nx = = 1\nprint(cou‸nt, count")
    [definition] = await buffer.definitions()
    assert definition.range == types.Range(types.Position(0, 6), types.Position(0, 11))
    assert [location.range.start.line for location in await buffer.references(False)] == [2, 2]
    params = types.DocumentHighlightParams(buffer.id, buffer.cursor)
    highlights = await lua.client.text_document_document_highlight_async(params)
    assert [it.kind == types.DocumentHighlightKind.Write for it in highlights or []] == [True, False, False]


async def test_rename_keeps_the_meaning(lua: Editor) -> None:
    buffer = lua.open("a.lua", "local ‸a, b = 1, 2\ndo local c print(a, c, t.a) end print(b)")
    params = types.PrepareRenameParams(buffer.id, buffer.cursor)
    prepared = await lua.client.text_document_prepare_rename_async(params)
    assert isinstance(prepared, types.Range)
    assert buffer.slice(prepared) == "a"
    edits = await buffer.rename("first")
    assert (
        apply(buffer.text, edits[buffer.uri])
        == "local first, b = 1, 2\ndo local c print(first, c, t.a) end print(b)"
    )
    for name in ["end", "1x", "", "x y", "x --", "b", "c", "print"]:
        with pytest.raises(JsonRpcException, match=r"cannot be a name|would clash"):
            await buffer.rename(name)
    with pytest.raises(JsonRpcException, match="not defined in this file"):
        await buffer.at("‸print").rename("show")


async def test_highlighting_uses_attributes_and_definitions(lua: Editor) -> None:
    buffer = lua.open("a.lua", "local function f(p) -- c\n  return p.x + g([[a\nb]], 1)\nend")
    assert await lua.highlights(buffer) == [
        ("local", "keyword"),
        ("function", "keyword"),
        ("f", "function!"),
        ("p", "parameter!"),
        ("-- c", "comment"),
        ("return", "keyword"),
        ("p", "parameter"),
        ("x", "property"),
        ("+", "operator"),
        ("g", "function"),
        ("[[a", "string"),
        ("b]]", "string"),
        ("1", "number"),
        ("end", "keyword"),
    ]
    last_line = types.Range(types.Position(3, 0), types.Position(4, 0))
    assert await lua.highlights(buffer, last_line) == [("end", "keyword")]


@pytest.mark.parametrize(
    ("language", "text", "outline", "highlight"),
    [
        (
            "lua",
            "local a, b\nfunction M.t:f()\n  local function g() end\nend",
            "Variable a, Variable b, Function M.t:f (Function g)",
            ("f", "method"),
        ),
        (
            "json",
            '{"a": {"b": "c"}, "d": 1}',
            'Property "a" (Property "b"), Property "d"',
            ('"b"', "property"),
        ),
        ("toml", "[a.b]\nc = { d = 1979-05-27 }\n", "Object a.b, Key c (Key d)", ("1979-05-27", "number")),
        ("python", "class C:\n  def m(self): r'x'\n", "Class C (Function m)", ("r'x'", "string")),
    ],
)
async def test_examples_have_an_outline_and_colours(
    start: Start, language: str, text: str, outline: str, highlight: tuple[str, str]
) -> None:
    editor = await start(KELLER, "lsp", "--grammar", example(language))
    buffer = editor.open(f"a.{language}", text)
    assert not await buffer.diagnostics()
    assert await buffer.outline() == outline
    assert highlight in await editor.highlights(buffer)


async def test_folding_and_selection(lua: Editor) -> None:
    text = "-- a\n-- b\nx = 1\nfunction f()\n  g()\n  if a then\n    h(‸y + 1)\n  end\nend\n"
    buffer = lua.open("a.lua", text)
    folds = await lua.client.text_document_folding_range_async(types.FoldingRangeParams(buffer.id))
    assert [(it.start_line, it.end_line, it.kind) for it in folds or []] == [
        (0, 1, "comment"),
        (3, 7, None),
        (5, 6, None),
    ]
    params = types.SelectionRangeParams(buffer.id, [buffer.cursor])
    [innermost] = await lua.client.text_document_selection_range_async(params) or []
    selections = [innermost]
    while parent := selections[-1].parent:
        selections.append(parent)
    texts = [buffer.slice(selection.range) for selection in selections]
    assert texts[:4] == ["y", "y + 1", "(y + 1)", "h(y + 1)"]
    assert texts[-1] == buffer.text


async def test_an_indented_block_folds_with_its_last_line(start: Start) -> None:
    editor = await start(KELLER, "lsp", "--grammar", example("python"))
    buffer = editor.open("a.py", "class C:\n  def f():\n    pass\n\n  x = [\n    1,\n  ]\n  y = 2\n")
    folds = await editor.client.text_document_folding_range_async(types.FoldingRangeParams(buffer.id))
    assert [(it.start_line, it.end_line) for it in folds or []] == [(0, 7), (1, 2), (4, 5)]


async def test_a_grammar_needs_no_annotation(start: Start, tmp_path: Path) -> None:
    (tmp_path / "plain.keller").write_text(PLAIN)
    editor = await start(KELLER, "lsp", "--grammar", tmp_path / "plain.keller")
    buffer = editor.open("a.txt", "block { # c\nlet x = 1; let y = 't'; ‸}")
    classes = ["keyword", "comment", "keyword", "variable", "operator", "number"]
    assert [kind for _, kind in await editor.highlights(buffer)] == [*classes, *classes[2:5], "string"]
    assert await buffer.completions() == {"let", "block"}
    assert await buffer.outline() == ""


async def test_the_grammar_is_reloaded_unless_it_is_faulty(start: Start, tmp_path: Path) -> None:
    main, words = tmp_path / "main.keller", tmp_path / "words.keller"
    main.write_text('include "words.keller"; skip WS = " "; pub File = Word*;')
    editor = await start(KELLER, "lsp", "--grammar", main)
    buffer, client = editor.open("a.txt", "yes no ‸"), editor.client
    await until(lambda: len(client.messages) == 1)
    assert await buffer.completions() == set()

    words.write_text('Word = "yes";')
    assert len(await buffer.diagnostics()) == 1
    words.write_text('Word = "yes" | "no";')
    await until(lambda: not client.diagnostics[buffer.uri])

    words.write_text('Word = "yes" | Maybe;')
    await until(lambda: len(client.messages) == 2)
    assert "last good version" in client.messages[1].message
    assert "Maybe" in client.messages[1].message
    assert await buffer.completions() == {"yes", "no"}


async def test_an_author_adds_checks_around_a_generated_parser(start: Start) -> None:
    editor = await start(LUA_SERVER)
    buffer = editor.open(
        "a.lua", "local a, b\nwhile b do f(function() break end) break end\ngoto x\ny = = ‸1"
    )
    found = [(buffer.slice(it.range), it.message) for it in await buffer.diagnostics()]
    assert found == [
        ("=", "expected an expression, found `=`"),
        ("a", "`a` is never used"),
        ("x", "no label `x` is visible here"),
        ("break", "this `break` is not inside a loop"),
    ]
    assert await buffer.at("while ‸b").completions() == OPERANDS | {"a", "b", "y"}
