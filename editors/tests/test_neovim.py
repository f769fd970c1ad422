"""Both servers under headless Neovim."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from editor import KELLER, example


@pytest.mark.parametrize(
    ("arguments", "name", "text", "keys", "marked", "message"),
    [
        (["--grammar", str(example("lua"))], "a.lua", "x = 1\r\ny = '😀'\r\n", "GA = 2", "=", "found `=`"),
        ([], "a.keller", 'pub S = T;\nT = "😀";\n', "G$i Missing", "Missing", "`Missing`"),
    ],
)
def test_a_mistake_is_shown_and_goes_away(
    tmp_path: Path, arguments: list[str], name: str, text: str, keys: str, marked: str, message: str
) -> None:
    (tmp_path / name).write_bytes(text.encode())
    session = {"command": [KELLER, "lsp", *arguments], "file": name, "keys": keys}
    folders = {f"XDG_{kind}_HOME": str(tmp_path) for kind in ["CACHE", "DATA", "STATE"]}
    environment = {**os.environ, **folders, "KELLER_SESSION": json.dumps(session)}
    script = Path(__file__).with_name("neovim.lua")
    command = ["nvim", "--headless", "--clean", "-n", "-S", str(script)]
    result = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, stdin=subprocess.DEVNULL
    )
    assert result.returncode == 0, result.stderr
    found = json.loads(result.stdout)
    assert found["text"] == marked
    assert message in found["message"]
