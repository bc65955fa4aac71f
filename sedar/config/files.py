"""Reads YAML and Markdown files, for us and for Hydra, with the user's `./conf` first."""

import copy
import io
import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, get_args

import yaml
from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.core_plugins.file_config_source import FileConfigSource
from hydra._internal.sources_registry import SourcesRegistry
from hydra._internal.utils import create_config_search_path
from hydra.plugins.config_source import ConfigResult
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from sedar.config import limits, resources
from sedar.config.composing import too_many_references
from sedar.errors import SedarError
from sedar.runtime.project import within_reach
from sedar.text import clean_values, decode, map_texts

_RESOLVER = re.compile(r"(?<!\\)\$\{[^}]*:")
_QUOTED_PATH = re.compile(r"""(?i)(?<=: )"([^"\n]*\.(csv|tsv|txt|dat|xls[xm])(#[^"\n]*)?)\"""")
_MEANT_ESCAPE = re.compile(r"\\(\\|x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4})")


def read_text(path: Path) -> str:
    within_reach(path, *map(resources.packaged, get_args(resources.Kind)))
    if path.stat().st_size > limits.CONFIG_BYTES:
        raise SedarError(f"{path} is over {limits.CONFIG_BYTES / 1e6:g} MB. Keep tables in data files.")
    try:
        text, code_page = decode(path.read_bytes())
    except ValueError as error:
        raise SedarError(f"{path} cannot be read: {error}. Save it as UTF-8 text.") from None
    if code_page not in (None, "cp1252"):
        raise SedarError(
            f"{path} is in an unknown code page, which could garble its names. Save it as UTF-8."
        )
    return text


def read_yaml(path: Path) -> dict[str, Any]:
    return copy.deepcopy(_parsed(read_text(path), path))


def read_stored_yaml(path: Path) -> Any:
    """A run's own config, in which `${` is only text."""
    try:
        text = read_text(path)
        _check_size(text, path)
        return clean_values(yaml.safe_load(text))
    except (yaml.YAMLError, ValueError, RecursionError):
        return None


@lru_cache(maxsize=64)
def _parsed(text: str, path: Path) -> dict[str, Any]:
    # Text pasted from a web page or a word processor is indented with spaces that YAML takes for letters.
    text = _QUOTED_PATH.sub(_windows_path, text).replace("\xa0", " ").replace("\u200b", "")
    text = re.sub(r"(?m)(?<=\S)[ \t]+$|^[ \t]+$", "", re.sub(r"(?<=\S) *\t[ \t]*", " ", text))
    if text.count("${") > limits.REFERENCES:
        raise too_many_references(str(path))
    try:
        _check_size(text, path)
        values = clean_values(OmegaConf.to_container(OmegaConf.load(io.StringIO(text))))
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        fix = "Check the keys, indentation, brackets and quotes there"
        fix = "Indent with spaces, not tabs" if r"\t" in str(error.problem) else fix
        raise SedarError(f"{path}{line}: {error.problem}. {fix}.") from None
    except (yaml.YAMLError, OmegaConfBaseException, OSError, ValueError, RecursionError) as error:
        raise SedarError(f"{path}: {str(error).splitlines()[0]}. Write it as lines of key: value.") from None
    if not isinstance(values, dict):
        raise SedarError(f"{path} holds no keys. Write it as lines of key: value.")
    return values


def _windows_path(quoted: re.Match[str]) -> str:
    r"""In double quotes YAML would take the \n of "C:\new.csv" for a line end."""
    if "\\" in _MEANT_ESCAPE.sub("", quoted[1]):
        return quoted[0].replace("\\", "\\\\")
    return quoted[0]


def _check_size(text: str, path: Path) -> None:
    may_be_large = "*" in text or len(text) > limits.CONFIG_VALUES  # An alias begins with a star.
    if may_be_large and _size(yaml.compose(text, yaml.SafeLoader), {}) > limits.CONFIG_VALUES:
        raise SedarError(f"{path} has over {limits.CONFIG_VALUES:,} values. Keep tables in data files.")


def _size(node: Any, known: dict[int, int]) -> int:
    if id(node) not in known:
        children = (
            node.value if isinstance(node, yaml.CollectionNode) else node if isinstance(node, tuple) else ()
        )
        known[id(node)] = 1 + sum(_size(child, known) for child in children)
    return known[id(node)]


def escaped(node: Any) -> Any:
    """Its texts will stay as they are when OmegaConf reads them, with no reference followed."""
    return map_texts(lambda text: re.sub(r"(\\*)\$\{", r"\1\1\\${", text), node)


def refuse_resolvers(node: Any, key: str) -> None:
    """References to other keys are fine; `${oc.env:...}` would copy the user's secrets into a report."""
    if isinstance(node, str) and _RESOLVER.search(node):
        raise SedarError(f"{key}: resolvers such as ${{oc.env:...}} are not allowed. Write the value itself.")
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for name, child in children:
        refuse_resolvers(child, f"{key}.{name}".lstrip("."))


class _ConfFiles(FileConfigSource):
    @staticmethod
    def scheme() -> str:
        return "sedar"

    def is_config(self, config_path: str) -> bool:
        return resources.yaml_file(Path(self.path), config_path) is not None

    def load_config(self, config_path: str) -> ConfigResult:
        """Only the file's defaults list and package, which are all that decide the order of the files."""
        path = resources.yaml_file(Path(self.path), config_path) or Path(self.path, config_path)
        if ".." in Path(config_path).parts:
            raise SedarError(f"defaults: '{config_path}' leaves its folder. Name a file within conf/.")
        values, header = read_yaml(path), self._get_header_dict(read_text(path))
        if "hydra" in values:
            raise SedarError(f"{path}: the key 'hydra' could run code and is not allowed. Remove it.")
        refuse_resolvers(values.get("defaults"), f"{path}: defaults")
        if config_path.startswith("setup/"):
            header["package"] = header.get("package") or "_global_"
        tree = OmegaConf.create({key: values[key] for key in values if key == "defaults"})
        return ConfigResult(config=tree, path=f"sedar://{self.path}", provider=self.provider, header=header)


def hydra_loader(folders: Sequence[Path]) -> ConfigLoaderImpl:
    """It looks in these first. Hydra's global one may be in use by another thread or the user's program."""
    version.setbase("1.3")
    search_path = create_config_search_path(None)
    SourcesRegistry.instance().register(_ConfFiles)
    for folder in reversed(folders):
        search_path.prepend("user", f"sedar://{folder}")
    return ConfigLoaderImpl(search_path)
