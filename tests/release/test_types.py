"""What a user's editor makes of a store."""

import pytest

SOURCE = """
from cat import World
from coend import Store

class Released(Store):
    def compose(self, g: World, h: World, first: str, second: str) -> str:
        return first + second

class Right(Store[tuple[()], int]):
    def compose(self, g: World, h: World, first: int, second: int) -> int:
        return first + second

class Wrong(Store[tuple[()], int]):
    def initial(self, g: World, state: tuple[()]) -> str:
        return ""
"""


@pytest.mark.slow
def test_a_wrong_store_is_caught_and_a_released_one_passes(tmp_path):
    api = pytest.importorskip("mypy.api")
    (tmp_path / "mine.py").write_text(SOURCE, "utf-8")
    (error,) = [
        line for line in api.run([str(tmp_path / "mine.py")])[0].split("\n") if "error:" in line
    ]
    assert 'mine.py:14: error: Return type "str" of "initial"' in error
