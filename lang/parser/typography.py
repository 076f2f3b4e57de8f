"""Mathematics as it is pasted from a paper. To the lexer, ½ and p² look like names.

>>> base_and_exponent("p₁²"), base_and_exponent("¾")
(('p₁', 2), (Fraction(3, 4), 1))
>>> print(*look_alikes("flip(p) and flip(𝑝)"))
line 1, column 18: '𝑝' and 'p' differ only in their font, and are two different names
"""

import re
import unicodedata
from fractions import Fraction

from lang.errors import Position, ProgramError

_RAISED, _FRACTIONS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞↉"
_SIGN = f"[{_RAISED}{_FRACTIONS}⅟]"
_POWER = f"(?:([{_FRACTIONS}])|((?:(?!{_SIGN}).)+))([{_RAISED}]{{0,9}})"
_FONTS = ("<font>", "<compat>", "<wide>", "<narrow>")


def has_arithmetic(text: str) -> bool:
    """Whether a fraction or a raised digit stands in it."""
    return bool(re.search(_SIGN, text))


def base_and_exponent(word: str) -> tuple[str | Fraction, int] | None:
    """Of a fraction, or of a power of one or of a name. None for any other word, such as ½p."""
    if not (found := re.fullmatch(_POWER, word)):
        return None
    fraction, name, exponent = found.groups()
    return name or Fraction(plain(fraction).replace("⁄", "/")), int(plain(exponent) or 1)


def plain(text: str) -> str:
    """Without fonts, and with nothing raised or lowered."""
    return unicodedata.normalize("NFKC", text)


def look_alikes(text: str) -> tuple[ProgramError, ...]:
    """A warning for each name that differs from an earlier one only in its font."""
    spellings: dict[str, list[str]] = {}
    warnings = []
    for found in () if text.isascii() else re.finditer(r"#.*|(?![𝔸𝔽]\b)([^\W\d][\w'′]*)", text):
        name = found[1] or ""
        if name not in (earlier := spellings.setdefault("".join(map(_unstyled, name)), [])):
            if earlier:
                message = f"'{name}' and '{earlier[0]}' differ only in their font"
                here = Position.of(text, found.start())
                warnings.append(
                    ProgramError("syntax", f"{message}, and are two different names", here)
                )
            earlier.append(name)
    return tuple(warnings)


def _unstyled(letter: str) -> str:
    return plain(letter) if unicodedata.decomposition(letter).startswith(_FONTS) else letter
