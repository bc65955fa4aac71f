"""Tells whether the files of a run folder belong together.

`result.json` holds a hash of its own contents, one of `posterior.nc` and one of each input, and it repeats
`config.yaml`. This guards against slips and damage, and not against forgery.
"""

import hashlib
import json
import math
import textwrap
from pathlib import Path
from typing import Any

import numpy as np

from sedar.config.files import read_stored_yaml
from sedar.config.origins import dotted, leaves
from sedar.errors import SedarError
from sedar.results.result import Result

_OTHER_DRAWS = "posterior.nc is damaged, or it and result.json come from different runs"
_ABSENT = object()


def sealed(values: dict[str, Any], posterior: bytes) -> dict[str, Any]:
    """`values` are those of `result.json`, and `posterior` is the contents of `posterior.nc`."""
    return values | {
        "sha256": {"result": _hash_of(values), "posterior": hashlib.sha256(posterior).hexdigest()}
    }


def check_seal(folder: Path, stored: dict[str, Any]) -> None:
    """It comes before `posterior.nc` is opened, since damage can crash the HDF5 library."""
    if _hash_of({key: stored[key] for key in stored if key != "sha256"}) != stored["sha256"]["result"]:
        raise refusal(folder, "result.json has changed since it was written")
    with (folder / "posterior.nc").open("rb") as file:
        if hashlib.file_digest(file, "sha256").hexdigest() != stored["sha256"]["posterior"]:
            raise refusal(folder, _OTHER_DRAWS)


def check_quartiles(folder: Path, result: Result) -> None:
    """For runs of sedar 0.1.0, which have no seal: their tables must summarise their draws."""
    posterior = result.draws["posterior"]
    summaries = {name: result.estimates.loc[[name]] for name in ("f_ratio", "msst_ratio")}
    for name, rows in (summaries | {"ssb": result.trajectory("ssb")}).items():
        draws = posterior[name].stack(sample=("chain", "draw")).to_numpy()
        with np.errstate(invalid="ignore"):  # A ratio may be infinite.
            found = np.atleast_1d(np.quantile(draws, 0.25, axis=-1))
        recorded = rows["q25"].to_numpy(float)
        known = np.isfinite(recorded)
        if found.shape != recorded.shape or not np.allclose(found[known], recorded[known], 1e-6, 0):
            raise refusal(folder, _OTHER_DRAWS)


def check_config(folder: Path, recorded: dict[str, Any]) -> None:
    """Values are compared, so that a comment or another kind of line end does no harm."""
    if not (folder / "config.yaml").is_file():
        return
    values = read_stored_yaml(folder / "config.yaml")
    if not isinstance(values, dict):
        raise SedarError(f"{folder / 'config.yaml'} is damaged. Restore it, or run the assessment again.")
    written = dict(leaves(finite(values)))
    fitted = dict(leaves(recorded))
    changed = [key for key in fitted | written if written.get(key, _ABSENT) != fitted.get(key, _ABSENT)]
    if changed:
        first = changed[0]
        more = f", and {len(changed) - 1} more settings differ" if len(changed) > 1 else ""
        raise SedarError(
            f"{folder}: config.yaml is not that of the fit. {dotted(first)} is {_shown(written, first)} "
            f"there, but {_shown(fitted, first)} in result.json{more}.\nRestore the file that was changed, "
            f"or fit the settings of config.yaml with: python -m sedar rerun {folder}\n"
            "For advice under other rules, leave the files as they were, and add the rules to the command."
        )


def refusal(folder: Path, cause: str) -> SedarError:
    return SedarError(
        f"{folder}: {cause}. Restore it, or make the run again with: python -m sedar rerun {folder}"
    )


def finite(node: Any) -> Any:
    """As JSON holds it, with null for a number that is not finite."""
    if isinstance(node, dict):
        return {key: finite(child) for key, child in node.items()}
    if isinstance(node, list):
        return [finite(child) for child in node]
    return None if isinstance(node, float) and not math.isfinite(node) else node


def _shown(values: dict[Any, Any], key: Any) -> str:
    return textwrap.shorten(json.dumps(values[key], default=str), 60) if key in values else "absent"


def _hash_of(values: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()
