"""Starts a stock, or converts another program's files."""

from pathlib import PurePosixPath

from starlette.responses import Response

from sedar.commands.new_stock import NewStock, init
from sedar.config.ensemble import ENSEMBLE
from sedar.drafts import starting
from sedar.errors import SedarError
from sedar.page.visit import Done, Visit

_EXAMPLE = "+example"


def start(visit: Visit) -> Response:
    name, original = _name(visit), visit["from"]
    if original == _EXAMPLE:
        made = init(name, ENSEMBLE)
        words = "The values are examples and the tables are simulated. Put your own in their place."
        return _begun(visit, made, words, ["init", name, "--model", ENSEMBLE])
    made = starting.copy(original, name) if original else starting.blank(name)
    return _begun(visit, made, f"Started conf/stock/{made.stock}.yaml and its other files.", [])


def convert(visit: Visit) -> Response:
    if not visit.uploads:
        raise SedarError("Choose the folder or the files to convert.")
    paths = {upload: PurePosixPath(upload.name) for upload in visit.uploads}
    # Of a folder, only its own files are taken, and not those of earlier runs in folders within it.
    files = {path.name: upload.content for upload, path in paths.items() if len(path.parts) <= 2}
    parameters = next((path.name for upload, path in paths.items() if upload.control == "parameters"), None)
    made, command = starting.convert_files(files, _name(visit), parameters)
    return _begun(visit, made, f"Read as {made.read_as}.", command)


def _name(visit: Visit) -> str:
    if not visit["name"]:
        raise SedarError("Give the stock a name.")
    return visit["name"]


def _begun(visit: Visit, made: NewStock, words: str, command: list[str]) -> Response:
    stock = made.stock.split()[0]
    lists = [
        ("You must still supply", made.needed),
        ("Not carried over", made.left_behind),
        ("Assumed", made.assumed),
    ]
    visit.site.done[stock] = Done(words, command, [(heading, lines) for heading, lines in lists if lines])
    return visit.go("stocks", stock, "data")
