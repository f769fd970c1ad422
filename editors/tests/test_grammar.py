"""`keller lsp`, for `.keller` files."""

import json
import subprocess

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from editor import KELLER, Editor, apply, until

SUMS = """\
skip WS = " ";
token NUM = r"[0-9]+";
/// A sum, or nothing.
pub Sum = (Term ++ "+")?;
Term = NUM | "(" Sum ")" | Pair<NUM>;
Pair<X> = "<" X X ">";
"""
# The DFA of this token has 2^40 states, so the analysis never ends.
ENDLESS = '#![limit(dfa_states = 4000000000)]\ntoken T = r"[ab]*a[ab]{39}";\npub S = Item*;\nItem = T;\n'


async def test_diagnostics_follow_the_text(keller: Editor) -> None:
    buffer = keller.open("a.keller", SUMS)
    assert not await buffer.diagnostics()
    buffer.replace("(Term", "(Trem")
    [undefined] = await buffer.diagnostics()
    assert buffer.slice(undefined.range) == "Trem"
    assert "did you mean `Term`?" in str(undefined.message)


async def test_a_conflict_has_its_example(keller: Editor) -> None:
    [conflict] = await keller.open("a.keller", 'pub E = E "+" E | "n";').diagnostics()
    assert (conflict.code, conflict.severity) == ("conflict", types.DiagnosticSeverity.Warning)
    assert "`n + n + n` has two trees" in str(conflict.message)
    assert conflict.related_information


@pytest.mark.parametrize(
    "grammar",
    [
        'pub E = E "+" E | E "*" E | "n"; // 😀\r\n',
        'pub S = "if" "c" S | "if" "c" S "else" S | "x";',
        'pub S = A "x" "y" | B "x" "z" | "(" S ")";\nA = "a";\nB = "a";',
    ],
)
async def test_a_quick_fix_removes_the_conflict(keller: Editor, grammar: str) -> None:
    buffer = keller.open("a.keller", grammar)
    [conflict] = await buffer.diagnostics()
    [fix] = await buffer.fixes(conflict)
    assert fix.kind == types.CodeActionKind.QuickFix
    assert fix.edit and fix.edit.changes
    fixed = apply(grammar, fix.edit.changes[buffer.uri]).encode()
    report = json.loads(
        subprocess.run([KELLER, "check", "-", "--json"], input=fixed, capture_output=True).stdout
    )
    assert (report["conflicts"], report["diagnostics"]) == (0, [])


async def test_names_are_found_across_includes(keller: Editor) -> None:
    (keller.folder / "parts é").mkdir()
    files = {
        "one.keller": 'include "parts é/items.keller"; pub One = Item "!"; Extra = "1";',
        "two.keller": 'include "parts é/items.keller"; pub Two = Item*; Extra = "2";',
        "parts é/items.keller": 'Item = "i" | Extra;',
        "other.keller": 'pub Item = "unrelated";',
    }
    uris = {name: (keller.folder / name).as_uri() for name in files}
    for name, text in files.items():
        (keller.folder / name).write_text(text)
    one = keller.open("one.keller", files["one.keller"])
    for place in ["= ‸Item", '"par‸ts']:
        assert [it.uri for it in await one.at(place).definitions()] == [uris["parts é/items.keller"]]
    assert len(await one.at("= ‸Item").references()) == 3
    assert len(await one.references(False)) == 2

    # The part uses `Extra` of both grammars, so renaming one must rename the other.
    for place, old in [("= ‸Item", "Item"), ("‸Extra", "Extra")]:
        edits = await one.at(place).rename("New")
        assert uris["other.keller"] not in edits
        for name in ["one.keller", "two.keller", "parts é/items.keller"]:
            assert apply(files[name], edits[uris[name]]) == files[name].replace(old, "New")
    for name in ["Two", "no name", ""]:
        with pytest.raises(JsonRpcException, match=r"is taken|is not a name"):
            await one.rename(name)


async def test_a_part_is_checked_within_its_grammar(keller: Editor) -> None:
    (keller.folder / "main.keller").write_text('include "part.keller"; pub S = Item*; token A = "a";')
    (keller.folder / "part.keller").write_text("Item = ;")
    part = keller.open("part.keller", "\ufeffItem = ‸A | B;")
    [undefined] = await part.diagnostics()
    assert part.slice(undefined.range) == "B"
    assert [it.uri for it in await part.definitions()] == [(keller.folder / "main.keller").as_uri()]
    (keller.folder / "main.keller").write_text('include "part.keller"; pub S = Item*; A = "a"; B = "b";')
    await until(lambda: not keller.client.diagnostics[part.uri])


async def test_navigation_works_while_the_file_has_errors(keller: Editor) -> None:
    buffer = keller.open("a.keller", 'pub S = Item:Item ( Item -> Item => { Item };\nItem = "i"\nT = ‸Item;')
    assert await buffer.diagnostics()
    [definition] = await buffer.definitions()
    assert definition.range.start == types.Position(1, 0)
    assert buffer.marked([it.range for it in await buffer.references()]) == (
        'pub S = Item:«Item» ( «Item» -> Item => { Item };\n«Item» = "i"\nT = «Item»;'
    )
    params = types.DocumentHighlightParams(buffer.id, buffer.cursor)
    assert len(await keller.client.text_document_document_highlight_async(params) or []) == 4
    prepare = types.PrepareRenameParams(buffer.id, buffer.cursor)
    assert await keller.client.text_document_prepare_rename_async(prepare)
    assert await buffer.outline() == "Function S, Function Item, Function T"


async def test_hover_gives_the_comment_nullability_and_first(keller: Editor) -> None:
    buffer = keller.open("a.keller", SUMS)
    for place, text in [
        ('"(" ‸Sum', 'pub Sum\n\nA sum, or nothing.\n\nNullable: yes\nFIRST: NUM, "(", "<"'),
        ("‸Pair<NUM>", 'Pair<X>\n\nNullable: no\nFIRST: "<"'),
        ("= ‸NUM", 'token NUM = r"[0-9]+";'),
    ]:
        assert await buffer.at(place).hover() == types.MarkupContent(types.MarkupKind.PlainText, text)


async def test_text_in_a_hover_stays_text(keller: Editor) -> None:
    comment = "<img src=x> [run](command:quit) ``` *a*"
    hover = await keller.open("a.keller", f'/// {comment}\npub ‸S = "```";').hover()
    assert hover and hover.kind == types.MarkupKind.PlainText
    assert comment in hover.value


async def test_completion_and_outline(keller: Editor) -> None:
    buffer = keller.open("a.keller", SUMS + 'mode M { token A = "a"; }\nprecedence { left "+"; }')
    assert await buffer.at('"<" ‸X').completions() >= {"X", "Sum", "Term", "Pair", "NUM", "A"}
    assert "token" in await buffer.at("‸Term =").completions()
    assert await buffer.outline() == (
        "Constant WS, Constant NUM, Function Sum, Function Term, Function Pair, "
        "Namespace M (Constant A), Namespace precedence"
    )


async def test_formatting(keller: Editor) -> None:
    for text, formatted in [
        ('\ufeffA = "😀";\r\nB="b"  A;\r\nC = B;\r\n', '\ufeffA = "😀";\r\nB = "b" A;\r\nC = B;\r\n'),
        ('A="a";', 'A = "a";\n'),
        ("A = (;", "A = (;"),
    ]:
        params = types.DocumentFormattingParams(
            keller.open("a.keller", text).id, types.FormattingOptions(4, True)
        )
        assert apply(text, await keller.client.text_document_formatting_async(params) or []) == formatted


async def test_a_slow_analysis_blocks_nothing_and_is_superseded(keller: Editor) -> None:
    slow = keller.open("slow.keller", ENDLESS).at("= ‸Item")
    assert not await keller.open("quick.keller", SUMS).diagnostics()
    assert await slow.definitions()
    hover = await slow.hover()
    assert hover and "FIRST: T" in hover.value
    assert await slow.fixes(types.Diagnostic(types.Range(slow.cursor, slow.cursor), "")) == []
    assert slow.uri not in keller.client.diagnostics

    slow.replace('{39}";', '"; Unused = T;')
    [unused] = await slow.diagnostics()
    assert unused.code == "unused_rule"
