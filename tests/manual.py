"""The manual's pages, and the examples in them."""

import re
from typing import NamedTuple

from helpers import TESTS

ROOT = TESTS.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)


class Example(NamedTuple):
    page: str
    line: int
    language: str
    text: str
    file: str  # the last file under conf/ that the page names before it

    def __str__(self):
        return f"{self.page}:{self.line}"


def examples(language):
    found = []
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for block in FENCED.finditer(text):
            before = text[: block.start()]
            files = ["", *re.findall(r"`(conf/[\w/]+\.yaml)`", before)]
            found.append(Example(page.name, before.count("\n") + 1, block[1], block[2], files[-1]))
    return [example for example in found if example.language == language]
