"""Changes single keys of a user's YAML file, and keeps its comments and order."""

import io
import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.scalarstring import DoubleQuotedScalarString
from ruamel.yaml.util import load_yaml_guess_indent

from sedar.config.files import escaped, read_text, read_yaml
from sedar.config.origins import Key, dotted
from sedar.errors import SedarError, unwritten
from sedar.runtime.project import within_reach
from sedar.runtime.stopping import uninterrupted


def change_file(file: Path, changes: Mapping[Key, Any], heading: str = "") -> None:
    """None removes a key. A new file starts with `heading`.

    The file is replaced only if the new text reads as the old values with just these changes.
    """
    exists = within_reach(file).exists()
    text = read_text(file) if exists else heading
    expected = read_yaml(file) if exists else {}
    refusal = SedarError(
        f"{', '.join(map(dotted, changes))}: this cannot be changed safely. Edit {file} yourself."
    )
    try:
        for key, value in changes.items():
            put(expected, key, escaped(value))
            text = edited(text, key, escaped(value))
    except (YAMLError, TypeError):
        raise refusal from None
    ending = "\r\n" if exists and b"\r\n" in file.read_bytes() else "\n"
    scratch = file.with_name(f".{secrets.token_hex(4)}.yaml")
    with uninterrupted:
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            scratch.write_text(text, encoding="utf-8", newline=ending)
            if not _reads_as(scratch, expected):
                raise refusal
            if exists:
                shutil.copymode(file, scratch)
            scratch.replace(file.resolve())
        except OSError as error:
            raise unwritten(error, file.parent) from None
        finally:
            scratch.unlink(missing_ok=True)


def _reads_as(file: Path, expected: dict[str, Any]) -> bool:
    try:
        return read_yaml(file) == expected
    except SedarError:
        return False


def at(values: Any, key: Key) -> Any:
    """None if it has no such key."""
    for name in key:
        values = values.get(name) if isinstance(values, dict) else None
    return values


def put(values: dict[Any, Any], key: Key, value: Any) -> None:
    """None removes the key."""
    if value is None:
        if at(values, key) is not None:
            del at(values, key[:-1])[key[-1]]
        return
    for name in key[:-1]:
        if values.get(name) is None:
            values[name] = {}
        values = values[name]
    values[key[-1]] = value


def edited(text: str, key: Key, value: Any) -> str:
    r"""
    >>> [edited("M: 0.2 # a guess\nk: 1\n", ("M",), value) for value in (0.3, None)]
    ['M: 0.3 # a guess\nk: 1\n', '# M: 0.2 # a guess\nk: 1\n']
    """
    editor = _editor(text)
    tree = editor.load(text)
    while value is not None and key[1:] and at(tree, key[:-1]) is None:
        key, value = key[:-1], {key[-1]: value}
    holder = at(tree, key[:-1])
    old = at(tree, key)
    if old is None and value is None:
        return text
    if not tree:
        remarks = "".join(line for line in text.splitlines(True) if line.strip() != "{}")
        return "\n".join([*remarks.splitlines(), _dumped(editor, {key[0]: _styled(value)})])
    is_block = isinstance(old, CommentedMap | CommentedSeq) and not old.fa.flow_style()
    if holder.fa.flow_style() or not (is_block or value is None):
        if not holder and value is not None and isinstance(value, dict):
            holder.fa.set_block_style()
        put(holder, key[-1:], _styled(value))
        return _dumped(editor, tree)
    # ruamel.yaml would drop the comments within and after what is taken out, so that is done in the text.
    line, column = holder.lc.key(key[-1])
    lines = text.splitlines()
    end = _end_of(lines, line, column)
    has_remarks = any("#" in own for own in lines[line:end])
    kept = [_as_remark(own) for own in lines[line:end] if has_remarks]
    if value is not None:
        kept.append(f"{lines[line][:column]}{_dumped(editor, {key[-1]: None}).strip()}")
    text = "\n".join([*lines[:line], *kept, *lines[end:], ""])
    if value is None and len(holder) == 1 and key[1:]:
        return edited(text, key[:-1], {})
    return edited(text, key, value) if value is not None else text


def _end_of(lines: list[str], start: int, column: int) -> int:
    """The first line after the value of the key that stands at this place."""
    end = start + 1
    for number, line in enumerate(lines[end:], end):
        words = line.lstrip()
        depth = len(line) - len(words)
        if words and not words.startswith("#"):
            if depth < column or (depth == column and not words.startswith("- ")):
                break
            end = number + 1
    return end


def _as_remark(line: str) -> str:
    words = line.lstrip()
    return line if words[:1] in ("", "#") else f"{line.removesuffix(words)}# {words}"


def _editor(text: str) -> YAML:
    editor = YAML()
    editor.preserve_quotes = True
    editor.width = 10_000
    editor.representer.add_representer(
        type(None), lambda dumper, _: dumper.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    _, indent, offset = load_yaml_guess_indent(text)
    nested = (len(line) - len(line.lstrip()) for line in text.splitlines() if line.lstrip()[:1].isalnum())
    editor.indent(mapping=min(filter(None, nested), default=2), sequence=indent or 2, offset=offset or 0)
    return editor


def _dumped(editor: YAML, tree: Any) -> str:
    editor.dump(tree, text := io.StringIO())
    return text.getvalue()


def _styled(value: Any) -> Any:
    """The innermost lists and keys go on one line. Text such as `no` or 1:30 is quoted, to stay text."""
    if isinstance(value, str):
        is_plain = yaml.safe_dump(value, allow_unicode=True, width=10_000).startswith(f"{value}\n")
        return value if is_plain and value else DoubleQuotedScalarString(value)
    node: CommentedMap | CommentedSeq
    if isinstance(value, dict):
        node = CommentedMap((_styled(name), _styled(child)) for name, child in value.items())
        if not any(isinstance(child, dict) for child in value.values()):
            node.fa.set_flow_style()
        return node
    if isinstance(value, list):
        node = CommentedSeq(map(_styled, value))
        node.fa.set_flow_style()
        return node
    return value
