"""A small editor around pytest-lsp's client. It counts columns in UTF-16, with code of its own."""

import asyncio
import os
import re
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from lsprotocol import types
from pytest_lsp import LanguageClient

CHECKOUT = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ.get("CARGO_TARGET_DIR", CHECKOUT / "target")) / "debug"
KELLER = str(PROGRAMS / "keller")
LUA_SERVER = str(PROGRAMS / "keller-example-lua-server")
CURSOR = "‸"


def example(name: str) -> Path:
    return CHECKOUT / "examples" / name / "src" / f"{name}.keller"


def position(text: str, index: int) -> types.Position:
    lines = re.split(r"\r\n|\r|\n", text[:index])
    return types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)


def index(text: str, at: types.Position) -> int:
    start = [0, *(found.end() for found in re.finditer(r"\r\n|\r|\n", text))][at.line]
    return start + len(text[start:].encode("utf-16-le")[: 2 * at.character].decode("utf-16-le"))


def apply(text: str, edits: Sequence[types.TextEdit]) -> str:
    spans = [(index(text, edit.range.start), index(text, edit.range.end), edit.new_text) for edit in edits]
    for start, end, new_text in sorted(spans, reverse=True):
        text = text[:start] + new_text + text[end:]
    return text


async def until(condition: Callable[[], object]) -> None:
    """Waits for a notification. The test's time-out ends a wait in vain."""
    while not condition():
        await asyncio.sleep(0.01)


@dataclass
class Buffer:
    """An open document. Its text may have been given with `‸` at the cursor."""

    client: LanguageClient
    uri: str
    text: str
    cursor: types.Position
    version: int = 1

    @property
    def id(self) -> types.TextDocumentIdentifier:
        return types.TextDocumentIdentifier(self.uri)

    def at(self, marked: str) -> "Buffer":
        """Moves the cursor to the `‸` of a piece of the text."""
        start = self.text.index(marked.replace(CURSOR, ""))
        self.cursor = position(self.text, start + marked.index(CURSOR))
        return self

    def slice(self, span: types.Range) -> str:
        return self.text[index(self.text, span.start) : index(self.text, span.end)]

    def marked(self, spans: Sequence[types.Range]) -> str:
        """The text with each span in `«` and `»`."""
        return apply(self.text, [types.TextEdit(span, f"«{self.slice(span)}»") for span in spans])

    def replace(self, old: str, new: str) -> None:
        start = self.text.index(old)
        span = types.Range(position(self.text, start), position(self.text, start + len(old)))
        self.text, self.version = self.text.replace(old, new, 1), self.version + 1
        self.client.diagnostics.pop(self.uri, None)
        document = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        change = types.TextDocumentContentChangePartial(span, new)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def diagnostics(self) -> Sequence[types.Diagnostic]:
        await until(lambda: self.uri in self.client.diagnostics)
        return self.client.diagnostics[self.uri]

    async def completions(self, kind: types.CompletionItemKind | None = None) -> set[str]:
        items = await self.client.text_document_completion_async(types.CompletionParams(self.id, self.cursor))
        assert not isinstance(items, types.CompletionList)
        return {item.label for item in items or [] if kind in (None, item.kind)}

    async def definitions(self) -> list[types.Location]:
        found = await self.client.text_document_definition_async(types.DefinitionParams(self.id, self.cursor))
        assert not isinstance(found, types.Location)
        return [location for location in found or [] if isinstance(location, types.Location)]

    async def references(self, with_declarations: bool = True) -> Sequence[types.Location]:
        context = types.ReferenceContext(with_declarations)
        params = types.ReferenceParams(context, self.id, self.cursor)
        return await self.client.text_document_references_async(params) or []

    async def rename(self, name: str) -> dict[str, Sequence[types.TextEdit]]:
        params = types.RenameParams(text_document=self.id, position=self.cursor, new_name=name)
        edit = await self.client.text_document_rename_async(params)
        return dict(edit.changes or {}) if edit else {}

    async def hover(self) -> types.MarkupContent | None:
        hover = await self.client.text_document_hover_async(types.HoverParams(self.id, self.cursor))
        if hover is None:
            return None
        assert isinstance(hover.contents, types.MarkupContent)
        return hover.contents

    async def outline(self) -> str:
        """The outline as `Kind name (children)`."""

        def show(symbol: types.DocumentSymbol | types.SymbolInformation) -> str:
            assert isinstance(symbol, types.DocumentSymbol)
            assert self.slice(symbol.selection_range) == symbol.name
            assert symbol.name in self.slice(symbol.range)
            children = f" ({', '.join(map(show, symbol.children))})" if symbol.children else ""
            return f"{symbol.kind.name} {symbol.name}{children}"

        symbols = await self.client.text_document_document_symbol_async(types.DocumentSymbolParams(self.id))
        return ", ".join(map(show, symbols or []))

    async def fixes(self, diagnostic: types.Diagnostic) -> list[types.CodeAction]:
        params = types.CodeActionParams(self.id, diagnostic.range, types.CodeActionContext([diagnostic]))
        actions = await self.client.text_document_code_action_async(params)
        return [action for action in actions or [] if isinstance(action, types.CodeAction)]


@dataclass
class Editor:
    client: LanguageClient
    folder: Path
    capabilities: types.ServerCapabilities

    def open(self, name: str, marked: str) -> Buffer:
        text, uri = marked.replace(CURSOR, ""), (self.folder / name).as_uri()
        self.client.diagnostics.pop(uri, None)
        item = types.TextDocumentItem(uri, Path(name).suffix[1:], 1, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return Buffer(self.client, uri, text, position(text, max(marked.find(CURSOR), 0)))

    async def highlights(self, buffer: Buffer, span: types.Range | None = None) -> list[tuple[str, str]]:
        """The text and the class of each semantic token. A definition's class ends with `!`."""
        if span is None:
            params = types.SemanticTokensParams(buffer.id)
            tokens = await self.client.text_document_semantic_tokens_full_async(params)
        else:
            ranged = types.SemanticTokensRangeParams(buffer.id, span)
            tokens = await self.client.text_document_semantic_tokens_range_async(ranged)
        assert tokens is not None
        assert self.capabilities.semantic_tokens_provider is not None
        classes = self.capabilities.semantic_tokens_provider.legend.token_types
        line, column, found = 0, 0, []
        for at in range(0, len(tokens.data), 5):
            lines, columns, length, kind, modifiers = tokens.data[at : at + 5]
            line, column = line + lines, columns + (0 if lines else column)
            token = types.Range(types.Position(line, column), types.Position(line, column + length))
            found.append((buffer.slice(token), classes[kind] + "!" * modifiers))
        return found


Start = Callable[..., Awaitable[Editor]]
