"""Drives `tercet lsp` with pytest-lsp's client, posing as Neovim and as Visual Studio Code."""

import asyncio
import os
from pathlib import Path

import pytest_asyncio
from lsprotocol import types
from pytest_lsp import ClientServerConfig, client_capabilities

PROGRAM = os.environ.get("TERCET", Path(__file__).resolve().parents[3] / "target/debug/tercet")


def units(text):
    return len(text.encode("utf-16-le")) // 2


class Editor:
    """Buffers in a folder, by their files' names."""

    def __init__(self, client, folder):
        self.client, self.folder = client, folder
        self.texts, self.version = {}, 0

    def uri(self, name):
        return (self.folder / name).as_uri()

    def document(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def save(self, name, text):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def open(self, name, text, language=""):
        self.texts[name] = text
        item = types.TextDocumentItem(self.uri(name), language, 0, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def close(self, name):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.document(name)))

    def range(self, name, marked):
        """The range of the text between two bars, with enough around them to find it."""
        before, inside, _ = marked.split("|")
        text = self.texts[name]
        start = text.index(marked.replace("|", "")) + len(before)
        ends = [text[:at].split("\n") for at in (start, start + len(inside))]
        return types.Range(*(types.Position(len(lines) - 1, units(lines[-1])) for lines in ends))

    def edit(self, name, marked, new):
        change = types.TextDocumentContentChangePartial(self.range(name, marked), new)
        before, _, after = marked.split("|")
        old = marked.replace("|", "")
        self.texts[name] = self.texts[name].replace(old, before + new + after, 1)
        self.version += 1
        document = types.VersionedTextDocumentIdentifier(self.version, self.uri(name))
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def ask(self, method, name, marked=None, **more):
        if marked:
            more["position"] = self.range(name, marked).start
        method = f"textDocument/{method}"
        params = types.METHOD_TO_TYPES[method][2](text_document=self.document(name), **more)
        return await asyncio.wait_for(self.client.protocol.send_request_async(method, params), 60)

    async def diagnostics(self, name):
        """The server sends the diagnostics that are due before it answers any request."""
        await self.ask("documentSymbol", name)
        return list(self.client.diagnostics[self.uri(name)])

    async def codes(self, name):
        return [each.code for each in await self.diagnostics(name)]

    async def hover(self, name, marked):
        return (await self.ask("hover", name, marked)).contents.value

    async def completions(self, name, marked):
        return [item.label for item in await self.ask("completion", name, marked)]


@pytest_asyncio.fixture(params=["neovim", "visual-studio-code"])
async def editor(request, tmp_path):
    folder = tmp_path / "my café"
    folder.mkdir()
    client = await ClientServerConfig(server_command=[str(PROGRAM), "lsp", "--stdio"]).start()
    marker = request.node.get_closest_marker("options")
    params = types.InitializeParams(
        capabilities=client_capabilities(request.param),
        root_uri=folder.as_uri(),
        initialization_options=marker and marker.kwargs,
    )
    editor = Editor(client, folder)
    editor.offers = (await client.initialize_session(params)).capabilities
    yield editor
    await client.shutdown_session()
    await client.stop()
    assert client._server.returncode == 0
    assert not client.messages


def pytest_configure(config):
    config.addinivalue_line("markers", "options: the server's initializationOptions")
