"""Matplotlib's SVG, rewritten to look the same with fewer elements, since WeasyPrint is slow with each."""

import re
from itertools import groupby
from typing import Any

from lxml import etree

_LINK = "{http://www.w3.org/1999/xlink}href"
_PAINT = re.compile(r"fill|stroke|opacity|font-|text-anchor")  # styles that may be written as attributes
_POINT = re.compile(r"(-?[\d.]+) (-?[\d.]+)")
_CIRCLE = re.compile(r"M 0 ([\d.]+) \s*(?:C[^A-Za-z]+){7}C[^A-Za-z]+ 0 \1 \s*z\s*")
_ONE_SEGMENT = re.compile(r"M[^A-Za-z]+L[^A-Za-z]+")


def slimmed(svg: str) -> str:
    """Bad XML is an error here, where a browser would show a gap and say nothing.

    >>> line = '<g id="a"><path d="M 0 1 L 2.001 3" style="fill: none; stroke: red"/></g>'
    >>> slimmed(f"<svg>{line}{line}</svg>")
    '<svg><path fill="none" stroke="red" d="M 0 1 L 2 3 M 0 1 L 2 3"/></svg>'
    """
    parser = etree.XMLParser(remove_blank_text=True, remove_comments=True, huge_tree=True)
    root = etree.fromstring(svg.encode(), parser)
    _without_css(root)
    _without_groups(root)
    _place_markers(root)
    root[:] = _clipped_together(root, _joined_lines(root))
    return etree.tostring(root, encoding="unicode")


def _without_css(root: Any) -> None:
    """It is slower to read than attributes. The one rule for all shapes is inherited instead."""
    for sheet in root.findall("{*}defs/{*}style"):
        root.set("style", sheet.text.strip("*{}"))
        root.remove(sheet.getparent())
    for element in root.iter():
        styles = [style.split(": ", 1) for style in element.get("style", "").split("; ")]
        if all(_PAINT.match(style[0]) for style in styles):
            del element.attrib["style"]
            element.attrib.update(styles)
        if element.get("transform", "").startswith("rotate(-0 "):
            del element.attrib["transform"]


def _without_groups(root: Any) -> None:
    """Those that only name or clip their members are half of the elements."""
    for group in list(root.iter("{*}g")):
        if set(group.attrib) <= {"id", "clip-path"}:
            for member in group if "clip-path" in group.attrib else ():
                member.set("clip-path", group.get("clip-path"))
            group.tag = "plain"
    etree.strip_tags(root, "plain")


def _place_markers(root: Any) -> None:
    """Each tick, point and band becomes a shape of its own, in place of a reference to one."""
    outlines = {f"#{path.get('id')}": path for path in root.iterfind("{*}defs/{*}path")}
    for path in root.iterfind("{*}path"):
        path.set("d", _moved(path.attrib.pop("d", ""), 0, 0))
    for use in root.findall("{*}use"):
        outline = outlines[use.attrib.pop(_LINK)]
        x, y = (float(use.attrib.pop(name, 0)) for name in "xy")
        use.attrib.update({name: value for name, value in outline.items() if name not in ("id", "d")})
        if circle := _CIRCLE.fullmatch(outline.get("d", "")):
            _make_circle(use, x, y, float(circle[1]))
        else:
            use.tag = outline.tag
            use.set("d", _moved(outline.get("d", ""), x, y))
    if root.find(".//{*}use") is None:
        for definitions in {outline.getparent() for outline in outlines.values()}:
            root.remove(definitions)


def _make_circle(shape: Any, x: float, y: float, radius: float) -> None:
    if shape.get("stroke") == shape.get("fill", "") and _is_opaque(shape):
        del shape.attrib["stroke"]  # Some viewers would give a small one corners.
        radius += float(shape.get("stroke-width", 1)) / 2
    shape.tag = shape.tag.replace("use", "circle")
    shape.attrib.update({"cx": _rounded(x), "cy": _rounded(y), "r": _rounded(radius)})


def _moved(outline: str, x: float, y: float) -> str:
    def moved(point: re.Match[str]) -> str:
        return f"{_rounded(float(point[1]) + x)} {_rounded(float(point[2]) + y)}"

    return " ".join(_POINT.sub(moved, outline).split())


def _rounded(points: float) -> str:
    return f"{round(points, 2):g}"


def _joined_lines(root: Any) -> list[Any]:
    """Opaque lines that look alike and follow each other, such as the ticks of an axis, become one path."""
    kept, last_looks, last = [], None, root
    for element in root:
        looks = _looks_of_line(element)
        if looks and looks == last_looks:
            last.set("d", f"{last.get('d')} {element.get('d')}")
            continue
        kept.append(element)
        if not element.tag.endswith("text"):  # A label stands between each two ticks.
            last_looks, last = looks, element
    return kept


def _looks_of_line(element: Any) -> dict[str, str] | None:
    looks = dict(element.attrib)
    outline = looks.pop("d", "")
    is_line = outline and (looks.get("fill") == "none" or _ONE_SEGMENT.fullmatch(outline))
    return looks if is_line and _is_opaque(element) else None


def _is_opaque(shape: Any) -> bool:
    return not any("opacity" in name for name in shape.attrib)


def _clipped_together(root: Any, elements: list[Any]) -> list[Any]:
    together = []
    for clip, run in groupby(elements, lambda element: element.attrib.pop("clip-path", None)):
        if clip:
            together.append(root.makeelement(root.tag.removesuffix("svg") + "g", {"clip-path": clip}))
            together[-1].extend(run)
        else:
            together.extend(run)
    return together
