"""Writes a result's files, and reads them back for `render`."""

import io
import json
import math
import shutil
import threading
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr
import yaml

from sedar.config.first_units import took_kg_for_tonnes, withhold_catch_limits
from sedar.errors import SedarError
from sedar.results import seal
from sedar.results.ensemble import MEMBERS, MemberRecord
from sedar.results.exports import summary, write_csv, write_json
from sedar.results.older_runs import add_typed_values
from sedar.results.result import FORMAT, Result, Run, Tables, config_as_recorded
from sedar.results.stockplotr import long_table
from sedar.runtime.project import Project, in_project, located
from sedar.text import clean_values

_HDF5 = threading.Lock()  # Two threads that open one file would close it for each other.


def write_fit(result: Result, inputs: list[bytes], folder: Path) -> None:
    """The files that do not change when the report is rendered. `inputs` match `result.run.inputs`."""
    config = result.config.model_dump(mode="json")
    for record, content in zip(result.run.inputs, inputs, strict=True):
        (folder / record.stored).parent.mkdir(exist_ok=True)
        (folder / record.stored).write_bytes(content)
    hashes = "".join(dict.fromkeys(f"{record.sha256}  {record.stored}\n" for record in result.run.inputs))
    (folder / "inputs.sha256").write_text(hashes, encoding="utf-8")
    (folder / "config.yaml").write_text(
        yaml.safe_dump(config, sort_keys=False, allow_unicode=True), encoding="utf-8"
    )
    for name, member in result.members.items():
        assert member.folder
        shutil.copytree(member.folder, folder / MEMBERS / name)
    write_csv(long_table(result), folder / "results.csv")
    if not result.members:  # An ensemble has no mode.
        write_csv(result.trajectory("f")["mode"].rename("f").reset_index(), folder / "f_at_mode.csv")
    if len(result.tables.standardised):
        write_csv(result.tables.standardised, folder / "standardised_indices.csv")
    # The HDF5 library crashes if the disk fills while it writes, so it writes to memory.
    result.draws.to_netcdf(memory := io.BytesIO(), engine="h5netcdf")
    (folder / "posterior.nc").write_bytes(posterior := memory.getvalue())
    tables = {name: table.to_dict(orient="list") for name, table in result.tables.by_name().items()}
    values = {"format": FORMAT, "config": config, "run": result.run.model_dump(), "tables": tables}
    write_json(seal.sealed(seal.finite(values), posterior), folder / "result.json")


def write_summary(result: Result, folder: Path) -> None:
    write_json(summary(result), folder / "summary.json", indent=2)


def load(folder: str | Path, *, project: Project = None) -> Result:
    """Refuses a folder whose config, tables and draws do not belong together."""
    with in_project(project):
        folder = located(folder)
    for name in ("result.json", "posterior.nc"):
        if not (folder / name).is_file():
            raise SedarError(
                f"{folder} has no {name}, so it is not a whole run. Name a folder that sedar wrote."
            )
    try:
        stored = json.loads((folder / "result.json").read_text(encoding="utf-8"))
        if stored["format"] > FORMAT:
            raise SedarError(
                f"{folder} has format {stored['format']}, from a newer sedar. Upgrade to open it."
            )
        if "sha256" in stored:
            seal.check_seal(folder, stored)
        stored = clean_values(stored)
        seal.check_config(folder, stored["config"])
        add_typed_values(stored)
        if took_kg_for_tonnes(stored) and stored["run"]["advice"]:
            withhold_catch_limits(stored)
        tables = Tables(**{name: _frame(columns) for name, columns in stored["tables"].items()})
        with _HDF5, xr.open_datatree(folder / "posterior.nc", engine="h5netcdf") as tree:
            draws = tree.load()
        result = Result(config_as_recorded(stored["config"]), Run(**stored["run"]), tables, draws, folder)
        if "sha256" not in stored:
            seal.check_quartiles(folder, result)
    except (ValueError, LookupError, TypeError, AttributeError, RuntimeError, OSError) as error:
        cause = (str(error) or repr(error)).splitlines()[0]
        raise seal.refusal(folder, f"result.json or posterior.nc is damaged ({cause})") from None
    records = result.run.ensemble.members if result.run.ensemble else []
    return replace(result, members={own.name: _member(folder, own) for own in records if own.sha256})


def _member(folder: Path, record: MemberRecord) -> Result:
    member = load(folder / MEMBERS / Path(record.name).name)
    if hash_of(member) != record.sha256:
        raise seal.refusal(folder, f"{MEMBERS}/{record.name} is not the run that was pooled")
    return member


def hash_of(result: Result) -> str:
    assert result.folder
    return json.loads((result.folder / "result.json").read_text(encoding="utf-8"))["sha256"]["result"]


def read_inputs(result: Result) -> list[bytes]:
    """The copies in its folder, which must be those that it was fitted to."""
    assert result.folder
    contents = []
    for record in result.run.inputs:
        file = result.folder / record.stored
        is_own = Path(record.stored).parts[:1] == ("inputs",) and ".." not in Path(record.stored).parts
        if (
            not (is_own and file.is_file())
            or sha256(content := file.read_bytes()).hexdigest() != record.sha256
        ):
            raise SedarError(
                f"{file} is missing or has changed since the fit. Restore it, or fit again with: "
                f"python -m sedar rerun {result.folder}"
            )
        contents.append(content)
    return contents


def _frame(columns: dict[str, list[Any]]) -> pd.DataFrame:
    return pd.DataFrame(
        {name: [math.nan if cell is None else cell for cell in cells] for name, cells in columns.items()}
    )
