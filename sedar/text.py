"""Turns what a user wrote into plain text, once, on its way in. Nothing later needs to clean it."""

import codecs
import re
from collections.abc import Callable
from typing import Any

_ESCAPE_SEQUENCE = r"(?:\x1b\[|\x9b)[0-?]*[@-~]|\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)"
_CONTROL = r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]"
_HIDDEN = re.compile(f"(?:{_ESCAPE_SEQUENCE}|{_CONTROL})+")
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "mac_roman", "cp932", "gb18030", "cp949"]


def clean(text: str) -> str:
    r"""Without the characters that would steer a terminal, or that a PDF, Word or Excel cannot hold.

    Tabs and line ends stay. A control character that parts words becomes a space. One within a number
    leaves a mark, so that the number is refused and is not read as another.

    >>> clean("sur\x02vey \x1b[31mred\x1fdrum"), clean("12\x0234") == "12\ufffd34"
    ('survey red drum', True)
    """
    if _SURROGATE.search(text):  # JSON writes one rare letter as a pair of these.
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return _HIDDEN.sub(_in_its_place, re.sub(r"\r{1,2}\n|\r", "\n", text))


def _in_its_place(hidden: re.Match[str]) -> str:
    before = hidden.string[hidden.start() - 1 : hidden.start()]
    after = hidden.string[hidden.end() : hidden.end() + 1]
    if any(character.isspace() for character in hidden[0]):
        return " "
    return "\ufffd" if re.fullmatch(r"\d[\d.]|\.\d", before + after) else ""


def clean_values(node: Any) -> Any:
    """Every key and text in what YAML or JSON gave, whose escapes can spell any character."""
    if isinstance(node, dict):
        values = {clean_values(key): clean_values(child) for key, child in node.items()}
        if len(values) < len(node):
            raise ValueError("two keys differ only in a control character")
        return values
    if isinstance(node, list):
        return [clean_values(child) for child in node]
    return clean(node) if isinstance(node, str) else node


def map_texts(change: Callable[[str], str], node: Any) -> Any:
    """Nested lists and dictionaries, with each value that is text changed."""
    if isinstance(node, dict):
        return {key: map_texts(change, child) for key, child in node.items()}
    if isinstance(node, list):
        return [map_texts(change, child) for child in node]
    return change(node) if isinstance(node, str) else node


def decode(content: bytes) -> tuple[str, str | None]:
    """The clean text, and its code page if that had to be inferred.

    Raises ValueError, with a clause that says why, if it cannot be read.

    >>> decode("año\\r\\n".encode("cp1252")), decode("año".encode("utf-16-be"))
    (('año\\n', 'cp1252'), ('año', None))
    """
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 4 * content[:400].count(0) > len(content[:400]):
        encoding = "utf-16-be" if content[:400:2].count(0) > content[1:400:2].count(0) else "utf-16-le"
    code_page = None
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise ValueError(f"it is damaged {encoding}") from None
        mended = content.decode("utf-8", "replace")
        if len(re.findall(r"[^\0-\x7f\ufffd]", mended)) > 3 * mended.count("\ufffd"):
            line = mended[: mended.index("\ufffd")].count("\n") + 1
            raise ValueError(f"line {line} has a character in another encoding") from None
        text = content.decode(code_page := _code_page(content), "replace")
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise ValueError("it is not text")
    return clean(text), code_page


def _code_page(content: bytes) -> str:
    """A few accents cannot tell code pages apart, so the commonest stands unless it gives nonsense."""
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", content):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(content, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "latin_1"


def identifier(name: str) -> str:
    """A user's name for a series, block or event, as it appears in parameter names.

    >>> identifier("Reef survey (2)")
    'Reef_survey_2'
    """
    return re.sub(r"\W+", "_", name).strip("_") or "unnamed"
