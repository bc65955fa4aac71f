"""Other programs' input files, turned into a stock's config and tables. Imports no JAX."""

from collections.abc import Callable
from pathlib import Path

from sedar.errors import SedarError
from sedar.importers import aspic, catchfree, stock_synthesis, stock_synthesis_file
from sedar.importers.conversion import Conversion
from sedar.importers.words import Words
from sedar.inputs.files import InputFile


def read_foreign(path: str | Path, parameters: str | Path | None = None) -> Conversion:
    path = Path(path)
    return convert_words(_words(path), lambda: _words(Path(parameters) if parameters else _beside(path)))


def convert_words(words: Words, parameters: Callable[[], Words]) -> Conversion:
    """The program is known by the file's contents."""
    if words.file.lower().endswith(".prm"):
        raise SedarError(f"{words.file} holds only parameters. Name the .dat file that goes with it.")
    if words.ahead(1)[0].upper() in aspic.MODES:
        return aspic.convert(words)
    if words.ahead(1)[0].upper().startswith("ASPIC-V7") or words.file.lower().endswith(".inp"):
        raise SedarError(
            f"{words.file} does not begin with {', '.join(aspic.MODES)}. Of ASPIC's files, convert "
            "reads version 5."
        )
    if stock_synthesis_file.recognises(words):
        return stock_synthesis.convert(words)
    return catchfree.convert(words, parameters())


def _words(path: Path) -> Words:
    return Words.of(InputFile.read("convert", str(path), [Path.cwd()]))


def _beside(data: Path) -> Path:
    found = sorted(file for file in data.parent.iterdir() if file.suffix.lower() == ".prm")
    found = [file for file in found if file.stem == data.stem] or found
    if len(found) != 1:
        names = f"several .prm files ({', '.join(file.name for file in found)})" if found else "no .prm file"
        raise SedarError(f"{data} has {names} beside it. Name the one to use with --parameters FILE.")
    return found[0]
