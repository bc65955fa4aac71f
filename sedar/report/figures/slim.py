"""Matplotlib's SVG, rewritten to look the same and to take WeasyPrint less time to paint."""

import re

_GROUP = re.compile(r"\s*<(/g|g\b[^>]*(?<!/))>")
_SHAPE = re.compile(r"<(?:path|use|text)\b[^>]*>")
_PLAIN_STYLE = re.compile(r' style="((?:(?:fill|stroke|opacity|font-|text-anchor)[a-z-]*: [^;"]+(?:; )?)+)"')
_NO_TURN = re.compile(r' transform="rotate\(-0 [^"]*"')


def slimmed(svg: str) -> str:
    """Text is escaped, so nothing in it can match a tag.

    >>> slimmed('<g id="a"><path d="M 0 1" style="fill: none; stroke: #000"/></g>')
    '<path d="M 0 1" fill="none" stroke="#000"/>'
    """
    return _SHAPE.sub(_with_attributes, _without_plain_groups(svg))


def _without_plain_groups(svg: str) -> str:
    """Those that only hold others are half the elements."""
    kept: list[bool] = []

    def group(tag: re.Match[str]) -> str:
        if tag[1] == "/g":
            return tag[0] if kept.pop() else ""
        kept.append(not re.fullmatch(r'g( id="[^"]*")?', tag[1]))
        return tag[0] if kept[-1] else ""

    return _GROUP.sub(group, svg)


def _with_attributes(tag: re.Match[str]) -> str:
    """In place of CSS, which is slow to parse. Line ends and joins stay CSS, to outrank the style sheet."""

    def attributes(style: re.Match[str]) -> str:
        pairs = [declaration.split(": ") for declaration in style[1].split("; ")]
        kept = "; ".join(f"{name}: {value}" for name, value in pairs if name.startswith("stroke-line"))
        moved = "".join(f' {name}="{value}"' for name, value in pairs if not name.startswith("stroke-line"))
        return f'{moved} style="{kept}"' if kept else moved

    return _NO_TURN.sub("", _PLAIN_STYLE.sub(attributes, tag[0]))
