"""Odd texts and wrong requests. Malformed bytes are tested in Rust, since this client cannot send them."""

from typing import Any

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcMethodNotFound

from editor import Buffer, Editor, apply


async def test_positions_are_right_with_emoji_crlf_and_a_byte_order_mark(lua: Editor) -> None:
    buffer = lua.open("a.lua", "\ufefflocal a = '😀é' local b\r\nprint('😀😀', ‸b)\rx = '😀' = 1\n")
    assert buffer.marked([it.range for it in await buffer.references()]) == buffer.text.replace("b", "«b»")
    [error] = await buffer.diagnostics()
    assert error.range == types.Range(types.Position(2, 9), types.Position(2, 10))
    buffer.replace("' = 1", "' .. '👩‍👩‍👧' .. b")
    assert not await buffer.diagnostics()
    assert apply(buffer.text, (await buffer.rename("c"))[buffer.uri]) == buffer.text.replace("b", "c")
    assert ("'😀é'", "string") in await lua.highlights(buffer)


async def test_positions_are_right_in_a_grammar(keller: Editor) -> None:
    buffer = keller.open("a.keller", '\ufeffpub S = "😀" ‸T X;\r\nT = "é😀" T | "a";\r\n')
    assert buffer.marked([it.range for it in await buffer.references()]) == buffer.text.replace("T", "«T»")
    [error] = await buffer.diagnostics()
    assert error.range == types.Range(types.Position(0, 16), types.Position(0, 17))


@pytest.fixture
def editor(request: pytest.FixtureRequest) -> Any:
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize("editor", ["lua", "keller"], indirect=True)
async def test_wrong_requests_get_empty_answers(editor: Editor) -> None:
    buffer = editor.open("a.txt", "a = a;")
    unknown = Buffer(editor.client, "file:///no/such/file", "a", types.Position(0, 0))
    unknown.replace("a", "b")
    far = Buffer(editor.client, buffer.uri, buffer.text, types.Position(2**31 - 1, 2**31 - 1))
    for wrong in [unknown, far]:
        assert await wrong.definitions() == []
        assert await wrong.references() == []
        assert await wrong.completions() == set()
        assert await wrong.rename("b") == {}
    assert await unknown.outline() == ""
    with pytest.raises(JsonRpcMethodNotFound):
        await editor.client.text_document_code_lens_async(types.CodeLensParams(buffer.id))
    assert len(await buffer.references()) == 2


async def test_deep_nesting_gives_answers_that_a_client_can_read(lua: Editor) -> None:
    depth = 3000
    buffer = lua.open("a.lua", "local function f() " * depth + "return ‸f" + " end" * depth)
    assert not await buffer.diagnostics()
    assert len(await buffer.references()) == 2
    assert await lua.client.text_document_document_symbol_async(types.DocumentSymbolParams(buffer.id))
    params = types.SelectionRangeParams(buffer.id, [buffer.cursor])
    assert await lua.client.text_document_selection_range_async(params)
