"""Starts the servers under pytest-lsp's client, with the capabilities of Visual Studio Code."""

from collections.abc import AsyncIterator
from pathlib import Path

import pytest
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

from editor import KELLER, Editor, Start, example


@pytest.fixture
async def start(tmp_path: Path) -> AsyncIterator[Start]:
    clients: list[LanguageClient] = []

    async def start_server(*command: str | Path) -> Editor:
        client = await ClientServerConfig(server_command=[str(word) for word in command]).start()
        assert isinstance(client, LanguageClient)
        clients.append(client)
        params = types.InitializeParams(client_capabilities("visual-studio-code"), root_uri=tmp_path.as_uri())
        return Editor(client, tmp_path, (await client.initialize_session(params)).capabilities)

    yield start_server
    for client in clients:
        await client.shutdown_session()
        assert client._server is not None
        assert client._server.returncode == 0
        await client.stop()  # type: ignore[no-untyped-call]


@pytest.fixture
async def lua(start: Start) -> Editor:
    return await start(KELLER, "lsp", "--grammar", example("lua"))


@pytest.fixture
async def keller(start: Start) -> Editor:
    return await start(KELLER, "lsp")
