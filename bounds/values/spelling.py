"""Text as people save and type it. The guesses at a misspelled number go into messages only."""

import codecs
import re
from decimal import Context, Decimal

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_FIGURES = r"(?:[0-9]+(?:\.[0-9]+)?|(?<!\.)\.[0-9]+)"
_EXPONENT = r"(?:\^|\*\*) ?[({]?([+-]?[0-9]{1,4})[)}]?"


def decoded(data: bytes) -> str:
    """A file as text, with line feeds. A byte of an unknown code page becomes U+FFFD."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8"
    text = data.decode(encoding, errors="replace").lstrip("\ufeff").rstrip("\x1a")
    return re.sub(r"\r\n?", "\n", text)


def _hundredth(match: re.Match[str]) -> str:
    return f"{Decimal(f'{match[1]}e-2').normalize(Context(prec=len(match[1]))):f}"


def _whole_power(match: re.Match[str]) -> str:
    base, exponent = int(match[1]), int(match[2])
    if abs(exponent) > 100:
        return match[0]
    return str(base**exponent) if exponent >= 0 else f"1/{base**-exponent}"


def without_notation(text: str) -> str:
    """10^-6 as 1e-6, 2^-3 as 1/8, and 5% as 0.05."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda match: "^" + match[0].translate(_SUPERSCRIPTS), text)
    text = text.replace("−", "-")
    text = re.sub(rf"(?<=[0-9]) ?(?:[*×·x]|\\times|\\cdot) ?10 ?{_EXPONENT}", r"e\1", text)
    start = r"(?<![0-9])(?<![^.]\.)"
    text = re.sub(rf"{start}10 ?{_EXPONENT}", r"1e\1", text)
    text = re.sub(rf"{start}([0-9]{{1,3}}) ?{_EXPONENT}", _whole_power, text)
    return re.sub(rf"({_FIGURES}) ?%", _hundredth, text)


def with_decimal_points(text: str) -> str:
    """0,5 as 0.5. A comma after a number that has its point, or is a fraction, stays."""
    return re.sub(
        r"(^|\.\.|[-+,; ])((?<![eE][-+])[0-9]+),(?=[0-9]+(?![0-9/]|\.[0-9]))", r"\1\2.", text
    )


def without_groups(text: str) -> str:
    """100,000 as 100000."""
    return re.sub(r"(?<=[0-9])[,_' ](?=[0-9]{3}(?![0-9]))", "", text)


def with_separators(text: str) -> str:
    """2-10 and 2...10 as 2..10, and 3;5 or [3 5] as 3,5."""
    text = re.sub(r"(?<=[0-9]) ?(?:[-–—…]|\.{3,}|to) ?(?=[0-9])", "..", text.strip(" []{}(),"))
    return re.sub(r"(?<=[0-9])(?: *; *| +)(?=[0-9])", ",", text)
