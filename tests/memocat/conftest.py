import json
from dataclasses import dataclass

import pytest
from click.testing import CliRunner

from memocat.commands.group import commands


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def memocat(tmp_path, monkeypatch):
    """Run a command in an empty folder. Keyword arguments become .mem files there."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, stdin=None, **files):
        for name, content in files.items():
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / f"{name}.mem").write_bytes(data)
        result = CliRunner().invoke(
            commands, list(map(str, arguments)), stdin, catch_exceptions=False
        )
        return Result(result.exit_code, result.stdout, result.stderr)

    return invoke
