"""Hands jobs to one of Hydra's launchers."""

import os
import threading
from collections.abc import Callable, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from hydra._internal.hydra import Hydra
from hydra.core.config_store import ConfigStore
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig

from sedar.config.composing import composing
from sedar.config.files import hydra_loader
from sedar.errors import SedarError, suggest
from sedar.runtime.worker import end_with

# Hydra runs whatever class a launcher's config names, so only these may be chosen. Each has its extra.
_EXTRAS = {"joblib": "joblib", "submitit_local": "submitit", "submitit_slurm": "submitit"}
_CONFIG = "sedar_jobs"
_LAUNCHING = threading.Lock()  # Hydra holds the settings of one launch for the whole process.


def check_launcher(overrides: Sequence[str]) -> bool:
    """Whether the jobs leave this process."""
    name = "basic"
    for text in overrides:
        key, _, value = text.lstrip("+").partition("=")
        if key == "hydra/launcher":
            name = value
        elif not key.startswith("hydra.launcher.") or "_target_" in text:
            raise SedarError(
                f"'{text}' is not allowed. Of Hydra's keys, use hydra/launcher=NAME and hydra.launcher.KEY; "
                "out=DIR chooses the folder."
            )
    if name == "basic" and len(overrides) > any("/" in text for text in overrides):
        raise SedarError("hydra.launcher keys need a launcher. Add one, such as hydra/launcher=joblib.")
    if name == "basic":
        return False
    if name not in _EXTRAS:
        raise SedarError(
            f"hydra/launcher: there is no launcher '{name}'. {suggest(name, ['basic', *_EXTRAS])}"
        )
    extra = _EXTRAS[name]
    if not (find_spec("hydra_plugins") and find_spec(f"hydra_plugins.hydra_{extra}_launcher")):
        raise SedarError(f"hydra/launcher={name} is not installed. Run: pip install hydra-{extra}-launcher")
    ConfigStore.instance().store(_CONFIG, {"job": 0})
    try:
        with composing():
            hydra_loader([]).load_configuration(_CONFIG, list(overrides), RunMode.RUN, from_shell=False)
    except HydraException as error:
        raise SedarError(f"{str(error).splitlines()[0]} Check it against the keys of {name}.") from None
    return True


def launch(tasks: Sequence[Callable[[], None]], overrides: Sequence[str], logs: Path) -> str:
    """Waits for all the tasks. Returns what the launcher itself failed at, if anything."""
    settings = [
        f"job={','.join(map(str, range(len(tasks))))}",
        "hydra.sweep.dir='{}'".format(str(logs).replace("'", r"\'").replace("${", r"\${")),
        "hydra.sweep.subdir=''",
        "hydra.output_subdir=null",
        "hydra.job.name=sedar",
        "hydra/job_logging=none",
        "hydra/hydra_logging=none",
    ]
    is_local = not any(text.endswith("=submitit_slurm") and "hydra/launcher" in text for text in overrides)
    one = partial(_one, tasks, os.getpid() if is_local else None)
    with _LAUNCHING:
        # Workers start as `python -m`, which would otherwise import from the stock's folder.
        was_safe = os.environ.get("PYTHONSAFEPATH")
        os.environ["PYTHONSAFEPATH"] = "1"
        try:
            hydra = Hydra("sedar", hydra_loader([]))
            hydra.multirun(_CONFIG, one, [*settings, *overrides], with_log_configuration=False)
        except Exception as error:
            return f"The launcher failed: {(str(error).strip() or repr(error)).splitlines()[0]}"
        finally:
            if not was_safe:
                del os.environ["PYTHONSAFEPATH"]
    return ""


def _one(tasks: Sequence[Callable[[], None]], parent: int | None, config: DictConfig) -> None:
    if parent:
        end_with(parent)
    tasks[config.job]()
